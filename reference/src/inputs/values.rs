//! The values that one variable takes.

use std::sync::Arc;
use std::{fmt, str::FromStr};

use rug::{Integer, Rational};

use super::written_number;
use crate::{Formula, Interval, Precision, Range, Real};

/// A hardware float.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FloatWidth {
    /// `f32`.
    Single,
    /// `f64`.
    Double,
}

impl FloatWidth {
    /// `f32` or `f64`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Single => "f32",
            Self::Double => "f64",
        }
    }

    /// The float that is `rank` places above 0, or below it.
    #[inline(always)]
    pub fn of_rank(self, rank: i64) -> f64 {
        let size = match self {
            Self::Single => f32::from_bits(rank.unsigned_abs() as u32).into(),
            Self::Double => f64::from_bits(rank.unsigned_abs()),
        };
        if rank < 0 { -size } else { size }
    }

    /// The [rank](Self::of_rank) of `x`, which is of this type.
    pub fn rank(self, x: f64) -> i64 {
        let size = match self {
            Self::Single => (x.abs() as f32).to_bits().into(),
            Self::Double => x.abs().to_bits() as i64,
        };
        if x < 0.0 { -size } else { size }
    }

    /// How many floats in a row are evenly spaced: those from one power of 2 up to the next.
    pub fn binade(self) -> i64 {
        match self {
            Self::Single => 1 << (f32::MANTISSA_DIGITS - 1),
            Self::Double => 1 << (f64::MANTISSA_DIGITS - 1),
        }
    }

    /// The rank of infinity.
    fn end(self) -> i64 {
        match self {
            Self::Single => f32::INFINITY.to_bits().into(),
            Self::Double => f64::INFINITY.to_bits() as i64,
        }
    }

    fn exact(self, rank: i64) -> Rational {
        Rational::from_f64(self.of_rank(rank)).expect("a finite float")
    }

    /// The rank of the least float from `x` up, which is that of infinity if there is none.
    fn rank_from(self, x: &Real) -> Result<i64, crate::Fault> {
        let (mut low, mut high) = (1 - self.end(), self.end());
        while low < high {
            let middle = (low >> 1) + (high >> 1) + (low & high & 1);
            match x.compare(&self.exact(middle).into(), Precision::default())?.is_le() {
                true => high = middle,
                false => low = middle + 1,
            }
        }
        Ok(low)
    }
}

/// How some values lie.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Spacing {
    /// first + step·index, for a positive step.
    #[non_exhaustive]
    Even {
        /// The least.
        first: Rational,
        /// The distance to the next.
        step: Rational,
    },
    /// Consecutive floats.
    #[non_exhaustive]
    Floats {
        /// Their type.
        width: FloatWidth,
        /// The least one's [rank](FloatWidth::of_rank).
        first: i64,
    },
    /// As listed.
    Listed(Arc<[Real]>),
}

/// The values of a variable, all exact. There is at least one.
///
/// | it parses from | and gives |
/// |---|---|
/// | `25`, `0..99`, `0..100:5` | integers |
/// | `0.05`, `1/3`, `pi`, `0..200:0.01` | other numbers |
/// | `f32:0..1`, `f64:1..1.000001` | every float of the interval |
#[derive(Clone, Debug)]
pub struct Values {
    spacing: Spacing,
    count: Integer,
    are_integers: bool,
    /// What it prints as.
    text: String,
    /// For a list, the formulas of its irrational values, by index.
    irrationals: Arc<[(usize, Formula)]>,
}

/// Text that gives no [`Values`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ValuesError(String);

fn refusal(message: impl fmt::Display) -> ValuesError {
    ValuesError(message.to_string())
}

/// A constant of a list or a range.
struct Number {
    formula: Formula,
    value: Real,
}

