//! What is worked out once for a program: its floors, and the routes to its constants.

use nestfloor_reference::{Binary, Unary};
use rug::float::Round;
use rug::{Float, Rational};

use super::errors::{self, Arithmetic, Crossing, Error};
use super::sizes::{BOUND_BITS, Size};
use super::{FixedBits, MAX_FLOORS, Obstacle, Sufficient};
use crate::backends::Mpfr;
use crate::distribution::{CellProgram, Cells};
use crate::generic::{Exact, Machine};
use crate::program::{BinaryOp, Constant, Jump, Step, Steps, UnaryOp};
use crate::{EvalError, Fault, Formula, Precision, Program, Real, Rounding};

/// How finely the screen knows each fractional part. A term within a cell of a jump counts as close to it.
pub(super) const CELLS: u64 = 1 << 30;

/// (1 + `size`)/16, rounded as given: the most error that a step may have in fixed point.
///
/// Any share would be sound. A smaller one asks for more fraction bits, and a larger one for an integer bit more often.
fn allowed_error(size: &Float, round: Round) -> Float {
    /// A power of two, so that the division is exact.
    const SHARE: u32 = 16;
    Float::with_val_round(BOUND_BITS, size + 1u32, round).0 / SHARE
}

/// A step that rounds a float to an integer. It jumps where a number, the one that it *sees*, is whole.
pub(super) struct Floor {
    pub step: usize,
    pub operand: usize,
    pub rounding: Rounding,
    /// The function that it comes from.
    pub expression: Formula,
    /// The fractional parts of what it sees.
    pub cells: CellProgram,
}

impl Floor {
    /// `None` for a quotient of integers, which is exact.
    fn new(program: &Program, jump: &Jump) -> Result<Option<Self>, EvalError> {
        let (rounding, operand) = match program.steps().list[jump.step] {
            Step::Unary(UnaryOp::Floor, x) => (Rounding::Down, x),
            Step::Unary(UnaryOp::Round(rounding), x) => (rounding, x),
            _ => return Ok(None),
        };
        let x = program.formula().part(jump.argument);
        let seen = match jump.rounding {
            Rounding::Down => x,
            Rounding::Up => x.unary(Unary::Neg),
            Rounding::TowardZero => x.unary(Unary::Abs),
            Rounding::HalfUp | Rounding::HalfEven | Rounding::HalfAway => {
                x.binary(Binary::Add, &Formula::number((1, 2)))
            }
        };
        let (expression, cells) =
            (program.formula().part(jump.node), Cells::program(&program.sibling(&seen)?, CELLS)?);
        Ok(Some(Self { step: jump.step, operand, rounding, expression, cells }))
    }

    /// What it sees of the operand `x`.
    pub(super) fn seen(&self, x: &Real, precision: Precision) -> Result<Real, Fault> {
        match self.rounding {
            Rounding::Down => Ok(x.clone()),
            Rounding::Up => Ok(-x),
            Rounding::TowardZero => x.abs(precision),
            Rounding::HalfUp | Rounding::HalfEven | Rounding::HalfAway => {
                Ok(x + &Rational::from((1, 2)).into())
            }
        }
    }

    /// How far below and above the exact value what it sees can be, as far as that matters to it.
    pub(super) fn reach<'a>(&self, errors: &'a [Error], sizes: &[Size]) -> [Option<&'a Float>; 2] {
        let Error { bound, crossing } = &errors[self.operand];
        let crossing = match self.rounding {
            Rounding::Down => *crossing,
            Rounding::TowardZero if !sizes[self.operand].magnitude.may_be_negative => *crossing,
            Rounding::Up | Rounding::TowardZero => crossing.mirrored(),
            Rounding::HalfUp | Rounding::HalfEven | Rounding::HalfAway => Crossing::Any,
        };
        let bound = Some(bound).filter(|bound| !bound.is_zero());
        [
            bound.filter(|_| crossing == Crossing::Any),
            bound.filter(|_| crossing != Crossing::LandsBelow),
        ]
    }
}

