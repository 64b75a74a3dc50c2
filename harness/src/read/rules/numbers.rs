//! The values of literals.

use nestfloor::{Formula, Precision};
use rug::{Integer, Rational};

use super::Built;

/// A literal without its suffix.
pub(super) struct Literal {
    pub value: Rational,
    /// Whether it has a point or an exponent.
    pub is_float: bool,
    pub is_decimal: bool,
}

/// Reads digits with `_` or `'` between them, a prefix such as `0x`, a point and an exponent. With
/// `zero_is_octal`, a whole number that starts with 0 is in base 8.
pub(super) fn literal(text: &str, zero_is_octal: bool) -> Built<Literal> {
    let digits = text.replace(['_', '\''], "").to_ascii_lowercase();
    let refuse = || {
        format!(
            "`{}` is not supported: write a plain real number",
            text.chars().take(40).collect::<String>()
        )
    };
    let is_hex = digits.starts_with("0x");
    let is_float = digits.contains(['.', if is_hex { 'p' } else { 'e' }]);
    let is_octal = zero_is_octal && !is_float && digits.len() > 1 && digits.starts_with('0');
    let (radix, rest) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0b", rest)) => (2, rest),
        Some(("0o", rest)) => (8, rest),
        _ => (if is_octal { 8 } else { 10 }, digits.as_str()),
    };
    if !rest.chars().all(|c| c.is_digit(radix) || is_float && ".ep+-".contains(c)) {
        return Err(refuse().into());
    }
    let value = match is_float {
        false => Integer::from_str_radix(rest, radix as i32).map_err(|_| refuse())?.into(),
        true => {
            let formula: Formula = digits.parse().map_err(|_| refuse())?;
            let value = formula.constant_value(Precision::default()).ok().flatten();
            // A float is 0 or infinite long before this.
            let is_short = |x: &Rational| {
                x.numer().significant_bits().max(x.denom().significant_bits()) < 1 << 13
            };
            value
                .and_then(|value| value.as_rational().cloned())
                .filter(is_short)
                .ok_or_else(refuse)?
        }
    };
    Ok(Literal { value, is_float, is_decimal: radix == 10 })
}
