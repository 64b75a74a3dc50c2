//! Assembles steps, so that equal ones are taken once.

use std::collections::HashMap;

use nestfloor_reference::{Inputs, Relation};
use rug::Rational;

use super::constants::Constant;
use super::operations::{BinaryOp, UnaryOp};
use super::steps::{Setting, Step, Steps};
use super::types::{Excess, Type};
use crate::{Function, Precision, Real, Rounding, Unable};

pub(crate) struct StepBuilder {
    pub steps: Steps,
    /// The guard of the steps that are added now.
    pub guard: Option<usize>,
    known: HashMap<(Step, Setting), usize>,
    rationals: HashMap<Rational, usize>,
    /// For each step, whether its form shows that its exact value is never negative.
    never_negative: Vec<bool>,
}

impl StepBuilder {
    pub(super) fn new(inputs: Option<Inputs>, failure: Unable, precision: Precision) -> Self {
        let (list, settings, constants) = Default::default();
        Self {
            steps: Steps { list, settings, constants, inputs, result: 0, failure, precision },
            guard: None,
            known: HashMap::new(),
            rationals: HashMap::new(),
            never_negative: Vec::new(),
        }
    }

    pub(super) fn push_typed(&mut self, step: Step, ty: Type, excess: Excess) -> usize {
        let is_leaf = matches!(step, Step::N | Step::Input(_) | Step::Constant(_));
        let setting = Setting { ty, excess, guard: self.guard.filter(|_| !is_leaf) };
        if let Some(&known) = self.known.get(&(step, setting)) {
            return known;
        }
        let position = self.steps.list.len();
        self.never_negative.push(self.shows_no_sign(step));
        self.steps.list.push(step);
        self.steps.settings.push(setting);
        self.known.insert((step, setting), position);
        position
    }

    fn shows_no_sign(&self, step: Step) -> bool {
        use BinaryOp::{Add, Div, Max, Min, Mul};
        let inputs = self.steps.inputs.as_ref();
        match step {
            Step::N => inputs.is_some_and(|inputs| *inputs.range().first() >= 0),
            Step::Input(k) => self.steps.inputs().list()[k]
                .values()
                .extremes()
                .is_some_and(|[least, _]| least >= 0),
            Step::Constant(k) => {
                *self.steps.constants[k].exact.enclose(Precision::MIN_BITS).low() >= 0
            }
            Step::Unary(UnaryOp::Abs | UnaryOp::Sqrt, _) => true,
            Step::Unary(UnaryOp::Floor, _)
            | Step::Binary(Add | Mul | Div | Min(_) | Max(_), ..) => {
                step.operands().all(|x| self.never_negative[x])
            }
            _ => false,
        }
    }

    /// Whether its form shows that the exact value of `x` is never negative.
    pub(crate) fn is_never_negative(&self, x: usize) -> bool {
        self.never_negative[x]
    }

    /// The step for the variable of this name, which is among the inputs.
    pub(super) fn variable(&mut self, name: &str, ty: Type) -> usize {
        let inputs = self.steps.inputs.as_ref();
        let other = inputs.and_then(|all| all.find(name).filter(|&k| all.counter() != Some(k)));
        self.push_typed(other.map_or(Step::N, Step::Input), ty, Excess::Pass)
    }

    pub(super) fn typed_constant(&mut self, constant: Constant, ty: Type) -> usize {
        let next = self.steps.constants.len();
        let place = match constant.exact.as_rational().filter(|_| constant.route.is_none()) {
            Some(rational) => *self.rationals.entry(rational.clone()).or_insert(next),
            None => next,
        };
        if place == next {
            self.steps.constants.push(constant);
        }
        self.push_typed(Step::Constant(place), ty, Excess::Pass)
    }

    /// The guard of a branch within the present one: it is taken if the integer `condition` is not 0, or
    /// with `is_met` false if that is 0.
    pub(super) fn branch(&mut self, condition: usize, is_met: bool) -> usize {
        let never = self.typed_constant(Real::from(0).into(), Type::TRUTH);
        let relation = if is_met { Relation::Unequal } else { Relation::Equal };
        let holds = self.compare(relation, condition, never);
        // A guard is read for every term, so it is itself in no branch.
        let Some(outer) = self.guard.take() else { return holds };
        let both = self.push_typed(Step::Select(outer, holds, never), Type::TRUTH, Excess::Pass);
        self.guard = Some(outer);
        both
    }

    pub(crate) fn compare(&mut self, relation: Relation, x: usize, y: usize) -> usize {
        self.push_typed(Step::Compare(relation, x, y), Type::TRUTH, Excess::Pass)
    }
}

/// Steps of the backend's own type.
impl StepBuilder {
    pub(crate) fn push(&mut self, step: Step) -> usize {
        self.push_typed(step, Type::PLAIN, Excess::Pass)
    }

    pub(crate) fn constant(&mut self, value: impl Into<Real>) -> usize {
        self.typed_constant(value.into().into(), Type::PLAIN)
    }

    pub(crate) fn unary(&mut self, op: UnaryOp, x: usize) -> usize {
        self.push(Step::Unary(op, x))
    }

    pub(crate) fn apply(&mut self, function: Function, x: usize) -> usize {
        self.unary(UnaryOp::Apply(function), x)
    }

    pub(crate) fn binary(&mut self, op: BinaryOp, x: usize, y: usize) -> usize {
        self.push(Step::Binary(op, x, y))
    }

    /// x `op` `value`.
    pub(crate) fn with_constant(
        &mut self,
        op: BinaryOp,
        x: usize,
        value: impl Into<Rational>,
    ) -> usize {
        let y = self.constant(value.into());
        self.binary(op, x, y)
    }

    /// `value` `op` x.
    pub(crate) fn constant_with(
        &mut self,
        value: impl Into<Real>,
        op: BinaryOp,
        x: usize,
    ) -> usize {
        let left = self.constant(value);
        self.binary(op, left, x)
    }

    /// x rounded toward 0, for exact steps: as a floor if that is the same.
    pub(crate) fn truncated(&mut self, x: usize) -> usize {
        let toward_zero = UnaryOp::Round(Rounding::TowardZero);
        self.unary(if self.never_negative[x] { UnaryOp::Floor } else { toward_zero }, x)
    }

    /// x^k by repeated squaring, for k ≠ 0.
    pub(crate) fn integer_power(&mut self, x: usize, k: i32) -> usize {
        let mut power = x;
        for bit in (0..k.unsigned_abs().ilog2()).rev() {
            power = self.binary(BinaryOp::Mul, power, power);
            if k.unsigned_abs() >> bit & 1 == 1 {
                power = self.binary(BinaryOp::Mul, power, x);
            }
        }
        if k < 0 { self.constant_with(1, BinaryOp::Div, power) } else { power }
    }
}
