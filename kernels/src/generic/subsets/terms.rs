//! A half of (2.2), with every product formed and added.
//!
//! The last few places are the right part, and the others the left. Fix a subset's least member, and
//! its last member before the right part. Its product is then a left product times a right product,
//! and the two are chosen independently. So the terms form tiles of lefts × rights, at one
//! multiplication and one addition each.
//!
//! The order of summation is fixed by n alone. Term j of a tile's row goes to lane j mod [`LANES`],
//! the lanes are added in order, and tiles are added in a binary tree over the earliest places.

use std::ops::Range;

use fearless_simd::dispatch;
use rayon::prelude::*;

use super::arithmetic::{add_fused, fresh, one, product};
use super::meter::Meter;
use super::{Factors, Method, SumOptions};
use crate::numbers::aligned::Aligned;
use crate::{Backend, Outcome, Unable, interrupt};

/// Fewer inputs than this are not worth waking a thread for.
const SERIAL: usize = 12;
/// The 2^(n+1) − 2 products of both halves can still be counted in an `i64`. No run gets that far.
const MAX_INPUTS: usize = 62;
/// The most places in the right part. Its 1,024 doubles stay in the first-level cache.
const RIGHT_PLACES: usize = 10;
/// The most places whose subsets make the lefts of one tile.
const LEFT_PLACES: usize = 7;
/// Sums kept side by side: enough for the widest vectors to hide an addition's latency.
const LANES: usize = 32;

pub(super) fn sum<B: Backend, const VECTOR: bool>(
    backend: &B,
    factors: &Factors<B::Number>,
    options: &SumOptions,
) -> Result<B::Number, Unable> {
    let n = factors.n();
    if n > MAX_INPUTS {
        return Err(Unable::Size);
    }
    let summer = Summer::<B, VECTOR> { backend, factors, options, one: one(backend)? };
    let cut = n - (n / 2).min(RIGHT_PLACES);
    let bundles: Vec<Bundle> = (0..n)
        .flat_map(|least| (least..cut.max(least + 1)).map(move |last| Bundle { least, last, cut }))
        .collect();
    let grain = if n < SERIAL { bundles.len() } else { 1 };
    let bundles = bundles.par_iter().with_min_len(grain).with_max_len(grain);
    let partials: Vec<_> = bundles.map(|bundle| summer.bundle(bundle)).collect();
    let total =
        partials.into_iter().try_fold(summer.nothing(), |all, one| summer.join(all, one?))?;
    fresh(backend, |out| backend.add(out, &total.sum, &total.lost))
}

/// The subsets with this `least` member, and this `last` one before the place `cut`.
struct Bundle {
    least: usize,
    last: usize,
    cut: usize,
}

/// A sum, and under compensation what its additions have rounded away.
struct Partial<N> {
    sum: N,
    lost: N,
}

struct Summer<'a, B: Backend, const VECTOR: bool> {
    backend: &'a B,
    factors: &'a Factors<B::Number>,
    options: &'a SumOptions<'a>,
    one: B::Number,
}

