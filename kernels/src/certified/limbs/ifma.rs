//! The runner's arithmetic in AVX-512, whose integer multiply-adds give a product in two operations.

use std::arch::x86_64::{__m512i, _mm512_madd52hi_epu64, _mm512_madd52lo_epu64};

use fearless_simd::prelude::*;
use fearless_simd::{Avx512, f64x8, i64x8, kernel};

use super::encoding::INTEGER_WIDTH;
use super::lanes::{Lanes, SplitSum};
use super::plan::Bits;

type Vector = i64x8<Avx512>;

kernel!(
    #[inline(always)]
    fn add_low_half(avx512: Avx512, sum: __m512i, x: __m512i, y: __m512i) -> __m512i {
        _mm512_madd52lo_epu64(sum, x, y)
    }
);

kernel!(
    #[inline(always)]
    fn add_high_half(avx512: Avx512, sum: __m512i, x: __m512i, y: __m512i) -> __m512i {
        _mm512_madd52hi_epu64(sum, x, y)
    }
);

#[derive(Clone, Copy)]
pub(super) struct Ifma(pub Avx512);

impl Lanes for Ifma {
    type Vector = Vector;
    type Column = SplitSum<Vector>;
    const LEN: usize = 8;

    #[inline(always)]
    fn load(self, from: &[Bits]) -> Vector {
        Vector::from_slice(self.0, from)
    }

    #[inline(always)]
    fn store(self, x: Vector, to: &mut [Bits]) {
        x.store_slice(to);
    }

    #[inline(always)]
    fn splat(self, x: Bits) -> Vector {
        Vector::splat(self.0, x)
    }

    #[inline(always)]
    fn start(self, x: Vector) -> Self::Column {
        SplitSum { low: x, high: self.splat(0) }
    }

    #[inline(always)]
    fn wide(self, column: &mut Self::Column, x: Vector, y: Vector) {
        self.narrow(column, x, y);
        column.high =
            add_high_half(self.0, column.high.into(), x.into(), y.into()).simd_into(self.0);
    }

    #[inline(always)]
    fn narrow(self, column: &mut Self::Column, x: Vector, y: Vector) {
        column.low = add_low_half(self.0, column.low.into(), x.into(), y.into()).simd_into(self.0);
    }

    #[inline(always)]
    fn upper(self, column: &mut Self::Column, x: Vector, y: Vector) {
        column.low = add_high_half(self.0, column.low.into(), x.into(), y.into()).simd_into(self.0);
    }

    #[inline(always)]
    fn add(self, column: &mut Self::Column, x: Vector) {
        column.low += x;
    }

    #[inline(always)]
    fn subtract(self, column: &mut Self::Column, x: Vector) {
        column.low -= x;
    }

    #[inline(always)]
    fn negate(self, column: &mut Self::Column) {
        *column = SplitSum { low: -column.low, high: -column.high };
    }

    #[inline(always)]
    fn digit(self, column: &mut Self::Column) -> Vector {
        let SplitSum { low, high } = *column;
        *column = self.start(high + (low >> INTEGER_WIDTH));
        low & ((1 << INTEGER_WIDTH) - 1)
    }

    #[inline(always)]
    fn rest(self, column: &Self::Column) -> Vector {
        column.low
    }

    #[inline(always)]
    fn least(self, x: Vector, y: Vector) -> Vector {
        x.min(y)
    }

    #[inline(always)]
    fn at_most(self, x: Vector, y: Vector) -> u64 {
        x.simd_le(y).to_bitmask()
    }

    #[inline(always)]
    fn accumulate(self, total: Vector, x: Vector) -> Vector {
        total + x
    }

    #[inline(always)]
    fn store_doubles(self, x: Vector, to: &mut [f64]) {
        x.to_float::<f64x8<Avx512>>().store_slice(to);
    }
}
