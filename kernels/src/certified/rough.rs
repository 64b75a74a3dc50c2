//! Fractional parts to within a known error, which is all that most terms need.
//!
//! That spares the last floor of ⌊K·{x}⌋. For balls it also spares the bits that a billion cells would take.

use super::Ladder;
use super::ball::Balls;
use super::limbs::{GROUP, LimbFilter, Runners, Sink};
use super::wiring::as_cell;
use crate::backends::F64;
use crate::generic::columns::PlaneKernel;
use crate::numbers::aligned::Aligned;
use crate::numbers::estimates::{EstimateBuffer, failing};
use crate::program::{Step, Steps, UnaryOp};
use crate::{Block, InstructionSet};

/// The fractional parts of the x in a ladder for ⌊K·{x}⌋.
pub(crate) struct Rough(Filter);

/// What gives the fractional parts.
enum Filter {
    Limbs(Box<LimbFilter>, Box<Runners>),
    Balls(Box<PlaneKernel<Balls<F64>, 3>>, EstimateBuffer, InstructionSet),
}

impl Rough {
    pub(crate) fn new(ladder: &Ladder, set: InstructionSet) -> Option<Self> {
        if let Some(limbs) = ladder.is_polynomial().then(|| ladder.limbs()).flatten() {
            return Some(Self(Filter::Limbs(Box::new(limbs.rough()?), Box::default())));
        }
        let steps = ladder.ball_steps()?;
        let Step::Unary(UnaryOp::Floor, product) = steps.list[steps.result] else { return None };
        let steps = Steps { result: as_cell(steps, product)?.0, ..steps.clone() };
        Some(Self(Filter::Balls(
            Box::new(PlaneKernel::new(Balls(F64), &steps, set)),
            EstimateBuffer::default(),
            set,
        )))
    }

    /// The indices, in order, of some terms of `block`. All others are more than `margin` − 2^-53 from every
    /// integer.
    pub(crate) fn near_integers(&mut self, block: &Block, margin: f64) -> Option<Vec<usize>> {
        match &mut self.0 {
            Filter::Limbs(..) => self.left_by(block, Sink::Clear { margin }),
            Filter::Balls(kernel, buffer, set) => {
                kernel.run(
                    block,
                    buffer,
                    #[inline(always)]
                    |_, ball| ball.clearance().into(),
                );
                Some(failing(*set, buffer.view().high, |clearance| clearance > margin))
            }
        }
    }

    /// Writes to `cells` the cell of each term of `block`, of `count` in all, but for those whose indices it gives.
    pub(crate) fn cells(
        &mut self,
        block: &Block,
        count: u64,
        cells: &mut Aligned<i64>,
    ) -> Option<Vec<usize>> {
        cells.grow(block.count().next_multiple_of(GROUP));
        self.left_by(block, Sink::Cells { count, cells })
    }

    fn left_by(&mut self, block: &Block, sink: Sink) -> Option<Vec<usize>> {
        let (Filter::Limbs(filter, runners), mut doubts) = (&mut self.0, Vec::new()) else {
            return None;
        };
        filter.run(runners, block, usize::MAX, sink, &mut doubts).then_some(doubts)
    }
}
