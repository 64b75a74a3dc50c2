//! Reads users' text: a plain formula, or code in Python, JavaScript, C or Rust.
//!
//! `syntax` turns each language's parse tree into one small tree. `flow` walks that, and follows its
//! locals and branches. `rules` gives each operation the steps that its language takes.
//!
//! ```
//! use nestfloor::reference::{Input, Inputs};
//! use nestfloor::{Settings, backends::F64};
//! use nestfloor_harness::read::{self, Language};
//! use nestfloor_harness::{Silent, compare};
//!
//! let inputs = Inputs::new(vec![Input::new("price", "0..200:0.01".parse()?)]);
//! let mut settings = Settings::default();
//! settings.inputs = Some(inputs.clone());
//! let program = read::code("int(price * 100)", Language::Python, settings)?;
//! let result = compare::run(&program, inputs.range(), &[&F64], &Default::default(), &Silent)?;
//! assert_eq!(result.as_written.unwrap().wrong, 1145);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod feeds;
mod flow;
mod formula;
mod guess;
mod rules;
mod syntax;
mod tree;

use std::{fmt, str::FromStr};

use nestfloor::reference::limits::FORMULA_BYTES;
use nestfloor::reference::{Input, Inputs, Notation};
use nestfloor::{Program, Settings};
use serde::{Deserialize, Serialize};

use error::Rejection;
pub use error::{Excerpt, ReadError};
pub(crate) use feeds::Feeds;
pub use guess::{Reading, text};

/// The most levels of nested expressions and statements in code.
pub const MAX_DEPTH: usize = 200;
/// The most operations in code, with each path through its branches written out.
pub const MAX_STEPS: usize = 20_000;

/// A programming language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Language {
    /// CPython, with the scalars of NumPy 2.
    Python,
    /// JavaScript, as V8 runs it.
    #[serde(rename = "js")]
    JavaScript,
    /// C with a 32-bit `int` and a 64-bit `long`, and no fused operations unless it asks for them.
    C,
    /// Rust on a 64-bit machine, with overflow checks.
    Rust,
}

impl Language {
    /// Every one.
    pub const ALL: &[Self] = &[Self::Python, Self::JavaScript, Self::C, Self::Rust];

    /// Its name after `--from`.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Python => "python",
            Self::JavaScript => "js",
            Self::C => "c",
            Self::Rust => "rust",
        }
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Python => "Python",
            Self::JavaScript => "JavaScript",
            Self::C => "C",
            Self::Rust => "Rust",
        })
    }
}

impl FromStr for Language {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self, crate::Error> {
        let is_named = |language: &&Self| {
            [language.flag(), &language.to_string()]
                .iter()
                .any(|name| name.eq_ignore_ascii_case(text))
        };
        let found = Self::ALL.iter().find(is_named).copied();
        found.ok_or_else(|| crate::Error::input("choose python, js, c or rust"))
    }
}

/// What a text is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// It is code, whose steps have the language's types.
    Code(Language),
    /// It is a plain formula.
    Formula(Notation),
}

impl Origin {
    /// The notations that have a name after `--from`.
    pub const NOTATIONS: &[Notation] =
        &[Notation::Pari, Notation::Mathematica, Notation::Maple, Notation::Latex, Notation::Oeis];
}

impl FromStr for Origin {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self, crate::Error> {
        let notation =
            Self::NOTATIONS.iter().find(|notation| notation.flag().eq_ignore_ascii_case(text));
        let found =
            notation.copied().map(Self::Formula).or_else(|| text.parse().ok().map(Self::Code));
        found.ok_or_else(|| {
            crate::Error::input("choose python, js, c or rust for code, or pari, mathematica, maple, latex or oeis for a formula")
        })
    }
}

/// Reads `text` as code. Its variables get their values from the inputs of `settings`.
pub fn code(text: &str, language: Language, settings: Settings) -> Result<Program, ReadError> {
    if text.len() > FORMULA_BYTES {
        let message = format!("the code has {} bytes, and the limit is 64 KiB", text.len());
        return Err(Rejection::new(0..0, message).located(text));
    }
    let function = syntax::parse(text, language).map_err(|rejection| rejection.located(text))?;
    with_all_unbound(settings, |settings| flow::run(&function, text, language, settings))
}

/// The result of `read`. If that misses an input, the error names every one that it misses.
fn with_all_unbound<T>(
    mut settings: Settings,
    mut read: impl FnMut(Settings) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    /// More names than this are of no help in a message.
    const MOST_NAMES: usize = 12;
    let mut names: Vec<String> = Vec::new();
    let mut first = None;
    while names.len() < MOST_NAMES {
        match read(settings.clone()) {
            Err(ReadError::Unbound { names: missed, place, suggestion })
                if !names.contains(&missed[0]) =>
            {
                let any = |name: &str| {
                    Input::new(name, nestfloor::Range::new(1, 2).expect("not empty").into())
                };
                let mut list =
                    settings.inputs.map_or_else(|| vec![any("n")], |inputs| inputs.list().to_vec());
                list.push(any(&missed[0]));
                settings.inputs = Some(Inputs::new(list));
                names.extend(missed);
                first = first.or(Some((place, suggestion)));
            }
            // What is wrong with the text whatever the inputs are is the better error.
            Err(error @ ReadError::Refused { is_about_values: false, .. }) => return Err(error),
            outcome if names.is_empty() => return outcome,
            _ => break,
        }
    }
    let (place, suggestion) = first.expect("one was missed");
    Err(ReadError::Unbound { names, place, suggestion })
}

/// The shape of some code.
pub(crate) struct Outline {
    /// Those of a function. An expression has none.
    pub parameters: Option<Vec<String>>,
    /// Every name that it declares.
    pub locals: Vec<String>,
}

/// That of `text`, if it is one expression on one line, or one function, with nothing around it.
pub(crate) fn outline(text: &str, language: Language) -> Option<Outline> {
    let function = syntax::parse(text, language).ok()?;
    let names = |is_listed: fn(&&tree::Local) -> bool| {
        function.locals.iter().filter(is_listed).map(|local| local.name.clone()).collect()
    };
    let has_comment = ["#", "/*"].iter().any(|mark| text.contains(mark))
        || language != Language::Python && text.contains("//");
    let is_alone = match function.body[..] {
        _ if !function.is_bare => {
            function.span == (0..text.len()) && !text[..text.find('(')?].contains(['=', '|', ':'])
        }
        [tree::Statement::Return(_)] => !text.contains(['\n', ';']) && !text.starts_with("return"),
        _ => false,
    };
    (is_alone && !has_comment).then(|| Outline {
        parameters: (!function.is_bare).then(|| names(|local| local.parameter.is_some())),
        locals: names(|_| true),
    })
}
