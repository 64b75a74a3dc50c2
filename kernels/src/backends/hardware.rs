//! IEEE 754 floats, with the platform's functions.

use std::cmp::Ordering;

use nestfloor_reference::FloatWidth;
use rug::{Integer, Rational};

use super::ieee;
use crate::generic::backend::{put, vectorised_batches};
use crate::numbers::elementary::power_of_two;
use crate::numbers::integers::{leading_bits, small_integer};
use crate::program::{FloatType, Library};
use crate::{
    Backend, Engine, Exponents, Format, Function, Numbers, Outcome, PairFunction, Precision, Real,
    Rounding, Unable,
};

/// p/q, rounded once. If the double quotient is inexact and even, it moves toward the true one. It is
/// then odd, and so on the same side of every midpoint of two `f32`s.
#[inline(always)]
fn single_quotient(p: f64, q: f64) -> f32 {
    let quotient = p / q;
    let is_too_large =
        (quotient.abs().mul_add(q.abs(), -p.abs())).partial_cmp(&0.0).map_or(0, |side| side as i64);
    let bits = quotient.to_bits();
    f64::from_bits(if bits & 1 == 0 { bits.wrapping_add_signed(-is_too_large) } else { bits })
        as f32
}

macro_rules! hardware_backend {
    ($name:ident, $float:ident, $width:ident, $to_float:ident, $quotient:expr, $as_doubles:expr) => {
        #[doc = concat!("`", stringify!($float), "`, in vectors.")]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $name;

        impl $name {
            const TYPE: FloatType = FloatType::new(FloatWidth::$width, Library::Rust);
            const EXPONENTS: Exponents =
                Exponents::new($float::MIN_EXP - $float::MANTISSA_DIGITS as i32, $float::MAX_EXP);
        }

        impl Backend for $name {
            type Number = $float;

            fn name(&self) -> String {
                stringify!($float).to_owned()
            }

            fn format(&self) -> Format {
                let (digits, exponents) = ($float::MANTISSA_DIGITS, Some(Self::EXPONENTS));
                Format::new(Numbers::Floats { radix: 2, digits, exponents }, Engine::Hardware)
            }

            fn zero(&self) -> $float {
                0.0
            }

            fn nearest(&self, x: &Real, precision: Precision) -> Result<$float, Unable> {
                let digits = $float::MANTISSA_DIGITS;
                Ok(ieee::nearest(x, digits, Self::EXPONENTS, precision)?.$to_float())
            }

            fn exact(&self, x: &$float) -> Result<Real, Unable> {
                Ok(Rational::try_from(*x).map_err(|_| Unable::NotFinite)?.into())
            }

            #[inline(always)]
            fn add(&self, out: &mut $float, x: &$float, y: &$float) -> Outcome {
                put(out, x + y)
            }

            #[inline(always)]
            fn sub(&self, out: &mut $float, x: &$float, y: &$float) -> Outcome {
                put(out, x - y)
            }

            #[inline(always)]
            fn mul(&self, out: &mut $float, x: &$float, y: &$float) -> Outcome {
                put(out, x * y)
            }

            #[inline(always)]
            fn div(&self, out: &mut $float, x: &$float, y: &$float) -> Outcome {
                put(out, x / y)
            }

            #[inline(always)]
            fn floor(&self, out: &mut $float, x: &$float) -> Outcome {
                put(out, x.floor())
            }

            #[inline(always)]
            fn neg(&self, out: &mut $float, x: &$float) -> Outcome {
                put(out, -x)
            }

            #[inline(always)]
            fn abs(&self, out: &mut $float, x: &$float) -> Outcome {
                put(out, x.abs())
            }

            #[inline(always)]
            fn sqrt(&self, out: &mut $float, x: &$float) -> Outcome {
                put(out, x.sqrt())
            }

            #[inline]
            fn apply(&self, function: Function, out: &mut $float, x: &$float) -> Outcome {
                put(out, function.in_hardware(Self::TYPE, (*x).into()) as $float)
            }

            #[inline]
            fn apply_pair(
                &self,
                function: PairFunction,
                out: &mut $float,
                x: &$float,
                y: &$float,
            ) -> Outcome {
                put(out, function.in_hardware(Self::TYPE, (*x).into(), (*y).into()) as $float)
            }

            #[inline(always)]
            fn mul_add(&self, out: &mut $float, x: &$float, y: &$float, z: &$float) -> Outcome {
                put(out, x.mul_add(*y, *z))
            }

            #[inline(always)]
            fn round(&self, rounding: Rounding, out: &mut $float, x: &$float) -> Outcome {
                put(out, rounding.of_double((*x).into()) as $float)
            }

            #[inline(always)]
            fn compare(&self, x: &$float, y: &$float) -> Result<Option<Ordering>, Unable> {
                Ok(x.partial_cmp(y))
            }

            #[inline(always)]
            fn as_double(&self, x: &$float) -> Option<f64> {
                Some((*x).into())
            }

            fn as_doubles<'a>(&self, numbers: &'a [$float]) -> Option<&'a [f64]> {
                $as_doubles(numbers)
            }

            #[inline(always)]
            fn is_finite(&self, x: &$float) -> bool {
                x.is_finite()
            }

            #[inline(always)]
            fn set_quotient(&self, out: &mut $float, p: i64, q: i64) -> Outcome {
                put(out, $quotient(p as f64, q as f64))
            }

            #[inline(always)]
            fn set_f64(&self, out: &mut $float, x: f64) -> Outcome {
                put(out, x as $float)
            }

            #[inline]
            fn pow(&self, out: &mut $float, x: &$float, y: &$float) -> Outcome {
                put(out, x.powf(*y))
            }

            #[inline]
            fn set_integer(&self, out: &mut $float, n: &Integer) -> Outcome {
                let (leading, shift) = leading_bits(n);
                // The product overflows long before the cap, which keeps to the range of `power_of_two`.
                put(out, leading as $float * power_of_two(shift.min(1023).into()) as $float)
            }

            #[inline(always)]
            fn set_i64(&self, out: &mut $float, n: i64) -> Outcome {
                put(out, n as $float)
            }

            #[inline]
            fn small_integer(&self, x: &$float) -> Option<i128> {
                small_integer(f64::from(*x))
            }

            vectorised_batches!();
        }
    };
}

hardware_backend!(F32, f32, Single, to_f32, single_quotient, |_| None);
hardware_backend!(F64, f64, Double, to_f64, std::ops::Div::div, Some);
