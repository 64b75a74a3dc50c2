//! Numbers as people read them.

use std::fmt::Display;

use nestfloor_harness::{Scope, Value};

/// A count with commas between the thousands.
pub fn count(count: impl Display) -> String {
    let digits = count.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// "1 term", "2,000 terms".
pub fn counted(how_many: impl Display, noun: &str) -> String {
    let how_many = count(how_many);
    format!("{how_many} {noun}{}", if how_many == "1" { "" } else { "s" })
}

/// About three significant digits.
pub fn rough(x: f64) -> String {
    match x.abs() {
        0.0 => "0".to_owned(),
        ..0.001 | 1e7.. => format!("{x:.2e}"),
        size => format!("{x:.*}", (2.0 - size.log10().floor()).max(0.0) as usize),
    }
}

/// `text`, without its middle if it is very long.
pub fn brief(text: impl Display) -> String {
    const KEPT: usize = 40;
    let chars: Vec<char> = text.to_string().chars().collect();
    if chars.len() <= 3 * KEPT {
        return chars.iter().collect();
    }
    chars[..KEPT].iter().chain(&['…']).chain(&chars[chars.len() - KEPT..]).collect()
}

/// The text of `value`, or `absent`.
pub fn or(value: Option<impl Display>, absent: &str) -> String {
    value.map_or_else(|| absent.to_owned(), |value| value.to_string())
}

/// The first line of a report.
pub fn heading(scope: &Scope) -> String {
    let shard = or(scope.shard.map(|shard| format!(", shard {shard}")), "");
    let terms = counted(scope.part().map_or_else(rug::Integer::new, |part| part.count()), "term");
    format!("{} for n = {}{shard} ({})", scope.formula, brief(&scope.range), brief(terms))
}

/// A value of any size: itself if it is short, and otherwise its leading digits.
pub fn leading_digits(value: &Value) -> String {
    const DIGITS: usize = 16;
    let text = value.to_string();
    if text.len() <= if value.number().is_integer() { DIGITS } else { 8 } {
        return text;
    }
    let float = rug::Float::with_val(128, value.number());
    let (negative, digits, exponent) = float.to_sign_string_exp(10, Some(DIGITS));
    let sign = if negative { "-" } else { "" };
    match exponent {
        None => "0".to_owned(),
        Some(point @ 1..16) => {
            let (whole, fraction) = digits.split_at(point as usize);
            format!("{sign}{whole}.{fraction}")
        }
        Some(point @ -3..=0) => format!("{sign}0.{}{digits}", "0".repeat(-point as usize)),
        Some(point) => format!("{sign}{}.{}e{}", &digits[..1], &digits[1..], point - 1),
    }
}

/// A time in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| seconds >= size).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", rough(seconds / size))
}
