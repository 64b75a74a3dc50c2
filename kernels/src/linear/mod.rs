//! Linear floors ⌊αn + β⌋ on ranges that no scan can reach, by Euclid-like algorithms.
//!
//! ```
//! use nestfloor::linear::LinearFloor;
//! use nestfloor::{Precision, Program, Range};
//!
//! let floor = LinearFloor::of(&"floor(n*sqrt(2))".parse::<Program>()?).unwrap();
//! let sum = floor.sum(&"1..10^20".parse::<Range>()?, Precision::default())?;
//! assert_eq!(sum.to_string(), "7071067811865475244029154299167145145289");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! On a finite range, any real line has the floors of some rational one. Everything is done on that.

mod line;
mod parts;
mod polygon;
mod polytope;
mod prove;
mod shift;

use rug::{Integer, Rational};

use crate::{Fault, Precision, Program, Range, Real};
use line::Line;
pub(crate) use prove::{MOST_SLICES, NumberType, Solids, varying_input};
pub use prove::{Proof, prove};
pub use shift::{ExactInterval, Shift};

/// The most bits in an end of a range to sum: a little over 10^1233.
pub const MAX_RANGE_BITS: u32 = 4096;
/// The same for [`prove`] and [`Shift::smallest`], which take a sum for each bit: about 10^154.
pub const MAX_SEARCH_BITS: u32 = 512;

