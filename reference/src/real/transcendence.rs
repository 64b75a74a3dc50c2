//! Proves that an algebraic function of one transcendental number is transcendental.
//!
//! By Lindemann's theorem π is transcendental, and so are the exponential, logarithm, sine and inverse
//! sine and tangent of an algebraic number, unless that or the result is 0. Let t be one of those, and
//! x = f(t), where f is made of algebraic numbers, arithmetic and roots. No divisor or radicand is 0 at
//! t, so near t, f is analytic and a branch of an algebraic function. If x were algebraic, f − x would
//! be such a branch too, and the zeros of those are algebraic unless they are 0 throughout. So
//! f′(t) ≠ 0 proves x transcendental.

use std::collections::HashMap;
use std::sync::Arc;

use rug::Rational;

use super::{Expression, Op, Precision, Real, Repr, descend};

pub(super) fn is_proved(x: &Real, precision: Precision) -> bool {
    let mut slopes = Slopes { precision, first: None, done: HashMap::new() };
    slopes.of(x).is_some_and(|slope| slope.sign(precision).is_ok_and(|sign| sign.is_ne()))
}

/// The variable by which slopes are taken.
#[derive(Clone, Copy, PartialEq)]
enum Variable {
    /// t, of which each transcendental part is a rational multiple.
    Itself,
    /// log t, where each is a rational power of t.
    Exponent,
}

struct Slopes {
    precision: Precision,
    /// The variable and its value, which the first transcendental part sets.
    first: Option<(Variable, Real)>,
    done: HashMap<*const Expression, Real>,
}

impl Slopes {
    /// `None` unless `x` is such a function of t.
    fn of(&mut self, x: &Real) -> Option<Real> {
        let expression = match &x.0 {
            Repr::Expression(expression) if !expression.algebraic => expression,
            _ => return Some(0.into()),
        };
        if let Some(known) = self.done.get(&Arc::as_ptr(expression)) {
            return Some(known.clone());
        }
        let slope = descend(|| self.of_op(x, &expression.op))?;
        self.done.insert(Arc::as_ptr(expression), slope.clone());
        Some(slope)
    }

    fn of_op(&mut self, whole: &Real, op: &Op) -> Option<Real> {
        Some(match op {
            Op::Add(x, y) => &self.of(x)? + &self.of(y)?,
            Op::Mul(x, y) => &(&self.of(x)? * y) + &(x * &self.of(y)?),
            Op::Power(x, r) => &(&self.of(x)? * &r.clone().into()) * &x.power(&(r.clone() - 1u32)),
            Op::CosOfHalfTurns(_) => 0.into(),
            _ if !op.operands().all(Real::is_algebraic_by_form) => return None,
            Op::Exp(x) => whole * &self.ratio(Variable::Exponent, x)?.into(),
            Op::Pi | Op::Log(_) | Op::Sin(_) | Op::Angle(..) => {
                self.ratio(Variable::Itself, whole)?.into()
            }
        })
    }

    /// `x` over the variable's value, if that is rational. The value must not be 0.
    fn ratio(&mut self, variable: Variable, x: &Real) -> Option<Rational> {
        let (first_variable, value) = self.first.get_or_insert_with(|| (variable, x.clone()));
        let ratio = (*first_variable == variable).then(|| x.div(value, self.precision).ok())??;
        ratio.to_rational(self.precision)
    }
}
