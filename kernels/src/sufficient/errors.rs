//! Bounds each step's error, given that the floors before it are right.
//!
//! A step's error is what its operands' errors carry into it, plus its own rounding. Every bound here
//! grows with the sizes and shrinks as the precision rises. Each is worked out in a few roundings at
//! 64 bits, and then raised by far more than those can lose. None is let near MPFR's underflow, where it
//! would turn into 0 and pass for exactness.

use rug::Float;

use super::sizes::{BOUND_BITS, MOST_ZEROS, Size, is_vanishing};
use crate::PairFunction;
use crate::program::functions::{Perturbed, provided};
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

impl Crossing {
    /// That of the value's negative.
    pub(super) fn mirrored(self) -> Self {
        if self == Self::Any { Self::Any } else { Self::Lands }
    }
}

#[derive(Clone)]
pub(super) struct Error {
    /// Infinite or NaN if there is none.
    pub bound: Float,
    pub crossing: Crossing,
}

impl Error {
    /// No error if `condition` holds, and otherwise no bound.
    fn none_if(condition: bool) -> Self {
        Self { bound: provided(condition, number(0)), crossing: Crossing::Any }
    }
}

fn number(x: impl Into<f64>) -> Float {
    Float::with_val(BOUND_BITS, x.into())
}

/// Whether the rules here bound the error of `step`. Those that compare, or jump other than by rounding,
/// have none.
pub(super) fn covers(step: Step) -> bool {
    use BinaryOp::{Apply, FloorQuotient, Modulo, SquaredPower, ToPlaces};
    !matches!(
        step,
        Step::Binary(
            FloorQuotient | Modulo | SquaredPower | ToPlaces(_) | Apply(PairFunction::Remainder),
            ..
        )
    )
}

/// The sizes of the steps on each constant's route, where it has one.
pub(super) type Routes = [Option<Vec<Size>>];

pub(super) fn of_steps(
    steps: &Steps,
    sizes: &[Size],
    routes: &Routes,
    arithmetic: Arithmetic,
) -> Vec<Error> {
    propagate(steps, sizes, Some(routes), arithmetic)
}

/// Without `routes`, the steps are themselves a route, on which each rounds to nearest.
fn propagate(
    steps: &Steps,
    sizes: &[Size],
    routes: Option<&Routes>,
    arithmetic: Arithmetic,
) -> Vec<Error> {
    let mut errors: Vec<Error> = Vec::with_capacity(sizes.len());
    for (position, (&step, size)) in steps.list.iter().zip(sizes).enumerate() {
        let route =
            |k: usize| Some((&steps.constants[k].route.as_ref()?.steps, routes?[k].as_ref()?));
        let is_exact = step.operands().all(|x| errors[x].bound.is_zero());
        let scales = |x: usize| errors[x].bound.is_zero() && sizes[x].is_whole_power_of_two();
        errors.push(match step {
            _ if steps.ty(position).is_integer() => Error::none_if(is_exact && size.fits),
            // The bound holds too where a step overflows, and the constant is rounded once instead.
            Step::Constant(k) if route(k).is_some() => {
                let (route, sizes) = route(k).expect("just tested");
                let errors = propagate(route, sizes, None, arithmetic);
                let is_bounded = errors.iter().all(|error| error.bound.is_finite());
                if is_bounded { errors[route.result].clone() } else { Error::none_if(false) }
            }
            // The floor of any number of the type is one too.
            Step::Unary(UnaryOp::Floor | UnaryOp::Round(_), _) => Error::none_if(true),
            Step::Unary(UnaryOp::Sign, x) => {
                Error::none_if(is_exact || errors[x].bound < sizes[x].magnitude.least)
            }
            Step::Unary(UnaryOp::Abs, x) if !sizes[x].magnitude.may_be_negative => {
                errors[x].clone()
            }
            Step::Unary(UnaryOp::Neg | UnaryOp::Abs, x) => {
                Error { crossing: errors[x].crossing.mirrored(), ..errors[x].clone() }
            }
            Step::Convert(x) if !steps.ty(x).is_integer() => errors[x].clone(),
            Step::Binary(BinaryOp::Mul, x, y) | Step::Binary(BinaryOp::Mul, y, x) if scales(x) => {
                scaled(&errors[y], &sizes[x], size, arithmetic)
            }
            Step::Binary(BinaryOp::Min(_) | BinaryOp::Max(_), x, y) => {
                let both = errors[x].bound.clone() + &errors[y].bound;
                Error { bound: both * MARGIN, crossing: Crossing::Any }
            }
            _ => {
                // These can tell −0 from 0, so even exact operands may carry an error.
                let is_exact = is_exact && !matches!(step, Step::Binary(BinaryOp::Apply(_), ..));
                let carried =
                    if is_exact { number(0) } else { carried(step, size, sizes, &errors) };
                let is_integer = |x: usize| errors[x].bound.is_zero() && sizes[x].places == Some(0);
                let cut =
                    if routes.is_some() { cut(step, size, is_integer) } else { cut_on_route(step) };
                rounded(size, carried, arithmetic, cut)
            }
        });
    }
    errors
}

