//! A sum of products, sorted into columns: the one place where something is left out.
//!
//! A sum is asked for to within about 2^-b. It has K = ⌈b/W⌉ columns below the point, and a *unit* is the
//! weight of the lowest, 2^(-WK). Each summand of one factor meets each summand of the other, and their product
//! has one of three fates.
//!
//! - If its bound is below 2^-b, it is dropped. That costs its bound. As limbs are below 2^W, this takes
//!   every product whose weight is two or more columns below the lowest.
//! - If its weight is one column below the lowest, only its upper half is added. That costs under a unit.
//! - Otherwise it is added exactly.
//!
//! Those costs are added up as they arise, and so are the errors that the factors bring. The result is an
//! interval that holds the sum's error. No step depends on its being small: only a floor's chance of doubt
//! does.

use std::collections::BTreeMap;

use nestfloor_reference::Interval;
use rug::Integer;

use super::encoding::Encoding;
use super::number::{INTERVAL_BITS, Number, Summand, ends, interval};
use super::plan::Slot;

/// ±limb·factor.
#[derive(Clone, Copy)]
pub(super) struct Product {
    pub limb: Slot,
    pub factor: Factor,
    pub bound: u128,
    pub is_negative: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Factor {
    Limb(Slot),
    Digit(u64),
}

pub(super) struct Sum {
    encoding: Encoding,
    /// b.
    bits: i32,
    /// K.
    pub places: i32,
    /// By the power of 2^W that is their weight.
    pub products: BTreeMap<i32, Vec<Product>>,
    /// The summands behind those, for each product of numbers that has any.
    pub pairs: Vec<Vec<[Summand; 2]>>,
    /// In units.
    pub constant: Integer,
    /// Holds the true sum.
    pub range: Interval,
    /// Holds what the runner will compute, less that.
    pub error: Interval,
}

impl Sum {
    /// An empty sum, to within about 2^-`bits`. For 0 bits, a sum of integers is exact.
    pub(super) fn new(encoding: Encoding, bits: i32) -> Self {
        let (bits, zero) = (bits.max(0), interval(0, 0, 0));
        let (places, products) = (encoding.limbs_for(bits), BTreeMap::new());
        Self {
            encoding,
            bits,
            places,
            products,
            pairs: Vec::new(),
            constant: Integer::ZERO,
            range: zero.clone(),
            error: zero,
        }
    }

    /// Units are 2 to this power.
    fn unit(&self) -> i32 {
        -self.encoding.bits_of(self.places)
    }

    /// Adds x·y. With errors a and b, (x + a)(y + b) − xy = a·y + (x + a)·b.
    pub(super) fn add_product(&mut self, x: &Number, y: &Number) {
        let mut lost = 0;
        self.pairs.push(Vec::new());
        for x in &x.summands {
            for y in &y.summands {
                lost += self.add_summands(x, y);
            }
        }
        self.pairs.pop_if(|pairs| pairs.is_empty());
        let plus = |a: &Interval, b: &Interval| a.add(b, INTERVAL_BITS);
        let times = |a: &Interval, b: &Interval| a.mul(b, INTERVAL_BITS);
        let is_inexact = |x: &Number| !x.error.low().is_zero() || !x.error.high().is_zero();
        let errors = [
            is_inexact(x).then(|| times(&x.error, &y.range)),
            is_inexact(y).then(|| times(&plus(&x.range, &x.error), &y.error)),
            (lost != 0).then(|| interval(-Integer::from(lost), lost, self.unit())),
        ];
        errors.iter().flatten().for_each(|error| self.error = plus(&self.error, error));
        self.range = plus(&self.range, &times(&x.range, &y.range));
    }

    /// Returns a bound on what is left out, in units. That is at most 2^W.
    fn add_summands(&mut self, x: &Summand, y: &Summand) -> u128 {
        let (weight, bound) = (x.weight + y.weight, u128::from(x.bound) * u128::from(y.bound));
        let (above_unit, is_negative) =
            (self.encoding.bits_of(weight + self.places), x.is_negative != y.is_negative);
        let Some(highest_bit) = bound.checked_ilog2() else { return 0 };
        if highest_bit.cast_signed() + self.encoding.bits_of(weight) < -self.bits {
            return match above_unit {
                0.. => bound << above_unit,
                _ => bound.unbounded_shr(above_unit.unsigned_abs()) + 1,
            };
        }
        let mut push = |limb, factor| {
            self.pairs.last_mut().expect("one is begun").push([*x, *y]);
            self.products.entry(weight).or_default().push(Product {
                limb,
                factor,
                bound,
                is_negative,
            });
        };
        match (x.slot, y.slot) {
            (Some(limb), Some(other)) => push(limb, Factor::Limb(other)),
            (Some(limb), None) => push(limb, Factor::Digit(y.bound)),
            (None, Some(limb)) => push(limb, Factor::Digit(x.bound)),
            (None, None) if is_negative => self.constant -= Integer::from(bound) << above_unit,
            (None, None) => self.constant += Integer::from(bound) << above_unit,
        }
        u128::from(above_unit < 0)
    }

    /// Adds the fewest units with which the computed sum is never below the true one. It takes none away.
    pub(super) fn raise(&mut self) -> Option<()> {
        let [lowest, _] = ends(&self.error, -self.unit())?;
        let raise = -lowest.min(Integer::ZERO);
        self.error = self.error.add(&interval(&raise, &raise, self.unit()), INTERVAL_BITS);
        self.constant += raise;
        Some(())
    }
}
