//! Bounds as people read them. Each is rounded away from what it bounds, in exact arithmetic.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::figures::brief;

/// The greatest number of `digits` significant digits that is at most `x`, for x ≥ 0.
pub fn lower(x: &Rational, digits: usize) -> String {
    scientific(x, digits, Rational::floor)
}

/// The least such number that is at least `x`.
pub fn upper(x: &Rational, digits: usize) -> String {
    scientific(x, digits, Rational::ceil)
}

/// `x` itself, for a bound that may move neither way: in scientific notation if that is short.
pub fn unrounded(x: &Rational) -> String {
    /// As many as anyone writes for a double.
    const MOST_DIGITS: usize = 17;
    let digits = (1..=MOST_DIGITS).find(|&digits| lower(x, digits) == upper(x, digits));
    digits.map_or_else(|| brief(x), |digits| lower(x, digits))
}

/// How far a complex number that is within `error` can be off, once its parts or its size are printed to
/// `places`. Each part moves by up to half a unit, and so the whole by under 0.71.
pub fn after_rounding(error: f64, places: usize) -> String {
    upper(&(exact(error) + Rational::from((71, 100)) * power_of_ten(-(places as i32))), 2)
}

/// The value of a bound, which is finite.
pub fn exact(x: f64) -> Rational {
    Rational::from_f64(x).unwrap_or_default()
}

fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

fn scientific(x: &Rational, digits: usize, round: fn(Rational) -> Rational) -> String {
    if x.is_zero() {
        return "0".to_owned();
    }
    let length = |x: &Integer| x.to_string().len() as i32;
    let guess = length(x.numer()) - length(x.denom());
    let last_place = guess + i32::from(*x >= power_of_ten(guess)) - digits as i32;
    // Rounding up can carry into one more digit.
    let mantissa = round(x / power_of_ten(last_place)).to_string();
    let exponent = last_place + mantissa.len() as i32 - 1;
    let (first, rest) = mantissa[..digits].split_at(1);
    format!("{first}{}{rest}e{exponent}", if rest.is_empty() { "" } else { "." })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_move_outward_and_no_further_than_they_must() {
        let both = |p: u32, q: u32| [lower, upper].map(|bound| bound(&(p, q).into(), 3));
        assert_eq!(both(1, 3), ["3.33e-1", "3.34e-1"]);
        assert_eq!(both(1, 1000), ["1.00e-3", "1.00e-3"]);
        assert_eq!(both(9999, 10), ["9.99e2", "1.00e3"]);
        assert_eq!([lower, upper].map(|bound| bound(&exact(0.1), 2)), ["1.0e-1", "1.1e-1"]);
        assert_eq!(unrounded(&(power_of_ten(-400) * 25u32)), "2.5e-399");
        assert_eq!(unrounded(&(2, 3).into()), "2/3");
    }
}
