//! Reads a program as a chain of operations on its one varying input.

use rug::{Integer, Rational};

use super::super::{LinearError, MAX_RANGE_BITS};
use super::number_type::{NumberType, Radix};
use crate::backends::{BackendName, Visitor};
use crate::generic::{Machine, Value};
use crate::program::{BinaryOp, Excess, IntegerOp, Jump, Step, Steps, Type, UnaryOp};
use crate::{Backend, Program, Rounding};

/// The most steps on the running value. It is a round number, far more than code for a linear floor has.
const MOST_OPERATIONS: usize = 16;
pub(super) const NOT_LINEAR: LinearError = LinearError::Unsupported(
    "the method handles only one floor of one input, with constants added, multiplied or divided by, such as floor(c*n+d)",
);

/// How a step rounds its exact result.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    /// As the type's sums and products do.
    Usual,
    /// As its quotients do.
    Quotient,
    Nearest,
    Whole(Rounding),
    /// Python's `//` on floats, which is the exact floor while that is small.
    FloorQuotient,
}

/// One step on the running value x: factor·x + addend, rounded.
#[derive(Clone)]
pub(super) struct Link {
    pub factor: Rational,
    pub addend: Rational,
    pub cut: Cut,
    pub format: NumberType,
}

/// The steps from the input to the result.
pub(super) struct Links {
    /// `None` if the type cannot hold a constant, or if a divisor is 0: it is then unable on every term.
    pub list: Option<Vec<Link>>,
    /// The roundings to an integer, in order.
    pub jumps: Vec<Jump>,
    /// The link of the last of those. Later ones only change its sign or its type.
    pub jump_link: usize,
    /// Each grid is a power of this, so a coarser one is a part of any finer one.
    pub radix: Radix,
}

/// The value in a backend of each step that is the same for every term.
struct FixedValues<'a>(&'a Steps, &'a [bool]);

impl Visitor<'_> for FixedValues<'_> {
    type Output = Vec<Option<Rational>>;

    fn visit<B: Backend>(self, backend: &B) -> Self::Output {
        let rational = |(value, &varies): (Option<Value<B::Number>>, &bool)| match value
            .filter(|_| !varies)?
        {
            Value::Float(x) => backend.exact(&x).ok()?.as_rational().cloned(),
            Value::Integer(x) => Some(x.into()),
        };
        Machine::new(backend, self.0).fixed.into_iter().zip(self.1).map(rational).collect()
    }
}

/// What a step does with the running value, given its first constant c and any second one d.
#[derive(Clone, Copy)]
enum Action {
    Keep,
    Negate,
    Add,
    Subtract,
    SubtractFrom,
    Multiply,
    Divide,
    ShiftLeft,
    ShiftRight,
    /// c·x + d.
    MultiplyAdd,
    /// c·d + x.
    AddProduct,
}

impl Action {
    /// Its factor and addend, unless it fails.
    fn line(self, constants: Vec<Rational>) -> Option<[Rational; 2]> {
        let (one, zero, mut constants) =
            (Rational::from(1), Rational::new(), constants.into_iter());
        let [c, d] = [(); 2].map(|()| constants.next().unwrap_or_default());
        let count = c.numer().to_u32().filter(|&count| count <= 2 * MAX_RANGE_BITS);
        Some(match self {
            Self::Keep => [one, zero],
            Self::Negate => [-one, zero],
            Self::Add => [one, c],
            Self::Subtract => [one, -c],
            Self::SubtractFrom => [-one, c],
            Self::Multiply => [c, zero],
            Self::Divide => [Some(c).filter(|c| *c != 0)?.recip(), zero],
            Self::ShiftLeft => [one << count?, zero],
            Self::ShiftRight => [one >> count?, zero],
            Self::MultiplyAdd => [c, d],
            Self::AddProduct => [one, c * d],
        })
    }
}

