//! Double-double as a backend.

use std::cmp::Ordering;

use rug::Integer;

use super::F64;
use crate::generic::backend::{put, vectorised_batches};
use crate::numbers::double_double::DoubleDouble;
use crate::numbers::elementary::{Floating, exp, log, power_of_two};
use crate::{
    Backend, Engine, Format, Function, Numbers, Outcome, PairFunction, Precision, Real, Unable,
};

type Number = DoubleDouble;

/// Double-double: about 106 bits with the range of `f64`, in vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dd;

impl Backend for Dd {
    type Number = DoubleDouble;

    fn name(&self) -> String {
        "dd".to_owned()
    }

    fn format(&self) -> Format {
        Format::new(Numbers::DoubleDoubles, Engine::Software)
    }

    fn zero(&self) -> Number {
        Number::default()
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<Number, Unable> {
        let high = F64.nearest(x, precision)?;
        let Ok(taken) = F64.exact(&high) else { return Ok(high.into()) };
        Ok(Number::sum(high, F64.nearest(&(x - &taken), precision)?))
    }

    fn exact(&self, x: &Number) -> Result<Real, Unable> {
        Ok(&F64.exact(&x.high)? + &F64.exact(&x.low)?)
    }

    #[inline(always)]
    fn add(&self, out: &mut Number, x: &Number, y: &Number) -> Outcome {
        put(out, *x + *y)
    }

    #[inline(always)]
    fn sub(&self, out: &mut Number, x: &Number, y: &Number) -> Outcome {
        put(out, *x - *y)
    }

    #[inline(always)]
    fn mul(&self, out: &mut Number, x: &Number, y: &Number) -> Outcome {
        put(out, *x * *y)
    }

    #[inline(always)]
    fn div(&self, out: &mut Number, x: &Number, y: &Number) -> Outcome {
        put(out, *x / *y)
    }

    #[inline(always)]
    fn floor(&self, out: &mut Number, x: &Number) -> Outcome {
        put(out, x.floor())
    }

    #[inline(always)]
    fn neg(&self, out: &mut Number, x: &Number) -> Outcome {
        put(out, -*x)
    }

    #[inline(always)]
    fn abs(&self, out: &mut Number, x: &Number) -> Outcome {
        put(out, x.scale(1f64.copysign(x.high)))
    }

    #[inline(always)]
    fn sqrt(&self, out: &mut Number, x: &Number) -> Outcome {
        put(out, x.sqrt())
    }

    #[inline(always)]
    fn apply(&self, function: Function, out: &mut Number, &x: &Number) -> Outcome {
        put(out, function.in_double_double(x))
    }

    fn apply_pair(
        &self,
        function: PairFunction,
        out: &mut Number,
        x: &Number,
        y: &Number,
    ) -> Outcome {
        put(out, x.through_mpfr(|out, x| _ = function.in_mpfr(out, x, &y.to_mpfr())))
    }

    #[inline(always)]
    fn compare(&self, x: &Number, y: &Number) -> Result<Option<Ordering>, Unable> {
        let is_tied = x.high == y.high && x.high.is_finite();
        Ok(if is_tied { x.low.partial_cmp(&y.low) } else { x.high.partial_cmp(&y.high) })
    }

    #[inline(always)]
    fn is_finite(&self, x: &Number) -> bool {
        (x.high + x.low).is_finite()
    }

    /// The remainder of a rounded quotient is exact.
    #[inline(always)]
    fn set_quotient(&self, out: &mut Number, p: i64, q: i64) -> Outcome {
        let (p, q) = (p as f64, q as f64);
        put(out, Number::sum(p / q, (-p / q).mul_add(q, p) / q))
    }

    #[inline(always)]
    fn set_f64(&self, out: &mut Number, x: f64) -> Outcome {
        put(out, x.into())
    }

    #[inline(always)]
    fn pow(&self, out: &mut Number, &x: &Number, &y: &Number) -> Outcome {
        // Below 2^53 a whole y is its `high` alone.
        let value = if y.floor() == y && y.high.abs() < power_of_two(53) {
            let power = x.power(y.high.abs() as u64);
            if y.high < 0.0 { Number::from(1.0) / power } else { power }
        } else if x.high == 0.0 && y.high > 0.0 {
            x
        } else {
            exp(y * log(x))
        };
        put(out, value)
    }

    fn set_integer(&self, out: &mut Number, n: &Integer) -> Outcome {
        put(out, Number::nearest_to(n))
    }

    #[inline(always)]
    fn set_i64(&self, out: &mut Number, n: i64) -> Outcome {
        put(out, Number::of_word(n))
    }

    #[inline]
    fn small_integer(&self, x: &Number) -> Option<i128> {
        x.small_integer()
    }

    #[inline(always)]
    fn as_estimate(&self, x: &Number) -> Number {
        Number::sum(x.high, x.low)
    }

    vectorised_batches!();
}
