//! The limb filter: a [`Circuit`] in multi-limb integer arithmetic, with a term in each vector lane.
//!
//! One planner and one proof serve every instruction set. Only the `encoding` of a limb differs.
//!
//! | file | its job |
//! |---|---|
//! | `planner` | goes through the gates, for one range of n |
//! | `number`, `sum` | what is known of each value, and what a sum of products leaves out |
//! | `floor`, `short` | when a floor is proved |
//! | `functions`, `seed` | the values of real wires |
//! | `ramps`, `listed` | lines in n, kept by addition; or n itself, from a list |
//! | `columns`, `plan` | the moves for a sum, and the finished plan |
//! | `band` | a quicker loop for the commonest sums |
//! | `runner`, `lanes`, `ifma` | runs a plan, in words, in doubles or in AVX-512's integers |
//! | `sinks`, `words` | take the results |

mod band;
mod columns;
mod encoding;
mod floor;
mod functions;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod lanes;
mod listed;
mod number;
mod plan;
mod planner;
mod ramps;
mod runner;
mod seed;
mod short;
mod sinks;
mod sum;
mod words;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use rug::Integer;

use super::circuit::{Circuit, Gate};
use crate::{Block, InstructionSet, Precision, Range};
use encoding::Encoding;
use plan::{Order, Plan};
pub(super) use runner::GROUP;
use runner::Runner;
pub(super) use sinks::{LimbSum, Sink};
pub use words::Words;

/// Bits kept below the point, tried in turn while many terms stay in doubt. With the first, at most about
/// one floor in a million passes its term down.
const GUARD_BITS: [i32; 3] = [22, 160, 880];

/// The ends of the range of n, their order, and the guard bits, that a plan is for.
#[derive(Clone, PartialEq, Eq, Hash)]
struct PlanKey {
    ends: [Integer; 2],
    order: Order,
    guard_bits: i32,
}

/// What all threads share.
pub(crate) struct LimbFilter {
    circuit: Circuit,
    precision: Precision,
    set: InstructionSet,
    plans: Mutex<HashMap<PlanKey, Option<Arc<Plan>>>>,
}

/// One thread's runner for each number of guard bits. Each goes on from block to block while its plan holds.
#[derive(Default)]
pub(super) struct Runners {
    by_guard: [Option<Runner>; GUARD_BITS.len()],
    /// The index of the runner that last left few doubts. The next block starts there, while its plan holds.
    last: usize,
}

impl LimbFilter {
    pub(super) fn new(circuit: Circuit, precision: Precision, set: InstructionSet) -> Self {
        Self { circuit, precision, set, plans: Mutex::default() }
    }

    pub(super) fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// If the result is a cell, a filter for the fractional part that it is the cell of.
    pub(super) fn rough(&self) -> Option<Self> {
        let mut circuit = self.circuit.clone();
        let Gate::Cell(form, _) = circuit.gates.pop()? else { return None };
        circuit.gates.push(Gate::Fraction(form));
        Some(Self::new(circuit, self.precision, self.set))
    }

    /// Gives `sink` the terms of `block` that it can prove, and lists the others in `doubts`. Returns false if it
    /// has no plan for them of at most `most_moves`.
    pub(super) fn run(
        &self,
        runners: &mut Runners,
        block: &Block,
        most_moves: usize,
        mut sink: Sink,
        doubts: &mut Vec<usize>,
    ) -> bool {
        let Runners { by_guard, last } = runners;
        let reaches = |runner: &mut Option<Runner>| {
            runner.as_mut().is_some_and(|runner| runner.reaches(block))
        };
        let first = if *last > 0 && reaches(&mut by_guard[*last]) { *last } else { 0 };
        for (guard, runner) in by_guard.iter_mut().enumerate().skip(first) {
            if !reaches(runner) {
                let plan = self.plan(PlanKey {
                    ends: plan_ends(block),
                    order: Order::of(block),
                    guard_bits: GUARD_BITS[guard],
                });
                *runner = plan.map(|plan| Runner::new(plan, block));
            }
            let Some(runner) =
                runner.as_mut().filter(|runner| guard > 0 || runner.moves() <= most_moves)
            else {
                return guard > first;
            };
            doubts.clear();
            let words = block.list().map_or(&[][..], |list| &list.words);
            runner.run(self.set, block.count(), words, &mut sink, doubts);
            // More bits would not help with the doubts that a sink of fractions has.
            if are_few(doubts, block.count())
                || matches!(sink, Sink::Clear { .. } | Sink::Cells { .. })
            {
                *last = guard;
                break;
            }
        }
        true
    }

    /// Does the same for the n of `words`, by the plan for the last list, and returns false unless that serves them.
    ///
    /// No pass over the words comes first, so the wait for them overlaps the arithmetic.
    pub(super) fn run_as_before(
        &self,
        runners: &mut Runners,
        words: &[i64],
        mut sink: Sink,
        doubts: &mut Vec<usize>,
    ) -> bool {
        let last = runners.by_guard[runners.last].as_mut();
        last.filter(|runner| runner.order() == Order::Listed(0)).is_some_and(|runner| {
            doubts.clear();
            runner.run(self.set, words.len(), words, &mut sink, doubts);
            are_few(doubts, words.len())
        })
    }

    fn plan(&self, key: PlanKey) -> Option<Arc<Plan>> {
        /// A sweep moves on through the ranges, and has no use for old plans.
        const MOST_KEPT: usize = 16;
        let mut plans = self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if plans.len() >= MOST_KEPT && !plans.contains_key(&key) {
            plans.clear();
        }
        let make = |PlanKey { ends: [first, last], order, guard_bits }: &PlanKey| {
            let range = Range::new(first, last).ok()?;
            let plan = |encoding| {
                Plan::new(&self.circuit, &range, *order, *guard_bits, encoding, self.precision)
            };
            Encoding::all_for(self.set).find_map(plan).map(Arc::new)
        };
        plans.entry(key).or_insert_with_key(make).clone()
    }
}

/// The reference takes as long on one term as the filter does on some hundreds. The 4 lets off a short block.
fn are_few(doubts: &[usize], count: usize) -> bool {
    doubts.len() <= 4 + count / 256
}

/// Bounds on n in every lane that `block` fills. They have few significant bits, so that nearby blocks share
/// a plan.
fn plan_ends(block: &Block) -> [Integer; 2] {
    let upper = |n: Integer| {
        let bits = n.significant_bits();
        match n.is_negative() {
            true => Integer::from(-1) << (bits - 1),
            // Short binades are over too soon to repay several plans. A long one gets four, by its top three bits.
            false if bits <= 23 => (Integer::from(1) << bits) - 1,
            false => n | ((Integer::from(1) << (bits - 3)) - 1),
        }
    };
    let first = -upper(-block.first().clone());
    if block.list().is_none() {
        return [first, upper(block.n(block.count().next_multiple_of(GROUP) - 1))];
    }
    // In a list of many sizes, the least size changes from block to block. So the plan goes down to 1.
    let last = upper(block.last());
    match (first.significant_bits(), last.significant_bits()) {
        (small, large) if first > 0 && small + 2 < large => [1.into(), last],
        (large, small) if last < 0 && small + 2 < large => [first, (-1).into()],
        _ => [first, last],
    }
}

#[cfg(test)]
mod tests;
