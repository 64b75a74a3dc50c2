//! What a sequence's Weyl sums suggest.

use rug::Integer;
use serde::Serialize;

use super::{Expectation, Uniformity};
use crate::Value;
use crate::dist::{Distribution, WeylSum};

/// For N independent uniform values, a Weyl sum passes this over √N about once in 10^7 times.
const NOISE: f64 = 4.0;
/// With fewer terms than this, seeing no bias says too little.
const FEWEST_TERMS: u64 = 1000;

/// What a sequence's Weyl sums suggest.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evidence {
    /// Not uniform if a sum stands above the noise. Otherwise uniform, unless a bias is expected or
    /// the terms are very few.
    pub observed: Uniformity,
    /// 4/√N: the size of a Weyl sum that chance would hardly ever give.
    pub noise: f64,
    /// The largest of the sums for h = 1, 2, ….
    pub largest: WeylSum,
    /// The sum at the frequency where a bias should be, if one should.
    pub bias: Option<Bias>,
    /// About how many terms would show that bias, if these did not.
    pub terms_needed: Option<Value>,
}

/// The Weyl sum at the frequency where a bias should be.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bias {
    /// The frequency.
    pub h: Value,
    /// The real part measured.
    pub re: f64,
    /// The imaginary part measured.
    pub im: f64,
    /// What the limit law gives. Outside the hypothesis it is only a guide.
    pub expected: Option<Expectation>,
}

impl Evidence {
    pub(super) fn weigh(
        distribution: &Distribution,
        focus: Option<(Integer, WeylSum)>,
        expected: Option<Expectation>,
    ) -> Self {
        let noise = NOISE / (distribution.terms as f64).sqrt();
        let stands_out = |sum: &WeylSum| sum.modulus() - sum.error > noise;
        let observed = match &focus {
            _ if distribution.weyl.iter().any(stands_out) => Uniformity::NotUniform,
            Some((_, sum)) if stands_out(sum) => Uniformity::NotUniform,
            None if distribution.terms >= FEWEST_TERMS => Uniformity::Uniform,
            _ => Uniformity::Unknown,
        };
        // The bias should be half again as large as the noise. If it is too small to compute, its
        // error stands in for it, and still more terms are needed.
        let needed = |law: Expectation| (1.5 * NOISE / law.re.hypot(law.im).max(law.error)).powi(2);
        let terms_needed = expected.map(needed).filter(|_| observed == Uniformity::Unknown);
        let largest = distribution.weyl.iter().max_by(|a, b| a.modulus().total_cmp(&b.modulus()));
        Self {
            observed,
            noise,
            largest: *largest.expect("there is a harmonic"),
            bias: focus.map(|(h, sum)| Bias { h: h.into(), re: sum.re, im: sum.im, expected }),
            terms_needed: terms_needed
                .and_then(|count| Integer::from_f64(count.ceil()))
                .map(Value::from),
        }
    }
}
