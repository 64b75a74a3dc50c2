//! Decimal floats, as in Python's `decimal` with its default range.
//!
//! A result that cannot be written out is cut to more digits than the type has, and gets a last digit of 1 in the place of
//! all that is cut off. It is then on the same side as the exact one of every midpoint.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::f64::consts::{LOG2_10, LOG10_2};
use std::sync::LazyLock;

use nestfloor_reference::Binary;
use rug::{Assign, Integer, Rational};

use super::Family;
use crate::generic::backend::put;
use crate::{
    Backend, Engine, Exponents, Fault, Format, Function, Numbers, Outcome, PairFunction, Precision,
    Real, Rounding, Unable,
};

/// Normal numbers are from 10^-this to below 10^(this + 1) in size.
const MOST_EXPONENT: i32 = 999_999;

/// `decimal:P`: every operation correctly rounded to P significant digits, with halves to even.
///
/// It has no infinity and no NaN. An operation fails where Python would raise an exception.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    digits: u32,
}

/// A number of [`Decimal`].
#[derive(Clone, Debug, Default)]
pub struct DecimalNumber {
    coefficient: Integer,
    /// The power of ten that it counts.
    exponent: i32,
}

/// 10^`exponent`, which is not negative.
fn power_of_ten(exponent: i32) -> Cow<'static, Integer> {
    /// Enough for products of numbers of 100 digits.
    const TABLED: u32 = 256;
    static POWERS: LazyLock<Vec<Integer>> = LazyLock::new(|| (0..TABLED).map(power).collect());
    fn power(exponent: u32) -> Integer {
        Integer::u_pow_u(10, exponent).into()
    }
    let exponent = exponent.unsigned_abs();
    POWERS.get(exponent as usize).map_or_else(|| Cow::Owned(power(exponent)), Cow::Borrowed)
}

impl DecimalNumber {
    /// The e with 10^(e−1) ≤ |x| < 10^e, unless x is 0.
    fn magnitude(&self) -> i32 {
        // The bits leave two counts of digits open.
        let least = (f64::from(self.coefficient.significant_bits()) * LOG10_2) as i32;
        self.exponent + least + i32::from(self.coefficient.cmp_abs(&power_of_ten(least)).is_ge())
    }

    fn negated(&self) -> Self {
        Self { coefficient: -self.coefficient.clone(), exponent: self.exponent }
    }

    /// Stands for a number that was cut to `coefficient`, and is beyond that in the direction of `rest`.
    fn cut(coefficient: Integer, exponent: i32, rest: Ordering) -> Self {
        Self { coefficient: coefficient * 10u32 + rest as i32, exponent: exponent - 1 }
    }

    /// Rounds it to a multiple of 10^`exponent`.
    fn round_to(&mut self, exponent: i32, rounding: Rounding) {
        if self.exponent < exponent {
            // All numbers below a tenth of the unit round alike.
            let places = (exponent - self.exponent).min(self.magnitude() - self.exponent + 1);
            self.coefficient = rounding.of_quotient(&self.coefficient, &power_of_ten(places));
            self.exponent = exponent;
        }
    }
}

impl Decimal {
    /// The most digits: a round number.
    pub const MAX_DIGITS: u32 = 10_000;

    /// `None` unless `digits` is from 1 to [`MAX_DIGITS`](Self::MAX_DIGITS).
    pub const fn new(digits: u32) -> Option<Self> {
        if 0 < digits && digits <= Self::MAX_DIGITS { Some(Self { digits }) } else { None }
    }

    fn places(self) -> i32 {
        self.digits as i32
    }

    fn exponents(self) -> Exponents {
        Exponents::new(1 - MOST_EXPONENT - self.places(), MOST_EXPONENT + 1)
    }

    /// Rounds `x` to a number of the type.
    fn finish(self, x: &mut DecimalNumber) -> Outcome {
        let unit = (x.magnitude() - self.places()).max(self.exponents().least());
        x.round_to(unit, Rounding::HalfEven);
        if x.coefficient.is_zero() {
            x.exponent = 0;
        } else if unit + self.places() >= MOST_EXPONENT && x.magnitude() > MOST_EXPONENT + 1 {
            *x = DecimalNumber::default();
            return Err(Unable::Overflow);
        }
        Ok(())
    }

