//! The steps that the filters run.

use nestfloor_reference::Relation;

use crate::Program;
use crate::program::{BinaryOp, Purpose, Step, Steps, UnaryOp};

/// Steps whose exact value is the program's times its denominator, wherever they have one. They end in a rounding.
/// For rationals without a denominator, they have a value only where the program's is an integer.
pub(super) fn steps(program: &Program, purpose: Purpose) -> Option<Steps> {
    let mut builder = program.is_rational_valued().then(|| program.exact_steps(purpose))??;
    let mut result = builder.steps.result;
    match program.denominator() {
        Some(q) if *q == 1 => {}
        Some(q) => result = builder.constant_with(q.clone(), BinaryOp::Mul, result),
        None => {
            // It is divided by 1 if it is whole, and otherwise by 0.
            let whole = builder.unary(UnaryOp::Floor, result);
            let is_whole = builder.compare(Relation::Equal, result, whole);
            let divisor = builder.push(Step::Convert(is_whole));
            result = builder.binary(BinaryOp::Div, whole, divisor);
        }
    }
    if !matches!(builder.steps.list[result], Step::Unary(UnaryOp::Floor | UnaryOp::Round(_), _)) {
        result = builder.unary(UnaryOp::Floor, result);
    }
    Some(Steps { result, ..builder.steps })
}
