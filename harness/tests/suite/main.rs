//! The cross-checks between crates, and the tests of the command.

mod cases;
mod code;
mod command;
mod compare;
mod conformance;
mod costs;
mod dist;
mod docs;
mod domains;
mod expand;
mod files;
mod hunt;
mod identity;
mod inputs;
mod languages;
mod linear;
mod merge;
mod notations;
mod output;
mod outside;
mod seq;
mod setup;
mod shift;
mod sufficient;
mod support;
mod theorem;
