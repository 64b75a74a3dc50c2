//! The builder of programs from code.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use nestfloor_reference::{
    Binary, Evaluator, FloatWidth, FormulaBuilder, Interval, Node, NodeId, Relation, Unary,
};
use rug::{Integer, Rational};

use super::super::lower::{Jump, Lowered, Place};
use super::super::{ConstantRule, Settings, Step, StepBuilder, UnaryOp, kinds};
use super::{BinaryOp, Code, Excess, IntegerOp, Part, Type, meanings};
use crate::{Function, Program, ProgramError, Real, Rounding, Unable};

/// The precision of the bounds that are kept on integers.
const BOUND_BITS: u32 = 192;

/// A value of the code: a typed step, and what it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expression {
    step: usize,
    node: NodeId,
    ty: Type,
    /// Whether its meaning is an integer by its form.
    is_whole: bool,
}

impl Expression {
    /// Its type.
    pub fn ty(self) -> Type {
        self.ty
    }

    /// What it means, in the builder's [`formula`](Builder::formula).
    pub fn node(self) -> NodeId {
        self.node
    }

    /// The same step with another meaning: that of a function, where the steps are its algorithm.
    #[must_use]
    pub fn meaning(self, node: NodeId) -> Self {
        Self { node, is_whole: false, ..self }
    }
}

/// Builds a program step by step.
///
/// # Panics
/// Its methods do, if an operand is a float where they take an integer or the other way round, or if it
/// comes from another builder.
pub struct Builder {
    steps: StepBuilder,
    formula: FormulaBuilder,
    settings: Settings,
    jumps: Vec<Jump>,
    parts: Vec<Part>,
    /// For integer steps, an interval that holds the result.
    bounds: HashMap<usize, Interval>,
}

impl Builder {
    /// An empty program, in which a step that fails makes its term unable with `failure`.
    ///
    /// Code takes every step that it has, so the rule for constants in `settings` does not count.
    pub fn new(settings: Settings, failure: Unable) -> Self {
        Self {
            steps: StepBuilder::new(settings.inputs.clone(), failure, settings.precision),
            formula: FormulaBuilder::default(),
            settings,
            jumps: Vec::new(),
            parts: Vec::new(),
            bounds: HashMap::new(),
        }
    }

    /// The nodes that say what is meant.
    pub fn formula(&mut self) -> &mut FormulaBuilder {
        &mut self.formula
    }

    /// How many steps and marks it has.
    pub fn size(&self) -> usize {
        self.steps.steps.list.len() + self.parts.len()
    }

    /// The input of this name, if there is one. An integer type must hold all its values.
    pub fn input(&mut self, name: &str, ty: Type) -> Option<Expression> {
        let inputs = self.settings.inputs.as_ref()?;
        let values = inputs.list()[inputs.find(name)?].values();
        let (step, is_whole) = (self.steps.variable(name, ty), values.are_integers());
        if let Some([least, most]) = values.extremes().filter(|_| ty.is_integer()) {
            self.bounds.insert(step, Interval::between(&least, &most, BOUND_BITS));
        }
        Some(Expression { step, node: self.formula.add(Node::named(name)), ty, is_whole })
    }

    /// The number of type `ty` that is nearest to `value`. An integer type must hold it.
    pub fn number(&mut self, value: Rational, ty: Type) -> Expression {
        let (node, is_whole) = (self.formula.decimal(&value), value.is_integer());
        Expression { step: self.constant_step(value.into(), ty), node, ty, is_whole }
    }

    /// The float of type `ty` that is nearest to the plain formula `text`, such as `pi/2`. `None` if that
    /// is no constant.
    pub fn named_constant(&mut self, text: &str, ty: Type) -> Option<Expression> {
        let formula: crate::Formula = text.parse().ok()?;
        let value = formula.constant_value(self.settings.precision).ok()??;
        let node = self.formula.import(&formula, formula.root());
        let is_whole = value.as_integer().is_some();
        Some(Expression { step: self.constant_step(value, ty), node, ty, is_whole })
    }

    fn constant_step(&mut self, value: Real, ty: Type) -> usize {
        let bounds = value.enclose(BOUND_BITS);
        let step = self.steps.typed_constant(value.into(), ty);
        self.bounds.insert(step, bounds);
        step
    }

    /// The exact value of `x`, if it is a literal, or has been worked out from literals.
    pub fn constant(&self, x: Expression) -> Option<&Real> {
        let Step::Constant(k) = self.steps.steps.list[x.step] else { return None };
        Some(&self.steps.steps.constants[k].exact)
    }

    fn interval(&self, x: Expression) -> Interval {
        self.bounds.get(&x.step).cloned().unwrap_or_else(|| whole_type(x.ty))
    }

