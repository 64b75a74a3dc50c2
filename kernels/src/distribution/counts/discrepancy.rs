//! The star discrepancy, from the cells' counts.

use std::ops::RangeInclusive;

use rug::float::Round;
use rug::{Float, Rational};

/// Proved bounds on sup_t |#{x < t}/N − t|.
///
/// With C_j terms below j/M, the deviation at j/M is known exactly, which gives the lower bound.
/// Between j/M and (j + 1)/M the count is from C_j to C_{j+1}, which gives the upper.
pub fn discrepancy(counts: &[u64]) -> RangeInclusive<f64> {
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
        if terms == 0 {
            0.0
        } else {
            Float::with_val_round(f64::MANTISSA_DIGITS, share, round).0.to_f64()
        }
    };
    bound(low, Round::Down)..=bound(high, Round::Up)
}