impl Number {
    fn new(formula: Formula) -> Result<Self, ValuesError> {
        let precision = Precision::default();
        let value = formula.constant_value(precision).map_err(refusal)?;
        let value = value.ok_or_else(|| refusal(format!("`{formula}` is not a constant")))?;
        Ok(Self { value: value.to_rational(precision).map_or(value, Real::from), formula })
    }

    fn parse(text: &str) -> Result<Self, ValuesError> {
        // About a line of it.
        let shown: String = text.chars().take(80).flat_map(char::escape_debug).collect();
        let refuse =
            |error| refusal(format!("`{shown}` is not a number such as 25, 0.05 or 2^53: {error}"));
        Self::new(text.parse().map_err(refuse)?)
    }

    /// `2.0` is no integer to a programming language, but `1.5e6` is hardly meant as anything else.
    fn is_integer(&self) -> bool {
        let text = self.formula.to_string();
        self.value.as_integer().is_some() && (!text.contains('.') || text.contains(['e', 'E']))
    }

    fn rational(&self) -> Result<Rational, ValuesError> {
        let refuse = || refusal(format!("`{}` is not rational: give a decimal", self.formula));
        self.value.as_rational().cloned().ok_or_else(refuse)
    }
}

impl Values {
    /// The values of `constants`, in their order. They print as `label`.
    pub fn listed(
        label: impl Into<String>,
        constants: impl IntoIterator<Item = Formula>,
    ) -> Result<Self, ValuesError> {
        let (mut values, mut irrationals, mut are_integers) = (Vec::new(), Vec::new(), true);
        for constant in constants {
            let number = Number::new(constant)?;
            are_integers &= number.is_integer();
            if number.value.as_rational().is_none() {
                irrationals.push((values.len(), number.formula));
            }
            values.push(number.value);
        }
        if values.is_empty() {
            return Err(refusal("there are no values"));
        }
        Ok(Self {
            count: values.len().into(),
            spacing: Spacing::Listed(values.into()),
            are_integers,
            text: label.into(),
            irrationals: irrationals.into(),
        })
    }

    /// `count` values, at least one, from `first` on and a positive `step` apart.
    fn even(first: Rational, step: Rational, count: Integer, are_integers: bool) -> Self {
        let mut text = written_number(&first);
        if count > 1 {
            let last = step.clone() * (count.clone() - 1) + &first;
            text += &format!("..{}", written_number(&last));
            if step != 1 {
                text += &format!(":{}", written_number(&step));
            }
        }
        if !are_integers && first.is_integer() && (step.is_integer() || count == 1) {
            text.insert_str(first.to_string().len(), ".0");
        }
        let spacing = Spacing::Even { first, step };
        Self { spacing, count, are_integers, text, irrationals: Arc::new([]) }
    }

    /// The floats of these ranks.
    fn floats(width: FloatWidth, first: i64, last: i64) -> Self {
        let shortest = |rank| match width {
            FloatWidth::Single => format!("{:?}", width.of_rank(rank) as f32),
            FloatWidth::Double => format!("{:?}", width.of_rank(rank)),
        };
        let full = |rank| written_number(&width.exact(rank));
        let text = match first == last {
            true => format!("{}:{}", width.name(), shortest(first)),
            false => format!("{}:{}..{}", width.name(), full(first), full(last)),
        };
        Self {
            spacing: Spacing::Floats { width, first },
            count: Integer::from(last) - first + 1,
            are_integers: false,
            text,
            irrationals: Arc::new([]),
        }
    }

    /// How many there are.
    pub fn count(&self) -> &Integer {
        &self.count
    }

    /// Whether they were given as integers. Code receives any others as floats.
    pub fn are_integers(&self) -> bool {
        self.are_integers
    }

    /// How they lie.
    pub fn spacing(&self) -> &Spacing {
        &self.spacing
    }

    /// The same values, if they are consecutive integers.
    pub fn as_range(&self) -> Option<Range> {
        let Spacing::Even { first, step } = &self.spacing else { return None };
        let last = self.count.clone() - 1 + first.numer();
        Range::new(first.numer(), last).ok().filter(|_| self.are_integers && *step == 1)
    }

