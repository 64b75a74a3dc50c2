//! OEIS b-files: lines of n and a value.

use std::io::Read;

use nestfloor::Range;
use rug::Integer;

use super::fields::{separated, split_outside, unquoted};
use super::{Line, Lines, TextFile, brief, is_missing_value, quoted};
use crate::{Error, Value};

/// The terms of a b-file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BFile {
    /// Its values of n, which are consecutive.
    pub range: Range,
    /// The value for each, in increasing order of n, whichever way the file runs.
    pub terms: Vec<Value>,
    /// What was passed over, besides comments and blank lines.
    pub notes: Vec<String>,
}

impl BFile {
    /// Reads the terms of `file`. A file without any is an error.
    pub fn parse(file: &TextFile) -> Result<Self, Error> {
        let mut reader = BFileReader::from_lines(file.lines());
        let whole = reader.next_part(usize::MAX)?.expect("a file without terms is an error");
        Ok(Self { notes: reader.notes, ..whole })
    }
}

/// A b-file of any length, for [`check_stream`](crate::seq::check_stream) to read a part at a time.
pub struct BFileReader<R> {
    lines: Lines<R>,
    length: Option<u64>,
    order: Order,
    notes: Vec<String>,
}

impl<R: Read> BFileReader<R> {
    /// A reader of `source`, which messages will call `name`.
    pub fn new(name: &str, source: R) -> Self {
        Self::from_lines(Lines::new(name, source))
    }

    fn from_lines(lines: Lines<R>) -> Self {
        Self { lines, length: None, order: Order::default(), notes: Vec::new() }
    }

    /// Gives the source's length in bytes, by which progress through a long one is measured.
    #[must_use]
    pub fn with_length(self, length: Option<u64>) -> Self {
        Self { length, ..self }
    }

    /// What was passed over so far, besides comments and blank lines.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn length(&self) -> Option<u64> {
        self.length
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.lines.bytes_read()
    }

    /// The terms on about the next `bytes` of text. A file without any is an error.
    pub(crate) fn next_part(&mut self, mut bytes: usize) -> Result<Option<BFile>, Error> {
        let mut terms = Vec::new();
        while bytes > 0
            && let Some(line) = self.lines.next()?
        {
            let Some((n, value)) = term(line, self.order.last.is_none())? else {
                line.note_as_heading(&mut self.notes);
                continue;
            };
            self.order.step_to(n).map_err(|cause| line.error(cause))?;
            terms.push(value);
            bytes = bytes.saturating_sub(line.text.len());
        }
        let Some(last) = self.order.last.clone() else {
            let name = self.lines.name();
            return Err(Error::input(format!(
                "{name} holds no terms: expected lines of `n value`"
            )));
        };
        let range = if self.order.step == Some(-1) {
            terms.reverse();
            Range::new(last.clone(), last + terms.len() - 1)
        } else {
            Range::new(last.clone() + 1 - terms.len(), last)
        };
        Ok(range.ok().map(|range| BFile { range, terms, notes: Vec::new() }))
    }
}

/// How n has run so far.
#[derive(Default)]
struct Order {
    last: Option<Integer>,
    /// 1 or −1, once there are two terms.
    step: Option<i8>,
}

impl Order {
    fn step_to(&mut self, n: Integer) -> Result<(), String> {
        if let Some(last) = &self.last {
            let step = *self.step.get_or_insert(if n < *last { -1 } else { 1 });
            if Integer::from(last + step) != n {
                let [n, last] = [&n, last].map(|n| brief(&n.to_string()));
                return Err(format!(
                    "n = {n} follows n = {last}, but a b-file lists each n once, in rising or falling order"
                ));
            }
        }
        self.last = Some(n);
        Ok(())
    }
}

/// The n and the value on `line`, or `None` for a heading.
fn term(line: Line, may_be_heading: bool) -> Result<Option<(Integer, Value)>, Error> {
    let short = |(n, value): (&str, &str)| n.parse::<i64>().ok().zip(value.parse::<i128>().ok());
    if let Some((n, value)) = line.text.split_once([' ', '\t', ',']).and_then(short) {
        return Ok(Some((n.into(), value.into())));
    }
    let fields =
        separated(line.text).unwrap_or_else(|| split_outside(line.text, char::is_whitespace));
    if may_be_heading && is_heading(line, &fields) {
        return Ok(None);
    }
    let [n, value] = fields[..] else {
        let found = quoted(line.text);
        return Err(line.error(format!(
            "expected n and one value, without thousands separators, but found {found}"
        )));
    };
    let n = number(line, n)?;
    if !n.number().is_integer() {
        let n = brief(&n.to_string());
        return Err(line.error(format!("n is {n}, which is not an integer")));
    }
    Ok(Some((n.number().numer().clone(), number(line, value)?)))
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
    // A value that was rounded to no places ends in a point.
    let digits = digits.strip_suffix('.').unwrap_or(digits);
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
