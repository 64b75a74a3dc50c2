//! The column filter: a term is tried in one arithmetic after another, until its floors are clear.

use fearless_simd::dispatch;
use rug::Integer;

use super::ball::Balls;
use super::fractions::Fractions;
use crate::backends::{Dd, DoubleDouble, F64, Mpfr};
use crate::generic::columns::{ColumnKernel, Planar, PlaneKernel};
use crate::numbers::elementary::{ROUNDABLE_BELOW, nearest_i64};
use crate::numbers::estimates::{EXACT_BELOW, EstimateBuffer, Estimates, failing};
use crate::program::{Step, Steps, UnaryOp};
use crate::{Backend, Block, InstructionSet, Kernel};

/// A tier that proves none of this many terms in a row is skipped for the rest of the block.
const PATIENCE: usize = 128;

/// The steps for each arithmetic, where it has a way to the formula.
pub(crate) struct Recipes {
    pub fractions: Option<Steps>,
    pub balls: Option<Steps>,
}

/// An arithmetic in which terms are tried.
#[derive(Clone, Copy)]
enum Tier {
    ShortFractions,
    Doubles,
    DoubleDoubles,
    LongFractions,
    Mpfr(u32),
}

/// Cheapest first. Radii are doubles, which rules out much longer midpoints.
const TIERS: [Tier; 6] = [
    Tier::ShortFractions,
    Tier::Doubles,
    Tier::DoubleDoubles,
    Tier::LongFractions,
    Tier::Mpfr(192),
    Tier::Mpfr(MOST_MIDPOINT_BITS),
];
/// Seven words, and the tier before has three. Its unit of rounding is still far above a ball's least radius, 2^-600.
const MOST_MIDPOINT_BITS: u32 = 448;
// A ball's unit of rounding is a normal double.
const _: () = assert!(MOST_MIDPOINT_BITS <= 1022);

impl Tier {
    /// How many proved terms it computes again sooner than stop and start. Starting takes as long as dozens of
    /// terms in vectors.
    fn bridge(self) -> usize {
        match self {
            Self::ShortFractions | Self::Doubles | Self::DoubleDoubles => 32,
            Self::LongFractions | Self::Mpfr(_) => 0,
        }
    }

    /// Whether it takes hundreds of nanoseconds for a term. Series in double-doubles do not vectorise.
    fn is_slow(self, recipes: &Recipes) -> bool {
        let is_series = |step: &Step| matches!(step, Step::Unary(UnaryOp::Apply(_), _));
        match self {
            Self::ShortFractions | Self::Doubles | Self::LongFractions => false,
            Self::DoubleDoubles => {
                recipes.balls.iter().flat_map(|steps| &steps.list).any(is_series)
            }
            Self::Mpfr(_) => true,
        }
    }

    fn kernel(
        self,
        Recipes { fractions, balls }: &Recipes,
        set: InstructionSet,
    ) -> Option<Box<dyn TierKernel>> {
        let (fractions, balls) = (fractions.as_ref(), balls.as_ref());
        Some(match self {
            Self::ShortFractions => {
                Box::new(PlaneKernel::new(Fractions::<f64>::default(), fractions?, set))
            }
            Self::Doubles => Box::new(PlaneKernel::new(Balls(F64), balls?, set)),
            Self::DoubleDoubles => Box::new(PlaneKernel::new(Balls(Dd), balls?, set)),
            Self::LongFractions => {
                Box::new(ColumnKernel::new(&Fractions::<i128>::default(), fractions?, set))
            }
            Self::Mpfr(bits) => Box::new(ColumnKernel::new(&Balls(Mpfr::new(bits)?), balls?, set)),
        })
    }
}

/// A tier's kernel. Its terms are integers, and those that have estimates are proved.
trait TierKernel: Send {
    fn attempt(&mut self, block: &Block, out: &mut EstimateBuffer);

    /// The term at `index` in the block last run, if it is proved, though its estimate is not exact.
    fn large(&self, _index: usize) -> Option<Integer> {
        None
    }
}

impl<B: Planar<K>, const K: usize> TierKernel for PlaneKernel<B, K> {
    fn attempt(&mut self, block: &Block, out: &mut EstimateBuffer) {
        self.run(
            block,
            out,
            #[inline(always)]
            |backend, term| backend.as_estimate(term),
        );
    }
}

impl<B: Backend> TierKernel for ColumnKernel<B, false> {
    fn attempt(&mut self, block: &Block, out: &mut EstimateBuffer) {
        self.run(block);
        // A filter's numbers are not plain doubles, so its estimates are in the buffer.
        self.estimates(out);
    }

    fn large(&self, index: usize) -> Option<Integer> {
        self.term(index).ok()?.as_integer().cloned()
    }
}

struct Trial {
    kernel: Box<dyn TierKernel>,
    /// Whether it proved any of the terms that it was last given.
    is_promising: bool,
}

#[derive(Default)]
pub(super) struct ColumnFilter {
    /// One for each tier, made when it is first needed.
    trials: Vec<Option<Trial>>,
    proved: Proved,
    scratch: EstimateBuffer,
}

/// The terms of a block that have been proved.
#[derive(Default)]
struct Proved {
    /// Those below [`EXACT_BELOW`]. The others have no estimate.
    small: EstimateBuffer,
    /// The others, by index, if there are any.
    large: Vec<Option<Integer>>,
}

#[inline(always)]
fn is_small(high: f64) -> bool {
    high.abs() < EXACT_BELOW
}

