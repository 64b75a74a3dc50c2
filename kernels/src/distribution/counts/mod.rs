//! Counts fractional parts in the cells of a grid, and gets Weyl sums and the discrepancy from those counts.
//!
//! It serves the harness, and may change.

mod discrepancy;
mod grid;
mod tally;
mod weyl;

pub use discrepancy::discrepancy;
pub use grid::Grid;
pub use tally::Tally;
pub use weyl::{WeylSum, weyl_sums};
