//! The factors of the products in (2.2).

use rayon::prelude::*;

/// A number for each arc a..b of n inputs that wrap around, with 1 ≤ b − a ≤ n.
#[derive(Clone, Debug, PartialEq)]
pub struct Factors<N> {
    pub(crate) n: usize,
    /// For each b mod n, the arcs that end there, shortest first. A power has one row for all.
    pub(crate) entries: Vec<N>,
}

impl<N> Factors<N> {
    /// The number of inputs.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The entry for a..b.
    ///
    /// # Panics
    /// Unless 1 ≤ b − a ≤ n.
    pub fn get(&self, a: usize, b: usize) -> &N {
        let row = b % (self.entries.len() / self.n);
        &self.entries[row * self.n..][..self.n][b - a - 1]
    }

    /// Every entry once: n² of them, or for a power those of lengths 1 to n.
    pub fn entries(&self) -> &[N] {
        &self.entries
    }

    pub(crate) fn try_map<M, E>(&self, f: impl FnMut(&N) -> Result<M, E>) -> Result<Factors<M>, E> {
        Ok(Factors { n: self.n, entries: self.entries.iter().map(f).collect::<Result<_, _>>()? })
    }

    /// The same on rayon's threads, for an `f` that takes microseconds.
    pub(crate) fn par_try_map<M: Send, E: Send>(
        &self,
        f: impl Fn(&N) -> Result<M, E> + Send + Sync,
    ) -> Result<Factors<M>, E>
    where
        N: Sync,
    {
        /// Fewer entries than this are not worth waking a thread for.
        const SERIAL: usize = 128;
        let entries = self.entries.par_iter().with_min_len(SERIAL).map(f);
        Ok(Factors { n: self.n, entries: entries.collect::<Result<_, _>>()? })
    }

    /// The factors whose rows, one for each end b from 0 up, `row` makes.
    pub(crate) fn from_rows(n: usize, row: impl FnMut(usize) -> Vec<N>) -> Self {
        Self { n, entries: (0..n).flat_map(row).collect() }
    }

    pub(crate) fn is_power(&self) -> bool {
        self.entries.len() == self.n
    }
}