    /// Whether the integer `x` is sure to be from `least` to `most`, where `None` is no end.
    pub fn is_within(
        &self,
        x: Expression,
        least: Option<&Integer>,
        most: Option<&Integer>,
    ) -> bool {
        let interval = self.interval(x);
        least.is_none_or(|least| interval.low() >= least)
            && most.is_none_or(|most| interval.high() <= most)
    }

    /// Adds a step of an integer type, whose unbounded result is in `interval`.
    fn integer_step(&mut self, step: Step, ty: Type, excess: Excess, interval: Interval) -> usize {
        let (step, all) = (self.steps.push_typed(step, ty, excess), whole_type(ty));
        if interval.low() >= all.low() && interval.high() <= all.high() {
            self.bounds.insert(step, interval);
        }
        step
    }

    /// Adds a step on floats, in the type of the first.
    fn float_step(&mut self, step: Step, operands: &[Expression], excess: Excess) -> usize {
        assert!(operands.iter().all(|x| !x.ty.is_integer()), "{step:?} takes floats");
        self.steps.push_typed(step, operands[0].ty, excess)
    }

    fn unary(&mut self, op: UnaryOp, x: Expression, excess: Excess, node: NodeId) -> Expression {
        let step = self.float_step(Step::Unary(op, x.step), &[x], excess);
        Expression { step, node, is_whole: false, ..x }
    }

    fn simple(&mut self, op: UnaryOp, meant: Unary, x: Expression) -> Expression {
        let node = self.formula.add(Node::Unary(meant, x.node));
        Expression {
            is_whole: x.is_whole || op == UnaryOp::Sign,
            ..self.unary(op, x, Excess::Pass, node)
        }
    }

    /// −x, for a float.
    pub fn neg(&mut self, x: Expression) -> Expression {
        self.simple(UnaryOp::Neg, Unary::Neg, x)
    }

    /// |x|, for a float.
    pub fn abs(&mut self, x: Expression) -> Expression {
        self.simple(UnaryOp::Abs, Unary::Abs, x)
    }

    /// −1, 0 or 1, for a float.
    pub fn sign(&mut self, x: Expression) -> Expression {
        self.simple(UnaryOp::Sign, Unary::Sign, x)
    }

    /// `function` of a float. The root of index 2 is the square root.
    pub fn apply(&mut self, function: Function, x: Expression, excess: Excess) -> Expression {
        let node = function.meaning(&mut self.formula, x.node);
        let op =
            if function == Function::Root(2) { UnaryOp::Sqrt } else { UnaryOp::Apply(function) };
        self.unary(op, x, excess, node)
    }

    /// A float, rounded to a whole number of its type.
    pub fn round(&mut self, rounding: Rounding, x: Expression) -> Expression {
        assert!(!x.ty.is_integer(), "only a float is rounded");
        let op = if rounding == Rounding::Down { UnaryOp::Floor } else { UnaryOp::Round(rounding) };
        if matches!(
            self.steps.steps.list[x.step],
            Step::Unary(UnaryOp::Floor | UnaryOp::Round(_), _)
        ) && x.is_whole
        {
            return x;
        }
        let node = if x.is_whole {
            x.node
        } else {
            self.formula.add(Node::Unary(rounding.meaning(), x.node))
        };
        let step = self.steps.push_typed(Step::Unary(op, x.step), x.ty, Excess::Pass);
        self.jumps.push(Jump { step, argument: x.node, rounding, node });
        Expression { step, node, is_whole: true, ..x }
    }

    /// An operation on two floats, in the type of the first.
    pub fn binary(
        &mut self,
        op: BinaryOp,
        x: Expression,
        y: Expression,
        excess: Excess,
    ) -> Expression {
        use BinaryOp::{Add, FloorQuotient, Max, Min, Modulo, Mul, Sub};
        let step = self.float_step(Step::Binary(op, x.step, y.step), &[x, y], excess);
        let node = meanings::of_floats(&mut self.formula, op, x.node, y.node);
        let keeps_integers = matches!(op, Add | Sub | Mul | Min(_) | Max(_) | Modulo);
        if op == FloorQuotient {
            self.note_quotient(step, node, Rounding::Down);
        }
        Expression {
            step,
            node,
            is_whole: op == FloorQuotient || keeps_integers && x.is_whole && y.is_whole,
            ..x
        }
    }

    /// Notes that `step` gives `node`, which is a rounded quotient.
    fn note_quotient(&mut self, step: usize, node: NodeId, rounding: Rounding) {
        let argument = self.formula.node(node).operands().next();
        self.jumps.extend(argument.map(|argument| Jump { step, argument, rounding, node }));
    }

