//! Reads a plain formula for some inputs.

use nestfloor::reference::{Input, Notation, ParseError, ReadOptions};
use nestfloor::{Formula, Program, Settings};
use rug::Integer;

use super::{Excerpt, Origin, ReadError, Reading, with_all_unbound};

/// Why text gives no plain formula.
pub(super) struct Failure {
    pub error: ReadError,
    /// Whether it has two readings as one.
    pub is_ambiguous: bool,
}

impl From<Failure> for ReadError {
    fn from(failure: Failure) -> Self {
        failure.error
    }
}

pub(super) fn read(
    text: &str,
    notation: Option<Notation>,
    settings: Settings,
) -> Result<Reading, Failure> {
    let mut is_ambiguous = false;
    let outcome = with_all_unbound(settings, |settings| {
        let inputs = settings.inputs.as_ref().map_or(&[][..], |inputs| inputs.list());
        let reading = Formula::read(text, &options(notation, inputs)).map_err(|error| {
            is_ambiguous = error.is_ambiguous();
            rejection(text, &error)
        })?;
        let n = inputs.iter().find(|input| input.name() == "n");
        if reading.formula.has_n() && settings.inputs.is_some() && n.is_none() {
            return Err(ReadError::Unbound {
                names: vec!["n".to_owned()],
                place: place_of_n(text),
                suggestion: None,
            });
        }
        if let Some((n, least)) = n.zip(reading.least_n.as_ref()) {
            check_bound(text, n, least)?;
        }
        // Text with the marks of code gets a note of its own.
        let guessed = reading.guessed.filter(|notation| Origin::NOTATIONS.contains(notation)).map(
            |notation| format!("this is read as {notation}, as with --from {}", notation.flag()),
        );
        let program = Program::compile(&reading.formula, settings).map_err(ReadError::Eval)?;
        Ok(Reading { program, notes: guessed.into_iter().chain(reading.notes).collect() })
    });
    outcome.map_err(|error| Failure { error, is_ambiguous })
}

fn options(notation: Option<Notation>, inputs: &[Input]) -> ReadOptions<'_> {
    let is_nonnegative =
        |input: &&Input| input.values().extremes().is_some_and(|[least, _]| least >= 0);
    let mut options = ReadOptions::default();
    options.notation = notation;
    options.variables = inputs.iter().map(Input::name).filter(|&name| name != "n").collect();
    options.nonnegative = inputs.iter().filter(is_nonnegative).map(Input::name).collect();
    let of_n = inputs.iter().find(|input| input.name() == "n");
    options.first_n = of_n.and_then(|n| n.values().as_range()).map(|range| range.first().clone());
    options
}

/// Refuses values of `n` below the `least` for which `text` says that it holds.
fn check_bound(text: &str, n: &Input, least: &Integer) -> Result<(), ReadError> {
    if n.values().extremes().is_none_or(|[first, _]| first >= *least) {
        return Ok(());
    }
    let at = text.rfind(['<', '>', '≤', '≥']).unwrap_or(0);
    Err(ReadError::Refused {
        place: Box::new(Excerpt::new(text, at..at)),
        message: format!(
            "the text gives no terms below n = {least}: start --n there, or leave the condition out"
        ),
        is_about_values: true,
        is_code: false,
    })
}

fn place_of_n(text: &str) -> Box<Excerpt> {
    let is_n = |&(at, _): &(usize, &str)| {
        !text[..at].ends_with(char::is_alphabetic)
            && !text[at + 1..].starts_with(char::is_alphabetic)
    };
    let at = text.match_indices(['n', 'N']).find(is_n).map_or(0, |(at, _)| at);
    Box::new(Excerpt::new(text, at..at))
}

fn rejection(text: &str, error: &ParseError) -> ReadError {
    let at = text.char_indices().nth(error.column() - 1).map_or(text.len(), |(at, _)| at);
    let (place, message) = (Box::new(Excerpt::new(text, at..at)), error.message());
    if let Some(name) = error.unknown_name() {
        let suggestion = message.find("did you mean").map(|at| message[at..].to_owned());
        return ReadError::Unbound { names: vec![name.to_owned()], place, suggestion };
    }
    let message = match error.settled_by() {
        Some(notation) => {
            format!("{message}. Or add --from {} to read it as {notation}", notation.flag())
        }
        None => message.to_owned(),
    };
    ReadError::Refused { place, message, is_about_values: false, is_code: false }
}
