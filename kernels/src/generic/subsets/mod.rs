//! The generic kernels for a half of (2.2): a sum, over nonempty subsets, of products of [`Factors`].

pub(crate) mod arithmetic;
mod factored;
mod factors;
mod integers;
pub(crate) mod meter;
mod terms;

use crate::{Backend, InstructionSet, Unable};
pub use factors::Factors;
pub(crate) use integers::rational_half;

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
    pub(crate) fn fuses(&self, backend: &impl Backend) -> bool {
        self.fma && backend.format().has_fma()
    }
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
