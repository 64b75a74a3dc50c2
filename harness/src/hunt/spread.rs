//! Searches the combinations of a program's inputs.
//!
//! If they are few it tries them all. Otherwise each trial picks values for all the inputs, and moves one
//! of them by bisection to where the exact value jumps: that is where a rounding error shows.

use nestfloor::reference::Inputs as Given;
use nestfloor::{AnyBackend, Block, CertifiedKernel, Fault, Kernel, Program, Real};
use rayon::prelude::*;
use rug::Integer;

use super::probe::Hit;
use super::{Findings, Options, WAVE, seeded};
use crate::compare::{self, Judge};
use crate::inputs::Inputs;
use crate::{Error, Progress, explain};

/// Trials that run side by side here: a round number, and fixed as [`WAVE`] is.
const LONG_WAVE: u32 = 16 * WAVE;
/// The consecutive positions of one trial, if every term is an integer, and if not.
const WINDOWS: [usize; 2] = [256, 16];

/// What a trial came to.
#[derive(Default)]
struct Outcome {
    wrong: Vec<Integer>,
    is_able: bool,
    unable: Option<Integer>,
    missing: Option<Error>,
}

struct Search<'a> {
    program: &'a Program,
    given: &'a Given,
    judge: Judge,
    window: usize,
    most: usize,
}

