//! A block's terms as pairs of doubles, which vectors can compare.
//!
//! An *estimate* is a [`DoubleDouble`]. If it is finite, then:
//!
//! - it is within 2^-[`ACCURACY_BITS`]·|x| + 2^-1000 of its term x;
//! - below [`EXACT_BELOW`] in size, it is x itself if x is an integer, or if it looks exact: its `low` is 0, or
//!   both its parts are integers.
//!
//! One that is not finite says nothing, and its term must be asked for by itself.

use fearless_simd::dispatch;
use rug::Integer;

use super::aligned::Aligned;
use super::double_double::DoubleDouble;
use super::elementary::{Floating, ROUNDABLE_BELOW, nearest_i64, power_of_two};
use super::integers::small_integer;
use crate::{InstructionSet, Real};

/// The relative accuracy of an estimate: a round number, ten bits short of one operation's 2^-100 in double-doubles.
pub(crate) const ACCURACY_BITS: i64 = 90;
/// In a sum of integers below 2^104, each rounding error is an integer below 2^52, and those add exactly.
pub(crate) const EXACT_BELOW: f64 = power_of_two(100);

impl DoubleDouble {
    /// The estimate that says nothing.
    pub(crate) const UNKNOWN: Self = Self { high: f64::NAN, low: 0.0 };

    /// `x`, exactly.
    #[inline(always)]
    pub(crate) fn of_word(x: i64) -> Self {
        Self::sum(f64::from((x >> 32) as i32) * power_of_two(32), f64::from(x as u32))
    }

    /// The estimate of `x`.
    #[inline]
    pub(crate) fn of_integer(x: i128) -> Self {
        i64::try_from(x).map(Self::of_word).unwrap_or_else(|_| {
            let (top, middle, bottom) = ((x >> 64) as i64, (x >> 32) as u32, x as u32);
            let rest = Self::sum(f64::from(middle) * power_of_two(32), bottom.into());
            Self::of_word(top).scale(power_of_two(64)) + rest
        })
    }

    /// The estimate of `x`, if it is held as an integer that a double's exponent can reach.
    pub(crate) fn of_term(x: &Real) -> Self {
        x.as_integer().map_or(Self::UNKNOWN, Self::nearest_to)
    }

    /// The estimate of a number that was rounded to this, and is no integer below [`EXACT_BELOW`].
    #[inline]
    pub(crate) fn of_rounded(self) -> Self {
        let looks_exact = self.low == 0.0 || self.high.fract() == 0.0 && self.low.fract() == 0.0;
        if looks_exact && self.high.abs() < EXACT_BELOW { Self::UNKNOWN } else { self }
    }
}

/// The estimates of a block's terms.
#[derive(Clone, Copy)]
pub struct Estimates<'a> {
    pub(crate) high: &'a [f64],
    /// Without these, each finite `high` is its term.
    pub(crate) low: Option<&'a [f64]>,
}

impl<'a> Estimates<'a> {
    /// For terms that are doubles.
    pub(crate) fn exactly(high: &'a [f64]) -> Self {
        Self { high, low: None }
    }

    pub(crate) fn get(&self, index: usize) -> DoubleDouble {
        DoubleDouble { high: self.high[index], low: self.low.map_or(0.0, |low| low[index]) }
    }

    /// The term at `index`, which is an integer, if its estimate is exact.
    #[inline]
    pub(crate) fn integer(&self, index: usize) -> Option<i128> {
        let pair = self.get(index);
        if self.low.is_none() && pair.high.abs() < ROUNDABLE_BELOW {
            return Some(nearest_i64(pair.high).into());
        }
        pair.small_integer().filter(|_| pair.high.abs() < EXACT_BELOW)
    }
}

/// Estimates that may be still to be put together: each is upper·base + lower, whose first part is 0 or the larger.
#[derive(Clone, Copy)]
pub(crate) struct SplitEstimates<'a> {
    pub upper: &'a [f64],
    /// Without these the base is 1, and each finite `upper` is its term.
    pub lower: Option<&'a [f64]>,
    /// A power of two.
    pub base: f64,
}

