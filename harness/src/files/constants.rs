//! Lists of formulas without n: the inputs of the identity.

use nestfloor::Formula;

use super::fields::{separated, split_outside, unquoted};
use super::{Line, TextFile, is_missing_value, quoted};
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
        let (mut formulas, mut notes) = (Vec::new(), Vec::new());
        let (mut header_columns, mut rows) = (1, 0);
        for line in file.lines() {
            let columns = separated(line.text);
            let is_table_row =
                header_columns > 1 && columns.as_ref().map(Vec::len) == Some(header_columns);
            let fields = match &columns {
                Some(fields) => fields.iter().map(|field| unquoted(field).to_owned()).collect(),
                None => words(line.text),
            };
            if formulas.is_empty() && fields.first().is_none_or(|first| is_heading(first)) {
                notes.push(line.heading_note());
                header_columns = columns.map_or(1, |columns| columns.len());
                continue;
            }
            rows += usize::from(is_table_row);
            if rows > 1 {
                return Err(line.error("this is a table of several columns; keep only the inputs"));
            }
            refuse_one_number_with_commas(line)?;
            for field in fields {
                formulas.push(constant(&field).map_err(|cause| line.error(cause))?);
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
    fields
}

/// A heading starts with a word that is no constant, and is not used as part of a formula.
fn is_heading(first_field: &str) -> bool {
    let word = first_field.split_whitespace().next().unwrap_or_default();
    word.starts_with(char::is_alphabetic)
        && !word.contains(['(', '[', '+', '*', '/', '^'])
        && !is_missing_value(word)
        && constant(word).is_err()
        && constant(first_field).is_err()
}

/// `1,5` and `1,234,567` may each be one number or a list.
fn refuse_one_number_with_commas(line: Line) -> Result<(), Error> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    for word in line.text.split(char::is_whitespace) {
        let groups: Vec<&str> = word.trim_start_matches(['+', '-', '−']).split(',').collect();
        let is_one_number = match groups[..] {
            [whole, fraction] => is_digits(whole) && is_digits(fraction),
            [first, _, ..] => {
                first.len() <= 3
                    && groups.iter().all(|group| is_digits(group))
                    && groups[1..].iter().all(|group| group.len() == 3)
            }
            _ => false,
        };
        if is_one_number {
            return Err(line.error(format!(
                "{} may be one number or several; write a decimal as 1.5, and a list as `1, 5`",
                quoted(word)
            )));
        }
    }
    Ok(())
}
