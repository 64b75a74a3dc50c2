//! Bounds one step by its corners.

use std::cmp::Ordering;

use nestfloor_reference::Spacing;

use super::corner::stop;
use super::{End, Span, Stop, Task, Whole};
use crate::generic::Machine;
use crate::program::{BinaryOp, Excess, IntegerOp, Step, Steps, UnaryOp};
use crate::sufficient::Region;
use crate::{Backend, PairFunction, Range, Real, Unable};

/// One step, with the bounds on those before it.
pub(super) struct Taking<'a, B: Backend> {
    pub task: &'a Task<B>,
    pub machine: &'a Machine<B>,
    pub steps: &'a Steps,
    pub done: &'a [Span<B::Number>],
    pub positions: [&'a Whole; 2],
}

/// A corner has a bit for each operand, which is set if it takes its greatest value. That of a leaf is its position's.
pub(super) type Corner = usize;

impl<B: Backend> Taking<'_, B> {
    /// Bounds the result, before any integer is brought within its type.
    #[inline(always)]
    pub(super) fn enclose(
        &self,
        span: &mut Span<B::Number>,
        scratch: &mut End<B::Number>,
    ) -> Result<(), Stop> {
        let moving: Corner = match self.task.step {
            Step::N => usize::from(self.positions[0] != self.positions[1]),
            Step::Input(k) => return self.input(k, span),
            Step::Select(condition, then, otherwise) => {
                let condition =
                    Some(&self.done[condition]).filter(|x| x.is_point).ok_or(Stop::Open)?;
                span.clone_from(
                    &self.done
                        [if condition.ends[0].whole == Whole::ZERO { otherwise } else { then }],
                );
                return Ok(());
            }
            Step::Keep(x) => {
                span.clone_from(&self.done[x]);
                return Ok(());
            }
            _ => self.moving(),
        };
        if !self.is_plainly_monotone() && !self.is_monotone(moving)? {
            return self.without_corners(span);
        }
        let [low, high] = &mut span.ends;
        let outcome = self.at(0, low);
        if moving == 0 {
            high.clone_from(low);
            span.is_point = true;
            return outcome.map_err(stop);
        }
        if outcome.and(self.at(moving, high)).is_err()
            || !self.is_finite(low)
            || !self.is_finite(high)
        {
            return self.beyond_the_type(moving, span);
        }
        let order = self.order(low, high)?;
        if order.is_gt() {
            std::mem::swap(low, high);
        }
        span.is_point = order.is_eq();
        if !moving.is_power_of_two() {
            for corner in (1..moving).filter(|corner| corner & !moving == 0) {
                self.at(corner, scratch).or(Err(Stop::Open))?;
                self.widen(span, scratch)?;
            }
        }
        match self.task.width {
            Some(width) if self.task.step.calls_library() => {
                self.allow_for_library(width, moving, span, scratch)
            }
            _ => Ok(()),
        }
    }

    /// The corner at which each operand that has several values takes its greatest.
    #[inline(always)]
    pub(super) fn moving(&self) -> Corner {
        let moves = |(bit, &x): (usize, &usize)| usize::from(!self.done[x].is_point) << bit;
        self.task.operands.iter().enumerate().map(moves).sum()
    }

    #[inline(always)]
    pub(super) fn is_finite(&self, end: &End<B::Number>) -> bool {
        self.task.integer.is_some() || self.task.backend.is_finite(&end.float)
    }

    #[inline(always)]
    fn order(&self, x: &End<B::Number>, y: &End<B::Number>) -> Result<Ordering, Stop> {
        match self.task.integer {
            Some(_) => Ok(x.whole.cmp(&y.whole)),
            None => self.task.backend.compare(&x.float, &y.float).ok().flatten().ok_or(Stop::Open),
        }
    }

    /// Makes `span` hold `end` too.
    pub(super) fn widen(
        &self,
        span: &mut Span<B::Number>,
        end: &End<B::Number>,
    ) -> Result<(), Stop> {
        for (own, side) in span.ends.iter_mut().zip([Ordering::Less, Ordering::Greater]) {
            if self.order(end, own)? == side {
                own.clone_from(end);
                span.is_point = false;
            }
        }
        if self.is_finite(end) { Ok(()) } else { Err(Stop::Open) }
    }

    /// A remainder or a size is still bounded, if loosely.
    fn without_corners(&self, span: &mut Span<B::Number>) -> Result<(), Stop> {
        use IntegerOp::{Modulo, Remainder};
        let (backend, is_float) = (&self.task.backend, self.task.integer.is_none());
        let (bound, may_be_negative) = match self.task.step {
            Step::Unary(UnaryOp::Abs, x) => (x, false),
            Step::Integer(Modulo, _, y) | Step::Binary(BinaryOp::Modulo, _, y) => (y, false),
            Step::Integer(Remainder, x, y)
            | Step::Binary(BinaryOp::Apply(PairFunction::Remainder), x, y) => {
                (y, self.signs(x)?[0].is_lt())
            }
            _ => return Err(Stop::Open),
        };
        let is_finite = |&x: &usize| !is_float || backend.is_finite(&self.done[x].ends[0].float);
        let is_size = self.task.operands.len() == 1;
        if !(self.task.operands.iter().all(is_finite) && (is_size || self.signs(bound)?[0].is_gt()))
        {
            return Err(Stop::Open);
        }
        let negated = |end: &End<B::Number>| {
            let mut negated = End { float: backend.zero(), whole: &Whole::ZERO - &end.whole };
            backend.neg(&mut negated.float, &end.float).map(|()| negated).or(Err(Stop::Open))
        };
        let [least, most] = &self.done[bound].ends;
        let zero = End { float: backend.zero(), whole: Whole::ZERO };
        *span = Span {
            ends: [if may_be_negative { negated(most)? } else { zero }, most.clone()],
            is_point: false,
            is_integer: !is_float,
        };
        if is_size { self.widen(span, &negated(least)?) } else { Ok(()) }
    }

    /// For a monotone step with a corner that fails or is not finite. Where no operand changes its sign, the size
    /// of the result is monotone too. So if every corner overflows, or is outside the domain, all between do.
    #[cold]
    fn beyond_the_type(&self, moving: Corner, span: &mut Span<B::Number>) -> Result<(), Stop> {
        let keeps_sign = |[low, high]: [Ordering; 2]| low == high;
        let is_one_sided = match self.task.step {
            Step::N => keeps_sign(self.positions.map(|n| n.cmp(&Whole::ZERO))),
            // These can fail on both sides of a range where they do not.
            Step::Fused(..)
            | Step::Binary(BinaryOp::Pow | BinaryOp::SquaredPower, ..)
            | Step::Integer(..) => false,
            _ => self.task.operands.iter().all(|&x| self.signs(x).is_ok_and(keeps_sign)),
        };
        let mut outcomes = (0..=moving)
            .filter(|corner| corner & !moving == 0)
            .map(|corner| self.at(corner, &mut span.ends[0]).map(|()| span.ends[0].float.clone()));
        let backend = &self.task.backend;
        let is_infinite = |x: &B::Number| {
            !backend.is_finite(x) && backend.compare(x, x) == Ok(Some(Ordering::Equal))
        };
        // A library need not overflow in order.
        let is_sure =
            is_one_sided && !(self.task.width.is_some() && self.task.step.calls_library());
        match outcomes.next() {
            // What a type lacks does not depend on the first operand.
            Some(Err(Unable::Lacks)) if moving == 1 => Err(Stop::Unable),
            Some(Err(cause)) if is_sure && outcomes.all(|other| other.err() == Some(cause)) => {
                Err(stop(cause))
            }
            Some(Ok(x))
                if is_sure
                    && is_infinite(&x)
                    && outcomes.all(|other| other.is_ok_and(|x| is_infinite(&x))) =>
            {
                (span.ends[1].float, span.is_point) = (x, true);
                Ok(())
            }
            _ => Err(Stop::Open),
        }
    }

    /// Bounds an input other than the one that counts the terms. Its values rise with their index.
    fn input(&self, k: usize, span: &mut Span<B::Number>) -> Result<(), Stop> {
        let inputs = self.steps.inputs();
        let range = Range::new(self.positions[0], self.positions[1]).or(Err(Stop::Open))?;
        let indices = Region::of_range(Some(inputs), range).indices.swap_remove(k);
        let values = inputs.list()[k].values();
        if matches!(values.spacing(), Spacing::Listed(_)) && indices.count() > 1 {
            return Err(Stop::Open);
        }
        let [least, most] = [indices.first(), indices.last()].map(|index| values.at(index));
        let [low, high] = &mut span.ends;
        if self.task.integer.is_some() {
            let whole = |x: &Real| x.as_integer().cloned().map(Whole::from).ok_or(Stop::Open);
            (low.whole, high.whole) = (whole(&least)?, whole(&most)?);
        } else {
            let precision = self.steps.precision;
            (low.float, high.float) =
                match [&least, &most].map(|x| self.task.backend.nearest(x, precision)) {
                    [Ok(low), Ok(high)] => (low, high),
                    [Err(Unable::Overflow), Err(Unable::Overflow)]
                        if least.sign(precision) == most.sign(precision) =>
                    {
                        return Err(Stop::Unable);
                    }
                    _ => return Err(Stop::Open),
                };
        }
        span.is_point = self.order(&span.ends[0], &span.ends[1])?.is_eq();
        if span.is_point || span.ends.iter().all(|end| self.is_finite(end)) {
            Ok(())
        } else {
            Err(Stop::Open)
        }
    }

    /// Brings an integer within its type, and says whether that changed it.
    #[inline(always)]
    pub(super) fn fit(&self, span: &mut Span<B::Number>) -> Result<bool, Stop> {
        let Some((ty, Some([least, most]))) = &self.task.integer else { return Ok(false) };
        let [low, high] = &mut span.ends;
        if low.whole >= *least && high.whole <= *most {
            // An infinity that is cast has been fitted already.
            let is_cast = |&x: &usize| !self.task.backend.is_finite(&self.done[x].ends[0].float);
            return Ok(self.task.operands.first().is_some_and(is_cast));
        }
        let fitted =
            |end: &End<B::Number>| ty.fit((&end.whole).into(), self.task.excess).map(Whole::from);
        match (fitted(low), fitted(high)) {
            (Some(a), Some(b))
                if self.task.excess == Excess::Saturate || &b - &a == &high.whole - &low.whole =>
            {
                span.is_point = a == b;
                (low.whole, high.whole) = (a, b);
                Ok(true)
            }
            (None, None) if high.whole < *least || low.whole > *most => Err(Stop::Unable),
            _ => Err(Stop::Open),
        }
    }
}