    fn quotient(self, out: &mut DecimalNumber, x: &DecimalNumber, y: &DecimalNumber) -> Outcome {
        let length = |x: &DecimalNumber| x.magnitude() - x.exponent;
        let shift = (self.places() + 1 + length(y) - length(x)).max(0);
        let (whole, rest) =
            (x.coefficient.clone() * &*power_of_ten(shift)).div_rem(y.coefficient.clone());
        let rest = if y.coefficient.is_negative() { rest.cmp0().reverse() } else { rest.cmp0() };
        *out = DecimalNumber::cut(whole, x.exponent - y.exponent - shift, rest);
        self.finish(out)
    }

    fn set_real(self, out: &mut DecimalNumber, value: Result<Real, Fault>) -> Outcome {
        match value {
            Err(Fault::NoValue(_)) => Err(Unable::NotFinite),
            value => put(out, self.nearest(&value?, Precision::default())?),
        }
    }
}

impl Family for Decimal {
    fn named(name: &str) -> Option<Self> {
        Self::new(name.strip_prefix("decimal:")?.parse().ok()?)
    }

    fn pattern() -> String {
        format!("decimal:P (P from 1 to the limit of {} digits)", Self::MAX_DIGITS)
    }
}

impl Backend for Decimal {
    type Number = DecimalNumber;

    fn name(&self) -> String {
        format!("decimal:{}", self.digits)
    }

    fn format(&self) -> Format {
        let exponents = Some(self.exponents());
        Format::new(Numbers::Floats { radix: 10, digits: self.digits, exponents }, Engine::Emulated)
    }

