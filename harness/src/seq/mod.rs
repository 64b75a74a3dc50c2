//! A formula's terms: written out, summed, or checked against a b-file.

mod check;
mod digits;
mod document;
mod held;
mod sum;
mod write;

pub use check::{Check, check, check_stream};
pub use document::write_document;
pub use sum::{Sum, SumEnclosure, SumOptions, sum};
pub use write::{Layout, WriteOptions, write};

use nestfloor::{AnyBackend, Block, Kernel, Program, Range, Real, Unable};

use crate::error::restated;
use crate::{Error, Point};

pub(crate) fn is_certified(backend: &dyn AnyBackend) -> bool {
    backend.number_format().is_certified()
}

/// Whether a long range's terms are fractions, and those of a sample are integers, as for `2^floor(log2(n))`.
/// Their scaled floors would not show that, and cost more.
pub(crate) fn seems_whole(program: &Program, range: &Range) -> bool {
    /// A few terms, and under a hundredth of the range. It is a prime, so they seldom fall on round n.
    const SAMPLE: u32 = 7;
    let is_whole = |k| {
        let n = range.count() * k / SAMPLE + range.first();
        program.reference().at(&n).is_ok_and(|term| term.as_integer().is_some())
    };
    program.is_rational_valued() && range.count() > 100 * SAMPLE && (0..SAMPLE).all(is_whole)
}

/// A term of `kernel`, which runs `program` or a formula built around it, or why there is none.
pub(crate) fn term(
    program: &Program,
    backend: &dyn AnyBackend,
    kernel: &dyn Kernel,
    block: &Block,
    index: usize,
) -> Result<Real, Error> {
    kernel.term(index).map_err(|cause| {
        let n = block.n(index);
        match (cause, program.reference().at(&n)) {
            (Unable::Exact(fault), _) if is_certified(backend) => {
                restated(program, nestfloor::EvalError::new(fault, "").at(&n))
            }
            (_, Err(missing)) => missing.into(),
            (_, Ok(_)) => Error::Unable {
                backend: backend.label(),
                inputs: Point::new(program, &n),
                n,
                cause,
            },
        }
    })
}
