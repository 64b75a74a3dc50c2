//! Discrepancy and chi-square, from exact counts.

use rug::float::Round;
use rug::{Float, Integer, Rational};

use super::Discrepancy;

/// With C_j terms below j/M, the deviation at j/M is known exactly, which gives the lower bound.
/// Between j/M and (j + 1)/M the count is from C_j to C_{j+1}, which gives the upper.
pub(super) fn discrepancy(counts: &[u64]) -> Discrepancy {
    let (terms, cells) = (counts.iter().sum::<u64>(), counts.len() as i128);
    // Deviations are in units of 1/(N·M). No N points do better than 1/(2N).
    let (mut deviation, mut low, mut high) = (0i128, cells / 2, 0);
    for &count in counts {
        high = high.max(i128::from(terms) - deviation);
        deviation += i128::from(count) * cells;
        high = high.max(deviation);
        deviation -= i128::from(terms);
        low = low.max(deviation.abs());
    }
    let bound = |units: i128, round| {
        let share = Rational::from((units, i128::from(terms.max(1)) * cells));
        if terms == 0 { 0.0 } else { Float::with_val_round(53, share, round).0.to_f64() }
    };
    Discrepancy { terms, low: bound(low, Round::Down), high: bound(high, Round::Up) }
}

/// Σ (count − N/B)²/(N/B), rounded once.
pub(super) fn chi_square(histogram: &[u64]) -> f64 {
    let terms: u64 = histogram.iter().sum();
    let squares: Integer = histogram.iter().map(|&count| Integer::from(count).square()).sum();
    let statistic = Rational::from((squares * histogram.len(), terms.max(1))) - terms;
    Float::with_val(53, statistic).to_f64()
}

/// By Wilson and Hilferty's approximation: the cube root of χ²/d is nearly normal. MPFR makes it the
/// same on every machine.
pub(super) fn p_value(chi_square: f64, degrees_of_freedom: u32) -> f64 {
    if degrees_of_freedom == 0 {
        return 1.0;
    }
    let variance = 2.0 / (9.0 * f64::from(degrees_of_freedom));
    let root = Float::with_val(53, chi_square / f64::from(degrees_of_freedom)).cbrt().to_f64();
    let z = (root - 1.0 + variance) / variance.sqrt();
    Float::with_val(53, z / std::f64::consts::SQRT_2).erfc().to_f64() / 2.0
}
