//! Goes through a range in order, in pieces that each have a cheap enough way.

use std::time::{Duration, Instant};

use nestfloor_reference::Spacing;
use rug::Integer;

use super::ways::{Attempt, Finding, Priced, Prover, TRIAL, Way};
use crate::jumps::{cut_before, halves};
use crate::linear::{Proof, varying_input};
use crate::{EvalError, Range};

/// What the first piece may cost, so that an early fault is found at once; and the most that later ones may.
const PIECE: [f64; 2] = [4e6, 6e7];
/// A forecast is made of about so many pieces, beside those that are cheap.
const FORECAST_PIECES: f64 = 16.0;
/// Work that takes this many times its estimate is stopped.
const PATIENCE: f64 = 3.0;

/// What it costs to find and judge each of `suspects`, as each takes some dozens of counts.
fn isolating(suspects: &Proof) -> f64 {
    Integer::from(&suspects.wrong + &suspects.unable).to_f64() * 30.0 * TRIAL
}

/// When to stop, whatever the costs were thought to be.
#[derive(Clone, Copy)]
pub(super) struct Deadline(Option<Instant>);

impl Deadline {
    #[cfg(test)]
    pub(super) const NEVER: Self = Self(None);

    pub(super) fn has_passed(self) -> bool {
        crate::interrupt::heed();
        self.0.is_some_and(|end| Instant::now() > end)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// Count upward. Stop after the first wrong term, if the rest would cost too much.
    Count,
    /// Go up to the first piece with a term that is not right.
    FirstFault,
    /// Go down to the last such term.
    LastFault,
    /// Go down to the first piece with one.
    AnyFault,
}

pub(super) struct Walk<'a> {
    prover: &'a Prover,
    goal: Goal,
    /// The pieces to come, with the next one last.
    pending: Vec<Range>,
    budget: f64,
    deadline: Deadline,
    /// Of the terms passed.
    pub counts: Proof,
    /// How many of those were right, before the piece with the first that was not.
    pub clean: Integer,
    /// Whether each was evaluated.
    pub is_scan: bool,
}

impl<'a> Walk<'a> {
    pub(super) fn new(prover: &'a Prover, range: &Range, goal: Goal, seconds: f64) -> Self {
        // A short time is lengthened, as setting up is not in the costs.
        let patience = Duration::try_from_secs_f64(PATIENCE * seconds.max(1.0)).ok();
        Self {
            prover,
            goal,
            pending: vec![range.clone()],
            budget: 1e9 * seconds,
            deadline: Deadline(patience.and_then(|patience| Instant::now().checked_add(patience))),
            counts: Proof::NONE,
            clean: Integer::ZERO,
            is_scan: true,
        }
    }

    /// Whether it has passed every term.
    pub(super) fn is_complete(&self) -> bool {
        self.pending.is_empty()
    }

    /// Goes on until its goal is reached, or its budget is spent.
    pub(super) fn run(&mut self) -> Result<(), EvalError> {
        let mut limit = PIECE[0];
        while self.budget > 0.0 && !self.deadline.has_passed() {
            let Some(range) = self.pending.pop() else { break };
            let is_first_wrong = self.counts.first_wrong.is_none();
            let counts = match self.attempt(&range, limit, is_first_wrong)? {
                Finding::Counted(counts)
                    if self.goal != Goal::LastFault || counts.is_clean() || range.count() == 1 =>
                {
                    counts
                }
                Finding::Suspects(suspects) => {
                    let is_hopeless = !is_first_wrong
                        && isolating(&suspects).min(self.prover.scan_cost(&range)) > self.budget;
                    self.put_back(range, suspects.first_wrong);
                    if is_hopeless { break } else { continue }
                }
                Finding::Counted(_) | Finding::Failed => {
                    self.put_back(range, None);
                    continue;
                }
            };
            self.counts.add(counts);
            if self.counts.is_clean() {
                self.clean += range.count();
            } else if self.goal != Goal::Count
                || is_first_wrong && self.counts.wrong != 0 && !self.is_affordable()
            {
                break;
            }
            // Pieces grow by a quarter, so the one that holds a first fault adds little to the work before it.
            limit = PIECE[1].min(1.25 * limit);
        }
        Ok(())
    }

