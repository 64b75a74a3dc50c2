//! Ball arithmetic: each value carries a proved bound on its error.

mod arithmetic;
mod midpoint;

pub(super) use arithmetic::Balls;
