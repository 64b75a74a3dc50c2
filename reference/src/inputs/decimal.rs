//! Numbers as people write them.

use rug::ops::Pow;
use rug::{Integer, Rational};

/// `x` in full: as a decimal if one ends, such as `0.29`, and otherwise as a fraction.
pub fn written_number(x: &Rational) -> String {
    let twos = x.denom().find_one(0).unwrap_or(0);
    let (rest, fives) = Integer::from(x.denom() >> twos).remove_factor(&5.into());
    let places = twos.max(fives);
    if rest != 1 || places == 0 {
        return x.to_string();
    }
    let digits = (x.clone().abs() * Integer::from(10).pow(places)).to_string();
    let places = places as usize;
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{}{whole}.{fraction}", if x.is_negative() { "-" } else { "" })
}
