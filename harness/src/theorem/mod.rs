//! What section 3 predicts for (αn)^{:k}, beside what is measured.
//!
//! A measurement is evidence, never proof.

mod case;
mod evidence;
mod prediction;
mod survey;

use nestfloor::distribution::{Coefficient, LimitLaw};
use nestfloor::{Formula, InstructionSet, Precision, Range};
use serde::Serialize;

use crate::dist::{self, Distribution};
use crate::{Error, Progress, text};
use case::Case;
pub use evidence::{Bias, Evidence};
pub use prediction::{Power, Prediction};
pub use survey::{Agreement, STANDARD_ALPHAS, Survey, SurveyRow, survey};

/// The largest k.
pub const MAX_K: u32 = LimitLaw::MAX_K;

/// Whether a sequence is uniformly distributed mod 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Uniformity {
    /// It is.
    #[serde(rename = "uniform")]
    Uniform,
    /// It is not.
    #[serde(rename = "not uniform")]
    NotUniform,
    /// There is no telling.
    #[serde(rename = "unknown")]
    Unknown,
}

impl std::fmt::Display for Uniformity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(f)
    }
}

/// How to measure.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The Theorem's m.
    pub m: u32,
    /// The histograms' number of bins.
    pub bins: u32,
    /// The Weyl sums are for h = 1 to this at least, and to 2k.
    pub harmonics: u32,
    /// How hard to try on a near tie.
    pub precision: Precision,
    /// The vector instructions to use.
    pub instruction_set: InstructionSet,
    /// A [`survey`] measures a sequence again on so many terms, from the same first n, if its verdict is
    /// [in doubt](Evidence::is_in_doubt).
    pub terms_in_doubt: Option<u64>,
}

impl Default for Options {
    fn default() -> Self {
        let dist::Options { bins, harmonics, .. } = dist::Options::default();
        Self {
            m: 1,
            bins,
            harmonics,
            precision: Precision::default(),
            instruction_set: InstructionSet::best(),
            terms_in_doubt: None,
        }
    }
}

/// The prediction for one α and k, and the measurements.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Theorem {
    /// α, as it was understood.
    #[serde(with = "text")]
    pub alpha: Formula,
    /// The depth.
    pub k: u32,
    /// The Theorem's m.
    pub m: u32,
    /// What the paper says of {(αn)^{:k}}.
    #[serde(flatten)]
    pub prediction: Prediction,
    /// What the measurement of {(αn)^{:k}} suggests.
    pub observed: Uniformity,
    /// That measurement.
    pub nested: Measurement,
    /// The measurement of the Theorem's sequence, {m(αn)^k − km(αn)^{:k}}.
    pub theorem_sequence: Measurement,
    /// The law that it follows, if α and its powers below the k-th are irrational.
    pub limit_law: Law,
}

/// One sequence, measured.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// What its Weyl sums suggest.
    #[serde(flatten)]
    pub evidence: Evidence,
    /// The measurement itself.
    pub distribution: Distribution,
}

/// The law of {m·p̂_k(a)}.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Law {
    /// Whether the Theorem's sequence is known to follow it.
    pub applies: bool,
    /// Each bin's share, sampled at 2^21 points.
    pub histogram: Vec<f64>,
    /// Its first Fourier coefficient.
    pub coefficient: Expectation,
    /// That of {g_k}, (3.8), which differs for k ≥ 3.
    pub g_coefficient: Option<Expectation>,
}

/// A Fourier coefficient of a law.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Expectation {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
    /// Its accuracy.
    pub error: f64,
    /// Whether it was sampled, so that the error is only an estimate.
    pub sampled: bool,
}

impl From<Coefficient> for Expectation {
    fn from(Coefficient { re, im, error, sampled, .. }: Coefficient) -> Self {
        Self { re, im, error, sampled }
    }
}

/// Decides what the paper says about `alpha` and `k`, and measures both sequences on `range`.
pub fn run(
    alpha: &Formula,
    k: u32,
    range: &Range,
    options: Options,
    progress: &dyn Progress,
) -> Result<Theorem, Error> {
    let case = Case::new(alpha, k, options)?;
    let coefficient = case.law.coefficient(1).into();
    let nested = case.nested(range, progress)?;
    let theorem_sequence = case.theorem_sequence(coefficient, range, progress)?;
    let Case { prediction, law, .. } = case;
    let limit_law = Law {
        applies: prediction.follows_law,
        histogram: law.histogram(options.bins as usize),
        coefficient,
        g_coefficient: law.g_coefficient(1).map(Expectation::from),
    };
    Ok(Theorem {
        alpha: alpha.clone(),
        k,
        m: options.m,
        prediction,
        observed: nested.evidence.observed,
        nested,
        theorem_sequence,
        limit_law,
    })
}
