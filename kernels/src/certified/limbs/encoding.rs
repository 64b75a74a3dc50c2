//! The two ways to hold a limb, and how much a column can take in each.

use crate::InstructionSet;

/// What IFMA multiplies: the low 52 bits of each word.
pub(super) const INTEGER_WIDTH: u32 = 52;
/// Widths of limbs in doubles, widest first. Narrower limbs leave room for more products in a column.
const DOUBLE_WIDTHS: [u32; 6] = [MOST_DOUBLE_WIDTH, 49, 48, 46, 44, LEAST_WIDTH];
/// A column of limbs of this width has room for about 500 products.
pub(super) const LEAST_WIDTH: u32 = 42;
/// Adding `ROUNDER` turns a limb of this width into low bits.
pub(super) const MOST_DOUBLE_WIDTH: u32 = 50;
const _: () = assert!(MOST_DOUBLE_WIDTH < 51 && INTEGER_WIDTH < f64::MANTISSA_DIGITS);

/// A limb is an integer below 2^W in size, where W is the encoding's width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    /// In 64-bit words. Only limbs that are not negative can be multiplied.
    Integers,
    /// In doubles, where a fused multiply-add gives an exact product.
    Doubles { width: u32 },
}

/// Bounds on what a column of the runner has taken in.
#[derive(Default)]
pub(super) struct Load {
    /// On the sum of all the sizes.
    total: u128,
    /// The same, where no product counts for more than 2^W: the rest of it is kept apart.
    low: u128,
}

impl Encoding {
    /// The encodings that `set` can run, best first.
    pub(super) fn all_for(set: InstructionSet) -> impl Iterator<Item = Self> {
        let (has_ifma, has_fma) = (set.has_ifma(), set.fused().is_some());
        let doubles = DOUBLE_WIDTHS.into_iter().filter(move |_| has_fma);
        let integers = (has_ifma || !has_fma).then_some(Self::Integers);
        integers.into_iter().chain(doubles.map(|width| Self::Doubles { width }))
    }

    pub(super) fn width(self) -> u32 {
        match self {
            Self::Integers => INTEGER_WIDTH,
            Self::Doubles { width } => width,
        }
    }

    /// 2^W − 1.
    pub(super) fn largest_limb(self) -> u64 {
        (1 << self.width()) - 1
    }

    /// Whether a negative limb can be multiplied.
    pub(super) fn is_signed(self) -> bool {
        self != Self::Integers
    }

    /// The bits that stand for the limb `x`.
    #[inline(always)]
    pub(super) fn encode(self, x: i64) -> i64 {
        match self {
            Self::Integers => x,
            Self::Doubles { .. } => (x as f64).to_bits().cast_signed(),
        }
    }

    pub(super) fn decode(self, bits: i64) -> i64 {
        match self {
            Self::Integers => bits,
            Self::Doubles { .. } => f64::from_bits(bits.cast_unsigned()) as i64,
        }
    }

    /// A bound on the carry out of a column, if the runner adds that column exactly.
    ///
    /// A column is two sums, low + 2^W·high. Each wide product gives `low` at most 2^W, and `high` the rest.
    ///
    /// - In integers both are `i64`s. `high` is part of the carry, which the next column checks, unless
    ///   nothing needs it.
    /// - In doubles `low` is exact below 2^53. `high` is held as 1.5·2^(52+W) + 2^W·high, and stays a multiple
    ///   of 2^W while it is less than 2^(51+W) from where it began.
    pub(super) fn carry_after(self, load: &Load) -> Option<u128> {
        let width = self.width();
        let fits = match self {
            Self::Integers => load.low < 1 << 63,
            Self::Doubles { .. } => load.low < 1 << 53 && load.total + load.low < 1 << (51 + width),
        };
        fits.then_some((load.total >> width) + 1)
    }
}

impl Load {
    /// Adds an integer of at most `bound` in size, which goes whole into the low sum.
    pub(super) fn add(&mut self, bound: u128) {
        self.total += bound;
        self.low += bound;
    }

    /// Adds a product of at most `bound` in size.
    pub(super) fn add_product(&mut self, bound: u128, encoding: Encoding) {
        self.total += bound;
        self.low += bound.min(1 << encoding.width());
    }
}
