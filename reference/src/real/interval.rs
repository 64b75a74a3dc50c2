//! Interval arithmetic, rounded outward.

use std::cmp::Ordering;

use rug::float::{Constant, Round, Special};
use rug::ops::{AssignRound, Pow};
use rug::{Float, Integer, Rational};

/// The precision of a width. It is rounded up, so any is sound.
const WIDTH_BITS: u32 = 32;

/// Up to this index a power is taken by MPFR's root, and beyond it by exp and log. It is a round number.
pub(super) const MOST_ROOT_INDEX: u32 = 16;

/// A closed interval that holds a real number. An end is infinite where nothing is known.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    low: Float,
    high: Float,
}

fn rounded<T>(bits: u32, value: T, round: Round) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(bits, value, round).0
}

impl Interval {
    /// The lower end.
    pub fn low(&self) -> &Float {
        &self.low
    }

    /// The upper end.
    pub fn high(&self) -> &Float {
        &self.high
    }

    /// The interval from `low` to `high`, with `bits` bits, for `low` ≤ `high`.
    pub fn between(low: &Rational, high: &Rational, bits: u32) -> Self {
        Self::outward(bits, low, high)
    }

    fn outward<T>(bits: u32, low: T, high: T) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        Self { low: rounded(bits, low, Round::Down), high: rounded(bits, high, Round::Up) }
    }

    /// The interval with these ends, or all real numbers if they are not in order.
    pub fn with_ends(low: Float, high: Float) -> Self {
        if low <= high { Self { low, high } } else { Self::everything() }
    }

    /// All real numbers.
    pub fn everything() -> Self {
        Self::outward(2, Special::NegInfinity, Special::Infinity)
    }

    pub(super) fn rational(x: &Rational, bits: u32) -> Self {
        Self::outward(bits, x, x)
    }

    pub(super) fn pi(bits: u32) -> Self {
        Self::outward(bits, Constant::Pi, Constant::Pi)
    }

    pub(super) fn is_finite(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// The sign that all its points share, if they do.
    pub(super) fn sign(&self) -> Option<Ordering> {
        self.low.cmp0().filter(|&sign| self.high.cmp0() == Some(sign))
    }

    /// The least e with |x| < 2^e for all its points x.
    pub(super) fn exponent_above(&self) -> i32 {
        exponent(&self.low).max(exponent(&self.high))
    }

    /// The greatest e with |x| ≥ 2^(e−1) for all its points x.
    pub(crate) fn exponent_below(&self) -> i32 {
        self.sign().map_or(i32::MIN, |_| exponent(&self.low).min(exponent(&self.high)))
    }

    /// The least e with high − low < 2^e, or one more.
    pub(super) fn width_exponent(&self) -> i32 {
        exponent(&rounded(WIDTH_BITS, &self.high - &self.low, Round::Up))
    }

    /// The floors of its ends, which must be finite.
    pub(super) fn floors(&self) -> [Integer; 2] {
        [&self.low, &self.high].map(|x| x.to_integer_round(Round::Down).expect("finite").0)
    }

    /// Holds −x for each of its points x.
    #[must_use]
    pub fn negated(&self) -> Self {
        Self { low: -self.high.clone(), high: -self.low.clone() }
    }

    /// Holds each x + y. Here and below, the result has `bits` bits.
    #[must_use]
    pub fn add(&self, other: &Self, bits: u32) -> Self {
        Self::outward(bits, &self.low + &other.low, &self.high + &other.high)
    }

    /// Holds each x · y.
    #[must_use]
    pub fn mul(&self, other: &Self, bits: u32) -> Self {
        if !self.is_finite() || !other.is_finite() {
            return Self::everything();
        }
        let (a, b, c, d) = (&self.low, &self.high, &other.low, &other.high);
        if *a >= 0 && *c >= 0 {
            return Self::outward(bits, a * c, b * d);
        }
        let corners = [(a, c), (a, d), (b, c), (b, d)];
        let corners = corners.map(|(x, y)| Self::outward(bits, x * y, x * y));
        corners.into_iter().reduce(Self::hull).expect("four corners")
    }

    /// Holds the points of both.
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        Self {
            low: if self.low < other.low { self.low } else { other.low },
            high: if self.high > other.high { self.high } else { other.high },
        }
    }

    fn recip(&self, bits: u32) -> Self {
        match self.sign() {
            None | Some(Ordering::Equal) => Self::everything(),
            Some(_) => Self::outward(bits, self.high.recip_ref(), self.low.recip_ref()),
        }
    }

    /// Holds each ⌊x⌋.
    #[must_use]
    pub fn floor(&self) -> Self {
        Self { low: self.low.clone().floor(), high: self.high.clone().floor() }
    }

    /// Holds each |x|.
    #[must_use]
    pub fn abs(&self) -> Self {
        let both = self.negated().hull(self.clone());
        let least = match self.sign() {
            Some(Ordering::Greater) => self.low.clone(),
            Some(Ordering::Less) => -self.high.clone(),
            _ => Float::new(2),
        };
        Self { low: least, high: both.high }
    }

    /// Holds each e^x.
    #[must_use]
    pub fn exp(&self, bits: u32) -> Self {
        Self::outward(bits, self.low.exp_ref(), self.high.exp_ref())
    }

    /// Holds each log x.
    #[must_use]
    pub fn log(&self, bits: u32) -> Self {
        if self.low <= 0 {
            return Self::everything();
        }
        Self::outward(bits, self.low.ln_ref(), self.high.ln_ref())
    }

    /// Holds each sin x. The sine's slope is at most 1, so all are within the width of the first.
    #[must_use]
    pub fn sin(&self, bits: u32) -> Self {
        let width = rounded(WIDTH_BITS, &self.high - &self.low, Round::Up);
        // A number with no bits after the point could take any time to reduce.
        if !self.is_finite() || width >= 2 || self.exponent_above() > bits as i32 {
            return Self::outward(2, -1, 1);
        }
        let first = Self::outward(bits, self.low.sin_ref(), self.low.sin_ref());
        first.add(&Self { low: -width.clone(), high: width }, bits)
    }

    /// Holds the inverse sine of each x that has one.
    pub(super) fn asin(&self, bits: u32) -> Self {
        let [low, high] = [&self.low, &self.high].map(|x| x.clone().clamp(&-1, &1));
        Self::outward(bits, low.asin_ref(), high.asin_ref())
    }

    pub(super) fn atan(&self, bits: u32) -> Self {
        Self::outward(bits, self.low.atan_ref(), self.high.atan_ref())
    }

    /// Holds each x^r. For a negative x, r's denominator must be odd.
    #[must_use]
    pub fn pow(&self, r: &Rational, bits: u32) -> Self {
        if *r == 0 {
            return Self::rational(Rational::ONE, bits);
        }
        if *r == -1 {
            return self.recip(bits);
        }
        if self.high < 0 {
            let size = self.negated().pow(r, bits);
            return if r.numer().is_odd() { size.negated() } else { size };
        }
        if self.low <= 0 {
            if r.is_negative() || !self.is_finite() {
                return Self::everything();
            }
            // |x^r| is at most the r-th power of the largest |x|.
            let largest = self.abs().high;
            let point = Self { low: largest.clone(), high: largest };
            let size = if point.low.is_zero() { point } else { point.pow(r, bits) };
            return size.negated().hull(size);
        }
        // MPFR's roots and integer powers cost more as the index grows; exp(r log x) does not.
        let (Some(power), Some(index @ ..=MOST_ROOT_INDEX)) =
            (r.numer().to_i64(), r.denom().to_u32())
        else {
            return self.log(bits).mul(&Self::rational(r, bits), bits).exp(bits);
        };
        let root = Self::outward(bits, self.low.root_ref(index), self.high.root_ref(index));
        match power {
            1 => root,
            ..=0 => Self::outward(bits, (&root.high).pow(power), (&root.low).pow(power)),
            _ => Self::outward(bits, (&root.low).pow(power), (&root.high).pow(power)),
        }
    }
}

/// The least e with |x| < 2^e.
fn exponent(x: &Float) -> i32 {
    x.get_exp().unwrap_or(if x.is_zero() { i32::MIN } else { i32::MAX })
}
