//! MPFR floats, rounded to nearest.

use std::cmp::Ordering;

use nestfloor_reference::limits::NUMBER_BITS;
use rug::float::{MiniFloat, Round};
use rug::ops::{AssignRound, Pow};
use rug::{Assign, Float, Integer, Rational};

use super::Family;
use super::ieee;
use crate::numbers::double_double::DoubleDouble;
use crate::{
    Backend, Engine, Exponents, Format, Function, Numbers, Outcome, PairFunction, Precision, Real,
    Rounding, Unable,
};

/// `mpfr:P`: every operation correctly rounded to P bits. [`F80`] and [`F128`] are the same within a range of exponents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mpfr {
    bits: u32,
    model: Option<Model>,
}

/// The IEEE 754 type that it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Model {
    name: &'static str,
    exponents: Exponents,
}

/// `f80`: the x87's extended double, which is C's `long double` on x86.
pub const F80: Mpfr = Mpfr::ieee("f80", 64, 15);
/// `f128`: IEEE 754's binary128, which is C's `_Float128`.
pub const F128: Mpfr = Mpfr::ieee("f128", 113, 15);

impl Mpfr {
    /// The least precision.
    pub const MIN_BITS: u32 = 2;
    /// The greatest precision.
    pub const MAX_BITS: u32 = NUMBER_BITS;

    /// `None` unless `bits` is from [`MIN_BITS`](Self::MIN_BITS) to [`MAX_BITS`](Self::MAX_BITS).
    pub const fn new(bits: u32) -> Option<Self> {
        let fits = Self::MIN_BITS <= bits && bits <= Self::MAX_BITS;
        if fits { Some(Self { bits, model: None }) } else { None }
    }

    /// A model of a binary float of IEEE 754, with its subnormals and its overflow.
    pub(super) const fn ieee(name: &'static str, bits: u32, exponent_bits: u32) -> Self {
        Self { bits, model: Some(Model { name, exponents: Exponents::ieee(bits, exponent_bits) }) }
    }

    #[inline]
    fn assign<T>(&self, out: &mut Float, value: T) -> Outcome
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let side = out.assign_round(value, Round::Nearest);
        self.confine(out, side)
    }

    #[inline]
    fn confine(&self, rounded: &mut Float, side: Ordering) -> Outcome {
        if let Some(model) = &self.model {
            ieee::confine(rounded, side, model.exponents);
        }
        Ok(())
    }
}

impl Family for Mpfr {
    fn named(name: &str) -> Option<Self> {
        Self::new(name.strip_prefix("mpfr:")?.parse().ok()?)
    }

    fn pattern() -> String {
        format!("mpfr:P (P from {} to the limit of {} bits)", Self::MIN_BITS, Self::MAX_BITS)
    }
}

impl Backend for Mpfr {
    type Number = Float;

    fn name(&self) -> String {
        self.model.map_or_else(|| format!("mpfr:{}", self.bits), |model| model.name.to_owned())
    }

    fn format(&self) -> Format {
        let exponents = self.model.map(|model| model.exponents);
        let engine = if exponents.is_some() { Engine::Emulated } else { Engine::Software };
        Format::new(Numbers::Floats { radix: 2, digits: self.bits, exponents }, engine)
    }

    fn zero(&self) -> Float {
        Float::new(self.bits)
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<Float, Unable> {
        match self.model {
            Some(model) => ieee::nearest(x, self.bits, model.exponents, precision),
            None => Ok(x.to_float(self.bits, precision)?),
        }
    }

    fn exact(&self, x: &Float) -> Result<Real, Unable> {
        // MPFR's exponents reach 2^30, far past what is worth writing out in full. The 16 is a round number.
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
        self.assign(out, x + y)
    }

    fn sub(&self, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        self.assign(out, x - y)
    }

    fn mul(&self, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        self.assign(out, x * y)
    }

    fn div(&self, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        self.assign(out, x / y)
    }

    fn floor(&self, out: &mut Float, x: &Float) -> Outcome {
        self.assign(out, x.floor_ref())
    }

    fn neg(&self, out: &mut Float, x: &Float) -> Outcome {
        self.assign(out, -x)
    }

    fn abs(&self, out: &mut Float, x: &Float) -> Outcome {
        self.assign(out, x.abs_ref())
    }

    fn sqrt(&self, out: &mut Float, x: &Float) -> Outcome {
        self.assign(out, x.sqrt_ref())
    }

    fn apply(&self, function: Function, out: &mut Float, x: &Float) -> Outcome {
        let side = function.in_mpfr(out, x);
        self.confine(out, side)
    }

    fn apply_pair(&self, function: PairFunction, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        let side = function.in_mpfr(out, x, y);
        self.confine(out, side)
    }

    fn mul_add(&self, out: &mut Float, x: &Float, y: &Float, z: &Float) -> Outcome {
        self.assign(out, x.mul_add_ref(y, z))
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
        self.assign(out, MiniFloat::from(p).borrow_excl() / q)
    }

    fn set_f64(&self, out: &mut Float, x: f64) -> Outcome {
        self.assign(out, x)
    }

    fn pow(&self, out: &mut Float, x: &Float, y: &Float) -> Outcome {
        self.assign(out, x.pow(y))
    }

    fn set_integer(&self, out: &mut Float, n: &Integer) -> Outcome {
        self.assign(out, n)
    }

    fn set_i64(&self, out: &mut Float, n: i64) -> Outcome {
        self.assign(out, n)
    }

    fn small_integer(&self, x: &Float) -> Option<i128> {
        match x.get_exp().unwrap_or(0) {
            _ if !x.is_integer() => None,
            // A double holds 53 bits, and an `i128` holds 127.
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
