//! Double-double arithmetic: about 106 bits from pairs of doubles.
//!
//! The bounds below are relative, in terms of u = 2^-53, and hold while nothing underflows or
//! overflows. All are below 64u² = 2^-100.
//!
//! An underflow adds up to 2^-1075 to each rounding of a product or quotient. A sum loses nothing by it.
//! In `/` and `sqrt` the remainder's share of that is then divided by the divisor, or by twice the root.

use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::Float;

/// Enough for MPFR to hold nearly any pair exactly, and to work out a function beyond a pair's digits.
const MPFR_BITS: u32 = 192;

/// The number `high + low`, where `high` is the double nearest to that sum.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DoubleDouble {
    pub(crate) high: f64,
    pub(crate) low: f64,
}

impl DoubleDouble {
    /// The leading double.
    pub fn high(self) -> f64 {
        self.high
    }

    /// What the leading double leaves out.
    pub fn low(self) -> f64 {
        self.low
    }

    /// a + b exactly.
    #[inline(always)]
    pub(crate) fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let b_taken = high - a;
        Self { high, low: (a - (high - b_taken)) + (b - b_taken) }
    }

    /// a + b exactly, if a is 0 or its exponent is no smaller than b's.
    #[inline(always)]
    pub(crate) fn ordered_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        Self { high, low: b - (high - a) }
    }

    /// Exact.
    #[inline(always)]
    pub(crate) fn floor(self) -> Self {
        let high = self.high.floor();
        // Unless `high` is whole, `low` is too small to carry the sum across an integer.
        Self::ordered_sum(high, if high == self.high { self.low.floor() } else { 0.0 })
    }

    /// x^k by repeated squaring.
    #[inline(always)]
    pub(crate) fn power(self, k: u64) -> Self {
        (0..u64::BITS - k.leading_zeros()).rev().fold(1.0.into(), |power: Self, bit| {
            if k >> bit & 1 == 1 { power * power * self } else { power * power }
        })
    }

    pub(crate) fn to_mpfr(self) -> Float {
        Float::with_val(MPFR_BITS, self.high) + if self.high.is_finite() { self.low } else { 0.0 }
    }

    /// A function that has no algorithm of its own in this type.
    pub(crate) fn through_mpfr(self, function: impl FnOnce(&mut Float, &Float)) -> Self {
        let mut value = Float::new(MPFR_BITS);
        function(&mut value, &self.to_mpfr());
        let high = value.to_f64();
        if high.is_finite() { Self::sum(high, (value - high).to_f64()) } else { high.into() }
    }

    /// Within 5u². With s the double root, x − s² ≤ 3u·x is rounded once and then divided by 2s
    /// with one more rounding, for 1.5u² each. The next Taylor term is at most (3u)²/8.
    #[inline(always)]
    pub(crate) fn sqrt(self) -> Self {
        let root = self.high.sqrt();
        let rest = (-root).mul_add(root, self.high) + self.low;
        Self::ordered_sum(root, if root == 0.0 { 0.0 } else { rest / (2.0 * root) })
    }
}

impl From<f64> for DoubleDouble {
    #[inline(always)]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    /// Within 3u² + 13u³, however much cancels: Theorem 3.1 of Joldes, Muller and Popescu, "Tight
    /// and rigorous error bounds for basic building blocks of double-word arithmetic" (2017).
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let highs = Self::sum(self.high, other.high);
        let lows = Self::sum(self.low, other.low);
        let partial = Self::ordered_sum(highs.high, highs.low + lows.high);
        Self::ordered_sum(partial.high, lows.low + partial.low)
    }
}

impl Sub for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for DoubleDouble {
    type Output = Self;

    /// Within 7u². The product of the highs is exact, and that of the lows, u², is dropped. The two
    /// cross terms join a tail of size u, rounding it at sizes 2u and 3u.
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let tail = self.high.mul_add(other.high, -high);
        Self::ordered_sum(high, self.low.mul_add(other.high, self.high.mul_add(other.low, tail)))
    }
}

impl Div for DoubleDouble {
    type Output = Self;

    /// Within 12u². The remainder of the highs is exact. The lows join it, rounding it at sizes 2u
    /// and 3u. Dividing that by the divisor's high alone, and rounding, cost 3u² each.
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let quotient = self.high / other.high;
        let rest = (-quotient).mul_add(other.high, self.high) + self.low;
        Self::ordered_sum(quotient, (-quotient).mul_add(other.low, rest) / other.high)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// The highs are just above 1, and the lows near their limit: relative errors are largest there.
    #[test]
    fn the_bounds_hold() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut pair = |high: Option<f64>| {
            let high = high.unwrap_or_else(|| 1.0 + random.random::<f64>().powi(4));
            DoubleDouble::sum(
                high,
                random.random_range(-0.5..0.5) * f64::EPSILON * random.random::<f64>().sqrt(),
            )
        };
        let exact = |x: DoubleDouble| Float::with_val(400, x.high) + x.low;
        let error = |got, want: Float| ((exact(got) / want - 1u32).abs() << 106u32).to_f64();
        for _ in 0..20_000 {
            let (x, y) = (pair(None), pair(None));
            let near = pair(Some(x.high));
            assert!(error(x + y, exact(x) + exact(y)) <= 3.001, "{x:?} + {y:?}");
            assert!(error(x - near, exact(x) - exact(near)) <= 3.001, "{x:?} − {near:?}");
            assert!(error(x * y, exact(x) * exact(y)) <= 7.0, "{x:?} · {y:?}");
            assert!(error(x / y, exact(x) / exact(y)) <= 12.0, "{x:?} / {y:?}");
            assert!(error(x.sqrt(), exact(x).sqrt()) <= 5.0, "√{x:?}");
        }
    }
}
