//! Turns a formula's nodes into steps.

use std::collections::HashMap;

use nestfloor_reference::{Binary, Evaluator, Node, NodeId, Unary};
use rug::{Integer, Rational};

use super::{BinaryOp, Step, Steps, UnaryOp, denominators};
use crate::{Function, Real};

/// The largest constant power that is multiplied out.
const LARGEST_POWER: u32 = 1 << 20;

pub(super) struct Lowered {
    pub steps: Steps,
    pub step_of_node: Vec<Option<usize>>,
    /// Each step that takes a floor, and the first node that it comes from.
    pub floors: Vec<(usize, NodeId)>,
}

/// The formula as a programmer would type it.
pub(super) fn literally(evaluator: &Evaluator) -> Lowered {
    let mut constant: Vec<bool> = Vec::new();
    for node in evaluator.formula().nodes() {
        let jumps = matches!(node, Node::Unary(op, _) if op.takes_floor());
        constant.push(!jumps && *node != Node::N && node.operands().all(|x| constant[x.index()]));
    }
    let mut lowering = Lowering::new(evaluator, constant);
    lowering.run(|lowering, node| Some(lowering.literal(node)));
    Lowered { steps: lowering.steps, step_of_node: lowering.step_of_node, floors: lowering.floors }
}

/// Steps whose exact value is q times the formula's, wherever they have one. They end in a floor,
/// and use no function but `sqrt`, `exp` and `log`.
pub(super) fn for_filters(evaluator: &Evaluator, q: &Integer) -> Option<Steps> {
    let fixed = evaluator.formula().ids().map(|id| evaluator.fixed(id).is_some()).collect();
    let denominators = denominators::of_nodes(evaluator);
    let mut lowering = Lowering::new(evaluator, fixed);
    lowering.run(|lowering, node| lowering.rewritten(node, &denominators))?;
    let mut result = lowering.steps.result;
    if *q != 1 {
        let q = lowering.constant(q.clone().into());
        result = lowering.binary(BinaryOp::Mul, q, result);
    }
    if !matches!(lowering.steps.list[result], Step::Unary(UnaryOp::Floor, _)) {
        result = lowering.unary(UnaryOp::Floor, result);
    }
    Some(Steps { result, ..lowering.steps })
}

struct Lowering<'a> {
    evaluator: &'a Evaluator,
    /// For each node, whether its exact value is taken as a constant.
    folded: Vec<bool>,
    steps: Steps,
    step_of_node: Vec<Option<usize>>,
    floors: Vec<(usize, NodeId)>,
    known: HashMap<Step, usize>,
    rationals: HashMap<Rational, usize>,
}

impl<'a> Lowering<'a> {
    fn new(evaluator: &'a Evaluator, folded: Vec<bool>) -> Self {
        Self {
            evaluator,
            step_of_node: vec![None; folded.len()],
            folded,
            steps: Steps::default(),
            floors: Vec::new(),
            known: HashMap::new(),
            rationals: HashMap::new(),
        }
    }

    fn run(&mut self, lower: impl Fn(&mut Self, &Node) -> Option<usize>) -> Option<()> {
        let formula = self.evaluator.formula();
        for (id, node) in formula.ids().zip(formula.nodes()) {
            if !self.folded[id.index()] {
                let before = self.steps.list.len();
                self.step_of_node[id.index()] = Some(lower(self, node)?);
                let is_floor =
                    |&step: &usize| matches!(self.steps.list[step], Step::Unary(UnaryOp::Floor, _));
                self.floors
                    .extend((before..self.steps.list.len()).find(is_floor).map(|step| (step, id)));
            }
        }
        self.steps.result = self.operand(formula.root());
        Some(())
    }

