//! The steps that each function of a formula takes, and the kind of its values.

use nestfloor_reference::{Binary, NodeId, Unary};
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::root;
use crate::program::{
    BinaryOp, Kind, MOST_DENOMINATOR_BITS, NanRule, Operations, Purpose, Step, StepBuilder, UnaryOp,
};
use crate::{Function, PairFunction, Precision, Real, Rounding, Unable};

/// The largest constant power that is multiplied out.
const LARGEST_POWER: u32 = 1 << 20;

type Rewrite = fn(&mut StepBuilder, usize) -> usize;

/// A formula's function of one operand.
pub(crate) struct UnaryHome {
    steps: UnarySteps,
    /// How it rounds to an integer, if it does.
    pub rounding: Option<Rounding>,
    pub kind: fn(&Kind) -> Kind,
}

enum UnarySteps {
    /// By operations that every arithmetic has. The second is for exact steps alone: in floats it could round on the way.
    Rational(Rewrite, Rewrite),
    Sqrt,
    Function(Function),
    /// It has no exact steps, and with `None` no backend has it.
    Literal(Option<UnaryOp>),
}

pub(crate) fn of_unary(op: Unary) -> UnaryHome {
    let alike = |steps: Rewrite, kind| UnaryHome {
        steps: UnarySteps::Rational(steps, steps),
        rounding: None,
        kind,
    };
    let whole = |_: &Kind| Kind::integer();
    let rounds = |rounding, literal, exact| UnaryHome {
        steps: UnarySteps::Rational(literal, exact),
        rounding: Some(rounding),
        kind: whole,
    };
    let real = |steps| UnaryHome { steps, rounding: None, kind: |_| Kind::Real };
    match op {
        Unary::Neg => alike(|steps, x| steps.unary(UnaryOp::Neg, x), Kind::clone),
        Unary::Abs => alike(|steps, x| steps.unary(UnaryOp::Abs, x), Kind::clone),
        Unary::Sign => alike(|steps, x| steps.unary(UnaryOp::Sign, x), whole),
        Unary::Floor => rounds(Rounding::Down, floor, floor),
        Unary::Ceil => rounds(Rounding::Up, ceil, ceil),
        Unary::Round => rounds(Rounding::HalfUp, half_up, half_up),
        Unary::Frac => UnaryHome { kind: Kind::clone, ..rounds(Rounding::Down, frac, frac) },
        Unary::Trunc => rounds(
            Rounding::TowardZero,
            |steps, x| steps.unary(UnaryOp::Round(Rounding::TowardZero), x),
            StepBuilder::truncated,
        ),
        Unary::RoundEven => rounds(
            Rounding::HalfEven,
            |steps, x| steps.unary(UnaryOp::Round(Rounding::HalfEven), x),
            // ⌊1/4 + x/2⌋ − ⌊1/4 − x/2⌋.
            |steps, x| {
                let half = steps.with_constant(BinaryOp::Mul, x, (1, 2));
                let [rising, falling] = [BinaryOp::Add, BinaryOp::Sub].map(|op| {
                    let shifted = steps.constant_with(Rational::from((1, 4)), op, half);
                    floor(steps, shifted)
                });
                steps.binary(BinaryOp::Sub, rising, falling)
            },
        ),
        Unary::RoundAway => rounds(
            Rounding::HalfAway,
            |steps, x| steps.unary(UnaryOp::Round(Rounding::HalfAway), x),
            // trunc(2x) − trunc(x).
            |steps, x| {
                let twice = steps.with_constant(BinaryOp::Mul, x, 2);
                let [twice, once] = [twice, x].map(|x| steps.truncated(x));
                steps.binary(BinaryOp::Sub, twice, once)
            },
        ),
        Unary::Sqrt => real(UnarySteps::Sqrt),
        Unary::Cbrt => real(UnarySteps::Function(Function::Root(3))),
        Unary::Factorial => {
            UnaryHome { kind: whole, ..real(UnarySteps::Literal(Some(UnaryOp::Nearest(op)))) }
        }
        // The reference may be newer than this crate, and then every inexact backend lacks the function.
        _ => real(Function::named(op).map_or(UnarySteps::Literal(None), UnarySteps::Function)),
    }
}

