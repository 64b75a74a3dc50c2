//! Finds the terms of a block that may need more bits than any before.

use std::ops::Range as Span;
use std::sync::atomic::{AtomicU64, Ordering};

use rug::float::Round;
use rug::{Float, Integer};

use super::analysis::{Analysis, CELLS, Floor};
use super::errors::Arithmetic;
use super::sizes::Region;
use super::term::{ExactTerm, MOST_BITS};
use super::{FixedBits, Obstacle, Sufficient, sizes};
use crate::distribution::Cells;
use crate::{Block, EvalError, Range};

/// Each so many terms passed earn one more look, so that the work stays in proportion to a scan's.
const TERMS_FOR_A_LOOK: u32 = 1000;
/// A run of terms with more close terms than this is halved, which tightens its bound.
const FEW: usize = 8;
/// With several inputs, up to one term in so many is kept for sifting.
const SIFTED_SHARE: usize = 128;
/// Terms that may be looked at one by one from the start: a few seconds' work.
const FREE_LOOKS: u64 = 200_000;

/// One thread's kernels, and the greatest need that it has met.
pub(super) struct Screen<'a> {
    kernels: Vec<Cells>,
    /// How many terms those take at a time.
    part_count: usize,
    /// Terms to look at before any block.
    suspects: &'a [Integer],
    needs: Needs<'a>,
}

struct Needs<'a> {
    analysis: &'a Analysis<'a>,
    range: &'a Range,
    looks: &'a AtomicU64,
    so_far: Sufficient,
}

impl<'a> Screen<'a> {
    pub(super) fn new(
        analysis: &'a Analysis<'a>,
        range: &'a Range,
        suspects: &'a [Integer],
        looks: &'a AtomicU64,
        part_count: usize,
    ) -> Self {
        let kernels = analysis.floors.iter().map(|floor| Cells::new(&floor.cells)).collect();
        let mut needs = Needs { analysis, range, looks, so_far: analysis.least() };
        // The last term is likely to need nearly the most bits, which spares a look at each smaller need. An
        // obstacle there is left to be met in its turn.
        if let Ok(Sufficient { mpfr_bits, fixed_bits }) = needs.of_term(range.last()) {
            let least = analysis.least();
            needs.so_far = Sufficient {
                mpfr_bits: mpfr_bits.or(least.mpfr_bits),
                fixed_bits: fixed_bits.or(least.fixed_bits),
            };
        }
        Self { kernels, part_count, suspects, needs }
    }

    pub(super) fn into_result(self) -> Sufficient {
        self.needs.so_far
    }

    pub(super) fn run(&mut self, block: &Block) -> Result<(), EvalError> {
        std::mem::take(&mut self.suspects).iter().try_for_each(|n| self.needs.look_at(n))?;
        self.visit(block)
    }

    fn visit(&mut self, block: &Block) -> Result<(), EvalError> {
        if block.count() == 1 {
            return self.needs.look_at(block.first());
        }
        match self.close_terms(block)? {
            Some(mut close) => self.needs.sift(&mut close),
            None => block.parts(block.count().div_ceil(2)).try_for_each(|half| self.visit(&half)),
        }
    }

    /// The terms of `block` that the bits so far may not be enough for, unless halving it is the better way to them.
    fn close_terms(&mut self, block: &Block) -> Result<Option<Vec<Close>>, EvalError> {
        let inputs = self.needs.analysis.program.inputs();
        let region = Region::of_range(inputs, block.range());
        let Some(safe) = self.needs.safe_cells(&region) else { return Ok(None) };
        // Halves have the same values of an input that goes round and round, and so their bounds are no tighter.
        let varying = region.indices.iter().filter(|indices| indices.count() > 1).count();
        let most = if varying > 1 { FEW + block.count() / SIFTED_SHARE } else { FEW };
        let indices = |n: &Integer| {
            inputs.iter().flat_map(|all| (0..all.list().len()).map(|k| all.index(k, n))).collect()
        };
        let mut close = Vec::new();
        for (floor, safe) in safe.iter().enumerate().filter(|(_, safe)| **safe != (0..CELLS as i64))
        {
            for part in block.parts(self.part_count) {
                self.kernels[floor].find_outside(&part, safe, |index, cell| {
                    let n = (close.len() <= most).then(|| part.n(index));
                    close.extend(n.map(|n| Close { indices: indices(&n), n, floor, cell }))
                })?;
                if close.len() > most {
                    return Ok(None);
                }
            }
        }
        Ok(Some(close))
    }
}

/// A term at which a floor's argument is near an integer.
struct Close {
    n: Integer,
    /// Of its inputs' values.
    indices: Vec<Integer>,
    floor: usize,
    cell: i64,
}

/// The least region that has all of `terms`, if there are any.
fn hull(terms: &[Close]) -> Option<Region> {
    let span = |of: &dyn Fn(&Close) -> &Integer| {
        Range::new(terms.iter().map(of).min()?, terms.iter().map(of).max()?).ok()
    };
    let indices = (0..terms.first()?.indices.len()).map(|k| span(&|term| &term.indices[k]));
    Some(Region { range: span(&|term| &term.n)?, indices: indices.collect::<Option<_>>()? })
}

