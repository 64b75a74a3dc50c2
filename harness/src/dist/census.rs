//! The exact counts behind a distribution.

use std::collections::BTreeMap;
use std::{num::ParseIntError, str::FromStr};

use nestfloor::Range;
use serde::{Deserialize, Serialize};

use super::{MAX_BINS, Options};

/// How [0, 1) is cut: into cells, a whole number to each bin, and each cell into 2^`step_bits` steps.
///
/// Shards that were stored depend on this choice.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub cells: usize,
    pub step_bits: u32,
}

const _: () = assert!(MAX_BINS <= Grid::MOST_CELLS);

impl Grid {
    /// The most step bits. `weyl` needs twice the steps of all terms to add up within an `i64`.
    pub(super) const MOST_STEP_BITS: u32 = 12;
    /// There are at most 2 to this power steps in all.
    pub(super) const MOST_BITS: u32 = 30;
    /// The cells that each harmonic asks for, up to `ENOUGH_CELLS` in all.
    pub(super) const CELLS_FOR_A_HARMONIC: u32 = 1 << 12;
    pub(super) const ENOUGH_CELLS: u32 = 1 << 20;
    /// Rounding a bin's cells up to a power of two less than doubles them, unless that leaves just one.
    pub(super) const MOST_CELLS: u32 = 2 * Self::ENOUGH_CELLS;

    /// The discrepancy's bounds are 1/cells apart, so a longer range gets more cells. More still would
    /// fall out of the second-level cache.
    pub(super) fn new(range: &Range, options: Options) -> Self {
        let for_range = if range.count() < 100_000_000 { 1 << 15 } else { 1 << 16 };
        let least =
            (options.harmonics * Self::CELLS_FOR_A_HARMONIC).clamp(for_range, Self::ENOUGH_CELLS);
        let cells = options.bins * least.div_ceil(options.bins).next_power_of_two();
        let step_bits =
            (Self::MOST_BITS - cells.next_power_of_two().ilog2()).min(Self::MOST_STEP_BITS);
        Self { cells: cells as usize, step_bits }
    }

    pub(super) fn steps(self) -> u64 {
        (self.cells as u64) << self.step_bits
    }
}

/// How many terms lie in each cell, and how far into it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Census {
    /// The counts for each stage of the whole range: its terms up to the 16th, the 64th, and so on.
    pub(super) stages: BTreeMap<u32, Counts>,
    /// For each cell, the sum of its terms' steps into it.
    pub(super) offsets: Counts,
}

/// A number for each cell. JSON holds them in one string, with spaces between.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(super) struct Counts(pub Vec<u64>);

impl TryFrom<String> for Counts {
    type Error = ParseIntError;

    fn try_from(text: String) -> Result<Self, ParseIntError> {
        text.split_whitespace().map(u64::from_str).collect::<Result<_, _>>().map(Self)
    }
}

impl From<Counts> for String {
    fn from(counts: Counts) -> Self {
        counts.0.iter().map(u64::to_string).collect::<Vec<_>>().join(" ")
    }
}
