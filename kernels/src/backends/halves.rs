//! The 16-bit floats of the `half` crate.
//!
//! It does + − × ÷ in `f32`, and then rounds again. That gives the nearest number, as an `f32` has over twice their digits,
//! and so it does for a square root. All else is rounded once, by MPFR.

use std::cmp::Ordering;

use rug::{Float, Integer};

use super::{F64, Mpfr};
use crate::generic::backend::put;
use crate::{Backend, Format, Function, Outcome, PairFunction, Precision, Real, Rounding, Unable};

macro_rules! half_backend {
    ($name:ident, $half:ident, $exponent_bits:literal, $doc:literal) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $name;

        impl $name {
            const MODEL: Mpfr =
                Mpfr::ieee(stringify!($half), half::$half::MANTISSA_DIGITS, $exponent_bits);

            /// The result of an operation of the model on `operands`.
            fn modelled<const COUNT: usize>(
                out: &mut half::$half,
                operands: [&half::$half; COUNT],
                operation: impl FnOnce(&mut Float, &[Float; COUNT]) -> Outcome,
            ) -> Outcome {
                let mut result = Self::MODEL.zero();
                let operands = operands.map(|x| Float::with_val(result.prec(), x.to_f32()));
                operation(&mut result, &operands)?;
                put(out, half::$half::from_f32(result.to_f32()))
            }
        }

        impl Backend for $name {
            type Number = half::$half;

            fn name(&self) -> String {
                Self::MODEL.name()
            }

            fn format(&self) -> Format {
                Self::MODEL.format()
            }

            fn zero(&self) -> Self::Number {
                Self::Number::ZERO
            }

            fn nearest(&self, x: &Real, precision: Precision) -> Result<Self::Number, Unable> {
                Ok(Self::Number::from_f32(Self::MODEL.nearest(x, precision)?.to_f32()))
            }

            fn exact(&self, x: &Self::Number) -> Result<Real, Unable> {
                F64.exact(&x.to_f64())
            }

            fn add(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
                put(out, x + y)
            }

            fn sub(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
                put(out, x - y)
            }

            fn mul(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
                put(out, x * y)
            }

            fn div(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
                put(out, x / y)
            }

            fn floor(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
                self.round(Rounding::Down, out, x)
            }

            fn round(&self, to: Rounding, out: &mut Self::Number, x: &Self::Number) -> Outcome {
                put(out, Self::Number::from_f32(to.of_double(x.to_f64()) as f32))
            }

            fn neg(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
                put(out, -x)
            }

            fn abs(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
                put(out, x.copysign(Self::Number::ONE))
            }

            fn sqrt(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
                put(out, Self::Number::from_f32(x.to_f32().sqrt()))
            }

            fn apply(&self, f: Function, out: &mut Self::Number, x: &Self::Number) -> Outcome {
                Self::modelled(out, [x], |out, [x]| Self::MODEL.apply(f, out, x))
            }

            fn pow(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
                Self::modelled(out, [x, y], |out, [x, y]| Self::MODEL.pow(out, x, y))
            }

            fn apply_pair(
                &self,
                f: PairFunction,
                out: &mut Self::Number,
                x: &Self::Number,
                y: &Self::Number,
            ) -> Outcome {
                Self::modelled(out, [x, y], |out, [x, y]| Self::MODEL.apply_pair(f, out, x, y))
            }

            fn mul_add(
                &self,
                out: &mut Self::Number,
                x: &Self::Number,
                y: &Self::Number,
                z: &Self::Number,
            ) -> Outcome {
                Self::modelled(out, [x, y, z], |out, [x, y, z]| Self::MODEL.mul_add(out, x, y, z))
            }

            fn compare(
                &self,
                x: &Self::Number,
                y: &Self::Number,
            ) -> Result<Option<Ordering>, Unable> {
                Ok(x.partial_cmp(y))
            }

            fn is_finite(&self, x: &Self::Number) -> bool {
                x.is_finite()
            }

            fn set_quotient(&self, out: &mut Self::Number, p: i64, q: i64) -> Outcome {
                Self::modelled(out, [], |out, []| Self::MODEL.set_quotient(out, p, q))
            }

            fn set_f64(&self, out: &mut Self::Number, x: f64) -> Outcome {
                // The crate's own conversion rounds twice.
                Self::modelled(out, [], |out, []| Self::MODEL.set_f64(out, x))
            }

            fn set_integer(&self, out: &mut Self::Number, n: &Integer) -> Outcome {
                Self::modelled(out, [], |out, []| Self::MODEL.set_integer(out, n))
            }

            fn set_i64(&self, out: &mut Self::Number, n: i64) -> Outcome {
                if n.unsigned_abs() > 1 << f32::MANTISSA_DIGITS {
                    return Self::modelled(out, [], |out, []| Self::MODEL.set_i64(out, n));
                }
                put(out, Self::Number::from_f32(n as f32))
            }

            fn small_integer(&self, x: &Self::Number) -> Option<i128> {
                F64.small_integer(&x.to_f64())
            }

            fn bits(&self) -> u32 {
                16
            }

            fn as_double(&self, x: &Self::Number) -> Option<f64> {
                Some(x.to_f64())
            }
        }
    };
}

half_backend!(F16, f16, 5, "`f16`: IEEE 754's binary16, with 11 bits and numbers up to 65,504.");
half_backend!(Bf16, bf16, 8, "`bf16`: bfloat16, with 8 bits and the range of `f32`.");
