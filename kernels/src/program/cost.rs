//! What one term's steps cost in floats of a given length.

use nestfloor_reference::Cost;
use nestfloor_reference::limits::TERM_BITS;

use super::operations::{BinaryOp, UnaryOp};
use super::steps::{Step, Steps};
use crate::Function;

/// The squarings for an exponent of some thousands.
const WHOLE_POWER: u32 = 16;

impl Steps {
    /// Whether they are within the limits on one term, even with every step's value held.
    pub(crate) fn are_affordable(&self, bits: u32) -> bool {
        let held = self.list.len() as u64 * u64::from(bits);
        held <= TERM_BITS && self.cost(bits).within_limit().is_ok()
    }

    /// The work of every step, and the memory of those that are the same for every term.
    pub(crate) fn cost(&self, bits: u32) -> Cost {
        let of_step = |(&step, varies): (&Step, bool)| {
            let products = match step {
                Step::Binary(BinaryOp::Pow, _, exponent) if self.is_whole(exponent) => WHOLE_POWER,
                _ => step.products(),
            };
            let own = Cost::of_number(bits, products);
            let route = match step {
                Step::Constant(k) => self.constants[k].route.as_ref(),
                _ => None,
            };
            // A constant is rounded from enclosures, with two ends. A kernel has three copies of it.
            let route =
                route.map_or_else(Cost::default, |route| route.steps.cost(bits).in_passing());
            let copy = Cost::of_number(bits, 0);
            if varies { own.in_passing() } else { own + route + route + copy + copy }
        };
        self.list.iter().zip(self.varying()).map(of_step).sum()
    }

    /// Whether the step at `place` is plainly an integer.
    fn is_whole(&self, place: usize) -> bool {
        match self.list[place] {
            Step::Constant(k) => self.constants[k].exact.as_integer().is_some(),
            step => step == Step::N,
        }
    }
}

impl Step {
    /// About how many products take as long.
    fn products(self) -> u32 {
        match self {
            // MPFR takes these from an integer that is `index` times as long, up to an index of 100.
            Self::Unary(UnaryOp::Apply(Function::Root(index @ ..=100)), _) => index * index.isqrt(),
            Self::Unary(UnaryOp::Apply(_), _) => Cost::FUNCTION,
            Self::Binary(BinaryOp::Pow | BinaryOp::Apply(_), ..) => 2 * Cost::FUNCTION,
            Self::Binary(
                BinaryOp::Add | BinaryOp::Sub | BinaryOp::Min(_) | BinaryOp::Max(_),
                ..,
            ) => 0,
            Self::Unary(UnaryOp::Sqrt, _) | Self::Binary(..) | Self::Fused(..) => 1,
            _ => 0,
        }
    }
}
