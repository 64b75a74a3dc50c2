//! Why text is no formula.

/// Text that is not a formula, is ambiguous, or is past a [limit](crate::limits).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column}: {message}")]
pub struct ParseError {
    pub(super) column: usize,
    pub(super) unknown_name: Option<String>,
    pub(super) message: String,
}

impl ParseError {
    pub(super) fn new(column: usize, message: impl Into<String>) -> Self {
        Self { column, unknown_name: None, message: message.into() }
    }

    /// Where the trouble starts, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The name there, if the trouble is that it means nothing and it could be a variable.
    pub fn unknown_name(&self) -> Option<&str> {
        self.unknown_name.as_deref()
    }

    /// What is wrong there.
    pub fn message(&self) -> &str {
        &self.message
    }
}
