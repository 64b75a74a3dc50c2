//! A backend's operations in the forms that sums of products need.

use super::SumOptions;
use crate::{Backend, Outcome, Unable};

/// The result of an operation that writes in place.
pub(crate) fn fresh<B: Backend>(
    backend: &B,
    operation: impl FnOnce(&mut B::Number) -> Outcome,
) -> Result<B::Number, Unable> {
    let mut out = backend.zero();
    operation(&mut out).map(|()| out)
}

pub(crate) fn one<B: Backend>(backend: &B) -> Result<B::Number, Unable> {
    fresh(backend, |out| backend.set_i64(out, 1))
}

pub(crate) fn product<B: Backend>(
    b: &B,
    x: &B::Number,
    y: &B::Number,
) -> Result<B::Number, Unable> {
    fresh(b, |out| b.mul(out, x, y))
}

pub(crate) fn negated<B: Backend>(backend: &B, x: &B::Number) -> Result<B::Number, Unable> {
    fresh(backend, |out| backend.neg(out, x))
}

/// A running sum that allocates nothing as it goes.
pub(crate) struct Total<'a, B: Backend> {
    backend: &'a B,
    pub sum: B::Number,
    scratch: [B::Number; 2],
    fuses: bool,
}

impl<'a, B: Backend> Total<'a, B> {
    pub(crate) fn new(backend: &'a B, options: &SumOptions) -> Self {
        let (scratch, fuses) = ([backend.zero(), backend.zero()], options.fuses(backend));
        Self { backend, sum: backend.zero(), scratch, fuses }
    }

    #[inline(always)]
    pub(crate) fn add_product(&mut self, x: &B::Number, y: &B::Number) -> Outcome {
        match self.fuses {
            true => add_fused(self.backend, &mut self.sum, x, y, &mut self.scratch[0]),
            false => self.backend.add_product(&mut self.sum, x, y, &mut self.scratch),
        }
    }
}

/// Adds x · y to `sum`, with one rounding.
#[inline(always)]
pub(crate) fn add_fused<B: Backend>(
    backend: &B,
    sum: &mut B::Number,
    x: &B::Number,
    y: &B::Number,
    scratch: &mut B::Number,
) -> Outcome {
    backend.mul_add(scratch, x, y, sum)?;
    std::mem::swap(sum, scratch);
    Ok(())
}

/// Σ x·y, in order.
pub(crate) fn dot<'a, B: Backend>(
    backend: &B,
    options: &SumOptions,
    pairs: impl IntoIterator<Item = (&'a B::Number, &'a B::Number)>,
) -> Result<B::Number, Unable> {
    let mut total = Total::new(backend, options);
    pairs.into_iter().try_for_each(|(x, y)| total.add_product(x, y))?;
    Ok(total.sum)
}
