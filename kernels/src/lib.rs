//! Exact floors at close to hardware speed, and the inexact arithmetics to compare them with.
//!
//! ```
//! use nestfloor::{Program, Range, backends::Certified};
//!
//! let program: Program = "floor(sqrt(2)*n*floor(sqrt(2)*n))".parse()?;
//! let terms = Certified.terms(&program, &Range::new(11_481, 11_482)?)?;
//! assert_eq!(terms[1].as_integer().unwrap(), &263_672_645); // f64 gives 263672646
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Formula`] is compiled to a [`Program`]. A [`Backend`] turns that into a [`Kernel`], which
//! computes a [`Block`] of terms at a time; [`sweep`] spreads the blocks of a range over threads, and a
//! [`Pace`] does so within a bound on memory.

// The layers, from the lowest up. Each uses only those before it, which `tests/layers.rs` checks.
mod numbers;

mod program;

mod generic;

pub mod backends;

mod certified;
mod names;

pub mod check;
pub mod distribution;
pub mod identity;
// It serves the project's own tests, fuzz targets and command, and may change.
#[doc(hidden)]
pub mod inputs;
pub mod jumps;
pub mod linear;
pub mod proof;
mod sequence;
pub mod sufficient;
// It serves the harness, and may change.
#[doc(hidden)]
pub mod yardstick;

pub use certified::{CertifiedKernel, Int, RungCounts, TermError};
pub use check::check;
// It serves the Python package, and may change.
#[doc(hidden)]
pub use generic::interrupt;
pub use generic::{AnyBackend, Backend, Block, Computed, Kernel, Outcome, Pace, sweep};
pub use nestfloor_reference::{
    self as reference, EvalError, Fault, Formula, Precision, Range, Real, rug,
};
pub use numbers::format::{Engine, Exponents, Format, Numbers};
pub use numbers::simd::InstructionSet;
pub use program::functions::{Function, PairFunction, Rounding};
pub use program::{ConstantRule, Program, ProgramError, Settings, Unable, UnknownRule, code};
pub use sequence::{Sequence, Terms, floor, terms};
