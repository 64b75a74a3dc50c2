//! Takes a block down the ladder.

use std::sync::Arc;

use rug::{Integer, Rational};

use super::Ladder;
use super::levels::ColumnFilter;
use super::limbs::{LimbSum, LimbTable};
use crate::reference::Unary;
use crate::{Block, EvalError, Kernel, Program, Real, Unable};

/// How many terms each rung of the ladder has answered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RungCounts {
    /// The vector limb filter, for generalized polynomials.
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

/// The kernel of [`Certified`](super::Certified). Unlike a boxed [`Kernel`], it says where an error
/// arose and which rungs answered.
pub struct CertifiedKernel {
    program: Program,
    ladder: Arc<Ladder>,
    block: Block,
    /// Whether the filter ran on that block.
    is_filtered: bool,
    limbs: LimbTable,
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
            is_filtered: false,
            block: Block::new(0, 1),
            limbs: LimbTable::default(),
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
            let denominator = self.program.denominator().expect("the filters need one");
            let numerator = self.filtered_numerator(index);
            return Ok(match *denominator == 1 {
                true => numerator.into(),
                false => Rational::from((numerator, denominator)).into(),
            });
        };
        match self.settled.get(doubt) {
            Some(value) => Ok(value.clone()),
            None => self.program.reference().at(&self.block.n(index)),
        }
    }

    /// Puts the reference's terms beside the limb filter's, if all are integers of one limb.
    pub(crate) fn fill_only_limb(&mut self) -> bool {
        let is_filtered = self.is_filtered
            && matches!(*self.ladder, Ladder::Limbs(_))
            && self.program.is_integer_valued();
        let row =
            self.limbs.only_row().filter(|row| is_filtered && row.len() == self.block.count());
        let Some(row) = row.filter(|_| self.settled.len() == self.doubts.len()) else {
            return false;
        };
        self.doubts.iter().zip(&self.settled).all(|(&index, term)| {
            term.as_integer().and_then(Integer::to_i64).map(|term| row[index] = term).is_some()
        })
    }

    /// The terms, once [`fill_only_limb`](Self::fill_only_limb) has succeeded.
    pub(crate) fn only_limb(&mut self) -> &[i64] {
        self.limbs.only_row().map_or(&[], |row| row)
    }

    fn filtered_numerator(&self, index: usize) -> Integer {
        match *self.ladder {
            Ladder::Limbs(_) => self.limbs.integer(index),
            _ => self.columns.integer(index),
        }
    }

    /// The sum of a block's terms, times the program's denominator. No term is stored.
    pub(super) fn numerator_sum(&mut self, block: &Block) -> Result<Integer, EvalError> {
        let mut total = if let Ladder::Limbs(filter) = &*self.ladder
            && self.covers(block)
        {
            let mut sum = LimbSum::default();
            filter.run(block, self.program.instruction_set(), &mut sum, &mut self.doubts);
            self.counts.limbs += (block.count() - self.doubts.len()) as u64;
            sum.total()
        } else {
            self.filter(block);
            if self.is_filtered { self.columns.total() } else { Integer::ZERO }
        };
        self.counts.reference += self.doubts.len() as u64;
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

    /// The filters count on what they know of the inputs.
    fn covers(&self, block: &Block) -> bool {
        self.program.inputs().is_none() || self.program.covers(&block.range())
    }

    fn filter(&mut self, block: &Block) {
        self.is_filtered = self.covers(block) && !matches!(*self.ladder, Ladder::Reference);
        let Self { limbs, columns, doubts, counts, .. } = self;
        let set = self.program.instruction_set();
        match &*self.ladder {
            Ladder::Limbs(filter) if self.is_filtered => {
                filter.run(block, set, limbs, doubts);
                counts.limbs += (block.count() - doubts.len()) as u64;
            }
            Ladder::Columns(recipes) if self.is_filtered => {
                columns.run(recipes, set, block, doubts);
                counts.balls += (block.count() - doubts.len()) as u64;
            }
            _ => *doubts = (0..block.count()).collect(),
        }
    }
}

impl Kernel for CertifiedKernel {
    fn run(&mut self, block: &Block) {
        self.block.clone_from(block);
        self.filter(block);
        self.counts.reference += self.doubts.len() as u64;
        let reference = self.program.reference();
        self.settled.clear();
        self.settled.extend(self.doubts.iter().map_while(|&i| reference.at(&block.n(i)).ok()));
    }

    fn term(&self, index: usize) -> Result<Real, Unable> {
        self.exact_term(index).map_err(|error| error.fault().into())
    }

    fn small_terms(&self, out: &mut Vec<Option<i128>>) {
        out.clear();
        match *self.ladder {
            Ladder::Limbs(_) if self.is_filtered => self.limbs.extend_small(out),
            Ladder::Columns(_) if self.is_filtered => out.extend(self.columns.small()),
            _ => {}
        }
        out.resize(self.block.count(), None);
        if let Some(q) = self.program.denominator().filter(|q| **q != 1) {
            let q = q.to_i128();
            for term in out.iter_mut() {
                *term = term.zip(q).filter(|(p, q)| p % q == 0).map(|(p, q)| p / q);
            }
        }
        for (doubt, &index) in self.doubts.iter().enumerate() {
            out[index] =
                self.settled.get(doubt).and_then(Real::as_integer).and_then(Integer::to_i128);
        }
    }
}
