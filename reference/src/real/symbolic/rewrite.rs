//! Turns an expression into its normal form.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::mem::take;
use std::sync::Arc;

use rug::Rational;

use super::angles::Units;
use super::basis::Basis;
use super::polynomial::{Generator, GeneratorId, Monomial, Polynomial, Ring, words};
use crate::real::{Expression, Op, Precision, Real, Repr, descend};

/// A polynomial equal to `x`, or `None` if finding one is too much work.
pub(super) fn normal_form(x: &Real, precision: Precision) -> Option<(Ring, Polynomial)> {
    settled(precision, |rewriter| rewriter.expand(x))
}

/// A polynomial with the sign of `x`, if that is a small angle. See [`Rewriter::sine_of_small_angle`].
pub(super) fn sine_form(x: &Real, precision: Precision) -> Option<(Ring, Polynomial)> {
    settled(precision, |rewriter| {
        let form = rewriter.expand(x)?;
        let (form, _) = rewriter.ring.clear_denominators(form)?;
        rewriter.sine_of_small_angle(&form)
    })
}

fn settled(
    precision: Precision,
    rewrite: impl Fn(&mut Rewriter) -> Option<Polynomial>,
) -> Option<(Ring, Polynomial)> {
    let mut rewriter = Rewriter { precision, ..Rewriter::default() };
    let mut form = rewrite(&mut rewriter)?;
    // log 6 and log 2 + log 3 look alike only if the basis was split before either was written.
    while take(&mut rewriter.basis.was_split) | take(&mut rewriter.units.was_split) {
        rewriter.expanded.clear();
        rewriter.factored.clear();
        form = rewrite(&mut rewriter)?;
    }
    Some((rewriter.ring, form))
}

/// A number other than 0, as a sign and a monomial.
#[derive(Clone)]
pub(super) struct Factored {
    negative: bool,
    pub size: Monomial,
}

#[derive(Default)]
pub(super) struct Rewriter {
    pub ring: Ring,
    pub units: Units,
    precision: Precision,
    basis: Basis,
    expanded: HashMap<*const Expression, Polynomial>,
    factored: HashMap<*const Expression, Option<Factored>>,
    /// Numbers made on the way, whose addresses must not be used again while they are keys above.
    kept: Vec<Real>,
}

impl Rewriter {
    /// The sign of a part, which decides what is taken as a positive generator.
    fn sign(&self, x: &Real) -> Option<Ordering> {
        x.quick_sign().or_else(|| x.numeric_sign(self.precision))
    }

    /// ±1, if `x` is proved not to be 0.
    pub(super) fn nonzero_sign(&self, x: &Real) -> Option<i32> {
        self.sign(x).filter(|sign| sign.is_ne()).map(|sign| sign as i32)
    }

    /// `x` with its products multiplied out.
    fn expand(&mut self, x: &Real) -> Option<Polynomial> {
        let expression = match &x.0 {
            Repr::Rational(x) => return Some(Polynomial::constant(x.clone())),
            Repr::Expression(expression) => expression,
        };
        let key = Arc::as_ptr(expression);
        if !self.expanded.contains_key(&key) {
            let form = descend(|| self.expand_op(x, &expression.op))?;
            self.expanded.insert(key, form);
        }
        self.ring.spend(self.expanded[&key].terms().len())?;
        Some(self.expanded[&key].clone())
    }

    /// The same for a number that is no part of the expression.
    pub(super) fn expand_kept(&mut self, x: Real) -> Option<Polynomial> {
        self.kept.push(x.clone());
        self.expand(&x)
    }

