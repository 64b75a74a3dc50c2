//! Floors of a rational line: their sums and extremes.

use std::mem::swap;

use rug::ops::{DivRounding, NegAssign, RemRounding};
use rug::{Assign, Integer, Rational};

use crate::Range;

/// ⌊(slope·n + offset)/divisor⌋, for a positive divisor.
#[derive(Clone, Debug)]
pub(super) struct Line {
    pub slope: Integer,
    pub offset: Integer,
    pub divisor: Integer,
}

impl Line {
    /// A line with the floors of slope·n + offset.
    pub(super) fn through(slope: &Rational, offset: &Rational) -> Self {
        let (slope, divisor) = slope.clone().into_numer_denom();
        Self { slope, offset: (offset.clone() * &divisor).floor().into_numer_denom().0, divisor }
    }

    pub(super) fn at(&self, n: &Integer) -> Integer {
        (Integer::from(&self.slope * n) + &self.offset).div_floor(&self.divisor)
    }

    /// The line whose floors are the negatives of these.
    pub(super) fn negated(mut self) -> Self {
        self.slope.neg_assign();
        Self { offset: self.divisor.clone() - 1 - self.offset, ..self }
    }

    /// The line whose floors are these at the floors of `inner`, if this one's slope is 1 over an integer:
    /// ⌊(⌊x⌋ + b)/m⌋ = ⌊(x + b)/m⌋.
    pub(super) fn after(&self, inner: &Self) -> Option<Self> {
        let inner = match self.slope.to_i32()? {
            1 => inner.clone(),
            -1 => inner.clone().negated(),
            _ => return None,
        };
        let offset = inner.offset + &self.offset * &inner.divisor;
        Some(Self { slope: inner.slope, offset, divisor: inner.divisor * &self.divisor })
    }

    /// The line for n counted from `origin`.
    fn counted_from(&self, origin: &Integer) -> Self {
        Self { offset: Integer::from(&self.slope * origin) + &self.offset, ..self.clone() }
    }

    /// Brings slope and offset within 0..divisor, and gives what that takes from each.
    fn reduce(&mut self, [of_slope, of_offset]: &mut [Integer; 2], scratch: &mut Integer) {
        for (part, whole) in [(&mut self.slope, of_slope), (&mut self.offset, of_offset)] {
            (whole, &mut *scratch).assign(part.div_rem_floor_ref(&self.divisor));
            swap(part, scratch);
        }
    }

    /// The one n of `range` at which the floor of `other`, which is parallel and no lower, is above
    /// this line's. There the remainder is at its largest.
    pub(super) fn sole_difference(&self, other: &Self, range: &Range) -> Integer {
        debug_assert!(self.slope == other.slope && self.divisor == other.divisor);
        // Scaled by the count, the remainder outweighs n, which can then be read off the low digit.
        let count = range.count();
        let per_n = Integer::from(&self.slope * &count) + 1;
        let largest = self.maximum(range, &per_n, &-Integer::from(&self.divisor * &count));
        (largest - range.first()).rem_euc(count) + range.first()
    }

    /// The sum of the floors on `range`.
    ///
    /// With slope and offset below the divisor, the sum counts the lattice points under the line.
    /// Counting them by rows is a sum of the same kind with slope and divisor swapped, as in Euclid's
    /// algorithm.
    pub(super) fn sum(&self, range: &Range) -> Integer {
        let (mut line, mut count) = (self.counted_from(range.first()), range.count());
        let (mut total, mut wholes, mut scratch) =
            (Integer::new(), Default::default(), Integer::new());
        while count != 0 {
            line.reduce(&mut wholes, &mut scratch);
            scratch.assign(count.square_ref());
            scratch -= &count;
            scratch >>= 1;
            total += &scratch * &wholes[0];
            total += &count * &wholes[1];
            scratch.assign(&line.slope * &count);
            scratch += &line.offset;
            (&mut count, &mut line.offset).assign(scratch.div_rem_ref(&line.divisor));
            swap(&mut line.slope, &mut line.divisor);
        }
        total
    }

    /// The largest value of per_n·n + per_floor·floor on `range`.
    ///
    /// Among the n with one floor, only the first or the last can be best. Those lie on the line with
    /// slope and divisor swapped.
    pub(super) fn maximum(&self, range: &Range, per_n: &Integer, per_floor: &Integer) -> Integer {
        let (mut line, mut count) = (self.counted_from(range.first()), range.count());
        let (mut per_n, mut per_floor) = (per_n.clone(), per_floor.clone());
        let mut base = Integer::from(&per_n * range.first());
        let (mut wholes, mut scratch, mut best) = (Default::default(), Integer::new(), None);
        while count != 0 {
            line.reduce(&mut wholes, &mut scratch);
            per_n += &per_floor * &wholes[0];
            base += &per_floor * &wholes[1];
            let last = count - 1;
            count = line.at(&last);
            if per_n >= 0 {
                best = best.max(Some(last * &per_n + &count * &per_floor + &base));
            } else {
                best = best.max(Some(base.clone()));
                base += Integer::from(&per_n + &per_floor);
            }
            line.offset = line.divisor.clone() - line.offset - 1;
            swap(&mut line.slope, &mut line.divisor);
            swap(&mut per_n, &mut per_floor);
        }
        best.unwrap_or_default()
    }
}
