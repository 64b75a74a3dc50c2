//! The runner's arithmetic on each kind of processor, with a term in each lane of a vector.
//!
//! Each is exact within the bounds of [`Encoding::carry_after`](super::encoding::Encoding::carry_after). A lane whose
//! term is in doubt may hold anything, so nothing here panics on overflow.

use fearless_simd::prelude::*;

use super::encoding::INTEGER_WIDTH;
use super::plan::Bits;
use super::short::ShortFloor;
use crate::numbers::elementary::{ROUNDER, nearest_i64, power_of_two};

/// Each method that takes a column is the [`Move`](super::plan::Move) of its name.
pub(super) trait Lanes: Copy {
    /// One limb of [`LEN`](Self::LEN) terms.
    type Vector: Copy;
    /// The sum of a column so far.
    type Column: Copy;
    const LEN: usize;

    fn load(self, from: &[Bits]) -> Self::Vector;

    fn store(self, x: Self::Vector, to: &mut [Bits]);

    fn splat(self, x: Bits) -> Self::Vector;

    fn start(self, x: Self::Vector) -> Self::Column;

    /// A column of 0.
    #[inline(always)]
    fn empty(self) -> Self::Column {
        self.start(self.splat(0))
    }

    fn wide(self, column: &mut Self::Column, x: Self::Vector, y: Self::Vector);

    fn narrow(self, column: &mut Self::Column, x: Self::Vector, y: Self::Vector);

    fn upper(self, column: &mut Self::Column, x: Self::Vector, y: Self::Vector);

    fn add(self, column: &mut Self::Column, x: Self::Vector);

    fn subtract(self, column: &mut Self::Column, x: Self::Vector);

    /// `start`, plus an integer that is less than 1 from each product over 2^W. The products must fit a column.
    #[inline(always)]
    fn uppers(
        self,
        start: Self::Vector,
        pairs: impl Iterator<Item = [Self::Vector; 2]>,
    ) -> Self::Vector {
        let mut column = self.start(start);
        for [x, y] in pairs {
            self.upper(&mut column, x, y);
        }
        self.rest(&column)
    }

    /// x + y, where that is no larger than a few limbs.
    #[inline(always)]
    fn plus(self, x: Self::Vector, y: Self::Vector) -> Self::Vector {
        let mut column = self.start(x);
        self.add(&mut column, y);
        self.rest(&column)
    }

    /// Such a number mod 2^W, and the floor of its quotient by 2^W.
    #[inline(always)]
    fn split(self, x: Self::Vector) -> [Self::Vector; 2] {
        let mut column = self.start(x);
        [self.digit(&mut column), self.rest(&column)]
    }

    fn negate(self, column: &mut Self::Column);

    fn digit(self, column: &mut Self::Column) -> Self::Vector;

    fn rest(self, column: &Self::Column) -> Self::Vector;

    /// Above every limb. Its bits are those of a large double, and of a large integer.
    #[inline(always)]
    fn greatest(self) -> Self::Vector {
        self.splat(f64::MAX.to_bits().cast_signed())
    }

    fn least(self, x: Self::Vector, y: Self::Vector) -> Self::Vector;

    /// A bit for each lane where x ≤ y.
    fn at_most(self, x: Self::Vector, y: Self::Vector) -> u64;

    /// `total` + `x`, where each lane of `total` has the bits of an `i64`.
    fn accumulate(self, total: Self::Vector, x: Self::Vector) -> Self::Vector;

    fn store_doubles(self, x: Self::Vector, to: &mut [f64]);

    /// One limb's value, for loops that the compiler vectorises.
    #[inline(always)]
    fn to_double(self, x: Bits) -> f64 {
        x as f64
    }

    /// The reverse, for a limb that is not negative. From 2^52 up, doubles are 1 apart.
    #[inline(always)]
    fn of_double(self, x: f64) -> Bits {
        ((x + power_of_two(52)).to_bits() - power_of_two(52).to_bits()).cast_signed()
    }

    /// The bits of the limb `x`, for such loops too.
    #[inline(always)]
    fn of_word(self, x: i64) -> Bits {
        x
    }

    /// The reverse.
    #[inline(always)]
    fn to_word(self, x: Bits) -> i64 {
        x
    }

