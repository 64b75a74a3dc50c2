//! Runs a [`Plan`] on vectors. `plan` has the proof that every sum here is exact.

use fearless_simd::prelude::*;

use super::floor::CELL_RAISE;
use super::plan::{
    Column, Fraction, LEAST_WIDTH, Operation, Plan, Product, Slot, Whole, balanced_digits,
};
use super::short::ShortFloor;
use crate::Block;
use crate::elementary::{ROUNDER, power_of_two};

/// Vectors that go through each instruction together, to hide its latency.
pub(super) const VECTORS: usize = 4;
/// The most terms in a group.
pub(super) const MOST_LANES: usize = VECTORS * 8;
/// The part of the first-level cache that the groups of one pass may fill.
const CACHE_BYTES: usize = 24 << 10;
/// The most terms in a pass. Each takes a double in the cache at least, unless there is just one group.
pub(super) const MOST_PASS_TERMS: usize = CACHE_BYTES / size_of::<f64>() + MOST_LANES;
// A group's doubts are the bits of a `u32`.
const _: () = assert!(MOST_LANES <= u32::BITS as usize);
// `fraction` needs the digits below its highest to be nearly nothing beside it.
const _: () = assert!(LEAST_WIDTH > 40);

/// One limb of a group of consecutive terms.
pub(super) type Lanes<S> = [<S as Simd>::f64s; VECTORS];

/// Takes the results of the machine.
pub(in crate::certified) trait Sink {
    /// Forgets any earlier results, and gets ready for `count` terms.
    fn start(&mut self, width: u32, limbs: usize, count: usize);

    /// Takes one limb of consecutive groups, from the term at index `first` on. Lanes in doubt, and
    /// lanes past the end, are 0.
    fn take<'a, S: Simd>(
        &mut self,
        simd: S,
        limb: usize,
        first: usize,
        groups: impl Iterator<Item = &'a Lanes<S>>,
    );
}

/// Computes `block`, which must be within the plan's bound on n.
#[inline(always)]
pub(super) fn run<S: Simd>(
    simd: S,
    plan: &Plan,
    block: &Block,
    sink: &mut impl Sink,
    doubts: &mut Vec<usize>,
) {
    const { assert!(MOST_LANES.is_multiple_of(VECTORS * S::f64s::LEN)) };
    let lanes = VECTORS * S::f64s::LEN;
    let splat = |x: f64| [S::f64s::splat(simd, x); VECTORS];
    let radix = Radix::new(simd, plan.width);
    let n_digits = balanced_digits(block.first(), plan.width, plan.n.len());
    let mut frame = vec![splat(0.0); plan.slots];
    frame[plan.one] = splat(1.0);
    plan.n.iter().zip(&n_digits).for_each(|(&slot, &digit)| frame[slot] = splat(digit));
    let mut n = splat(n_digits[0]);
    for (vector, n) in n.iter_mut().enumerate() {
        *n += S::f64s::from_fn(simd, |lane| (vector * S::f64s::LEN + lane) as f64);
    }

    // Each group has a frame of slots. An operation visits every frame before the next one starts.
    let groups = (CACHE_BYTES / size_of_val(&frame[..])).clamp(1, block.count().div_ceil(lanes));
    let mut memory = frame.repeat(groups);
    let mut doubtful = vec![0u32; groups];
    sink.start(plan.width, plan.result.len(), block.count());
    for first in (0..block.count()).step_by(groups * lanes) {
        let count = (block.count() - first).min(groups * lanes);
        let memory = &mut memory[..count.div_ceil(lanes) * plan.slots];
        for frame in memory.chunks_exact_mut(plan.slots) {
            frame[plan.n[0]] = n;
            n.iter_mut().for_each(|n| *n += lanes as f64);
        }
        let mut any_doubt = false;
        for operation in &plan.operations {
            let frames = memory.chunks_exact_mut(plan.slots);
            match operation {
                Operation::Product(whole) => {
                    for frame in frames {
                        radix.whole(whole, splat(0.0), frame);
                    }
                }
                Operation::Sum(whole) => {
                    for frame in frames {
                        radix.whole(whole, splat(0.0), frame);
                    }
                }
                Operation::Floor(fraction, whole) => {
                    for (frame, doubtful) in frames.zip(&mut doubtful) {
                        let (carry, distance) = radix.fraction(fraction, frame);
                        any_doubt |= note_doubts::<S>(fraction, distance, frame, doubtful);
                        radix.whole(whole, carry, frame);
                    }
                }
                &Operation::Cell { ref fraction, cells, out } => {
                    let scale = radix.inverse * cells;
                    for (frame, doubtful) in frames.zip(&mut doubtful) {
                        let (_, mut distance) = radix.fraction(fraction, frame);
                        for (distance, out) in distance.iter_mut().zip(&mut frame[out]) {
                            let place = distance.mul_add(scale, CELL_RAISE);
                            let cell = place.floor();
                            *distance = place - cell;
                            *out = cell.simd_lt(0.0).select(cell + cells, cell);
                        }
                        any_doubt |= note_doubts::<S>(fraction, distance, frame, doubtful);
                    }
                }
                &Operation::ShortProduct { x, y, out } => {
                    for frame in frames {
                        let (mut product, y) = (frame[x], frame[y]);
                        product.iter_mut().zip(y).for_each(|(x, y)| *x *= y);
                        frame[out] = product;
                    }
                }
                Operation::ShortFloor { floor, irrational, out } => {
                    let run = ShortRun { floor, irrational, out: *out, slots: plan.slots };
                    any_doubt |= match floor.needs_two_doubles {
                        true => run.over::<S, true>(simd, memory, &mut doubtful),
                        false => run.over::<S, false>(simd, memory, &mut doubtful),
                    };
                }
            }
        }
        if any_doubt || !count.is_multiple_of(lanes) {
            withhold::<S>(plan, memory, &mut doubtful, first..first + count, doubts);
        }
        for (limb, &slot) in plan.result.iter().enumerate() {
            sink.take(simd, limb, first, memory[slot..].iter().step_by(plan.slots));
        }
    }
}

