//! The library functions of two floats, beside `pow`.

use nestfloor_reference::{
    Binary, FloatWidth, FormulaBuilder, Interval, Node, NodeId, Relation, Unary,
};
use rug::Float;
use rug::float::Round;
use rug::ops::AssignRound;

use super::{Perturbed, libraries, provided, v8};
use crate::program::{FloatType, Library};
use crate::{Fault, Precision, Real};

/// A function of two numbers that only some types have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PairFunction {
    /// x − y·trunc(x/y), exactly, as C's `fmod` has it.
    Remainder,
    /// √(x² + y²).
    Hypot,
    /// The angle of the point (y, x).
    Atan2,
    /// The size of x with the sign of y.
    CopySign,
}

impl PairFunction {
    /// Whether its value on numbers of a type is one too, so that every type has it.
    pub(crate) fn is_exact(self) -> bool {
        matches!(self, Self::Remainder | Self::CopySign)
    }

    pub(crate) fn exact(self, x: &Real, y: &Real, precision: Precision) -> Result<Real, Fault> {
        match self {
            Self::Remainder => {
                Ok(x - &(y * &Unary::Trunc.apply(&x.div(y, precision)?, precision)?))
            }
            Self::Hypot => (&(x * x) + &(y * y)).root(&2.into(), precision),
            Self::Atan2 => Binary::Atan2.apply(x, y, precision),
            Self::CopySign => {
                Ok(&x.abs(precision)? * &if y.sign(precision)?.is_lt() { -1 } else { 1 }.into())
            }
        }
    }

    /// Its value at `x` and `y`, in a formula.
    pub(crate) fn meaning(self, formula: &mut FormulaBuilder, x: NodeId, y: NodeId) -> NodeId {
        let node = match self {
            Self::Remainder => {
                let quotient = formula.add(Node::Binary(Binary::Div, x, y));
                let whole = formula.add(Node::Unary(Unary::Trunc, quotient));
                Node::Binary(Binary::Sub, x, formula.add(Node::Binary(Binary::Mul, y, whole)))
            }
            Self::Hypot => {
                let two = formula.add(Node::Number(2.into()));
                let [x, y] = [x, y].map(|x| formula.add(Node::Binary(Binary::Pow, x, two)));
                Node::Unary(Unary::Sqrt, formula.add(Node::Binary(Binary::Add, x, y)))
            }
            Self::Atan2 => Node::Binary(Binary::Atan2, x, y),
            Self::CopySign => {
                let (size, zero) =
                    (formula.add(Node::Unary(Unary::Abs, x)), formula.add(Node::Number(0.into())));
                let is_negative = formula.add(Node::Compare(Relation::Less, y, zero));
                Node::If(is_negative, formula.add(Node::Unary(Unary::Neg, size)), size)
            }
        };
        formula.add(node)
    }

    /// Its value in a hardware float. The operands are of that type, and so is the result.
    #[inline]
    pub(crate) fn in_hardware(self, ty: FloatType, x: f64, y: f64) -> f64 {
        match (self, ty.width, ty.library) {
            (Self::Remainder, ..) => x % y,
            (Self::CopySign, ..) => x.copysign(y),
            (Self::Hypot, FloatWidth::Single, _) => (x as f32).hypot(y as f32).into(),
            (Self::Hypot, _, Library::JavaScript) => v8::hypot(x, y),
            (Self::Hypot, _, Library::Python) => libraries::cpython_hypot(x, y),
            (Self::Hypot, ..) => x.hypot(y),
            (Self::Atan2, FloatWidth::Single, _) => (x as f32).atan2(y as f32).into(),
            (Self::Atan2, _, Library::JavaScript) => v8::atan2(x, y),
            (Self::Atan2, ..) => x.atan2(y),
        }
    }

    /// Correctly rounded. Says on which side of the exact value that is.
    pub(crate) fn in_mpfr(self, out: &mut Float, x: &Float, y: &Float) -> std::cmp::Ordering {
        match self {
            Self::Remainder => out.assign_round(x % y, Round::Nearest),
            Self::CopySign => out.assign_round(x.copysign_ref(y), Round::Nearest),
            Self::Hypot => out.assign_round(x.hypot_ref(y), Round::Nearest),
            Self::Atan2 => out.assign_round(x.atan2_ref(y), Round::Nearest),
        }
    }

    /// Holds its value for each pair of points that has one.
    pub(crate) fn enclose(self, x: &Interval, y: &Interval, bits: u32) -> Interval {
        match self {
            Self::Remainder => y.negated().hull(y.clone()),
            Self::CopySign => x.negated().hull(x.clone()),
            Self::Hypot => x.abs().add(&y.abs(), bits).hull(x.abs()),
            // 4 is above π.
            Self::Atan2 => Interval::between(&(-4).into(), &4.into(), 2),
        }
    }

    /// A bound on how far its value moves if the operands are off by their errors, or `None` if it jumps.
    pub(crate) fn carried(self, x: &Perturbed, y: &Perturbed) -> Option<Float> {
        let distance = x.error.clone() + &y.error;
        match self {
            Self::Remainder => None,
            Self::CopySign => Some(provided(y.error < y.argument.least, x.error.clone())),
            Self::Hypot => Some(distance),
            // The slope is at most 1/radius, away from the cut along the negative axis.
            Self::Atan2 => {
                let gap = match y.argument.may_be_negative {
                    true => x.argument.least.clone(),
                    false => x.argument.least.clone().max(&y.argument.least),
                };
                // Within gap/4, the radius stays above 3·gap/4, and so the slope below 2/gap.
                Some(provided(distance.clone() * 4u32 < gap, distance * 2u32 / gap))
            }
        }
    }
}
