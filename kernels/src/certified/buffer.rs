//! A block's terms as the limb filter gives them.

use fearless_simd::dispatch;
use rug::Integer;

use crate::InstructionSet;
use crate::numbers::aligned::Aligned;
use crate::numbers::double_double::DoubleDouble;
use crate::numbers::elementary::{Floating, power_of_two};
use crate::numbers::estimates::{EstimateBuffer, Estimates, SplitEstimates};

/// Each term is Σ rowᵢ·2^(width·i). Only the highest row can be negative.
#[derive(Default)]
pub(super) struct LimbBuffer {
    width: u32,
    rows: Vec<Aligned<f64>>,
    count: usize,
}

impl LimbBuffer {
    /// Gets ready for `count` terms, in rows of at least `room`.
    pub(super) fn reshape(&mut self, width: u32, limbs: usize, count: usize, room: usize) {
        (self.width, self.count) = (width, count);
        self.rows.resize_with(limbs, Aligned::default);
        self.rows.iter_mut().for_each(|row| row.grow(room));
    }

    pub(super) fn rows_mut(&mut self) -> &mut [Aligned<f64>] {
        &mut self.rows
    }

    /// Leaves the terms at `indices` without an estimate.
    pub(super) fn forget(&mut self, indices: &[usize]) {
        indices.iter().for_each(|&index| self.rows[0][index] = f64::NAN);
    }

    pub(super) fn integer(&self, index: usize) -> Integer {
        let room = Integer::with_capacity(self.width as usize * (self.rows.len() + 1));
        self.rows.iter().rev().fold(room, |total, row| (total << self.width) + row[index] as i64)
    }

    /// Appends each term that an `i128` holds with a few bits to spare.
    pub(super) fn extend_small(&self, out: &mut Vec<Option<i128>>) {
        let (width, word) = (self.width, |x: f64| i128::from(x as i64));
        match &self.rows[..] {
            [only] => out.extend(only[..self.count].iter().map(|&x| Some(word(x)))),
            [low, high] => out.extend(
                low.iter()
                    .zip(&high[..self.count])
                    .map(|(&low, &high)| Some((word(high) << width) + word(low))),
            ),
            rows => out.extend((0..self.count).map(|index| {
                rows.iter().rev().try_fold(0i128, |value, row| {
                    // The shifted value is then below 2^126, which leaves an `i128` room for one more limb.
                    let fits = value.unsigned_abs() < 1 << (126 - width);
                    fits.then(|| (value << width) + word(row[index]))
                })
            })),
        }
    }

    /// The terms, if they have two limbs.
    pub(super) fn split_estimates(&self) -> Option<SplitEstimates<'_>> {
        let [lower, upper] = &self.rows[..] else { return None };
        Some(SplitEstimates {
            upper: &upper[..self.count],
            lower: Some(&lower[..self.count]),
            base: power_of_two(self.width.into()),
        })
    }

    /// By Horner's rule. Its sums are exact until they pass 2^104. After that nothing cancels, each is within
    /// 2^-104, and 24 more take it past the largest double.
    pub(super) fn estimates<'a>(
        &'a self,
        set: InstructionSet,
        buffer: &'a mut EstimateBuffer,
    ) -> Estimates<'a> {
        let base = power_of_two(self.width.into());
        let [lower @ .., second, top] = &self.rows[..] else {
            return Estimates::exactly(&self.rows[0][..self.count]);
        };
        dispatch!(set.level(), _ => {
            let leading = top[..self.count].iter().zip(second.iter());
            buffer.fill(leading.map(#[inline(always)] |(top, &second)| DoubleDouble::ordered_sum(top * base, second)));
            for row in lower.iter().rev() {
                buffer.update(row[..self.count].iter(), #[inline(always)] |sum, &limb| sum.scale(base) + limb.into());
            }
        });
        buffer.view()
    }
}
