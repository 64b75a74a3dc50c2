//! What other languages' functions give, where that is not what Rust's give.
//!
//! V8 has fdlibm's functions. The `libm` crate has most of them in the same form; the others are
//! written here from fdlibm's case distinctions. `make test-outside` checks all against the real ones.

use libm::{exp, expm1, log1p};

use crate::double_double::DoubleDouble;
use crate::elementary::power_of_two;

/// The C library's own. Rust's standard library works these out by itself.
#[allow(unsafe_code, reason = "each takes any float, and touches no memory")]
pub(super) mod c {
    unsafe extern "C" {
        pub(crate) safe fn asinh(x: f64) -> f64;
        pub(crate) safe fn acosh(x: f64) -> f64;
        pub(crate) safe fn atanh(x: f64) -> f64;
        pub(crate) safe fn asinhf(x: f32) -> f32;
        pub(crate) safe fn acoshf(x: f32) -> f32;
        pub(crate) safe fn atanhf(x: f32) -> f32;
        // Rust links a `cbrt` of its own ahead of glibc's, which has this second name.
        #[cfg_attr(all(target_os = "linux", target_env = "gnu"), link_name = "cbrtf64")]
        pub(crate) safe fn cbrt(x: f64) -> f64;
        #[cfg_attr(all(target_os = "linux", target_env = "gnu"), link_name = "cbrtf32")]
        pub(crate) safe fn cbrtf(x: f32) -> f32;
    }
}

/// CPython sums the squares with their rounding errors, and corrects the root by them.
pub(super) fn cpython_hypot(x: f64, y: f64) -> f64 {
    if !(x.is_finite() && y.is_finite()) {
        return x.hypot(y);
    }
    let (_, exponent) = libm::frexp(x.abs().max(y.abs()));
    let [x, y] = [x, y].map(|x| DoubleDouble::from(libm::scalbn(x, -exponent)));
    libm::scalbn((x * x + y * y).sqrt().high(), exponent)
}

pub(super) fn v8_hypot(x: f64, y: f64) -> f64 {
    let largest = x.abs().max(y.abs());
    if largest == 0.0 || !(x.is_finite() && y.is_finite()) {
        return x.hypot(y);
    }
    let [x, y] = [x / largest, y / largest];
    (x * x + y * y).sqrt() * largest
}

pub(super) fn v8_log(x: f64) -> f64 {
    libm::log(x)
}

/// k·log₁₀2 + log₁₀m for x = 2^k·m, with m on the same side of 1 as x, and log₁₀2 in two parts.
pub(super) fn v8_log10(x: f64) -> f64 {
    const HIGH: f64 = f64::from_bits(0x3fd3_4413_509f_6000);
    const LOW: f64 = f64::from_bits(0x3d59_fef3_11f1_2b36);
    if !(x > 0.0 && x.is_finite()) {
        return x.log10();
    }
    let (half_to_one, above) = libm::frexp(x);
    let (m, k) = if above > 0 { (2.0 * half_to_one, above - 1) } else { (half_to_one, above) };
    let k = f64::from(k);
    (k * LOW + std::f64::consts::LOG10_E * v8_log(m)) + k * HIGH
}

pub(super) fn v8_cbrt(x: f64) -> f64 {
    libm::cbrt(x)
}

/// Below this a hyperbolic function is its first term.
const SMALL: f64 = power_of_two(-28);
/// From here e^-x is lost beside e^x.
const LARGE: f64 = 22.0;

/// e^x/2 for a large x, in two factors if e^x overflows.
fn half_exp(x: f64) -> f64 {
    if exp(x).is_finite() { 0.5 * exp(x) } else { 0.5 * exp(0.5 * x) * exp(0.5 * x) }
}

pub(super) fn v8_sinh(x: f64) -> f64 {
    let t = expm1(x.abs());
    let size = match x.abs() {
        size @ ..SMALL => size,
        ..1.0 => 0.5 * (2.0 * t - t * t / (t + 1.0)),
        ..LARGE => 0.5 * (t + t / (t + 1.0)),
        size => half_exp(size),
    };
    size.copysign(x)
}

pub(super) fn v8_cosh(x: f64) -> f64 {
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

pub(super) fn v8_tanh(x: f64) -> f64 {
    let size = match x.abs() {
        size @ ..SMALL => size,
        size @ ..1.0 => -expm1(-2.0 * size) / (expm1(-2.0 * size) + 2.0),
        LARGE.. => 1.0,
        size => 1.0 - 2.0 / (expm1(2.0 * size) + 2.0),
    };
    size.copysign(x)
}

pub(super) fn v8_asinh(x: f64) -> f64 {
    let square = x * x;
    let size = match x.abs() {
        size @ ..SMALL => size,
        size if size > 1.0 / SMALL => v8_log(size) + std::f64::consts::LN_2,
        size if size > 2.0 => v8_log(2.0 * size + 1.0 / ((square + 1.0).sqrt() + size)),
        size => log1p(size + square / (1.0 + (1.0 + square).sqrt())),
    };
    size.copysign(x)
}

pub(super) fn v8_acosh(x: f64) -> f64 {
    let t = x - 1.0;
    match x {
        ..1.0 => f64::NAN,
        _ if x >= 1.0 / SMALL => v8_log(x) + std::f64::consts::LN_2,
        _ if x > 2.0 => v8_log(2.0 * x - 1.0 / (x + (x * x - 1.0).sqrt())),
        _ => log1p(t + (2.0 * t + t * t).sqrt()),
    }
}

pub(crate) fn v8_pow(x: f64, y: f64) -> f64 {
    if y.is_nan() || x.abs() == 1.0 && y.is_infinite() { f64::NAN } else { libm::pow(x, y) }
}
