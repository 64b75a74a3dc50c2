//! Sets aside the steps that are exact because they work on integers.
//!
//! What is left are the *cores*: the roundings of inexact numbers. Where every core is right, so is the result. And if
//! the result is a multiple of one core plus other integers, as in ⌊nφ⌋ + n, it is wrong just where that core is.
//!
//! Let the type hold every integer below 2^P in size. A float step on integers whose computed result is below 2^P is
//! exact, as its exact result is an integer, and would otherwise round to 2^P or more.
//!
//! Two other steps on integers are as good as exact once they are rounded to an integer. The type has each place
//! where that rounding jumps, so a step that is exactly there stays there, and no other reaches one:
//!
//! - a/b is at least 1/|b| from any other integer, and half that from a half. A float's error is under 2^-P·|a/b|.
//!   That is less for |a| < 2^P, and for |a| < 2^(P−1).
//! - √a is over 1/(2√a + 1) from any other integer, and a quarter of that from a half. A float's error is under
//!   2^-P·√a. That is less for a < 2^(P−2), and for a < 2^(P−4).
//!
//! In fixed point with F fraction bits the error is under 2^-F. That is less too, for any a and b below 2^(F−1).

use std::collections::BTreeSet;

use rug::{Integer, Rational};

use super::enclosure::Enclosure;
use crate::backends::BackendName;
use crate::linear::NumberType;
use crate::program::{BinaryOp, IntegerOp, Step, Steps, UnaryOp};
use crate::{PairFunction, Real, Rounding};

/// The roundings on which a result depends.
#[derive(Clone, Default)]
pub(super) struct Cores {
    /// Their steps.
    pub steps: BTreeSet<usize>,
    /// The result is this times the only one, plus what does not depend on that.
    pub multiple: Option<Integer>,
}

impl Cores {
    /// Whether the result is wrong just where its one core is.
    pub(super) fn is_faithful(&self) -> bool {
        self.multiple.as_ref().is_some_and(|multiple| *multiple != 0)
    }

    /// Those of a sum of `parts`, each with its coefficient if that is a constant.
    fn of_sum<'a>(parts: impl IntoIterator<Item = (&'a Self, Option<Integer>)>) -> Self {
        let (mut steps, mut multiple) = (BTreeSet::new(), Some(Integer::ZERO));
        for (part, coefficient) in parts.into_iter().filter(|(part, _)| !part.steps.is_empty()) {
            steps.extend(&part.steps);
            multiple = multiple
                .zip(part.multiple.as_ref())
                .zip(coefficient)
                .map(|((sum, a), b)| sum + a * b);
        }
        Self { multiple: multiple.filter(|_| steps.len() == 1), steps }
    }
}

/// What a step computes, given its cores' computed values.
#[derive(Clone)]
enum Exactness {
    /// An integer, exactly.
    Whole(Cores),
    /// A quotient or a root of integers. Its floor is exact, and so is its nearest integer if it `has_room`.
    Rounded {
        cores: Cores,
        has_room: bool,
    },
    Inexact,
}

struct Analysis<'a> {
    steps: &'a Steps,
    backend: BackendName,
    enclosure: &'a dyn Enclosure,
    done: Vec<Exactness>,
}

/// The cores of `steps`, on the range for which `enclosure` has bounded them. `None` if the result is not exact
/// even where they are.
pub(super) fn find(
    steps: &Steps,
    backend: BackendName,
    enclosure: &dyn Enclosure,
) -> Option<Cores> {
    (steps.are_straight() && !enclosure.has_spilled()).then_some(())?;
    let mut analysis = Analysis { steps, backend, enclosure, done: Vec::new() };
    for position in 0..steps.list.len() {
        let exactness = analysis.of_step(position).unwrap_or(Exactness::Inexact);
        analysis.done.push(exactness);
    }
    analysis.whole(steps.result).cloned()
}

