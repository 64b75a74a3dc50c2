//! Decides, once and from the whole text, whether it is a plain formula or code.

use nestfloor::reference::Notation;
use nestfloor::{Program, Settings};

use super::formula::Failure;
use super::{Language, Origin, ReadError, code, formula};

/// What only code has.
const MARKS: [&str; 5] = ["math.", "Math.", "np.", "numpy.", "lambda"];

/// Words of code that a plain formula would take for variables in a product.
const KEYWORDS: [&str; 12] =
    ["as", "return", "def", "lambda", "else", "and", "or", "not", "let", "fn", "const", "function"];

/// A program, and what its user should know of how it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The program.
    pub program: Program,
    /// What was guessed or passed over, or could have been meant another way.
    pub notes: Vec<String>,
}

/// Reads `text` in the language or notation `from`, if one is given.
///
/// Otherwise it is a plain formula if it parses as one, unless it has variables beside n and bears a
/// language's marks, such as `math.`. Other text is code, if just one language reads it.
pub fn text(text: &str, from: Option<Origin>, settings: Settings) -> Result<Reading, ReadError> {
    let as_code = |text, language| {
        code(text, language, settings.clone()).map(|program| Reading { program, notes: Vec::new() })
    };
    // OEIS labels its programs.
    let python = text.trim_start().strip_prefix("(Python)").map(str::trim_start);
    match (from, python) {
        (
            None | Some(Origin::Code(Language::Python) | Origin::Formula(Notation::Oeis)),
            Some(rest),
        ) => as_code(rest, Language::Python),
        (Some(Origin::Code(language)), _) => as_code(text, language),
        (Some(Origin::Formula(notation)), _) => Ok(formula::read(text, Some(notation), settings)?),
        (None, None) => guessed(text, settings),
    }
}

fn guessed(text: &str, settings: Settings) -> Result<Reading, ReadError> {
    let is_marked = MARKS.iter().any(|mark| text.contains(mark));
    let plain = formula::read(text, None, settings.clone());
    let is_sentence = text.contains("a(n)") || text.contains(" where ");
    let has_keyword = !is_sentence
        && text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .any(|word| KEYWORDS.contains(&word));
    let is_plain = match &plain {
        Ok(Reading { program, .. }) => {
            !is_marked || program.formula().variables().all(|name| name == "n")
        }
        Err(Failure { error: ReadError::Unbound { names, .. }, .. }) => {
            !(is_marked || has_keyword) || names == &["n"]
        }
        // Two readings as a formula are no reason to take a third.
        Err(Failure { error: ReadError::Refused { .. }, is_ambiguous }) => {
            *is_ambiguous && !is_marked
        }
        Err(_) => true,
    };
    // Whoever writes `^` without naming a language means a power.
    if !is_plain && !text.contains('^') {
        let read = |&language: &Language| (language, code(text, language, settings.clone()));
        let mut readings: Vec<_> = Language::ALL.iter().map(read).collect();
        let best = readings.iter().map(|(_, reading)| fit(reading)).max().flatten();
        readings.retain(|(_, reading)| best.is_some() && fit(reading) == best);
        match readings.pop() {
            Some((language, reading)) if readings.is_empty() => {
                let note =
                    format!("this is read as {language} code, as with --from {}", language.flag());
                return reading.map(|program| Reading { program, notes: vec![note] });
            }
            Some((last, _)) if plain.is_err() => {
                return Err(ReadError::Ambiguous(
                    readings.iter().map(|reading| reading.0).chain([last]).collect(),
                ));
            }
            _ => {}
        }
    }
    let with_note = |mut reading: Reading| {
        // Only JavaScript takes halves the way that a plain formula does.
        let rounds_inputs = text.contains("round(")
            && reading.program.formula().variables().any(|name| name != "n");
        if is_marked || rounds_inputs || text.contains("//") && reading.notes.is_empty() {
            reading.notes.push(
                "this is read as a plain formula, with every step in the backend's type. To judge it as code, add \
                 --from python, js, c or rust"
                    .to_owned(),
            );
        }
        reading
    };
    plain.map(with_note).map_err(|Failure { error, is_ambiguous }| {
        const MEND: &str = "add --from python, js, c or rust";
        match error {
            ReadError::Unbound { place, .. } if has_keyword && !is_plain => {
                let message = format!(
                    "this looks like code, but no one language reads it: {MEND} to see why"
                );
                ReadError::Refused { place, message, is_about_values: false, is_code: false }
            }
            ReadError::Refused { place, message, is_about_values, is_code }
                if (is_marked || has_keyword) && !is_ambiguous =>
            {
                ReadError::Refused {
                    place,
                    message: format!("{message}. If this is code, {MEND}"),
                    is_about_values,
                    is_code,
                }
            }
            other => other,
        }
    })
}

/// How well a language fits some text, worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    WithOtherValues,
    WithMoreInputs,
    AsItIs,
}

fn fit(reading: &Result<Program, ReadError>) -> Option<Fit> {
    let is_module = |name: &String| MARKS.contains(&format!("{name}.").as_str());
    match reading {
        Err(ReadError::Refused { is_about_values, .. }) => {
            is_about_values.then_some(Fit::WithOtherValues)
        }
        // Rust would take the `math` of `math.floor(x)` for a variable.
        Err(ReadError::Unbound { names, .. }) => {
            (!names.iter().any(is_module)).then_some(Fit::WithMoreInputs)
        }
        _ => Some(Fit::AsItIs),
    }
}
