//! What C's and CPython's functions give, where that is not what Rust's give.

use crate::numbers::double_double::DoubleDouble;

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
