//! What a backend does to n, operation by operation, in exact arithmetic.

use std::cmp::Ordering;

use rug::{Integer, Rational};

use super::super::{LinearError, LinearFloor, MAX_RANGE_BITS, first_where, up_to};
use super::operations::{NOT_LINEAR, Operation, StepValues, exact_floor, operations};
use super::staircase::{Direction, Rounding, Staircase};
use crate::backends::BackendName;
use crate::{Backend, Program, Range};

/// A number type.
#[derive(Clone, Copy)]
enum Format {
    /// With the exponent of its least number above 0, and that of the least power of 2 it lacks.
    Float { bits: i32, least: i32, overflow: i32 },
    /// With as many integer bits as fraction bits.
    Fixed { bits: i32 },
}

pub(super) struct Chain {
    format: Format,
    /// `None` if the type cannot hold a constant, and so is unable on every term.
    operations: Option<Vec<Operation<Rational>>>,
}

/// The backend's floor, on a stretch where each rounding keeps its grid, as two staircases in turn.
pub(super) struct Piece {
    pub first: Staircase,
    pub second: Staircase,
}

/// The sign of an operation's exact result, and its rounding. The pair is monotone in n.
type Regime = (Ordering, Rounding);

impl Chain {
    /// The chain of `program` in `backend`, and the exact floor that it should give.
    pub(super) fn new(
        program: &Program,
        backend: BackendName,
    ) -> Result<(Self, LinearFloor), LinearError> {
        let format = match backend {
            BackendName::F32 => Format::Float { bits: 24, least: -149, overflow: 128 },
            BackendName::F64 => Format::Float { bits: 53, least: -1074, overflow: 1024 },
            BackendName::Mpfr(mpfr) => {
                Format::Float { bits: mpfr.bits() as i32, least: i32::MIN, overflow: i32::MAX }
            }
            BackendName::I32F32 => Format::Fixed { bits: 32 },
            BackendName::I64F64 => Format::Fixed { bits: 64 },
            BackendName::Dd => {
                return Err(LinearError::Unsupported("double-double numbers do not lie on a grid"));
            }
            BackendName::Rational | BackendName::Certified => {
                return Err(LinearError::Unsupported(
                    "this backend does not round, so it has no wrong terms to count",
                ));
            }
        };
        let operations = operations(program).ok_or(NOT_LINEAR)?;
        let floor = exact_floor(&operations, program)?;
        let values = backend.visit(StepValues(program));
        let rational = |step: usize| values[step].as_ref().ok()?.as_rational().cloned();
        let operations: Option<Vec<_>> =
            operations.iter().map(|operation| operation.with_values(rational)).collect();
        for operation in operations.iter().flatten() {
            let (Operation::Add { constant, .. }
            | Operation::Multiply(constant)
            | Operation::Divide(constant)) = operation
            else {
                continue;
            };
            if constant.numer().significant_bits().max(constant.denom().significant_bits())
                > 2 * MAX_RANGE_BITS
            {
                return Err(LinearError::TooLong(2 * MAX_RANGE_BITS));
            }
        }
        if operations.is_none() && matches!(format, Format::Float { .. }) {
            return Err(LinearError::Unsupported("a constant is beyond the type's range"));
        }
        let by_zero =
            |operation: &Operation<Rational>| matches!(operation, Operation::Divide(c) if *c == 0);
        Ok((Self { format, operations: operations.filter(|all| !all.iter().any(by_zero)) }, floor))
    }

    fn rounding(&self, operation: &Operation<Rational>, exact: &Rational) -> Rounding {
        match (self.format, operation) {
            (_, Operation::Floor) => Rounding::FLOOR,
            (Format::Float { bits, least, .. }, _) => {
                let exponent = binary_exponent(exact).saturating_sub(bits).max(least);
                Rounding { exponent, direction: Direction::NearestEven }
            }
            (Format::Fixed { bits }, Operation::Divide(_)) if *exact < 0 => {
                Rounding { exponent: -bits, direction: Direction::Up }
            }
            (Format::Fixed { bits }, _) => Rounding { exponent: -bits, direction: Direction::Down },
        }
    }

