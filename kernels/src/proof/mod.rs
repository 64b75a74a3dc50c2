//! What a backend gets wrong on a range that no scan can reach.
//!
//! ```
//! use nestfloor::{backends::BackendName, proof};
//!
//! let (program, range) = ("floor(sqrt(n))".parse()?, "0..10^12".parse()?);
//! let found = proof::examine(&program, &range, BackendName::F32, proof::Effort::default())?;
//! assert_eq!(found.counts.first_wrong.unwrap(), 16_785_407);
//! assert!(found.is_complete);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The range is cut into pieces, and each is counted in the cheapest of these ways:
//!
//! | way | serves |
//! |---|---|
//! | `cores` | steps on integers, which are exact while those are small |
//! | [`linear`] | a linear floor |
//! | `by_levels` | a chain of monotone functions, whose [`jumps`](crate::jumps) have a formula |
//! | `enclosure` | any piece on which the exact value and the computed one are both constant |
//! | `scan` | the rest |

mod by_levels;
mod cores;
mod enclosure;
mod form;
mod margins;
mod scan;
mod terms;
mod walk;
mod ways;
mod whole;

use std::sync::Arc;

use rug::{Integer, Rational};

use crate::backends::{BackendName, Visitor};
use crate::certified::Ladder;
use crate::linear::{self, LinearError, MAX_SEARCH_BITS, MOST_SLICES, Proof, Solids};
use crate::yardstick::Yardstick;
use crate::{Backend, Engine, EvalError, Program, Range};
use enclosure::{Corners, Enclosure, assumed_error};
pub use form::check_form;
use terms::{Judge, Standard};
use walk::{Deadline, Goal, Walk};
use ways::{Prover, SLICE};

/// How many floats away from the correctly rounded values a proof takes the math functions of `program` in `backend` to
/// be, at most. `None` if it calls no library.
pub fn library_error(program: &Program, backend: BackendName) -> Option<u32> {
    let steps = program.steps();
    let calls = steps
        .list
        .iter()
        .zip(steps.varying())
        .filter(|&(&step, varies)| varies && step.calls_library());
    let is_hardware = backend.format().engine == Engine::Hardware;
    calls.map(|(&step, _)| assumed_error(step)).max().filter(|_| is_hardware)
}

/// The largest error that is right, unless a program is integer-valued.
pub fn tolerance() -> Rational {
    (1, 1_000_000_000).into()
}

/// How much work a proof may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effort(f64);

impl Effort {
    /// About this long on one core, by an estimate of the work. It is stopped after three times as long.
    pub fn seconds(seconds: f64) -> Self {
        Self(seconds.max(0.0))
    }
}

impl Default for Effort {
    fn default() -> Self {
        // A round number of seconds, for a user who waits at a terminal.
        Self(15.0)
    }
}

/// Why there is no proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProofError {
    /// The program, the backend or the range is not covered.
    #[error(transparent)]
    Refused(#[from] LinearError),
    /// A term has no exact value, or that could not be decided.
    #[error(transparent)]
    Eval(#[from] EvalError),
}

/// What is proved of a range.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Findings {
    /// Those of the whole range, or else of its start. Any first term that they name is the first of all.
    pub counts: Proof,
    /// Whether the counts are of the whole range.
    pub is_complete: bool,
    /// If they are not, the longest range around the n nearest to 0 on which every term is proved right.
    pub right: Option<Range>,
    /// Whether all this rests on [`library_error`].
    pub assumes_library: bool,
}

/// How every term is known to be right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assurance {
    /// Each one was evaluated.
    Checked,
    /// By a proof.
    Proved,
    /// By a proof that rests on [`library_error`].
    ProvedOfLibrary,
}

