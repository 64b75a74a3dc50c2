//! Proves ties by rewriting an expression as a polynomial in positive generators.
//!
//! The generators are coprime integers, π, exponentials, logarithms, sines, angles, and sums that stand
//! under a root, a logarithm or a fraction bar. Exponents are rational. Every rewrite is an identity of
//! positive reals, so a polynomial without terms proves a tie, and one whose terms share a sign
//! proves that sign. Any other outcome proves nothing, since the generators need not be independent.

mod angles;
mod basis;
mod polynomial;
mod quotient;
mod rewrite;

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::{Op, Precision, Real};
use crate::limits;
use polynomial::{Generator, Monomial, Polynomial, Ring, common_divisor};
pub(super) use quotient::Quotient;
use rewrite::{normal_form, sine_form};

/// The value of `x`, if everything irrational in it cancels.
pub(super) fn rational(x: &Real, precision: Precision) -> Option<Rational> {
    normal_form(x, precision)?.1.as_constant()
}

/// The sign of `x`, if its normal form shows it.
pub(super) fn sign(x: &Real, precision: Precision) -> Option<Ordering> {
    if x.is_algebraic_by_form() {
        return algebraic_sign(x, precision);
    }
    let of_form = |(mut ring, form): (Ring, Polynomial)| {
        let (form, _) = ring.clear_denominators(form)?;
        sign_of_terms(&ring, &form, precision)
            .or_else(|| sign_of_logarithms(&ring, &form, precision))
    };
    of_form(normal_form(x, precision)?).or_else(|| of_form(sine_form(x, precision)?))
}

fn algebraic_sign(x: &Real, precision: Precision) -> Option<Ordering> {
    let (mut ring, form) = normal_form(x, precision)?;
    sign_of_binomial(&ring, &form, precision)
        .or_else(|| sign_of_coefficients(&ring.clear_denominators(form)?.0))
}

fn sign_of_coefficients(form: &Polynomial) -> Option<Ordering> {
    shared_sign(form.terms().map(|(_, coefficient)| Some(coefficient.cmp0())))
}

/// The sign of `form`, if what is left in it no longer cancels, or does so only within the algebraic
/// coefficients of its transcendental monomials.
fn sign_of_terms(ring: &Ring, form: &Polynomial, precision: Precision) -> Option<Ordering> {
    sign_of_coefficients(form).or_else(|| ring.polynomial_value(form).rough_sign()).or_else(|| {
        shared_sign(groups(ring, form).values().map(|group| group.numeric_sign(precision)))
    })
}

/// The sign of a sum of numbers with these signs, if none is unknown and no two are opposite.
fn shared_sign(mut signs: impl Iterator<Item = Option<Ordering>>) -> Option<Ordering> {
    signs.try_fold(Ordering::Equal, |shared, sign| {
        let sign = sign?;
        (shared.is_eq() || sign != shared.reverse()).then_some(shared.then(sign))
    })
}

/// a·m − b·m′, for algebraic monomials, has the sign of (a·m/(b·m′))^L − 1. An L that clears the
/// exponents leaves their roots out of the separation bound.
fn sign_of_binomial(ring: &Ring, form: &Polynomial, precision: Precision) -> Option<Ordering> {
    let [(m, a), (other, b)] = form.terms().collect::<Vec<_>>()[..] else { return None };
    if a.cmp0() == b.cmp0() {
        return Some(a.cmp0());
    }
    let ratio = m.clone().times_power(other, Rational::NEG_ONE);
    let clearing =
        ratio.factors().fold(Integer::from(1), |l, (_, exponent)| l.lcm(exponent.denom()));
    let clearing = Rational::from(clearing.to_u16()?);
    let scale = Real::from(Rational::from(a / b).abs()).power(&clearing);
    let power = &scale * &ring.monomial_value(&Monomial::default().times_power(&ratio, &clearing));
    let excess = (&power - &1.into()).numeric_sign(precision)?;
    Some(if a.is_negative() { excess.reverse() } else { excess })
}

/// Σ cᵢ log gᵢ + r has the sign of Π gᵢ^(cᵢ/c) · exp(r/c) − 1, for the c > 0 that leaves those
/// exponents coprime integers.
fn sign_of_logarithms(ring: &Ring, form: &Polynomial, precision: Precision) -> Option<Ordering> {
    let (mut powers, mut rest) = (Monomial::default(), Polynomial::default());
    for (monomial, c) in form.terms() {
        match monomial.as_generator().map(|id| ring.generator(id)) {
            Some(&Generator::Log { of, negated }) => {
                let exponent = if negated { -c.clone() } else { c.clone() };
                powers = powers.times_power(&Monomial::of(of), &exponent);
            }
            _ => rest = rest.plus(c, &Polynomial::term(1.into(), monomial.clone())),
        }
    }
    powers.factors().next()?;
    let scale = powers.factors().fold(Rational::new(), |c, (_, k)| common_divisor(&c, k)).recip();
    let powers = Monomial::default().times_power(&powers, &scale);
    let mut product = ring.monomial_value(&powers);
    if rest.terms().len() > 0 {
        product = &product * &Real::new(Op::Exp(&ring.polynomial_value(&rest) * &scale.into()));
    }
    let excess = &product - &1.into();
    if !excess.is_algebraic_by_form() {
        let (mut ring, form) = normal_form(&excess, precision)?;
        let (form, _) = ring.clear_denominators(form)?;
        return sign_of_terms(&ring, &form, precision);
    }
    let is_within_limit = |(id, exponent): (_, &Rational)| {
        let bits = ring
            .value(id)
            .enclose(Precision::MIN_BITS)
            .exponent_above()
            .unsigned_abs()
            .saturating_add(1);
        Integer::from(exponent.numer() * bits).abs() <= limits::NUMBER_BITS
    };
    powers.factors().all(is_within_limit).then(|| excess.sign(precision).ok())?
}

/// The algebraic coefficient of each transcendental monomial.
fn groups(ring: &Ring, form: &Polynomial) -> BTreeMap<Monomial, Real> {
    let mut groups: BTreeMap<Monomial, Real> = BTreeMap::new();
    for (monomial, coefficient) in form.terms() {
        let (algebraic, rest) = monomial.split(|id| ring.value(id).is_algebraic_by_form());
        let group = groups.entry(rest).or_insert_with(|| 0.into());
        *group = &*group + &(&ring.monomial_value(&algebraic) * &coefficient.clone().into());
    }
    groups
}

/// `x`, rebuilt from its normal form.
pub(super) fn simplified(x: &Real, precision: Precision) -> Option<Real> {
    normal_form(x, precision).map(|(ring, form)| ring.polynomial_value(&form))
}

/// If `x` is a + b·m for rationals a and b, and m has a root of a sum in it: the least power of m that
/// has none. That is rational if `x` is.
pub(super) fn power_without_root(x: &Real, precision: Precision) -> Option<Real> {
    let (ring, form) = normal_form(x, precision)?;
    let monomials = form.terms().map(|(monomial, _)| monomial);
    let [m] = monomials.filter(|m| m.factors().next().is_some()).collect::<Vec<_>>()[..] else {
        return None;
    };
    let of_sums = m.factors().filter(|&(id, _)| matches!(ring.generator(id), Generator::Sum(_)));
    let index = of_sums.fold(Integer::from(1), |l, (_, exponent)| l.lcm(exponent.denom()));
    (index > 1).then(|| ring.monomial_value(&Monomial::default().times_power(m, &index.into())))
}
