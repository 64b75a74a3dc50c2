//! JavaScript's math functions, bit for bit as V8 11 (Node 20) gives them.
//!
//! They follow fdlibm's methods and have its coefficients. Where the `libm` crate gives the same bits it
//! is used instead. `make test-outside` checks each against Node.

#![allow(clippy::excessive_precision, reason = "the coefficients are as they were published")]

mod circular;
mod power;

use libm::expm1;

use crate::numbers::elementary::power_of_two;
pub(super) use circular::{cos, sin};
pub(crate) use power::pow;

/// ln 2, as a short part and the rest.
const LN_2: [f64; 2] = [6.93147180369123816490e-01, 1.90821492927058770002e-10];
/// Of (log((1 + s)/(1 − s)) − 2s)/s³, in s².
const LOG_SERIES: [f64; 7] = [
    6.666666666666735130e-01,
    3.999999999940941908e-01,
    2.857142874366239149e-01,
    2.222219843214978396e-01,
    1.818357216161805012e-01,
    1.531383769920937332e-01,
    1.479819860511658591e-01,
];

/// Σ cᵢ·xⁱ, without fused operations.
fn horner(x: f64, coefficients: &[f64]) -> f64 {
    coefficients
        .iter()
        .rev()
        .copied()
        .reduce(|sum, coefficient| coefficient + x * sum)
        .unwrap_or(0.0)
}

/// `x` without its last 32 bits.
fn leading_word(x: f64) -> f64 {
    f64::from_bits(x.to_bits() >> 32 << 32)
}

pub(super) fn hypot(x: f64, y: f64) -> f64 {
    let largest = x.abs().max(y.abs());
    if largest == 0.0 || !(x.is_finite() && y.is_finite()) {
        return x.hypot(y);
    }
    let [x, y] = [x / largest, y / largest];
    (x * x + y * y).sqrt() * largest
}

pub(super) fn exp(x: f64) -> f64 {
    if x == 1.0 { std::f64::consts::E } else { libm::exp(x) }
}

/// k·ln 2 + log(1 + f) for x = 2^k·(1 + f), by a series in f/(2 + f). The order of its last steps depends on
/// the size of f.
pub(super) fn log(x: f64) -> f64 {
    if !(x > 0.0 && x.is_finite()) {
        return x.ln();
    }
    let (half_m, above) = libm::frexp(x);
    // The first 20 bits of the fraction. 0x6a09c is about that of √2.
    let word = half_m.to_bits() >> 32 & 0xf_ffff;
    let (f, k) =
        if word < 0x6_a09c { (2.0 * half_m - 1.0, above - 1) } else { (half_m - 1.0, above) };
    let [high, low] = LN_2.map(|part| f64::from(k) * part);
    let s = f / (2.0 + f);
    let (square, fourth, half_square) = (s * s, (s * s) * (s * s), 0.5 * f * f);
    let series = square * horner(fourth, &[0, 2, 4, 6].map(|i| LOG_SERIES[i]))
        + fourth * horner(fourth, &[1, 3, 5].map(|i| LOG_SERIES[i]));
    let shortfall = match word {
        _ if f == 0.0 => return high + low,
        0 | 0xf_fffe.. => f * f * (0.5 - (1.0 / 3.0) * f) - low,
        0x6_147a..=0x6_b851 => half_square - (s * (half_square + series) + low),
        _ => s * (f - series) - low,
    };
    high - (shortfall - f)
}

/// As [`log`] of 1 + x, with a correction for the rounding of that sum. A small x is f itself.
pub(super) fn log1p(x: f64) -> f64 {
    /// About 1/√2 − 1 and √2 − 1.
    const NEAR_ZERO: [f64; 2] =
        [f64::from_bits(0xbfd2_bec4 << 32), f64::from_bits(0x3fda_827a << 32)];
    if !(x > -1.0 && x.is_finite()) {
        return x.ln_1p();
    }
    if x.abs() < power_of_two(-29) {
        return x - x * x * 0.5;
    }
    let sum = 1.0 + x;
    let (half_m, above) = libm::frexp(sum);
    let word = half_m.to_bits() >> 32 & 0xf_ffff;
    let lost = if above > 1 { 1.0 - (sum - x) } else { x - (sum - 1.0) };
    let correction = if x < power_of_two(53) { lost / sum } else { 0.0 };
    let (f, k, correction, is_tiny) = match word {
        _ if leading_word(x) >= NEAR_ZERO[0] && x < NEAR_ZERO[1] => (x, 0, 0.0, false),
        ..0x6_a09e => (2.0 * half_m - 1.0, above - 1, correction, word == 0),
        _ => (half_m - 1.0, above, correction, word > 0xf_fffc),
    };
    let [high, low] = LN_2.map(|part| f64::from(k) * part);
    let (s, half_square, low) =
        (f / (2.0 + f), 0.5 * f * f, if k == 0 { 0.0 } else { low + correction });
    let shortfall = match is_tiny {
        true => half_square * (1.0 - (2.0 / 3.0) * f) - low,
        false => half_square - (s * (half_square + s * s * horner(s * s, &LOG_SERIES)) + low),
    };
    high - (shortfall - f)
}

