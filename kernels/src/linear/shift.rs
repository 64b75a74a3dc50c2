//! Multiply-and-shift constants for a linear floor.

use rug::{Integer, Rational};

use super::line::Line;
use super::{
    LinearError, LinearFloor, MAX_RANGE_BITS, MAX_SEARCH_BITS, first_where, from, reach, up_to,
};
use crate::{Precision, Range};

/// `(n*multiplier + addend) >> shift`, in unbounded integers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shift {
    multiplier: Integer,
    addend: Integer,
    shift: u32,
}

/// An interval of n, with both ends included. `None` is no end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExactInterval {
    /// The least n.
    pub from: Option<Integer>,
    /// The greatest n.
    pub to: Option<Integer>,
}

/// The longest shift, and the most bits in a multiplier or an addend.
const MOST_BITS: u32 = 4 * MAX_RANGE_BITS;

impl Shift {
    /// Someone's constants. Each may have up to four times [`MAX_RANGE_BITS`].
    pub fn new(multiplier: Integer, addend: Integer, shift: u32) -> Result<Self, LinearError> {
        let fits =
            shift.max(multiplier.significant_bits()).max(addend.significant_bits()) <= MOST_BITS;
        fits.then_some(Self { multiplier, addend, shift }).ok_or(LinearError::TooLong(MOST_BITS))
    }

    /// The constants with the smallest shift that give `floor` on all of `range`. The multiplier
    /// is one of the two nearest to the slope, and the addend as near 0 as that allows.
    pub fn smallest(
        floor: &LinearFloor,
        range: &Range,
        precision: Precision,
    ) -> Result<Self, LinearError> {
        reach(range, MAX_SEARCH_BITS)?;
        let line = floor.line_on(range, precision)?;
        // A shift that works makes all longer ones work.
        let best = |shift: u32| Self::of_line(&line, range, shift);
        let shifts = from(&Integer::ZERO, 2 * range.count().significant_bits() + 2);
        let shift = first_where(&shifts, |shift| best(shift.to_u32_wrapping()).is_some());
        let found = shift
            .and_then(|shift| best(shift.to_u32_wrapping()))
            .ok_or(LinearError::TooLong(MOST_BITS))?;
        Self::new(found.multiplier, found.addend, found.shift)
    }

    /// The constants with this `shift` that give `floor` on all of `range`, chosen as for
    /// [`smallest`](Self::smallest), if there are any.
    pub fn with_shift(
        floor: &LinearFloor,
        range: &Range,
        shift: u32,
        precision: Precision,
    ) -> Result<Option<Self>, LinearError> {
        reach(range, MAX_SEARCH_BITS)?;
        if shift > MOST_BITS {
            return Err(LinearError::TooLong(MOST_BITS));
        }
        Ok(Self::of_line(&floor.line_on(range, precision)?, range, shift))
    }

    /// The slopes that work form an open interval around the line's own. So if any multiplier works, one of
    /// the two nearest does.
    fn of_line(line: &Line, range: &Range, shift: u32) -> Option<Self> {
        let scaled = Rational::from((line.slope.clone() << shift, &line.divisor));
        let nearest = [scaled.clone().floor(), scaled.ceil()].map(|x| x.into_numer_denom().0);
        let with_addend = |multiplier: Integer| {
            let [least, most] = addends(line, range, &multiplier, shift);
            (least <= most).then(|| Self {
                addend: Integer::ZERO.clamp(&least, &most),
                multiplier,
                shift,
            })
        };
        nearest.into_iter().filter_map(with_addend).min_by(|a, b| a.addend.cmp_abs(&b.addend))
    }

    /// M.
    pub fn multiplier(&self) -> &Integer {
        &self.multiplier
    }

    /// A.
    pub fn addend(&self) -> &Integer {
        &self.addend
    }

    /// S.
    pub fn shift(&self) -> u32 {
        self.shift
    }

    /// Its value at `n`.
    pub fn at(&self, n: &Integer) -> Integer {
        (Integer::from(n * &self.multiplier) + &self.addend) >> self.shift
    }

    /// The largest interval around `n` on which it equals `floor`, or `None` if it differs at `n`.
    pub fn exact_around(
        &self,
        floor: &LinearFloor,
        n: &Integer,
        precision: Precision,
    ) -> Result<Option<ExactInterval>, LinearError> {
        let to = self.last_exact_from(floor, n, precision)?;
        if to.as_ref().is_some_and(|to| to < n) {
            return Ok(None);
        }
        let mirrored = Self { multiplier: -self.multiplier.clone(), ..self.clone() };
        let mirrored_floor = LinearFloor { slope: -&floor.slope, ..floor.clone() };
        let from = mirrored.last_exact_from(&mirrored_floor, &-n.clone(), precision)?;
        Ok(Some(ExactInterval { from: from.map(|from| -from), to }))
    }

    /// The n before the first one, from `start` on, at which it differs from `floor`.
    fn last_exact_from(
        &self,
        floor: &LinearFloor,
        start: &Integer,
        precision: Precision,
    ) -> Result<Option<Integer>, LinearError> {
        let own_slope = Rational::from(&self.multiplier) >> self.shift;
        let slope = if floor.negated { -&floor.slope } else { floor.slope.clone() };
        // Parallel lines repeat after the slope's denominator; others part in the end.
        let period = slope
            .compare(&own_slope.clone().into(), precision)?
            .is_eq()
            .then(|| own_slope.denom().clone());
        // 2^63, 2^127 and so on: the bits double, up to twice the limit on a search.
        let lengths = (6..=(2 * MAX_SEARCH_BITS).ilog2())
            .map(|step| Integer::from(1) << ((1u32 << step) - 1));
        for length in lengths {
            let ahead = from(start, &length);
            let line = floor.line_on(&ahead, precision)?;
            let fails_by = |last: &Integer| {
                let [least, most] =
                    addends(&line, &up_to(&ahead, last), &self.multiplier, self.shift);
                self.addend < least || self.addend > most
            };
            if fails_by(ahead.last()) {
                return Ok(first_where(&ahead, fails_by).map(|wrong| wrong - 1));
            }
            if period.as_ref().is_some_and(|period| *period <= length) {
                return Ok(None);
            }
        }
        Err(LinearError::TooLong(2 * MAX_SEARCH_BITS))
    }
}

/// The least and the greatest A with 2^S·floor ≤ n·M + A < 2^S·(floor + 1) on all of `range`.
fn addends(line: &Line, range: &Range, multiplier: &Integer, shift: u32) -> [Integer; 2] {
    let unit = Integer::from(1) << shift;
    let least = line.maximum(range, &-multiplier.clone(), &unit);
    [least, -line.maximum(range, multiplier, &-unit.clone()) + unit - 1]
}
