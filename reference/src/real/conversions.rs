//! Real numbers from other numbers, and from and to text.

use std::fmt;
use std::str::FromStr;

use rug::{Float, Integer, Rational};

use super::{Precision, Real, Repr};
use crate::{EvalError, Fault, Formula, ParseError};

/// The decimal places that an irrational number shows, unless the format says how many.
const PLACES: usize = 20;

/// Why a text or a float is no [`Real`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConstantError {
    /// The text is not a formula.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// It has no value, could not be decided, or is past a limit.
    #[error(transparent)]
    Eval(#[from] EvalError),
    /// It has a variable.
    #[error("this is not a constant: write a number in place of n, or ask for its terms")]
    Variable,
    /// The float is infinite or a NaN.
    #[error("only a finite float has an exact value")]
    NotFinite,
}

impl From<Rational> for Real {
    fn from(value: Rational) -> Self {
        Self(Repr::Rational(value))
    }
}

macro_rules! from_rationals {
    ($($type:ty),+) => {$(
        impl From<$type> for Real {
            fn from(value: $type) -> Self {
                Rational::from(value).into()
            }
        }
    )+};
}

from_rationals!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
from_rationals!(Integer, &Integer, &Rational);

macro_rules! from_floats {
    ($($type:ty),+) => {$(
        /// The float's own value: `0.1` gives the binary fraction, where the text `"0.1"` gives a tenth.
        impl TryFrom<$type> for Real {
            type Error = ConstantError;

            fn try_from(value: $type) -> Result<Self, ConstantError> {
                Rational::try_from(value).map(Self::from).map_err(|_| ConstantError::NotFinite)
            }
        }
    )+};
}

from_floats!(f32, f64, &Float);

/// Reads any formula without n, such as `0.29`, `22/7` or `sqrt(2)*pi`.
impl FromStr for Real {
    type Err = ConstantError;

    fn from_str(text: &str) -> Result<Self, ConstantError> {
        text.parse::<Formula>()?
            .constant_value(Precision::default())?
            .ok_or(ConstantError::Variable)
    }
}

/// A rational is written exactly, as `22/7`. Any other number is cut after 20 places, and ends in `…`.
///
/// With a precision, as in `{:.3}`, either is rounded to so many places, halves to even. Where the last place cannot
/// be decided, the number is written as an enclosure, `[low, high]`.
impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let precision = Precision::default();
        let text = match (f.precision(), self.to_rational(precision)) {
            (Some(places), _) => self.decimal(places, |x| x.round_scaled(0, precision)),
            (None, Some(rational)) => Ok(rational.to_string()),
            (None, None) => self.decimal(PLACES, |x| x.floor(precision)).map(|text| text + "…"),
        };
        let text = text.unwrap_or_else(|_| format!("{self:?}"));
        let size = text.strip_prefix('-');
        f.pad_integral(size.is_none(), "", size.unwrap_or(&text))
    }
}

impl Real {
    /// Its decimal of so many `places`, where `round` takes a size to an integer.
    fn decimal(
        &self,
        places: usize,
        round: impl Fn(&Self) -> Result<Integer, Fault>,
    ) -> Result<String, Fault> {
        let is_negative = self.sign(Precision::default())?.is_lt();
        let scale = Integer::from(Integer::u_pow_u(10, places as u32));
        let digits = round(&(self * &if is_negative { -scale } else { scale }.into()))?.to_string();
        let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let (sign, point) = (if is_negative { "-" } else { "" }, if places > 0 { "." } else { "" });
        Ok(format!("{sign}{whole}{point}{fraction}"))
    }
}
