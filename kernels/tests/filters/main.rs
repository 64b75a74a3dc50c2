//! The filters, against the reference.

mod cells;
mod certified;
mod check;
mod columns;
mod limbs;
mod sequence;
mod support;
mod yardstick;