impl Analysis<'_> {
    fn whole(&self, step: usize) -> Option<&Cores> {
        if let Exactness::Whole(cores) = &self.done[step] { Some(cores) } else { None }
    }

    /// Whether the values of `step` are small enough for the step at `position`, which is that step or reads it. A float
    /// needs bits to `spare`.
    fn fits(&self, step: usize, position: usize, spare: i32) -> bool {
        let setting = self.steps.settings[position];
        let digits = match NumberType::new(self.backend.format(), setting.ty, setting.excess) {
            Ok(NumberType::Float(floats)) => floats.bits - spare,
            Ok(NumberType::Fixed { integer_bits, .. }) if step == position => integer_bits - 1,
            Ok(NumberType::Fixed { fraction_bits, .. }) => fraction_bits - 1,
            Ok(NumberType::Integer(..)) => return true,
            Err(_) => return false,
        };
        let limit = Rational::from(1) << digits;
        let is_below = |x: &Real| x.as_rational().is_some_and(|x| x.cmp_abs(&limit).is_lt());
        self.enclosure.bounds(step).is_some_and(|bounds| bounds.iter().all(is_below))
    }

    /// The one integer that a whole step always is.
    fn constant(&self, step: usize) -> Option<Integer> {
        let [low, high] = self
            .enclosure
            .bounds(step)
            .filter(|_| self.whole(step).is_some_and(|x| x.steps.is_empty()))?;
        low.as_integer().filter(|&low| Some(low) == high.as_integer()).cloned()
    }

    fn of_step(&self, position: usize) -> Option<Exactness> {
        use BinaryOp::{Add, Apply, Div, FloorQuotient, Max, Min, Modulo, Mul, Sub};
        let step = self.steps.list[position];
        let fits = |step, spare| self.fits(step, position, spare);
        let sum = |parts: &[(usize, Option<Integer>)]| {
            let parts =
                parts.iter().map(|(x, coefficient)| Some((self.whole(*x)?, coefficient.clone())));
            Some(Cores::of_sum(parts.collect::<Option<Vec<_>>>()?))
        };
        let any = || sum(&step.operands().map(|x| (x, None)).collect::<Vec<_>>());
        let times = |x: usize, coefficient: i32| (x, Some(coefficient.into()));
        let cores = match step {
            Step::Unary(UnaryOp::Floor, x) => {
                return Some(self.rounded(position, x, Rounding::Down));
            }
            Step::Unary(UnaryOp::Round(rounding), x) => {
                return Some(self.rounded(position, x, rounding));
            }
            Step::Unary(UnaryOp::Neg, x) if self.whole(x).is_none() => {
                return Some(self.done[x].clone());
            }
            // The bits to spare, here and for a root, are those that the head of this file derives.
            Step::Binary(Div, x, y) | Step::Quotient(x, y) if fits(x, 0) && fits(y, 0) => {
                return Some(Exactness::Rounded { cores: any()?, has_room: fits(x, 1) });
            }
            Step::Unary(UnaryOp::Sqrt, x) if fits(x, 2) => {
                return Some(Exactness::Rounded { cores: any()?, has_room: fits(x, 4) });
            }
            // Python's takes the remainder from x, and divides that multiple of y.
            Step::Binary(FloorQuotient, x, y) if fits(x, 1) && fits(y, 1) => any()?,
            Step::Binary(FloorQuotient, ..) => return Some(Self::core(position)),
            Step::N => Cores::default(),
            Step::Input(k) if self.steps.inputs().list()[k].values().are_integers() => {
                Cores::default()
            }
            Step::Constant(k) => {
                let [computed, _] = self.enclosure.bounds(position)?;
                let is_exact =
                    computed.as_integer()? == self.steps.constants[k].exact.as_integer()?;
                return is_exact.then(|| Exactness::Whole(Cores::default()));
            }
            Step::Convert(x) => sum(&[times(x, 1)])?,
            Step::Unary(UnaryOp::Neg, x) => sum(&[times(x, -1)])?,
            Step::Binary(Add, x, y) | Step::Integer(IntegerOp::Add, x, y) => {
                sum(&[times(x, 1), times(y, 1)])?
            }
            Step::Binary(Sub, x, y) | Step::Integer(IntegerOp::Sub, x, y) => {
                sum(&[times(x, 1), times(y, -1)])?
            }
            Step::Binary(Mul, x, y) | Step::Integer(IntegerOp::Mul, x, y) => {
                sum(&[(x, self.constant(y)), (y, self.constant(x))])?
            }
            Step::Fused(x, y, z) => {
                sum(&[(x, self.constant(y)), (y, self.constant(x)), times(z, 1)])?
            }
            Step::Unary(UnaryOp::Abs | UnaryOp::Sign, _)
            | Step::Binary(Min(_) | Max(_) | Modulo | Apply(PairFunction::Remainder), ..)
            | Step::Integer(..) => any()?,
            _ => return None,
        };
        fits(position, 0).then_some(Exactness::Whole(cores))
    }

    fn rounded(&self, position: usize, operand: usize, rounding: Rounding) -> Exactness {
        match &self.done[operand] {
            Exactness::Whole(cores) => Exactness::Whole(cores.clone()),
            Exactness::Rounded { cores, has_room } if *has_room || !rounding.is_to_nearest() => {
                Exactness::Whole(cores.clone())
            }
            Exactness::Rounded { .. } | Exactness::Inexact => Self::core(position),
        }
    }

    fn core(position: usize) -> Exactness {
        Exactness::Whole(Cores { steps: [position].into(), multiple: Some(1.into()) })
    }
}
