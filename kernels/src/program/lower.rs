//! Turns a formula's nodes into steps. `functions` says which steps each function takes.

use std::collections::HashMap;
use std::sync::Arc;

use nestfloor_reference::{Evaluator, Node, NodeId, Relation};

use super::builder::StepBuilder;
use super::constants::{Constant, ConstantRule};
use super::kinds::Kind;
use super::operations::UnaryOp;
use super::steps::{Step, Steps};
use super::types::Type;
use crate::program::functions::{self, Operand};
use crate::{Rounding, Unable};

/// Steps, and what they stand for in the formula.
#[derive(Clone)]
pub(crate) struct Lowered {
    pub steps: Steps,
    /// A node can have a step in each branch that needs it, and in code one for each conversion.
    pub places: Vec<Place>,
    pub jumps: Vec<Jump>,
}

/// A step whose exact value is a node's.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub node: NodeId,
    pub step: usize,
}

/// A step that rounds to an integer.
#[derive(Clone, Copy)]
pub(crate) struct Jump {
    pub step: usize,
    /// It rounds this node, in this way. A `floor` step may do so by way of −x or x + 1/2.
    pub argument: NodeId,
    pub rounding: Rounding,
    /// The node that it comes from.
    pub node: NodeId,
}

/// What the steps are for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The formula as a programmer would type it.
    Literal,
    /// A constant, with one step for each operation.
    Route,
    /// The exact value wherever they have one, by the operations of ball arithmetic.
    Balls,
    /// The same, by the operations that keep fractions.
    Fractions,
}

pub(super) fn literally(evaluator: &Evaluator, kinds: &[Kind], rule: ConstantRule) -> Lowered {
    let formula = evaluator.formula();
    let mut constant: Vec<bool> = Vec::new();
    for (id, node) in formula.ids().zip(formula.nodes()) {
        let jumps = match node {
            Node::Unary(op, _) => op.takes_floor(),
            _ => matches!(node, Node::Compare(..) | Node::If(..)),
        };
        constant.push(
            !jumps && evaluator.fixed(id).is_some() && node.operands().all(|x| constant[x.index()]),
        );
    }
    let is_constant = |id: NodeId| constant[id.index()];
    let lowering = Lowering::new(evaluator, kinds, &is_constant, Purpose::Literal, rule);
    lowering.run(formula.root()).expect("every function has literal steps").finish()
}

/// Steps for `purpose` whose exact value is the formula's, wherever they have one. More may be added to them.
pub(super) fn exactly(
    evaluator: &Evaluator,
    kinds: &[Kind],
    purpose: Purpose,
) -> Option<StepBuilder> {
    let is_fixed = |id| evaluator.fixed(id).is_some();
    let lowering = Lowering::new(evaluator, kinds, &is_fixed, purpose, ConstantRule::Exact);
    Some(lowering.run(evaluator.formula().root())?.builder)
}

/// A node, in the branch with this guard.
type GuardedNode = (NodeId, Option<usize>);

struct Lowering<'a> {
    evaluator: &'a Evaluator,
    kinds: &'a [Kind],
    /// Whether a node is taken as one constant.
    is_constant: &'a dyn Fn(NodeId) -> bool,
    purpose: Purpose,
    rule: ConstantRule,
    builder: StepBuilder,
    done: HashMap<GuardedNode, usize>,
    places: Vec<Place>,
    jumps: Vec<Jump>,
}

impl<'a> Lowering<'a> {
    fn new(
        evaluator: &'a Evaluator,
        kinds: &'a [Kind],
        is_constant: &'a dyn Fn(NodeId) -> bool,
        purpose: Purpose,
        rule: ConstantRule,
    ) -> Self {
        let builder =
            StepBuilder::new(evaluator.inputs().cloned(), Unable::NotFinite, evaluator.precision());
        let (done, places, jumps) = Default::default();
        Self { evaluator, kinds, is_constant, purpose, rule, builder, done, places, jumps }
    }

    fn finish(self) -> Lowered {
        Lowered { steps: self.builder.steps, places: self.places, jumps: self.jumps }
    }

    /// Lowers `root`, and so first whatever that needs.
    fn run(mut self, root: NodeId) -> Option<Self> {
        let mut pending: Vec<GuardedNode> = vec![(root, None)];
        while let Some(&guarded @ (id, guard)) = pending.last() {
            self.builder.guard = guard;
            if (self.is_constant)(id) || self.done.contains_key(&guarded) {
                pending.pop();
            } else if let Some(needed) = self.needs(guarded) {
                pending.push(needed);
            } else {
                let step = self.lower(guarded)?;
                self.record(guarded, step);
            }
        }
        self.builder.steps.result = self.step((root, None));
        Some(self)
    }

    fn record(&mut self, guarded: GuardedNode, step: usize) {
        self.done.insert(guarded, step);
        self.places.push(Place { node: guarded.0, step });
    }

    /// The first operand that is still to be lowered.
    fn needs(&mut self, (id, guard): GuardedNode) -> Option<GuardedNode> {
        let node = self.evaluator.formula().node(id);
        let is_missing = |this: &Self, guarded: &GuardedNode| {
            !(this.is_constant)(guarded.0) && !this.done.contains_key(guarded)
        };
        match *node {
            Node::If(condition, ..) if is_missing(self, &(condition, guard)) => {
                Some((condition, guard))
            }
            Node::If(condition, then, otherwise) => {
                let (_, branches) = self.branches((condition, guard), [then, otherwise]);
                branches.into_iter().find(|guarded| is_missing(self, guarded))
            }
            _ => node.operands().map(|x| (x, guard)).find(|guarded| is_missing(self, guarded)),
        }
    }

