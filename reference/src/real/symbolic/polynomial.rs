//! Polynomials with rational exponents in positive generators.

use std::collections::{BTreeMap, BTreeSet};

use rug::{Integer, Rational};

use crate::real::circle::Inverse;
use crate::real::functions::rational_power;
use crate::real::{Op, Real, descend};

/// A position in a [`Ring`]. A generator is made only of earlier ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GeneratorId(usize);

/// A positive real number that is treated as a symbol.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Generator {
    Integer(Integer),
    Pi,
    Exp(Monomial),
    /// |log g|, which is −log g if `negated`.
    Log {
        of: GeneratorId,
        negated: bool,
    },
    Sum(Polynomial),
    /// The size of a sine, which is its negative if `negated`.
    Sine {
        of: Polynomial,
        negated: bool,
    },
    /// cos(rπ), for an r between 0 and 1/2.
    CosOfHalfTurns(Rational),
    /// An inverse function of a positive number.
    Angle {
        function: Inverse,
        of: Polynomial,
    },
}

/// Adds `amount` to an entry of a map that holds no zeros.
fn accumulate<K: Ord>(map: &mut BTreeMap<K, Rational>, key: K, amount: Rational) {
    let total = map.remove(&key).unwrap_or_default() + amount;
    if total != 0 {
        map.insert(key, total);
    }
}

/// A product of powers of generators, and so positive.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Monomial(BTreeMap<GeneratorId, Rational>);

impl Monomial {
    pub(super) fn of(id: GeneratorId) -> Self {
        Self([(id, 1.into())].into())
    }

    pub(super) fn as_generator(&self) -> Option<GeneratorId> {
        let (&id, exponent) = self.0.first_key_value()?;
        (self.0.len() == 1 && *exponent == 1).then_some(id)
    }

    pub(super) fn factors(&self) -> impl Iterator<Item = (GeneratorId, &Rational)> {
        self.0.iter().map(|(&id, exponent)| (id, exponent))
    }

    /// self · other^exponent.
    pub(super) fn times_power(mut self, other: &Self, exponent: &Rational) -> Self {
        for (id, own) in other.factors() {
            accumulate(&mut self.0, id, Rational::from(own * exponent));
        }
        self
    }

    pub(super) fn times(self, other: &Self) -> Self {
        self.times_power(other, Rational::ONE)
    }

    /// The factors that are `chosen`, and the others.
    pub(super) fn split(&self, chosen: impl Fn(GeneratorId) -> bool) -> (Self, Self) {
        let (yes, no) = self.0.clone().into_iter().partition(|&(id, _)| chosen(id));
        (Self(yes), Self(no))
    }
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Polynomial(BTreeMap<Monomial, Rational>);

impl Polynomial {
    pub(super) fn term(coefficient: Rational, monomial: Monomial) -> Self {
        let mut term = Self::default();
        accumulate(&mut term.0, monomial, coefficient);
        term
    }

    pub(super) fn constant(value: Rational) -> Self {
        Self::term(value, Monomial::default())
    }

    pub(super) fn as_constant(&self) -> Option<Rational> {
        let constant = self.0.keys().all(|monomial| monomial.0.is_empty());
        constant.then(|| self.0.values().sum())
    }

    pub(super) fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Rational)> {
        self.0.iter()
    }

    /// The greatest rational that divides every coefficient.
    pub(super) fn content(&self) -> Rational {
        self.0.values().fold(Rational::new(), |divisor, c| common_divisor(&divisor, c))
    }

    /// a and a + b/2, if it is a + b + c with b² = 4ac, and so (a + b/2)²/a. That is how √(sinh² x + 1)
    /// comes to cosh x.
    pub(super) fn as_square(&self) -> Option<(Self, Self)> {
        let [x, y, z] = self.terms().collect::<Vec<_>>()[..] else { return None };
        let ((m, a), (middle, b), _) =
            [(x, y, z), (y, z, x), (z, x, y)].into_iter().find(|(a, b, c)| {
                b.0.clone().times(b.0) == a.0.clone().times(c.0)
                    && b.1.clone().square() == Rational::from(a.1 * c.1) * 4u32
            })?;
        let outer = Self::term(a.clone(), m.clone());
        Some((outer.clone(), outer.plus(&(1, 2).into(), &Self::term(b.clone(), middle.clone()))))
    }

