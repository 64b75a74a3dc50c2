//! Rebuilds a number with what its form hides: parts that are rational, and logarithms that are
//! rational combinations of others.
//!
//! Digits only suggest those. A part is replaced once the two are proved equal.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::Arc;

use rug::{Float, Integer, Rational};

use super::lattice::Candidates;
use super::{Expression, Interval, Op, Precision, Real, Repr, descend, separation, symbolic};

/// A guess is made only about a number that takes fewer bits than this, which is the default precision.
const QUICK_BITS: u32 = 1 << 16;
/// Each part costs a walk over all below it, so a huge expression is left in part as it is.
const MOST_PARTS: usize = 2000;
/// The search for a relation among this many takes a few tenths of a second.
const MOST_LOGARITHMS: usize = 12;
/// A proof that fails can take as long, so the search ends after this many.
const MOST_FAILURES: usize = 4;

/// A number equal to `x`, if anything is hidden in that.
pub(super) fn revealed(x: &Real, precision: Precision) -> Option<Real> {
    let known = vec![Logarithm { value: 1.into(), of: Real::e() }];
    let mut rebuilder =
        Rebuilder { precision, done: HashMap::new(), known, has_found: false, failures: 0 };
    let plain = rebuilder.rebuilt(x);
    rebuilder.has_found.then_some(plain)
}

/// A logarithm or an exponent: exp(`value`) = `of`.
struct Logarithm {
    value: Real,
    of: Real,
}

struct Rebuilder {
    precision: Precision,
    done: HashMap<*const Expression, Real>,
    /// No relation has been found among these.
    known: Vec<Logarithm>,
    has_found: bool,
    failures: usize,
}

impl Rebuilder {
    fn rebuilt(&mut self, x: &Real) -> Real {
        let Repr::Expression(expression) = &x.0 else { return x.clone() };
        if let Some(known) = self.done.get(&Arc::as_ptr(expression)) {
            return known.clone();
        }
        let value = descend(|| match &expression.op {
            Op::Pi | Op::CosOfHalfTurns(_) => x.clone(),
            Op::Sin(x) => {
                let x = self.rebuilt(x);
                match self.hidden_rational(&(&x * &Real::pi().power(Rational::NEG_ONE))) {
                    Some(turns) => Real::cos_of_half_turns(&(turns - Rational::from((1, 2)))),
                    None => Real::new(Op::Sin(x)),
                }
            }
            Op::Angle(function, x) => Real::new(Op::Angle(*function, self.rebuilt(x))),
            Op::Add(x, y) => &self.rebuilt(x) + &self.rebuilt(y),
            Op::Mul(x, y) => &self.rebuilt(x) * &self.rebuilt(y),
            Op::Power(x, exponent) if exponent.is_integer() || x.is_algebraic_by_form() => {
                self.rebuilt(x).power(exponent)
            }
            Op::Power(x, exponent) => self.logarithm(x).of.power(exponent),
            Op::Exp(x) => {
                let value = self.rebuilt(x);
                self.related(Logarithm { of: Real::new(Op::Exp(value.clone())), value }).of
            }
            Op::Log(x) => self.logarithm(x).value,
        });
        let value = self.hidden_rational(&value).map_or(value, Real::from);
        self.done.insert(Arc::as_ptr(expression), value.clone());
        value
    }

    /// To write a rational as one takes its roots out of the separation bound, which doubles with each,
    /// and lets a function of it cancel.
    fn hidden_rational(&mut self, x: &Real) -> Option<Rational> {
        let is_quick = || match x.is_algebraic_by_form() {
            true => separation::bits(x, self.precision).is_some_and(|gap| gap < QUICK_BITS),
            false => x.enclosure(Precision::MIN_BITS).reach < QUICK_BITS,
        };
        let is_open = x.as_rational().is_none() && self.done.len() < MOST_PARTS && is_quick();
        let fraction =
            is_open.then(|| x.nearby_fraction(Real::GUESS_BITS, self.precision))???;
        let is_equal = self.is_proved_zero(&(x - &fraction.clone().into()));
        self.has_found |= is_equal;
        is_equal.then_some(fraction)
    }

    /// Without a further search for what is hidden, which would never end.
    fn is_proved_zero(&mut self, x: &Real) -> bool {
        if self.failures == MOST_FAILURES {
            return false;
        }
        let by_separation = || x.is_algebraic_by_form().then(|| x.numeric_sign(self.precision))?;
        let sign =
            x.rough_sign().or_else(|| symbolic::sign(x, self.precision)).or_else(by_separation);
        self.failures += usize::from(sign.is_none());
        sign.is_some_and(Ordering::is_eq)
    }

    /// That of the positive `x`, rebuilt.
    fn logarithm(&mut self, x: &Real) -> Logarithm {
        let of = self.rebuilt(x);
        self.related(Logarithm { value: Real::new(Op::Log(of.clone())), of })
    }

    /// `new` in terms of the known logarithms, if it is a combination of them. Otherwise it joins them.
    fn related(&mut self, new: Logarithm) -> Logarithm {
        if new.value.as_rational().is_some() || self.known.len() > MOST_LOGARITHMS {
            return new;
        }
        let Some(weights) = self.weights(&new.value) else {
            self.known.push(Logarithm { value: new.value.clone(), of: new.of.clone() });
            return new;
        };
        self.has_found = true;
        let powers = self.known.iter().zip(&weights).map(|(known, weight)| known.of.power(weight));
        let of = powers.fold(1.into(), |product, power| &product * &power);
        Logarithm { value: self.combination(&weights), of }
    }

    fn combination(&self, weights: &[Rational]) -> Real {
        let terms = self.known.iter().zip(weights);
        terms.fold(0.into(), |sum, (known, weight)| &sum + &(&known.value * &weight.clone().into()))
    }

    /// Weights with which the known logarithms are proved to add up to `x`.
    fn weights(&mut self, x: &Real) -> Option<Vec<Rational>> {
        let values: Vec<_> =
            self.known.iter().map(|known| &known.value).chain([x]).cloned().collect();
        let (mut candidates, most_places) =
            (Candidates::new(values.len()), 2 * self.precision.min(Precision::default()).bits());
        let doublings = std::iter::successors(Some(2 * Precision::MIN_BITS), |p| Some(2 * p));
        for places in doublings.take_while(|&places| places <= most_places) {
            if self.failures == MOST_FAILURES {
                return None;
            }
            let digits: Option<Vec<_>> = values.iter().map(|x| self.digits(x, places)).collect();
            candidates.narrow(&digits?, places);
            let (own, others) =
                candidates.iter().filter_map(<[_]>::split_last).find(|(own, _)| **own != 0)?;
            let weights: Vec<_> = others.iter().map(|k| -Rational::from((k, own))).collect();
            // A relation that only nearly holds is refuted by more digits, and costs no proof.
            let excess = x - &self.combination(&weights);
            let is_near = excess.enclose(4 * places).sign().is_none_or(Ordering::is_eq);
            if is_near && self.is_proved_zero(&excess) {
                return Some(weights);
            }
        }
        None
    }

    /// About x·2^places.
    fn digits(&self, x: &Real, places: u32) -> Option<Integer> {
        let scaled = |interval: &Interval| {
            let is_narrow = interval.width_exponent() <= -(places as i32);
            let low = interval.low();
            is_narrow.then(|| Float::with_val(low.prec(), low << places).to_integer())?
        };
        x.refine(places + self.precision.bits(), scaled)
    }
}