impl<B: Backend, const VECTOR: bool> Summer<'_, B, VECTOR> {
    fn is_compensated(&self) -> bool {
        self.options.method == Method::CompensatedTerms
    }

    fn nothing(&self) -> Partial<B::Number> {
        Partial { sum: self.backend.zero(), lost: self.backend.zero() }
    }

    fn join(
        &self,
        mut left: Partial<B::Number>,
        right: Partial<B::Number>,
    ) -> Result<Partial<B::Number>, Unable> {
        let b = self.backend;
        if !self.is_compensated() {
            return Ok(Partial { sum: fresh(b, |out| b.add(out, &left.sum, &right.sum))?, ..left });
        }
        let mut scratch = std::array::from_fn(|_| b.zero());
        add_compensated(b, &mut left.sum, &mut left.lost, &right.sum, &mut scratch)?;
        Ok(Partial { lost: fresh(b, |out| b.add(out, &left.lost, &right.lost))?, ..left })
    }

    /// `start` times the product along each path from `from` to `to` through places in `window`.
    fn paths(
        &self,
        start: &B::Number,
        from: usize,
        window: Range<usize>,
        to: usize,
    ) -> Result<Aligned<B::Number>, Unable> {
        // Entry i is the path whose places are the bits of i, so its top bit is its last place.
        let by_last_place = |bits: usize| {
            let ending_at = |bit: usize| (window.start + bit, 1 << bit..2 << bit);
            std::iter::once((from, 0..1)).chain((0..bits).map(ending_at))
        };
        let mut products = Aligned::filled(1 << window.len(), &self.backend.zero());
        products[0].clone_from(start);
        for (bit, place) in window.clone().enumerate() {
            let (shorter, longer) = products.split_at_mut(1 << bit);
            for (last, run) in by_last_place(bit) {
                let factor = self.factors.get(last, place);
                for (prefix, out) in shorter[run.clone()].iter().zip(&mut longer[run]) {
                    self.backend.mul(out, prefix, factor)?;
                }
            }
        }
        let mut closed = self.backend.zero();
        for (last, run) in by_last_place(window.len()) {
            let factor = self.factors.get(last, to);
            for prefix in &mut products[run] {
                self.backend.mul(&mut closed, prefix, factor)?;
                std::mem::swap(prefix, &mut closed);
            }
        }
        Ok(products)
    }

    fn bundle(&self, &Bundle { least, last, cut }: &Bundle) -> Result<Partial<B::Number>, Unable> {
        let n = self.factors.n();
        let rights = self.paths(&self.one, last, cut.max(last + 1)..n, least + n)?;
        if least == last {
            return self.tile(std::slice::from_ref(&self.one), &rights);
        }
        self.tiles(&self.one, least, least + 1..last, &rights)
    }

    /// The terms that begin with `prefix`, which ends at `from`, and go on through any of the `open`
    /// places to their end.
    fn tiles(
        &self,
        prefix: &B::Number,
        from: usize,
        open: Range<usize>,
        rights: &[B::Number],
    ) -> Result<Partial<B::Number>, Unable> {
        // Rayon runs both halves of a join, even when one has unwound.
        interrupt::heed();
        if open.len() <= LEFT_PLACES {
            return self.tile(&self.paths(prefix, from, open.clone(), open.end)?, rights);
        }
        let (place, rest) = (open.start, open.start + 1..open.end);
        let longer = product(self.backend, prefix, self.factors.get(from, place))?;
        let (without, with) = rayon::join(
            || self.tiles(prefix, from, rest.clone(), rights),
            || self.tiles(&longer, place, rest.clone(), rights),
        );
        self.join(without?, with?)
    }

    fn tile(
        &self,
        lefts: &[B::Number],
        rights: &[B::Number],
    ) -> Result<Partial<B::Number>, Unable> {
        let b = self.backend;
        let level = self.options.instruction_set.level();
        let mut meter = Meter::new(b, self.options);
        // In vectors a whole tile is over in microseconds.
        meter.add(if VECTOR { lefts.len() * rights.len() } else { 0 });
        let row_done = || meter.add(rights.len());
        macro_rules! lanes {
            ($compensated:literal, $fused:literal) => {
                if VECTOR {
                    dispatch!(level, _ => lane_sums::<B, $compensated, $fused>(b, lefts, rights, || ()))
                } else {
                    lane_sums::<B, $compensated, $fused>(b, lefts, rights, row_done)
                }
            };
        }
        let lanes = match (self.is_compensated(), self.options.fuses(b)) {
            (true, _) => lanes!(true, false),
            (false, true) => lanes!(false, true),
            (false, false) => lanes!(false, false),
        }?;
        let lanes = lanes.sum.into_iter().zip(lanes.lost).take(rights.len());
        lanes
            .map(|(sum, lost)| Partial { sum, lost })
            .try_fold(self.nothing(), |a, b| self.join(a, b))
    }
}

/// Σ left·right, with right j in lane j mod [`LANES`]. The number of rights is a power of two.
#[inline(always)]
fn lane_sums<B: Backend, const COMPENSATED: bool, const FUSED: bool>(
    backend: &B,
    lefts: &[B::Number],
    rights: &[B::Number],
    mut row_done: impl FnMut(),
) -> Result<Partial<[B::Number; LANES]>, Unable> {
    let mut sum: [B::Number; LANES] = std::array::from_fn(|_| backend.zero());
    let mut lost = sum.clone();
    let mut pair = [backend.zero(), backend.zero()];
    let mut scratch = std::array::from_fn(|_| backend.zero());
    let mut add = |sum: &mut B::Number, lost: &mut B::Number, left, right| {
        if COMPENSATED {
            backend.mul(&mut pair[0], left, right)?;
            add_compensated(backend, sum, lost, &pair[0], &mut scratch)
        } else if FUSED {
            add_fused(backend, sum, left, right, &mut pair[0])
        } else {
            backend.add_product(sum, left, right, &mut pair)
        }
    };
    let (rows, short_row) = rights.as_chunks::<LANES>();
    if rows.is_empty() {
        // A copy keeps this loop's variable index from pinning the lanes in memory.
        let (mut sum, mut lost) = (sum.clone(), lost.clone());
        for left in lefts {
            for (lane, right) in short_row.iter().enumerate() {
                add(&mut sum[lane], &mut lost[lane], left, right)?;
            }
            row_done();
        }
        return Ok(Partial { sum, lost });
    }
    for left in lefts {
        for row in rows {
            for lane in 0..LANES {
                add(&mut sum[lane], &mut lost[lane], left, &row[lane])?;
            }
        }
        row_done();
    }
    Ok(Partial { sum, lost })
}

/// Adds `term` to `sum`, and that addition's rounding error to `lost`, by Knuth's two-sum.
#[inline(always)]
fn add_compensated<B: Backend>(
    backend: &B,
    sum: &mut B::Number,
    lost: &mut B::Number,
    term: &B::Number,
    [total, of_term, of_sum, error]: &mut [B::Number; 4],
) -> Outcome {
    backend.add(total, sum, term)?;
    backend.sub(of_term, total, sum)?;
    backend.sub(of_sum, total, of_term)?;
    backend.sub(error, sum, of_sum)?;
    std::mem::swap(sum, total);
    backend.sub(of_sum, term, of_term)?;
    backend.add(of_term, error, of_sum)?;
    backend.add(total, lost, of_term)?;
    std::mem::swap(lost, total);
    Ok(())
}
