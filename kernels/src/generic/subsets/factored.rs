//! A half of (2.2) in O(n³) operations.
//!
//! With its least member s fixed, a subset is a path from s to s + n, and the sum over the paths
//! that reach a place follows from the sums for earlier places.

use rayon::prelude::*;

use super::arithmetic::{dot, one};
use super::meter::Meter;
use super::{Factors, SumOptions};
use crate::{Backend, Unable};

pub(super) fn sum<B: Backend>(
    backend: &B,
    factors: &Factors<B::Number>,
    options: &SumOptions,
) -> Result<B::Number, Unable> {
    /// Fewer inputs than this are not worth waking a thread for.
    const SERIAL: usize = 32;
    let n = factors.n();
    let one = one(backend)?;
    let from = |least: usize| {
        let (mut reaching, mut meter) = (vec![one.clone()], Meter::new(backend, options));
        for b in (least + 1..n).chain([least + n]) {
            let last_steps = (least..).map(|a| factors.get(a, b));
            meter.add(reaching.len());
            reaching.push(dot(backend, options, reaching.iter().zip(last_steps))?);
        }
        Ok(reaching.swap_remove(n - least))
    };
    let grain = if n < SERIAL { n } else { 1 };
    let sums: Vec<Result<_, Unable>> =
        (0..n).into_par_iter().with_min_len(grain).with_max_len(grain).map(from).collect();
    let sums = sums.into_iter().collect::<Result<Vec<_>, _>>()?;
    dot(backend, options, sums.iter().map(|sum| (sum, &one)))
}
