//! Rewrites sines and inverse functions.
//!
//! An angle is a sum of terms. The addition formulas bring its sine down to the sines and cosines of
//! single terms, and each cosine is written ±√(1 − sin²), so that no other relation is needed.

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::polynomial::{Generator, Monomial, Polynomial, common_divisor};
use super::rewrite::Rewriter;
use crate::real::circle::Inverse;
use crate::real::{Op, Real};

/// The largest multiple of an angle that is multiplied out. A larger one is an angle of its own.
const MOST_MULTIPLE: u32 = 256;

/// For each monomial met in an angle, the greatest rational that divides all its coefficients.
#[derive(Default)]
pub(super) struct Units {
    units: BTreeMap<Monomial, Rational>,
    /// Whether one has shrunk since it may have been used.
    pub was_split: bool,
}

impl Units {
    fn admit(&mut self, monomial: &Monomial, coefficient: &Rational) -> Rational {
        let unit = self.units.entry(monomial.clone()).or_insert_with(|| coefficient.clone().abs());
        let common = common_divisor(unit, coefficient);
        self.was_split |= common != *unit;
        unit.clone_from(&common);
        common
    }
}

/// A point of the unit circle.
#[derive(Clone)]
struct Turn {
    cos: Polynomial,
    sin: Polynomial,
}

impl Turn {
    fn none() -> Self {
        Self { cos: Polynomial::constant(1.into()), sin: Polynomial::default() }
    }
}

impl Rewriter {
    pub(super) fn sine(&mut self, angle: &Polynomial) -> Option<Polynomial> {
        let mut total = Turn::none();
        for (monomial, coefficient) in angle.terms() {
            let turn = self.turn_of_term(monomial, coefficient)?;
            total = self.joined(&total, &turn)?;
        }
        Some(total.sin)
    }

    /// The inverse of `function` at `x`.
    pub(super) fn angle(&mut self, function: Inverse, x: &Polynomial) -> Option<Polynomial> {
        if x.terms().len() == 0 {
            return Some(Polynomial::default());
        }
        let sign = Rational::from(self.nonzero_sign(&self.ring.polynomial_value(x))?);
        let of = Polynomial::default().plus(&sign, x);
        Some(Polynomial::term(sign, self.ring.intern(Generator::Angle { function, of })))
    }

    fn turn_of_term(&mut self, monomial: &Monomial, coefficient: &Rational) -> Option<Turn> {
        let generator = monomial.as_generator().map(|id| self.ring.generator(id).clone());
        let (unit, turn) = match generator {
            Some(Generator::Pi) => {
                let sin = self.cosine_of_half_turns(&(coefficient - Rational::from((1, 2))))?;
                return Some(Turn { cos: self.cosine_of_half_turns(coefficient)?, sin });
            }
            Some(Generator::Angle { function, of }) if coefficient.is_integer() => {
                (Rational::from(1), self.turn_of_inverse(function, of)?)
            }
            _ => {
                let unit = self.units.admit(monomial, coefficient);
                let is_near = Rational::from(coefficient / &unit).abs() <= MOST_MULTIPLE;
                let unit = if is_near { unit } else { coefficient.clone().abs() };
                let turn = self.plain_turn(Polynomial::term(unit.clone(), monomial.clone()))?;
                (unit, turn)
            }
        };
        self.multiple(&turn, (coefficient / unit).numer())
    }

    /// cos(rπ).
    pub(super) fn cosine_of_half_turns(&mut self, r: &Rational) -> Option<Polynomial> {
        let value = Real::cos_of_half_turns(r);
        // These cosines are rational, or square roots of rationals.
        if r.denom().to_u32().is_some_and(|q| q <= 4 || q == 6) {
            return self.expand_kept(value);
        }
        let within = r.clone().rem_floor();
        let size = Generator::CosOfHalfTurns((1u32 - within.clone()).min(within));
        Some(Polynomial::term(self.nonzero_sign(&value)?.into(), self.ring.intern(size)))
    }

