//! What a backend gets wrong on a range that is too long to scan.

use nestfloor::backends::BackendName;
use nestfloor::linear::{LinearError, MAX_SEARCH_BITS};
use nestfloor::proof::{self, Effort, ProofError};
use nestfloor::reference::Input;
use nestfloor::{AnyBackend, Block, Program, Range};
use rug::Integer;
use serde::Serialize;

use crate::compare::Judge;
use crate::error::{blame, disagreement};
use crate::{Digits, Error, Mismatch, Point, Scope, Value, subject};

/// What is proved of a backend on a range.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The terms.
    #[serde(flatten)]
    pub scope: Scope,
    /// The backend.
    pub backend: String,
    /// The terms for which a number comes out, and differs. `None` if counting them would take too long.
    pub wrong: Option<Value>,
    /// The one of least n, which the backend and the reference have confirmed.
    pub first_wrong: Option<Mismatch>,
    /// The terms for which no number comes out, if the wrong ones are counted.
    pub unable: Option<Value>,
    /// The least n among those, if one was met.
    pub first_unable: Option<Value>,
    /// The inputs there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_unable_inputs: Option<Point>,
    /// Why no number comes out there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_unable_cause: Option<String>,
    /// Where there are no counts, the longest range around the input nearest to 0 that is proved right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub right: Option<Right>,
    /// The largest error that counted as right, unless the formula is integer-valued.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<Value>,
    /// What the proof takes for granted of a math library, if anything.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumption: Option<String>,
}

/// Terms in a row that are all right.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Right {
    /// The first n, or position among the inputs.
    pub from: Value,
    /// The last.
    pub to: Value,
    /// The inputs of the first.
    pub from_inputs: Point,
    /// Those of the last.
    pub to_inputs: Point,
}

/// Counts the terms of `program` on `range` that `backend` gets wrong, or else finds the first. See
/// [`proof::examine`].
pub fn run(
    program: &Program,
    range: &Range,
    backend: BackendName,
    effort: Effort,
) -> Result<Verdict, Error> {
    let found = proof::examine(program, range, backend, effort).map_err(|error| match error {
        ProofError::Refused(LinearError::Unsupported(why)) => {
            let scan = scan_command(program, range, backend);
            Error::input(format!("cannot prove this: {why}.\nScan it instead:\n  {scan}"))
        }
        ProofError::Eval(error) => error.into(),
        other => Error::input(other),
    })?;
    let term = |n: &Integer| {
        let mut kernel = backend.backend().new_kernel(program);
        kernel.run(&Block::new(n, 1));
        kernel.term(0)
    };
    let confirm = |n: Integer| {
        let (got, want) =
            (term(&n).map_err(|_| disagreement(program, &n))?, program.reference().at(&n)?);
        if !Judge::new(program, &proof::tolerance())
            .is_wrong(&got, &want)
            .map_err(blame(program, &n))?
        {
            return Err(disagreement(program, &n));
        }
        let value =
            |x| Value::new(x, Digits::default(), program.precision()).map_err(blame(program, &n));
        Ok(Mismatch::new(program, n.clone(), value(&got)?, value(&want)?))
    };
    let cause = |n: &Integer| {
        term(n).err().map(|cause| cause.to_string()).ok_or_else(|| disagreement(program, n))
    };
    let counts = found.counts;
    Ok(Verdict {
        scope: Scope::new(program, range, None),
        backend: backend.to_string(),
        wrong: found.is_complete.then(|| counts.wrong.into()),
        first_wrong: counts.first_wrong.map(confirm).transpose()?,
        unable: found.is_complete.then(|| counts.unable.into()),
        first_unable_inputs: counts.first_unable.as_ref().map(|n| Point::new(program, n)),
        first_unable_cause: counts.first_unable.as_ref().map(cause).transpose()?,
        first_unable: counts.first_unable.map(Value::from),
        right: found.right.map(|right| Right {
            from: right.first().into(),
            to: right.last().into(),
            from_inputs: Point::new(program, right.first()),
            to_inputs: Point::new(program, right.last()),
        }),
        tolerance: (!program.is_integer_valued()).then(|| proof::tolerance().into()),
        assumption: proof::library_error(program, backend).filter(|_| found.assumes_library).map(|floats| {
            let whose = match program.code().is_some_and(|code| code.language() == "js") && backend.format().is_written() {
                true => "V8's math functions",
                false => "this machine's math functions",
            };
            format!(
                "{whose} are within {floats} floats (units in the last place) of the correctly rounded \
                 values. Every float so near a jump that this could matter was evaluated"
            )
        }),
    })
}

/// The `compare` command for `range`, or for its first billion terms if no run can scan it.
fn scan_command(program: &Program, range: &Range, backend: BackendName) -> String {
    let start = Range::new(range.first(), Integer::from(range.first() + 999_999_999)).ok();
    let range = start.filter(|_| range.count() > Scope::MAX_TERMS).unwrap_or_else(|| range.clone());
    let mut inputs = program
        .inputs()
        .map_or_else(|| vec![Input::new("n", range.clone().into())], |all| all.list().to_vec());
    if let Some(k) = program.inputs().and_then(|all| all.counter()) {
        inputs[k] = Input::new(inputs[k].name(), range.into());
    }
    subject::command("compare", program, &inputs, &backend.to_string())
}

/// The `prove` command for the terms of `scope`, if it takes them in one of `backends`: `written` or `f64` first.
pub(crate) fn command(
    program: &Program,
    scope: &Scope,
    backends: &[&dyn AnyBackend],
) -> Option<String> {
    let is_short = [scope.range.first(), scope.range.last()]
        .iter()
        .all(|n| n.significant_bits() <= MAX_SEARCH_BITS);
    let names = backends.iter().filter_map(|backend| backend.label().parse().ok());
    let taken = names.filter(|&name| is_short && proof::check_form(program, name).is_ok());
    let backend =
        taken.min_by_key(|name| !matches!(name, BackendName::Written | BackendName::F64))?;
    Some(scope.command("prove", &["--backend", &backend.to_string()]))
}
