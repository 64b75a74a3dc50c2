//! MPFR floats, rounded to nearest.

use std::cmp::Ordering;

use nestfloor_reference::limits::NUMBER_BITS;
use rug::float::MiniFloat;
use rug::ops::Pow;
use rug::{Assign, Float, Integer, Rational};

use crate::double_double::DoubleDouble;
use crate::{
    Backend, Engine, Format, Function, Numbers, Outcome, PairFunction, Precision, Real, Rounding,
    Unable,
};

/// `mpfr:P`: every operation correctly rounded to P bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mpfr {
    bits: u32,
}

impl Mpfr {
    /// The least precision.
    pub const MIN_BITS: u32 = 2;
    /// The greatest precision.
    pub const MAX_BITS: u32 = NUMBER_BITS;

    /// `None` unless `bits` is from [`MIN_BITS`](Self::MIN_BITS) to [`MAX_BITS`](Self::MAX_BITS).
    pub const fn new(bits: u32) -> Option<Self> {
        if Self::MIN_BITS <= bits && bits <= Self::MAX_BITS { Some(Self { bits }) } else { None }
    }
}

#[inline]
fn assign<T>(out: &mut Float, value: T) -> Outcome
where
    Float: Assign<T>,
{
    out.assign(value);
    Ok(())
}

impl Backend for Mpfr {
    type Number = Float;

    fn name(&self) -> String {
        format!("mpfr:{}", self.bits)
    }

    fn format(&self) -> Format {
        Format::new(
            Numbers::Floats { radix: 2, digits: self.bits, exponents: None },
            Engine::Software,
        )
    }

    fn zero(&self) -> Float {
        Float::new(self.bits)
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<Float, Unable> {
        Ok(x.to_float(self.bits, precision)?)
    }

    fn exact(&self, x: &Float) -> Result<Real, Unable> {
        // MPFR's exponents reach 2^30, far past what is worth writing out in full.
        match x.get_exp().filter(|exponent| exponent.unsigned_abs() > 16 * NUMBER_BITS) {
            None => Ok(x.to_rational().ok_or(Unable::NotFinite)?.into()),
            Some(0..) => Err(Unable::TooLong),
            // So small a power stays an expression.
            Some(exponent) => {
                let half = Real::from(Rational::from((1, 2)));
                let scale = half.pow(&(-exponent).into(), Precision::default())?;
                Ok(&self.exact(&(x.clone() >> exponent))? * &scale)
            }
        }
    }

    fn add(&self, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        assign(out, x + y)
    }

    fn sub(&self, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        assign(out, x - y)
    }

    fn mul(&self, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        assign(out, x * y)
    }

    fn div(&self, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        assign(out, x / y)
    }

    fn floor(&self, out: &mut Float, x: &Float) -> Outcome {
        assign(out, x.floor_ref())
    }

    fn neg(&self, out: &mut Float, x: &Float) -> Outcome {
        assign(out, -x)
    }

    fn abs(&self, out: &mut Float, x: &Float) -> Outcome {
        assign(out, x.abs_ref())
    }

    fn sqrt(&self, out: &mut Float, x: &Float) -> Outcome {
        assign(out, x.sqrt_ref())
    }

    fn apply(&self, function: Function, out: &mut Float, x: &Float) -> Outcome {
        function.in_mpfr(out, x);
        Ok(())
    }

    fn apply_pair(&self, function: PairFunction, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        function.in_mpfr(out, x, y);
        Ok(())
    }

    fn mul_add(&self, out: &mut Float, x: &Float, y: &Float, z: &Float) -> Outcome {
        assign(out, x.mul_add_ref(y, z))
    }

    fn round(&self, rounding: Rounding, out: &mut Float, x: &Float) -> Outcome {
        out.assign(x);
        rounding.of_mpfr(out);
        Ok(())
    }

    fn compare(&self, x: &Float, y: &Float) -> Result<Option<Ordering>, Unable> {
        Ok(x.partial_cmp(y))
    }

    fn is_finite(&self, x: &Float) -> bool {
        x.is_finite()
    }

    fn set_quotient(&self, out: &mut Float, p: i64, q: i64) -> Outcome {
        assign(out, MiniFloat::from(p).borrow_excl() / q)
    }

    fn set_f64(&self, out: &mut Float, x: f64) -> Outcome {
        assign(out, x)
    }

    fn pow(&self, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        assign(out, x.pow(y))
    }

    fn set_integer(&self, out: &mut Float, n: &Integer) -> Outcome {
        assign(out, n)
    }

    fn set_i64(&self, out: &mut Float, n: i64) -> Outcome {
        assign(out, n)
    }

    fn small_integer(&self, x: &Float) -> Option<i128> {
        match x.get_exp().unwrap_or(0) {
            _ if !x.is_integer() => None,
            ..=53 => Some((x.to_f64() as i64).into()),
            54..=127 => x.to_integer()?.to_i128(),
            _ => None,
        }
    }

    fn as_estimate(&self, x: &Float) -> DoubleDouble {
        let high = x.to_f64();
        if *x == high || !high.is_finite() {
            return high.into();
        }
        // The bits that `high` leaves out are no more than `x` has.
        let rest = x.clone() - high;
        let pair = DoubleDouble::sum(high, rest.to_f64());
        if rest == rest.to_f64() { pair } else { pair.of_rounded() }
    }

    fn bits(&self) -> u32 {
        self.bits
    }
}
