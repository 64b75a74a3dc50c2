//! Blocks of consecutive n, and the parallel sweep over the blocks of a range.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use rug::Integer;

use crate::Range;

/// Consecutive values of n that a kernel computes in one go. Never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    first: Integer,
    count: usize,
}

impl Block {
    /// The most terms in a block.
    pub const MAX_COUNT: usize = 1 << 20;

    /// `count` values from `first` on. The count is brought within 1..=[`MAX_COUNT`](Self::MAX_COUNT).
    pub fn new(first: impl Into<Integer>, count: usize) -> Self {
        Self { first: first.into(), count: count.clamp(1, Self::MAX_COUNT) }
    }

    /// The blocks of `range` in order, each of `count` terms but the last.
    pub fn cover(range: &Range, count: usize) -> impl Iterator<Item = Self> + '_ {
        let starting = move |first: Integer| {
            let after = Integer::from(range.last() - &first);
            let left = after.to_usize().map_or(count, |after| after.saturating_add(1));
            (after >= 0).then(|| Self::new(first, count.min(left)))
        };
        std::iter::successors(starting(range.first().clone()), move |block| {
            starting(block.n(block.count))
        })
    }

    /// The smallest n.
    pub fn first(&self) -> &Integer {
        &self.first
    }

    /// How many terms it holds.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The n at `index`.
    pub fn n(&self, index: usize) -> Integer {
        Integer::from(&self.first + index)
    }
}

/// Does `work` on each block of `range` in rayon's pool, and hands the results to `consume` in
/// order of n. It stops at the first error from `consume`.
///
/// Each busy thread has its own state, made by `start`; they are all returned. Only a few dozen
/// results for each thread are held at once, so memory does not grow with the range.
pub fn sweep<State: Send, Output: Send, Error>(
    range: &Range,
    block_count: usize,
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, &Block) -> Output + Sync,
    mut consume: impl FnMut(&Block, Output) -> Result<(), Error>,
) -> Result<Vec<State>, Error> {
    const LONGEST_WAVE: usize = 32;
    let idle: Mutex<Vec<State>> = Mutex::default();
    let lock_idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
    let run = |block: &Block| {
        let state = lock_idle().pop();
        let mut state = state.unwrap_or_else(&start);
        let output = work(&mut state, block);
        lock_idle().push(state);
        output
    };
    let threads = rayon::current_num_threads();
    let mut blocks = Block::cover(range, block_count);
    // Short waves come first, so that the first results, or an early error, show at once.
    for length in std::iter::successors(Some(1), |length| Some(LONGEST_WAVE.min(2 * length))) {
        let wave: Vec<Block> = blocks.by_ref().take(length * threads).collect();
        if wave.is_empty() {
            break;
        }
        if threads == 1 {
            wave.iter().try_for_each(|block| consume(block, run(block)))?;
        } else {
            let outputs: Vec<Output> = wave.par_iter().with_max_len(1).map(run).collect();
            wave.iter().zip(outputs).try_for_each(|(block, output)| consume(block, output))?;
        }
    }
    Ok(idle.into_inner().unwrap_or_else(PoisonError::into_inner))
}
