//! The float types that some code has.

use std::cmp::Ordering;

use nestfloor_reference::FloatWidth;
use rug::Integer;

use super::{F32, F64};
use crate::generic::backend::put;
use crate::generic::columns::ColumnKernel;
use crate::program::{FloatType, Library};
use crate::{
    Backend, Engine, Format, Function, Kernel, Numbers, Outcome, PairFunction, Precision, Program,
    Real, Rounding, Unable,
};

/// `written`: each step in the float type that its code gives it. For a plain formula that is `f64`.
///
/// Its numbers are doubles, which hold an `f32` too. For + − × ÷ √ on those, rounding to a double first
/// changes nothing, as a double has over twice their digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Written(FloatType);

impl Written {
    /// The backend, in a constant.
    pub const NEW: Self = Self(FloatType::new(FloatWidth::Double, Library::Rust));

    #[inline(always)]
    fn is_single(&self) -> bool {
        self.0.width == FloatWidth::Single
    }

    #[inline(always)]
    fn narrow(&self, out: &mut f64, x: f64) -> Outcome {
        put(out, if self.is_single() { (x as f32).into() } else { x })
    }

    /// By one of two ways to the same number.
    #[inline(always)]
    fn either(
        &self,
        out: &mut f64,
        single: impl FnOnce(&mut f32) -> Outcome,
        double: impl FnOnce(&mut f64) -> Outcome,
    ) -> Outcome {
        if !self.is_single() {
            return double(out);
        }
        let mut narrow = 0.0;
        single(&mut narrow)?;
        put(out, narrow.into())
    }
}

impl Default for Written {
    fn default() -> Self {
        Self::NEW
    }
}

impl Backend for Written {
    type Number = f64;

    fn name(&self) -> String {
        "written".to_owned()
    }

    fn format(&self) -> Format {
        Format::new(Numbers::Written, Engine::Hardware)
    }

    fn zero(&self) -> f64 {
        0.0
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<f64, Unable> {
        if self.is_single() {
            F32.nearest(x, precision).map(f64::from)
        } else {
            F64.nearest(x, precision)
        }
    }

    fn exact(&self, x: &f64) -> Result<Real, Unable> {
        F64.exact(x)
    }

    #[inline(always)]
    fn add(&self, out: &mut f64, x: &f64, y: &f64) -> Outcome {
        self.narrow(out, x + y)
    }

    #[inline(always)]
    fn sub(&self, out: &mut f64, x: &f64, y: &f64) -> Outcome {
        self.narrow(out, x - y)
    }

    #[inline(always)]
    fn mul(&self, out: &mut f64, x: &f64, y: &f64) -> Outcome {
        self.narrow(out, x * y)
    }

    #[inline(always)]
    fn div(&self, out: &mut f64, x: &f64, y: &f64) -> Outcome {
        self.narrow(out, x / y)
    }

    #[inline(always)]
    fn floor(&self, out: &mut f64, x: &f64) -> Outcome {
        F64.floor(out, x)
    }

    #[inline(always)]
    fn round(&self, rounding: Rounding, out: &mut f64, x: &f64) -> Outcome {
        F64.round(rounding, out, x)
    }

    #[inline(always)]
    fn neg(&self, out: &mut f64, x: &f64) -> Outcome {
        F64.neg(out, x)
    }

    #[inline(always)]
    fn abs(&self, out: &mut f64, x: &f64) -> Outcome {
        F64.abs(out, x)
    }

    #[inline(always)]
    fn sqrt(&self, out: &mut f64, x: &f64) -> Outcome {
        self.narrow(out, x.sqrt())
    }

    #[inline]
    fn apply(&self, function: Function, out: &mut f64, x: &f64) -> Outcome {
        put(out, function.in_hardware(self.0, *x))
    }

    #[inline]
    fn apply_pair(&self, function: PairFunction, out: &mut f64, x: &f64, y: &f64) -> Outcome {
        put(out, function.in_hardware(self.0, *x, *y))
    }

    #[inline]
    fn pow(&self, out: &mut f64, &x: &f64, &y: &f64) -> Outcome {
        let double = match self.0.library {
            Library::JavaScript => crate::program::functions::v8::pow,
            _ => f64::powf,
        };
        self.either(out, |out| F32.pow(out, &(x as f32), &(y as f32)), |out| put(out, double(x, y)))
    }

    #[inline(always)]
    fn mul_add(&self, out: &mut f64, x: &f64, y: &f64, z: &f64) -> Outcome {
        let single = |out: &mut f32| F32.mul_add(out, &(*x as f32), &(*y as f32), &(*z as f32));
        self.either(out, single, |out| F64.mul_add(out, x, y, z))
    }

    #[inline(always)]
    fn compare(&self, x: &f64, y: &f64) -> Result<Option<Ordering>, Unable> {
        F64.compare(x, y)
    }

    #[inline(always)]
    fn is_finite(&self, x: &f64) -> bool {
        x.is_finite()
    }

    fn set_integer(&self, out: &mut f64, n: &Integer) -> Outcome {
        self.either(out, |out| F32.set_integer(out, n), |out| F64.set_integer(out, n))
    }

    #[inline(always)]
    fn set_i64(&self, out: &mut f64, n: i64) -> Outcome {
        put(out, if self.is_single() { (n as f32).into() } else { n as f64 })
    }

    #[inline(always)]
    fn set_quotient(&self, out: &mut f64, p: i64, q: i64) -> Outcome {
        self.either(out, |out| F32.set_quotient(out, p, q), |out| F64.set_quotient(out, p, q))
    }

    #[inline(always)]
    fn set_f64(&self, out: &mut f64, x: f64) -> Outcome {
        self.narrow(out, x)
    }

    #[inline(always)]
    fn small_integer(&self, x: &f64) -> Option<i128> {
        F64.small_integer(x)
    }

    fn kernel(&self, program: &Program) -> Box<dyn Kernel> {
        Box::new(ColumnKernel::<Self, true>::of_program(self, program))
    }

    #[inline(always)]
    fn as_double(&self, x: &f64) -> Option<f64> {
        Some(*x)
    }

    fn as_doubles<'a>(&self, numbers: &'a [f64]) -> Option<&'a [f64]> {
        Some(numbers)
    }

    fn as_type(&self, ty: FloatType) -> Self {
        Self(ty)
    }

    #[inline(always)]
    fn convert(&self, out: &mut f64, x: &f64) -> Outcome {
        self.narrow(out, *x)
    }
}
