//! What section 3 predicts for (αn)^{:k}, beside what is measured.
//!
//! A measurement is evidence, never proof.

mod evidence;
mod prediction;
mod survey;

use nestfloor::backends::Certified;
use nestfloor::distribution::{Coefficient, LimitLaw};
use nestfloor::reference::Binary;
use nestfloor::{Formula, InstructionSet, Precision, Program, Range};
use rug::Integer;
use serde::Serialize;

use crate::dist::{self, Distribution, WeylSum};
use crate::{Error, Progress, text};
pub use evidence::{Bias, Evidence};
pub use prediction::{Power, Prediction};
pub use survey::{STANDARD_ALPHAS, Survey, SurveyRow, survey};

/// The largest k.
pub const MAX_K: u32 = LimitLaw::MAX_K;
/// A Weyl sum at a higher frequency gets a pass of its own.
const MOST_SHARED_FREQUENCY: u32 = 32;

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
    let law = LimitLaw::new(k, options.m)
        .ok_or_else(|| Error::input(format!("k is {k}; give from 1 to the limit of {MAX_K}")))?;
    if !(1..=1000).contains(&options.m) {
        return Err(Error::input("m must be from 1 to the limit of 1000"));
    }
    let mut measuring =
        dist::Options { bins: options.bins, harmonics: options.harmonics, shard: None };
    measuring.check()?;
    let prediction = Prediction::new(alpha, k, options.precision)?;
    let frequency = prediction.denominator.clone().map(|q| q * k);
    let shared =
        frequency.as_ref().and_then(Integer::to_u32).filter(|&h| h <= MOST_SHARED_FREQUENCY);
    measuring.harmonics = options.harmonics.max(2 * k).max(shared.unwrap_or(1));
    let measure = |formula: &Formula, measuring| {
        let program =
            Program::new(formula, options.precision)?.with_instruction_set(options.instruction_set);
        dist::run(&program, range, &Certified, measuring, progress)
    };
    let times = |factor: Integer, x: &Formula| {
        if factor == 1 { x.clone() } else { Formula::number(factor).binary(Binary::Mul, x) }
    };

    let x = alpha.binary(Binary::Mul, &Formula::n());
    let nest = x.nest(k).ok_or_else(|| Error::input("k is too large"))?;
    let distribution = measure(&nest, measuring)?;
    let focus: Option<WeylSum> = match (shared, &frequency) {
        (Some(h), _) => Some(distribution.weyl[h as usize - 1]),
        (None, Some(h)) => {
            Some(measure(&times(h.clone(), &nest), dist::Options::default())?.weyl[0])
        }
        (None, None) => None,
    };
    // q·(αn)^k is an integer, so kq·(αn)^{:k} ≡ −q·p̂_k(a).
    let expected = prediction.denominator.as_ref().and_then(|q| {
        let coefficient = LimitLaw::new(k, q.to_u32()?)?.coefficient(1);
        Some(Expectation { im: -coefficient.im, ..coefficient.into() })
    });
    let evidence = Evidence::weigh(&distribution, frequency.zip(focus), expected);
    let nested = Measurement { evidence, distribution };

    let power = times(options.m.into(), &x.binary(Binary::Pow, &Formula::number(k)));
    let distribution =
        measure(&power.binary(Binary::Sub, &times((k * options.m).into(), &nest)), measuring)?;
    let coefficient = law.coefficient(1).into();
    let evidence =
        Evidence::weigh(&distribution, Some((1.into(), distribution.weyl[0])), Some(coefficient));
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
        theorem_sequence: Measurement { evidence, distribution },
        limit_law,
    })
}
