//! For code that a comparison found at fault: the step that is to blame, and what to write instead.

use nestfloor::proof::Effort;
use nestfloor::reference::{Input, Inputs};
use nestfloor::{Program, Settings};

use crate::compare::Comparison;
use crate::explain::{self, Culprit};
use crate::fix::{self, Fix};
use crate::{Binding, Error, Point, Scope, read};

/// The time for each proof of a fix. A report must be quick, and where a proof of float code gives up,
/// integer code is exact without one.
const PROOF_SECONDS: f64 = 0.5;

pub(crate) struct Diagnosis {
    /// The first wrong term, or else the first without a number.
    pub inputs: Point,
    pub culprit: Option<Culprit>,
    /// In the code's own language, or why there is none.
    pub fix: Result<Fix, Error>,
}

impl Diagnosis {
    /// That of `result`, which is of `program`. There is none for a formula, or for code that is right.
    pub(crate) fn new(program: &Program, result: &Comparison) -> Option<Self> {
        let (score, code) = (result.as_written.as_ref()?, result.scope.subject.code.as_ref()?);
        let wrong = score.first_wrong.as_ref().map(|first| &first.n);
        let n = wrong.or(score.first_unable.as_ref().map(|first| &first.n))?;
        let options = explain::Options {
            digits: result.digits,
            tolerance: result.tolerance.number().clone(),
        };
        Some(Self {
            inputs: Point::new(program, n),
            culprit: Culprit::find(program, n, &options),
            fix: fix::search(program, code.from, Effort::seconds(PROOF_SECONDS))
                .and_then(|found| found.map_err(|unknown| Error::input(unknown.reason))),
        })
    }

    /// The same for a result that was stored, if its program can be had again. The values of a list cannot.
    pub(crate) fn of_stored(result: &Comparison) -> Option<Self> {
        let (scope, subject) = (&result.scope, &result.scope.subject);
        let input = |input: &Binding| Some(Input::new(&input.name, input.values.parse().ok()?));
        let list = match &subject.bindings {
            None => vec![Input::new("n", scope.range.clone().into())],
            Some(all) => all.iter().map(input).collect::<Option<_>>()?,
        };
        let (inputs, mut settings) = (Inputs::new(list), Settings::default());
        (settings.inputs, settings.fma) = (Some(inputs.clone()), subject.fma);
        let code = subject.code.as_ref()?;
        let program = read::code(&code.text, code.from, settings).ok()?;
        // Another version may have read the text otherwise.
        let again = Scope::new(&program, inputs.range(), scope.shard);
        let is_same = again.formula.to_string() == scope.formula.to_string()
            && (&again.subject, &again.range) == (subject, &scope.range);
        is_same.then(|| Self::new(&program, result))?
    }
}
