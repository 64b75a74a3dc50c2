//! Signs and floors: the places where a real number has to be compared.

use std::cmp::Ordering;

use rug::Integer;

use super::meter::{FREE_BITS, Meter};
use super::{Interval, Real, hidden, separation, symbolic};
use crate::{Fault, limits};

/// The size in bits past which refining gives up. It leaves room for a product of three of the largest values.
const MOST_REACH: u32 = 3 * limits::NUMBER_BITS;

/// How many bits, beyond the size of the numbers involved, to spend before "undecided".
///
/// An algebraic comparison goes on to its separation bound, if that is below 2^22 bits or below
/// this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precision(u32);

impl Precision {
    /// The least precision: where every refinement starts.
    pub const MIN_BITS: u32 = 64;

    /// A logarithm to this many bits takes about as long as a search for hidden relations.
    const MODEST: Self = Self(1 << 14);

    /// `None` unless `bits` is from [`MIN_BITS`](Self::MIN_BITS) to [`limits::PRECISION_BITS`].
    pub fn new(bits: u32) -> Option<Self> {
        (Self::MIN_BITS..=limits::PRECISION_BITS).contains(&bits).then_some(Self(bits))
    }

    /// The number of bits.
    pub fn bits(self) -> u32 {
        self.0
    }

    /// The fault for a comparison that is still open at this precision.
    pub fn undecided(self) -> Fault {
        Fault::Undecided { bits: self.0 }
    }
}

impl Default for Precision {
    fn default() -> Self {
        // About 20,000 digits: a round number. More settles closer calls, and takes longer to give up on a tie.
        Self(1 << 16)
    }
}

/// A long precision, raised to one of eight in its binade. In a chain of growing numbers a constant's
/// enclosure then serves many times.
pub(super) fn rounded_up(bits: u32) -> u32 {
    if bits <= FREE_BITS { bits } else { bits.next_multiple_of(1 << (bits.ilog2() - 3)) }
}

impl Real {
    /// Refines the enclosure until `settle` accepts it, spending up to `extra` bits beyond the size
    /// of the numbers involved.
    pub(super) fn refine<T>(
        &self,
        extra: u32,
        settle: impl Fn(&Interval) -> Option<T>,
    ) -> Option<T> {
        self.refine_up_to(|reach| reach + extra, settle)
    }

    /// The same, up to the precision that `limit` gives for the size of the numbers involved.
    fn refine_up_to<T>(
        &self,
        limit: impl Fn(u32) -> u32,
        settle: impl Fn(&Interval) -> Option<T>,
    ) -> Option<T> {
        let mut bits = Precision::MIN_BITS;
        loop {
            let enclosure = self.enclosure(bits);
            let (answer, reach) = (settle(&enclosure.interval), enclosure.reach);
            // A rewritten form can have parts far larger than any value of the formula.
            if answer.is_some() || bits >= limit(reach) || reach > MOST_REACH {
                return answer;
            }
            let more = bits.max(enclosure.lacking() + Precision::MIN_BITS);
            bits = rounded_up(bits + more).min(limit(reach));
            if !self.can_afford(bits) {
                return None;
            }
        }
    }

    fn can_afford(&self, bits: u32) -> bool {
        bits <= FREE_BITS || Meter::default().of_enclosure(self, bits).within_limit().is_ok()
    }

    /// Why refining it at this precision gave no answer.
    pub(super) fn unsettled(&self, precision: Precision) -> Fault {
        let reach = self.enclosure(Precision::MIN_BITS).reach.min(MOST_REACH);
        if self.can_afford(reach + precision.0) { precision.undecided() } else { Fault::TooCostly }
    }

    /// How it compares with 0.
    pub fn sign(&self, precision: Precision) -> Result<Ordering, Fault> {
        if let Some(x) = self.as_rational() {
            return Ok(x.cmp0());
        }
        // Each way costs more than the one before, and refining to the end costs most.
        let cheaply = |x: &Self| {
            let modest = precision.min(Precision::MODEST);
            let by_digits = || match x.is_algebraic_by_form() {
                true => x.numeric_sign(modest),
                false => x.refine_up_to(|reach| reach.min(modest.0) + modest.0, Interval::sign),
            };
            x.rough_sign().or_else(|| symbolic::sign(x, precision)).or_else(by_digits)
        };
        cheaply(self)
            .or_else(|| cheaply(&hidden::revealed(self, precision)?))
            .or_else(|| self.numeric_sign(precision))
            .ok_or_else(|| self.unsettled(precision))
    }

