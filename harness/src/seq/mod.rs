//! A formula's terms: written out, summed, or checked against a b-file.

mod check;
mod digits;
mod held;
mod sum;
mod write;

pub use check::{Check, check, check_stream};
pub use sum::{Sum, SumEnclosure, SumOptions, sum};
pub use write::{Layout, WriteOptions, write};

use nestfloor::backends::Certified;
use nestfloor::{AnyBackend, Block, Kernel, Program, Real, Unable};

use crate::error::restated;
use crate::{Error, Point};

pub(crate) fn is_certified(backend: &dyn AnyBackend) -> bool {
    backend.as_any().is::<Certified>()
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