    /// x·y + z on floats, rounded once.
    pub fn fused(&mut self, x: Expression, y: Expression, z: Expression) -> Expression {
        let step = self.float_step(Step::Fused(x.step, y.step, z.step), &[x, y, z], Excess::Pass);
        let product = self.formula.add(Node::Binary(Binary::Mul, x.node, y.node));
        Expression {
            step,
            ..x.meaning(self.formula.add(Node::Binary(Binary::Add, product, z.node)))
        }
    }

    /// An operation on two integers, in the type of the first.
    pub fn integer(
        &mut self,
        op: IntegerOp,
        x: Expression,
        y: Expression,
        excess: Excess,
    ) -> Expression {
        let ty = x.ty.as_integer().filter(|_| y.ty.is_integer()).expect("it takes integers");
        let node = meanings::of_integers(&mut self.formula, op, x.node, y.node);
        let known = |x: Expression| self.constant(x).and_then(Real::as_integer);
        let folded = known(x)
            .zip(known(y))
            .filter(|&(_, y)| *y != -1)
            .and_then(|(x, y)| op.exact(x, y).ok()?);
        let step = match folded.filter(|value| ty.holds(value)) {
            Some(value) => self.constant_step(value.into(), x.ty),
            None => {
                let interval = op.enclose(&self.interval(x), &self.interval(y), BOUND_BITS);
                self.integer_step(Step::Integer(op, x.step, y.step), x.ty, excess, interval)
            }
        };
        match op {
            IntegerOp::FloorQuotient | IntegerOp::ShiftRight => {
                self.note_quotient(step, node, Rounding::Down)
            }
            IntegerOp::Quotient => self.note_quotient(step, node, Rounding::TowardZero),
            _ => {}
        }
        Expression { step, node, is_whole: true, ..x }
    }

    /// The float of type `ty` that is nearest to a quotient of integers. It fails if that overflows.
    pub fn quotient(&mut self, x: Expression, y: Expression, ty: Type) -> Expression {
        assert!(x.ty.is_integer() && y.ty.is_integer() && !ty.is_integer(), "it takes integers");
        let node = self.formula.add(Node::Binary(Binary::Div, x.node, y.node));
        let step = self.steps.push_typed(Step::Quotient(x.step, y.step), ty, Excess::Fail);
        Expression { step, node, ty, is_whole: false }
    }

    /// `x` in the type `ty`. A float that becomes an integer is rounded toward 0.
    pub fn convert(&mut self, x: Expression, ty: Type, excess: Excess) -> Expression {
        let x = if ty.is_integer() && !x.ty.is_integer() {
            self.round(Rounding::TowardZero, x)
        } else {
            x
        };
        let known = self.constant(x).cloned();
        let whole = known.as_ref().and_then(Real::as_integer);
        let step = match (x.ty, ty) {
            _ if x.ty == ty => x.step,
            (Type::Float(from), Type::Float(to))
                if from.width == to.width || to.width == FloatWidth::Double =>
            {
                x.step
            }
            (Type::Integer(_), Type::Integer(to)) if whole.is_some_and(|x| to.holds(x)) => {
                self.constant_step(known.expect("it is whole"), ty)
            }
            // Below 2^127 it is finite even as an `f32`.
            (Type::Integer(_), Type::Float(_))
                if whole.is_some_and(|x| x.significant_bits() < 128) =>
            {
                self.constant_step(known.expect("it is whole"), ty)
            }
            (Type::Integer(_), Type::Integer(_)) => {
                self.integer_step(Step::Convert(x.step), ty, excess, self.interval(x))
            }

            _ => self.steps.push_typed(Step::Convert(x.step), ty, excess),
        };
        Expression { step, ty, ..x }
    }

    /// The integer `x` as it is, to stand in a [`select`](Self::select) beside a float of type `ty`.
    /// Only other selects may use that on its way to the result.
    pub fn keep(&mut self, x: Expression, ty: Type) -> Expression {
        assert!(x.ty.is_integer() && !ty.is_integer(), "it keeps an integer among floats");
        Expression { step: self.steps.push_typed(Step::Keep(x.step), ty, Excess::Pass), ty, ..x }
    }

    /// 1 if two floats or two integers are in this relation, and otherwise 0: an integer of one bit.
    pub fn compare(&mut self, relation: Relation, x: Expression, y: Expression) -> Expression {
        assert_eq!(x.ty.is_integer(), y.ty.is_integer(), "it compares like with like");
        let node = self.formula.add(Node::Compare(relation, x.node, y.node));
        Expression {
            step: self.steps.compare(relation, x.step, y.step),
            node,
            ty: Type::TRUTH,
            is_whole: true,
        }
    }

