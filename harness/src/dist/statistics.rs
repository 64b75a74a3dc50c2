//! Chi-square, from exact counts.

use rug::{Float, Integer, Rational};

/// Σ (count − N/B)²/(N/B), rounded once.
pub(super) fn chi_square(histogram: &[u64]) -> f64 {
    let terms: u64 = histogram.iter().sum();
    let squares: Integer = histogram.iter().map(|&count| Integer::from(count).square()).sum();
    let statistic = Rational::from((squares * histogram.len(), terms.max(1))) - terms;
    Float::with_val(f64::MANTISSA_DIGITS, statistic).to_f64()
}

/// By Wilson and Hilferty's approximation: the cube root of χ²/d is nearly normal, with variance 2/(9d)
/// and mean 1 less that. MPFR makes it the same on every machine.
pub(super) fn p_value(chi_square: f64, degrees_of_freedom: u32) -> f64 {
    if degrees_of_freedom == 0 {
        return 1.0;
    }
    let variance = 2.0 / (9.0 * f64::from(degrees_of_freedom));
    let root = Float::with_val(f64::MANTISSA_DIGITS, chi_square / f64::from(degrees_of_freedom))
        .cbrt()
        .to_f64();
    let z = (root - 1.0 + variance) / variance.sqrt();
    Float::with_val(f64::MANTISSA_DIGITS, z / std::f64::consts::SQRT_2).erfc().to_f64() / 2.0
}
