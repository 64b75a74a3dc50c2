//! Why text gives no program, and places in text.

use std::fmt;
use std::ops::Range;

use nestfloor::EvalError;
use serde::Serialize;

/// A passage of a user's text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Excerpt {
    /// The passage itself.
    pub text: String,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// Where in that line, in characters from 1.
    pub column: usize,
    #[serde(skip)]
    whole_line: String,
}

impl Excerpt {
    /// The bytes of `source` at `span`, or as near as they exist.
    pub(crate) fn new(source: &str, span: Range<usize>) -> Self {
        let boundary = |at: usize| {
            (0..=at.min(source.len())).rfind(|&at| source.is_char_boundary(at)).unwrap_or(0)
        };
        let (start, end) = (boundary(span.start), boundary(span.end.max(span.start)));
        let line_start = source[..start].rfind('\n').map_or(0, |at| at + 1);
        Self {
            text: source[start..end].to_owned(),
            line: source[..start].matches('\n').count() + 1,
            column: source[line_start..start].chars().count() + 1,
            whole_line: source[line_start..].lines().next().unwrap_or_default().to_owned(),
        }
    }

    /// Its line, with marks under it on a second. A long line is cut to what is near.
    pub fn underlined(&self) -> String {
        /// In characters, so that what is shown stays near one line.
        const CONTEXT: usize = 60;
        let skipped = self.column.saturating_sub(CONTEXT);
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let shown: String =
            self.whole_line.chars().skip(skipped).take(2 * CONTEXT).map(visible).collect();
        let width =
            self.text.lines().next().map_or(0, |text| text.chars().count()).clamp(1, CONTEXT);
        format!("  {shown}\n  {}{}", " ".repeat(self.column - 1 - skipped), "^".repeat(width))
    }
}

/// Why text gives no program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadError {
    /// It is not understood, or is out of scope.
    #[non_exhaustive]
    Refused {
        /// Where.
        place: Box<Excerpt>,
        /// What is wrong, and what to write instead.
        message: String,
        /// Whether other values of the inputs might be accepted.
        is_about_values: bool,
        /// Whether it was read as code.
        is_code: bool,
    },
    /// Some of its variables have no values.
    #[non_exhaustive]
    Unbound {
        /// Their names. There is at least one.
        names: Vec<String>,
        /// Where the first stands.
        place: Box<Excerpt>,
        /// What else may have been meant there.
        suggestion: Option<String>,
    },
    /// It is code in each of these languages.
    Ambiguous(Vec<super::Language>),
    /// A part without variables has no value.
    Eval(EvalError),
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused { place, message, is_code, .. } => {
                if *is_code || place.line > 1 {
                    write!(f, "line {}, ", place.line)?;
                }
                write!(f, "column {}: {message}\n{}", place.column, place.underlined())
            }
            Self::Unbound { names, place, suggestion } => {
                let flags = |values: &str| {
                    names
                        .iter()
                        .map(|name| {
                            format!("--for {}", crate::shell::quoted(&format!("{name}={values}")))
                        })
                        .collect::<Vec<_>>()
                        .join(" ")
                };
                let verb = if names.len() == 1 { "has" } else { "have" };
                write!(
                    f,
                    "line {}, column {}: `{}` {verb} no values: add ",
                    place.line,
                    place.column,
                    names.join("`, `")
                )?;
                match &names[..] {
                    [only] if only == "n" => {
                        write!(f, "`--n 1..1000`, which is `{}`", flags("1..1000"))?
                    }
                    _ => write!(
                        f,
                        "`{}` for integers, or `{}` for decimals",
                        flags("1..100"),
                        flags("0..10:0.01")
                    )?,
                }
                suggestion.iter().try_for_each(|suggestion| write!(f, ". Or {suggestion}"))?;
                write!(f, "\n{}", place.underlined())
            }
            Self::Ambiguous(languages) => {
                let flags: Vec<String> = languages
                    .iter()
                    .map(|language| format!("--from {}", language.flag()))
                    .collect();
                write!(f, "this is code in more than one language: add {}", flags.join(" or "))
            }
            Self::Eval(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<ReadError> for crate::Error {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Eval(error) => error.into(),
            other => Self::input(other),
        }
    }
}

/// A [`ReadError`] in code, before it is set beside the text.
pub(super) struct Rejection {
    span: Range<usize>,
    reason: Reason,
}

pub(super) enum Reason {
    /// What is wrong, and what to write instead.
    Text(String),
    /// The same, where other values of the inputs might do.
    Values(String),
    Unbound(String),
}

impl<T: Into<String>> From<T> for Reason {
    fn from(message: T) -> Self {
        Self::Text(message.into())
    }
}

impl Rejection {
    pub(super) fn new(span: Range<usize>, reason: impl Into<Reason>) -> Self {
        Self { span, reason: reason.into() }
    }

    pub(super) fn too_long(span: &Range<usize>) -> Self {
        let limit = super::MAX_STEPS;
        Self::new(
            span.clone(),
            format!(
                "this is too long: the limit is {limit} operations with every branch written out, so paste a shorter part"
            ),
        )
    }

    pub(super) fn located(self, source: &str) -> ReadError {
        let place = Box::new(Excerpt::new(source, self.span));
        let is_about_values = matches!(self.reason, Reason::Values(_));
        match self.reason {
            Reason::Text(message) | Reason::Values(message) => {
                let message =
                    message.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
                ReadError::Refused { place, message, is_about_values, is_code: true }
            }
            Reason::Unbound(name) => {
                ReadError::Unbound { names: vec![name], place, suggestion: None }
            }
        }
    }
}
