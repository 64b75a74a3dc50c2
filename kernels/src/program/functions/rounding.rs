//! The ways to round to an integer.

use nestfloor_reference::Unary;
use rug::{Float, Integer};

/// A way to round to an integer. None rounds anything on the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// The floor.
    Down,
    /// The ceiling.
    Up,
    /// As a cast does.
    TowardZero,
    /// To nearest, with halves up, as in JavaScript.
    HalfUp,
    /// To nearest, with halves to even, as in Python.
    HalfEven,
    /// To nearest, with halves away from 0, as in C and Rust.
    HalfAway,
}

impl Rounding {
    /// Its function in a formula.
    pub fn meaning(self) -> Unary {
        match self {
            Self::Down => Unary::Floor,
            Self::Up => Unary::Ceil,
            Self::TowardZero => Unary::Trunc,
            Self::HalfUp => Unary::Round,
            Self::HalfEven => Unary::RoundEven,
            Self::HalfAway => Unary::RoundAway,
        }
    }

    /// Whether it jumps halfway between integers.
    pub fn is_to_nearest(self) -> bool {
        matches!(self, Self::HalfUp | Self::HalfEven | Self::HalfAway)
    }

    #[inline(always)]
    pub(crate) fn of_double(self, x: f64) -> f64 {
        match self {
            Self::Down => x.floor(),
            Self::Up => x.ceil(),
            Self::TowardZero => x.trunc(),
            Self::HalfEven => x.round_ties_even(),
            Self::HalfAway => x.round(),
            // The difference is exact.
            Self::HalfUp => {
                let nearest = x.round_ties_even();
                if x - nearest == 0.5 { (nearest + 1.0).copysign(x) } else { nearest }
            }
        }
    }

    pub(crate) fn of_mpfr(self, x: &mut Float) {
        match self {
            Self::Down => x.floor_mut(),
            Self::Up => x.ceil_mut(),
            Self::TowardZero => x.trunc_mut(),
            Self::HalfEven => x.round_even_mut(),
            Self::HalfUp
                if x.is_sign_negative() && !x.is_integer() && (x.clone() << 1u32).is_integer() =>
            {
                x.ceil_mut()
            }
            Self::HalfUp | Self::HalfAway => x.round_mut(),
        }
    }

    /// Of p/q, for q > 0.
    pub(crate) fn of_quotient(self, p: &Integer, q: &Integer) -> Integer {
        let (floor, rest) = <(Integer, Integer)>::from(p.div_rem_floor_ref(q));
        if rest.is_zero() {
            return floor;
        }
        let from_half = (rest << 1u32).cmp(q);
        let goes_up = match self {
            Self::Down => false,
            Self::Up => true,
            Self::TowardZero => p.is_negative(),
            _ if from_half.is_ne() => from_half.is_gt(),
            Self::HalfUp => true,
            Self::HalfEven => floor.is_odd(),
            Self::HalfAway => p.is_positive(),
        };
        floor + u32::from(goes_up)
    }
}
