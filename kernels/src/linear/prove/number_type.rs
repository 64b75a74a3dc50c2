//! A step's type, as far as a proof must know it.

use nestfloor_reference::FloatWidth;
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::super::LinearError;
use crate::backends::{F32, F64};
use crate::program::{Excess, IntegerType, Type};
use crate::{Backend, Exponents, Format, Numbers};

/// Numbers that lie on grids.
#[derive(Clone, Copy)]
pub(crate) enum NumberType {
    Float(FloatSystem),
    Fixed { integer_bits: i32, fraction_bits: i32 },
    Integer(IntegerType, Excess),
}

/// The numbers of a floating-point type.
#[derive(Clone, Copy)]
pub(crate) struct FloatSystem {
    pub radix: Radix,
    pub digits: i32,
    pub exponents: Exponents,
    /// A P such that a normal number is rounded by a relative 2^-P at most, and the type has every integer below 2^P and
    /// every half below 2^(P−1).
    pub bits: i32,
}

/// The base whose powers are a type's grids.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Radix(u32);

impl NumberType {
    /// That of a step of type `ty`, in a backend of this `format`.
    pub(crate) fn new(format: Format, ty: Type, excess: Excess) -> Result<Self, LinearError> {
        let refuse = |why| Err(LinearError::Unsupported(why));
        match (format.numbers, ty) {
            _ if format.is_exact() => refuse("the method handles only backends that round"),
            (_, Type::Integer(ty)) => Ok(Self::Integer(ty, excess)),
            (Numbers::Written, Type::Float(float)) => match float.width {
                FloatWidth::Single => Self::new(F32.format(), ty, excess),
                _ => Self::new(F64.format(), ty, excess),
            },
            (Numbers::Floats { radix, digits, exponents }, _) => Ok(Self::Float(FloatSystem {
                radix: Radix(radix),
                digits: digits as i32,
                exponents: exponents.unwrap_or(Exponents::new(i32::MIN, i32::MAX)),
                // Half a unit in the last place is a relative 1/(2·radix^(digits−1)) at most.
                bits: Integer::from(radix).pow(digits - 1).significant_bits() as i32,
            })),
            (Numbers::Fixed { integer_bits, fraction_bits }, _) => Ok(Self::Fixed {
                integer_bits: integer_bits as i32,
                fraction_bits: fraction_bits as i32,
            }),
            _ => refuse("the method needs numbers on a grid, which double-doubles are not"),
        }
    }

    pub(super) fn radix(self) -> Radix {
        if let Self::Float(floats) = self { floats.radix } else { Radix::TWO }
    }
}

impl Radix {
    pub(super) const TWO: Self = Self(2);

    /// x·radix^`exponent`.
    pub(super) fn scale(self, x: Rational, exponent: i32) -> Rational {
        if self == Self::TWO { x << exponent } else { x * Rational::from(self.0).pow(exponent) }
    }

    /// The e with radix^(e−1) ≤ |x| < radix^e. For 0 any e would do.
    pub(super) fn exponent(self, x: &Rational) -> i32 {
        let bits = x.numer().significant_bits() as i32 - x.denom().significant_bits() as i32;
        // |x| is above 2^(bits−1), so this is not too large.
        let least = (f64::from(bits - 1) / f64::from(self.0).log2()).floor() as i32;
        let is_above = |&e: &i32| self.scale(x.clone(), -e).cmp_abs(Rational::ONE).is_lt();
        (least + i32::from(self == Self::TWO)..).find(is_above).expect("powers have no bound")
    }

    /// The e with |x| = radix^e, if there is one.
    pub(super) fn logarithm(self, x: &Rational) -> Option<i32> {
        let exponent = self.exponent(x) - 1;
        self.scale(x.clone(), -exponent).cmp_abs(Rational::ONE).is_eq().then_some(exponent)
    }
}
