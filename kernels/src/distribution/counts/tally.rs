//! One thread's counts, at one addition to memory for each term.

use super::Grid;
use crate::Block;

/// A cell's tally is one word. Each term adds 2 to this power, and its step of [0, 1).
const COUNT_SHIFT: u32 = 38;
/// So a tally can take this many terms before it has to be emptied.
const FULL_TERMS: usize = 1 << (COUNT_SHIFT - Grid::MOST_STEP_BITS - 1);

const _: () = {
    let most_terms = (FULL_TERMS + Block::MAX_COUNT) as u64;
    assert!(most_terms << Grid::MOST_STEP_BITS <= 1 << COUNT_SHIFT);
    assert!(most_terms.checked_mul((1 << COUNT_SHIFT) + (1 << Grid::MOST_BITS)).is_some());
};

/// How many terms lie in each cell of a [`Grid`], and how far into it.
pub struct Tally {
    words: Vec<u64>,
    step_bits: u32,
    terms: usize,
}

impl Tally {
    /// One without terms.
    pub fn new(grid: Grid) -> Self {
        Self { words: vec![0; grid.cells], step_bits: grid.step_bits, terms: 0 }
    }

    /// Counts terms whose fractional parts lie in these `steps` of [0, 1).
    pub fn add(&mut self, steps: &[i64]) {
        add_steps(&mut self.words, steps, self.step_bits);
        self.terms += steps.len();
    }

    /// Whether it must be emptied. If not, it has room for [`Block::MAX_COUNT`] more terms.
    pub fn is_full(&self) -> bool {
        self.terms >= FULL_TERMS
    }

    /// Adds each cell's terms to its count, and their steps into the cell to its offset.
    pub fn empty_into(&mut self, counts: &mut [u64], offsets: &mut [u64]) {
        for (cell, word) in self.words.iter_mut().enumerate().filter(|(_, word)| **word != 0) {
            // The steps into the cell add up to less than what one term adds at its start.
            let at_start = (1 << COUNT_SHIFT) + ((cell as u64) << self.step_bits);
            counts[cell] += *word / at_start;
            offsets[cell] += std::mem::take(word) % at_start;
        }
        self.terms = 0;
    }
}

/// Most of a run's time is here. In a function of its own, and unrolled, it has all it needs in registers.
#[inline(never)]
fn add_steps(tally: &mut [u64], steps: &[i64], step_bits: u32) {
    let mut add = |&step: &i64| {
        let step = step.cast_unsigned();
        tally[(step >> step_bits) as usize] += 1 << COUNT_SHIFT | step;
    };
    let (eights, rest) = steps.as_chunks::<8>();
    eights.iter().for_each(|eight| eight.iter().for_each(&mut add));
    rest.iter().for_each(add);
}
