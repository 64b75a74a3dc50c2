//! Takes a block down the ladder.

mod fill;

use std::sync::Arc;

use rug::{Integer, Rational};

use super::Ladder;
use super::buffer::LimbBuffer;
use super::limbs::{LimbSum, Runners, Sink};
use super::tiers::ColumnFilter;
use crate::numbers::double_double::DoubleDouble;
use crate::numbers::estimates::{EstimateBuffer, Estimates, SplitEstimates};
use crate::reference::Unary;
use crate::{Block, EvalError, Kernel, Program, Real, Unable};

/// How many terms each rung of the ladder has answered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RungCounts {
    /// The vector limb filter, for generalized polynomials and long numbers.
    pub limbs: u64,
    /// Balls and exact fractions, for other formulas.
    pub balls: u64,
    /// The reference.
    pub reference: u64,
}

impl std::iter::Sum for RungCounts {
    fn sum<I: Iterator<Item = Self>>(counts: I) -> Self {
        counts.fold(Self::default(), |a, b| Self {
            limbs: a.limbs + b.limbs,
            balls: a.balls + b.balls,
            reference: a.reference + b.reference,
        })
    }
}

/// The filter that took a block.
#[derive(Clone, Copy, PartialEq)]
enum Rung {
    Limbs,
    Columns,
    /// None did, and every term is in doubt.
    Reference,
}

/// The kernel of [`Certified`](super::Certified). Unlike a boxed [`Kernel`], it says where an error
/// arose and which rungs answered.
pub struct CertifiedKernel {
    program: Program,
    ladder: Arc<Ladder>,
    block: Block,
    rung: Rung,
    runners: Runners,
    /// The blocks for which the limb filter is still passed over.
    rest: u32,
    limb_buffer: LimbBuffer,
    columns: ColumnFilter,
    /// The indices, in order, of the terms that the filter passed down.
    doubts: Vec<usize>,
    /// The reference's values for the first of those. It stops at a term that has none.
    settled: Vec<Real>,
    counts: RungCounts,
}

impl CertifiedKernel {
    /// A kernel for `program`.
    pub fn new(program: &Program) -> Self {
        Self::on(program, Arc::new(Ladder::new(program)))
    }

    /// Another kernel for the same program, as for another thread. The two share their plans.
    #[must_use]
    pub fn twin(&self) -> Self {
        Self::on(&self.program, self.ladder.clone())
    }

    pub(crate) fn on(program: &Program, ladder: Arc<Ladder>) -> Self {
        Self {
            program: program.clone(),
            ladder,
            block: Block::new(0, 1),
            rung: Rung::Reference,
            runners: Runners::default(),
            rest: 0,
            limb_buffer: LimbBuffer::default(),
            columns: ColumnFilter::default(),
            doubts: vec![0],
            settled: Vec::new(),
            counts: RungCounts::default(),
        }
    }

    /// How many terms each rung has answered so far.
    pub fn counts(&self) -> RungCounts {
        self.counts
    }

    /// The term at `index` in the block last run.
    ///
    /// # Panics
    /// If that block has no such index.
    pub fn exact_term(&self, index: usize) -> Result<Real, EvalError> {
        assert!(index < self.block.count(), "no term {index} in {:?}", self.block);
        let Ok(doubt) = self.doubts.binary_search(&index) else {
            return Ok(self.proved_term(index));
        };
        match self.settled.get(doubt) {
            Some(value) => Ok(value.clone()),
            None => self.program.reference().at(&self.block.n(index)),
        }
    }

    fn proved_term(&self, index: usize) -> Real {
        let numerator = match self.rung {
            Rung::Limbs => self.limb_buffer.integer(index),
            _ => self.columns.integer(index),
        };
        match self.denominator() {
            Some(denominator) => Rational::from((numerator, denominator)).into(),
            None => numerator.into(),
        }
    }

    /// Appends the `count` terms of the filter where they are integers that an `i128` holds. Those in doubt may be
    /// anything.
    fn extend_proved(&self, out: &mut Vec<Option<i128>>, count: usize) {
        match self.rung {
            Rung::Limbs => self.limb_buffer.extend_small(out),
            Rung::Columns => self.columns.extend_small(out),
            Rung::Reference => out.resize(count, None),
        }
        if let Some(q) = self.denominator() {
            let q = q.to_i128();
            for term in out.iter_mut() {
                *term = term.zip(q).filter(|(p, q)| p % q == 0).map(|(p, q)| p / q);
            }
        }
    }

    /// Fails as the first term of the block last run that has no value does, if there is one.
    pub fn check(&self) -> Result<(), EvalError> {
        self.doubts
            .get(self.settled.len())
            .map_or(Ok(()), |&index| self.exact_term(index).map(drop))
    }

    /// What the filters' integers are to be divided by, unless that is 1.
    fn denominator(&self) -> Option<&Integer> {
        self.program.denominator().filter(|q| **q != 1)
    }

    /// The indices of the terms that the filter passed down.
    pub(crate) fn doubts(&self) -> &[usize] {
        &self.doubts
    }

    /// Estimates of the terms times the program's denominator, where those are integers.
    pub(crate) fn numerators<'a>(&'a self, buffer: &'a mut EstimateBuffer) -> Estimates<'a> {
        match self.rung {
            Rung::Limbs => self.limb_buffer.estimates(self.program.instruction_set(), buffer),
            Rung::Columns => self.columns.estimates(),
            Rung::Reference => {
                let scale = self.denominator().map(|q| Real::from(q.clone()));
                let estimate = |index| match (self.settled.get(index), &scale) {
                    (Some(term), Some(scale)) => DoubleDouble::of_term(&(term * scale)),
                    (Some(term), None) => DoubleDouble::of_term(term),
                    (None, _) => DoubleDouble::UNKNOWN,
                };
                buffer.fill((0..self.block.count()).map(estimate));
                buffer.view()
            }
        }
    }

