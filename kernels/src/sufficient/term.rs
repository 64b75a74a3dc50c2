//! What one term needs.

use rug::{Float, Integer, Rational};

use super::errors::{self, Arithmetic, Crossing, Error};
use super::sizes::Size;
use super::{FixedBits, MAX_FLOORS, Obstacle, Sufficient};
use crate::backends::Mpfr;
use crate::distribution::{CellProgram, Cells};
use crate::program::{BinaryOp, FloorStep, Step, UnaryOp};
use crate::{EvalError, Program, Real};

/// How finely the screen knows each fractional part.
pub(super) const CELLS: u64 = 1 << 30;

/// A program's floors, and what its result must come to.
pub(super) struct Plan<'a> {
    pub program: &'a Program,
    pub floors: Vec<(FloorStep, CellProgram)>,
    tolerance: Rational,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        program: &'a Program,
        tolerance: &Rational,
    ) -> Result<Option<Self>, EvalError> {
        let steps: Vec<FloorStep> = program.floor_arguments().take(MAX_FLOORS + 1).collect();
        if steps.len() > MAX_FLOORS {
            return Ok(None);
        }
        let with_cells = |floor: FloorStep| {
            let cells = Cells::program(&program.sibling(&floor.argument)?, CELLS)?;
            Ok((floor, cells))
        };
        let floors = steps.into_iter().map(with_cells).collect::<Result<_, EvalError>>()?;
        let tolerance =
            if program.is_integer_valued() { Rational::new() } else { tolerance.clone() };
        Ok(Some(Self { program, floors, tolerance }))
    }

    /// What a range without terms needs.
    pub(super) fn least(&self) -> Sufficient {
        let lacks = |step: &Step| {
            matches!(step, Step::Unary(UnaryOp::Apply(_), _) | Step::Binary(BinaryOp::Pow, ..))
        };
        let is_lacking = self.program.steps().list.iter().any(lacks);
        let fixed_bits = if is_lacking {
            Err(Obstacle::Lacks)
        } else {
            Ok(FixedBits { integer: 1, fraction: 0 })
        };
        Sufficient { mpfr_bits: Ok(Mpfr::MIN_BITS), fixed_bits }
    }

    pub(super) fn argument(&self, floor: &FloorStep) -> usize {
        self.program.steps().list[floor.step].operands().next().unwrap_or(floor.step)
    }

    /// The errors in `arithmetic`, if they are finite and the result's is small enough. In fixed point
    /// each must also be below (1 + size)/16, which `integer_bits` counts on.
    pub(super) fn errors(&self, sizes: &[Size], arithmetic: Arithmetic) -> Option<Vec<Error>> {
        let steps = self.program.steps();
        let errors = errors::of_steps(steps, sizes, arithmetic);
        let is_modest = |(error, size): (&Error, &Size)| match arithmetic {
            Arithmetic::Float(_) => error.bound.is_finite(),
            Arithmetic::Fixed(_) => error.bound.clone() * 16u32 - 1u32 <= size.least,
        };
        (errors.iter().zip(sizes).all(is_modest) && errors[steps.result].bound <= self.tolerance)
            .then_some(errors)
    }

    /// The bits before the point, with the sign, that hold every step's computed value.
    pub(super) fn integer_bits(&self, sizes: &[Size]) -> u32 {
        let bits = |(step, size): (&Step, &Size)| {
            let is_exact = matches!(step, Step::N | Step::Unary(UnaryOp::Floor, _));
            let most = if is_exact {
                size.most.clone()
            } else {
                Float::with_val(64, &size.most) * 1.07 + 0.07
            };
            if most.is_finite() {
                most.get_exp().map_or(0, |bits| bits.max(0) as u32) + 1
            } else {
                u32::MAX
            }
        };
        self.program.steps().list.iter().zip(sizes).map(bits).max().unwrap_or(1)
    }
}

/// How far below and above the exact value the computed one can be, as a floor sees it.
pub(super) fn reach(error: &Error) -> [Option<&Float>; 2] {
    let bound = Some(&error.bound).filter(|bound| !bound.is_zero());
    [
        bound.filter(|_| error.crossing == Crossing::Any),
        bound.filter(|_| error.crossing != Crossing::LandsBelow),
    ]
}

/// The highest precision that is tried.
pub(super) const MOST_BITS: u32 = Mpfr::MAX_BITS;

/// The exact values at one n.
pub(super) struct Term<'a> {
    plan: &'a Plan<'a>,
    n: &'a Integer,
    pub sizes: Vec<Size>,
    /// For each floor, lower bounds on its argument's distances to the integers below and above.
    gaps: Vec<[Float; 2]>,
    /// For each floor, whether its argument is proved to be an integer.
    ties: Vec<bool>,
}

impl<'a> Term<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, n: &'a Integer) -> Result<Self, EvalError> {
        let precision = plan.program.precision();
        let values = plan.program.exact_steps(n)?;
        let gaps = |(floor, _): &(FloorStep, _)| {
            let below = &values[plan.argument(floor)] - &values[floor.step];
            let above = &Real::from(1) - &below;
            [below, above].map(|gap| Size::of(&gap, precision).least)
        };
        let is_tie = |(floor, _): &(FloorStep, _)| {
            values[plan.argument(floor)]
                .compare(&values[floor.step], precision)
                .is_ok_and(|order| order.is_eq())
        };
        let ties = plan.floors.iter().map(is_tie).collect();
        let gaps = plan.floors.iter().map(gaps).collect();
        Ok(Self {
            plan,
            n,
            sizes: values.iter().map(|value| Size::of(value, precision)).collect(),
            gaps,
            ties,
        })
    }

    /// Proves the term right in `arithmetic`, or gives the first floor that stands in the way, if any.
    fn check(&self, arithmetic: Arithmetic) -> Result<(), Option<usize>> {
        let errors = self.plan.errors(&self.sizes, arithmetic).ok_or(None)?;
        let is_at_risk = |((floor, _), gaps): (&(FloorStep, _), &[Float; 2])| {
            let reach = reach(&errors[self.plan.argument(floor)]);
            reach.into_iter().zip(gaps).any(|(reach, gap)| reach.is_some_and(|reach| reach >= gap))
        };
        self.plan
            .floors
            .iter()
            .zip(&self.gaps)
            .position(is_at_risk)
            .map_or(Ok(()), |floor| Err(Some(floor)))
    }

    /// The least number of bits, from `bits` up, at which the term is proved right.
    pub(super) fn need(
        &self,
        bits: u32,
        arithmetic: fn(u32) -> Arithmetic,
    ) -> Result<u32, Obstacle> {
        if self.check(arithmetic(bits)).is_ok() {
            return Ok(bits);
        }
        let n = self.n.clone();
        match self.check(arithmetic(MOST_BITS)) {
            Err(Some(floor)) if self.ties[floor] => {
                return Err(Obstacle::Tie {
                    n,
                    expression: self.plan.floors[floor].0.expression.clone(),
                });
            }
            Err(_) => return Err(Obstacle::Unbounded { n }),
            Ok(()) => {}
        }
        let (mut too_few, mut enough) = (bits, MOST_BITS);
        while too_few + 1 < enough {
            let middle = too_few + ((enough - too_few) / 2).min(too_few - bits + 1);
            *(if self.check(arithmetic(middle)).is_ok() { &mut enough } else { &mut too_few }) =
                middle;
        }
        Ok(enough)
    }
}
