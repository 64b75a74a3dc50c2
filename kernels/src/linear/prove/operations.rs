//! Reads a program as a chain of operations on n.

use rug::Integer;

use super::super::{LinearError, LinearFloor};
use crate::backends::{Certified, Visitor};
use crate::program::{BinaryOp, Step, UnaryOp};
use crate::{Backend, Program, Real, Unable};

const MOST_OPERATIONS: usize = 16;
pub(super) const NOT_LINEAR: LinearError = LinearError::Unsupported(
    "the formula is not one floor of n, with constants added, multiplied or divided by, such as floor(c*n+d)",
);

/// One rounded operation on the running value x.
#[derive(Clone)]
pub(super) enum Operation<C> {
    Convert,
    Negate,
    Floor,
    /// x + c, or x − c if `minus`; with −x for x if `reversed`.
    Add {
        constant: C,
        minus: bool,
        reversed: bool,
    },
    Multiply(C),
    Divide(C),
}

/// The value of each step in a backend, at n = 0.
pub(super) struct StepValues<'a>(pub &'a Program);

impl Visitor<'_> for StepValues<'_> {
    type Output = Vec<Result<Real, Unable>>;

    fn visit<B: Backend>(self, backend: &B) -> Self::Output {
        let values = self.0.steps().evaluate(backend, &Integer::ZERO, self.0.precision());
        values.into_iter().map(|value| backend.exact(&value?)).collect()
    }
}

/// The operations that lead from n to the result, with each constant named by its step.
pub(super) fn operations(program: &Program) -> Option<Vec<Operation<usize>>> {
    use Operation::{Add, Convert, Divide, Floor, Multiply, Negate};
    let (mut operations, mut varies, mut latest) = (Vec::new(), Vec::new(), None);
    for (position, &step) in program.steps().list.iter().enumerate() {
        varies.push(step == Step::N || step.operands().any(|x| varies[x]));
        if !varies[position] {
            continue;
        }
        let follows = |x: usize, constant: usize| latest == Some(x) && !varies[constant];
        let add = |constant, minus, reversed| Add { constant, minus, reversed };
        operations.push(match step {
            Step::N => Convert,
            Step::Unary(UnaryOp::Neg, x) if latest == Some(x) => Negate,
            Step::Unary(UnaryOp::Floor, x) if latest == Some(x) => Floor,
            Step::Binary(BinaryOp::Add, x, c) | Step::Binary(BinaryOp::Add, c, x)
                if follows(x, c) =>
            {
                add(c, false, false)
            }
            Step::Binary(BinaryOp::Mul, x, c) | Step::Binary(BinaryOp::Mul, c, x)
                if follows(x, c) =>
            {
                Multiply(c)
            }
            Step::Binary(BinaryOp::Div, x, c) if follows(x, c) => Divide(c),
            Step::Binary(BinaryOp::Sub, x, c) if follows(x, c) => add(c, true, false),
            Step::Binary(BinaryOp::Sub, c, x) if follows(x, c) => add(c, false, true),
            _ => return None,
        });
        latest = Some(position);
    }
    let floor = operations.iter().position(|operation| matches!(operation, Floor))?;
    let ends_there = operations[floor + 1..].iter().all(|operation| matches!(operation, Negate));
    (ends_there && operations.len() <= MOST_OPERATIONS).then_some(operations)
}

impl Operation<usize> {
    pub(super) fn with_values<C>(
        &self,
        value: impl Fn(usize) -> Option<C>,
    ) -> Option<Operation<C>> {
        Some(match *self {
            Self::Convert => Operation::Convert,
            Self::Negate => Operation::Negate,
            Self::Floor => Operation::Floor,
            Self::Add { constant, minus, reversed } => {
                Operation::Add { constant: value(constant)?, minus, reversed }
            }
            Self::Multiply(c) => Operation::Multiply(value(c)?),
            Self::Divide(c) => Operation::Divide(value(c)?),
        })
    }
}

/// The exact floor that `operations` stand for, leaving out any change of sign after it.
pub(super) fn exact_floor(
    operations: &[Operation<usize>],
    program: &Program,
) -> Result<LinearFloor, LinearError> {
    let values = StepValues(program).visit(&Certified);
    let mut line = [Real::from(1), Real::from(0)];
    for operation in operations {
        let times = |factor: &Real| line.each_ref().map(|part| part * factor);
        line = match operation.with_values(|step| values[step].as_ref().ok()).ok_or(NOT_LINEAR)? {
            Operation::Convert => line,
            Operation::Floor => break,
            Operation::Negate => times(&(-1).into()),
            Operation::Multiply(c) => times(c),
            Operation::Divide(c) => times(&Real::from(1).div(c, program.precision())?),
            Operation::Add { constant, minus, reversed } => {
                let [slope, offset] = times(&(if reversed { -1 } else { 1 }).into());
                [slope, if minus { &offset - constant } else { &offset + constant }]
            }
        };
    }
    let [slope, offset] = line;
    Ok(LinearFloor::new(slope, offset))
}