    /// The same, without a pass over terms of two limbs.
    pub(crate) fn split_numerators<'a>(
        &'a self,
        buffer: &'a mut EstimateBuffer,
    ) -> SplitEstimates<'a> {
        self.limb_buffer
            .split_estimates()
            .filter(|_| self.rung == Rung::Limbs)
            .unwrap_or_else(|| self.numerators(buffer).into())
    }

    /// The sum of a block's terms, times the program's denominator. The limb filter stores no term.
    pub(super) fn numerator_sum(&mut self, block: &Block) -> Result<Integer, EvalError> {
        /// Columns keep their terms, and so many stay in the cache.
        const KEPT_COUNT: usize = 2048;
        let count = if self.rung == Rung::Limbs && self.ladder.is_polynomial() {
            block.count()
        } else {
            KEPT_COUNT
        };
        block.parts(count).map(|part| self.sum_at_once(&part)).sum()
    }

    fn sum_at_once(&mut self, block: &Block) -> Result<Integer, EvalError> {
        let mut sum = LimbSum::default();
        self.filter(block, Some(Sink::Sum(&mut sum)));
        let mut total = match self.rung {
            Rung::Limbs => sum.total(),
            Rung::Columns => self.columns.total(self.program.instruction_set()),
            Rung::Reference => Integer::ZERO,
        };
        let denominator = Real::from(self.program.denominator().expect("checked by sum").clone());
        for &index in &self.doubts {
            let n = block.n(index);
            let numerator = &self.program.reference().at(&n)? * &denominator;
            // This is an integer, but is held as an expression if a step was too long to write out.
            // Rounding finds it without a tie.
            total += Unary::Round
                .apply(&numerator, self.program.precision())
                .map_err(|fault| EvalError::new(fault, self.program.formula()).at(&n))?
                .as_integer()
                .expect("it is rounded");
        }
        Ok(total)
    }

    /// Runs a filter on `block`. The limb filter's terms go to `sink`, or else to its buffer.
    fn filter(&mut self, block: &Block, sink: Option<Sink>) {
        let is_covered = self.program.covers_block(block);
        self.rung =
            is_covered.then(|| self.first_to_take(block, sink)).flatten().unwrap_or_else(|| {
                self.doubts = (0..block.count()).collect();
                Rung::Reference
            });
        let proved = (block.count() - self.doubts.len()) as u64;
        *(if self.rung == Rung::Limbs {
            &mut self.counts.limbs
        } else {
            &mut self.counts.balls
        }) += proved;
        self.counts.reference += self.doubts.len() as u64;
    }

    /// Tries the filters, cheapest first: a short plan in limbs, columns of hardware numbers, any plan in limbs,
    /// and columns of MPFR's numbers.
    fn first_to_take(&mut self, block: &Block, mut sink: Option<Sink>) -> Option<Rung> {
        /// On fewer terms than this, MPFR is quicker than planning a function in limbs.
        const WORTH_A_PLAN: usize = 256;
        /// Once limbs have failed, they are not tried for so many blocks. The first is let off: its n may span
        /// too many sizes.
        const REST: u32 = 32;
        let Self { program, ladder, rung, runners, rest, limb_buffer, columns, doubts, .. } = self;
        let mut by_limbs = |most_moves, doubts: &mut Vec<usize>| {
            let to = sink.as_mut().map_or(Sink::Buffer(limb_buffer), Sink::lent);
            ladder.limbs()?.run(runners, block, most_moves, to, doubts).then_some(Rung::Limbs)
        };
        let mut by_columns = |has_rival, doubts: &mut Vec<usize>| {
            columns
                .run(ladder.columns()?, program.instruction_set(), block, has_rival, doubts)
                .then_some(Rung::Columns)
        };
        if ladder.is_polynomial() {
            // Plans only grow as a sweep goes on, so one that was too long is not made again.
            return (*rung != Rung::Columns)
                .then(|| by_limbs(ladder.few_moves(), doubts))
                .flatten()
                .or_else(|| by_columns(true, doubts))
                .or_else(|| by_limbs(usize::MAX, doubts))
                .or_else(|| by_columns(false, doubts));
        }
        *rest = rest.saturating_sub(1);
        by_columns(block.count() >= WORTH_A_PLAN && *rest == 0, doubts)
            // Balls settle ties that real wires cannot.
            // Limbs count as having failed if they leave over a quarter of the block.
            .or_else(|| by_limbs(usize::MAX, doubts).filter(|_| doubts.len() <= block.count() / 4))
            .or_else(|| {
                *rest = if *rung == Rung::Reference { 0 } else { REST };
                by_columns(false, doubts)
            })
    }
}

impl Kernel for CertifiedKernel {
    fn run(&mut self, block: &Block) {
        self.block.clone_from(block);
        self.filter(block, None);
        if self.rung == Rung::Limbs {
            self.limb_buffer.forget(&self.doubts);
        }
        let reference = self.program.reference();
        self.settled.clear();
        self.settled.extend(self.doubts.iter().map_while(|&i| reference.at(&block.n(i)).ok()));
    }

    fn term(&self, index: usize) -> Result<Real, Unable> {
        self.exact_term(index).map_err(|error| error.fault().into())
    }

    fn small_terms(&self, out: &mut Vec<Option<i128>>) {
        out.clear();
        self.extend_proved(out, self.block.count());
        for (doubt, &index) in self.doubts.iter().enumerate() {
            out[index] =
                self.settled.get(doubt).and_then(Real::as_integer).and_then(Integer::to_i128);
        }
    }
}
