//! The sine, the cosine and their inverses.
//!
//! The cosine of a rational multiple of π is algebraic, and is held as such, so that `separation`
//! decides its ties.

use std::cmp::Ordering;

use rug::Rational;

use super::{Op, Precision, Real, symbolic};
use crate::{Domain, Fault};

/// Which function an angle is the inverse of.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Inverse {
    Sine,
    Tangent,
}

fn half() -> Rational {
    (1, 2).into()
}

impl Real {
    pub(crate) fn sin(&self, precision: Precision) -> Self {
        match self.half_turns(precision) {
            Some(turns) => Self::cos_of_half_turns(&(turns - half())),
            None => Self::new(Op::Sin(self.clone())),
        }
    }

    pub(crate) fn cos(&self, precision: Precision) -> Self {
        match self.half_turns(precision) {
            Some(turns) => Self::cos_of_half_turns(&turns),
            None => Self::new(Op::Sin(self + &(&Self::pi() * &half().into()))),
        }
    }

    pub(crate) fn asin(&self, precision: Precision) -> Result<Self, Fault> {
        let half_turns = |r: Rational| Ok(&Self::pi() * &r.into());
        let sign = self.sign(precision)? as i32;
        match (self * &sign.into()).compare(&1.into(), precision)? {
            Ordering::Greater => Err(Fault::NoValue(Domain::InverseSine)),
            Ordering::Equal => half_turns((sign, 2).into()),
            Ordering::Less if sign == 0 => Ok(0.into()),
            Ordering::Less => match self.as_rational() {
                Some(x) if *x.as_abs() == half() => half_turns((sign, 6).into()),
                _ => Ok(self.angle(Inverse::Sine, precision)),
            },
        }
    }

    pub(crate) fn atan(&self, precision: Precision) -> Self {
        match [-1, 0, 1].into_iter().find(|&x| self.is_algebraically(x, precision)) {
            Some(x) => &Self::pi() * &Rational::from((x, 4)).into(),
            None => self.angle(Inverse::Tangent, precision),
        }
    }

    /// The inverse of `function` here, as rπ if this is the sine or the tangent of that. Digits suggest
    /// r, and cancelling proves it. Both functions are one to one for |r| < 1/2.
    fn angle(&self, function: Inverse, precision: Precision) -> Self {
        let angle = Self::new(Op::Angle(function, self.clone()));
        let proved_turns = || {
            let turns = &angle * &Self::pi().power(Rational::NEG_ONE);
            let r = turns.nearby_fraction(Self::GUESS_BITS, precision)??;
            let sine = Self::cos_of_half_turns(&(r.clone() - half()));
            let want = match function {
                Inverse::Sine => self.clone(),
                Inverse::Tangent => self * &Self::cos_of_half_turns(&r),
            };
            (*r.as_abs() < half() && symbolic::rational(&(&want - &sine), precision)? == 0)
                .then_some(r)
        };
        let may_be_such = self.as_rational().is_none() && self.is_algebraic_by_form();
        may_be_such.then(proved_turns).flatten().map_or(angle, |r| &Self::pi() * &r.into())
    }

    /// The rational r with x = rπ, if x shows one.
    fn half_turns(&self, precision: Precision) -> Option<Rational> {
        if self.is_algebraic_by_form() {
            return self.is_algebraically(0, precision).then(Rational::new);
        }
        symbolic::rational(&(self * &Self::pi().power(Rational::NEG_ONE)), precision)
    }

    /// cos(rπ). By Niven's theorem it is rational just where r's denominator is at most 3.
    pub(super) fn cos_of_half_turns(r: &Rational) -> Self {
        let r = (r.clone() / 2u32).rem_floor() * 2u32;
        let r = if r > 1 { 2u32 - r } else { r };
        let (sign, r) = if r > half() { (-1, 1u32 - r) } else { (1, r) };
        let size: Self = match r.denom().to_u32() {
            Some(1) => 1.into(),
            Some(2) => 0.into(),
            Some(3) => half().into(),
            // As roots, these cancel with the roots that people write.
            Some(4) => Self::from(half()).power(&half()),
            Some(6) => Self::from(Rational::from((3, 4))).power(&half()),
            _ => Self::new(Op::CosOfHalfTurns(r)),
        };
        &size * &sign.into()
    }
}