    /// Starts a branch, whose steps are taken only if the integer `condition` is not 0, or with `is_met`
    /// false only if it is 0. Outside, only a [`select`](Self::select) on that condition may use them.
    pub fn enter(&mut self, condition: Expression, is_met: bool) -> Branch {
        assert!(condition.ty.is_integer(), "a condition is an integer");
        let guard = self.steps.branch(condition.step, is_met);
        Branch(self.steps.guard.replace(guard))
    }

    /// Ends a branch, given what [`enter`](Self::enter) gave.
    pub fn leave(&mut self, outer: Branch) {
        self.steps.guard = outer.0;
    }

    /// `then` if the integer `condition` is not 0, and otherwise `otherwise`, in the type of `then`.
    pub fn select(
        &mut self,
        condition: Expression,
        then: Expression,
        otherwise: Expression,
    ) -> Expression {
        assert!(
            condition.ty.is_integer() && then.ty.is_integer() == otherwise.ty.is_integer(),
            "it takes like values"
        );
        if then == otherwise {
            return then;
        }
        let step = Step::Select(condition.step, then.step, otherwise.step);
        let step = match then.ty.is_integer() {
            true => self.integer_step(
                step,
                then.ty,
                Excess::Pass,
                self.interval(then).hull(self.interval(otherwise)),
            ),
            false => self.steps.push_typed(step, then.ty, Excess::Pass),
        };
        let node = match then.node == otherwise.node {
            true => then.node,
            false => self.formula.add(Node::If(condition.node, then.node, otherwise.node)),
        };
        Expression { step, node, ty: then.ty, is_whole: then.is_whole && otherwise.is_whole }
    }

    /// Makes each term that comes here unable.
    pub fn fail(&mut self, cause: Unable) {
        self.steps.push_typed(Step::Fail(cause), Type::TRUTH, Excess::Fail);
    }

    /// Notes that `x` stands at these bytes of the text.
    pub fn mark(&mut self, x: Expression, span: Range<usize>) {
        self.parts.push(Part {
            span,
            node: Some(x.node),
            ty: x.ty,
            step: x.step,
            guard: self.steps.guard,
        });
    }

    /// The program that gives `result`. Fails if what that means is past a limit, or has no value.
    pub fn finish(
        self,
        result: Expression,
        language: &str,
        text: &str,
    ) -> Result<Program, ProgramError> {
        let (formula, moved) = self.formula.finish(result.node)?;
        let (Settings { inputs, precision, fma, .. }, rule) =
            (self.settings, ConstantRule::Stepwise);
        let evaluator = Evaluator::with_inputs(&formula, inputs, precision)?;
        let mut steps = self.steps.steps;
        steps.result = result.step;

        // A constant that was only worked into another must not stop a backend that cannot hold it.
        let mut used: HashSet<usize> = steps.list.iter().flat_map(|step| step.operands()).collect();
        used.insert(result.step);
        let is_idle =
            |step: usize| matches!(steps.list[step], Step::Constant(_)) && !used.contains(&step);
        let (idle, zero): (HashSet<usize>, _) =
            ((0..steps.list.len()).filter(|&step| is_idle(step)).collect(), steps.constants.len());
        steps.constants.push(Real::from(0).into());
        idle.iter().for_each(|&step| steps.list[step] = Step::Constant(zero));

        let parts = self.parts.into_iter().filter(|part| !idle.contains(&part.step));
        let parts: Vec<Part> = parts
            .map(|part| Part { node: part.node.and_then(|id| moved.get(id)), ..part })
            .collect();
        let places = parts
            .iter()
            .filter_map(|part| Some(Place { node: part.node?, step: part.step }))
            .collect();
        let renumbered = |jump: Jump| {
            Some(Jump { argument: moved.get(jump.argument)?, node: moved.get(jump.node)?, ..jump })
        };
        let jumps = self.jumps.into_iter().filter_map(renumbered).collect();
        let calls_library = steps.list.iter().any(|step| step.calls_library());
        let code =
            Code { language: language.to_owned(), text: text.to_owned(), parts, calls_library };
        let (kinds, lowered) = (kinds::of_nodes(&evaluator), Lowered { steps, places, jumps });
        Ok(Program::of_steps(evaluator, rule, kinds, lowered, Some(code)).fusing_if(fma))
    }
}

/// The branch that a [`Builder`] was in.
#[derive(Debug)]
pub struct Branch(Option<usize>);

/// All the numbers of a type.
fn whole_type(ty: Type) -> Interval {
    let ends = ty.as_integer().and_then(|ty| ty.ends());
    ends.map_or_else(Interval::everything, |[least, most]| {
        Interval::between(&least.into(), &most.into(), BOUND_BITS)
    })
}
