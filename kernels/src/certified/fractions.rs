//! Exact fractions of machine words, as a backend: the filter for quotients of integer polynomials.
//!
//! Nothing is rounded and nothing is reduced, so a tie costs no more than any other term. A word that
//! would overflow is *lost* instead, and so is every word that depends on it. A fraction with a lost word
//! proves nothing.

use std::cmp::Ordering;
use std::marker::PhantomData;

use rug::{Integer, Rational};

use crate::backends::{DoubleDouble, F64};
use crate::generic::backend::put;
use crate::generic::columns::Planar;
use crate::numbers::elementary::{ROUNDABLE_BELOW, denominator, nearest_i64, power_of_two};
use crate::program::BinaryOp;
use crate::{Backend, Outcome, Precision, Real, Rounding, Unable};

/// An exact integer, or a lost one.
pub(super) trait ExactWord: Copy + Default + PartialEq + Send + Sync + 'static {
    const LOST: Self;

    fn of(x: i64) -> Self;

    fn of_long(x: i128) -> Self;

    fn get(self) -> Option<i128>;

    fn estimate(self) -> DoubleDouble;

    fn plus(self, other: Self) -> Self;

    fn times(self, other: Self) -> Self;

    fn negated(self) -> Self;

    /// `None` if it is lost.
    fn sign(self) -> Option<Ordering>;

    /// self/`divisor`, for a positive divisor, rounded down or else toward 0.
    fn over(self, divisor: Self, is_down: bool) -> Self;
}

/// An integer that a double operation gives, unless it may have been rounded. Rounding is monotone, so
/// a result below 2^53 comes of a true one below that, and every such integer is a double.
#[inline(always)]
fn kept(x: f64) -> f64 {
    if x.abs() < power_of_two(53) { x } else { f64::NAN }
}

/// In vectors. A lost word is a NaN.
impl ExactWord for f64 {
    const LOST: Self = f64::NAN;

    #[inline(always)]
    fn of(x: i64) -> Self {
        kept(x as f64)
    }

    fn of_long(x: i128) -> Self {
        x.try_into().map_or(Self::LOST, Self::of)
    }

    #[inline(always)]
    fn get(self) -> Option<i128> {
        if self.abs() < ROUNDABLE_BELOW {
            Some(nearest_i64(self).into())
        } else {
            F64.small_integer(&self)
        }
    }

    #[inline(always)]
    fn estimate(self) -> DoubleDouble {
        self.into()
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        kept(self + other)
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        kept(self * other)
    }

    #[inline(always)]
    fn negated(self) -> Self {
        -self
    }

    #[inline(always)]
    fn sign(self) -> Option<Ordering> {
        self.partial_cmp(&0.0)
    }

    /// p/q is an integer, which the division gives exactly, or is at least 1/q from every integer. The
    /// division is off by at most 2^-53·|p|/q < 1/q, and so reaches none.
    #[inline(always)]
    fn over(self, divisor: Self, is_down: bool) -> Self {
        if is_down { (self / divisor).floor() } else { (self / divisor).trunc() }
    }
}

/// A lost word is the least `i128`, which leaves the others closed under negation.
impl ExactWord for i128 {
    const LOST: Self = Self::MIN;

    fn of(x: i64) -> Self {
        x.into()
    }

    fn of_long(x: i128) -> Self {
        x
    }

    fn get(self) -> Option<i128> {
        (self != Self::LOST).then_some(self)
    }

    fn estimate(self) -> DoubleDouble {
        self.get().map_or(DoubleDouble::UNKNOWN, DoubleDouble::of_integer)
    }

    fn plus(self, other: Self) -> Self {
        self.get().zip(other.get()).and_then(|(x, y)| x.checked_add(y)).unwrap_or(Self::LOST)
    }

    fn times(self, other: Self) -> Self {
        self.get().zip(other.get()).and_then(|(x, y)| x.checked_mul(y)).unwrap_or(Self::LOST)
    }

    fn negated(self) -> Self {
        self.wrapping_neg()
    }

    fn sign(self) -> Option<Ordering> {
        self.get().map(|x| x.cmp(&0))
    }

    fn over(self, divisor: Self, is_down: bool) -> Self {
        let divide = if is_down { Self::checked_div_euclid } else { Self::checked_div };
        self.get().zip(divisor.get()).and_then(|(x, y)| divide(x, y)).unwrap_or(Self::LOST)
    }
}

/// The denominator is positive, unless it is lost.
#[derive(Clone, Copy)]
pub(super) struct Fraction<W> {
    above: W,
    below: W,
}

impl<W: ExactWord> Fraction<W> {
    #[inline(always)]
    fn whole(above: W) -> Self {
        Self { above, below: W::of(1) }
    }

