//! The operations that a formula is made of.

use std::sync::Arc;

use rug::Rational;

use crate::{Binary, Real, Relation, Unary};

/// A position in [`Formula::nodes`](super::Formula::nodes).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(super) usize);

impl NodeId {
    /// The position, for indexing a list that runs beside the nodes.
    pub fn index(self) -> usize {
        self.0
    }
}

/// One operation of a formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// The variable n.
    N,
    /// A literal, never negative.
    Number(Rational),
    /// A named constant.
    Constant(Constant),
    /// A function of one operand.
    Unary(Unary, NodeId),
    /// A function of two operands.
    Binary(Binary, NodeId, NodeId),
    /// Any other variable.
    Variable(Arc<str>),
    /// 1 if the relation holds, and otherwise 0.
    Compare(Relation, NodeId, NodeId),
    /// The second operand if the first is not 0, and otherwise the third. Only the one that is taken
    /// needs a value.
    If(NodeId, NodeId, NodeId),
}

impl Node {
    /// Its operands, from left to right.
    pub fn operands(&self) -> impl Iterator<Item = NodeId> + use<> {
        let operands = match *self {
            Self::Unary(_, x) => [Some(x), None, None],
            Self::Binary(_, x, y) | Self::Compare(_, x, y) => [Some(x), Some(y), None],
            Self::If(x, y, z) => [Some(x), Some(y), Some(z)],
            Self::N | Self::Variable(_) | Self::Number(_) | Self::Constant(_) => [None; 3],
        };
        operands.into_iter().flatten()
    }

    /// The same operation on other operands.
    pub(super) fn with_operands(&self, new: impl Fn(NodeId) -> NodeId) -> Self {
        match *self {
            Self::Unary(op, x) => Self::Unary(op, new(x)),
            Self::Binary(op, x, y) => Self::Binary(op, new(x), new(y)),
            Self::Compare(relation, x, y) => Self::Compare(relation, new(x), new(y)),
            Self::If(x, y, z) => Self::If(new(x), new(y), new(z)),
            Self::N | Self::Variable(_) | Self::Number(_) | Self::Constant(_) => self.clone(),
        }
    }

    /// The variable of this name.
    pub fn named(name: &str) -> Self {
        if name == "n" { Self::N } else { Self::Variable(name.into()) }
    }

    /// Its name, if it is a variable.
    pub fn variable(&self) -> Option<&str> {
        match self {
            Self::N => Some("n"),
            Self::Variable(name) => Some(name),
            _ => None,
        }
    }
}

/// A named constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// π.
    Pi,
    /// The base of natural logarithms.
    E,
    /// The golden ratio, (1 + √5)/2.
    Phi,
}

impl Constant {
    pub(super) const ALL: [Self; 3] = [Self::Pi, Self::E, Self::Phi];

    /// Its name in a formula.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pi => "pi",
            Self::E => "e",
            Self::Phi => "phi",
        }
    }

    /// Its exact value.
    pub fn value(self) -> Real {
        match self {
            Self::Pi => Real::pi(),
            Self::E => Real::e(),
            Self::Phi => Real::phi(),
        }
    }
}
