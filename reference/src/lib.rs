//! What the right answer is: formulas and their inputs, exact real numbers, and the definitions of Håland and
//! Knuth's "Polynomials involving the floor function", written literally.
//!
//! ```
//! use nestfloor_reference::{Evaluator, Formula, Precision};
//!
//! let formula: Formula = "floor(log(n)/log(2))".parse()?;
//! let evaluator = Evaluator::new(&formula, Precision::default())?;
//! assert_eq!(evaluator.at(&128.into())?.as_integer().unwrap(), &7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![forbid(unsafe_code)]

mod budget;
mod cost;
mod error;
mod evaluate;
mod formula;
mod functions;
mod inputs;
pub mod limits;
pub mod paper;
mod range;
mod real;

pub use cost::Cost;
pub use error::{Domain, EvalError, Fault};
pub use evaluate::Evaluator;
pub use formula::{
    Constant, Formula, FormulaBuilder, Node, NodeId, Notation, ParseError, ReadOptions, Reading,
    Renumbering,
};
pub use functions::{Binary, Relation, Unary};
pub use inputs::{FloatWidth, Input, Inputs, Spacing, Values, ValuesError, written_number};
pub use range::{Range, RangeError, parse_integer};
pub use real::{ConstantError, Interval, Precision, Rationality, Real};
pub use rug;
