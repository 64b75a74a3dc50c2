//! The real root of a whole index.

use nestfloor_reference::{Binary, FloatWidth, FormulaBuilder, Node, NodeId, Unary};
use rug::{Integer, Rational};

use super::{libraries, v8};
use crate::Function;
use crate::numbers::double_double::DoubleDouble;
use crate::program::{BinaryOp, FloatType, Library, StepBuilder, UnaryOp};

pub(super) fn meaning(formula: &mut FormulaBuilder, x: NodeId, index: u32) -> NodeId {
    let node = match index {
        2 => Node::Unary(Unary::Sqrt, x),
        3 => Node::Unary(Unary::Cbrt, x),
        _ => Node::Binary(Binary::Root, x, formula.add(Node::Number(index.into()))),
    };
    formula.add(node)
}

#[inline]
pub(super) fn in_hardware(ty: FloatType, x: f64, index: u32) -> f64 {
    let is_single = ty.width == FloatWidth::Single;
    let power = |x: f64| match is_single {
        true => (x as f32).powf(1.0 / index as f32).into(),
        false => x.powf(1.0 / f64::from(index)),
    };
    match (index, ty.library) {
        (3, Library::Rust) if is_single => (x as f32).cbrt().into(),
        (3, Library::Rust) => x.cbrt(),
        (3, Library::JavaScript) => v8::cbrt(x),
        (3, _) if is_single => libraries::c::cbrtf(x as f32).into(),
        (3, _) => libraries::c::cbrt(x),
        _ if index % 2 == 1 => power(x.abs()).copysign(x),
        _ => power(x),
    }
}

/// One Newton step from the double root.
pub(super) fn in_double_double(x: DoubleDouble, index: u32) -> DoubleDouble {
    let guess = in_hardware(FloatType::new(FloatWidth::Double, Library::Rust), x.high, index);
    if guess == 0.0 {
        return x;
    }
    let guess = DoubleDouble::from(guess);
    guess + (x / guess.power(u64::from(index) - 1) - guess) / f64::from(index).into()
}

/// x^y by square roots and products, if y's denominator is 1, 2, 4 or 8 and its numerator is small.
pub(super) fn by_square_roots(steps: &mut StepBuilder, x: usize, y: &Rational) -> Option<usize> {
    let halvings = [1, 2, 4, 8].iter().position(|index| y.denom() == index)?;
    let power = super::language::small_power(y.numer())?;
    let root = (0..halvings).fold(x, |x, _| steps.unary(UnaryOp::Sqrt, x));
    Some(steps.integer_power(root, power))
}

/// The root whose index k is the step `index`, as x^(1/k). Where x may be negative, s = sign(x)^k
/// multiplies both x and that power: it changes nothing but for an odd root of a negative number.
pub(super) fn by_power(steps: &mut StepBuilder, x: usize, index: usize) -> usize {
    let exponent = steps.constant_with(1, BinaryOp::Div, index);
    if steps.is_never_negative(x) {
        return steps.binary(BinaryOp::Pow, x, exponent);
    }
    let sign = steps.unary(UnaryOp::Sign, x);
    let sign = steps.binary(BinaryOp::Pow, sign, index);
    let size = steps.binary(BinaryOp::Mul, x, sign);
    let root = steps.binary(BinaryOp::Pow, size, exponent);
    steps.binary(BinaryOp::Mul, root, sign)
}

/// An odd root is x·|x|^(1/k − 1), which serves negative x too.
pub(super) fn for_balls(steps: &mut StepBuilder, x: usize, index: &Integer) -> usize {
    let exponent = Rational::from((1, index));
    by_square_roots(steps, x, &exponent).unwrap_or_else(|| {
        let size = if index.is_odd() { steps.unary(UnaryOp::Abs, x) } else { x };
        let log = steps.apply(Function::Log, size);
        let product = steps.with_constant(BinaryOp::Mul, log, exponent - 1u32);
        let ratio = steps.apply(Function::Exp, product);
        steps.binary(BinaryOp::Mul, x, ratio)
    })
}