    /// The value at `index`, from 0.
    ///
    /// # Panics
    /// It may, for an index that is not below the count.
    pub fn at(&self, index: &Integer) -> Real {
        match &self.spacing {
            Spacing::Even { first, step } => (step.clone() * index + first).into(),
            Spacing::Floats { width, first } => width.exact(rank(*first, index)).into(),
            Spacing::Listed(values) => values[index.to_usize_wrapping()].clone(),
        }
    }

    /// The value at `index` alone.
    #[must_use]
    pub fn single(&self, index: &Integer) -> Self {
        if let Spacing::Floats { width, first } = self.spacing {
            return Self::floats(width, rank(first, index), rank(first, index));
        }
        let value = self.at(index);
        let found =
            self.irrationals.binary_search_by_key(&index.to_usize_wrapping(), |entry| entry.0);
        match found.map(|at| self.irrationals[at].1.clone()) {
            Ok(formula) => Self::irrational(Number { formula, value }),
            Err(_) => {
                let value = value.as_rational().cloned().unwrap_or_default();
                Self::even(value, 1.into(), 1.into(), self.are_integers)
            }
        }
    }

    fn irrational(Number { formula, value }: Number) -> Self {
        Self {
            spacing: Spacing::Listed(Arc::new([value])),
            count: 1.into(),
            are_integers: false,
            text: formula.to_string(),
            irrationals: Arc::new([(0, formula)]),
        }
    }

    /// The longest evenly spaced run of them that starts at `index`, unless they are listed.
    pub fn even_run(&self, index: &Integer) -> Option<Self> {
        let (first, left) =
            (self.at(index).as_rational()?.clone(), Integer::from(&self.count - index));
        match &self.spacing {
            Spacing::Even { step, .. } => {
                Some(Self::even(first, step.clone(), left, self.are_integers))
            }
            Spacing::Floats { width, first: least } => {
                let rank = rank(*least, index);
                let in_binade = width.binade() - rank.rem_euclid(width.binade());
                let step = match left > 1 {
                    true => width.exact(rank + 1) - &first,
                    false => 1.into(),
                };
                Some(Self::even(first, step, left.min(in_binade.into()), false))
            }
            Spacing::Listed(_) => None,
        }
    }

    /// An interval of `bits` bits that holds the values at `indices`.
    pub fn enclose(&self, indices: &Range, bits: u32) -> Interval {
        let at = |index: &Integer| self.at(index).enclose(bits);
        match &self.spacing {
            Spacing::Listed(_) => {
                indices.iter().fold(at(indices.first()), |all, index| all.hull(at(&index)))
            }
            _ => at(indices.first()).hull(at(indices.last())),
        }
    }

    /// The least and the greatest of them, if all are rational.
    pub fn extremes(&self) -> Option<[Rational; 2]> {
        if let Spacing::Listed(values) = &self.spacing {
            let all = || values.iter().filter_map(Real::as_rational);
            return self
                .irrationals
                .is_empty()
                .then(|| Some([all().min()?.clone(), all().max()?.clone()]))?;
        }
        let at = |index: Integer| self.at(&index).as_rational().cloned();
        Some([at(Integer::ZERO)?, at(self.count.clone() - 1)?])
    }

