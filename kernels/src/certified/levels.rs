//! The ball filter: each value carries a proved bound on its error.
//!
//! A term is tried in doubles, then in double-doubles, then in MPFR, until its floors are clear.

mod arithmetic;
mod midpoint;

use rug::Integer;

use crate::backends::{Dd, F64, Mpfr};
use crate::columns::ColumnKernel;
use crate::program::Steps;
use crate::{Block, Kernel, Program};
use arithmetic::Balls;

/// The precisions after double-double. Radii are doubles, which rules out much longer ones.
const MPFR_BITS: [u32; 2] = [192, 448];
const LEVELS: usize = 2 + MPFR_BITS.len();
/// A level that proves none of this many terms in a row is skipped for the rest of the block.
const PATIENCE: usize = 128;

#[derive(Default)]
pub(super) struct BallFilter {
    /// Each level's kernel, made when it is first needed.
    levels: Vec<Box<dyn Kernel>>,
    small: Vec<Option<i128>>,
    /// The proved terms that are not small, by index.
    large: std::collections::BTreeMap<usize, Integer>,
    scratch: Vec<Option<i128>>,
}

fn level_kernel(level: usize, program: &Program, steps: &Steps) -> Box<dyn Kernel> {
    match level {
        0 => Box::new(ColumnKernel::<_, true>::new(&Balls(F64), program, steps)),
        1 => Box::new(ColumnKernel::<_, true>::new(&Balls(Dd), program, steps)),
        _ => {
            let mpfr = Mpfr::new(MPFR_BITS[level - 2]).expect("a valid precision");
            Box::new(ColumnKernel::<_, false>::new(&Balls(mpfr), program, steps))
        }
    }
}

impl BallFilter {
    /// Keeps the terms of `block` that it can prove, and lists the others in `doubts`.
    pub(super) fn run(
        &mut self,
        program: &Program,
        steps: &Steps,
        block: &Block,
        doubts: &mut Vec<usize>,
    ) {
        self.small.clear();
        self.small.resize(block.count(), None);
        self.large.clear();
        doubts.clear();
        doubts.extend(0..block.count());
        for level in 0..LEVELS {
            if doubts.is_empty() {
                break;
            }
            if level == self.levels.len() {
                self.levels.push(level_kernel(level, program, steps));
            }
            *doubts = self.try_level(level, block, doubts);
        }
    }

    /// Runs each stretch of consecutive `doubts` at `level`, and returns those still in doubt.
    fn try_level(&mut self, level: usize, block: &Block, doubts: &[usize]) -> Vec<usize> {
        let kernel = &mut self.levels[level];
        let (mut left, mut failures_in_a_row) = (Vec::new(), 0);
        let stretches = doubts.chunk_by(|a, b| a + 1 == *b).flat_map(|run| run.chunks(PATIENCE));
        for stretch in stretches {
            if failures_in_a_row >= PATIENCE {
                left.extend(stretch);
                continue;
            }
            kernel.run(&Block::new(block.n(stretch[0]), stretch.len()));
            kernel.small_terms(&mut self.scratch);
            self.small[stretch[0]..][..stretch.len()].copy_from_slice(&self.scratch);
            let before = left.len();
            for (row, &index) in stretch.iter().enumerate() {
                if self.scratch[row].is_none() {
                    match kernel.term(row).as_ref().ok().and_then(|term| term.as_integer()) {
                        Some(large) => drop(self.large.insert(index, large.clone())),
                        None => left.push(index),
                    }
                }
            }
            let all_failed = left.len() - before == stretch.len();
            failures_in_a_row = if all_failed { failures_in_a_row + stretch.len() } else { 0 };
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
