//! The plots of each result.

mod compare;
mod distribution;
mod identity;

pub use compare::compare;
pub use distribution::{dist, survey, theorem};
pub use identity::identity;
