//! What computes a program's terms.

use crate::numbers::double_double::DoubleDouble;
use crate::numbers::estimates::{EstimateBuffer, Estimates};
use crate::{Block, Real, Unable};

/// Computes the terms of one program, a block at a time, into a buffer of its own.
pub trait Kernel: Send {
    /// Computes the terms of `block`. All of the arithmetic is here: this is the call to time.
    fn run(&mut self, block: &Block);

    /// The term at `index` in the block last run.
    ///
    /// # Panics
    /// If that block has no such index.
    fn term(&self, index: usize) -> Result<Real, Unable>;

    /// Replaces the contents of `out` with the terms of the block last run, where they are integers
    /// that an `i128` holds. For a `None`, ask [`term`](Self::term).
    fn small_terms(&self, out: &mut Vec<Option<i128>>);

    /// Computes the terms at which the integer `input` has these `values`, in the place of its own, and says
    /// whether it could. The program's other inputs have one value each, and this one is no counter.
    #[doc(hidden)]
    fn run_at(&mut self, _input: usize, _values: &[i64]) -> bool {
        false
    }

    /// Estimates of the terms of the block last run, which may be put in `buffer`.
    #[doc(hidden)]
    fn estimates<'a>(&'a self, buffer: &'a mut EstimateBuffer) -> Estimates<'a> {
        let mut small = Vec::new();
        self.small_terms(&mut small);
        buffer.fill(
            small.into_iter().map(|x| x.map_or(DoubleDouble::UNKNOWN, DoubleDouble::of_integer)),
        );
        buffer.view()
    }
}
