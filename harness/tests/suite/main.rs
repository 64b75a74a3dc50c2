//! The cross-checks between crates, and the tests of the command.

mod cases;
mod certified;
mod command;
mod compare;
mod conformance;
mod seq;
mod support;