    /// self + scale · other.
    pub(super) fn plus(mut self, scale: &Rational, other: &Self) -> Self {
        for (monomial, coefficient) in other.terms() {
            accumulate(&mut self.0, monomial.clone(), Rational::from(scale * coefficient));
        }
        self
    }
}

/// The generators met so far, and arithmetic that knows their relations.
///
/// An operation returns `None` once the work allowed has been spent.
#[derive(Default)]
pub(super) struct Ring {
    generators: Vec<Generator>,
    values: Vec<Real>,
    ids: BTreeMap<Generator, GeneratorId>,
    work: usize,
}

impl Ring {
    /// Counted in terms and words of coefficient: a few tenths of a second.
    const WORK_ALLOWED: usize = 1 << 21;

    pub(super) fn spend(&mut self, work: usize) -> Option<()> {
        self.work += work;
        (self.work <= Self::WORK_ALLOWED).then_some(())
    }

    pub(super) fn generator(&self, id: GeneratorId) -> &Generator {
        &self.generators[id.0]
    }

    pub(super) fn value(&self, id: GeneratorId) -> &Real {
        &self.values[id.0]
    }

    pub(super) fn monomial_value(&self, monomial: &Monomial) -> Real {
        let powers = monomial.factors().map(|(id, exponent)| self.value(id).power(exponent));
        powers.fold(1.into(), |product, power| &product * &power)
    }

    pub(super) fn polynomial_value(&self, polynomial: &Polynomial) -> Real {
        polynomial.terms().fold(0.into(), |sum, (monomial, coefficient)| {
            &sum + &(&self.monomial_value(monomial) * &coefficient.clone().into())
        })
    }

    /// `generator`, which the caller has proved positive, as a monomial.
    pub(super) fn intern(&mut self, generator: Generator) -> Monomial {
        if let Some(&id) = self.ids.get(&generator) {
            return Monomial::of(id);
        }
        self.values.push(match generator {
            Generator::Integer(ref x) => x.clone().into(),
            Generator::Pi => Real::pi(),
            Generator::Exp(ref x) => Real::new(Op::Exp(self.monomial_value(x))),
            Generator::Log { of, negated } => {
                let log = Real::new(Op::Log(self.value(of).clone()));
                if negated { -&log } else { log }
            }
            Generator::Sum(ref x) => self.polynomial_value(x),
            Generator::Sine { ref of, negated } => {
                let sine = Real::new(Op::Sin(self.polynomial_value(of)));
                if negated { -&sine } else { sine }
            }
            Generator::CosOfHalfTurns(ref r) => Real::cos_of_half_turns(r),
            Generator::Angle { function, ref of } => {
                Real::new(Op::Angle(function, self.polynomial_value(of)))
            }
        });
        let id = GeneratorId(self.generators.len());
        self.generators.push(generator.clone());
        self.ids.insert(generator, id);
        Monomial::of(id)
    }

    /// The least power of each generator in `form`'s terms, and the quotient by their product. So
    /// 1 + 1/g and g + g² both leave 1 + g.
    pub(super) fn without_common_factor(&self, form: &Polynomial) -> (Monomial, Polynomial) {
        let least_power = |id: GeneratorId| {
            let exponents = form.0.keys().map(|term| term.0.get(&id).unwrap_or(Rational::ZERO));
            // To divide by a negative power of a sum, one has to multiply out.
            let is_sum = matches!(self.generator(id), Generator::Sum(_));
            let least = exponents.min().filter(|least| **least > 0 || **least < 0 && !is_sum)?;
            Some((id, least.clone()))
        };
        let ids: BTreeSet<_> = form.0.keys().flat_map(|term| term.0.keys().copied()).collect();
        let common = Monomial(ids.into_iter().filter_map(least_power).collect());
        let divided = |(monomial, c): (&Monomial, &Rational)| {
            (monomial.clone().times_power(&common, Rational::NEG_ONE), c.clone())
        };
        let quotient = Polynomial(form.terms().map(divided).collect());
        (common, quotient)
    }

