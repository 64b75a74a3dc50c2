//! Finds the terms of a block that may need more bits than any before.

use std::ops::Range as Indices;
use std::sync::atomic::{AtomicU64, Ordering};

use rug::float::Round;
use rug::{Float, Integer};

use super::errors::Arithmetic;
use super::plan::{CELLS, Plan};
use super::term::{MOST_BITS, Term};
use super::{FixedBits, Obstacle, Sufficient, sizes};
use crate::distribution::Cells;
use crate::{Block, EvalError, Range};

/// A stretch with more close terms than this is halved, which tightens its bound.
const FEW: usize = 8;
/// Terms that may be looked at one by one, beside one in a thousand: a few seconds' work.
const FREE_LOOKS: u64 = 200_000;
// Cells, with a margin of 2, are compared as `i32`s.
const _: () = assert!(CELLS + 2 <= i32::MAX as u64);

/// One thread's kernels, and the greatest need that it has met.
pub(super) struct Screen<'a> {
    kernels: Vec<Cells>,
    /// Terms to look at before any block.
    suspects: &'a [Integer],
    needs: Needs<'a>,
}

struct Needs<'a> {
    plan: &'a Plan<'a>,
    range: &'a Range,
    looks: &'a AtomicU64,
    so_far: Sufficient,
}

impl<'a> Screen<'a> {
    pub(super) fn new(
        plan: &'a Plan<'a>,
        range: &'a Range,
        suspects: &'a [Integer],
        looks: &'a AtomicU64,
    ) -> Self {
        let kernels = plan.floors.iter().map(|floor| Cells::new(&floor.cells)).collect();
        Self { kernels, suspects, needs: Needs { plan, range, looks, so_far: plan.least() } }
    }

    pub(super) fn into_result(self) -> Sufficient {
        self.needs.so_far
    }

    pub(super) fn run(&mut self, block: &Block) -> Result<(), EvalError> {
        std::mem::take(&mut self.suspects).iter().try_for_each(|n| self.needs.look_at(n))?;
        if self.needs.open(block.first()).is_empty() {
            return Ok(());
        }
        let cells = self
            .kernels
            .iter_mut()
            .map(|kernel| kernel.run(block))
            .collect::<Result<Vec<_>, _>>()?;
        self.needs.visit(block, &cells, 0..block.count())
    }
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

    fn visit(
        &mut self,
        block: &Block,
        cells: &[&[i64]],
        indices: Indices<usize>,
    ) -> Result<(), EvalError> {
        let close = match indices.len() {
            1 => Some(vec![indices.start]),
            _ => self.close_terms(block, cells, indices.clone()),
        };
        if let Some(close) = close {
            return close.into_iter().try_for_each(|index| self.look_at(&block.n(index)));
        }
        let middle = indices.start + indices.len() / 2;
        self.visit(block, cells, indices.start..middle)?;
        self.visit(block, cells, middle..indices.end)
    }

    /// The terms among `indices` that the bits so far may not be enough for, if they are few.
    fn close_terms(
        &self,
        block: &Block,
        cells: &[&[i64]],
        indices: Indices<usize>,
    ) -> Option<Vec<usize>> {
        let plan = self.plan;
        let range = Range::new(block.n(indices.start), block.n(indices.end - 1)).ok()?;
        let open = self.open(range.first());
        if open.is_empty() {
            return Some(Vec::new());
        }
        let sizes = sizes::on_range(plan.program.steps(), &range);
        if self
            .so_far
            .fixed_bits
            .as_ref()
            .is_ok_and(|bits| plan.integer_bits(&sizes).is_none_or(|need| need > bits.integer))
        {
            return None;
        }
        let errors = open
            .into_iter()
            .map(|arithmetic| plan.errors(&sizes, arithmetic))
            .collect::<Option<Vec<_>>>()?;
        let mut close = Vec::new();
        for (floor, cells) in plan.floors.iter().zip(cells) {
            let in_cells = |bound: &Float| {
                (bound.to_f64_round(Round::Up) * CELLS as f64).min(CELLS as f64) as i64 + 2
            };
            let margin = |side: usize| {
                errors
                    .iter()
                    .filter_map(|errors| floor.reach(errors, &sizes)[side])
                    .map(in_cells)
                    .max()
            };
            let (low, high) = (margin(0).unwrap_or(0), CELLS as i64 - margin(1).unwrap_or(0));
            close.extend(
                outside(&cells[indices.clone()], low as i32..high as i32)
                    .map(|at| indices.start + at)
                    .take(FEW + 1),
            );
        }
        close.sort_unstable();
        (close.len() <= FEW).then_some(close)
    }

    /// Raises the needs to what the term at `n` needs.
    fn look_at(&mut self, n: &Integer) -> Result<(), EvalError> {
        let open = self.open(n);
        if open.is_empty() {
            return Ok(());
        }
        let allowed = Integer::from(n - self.range.first()) / 1000u32 + FREE_LOOKS;
        let mut found = self.plan.least();
        if self.looks.fetch_add(1, Ordering::Relaxed) > allowed {
            found = Obstacle::TooMuchWork.into();
        } else if let Some(term) = Term::new(self.plan, n)? {
            for arithmetic in open {
                match arithmetic {
                    Arithmetic::Float(bits) => found.mpfr_bits = term.need(bits, Arithmetic::Float),
                    Arithmetic::Fixed(bits) => {
                        let integer = self.plan.integer_bits(&term.sizes);
                        let integer = integer.ok_or_else(|| Obstacle::Unbounded { n: n.clone() });
                        found.fixed_bits = term
                            .need(bits, Arithmetic::Fixed)
                            .and_then(|fraction| Ok(FixedBits { integer: integer?, fraction }));
                    }
                }
            }
        } else {
            found = Obstacle::Integers { n: n.clone() }.into();
        }
        self.so_far = self.so_far.clone().join(found);
        Ok(())
    }
}

/// The positions of the `cells` that are outside `safe`.
fn outside(cells: &[i64], safe: Indices<i32>) -> impl Iterator<Item = usize> {
    const RUN: usize = 64;
    let is_outside = move |&cell: &i64| ((cell as i32) < safe.start) | (cell as i32 >= safe.end);
    // Nearly every run has none, and a test without branches vectorises.
    let runs = cells
        .chunks(RUN)
        .enumerate()
        .filter(move |(_, run)| run.iter().map(is_outside).fold(false, |a, b| a | b));
    runs.flat_map(move |(index, run)| {
        (index * RUN..).zip(run).filter(move |(_, cell)| is_outside(cell)).map(|(at, _)| at)
    })
}
