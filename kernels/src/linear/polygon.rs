//! Counts the lattice points of a polygon.

use rug::Integer;
use rug::ops::DivRounding;

use super::line::Line;
use crate::Range;

/// The points x with low ≤ form·x ≤ high.
#[derive(Clone, Debug)]
pub(super) struct Slab<const DIMENSIONS: usize> {
    pub form: [Integer; DIMENSIONS],
    pub low: Integer,
    pub high: Integer,
}

/// The integers that meet some linear conditions.
#[derive(Clone, Default)]
struct Solutions {
    first: Option<Integer>,
    last: Option<Integer>,
    is_empty: bool,
}

impl Solutions {
    /// Keeps the x with slope·x + offset ≥ 0.
    fn require(&mut self, slope: Integer, offset: Integer) {
        if slope == 0 {
            self.is_empty |= offset < 0;
        } else if slope > 0 {
            self.first = self.first.take().max(Some((-offset).div_ceil(slope)));
        } else {
            let last = offset.div_floor(-slope);
            self.last = Some(self.last.take().filter(|old| *old < last).unwrap_or(last));
        }
    }

    /// Keeps the x at which a/p + sign·b/q ≥ slack/(p·q), for the lines a/p and b/q.
    fn require_sum(&mut self, a: &Line, sign: i32, b: &Line, slack: bool) {
        let combine =
            |x: &Integer, y: &Integer| Integer::from(y * &a.divisor) * sign + x * &b.divisor;
        self.require(combine(&a.slope, &b.slope), combine(&a.offset, &b.offset) - u32::from(slack));
    }

    fn range(self) -> Option<Range> {
        Range::new(self.first?, self.last?).ok().filter(|_| !self.is_empty)
    }
}

/// The number of integer points (x, y) in all of `slabs`, which must bound a polygon.
pub(super) fn count(slabs: &[Slab<2>]) -> Integer {
    let mut solutions = Solutions::default();
    // Lines that bound y from above, and lines that bound −y from above.
    let (mut above, mut below) = (Vec::new(), Vec::new());
    for Slab { form: [a, b], low, high } in slabs {
        if *b == 0 {
            solutions.require(a.clone(), -low.clone());
            solutions.require(-a.clone(), high.clone());
            continue;
        }
        let from_high = Line { slope: -a.clone(), offset: high.clone(), divisor: b.clone().abs() };
        let from_low = Line { slope: a.clone(), offset: -low.clone(), divisor: b.clone().abs() };
        let (top, bottom) = if *b > 0 { (from_high, from_low) } else { (from_low, from_high) };
        above.push(top);
        below.push(bottom);
    }
    for (top, bottom) in above.iter().flat_map(|top| below.iter().map(move |bottom| (top, bottom)))
    {
        solutions.require_sum(top, 1, bottom, false);
    }
    // For these x the column holds a real y, and so ⌊top⌋ + ⌊bottom⌋ + 1 ≥ 0 integers.
    let Some(columns) = solutions.clone().range() else { return Integer::ZERO };
    sum_of_least(&above, &solutions) + sum_of_least(&below, &solutions) + columns.count()
}

/// The sum on `solutions` of the floor of the least of `lines`.
fn sum_of_least(lines: &[Line], solutions: &Solutions) -> Integer {
    let where_least = |(index, line): (usize, &Line)| {
        let mut solutions = solutions.clone();
        for (other_index, other) in lines.iter().enumerate().filter(|&(other, _)| other != index) {
            // Where two lines tie, the earlier counts.
            solutions.require_sum(other, -1, line, other_index < index);
        }
        solutions.range().map(|range| line.sum(&range))
    };
    lines.iter().enumerate().filter_map(where_least).sum()
}
