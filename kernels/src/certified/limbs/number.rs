//! What the planner knows of a number that the runner holds.

use nestfloor_reference::Interval;
use rug::float::Round;
use rug::{Float, Integer, Rational};

use super::encoding::Encoding;
use super::plan::{Slot, SlotConstant, digits};
use crate::{Precision, Real};

/// Past this a plan would fill the caches, and GMP's methods for long numbers do as well.
pub(super) const MOST_LIMBS: usize = 1024;
/// The bits of the planner's intervals. They are rounded outward, so this only sets how tight they are.
pub(super) const INTERVAL_BITS: u32 = 64;

/// A number of bits that is far past every limit on a plan, and far from overflow in a sum of a few.
pub(super) const FAR: i32 = 1 << 24;

/// ±limb·2^(W·weight).
#[derive(Clone, Copy)]
pub(super) struct Summand {
    /// Where the limb is. Without a slot it is the constant `bound`.
    pub slot: Option<Slot>,
    /// The limb is at most this in size, which is below 2^W.
    pub bound: u64,
    pub weight: i32,
    pub is_negative: bool,
}

/// A true value, and the sum of summands that stands for it.
#[derive(Clone)]
pub(super) struct Number {
    pub summands: Vec<Summand>,
    /// Holds the true value.
    pub range: Interval,
    /// Holds the sum of the summands, less the true value.
    pub error: Interval,
}

/// From `low`·2^`shift` to `high`·2^`shift`.
pub(super) fn interval(low: impl Into<Integer>, high: impl Into<Integer>, shift: i32) -> Interval {
    let end = |x: Integer, round| Float::with_val_round(INTERVAL_BITS, x, round).0 << shift;
    Interval::with_ends(end(low.into(), Round::Down), end(high.into(), Round::Up))
}

/// An e with |x| < 2^e for each x in `range`, unless it is [`FAR`].
pub(super) fn size_bits(range: &Interval) -> i32 {
    let bits = |x: &Float| x.get_exp().unwrap_or(if x.is_zero() { -FAR } else { FAR });
    bits(range.low()).max(bits(range.high())).clamp(-FAR, FAR)
}

pub(super) fn holds_zero(range: &Interval) -> bool {
    *range.low() <= 0 && *range.high() >= 0
}

/// The floors of the ends of `range`·2^`shift`, unless they are too long for a plan.
pub(super) fn ends(range: &Interval, shift: i32) -> Option<[Integer; 2]> {
    (size_bits(range) + shift <= 64 * MOST_LIMBS as i32).then_some(())?;
    let floor = |x: &Float| Some((x.clone() << shift).to_integer_round(Round::Down)?.0);
    Some([floor(range.low())?, floor(range.high())?])
}

impl Encoding {
    /// How many limbs hold `bits` bits.
    pub(super) fn limbs_for(self, bits: i32) -> i32 {
        bits.max(0).cast_unsigned().div_ceil(self.width()).cast_signed()
    }

    /// The bits of so many limbs.
    pub(super) fn bits_of(self, limbs: i32) -> i32 {
        limbs * self.width().cast_signed()
    }

    /// The summands of the constant `x`·2^(W·`weight`).
    pub(super) fn constant_summands(
        self,
        x: &Integer,
        weight: i32,
    ) -> impl Iterator<Item = Summand> + use<> {
        let (count, is_negative) = (x.significant_bits().div_ceil(self.width()), x.is_negative());
        let summand = move |(weight, digit): (i32, i64)| Summand {
            slot: None,
            bound: digit.cast_unsigned(),
            weight,
            is_negative,
        };
        (weight..)
            .zip(digits(&x.as_abs(), self.width(), count as usize))
            .map(summand)
            .filter(|summand| summand.bound != 0)
    }

    /// A bound on each limb of an integer of at most `size`, from the lowest up. There is at least one.
    pub(super) fn limb_bounds(self, size: &Integer) -> Option<Vec<u64>> {
        let lower = size.significant_bits().saturating_sub(1) / self.width();
        let top = Integer::from(size >> (lower * self.width())).to_u64()?;
        let lower = Some(lower as usize).filter(|&lower| lower < MOST_LIMBS)?;
        Some(std::iter::repeat_n(self.largest_limb(), lower).chain([top]).collect())
    }
}

impl Number {
    pub(super) fn exact(summands: Vec<Summand>, range: Interval) -> Self {
        Self { summands, range, error: interval(0, 0, 0) }
    }

    pub(super) fn integer(x: impl Into<Integer>, encoding: Encoding) -> Self {
        let x = x.into();
        Self::exact(encoding.constant_summands(&x, 0).collect(), interval(&x, &x, 0))
    }

    /// `x`, cut to at least `bits` binary places.
    pub(super) fn constant(
        x: &Real,
        bits: i32,
        encoding: Encoding,
        precision: Precision,
    ) -> Option<Self> {
        let places = if x.as_integer().is_some() { 0 } else { encoding.limbs_for(bits) };
        let is_short = |limbs: i32| limbs as usize <= 2 * MOST_LIMBS;
        let shift = is_short(places).then(|| encoding.bits_of(places))?;
        let scaled = x.floor_scaled(shift, precision).ok()?;
        is_short(encoding.limbs_for(scaled.significant_bits().cast_signed())).then_some(())?;
        let is_exact = x.as_rational().is_some_and(|x| Rational::from(x << shift).is_integer());
        let cut = i32::from(!is_exact);
        Some(Self {
            summands: encoding.constant_summands(&scaled, -places).collect(),
            range: interval(&scaled, scaled.clone() + cut, -shift),
            error: interval(-cut, 0, -shift),
        })
    }

    #[must_use]
    pub(super) fn negated(mut self) -> Self {
        self.summands.iter_mut().for_each(|summand| summand.is_negative ^= true);
        Self { summands: self.summands, range: self.range.negated(), error: self.error.negated() }
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.summands.iter().filter_map(|summand| summand.slot)
    }

    /// For an exact integer, its limbs where it is 0: those that cancel its constant summands, if it has any.
    pub(super) fn zero_constants(&self, encoding: Encoding) -> impl Iterator<Item = SlotConstant> {
        self.summands.iter().filter_map(move |limb| {
            let beside = self
                .summands
                .iter()
                .find(|summand| summand.slot.is_none() && summand.weight == limb.weight);
            let digit = beside.map_or(0, |summand| summand.bound.cast_signed());
            Some(SlotConstant { slot: limb.slot?, bits: encoding.encode(digit) })
        })
    }
}
