//! Exact real numbers.
//!
//! A [`Real`] is a rational, or an expression that can be enclosed as tightly as one likes.
//! Refining the enclosure decides any comparison but a tie. `symbolic` and `separation` prove ties,
//! and `hidden` puts a number in a form in which they can.

mod circle;
mod conversions;
mod counting;
mod decide;
mod enclose;
mod functions;
mod hidden;
mod interval;
mod lattice;
mod meter;
mod rationality;
mod rounding;
mod separation;
mod symbolic;
mod transcendence;

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::{Arc, RwLock};

use rug::{Integer, Rational};

pub use conversions::ConstantError;
pub use decide::Precision;
use enclose::Enclosure;
pub use interval::Interval;
pub(crate) use meter::Meter;
pub use rationality::Rationality;

/// An exact real number. Clones of an irrational share one expression.
///
/// `+`, `-` and `*` on references always succeed. Whatever needs a comparison takes a
/// [`Precision`], and returns a [`Fault`](crate::Fault) sooner than a guess.
#[derive(Clone)]
pub struct Real(Repr);

#[derive(Clone)]
enum Repr {
    Rational(Rational),
    Expression(Arc<Expression>),
}

struct Expression {
    op: Op,
    algebraic: bool,
    /// The most precise enclosure so far.
    cache: RwLock<Option<Arc<Enclosure>>>,
}

/// Each operand is in its operation's domain: the constructors prove that first.
enum Op {
    Pi,
    Add(Real, Real),
    Mul(Real, Real),
    /// The base is positive, unless the exponent is an integer; and not 0 if that is negative.
    Power(Real, Rational),
    Exp(Real),
    Log(Real),
    Sin(Real),
    /// cos(rπ), for an r between 0 and 1/2.
    CosOfHalfTurns(Rational),
    /// For the inverse sine, the operand is below 1 in size.
    Angle(circle::Inverse, Real),
}

impl Op {
    fn operands(&self) -> impl Iterator<Item = &Real> {
        let operands = match self {
            Self::Pi | Self::CosOfHalfTurns(_) => [None, None],
            Self::Power(x, _) | Self::Exp(x) | Self::Log(x) | Self::Sin(x) | Self::Angle(_, x) => {
                [Some(x), None]
            }
            Self::Add(x, y) | Self::Mul(x, y) => [Some(x), Some(y)],
        };
        operands.into_iter().flatten()
    }
}

/// Runs one level of a recursion over an expression, which may be deeper than the stack.
pub(crate) fn descend<T>(level: impl FnOnce() -> T) -> T {
    // MPFR and GMP keep large temporaries on the stack. So with under 512 KiB left, it goes on in a new 4 MiB.
    stacker::maybe_grow(512 << 10, 4 << 20, level)
}

impl Drop for Expression {
    fn drop(&mut self) {
        descend(|| self.op = Op::Pi);
    }
}

impl Real {
    fn new(op: Op) -> Self {
        let algebraic =
            matches!(op, Op::Add(..) | Op::Mul(..) | Op::Power(..) | Op::CosOfHalfTurns(_))
                && op.operands().all(Self::is_algebraic_by_form);
        Self(Repr::Expression(Arc::new(Expression { op, algebraic, cache: RwLock::default() })))
    }

    /// The value, if it is held as a rational. [`to_rational`](Self::to_rational) looks harder.
    pub fn as_rational(&self) -> Option<&Rational> {
        match &self.0 {
            Repr::Rational(x) => Some(x),
            Repr::Expression(_) => None,
        }
    }

    /// The value, if it is held as an integer. [`to_integer`](Self::to_integer) looks harder.
    pub fn as_integer(&self) -> Option<&Integer> {
        self.as_rational().filter(|x| x.is_integer()).map(Rational::numer)
    }

    /// Whether it is made by arithmetic and roots alone, from rationals and from the sines and cosines
    /// of rational multiples of π.
    pub fn is_algebraic_by_form(&self) -> bool {
        match &self.0 {
            Repr::Rational(_) => true,
            Repr::Expression(expression) => expression.algebraic,
        }
    }

    /// The same number as an expression, so that no sum or product with it is written out in full.
    #[must_use]
    pub fn deferred(&self) -> Self {
        Self::new(Op::Add(self.clone(), 0.into()))
    }

    fn is(&self, value: i32) -> bool {
        self.as_rational().is_some_and(|x| *x == value)
    }
}

impl Add for &Real {
    type Output = Real;

    fn add(self, other: Self) -> Real {
        match (self.as_rational(), other.as_rational()) {
            (Some(x), Some(y)) => Rational::from(x + y).into(),
            _ if self.is(0) => other.clone(),
            _ if other.is(0) => self.clone(),
            _ => Real::new(Op::Add(self.clone(), other.clone())),
        }
    }
}

impl Mul for &Real {
    type Output = Real;

    fn mul(self, other: Self) -> Real {
        match (self.as_rational(), other.as_rational()) {
            (Some(x), Some(y)) => Rational::from(x * y).into(),
            _ if self.is(0) || other.is(1) => self.clone(),
            _ if other.is(0) || self.is(1) => other.clone(),
            _ => Real::new(Op::Mul(self.clone(), other.clone())),
        }
    }
}

impl Neg for &Real {
    type Output = Real;

    fn neg(self) -> Real {
        self * &Real::from(-1)
    }
}

impl Sub for &Real {
    type Output = Real;

    fn sub(self, other: Self) -> Real {
        self + &-other
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_rational() {
            Some(x) => write!(f, "{x}"),
            None => {
                let interval = self.enclose(Precision::MIN_BITS);
                write!(f, "[{:.18}, {:.18}]", interval.low(), interval.high())
            }
        }
    }
}