    /// For a denominator of any sign. One of 0 is lost.
    #[inline(always)]
    fn new(above: W, below: W) -> Self {
        let is_negative = below.sign() == Some(Ordering::Less);
        let flipped = |x: W| if is_negative { x.negated() } else { x };
        Self {
            above: flipped(above),
            below: if below == W::default() { W::LOST } else { flipped(below) },
        }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let is_shared = self.below == other.below;
        let factor = |below: W| if is_shared { W::of(1) } else { below };
        let (own, others) = (factor(other.below), factor(self.below));
        Self {
            above: self.above.times(own).plus(other.above.times(others)),
            below: self.below.times(own),
        }
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self { above: self.above.negated(), ..self }
    }

    #[inline(always)]
    fn sign(self) -> Result<Ordering, Unable> {
        self.below.sign().and(self.above.sign()).ok_or(Unable::Overflow)
    }
}

#[derive(Clone, Default)]
pub(super) struct Fractions<W>(PhantomData<W>);

impl<W: ExactWord> Backend for Fractions<W> {
    type Number = Fraction<W>;

    fn name(&self) -> String {
        "fractions".to_owned()
    }

    #[inline(always)]
    fn zero(&self) -> Self::Number {
        Fraction::whole(W::default())
    }

    fn nearest(&self, x: &Real, _: Precision) -> Result<Self::Number, Unable> {
        let x = x.as_rational().ok_or(Unable::Irrational)?;
        let word = |x: &Integer| x.to_i128().map_or(W::LOST, W::of_long);
        Ok(Fraction { above: word(x.numer()), below: word(x.denom()) })
    }

    fn exact(&self, x: &Self::Number) -> Result<Real, Unable> {
        Ok(Rational::from(x.above.get().zip(x.below.get()).ok_or(Unable::Overflow)?).into())
    }

    #[inline(always)]
    fn add(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
        put(out, x.plus(*y))
    }

    #[inline(always)]
    fn sub(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
        put(out, x.plus(y.negated()))
    }

    #[inline(always)]
    fn mul(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
        put(out, Fraction { above: x.above.times(y.above), below: x.below.times(y.below) })
    }

    #[inline(always)]
    fn div(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
        put(out, Fraction::new(x.above.times(y.below), x.below.times(y.above)))
    }

    #[inline(always)]
    fn floor(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        put(out, Fraction::whole(x.above.over(x.below, true)))
    }

    #[inline(always)]
    fn round(&self, rounding: Rounding, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        if rounding != Rounding::TowardZero {
            return Err(Unable::Lacks);
        }
        put(out, Fraction::whole(x.above.over(x.below, false)))
    }

    #[inline(always)]
    fn neg(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        put(out, x.negated())
    }

    #[inline(always)]
    fn abs(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        put(out, if x.above.sign() == Some(Ordering::Less) { x.negated() } else { *x })
    }

    /// Only whole exponents. The base must have a value even for an exponent of 0.
    fn pow(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
        x.sign().and_then(|_| BinaryOp::SquaredPower.apply(self, out, x, y))
    }

    #[inline(always)]
    fn compare(&self, x: &Self::Number, y: &Self::Number) -> Result<Option<Ordering>, Unable> {
        x.plus(y.negated()).sign().map(Some)
    }

    fn set_integer(&self, out: &mut Self::Number, n: &Integer) -> Outcome {
        put(out, Fraction::whole(n.to_i128().map_or(W::LOST, W::of_long)))
    }

    #[inline(always)]
    fn set_i64(&self, out: &mut Self::Number, n: i64) -> Outcome {
        put(out, Fraction::whole(W::of(n)))
    }

    #[inline(always)]
    fn set_quotient(&self, out: &mut Self::Number, p: i64, q: i64) -> Outcome {
        put(out, Fraction::new(W::of(p), W::of(q)))
    }

    #[inline(always)]
    fn set_f64(&self, out: &mut Self::Number, x: f64) -> Outcome {
        let scale = denominator(x);
        let word = |x: f64| F64.small_integer(&x).map_or(W::LOST, W::of_long);
        put(out, Fraction { above: word(x * scale), below: word(scale) })
    }

    #[inline(always)]
    fn as_estimate(&self, x: &Self::Number) -> DoubleDouble {
        if x.below == W::of(1) { x.above.estimate() } else { DoubleDouble::UNKNOWN }
    }

    #[inline(always)]
    fn small_integer(&self, x: &Self::Number) -> Option<i128> {
        x.above.get().filter(|_| x.below == W::of(1))
    }
}

impl Planar<2> for Fractions<f64> {
    #[inline(always)]
    fn split(x: &Fraction<f64>) -> [f64; 2] {
        [x.above, x.below]
    }

    #[inline(always)]
    fn join([above, below]: [f64; 2]) -> Fraction<f64> {
        Fraction { above, below }
    }
}
