//! `exp`, `log` and `sin` for doubles and double-doubles, with proved bounds and without branches.
//!
//! The platform's functions come with no proof, so the ball filter cannot use them. Bounds are
//! relative unless they say so, in terms of the type's [`Floating::UNIT`] u, and hold while nothing underflows.
//!
//! Underflow adds an absolute error below 2^-1070. Each divisor is at least 1, and each series is at least
//! 1/2, so a loss within a series is nothing beside u. The few other roundings are at most doubled.

use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI, SQRT_2};
use std::ops::{Add, Div, Mul, Sub};

use crate::numbers::double_double::DoubleDouble;

/// A double or a double-double.
pub(crate) trait Floating:
    Copy + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// A bound on the relative error of one operation, and of `LN_2` and `PI`.
    const UNIT: f64;
    const LN_2: Self;
    const PI: Self;
    /// A number of terms with which the series of sin r is within u for |r| ≤ 1.58.
    const SINE_TERMS: u32;
    /// A degree at which the series of e^r is within u for |r| ≤ 0.35. Its factorial is a double.
    const EXP_DEGREE: u32;
    /// A number of terms with which the series of atanh s is within u for |s| ≤ 0.172. At most 20.
    const ATANH_TERMS: u32;

    fn leading(self) -> f64;

    /// Multiplies by a power of two.
    fn scale(self, factor: f64) -> Self;
}

impl Floating for f64 {
    const UNIT: f64 = f64::EPSILON / 2.0;
    const LN_2: Self = LN_2;
    const PI: Self = PI;
    const SINE_TERMS: u32 = 11;
    const EXP_DEGREE: u32 = 13;
    const ATANH_TERMS: u32 = 10;

    #[inline(always)]
    fn leading(self) -> f64 {
        self
    }

    #[inline(always)]
    fn scale(self, factor: f64) -> Self {
        self * factor
    }
}

impl Floating for DoubleDouble {
    // Above each operation's bound in `double_double.rs`.
    const UNIT: f64 = power_of_two(-100);
    // Each `low` is the double nearest to what its `high` leaves.
    const LN_2: Self = Self { high: LN_2, low: 2.319_046_813_846_299_6e-17 };
    const PI: Self = Self { high: PI, low: 1.224_646_799_147_353_2e-16 };
    const SINE_TERMS: u32 = 17;
    const EXP_DEGREE: u32 = 22;
    const ATANH_TERMS: u32 = 20;

    #[inline(always)]
    fn leading(self) -> f64 {
        self.high
    }

    #[inline(always)]
    fn scale(self, factor: f64) -> Self {
        Self { high: self.high * factor, low: self.low * factor }
    }
}

/// 2^k, for k from −1022 to 1023, and infinity for 1024.
#[inline(always)]
pub(crate) const fn power_of_two(k: i64) -> f64 {
    // A double has 52 places, and above them an exponent of 11 bits that is biased by 1023.
    f64::from_bits(((k + 1023) as u64) << 52)
}

/// Adding this to a double below 2^51 in size rounds it to an integer, found in the low bits.
pub(crate) const ROUNDER: f64 = 1.5 * power_of_two(52);
/// The size below which [`ROUNDER`] works: the sum stays from 2^52 to 2^53, where the doubles are the integers.
pub(crate) const ROUNDABLE_BELOW: f64 = power_of_two(51);

