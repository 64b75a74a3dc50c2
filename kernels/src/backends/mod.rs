//! The built-in arithmetics, and their names.

mod any_fixed;
mod dd;
mod decimal;
mod family;
mod fixed_point;
mod halves;
mod hardware;
mod ieee;
mod mpfr;
mod rational;
mod written;

// These are built on this module, which only gives them their public path.
pub use crate::certified::Certified;
pub use crate::names::{BackendName, UnknownBackend, Visitor};

pub use crate::numbers::double_double::DoubleDouble;
pub use any_fixed::Fixed;
pub use dd::Dd;
pub use decimal::{Decimal, DecimalNumber};
pub(crate) use family::Family;
pub use fixed_point::{I32F32, I64F64};
pub use halves::{Bf16, F16};
pub use hardware::{F32, F64};
pub use mpfr::{F80, F128, Mpfr};
pub use rational::Rationals;
pub use written::Written;
