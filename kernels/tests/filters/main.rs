//! The filters, against the reference.

mod certified;
mod support;
