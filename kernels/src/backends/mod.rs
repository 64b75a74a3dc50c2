//! The built-in arithmetics, and their names.

mod dd;
mod fixed_point;
mod hardware;
mod mpfr;
mod names;
mod rational;
mod written;

pub use crate::certified::Certified;
pub use crate::double_double::DoubleDouble;
pub use dd::Dd;
pub use fixed_point::{I32F32, I64F64};
pub use hardware::{F32, F64};
pub use mpfr::Mpfr;
pub use names::{BackendName, UnknownBackend, Visitor};
pub use rational::Rationals;
pub use written::Written;
