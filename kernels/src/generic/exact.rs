//! The reference's arithmetic as a backend, so that one interpreter gives exact values too.

use std::sync::Arc;

use nestfloor_reference::{Binary, Unary};

use crate::generic::backend::put;
use crate::{Backend, Fault, Function, Outcome, PairFunction, Precision, Real, Unable};

type Finish = dyn Fn(&Real) -> Result<Real, Unable> + Send + Sync;

#[derive(Clone)]
pub(crate) struct Exact {
    precision: Precision,
    /// What is done to each exact result, such as a rounding.
    finish: Option<Arc<Finish>>,
    /// Whether a product of rationals that is too long stays an expression, as a power does.
    defers: bool,
}

impl Exact {
    pub(crate) fn new(precision: Precision) -> Self {
        Self { precision, finish: None, defers: false }
    }

    /// For steps that multiply a power out: they have a value wherever the power has one.
    pub(crate) fn deferring(precision: Precision) -> Self {
        Self { defers: true, ..Self::new(precision) }
    }

    pub(super) fn finished_by(precision: Precision, finish: Arc<Finish>) -> Self {
        Self { precision, finish: Some(finish), defers: false }
    }

    fn set(&self, out: &mut Real, value: Result<Real, Fault>) -> Outcome {
        put(out, self.nearest(&value?, self.precision)?)
    }
}

impl Backend for Exact {
    type Number = Real;

    fn name(&self) -> String {
        "exact".to_owned()
    }

    fn zero(&self) -> Real {
        0.into()
    }

    fn nearest(&self, x: &Real, _: Precision) -> Result<Real, Unable> {
        self.finish.as_ref().map_or_else(|| Ok(x.clone()), |finish| finish(x))
    }

    fn exact(&self, x: &Real) -> Result<Real, Unable> {
        Ok(x.clone())
    }

    fn add(&self, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        self.set(out, Binary::Add.apply(x, y, self.precision))
    }

    fn sub(&self, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        self.set(out, Binary::Sub.apply(x, y, self.precision))
    }

    fn mul(&self, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        let product = match self.defers && std::ptr::eq(x, y) {
            true => Binary::Pow.apply(x, &2.into(), self.precision),
            false => Binary::Mul.apply(x, y, self.precision),
        };
        match product {
            Err(Fault::TooLarge) if self.defers => {
                self.set(out, Binary::Mul.apply(&x.deferred(), y, self.precision))
            }
            product => self.set(out, product),
        }
    }

    fn div(&self, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        self.set(out, Binary::Div.apply(x, y, self.precision))
    }

    fn floor(&self, out: &mut Real, x: &Real) -> Outcome {
        self.set(out, Unary::Floor.apply(x, self.precision))
    }

    fn sqrt(&self, out: &mut Real, x: &Real) -> Outcome {
        self.set(out, Unary::Sqrt.apply(x, self.precision))
    }

    fn apply(&self, function: Function, out: &mut Real, x: &Real) -> Outcome {
        self.set(out, function.exact(x, self.precision))
    }

    fn apply_pair(&self, function: PairFunction, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        self.set(out, function.exact(x, y, self.precision))
    }

    fn pow(&self, out: &mut Real, x: &Real, y: &Real) -> Outcome {
        self.set(out, Binary::Pow.apply(x, y, self.precision))
    }
}
