//! A first value of a function, in doubles, which a series then refines.
//!
//! Let x be within a relative 2^-50 of the sum of its limbs, and at least 2^-[`MOST_SPREAD`] times its bound.
//! The three highest limbs leave out a relative 2^(MOST_SPREAD + 1 − 2W) ≤ 2^-57, and adding them rounds twice.
//! So the double is within a relative 2^-49 of x.

use super::encoding::LEAST_WIDTH;
use super::lanes::Lanes;
use super::plan::Slot;
use super::runner::{GROUP, Limb};
use crate::numbers::elementary::{log, power_of_two};

/// The most bits by which a function's argument may vary within one plan.
pub(super) const MOST_SPREAD: i32 = 26;
const _: () = assert!(MOST_SPREAD + 1 - 2 * LEAST_WIDTH as i32 <= -57);
/// −log t over 2 to this power is below 1, for t ≥ 2^-MOST_SPREAD.
pub(super) const LOG_SCALE_BITS: i32 = 5;
const _: () = assert!(MOST_SPREAD < 1 << LOG_SCALE_BITS);

/// A function with values from 0 to 1.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum SeedFunction {
    /// 1/t, for t ≥ 1.
    Reciprocal,
    /// 1/√t, for t ≥ 1.
    InverseRoot,
    /// −log t over 2^[`LOG_SCALE_BITS`], for t ≤ 1.
    MinusLog,
}

/// Writes one limb below the point, which is within 2^-W of the function's value in doubles.
pub(super) struct Seed {
    pub function: SeedFunction,
    /// t is the sum of these limbs, each times its power of two.
    pub inputs: Vec<(Slot, f64)>,
    pub out: Slot,
}

impl Seed {
    #[inline(always)]
    pub(super) fn run(&self, lanes: impl Lanes, width: u32, memory: &mut [Limb]) {
        let mut values = [0.0; GROUP];
        for &(slot, weight) in &self.inputs {
            for (t, &limb) in values.iter_mut().zip(&memory[slot]) {
                *t += lanes.to_double(limb) * weight;
            }
        }
        match self.function {
            SeedFunction::Reciprocal => values.iter_mut().for_each(|t| *t = t.recip()),
            SeedFunction::InverseRoot => values.iter_mut().for_each(|t| *t = t.sqrt().recip()),
            SeedFunction::MinusLog => values.iter_mut().for_each(
                #[inline(always)]
                |t| *t = log(*t) * -power_of_two((-LOG_SCALE_BITS).into()),
            ),
        }
        let base = power_of_two(width.into());
        for (limb, value) in memory[self.out].iter_mut().zip(values) {
            *limb = lanes.of_double((value * base).floor().max(0.0).min(base - 1.0));
        }
    }
}