    /// Multiplies out the whole powers of integers, and the positive whole powers of sums.
    pub(super) fn reduce(&mut self, monomial: &Monomial) -> Option<Polynomial> {
        // The latest sum goes first, since it may have the earlier ones as denominators.
        let latest_sum =
            monomial.0.iter().rev().find_map(|(&id, exponent)| match self.generator(id) {
                Generator::Sum(sum) if *exponent >= 1 => {
                    Some((id, sum.clone(), exponent.clone().floor()))
                }
                _ => None,
            });
        if let Some((id, sum, whole)) = latest_sum {
            let power = self.power(&sum, whole.numer().to_u32()?)?;
            let rest = monomial.clone().times_power(&Monomial::of(id), &-whole);
            return self.mul(&Polynomial::term(1.into(), rest), &power);
        }
        let (mut coefficient, mut rest) = (Rational::from(1), Monomial::default());
        for (id, exponent) in monomial.factors() {
            let whole = Rational::from(exponent.floor_ref());
            let kept = match self.generator(id) {
                Generator::Integer(x) if whole != 0 => {
                    coefficient *= rational_power(&x.into(), &whole)?;
                    exponent - whole
                }
                _ => exponent.clone(),
            };
            self.spend(1 + words(&coefficient))?;
            accumulate(&mut rest.0, id, kept);
        }
        Some(Polynomial::term(coefficient, rest))
    }

    pub(super) fn mul(&mut self, left: &Polynomial, right: &Polynomial) -> Option<Polynomial> {
        let mut product = Polynomial::default();
        for (a, x) in left.terms() {
            for (b, y) in right.terms() {
                // A product of two terms counts as 8 words, beside its coefficients.
                self.spend(8 + words(x) + words(y))?;
                let reduced = descend(|| self.reduce(&a.clone().times(b)))?;
                product = product.plus(&Rational::from(x * y), &reduced);
            }
        }
        Some(product)
    }

    pub(super) fn power(&mut self, base: &Polynomial, exponent: u32) -> Option<Polynomial> {
        let mut power = Polynomial::constant(1.into());
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.mul(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, base)?;
            }
        }
        Some(power)
    }

    /// A multiple of `form` in which no sum, logarithm or angle has a negative exponent, and what it was
    /// multiplied by.
    pub(super) fn clear_denominators(
        &mut self,
        mut form: Polynomial,
    ) -> Option<(Polynomial, Monomial)> {
        let mut multipliers = Monomial::default();
        // Multiplying out a sum brings in only earlier generators, so one pass downward is enough.
        for id in (0..self.generators.len()).rev().map(GeneratorId) {
            let lowest = form.0.keys().filter_map(|monomial| monomial.0.get(&id)).min();
            let divides = matches!(
                self.generator(id),
                Generator::Sum(_) | Generator::Log { .. } | Generator::Angle { .. }
            );
            if let Some(lowest) = lowest.filter(|lowest| divides && lowest.is_negative()) {
                let multiplier = Monomial([(id, -lowest.clone().floor())].into());
                multipliers = multipliers.times(&multiplier);
                form = self.mul(&form, &Polynomial::term(1.into(), multiplier))?;
            }
        }
        Some((form, multipliers))
    }
}

/// The greatest rational of which both are integer multiples.
pub(super) fn common_divisor(x: &Rational, y: &Rational) -> Rational {
    (x.numer().clone().gcd(y.numer()), x.denom().clone().lcm(y.denom())).into()
}

pub(super) fn words(x: &Rational) -> usize {
    (x.numer().significant_bits() + x.denom().significant_bits()) as usize / 64
}
