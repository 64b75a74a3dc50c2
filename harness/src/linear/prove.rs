//! A proof's result where its counts must be whole.

use nestfloor::backends::BackendName;
use nestfloor::proof::Effort;
use nestfloor::{Program, Range};
use rug::Integer;
use serde::Serialize;

use crate::{Error, Mismatch, Point, Scope, Value, text};

/// What a backend gets wrong on a range.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Proved {
    /// The terms.
    #[serde(flatten)]
    pub scope: Scope,
    /// The backend.
    pub backend: String,
    /// The terms for which a number comes out, and differs.
    #[serde(with = "text")]
    pub wrong: Integer,
    /// The one of least n, which the backend and the reference have confirmed.
    pub first_wrong: Option<Mismatch>,
    /// The terms for which no number comes out.
    #[serde(with = "text")]
    pub unable: Integer,
    /// The least n among those.
    pub first_unable: Option<Value>,
    /// The inputs there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_unable_inputs: Option<Point>,
    /// Why no number comes out there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_unable_cause: Option<String>,
}

/// Counts the terms of `program` on `range` that `backend` gets wrong. Unlike [`prove::run`](crate::prove::run), it
/// fails where the count would take too long.
pub fn prove(program: &Program, range: &Range, backend: BackendName) -> Result<Proved, Error> {
    let found = crate::prove::run(program, range, backend, Effort::default())?;
    let Some((wrong, unable)) = found.wrong.zip(found.unable) else {
        let first = found.first_wrong.map(|first| format!("; the first is{}", first.point().at()));
        return Err(Error::input(format!(
            "counting the wrong terms would take too long{}",
            first.unwrap_or_default()
        )));
    };
    Ok(Proved {
        scope: found.scope,
        backend: found.backend,
        wrong: wrong.number().numer().clone(),
        first_wrong: found.first_wrong,
        unable: unable.number().numer().clone(),
        first_unable: found.first_unable,
        first_unable_inputs: found.first_unable_inputs,
        first_unable_cause: found.first_unable_cause,
    })
}