/// A bound on how far exact arithmetic on the computed operands is from the exact value.
fn carried(step: Step, result: &Size, sizes: &[Size], errors: &[Error]) -> Float {
    let (error, size) = (|x: usize| errors[x].bound.clone(), |x: usize| &sizes[x].magnitude);
    let result = &result.magnitude;
    let perturbed = |x: usize| Perturbed { argument: size(x), value: result, error: error(x) };
    let of_product = |x, y| error(y) * &size(x).most + error(x) * (error(y) + &size(y).most);
    let bound = match step {
        Step::Binary(BinaryOp::Add | BinaryOp::Sub, x, y) => Some(error(x) + error(y)),
        Step::Binary(BinaryOp::Mul, x, y) => Some(of_product(x, y)),
        Step::Fused(x, y, z) => Some(of_product(x, y) + error(z)),
        Step::Binary(BinaryOp::Div, x, y) => {
            let divisor = number(0) + &size(y).least - error(y);
            Some(provided(
                error(y) * 2u32 <= size(y).least,
                (error(x) + error(y) * &result.most) / divisor,
            ))
        }
        Step::Binary(BinaryOp::Pow, x, y) => {
            let log_size = |x: &Float| Float::with_val(BOUND_BITS, x.ln_ref()).abs();
            let of_exponent = match error(y) {
                exact if exact.is_zero() => exact,
                error => provided(
                    !size(x).may_be_negative,
                    error * log_size(&size(x).least).max(&log_size(&size(x).most)),
                ),
            };
            let base = perturbed(x);
            Some(match size(x).most.is_zero() && errors[x].bound.is_zero() {
                true => provided(error(y) < size(y).least, number(0)),
                false => {
                    base.exponentiated(base.log_change() * (error(y) + &size(y).most) + of_exponent)
                }
            })
        }
        // |√(x + d) − √x| ≤ |d|/√x.
        Step::Unary(UnaryOp::Sqrt, x) => {
            Some(provided(error(x) <= size(x).least, error(x) / &result.least))
        }
        Step::Unary(UnaryOp::Apply(function), x) => Some(function.carried(&perturbed(x))),
        Step::Binary(BinaryOp::Apply(function), x, y) => {
            function.carried(&perturbed(x), &perturbed(y))
        }
        // Whatever else has an inexact operand has no bound.
        _ => None,
    };
    bound.unwrap_or_else(|| provided(false, number(0)))
}

/// How a step rounds in fixed point.
#[derive(Clone, Copy)]
enum Cut {
    Never,
    Nearest,
    Down,
    TowardZero,
}

/// `is_integer` says whether an operand is an integer, computed exactly.
fn cut(step: Step, size: &Size, is_integer: impl Fn(usize) -> bool) -> Cut {
    match step {
        Step::Binary(BinaryOp::Add | BinaryOp::Sub, ..) => Cut::Never,
        Step::Binary(BinaryOp::Mul, x, y) if is_integer(x) || is_integer(y) => Cut::Never,
        Step::Binary(BinaryOp::Div, ..) if size.magnitude.may_be_negative => Cut::TowardZero,
        Step::Binary(BinaryOp::Mul | BinaryOp::Div, ..) | Step::Unary(UnaryOp::Sqrt, _) => {
            Cut::Down
        }
        // Fixed-point types lack the functions, and all else goes by way of its exact value.
        _ => Cut::Nearest,
    }
}

fn cut_on_route(step: Step) -> Cut {
    if matches!(step, Step::Binary(BinaryOp::Add | BinaryOp::Sub, ..)) {
        Cut::Never
    } else {
        Cut::Nearest
    }
}

/// Far more than the roundings in working a bound out can lose.
const MARGIN: f64 = 1.0 + crate::numbers::elementary::power_of_two(-40);

/// The error of a product with an exact `factor` of 1, 2, 4, …, which rounds nothing. One rounding of the
/// other operand is then one rounding of the product, on a grid that is `factor` times as coarse.
fn scaled(other: &Error, factor: &Size, product: &Size, arithmetic: Arithmetic) -> Error {
    let holds_integers = match arithmetic {
        Arithmetic::Float(bits) => product.magnitude.most <= number(1) << bits,
        Arithmetic::Fixed(bits) => factor.magnitude.most <= number(1) << bits,
    };
    Error {
        bound: other.bound.clone() * &factor.magnitude.most * MARGIN,
        crossing: if holds_integers { other.crossing } else { Crossing::Any },
    }
}

/// Adds a step's own rounding.
fn rounded(size: &Size, carried: Float, arithmetic: Arithmetic, cut: Cut) -> Error {
    let (is_first, most) = (carried.is_zero(), &size.magnitude.most);
    let (rounding, crossing) = match arithmetic {
        Arithmetic::Float(bits) if is_first && size.digits.is_some_and(|digits| digits <= bits) => {
            (number(0), Crossing::Any)
        }
        Arithmetic::Float(bits) => {
            let holds_integers = *most <= number(1) << bits;
            (
                (carried.clone() + most) >> bits,
                if holds_integers { Crossing::Lands } else { Crossing::Any },
            )
        }
        Arithmetic::Fixed(bits) => {
            let unit = number(1) >> bits;
            match cut {
                _ if is_first && size.places.is_some_and(|places| places <= bits) => {
                    (number(0), Crossing::Any)
                }
                Cut::Never => (number(0), Crossing::Any),
                Cut::Nearest => (unit >> 1u32, Crossing::Lands),
                Cut::TowardZero => (unit, Crossing::Lands),
                Cut::Down => (unit, Crossing::LandsBelow),
            }
        }
    };
    let bound = (carried + rounding) * MARGIN;
    // Errors around an exact 0 square with each product. The raised bound also covers the step's own underflow.
    let bound = if is_vanishing(&bound) { number(1) >> MOST_ZEROS } else { bound };
    Error {
        bound: provided(!is_vanishing(most), bound),
        crossing: if is_first { crossing } else { Crossing::Any },
    }
}
