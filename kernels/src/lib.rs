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

mod aligned;
mod backend;
pub mod backends;
mod block;
mod certified;
pub mod check;
mod columns;
pub mod distribution;
mod double_double;
mod elementary;
mod estimates;
mod format;
mod functions;
pub mod identity;
// It serves the project's own tests, fuzz targets and command, and may change.
#[doc(hidden)]
pub mod inputs;
// It serves the Python package, and may change.
#[doc(hidden)]
pub mod interrupt;
pub mod jumps;
pub mod linear;
mod pace;
mod program;
pub mod proof;
mod sequence;
mod simd;
pub mod sufficient;
mod sweep;
// It serves the harness, and may change.
#[doc(hidden)]
pub mod yardstick;

pub use backend::{AnyBackend, Backend, Kernel, Outcome, Unable};
pub use block::Block;
pub use certified::{CertifiedKernel, RungCounts};
pub use check::check;
pub use format::{Engine, Exponents, Format, Numbers};
pub use functions::{Function, PairFunction, Rounding};
pub use nestfloor_reference::{
    self as reference, EvalError, Fault, Formula, Precision, Range, Real, rug,
};
pub use pace::Pace;
pub use program::{Computed, ConstantRule, Program, ProgramError, Settings, UnknownRule, code};
pub use sequence::{Int, Sequence, TermError, Terms, floor, terms};
pub use simd::InstructionSet;
pub use sweep::sweep;