/// k·log₁₀2 + log₁₀m for x = 2^k·m, with m on the same side of 1 as x, and log₁₀2 in two parts.
pub(super) fn log10(x: f64) -> f64 {
    const HIGH: f64 = f64::from_bits(0x3fd3_4413_509f_6000);
    const LOW: f64 = f64::from_bits(0x3d59_fef3_11f1_2b36);
    if !(x > 0.0 && x.is_finite()) {
        return x.log10();
    }
    let (half_to_one, above) = libm::frexp(x);
    let (m, k) = if above > 0 { (2.0 * half_to_one, above - 1) } else { (half_to_one, above) };
    let k = f64::from(k);
    (k * LOW + std::f64::consts::LOG10_E * log(m)) + k * HIGH
}

/// A third of the exponent, a polynomial that brings that guess to 23 bits, and one step of Halley's.
pub(super) fn cbrt(x: f64) -> f64 {
    /// What is added to a third of the leading word.
    const BIAS: u64 = 715_094_163;
    const NEAR: [f64; 3] =
        [1.87595182427177009643, -1.88497979543377169875, 1.621429720105354466140];
    const FAR: [f64; 2] = [-0.758397934778766047437, 0.145996192886612446982];
    if x.is_subnormal() {
        return cbrt(x * power_of_two(54)) * power_of_two(-18);
    }
    if !x.is_normal() {
        return x;
    }
    let guess = f64::from_bits(((x.abs().to_bits() >> 32) / 3 + BIAS) << 32).copysign(x);
    let ratio = (guess * guess) * (guess / x);
    let better = guess * (horner(ratio, &NEAR) + ratio * ratio * ratio * horner(ratio, &FAR));
    let root = f64::from_bits((better.to_bits() + (1 << 31)) >> 30 << 30);
    let quotient = x / (root * root);
    root + root * ((quotient - root) / (2.0 * root + quotient))
}

/// Below this a hyperbolic function is its first term.
const SMALL: f64 = power_of_two(-28);
/// From here e^-x is lost beside e^x.
const LARGE: f64 = 22.0;

/// e^x/2 for a large x, in two factors if e^x overflows.
fn half_exp(x: f64) -> f64 {
    if exp(x).is_finite() { 0.5 * exp(x) } else { 0.5 * exp(0.5 * x) * exp(0.5 * x) }
}

pub(super) fn sinh(x: f64) -> f64 {
    let t = expm1(x.abs());
    let size = match x.abs() {
        size @ ..SMALL => size,
        ..1.0 => 0.5 * (2.0 * t - t * t / (t + 1.0)),
        ..LARGE => 0.5 * (t + t / (t + 1.0)),
        size => half_exp(size),
    };
    size.copysign(x)
}

pub(super) fn cosh(x: f64) -> f64 {
    /// About (ln 2)/2.
    const NEAR_ZERO: f64 = f64::from_bits(0x3fd6_2e43_0000_0000);
    match x.abs() {
        size @ ..NEAR_ZERO => {
            let t = expm1(size);
            1.0 + t * t / (2.0 * (1.0 + t))
        }
        size @ ..LARGE => 0.5 * exp(size) + 0.5 / exp(size),
        size => half_exp(size),
    }
}

pub(super) fn tanh(x: f64) -> f64 {
    let size = match x.abs() {
        size @ ..SMALL => size,
        size @ ..1.0 => -expm1(-2.0 * size) / (expm1(-2.0 * size) + 2.0),
        LARGE.. => 1.0,
        size => 1.0 - 2.0 / (expm1(2.0 * size) + 2.0),
    };
    size.copysign(x)
}

pub(super) fn asinh(x: f64) -> f64 {
    let square = x * x;
    let size = match x.abs() {
        size @ ..SMALL => size,
        size if size > 1.0 / SMALL => log(size) + std::f64::consts::LN_2,
        size if size > 2.0 => log(2.0 * size + 1.0 / ((square + 1.0).sqrt() + size)),
        size => log1p(size + square / (1.0 + (1.0 + square).sqrt())),
    };
    size.copysign(x)
}

pub(super) fn acosh(x: f64) -> f64 {
    let t = x - 1.0;
    match x {
        ..1.0 => f64::NAN,
        _ if x >= 1.0 / SMALL => log(x) + std::f64::consts::LN_2,
        _ if x > 2.0 => log(2.0 * x - 1.0 / (x + (x * x - 1.0).sqrt())),
        _ => log1p(t + (2.0 * t + t * t).sqrt()),
    }
}

pub(super) fn atanh(x: f64) -> f64 {
    let size = match x.abs() {
        size @ ..SMALL => size,
        size @ ..0.5 => 0.5 * log1p(2.0 * size + 2.0 * size * size / (1.0 - size)),
        size => 0.5 * log1p(2.0 * size / (1.0 - size)),
    };
    size.copysign(x)
}

/// An angle whose operands' exponents are over 60 apart is a right one, on whichever side it lies.
pub(super) fn atan2(rise: f64, run: f64) -> f64 {
    let word = |x: f64| (x.abs().to_bits() >> 32) as i64;
    let is_steep = rise.is_finite() && (word(rise) - word(run)) >> 20 > 60;
    if is_steep { std::f64::consts::FRAC_PI_2.copysign(rise) } else { libm::atan2(rise, run) }
}
