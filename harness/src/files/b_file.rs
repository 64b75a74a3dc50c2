//! OEIS b-files: lines of n and a value.

use nestfloor::Range;
use rug::Integer;

use super::fields::{separated, split_outside, unquoted};
use super::{Line, TextFile, is_missing_value, quoted};
use crate::{Error, Value};

/// The terms of a b-file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BFile {
    /// Its values of n, which are consecutive.
    pub range: Range,
    /// The value for each.
    pub terms: Vec<Value>,
    /// What was passed over, besides comments and blank lines.
    pub notes: Vec<String>,
}

impl BFile {
    /// Reads the terms of `file`. A file without any is an error.
    pub fn parse(file: &TextFile) -> Result<Self, Error> {
        let (mut terms, mut notes) = (Vec::new(), Vec::new());
        let mut last: Option<Integer> = None;
        for line in file.lines() {
            let fields = separated(line.text)
                .unwrap_or_else(|| split_outside(line.text, char::is_whitespace));
            if last.is_none() && is_heading(line, &fields) {
                notes.push(line.heading_note());
                continue;
            }
            let [n, value] = fields[..] else {
                let found = quoted(line.text);
                return Err(line.error(format!(
                    "expected n and one value, without thousands separators, but found {found}"
                )));
            };
            let n = number(line, n)?;
            if !n.number().is_integer() {
                return Err(line.error(format!("n is {n}, which is not an integer")));
            }
            let n = n.number().numer();
            if let Some(last) = last.filter(|last| Integer::from(last + 1) != *n) {
                let cause =
                    format!("n = {n} follows n = {last}, but a b-file lists each n once, in order");
                return Err(line.error(cause));
            }
            terms.push(number(line, value)?);
            last = Some(n.clone());
        }
        let range = last.and_then(|last| Range::new(last.clone() + 1 - terms.len(), last).ok());
        let refuse =
            || Error::input(format!("{} holds no terms: expected lines of `n value`", file.name));
        Ok(Self { range: range.ok_or_else(refuse)?, terms, notes })
    }
}

/// A heading starts with a word. Two fields of which the second is a number are a damaged term,
/// unless they read as `Table 1` does.
fn is_heading(line: Line, fields: &[&str]) -> bool {
    let is_numeric = |field: &str| {
        unquoted(field)
            .trim_start_matches(['+', '-', '−', '–'])
            .starts_with(|c: char| c.is_ascii_digit())
    };
    match fields {
        [n, value] if is_numeric(value) => {
            let is_word = n.len() > 1 && n.chars().all(char::is_alphabetic) && !is_missing_value(n);
            is_word && line.text.split_whitespace().eq([*n, *value]) && !line.text.contains('\t')
        }
        // `a(1) = 7` is a term, in a form that is not read.
        [first, ..] => {
            !is_numeric(first) && !first.split_once('(').is_some_and(|(_, n)| is_numeric(n))
        }
        [] => true,
    }
}

fn number(line: Line, field: &str) -> Result<Value, Error> {
    let text = unquoted(field).replace(['−', '–'], "-");
    let digits = text.strip_prefix(['+', '-']).unwrap_or(&text);
    let mut parts = digits.splitn(2, ['.', '/']);
    let is_plain = parts.all(|part| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit()));
    is_plain.then(|| text.parse().ok()).flatten().ok_or_else(|| {
        let advice = if text.parse::<f64>().is_ok_and(f64::is_finite) && text.contains(['e', 'E']) {
            "has an exponent, and may have lost digits in a spreadsheet; write it out in full"
        } else if text.contains(',') {
            "has a comma; write decimals with a point, and no thousands separators"
        } else {
            "is not a number"
        };
        line.error(format!("{} {advice}", quoted(&text)))
    })
}
