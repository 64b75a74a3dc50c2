//! A straight line of typed primitive operations.

use nestfloor_reference::{Inputs, Relation};

use super::constants::Constant;
use super::integers::IntegerOp;
use super::operations::{BinaryOp, UnaryOp};
use super::types::{Excess, Type};
use crate::{Precision, Unable};

/// An operation on the results of earlier steps, which are named by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// The term's position: n, or the input that counts the terms.
    N,
    /// Any other input, by its place in [`Steps::inputs`].
    Input(usize),
    /// A place in [`Steps::constants`].
    Constant(usize),
    /// On a float.
    Unary(UnaryOp, usize),
    /// On floats.
    Binary(BinaryOp, usize, usize),
    /// x·y + z on floats, rounded once.
    Fused(usize, usize, usize),
    Integer(IntegerOp, usize, usize),
    /// To the step's own type. A float that becomes an integer has been rounded to one.
    Convert(usize),
    /// The float nearest to a quotient of integers.
    Quotient(usize, usize),
    /// An integer as it is, where another branch gives a float. It leads only to the result.
    Keep(usize),
    /// Of two floats, or of two integers.
    Compare(Relation, usize, usize),
    /// The second operand if the first, an integer, is not 0. Otherwise the third.
    Select(usize, usize, usize),
    Fail(Unable),
}

/// A step's type, and when and how it runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Setting {
    pub ty: Type,
    pub excess: Excess,
    /// An integer step. Where that is 0 this one is in a branch not taken, and cannot fail.
    pub guard: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct Steps {
    pub list: Vec<Step>,
    /// One for each step.
    pub settings: Vec<Setting>,
    pub constants: Vec<Constant>,
    pub inputs: Option<Inputs>,
    /// The step that gives the term.
    pub result: usize,
    /// What the language calls a step that fails.
    pub failure: Unable,
    pub precision: Precision,
}

impl Step {
    pub(crate) fn operands(self) -> impl Iterator<Item = usize> {
        let operands = match self {
            Self::N | Self::Input(_) | Self::Constant(_) | Self::Fail(_) => [None; 3],
            Self::Unary(_, x) | Self::Convert(x) | Self::Keep(x) => [Some(x), None, None],
            Self::Binary(_, x, y)
            | Self::Integer(_, x, y)
            | Self::Quotient(x, y)
            | Self::Compare(_, x, y) => [Some(x), Some(y), None],
            Self::Fused(x, y, z) | Self::Select(x, y, z) => [Some(x), Some(y), Some(z)],
        };
        operands.into_iter().flatten()
    }

    /// The same operation, on the steps that `new` gives for its operands.
    pub(super) fn with_operands(self, new: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::N | Self::Input(_) | Self::Constant(_) | Self::Fail(_) => self,
            Self::Unary(op, x) => Self::Unary(op, new(x)),
            Self::Convert(x) => Self::Convert(new(x)),
            Self::Keep(x) => Self::Keep(new(x)),
            Self::Binary(op, x, y) => Self::Binary(op, new(x), new(y)),
            Self::Integer(op, x, y) => Self::Integer(op, new(x), new(y)),
            Self::Quotient(x, y) => Self::Quotient(new(x), new(y)),
            Self::Compare(relation, x, y) => Self::Compare(relation, new(x), new(y)),
            Self::Fused(x, y, z) => Self::Fused(new(x), new(y), new(z)),
            Self::Select(x, y, z) => Self::Select(new(x), new(y), new(z)),
        }
    }

    /// Whether it calls a library, where its type is a hardware float.
    pub(crate) fn calls_library(self) -> bool {
        match self {
            Self::Binary(BinaryOp::Apply(function), ..) => !function.is_exact(),
            _ => {
                matches!(self, Self::Unary(UnaryOp::Apply(_), _) | Self::Binary(BinaryOp::Pow, ..))
            }
        }
    }
}

impl Steps {
    pub(crate) fn ty(&self, step: usize) -> Type {
        self.settings[step].ty
    }

    /// The inputs, for a [`Step::Input`].
    pub(crate) fn inputs(&self) -> &Inputs {
        self.inputs.as_ref().expect("steps that read an input have some")
    }

    /// For each step, whether it can differ from term to term.
    pub(crate) fn varying(&self) -> Vec<bool> {
        let mut varies: Vec<bool> = Vec::with_capacity(self.list.len());
        for &step in &self.list {
            varies.push(match step {
                Step::N => true,
                Step::Input(k) => *self.inputs().list()[k].values().count() > 1,
                _ => step.operands().any(|x| varies[x]),
            });
        }
        varies
    }

    /// Whether they have no branches, and every operation leads to the result.
    pub(crate) fn are_straight(&self) -> bool {
        let mut is_used = vec![false; self.list.len()];
        is_used[self.result] = true;
        self.list.iter().flat_map(|step| step.operands()).for_each(|x| is_used[x] = true);
        self.list.iter().zip(is_used).all(|(step, is_used)| match step {
            Step::Select(..) | Step::Compare(..) | Step::Keep(_) | Step::Fail(_) => false,
            _ => is_used || step.operands().next().is_none(),
        })
    }
}
