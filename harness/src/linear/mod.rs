//! Answers about a linear floor that need no scan: its wrong terms, and multiply-and-shift constants.

mod code;
mod prove;
mod shift;

use nestfloor::linear::LinearError;
use nestfloor::{EvalError, Program};

use crate::Error;
pub use code::Language;
pub use prove::{Proved, prove};
pub use shift::{Constants, shift};

pub(crate) fn failure(program: &Program, error: LinearError) -> Error {
    match error {
        LinearError::Exact(fault) => EvalError::new(fault, program.formula()).into(),
        other => Error::input(other),
    }
}
