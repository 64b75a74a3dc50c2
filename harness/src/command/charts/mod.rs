//! The plots of each result.

pub mod compare;
pub mod distribution;
pub mod identity;
pub mod map;
pub mod survey;