/// A program's floors, and what its result must come to.
pub(super) struct Analysis<'a> {
    pub program: &'a Program,
    pub floors: Vec<Floor>,
    pub exact: Machine<Exact>,
    routes: Vec<Option<Vec<Size>>>,
    tolerance: Rational,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(
        program: &'a Program,
        tolerance: &Rational,
    ) -> Result<Result<Self, Obstacle>, EvalError> {
        let (steps, exact) = (program.steps(), Exact::deferring(program.precision()));
        let rounds =
            |step: &&Step| matches!(step, Step::Unary(UnaryOp::Floor | UnaryOp::Round(_), _));
        let count = steps.list.iter().filter(rounds).count();
        if !steps.are_straight() || !steps.list.iter().copied().all(errors::covers) {
            return Ok(Err(Obstacle::Uncovered));
        }
        if count > MAX_FLOORS {
            return Ok(Err(Obstacle::TooMuchWork));
        }
        let mut floors: Vec<Floor> = Vec::new();
        for jump in &program.lowered().jumps {
            if floors.iter().all(|floor| floor.step != jump.step) {
                floors.extend(Floor::new(program, jump)?);
            }
        }
        // A rounding that is part of an algorithm has no node of its own.
        if floors.len() < count {
            return Ok(Err(Obstacle::Uncovered));
        }
        let route = |constant: &Constant| {
            let route = &constant.route.as_ref()?.steps;
            let trace = Machine::new(&exact, route).run(route, &0.into());
            let size = |step| {
                trace
                    .real(&exact, step)
                    .and_then(Result::ok)
                    .map_or_else(Size::unknown, |x| Size::of(&x, route.precision))
            };
            Some((0..route.list.len()).map(size).collect())
        };
        let tolerance =
            if program.is_integer_valued() { Rational::new() } else { tolerance.clone() };
        let routes = steps.constants.iter().map(route).collect();
        Ok(Ok(Self { program, floors, routes, exact: Machine::new(&exact, steps), tolerance }))
    }

    /// What a range without terms needs.
    pub(super) fn least(&self) -> Sufficient {
        let Steps { list, constants, .. } = self.program.steps();
        // Fixed-point types have whole powers alone.
        let is_fractional = |y: usize| matches!(list[y], Step::Constant(k) if constants[k].exact.as_integer().is_none());
        let lacks = |&step: &Step| match step {
            Step::Binary(BinaryOp::Apply(function), ..) => !function.is_exact(),
            Step::Binary(BinaryOp::Pow, _, y) => is_fractional(y),
            _ => matches!(step, Step::Unary(UnaryOp::Apply(_), _)),
        };
        let fixed_bits = if list.iter().any(lacks) {
            Err(Obstacle::Lacks)
        } else if list.iter().any(|step| matches!(step, Step::Binary(BinaryOp::Pow, ..))) {
            Err(Obstacle::Power)
        } else {
            Ok(FixedBits { integer: 1, fraction: 0 })
        };
        Sufficient { mpfr_bits: Ok(Mpfr::MIN_BITS), fixed_bits }
    }

    /// The errors in `arithmetic`, if they are finite and the result's is small enough. In fixed point
    /// each must also be within [`allowed_error`], which `integer_bits` counts on.
    pub(super) fn errors(&self, sizes: &[Size], arithmetic: Arithmetic) -> Option<Vec<Error>> {
        let steps = self.program.steps();
        let errors = errors::of_steps(steps, sizes, &self.routes, arithmetic);
        let is_modest = |(error, size): (&Error, &Size)| match arithmetic {
            Arithmetic::Float(_) => error.bound.is_finite(),
            Arithmetic::Fixed(_) => {
                error.bound <= allowed_error(&size.magnitude.least, Round::Down)
            }
        };
        (errors.iter().zip(sizes).all(is_modest) && errors[steps.result].bound <= self.tolerance)
            .then_some(errors)
    }

    /// The bits before the point, with the sign, that hold every float step's computed value, if each has
    /// a known size. A step is off by at most [`allowed_error`] of its least size, so by no more than that of its most. An input
    /// n and a floor that is right have no error.
    pub(super) fn integer_bits(&self, sizes: &[Size]) -> Option<u32> {
        let steps = self.program.steps();
        let bits = |position: usize| {
            let size = &sizes[position].magnitude.most;
            let is_exact = matches!(steps.list[position], Step::N | Step::Unary(UnaryOp::Floor, _));
            let error =
                if is_exact { Float::new(BOUND_BITS) } else { allowed_error(size, Round::Up) };
            let most = Float::with_val_round(BOUND_BITS, size + &error, Round::Up).0;
            most.is_finite().then(|| most.get_exp().map_or(0, |bits| bits.max(0) as u32) + 1)
        };
        (0..sizes.len())
            .filter(|&position| !steps.ty(position).is_integer())
            .try_fold(1, |most, position| Some(bits(position)?.max(most)))
    }
}