impl UnaryHome {
    /// `None` if it has no steps for that purpose.
    pub(crate) fn lower(
        &self,
        steps: &mut StepBuilder,
        x: usize,
        purpose: Purpose,
    ) -> Option<usize> {
        use Purpose::{Balls, Fractions, Literal, Route};
        match (&self.steps, purpose) {
            (UnarySteps::Rational(literal, _), Literal | Route) => Some(literal(steps, x)),
            (UnarySteps::Rational(_, exact), Balls | Fractions) => Some(exact(steps, x)),
            (_, Fractions) | (UnarySteps::Literal(_), Balls) => None,
            (UnarySteps::Sqrt, _) => Some(steps.unary(UnaryOp::Sqrt, x)),
            (UnarySteps::Function(function), Balls) => Some(function.for_balls(steps, x)),
            (&UnarySteps::Function(function), _) => Some(steps.apply(function, x)),
            (UnarySteps::Literal(op), _) => {
                Some(steps.push(op.map_or(Step::Fail(Unable::Lacks), |op| Step::Unary(op, x))))
            }
        }
    }
}

fn floor(steps: &mut StepBuilder, x: usize) -> usize {
    steps.unary(UnaryOp::Floor, x)
}

fn ceil(steps: &mut StepBuilder, x: usize) -> usize {
    [UnaryOp::Neg, UnaryOp::Floor, UnaryOp::Neg].into_iter().fold(x, |x, op| steps.unary(op, x))
}

fn half_up(steps: &mut StepBuilder, x: usize) -> usize {
    let raised = steps.with_constant(BinaryOp::Add, x, (1, 2));
    floor(steps, raised)
}

fn frac(steps: &mut StepBuilder, x: usize) -> usize {
    let whole = floor(steps, x);
    steps.binary(BinaryOp::Sub, x, whole)
}

/// An operand of a formula's function of two.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a> {
    pub node: NodeId,
    /// Its value, if it is a constant that may be built into the steps.
    pub constant: Option<&'a Real>,
    pub is_integer: bool,
}

impl Operand<'_> {
    fn integer(&self) -> Option<&Integer> {
        self.constant?.as_integer()
    }

    fn is_unit_fraction(&self) -> bool {
        self.constant.and_then(Real::as_rational).is_some_and(|x| *x.numer() == 1)
    }
}

pub(crate) struct Operands<'a> {
    pub x: Operand<'a>,
    pub y: Operand<'a>,
    pub purpose: Purpose,
    pub precision: Precision,
}

/// An operand's kind, and its value if it is a rational constant.
type Known<'a> = (&'a Kind, Option<&'a Rational>);

/// A formula's function of two operands.
pub(crate) struct BinaryHome {
    steps: BinarySteps,
    pub kind: fn([Known; 2]) -> Kind,
}

enum BinarySteps {
    /// One step, which every arithmetic has.
    Rational(BinaryOp),
    /// It has no exact steps, and with `None` no backend has it.
    Literal(Option<BinaryOp>),
    Several(fn(&mut Operations, &Operands) -> Option<usize>),
}

pub(crate) fn of_binary(op: Binary) -> BinaryHome {
    use BinarySteps::{Literal, Rational, Several};
    let either: fn([Known; 2]) -> Kind = |[(x, _), (y, _)]| x.join(y);
    let (steps, kind): (_, fn([Known; 2]) -> Kind) = match op {
        Binary::Add => (Rational(BinaryOp::Add), either),
        Binary::Sub => (Rational(BinaryOp::Sub), either),
        Binary::Min => (Rational(BinaryOp::Min(NanRule::Spread)), either),
        Binary::Max => (Rational(BinaryOp::Max(NanRule::Spread)), either),
        Binary::Mul => (Rational(BinaryOp::Mul), |[(x, _), (y, _)]| x.with(y, |p, q| Some(p * q))),
        Binary::Div => (Rational(BinaryOp::Div), |[(x, _), (y, divisor)]| {
            x.with(y, |p, _| Some(p * divisor.filter(|y| **y != 0)?.numer().clone().abs()))
        }),
        Binary::Pow => (Several(power), kind_of_power),
        Binary::Root => (Several(root), |_| Kind::Real),
        Binary::Binomial => (Literal(Some(BinaryOp::Nearest(op))), |[(x, _), _]| {
            x.with(x, |p, _| (p == 1).then_some(p))
        }),
        Binary::BitAnd | Binary::BitOr | Binary::BitXor => {
            (Literal(Some(BinaryOp::Nearest(op))), |_| Kind::integer())
        }
        Binary::Atan2 => (Literal(Some(BinaryOp::Apply(PairFunction::Atan2))), |_| Kind::Real),
        // As for one operand.
        _ => (Literal(None), |_| Kind::Real),
    };
    BinaryHome { steps, kind }
}

