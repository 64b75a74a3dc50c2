//! The memory and work that long numbers take, so that one term cannot exhaust either.

use std::ops::Add;

use crate::{Fault, limits};

/// An estimate of what some numbers take to hold and to work out. It counts sizes, and never time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    bits: u64,
    /// In operations on words.
    work: u64,
}

impl Cost {
    /// About how many products take as long as a logarithm, an exponential or a sine.
    pub const FUNCTION: u32 = 128;

    /// A number of `bits` bits that takes as long to make as `products` products of its size.
    pub fn of_number(bits: u32, products: u32) -> Self {
        // From a thousand bits to millions, GMP's time for w words is near to w^1.5 nanoseconds.
        let words = u64::from(bits.div_ceil(64));
        let work = if products == 0 { 0 } else { u64::from(products) * words * words.isqrt() };
        Self { bits: bits.into(), work: words + work }
    }

    /// The same work, for numbers that are not kept.
    #[must_use]
    pub fn in_passing(self) -> Self {
        Self { bits: 0, ..self }
    }

    /// The bits that are held.
    pub fn bits(self) -> u64 {
        self.bits
    }

    /// Itself, unless it is past [`limits::TERM_BITS`] or [`limits::TERM_PRODUCTS`].
    pub fn within_limit(self) -> Result<Self, Fault> {
        let most_work = const {
            let words = limits::NUMBER_BITS as u64 / 64;
            limits::TERM_PRODUCTS as u64 * words * words.isqrt()
        };
        let fits = self.bits <= limits::TERM_BITS && self.work <= most_work;
        if fits { Ok(self) } else { Err(Fault::TooCostly) }
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            bits: self.bits.saturating_add(other.bits),
            work: self.work.saturating_add(other.work),
        }
    }
}

impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), Add::add)
    }
}