    /// The value of a folded node.
    fn folded(&self, id: NodeId) -> Option<&'a Real> {
        self.evaluator.fixed(id).filter(|_| self.folded[id.index()])
    }

    /// The step for a node. A constant gets one only when it is needed.
    fn operand(&mut self, id: NodeId) -> usize {
        let step = self.step_of_node[id.index()].unwrap_or_else(|| {
            self.constant(self.folded(id).expect("other nodes are lowered in order").clone())
        });
        *self.step_of_node[id.index()].insert(step)
    }

    fn push(&mut self, step: Step) -> usize {
        *self.known.entry(step).or_insert_with(|| {
            self.steps.list.push(step);
            self.steps.list.len() - 1
        })
    }

    fn constant(&mut self, value: Real) -> usize {
        let next = self.steps.constants.len();
        let position = match value.as_rational() {
            Some(rational) => *self.rationals.entry(rational.clone()).or_insert(next),
            None => next,
        };
        if position == next {
            self.steps.constants.push(value);
        }
        self.push(Step::Constant(position))
    }

    fn unary(&mut self, op: UnaryOp, x: usize) -> usize {
        self.push(Step::Unary(op, x))
    }

    fn apply(&mut self, function: Function, x: usize) -> usize {
        self.unary(UnaryOp::Apply(function), x)
    }

    fn binary(&mut self, op: BinaryOp, x: usize, y: usize) -> usize {
        self.push(Step::Binary(op, x, y))
    }

    fn with_constant(&mut self, op: BinaryOp, x: usize, value: impl Into<Rational>) -> usize {
        let y = self.constant(value.into().into());
        self.binary(op, x, y)
    }

    fn reciprocal(&mut self, x: usize) -> usize {
        let one = self.constant(1.into());
        self.binary(BinaryOp::Div, one, x)
    }

    /// x^k by repeated squaring, for a k that [`small_power`] gave.
    fn integer_power(&mut self, x: usize, k: i32) -> usize {
        let mut power = x;
        for bit in (0..k.unsigned_abs().ilog2()).rev() {
            power = self.binary(BinaryOp::Mul, power, power);
            if k.unsigned_abs() >> bit & 1 == 1 {
                power = self.binary(BinaryOp::Mul, power, x);
            }
        }
        if k < 0 { self.reciprocal(power) } else { power }
    }

    fn literal(&mut self, node: &Node) -> usize {
        match *node {
            Node::Unary(op, x) => {
                let x = self.operand(x);
                self.literal_unary(op, x)
            }
            Node::Binary(op, x, y) => {
                let x = self.operand(x);
                self.literal_binary(op, x, y)
            }
            // Every other leaf is a constant.
            _ => self.push(Step::N),
        }
    }

    fn literal_unary(&mut self, op: Unary, x: usize) -> usize {
        match op {
            Unary::Neg => self.unary(UnaryOp::Neg, x),
            Unary::Abs => self.unary(UnaryOp::Abs, x),
            Unary::Floor => self.unary(UnaryOp::Floor, x),
            Unary::Ceil => [UnaryOp::Neg, UnaryOp::Floor, UnaryOp::Neg]
                .into_iter()
                .fold(x, |x, op| self.unary(op, x)),
            Unary::Round => {
                let raised = self.with_constant(BinaryOp::Add, x, (1, 2));
                self.unary(UnaryOp::Floor, raised)
            }
            Unary::Frac => {
                let floor = self.unary(UnaryOp::Floor, x);
                self.binary(BinaryOp::Sub, x, floor)
            }
            Unary::Sqrt => self.unary(UnaryOp::Sqrt, x),
            Unary::Cbrt => self.apply(Function::Root(3), x),
            Unary::Exp => self.apply(Function::Exp, x),
            Unary::Log => self.apply(Function::Log, x),
            Unary::Log2 => self.apply(Function::Log2, x),
            Unary::Log10 => self.apply(Function::Log10, x),
            _ => unreachable!("{op:?} is newer than this crate"),
        }
    }

    fn literal_binary(&mut self, op: Binary, x: usize, y: NodeId) -> usize {
        let small = self.folded(y).and_then(Real::as_integer).and_then(small_power);
        let op = match (op, small) {
            (Binary::Add, _) => BinaryOp::Add,
            (Binary::Sub, _) => BinaryOp::Sub,
            (Binary::Mul, _) => BinaryOp::Mul,
            (Binary::Div, _) => BinaryOp::Div,
            (Binary::Pow, Some(k)) => return self.integer_power(x, k),
            (Binary::Pow, None) => BinaryOp::Pow,
            (Binary::Root, Some(2)) => return self.unary(UnaryOp::Sqrt, x),
            (Binary::Root, Some(k @ 1..)) => return self.apply(Function::Root(k as u32), x),
            (Binary::Root, _) => {
                let index = self.operand(y);
                let exponent = self.reciprocal(index);
                return self.binary(BinaryOp::Pow, x, exponent);
            }
            _ => unreachable!("{op:?} is newer than this crate"),
        };
        let y = self.operand(y);
        self.binary(op, x, y)
    }

    /// A node by identities that hold wherever the right side has a value.
    fn rewritten(&mut self, node: &Node, denominators: &[Option<Integer>]) -> Option<usize> {
        let precision = self.evaluator.precision();
        Some(match *node {
            Node::Unary(op @ (Unary::Log2 | Unary::Log10), x) => {
                let x = self.operand(x);
                let log = self.apply(Function::Log, x);
                let scale = self.constant(op.apply(&Real::e(), precision).ok()?);
                self.binary(BinaryOp::Mul, log, scale)
            }
            Node::Unary(Unary::Cbrt, x) => self.root(x, &3.into()),
            Node::Binary(Binary::Root, x, index) => {
                self.root(x, self.folded(index)?.as_integer().filter(|index| **index > 0)?)
            }
            Node::Binary(Binary::Pow, x, y) => {
                let base = self.folded(x);
                let whole_power = denominators[y.index()].as_ref().is_some_and(|q| *q == 1);
                if whole_power && base.and_then(Real::as_integer).is_some_and(|x| *x == -1) {
                    return Some(self.alternating(y));
                }
                let exponent = self.folded(y).and_then(Real::as_rational);
                if let Some(power) = exponent.and_then(|y| self.power_by_square_roots(x, y)) {
                    return Some(power);
                }
                let log = match base {
                    Some(base) => self.constant(base.log(precision).ok()?),
                    None => self.rewritten(&Node::Unary(Unary::Log, x), denominators)?,
                };
                let y = self.operand(y);
                let product = self.binary(BinaryOp::Mul, y, log);
                self.apply(Function::Exp, product)
            }
            _ => self.literal(node),
        })
    }

    /// x^y, if y's denominator is 1, 2, 4 or 8.
    fn power_by_square_roots(&mut self, x: NodeId, y: &Rational) -> Option<usize> {
        let halvings = [1, 2, 4, 8].iter().position(|index| y.denom() == index)?;
        let power = small_power(y.numer())?;
        let x = self.operand(x);
        let root = (0..halvings).fold(x, |x, _| self.unary(UnaryOp::Sqrt, x));
        Some(self.integer_power(root, power))
    }

    /// An odd root is x·|x|^(1/k − 1), which serves negative x too.
    fn root(&mut self, x: NodeId, index: &Integer) -> usize {
        let exponent = Rational::from((1, index));
        self.power_by_square_roots(x, &exponent).unwrap_or_else(|| {
            let x = self.operand(x);
            let size = if index.is_odd() { self.unary(UnaryOp::Abs, x) } else { x };
            let log = self.apply(Function::Log, size);
            let product = self.with_constant(BinaryOp::Mul, log, exponent - 1u32);
            let ratio = self.apply(Function::Exp, product);
            self.binary(BinaryOp::Mul, x, ratio)
        })
    }

    /// (−1)^m = 1 − 4{m/2} for an integer m.
    fn alternating(&mut self, m: NodeId) -> usize {
        let m = self.operand(m);
        let half = self.with_constant(BinaryOp::Mul, m, (1, 2));
        let fraction = self.literal_unary(Unary::Frac, half);
        let scaled = self.with_constant(BinaryOp::Mul, fraction, -4);
        self.with_constant(BinaryOp::Add, scaled, 1)
    }
}

/// `k`, if it is an exponent to multiply out.
fn small_power(k: &Integer) -> Option<i32> {
    k.to_i32().filter(|k| (1..=LARGEST_POWER).contains(&k.unsigned_abs()))
}
