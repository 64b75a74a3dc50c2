//! What the Corollary says, from which powers of α are rational.

use nestfloor::reference::Rationality;
use nestfloor::{EvalError, Formula, Precision};
use rug::Integer;
use serde::Serialize;

use super::Uniformity;
use crate::{Error, Value};

/// Whether α^j is rational.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Power {
    /// j.
    pub exponent: u32,
    /// `None` if that is not known.
    pub rational: Option<bool>,
    /// Its value, if it is rational.
    pub value: Option<Value>,
    /// How that is known.
    pub reason: &'static str,
}

/// What the paper says of {(αn)^{:k}}.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Prediction {
    /// α², …, α^k; or α itself, for k = 1.
    pub powers: Vec<Power>,
    /// Whether α², …, α^(k−1) are all irrational. `None` if that is not known.
    pub hypothesis_holds: Option<bool>,
    /// What the Corollary proves: unknown unless the hypothesis holds.
    pub predicted: Uniformity,
    /// What the paper's conjecture says, which needs no hypothesis.
    pub conjectured: Uniformity,
    /// The q of α^k = p/q.
    #[serde(skip)]
    pub(super) denominator: Option<Integer>,
    /// Whether the Theorem's sequence is known to follow the limit law.
    #[serde(skip)]
    pub(super) follows_law: bool,
}

impl Prediction {
    pub(super) fn new(alpha: &Formula, k: u32, precision: Precision) -> Result<Self, Error> {
        let refuse = || {
            Error::input(format!("`{alpha}` has an n, but alpha is a constant, such as 2^(1/3)"))
        };
        let value = alpha.constant_value(precision)?.ok_or_else(refuse)?;
        let power = |exponent: u32| {
            let power = value.pow(&Integer::from(exponent).into(), precision);
            let power =
                power.map_err(|fault| EvalError::new(fault, format!("({alpha})^{exponent}")))?;
            let (rational, value, reason) = match power.rationality(precision) {
                Rationality::Rational(x) => (Some(true), Some(x.into()), "by exact arithmetic"),
                Rationality::Algebraic => (Some(false), None, "by exact arithmetic"),
                Rationality::Transcendental => (Some(false), None, "as it is transcendental"),
                _ => (None, None, "no result known to nestfloor settles it"),
            };
            Ok::<_, Error>(Power { exponent, rational, value, reason })
        };
        let mut powers = (1..=k).map(power).collect::<Result<Vec<_>, _>>()?;
        let (below, last) = (&powers[..k as usize - 1], &powers[k as usize - 1]);
        let mut between = below.iter().skip(1).map(|power| power.rational);
        let hypothesis_holds = match between.clone().any(|rational| rational == Some(true)) {
            true => Some(false),
            false => between.all(|rational| rational.is_some()).then_some(true),
        };
        let conjectured = match last.rational {
            Some(true) => Uniformity::NotUniform,
            Some(false) => Uniformity::Uniform,
            None => Uniformity::Unknown,
        };
        Ok(Self {
            hypothesis_holds,
            predicted: if hypothesis_holds == Some(true) {
                conjectured
            } else {
                Uniformity::Unknown
            },
            conjectured,
            denominator: last.value.as_ref().map(|value| value.number().denom().clone()),
            follows_law: below.iter().all(|power| power.rational == Some(false)),
            powers: powers.split_off(usize::from(k > 1)),
        })
    }
}
