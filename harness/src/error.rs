//! Why a study gave no result.

use nestfloor::{EvalError, Fault, Program, Unable};
use rug::Integer;

use crate::Point;

/// Why a study gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad input, or a limit. The text names the cause and the mend.
    #[error("{0}")]
    Input(String),
    /// An exact value does not exist, could not be decided, or is too large.
    #[error(transparent)]
    Eval(#[from] EvalError),
    /// A result could not be decided. The text says why.
    #[error("undecided: {0}")]
    Undecided(String),
    /// A backend gave no number where one was needed.
    #[error("{backend} gives no number{}: {cause}", inputs.at())]
    #[non_exhaustive]
    Unable {
        /// Its name.
        backend: String,
        /// The term.
        n: Integer,
        /// Its inputs.
        inputs: Point,
        /// Why.
        cause: Unable,
    },
    /// Two exact methods differ. That is a fault in nestfloor.
    #[error("two exact methods differ on {0}; this is a bug in nestfloor, so please report it")]
    Disagreement(String),
    /// Output could not be written.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Error {
    /// An [`Error::Input`].
    pub fn input(message: impl std::fmt::Display) -> Self {
        Self::Input(message.to_string())
    }

    /// The exact fault behind it, if there is one.
    pub fn fault(&self) -> Option<Fault> {
        match self {
            Self::Eval(error) => Some(error.fault()),
            &Self::Unable { cause: Unable::Exact(fault), .. } if fault.is_limit() => Some(fault),
            _ => None,
        }
    }
}

/// Places a fault at `n` of `program`.
pub(crate) fn blame<'a>(program: &'a Program, n: &'a Integer) -> impl Fn(Fault) -> Error + 'a {
    move |fault| program.reference().locate(EvalError::new(fault, program.formula()), n).into()
}

/// Two exact methods differ at `n` of `program`.
pub(crate) fn disagreement(program: &Program, n: &Integer) -> Error {
    Error::Disagreement(format!("{}{}", program.formula(), Point::new(program, n).at()))
}

/// Restates an error from a formula that was built around `program` in the user's own terms.
pub(crate) fn restated(program: &Program, error: EvalError) -> Error {
    let Some(n) = error.n() else { return error.into() };
    program.reference().at(n).map_or_else(Error::from, |_| blame(program, n)(error.fault()))
}
