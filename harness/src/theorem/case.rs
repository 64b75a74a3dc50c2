//! The two sequences of one α and k.

use nestfloor::backends::Certified;
use nestfloor::distribution::LimitLaw;
use nestfloor::reference::Binary;
use nestfloor::{Formula, Program, Range};
use rug::Integer;

use super::{Evidence, Expectation, MAX_K, Measurement, Options, Prediction};
use crate::dist::{self, Distribution};
use crate::{Error, Progress};

/// The largest m. The limit law's quadrature grows with it.
const MAX_M: u32 = 1000;
/// A Weyl sum at a higher frequency gets a pass of its own, since more sums would need a finer grid.
const MOST_SHARED_FREQUENCY: u32 = 32;

/// One α and k, ready to be measured on any range.
pub(super) struct Case {
    pub prediction: Prediction,
    pub law: LimitLaw,
    /// αn.
    x: Formula,
    /// (αn)^{:k}.
    nest: Formula,
    k: u32,
    options: Options,
}

impl Case {
    pub(super) fn new(alpha: &Formula, k: u32, options: Options) -> Result<Self, Error> {
        let law = LimitLaw::new(k, options.m).ok_or_else(|| {
            Error::input(format!("k is {k}; give from 1 to the limit of {MAX_K}"))
        })?;
        if !(1..=MAX_M).contains(&options.m) {
            return Err(Error::input(format!("m must be from 1 to the limit of {MAX_M}")));
        }
        dist::Options { bins: options.bins, harmonics: options.harmonics, shard: None }.check()?;
        let prediction = Prediction::new(alpha, k, options.precision)?;
        let x = alpha.binary(Binary::Mul, &Formula::n());
        let nest = x.nest(k).ok_or_else(|| Error::input("k is too large"))?;
        Ok(Self { prediction, law, x, nest, k, options })
    }

    /// Measures {(αn)^{:k}}.
    pub(super) fn nested(
        &self,
        range: &Range,
        progress: &dyn Progress,
    ) -> Result<Measurement, Error> {
        let distribution = self.measure(&self.nest, range, self.spectrum(), progress)?;
        let focus = match (self.shared_frequency(), self.frequency()) {
            (Some(h), _) => Some(distribution.weyl[h as usize - 1]),
            (None, Some(h)) => Some(
                self.measure(&times(h, &self.nest), range, dist::Options::default(), progress)?
                    .weyl[0],
            ),
            (None, None) => None,
        };
        // q·(αn)^k is an integer, so kq·(αn)^{:k} ≡ −q·p̂_k(a).
        let expected = self.prediction.denominator.as_ref().and_then(|q| {
            let coefficient = LimitLaw::new(self.k, q.to_u32()?)?.coefficient(1);
            Some(Expectation { im: -coefficient.im, ..coefficient.into() })
        });
        let evidence = Evidence::weigh(&distribution, self.frequency().zip(focus), expected);
        Ok(Measurement { evidence, distribution })
    }

    /// Measures {m(αn)^k − km(αn)^{:k}}, whose first Weyl sum is `expected` by the limit law.
    pub(super) fn theorem_sequence(
        &self,
        expected: Expectation,
        range: &Range,
        progress: &dyn Progress,
    ) -> Result<Measurement, Error> {
        let (k, m) = (self.k, self.options.m);
        let power = times(m.into(), &self.x.binary(Binary::Pow, &Formula::number(k)));
        let formula = power.binary(Binary::Sub, &times((k * m).into(), &self.nest));
        let distribution = self.measure(&formula, range, self.spectrum(), progress)?;
        let focus = Some((1.into(), distribution.weyl[0]));
        Ok(Measurement {
            evidence: Evidence::weigh(&distribution, focus, Some(expected)),
            distribution,
        })
    }

    /// If α^k = p/q, the proof of the Corollary puts a bias at kq.
    fn frequency(&self) -> Option<Integer> {
        self.prediction.denominator.clone().map(|q| q * self.k)
    }

    fn shared_frequency(&self) -> Option<u32> {
        self.frequency()?.to_u32().filter(|&h| h <= MOST_SHARED_FREQUENCY)
    }

    fn spectrum(&self) -> dist::Options {
        let Options { bins, harmonics, .. } = self.options;
        let harmonics = harmonics.max(2 * self.k).max(self.shared_frequency().unwrap_or(1));
        dist::Options { bins, harmonics, shard: None }
    }

    fn measure(
        &self,
        formula: &Formula,
        range: &Range,
        spectrum: dist::Options,
        progress: &dyn Progress,
    ) -> Result<Distribution, Error> {
        let Options { precision, instruction_set, .. } = self.options;
        let program = Program::new(formula, precision)?.with_instruction_set(instruction_set);
        dist::run(&program, range, &Certified, spectrum, progress)
    }
}

fn times(factor: Integer, x: &Formula) -> Formula {
    if factor == 1 { x.clone() } else { Formula::number(factor).binary(Binary::Mul, x) }
}
