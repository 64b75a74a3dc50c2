//! A number as a quotient of two polynomials, and what it shows that those are proportional, or not.

use rug::{Integer, Rational};

use super::groups;
use super::polynomial::{Generator, Monomial, Polynomial, Ring};
use super::rewrite::normal_form;
use crate::{Precision, Real};

pub(in crate::real) struct Quotient {
    ring: Ring,
    numerator: Polynomial,
    denominator: Polynomial,
    precision: Precision,
}

impl Quotient {
    pub(in crate::real) fn new(x: &Real, precision: Precision) -> Option<Self> {
        let (mut ring, form) = normal_form(x, precision)?;
        let (numerator, multiplier) = ring.clear_denominators(form)?;
        let denominator = ring.reduce(&multiplier)?;
        Some(Self { ring, numerator, denominator, precision })
    }

    /// Its value, in an algebraic form, if the transcendental monomials above and below have
    /// proportional coefficients.
    pub(in crate::real) fn algebraic(&self) -> Option<Real> {
        let Self { ring, numerator, denominator, precision } = self;
        let (above, below) = (groups(ring, numerator), groups(ring, denominator));
        let ratio = below.iter().find_map(|(key, y)| above.get(key)?.div(y, *precision).ok())?;
        let multiple = &ratio * &ring.polynomial_value(denominator);
        ring.polynomial_value(numerator)
            .compare(&multiple, *precision)
            .ok()?
            .is_eq()
            .then_some(ratio)
    }

    /// Decides whether it is a fraction, if its only generators are integers.
    ///
    /// Those are coprime, and their exponents are from 0 to below 1. So the ratio of two monomials is
    /// irrational, unless a generator is a power that undoes a root. Real roots of rationals whose ratios
    /// are irrational are linearly independent over the rationals (Besicovitch, Mordell, Siegel). So
    /// the quotient is rational just if its two polynomials are proportional.
    pub(in crate::real) fn as_fraction(&self) -> Option<Option<Rational>> {
        let Self { ring, numerator, denominator, .. } = self;
        let monomials = numerator.terms().chain(denominator.terms()).map(|(monomial, _)| monomial);
        for (id, exponent) in monomials.flat_map(Monomial::factors) {
            let Generator::Integer(base) = ring.generator(id) else { return None };
            if undoes_root(base, exponent.denom()) {
                return None;
            }
        }
        let (first, below) = denominator.terms().next()?;
        let above = numerator.terms().find(|(monomial, _)| *monomial == first);
        let ratio = above.map_or_else(Rational::new, |(_, above)| above.clone() / below);
        Some((Polynomial::default().plus(&ratio, denominator) == *numerator).then_some(ratio))
    }
}

/// Whether `x` is a k-th power for some k > 1 that divides `index`.
fn undoes_root(x: &Integer, index: &Integer) -> bool {
    let is_power = |k: u32| x.clone().root_rem(Integer::new(), k).1 == 0;
    x.is_perfect_power()
        && (2..x.significant_bits()).any(|k| index.is_divisible_u(k) && is_power(k))
}