/// The integer nearest to `x`, which is below [`ROUNDABLE_BELOW`] in size. Unlike `as`, this vectorises.
#[inline(always)]
pub(crate) fn nearest_i64(x: f64) -> i64 {
    (x + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}

/// The least power of two, from 1 up, whose product with `x` is an integer; infinite past 2^1023.
#[inline(always)]
pub(crate) fn denominator(x: f64) -> f64 {
    let (bits, hidden) = (x.to_bits(), 1 << 52);
    // Its last place is 2^(exponent − 1023 − 52).
    let lowest_bit =
        (bits >> 52 & 0x7ff) as i64 - 1075 + i64::from((bits | hidden).trailing_zeros());
    if x == 0.0 { 1.0 } else { power_of_two((-lowest_bit).clamp(0, 1024)) }
}

/// x·2^k, in two steps so that k can reach ±2044.
#[inline(always)]
fn shifted<W: Floating>(x: W, k: i64) -> W {
    x.scale(power_of_two(k >> 1)).scale(power_of_two(k - (k >> 1)))
}

/// e^x, within (2|x| + 100)u.
///
/// The reduced r = x − k·ln 2 is at most 0.35 in size, and is off by at most (2|x| + 1.1)u.
/// Horner's rule with exact integer coefficients, and one division, round each term at most 45
/// times. The terms' sizes add up to e^|r| ≤ 2.02·e^r, which gives 91u. Truncation adds u.
#[inline(always)]
pub(crate) fn exp<W: Floating>(x: W) -> W {
    // Past ±746 the result is 0 or infinite anyway. Within ±760, k is in the reach of `shifted`.
    let x = if x.leading().abs() > 760.0 { W::from(760f64.copysign(x.leading())) } else { x };
    let k = (x.leading() * LOG2_E + ROUNDER) - ROUNDER;
    let r = x - W::from(k) * W::LN_2;
    let (mut sum, mut coefficient) = (W::from(1.0), 1.0);
    // A loop over an inclusive range would not be unrolled, and so this would not vectorise.
    for degree in (0..W::EXP_DEGREE).rev() {
        coefficient *= f64::from(degree + 1);
        sum = sum * r + W::from(coefficient);
    }
    shifted(sum / W::from(coefficient), if k.is_nan() { 0 } else { nearest_i64(k) })
}

/// k and log m, for x = 2^k·m with m between 1/√2 and √2. NaN unless x is a positive normal number.
///
/// log m = 2·atanh s for s = (m − 1)/(m + 1), which is within 3u and at most 0.172 in size. The
/// series in s² ≤ 0.03 has positive terms, and its term j is off by (9j + 1)u, so its sum is within
/// 2u. A product, a quotient and truncation bring log m to 8u.
#[inline(always)]
pub(crate) fn split_log<W: Floating>(x: W) -> (f64, W) {
    /// Every odd number up to 39 divides it.
    const MULTIPLE: f64 = 166_966_608_033_225.0;
    let valid = (f64::MIN_POSITIVE..=f64::MAX).contains(&x.leading());
    // The exponent of x·√2, less its bias.
    let k = ((x.leading() * SQRT_2).to_bits() >> 52 & 0x7ff) as i32 - 1023;
    let m = shifted(x, -i64::from(k));
    let s = (m - W::from(1.0)) / (m + W::from(1.0));
    let square = s * s;
    let mut sum = W::from(0.0);
    for j in (0..W::ATANH_TERMS).rev() {
        sum = sum * square + W::from(MULTIPLE / f64::from(2 * j + 1));
    }
    (if valid { k.into() } else { f64::NAN }, (sum * s / W::from(MULTIPLE)).scale(2.0))
}

/// log x, within 16u: |log m| ≤ 1.01|log x| has 8u, |k·ln 2| ≤ 2.01|log x| has 2u, and their sum u.
#[inline(always)]
pub(crate) fn log<W: Floating>(x: W) -> W {
    let (k, log_m) = split_log(x);
    W::from(k) * W::LN_2 + log_m
}

/// sin x, within an absolute (2|x| + 20)u. NaN unless |x| < 2^40: there x/π is off by under 2^-13, which keeps r small.
///
/// The reduced r = x − kπ is at most 1.58 in size. It is off by 2u·|kπ| + u·|r| ≤ (2|x| + 5)u, and the
/// sine's slope is at most 1. In the nested series, term j is rounded at most 5j + 2 times, and
/// Σ (5j + 2)·r^(2j+1)/(2j + 1)! < 9. Truncation adds u.
#[inline(always)]
pub(crate) fn sin<W: Floating>(x: W) -> W {
    let k = (x.leading() * FRAC_1_PI + ROUNDER) - ROUNDER;
    let r = x - W::from(k) * W::PI;
    let (square, mut sum) = (r * r, W::from(1.0));
    for j in (1..W::SINE_TERMS).rev() {
        sum =
            W::from(1.0) - sum * square * (W::from(1.0) / W::from(f64::from(2 * j * (2 * j + 1))));
    }
    let sign = if nearest_i64(k) & 1 == 0 { 1.0 } else { -1.0 };
    (sum * r).scale(if x.leading().abs() < power_of_two(40) { sign } else { f64::NAN })
}

#[cfg(test)]
mod tests {
    use rug::Float;

    use super::*;

    fn check<W: Floating>(exact: fn(W) -> Float) {
        let error = |got: W, want: Float| (exact(got) / want - 1u32).abs().to_f64() / W::UNIT;
        for i in 1..20_000 {
            let x = W::from(f64::from(i - 10_000) + 0.5) / W::from(17.0);
            let bound = 2.0 * x.leading().abs() + 100.0;
            assert!(error(exp(x), exact(x).exp()) <= bound, "exp at {i}");
            for y in [x, x * x * x, W::from(f64::from(i)) / W::from(3001.0)] {
                let error = (exact(sin(y)) - exact(y).sin()).abs().to_f64() / W::UNIT;
                assert!(error <= 2.0 * y.leading().abs() + 20.0, "sin at {i}");
            }
            for y in [exp(x), W::from(f64::from(i)) / W::from(7000.5)] {
                assert!(error(log(y), exact(y).ln()) <= 16.0, "log at {i}");
            }
        }
    }

    #[test]
    fn the_bounds_hold() {
        check::<f64>(|x| Float::with_val(200, x));
        check::<DoubleDouble>(|x| Float::with_val(200, x.high) + x.low);
    }
}