    fn expand_op(&mut self, whole: &Real, op: &Op) -> Option<Polynomial> {
        match op {
            Op::Pi => Some(Polynomial::term(1.into(), self.ring.intern(Generator::Pi))),
            Op::Add(x, y) => Some(self.expand(x)?.plus(Rational::ONE, &self.expand(y)?)),
            Op::Mul(x, y) => {
                // In x^1000/x^999 there is nothing to multiply out.
                if (has_high_power(x) || has_high_power(y))
                    && let Some(form) = self.expand_factors(whole)
                {
                    return Some(form);
                }
                let (x, y) = (self.expand(x)?, self.expand(y)?);
                self.ring.mul(&x, &y)
            }
            Op::Power(x, exponent) => match exponent.numer().to_u32() {
                Some(power) if exponent.is_integer() => {
                    let x = self.expand(x)?;
                    self.ring.power(&x, power)
                }
                _ => self.expand_factors(whole),
            },
            Op::Exp(_) => self.expand_factors(whole),
            Op::Sin(x) => self.expand(x).and_then(|angle| self.sine(&angle)),
            Op::CosOfHalfTurns(r) => self.cosine_of_half_turns(r),
            Op::Angle(function, x) => self.expand(x).and_then(|x| self.angle(*function, &x)),
            Op::Log(x) => {
                let size = self.factor(x)?.size;
                size.factors().try_fold(Polynomial::default(), |sum, (id, exponent)| {
                    Some(sum.plus(exponent, &self.log(id)?))
                })
            }
        }
    }

    /// Expands `x` after its equal factors have cancelled.
    fn expand_factors(&mut self, x: &Real) -> Option<Polynomial> {
        let Factored { negative, size } = self.factor(x)?;
        let sign = if negative { Rational::NEG_ONE } else { Rational::ONE };
        Some(Polynomial::default().plus(sign, &self.ring.reduce(&size)?))
    }

    fn log(&mut self, id: GeneratorId) -> Option<Polynomial> {
        if let Generator::Exp(argument) = self.ring.generator(id) {
            return self.ring.reduce(&argument.clone());
        }
        let sign = self.sign(&(self.ring.value(id) - &1.into()))?;
        if sign.is_eq() {
            return Some(Polynomial::default());
        }
        let size = self.ring.intern(Generator::Log { of: id, negated: sign.is_lt() });
        Some(Polynomial::term((sign as i32).into(), size))
    }

    /// `x` with its products left as they are. `None` for 0, and for a factor of unknown sign.
    fn factor(&mut self, x: &Real) -> Option<Factored> {
        let expression = match &x.0 {
            Repr::Rational(x) => return self.factor_rational(x),
            Repr::Expression(expression) => expression,
        };
        let key = Arc::as_ptr(expression);
        if !self.factored.contains_key(&key) {
            let factored = descend(|| self.factor_op(x, &expression.op));
            self.factored.insert(key, factored);
        }
        self.factored[&key].clone()
    }

    fn factor_op(&mut self, whole: &Real, op: &Op) -> Option<Factored> {
        match op {
            Op::Mul(x, y) => {
                let (x, y) = (self.factor(x)?, self.factor(y)?);
                Some(Factored { negative: x.negative != y.negative, size: x.size.times(&y.size) })
            }
            Op::Power(x, exponent) => {
                let x = self.factor(x)?;
                let size = Monomial::default().times_power(&x.size, exponent);
                Some(Factored { negative: x.negative && exponent.numer().is_odd(), size })
            }
            Op::Exp(x) => Some(Factored { negative: false, size: self.exp(x)? }),
            Op::Pi
            | Op::Add(..)
            | Op::Log(_)
            | Op::Sin(_)
            | Op::CosOfHalfTurns(_)
            | Op::Angle(..) => {
                let form = self.expand(whole)?;
                // Over one denominator, 1 + tanh x and 1 − tanh x show what they share.
                let (numerator, denominator) =
                    match form.terms().len() > 1 && !whole.is_algebraic_by_form() {
                        true => self.ring.clear_denominators(form)?,
                        false => (form, Monomial::default()),
                    };
                let Factored { negative, size } = self.factor_polynomial(&numerator)?;
                Some(Factored { negative, size: size.times_power(&denominator, Rational::NEG_ONE) })
            }
        }
    }

