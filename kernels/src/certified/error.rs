//! Why there is no integer term.

use nestfloor_reference::{ConstantError, ParseError};
use rug::Integer;

use crate::EvalError;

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
    #[error("the term at n = {n} does not fit {into}: ask for a wider type, such as rug's Integer")]
    #[non_exhaustive]
    Overflow {
        /// The first such input.
        n: Integer,
        /// The type.
        into: &'static str,
    },
    /// The formula's text says that it holds only from a larger n on.
    #[error(
        "the text gives no term at n = {n}, below {least}: start there, or leave the condition out"
    )]
    #[non_exhaustive]
    BelowBound {
        /// The first such input.
        n: Integer,
        /// The bound.
        least: Integer,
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
            Self::NotInteger { n } | Self::Overflow { n, .. } | Self::BelowBound { n, .. } => {
                Some(n)
            }
            Self::Parse(_) | Self::Memory | Self::Input(_) => None,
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
