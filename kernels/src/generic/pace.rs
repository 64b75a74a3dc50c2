//! How much of a range to have in hand at once.

use crate::generic::sweep::{WINDOW, sweep_on};
use crate::{Block, EvalError, Program, Range};

/// What all threads together may hold: 2 GiB.
const MOST_BITS: u64 = 1 << 34;
/// The largest numbers of a block's terms take this together, which the caches hold.
const BLOCK_BITS: u64 = 1 << 22;
/// More terms than this gain nothing: a block's fixed costs are spread thin already.
const MOST_COUNT: u64 = 4096;
/// What one operation of an irrational value takes, with an enclosure of a few words.
const OPERATION_BITS: u64 = 2048;

/// The length of a block, and the most threads, that keep a run's memory bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pace {
    number_bits: u32,
    block_count: usize,
    threads: usize,
}

impl Pace {
    /// For `program` on `range`, where a backend's numbers or the results have `least_bits` bits.
    ///
    /// Fails if a term at either end is past a limit.
    pub fn new(program: &Program, range: &Range, least_bits: u32) -> Result<Self, EvalError> {
        let footprint = program.footprint(range)?;
        let number_bits = footprint.largest.max(least_bits);
        let steps = program.steps().list.len() as u64;
        // Enclosures and copies take up to four times the values, and decimal text three times.
        let term = 4 * footprint.total;
        // An irrational term keeps all that it was made from.
        let kept = if program.is_rational_valued() { 1 } else { term + steps * OPERATION_BITS };
        // What irrational terms keep may take 32 MiB for a block: a round number.
        let count = (BLOCK_BITS / u64::from(number_bits)).min(64 * BLOCK_BITS / kept);
        let count = count.clamp(1, MOST_COUNT);
        let working = term + count * kept + 4 * steps * u64::from(least_bits);
        let waiting = 3 * WINDOW as u64 * count * u64::from(number_bits);
        let threads = (MOST_BITS / (working + waiting)).max(1);
        Ok(Self { number_bits, block_count: count as usize, threads: threads as usize })
    }

    /// About how many bits the largest number takes.
    pub fn number_bits(self) -> u32 {
        self.number_bits
    }

    /// How many terms to put in a block.
    pub fn block_count(self) -> usize {
        self.block_count
    }

    /// How many of rayon's threads to use.
    pub fn threads(self) -> usize {
        self.threads.min(rayon::current_num_threads())
    }

    /// The same with other blocks, for work that does not keep all of a block's terms.
    #[must_use]
    pub fn with_block_count(self, block_count: usize) -> Self {
        Self { block_count, ..self }
    }

    /// [`sweep`](crate::sweep), with these blocks and threads.
    pub fn sweep<State: Send, Output: Send, Error>(
        self,
        range: &Range,
        start: impl Fn() -> State + Sync,
        work: impl Fn(&mut State, &Block) -> Output + Sync,
        consume: impl FnMut(&Block, Output) -> Result<(), Error>,
    ) -> Result<Vec<State>, Error> {
        sweep_on(self.threads(), range, self.block_count, start, work, consume)
    }
}
