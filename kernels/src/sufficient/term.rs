//! What one term needs.

use rug::{Float, Integer};

use super::Obstacle;
use super::analysis::{Analysis, Floor};
use super::errors::Arithmetic;
use super::sizes::Size;
use crate::backends::Mpfr;
use crate::generic::Exact;
use crate::{EvalError, Fault, Real, Rounding, Unable};

/// The highest precision that is tried.
pub(super) const MOST_BITS: u32 = Mpfr::MAX_BITS;

/// The exact values at one n.
pub(super) struct ExactTerm<'a> {
    analysis: &'a Analysis<'a>,
    n: &'a Integer,
    pub sizes: Vec<Size>,
    /// For each floor, lower bounds on its argument's distances to the integers below and above.
    gaps: Vec<[Float; 2]>,
    /// For each floor, whether its argument is proved to be an integer.
    ties: Vec<bool>,
}

impl<'a> ExactTerm<'a> {
    /// `None` if its integer steps go wrong, which no precision mends.
    pub(super) fn new(
        analysis: &'a Analysis<'a>,
        n: &'a Integer,
    ) -> Result<Option<Self>, EvalError> {
        let (program, precision) = (analysis.program, analysis.program.precision());
        let blame = |fault| program.reference().locate(EvalError::new(fault, program.formula()), n);
        let (steps, exact) = (program.steps(), Exact::new(precision));
        let trace = analysis.exact.run(steps, n);
        let values: Result<Vec<Real>, _> =
            (0..steps.list.len()).filter_map(|step| trace.real(&exact, step)).collect();
        let values = match values {
            // An integer that wraps around can lead where the code's meaning does not.
            Err(Unable::Exact(Fault::NoValue(_))) => {
                return program.reference().at(n).map(|_| None);
            }
            Err(Unable::Exact(fault)) => return Err(blame(fault)),
            Err(_) => return Ok(None),
            Ok(values) => values,
        };
        if program.code().is_some()
            && values[steps.result]
                .compare(&program.reference().at(n)?, precision)
                .map_err(blame)?
                .is_ne()
        {
            return Ok(None);
        }
        let (mut gaps, mut ties) = (Vec::new(), Vec::new());
        for floor in &analysis.floors {
            let seen = floor.seen(&values[floor.operand], precision).map_err(blame)?;
            let whole = match floor.rounding {
                Rounding::Down => values[floor.step].clone(),
                _ => seen.floor(precision).map_err(blame)?.into(),
            };
            // Rounding toward 0 does not jump at 0.
            let is_flat = floor.rounding == Rounding::TowardZero
                && whole.as_integer().is_some_and(|x| *x == 0);
            let fraction = &seen - &whole;
            let below = if is_flat { 1.into() } else { fraction.clone() };
            ties.push(below.sign(precision).is_ok_and(|sign| sign.is_eq()));
            gaps.push(
                [below, &Real::from(1) - &fraction]
                    .map(|gap| Size::of(&gap, precision).magnitude.least),
            );
        }
        let sizes = values.iter().map(|value| Size::of(value, precision)).collect();
        Ok(Some(Self { analysis, n, sizes, gaps, ties }))
    }

    /// Proves the term right in `arithmetic`, or gives the first floor that stands in the way, if any.
    fn check(&self, arithmetic: Arithmetic) -> Result<(), Option<usize>> {
        let errors = self.analysis.errors(&self.sizes, arithmetic).ok_or(None)?;
        let is_at_risk = |(floor, gaps): (&Floor, &[Float; 2])| {
            let reach = floor.reach(&errors, &self.sizes);
            reach.into_iter().zip(gaps).any(|(reach, gap)| reach.is_some_and(|reach| reach >= gap))
        };
        self.analysis
            .floors
            .iter()
            .zip(&self.gaps)
            .position(is_at_risk)
            .map_or(Ok(()), |floor| Err(Some(floor)))
    }

    /// The least number of bits, from `bits` up, at which the term is proved right.
    pub(super) fn need(
        &self,
        bits: u32,
        arithmetic: fn(u32) -> Arithmetic,
    ) -> Result<u32, Obstacle> {
        if self.check(arithmetic(bits)).is_ok() {
            return Ok(bits);
        }
        let n = self.n.clone();
        match self.check(arithmetic(MOST_BITS)) {
            Err(Some(floor)) if self.ties[floor] => {
                return Err(Obstacle::Tie {
                    n,
                    expression: self.analysis.floors[floor].expression.clone(),
                });
            }
            Err(_) => return Err(Obstacle::Unbounded { n }),
            Ok(()) => {}
        }
        let (mut too_few, mut enough) = (bits, MOST_BITS);
        while too_few + 1 < enough {
            let middle = too_few + ((enough - too_few) / 2).min(too_few - bits + 1);
            *(if self.check(arithmetic(middle)).is_ok() { &mut enough } else { &mut too_few }) =
                middle;
        }
        Ok(enough)
    }
}