/// A short floor, with its place in each frame.
struct ShortRun<'a> {
    floor: &'a ShortFloor,
    irrational: &'a [Slot],
    out: Slot,
    slots: usize,
}

impl ShortRun<'_> {
    /// Takes the floors with one margin test for all frames, and says whether it failed.
    #[inline(always)]
    fn over<S: Simd, const TWO_DOUBLES: bool>(
        &self,
        simd: S,
        memory: &mut [Lanes<S>],
        doubtful: &mut [u32],
    ) -> bool {
        // A copy stays in registers, as the stores below cannot touch it.
        let (floor, out) = (*self.floor, self.out);
        let mut least = [S::f64s::splat(simd, 1.0); VECTORS];
        for frame in memory.chunks_exact_mut(self.slots) {
            for (v, least) in least.iter_mut().enumerate() {
                let (whole, fraction) = floor.split::<S, TWO_DOUBLES>(frame[floor.input][v]);
                frame[out][v] = whole;
                *least = least.min(fraction);
            }
        }
        if self.irrational.is_empty()
            || nearest_to_zero::<S>(least).simd_gt(floor.margin).all_true()
        {
            return false;
        }
        for (frame, doubtful) in memory.chunks_exact(self.slots).zip(doubtful) {
            let mut fractions = frame[floor.input];
            for lanes in &mut fractions {
                *lanes = floor.split::<S, TWO_DOUBLES>(*lanes).1;
            }
            *doubtful |= lanes_in_doubt::<S>(fractions, floor.margin, self.irrational, frame);
        }
        true
    }
}

#[inline(always)]
fn nearest_to_zero<S: Simd>([a, b, c, d]: Lanes<S>) -> S::f64s {
    a.abs().min(b.abs()).min(c.abs().min(d.abs()))
}

/// Adds the lanes in doubt to `doubtful`, and says whether there may be any.
#[inline(always)]
fn note_doubts<S: Simd>(
    fraction: &Fraction,
    distance: Lanes<S>,
    frame: &[Lanes<S>],
    doubtful: &mut u32,
) -> bool {
    let is_near = nearest_to_zero::<S>(distance).simd_le(fraction.margin).any_true();
    if is_near {
        *doubtful |= lanes_in_doubt::<S>(distance, fraction.margin, &fraction.irrational, frame);
    }
    is_near
}

/// A bit for each lane that is within the margin of an integer, and not known to be rational.
#[inline(always)]
fn lanes_in_doubt<S: Simd>(
    distance: Lanes<S>,
    margin: f64,
    irrational: &[Slot],
    frame: &[Lanes<S>],
) -> u32 {
    let mut bits = 0;
    for &slot in irrational {
        for (vector, (distance, limb)) in distance.iter().zip(&frame[slot]).enumerate() {
            let doubt = distance.abs().simd_le(margin) & limb.simd_ne(0.0);
            bits |= (doubt.to_bitmask() as u32) << (vector * S::f64s::LEN);
        }
    }
    bits
}

/// Lists the terms in doubt, and zeroes their results and those of the lanes past the end.
#[cold]
fn withhold<S: Simd>(
    plan: &Plan,
    memory: &mut [Lanes<S>],
    doubtful: &mut [u32],
    indices: std::ops::Range<usize>,
    doubts: &mut Vec<usize>,
) {
    let lanes = VECTORS * S::f64s::LEN;
    let firsts = indices.clone().step_by(lanes);
    for ((frame, doubtful), first) in memory.chunks_exact_mut(plan.slots).zip(doubtful).zip(firsts)
    {
        let doubtful = std::mem::take(doubtful);
        if doubtful == 0 && first + lanes <= indices.end {
            continue;
        }
        for (lane, index) in (first..first + lanes).enumerate() {
            if index < indices.end && doubtful >> lane & 1 == 0 {
                continue;
            }
            doubts.extend((index < indices.end).then_some(index));
            for &slot in &plan.result {
                frame[slot][lane / S::f64s::LEN][lane % S::f64s::LEN] = 0.0;
            }
        }
    }
}