/// A step's action and rounding. `running` is the step of the running value.
fn action(step: Step, running: Option<usize>) -> Option<(Action, Cut)> {
    use Action::{
        Add, Divide, Keep, Multiply, Negate, ShiftLeft, ShiftRight, Subtract, SubtractFrom,
    };
    let is_first = step.operands().next() == running;
    Some(match (step, is_first) {
        (Step::Fused(_, _, z), _) if Some(z) == running => (Action::AddProduct, Cut::Usual),
        (Step::Fused(..), _) => (Action::MultiplyAdd, Cut::Usual),
        (Step::N | Step::Input(_) | Step::Convert(_), _) => (Keep, Cut::Nearest),
        (Step::Unary(UnaryOp::Neg, _), _) => (Negate, Cut::Usual),
        (Step::Unary(UnaryOp::Floor, _), _) => (Keep, Cut::Whole(Rounding::Down)),
        (Step::Unary(UnaryOp::Round(rounding), _), _) => (Keep, Cut::Whole(rounding)),
        (Step::Binary(BinaryOp::Add, ..) | Step::Integer(IntegerOp::Add, ..), _) => {
            (Add, Cut::Usual)
        }
        (Step::Binary(BinaryOp::Sub, ..) | Step::Integer(IntegerOp::Sub, ..), _) => {
            (if is_first { Subtract } else { SubtractFrom }, Cut::Usual)
        }
        (Step::Binary(BinaryOp::Mul, ..) | Step::Integer(IntegerOp::Mul, ..), _) => {
            (Multiply, Cut::Usual)
        }
        (Step::Binary(BinaryOp::Div, ..), true) => (Divide, Cut::Quotient),
        (Step::Binary(BinaryOp::FloorQuotient, ..), true) => (Divide, Cut::FloorQuotient),
        (Step::Quotient(..), true) => (Divide, Cut::Nearest),
        (Step::Integer(IntegerOp::FloorQuotient, ..), true) => (Divide, Cut::Whole(Rounding::Down)),
        (Step::Integer(IntegerOp::Quotient, ..), true) => {
            (Divide, Cut::Whole(Rounding::TowardZero))
        }
        (Step::Integer(IntegerOp::ShiftLeft, ..), true) => (ShiftLeft, Cut::Usual),
        (Step::Integer(IntegerOp::ShiftRight, ..), true) => {
            (ShiftRight, Cut::Whole(Rounding::Down))
        }
        _ => return None,
    })
}

impl Links {
    pub(super) fn new(program: &Program, backend: BackendName) -> Result<Self, LinearError> {
        let steps = program.steps();
        NumberType::new(backend.format(), steps.ty(steps.result), Excess::Pass)?;
        let radix = NumberType::new(backend.format(), Type::PLAIN, Excess::Pass)
            .map_or(Radix::TWO, NumberType::radix);
        let varies = steps.varying();
        let chain: Vec<usize> = (0..varies.len()).filter(|&step| varies[step]).collect();
        if !steps.are_straight()
            || chain.len() > MOST_OPERATIONS
            || chain.last() != Some(&steps.result)
        {
            return Err(NOT_LINEAR);
        }
        let values = backend.visit(FixedValues(steps, &varies));
        // Rounding what is meant to be an integer anyway is a rounding like any other.
        let all = || program.lowered().jumps.iter().copied().filter(|jump| varies[jump.step]);
        let mut jumps: Vec<Jump> = all().filter(|jump| jump.node != jump.argument).collect();
        jumps.extend(all().next().filter(|_| jumps.is_empty()));
        jumps.sort_by_key(|jump| jump.step);
        jumps.dedup_by_key(|jump| jump.step);
        let jump = *jumps.last().ok_or(NOT_LINEAR)?;
        let (mut list, mut latest) = (Some(Vec::new()), None);
        for &position in &chain {
            let step = steps.list[position];
            let (running, constants): (Vec<usize>, Vec<usize>) =
                step.operands().partition(|&x| varies[x]);
            let action = action(step, latest).filter(|_| running == latest.as_slice());
            let (action, cut) = action.ok_or(NOT_LINEAR)?;
            let numbers: Option<Vec<Rational>> =
                constants.iter().map(|&x| values[x].clone()).collect();
            // Steps that come to 0 in the backend may have been meant as another number.
            let is_zero = |&x: &usize| matches!(steps.list[x], Step::Constant(k) if steps.constants[k].exact.as_integer().is_some_and(|x| *x == 0));
            let is_negation = matches!(action, Action::SubtractFrom)
                && steps.ty(position).is_integer()
                && constants.iter().all(is_zero);
            if position > jump.step
                && !(matches!(action, Action::Keep | Action::Negate) || is_negation)
            {
                return Err(NOT_LINEAR);
            }
            let format = NumberType::new(
                backend.format(),
                steps.ty(position),
                steps.settings[position].excess,
            )?;
            if let Some(numbers) = &numbers {
                numbers.iter().try_for_each(refuse_long)?;
            } else if !matches!(format, NumberType::Fixed { .. }) {
                return Err(LinearError::Unsupported(
                    "in this type a constant is not finite, or is outside the range that the method handles",
                ));
            }
            let link = numbers.and_then(|all| action.line(all)).map(|[factor, addend]| Link {
                factor,
                addend,
                cut,
                format,
            });
            if link.is_none() && program.code().is_some() {
                return Err(LinearError::Unsupported(
                    "a step divides by 0, or has a constant that the method does not handle",
                ));
            }
            list = list.zip(link).map(|(list, link)| [list, vec![link]].concat());
            latest = Some(position);
        }
        Ok(Self {
            list,
            jumps,
            radix,
            jump_link: chain.partition_point(|&position| position < jump.step),
        })
    }
}

pub(super) fn refuse_long(constant: &Rational) -> Result<(), LinearError> {
    let bits = |x: &Integer| x.significant_bits();
    match bits(constant.numer()).max(bits(constant.denom())) > 2 * MAX_RANGE_BITS {
        true => Err(LinearError::TooLong(2 * MAX_RANGE_BITS)),
        false => Ok(()),
    }
}
