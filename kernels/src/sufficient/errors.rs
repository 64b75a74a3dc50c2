//! Bounds each step's error, given that the floors before it are right.
//!
//! A step's error is what its operands' errors carry into it, plus its own rounding. Every bound here
//! grows with the sizes and shrinks as the precision rises. Each is worked out in a few roundings at
//! 64 bits, and then raised by far more than those can lose.

use rug::Float;
use rug::float::Special;

use super::sizes::Size;
use crate::Function;
use crate::program::{BinaryOp, Step, Steps, UnaryOp};

#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    /// With this many significant bits, rounded to nearest.
    Float(u32),
    /// With this many fraction bits.
    Fixed(u32),
}

/// Which integers a computed value may have crossed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Crossing {
    /// Those on either side.
    Any,
    /// It is one rounding of the exact value, on a grid that holds the integers near it. So it may
    /// land on one, but never passes it.
    Lands,
    /// The same, and it was rounded down.
    LandsBelow,
}

pub(super) struct Error {
    /// Infinite or NaN if there is none.
    pub bound: Float,
    pub crossing: Crossing,
}

fn number(x: impl Into<f64>) -> Float {
    Float::with_val(64, x.into())
}

/// `bound` if `condition` holds. A NaN fails every condition.
fn provided(condition: bool, bound: Float) -> Float {
    if condition { bound } else { Float::with_val(64, Special::Infinity) }
}

pub(super) fn of_steps(steps: &Steps, sizes: &[Size], arithmetic: Arithmetic) -> Vec<Error> {
    let mut errors: Vec<Error> = Vec::with_capacity(sizes.len());
    for (&step, size) in steps.list.iter().zip(sizes) {
        let error = match step {
            // The floor of any number of the type is one too.
            Step::Unary(UnaryOp::Floor, _) => Error { bound: number(0), crossing: Crossing::Any },
            Step::Unary(op @ (UnaryOp::Neg | UnaryOp::Abs), x) => {
                let crossing = if errors[x].crossing == Crossing::Any {
                    Crossing::Any
                } else {
                    Crossing::Lands
                };
                let keeps_sign = op == UnaryOp::Abs && !sizes[x].may_be_negative;
                Error {
                    bound: errors[x].bound.clone(),
                    crossing: if keeps_sign { errors[x].crossing } else { crossing },
                }
            }
            _ => {
                let is_exact = step.operands().all(|x| errors[x].bound.is_zero());
                let carried =
                    if is_exact { number(0) } else { carried(step, size, sizes, &errors) };
                rounded(step, size, carried, arithmetic, |x| {
                    errors[x].bound.is_zero() && sizes[x].places == Some(0)
                })
            }
        };
        errors.push(error);
    }
    errors
}

/// A bound on how far exact arithmetic on the computed operands is from the exact value.
fn carried(step: Step, result: &Size, sizes: &[Size], errors: &[Error]) -> Float {
    let error = |x: usize| errors[x].bound.clone();
    // 2·error/|x|, which bounds the change in log|x| while that is at most 1/2.
    let log_change = |x: usize| match error(x) {
        exact if exact.is_zero() => exact,
        error => provided(error.clone() * 4u32 <= sizes[x].least, error * 2u32 / &sizes[x].least),
    };
    // |e^d − 1| ≤ 2|d| for |d| ≤ 1/2.
    let exponentiated = |change: Float| provided(change <= 0.5, change * 2u32 * &result.most);
    match step {
        Step::Binary(BinaryOp::Add | BinaryOp::Sub, x, y) => error(x) + error(y),
        Step::Binary(BinaryOp::Mul, x, y) => {
            error(y) * &sizes[x].most + error(x) * (error(y) + &sizes[y].most)
        }
        Step::Binary(BinaryOp::Div, x, y) => {
            let divisor = number(0) + &sizes[y].least - error(y);
            provided(
                error(y) * 2u32 <= sizes[y].least,
                (error(x) + error(y) * &result.most) / divisor,
            )
        }
        Step::Binary(BinaryOp::Pow, x, y) => {
            let log_size = |x: &Float| Float::with_val(64, x.ln_ref()).abs();
            let of_exponent = match error(y) {
                exact if exact.is_zero() => exact,
                error => provided(
                    !sizes[x].may_be_negative,
                    error * log_size(&sizes[x].least).max(&log_size(&sizes[x].most)),
                ),
            };
            match sizes[x].most.is_zero() && errors[x].bound.is_zero() {
                true => provided(error(y) < sizes[y].least, number(0)),
                false => exponentiated(log_change(x) * (error(y) + &sizes[y].most) + of_exponent),
            }
        }
        // |√(x + d) − √x| ≤ |d|/√x.
        Step::Unary(UnaryOp::Sqrt, x) => {
            provided(error(x) <= sizes[x].least, error(x) / &result.least)
        }
        Step::Unary(UnaryOp::Apply(Function::Root(index)), x) => {
            exponentiated(log_change(x) / index)
        }
        Step::Unary(UnaryOp::Apply(Function::Exp), x) => exponentiated(error(x)),
        // 1/ln 2 < 1.5.
        Step::Unary(UnaryOp::Apply(_), x) => log_change(x) * 1.5,
        Step::N | Step::Constant(_) | Step::Unary(..) => number(0),
    }
}

/// Adds a step's own rounding. `is_integer` says whether an operand is an integer, computed exactly.
fn rounded(
    step: Step,
    size: &Size,
    carried: Float,
    arithmetic: Arithmetic,
    is_integer: impl Fn(usize) -> bool,
) -> Error {
    let is_first = carried.is_zero();
    let (rounding, crossing) = match arithmetic {
        Arithmetic::Float(bits) if is_first && size.digits.is_some_and(|digits| digits <= bits) => {
            (number(0), Crossing::Any)
        }
        Arithmetic::Float(bits) => {
            let holds_integers = size.most <= number(1) << bits;
            (
                (carried.clone() + &size.most) >> bits,
                if holds_integers { Crossing::Lands } else { Crossing::Any },
            )
        }
        Arithmetic::Fixed(bits) => {
            let unit = number(1) >> bits;
            match step {
                _ if is_first && size.places.is_some_and(|places| places <= bits) => {
                    (number(0), Crossing::Any)
                }
                Step::Binary(BinaryOp::Add | BinaryOp::Sub, ..) => (number(0), Crossing::Any),
                Step::Binary(BinaryOp::Mul, x, y) if is_integer(x) || is_integer(y) => {
                    (number(0), Crossing::Any)
                }
                Step::Constant(_) => (unit >> 1u32, Crossing::Lands),
                Step::Binary(BinaryOp::Div, ..) if size.may_be_negative => (unit, Crossing::Lands),
                _ => (unit, Crossing::LandsBelow),
            }
        }
    };
    let bound = (carried + rounding) * (1.0 + crate::elementary::power_of_two(-40));
    Error { bound, crossing: if is_first { crossing } else { Crossing::Any } }
}
