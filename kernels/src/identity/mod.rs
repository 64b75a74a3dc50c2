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

mod arithmetic;
mod bracket;
mod enclose;
mod factored;
mod integers;
mod meter;
mod powers;
mod table;
mod terms;

use crate::{Backend, InstructionSet, Unable};
pub use bracket::Bracket;
pub use enclose::{Bounds, ROUNDING_PRODUCTS, enclose_halves, term_sizes};
pub(crate) use integers::{exact_half, rational_half};
pub use powers::{power_sum, power_sum_by_partitions};
pub use table::{Factors, Half, Table, Term};

/// How to add up the identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// (2.2), with every product formed and added, in an order that depends on n alone.
    Terms,
    /// The same, carrying the rounding error of each addition along.
    CompensatedTerms,
    /// (2.2) by dynamic programming, in O(n³) operations.
    Factored,
    /// For a power: (2.8), with p_n by its partitions (2.9).
    Partitions,
    /// For a power: (2.8), with p_n by the recurrence from (2.7), in O(n²) operations.
    Recurrence,
    /// For a power: the form from (2.10) that has no negative coefficient. Its fraction half is the
    /// terms without a floor.
    Mixed,
}

/// A [`Method`], and how to run it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct SumOptions<'a> {
    /// How to add up.
    pub method: Method,
    /// The vector instructions to use. They never affect the result.
    pub instruction_set: InstructionSet,
    /// Whether each product is rounded with the sum that it feeds, in a type that [can do so](crate::Format::has_fma). A
    /// compensated sum reads its products twice, and fuses none.
    pub fma: bool,
    /// Is told, from any thread, how many more products have been added.
    pub progress: &'a (dyn Fn(u64) + Sync),
}

impl From<Method> for SumOptions<'_> {
    fn from(method: Method) -> Self {
        Self { method, instruction_set: InstructionSet::best(), fma: false, progress: &|_| {} }
    }
}

impl SumOptions<'_> {
    fn fuses(&self, backend: &impl Backend) -> bool {
        self.fma && backend.format().has_fma()
    }
}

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

/// One half, by `backend`'s primitives. With `VECTOR`, its inner loop is compiled for each
/// instruction set.
pub(crate) fn half<B: Backend, const VECTOR: bool>(
    backend: &B,
    factors: &Factors<B::Number>,
    options: &SumOptions,
) -> Result<B::Number, Unable> {
    match options.method {
        Method::Terms | Method::CompensatedTerms => {
            terms::sum::<B, VECTOR>(backend, factors, options)
        }
        _ => factored::sum(backend, factors, options),
    }
}
