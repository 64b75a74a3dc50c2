//! The `fixed` crate's types, with checked operations.

use std::cmp::Ordering;

use rug::{Integer, Rational};

use crate::generic::backend::put;
use crate::numbers::double_double::DoubleDouble;
use crate::numbers::elementary::{Floating, power_of_two};
use crate::numbers::estimates::EXACT_BELOW;
use crate::{Backend, Engine, Format, Numbers, Outcome, Precision, Real, Rounding, Unable};

#[inline(always)]
fn checked<T>(out: &mut T, value: Option<T>) -> Outcome {
    put(out, value.ok_or(Unable::Overflow)?)
}

/// x^y by repeated squaring, from the highest bit of y down. Fixed point lacks it unless y is whole.
pub(super) fn whole_power<B: Backend>(
    backend: &B,
    out: &mut B::Number,
    x: &B::Number,
    y: &B::Number,
) -> Outcome {
    let exponent = backend.small_integer(y).ok_or(Unable::Lacks)?;
    let (size, [mut one, mut square]) = (exponent.unsigned_abs(), [(); 2].map(|()| backend.zero()));
    backend.set_i64(&mut one, 1)?;
    let mut power = one.clone();
    for bit in (0..u128::BITS - size.leading_zeros()).rev() {
        backend.mul(&mut square, &power, &power)?;
        backend.mul(&mut power, &square, if size >> bit & 1 == 1 { x } else { &one })?;
    }
    if exponent < 0 { backend.div(out, &one, &power) } else { put(out, power) }
}

macro_rules! fixed_backend {
    ($name:ident, $label:literal, $bits:ident, $to_bits:ident) => {
        #[doc = concat!("`", $label, "`: a product rounds down, and a quotient toward 0.")]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $name;

        impl Backend for $name {
            type Number = fixed::types::$name;

            fn name(&self) -> String {
                $label.to_owned()
            }

            fn format(&self) -> Format {
                let (integer_bits, fraction_bits) =
                    (Self::Number::INT_NBITS, Self::Number::FRAC_NBITS);
                Format::new(Numbers::Fixed { integer_bits, fraction_bits }, Engine::Software)
            }

            fn zero(&self) -> Self::Number {
                Self::Number::ZERO
            }

            fn nearest(&self, x: &Real, precision: Precision) -> Result<Self::Number, Unable> {
                let bits = x.round_scaled(Self::Number::FRAC_NBITS as i32, precision)?;
                bits.$to_bits().map(Self::Number::from_bits).ok_or(Unable::Overflow)
            }

            fn exact(&self, x: &Self::Number) -> Result<Real, Unable> {
                Ok((Rational::from(x.to_bits()) >> Self::Number::FRAC_NBITS).into())
            }

            #[inline]
            fn add(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
                checked(out, x.checked_add(*y))
            }

            #[inline]
            fn sub(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
                checked(out, x.checked_sub(*y))
            }

            #[inline]
            fn mul(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
                checked(out, x.checked_mul(*y))
            }

            #[inline]
            fn div(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
                if y.is_zero() { Err(Unable::NotFinite) } else { checked(out, x.checked_div(*y)) }
            }

            #[inline]
            fn floor(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
                checked(out, x.checked_floor())
            }

            #[inline]
            fn abs(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
                checked(out, x.checked_abs())
            }

            #[inline]
            fn sqrt(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
                put(out, x.checked_sqrt().ok_or(Unable::NotFinite)?)
            }

            fn pow(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
                whole_power(self, out, x, y)
            }

            #[inline]
            fn round(
                &self,
                rounding: Rounding,
                out: &mut Self::Number,
                x: &Self::Number,
            ) -> Outcome {
                match rounding {
                    Rounding::TowardZero => put(out, x.round_to_zero()),
                    Rounding::HalfEven => checked(out, x.checked_round_ties_even()),
                    Rounding::HalfAway => checked(out, x.checked_round()),
                    _ => rounding.by_floor(self, out, x),
                }
            }

            #[inline]
            fn compare(
                &self,
                x: &Self::Number,
                y: &Self::Number,
            ) -> Result<Option<Ordering>, Unable> {
                Ok(Some(x.cmp(y)))
            }

            #[inline]
            fn is_finite(&self, _: &Self::Number) -> bool {
                true
            }

            #[inline]
            fn set_quotient(&self, out: &mut Self::Number, p: i64, q: i64) -> Outcome {
                let (above, below) =
                    (i128::from(p * q.signum()) << Self::Number::FRAC_NBITS, i128::from(q.abs()));
                let floor = above.div_euclid(below);
                let nearest = floor + i128::from(2 * (above - floor * below) + (floor & 1) > below);
                checked(out, $bits::try_from(nearest).ok().map(Self::Number::from_bits))
            }

            fn set_integer(&self, out: &mut Self::Number, n: &Integer) -> Outcome {
                self.set_i64(out, n.to_i64().ok_or(Unable::Overflow)?)
            }

            #[inline]
            fn set_i64(&self, out: &mut Self::Number, n: i64) -> Outcome {
                // Far quicker than the crate's general conversion.
                let bits = i128::from(n) << Self::Number::FRAC_NBITS;
                checked(out, $bits::try_from(bits).ok().map(Self::Number::from_bits))
            }

            #[inline]
            fn small_integer(&self, x: &Self::Number) -> Option<i128> {
                x.frac().is_zero().then(|| (x.to_bits() >> Self::Number::FRAC_NBITS).into())
            }

            #[inline]
            fn as_estimate(&self, x: &Self::Number) -> DoubleDouble {
                if let Some(integer) = self.small_integer(x) {
                    return DoubleDouble::of_integer(integer);
                }
                let bits = DoubleDouble::of_integer(x.to_bits().into());
                let pair = bits.scale(power_of_two(-i64::from(Self::Number::FRAC_NBITS)));
                if bits.high.abs() < EXACT_BELOW { pair } else { pair.of_rounded() }
            }
        }
    };
}

fixed_backend!(I32F32, "i32f32", i64, to_i64);
fixed_backend!(I64F64, "i64f64", i128, to_i128);
