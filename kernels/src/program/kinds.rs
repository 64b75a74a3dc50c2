//! What a formula's form shows of its values: that they are rational, or even all in Z/q.

use nestfloor_reference::{Evaluator, Node, NodeId, Spacing, Values};
use rug::{Integer, Rational};

use super::functions;
use crate::Real;

/// Past this a common denominator is of no use.
pub(crate) const MOST_DENOMINATOR_BITS: u32 = 4096;

/// Where all the values of a node lie.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// This q times each is an integer.
    Over(Integer),
    Rational,
    Real,
}

impl Kind {
    pub(crate) fn integer() -> Self {
        Self::Over(1.into())
    }

    pub(crate) fn denominator(&self) -> Option<&Integer> {
        if let Self::Over(q) = self { Some(q) } else { None }
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.denominator().is_some_and(|q| *q == 1)
    }

    /// The kind of a rational function of two kinds, whose `denominator` may follow from theirs.
    pub(crate) fn with(
        &self,
        other: &Self,
        denominator: impl Fn(Integer, &Integer) -> Option<Integer>,
    ) -> Self {
        match (self, other) {
            (Self::Real, _) | (_, Self::Real) => Self::Real,
            (Self::Over(p), Self::Over(q)) => (denominator(p.clone(), q))
                .filter(|q| q.significant_bits() <= MOST_DENOMINATOR_BITS)
                .map_or(Self::Rational, Self::Over),
            _ => Self::Rational,
        }
    }

    /// The kind of a sum, and of a choice between two.
    pub(crate) fn join(&self, other: &Self) -> Self {
        self.with(other, |p, q| Some(p.lcm(q)))
    }

    fn of_rational(x: &Rational) -> Self {
        Self::integer().join(&Self::Over(x.denom().clone()))
    }

    fn of_real(x: &Real) -> Self {
        x.as_rational().map_or(Self::Real, Self::of_rational)
    }

    pub(crate) fn of_values(values: &Values) -> Self {
        match values.spacing() {
            Spacing::Even { first, step, .. } => {
                Self::of_rational(first).join(&Self::of_rational(step))
            }
            Spacing::Listed(list) => {
                list.iter().fold(Self::integer(), |all, x| all.join(&Self::of_real(x)))
            }
            _ => Self::Rational,
        }
    }
}

/// The kind of each node.
pub(super) fn of_nodes(evaluator: &Evaluator) -> Vec<Kind> {
    let formula = evaluator.formula();
    let mut kinds: Vec<Kind> = Vec::with_capacity(formula.nodes().len());
    for id in formula.ids() {
        kinds.push(of_node(evaluator, id, &kinds));
    }
    kinds
}

fn of_node(evaluator: &Evaluator, id: NodeId, kinds: &[Kind]) -> Kind {
    let rational = |id: NodeId| evaluator.fixed(id).and_then(Real::as_rational);
    let kind = |id: NodeId| &kinds[id.index()];
    if let Some(value) = rational(id) {
        return Kind::of_rational(value);
    }
    match *evaluator.formula().node(id) {
        Node::Unary(op, x) => (functions::of_unary(op).kind)(kind(x)),
        Node::Binary(op, x, y) => {
            (functions::of_binary(op).kind)([x, y].map(|id| (kind(id), rational(id))))
        }
        Node::Compare(..) => Kind::integer(),
        Node::If(_, then, otherwise) => kind(then).join(kind(otherwise)),
        ref leaf => match (leaf.variable(), evaluator.inputs()) {
            (Some(name), Some(all)) => {
                all.find(name).map_or(Kind::Real, |k| Kind::of_values(all.list()[k].values()))
            }
            (Some(_), None) => Kind::integer(),
            (None, _) => Kind::Real,
        },
    }
}
