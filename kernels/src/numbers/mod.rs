//! Numbers that know nothing of formulas: vectors, their buffers, double-doubles and elementary functions.

pub(crate) mod aligned;
pub(crate) mod double_double;
pub(crate) mod elementary;
pub(crate) mod estimates;
pub(crate) mod format;
pub(crate) mod integers;
pub(crate) mod simd;
