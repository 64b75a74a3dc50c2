//! The cells in which terms are counted.

use crate::Range;

/// How [0, 1) is cut: into cells, a whole number to each bin, and each cell into 2^`step_bits` steps.
///
/// Shards that were stored depend on this choice.
#[derive(Clone, Copy)]
pub struct Grid {
    /// The number of cells.
    pub cells: usize,
    /// The binary logarithm of the steps in each.
    pub step_bits: u32,
}

const _: () = assert!(Grid::MAX_BINS <= Grid::MOST_CELLS);

impl Grid {
    /// The most bins: a round number, as each takes a cell in every thread.
    pub const MAX_BINS: u32 = 1_000_000;
    /// The most Weyl sums: a round number, as each takes a pass over the cells.
    pub const MAX_HARMONICS: u32 = 1000;
    /// The most terms that may be counted. It is below 2^53, so a double holds each count.
    pub const MAX_TERMS: u64 = 10_u64.pow(15);
    /// The most step bits. `weyl` needs twice the steps of all terms to add up within an `i64`.
    pub(super) const MOST_STEP_BITS: u32 = 12;
    /// There are at most 2 to this power steps in all.
    pub(super) const MOST_BITS: u32 = 30;
    /// The cells that each harmonic asks for, up to `ENOUGH_CELLS` in all.
    pub(super) const CELLS_FOR_A_HARMONIC: u32 = 1 << 12;
    /// The most cells that harmonics ask for. More would tighten the Weyl sums, and take more memory in each thread.
    pub(super) const ENOUGH_CELLS: u32 = 1 << 20;
    /// Rounding a bin's cells up to a power of two less than doubles them, unless that leaves just one.
    pub(super) const MOST_CELLS: u32 = 2 * Self::ENOUGH_CELLS;

    /// For `bins` and `harmonics` from 1 to their limits.
    ///
    /// The discrepancy's bounds are 1/cells apart, so a longer range gets more cells. More still would
    /// fall out of the second-level cache.
    pub fn new(range: &Range, bins: u32, harmonics: u32) -> Self {
        let for_range = if range.count() < 100_000_000 { 1 << 15 } else { 1 << 16 };
        let least = (harmonics * Self::CELLS_FOR_A_HARMONIC).clamp(for_range, Self::ENOUGH_CELLS);
        let cells = bins * least.div_ceil(bins).next_power_of_two();
        let step_bits =
            (Self::MOST_BITS - cells.next_power_of_two().ilog2()).min(Self::MOST_STEP_BITS);
        Self { cells: cells as usize, step_bits }
    }

    /// The steps in all of [0, 1).
    pub fn steps(self) -> u64 {
        (self.cells as u64) << self.step_bits
    }
}