/// Counts the terms of `program` on `range` that `backend` gets wrong. Where that would take over `effort`, it finds
/// the first of them and a range without any. The program must pass [`check_form`].
pub fn examine(
    program: &Program,
    range: &Range,
    backend: BackendName,
    effort: Effort,
) -> Result<Findings, ProofError> {
    linear::reach(range, MAX_SEARCH_BITS)?;
    check_form(program, backend)?;
    let program = &program.in_format(backend.format());
    let slices = ((1e9 * effort.0 / SLICE) as u32).min(MOST_SLICES);
    if let Some(solids) =
        Solids::new(program, range, backend, slices).ok().filter(|all| all.uncounted.is_none())
    {
        return Ok(Findings {
            counts: solids.count(true),
            is_complete: true,
            right: None,
            assumes_library: false,
        });
    }
    let prover = Prover::new(Computation::new(program, backend))?;
    let walk = |range: &Range, goal, seconds| {
        let mut walk = Walk::new(&prover, range, goal, seconds);
        walk.run().map(|()| walk)
    };
    let count = walk(range, Goal::Count, effort.0)?;
    let assumes_library =
        prover.computation.assumes_library() && !(count.is_complete() && count.is_scan);
    if count.is_complete() {
        return Ok(Findings {
            counts: count.counts,
            is_complete: true,
            right: None,
            assumes_library,
        });
    }
    let centre = centre(program, range);
    let end_of_right = |walk: &Walk| {
        let first_fault =
            [&walk.counts.first_wrong, &walk.counts.first_unable].into_iter().flatten().min();
        first_fault.cloned().unwrap_or_else(|| walk.clean.clone() + &centre)
    };
    let (start, end) = match crate::jumps::cut_before(range, centre.clone()) {
        None => (centre.clone(), end_of_right(&count)),
        Some([below, above]) => (
            &centre - walk(&below, Goal::LastFault, effort.0 / 2.0)?.clean,
            end_of_right(&walk(&above, Goal::FirstFault, effort.0 / 2.0)?),
        ),
    };
    Ok(Findings {
        counts: count.counts,
        is_complete: false,
        right: Range::new(start, end - 1).ok(),
        assumes_library,
    })
}

/// How it is known that `backend` gets every term of `program` on `range` right. `None` if it does not, or if that
/// would take over `effort` to show. It takes any rational-valued program, with any inputs.
pub fn assure(
    program: &Program,
    range: &Range,
    backend: BackendName,
    effort: Effort,
) -> Result<Option<Assurance>, EvalError> {
    if linear::reach(range, MAX_SEARCH_BITS).is_err()
        || !program.is_rational_valued()
        || form::check_backend(backend).is_err()
    {
        return Ok(None);
    }
    let prover = Prover::new(Computation::new(program, backend))?;
    let mut walk = Walk::new(&prover, range, Goal::AnyFault, effort.0);
    if walk.has_right_ends(range)? && walk.is_affordable() {
        walk.run()?;
    }
    let assurance = match walk.is_scan {
        true => Assurance::Checked,
        false if prover.computation.assumes_library() => Assurance::ProvedOfLibrary,
        false => Assurance::Proved,
    };
    Ok((walk.clean == range.count()).then_some(assurance))
}

/// The position in `range` at which the input is nearest to 0.
fn centre(program: &Program, range: &Range) -> Integer {
    let varying = program.inputs().zip(linear::varying_input(program).ok().flatten());
    let is_natural = |n: &Integer| match varying {
        Some((inputs, k)) => inputs.value(k, n).as_rational().is_none_or(|x| *x >= 0),
        None => *n >= 0,
    };
    linear::first_where(range, is_natural).unwrap_or_else(|| range.last().clone())
}

/// A program in a backend.
struct Computation {
    program: Program,
    backend: BackendName,
    standard: Standard,
    ladder: Arc<Ladder>,
}

impl Computation {
    fn new(program: &Program, backend: BackendName) -> Self {
        let tolerance = if program.is_integer_valued() { Rational::new() } else { tolerance() };
        Self {
            program: program.in_format(backend.format()),
            backend,
            standard: Standard { tolerance, precision: program.precision() },
            ladder: Arc::new(Ladder::new(program)),
        }
    }

    fn enclosure(&self) -> Box<dyn Enclosure> {
        self.backend.visit(self)
    }

    /// For right answers that come from `exact`.
    fn yardstick(&self, exact: &Program) -> Yardstick {
        let scale = exact.denominator().unwrap_or(Integer::ONE);
        Yardstick::new(scale, false, &self.standard.tolerance, exact.instruction_set())
    }

    fn judge(&self) -> Judge<'_> {
        Judge::new(self.enclosure(), &self.standard)
    }

    fn assumes_library(&self) -> bool {
        library_error(&self.program, self.backend).is_some()
    }
}

/// Makes its enclosure.
impl Visitor<'_> for &Computation {
    type Output = Box<dyn Enclosure>;

    fn visit<B: Backend>(self, backend: &B) -> Self::Output {
        Box::new(Corners::new(backend, self.program.steps()))
    }
}

#[cfg(test)]
mod tests;
