//! A linear floor's wrong terms, counted without a scan.

use nestfloor::backends::BackendName;
use nestfloor::linear::{self, LinearError};
use nestfloor::reference::Input;
use nestfloor::{Block, Program, Range};
use rug::Integer;
use serde::Serialize;

use super::failure;
use crate::error::disagreement;
use crate::{
    Error, Mismatch, Point, Scope, Silent, Subject, Value, compare, explain, subject, text,
};

/// The most terms that are counted one by one: some seconds' work. Past 128 bits a term costs up to the
/// square of its length, and there are that many fewer.
const MOST_SCANNED: u64 = 1_000_000_000;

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

/// Counts the terms of `program` on `range` that `backend` gets wrong. See [`linear::prove`].
///
/// Code and named inputs often round a product too many for that. Up to 10^9 of their terms are then
/// counted one by one.
pub fn prove(program: &Program, range: &Range, backend: BackendName) -> Result<Proved, Error> {
    let scan = || {
        // A longer range than any run can scan gives way to its first billion terms.
        let start = Range::new(range.first(), Integer::from(range.first() + 999_999_999));
        let range = start
            .ok()
            .filter(|_| range.count() > Scope::MAX_TERMS)
            .unwrap_or_else(|| range.clone());
        let mut inputs = program
            .inputs()
            .map_or_else(|| vec![Input::new("n", range.clone().into())], |all| all.list().to_vec());
        if let Some(k) = program.inputs().and_then(|all| all.counter()) {
            inputs[k] = Input::new(inputs[k].name(), range.into());
        }
        subject::command("compare", program, &inputs, &backend.to_string())
    };
    let proof = linear::prove(program, range, backend);
    let length = u64::from(backend.backend().number_bits().div_ceil(128));
    let is_short =
        range.count() <= MOST_SCANNED / length.pow(2) && !Subject::new(program).is_sequence();
    if matches!(proof, Err(LinearError::Unsupported(_)))
        && is_short
        && linear::is_chain(program, backend)
    {
        return by_scan(program, range, backend);
    }
    let proof = proof.map_err(|error| match &error {
        LinearError::Unsupported(why) => {
            Error::input(format!("cannot prove this: {why}.\nScan it instead:\n  {}", scan()))
        }
        LinearError::TooSlow { first_wrong, countable_to, .. } => {
            let known = first_wrong.as_ref().map_or("none is wrong before that".to_owned(), |n| {
                let (names, point) = (Subject::new(program).names().join(", "), Point::new(program, n));
                format!("the first wrong {names} is {}", point.shown().collect::<Vec<_>>().join(", "))
            });
            let end = Point::new(program, countable_to);
            Error::input(format!(
                "counting the wrong terms past {end} would take too long; {known}.\nEnd the range there, or scan its start:\n  {}",
                scan()
            ))
        }
        _ => failure(program, error),
    })?;
    let confirm = |n: Integer| {
        let shown = explain::run(program, &n, backend.backend(), &explain::Options::default())?;
        match shown.got.filter(|_| !shown.right) {
            Some(got) => Ok(Mismatch::new(program, n, got, shown.want)),
            None => Err(disagreement(program, &n)),
        }
    };
    let cause = |n: &Integer| {
        let mut kernel = backend.backend().new_kernel(program);
        kernel.run(&Block::new(n, 1));
        kernel.term(0).err().map(|cause| cause.to_string()).ok_or_else(|| disagreement(program, n))
    };
    Ok(Proved {
        scope: Scope::new(program, range, None),
        backend: backend.to_string(),
        wrong: proof.wrong,
        first_wrong: proof.first_wrong.map(confirm).transpose()?,
        unable: proof.unable,
        first_unable_inputs: proof.first_unable.as_ref().map(|n| Point::new(program, n)),
        first_unable_cause: proof.first_unable.as_ref().map(cause).transpose()?,
        first_unable: proof.first_unable.map(Value::from),
    })
}

fn by_scan(program: &Program, range: &Range, backend: BackendName) -> Result<Proved, Error> {
    let options = compare::Options { sufficient_precision: false, ..compare::Options::default() };
    let result = compare::run(program, range, &[backend.backend()], &options, &Silent)?;
    let score = result.scores().last().expect("one backend was given").clone();
    Ok(Proved {
        backend: score.name,
        wrong: score.wrong.into(),
        first_wrong: score.first_wrong,
        unable: score.unable.into(),
        first_unable_inputs: score.first_unable.as_ref().map(compare::Refusal::point),
        first_unable_cause: score.first_unable.as_ref().map(|first| first.cause.clone()),
        first_unable: score.first_unable.map(|first| first.n.into()),
        scope: result.scope,
    })
}