    /// The whole and fractional parts of a short floor.
    fn short<const TWO_DOUBLES: bool>(self, _: &ShortFloor, _: Self::Vector) -> [Self::Vector; 2] {
        unreachable!("only a plan in doubles has short floors")
    }
}

/// One term at a time, in 64-bit words with 128-bit sums.
#[derive(Clone, Copy)]
pub(super) struct Scalars;

impl Lanes for Scalars {
    type Vector = i64;
    type Column = i128;
    const LEN: usize = 1;

    #[inline(always)]
    fn load(self, from: &[Bits]) -> i64 {
        from[0]
    }

    #[inline(always)]
    fn store(self, x: i64, to: &mut [Bits]) {
        to[0] = x;
    }

    #[inline(always)]
    fn splat(self, x: Bits) -> i64 {
        x
    }

    #[inline(always)]
    fn start(self, x: i64) -> i128 {
        x.into()
    }

    #[inline(always)]
    fn wide(self, column: &mut i128, x: i64, y: i64) {
        *column = column.wrapping_add(i128::from(x) * i128::from(y));
    }

    #[inline(always)]
    fn narrow(self, column: &mut i128, x: i64, y: i64) {
        self.wide(column, x, y);
    }

    #[inline(always)]
    fn upper(self, column: &mut i128, x: i64, y: i64) {
        *column = column.wrapping_add((i128::from(x) * i128::from(y)) >> INTEGER_WIDTH);
    }

    #[inline(always)]
    fn add(self, column: &mut i128, x: i64) {
        *column = column.wrapping_add(x.into());
    }

    #[inline(always)]
    fn subtract(self, column: &mut i128, x: i64) {
        *column = column.wrapping_sub(x.into());
    }

    #[inline(always)]
    fn negate(self, column: &mut i128) {
        *column = column.wrapping_neg();
    }

    #[inline(always)]
    fn plus(self, x: i64, y: i64) -> i64 {
        x.wrapping_add(y)
    }

    #[inline(always)]
    fn digit(self, column: &mut i128) -> i64 {
        let digit = *column as i64 & ((1 << INTEGER_WIDTH) - 1);
        *column >>= INTEGER_WIDTH;
        digit
    }

    #[inline(always)]
    fn rest(self, column: &i128) -> i64 {
        *column as i64
    }

    #[inline(always)]
    fn least(self, x: i64, y: i64) -> i64 {
        x.min(y)
    }

    #[inline(always)]
    fn at_most(self, x: i64, y: i64) -> u64 {
        (x <= y).into()
    }

    #[inline(always)]
    fn accumulate(self, total: i64, x: i64) -> i64 {
        total.wrapping_add(x)
    }

    #[inline(always)]
    fn store_doubles(self, x: i64, to: &mut [f64]) {
        to[0] = x as f64;
    }
}

/// The sum low + 2^W·high.
#[derive(Clone, Copy)]
pub(super) struct SplitSum<V> {
    pub low: V,
    pub high: V,
}

/// Limbs in doubles, where a product takes four operations.
#[derive(Clone, Copy)]
pub(super) struct Doubles<S: Simd> {
    simd: S,
    /// 1.5·2^(52+W), from which `high` counts. Doubles near it are 2^W apart, so adding to it rounds to a
    /// multiple of 2^W.
    anchor: S::f64s,
    /// −2^W.
    minus_base: S::f64s,
    /// 2^-W.
    inverse: S::f64s,
}

impl<S: Simd> Doubles<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, width: u32) -> Self {
        let base = power_of_two(width.into());
        Self {
            simd,
            anchor: S::f64s::splat(simd, ROUNDER * base),
            minus_base: S::f64s::splat(simd, -base),
            inverse: S::f64s::splat(simd, base.recip()),
        }
    }
}

impl<S: Simd> Lanes for Doubles<S> {
    type Vector = S::f64s;
    type Column = SplitSum<S::f64s>;
    const LEN: usize = S::f64s::LEN;

    #[inline(always)]
    fn load(self, from: &[Bits]) -> S::f64s {
        S::i64s::from_slice(self.simd, from).bitcast()
    }

    #[inline(always)]
    fn store(self, x: S::f64s, to: &mut [Bits]) {
        x.bitcast::<S::i64s>().store_slice(to);
    }

