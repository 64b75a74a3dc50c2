//! Section 2 of the paper: a product as a sum of 2^(n+1) − 2 products of floors and fractional parts.
//!
//! ```
//! use nestfloor::backends::F64;
//! use nestfloor::identity::{Method, Table};
//! use nestfloor::Backend;
//!
//! let table = Table::new(&F64, &[1.5, 2.25, 3.5], |out, x| F64.floor(out, x))?;
//! let halves = table.halves(&F64, &Method::Terms.into())?;
//! assert_eq!(halves.sum, 1.5 * 2.25 * 3.5);
//! # Ok::<(), nestfloor::Unable>(())
//! ```
//!
//! The identity holds whatever stands for ⌊·⌋, so a right sum does not show that any floor was right.
//! Compare [`Table::floors`] for that.

mod bracket;
mod enclose;
mod powers;
mod table;

pub use crate::generic::subsets::{Factors, Method, SumOptions};
pub use bracket::Bracket;
pub use enclose::{Bounds, ROUNDING_PRODUCTS, enclose_halves, term_sizes};
pub use powers::{power_sum, power_sum_by_partitions};
pub use table::{Half, Table, Term};

/// The two halves of the identity.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Halves<N> {
    /// Σ_S Π {X^{s_i:s_{i+1}}}.
    pub fraction_half: N,
    /// −Σ_S (−1)^k Π ⌊X^{s_i:s_{i+1}}⌋.
    pub floor_half: N,
    /// Their sum: the product of the inputs, up to rounding.
    pub sum: N,
}