impl<'a> From<Estimates<'a>> for SplitEstimates<'a> {
    fn from(Estimates { high, low }: Estimates<'a>) -> Self {
        Self { upper: high, lower: low, base: 1.0 }
    }
}

/// The indices of the `numbers` that fail a test, which nearly all pass.
#[inline(always)]
pub(crate) fn failing(
    set: InstructionSet,
    numbers: &[f64],
    passes: impl Fn(f64) -> bool + Copy,
) -> Vec<usize> {
    /// A test of so many without branches vectorises.
    const RUN: usize = 256;
    let mut indices = Vec::new();
    dispatch!(set.level(), _ => for (first, run) in (0..).step_by(RUN).zip(numbers.chunks(RUN)) {
        if !run.iter().fold(true, |all, &x| all & passes(x)) {
            indices.extend((first..).zip(run).filter(|&(_, &x)| !passes(x)).map(|(index, _)| index));
        }
    });
    indices
}

/// Room for [`Estimates`].
#[derive(Default)]
pub struct EstimateBuffer {
    high: Aligned<f64>,
    low: Aligned<f64>,
    count: usize,
    /// Whether some finite `high` may not be its term.
    has_low: bool,
}

#[inline(always)]
fn needs_low(pair: DoubleDouble) -> bool {
    !pair.high.is_nan() & ((pair.low != 0.0) | (pair.high.abs() >= EXACT_BELOW))
}

impl EstimateBuffer {
    /// Replaces the contents.
    #[inline(always)]
    pub(crate) fn fill(&mut self, pairs: impl ExactSizeIterator<Item = DoubleDouble>) {
        self.start(pairs.len());
        self.write(0, pairs);
    }

    /// Gets ready for `count` estimates, which are all to be written.
    pub(crate) fn start(&mut self, count: usize) {
        (self.count, self.has_low) = (count, false);
        self.high.grow(count);
        self.low.grow(count);
    }

    /// Writes the estimates from the index `first` on.
    #[inline(always)]
    pub(crate) fn write(&mut self, first: usize, pairs: impl Iterator<Item = DoubleDouble>) {
        let mut has_low = false;
        for ((high, low), pair) in
            self.high[first..].iter_mut().zip(&mut self.low[first..]).zip(pairs)
        {
            (*high, *low) = (pair.high, pair.low);
            has_low |= needs_low(pair);
        }
        self.has_low |= has_low;
    }

    /// Replaces each estimate by a function of it and the item beside it.
    #[inline(always)]
    pub(crate) fn update<T>(
        &mut self,
        items: impl Iterator<Item = T>,
        next: impl Fn(DoubleDouble, T) -> DoubleDouble,
    ) {
        for ((high, low), item) in self.high.iter_mut().zip(self.low.iter_mut()).zip(items) {
            DoubleDouble { high: *high, low: *low } =
                next(DoubleDouble { high: *high, low: *low }, item);
        }
        self.has_low = true;
    }

    pub(crate) fn set(&mut self, index: usize, pair: DoubleDouble) {
        (self.high[index], self.low[index]) = (pair.high, pair.low);
        self.has_low |= needs_low(pair);
    }

    pub(crate) fn view(&self) -> Estimates<'_> {
        Estimates {
            high: &self.high[..self.count],
            low: self.has_low.then(|| &self.low[..self.count]),
        }
    }

    /// The sum of the finite estimates, which are all exact integers.
    pub(crate) fn total(&self, set: InstructionSet) -> Integer {
        /// So many integers below 2^51 add up within a word.
        const RUN: usize = 1 << 12;
        let Estimates { high, low, .. } = self.view();
        let mut total = Integer::new();
        for run in high.chunks(RUN).chain(low.unwrap_or_default().chunks(RUN)) {
            let (sum, are_short) = dispatch!(set.level(), _ => {
                run.iter().fold((0i64, true), #[inline(always)] |(sum, are_short), &x| {
                    let x = if x.is_nan() { 0.0 } else { x };
                    (sum.wrapping_add(nearest_i64(x)), are_short & (x.abs() < ROUNDABLE_BELOW))
                })
            });
            total += if are_short {
                sum.into()
            } else {
                run.iter().filter_map(|&x| small_integer(x)).sum::<i128>()
            };
        }
        total
    }
}