    /// exp(Σ cᵢmᵢ) = Π exp(mᵢ)^cᵢ, and exp(log g) = g.
    fn exp(&mut self, x: &Real) -> Option<Monomial> {
        let form = self.expand_factors(x).or_else(|| self.expand(x))?;
        // Large terms that cancel, as in exp(10^30·π − k), must not be taken apart.
        // Terms below 2^13 are harmless, and so are those that are not much above their sum, or above
        // the logarithm of a number that is there already.
        let ids = form.terms().filter_map(|(monomial, _)| monomial.as_generator());
        let logs = ids.filter(|&id| matches!(self.ring.generator(id), Generator::Log { .. }));
        let sizes = logs
            .map(|id| self.ring.value(id))
            .chain([x])
            .map(|x| x.enclose(Precision::MIN_BITS).exponent_below());
        // "Not much" is 2^3 times. The cap is 2^20, as e to that power passes the limit on numbers.
        let most_bits = sizes.fold(10, i32::max).min(17) + 3;
        let is_large = |(monomial, coefficient): (&Monomial, &Rational)| {
            let term = &self.ring.monomial_value(monomial) * &coefficient.clone().into();
            term.enclose(Precision::MIN_BITS).exponent_above() > most_bits
        };
        if form.terms().len() > 1 && form.terms().any(is_large) {
            let Factored { negative, size } = self.factor_polynomial(&form)?;
            let exponent = if negative { Rational::NEG_ONE } else { Rational::ONE };
            return Some(
                Monomial::default().times_power(&self.ring.intern(Generator::Exp(size)), exponent),
            );
        }
        let mut product = Monomial::default();
        for (monomial, coefficient) in form.terms() {
            product = match monomial.as_generator().map(|id| self.ring.generator(id)) {
                Some(&Generator::Log { of, negated }) => {
                    let exponent = if negated { -coefficient.clone() } else { coefficient.clone() };
                    product.times_power(&Monomial::of(of), &exponent)
                }
                _ => {
                    let exp = self.ring.intern(Generator::Exp(monomial.clone()));
                    product.times_power(&exp, coefficient)
                }
            };
        }
        Some(product)
    }

    /// Takes out the common monomial and the content, so that multiples of one sum share a generator.
    pub(super) fn factor_polynomial(&mut self, form: &Polynomial) -> Option<Factored> {
        if let [(monomial, coefficient)] = form.terms().collect::<Vec<_>>()[..] {
            let Factored { negative, size } = self.factor_rational(coefficient)?;
            return Some(Factored { negative, size: size.times(monomial) });
        }
        let (common, form) = &self.ring.without_common_factor(form);
        let is_exponential = |(id, _)| matches!(self.ring.generator(id), Generator::Exp(_));
        let is_hyperbolic =
            form.terms().any(|(monomial, _)| monomial.factors().any(is_exponential));
        if let Some((outer, root)) = is_hyperbolic.then(|| form.as_square()).flatten() {
            let (outer, root) = (self.factor_polynomial(&outer)?, self.factor_polynomial(&root)?);
            let size = common.clone().times_power(&root.size, &2.into());
            return Some(Factored {
                size: size.times_power(&outer.size, Rational::NEG_ONE),
                ..outer
            });
        }
        let sign = self.nonzero_sign(&self.ring.polynomial_value(form))?;
        let content = form.content();
        let scale = self.factor_rational(&content)?.size.times(common);
        let sum = Polynomial::default().plus(&(content.recip() * sign), form);
        let size = scale.times(&self.ring.intern(Generator::Sum(sum)));
        Some(Factored { negative: sign < 0, size })
    }

    fn factor_rational(&mut self, x: &Rational) -> Option<Factored> {
        if *x == 0 {
            return None;
        }
        // Factoring counts as a unit of work for each bit.
        self.ring.spend(64 * (1 + words(x)))?;
        let mut size = Monomial::default();
        for (part, side) in [(&*x.numer().as_abs(), 1), (x.denom(), -1)] {
            for (element, exponent) in self.basis.factor(part) {
                let element = self.ring.intern(Generator::Integer(element));
                size = size.times_power(&element, &(Rational::from(exponent) * side));
            }
        }
        Some(Factored { negative: x.is_negative(), size })
    }
}

/// Whether `x` is a power that costs more to multiply out than to factor, or the reciprocal of one.
fn has_high_power(x: &Real) -> bool {
    /// A round number. Either way gives the same value.
    const LOW_POWER: u32 = 16;
    let Repr::Expression(expression) = &x.0 else { return false };
    match &expression.op {
        Op::Power(base, exponent) if *exponent == -1 => descend(|| has_high_power(base)),
        Op::Power(_, exponent) => *exponent.as_abs() > LOW_POWER,
        _ => false,
    }
}
