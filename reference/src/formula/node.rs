//! The operations that a formula is made of.

use rug::Rational;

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
    /// The variable.
    N,
    /// A literal, never negative.
    Number(Rational),
    /// A named constant.
    Constant(Constant),
    /// A function of one operand.
    Unary(Unary, NodeId),
    /// A function of two operands.
    Binary(Binary, NodeId, NodeId),
}

impl Node {
    /// Its operands, from left to right.
    pub fn operands(&self) -> impl Iterator<Item = NodeId> + use<> {
        let operands = match *self {
            Self::Unary(_, x) => [Some(x), None],
            Self::Binary(_, x, y) => [Some(x), Some(y)],
            Self::N | Self::Number(_) | Self::Constant(_) => [None, None],
        };
        operands.into_iter().flatten()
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
}

/// A function of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unary {
    /// −x.
    Neg,
    /// ⌊x⌋.
    Floor,
    /// ⌈x⌉.
    Ceil,
    /// ⌊x + 1/2⌋.
    Round,
    /// x − ⌊x⌋, for negative x too.
    Frac,
    /// |x|.
    Abs,
    /// The square root.
    Sqrt,
    /// The real cube root.
    Cbrt,
    /// e^x.
    Exp,
    /// The natural logarithm.
    Log,
    /// The logarithm to base 2.
    Log2,
    /// The logarithm to base 10.
    Log10,
}

impl Unary {
    pub(super) const NAMED: [Self; 11] = [
        Self::Floor,
        Self::Ceil,
        Self::Round,
        Self::Frac,
        Self::Abs,
        Self::Sqrt,
        Self::Cbrt,
        Self::Exp,
        Self::Log,
        Self::Log2,
        Self::Log10,
    ];

    /// Its name in a formula.
    pub fn name(self) -> &'static str {
        match self {
            Self::Neg => "-",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
            Self::Round => "round",
            Self::Frac => "frac",
            Self::Abs => "abs",
            Self::Sqrt => "sqrt",
            Self::Cbrt => "cbrt",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Log2 => "log2",
            Self::Log10 => "log10",
        }
    }

    /// Whether it is floor, ceil, round or frac: the functions that jump.
    pub fn takes_floor(self) -> bool {
        matches!(self, Self::Floor | Self::Ceil | Self::Round | Self::Frac)
    }
}

/// A function of two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// x + y.
    Add,
    /// x − y.
    Sub,
    /// x · y.
    Mul,
    /// x / y.
    Div,
    /// x^y, where 0^0 = 1 and a negative x needs an integer y.
    Pow,
    /// The real y-th root of x, for a positive integer y.
    Root,
}

impl Binary {
    /// Its symbol or name in a formula.
    pub fn name(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Pow => "^",
            Self::Root => "root",
        }
    }
}
