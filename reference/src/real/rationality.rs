//! Whether a real number is rational.

use rug::{Float, Integer, Rational};

use super::symbolic::{self, Quotient};
use super::{Interval, Precision, Real, descend, separation, transcendence};

/// What can be proved about whether a number is rational.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rationality {
    /// It is this fraction.
    Rational(Rational),
    /// It is algebraic, and no fraction.
    Algebraic,
    /// It is transcendental, by Lindemann's theorem.
    Transcendental,
    /// None of those could be proved.
    Unknown,
}

impl Real {
    /// The longest denominator that is guessed from a number's digits: a round number. Each guess is then proved.
    pub(super) const GUESS_BITS: u32 = 128;

    /// The value, if it can quickly be proved rational. `None` does not prove it irrational.
    pub fn to_rational(&self, precision: Precision) -> Option<Rational> {
        if let Some(x) = self.as_rational() {
            return Some(x.clone());
        }
        symbolic::rational(self, precision)
            .or_else(|| self.as_fraction_within(Self::GUESS_BITS, precision)?)
    }

    /// Whether it is rational, as far as that can be proved. Three kinds of number are decided:
    ///
    /// - those made by arithmetic from roots of rationals, of any index, if they are quick to multiply out;
    /// - other algebraic numbers, while their degree times their denominators' bits is below 2^14;
    /// - algebraic functions of one number that Lindemann's theorem shows to be transcendental.
    pub fn rationality(&self, precision: Precision) -> Rationality {
        if let Some(x) = self.to_rational(precision) {
            return Rationality::Rational(x);
        }
        let simplified = symbolic::simplified(self, precision);
        let mut forms = simplified.iter().chain([self]);
        if forms.clone().any(|x| transcendence::is_proved(x, precision)) {
            return Rationality::Transcendental;
        }
        let of_quotient = || Quotient::new(self, precision)?.algebraic()?.as_fraction(precision);
        match forms.find_map(|x| x.as_fraction(precision)).or_else(of_quotient) {
            Some(Some(x)) => Rationality::Rational(x),
            Some(None) => Rationality::Algebraic,
            None => Rationality::Unknown,
        }
    }

    /// Decides whether a number that is algebraic by form is a fraction.
    fn as_fraction(&self, precision: Precision) -> Option<Option<Rational>> {
        if !self.is_algebraic_by_form() {
            return None;
        }
        let of_radicals = || Quotient::new(self, precision)?.as_fraction();
        let by_search = || self.as_fraction_within(separation::denominator_bits(self)?, precision);
        let by_power = || {
            let power = symbolic::power_without_root(self, precision)?;
            descend(|| power.as_fraction(precision))?.is_none().then_some(None)
        };
        of_radicals().or_else(by_search).or_else(by_power)
    }

    /// Decides whether the value is a fraction whose denominator has at most `bits` bits.
    fn as_fraction_within(&self, bits: u32, precision: Precision) -> Option<Option<Rational>> {
        let Some(fraction) = self.nearby_fraction(bits, precision)? else { return Some(None) };
        let equal = self.compare(&fraction.clone().into(), precision).ok()?.is_eq();
        Some(equal.then_some(fraction))
    }

    /// The only such fraction that it can be, if there is one.
    pub(super) fn nearby_fraction(
        &self,
        bits: u32,
        precision: Precision,
    ) -> Option<Option<Rational>> {
        // Two such fractions are over 2^(−2·bits) apart. The extra word makes a chance match rare.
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
            // Only a convergent that is followed by a huge quotient can be that close: one of about 2^62, so a
            // test for 2^32 misses none.
            let is_close =
                fraction.numer().significant_bits() + 32 < fraction.denom().significant_bits();
            if is_close || fraction == 0 {
                let convergent = Rational::from((&p[1], &q[1]));
                if *interval.low() <= convergent && *interval.high() >= convergent {
                    return Some(Some(convergent));
                }
            }
            if fraction == 0 {
                return Some(None);
            }
            rest = fraction.recip();
        }
    }
}
