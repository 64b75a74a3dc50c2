//! Exact rationals.

use std::cmp::Ordering;

use nestfloor_reference::limits::NUMBER_BITS;
use nestfloor_reference::{Binary, Rationality};
use rug::{Assign, Integer, Rational};

use crate::generic::backend::put;
use crate::generic::subsets::{Factors, SumOptions, rational_half};
use crate::{
    Backend, Engine, Fault, Format, Function, Numbers, Outcome, PairFunction, Precision, Real,
    Rounding, Unable,
};

/// `rational`: exact, and unable where a value is irrational.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rationals;

#[inline]
fn assign<T>(out: &mut Rational, value: T) -> Outcome
where
    Rational: Assign<T>,
{
    out.assign(value);
    if out.numer().significant_bits().max(out.denom().significant_bits()) > NUMBER_BITS {
        // Later steps still read it, and must not square it again and again.
        *out = Rational::new();
        return Err(Unable::TooLong);
    }
    Ok(())
}

/// A function of rationals that has a rational value gives it as one, so nothing need be proved. The
/// exception is a power that is too long.
fn assign_real(out: &mut Rational, value: Result<Real, Fault>) -> Outcome {
    put(out, value?.as_rational().ok_or(Unable::Irrational)?.clone())
}

impl Backend for Rationals {
    type Number = Rational;

    fn name(&self) -> String {
        "rational".to_owned()
    }

    fn format(&self) -> Format {
        Format::new(Numbers::Rationals, Engine::Software)
    }

    fn zero(&self) -> Rational {
        Rational::new()
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<Rational, Unable> {
        match x.rationality(precision) {
            Rationality::Rational(x) => Ok(x),
            Rationality::Algebraic | Rationality::Transcendental => Err(Unable::Irrational),
            _ => Err(Unable::NotProvedRational),
        }
    }

    fn exact(&self, x: &Rational) -> Result<Real, Unable> {
        Ok(x.clone().into())
    }

    fn add(&self, out: &mut Rational, x: &Rational, y: &Rational) -> Outcome {
        assign(out, x + y)
    }

    fn sub(&self, out: &mut Rational, x: &Rational, y: &Rational) -> Outcome {
        assign(out, x - y)
    }

    fn mul(&self, out: &mut Rational, x: &Rational, y: &Rational) -> Outcome {
        // A square needs no greatest common divisor, which takes far longer than the product.
        if std::ptr::eq(x, y) { assign(out, x.square_ref()) } else { assign(out, x * y) }
    }

    fn div(&self, out: &mut Rational, x: &Rational, y: &Rational) -> Outcome {
        if y.is_zero() { Err(Unable::NotFinite) } else { assign(out, x / y) }
    }

    fn floor(&self, out: &mut Rational, x: &Rational) -> Outcome {
        assign(out, x.floor_ref())
    }

    fn neg(&self, out: &mut Rational, x: &Rational) -> Outcome {
        assign(out, -x)
    }

    fn abs(&self, out: &mut Rational, x: &Rational) -> Outcome {
        assign(out, x.abs_ref())
    }

    fn sqrt(&self, out: &mut Rational, x: &Rational) -> Outcome {
        if !x.numer().is_perfect_square() {
            return Err(Unable::Irrational);
        }
        assign_real(out, Real::from(x.clone()).root(&2.into(), Precision::default()))
    }

    fn apply(&self, function: Function, out: &mut Rational, x: &Rational) -> Outcome {
        match function {
            Function::Exp if !x.is_zero() => Err(Unable::Irrational),
            Function::Exp2 => self.pow(out, &2.into(), x),
            _ => assign_real(out, function.exact(&x.clone().into(), Precision::default())),
        }
    }

    fn pow(&self, out: &mut Rational, x: &Rational, y: &Rational) -> Outcome {
        let (base, precision) = (Real::from(x.clone()), Precision::default());
        // x^(p/q) is rational just when the q-th root of x is.
        let is_rational =
            || base.root(y.denom(), precision).is_ok_and(|x| x.as_rational().is_some());
        match assign_real(out, Binary::Pow.apply(&base, &y.clone().into(), precision)) {
            Err(Unable::Irrational) if is_rational() => Err(Unable::TooLong),
            outcome => outcome,
        }
    }

    fn apply_pair(
        &self,
        function: PairFunction,
        out: &mut Rational,
        x: &Rational,
        y: &Rational,
    ) -> Outcome {
        assign_real(out, function.exact(&x.clone().into(), &y.clone().into(), Precision::default()))
    }

    fn round(&self, rounding: Rounding, out: &mut Rational, x: &Rational) -> Outcome {
        match rounding {
            Rounding::TowardZero => assign(out, x.trunc_ref()),
            _ => rounding.by_floor(self, out, x),
        }
    }

    fn compare(&self, x: &Rational, y: &Rational) -> Result<Option<Ordering>, Unable> {
        Ok(Some(x.cmp(y)))
    }

    fn is_finite(&self, _: &Rational) -> bool {
        true
    }

    fn set_quotient(&self, out: &mut Rational, p: i64, q: i64) -> Outcome {
        assign(out, (p, q))
    }

    fn set_integer(&self, out: &mut Rational, n: &Integer) -> Outcome {
        assign(out, n)
    }

    fn set_i64(&self, out: &mut Rational, n: i64) -> Outcome {
        assign(out, n)
    }

    fn sum_over_subsets(
        &self,
        factors: &Factors<Rational>,
        options: &SumOptions,
    ) -> Result<Rational, Unable> {
        rational_half(factors, options)
    }

    /// An eighth of the most that a number takes: columns any shorter would slow short numbers down.
    fn room_bits(&self) -> u32 {
        NUMBER_BITS / 4
    }

    fn small_integer(&self, x: &Rational) -> Option<i128> {
        x.is_integer().then(|| x.numer().to_i128())?
    }
}