impl ColumnFilter {
    /// Keeps the terms of `block` that it can prove, and lists the others in `doubts`.
    ///
    /// With `has_rival`, another filter is quicker than the slow tiers. Then it gives up, and returns false, sooner than take
    /// many terms there.
    pub(super) fn run(
        &mut self,
        recipes: &Recipes,
        set: InstructionSet,
        block: &Block,
        has_rival: bool,
        doubts: &mut Vec<usize>,
    ) -> bool {
        /// A slow tier takes as long on one term as the limb filter does on about so many.
        const SLOW_COST: usize = 32;
        let Self { trials, proved, scratch } = self;
        proved.large.clear();
        doubts.clear();
        let mut is_first = true;
        for (index, tier) in TIERS.into_iter().enumerate() {
            if has_rival
                && tier.is_slow(recipes)
                && (is_first || doubts.len() > block.count() / SLOW_COST + 1)
            {
                return false;
            }
            if index == trials.len() {
                trials.push(
                    tier.kernel(recipes, set).map(|kernel| Trial { kernel, is_promising: false }),
                );
            }
            let Some(trial) = &mut trials[index] else { continue };
            if is_first && !trial.is_promising && !trial.proves_some(block, scratch) {
                continue;
            }
            match std::mem::take(&mut is_first) {
                true => trial.run_all(block, set, proved, doubts),
                false => trial.run_some(block, tier.bridge(), proved, scratch, doubts),
            }
            if doubts.is_empty() {
                return true;
            }
        }
        if is_first {
            proved.small.fill((0..block.count()).map(|_| DoubleDouble::UNKNOWN));
            doubts.extend(0..block.count());
        }
        true
    }

    pub(super) fn estimates(&self) -> Estimates<'_> {
        self.proved.small.view()
    }

    /// Appends each term that was proved, and that an `i128` holds.
    pub(super) fn extend_small(&self, out: &mut Vec<Option<i128>>) {
        let small = self.estimates();
        let large = |index: usize| self.proved.large.get(index)?.as_ref()?.to_i128();
        out.extend(
            (0..small.high.len()).map(|index| small.integer(index).or_else(|| large(index))),
        );
    }

    /// Writes each term that was proved, and returns true, if all those are short.
    pub(super) fn write_words(&self, set: InstructionSet, out: &mut [i64]) -> bool {
        let Estimates { high, low: None } = self.estimates() else { return false };
        let mut are_short = self.proved.large.is_empty();
        dispatch!(set.level(), _ => for (out, &term) in out.iter_mut().zip(high) {
            *out = nearest_i64(term);
            are_short &= term.is_nan() | (term.abs() < ROUNDABLE_BELOW);
        });
        are_short
    }

    /// A term that was proved.
    pub(super) fn integer(&self, index: usize) -> Integer {
        let small = self.estimates().integer(index).map(Integer::from);
        small.or_else(|| self.proved.large[index].clone()).expect("it was proved")
    }

    /// The sum of the terms that were proved.
    pub(super) fn total(&self, set: InstructionSet) -> Integer {
        self.proved.small.total(set) + self.proved.large.iter().flatten().sum::<Integer>()
    }
}

impl Proved {
    /// Keeps a term that is not small, if `kernel` has proved it. There it is at `position`.
    fn keep_large(&mut self, index: usize, kernel: &dyn TierKernel, position: usize) -> bool {
        self.small.set(index, DoubleDouble::UNKNOWN);
        let Some(large) = kernel.large(position) else {
            return false;
        };
        self.large.resize(self.large.len().max(index + 1), None);
        self.large[index] = Some(large);
        true
    }
}

impl Trial {
    /// Whether it proves one of the first terms of `block`.
    fn proves_some(&mut self, block: &Block, scratch: &mut EstimateBuffer) -> bool {
        self.kernel.attempt(&block.part(0, block.count().min(PATIENCE)), scratch);
        scratch.view().high.iter().any(|high| !high.is_nan())
    }

    /// Tries every term of `block`, and lists those that it leaves in `doubts`.
    fn run_all(
        &mut self,
        block: &Block,
        set: InstructionSet,
        proved: &mut Proved,
        doubts: &mut Vec<usize>,
    ) {
        self.kernel.attempt(block, &mut proved.small);
        *doubts = failing(set, proved.small.view().high, is_small);
        doubts.retain(|&index| !proved.keep_large(index, &*self.kernel, index));
        self.is_promising = doubts.len() < block.count();
    }

    /// Tries the terms in `doubts`, and leaves those that are still so.
    fn run_some(
        &mut self,
        block: &Block,
        bridge: usize,
        proved: &mut Proved,
        scratch: &mut EstimateBuffer,
        doubts: &mut Vec<usize>,
    ) {
        let (open, mut failures_in_a_row) = (std::mem::take(doubts), 0);
        for run in open.chunk_by(|a, b| b - a <= 1 + bridge).flat_map(|run| run.chunks(PATIENCE)) {
            if failures_in_a_row >= PATIENCE {
                doubts.extend(run);
                continue;
            }
            let (first, before) = (run[0], doubts.len());
            self.kernel.attempt(&block.part(first, run[run.len() - 1] - first + 1), scratch);
            let estimates = scratch.view();
            for &index in run {
                let estimate = estimates.get(index - first);
                if is_small(estimate.high) {
                    proved.small.set(index, estimate);
                } else if !proved.keep_large(index, &*self.kernel, index - first) {
                    doubts.push(index);
                }
            }
            let has_failed = doubts.len() - before == run.len();
            failures_in_a_row = if has_failed { failures_in_a_row + run.len() } else { 0 };
        }
        self.is_promising = doubts.len() < open.len();
    }
}
