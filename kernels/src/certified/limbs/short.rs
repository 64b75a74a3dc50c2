//! A shortcut for limbs in doubles: ⌊c·M + b⌋ in a few floating-point operations, where M and the result each
//! fit one limb.
//!
//! Let u = 2^-53, let δ = 2^-g for g guard bits, and let V ≥ |c·M| + |b| + 1. The sum is computed
//! with δ added to b, and with an error below δ, which puts it in [v, v + 2δ] for the true v. So its
//! floor is right if its fractional part is above 2δ, or if v is rational as `floor` describes.
//!
//! - **One double**, for V ≤ 2^(51−g). Rounding c, the product and the sum costs u·V each at most,
//!   and b's rounding fits beside c's. That is under 4u·V ≤ δ.
//! - **Two doubles**, for V ≤ 2^50 and |b| + 4 ≤ 2^(51−g). Split c into h + l, within u²·|c|, which
//!   costs u/8. With F = ⌊h·M⌋ from the rounded product, h·M − F is below 9/8 in size and is rounded
//!   once. Rounding b, then l·M, which is below 1/8, then their sum, then the total, costs
//!   3u·|b| + 2u more. All that is under 4u·(|b| + 4) ≤ δ.
//!
//! Those relative bounds fail for a tiny c, where h, l or a product underflows, perhaps to 0. Each such
//! rounding is instead off by up to 2^-1075, which for h and l is then multiplied by |M| ≤ 2^50. So
//! underflow costs under 2^-1020 in all, and both cases leave at least u unused.

use fearless_simd::prelude::*;
use rug::Rational;

use super::encoding::MOST_DOUBLE_WIDTH;
use crate::backends::{Dd, DoubleDouble, F64};
use crate::numbers::elementary::power_of_two;
use crate::{Backend, Precision, Real};

// M is one limb, so |M| ≤ 2^50.
const _: () = assert!(MOST_DOUBLE_WIDTH <= 50);

#[derive(Clone, Copy)]
pub(super) struct ShortFloor {
    factor: DoubleDouble,
    offset: f64,
    pub needs_two_doubles: bool,
    /// A bound on the result.
    pub bound: u64,
    /// 2δ.
    pub excess: f64,
}

impl ShortFloor {
    /// ⌊factor·M + offset⌋ for an M of at most `input_bound`, if the bounds above hold.
    /// It takes as many guard bits as they allow.
    pub(super) fn new(
        factor: &Real,
        offset: &Real,
        input_bound: u64,
        least_guard_bits: i32,
        precision: Precision,
    ) -> Option<Self> {
        let factor = Dd.nearest(factor, precision).ok()?;
        let offset_size = F64.nearest(offset, precision).ok()?.abs();
        // Where it is below 2^50, this estimate of V is off by less than the 1 that it adds.
        let size = factor.high().abs() * input_bound.max(1) as f64 + offset_size + 2.0;
        let guard_for = |size: f64| (0..51).rev().find(|&g| size <= power_of_two(51 - g));
        let enough = |g: &i64| *g >= i64::from(least_guard_bits);
        let one_double = guard_for(size).filter(enough);
        // The proof needs |b| + 4, and 1 more covers the rounding of |b|.
        let two_doubles = guard_for(offset_size + 5.0).filter(|_| size <= power_of_two(50));
        let guard_bits = one_double.or(two_doubles.filter(enough))?;
        let raised = offset + &(Rational::from(1) >> guard_bits as u32).into();
        Some(Self {
            factor,
            offset: F64.nearest(&raised, precision).ok()?,
            needs_two_doubles: one_double.is_none(),
            bound: size as u64 + 1,
            excess: power_of_two(1 - guard_bits),
        })
    }

    /// The fractional part up to which the floor is in doubt. It is twice what the proof needs, as that part
    /// is rounded.
    pub(super) fn margin(&self) -> f64 {
        2.0 * self.excess
    }

    /// The floor of the computed sum, and its fractional part to within a relative u.
    #[inline(always)]
    pub(super) fn split<S: Simd, const TWO_DOUBLES: bool>(&self, m: S::f64s) -> [S::f64s; 2] {
        if TWO_DOUBLES {
            let leading = (m * self.factor.high()).floor();
            let tail = m.mul_add(self.factor.low(), self.offset);
            let rest = m.mul_sub_precise(self.factor.high(), leading) + tail;
            let floor = rest.floor();
            [leading + floor, rest - floor]
        } else {
            let sum = m.mul_add(self.factor.high(), self.offset);
            let floor = sum.floor();
            [floor, sum - floor]
        }
    }
}
