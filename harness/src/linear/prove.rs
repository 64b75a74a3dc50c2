//! A linear floor's wrong terms, counted without a scan.

use nestfloor::backends::BackendName;
use nestfloor::linear::{self, LinearError};
use nestfloor::{Program, Range};
use rug::Integer;
use serde::Serialize;

use super::failure;
use crate::{Error, Mismatch, Scope, Value, explain, shell, text};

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
    /// The terms that overflow.
    #[serde(with = "text")]
    pub unable: Integer,
    /// The least n among those.
    pub first_unable: Option<Value>,
}

/// Counts the terms of `program` on `range` that `backend` gets wrong. See [`linear::prove`].
pub fn prove(program: &Program, range: &Range, backend: BackendName) -> Result<Proved, Error> {
    let scan = || {
        // A longer range than any run can scan gives way to its first billion terms.
        let start = Range::new(range.first(), Integer::from(range.first() + 999_999_999));
        let range = start
            .ok()
            .filter(|_| range.count() > Scope::MAX_TERMS)
            .unwrap_or_else(|| range.clone());
        let (formula, range) = (program.formula().to_string(), range.to_string());
        shell::command(["compare", &formula, "--n", &range, "--backend", &backend.to_string()])
    };
    let proof = linear::prove(program, range, backend).map_err(|error| match &error {
        LinearError::Unsupported(why) => {
            Error::input(format!("cannot prove this: {why}.\nScan it instead:\n  {}", scan()))
        }
        LinearError::TooSlow { first_wrong, .. } => {
            let known = first_wrong.as_ref().map_or("none is wrong before that".to_owned(), |n| {
                format!("the first wrong n is {n}")
            });
            Error::input(format!(
                "{error}; {known}.\nEnd the range there, or scan its start:\n  {}",
                scan()
            ))
        }
        _ => failure(program, error),
    })?;
    let confirm = |n: Integer| {
        let shown = explain::run(program, &n, backend.backend(), &explain::Options::default())?;
        match shown.got.filter(|_| !shown.right) {
            Some(got) => Ok(Mismatch { n, got, want: shown.want }),
            None => Err(Error::Disagreement(format!("{} at n = {n}", program.formula()))),
        }
    };
    Ok(Proved {
        scope: Scope::new(program, range, None),
        backend: backend.to_string(),
        wrong: proof.wrong,
        first_wrong: proof.first_wrong.map(confirm).transpose()?,
        unable: proof.unable,
        first_unable: proof.first_unable.map(Value::from),
    })
}