/// Why a question about a linear floor got no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinearError {
    /// A range, a constant or an answer is past this many bits.
    #[error("a number is too long: the limit here is {0} bits")]
    TooLong(u32),
    /// A tie could not be decided.
    #[error(transparent)]
    Exact(#[from] Fault),
    /// The argument does not cover this formula or backend.
    #[error("{0}")]
    Unsupported(&'static str),
    /// Counting the wrong terms of the whole range would take too long.
    #[error("counting the wrong terms past n = {countable_to} would take too long")]
    #[non_exhaustive]
    TooSlow {
        /// The end of the part that can be counted.
        countable_to: Integer,
        /// The first wrong n, if it is in that part.
        first_wrong: Option<Integer>,
    },
}

/// ⌊αn + β⌋, or its negative.
#[derive(Clone, Debug)]
pub struct LinearFloor {
    pub(crate) slope: Real,
    pub(crate) offset: Real,
    negated: bool,
}

impl LinearFloor {
    /// ⌊slope·n + offset⌋.
    pub fn new(slope: Real, offset: Real) -> Self {
        Self { slope, offset, negated: false }
    }

    /// `program` as one linear floor, if it is: `ceil`, `round`, `n+floor(…)` and
    /// `floor(floor(…)/3)` count too. For a program with inputs, it holds at their positions.
    pub fn of(program: &Program) -> Option<Self> {
        let LinearSum { slope, offset, floors } = LinearSum::of(program)?;
        let (negated, floor) = match &floors[..] {
            _ if !program.is_integer_valued() => return None,
            [] => (false, Self::new(0.into(), 0.into())),
            [(sign, floor)] if sign.significant_bits() == 1 => (*sign < 0, floor.clone()),
            _ => return None,
        };
        let inside = |outer: Integer| Real::from(if negated { -outer } else { outer });
        Some(Self {
            slope: &floor.slope + &inside(slope),
            offset: &floor.offset + &inside(offset),
            negated,
        })
    }

    /// The sum of its values on `range`, in time that grows as a power of the ends' length.
    pub fn sum(&self, range: &Range, precision: Precision) -> Result<Integer, LinearError> {
        Ok(self.line_on(range, precision)?.sum(range))
    }

    /// A rational line with the same floors on `range`.
    fn line_on(&self, range: &Range, precision: Precision) -> Result<Line, LinearError> {
        let reach = reach(range, MAX_RANGE_BITS)?;
        let line = self.plain_line_on(range, &reach, precision)?;
        Ok(if self.negated { line.negated() } else { line })
    }

    /// Two close parallel lines bracket the true one. An irrational line meets one lattice point at
    /// most, so when they are close enough their floors differ at one n or none; an exact floor there
    /// says which of them is right.
    fn plain_line_on(
        &self,
        range: &Range,
        reach: &Integer,
        precision: Precision,
    ) -> Result<Line, LinearError> {
        let [slope, offset] = [&self.slope, &self.offset].map(|x| x.to_rational(precision));
        if let (Some(slope), Some(offset)) = (&slope, &offset) {
            return Ok(Line::through(slope, offset));
        }
        // n is multiplied by the slope's error, and few ties are nearer than 1/reach. The 32 makes a second try rare.
        let least = 2 * reach.significant_bits() + 32;
        for places in std::iter::successors(Some(least), |places| Some(2 * places)) {
            let unit = Rational::from(1) >> places;
            let cut =
                |x: &Real| Ok::<_, Fault>(x.floor_scaled(places as i32, precision)? * unit.clone());
            let (slope, drift) = match &slope {
                Some(exact) => (exact.clone(), Rational::new()),
                None => (cut(&self.slope)?, unit.clone() * reach),
            };
            let offset = cut(&self.offset)?;
            let lower = Line::through(&slope, &(offset.clone() - &drift));
            let upper = Line::through(&slope, &(offset + drift + &unit));
            let differences = upper.sum(range) - lower.sum(range);
            if differences == 0 {
                return Ok(lower);
            }
            if differences == 1 {
                let n = lower.sole_difference(&upper, range);
                let exact = (&(&self.slope * &n.clone().into()) + &self.offset).floor(precision)?;
                return Ok(if exact == lower.at(&n) { lower } else { upper });
            }
            if places > least + precision.bits() {
                break;
            }
        }
        Err(precision.undecided().into())
    }
}

/// slope·n + offset + Σ coefficient·floor.
#[derive(Clone)]
pub(crate) struct LinearSum {
    pub slope: Integer,
    pub offset: Integer,
    pub floors: Vec<(Integer, LinearFloor)>,
}

impl LinearSum {
    pub(crate) fn affine(slope: Integer, offset: Integer) -> Self {
        Self { slope, offset, floors: Vec::new() }
    }

    /// ⌊Σ coefficient·term⌋, if that is one floor. A term may hold a floor of its own, where that is all that is
    /// then divided by an integer: ⌊(⌊x⌋ + k)/m⌋ = ⌊(x + k)/m⌋, and ⌊(k − ⌊x⌋)/m⌋ = −⌊(x − k + m − 1)/m⌋.
    pub(crate) fn floor_of(terms: &[(&Real, &Self)]) -> Option<Self> {
        let precision = Precision::default();
        let (mut line, mut inner) = (LinearFloor::new(0.into(), 0.into()), Vec::new());
        for &(coefficient, term) in terms {
            let scaled = |x: &Integer| coefficient * &x.clone().into();
            line.slope = &line.slope + &scaled(&term.slope);
            line.offset = &line.offset + &scaled(&term.offset);
            inner.extend(term.floors.iter().map(|(factor, floor)| (scaled(factor), floor)));
        }
        let (sign, floor) = match &inner[..] {
            [] => (1, line),
            [(coefficient, floor)] => {
                let (sign, divisor) = coefficient.to_rational(precision)?.into_numer_denom();
                let sign = sign.to_i32().filter(|sign| sign.abs() == 1)?;
                let whole = Real::from(divisor.clone());
                let slope =
                    (&line.slope * &whole).to_rational(precision).filter(Rational::is_integer)?;
                let offset = (&line.offset * &whole).floor(precision).ok()?;
                let offset = if sign < 0 { divisor.clone() - 1 - offset } else { offset };
                let divided = |x: &Real, y: Real| &(x + &y) * &Rational::from((1, &divisor)).into();
                let slope = divided(&floor.slope, (slope * sign).into());
                (sign, LinearFloor::new(slope, divided(&floor.offset, offset.into())))
            }
            _ => return None,
        };
        Some(Self { floors: vec![(sign.into(), floor)], ..Self::affine(0.into(), 0.into()) })
    }

    /// self + scale·other.
    pub(crate) fn plus(mut self, scale: &Integer, other: &Self) -> Self {
        self.slope += scale * &other.slope;
        self.offset += scale * &other.offset;
        self.floors.extend(
            other
                .floors
                .iter()
                .map(|(coefficient, floor)| (coefficient.clone() * scale, floor.clone())),
        );
        self
    }
}

/// The sum of `program` on `range` without a scan, if it is a rational combination of n, 1 and linear
/// floors.
pub fn floor_sum(program: &Program, range: &Range) -> Option<Result<Rational, LinearError>> {
    let (LinearSum { slope, offset, floors }, denominator) =
        (LinearSum::of(program).filter(|_| program.covers(range))?, program.denominator()?);
    let affine = Line::through(&slope.into(), &offset.into()).sum(range);
    let add = |total: Integer, (coefficient, floor): (Integer, LinearFloor)| {
        Ok(total + coefficient * floor.sum(range, program.precision())?)
    };
    Some(floors.into_iter().try_fold(affine, add).map(|total| Rational::from((total, denominator))))
}

/// The largest |n| in `range`, if that has at most `bits` bits.
pub(crate) fn reach(range: &Range, bits: u32) -> Result<Integer, LinearError> {
    let reach = range.first().clone().abs().max(range.last().clone().abs());
    if reach.significant_bits() > bits { Err(LinearError::TooLong(bits)) } else { Ok(reach) }
}

/// The integers from `first` to `length` past it.
fn from(first: &Integer, length: impl Into<Integer>) -> Range {
    Range::new(first, length.into() + first).unwrap_or_else(|_| Range::single(first))
}

/// The least n of `range` at which `holds`, for a test that stays true once it is. It tries n near
/// the start first.
pub(crate) fn first_where(
    range: &Range,
    mut holds: impl FnMut(&Integer) -> bool,
) -> Option<Integer> {
    let (mut low, mut stride) = (range.first().clone(), Integer::from(1));
    let mut high = low.clone();
    while !holds(&high) {
        if high == *range.last() {
            return None;
        }
        low = high + 1;
        // Any growth is right. A faster one takes fewer steps to pass the answer, and leaves more to bisect.
        stride = if stride < 1 << 16 { stride << 4 } else { stride << 16 };
        high = Integer::from(&low + &stride).min(range.last().clone());
    }
    while low < high {
        let middle = Integer::from(&low + &high) >> 1u32;
        if holds(&middle) { high = middle } else { low = middle + 1 }
    }
    Some(low)
}

/// `range` from its start to `last`, which is in it.
fn up_to(range: &Range, last: &Integer) -> Range {
    Range::new(range.first(), last).unwrap_or_else(|_| Range::single(last))
}
