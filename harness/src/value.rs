//! Values as results hold and print them.

use std::{fmt, str::FromStr};

use nestfloor::reference::written_number;
use nestfloor::{Fault, Precision, Real};
use rug::{Integer, Rational, ops::Pow};
use serde::{Deserialize, Serialize};

use crate::{Error, Point, text};

/// A number of decimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "u32")]
pub struct Digits(u32);

impl Digits {
    /// The most digits that can be asked for: a round number, well within the limit on precision.
    pub const MAX: u32 = 100_000;

    /// The number.
    pub fn get(self) -> u32 {
        self.0
    }

    pub(crate) fn power_of_ten(self) -> Integer {
        Integer::from(10).pow(self.0)
    }

    /// One more, or at the limit one fewer. What is halfway between two decimals is far from halfway
    /// between two with that many places.
    pub(crate) fn neighbour(self) -> Self {
        Self(if self.0 < Self::MAX { self.0 + 1 } else { self.0 - 1 })
    }

    /// At least as many bits.
    pub(crate) fn bits(self) -> u32 {
        // log₂ 10 < 10/3.
        (self.0 * 10).div_ceil(3)
    }
}

impl Default for Digits {
    fn default() -> Self {
        // A few more than the 17 that tell doubles apart.
        Self(20)
    }
}

impl TryFrom<u32> for Digits {
    type Error = Error;

    fn try_from(digits: u32) -> Result<Self, Error> {
        let refuse = || Error::input(format!("give from 0 to the limit of {} digits", Self::MAX));
        (digits <= Self::MAX).then_some(Self(digits)).ok_or_else(refuse)
    }
}

impl FromStr for Digits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().unwrap_or(u32::MAX).try_into()
    }
}

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An exact rational, which prints as `p` or `p/q`, or a real that was rounded to decimal places.
///
/// A rounded value always prints with a point: √2 to no places is `1.`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    number: Rational,
    /// How many places it was rounded to, if it is not exact.
    places: Option<Digits>,
}

impl Value {
    /// `x` itself if it is held as a rational or is an integer, and otherwise `x` to `places`.
    pub fn new(x: &Real, places: Digits, precision: Precision) -> Result<Self, Fault> {
        if let Some(x) = x.as_rational() {
            return Ok(x.clone().into());
        }
        let scaled = &(x * &places.power_of_ten().into()) + &Rational::from((1, 2)).into();
        let rounded = Self::from_scaled(scaled.floor(precision)?, places);
        let is_integer = rounded.number.is_integer()
            && x.compare(&rounded.number.clone().into(), precision)
                .is_ok_and(|order| order.is_eq());
        Ok(if is_integer { rounded.number.into() } else { rounded })
    }

    /// The same, with a place more or fewer if `x` is too near halfway to round.
    pub(crate) fn to_about(x: &Real, places: Digits, precision: Precision) -> Result<Self, Fault> {
        Self::new(x, places, precision).or_else(|_| Self::new(x, places.neighbour(), precision))
    }

    /// The rounded decimal `scaled`/10^`places`.
    pub(crate) fn from_scaled(scaled: Integer, places: Digits) -> Self {
        Self { number: Rational::from((scaled, places.power_of_ten())), places: Some(places) }
    }

    /// `x` rounded to `places`. Halves go up.
    pub(crate) fn rounded(x: &Rational, places: Digits) -> Self {
        let scaled = x.clone() * places.power_of_ten() + Rational::from((1, 2));
        Self::from_scaled(scaled.floor().into_numer_denom().0, places)
    }

    /// How many places it was rounded to, if it is not exact.
    pub(crate) fn places(&self) -> Option<Digits> {
        self.places
    }

    /// The number that it prints as.
    pub fn number(&self) -> &Rational {
        &self.number
    }

    /// Whether that is the exact value.
    pub fn is_exact(&self) -> bool {
        self.places.is_none()
    }

    /// The same value, with a fraction rounded to `places`. Halves go up.
    #[must_use]
    pub fn in_decimals(&self, places: Digits) -> Self {
        if self.number.is_integer() || !self.is_exact() {
            return self.clone();
        }
        Self::rounded(&self.number, places)
    }

    /// The same as text, but without the zeros that would pad a decimal that ends sooner.
    pub fn as_decimal(&self, places: Digits) -> String {
        let rounded = self.in_decimals(places);
        if self.is_exact() && rounded.number == self.number {
            written_number(&self.number)
        } else {
            rounded.to_string()
        }
    }

    /// The same, but a double with more digits than people write is as its program would print it: the
    /// shortest decimal that rounds to it.
    pub fn as_printed(&self, places: Digits) -> String {
        self.as_double().unwrap_or_else(|| self.as_decimal(places))
    }

    /// As an input is written: such a double, a decimal, or else a fraction.
    pub(crate) fn as_input(&self) -> String {
        self.as_double().unwrap_or_else(|| written_number(&self.number))
    }

    fn as_double(&self) -> Option<String> {
        let double = self.number.to_f64();
        let is_double = self.is_exact() && !self.number.is_integer() && self.number == double;
        is_double.then(|| format!("{double:?}"))
    }
}

impl<T: Into<Rational>> From<T> for Value {
    fn from(number: T) -> Self {
        Self { number: number.into(), places: None }
    }
}

/// Divides by 10^`places` the integer that `text` holds from `start` on.
pub(crate) fn insert_point(text: &mut Vec<u8>, start: usize, places: Digits) {
    let (first_digit, places) = (start + usize::from(text[start] == b'-'), places.0 as usize);
    let zeros = (places + 1).saturating_sub(text.len() - first_digit);
    if zeros > 0 {
        text.splice(first_digit..first_digit, std::iter::repeat_n(b'0', zeros));
    }
    text.insert(text.len() - places, b'.');
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(places) = self.places else { return self.number.fmt(f) };
        let mut text = (self.number.clone() * places.power_of_ten()).to_string().into_bytes();
        insert_point(&mut text, 0, places);
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

impl FromStr for Value {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |_| Error::input(format!("`{}` is not a number", text.escape_debug()));
        let Some((whole, fraction)) = text.split_once('.') else {
            return text.parse::<Rational>().map(Self::from).map_err(|e| refuse(e.to_string()));
        };
        let scaled = [whole, fraction].concat().parse::<Integer>();
        let places = u32::try_from(fraction.len()).unwrap_or(u32::MAX).try_into()?;
        Ok(Self::from_scaled(scaled.map_err(|e| refuse(e.to_string()))?, places))
    }
}

impl Serialize for Value {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        text::serialize(self, to)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        text::deserialize(from)
    }
}

/// A term that came out wrong.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mismatch {
    /// Where: n, or the position among the inputs.
    #[serde(with = "text")]
    pub n: Integer,
    /// The inputs there. A result that was stored without them has only n.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inputs: Option<Point>,
    /// What came out.
    pub got: Value,
    /// The exact value.
    pub want: Value,
}

impl Mismatch {
    pub(crate) fn new(program: &nestfloor::Program, n: Integer, got: Value, want: Value) -> Self {
        Self { inputs: Some(Point::new(program, &n)), n, got, want }
    }

    /// The inputs.
    pub fn point(&self) -> Point {
        Point::or_n(self.inputs.as_ref(), &self.n)
    }
}
