//! Whether a real number is rational.

use rug::{Float, Integer, Rational};

use super::{Interval, Op, Precision, Real, Repr, descend, separation, symbolic};

/// What can be proved about whether a number is rational.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rationality {
    /// It is this fraction.
    Rational(Rational),
    /// It is algebraic, and no fraction.
    Algebraic,
    /// It is transcendental, because π or e is.
    Transcendental,
    /// None of those could be proved.
    Unknown,
}

impl Real {
    /// The value, if it can quickly be proved rational. `None` does not prove it irrational.
    pub fn to_rational(&self, precision: Precision) -> Option<Rational> {
        if let Some(x) = self.as_rational() {
            return Some(x.clone());
        }
        symbolic::rational(self, precision).or_else(|| self.as_fraction_within(128, precision)?)
    }

    /// Whether it is rational: decided for an algebraic number, and for an algebraic function of π
    /// alone or of e alone.
    pub fn rationality(&self, precision: Precision) -> Rationality {
        if let Some(x) = self.to_rational(precision) {
            return Rationality::Rational(x);
        }
        let simplified = symbolic::simplified(self, precision);
        let mut forms = simplified.iter().chain([self]);
        if forms.clone().any(|x| x.is_transcendental(precision)) {
            return Rationality::Transcendental;
        }
        match forms.find_map(|x| x.as_fraction_within(separation::denominator_bits(x)?, precision))
        {
            Some(Some(x)) => Rationality::Rational(x),
            Some(None) => Rationality::Algebraic,
            None => Rationality::Unknown,
        }
    }

    /// Arithmetic with algebraic numbers other than 0, and powers, keep a number transcendental.
    fn is_transcendental(&self, precision: Precision) -> bool {
        let Repr::Expression(expression) = &self.0 else { return false };
        let beside_algebraic = |x: &Self, y: &Self| {
            let is_unit = || x.sign(precision).is_ok_and(|sign| sign.is_ne());
            x.is_algebraic_by_form() && is_unit() && y.is_transcendental(precision)
        };
        !expression.algebraic
            && descend(|| match &expression.op {
                Op::Power(x, _) => x.is_transcendental(precision),
                Op::Add(x, y) | Op::Mul(x, y)
                    if beside_algebraic(x, y) || beside_algebraic(y, x) =>
                {
                    true
                }
                _ => symbolic::is_polynomial_in_pi_or_e(self, precision),
            })
    }

    /// Decides whether the value is a fraction whose denominator has at most `bits` bits.
    pub(super) fn as_fraction_within(
        &self,
        bits: u32,
        precision: Precision,
    ) -> Option<Option<Rational>> {
        let places = 2 * bits + 64;
        let narrow = |interval: &Interval| {
            (interval.width_exponent() <= -(places as i32)).then(|| interval.clone())
        };
        let interval = self.refine(precision.bits() + 2 * places, narrow)?;
        // An interval this narrow holds one such fraction at most. By Legendre's theorem it is a
        // convergent of any number within 2^(2−places) of it.
        let scaled =
            Float::with_val(interval.low().prec(), interval.low() << places).to_integer()?;
        let mut rest = Rational::from(scaled) >> places;
        let (mut p, mut q) = ([Integer::ZERO, 1.into()], [Integer::from(1), Integer::ZERO]);
        loop {
            let (fraction, quotient) = rest.fract_floor(Integer::new());
            for pair in [&mut p, &mut q] {
                pair.swap(0, 1);
                pair[1] += Integer::from(&quotient * &pair[0]);
            }
            if q[1].significant_bits() > bits {
                return Some(None);
            }
            // Only a convergent that is followed by a huge quotient can be that close.
            let is_close =
                fraction.numer().significant_bits() + 32 < fraction.denom().significant_bits();
            if is_close || fraction == 0 {
                let convergent = Rational::from((&p[1], &q[1]));
                if *interval.low() <= convergent && *interval.high() >= convergent {
                    let equal = self.compare(&convergent.clone().into(), precision).ok()?.is_eq();
                    return Some(equal.then_some(convergent));
                }
            }
            if fraction == 0 {
                return Some(None);
            }
            rest = fraction.recip();
        }
    }
}