/// What a limb is multiplied by.
trait Factor: Copy {
    fn lanes<S: Simd>(self, simd: S, frame: &[Lanes<S>]) -> Lanes<S>;
}

impl Factor for f64 {
    #[inline(always)]
    fn lanes<S: Simd>(self, simd: S, _: &[Lanes<S>]) -> Lanes<S> {
        [S::f64s::splat(simd, self); VECTORS]
    }
}

impl Factor for Slot {
    #[inline(always)]
    fn lanes<S: Simd>(self, _: S, frame: &[Lanes<S>]) -> Lanes<S> {
        frame[self]
    }
}

/// Arithmetic in base 2^W.
#[derive(Clone, Copy)]
struct Radix<S: Simd> {
    simd: S,
    /// 1.5·2^(52+W). Doubles near it are 2^W apart, so adding to it rounds to a multiple of 2^W.
    anchor: S::f64s,
    /// 2^-W.
    inverse: S::f64s,
}

impl<S: Simd> Radix<S> {
    #[inline(always)]
    fn new(simd: S, width: u32) -> Self {
        let anchor = S::f64s::splat(simd, ROUNDER * power_of_two(width.into()));
        Self { simd, anchor, inverse: S::f64s::splat(simd, power_of_two(-i64::from(width))) }
    }

    /// (high − anchor)/2^W.
    #[inline(always)]
    fn carry(self, high: S::f64s) -> S::f64s {
        // The product is exact, so this needs no true fused operation.
        high.mul_add(self.inverse, -ROUNDER)
    }

    /// Adds products that are exact in a double.
    #[inline(always)]
    fn add_narrow<F: Factor>(
        self,
        low: &mut Lanes<S>,
        products: &[Product<F>],
        frame: &[Lanes<S>],
    ) {
        for product in products {
            let (x, y) = (product.factor.lanes(self.simd, frame), &frame[product.limb]);
            for v in 0..VECTORS {
                low[v] = x[v].mul_add(y[v], low[v]);
            }
        }
    }

    /// Adds a column to `carry`, and returns its digit. `carry` becomes the next column's.
    #[inline(always)]
    fn digit<F: Factor>(
        self,
        column: &Column<F>,
        carry: &mut Lanes<S>,
        frame: &[Lanes<S>],
    ) -> Lanes<S> {
        let (mut high, mut low) =
            ([self.anchor; VECTORS], [S::f64s::splat(self.simd, 0.0); VECTORS]);
        for product in &column.wide {
            let (x, y) = (product.factor.lanes(self.simd, frame), &frame[product.limb]);
            for v in 0..VECTORS {
                let raised = x[v].mul_add_precise(y[v], high[v]);
                low[v] += x[v].mul_add_precise(y[v], high[v] - raised);
                high[v] = raised;
            }
        }
        self.add_narrow(&mut low, &column.narrow, frame);
        for v in 0..VECTORS {
            // The carry comes in last, so that a column need not wait for the one before.
            low[v] += carry[v];
            let raised = high[v] + low[v];
            low[v] += high[v] - raised;
            carry[v] = self.carry(raised);
        }
        low
    }

    /// Writes the limbs of an integer.
    #[inline(always)]
    fn whole<F: Factor>(self, whole: &Whole<F>, mut carry: Lanes<S>, frame: &mut [Lanes<S>]) {
        let (Some((top, lower)), Some(&top_slot)) = (whole.columns.split_last(), whole.out.last())
        else {
            return;
        };
        for (column, &slot) in lower.iter().zip(&whole.out) {
            frame[slot] = self.digit(column, &mut carry, frame);
        }
        self.add_narrow(&mut carry, &top.narrow, frame);
        frame[top_slot] = carry;
    }

    /// The floor of the columns below the point, and their signed distance from an integer in units
    /// of 2^-W.
    ///
    /// Digits are at most 2^(W−1) in size, so the highest one that is not 0 outweighs all below it by
    /// nearly 2 to 1. Horner's rule in doubles thus gets the sign exactly, and the size to a relative
    /// 2^-40. Only its last rounding is not scaled down by 2^-W, so it is also within 2^-53 of a whole unit.
    #[inline(always)]
    fn fraction(self, fraction: &Fraction, frame: &[Lanes<S>]) -> (Lanes<S>, Lanes<S>) {
        let mut carry = [self.anchor; VECTORS];
        for product in &fraction.guard {
            for v in 0..VECTORS {
                carry[v] = frame[product.limb][v].mul_add_precise(product.factor, carry[v]);
            }
        }
        for carry in &mut carry {
            *carry = self.carry(*carry);
        }
        let mut distance = [S::f64s::splat(self.simd, 0.0); VECTORS];
        for column in &fraction.columns {
            let digit = self.digit(column, &mut carry, frame);
            for v in 0..VECTORS {
                distance[v] = distance[v].mul_add(self.inverse, digit[v]);
            }
        }
        for v in 0..VECTORS {
            carry[v] = distance[v].simd_lt(0.0).select(carry[v] - 1.0, carry[v]);
        }
        (carry, distance)
    }
}
