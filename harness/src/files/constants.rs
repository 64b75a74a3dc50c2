//! Lists of formulas without n: the inputs of the identity.

use nestfloor::Formula;

use super::accounts::{is_coded_amount, refuse_ledger_sign};
use super::fields::{separated, split_outside, unquoted};
use super::{Allowance, Line, TextFile, is_missing_value, quoted};
use crate::Error;

/// The constants in a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constants {
    /// Each one, in order.
    pub formulas: Vec<Formula>,
    /// What was passed over, besides comments and blank lines.
    pub notes: Vec<String>,
}

impl Constants {
    /// Reads constants that stand one on a line, or several with separators or spaces between.
    pub fn parse(file: &TextFile) -> Result<Self, Error> {
        Self::parse_within(file, &mut Allowance::default())
    }

    /// The same, and takes them out of `allowance`.
    pub fn parse_within(file: &TextFile, allowance: &mut Allowance) -> Result<Self, Error> {
        refuse_too_many_lines(file, allowance)?;
        let (mut formulas, mut notes) = (Vec::new(), Vec::new());
        let (mut header_columns, mut rows) = (1, 0);
        let mut lines = file.lines();
        while let Some(line) = lines.next()? {
            let columns = separated(line.text);
            let is_table_row =
                header_columns > 1 && columns.as_ref().map(Vec::len) == Some(header_columns);
            let fields = match &columns {
                Some(fields) => fields.iter().map(|field| unquoted(field).to_owned()).collect(),
                None => words(line.text),
            };
            let may_be_heading = formulas.is_empty() && !is_coded_amount(line.text);
            if may_be_heading && fields.first().is_none_or(|first| is_heading(first)) {
                line.note_as_heading(&mut notes);
                header_columns = columns.map_or(1, |columns| columns.len());
                continue;
            }
            rows += usize::from(is_table_row);
            if rows > 1 {
                return Err(line.error("this is a table of several columns; keep only the inputs"));
            }
            refuse_ledger_signs(line)?;
            refuse_lookalikes(line)?;
            for field in fields {
                let formula = refuse_ledger_sign(&field).and_then(|()| constant(&field));
                let formula = formula.map_err(|cause| line.error(cause))?;
                allowance.spend_on(&formula).map_err(|cause| line.error(cause))?;
                formulas.push(formula);
            }
        }
        if formulas.is_empty() {
            return Err(Error::input(format!(
                "{} holds no inputs: expected constants such as 3/2",
                file.name
            )));
        }
        Ok(Self { formulas, notes })
    }
}

/// Counting is far quicker than parsing. A line that starts with a number has at least one input.
fn refuse_too_many_lines(file: &TextFile, allowance: &Allowance) -> Result<(), Error> {
    let (mut lines, mut count) = (file.lines(), 0);
    while let Some(line) = lines.next()? {
        let unsigned = line.text.trim_start_matches(['"', '-']);
        count += usize::from(unsigned.starts_with(|c: char| c.is_ascii_digit()));
        allowance.check_room(count).map_err(|cause| line.error(cause))?;
    }
    Ok(())
}

fn constant(text: &str) -> Result<Formula, String> {
    let formula: Formula = text.parse().map_err(|error| format!("in {}, {error}", quoted(text)))?;
    if formula.has_n() {
        Err(format!("{} has an n, but inputs are constants", quoted(text)))
    } else {
        Ok(formula)
    }
}

/// Spaces part inputs as on a command line, except around an operator, as in `1 + sqrt(2)`.
fn words(text: &str) -> Vec<String> {
    const OPERATORS: [char; 8] = ['+', '-', '−', '*', '/', '^', '·', '×'];
    let mut fields: Vec<String> = Vec::new();
    for word in split_outside(text, char::is_whitespace) {
        let is_signed = word.chars().count() > 1 && word.starts_with(['+', '-', '−']);
        match fields.last_mut() {
            Some(last)
                if last.ends_with(OPERATORS) || word.starts_with(OPERATORS) && !is_signed =>
            {
                last.extend([" ", word]);
            }
            _ => fields.push(unquoted(word).to_owned()),
        }
    }
    // `log 2` is one input.
    let is_one_input = fields.len() > 1
        && fields.iter().any(|field| constant(field).is_err())
        && constant(text).is_ok();
    if is_one_input { vec![text.to_owned()] } else { fields }
}

/// A heading starts with a word that is no constant, and is not used as part of a formula.
fn is_heading(first_field: &str) -> bool {
    let word = first_field.split_whitespace().next().unwrap_or_default();
    word.starts_with(char::is_alphabetic)
        && !word.contains(['(', '[', '+', '*', '/', '^'])
        && !is_missing_value(word)
        && !is_coded_amount(first_field)
        && constant(word).is_err()
        && constant(first_field).is_err()
}

/// Refuses a sign that spaces would join to the next input or part from its own, as in `2.25- 3` and
/// `2.25 CR`.
fn refuse_ledger_signs(line: Line) -> Result<(), Error> {
    let words = split_outside(line.text, |c| c.is_whitespace() || c == ',' || c == ';');
    // Brackets may be those of `2 * (3)`, so they are judged in whole inputs.
    let may_be_sign = |word: &&&str| !word.ends_with(')');
    let mut suspects = words.iter().filter(may_be_sign).chain([&line.text]);
    suspects.try_for_each(|text| refuse_ledger_sign(text)).map_err(|cause| line.error(cause))
}

/// Refuses what may be one number or several, such as `1,5`, `1,234.50` and `1 000`, and dates.
fn refuse_lookalikes(line: Line) -> Result<(), Error> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    let is_grouped = |text: &str, marks: &[char]| {
        let groups: Vec<&str> = text.split(marks).collect();
        groups.len() > 1
            && groups[0].len() <= 3
            && groups[1..].iter().all(|group| group.len() == 3)
            && groups.into_iter().all(is_digits)
    };
    for word in line.text.split([' ', '\t', ';', '"']) {
        let size = word.trim_start_matches(['+', '-', '−', '$']);
        let whole = size.split('.').next().unwrap_or_default();
        let has_decimal_comma = size.split_once(',').is_some_and(|(whole, fraction)| {
            (is_digits(whole) || is_grouped(whole, &['.'])) && is_digits(fraction)
        });
        let is_later_group = whole.len() == 3 && whole.starts_with('0') && is_digits(whole);
        if has_decimal_comma || is_later_group || is_grouped(whole, &[',', '\u{a0}', '\u{202f}']) {
            return Err(line.error(format!(
                "{} may be one number or several; write a decimal as 1234.5, and a list as `1, 5`",
                quoted(line.text)
            )));
        }
        let is_date = |mark: char| matches!(size.split(mark).collect::<Vec<_>>()[..], [a, b, c] if [a, b, c].into_iter().all(is_digits) && b.len() <= 2 && a.len().max(c.len()) == 4);
        if is_date('-') || is_date('/') {
            return Err(line.error(format!(
                "{} looks like a date; if it is arithmetic, add brackets",
                quoted(word)
            )));
        }
    }
    Ok(())
}