    /// Counts `range`, if some way does that for about `limit`.
    fn attempt(
        &mut self,
        range: &Range,
        limit: f64,
        is_first_wrong: bool,
    ) -> Result<Finding, EvalError> {
        let locates = is_first_wrong && matches!(self.goal, Goal::Count | Goal::FirstFault);
        let Priced { way, cost } = self.prover.way(range, limit);
        self.budget -= self.prover.trial_cost(range);
        if matches!(way, Way::Halve) || cost > limit && range.count() > 1 {
            return Ok(Finding::Failed);
        }
        let (finding, scan) = (self.take(&way, range, locates)?, self.prover.scan_cost(range));
        let is_for_a_scan = match &finding {
            Finding::Counted(_) => false,
            Finding::Suspects(suspects) => scan <= limit.min(isolating(suspects)),
            Finding::Failed => scan <= limit && !matches!(way, Way::Scan),
        };
        if is_for_a_scan { self.take(&Way::Scan, range, locates) } else { Ok(finding) }
    }

    fn take(&mut self, way: &Way, range: &Range, locates: bool) -> Result<Finding, EvalError> {
        let Attempt { finding, cost } = self.prover.take(way, range, locates, self.deadline)?;
        self.budget -= cost;
        self.is_scan &= matches!(way, Way::Scan) || !matches!(finding, Finding::Counted(_));
        Ok(finding)
    }

    /// Puts `range` back in pieces. Going upward, it is cut next to any `suspect`.
    fn put_back(&mut self, range: Range, suspect: Option<Integer>) {
        let is_upward = matches!(self.goal, Goal::Count | Goal::FirstFault);
        let at_suspect =
            |n: Integer| cut_before(&range, n.clone()).or_else(|| cut_before(&range, n + 1));
        match suspect.filter(|_| is_upward).and_then(at_suspect).or_else(|| self.cut(&range)) {
            Some([lower, upper]) => {
                self.pending.extend(if is_upward { [upper, lower] } else { [lower, upper] })
            }
            None => self.pending.push(range),
        }
    }

    /// `range` in two. Floats are cut between binades, as they are evenly spaced within one.
    fn cut(&self, range: &Range) -> Option<[Range; 2]> {
        let (program, [lower, upper]) = (&self.prover.computation.program, halves(range)?);
        let at_binade = |from: &Integer| {
            let (inputs, k) = (program.inputs()?, varying_input(program).ok()??);
            let values = Some(inputs.list()[k].values())
                .filter(|x| matches!(x.spacing(), Spacing::Floats { .. }))?;
            cut_before(range, values.even_run(&inputs.index(k, from))?.count().clone() + from)
        };
        at_binade(lower.last()).or_else(|| at_binade(range.first())).or(Some([lower, upper]))
    }

    /// Whether a few terms at each end of `range` are right. Faults are likeliest there.
    pub(super) fn has_right_ends(&self, range: &Range) -> Result<bool, EvalError> {
        /// A round number, which costs little beside setting up a way.
        const TERMS: u32 = 64;
        let (first, last) = (range.first(), range.last());
        for end in [
            Range::new(first, last.clone().min(first.clone() + TERMS)),
            Range::new(first.clone().max(last.clone() - TERMS), last),
        ] {
            let attempt = self.prover.take(
                &Way::Scan,
                &end.expect("its ends are in order"),
                false,
                self.deadline,
            )?;
            if !matches!(attempt.finding, Finding::Counted(counts) if counts.is_clean()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the terms to come seem to fit what is left of the budget.
    pub(super) fn is_affordable(&self) -> bool {
        let (mut pending, mut left) = (self.pending.clone(), self.budget);
        let limit = left / FORECAST_PIECES;
        // The far end is likeliest to be out of reach.
        pending.reverse();
        while let Some(range) = pending.pop().filter(|_| left > 0.0 && !self.deadline.has_passed())
        {
            let Priced { cost, .. } = self.prover.way(&range, limit);
            left -= self.prover.trial_cost(&range);
            match self.cut(&range).filter(|_| cost > limit) {
                Some(both) => pending.extend(both),
                None => left -= cost,
            }
        }
        left > 0.0
    }
}