    fn holds(&self, x: &Rational) -> bool {
        match self.format {
            Format::Float { overflow, .. } => binary_exponent(x) <= overflow,
            Format::Fixed { bits } => {
                binary_exponent(x) < bits || *x == -(Rational::from(1) << (bits - 1))
            }
        }
    }

    /// Each operation's regime at `n`, up to the first that overflows; and whether none does.
    fn regimes(&self, n: &Integer) -> (Vec<Regime>, bool) {
        let Some(operations) = &self.operations else { return (Vec::new(), false) };
        let (mut x, mut regimes) = (Rational::from(n), Vec::new());
        for operation in operations {
            let exact = match operation {
                Operation::Convert | Operation::Floor => x,
                Operation::Negate => -x,
                Operation::Multiply(c) => x * c,
                Operation::Divide(c) => x / c,
                Operation::Add { constant, minus, reversed } => {
                    let x = if *reversed { -x } else { x };
                    if *minus { x - constant } else { x + constant }
                }
            };
            let rounding = self.rounding(operation, &exact);
            regimes.push((exact.cmp0(), rounding));
            x = rounding.apply(exact);
            if !self.holds(&x) {
                return (regimes, false);
            }
        }
        (regimes, true)
    }

    /// The stretches of `range` with the same regimes, in order. `None` is one that overflows.
    pub(super) fn pieces<'a>(
        &'a self,
        range: &'a Range,
    ) -> impl Iterator<Item = (Range, Result<Option<Piece>, LinearError>)> + 'a {
        let mut rest = Some(range.clone());
        std::iter::from_fn(move || {
            let ahead = rest.take()?;
            let here = self.regimes(ahead.first());
            let next = first_where(&ahead, |n| self.regimes(n) != here);
            let part = next
                .as_ref()
                .map_or_else(|| ahead.clone(), |next| up_to(&ahead, &(next.clone() - 1)));
            rest = next.and_then(|next| Range::new(next, ahead.last()).ok());
            let (regimes, is_able) = here;
            Some((part, is_able.then(|| self.piece(&regimes)).transpose()))
        })
    }

    fn piece(&self, regimes: &[Regime]) -> Result<Piece, LinearError> {
        let identity = || Staircase::scaling(1.into());
        let (mut earlier, mut current) = (None, identity());
        for (operation, &(_, rounding)) in self.operations.iter().flatten().zip(regimes) {
            let factor = match operation {
                Operation::Multiply(c) => Some(c.clone()),
                Operation::Divide(c) => Some(c.clone().recip()),
                _ => None,
            };
            match (operation, factor) {
                (_, Some(factor)) if current.is_affine() => current.scale(&factor),
                (_, Some(factor)) if earlier.is_none() => {
                    earlier = Some(std::mem::replace(&mut current, Staircase::scaling(factor)));
                }
                (_, Some(_)) => {
                    return Err(LinearError::Unsupported(
                        "it rounds three products or quotients in turn, counting an n that the type cannot hold; brackets around the constants would make them one",
                    ));
                }
                (Operation::Negate, _) => current.negate(),
                (Operation::Add { constant, minus, reversed }, _) => {
                    if *reversed {
                        current.negate();
                    }
                    current.add(&if *minus { -constant.clone() } else { constant.clone() });
                }
                _ => {}
            }
            if matches!(operation, Operation::Floor) {
                current.round(rounding, false);
                break;
            }
            current.round(rounding, earlier.is_none());
        }
        Ok(Piece { first: earlier.unwrap_or_else(identity), second: current })
    }
}

/// The e with 2^(e−1) ≤ |x| < 2^e. For 0 any e would do.
fn binary_exponent(x: &Rational) -> i32 {
    let guess = x.numer().significant_bits() as i32 - x.denom().significant_bits() as i32;
    guess + i32::from((x.clone() >> guess).cmp_abs(Rational::ONE).is_ge())
}