    /// The integer step for a condition that has been lowered, and the guarded nodes of its branches.
    fn branches(
        &mut self,
        condition: GuardedNode,
        [then, otherwise]: [NodeId; 2],
    ) -> (usize, [GuardedNode; 2]) {
        let number = self.step(condition);
        let truth = match self.builder.steps.list[number] {
            Step::Convert(truth) => truth,
            _ => {
                let zero = self.builder.constant(0);
                self.builder.compare(Relation::Unequal, number, zero)
            }
        };
        let mut guarded = |id, is_met| (id, Some(self.builder.branch(truth, is_met)));
        (truth, [guarded(then, true), guarded(otherwise, false)])
    }

    /// The step for a node that has been lowered, or for a constant.
    fn step(&mut self, guarded @ (id, _): GuardedNode) -> usize {
        if !(self.is_constant)(id) {
            return self.done[&guarded];
        }
        if !self.done.contains_key(&(id, None)) {
            let step = self.builder.typed_constant(self.constant(id), Type::PLAIN);
            self.record((id, None), step);
        }
        self.done[&(id, None)]
    }

    fn constant(&self, id: NodeId) -> Constant {
        let formula = self.evaluator.formula();
        let is_leaf = |id| formula.node(id).operands().next().is_none();
        let route = (self.rule == ConstantRule::Stepwise && !is_leaf(id)).then(|| {
            let lowering =
                Lowering::new(self.evaluator, self.kinds, &is_leaf, Purpose::Route, self.rule);
            Arc::new(lowering.run(id).expect("every function has literal steps").finish())
        });
        Constant { exact: self.evaluator.fixed(id).expect("a constant has a value").clone(), route }
    }

    fn lower(&mut self, (id, guard): GuardedNode) -> Option<usize> {
        Some(match *self.evaluator.formula().node(id) {
            Node::Unary(op, argument) => {
                let (x, first) = (self.step((argument, guard)), self.builder.steps.list.len());
                let home = functions::of_unary(op);
                let step = home.lower(&mut self.builder, x, self.purpose)?;
                let is_jump = |&step: &usize| {
                    matches!(
                        self.builder.steps.list[step],
                        Step::Unary(UnaryOp::Floor | UnaryOp::Round(_), _)
                    )
                };
                let jump = (first..self.builder.steps.list.len()).find(is_jump).zip(home.rounding);
                self.jumps.extend(jump.map(|(step, rounding)| Jump {
                    step,
                    argument,
                    rounding,
                    node: id,
                }));
                step
            }
            Node::Binary(op, x, y) => {
                let (precision, purpose) = (self.evaluator.precision(), self.purpose);
                let [x, y] = [x, y].map(|id| self.operand(id));
                let operands = functions::Operands { x, y, precision, purpose };
                functions::of_binary(op)
                    .lower(&mut Operations { lowering: self, guard }, &operands)?
            }
            Node::Compare(relation, x, y) => {
                let (x, y) = (self.step((x, guard)), self.step((y, guard)));
                let truth = self.builder.compare(relation, x, y);
                self.builder.push(Step::Convert(truth))
            }
            Node::If(condition, then, otherwise) => {
                let (truth, branches) = self.branches((condition, guard), [then, otherwise]);
                let [then, otherwise] = branches.map(|guarded| self.step(guarded));
                self.builder.push(Step::Select(truth, then, otherwise))
            }
            ref leaf => match leaf.variable() {
                Some(name) => self.builder.variable(name, Type::PLAIN),
                None => self.builder.push(Step::Fail(Unable::Lacks)),
            },
        })
    }

    fn operand(&self, node: NodeId) -> Operand<'a> {
        // In a route, an exponent or an index may be worked out from others.
        let is_constant = (self.is_constant)(node) || self.purpose == Purpose::Route;
        let constant = self.evaluator.fixed(node).filter(|_| is_constant);
        let is_sure = self.rule == ConstantRule::Exact
            || constant.is_some() && self.is_integer_arithmetic(node);
        Operand {
            node,
            constant: constant.filter(|_| is_sure),
            is_integer: self.kinds[node.index()].is_integer(),
        }
    }

    /// Whether every value on the way to a constant is an integer, so that no step to it rounds.
    fn is_integer_arithmetic(&self, id: NodeId) -> bool {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            if self.evaluator.fixed(id).is_none_or(|value| value.as_integer().is_none()) {
                return false;
            }
            pending.extend(self.evaluator.formula().node(id).operands());
        }
        true
    }
}

/// Where a function of two operands puts its steps. A constant operand gets one only if it is needed.
pub(crate) struct Operations<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    guard: Option<usize>,
}

impl Operations<'_, '_> {
    pub(crate) fn step(&mut self, operand: Operand) -> usize {
        self.lowering.step((operand.node, self.guard))
    }

    pub(crate) fn builder(&mut self) -> &mut StepBuilder {
        &mut self.lowering.builder
    }
}
