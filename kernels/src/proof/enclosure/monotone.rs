//! Where each operation is monotone.

use std::cmp::Ordering;

use nestfloor_reference::Relation;
use rug::Integer;

use super::step::{Corner, Taking};
use super::{End, Stop, Whole};
use crate::linear::NumberType;
use crate::program::{BinaryOp, IntegerOp, Step, UnaryOp};
use crate::{Backend, PairFunction, Real};

impl<B: Backend> Taking<'_, B> {
    /// The signs of the least and the greatest value of the step `x`. A NaN has none.
    pub(super) fn signs(&self, x: usize) -> Result<[Ordering; 2], Stop> {
        let backend = &self.task.backend;
        let sign = |end: &End<B::Number>| match self.steps.ty(x).is_integer() {
            true => Ok(end.whole.cmp(&Whole::ZERO)),
            false => backend.compare(&end.float, &backend.zero()).ok().flatten().ok_or(Stop::Open),
        };
        let [low, high] = &self.done[x].ends;
        Ok([sign(low)?, sign(high)?])
    }

    /// Whether the operation is monotone in each operand, whatever those are.
    #[inline(always)]
    pub(super) fn is_plainly_monotone(&self) -> bool {
        use BinaryOp::{Add, Max, Min, Mul, Sub};
        use UnaryOp::{Floor, Neg, Round, Sign, Sqrt};
        matches!(
            self.task.step,
            Step::N
                | Step::Convert(_)
                | Step::Unary(Neg | Floor | Round(_) | Sign | Sqrt, _)
                | Step::Binary(Add | Sub | Mul | Min(_) | Max(_), ..)
                | Step::Fused(..)
                | Step::Integer(
                    IntegerOp::Add
                        | IntegerOp::Sub
                        | IntegerOp::Mul
                        | IntegerOp::Min
                        | IntegerOp::Max,
                    ..
                )
        )
    }

    /// Whether it is so between the bounds of its operands, or has just one value.
    pub(super) fn is_monotone(&self, moving: Corner) -> Result<bool, Stop> {
        use IntegerOp::{
            FloorQuotient, Log, Pow, Quotient, Remainder, Root, ShiftLeft, ShiftRight,
        };
        let is_natural = |x| Ok(self.signs(x)?[0].is_ge());
        let lacks_zero = |x| self.signs(x).map(|[low, high]| low == high && low.is_ne());
        let is_in_fixed_point = matches!(self.task.format, Some(NumberType::Fixed { .. }));
        Ok(match self.task.step {
            // These can tell 0 from −0, which bounds cannot.
            Step::Binary(BinaryOp::Div, _, y) if !lacks_zero(y)? => {
                moving == 0 && self.is_one_term()
            }
            Step::Binary(BinaryOp::Pow | BinaryOp::SquaredPower, x, y)
                if !lacks_zero(x)? && !is_natural(y)? =>
            {
                self.is_one_term()
            }
            Step::Binary(BinaryOp::Apply(PairFunction::Atan2 | PairFunction::CopySign), x, y) => {
                moving == 0 && (self.is_one_term() || lacks_zero(x)? && lacks_zero(y)?)
            }
            Step::Binary(BinaryOp::FloorQuotient, _, y) if !lacks_zero(y)? => false,
            // The least integer's remainder by −1 fails.
            Step::Integer(Remainder, _, y) if !is_natural(y)? => false,
            _ if moving == 0 => true,
            Step::Unary(UnaryOp::Abs, x) => is_natural(x)? || self.signs(x)?[1].is_le(),
            Step::Unary(UnaryOp::Apply(function), _) => function.is_monotone_call(),
            Step::Binary(BinaryOp::Div, ..) => true,
            Step::Quotient(_, y) | Step::Integer(FloorQuotient | Quotient, _, y) => lacks_zero(y)?,
            // Fixed point has a power only where the exponent is whole.
            Step::Binary(BinaryOp::Pow, x, y) => {
                is_natural(x)? && (self.done[y].is_point || lacks_zero(x)? && !is_in_fixed_point)
            }
            Step::Binary(BinaryOp::SquaredPower, x, y) => is_natural(x)? && self.done[y].is_point,
            Step::Binary(BinaryOp::FloorQuotient, x, y) => self.has_short_quotients(x, y),
            Step::Integer(Pow | Root | Log, x, y) => is_natural(x)? && is_natural(y)?,
            Step::Integer(ShiftLeft | ShiftRight, _, y) => is_natural(y)?,
            Step::Compare(Relation::Equal | Relation::Unequal, x, y) => {
                let ([a, b], [c, d]) = (self.reals(x)?, self.reals(y)?);
                let is_below = |x: &Real, y: &Real| {
                    x.compare(y, self.steps.precision).is_ok_and(Ordering::is_lt)
                };
                is_below(&b, &c) || is_below(&d, &a)
            }
            Step::Compare(..) => true,
            _ => false,
        })
    }

    /// Whether its result is monotone in the position, if its operands are.
    pub(super) fn keeps_order(&self) -> bool {
        let moving = self.moving();
        let is_square = match self.task.step {
            // The branch is the same for all terms.
            Step::Select(..) | Step::Keep(_) => return true,
            Step::Binary(BinaryOp::Mul, x, y) | Step::Integer(IntegerOp::Mul, x, y) if x == y => {
                self.signs(x).is_ok_and(|[low, high]| low.is_ge() || high.is_le())
            }
            _ => false,
        };
        let is_by_library = self.task.width.is_some() && self.task.step.calls_library();
        let is_monotone = self.is_plainly_monotone() || self.is_monotone(moving) == Ok(true);
        is_monotone && (moving == 0 || is_square || moving.is_power_of_two() && !is_by_library)
    }

    fn is_one_term(&self) -> bool {
        self.positions[0] == self.positions[1]
    }

    fn reals(&self, x: usize) -> Result<[Real; 2], Stop> {
        let real = |end: &End<B::Number>| match self.steps.ty(x).is_integer() {
            true => Ok(Integer::from(&end.whole).into()),
            false => self.task.backend.exact(&end.float).or(Err(Stop::Open)),
        };
        Ok([real(&self.done[x].ends[0])?, real(&self.done[x].ends[1])?])
    }

    /// Whether Python's `//` is the exact floor: below 2^(P − 3), its two roundings move the quotient by under 1/4.
    fn has_short_quotients(&self, x: usize, y: usize) -> bool {
        let (backend, Some(NumberType::Float(floats))) = (&self.task.backend, self.task.format)
        else {
            return false;
        };
        // One bit less allows for the rounding of the quotient below. The cap keeps the limit a double.
        let limit = crate::numbers::elementary::power_of_two(i64::from(floats.bits - 4).min(1000));
        let is_short = |x: &End<B::Number>, y: &End<B::Number>| {
            let mut quotient = backend.zero();
            backend.div(&mut quotient, &x.float, &y.float).is_ok()
                && backend.as_estimate(&quotient).high.abs() < limit
        };
        self.done[x].ends.iter().all(|x| self.done[y].ends.iter().all(|y| is_short(x, y)))
    }
}