pub(super) fn run(
    program: &Program,
    given: &Given,
    backend: &dyn AnyBackend,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Findings, Error> {
    let window = WINDOWS[usize::from(!program.is_integer_valued())];
    let judge = Judge::new(program, &compare::Options::default().tolerance);
    let search = Search { program, given, judge, window, most: options.findings };
    let covering = (given.range().count() + (window - 1)) / window;
    let covering = covering.to_u32().filter(|&trials| trials <= options.trials);
    let mut found = Findings {
        trials: covering.unwrap_or(options.trials),
        is_exhaustive: covering.is_some(),
        ..Findings::default()
    };
    program.value_bits(given.range())?;

    let (truth, mut wrong, mut missing, mut is_able) =
        (CertifiedKernel::new(program), Vec::new(), None, false);
    let truth = std::sync::Mutex::new(truth);
    let start = || {
        (
            backend.new_kernel(program),
            truth.lock().unwrap_or_else(std::sync::PoisonError::into_inner).twin(),
        )
    };
    progress.start(found.trials.into());
    for first in (0..found.trials).step_by(LONG_WAVE as usize) {
        let wave = first..found.trials.min(first + LONG_WAVE);
        let trial = |(kernel, truth): &mut (Box<dyn Kernel>, CertifiedKernel), index: u32| {
            let centres = match covering.is_some() || index == 0 {
                true => vec![Integer::from(index) * window + window / 2 + given.range().first()],
                false => search.aim(&mut seeded(options.seed, index)),
            };
            let mut outcome = Outcome::default();
            centres
                .iter()
                .for_each(|centre| search.try_around(centre, &mut **kernel, truth, &mut outcome));
            outcome
        };
        let outcomes: Vec<Outcome> = wave.clone().into_par_iter().map_init(start, trial).collect();
        for outcome in outcomes {
            found.hits += u32::from(!outcome.wrong.is_empty());
            found.unable += u32::from(outcome.unable.is_some());
            is_able |= outcome.is_able || outcome.unable.is_some();
            found.first_unable = found.first_unable.into_iter().chain(outcome.unable).min();
            found.is_exhaustive &= outcome.missing.is_none();
            missing = missing.or(outcome.missing);
            wrong.extend(outcome.wrong);
        }
        wrong.sort();
        wrong.dedup();
        wrong.truncate(options.findings);
        progress.advance(wave.len() as u64);
        if missing
            .as_ref()
            .is_some_and(|error: &Error| matches!(error.fault(), Some(Fault::Undecided { .. })))
        {
            is_able = false;
            break;
        }
    }
    if let Some(error) = missing.filter(|_| !is_able) {
        return Err(error);
    }
    for n in wrong {
        let cause = explain::cause(program, &n, backend)
            .ok_or_else(|| crate::error::disagreement(program, &n))?;
        found.hits_kept.push(Hit { program: program.clone(), n, cause });
    }
    Ok(found)
}

impl Search<'_> {
    /// An index below `count`: any one, or one that is near an end on a logarithmic scale.
    fn index(inputs: &mut Inputs, count: &Integer) -> Integer {
        let bits = count.significant_bits();
        // Half are uniform, or nearly so with 8 more bits, and a quarter are near each end.
        let (choice, size) = (inputs.below(4), 1 + inputs.below(bits));
        let index = inputs.random_bits(if choice < 2 { bits + 8 } else { size }) % count;
        if choice == 3 { count.clone() - 1 - index } else { index }
    }

    /// The positions on both sides of a jump, or any one if no jump is found.
    fn aim(&self, inputs: &mut Inputs) -> Vec<Integer> {
        let counts: Vec<&Integer> =
            self.given.list().iter().map(|input| input.values().count()).collect();
        let mut indices: Vec<Integer> =
            counts.iter().map(|count| Self::index(inputs, count)).collect();
        let varying: Vec<usize> = (0..counts.len()).filter(|&k| *counts[k] > 1).collect();
        let moved = varying[inputs.below(varying.len() as u32) as usize];
        let mut ends = [indices[moved].clone(), Self::index(inputs, counts[moved])];
        if let Some(range) =
            self.given.list()[moved].values().as_range().filter(|_| inputs.below(3) == 0)
        {
            // Continued fractions know where a line comes nearest to an integer.
            let aimed = inputs.n(
                self.program,
                range.last().significant_bits().clamp(2, super::probe::MOST_N_BITS),
            ) - range.first();
            ends.fill(aimed.clamp(&Integer::ZERO, &(counts[moved].clone() - 1u32)));
        }
        let mut position = |index: &Integer| {
            indices[moved].clone_from(index);
            self.given.position(&indices)
        };
        let value = |n: &Integer| {
            self.program.reference().at(n).ok().and_then(|x| x.as_rational().cloned())
        };
        let first = value(&position(&ends[0]));
        if first.is_none() || first == value(&position(&ends[1])) {
            return vec![position(&ends[0])];
        }
        // Where values differ everywhere, the jump next to the first end is found; that is as good as any.
        while Integer::from(&ends[1] - &ends[0]).abs() > 1 {
            let middle = Integer::from(&ends[0] + &ends[1]) >> 1u32;
            let side = usize::from(value(&position(&middle)) != first);
            ends[side] = middle;
        }
        let is_fastest = varying.last() == Some(&moved);
        ends.iter().take(if is_fastest { 1 } else { 2 }).map(position).collect()
    }

    fn try_around(
        &self,
        centre: &Integer,
        kernel: &mut dyn Kernel,
        truth: &mut CertifiedKernel,
        outcome: &mut Outcome,
    ) {
        let range = self.given.range();
        let first = Integer::from(centre - self.window / 2).max(range.first().clone());
        let left = Integer::from(range.last() - &first)
            .to_usize()
            .map_or(self.window, |after| after.saturating_add(1));
        let block = Block::new(first, self.window.min(left));
        let (mut got, mut want) = (Vec::new(), Vec::new());
        for (kernel, terms) in [(&mut *kernel, &mut got), (truth as &mut dyn Kernel, &mut want)] {
            kernel.run(&block);
            kernel.small_terms(terms);
        }
        for index in 0..block.count() {
            if got[index].is_some() && got[index] == want[index] {
                outcome.is_able = true;
                continue;
            }
            let n = block.n(index);
            let is_wrong = |got: Real, want: &Real| {
                self.judge.is_wrong(&got, want).map_err(crate::error::blame(self.program, &n))
            };
            let verdict = truth.exact_term(index).map_err(Error::from).and_then(|want| {
                kernel.term(index).ok().map(|got| is_wrong(got, &want)).transpose()
            });
            match verdict {
                Ok(Some(is_wrong)) => {
                    outcome.is_able = true;
                    outcome.wrong.extend(
                        Some(n.clone()).filter(|_| is_wrong && outcome.wrong.len() < self.most),
                    );
                }
                Ok(None) => outcome.unable = outcome.unable.take().or(Some(n)),
                Err(error) => {
                    let is_undecided = matches!(error.fault(), Some(Fault::Undecided { .. }));
                    outcome.missing = Some(error)
                        .filter(|_| is_undecided || outcome.missing.is_none())
                        .or(outcome.missing.take());
                    if is_undecided {
                        return;
                    }
                }
            }
        }
    }
}