impl Needs<'_> {
    /// The arithmetics that have met no obstacle before `n`, each at its greatest need so far.
    fn open(&self, n: &Integer) -> Vec<Arithmetic> {
        // A state may be handed an earlier block than its last, and the earliest obstacle counts.
        let later = |obstacle: &Obstacle| obstacle.n().is_some_and(|met| n < met);
        let Sufficient { mpfr_bits, fixed_bits } = &self.so_far;
        let float = mpfr_bits
            .as_ref()
            .map_or_else(|obstacle| later(obstacle).then_some(MOST_BITS), |&bits| Some(bits));
        let fixed = fixed_bits.as_ref().map_or_else(
            |obstacle| later(obstacle).then_some(MOST_BITS),
            |bits| Some(bits.fraction),
        );
        float.map(Arithmetic::Float).into_iter().chain(fixed.map(Arithmetic::Fixed)).collect()
    }

    /// Looks at those of `terms` that tighter and tighter bounds do not show to be safe.
    fn sift(&mut self, terms: &mut Vec<Close>) -> Result<(), EvalError> {
        if let Some(safe) =
            hull(terms).filter(|_| terms.len() > FEW).and_then(|region| self.safe_cells(&region))
        {
            terms
                .retain(|term| safe.get(term.floor).is_some_and(|safe| !safe.contains(&term.cell)));
        }
        let Some(region) = hull(terms).filter(|_| terms.len() > FEW) else {
            terms.sort_by(|a, b| a.n.cmp(&b.n));
            return terms.iter().try_for_each(|term| self.look_at(&term.n));
        };
        // Sizes go by ratios, so the cut is across the input whose indices span the most binades.
        let binades =
            |indices: &Range| (indices.last().to_f64() + 1.0) / (indices.first().to_f64() + 1.0);
        let widest = (0..region.indices.len())
            .max_by(|&a, &b| binades(&region.indices[a]).total_cmp(&binades(&region.indices[b])));
        terms.sort_by(|a, b| widest.map(|k| &a.indices[k]).cmp(&widest.map(|k| &b.indices[k])));
        let mut upper = terms.split_off(terms.len() / 2);
        self.sift(terms)?;
        self.sift(&mut upper)
    }

    /// For each floor, the cells in which the bits so far are enough for a term of `region`, unless one bound
    /// for all its terms is too loose to say. With nothing left to find out, there are no floors to watch.
    fn safe_cells(&self, region: &Region) -> Option<Vec<Span<i64>>> {
        let analysis = self.analysis;
        let open = self.open(region.range.first());
        if open.is_empty() {
            return Some(Vec::new());
        }
        let sizes = sizes::on_region(analysis.program.steps(), region);
        if self
            .so_far
            .fixed_bits
            .as_ref()
            .is_ok_and(|bits| analysis.integer_bits(&sizes).is_none_or(|need| need > bits.integer))
        {
            return None;
        }
        let errors = open
            .into_iter()
            .map(|arithmetic| analysis.errors(&sizes, arithmetic))
            .collect::<Option<Vec<_>>>()?;
        let safe = |floor: &Floor| {
            let in_cells = |bound: &Float| {
                // One more cell makes up for the cast, which rounds down, and another for the loose bounds on one
                // term's gaps.
                (bound.to_f64_round(Round::Up) * CELLS as f64).min(CELLS as f64) as i64 + 2
            };
            let margin = |side: usize| {
                errors
                    .iter()
                    .filter_map(|errors| floor.reach(errors, &sizes)[side])
                    .map(in_cells)
                    .max()
            };
            margin(0).unwrap_or(0)..CELLS as i64 - margin(1).unwrap_or(0)
        };
        Some(analysis.floors.iter().map(safe).collect())
    }

    /// Raises the needs to what the term at `n` needs.
    fn look_at(&mut self, n: &Integer) -> Result<(), EvalError> {
        if self.open(n).is_empty() {
            return Ok(());
        }
        let allowed = Integer::from(n - self.range.first()) / TERMS_FOR_A_LOOK + FREE_LOOKS;
        let is_allowed = self.looks.fetch_add(1, Ordering::Relaxed) <= allowed;
        let found = if is_allowed { self.of_term(n)? } else { Obstacle::TooMuchWork.into() };
        self.so_far = self.so_far.clone().join(found);
        Ok(())
    }

    /// What the term at `n` needs, in the arithmetics that are open there. It is no less than the needs so far.
    fn of_term(&self, n: &Integer) -> Result<Sufficient, EvalError> {
        let Some(term) = ExactTerm::new(self.analysis, n)? else {
            return Ok(Obstacle::Integers { n: n.clone() }.into());
        };
        let mut found = self.analysis.least();
        for arithmetic in self.open(n) {
            match arithmetic {
                Arithmetic::Float(bits) => found.mpfr_bits = term.need(bits, Arithmetic::Float),
                Arithmetic::Fixed(bits) => {
                    let integer = self.analysis.integer_bits(&term.sizes);
                    let integer = integer.ok_or_else(|| Obstacle::Unbounded { n: n.clone() });
                    found.fixed_bits = term
                        .need(bits, Arithmetic::Fixed)
                        .and_then(|fraction| Ok(FixedBits { integer: integer?, fraction }));
                }
            }
        }
        Ok(found)
    }
}
