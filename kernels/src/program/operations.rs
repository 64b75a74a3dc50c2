//! The operations on floats.

use nestfloor_reference::{Binary, Unary};

use crate::{Function, PairFunction, Rounding};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnaryOp {
    Neg,
    Abs,
    Floor,
    /// Any rounding but down.
    Round(Rounding),
    Sign,
    Sqrt,
    Apply(Function),
    /// The exact value, rounded once.
    Nearest(Unary),
}

/// What `min` and `max` make of a NaN.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NanRule {
    /// They give the first operand, as in Python.
    First,
    /// They give the other operand, as in C and Rust.
    Skip,
    /// They give a NaN, as in JavaScript and NumPy.
    Spread,
}

/// An operation on two floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BinaryOp {
    /// x + y.
    Add,
    /// x − y.
    Sub,
    /// x · y.
    Mul,
    /// x / y.
    Div,
    /// x^y, by the library's `pow`.
    Pow,
    /// The lesser.
    Min(NanRule),
    /// The greater.
    Max(NanRule),
    /// A function of the library.
    Apply(PairFunction),
    /// Python's `//`, which works from the exact remainder.
    FloorQuotient,
    /// Python's `%`.
    Modulo,
    /// x^y for an integer y, as Rust's `powi` squares it out.
    SquaredPower,
    /// The float nearest to x rounded to y decimal places, as Python's `round` gives it.
    ToPlaces(Rounding),
    /// The exact value, rounded once.
    Nearest(Binary),
}

impl BinaryOp {
    /// Whether y is a divisor.
    pub(crate) fn divides(self) -> bool {
        matches!(self, Self::Div | Self::FloorQuotient | Self::Modulo)
    }
}
