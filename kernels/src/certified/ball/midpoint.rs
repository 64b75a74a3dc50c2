//! What ball arithmetic needs to know about the type of its midpoints.

use rug::float::Round;
use rug::{Assign, Float, Integer};

use crate::backends::{Dd, DoubleDouble, F64, Mpfr};
use crate::generic::backend::put;
use crate::numbers::elementary::{Floating, power_of_two};
use crate::program::functions::BallRule;
use crate::{Backend, Function, Outcome, Unable};

/// A backend whose conversions, `+ − × ÷ √` are within a relative u = [`unit`](Self::unit), apart
/// from underflow. u is a normal double.
pub(in crate::certified) trait Midpoint: Backend {
    fn unit(&self) -> f64;

    /// `x` to within a relative 2^-52, if a normal double can be. It is 0 only if `x` is.
    fn estimate(&self, x: &Self::Number) -> f64;

    /// Sets `out` to an integer within 0.75 of `x`, and estimates x − out. For |x|·u < 1/4.
    fn split(&self, out: &mut Self::Number, x: &Self::Number) -> f64;

    /// Subtracts 0 or 1 from what `split` gave, exactly.
    fn lower(&self, x: &mut Self::Number, by_one: bool);

    /// Sets `x` to 0 if it `is_zero`.
    #[inline(always)]
    fn clear(&self, x: &mut Self::Number, is_zero: bool) {
        if is_zero {
            *x = self.zero();
        }
    }

    /// `function`, within the bound of its `rule`.
    fn function(
        &self,
        function: Function,
        rule: &BallRule,
        out: &mut Self::Number,
        x: &Self::Number,
    ) -> Outcome;
}

impl Midpoint for F64 {
    #[inline(always)]
    fn unit(&self) -> f64 {
        f64::UNIT
    }

    #[inline(always)]
    fn estimate(&self, x: &f64) -> f64 {
        *x
    }

    #[inline(always)]
    fn split(&self, out: &mut f64, x: &f64) -> f64 {
        *out = x.round_ties_even();
        x - *out
    }

    #[inline(always)]
    fn lower(&self, x: &mut f64, by_one: bool) {
        *x -= if by_one { 1.0 } else { 0.0 };
    }

    #[inline(always)]
    fn function(&self, _: Function, rule: &BallRule, out: &mut f64, x: &f64) -> Outcome {
        put(out, rule.proved.ok_or(Unable::Lacks)?.0(*x))
    }
}

impl Midpoint for Dd {
    #[inline(always)]
    fn unit(&self) -> f64 {
        DoubleDouble::UNIT
    }

    #[inline(always)]
    fn estimate(&self, x: &DoubleDouble) -> f64 {
        x.high
    }

    /// If `high` is not whole, it is below 2^52, |low| ≤ 1/4 and the second integer is 0. If it is,
    /// the first difference is 0. Both differences are exact, so the distance is rounded once.
    #[inline(always)]
    fn split(&self, out: &mut DoubleDouble, x: &DoubleDouble) -> f64 {
        let (high, low) = (x.high.round_ties_even(), x.low.round_ties_even());
        *out = DoubleDouble::sum(high, low);
        (x.high - high) + (x.low - low)
    }

    /// `low` is an integer below 2^46, so taking 1 from it is exact.
    #[inline(always)]
    fn lower(&self, x: &mut DoubleDouble, by_one: bool) {
        *x = DoubleDouble::sum(x.high, x.low - if by_one { 1.0 } else { 0.0 });
    }

    #[inline(always)]
    fn function(
        &self,
        _: Function,
        rule: &BallRule,
        out: &mut DoubleDouble,
        x: &DoubleDouble,
    ) -> Outcome {
        put(out, rule.proved.ok_or(Unable::Lacks)?.1(*x))
    }
}

impl Midpoint for Mpfr {
    fn unit(&self) -> f64 {
        power_of_two(-i64::from(self.bits()))
    }

    fn estimate(&self, x: &Float) -> f64 {
        // MPFR's own conversion costs more than a product. The top limb has enough bits.
        match (x.get_exp(), x.get_significand().as_deref().map(Integer::as_limbs)) {
            // Any range would do in which 2^(exponent − 64) and the result are normal doubles.
            (Some(exponent @ -900..=900), Some(&[.., top])) if size_of_val(&top) == 8 => {
                let size = top as f64 * power_of_two(i64::from(exponent) - 64);
                if x.is_sign_negative() { -size } else { size }
            }
            _ => x.to_f64_round(Round::AwayZero),
        }
    }

    fn split(&self, out: &mut Float, x: &Float) -> f64 {
        out.assign(x.round_ref());
        *out -= x;
        let distance = -self.estimate(out);
        out.assign(x.round_ref());
        distance
    }

    fn lower(&self, x: &mut Float, by_one: bool) {
        if by_one {
            *x -= 1u32;
        }
    }

    /// Correctly rounded, which is within every rule.
    fn function(&self, function: Function, _: &BallRule, out: &mut Float, x: &Float) -> Outcome {
        self.apply(function, out, x)
    }
}
