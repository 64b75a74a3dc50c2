//! Why text is no formula.

use super::Notation;

/// Text that is not a formula, is ambiguous, or is past a [limit](crate::limits).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column}: {message}")]
pub struct ParseError {
    column: usize,
    cause: Cause,
    message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Cause {
    UnknownName(String),
    /// It has two readings, of which a notation may choose one.
    Ambiguous(Option<Notation>),
    Other,
}

impl ParseError {
    pub(super) fn new(column: usize, message: impl Into<String>) -> Self {
        Self { column, cause: Cause::Other, message: message.into() }
    }

    pub(super) fn ambiguous(column: usize, advice: &str) -> Self {
        let message = format!("this is ambiguous: {advice}");
        Self { column, cause: Cause::Ambiguous(None), message }
    }

    /// The same ambiguity, which goes away if `notation` is stated.
    pub(super) fn unless_stated(self, notation: Notation) -> Self {
        Self { cause: Cause::Ambiguous(Some(notation)), ..self }
    }

    pub(super) fn with_unknown_name(self, name: String) -> Self {
        Self { cause: Cause::UnknownName(name), ..self }
    }

    /// Where the trouble starts, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The name there, if the trouble is that it means nothing and it could be a variable.
    pub fn unknown_name(&self) -> Option<&str> {
        match &self.cause {
            Cause::UnknownName(name) => Some(name),
            _ => None,
        }
    }

    /// Whether the trouble is that the text has two readings.
    pub fn is_ambiguous(&self) -> bool {
        matches!(self.cause, Cause::Ambiguous(_))
    }

    /// The notation to state, if that would choose one of the readings.
    pub fn settled_by(&self) -> Option<Notation> {
        match self.cause {
            Cause::Ambiguous(notation) => notation,
            _ => None,
        }
    }

    /// What is wrong there.
    pub fn message(&self) -> &str {
        &self.message
    }
}
