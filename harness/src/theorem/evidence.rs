//! What a sequence's Weyl sums suggest.

use rug::Integer;
use serde::Serialize;

use super::{Expectation, Uniformity};
use crate::Value;
use crate::dist::{Distribution, WeylSum};

/// For N independent uniform values, a Weyl sum passes x/√N with probability e^(−x²): for this x, about
/// once in 10^7 times.
const NOISE: f64 = 4.0;
/// A sum of this many times the noise level decides nothing. Chance gives the lower end once in 8,000 times, and
/// below the upper end it moves a sum by a tenth of its size or more.
const DOUBTFUL: std::ops::Range<f64> = 0.75..2.0;
/// A bias of this many times the noise level shows nearly always: chance hides it less than once in 400 times.
const SHOWING: f64 = 1.5;
/// With fewer terms than this, seeing no bias says too little.
const FEWEST_TERMS: u64 = 1000;

/// What a sequence's Weyl sums suggest.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evidence {
    /// Not uniform if a sum stands above the noise. Otherwise uniform, unless a bias is expected or
    /// the terms are very few.
    pub observed: Uniformity,
    /// N.
    pub terms: u64,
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
    /// The size of the largest sum that was taken: [`largest`](Self::largest), or that of the [`bias`](Self::bias).
    pub fn strongest(&self) -> f64 {
        self.largest.modulus().max(self.bias.as_ref().map_or(0.0, |bias| bias.re.hypot(bias.im)))
    }

    /// Whether there is no verdict, or one that rests on a sum from 3/4 of the noise level to twice that level.
    pub fn is_in_doubt(&self) -> bool {
        self.observed == Uniformity::Unknown || DOUBTFUL.contains(&(self.strongest() / self.noise))
    }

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
        // If the bias is too small to compute, its error stands in for it, and still more terms are needed.
        let needed =
            |law: Expectation| (SHOWING * NOISE / law.re.hypot(law.im).max(law.error)).powi(2);
        let terms_needed = expected.map(needed).filter(|_| observed == Uniformity::Unknown);
        let largest = distribution.weyl.iter().max_by(|a, b| a.modulus().total_cmp(&b.modulus()));
        Self {
            observed,
            terms: distribution.terms,
            noise,
            largest: *largest.expect("there is a harmonic"),
            bias: focus.map(|(h, sum)| Bias { h: h.into(), re: sum.re, im: sum.im, expected }),
            terms_needed: terms_needed
                .and_then(|count| Integer::from_f64(count.ceil()))
                .map(Value::from),
        }
    }
}