impl BinaryHome {
    /// `None` if it has no steps for that purpose.
    pub(crate) fn lower(&self, to: &mut Operations, operands: &Operands) -> Option<usize> {
        match (&self.steps, operands.purpose) {
            (BinarySteps::Several(lower), _) => lower(to, operands),
            (BinarySteps::Literal(_), Purpose::Balls | Purpose::Fractions) => None,
            (&BinarySteps::Rational(op) | &BinarySteps::Literal(Some(op)), _) => {
                Some(one_step(to, op, operands))
            }
            (BinarySteps::Literal(None), _) => Some(to.builder().push(Step::Fail(Unable::Lacks))),
        }
    }
}

fn one_step(to: &mut Operations, op: BinaryOp, operands: &Operands) -> usize {
    let (x, y) = (to.step(operands.x), to.step(operands.y));
    to.builder().binary(op, x, y)
}

/// `k`, if it is an exponent to multiply out.
pub(super) fn small_power(k: &Integer) -> Option<i32> {
    k.to_i32().filter(|k| (1..=LARGEST_POWER).contains(&k.unsigned_abs()))
}

fn kind_of_power([(x, base), (y, exponent)]: [Known; 2]) -> Kind {
    if !y.is_integer() {
        return Kind::Real;
    }
    let power = exponent.and_then(|y| y.numer().to_u32());
    x.with(y, |q, _| match power {
        _ if base.is_some_and(|x| *x == -1) => Some(q),
        Some(power) if q == 1 || power <= MOST_DENOMINATOR_BITS => Some(q.pow(power)),
        _ => None,
    })
}

fn power(to: &mut Operations, operands: &Operands) -> Option<usize> {
    let &Operands { x, y, purpose, precision } = operands;
    let small = y.integer().and_then(small_power);
    match (purpose, small) {
        (Purpose::Route, _) | (Purpose::Literal, None) => {
            return Some(one_step(to, BinaryOp::Pow, operands));
        }
        (_, Some(k)) => {
            let x = to.step(x);
            return Some(to.builder().integer_power(x, k));
        }
        (_, None) if y.is_integer && x.integer().is_some_and(|x| *x == -1) => {
            let exponent = to.step(y);
            return Some(alternating(to.builder(), exponent));
        }
        (Purpose::Fractions, None) => {
            return y.is_integer.then(|| one_step(to, BinaryOp::Pow, operands));
        }
        (Purpose::Balls, None) if y.is_integer && (x.is_integer || x.is_unit_fraction()) => {
            // The floor tells a ball that the exponent is exact.
            let (x, y) = (to.step(x), to.step(y));
            let exponent = floor(to.builder(), y);
            return Some(to.builder().binary(BinaryOp::Pow, x, exponent));
        }
        (Purpose::Balls, None) => {}
    }
    let log = match x.constant {
        Some(base) => to.builder().constant(base.log(precision).ok()?),
        None => {
            let (x, exponent) = (to.step(x), y.constant.and_then(Real::as_rational));
            if let Some(power) = exponent.and_then(|y| root::by_square_roots(to.builder(), x, y)) {
                return Some(power);
            }
            to.builder().apply(Function::Log, x)
        }
    };
    let exponent = to.step(y);
    let product = to.builder().binary(BinaryOp::Mul, exponent, log);
    Some(to.builder().apply(Function::Exp, product))
}

/// (−1)^m = 1 − 4{m/2} for an integer m.
fn alternating(steps: &mut StepBuilder, m: usize) -> usize {
    let half = steps.with_constant(BinaryOp::Mul, m, (1, 2));
    let fraction = frac(steps, half);
    let scaled = steps.with_constant(BinaryOp::Mul, fraction, -4);
    steps.with_constant(BinaryOp::Add, scaled, 1)
}

fn root(to: &mut Operations, operands: &Operands) -> Option<usize> {
    let (x, index) = (to.step(operands.x), operands.y.integer().filter(|index| **index > 0));
    Some(match (operands.purpose, index.and_then(small_power)) {
        (Purpose::Fractions, _) => return None,
        (Purpose::Balls, _) => root::for_balls(to.builder(), x, index?),
        (_, Some(2)) => to.builder().unary(UnaryOp::Sqrt, x),
        (_, Some(index)) => to.builder().apply(Function::Root(index as u32), x),
        (Purpose::Route, None) => one_step(to, BinaryOp::Nearest(Binary::Root), operands),
        (Purpose::Literal, None) => {
            let index = to.step(operands.y);
            root::by_power(to.builder(), x, index)
        }
    })
}
