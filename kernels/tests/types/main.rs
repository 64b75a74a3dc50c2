//! Each modelled number type, against the real one.

mod decimal;
mod fixed_point;
mod floats;
mod support;