    #[inline(always)]
    fn splat(self, x: Bits) -> S::f64s {
        S::f64s::splat(self.simd, f64::from_bits(x.cast_unsigned()))
    }

    #[inline(always)]
    fn start(self, x: S::f64s) -> Self::Column {
        SplitSum { low: x, high: self.anchor }
    }

    /// The compiler can leave out an addition to −0, but not one to 0.
    #[inline(always)]
    fn empty(self) -> Self::Column {
        self.start(S::f64s::splat(self.simd, -0.0))
    }

    /// `high` takes the product, rounded, and `low` what that rounding left, which is at most 2^(W−1).
    #[inline(always)]
    fn wide(self, column: &mut Self::Column, x: S::f64s, y: S::f64s) {
        let raised = x.mul_add_precise(y, column.high);
        column.low += x.mul_add_precise(y, column.high - raised);
        column.high = raised;
    }

    #[inline(always)]
    fn narrow(self, column: &mut Self::Column, x: S::f64s, y: S::f64s) {
        column.low = x.mul_add(y, column.low);
    }

    #[inline(always)]
    fn upper(self, column: &mut Self::Column, x: S::f64s, y: S::f64s) {
        column.low =
            (x.mul_add_precise(y, self.anchor) - self.anchor).mul_add(self.inverse, column.low);
    }

    #[inline(always)]
    fn add(self, column: &mut Self::Column, x: S::f64s) {
        column.low += x;
    }

    #[inline(always)]
    fn subtract(self, column: &mut Self::Column, x: S::f64s) {
        column.low -= x;
    }

    #[inline(always)]
    fn negate(self, column: &mut Self::Column) {
        *column = SplitSum { low: -column.low, high: self.anchor - (column.high - self.anchor) };
    }

    #[inline(always)]
    fn uppers(self, start: S::f64s, pairs: impl Iterator<Item = [S::f64s; 2]>) -> S::f64s {
        let mut high = self.anchor;
        for [x, y] in pairs {
            high = x.mul_add_precise(y, high);
        }
        high.mul_add(self.inverse, start - ROUNDER)
    }

    #[inline(always)]
    fn split(self, x: S::f64s) -> [S::f64s; 2] {
        let carry = (x * self.inverse).floor();
        [carry.mul_add(self.minus_base, x), carry]
    }

    #[inline(always)]
    fn digit(self, column: &mut Self::Column) -> S::f64s {
        let [digit, carry] = self.split(column.low);
        *column = self.start(carry + column.high.mul_add(self.inverse, -ROUNDER));
        digit
    }

    #[inline(always)]
    fn rest(self, column: &Self::Column) -> S::f64s {
        column.low
    }

    #[inline(always)]
    fn least(self, x: S::f64s, y: S::f64s) -> S::f64s {
        x.min(y)
    }

    #[inline(always)]
    fn at_most(self, x: S::f64s, y: S::f64s) -> u64 {
        x.simd_le(y).to_bitmask()
    }

    #[inline(always)]
    fn accumulate(self, total: S::f64s, x: S::f64s) -> S::f64s {
        (total.to_bits() + ((x + ROUNDER).to_bits() - ROUNDER.to_bits())).bitcast()
    }

    #[inline(always)]
    fn store_doubles(self, x: S::f64s, to: &mut [f64]) {
        x.store_slice(to);
    }

    #[inline(always)]
    fn to_double(self, x: Bits) -> f64 {
        f64::from_bits(x.cast_unsigned())
    }

    #[inline(always)]
    fn of_double(self, x: f64) -> Bits {
        x.to_bits().cast_signed()
    }

    #[inline(always)]
    fn of_word(self, x: i64) -> Bits {
        self.of_double(f64::from_bits(ROUNDER.to_bits().wrapping_add_signed(x)) - ROUNDER)
    }

    #[inline(always)]
    fn to_word(self, x: Bits) -> i64 {
        nearest_i64(self.to_double(x))
    }

    #[inline(always)]
    fn short<const TWO_DOUBLES: bool>(self, floor: &ShortFloor, m: S::f64s) -> [S::f64s; 2] {
        floor.split::<S, TWO_DOUBLES>(m)
    }
}
