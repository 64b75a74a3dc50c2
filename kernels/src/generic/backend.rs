//! The one trait behind every arithmetic.

use std::cmp::Ordering;

use rug::{Integer, Rational};

use super::columns::ColumnKernel;
use super::operations::set_nearest;
use super::subsets::{self, Factors, SumOptions};
use crate::numbers::double_double::DoubleDouble;
use crate::program::FloatType;
use crate::{
    Engine, Format, Function, Kernel, Numbers, PairFunction, Precision, Program, Real, Rounding,
    Unable,
};

/// The result of an operation that writes its value in place.
pub type Outcome = Result<(), Unable>;

/// An arithmetic: a number type and its primitive operations.
///
/// Formulas and the paper's sums are written once over these primitives. Operations write into
/// `out`, which comes from [`zero`](Self::zero), so that a type on the heap need not allocate for
/// each term. A type with infinities and NaNs may pass them along, and refuse them in
/// [`exact`](Self::exact).
pub trait Backend: Clone + Send + Sync + 'static {
    /// A value of the arithmetic.
    type Number: Clone + Send + Sync + 'static;

    /// Its name in tables.
    fn name(&self) -> String;

    /// What its numbers are, and what computes with them.
    fn format(&self) -> Format {
        Format::new(Numbers::Unstated, Engine::Software)
    }

    /// The number 0.
    fn zero(&self) -> Self::Number;

    /// The number nearest to `x`, rounded once.
    fn nearest(&self, x: &Real, precision: Precision) -> Result<Self::Number, Unable>;

    /// The exact value that `x` stands for.
    fn exact(&self, x: &Self::Number) -> Result<Real, Unable>;

    /// x + y.
    fn add(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome;

    /// x − y.
    fn sub(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome;

    /// x · y.
    fn mul(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome;

    /// x / y.
    fn div(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome;

    /// ⌊x⌋.
    fn floor(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome;

    /// −x.
    fn neg(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        self.sub(out, &self.zero(), x)
    }

    /// |x|.
    fn abs(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        if self.exact(x)?.sign(Precision::default())?.is_lt() {
            return self.neg(out, x);
        }
        out.clone_from(x);
        Ok(())
    }

    /// √x, if the type has it.
    fn sqrt(&self, _out: &mut Self::Number, _x: &Self::Number) -> Outcome {
        Err(Unable::Lacks)
    }

    /// `function` of x, if the type has it.
    fn apply(&self, _function: Function, _out: &mut Self::Number, _x: &Self::Number) -> Outcome {
        Err(Unable::Lacks)
    }

    /// x^y, if the type has it. Constant integer powers are multiplied out, and do not come here.
    fn pow(&self, _out: &mut Self::Number, _x: &Self::Number, _y: &Self::Number) -> Outcome {
        Err(Unable::Lacks)
    }

    /// `function` of x and y, if the type has it. Every type has the remainder and the copied sign.
    fn apply_pair(
        &self,
        function: PairFunction,
        out: &mut Self::Number,
        x: &Self::Number,
        y: &Self::Number,
    ) -> Outcome {
        if !function.is_exact() {
            return Err(Unable::Lacks);
        }
        set_nearest(
            self,
            out,
            &function.exact(&self.exact(x)?, &self.exact(y)?, Precision::default())?,
        )
    }

    /// x · y + z, rounded once.
    fn mul_add(
        &self,
        out: &mut Self::Number,
        x: &Self::Number,
        y: &Self::Number,
        z: &Self::Number,
    ) -> Outcome {
        set_nearest(self, out, &(&(&self.exact(x)? * &self.exact(y)?) + &self.exact(z)?))
    }

    /// x, rounded to an integer. Worth overriding for speed.
    fn round(&self, rounding: Rounding, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        rounding.by_floor(self, out, x)
    }

    /// How x compares with y: `None` if one is a NaN. A type with infinities must override it, and for
    /// others that is worth it for speed.
    fn compare(&self, x: &Self::Number, y: &Self::Number) -> Result<Option<Ordering>, Unable> {
        Ok(Some(self.exact(x)?.compare(&self.exact(y)?, Precision::default())?))
    }

    /// Whether x is neither an infinity nor a NaN. Worth overriding for speed.
    fn is_finite(&self, x: &Self::Number) -> bool {
        self.exact(x).err() != Some(Unable::NotFinite)
    }

    /// The number nearest to p/q, for q ≠ 0 and both up to 2^53 in size. Worth overriding for speed.
    fn set_quotient(&self, out: &mut Self::Number, p: i64, q: i64) -> Outcome {
        set_nearest(self, out, &Rational::from((p, q)).into())
    }

    /// The number nearest to the finite `x`. Worth overriding for speed.
    fn set_f64(&self, out: &mut Self::Number, x: f64) -> Outcome {
        set_nearest(self, out, &Rational::from_f64(x).ok_or(Unable::NotFinite)?.into())
    }

    /// The number nearest to `n`. Worth overriding for speed.
    fn set_integer(&self, out: &mut Self::Number, n: &Integer) -> Outcome {
        *out = self.nearest(&n.clone().into(), Precision::default())?;
        Ok(())
    }

    /// The number nearest to `n`. Worth overriding for speed.
    fn set_i64(&self, out: &mut Self::Number, n: i64) -> Outcome {
        self.set_integer(out, &n.into())
    }

    /// `x`, if it is an integer that an `i128` holds. Worth overriding for speed; `None` is never
    /// wrong, only slower.
    fn small_integer(&self, x: &Self::Number) -> Option<i128> {
        self.exact(x).ok()?.as_integer()?.to_i128()
    }

    /// Adds x · y to `sum`, rounding the product and then the sum. `scratch` is free to use.
    #[inline(always)]
    fn add_product(
        &self,
        sum: &mut Self::Number,
        x: &Self::Number,
        y: &Self::Number,
        [product, total]: &mut [Self::Number; 2],
    ) -> Outcome {
        self.mul(product, x, y)?;
        self.add(total, sum, product)?;
        std::mem::swap(sum, total);
        Ok(())
    }

    /// About how many bits a number takes, for sizing buffers.
    fn bits(&self) -> u32 {
        128
    }

    /// A kernel that computes `program`. An override must give the terms of
    /// [`Program::evaluate`], bit for bit.
    fn kernel(&self, program: &Program) -> Box<dyn Kernel> {
        Box::new(ColumnKernel::<Self, false>::of_program(self, program))
    }

    /// A half of (2.2): the sum, over nonempty subsets, of the product of the `factors` between their
    /// members. An override must give the same number as this default, bit for bit.
    fn sum_over_subsets(
        &self,
        factors: &Factors<Self::Number>,
        options: &SumOptions,
    ) -> Result<Self::Number, Unable> {
        subsets::half::<Self, false>(self, factors, options)
    }

    /// The room to leave for a number in a column, which is more if numbers grow.
    #[doc(hidden)]
    fn room_bits(&self) -> u32 {
        self.bits()
    }

    /// The backend for a step of this type. Only `written` tells float types apart.
    #[doc(hidden)]
    fn as_type(&self, _ty: FloatType) -> Self {
        self.clone()
    }

    /// x, if a double holds every number of the type. Loops over those vectorise.
    #[doc(hidden)]
    #[inline(always)]
    fn as_double(&self, _x: &Self::Number) -> Option<f64> {
        None
    }

    /// `numbers`, if they are doubles.
    #[doc(hidden)]
    fn as_doubles<'a>(&self, _numbers: &'a [Self::Number]) -> Option<&'a [f64]> {
        None
    }

    /// An [estimate](crate::numbers::estimates) of x.
    #[doc(hidden)]
    #[inline(always)]
    fn as_estimate(&self, x: &Self::Number) -> DoubleDouble {
        match self.as_double(x) {
            Some(x) => x.into(),
            None => self.small_integer(x).map_or(DoubleDouble::UNKNOWN, DoubleDouble::of_integer),
        }
    }

    /// x, which is of another float type.
    #[doc(hidden)]
    fn convert(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        out.clone_from(x);
        Ok(())
    }
}

/// Overrides a backend's batch methods with the same loops, compiled for each instruction set.
macro_rules! vectorised_batches {
    () => {
        fn kernel(&self, program: &$crate::Program) -> Box<dyn $crate::Kernel> {
            Box::new($crate::generic::columns::ColumnKernel::<Self, true>::of_program(
                self, program,
            ))
        }

        fn sum_over_subsets(
            &self,
            factors: &$crate::generic::subsets::Factors<Self::Number>,
            options: &$crate::generic::subsets::SumOptions,
        ) -> Result<Self::Number, $crate::Unable> {
            $crate::generic::subsets::half::<Self, true>(self, factors, options)
        }
    };
}
pub(crate) use vectorised_batches;

/// Stores the result of an operation that cannot fail.
#[inline(always)]
pub(crate) fn put<T>(out: &mut T, value: T) -> Outcome {
    *out = value;
    Ok(())
}