    fn turn_of_inverse(&mut self, function: Inverse, x: Polynomial) -> Option<Turn> {
        Some(match function {
            Inverse::Sine => Turn { cos: self.root_beside_square(&x, -1, 1)?, sin: x },
            Inverse::Tangent => {
                let cos = self.root_beside_square(&x, 1, -1)?;
                Turn { sin: self.ring.mul(&x, &cos)?, cos }
            }
        })
    }

    /// An angle of which nothing more is known.
    fn plain_turn(&mut self, angle: Polynomial) -> Option<Turn> {
        let sign_at = |shift: &Real| {
            self.nonzero_sign(&Real::new(Op::Sin(&self.ring.polynomial_value(&angle) + shift)))
        };
        let quarter_turn = &Real::pi() * &Rational::from((1, 2)).into();
        let (of_sine, of_cosine) = (sign_at(&0.into())?, sign_at(&quarter_turn)?);
        let size = self.ring.intern(Generator::Sine { of: angle, negated: of_sine < 0 });
        let sin = Polynomial::term(of_sine.into(), size);
        let size = self.root_beside_square(&sin, -1, 1)?;
        Some(Turn { cos: Polynomial::default().plus(&of_cosine.into(), &size), sin })
    }

    /// (1 + sign·x²)^(halves/2), where that base is positive.
    fn root_beside_square(&mut self, x: &Polynomial, sign: i32, halves: i32) -> Option<Polynomial> {
        let base = Polynomial::constant(1.into()).plus(&sign.into(), &self.ring.mul(x, x)?);
        let size = self.factor_polynomial(&base)?.size;
        self.ring.reduce(&Monomial::default().times_power(&size, &(halves, 2).into()))
    }

    /// The turn by the sum of two angles.
    fn joined(&mut self, a: &Turn, b: &Turn) -> Option<Turn> {
        let ring = &mut self.ring;
        Some(Turn {
            cos: ring.mul(&a.cos, &b.cos)?.plus(Rational::NEG_ONE, &ring.mul(&a.sin, &b.sin)?),
            sin: ring.mul(&a.sin, &b.cos)?.plus(Rational::ONE, &ring.mul(&a.cos, &b.sin)?),
        })
    }

    fn multiple(&mut self, turn: &Turn, count: &Integer) -> Option<Turn> {
        let (size, mut total) = (count.as_abs(), Turn::none());
        for bit in (0..size.significant_bits()).rev() {
            total = self.joined(&total, &total)?;
            if size.get_bit(bit) {
                total = self.joined(&total, turn)?;
            }
        }
        let sign = if *count < 0 { Rational::NEG_ONE } else { Rational::ONE };
        Some(Turn { sin: Polynomial::default().plus(sign, &total.sin), ..total })
    }

    /// A number with the sign of `form`, if that is a small sum of inverse functions and other angles.
    ///
    /// A positive multiple of it has those functions with integer coefficients. If that is below 1 in
    /// size, it has the sign of its sine, in which they are gone.
    pub(super) fn sine_of_small_angle(&mut self, form: &Polynomial) -> Option<Polynomial> {
        let is_inverse = |id| matches!(self.ring.generator(id), Generator::Angle { .. });
        let parts = || form.terms().map(|(monomial, c)| (monomial.split(is_inverse), c));
        let ((_, cofactor), _) = parts().find(|((angle, _), _)| angle.as_generator().is_some())?;
        let scale =
            parts().try_fold(
                Integer::from(1),
                |scale, ((angle, rest), coefficient)| match angle.factors().count() {
                    0 => Some(scale),
                    _ => (rest == cofactor).then(|| scale.lcm(coefficient.denom())),
                },
            )?;
        let inverse = Monomial::default().times_power(&cofactor, Rational::NEG_ONE);
        let angle = self.ring.mul(form, &Polynomial::term(scale.into(), inverse))?;
        let is_small = |interval: &crate::Interval| (interval.exponent_above() <= 0).then_some(());
        // Two words are enough to see that, unless it is a close call. Then it is left as it is.
        self.ring.polynomial_value(&angle).refine(128, is_small)?;
        self.sine(&angle)
    }
}
