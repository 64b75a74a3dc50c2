//! The distribution mod 1 of a formula's terms.
//!
//! One pass counts the terms exactly in some tens of thousands of equal cells. Everything else comes
//! from those counts, which are integers: so nothing depends on threads or shards.

mod census;
mod join;
mod scan;
mod statistics;

use nestfloor::distribution::counts::{self, Grid};
use nestfloor::{AnyBackend, Program, Range};
use serde::{Deserialize, Serialize};

use crate::merge::add_counts;
use crate::{Error, Progress, Scope, Shard, threads};
pub use census::Census;

/// The most bins.
pub const MAX_BINS: u32 = Grid::MAX_BINS;
/// The most Weyl sums.
pub const MAX_HARMONICS: u32 = Grid::MAX_HARMONICS;

const _: () = assert!(Scope::MAX_TERMS_IN_ALL <= Grid::MAX_TERMS);

/// What to measure.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The histogram's number of equal bins.
    pub bins: u32,
    /// The Weyl sums are for h = 1 to this.
    pub harmonics: u32,
    /// The part of the range to do.
    pub shard: Option<Shard>,
}

impl Default for Options {
    fn default() -> Self {
        Self { bins: 20, harmonics: 8, shard: None }
    }
}

impl Options {
    fn grid(&self, range: &Range) -> Grid {
        Grid::new(range, self.bins, self.harmonics)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let within = |what: &str, count: u32, most: u32| match (1..=most).contains(&count) {
            true => Ok(()),
            false => Err(Error::input(format!(
                "there are {count} {what}; give from 1 to the limit of {most}"
            ))),
        };
        within("bins", self.bins, MAX_BINS).and(within("harmonics", self.harmonics, MAX_HARMONICS))
    }
}

/// How the fractional parts are spread over [0, 1).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Distribution {
    /// The terms measured.
    #[serde(flatten)]
    pub scope: Scope,
    /// The backend that gave them.
    pub backend: String,
    /// How many they are: N.
    pub terms: u64,
    /// The exact number of terms in each bin. A bin includes its left edge.
    pub histogram: Vec<u64>,
    /// The Weyl sums, from h = 1.
    pub weyl: Vec<WeylSum>,
    /// The star discrepancy.
    pub discrepancy: Discrepancy,
    /// The same for the first 16, 64, 256, … terms. A shard has none.
    pub discrepancy_by_terms: Vec<Discrepancy>,
    /// Pearson's statistic for the histogram against equal bins.
    pub chi_square: f64,
    /// One less than the bins.
    pub degrees_of_freedom: u32,
    /// About how often independent uniform values would give a larger statistic.
    pub p_value: f64,
    /// In a shard, the counts that `merge` needs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub census: Option<Census>,
}

/// (1/N)·Σ exp(2πi·h·x).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WeylSum {
    /// The frequency.
    pub h: u64,
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
    /// A proved bound on the distance from the true sum.
    pub error: f64,
}

impl WeylSum {
    /// Its size.
    pub fn modulus(&self) -> f64 {
        (self.re * self.re + self.im * self.im).sqrt()
    }
}

/// Proved bounds on sup_t |#{x < t}/N − t|.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Discrepancy {
    /// N.
    pub terms: u64,
    /// The lower bound.
    pub low: f64,
    /// The upper bound.
    pub high: f64,
}

impl Discrepancy {
    fn of(counts: &[u64]) -> Self {
        let (low, high) = counts::discrepancy(counts).into_inner();
        Self { terms: counts.iter().sum(), low, high }
    }
}

/// Measures the fractional parts of `backend`'s terms on `range`, in constant memory.
pub fn run(
    program: &Program,
    range: &Range,
    backend: &dyn AnyBackend,
    options: Options,
    progress: &dyn Progress,
) -> Result<Distribution, Error> {
    options.check()?;
    let scope = Scope::new(program, range, options.shard);
    progress.start(scope.terms_to_scan()?);
    let grid = options.grid(range);
    // Each thread tallies a word for each cell.
    let census = threads::within_memory(grid.cells * size_of::<u64>(), || {
        scan::scan(program, &scope, backend, grid, progress)
    })?;
    Ok(summarise(scope, backend.label(), options, census))
}

fn summarise(scope: Scope, backend: String, options: Options, census: Census) -> Distribution {
    let grid = options.grid(&scope.range);
    let mut counts = vec![0; grid.cells];
    let mut discrepancy_by_terms = Vec::new();
    for stage in census.stages.values() {
        add_counts(&mut counts, &stage.0);
        discrepancy_by_terms.extend(scope.shard.is_none().then(|| Discrepancy::of(&counts)));
    }
    let per_bin = grid.cells / options.bins as usize;
    let histogram: Vec<u64> = counts.chunks(per_bin).map(|cells| cells.iter().sum()).collect();
    let chi_square = statistics::chi_square(&histogram);
    let sums = counts::weyl_sums(grid, &counts, &census.offsets.0, options.harmonics);
    Distribution {
        backend,
        terms: histogram.iter().sum(),
        histogram,
        weyl: (1..)
            .zip(sums)
            .map(|(h, counts::WeylSum { re, im, error })| WeylSum { h, re, im, error })
            .collect(),
        discrepancy: discrepancy_by_terms
            .last()
            .copied()
            .unwrap_or_else(|| Discrepancy::of(&counts)),
        discrepancy_by_terms,
        chi_square,
        degrees_of_freedom: options.bins - 1,
        p_value: statistics::p_value(chi_square, options.bins - 1),
        census: scope.shard.map(|_| census),
        scope,
    }
}
