//! The reference's answers at close to hardware speed: a ladder of filters in front of it.
//!
//! | rung | serves |
//! |---|---|
//! | `limbs` | generalized polynomials, at any size; roots, quotients, logarithms and exponentials of long numbers |
//! | `tiers` | quotients, branches and several inputs in `fractions`; other functions in `ball`s |
//! | the reference | whatever is left |
//!
//! Each block goes to one of the two filters, which proves a term or passes it to the reference.

mod ball;
mod buffer;
pub(crate) mod circuit;
mod error;
mod fractions;
mod int;
mod kernel;
mod ladder;
mod limbs;
mod numerator;
mod rough;
mod tiers;
mod wiring;

use std::sync::Arc;

use rug::Rational;

use crate::generic::Exact;
use crate::generic::subsets::{Factors, Method, SumOptions, half, rational_half};
use crate::{
    Backend, Block, Engine, EvalError, Format, Function, Kernel, Numbers, Outcome, Pace,
    PairFunction, Precision, Program, Range, Real, Unable, sweep,
};
pub use error::TermError;
pub use int::Int;
pub(crate) use int::exact_term;
pub use kernel::{CertifiedKernel, RungCounts};
pub(crate) use ladder::Ladder;
pub(crate) use rough::Rough;

/// The terms in a block of a list: a round number, over which its fixed costs are spread thin.
const TERMS_BLOCK: usize = 4096;

/// Holds `x` as a rational if it can be proved one. The filters settle ties only for those.
fn reveal_rational(x: &mut Real, precision: Precision) {
    if let Some(rational) = x.to_rational(precision) {
        *x = rational.into();
    }
}

/// `certified`: always the reference's answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Certified;

impl Certified {
    /// The terms of `range`, all in memory at once. To stream them, see [`CertifiedKernel`].
    pub fn terms(self, program: &Program, range: &Range) -> Result<Vec<Real>, EvalError> {
        let mut terms = Vec::new();
        let work = |kernel: &mut CertifiedKernel, block: &Block| {
            kernel.run(block);
            (0..block.count()).map(|index| kernel.exact_term(index)).collect::<Result<Vec<_>, _>>()
        };
        let ladder = Arc::new(Ladder::new(program));
        let start = || CertifiedKernel::on(program, ladder.clone());
        sweep(range, TERMS_BLOCK, start, work, |_, part| part.map(|part| terms.extend(part)))?;
        Ok(terms)
    }

    /// The sum of the terms of `range`, each one evaluated, on rayon's threads. `None` if the program
    /// has no [`denominator`](Program::denominator).
    ///
    /// `progress` is told how many terms each block adds.
    pub fn sum(
        self,
        program: &Program,
        range: &Range,
        mut progress: impl FnMut(usize),
    ) -> Result<Option<(Rational, RungCounts)>, EvalError> {
        let Some(denominator) = program.denominator() else { return Ok(None) };
        // The work on a term grows about as the square of its size, and so blocks shrink.
        let pace = Pace::new(program, range, 1)?;
        let words = pace.number_bits().div_ceil(256) as usize;
        let ladder = Arc::new(Ladder::new(program));
        let fast = ladder.is_polynomial();
        // Round numbers. Long blocks spread their fixed costs, and short ones keep the threads evenly loaded.
        let block_count = (if fast { 1 << 17 } else { 1 << 15 } / (words * words)).max(64);
        let mut total = rug::Integer::new();
        let start = || CertifiedKernel::on(program, ladder.clone());
        let kernels = pace.with_block_count(block_count).sweep(
            range,
            start,
            CertifiedKernel::numerator_sum,
            |block, sum| {
                total += sum?;
                progress(block.count());
                Ok(())
            },
        )?;
        let counts = kernels.iter().map(CertifiedKernel::counts).sum();
        Ok(Some((Rational::from((total, denominator)), counts)))
    }
}

/// A half of exact reals. An irrational one is an expression, which only the factored form keeps
/// short; being exact, it is the same number whatever the method.
fn exact_half(factors: &Factors<Real>, options: &SumOptions) -> Result<Real, Unable> {
    match factors.try_map(|x| x.as_rational().cloned().ok_or(())) {
        Ok(rationals) => rational_half(&rationals, options).map(Real::from),
        Err(()) => half::<_, false>(
            &Certified,
            factors,
            &SumOptions { method: Method::Factored, ..*options },
        ),
    }
}

fn exact() -> Exact {
    Exact::new(Precision::default())
}

impl Backend for Certified {
    type Number = Real;

    fn name(&self) -> String {
        "certified".to_owned()
    }

    fn format(&self) -> Format {
        Format::new(Numbers::Reals, Engine::Software)
    }

    fn zero(&self) -> Real {
        0.into()
    }

    fn nearest(&self, x: &Real, _: Precision) -> Result<Real, Unable> {
        Ok(x.clone())
    }

    fn exact(&self, x: &Real) -> Result<Real, Unable> {
        Ok(x.clone())
    }

    fn add(&self, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        exact().add(out, x, y)
    }

    fn sub(&self, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        exact().sub(out, x, y)
    }

    fn mul(&self, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        exact().mul(out, x, y)
    }

    fn div(&self, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        exact().div(out, x, y)
    }

    fn floor(&self, out: &mut Real, x: &Real) -> Outcome {
        exact().floor(out, x)
    }

    fn sqrt(&self, out: &mut Real, x: &Real) -> Outcome {
        exact().sqrt(out, x)
    }

    fn apply(&self, function: Function, out: &mut Real, x: &Real) -> Outcome {
        exact().apply(function, out, x)
    }

    fn pow(&self, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        exact().pow(out, x, y)
    }

    fn apply_pair(&self, function: PairFunction, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        exact().apply_pair(function, out, x, y)
    }

    fn sum_over_subsets(
        &self,
        factors: &Factors<Real>,
        options: &SumOptions,
    ) -> Result<Real, Unable> {
        exact_half(factors, options)
    }

    fn kernel(&self, program: &Program) -> Box<dyn Kernel> {
        Box::new(CertifiedKernel::new(program))
    }
}
