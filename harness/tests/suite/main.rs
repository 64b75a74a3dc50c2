//! The cross-checks between crates, and the tests of the command.

mod cases;
mod certified;
mod command;
mod compare;
mod conformance;
mod expand;
mod files;
mod hunt;
mod identity;
mod seq;
mod support;
