//! Why there is no integer term.

use nestfloor_reference::{ConstantError, ParseError};
use rug::Integer;

use crate::{EvalError, ProgramError};

/// Why a formula gave no terms.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TermError {
    /// The text is not a formula.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// A term has no value, could not be decided, or is past a limit.
    #[error(transparent)]
    Eval(#[from] EvalError),
    /// A term has a fractional part.
    #[error("the term at n = {n} is not an integer: write floor(…) around the formula")]
    #[non_exhaustive]
    NotInteger {
        /// The first such input.
        n: Integer,
    },
    /// A term does not fit the type that was asked for.
    #[error("the term at n = {n} does not fit {into}: ask for i128, or for rug's Integer")]
    #[non_exhaustive]
    Overflow {
        /// The first such input.
        n: Integer,
        /// The type.
        into: &'static str,
    },
    /// The terms cannot be given room, or their digits would pass the limit of 4 GiB.
    #[error(
        "the terms take too much memory, where the limit on their digits is 4 GiB: ask for fewer at a time"
    )]
    Memory,
    /// The call cannot be met as it stands. The text names the cause and the mend.
    #[error("{0}")]
    Input(String),
}

impl TermError {
    /// The input at which it arose, if it is that of one term.
    pub fn n(&self) -> Option<&Integer> {
        match self {
            Self::Eval(error) => error.n(),
            Self::NotInteger { n } | Self::Overflow { n, .. } => Some(n),
            Self::Parse(_) | Self::Memory | Self::Input(_) => None,
        }
    }
}

impl From<ProgramError> for TermError {
    fn from(error: ProgramError) -> Self {
        match error {
            ProgramError::Parse(error) => error.into(),
            ProgramError::Eval(error) => error.into(),
        }
    }
}

impl From<ConstantError> for TermError {
    fn from(error: ConstantError) -> Self {
        match error {
            ConstantError::Parse(error) => error.into(),
            ConstantError::Eval(error) => error.into(),
            other => Self::Input(other.to_string()),
        }
    }
}
