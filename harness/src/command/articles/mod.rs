//! The HTML report of each result: which plot and which table go with which finding.

mod compare;
mod diagnosis;
mod distribution;
mod identity;
mod map;
mod survey;

pub use compare::compare;
pub use distribution::{dist, theorem};
pub use identity::identity;
pub use survey::survey;
