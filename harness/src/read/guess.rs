//! Decides, once and from the whole text, whether it is a plain formula or code.

use nestfloor::reference::ParseError;
use nestfloor::{Formula, Program, Settings};

use super::{Excerpt, Language, ReadError, code, with_all_unbound};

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
    /// A remark, if the text could have been meant another way.
    pub note: Option<String>,
}

/// Reads `text` as code in the language `from`, if one is given.
///
/// Otherwise it is a plain formula if it parses as one, unless it has variables beside n and bears a
/// language's marks, such as `math.`. Other text is code, if just one language reads it.
pub fn text(text: &str, from: Option<Language>, settings: Settings) -> Result<Reading, ReadError> {
    if let Some(language) = from {
        return code(text, language, settings).map(|program| Reading { program, note: None });
    }
    let is_marked = MARKS.iter().any(|mark| text.contains(mark));
    let plain = with_all_unbound(settings.clone(), |settings| plain(text, settings));
    let has_keyword =
        text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| KEYWORDS.contains(&word));
    let is_plain = match &plain {
        Ok(program) => !is_marked || program.formula().variables().all(|name| name == "n"),
        Err(ReadError::Unbound { names, .. }) => !(is_marked || has_keyword) || names == &["n"],
        // Two readings as a formula are no reason to take a third.
        Err(ReadError::Refused { message, .. }) => {
            message.starts_with("this is ambiguous") && !is_marked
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
                let note = Some(format!(
                    "this is read as {language} code, as with --from {}",
                    language.flag()
                ));
                return reading.map(|program| Reading { program, note });
            }
            Some((last, _)) if plain.is_err() => {
                return Err(ReadError::Ambiguous(
                    readings.iter().map(|reading| reading.0).chain([last]).collect(),
                ));
            }
            _ => {}
        }
    }
    // Only JavaScript takes halves the way that a plain formula does.
    let rounds_inputs = text.contains("round(")
        && plain
            .as_ref()
            .is_ok_and(|program| program.formula().variables().any(|name| name != "n"));
    let note = (is_marked || rounds_inputs || text.contains("//")).then(|| {
        "this is read as a plain formula, with every step in the backend's type. To judge it as code, add \
         --from python, js, c or rust"
            .to_owned()
    });
    plain.map(|program| Reading { program, note }).map_err(|error| {
        const MEND: &str = "add --from python, js, c or rust";
        match error {
            ReadError::Unbound { place, .. } if has_keyword && !is_plain => {
                let message = format!(
                    "this looks like code, but no one language reads it: {MEND} to see why"
                );
                ReadError::Refused { place, message, is_about_values: false, is_code: false }
            }
            ReadError::Refused { place, message, is_about_values, is_code }
                if is_marked || has_keyword =>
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

fn plain(text: &str, settings: Settings) -> Result<Program, ReadError> {
    let inputs = settings.inputs.iter().flat_map(|inputs| inputs.list());
    let names: Vec<&str> = inputs.map(|input| input.name()).filter(|&name| name != "n").collect();
    let formula = Formula::parse_with(text, &names).map_err(|error| refusal(text, &error))?;
    if formula.has_n() && settings.inputs.as_ref().is_some_and(|inputs| inputs.find("n").is_none())
    {
        let is_n = |&(at, _): &(usize, &str)| {
            !text[..at].ends_with(char::is_alphabetic)
                && !text[at + 1..].starts_with(char::is_alphabetic)
        };
        let at = text.match_indices(['n', 'N']).find(is_n).map_or(0, |(at, _)| at);
        return Err(ReadError::Unbound {
            names: vec!["n".to_owned()],
            place: Box::new(Excerpt::new(text, at..at)),
            suggestion: None,
        });
    }
    Program::compile(&formula, settings).map_err(ReadError::Eval)
}

fn refusal(text: &str, error: &ParseError) -> ReadError {
    let at = text.char_indices().nth(error.column() - 1).map_or(text.len(), |(at, _)| at);
    let place = Box::new(Excerpt::new(text, at..at));
    match error.unknown_name() {
        Some(name) => {
            let suggestion =
                error.message().find("did you mean").map(|at| error.message()[at..].to_owned());
            ReadError::Unbound { names: vec![name.to_owned()], place, suggestion }
        }
        None => ReadError::Refused {
            place,
            message: error.message().to_owned(),
            is_about_values: false,
            is_code: false,
        },
    }
}
