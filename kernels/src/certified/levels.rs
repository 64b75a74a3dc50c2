//! The column filter: a term is tried in one arithmetic after another, until its floors are clear.

use std::collections::BTreeMap;
use std::ops::Range as Indices;

use rug::Integer;

use super::ball::Balls;
use super::fractions::Fractions;
use crate::backends::{Dd, F64, Mpfr};
use crate::columns::ColumnKernel;
use crate::program::Steps;
use crate::{Block, InstructionSet, Kernel};

/// A level that proves none of this many terms in a row is skipped for the rest of the block.
const PATIENCE: usize = 128;

/// The steps for each arithmetic, where it has a way to the formula.
pub(crate) struct Recipes {
    pub fractions: Option<Steps>,
    pub balls: Option<Steps>,
}

#[derive(Clone, Copy)]
enum Level {
    ShortFractions,
    Doubles,
    LongFractions,
    DoubleDoubles,
    Mpfr(u32),
}

/// Cheapest first. Radii are doubles, which rules out much longer midpoints.
const LEVELS: [Level; 6] = [
    Level::ShortFractions,
    Level::Doubles,
    Level::LongFractions,
    Level::DoubleDoubles,
    Level::Mpfr(192),
    Level::Mpfr(MOST_MIDPOINT_BITS),
];
const MOST_MIDPOINT_BITS: u32 = 448;
// A ball's unit of rounding is a normal double.
const _: () = assert!(MOST_MIDPOINT_BITS <= 1022);

impl Level {
    fn kernel(
        self,
        Recipes { fractions, balls }: &Recipes,
        set: InstructionSet,
    ) -> Option<Box<dyn Kernel>> {
        let (fractions, balls) = (fractions.as_ref(), balls.as_ref());
        Some(match self {
            Self::ShortFractions => Box::new(ColumnKernel::<_, true>::new(
                &Fractions::<f64>::default(),
                fractions?,
                set,
            )),
            Self::LongFractions => Box::new(ColumnKernel::<_, false>::new(
                &Fractions::<i128>::default(),
                fractions?,
                set,
            )),
            Self::Doubles => Box::new(ColumnKernel::<_, true>::new(&Balls(F64), balls?, set)),
            Self::DoubleDoubles => Box::new(ColumnKernel::<_, true>::new(&Balls(Dd), balls?, set)),
            Self::Mpfr(bits) => {
                Box::new(ColumnKernel::<_, false>::new(&Balls(Mpfr::new(bits)?), balls?, set))
            }
        })
    }
}

#[derive(Default)]
pub(super) struct ColumnFilter {
    /// Each level's kernel, made when it is first needed.
    kernels: Vec<Option<Box<dyn Kernel>>>,
    small: Vec<Option<i128>>,
    /// The proved terms that are not small, by index.
    large: BTreeMap<usize, Integer>,
    scratch: Vec<Option<i128>>,
    /// Whether the first level that was tried on the last block proved all of it.
    was_easy: bool,
}

impl ColumnFilter {
    /// Keeps the terms of `block` that it can prove, and lists the others in `doubts`.
    pub(super) fn run(
        &mut self,
        recipes: &Recipes,
        set: InstructionSet,
        block: &Block,
        doubts: &mut Vec<usize>,
    ) {
        self.small.resize(block.count(), None);
        self.large.clear();
        let (mut open, mut tried) = (Vec::from([0..block.count(); 1]), 0);
        for (index, level) in LEVELS.into_iter().enumerate() {
            if open.is_empty() {
                break;
            }
            if index == self.kernels.len() {
                self.kernels.push(level.kernel(recipes, set));
            }
            if let Some(mut kernel) = self.kernels[index].take() {
                let first_try = if self.was_easy && tried == 0 { block.count() } else { PATIENCE };
                open = self.try_level(&mut *kernel, block, &open, first_try);
                self.kernels[index] = Some(kernel);
                tried += 1;
            }
        }
        self.was_easy = tried == 1 && open.is_empty();
        doubts.clear();
        doubts.extend(open.into_iter().flatten());
        doubts.iter().for_each(|&index| self.small[index] = None);
    }

    /// Runs the `open` terms, `most` at a time, and returns those still in doubt.
    fn try_level(
        &mut self,
        kernel: &mut dyn Kernel,
        block: &Block,
        open: &[Indices<usize>],
        most: usize,
    ) -> Vec<Indices<usize>> {
        let (mut left, mut failures_in_a_row) = (Vec::<Indices<usize>>::new(), 0);
        let mut leave = |indices: Indices<usize>| match left.last_mut() {
            Some(last) if last.end == indices.start => last.end = indices.end,
            _ => left.push(indices),
        };
        for indices in open
            .iter()
            .flat_map(|run| run.clone().step_by(most).map(|first| first..run.end.min(first + most)))
        {
            if failures_in_a_row >= PATIENCE {
                leave(indices);
                continue;
            }
            kernel.run(&Block::new(block.n(indices.start), indices.len()));
            if indices.len() == block.count() {
                kernel.small_terms(&mut self.small);
            } else {
                kernel.small_terms(&mut self.scratch);
                self.small[indices.clone()].copy_from_slice(&self.scratch);
            }
            let mut failures = 0;
            for index in indices.clone().filter(|&index| self.small[index].is_none()) {
                match kernel
                    .term(index - indices.start)
                    .as_ref()
                    .ok()
                    .and_then(|term| term.as_integer())
                {
                    Some(large) => drop(self.large.insert(index, large.clone())),
                    None => {
                        failures += 1;
                        leave(index..index + 1);
                    }
                }
            }
            failures_in_a_row =
                if failures == indices.len() { failures_in_a_row + failures } else { 0 };
        }
        left
    }

    pub(super) fn small(&self) -> &[Option<i128>] {
        &self.small
    }

    /// A term that was proved.
    pub(super) fn integer(&self, index: usize) -> Integer {
        self.small[index].map_or_else(|| self.large[&index].clone(), Integer::from)
    }

    /// The sum of the terms that were proved.
    pub(super) fn total(&self) -> Integer {
        let halves = self.small.iter().flatten().map(|&x| (x >> 64, i128::from(x as u64)));
        let (high, low) = halves.fold((0, 0), |(high, low), (a, b)| (high + a, low + b));
        (Integer::from(high) << 64u32) + low + self.large.values().sum::<Integer>()
    }
}