    /// The sign, if it shows at a precision that costs less than rewriting does.
    pub(super) fn rough_sign(&self) -> Option<Ordering> {
        // The cap is a round number. Past it, the sign is only left to the later ways.
        self.refine_up_to(|reach| reach.min(1024) + 2 * Precision::MIN_BITS, Interval::sign)
    }

    /// The sign, if a few words of precision beyond the size of the numbers show it.
    pub(super) fn quick_sign(&self) -> Option<Ordering> {
        self.refine(2 * Precision::MIN_BITS, Interval::sign)
    }

    /// The sign by refinement alone. An algebraic number nearer to 0 than its separation bound is 0.
    pub(super) fn numeric_sign(&self, precision: Precision) -> Option<Ordering> {
        let Some(gap) = separation::bits(self, precision) else {
            return self.refine(precision.0, Interval::sign);
        };
        // Dividing by a small number costs bits too, and a root of a number near 0 halves them. The 4 allows for
        // both. It is only a budget: the test below is the proof.
        self.refine(precision.0 + 4 * gap, |interval| {
            let within_gap = i64::from(interval.exponent_above()) <= -i64::from(gap);
            interval.sign().or(within_gap.then_some(Ordering::Equal))
        })
    }

    /// How it compares with `other`.
    pub fn compare(&self, other: &Self, precision: Precision) -> Result<Ordering, Fault> {
        match (self.as_rational(), other.as_rational()) {
            (Some(x), Some(y)) => Ok(x.cmp(y)),
            _ => (self - other).sign(precision),
        }
    }

    /// The integer k with k ≤ x < k + 1.
    pub fn floor(&self, precision: Precision) -> Result<Integer, Fault> {
        if let Some(x) = self.as_rational() {
            return Ok(x.floor_ref().into());
        }
        // Any width below 1 would do. At 2^-16 it seldom holds an integer, which would take a sign to settle.
        let narrow =
            |interval: &Interval| (interval.width_exponent() <= -16).then(|| interval.floors());
        let [low, high] =
            self.refine(precision.0, narrow).ok_or_else(|| self.unsettled(precision))?;
        // The enclosure is narrower than 1, so the two floors are equal or adjacent.
        if low == high || self.compare(&high.clone().into(), precision)?.is_lt() {
            Ok(low)
        } else {
            Ok(high)
        }
    }

    /// The value if it is an integer, and `None` if it is proved not to be.
    pub fn to_integer(&self, precision: Precision) -> Result<Option<Integer>, Fault> {
        let floor = self.floor(precision)?;
        let whole = self.compare(&floor.clone().into(), precision)?.is_eq();
        Ok(whole.then_some(floor))
    }

    /// The number itself, unless it is past [`limits::NUMBER_BITS`].
    pub fn within_limit(self, precision: Precision) -> Result<Self, Fault> {
        const LIMIT: u32 = limits::NUMBER_BITS;
        let fits = match self.as_rational() {
            Some(x) => x.numer().significant_bits().max(x.denom().significant_bits()) <= LIMIT,
            None => {
                let settle = |interval: &Interval| {
                    let fits = interval.exponent_above() <= LIMIT as i32;
                    (fits || interval.exponent_below() >= LIMIT as i32).then_some(fits)
                };
                let Some(fits) = self.refine(precision.0, settle) else {
                    let value =
                        self.cancelled(precision).ok_or_else(|| self.unsettled(precision))?;
                    return value.within_limit(precision);
                };
                fits
            }
        };
        if fits { Ok(self) } else { Err(Fault::TooLarge) }
    }

    /// Its value, if all that is transcendental cancels, as a divisor may that is too near 0 to enclose.
    fn cancelled(&self, precision: Precision) -> Option<Self> {
        (!self.is_algebraic_by_form())
            .then(|| symbolic::Quotient::new(self, precision))??
            .algebraic()
    }
}
