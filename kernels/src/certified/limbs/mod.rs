//! The limb filter: a [`Circuit`] in multi-limb integer arithmetic, with a term in each vector lane.
//!
//! Limbs are doubles that hold signed integers of about 50 bits, and fused multiply-adds give their
//! exact products. `plan` lays the work out for a size of n and `floor` bounds its error, `machine` runs a
//! plan, and `sinks` takes the results. `short` is the quick way for a floor that fits one limb.

mod floor;
mod machine;
mod plan;
mod short;
mod sinks;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use fearless_simd::dispatch;
use rug::Integer;

use super::polynomial::Circuit;
use crate::{Block, InstructionSet, Precision};
use machine::Sink;
use plan::Plan;
pub(super) use sinks::{LimbSum, LimbTable};

/// Bits kept below the point, tried in turn while many terms stay in doubt. With the first, about
/// one floor in two million passes its term down.
const GUARD_BITS: [u32; 3] = [24, 160, floor::MOST_GUARD_BITS];

/// The size of n, and the guard bits, that a plan is for.
#[derive(Clone, PartialEq, Eq, Hash)]
struct PlanKey {
    n_bound: Integer,
    guard_bits: u32,
}

pub(crate) struct LimbFilter {
    circuit: Circuit,
    precision: Precision,
    plans: Mutex<HashMap<PlanKey, Option<Arc<Plan>>>>,
}

impl LimbFilter {
    pub(super) fn new(circuit: Circuit, precision: Precision) -> Self {
        Self { circuit, precision, plans: Mutex::default() }
    }

    pub(super) fn circuit(&self) -> &Circuit {
        &self.circuit
    }

    /// Gives `sink` the terms of `block` that it can prove, and lists the others in `doubts`.
    pub(super) fn run(
        &self,
        block: &Block,
        instruction_set: InstructionSet,
        sink: &mut impl Sink,
        doubts: &mut Vec<usize>,
    ) {
        let n_bound = n_bound(block);
        let mut plans = (GUARD_BITS.into_iter())
            .map_while(|guard_bits| self.plan(PlanKey { n_bound: n_bound.clone(), guard_bits }))
            .peekable();
        doubts.clear();
        if plans.peek().is_none() {
            doubts.extend(0..block.count());
        }
        for plan in plans {
            doubts.clear();
            dispatch!(instruction_set.level(), simd => machine::run(simd, &plan, block, sink, doubts));
            // The reference takes as long on one term as the filter does on some hundreds.
            if doubts.len() <= 16 + block.count() / 256 {
                return;
            }
        }
    }

    fn plan(&self, key: PlanKey) -> Option<Arc<Plan>> {
        /// A sweep moves on through the sizes, and has no use for old plans.
        const MOST_KEPT: usize = 16;
        let mut plans = self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if plans.len() >= MOST_KEPT && !plans.contains_key(&key) {
            plans.clear();
        }
        let make = |key: &PlanKey| {
            let plan_with = |shortcut| {
                let gates: Vec<_> = self.circuit.gates.iter().chain(shortcut).collect();
                Plan::new(&gates, &key.n_bound, key.guard_bits, self.precision)
            };
            let shortcut =
                self.circuit.shortcut.as_ref().filter(|_| key.guard_bits == GUARD_BITS[0]);
            shortcut
                .and_then(|gate| plan_with(Some(gate)))
                .or_else(|| plan_with(None))
                .map(Arc::new)
        };
        plans.entry(key).or_insert_with_key(make).clone()
    }
}

/// A bound on |n| in every lane that `block` fills. It has at most three significant bits, so that
/// nearby blocks share a plan.
fn n_bound(block: &Block) -> Integer {
    let padded_end = block.n(block.count() + machine::MOST_LANES);
    let largest = padded_end.abs().max(block.first().clone().abs());
    let bits = largest.significant_bits();
    // Short binades are over too soon to repay several plans.
    let shift = bits - if bits <= 23 { 0 } else { 3 };
    ((largest >> shift) + 1) << shift
}
