//! Evidence on the paper's conjecture: the α and k that the hypothesis leaves out.

use nestfloor::{Formula, Range};
use serde::Serialize;

use super::{Evidence, MAX_K, Options, Prediction, Uniformity, run};
use crate::{Error, Progress, text};

/// Roots whose low powers are rational.
pub const STANDARD_ALPHAS: &[&str] =
    &["sqrt(2)", "sqrt(3)", "sqrt(5)", "sqrt(3/2)", "2^(1/3)", "3^(1/3)", "2^(1/4)", "2^(1/5)"];

/// The cases outside the hypothesis.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Survey {
    /// The values of n in each.
    #[serde(with = "text")]
    pub range: Range,
    /// Each case.
    pub cases: Vec<SurveyRow>,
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
    let mut open = Vec::new();
    for (alpha, k) in alphas.iter().flat_map(|alpha| (3..=max_k).map(move |k| (alpha, k))) {
        if Prediction::new(alpha, k, options.precision)?.hypothesis_holds != Some(true) {
            open.push((alpha, k));
        }
    }
    if open.is_empty() {
        return Err(Error::input(
            "the hypothesis holds in all these cases; `theorem` measures those",
        ));
    }
    let row = |(alpha, k): (&Formula, u32)| {
        let case = run(alpha, k, range, options, progress)?;
        Ok(SurveyRow {
            alpha: case.alpha,
            k,
            conjectured: case.prediction.conjectured,
            nested: case.nested.evidence,
            theorem_sequence: case.theorem_sequence.evidence,
        })
    };
    Ok(Survey {
        range: range.clone(),
        cases: open.into_iter().map(row).collect::<Result<_, Error>>()?,
    })
}
