//! A library's `log` or `pow` is not rounded correctly, and so need not be monotone.
//!
//! If its argument has few floats, every one is tried. Otherwise it is taken to be within L floats of the correctly
//! rounded function, which is monotone. Its results are then within 2L floats of those at the corners.

use nestfloor_reference::FloatWidth;

use super::step::{Corner, Taking};
use super::{End, Span, Stop};
use crate::program::{BinaryOp, Step, UnaryOp};
use crate::{Backend, Function};

/// Up to this many arguments of a library function are tried one by one.
const FEW_FLOATS: i64 = 16;

/// L, for a step that calls a library.
///
/// glibc's and V8's `pow` are within 1 unit in the last place. Of the other functions that are covered, the worst is
/// glibc's `cbrt`, within 4. Just below a power of 2, a unit is two floats.
pub(in crate::proof) fn assumed_error(step: Step) -> u32 {
    match step {
        Step::Binary(BinaryOp::Pow, ..) | Step::Unary(UnaryOp::Apply(Function::Root(4..)), _) => 2,
        _ => 8,
    }
}

impl<B: Backend> Taking<'_, B> {
    /// Widens `span`, which has the results at the corners, to hold a library's results between them.
    pub(super) fn allow_for_library(
        &self,
        width: FloatWidth,
        moving: Corner,
        span: &mut Span<B::Number>,
        scratch: &mut End<B::Number>,
    ) -> Result<(), Stop> {
        let backend = &self.task.backend;
        let rank =
            |end: &End<B::Number>| width.rank(backend.as_double(&end.float).unwrap_or(f64::NAN));
        let set = |end: &mut End<B::Number>, rank: i64| {
            backend.set_f64(&mut end.float, width.of_rank(rank))
        };
        let which = moving.trailing_zeros() as usize;
        let [first, last] = self.done[self.task.operands[which]].ends.each_ref().map(rank);
        if moving.is_power_of_two() && last.saturating_sub(first) <= FEW_FLOATS {
            let mut argument = scratch.clone();
            for between in first + 1..last {
                set(&mut argument, between).or(Err(Stop::Open))?;
                let operand =
                    |index| if index == which { &argument } else { self.operand(index, 0) };
                self.of_floats(operand, scratch).or(Err(Stop::Open))?;
                self.widen(span, scratch)?;
            }
            return Ok(());
        }
        let (reach, most) =
            (2 * i64::from(assumed_error(self.task.step)), width.rank(f64::INFINITY));
        let [low, high] = span.ends.each_ref().map(rank);
        if low.min(-high) - reach <= -most {
            return Err(Stop::Open);
        }
        span.is_point = false;
        let [least, greatest] = &mut span.ends;
        set(least, low - reach).and(set(greatest, high + reach)).or(Err(Stop::Open))
    }
}
