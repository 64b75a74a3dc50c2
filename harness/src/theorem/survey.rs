//! Evidence on the paper's conjecture: the α and k that the hypothesis leaves out.

use nestfloor::{Formula, Range};
use serde::Serialize;

use super::{Case, Evidence, MAX_K, Measurement, Options, Uniformity};
use crate::{Error, Progress, Scope, text};

/// Roots whose low powers are rational.
pub const STANDARD_ALPHAS: &[&str] =
    &["sqrt(2)", "sqrt(3)", "sqrt(5)", "sqrt(3/2)", "2^(1/3)", "3^(1/3)", "2^(1/4)", "2^(1/5)"];

/// The cases outside the hypothesis.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Survey {
    /// The values of n in each, unless its evidence has more [`terms`](Evidence::terms).
    #[serde(with = "text")]
    pub range: Range,
    /// Each case.
    pub cases: Vec<SurveyRow>,
    /// How the sequences {(αn)^{:k}} stand to the conjecture.
    pub nested: Agreement,
    /// How the Theorem's sequences do.
    pub theorem_sequence: Agreement,
}

/// How many sequences are as the conjecture says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// Those that are.
    pub agree: usize,
    /// Those that are not.
    pub disagree: usize,
    /// Those of which the conjecture or the measurement says nothing.
    pub open: usize,
}

impl Agreement {
    fn count(&mut self, conjectured: Uniformity, evidence: &Evidence) {
        match (conjectured, evidence.observed) {
            (Uniformity::Unknown, _) | (_, Uniformity::Unknown) => self.open += 1,
            (conjectured, observed) if conjectured == observed => self.agree += 1,
            _ => self.disagree += 1,
        }
    }
}

/// One α and k.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurveyRow {
    /// α.
    #[serde(with = "text")]
    pub alpha: Formula,
    /// The depth.
    pub k: u32,
    /// What the paper's conjecture says of {(αn)^{:k}}.
    pub conjectured: Uniformity,
    /// What was measured of it.
    pub nested: Evidence,
    /// What was measured of the Theorem's sequence, which the conjecture says is never uniform.
    pub theorem_sequence: Evidence,
}

/// Measures each of `alphas` for every k up to `max_k` at which the hypothesis is not known to hold.
pub fn survey(
    alphas: &[Formula],
    max_k: u32,
    range: &Range,
    options: Options,
    progress: &dyn Progress,
) -> Result<Survey, Error> {
    if !(3..=MAX_K).contains(&max_k) {
        return Err(Error::input(format!(
            "the hypothesis can first fail at k = 3; give a k from 3 to the limit of {MAX_K}"
        )));
    }
    let longer = options.terms_in_doubt.map(|terms| lengthened(range, terms)).transpose()?;
    let mut outside = Vec::new();
    for (alpha, k) in alphas.iter().flat_map(|alpha| (3..=max_k).map(move |k| (alpha, k))) {
        let case = Case::new(alpha, k, options)?;
        if case.prediction.hypothesis_holds != Some(true) {
            outside.push((alpha, k, case));
        }
    }
    if outside.is_empty() {
        return Err(Error::input(
            "the hypothesis holds in all these cases; `theorem` measures those",
        ));
    }
    let weigh = |measure: &dyn Fn(&Range) -> Result<Measurement, Error>| {
        let first = measure(range)?.evidence;
        match longer.as_ref().filter(|_| first.is_in_doubt()) {
            Some(longer) => measure(longer).map(|again| again.evidence),
            None => Ok(first),
        }
    };
    let (cases, nested, theorem_sequence) = Default::default();
    let mut survey = Survey { range: range.clone(), cases, nested, theorem_sequence };
    for (alpha, k, case) in outside {
        let expected = case.law.coefficient(1).into();
        let row = SurveyRow {
            alpha: alpha.clone(),
            k,
            conjectured: case.prediction.conjectured,
            nested: weigh(&|range| case.nested(range, progress))?,
            theorem_sequence: weigh(&|range| case.theorem_sequence(expected, range, progress))?,
        };
        survey.nested.count(row.conjectured, &row.nested);
        survey.theorem_sequence.count(Uniformity::NotUniform, &row.theorem_sequence);
        survey.cases.push(row);
    }
    Ok(survey)
}

/// The range of `terms` that starts as `range` does.
fn lengthened(range: &Range, terms: u64) -> Result<Range, Error> {
    let last = (range.count() < terms && terms <= Scope::MAX_TERMS)
        .then(|| range.first().clone() + (terms - 1));
    last.and_then(|last| Range::new(range.first(), last).ok()).ok_or_else(|| {
        Error::input(format!(
            "a sequence in doubt cannot get {terms} terms: give more than the range's {}, up to the limit of 10^13",
            range.count()
        ))
    })
}
