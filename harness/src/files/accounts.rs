//! Amounts whose sign is written as accountants write it.
//!
//! `(2.25)` is −2.25 in a ledger and 2.25 in a formula, and whether `2.25 CR` is negative depends on
//! the account. So these are refused, not read.

use super::quoted;

const CURRENCY_SIGNS: [char; 7] = ['$', '€', '£', '¥', '₹', '₽', '¢'];
const SIDES_OF_AN_ACCOUNT: [&str; 5] = ["CR", "DR", "DB", "CREDIT", "DEBIT"];
const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];

/// Refuses `text` if it is an amount in brackets, or has its sign after it.
pub(super) fn refuse_ledger_sign(text: &str) -> Result<(), String> {
    if text.starts_with(|c: char| c.is_ascii_digit())
        && text.ends_with(|c: char| c.is_ascii_digit())
    {
        return Ok(());
    }
    let bare = bare(text);
    let is_bracketed = inside_brackets(&bare).is_some_and(is_figures);
    let is_marked = |mark: &str| {
        let in_brackets =
            bare.strip_suffix(')').and_then(|rest| rest.strip_suffix(mark)?.strip_suffix('('));
        in_brackets.or(bare.strip_suffix(mark)).or(bare.strip_prefix(mark)).is_some_and(is_amount)
    };
    if is_bracketed
        || bare.strip_suffix(MINUS_SIGNS).is_some_and(is_figures)
        || SIDES_OF_AN_ACCOUNT.into_iter().any(is_marked)
    {
        return Err(format!(
            "{} may be an accountant's negative amount; write a plain number, as in -2.25 or 2.25",
            quoted(text)
        ));
    }
    Ok(())
}

/// Whether `text` is a code and an amount with decimals, such as `USD (2.25)`. That is no heading.
pub(super) fn is_coded_amount(text: &str) -> bool {
    let bare = bare(text);
    let amount = bare.trim_start_matches(char::is_alphabetic);
    // A currency's code has three letters.
    bare.len() - amount.len() <= 3 && amount.contains('.') && is_amount(amount)
}

/// `text` in capitals, without spaces, currency signs, per cent signs or a closing full stop.
fn bare(text: &str) -> String {
    let is_kept = |c: &char| !c.is_whitespace() && !CURRENCY_SIGNS.contains(c) && *c != '%';
    text.trim_end_matches('.').chars().filter(is_kept).map(|c| c.to_ascii_uppercase()).collect()
}

fn inside_brackets(text: &str) -> Option<&str> {
    text.strip_prefix(['(', '<', '（'])?.strip_suffix([')', '>', '）'])
}

/// Digits, with any marks for thousands and decimals, and perhaps a spreadsheet's exponent.
fn is_figures(text: &str) -> bool {
    let is_exponent = |text: &str| text.parse::<i32>().is_ok();
    let split = text.split_once('E').filter(|(_, exponent)| is_exponent(exponent));
    let figures = split.map_or(text, |(figures, _)| figures);
    figures.contains(|c: char| c.is_ascii_digit())
        && figures.chars().all(|c| c.is_ascii_digit() || ".,'’".contains(c))
}

/// Figures with a sign in any style, or none.
fn is_amount(text: &str) -> bool {
    is_figures(inside_brackets(text).unwrap_or(text).trim_matches(MINUS_SIGNS))
}
