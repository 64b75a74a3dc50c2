//! Where the machine's results go: into a sum, or into a table.

use fearless_simd::prelude::*;
use rug::Integer;

use super::machine::{Lanes, MOST_LANES, MOST_PASS_TERMS, Sink, VECTORS};
use super::plan::MOST_WIDTH;
use crate::aligned::Aligned;
use crate::elementary::ROUNDER;

// Two limbs add up exactly to at most 2^51, which `ROUNDER` turns into low bits.
const _: () = assert!(MOST_WIDTH < 51);
// The sum of one limb over a pass fits an `i64`.
const _: () = assert!((MOST_PASS_TERMS as u128) << MOST_WIDTH <= i64::MAX as u128);

/// Σ limbᵢ·2^(width·i), from the highest limb down.
fn assemble<T>(width: u32, limbs: impl ExactSizeIterator<Item = T>) -> Integer
where
    Integer: std::ops::AddAssign<T>,
{
    let mut total = Integer::with_capacity(width as usize * limbs.len() + 128);
    for limb in limbs {
        total <<= width;
        total += limb;
    }
    total
}

/// The sum of the terms, kept as the sum of each limb.
#[derive(Default)]
pub(in crate::certified) struct LimbSum {
    width: u32,
    limbs: Vec<i128>,
}

impl LimbSum {
    pub(in crate::certified) fn total(&self) -> Integer {
        assemble(self.width, self.limbs.iter().rev().copied())
    }
}

impl Sink for LimbSum {
    fn start(&mut self, width: u32, limbs: usize, _: usize) {
        *self = Self { width, limbs: vec![0; limbs] };
    }

    #[inline(always)]
    fn take<'a, S: Simd>(
        &mut self,
        simd: S,
        limb: usize,
        _: usize,
        groups: impl Iterator<Item = &'a Lanes<S>>,
    ) {
        let (mut sum, mut lanes) = (S::u64s::splat(simd, 0), 0u64);
        for &[a, b, c, d] in groups {
            sum += (a + b + ROUNDER).to_bits() + (c + d + ROUNDER).to_bits();
            lanes += 2 * S::f64s::LEN as u64;
        }
        let sum = sum.reduce_sum().wrapping_sub(lanes.wrapping_mul(ROUNDER.to_bits()));
        self.limbs[limb] += i128::from(sum as i64);
    }
}

/// The limbs of each term.
#[derive(Default)]
pub(in crate::certified) struct LimbTable {
    width: u32,
    /// For each limb, its value in every lane.
    rows: Vec<Aligned<i64>>,
    count: usize,
}

impl LimbTable {
    pub(in crate::certified) fn integer(&self, index: usize) -> Integer {
        assemble(self.width, self.rows.iter().rev().map(|row| row[index]))
    }

    /// The terms, if each has one limb.
    pub(in crate::certified) fn only_row(&mut self) -> Option<&mut [i64]> {
        let [only] = &mut self.rows[..] else { return None };
        Some(&mut only[..self.count])
    }

    /// Appends each term that an `i128` holds with a few bits to spare.
    pub(in crate::certified) fn extend_small(&self, out: &mut Vec<Option<i128>>) {
        let (width, base) = (self.width, i128::from(1i64 << self.width));
        match &self.rows[..] {
            [only] => out.extend(only[..self.count].iter().map(|&x| Some(i128::from(x)))),
            [low, high] => out.extend(
                (low.iter().zip(&high[..self.count]))
                    .map(|(&low, &high)| Some(i128::from(high) * base + i128::from(low))),
            ),
            rows => out.extend((0..self.count).map(|index| {
                rows.iter().rev().try_fold(0i128, |value, row| {
                    let fits = value.unsigned_abs() < 1 << (126 - width);
                    fits.then(|| (value << width) + i128::from(row[index]))
                })
            })),
        }
    }
}

impl Sink for LimbTable {
    fn start(&mut self, width: u32, limbs: usize, count: usize) {
        (self.width, self.count) = (width, count);
        self.rows.resize_with(limbs, Aligned::default);
        let lanes = count.next_multiple_of(MOST_LANES);
        for row in self.rows.iter_mut().filter(|row| row.len() < lanes) {
            *row = Aligned::filled(lanes, &0);
        }
    }

    #[inline(always)]
    fn take<'a, S: Simd>(
        &mut self,
        _: S,
        limb: usize,
        first: usize,
        groups: impl Iterator<Item = &'a Lanes<S>>,
    ) {
        let places = self.rows[limb][first..].chunks_exact_mut(VECTORS * S::f64s::LEN);
        for (group, place) in groups.zip(places) {
            for (vector, place) in group.iter().zip(place.chunks_exact_mut(S::f64s::LEN)) {
                ((*vector + ROUNDER).to_bits() - ROUNDER.to_bits())
                    .cast_signed()
                    .store_slice(place);
            }
        }
    }
}
