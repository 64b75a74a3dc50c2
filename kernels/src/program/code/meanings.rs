//! What each operation of code means on exact reals.

use nestfloor_reference::{Binary, FormulaBuilder, Node, NodeId, Unary};

use super::{BinaryOp, IntegerOp};

fn unary(formula: &mut FormulaBuilder, op: Unary, x: NodeId) -> NodeId {
    formula.add(Node::Unary(op, x))
}

fn binary(formula: &mut FormulaBuilder, op: Binary, x: NodeId, y: NodeId) -> NodeId {
    formula.add(Node::Binary(op, x, y))
}

fn rounded_quotient(formula: &mut FormulaBuilder, rounding: Unary, x: NodeId, y: NodeId) -> NodeId {
    let quotient = binary(formula, Binary::Div, x, y);
    unary(formula, rounding, quotient)
}

pub(super) fn of_floats(
    formula: &mut FormulaBuilder,
    op: BinaryOp,
    x: NodeId,
    y: NodeId,
) -> NodeId {
    let op = match op {
        BinaryOp::Add => Binary::Add,
        BinaryOp::Sub => Binary::Sub,
        BinaryOp::Mul => Binary::Mul,
        BinaryOp::Div => Binary::Div,
        BinaryOp::Pow | BinaryOp::SquaredPower => Binary::Pow,
        BinaryOp::Min(_) => Binary::Min,
        BinaryOp::Max(_) => Binary::Max,
        BinaryOp::Nearest(op) => op,
        BinaryOp::Apply(function) => return function.meaning(formula, x, y),
        BinaryOp::FloorQuotient => return rounded_quotient(formula, Unary::Floor, x, y),
        BinaryOp::ToPlaces(rounding) => {
            let ten = formula.add(Node::Number(10.into()));
            let scale = binary(formula, Binary::Pow, ten, y);
            let scaled = binary(formula, Binary::Mul, x, scale);
            let whole = unary(formula, rounding.meaning(), scaled);
            return binary(formula, Binary::Div, whole, scale);
        }
        BinaryOp::Modulo => return formula.modulo(x, y),
    };
    binary(formula, op, x, y)
}

pub(super) fn of_integers(
    formula: &mut FormulaBuilder,
    op: IntegerOp,
    x: NodeId,
    y: NodeId,
) -> NodeId {
    let mut power_of_two = || {
        let two = formula.add(Node::Number(2.into()));
        binary(formula, Binary::Pow, two, y)
    };
    let (op, y) = match op {
        IntegerOp::Add => (Binary::Add, y),
        IntegerOp::Sub => (Binary::Sub, y),
        IntegerOp::Mul => (Binary::Mul, y),
        IntegerOp::Pow => (Binary::Pow, y),
        IntegerOp::ShiftLeft => (Binary::Mul, power_of_two()),
        IntegerOp::Or => (Binary::BitOr, y),
        IntegerOp::Xor => (Binary::BitXor, y),
        IntegerOp::Min => (Binary::Min, y),
        IntegerOp::Max => (Binary::Max, y),
        IntegerOp::Binomial => (Binary::Binomial, y),
        IntegerOp::And => match number(formula, y).map(|mask| mask + 1u32) {
            // Balls and fractions have steps for remainders, but not for bits.
            Some(modulus) if modulus.is_power_of_two() => {
                let modulus = formula.add(Node::Number(modulus.into()));
                return formula.modulo(x, modulus);
            }
            _ => (Binary::BitAnd, y),
        },
        IntegerOp::ShiftRight => {
            let divisor = power_of_two();
            return rounded_quotient(formula, Unary::Floor, x, divisor);
        }
        IntegerOp::FloorQuotient => return rounded_quotient(formula, Unary::Floor, x, y),
        IntegerOp::Quotient => return rounded_quotient(formula, Unary::Trunc, x, y),
        IntegerOp::Modulo => return formula.modulo(x, y),
        IntegerOp::Remainder => return crate::PairFunction::Remainder.meaning(formula, x, y),
        IntegerOp::Factorial => return unary(formula, Unary::Factorial, x),
        IntegerOp::Root => {
            let root = match number(formula, y).is_some_and(|index| index == 2) {
                true => unary(formula, Unary::Sqrt, x),
                false => binary(formula, Binary::Root, x, y),
            };
            return unary(formula, Unary::Floor, root);
        }
        IntegerOp::Log => {
            let [x, y] = [x, y].map(|x| unary(formula, Unary::Log, x));
            return rounded_quotient(formula, Unary::Floor, x, y);
        }
    };
    binary(formula, op, x, y)
}

/// The integer that a node spells out, if it is a literal.
fn number(formula: &FormulaBuilder, id: NodeId) -> Option<rug::Integer> {
    match formula.node(id) {
        Node::Number(x) if x.is_integer() => Some(x.numer().clone()),
        _ => None,
    }
}