    fn zero(&self) -> DecimalNumber {
        DecimalNumber::default()
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<DecimalNumber, Unable> {
        let mut out = self.zero();
        if let Some(x) = x.as_rational() {
            let [p, q] = [x.numer(), x.denom()]
                .map(|part| DecimalNumber { coefficient: part.clone(), exponent: 0 });
            return self.quotient(&mut out, &p, &q).map(|()| out);
        }
        let (size, least) = (x.enclose(Precision::MIN_BITS).abs(), self.exponents().least());
        if size.high().clone().log10() < least - 1 {
            return Ok(out);
        }
        if size.low().clone().log10() > MOST_EXPONENT + 2 {
            return Err(Unable::Overflow);
        }
        let Some(bits) = x.binary_exponent(precision)? else { return Ok(out) };
        // |x| is at least 2^(bits−1), so this leaves it more digits than the type has.
        let exponent = (f64::from(bits - 1) * LOG10_2).floor() as i32 - self.places() - 1;
        let scaled =
            x * &self.exact(&DecimalNumber { coefficient: 1.into(), exponent: -exponent })?;
        let whole = scaled.floor(precision)?;
        let rest = scaled.compare(&whole.clone().into(), precision)?;
        out = DecimalNumber::cut(whole, exponent, rest);
        self.finish(&mut out).map(|()| out)
    }

    fn exact(&self, x: &DecimalNumber) -> Result<Real, Unable> {
        let unit = power_of_ten(x.exponent.abs());
        Ok(match x.exponent {
            0.. => Integer::from(&x.coefficient * &*unit).into(),
            _ => Rational::from((&x.coefficient, &*unit)).into(),
        })
    }

    fn add(&self, out: &mut DecimalNumber, x: &DecimalNumber, y: &DecimalNumber) -> Outcome {
        let [coarse, fine] = if x.exponent >= y.exponent { [x, y] } else { [y, x] };
        // With so many more digits, the coarse one has more than the type even if the other takes one away.
        let (gap, shift) = (coarse.exponent - fine.exponent, self.places() + 2);
        if coarse.coefficient.is_zero() {
            out.clone_from(fine);
        } else if gap > shift && fine.magnitude() < coarse.exponent - shift {
            let long = coarse.coefficient.clone() * &*power_of_ten(shift);
            *out = DecimalNumber::cut(long, coarse.exponent - shift, fine.coefficient.cmp0());
        } else {
            out.coefficient.assign(&coarse.coefficient * &*power_of_ten(gap));
            out.coefficient += &fine.coefficient;
            out.exponent = fine.exponent;
        }
        self.finish(out)
    }

    fn sub(&self, out: &mut DecimalNumber, x: &DecimalNumber, y: &DecimalNumber) -> Outcome {
        self.add(out, x, &y.negated())
    }

    fn mul(&self, out: &mut DecimalNumber, x: &DecimalNumber, y: &DecimalNumber) -> Outcome {
        out.coefficient.assign(&x.coefficient * &y.coefficient);
        out.exponent = x.exponent + y.exponent;
        self.finish(out)
    }

    fn mul_add(
        &self,
        out: &mut DecimalNumber,
        x: &DecimalNumber,
        y: &DecimalNumber,
        z: &DecimalNumber,
    ) -> Outcome {
        let coefficient = Integer::from(&x.coefficient * &y.coefficient);
        self.add(out, &DecimalNumber { coefficient, exponent: x.exponent + y.exponent }, z)
    }

    fn div(&self, out: &mut DecimalNumber, x: &DecimalNumber, y: &DecimalNumber) -> Outcome {
        if y.coefficient.is_zero() { Err(Unable::NotFinite) } else { self.quotient(out, x, y) }
    }

    fn floor(&self, out: &mut DecimalNumber, x: &DecimalNumber) -> Outcome {
        self.round(Rounding::Down, out, x)
    }

    fn round(&self, rounding: Rounding, out: &mut DecimalNumber, x: &DecimalNumber) -> Outcome {
        out.clone_from(x);
        out.round_to(0, rounding);
        Ok(())
    }

    fn neg(&self, out: &mut DecimalNumber, x: &DecimalNumber) -> Outcome {
        put(out, x.negated())
    }

    fn abs(&self, out: &mut DecimalNumber, x: &DecimalNumber) -> Outcome {
        put(out, if x.coefficient.is_negative() { x.negated() } else { x.clone() })
    }

    fn sqrt(&self, out: &mut DecimalNumber, x: &DecimalNumber) -> Outcome {
        if x.coefficient.is_negative() {
            return Err(Unable::NotFinite);
        }
        let shift = 2 * self.places() + x.exponent.rem_euclid(2);
        let (root, rest) = (x.coefficient.clone() * &*power_of_ten(shift)).sqrt_rem(Integer::new());
        *out = DecimalNumber::cut(root, (x.exponent - shift) / 2, rest.cmp0());
        self.finish(out)
    }

    fn apply(&self, function: Function, out: &mut DecimalNumber, x: &DecimalNumber) -> Outcome {
        self.set_real(out, function.exact(&self.exact(x)?, Precision::default()))
    }

    fn pow(&self, out: &mut DecimalNumber, x: &DecimalNumber, y: &DecimalNumber) -> Outcome {
        let (x, y) = (self.exact(x)?, self.exact(y)?);
        self.set_real(out, Binary::Pow.apply(&x, &y, Precision::default()))
    }

    fn apply_pair(
        &self,
        function: PairFunction,
        out: &mut DecimalNumber,
        x: &DecimalNumber,
        y: &DecimalNumber,
    ) -> Outcome {
        self.set_real(out, function.exact(&self.exact(x)?, &self.exact(y)?, Precision::default()))
    }

    /// Two numbers that differ do so by the least subnormal at least, and so their difference is not rounded to 0.
    fn compare(&self, x: &DecimalNumber, y: &DecimalNumber) -> Result<Option<Ordering>, Unable> {
        let by_sign = x.coefficient.cmp0().cmp(&y.coefficient.cmp0());
        let mut difference = self.zero();
        if by_sign.is_eq() {
            self.sub(&mut difference, x, y)?;
        }
        Ok(Some(by_sign.then(difference.coefficient.cmp0())))
    }

    fn is_finite(&self, _: &DecimalNumber) -> bool {
        true
    }

    fn set_integer(&self, out: &mut DecimalNumber, n: &Integer) -> Outcome {
        out.coefficient.assign(n);
        out.exponent = 0;
        self.finish(out)
    }

    fn small_integer(&self, x: &DecimalNumber) -> Option<i128> {
        match x.exponent {
            _ if x.coefficient.is_zero() => Some(0),
            0.. => x.coefficient.to_i128()?.checked_mul(10i128.checked_pow(x.exponent as u32)?),
            _ if x.magnitude() <= 0 => None,
            _ => self.exact(x).ok()?.as_integer()?.to_i128(),
        }
    }

    fn bits(&self) -> u32 {
        (f64::from(self.digits) * LOG2_10).ceil() as u32
    }
}