    fn parse_floats(width: FloatWidth, text: &str) -> Result<Self, ValuesError> {
        let value = |text: &str| Number::parse(text).map(|number| number.value);
        let from = |x: &Real| width.rank_from(x).map_err(refusal);
        let name = width.name();
        let Some((first, last)) = ends(text)? else {
            let x = value(text)?;
            let (above, below) = (from(&x)?, -from(&-&x)?);
            // The shortest spelling of the largest float is a little above it. This reaches just short of half a last place.
            let reach = width.exact(width.end() - 1)
                * Rational::from((1 + 4 * width.binade(), 4 * width.binade()));
            let size = x.abs(Precision::default()).map_err(refusal)?;
            if size.compare(&reach.into(), Precision::default()).map_err(refusal)?.is_gt() {
                return Err(refusal(format!("that is beyond the range of {name}")));
            }
            let [above, below] =
                [above, below].map(|rank| rank.clamp(1 - width.end(), width.end() - 1));
            let middle = Real::from((width.exact(above) + width.exact(below)) >> 1u32);
            let side = x.compare(&middle, Precision::default()).map_err(refusal)?;
            let rank = if side.is_gt() || side.is_eq() && above % 2 == 0 { above } else { below };
            return Ok(Self::floats(width, rank, rank));
        };
        let ends = (Number::parse(first)?, Number::parse(last)?);
        let (first, last) = (from(&ends.0.value)?, -from(&-&ends.1.value)?);
        if first > last {
            return Err(refusal(format!(
                "no {name} lies in that interval: write the smaller end first"
            )));
        }
        let text = format!("{name}:{}..{}", ends.0.formula, ends.1.formula);
        Ok(Self { text, ..Self::floats(width, first, last) })
    }
}

fn rank(first: i64, index: &Integer) -> i64 {
    first.wrapping_add(index.to_i64_wrapping())
}

/// The two ends of `A..B`, or `None` for text without dots.
fn ends(text: &str) -> Result<Option<(&str, &str)>, ValuesError> {
    match text.split_once("..") {
        Some((_, last)) if last.starts_with('.') => Err(refusal(
            "write a range with two dots, and a digit before each decimal point, as in 0..0.5:0.1",
        )),
        ends => Ok(ends.map(|(first, last)| (first, last.strip_prefix('=').unwrap_or(last)))),
    }
}

impl From<Range> for Values {
    fn from(range: Range) -> Self {
        Self::even(range.first().into(), 1.into(), range.count(), true)
    }
}

impl FromStr for Values {
    type Err = ValuesError;

    fn from_str(text: &str) -> Result<Self, ValuesError> {
        let text = text.trim();
        for width in [FloatWidth::Single, FloatWidth::Double] {
            if let Some(rest) =
                text.strip_prefix(width.name()).and_then(|rest| rest.strip_prefix(':'))
            {
                return Self::parse_floats(width, rest);
            }
        }
        let (span, step) =
            text.split_once(':').map_or((text, None), |(span, step)| (span, Some(step)));
        let Some((first, last)) = ends(span)? else {
            let number = Number::parse(span)?;
            // `1-100` is hardly meant as −99.
            let is_hyphenated = span.starts_with(|c: char| c.is_ascii_digit())
                && number.value.as_rational().is_some_and(|x| x.is_negative());
            if step.is_some() || is_hyphenated {
                return Err(refusal("write a range with two dots, as in 0..99 or 0..200:0.01"));
            }
            return Ok(match number.rational() {
                Ok(value) => Self::even(value, 1.into(), 1.into(), number.is_integer()),
                Err(_) => Self::irrational(number),
            });
        };
        let numbers =
            [Number::parse(first)?, Number::parse(last)?, Number::parse(step.unwrap_or("1"))?];
        let [first, last, stride] =
            [numbers[0].rational()?, numbers[1].rational()?, numbers[2].rational()?];
        if step.is_none() && !(first.is_integer() && last.is_integer()) {
            return Err(refusal(format!(
                "give a step, as in {span}:0.01, or ask for every float, as in f32:{span}"
            )));
        }
        if stride <= 0 || first > last {
            return Err(refusal(
                "write the smaller end first, and a step above 0, as in 0..200:0.01",
            ));
        }
        let count = ((last - &first) / &stride).floor().into_numer_denom().0 + 1;
        Ok(Self::even(first, stride, count, numbers.iter().all(Number::is_integer)))
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
