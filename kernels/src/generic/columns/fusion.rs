//! Products that take in the steps around them: the n or the constant before, and the floor after.
//!
//! For hardware floats the time goes to loading and storing columns, and these need fewer. Each step is still
//! rounded by itself.

use super::instruction::{Leaves, Operands};
use super::rows::FloatRows;
use crate::program::{BinaryOp, Excess, Step, Steps, UnaryOp};
use crate::{Backend, Outcome};

/// Each operand is a step.
#[derive(Clone, Copy)]
enum Multiplicands {
    CounterAndFixed(usize),
    WithFixed(usize, usize),
    Varying(usize, usize),
}

#[derive(Clone, Copy)]
pub(super) struct Product {
    multiplicands: Multiplicands,
    is_floored: bool,
}

/// What becomes of a step.
#[derive(Clone, Copy)]
pub(super) enum Fate {
    Plain,
    /// It gives this product.
    Fused(Product),
    /// It is part of a later step's.
    Absorbed,
}

/// The fate of each step, in a backend whose operations never fail. `is_fixed` says whether a step is the same for
/// every term.
pub(super) fn fates(steps: &Steps, is_fixed: impl Fn(usize) -> bool) -> Vec<Fate> {
    let mut uses = vec![0; steps.list.len()];
    steps
        .list
        .iter()
        .flat_map(|step| step.operands())
        .chain([steps.result])
        .for_each(|x| uses[x] += 1);
    let is_only_for = |x: usize, reader: usize| {
        uses[x] == 1 && steps.ty(x) == steps.ty(reader) && steps.settings[x].excess == Excess::Pass
    };
    let mut fates = vec![Fate::Plain; steps.list.len()];
    for (position, &step) in
        steps.list.iter().enumerate().filter(|&(position, _)| !is_fixed(position))
    {
        match step {
            Step::Binary(BinaryOp::Mul, x, y) => {
                let [x, y] = if is_fixed(x) { [y, x] } else { [x, y] };
                let multiplicands = if !is_fixed(y) {
                    Multiplicands::Varying(x, y)
                } else if steps.list[x] == Step::N && is_only_for(x, position) {
                    fates[x] = Fate::Absorbed;
                    Multiplicands::CounterAndFixed(y)
                } else {
                    Multiplicands::WithFixed(x, y)
                };
                fates[position] = Fate::Fused(Product { multiplicands, is_floored: false });
            }
            Step::Unary(UnaryOp::Floor, x) if is_only_for(x, position) => {
                if let Fate::Fused(product @ Product { is_floored: false, .. }) = fates[x] {
                    (fates[x], fates[position]) =
                        (Fate::Absorbed, Fate::Fused(Product { is_floored: true, ..product }));
                }
            }
            _ => {}
        }
    }
    fates
}

impl Product {
    pub(super) fn operands(self) -> Vec<usize> {
        match self.multiplicands {
            Multiplicands::CounterAndFixed(x) => vec![x],
            Multiplicands::WithFixed(x, y) | Multiplicands::Varying(x, y) => vec![x, y],
        }
    }

    #[inline(always)]
    pub(super) fn run<B: Backend>(
        self,
        to: &mut FloatRows<B>,
        of: &Operands<B::Number>,
        leaves: &Leaves,
    ) {
        match self.is_floored {
            true => self.run_as::<B, true>(to, of, leaves),
            false => self.run_as::<B, false>(to, of, leaves),
        }
    }

    #[inline(always)]
    fn run_as<B: Backend, const FLOORED: bool>(
        self,
        to: &mut FloatRows<B>,
        of: &Operands<B::Number>,
        leaves: &Leaves,
    ) {
        match self.multiplicands {
            Multiplicands::CounterAndFixed(y) => {
                let y = of.floats(y)[0].clone();
                to.count(
                    leaves,
                    #[inline(always)]
                    |b, out, n| multiply::<B, FLOORED>(b, out, n, &y),
                );
            }
            Multiplicands::WithFixed(x, y) => {
                let y = of.floats(y)[0].clone();
                to.each(
                    of.floats(x),
                    #[inline(always)]
                    |b, out, x| multiply::<B, FLOORED>(b, out, x, &y),
                );
            }
            Multiplicands::Varying(x, y) => {
                let pairs = of.floats(x).iter().zip(of.floats(y));
                to.each(
                    pairs,
                    #[inline(always)]
                    |b, out, (x, y)| multiply::<B, FLOORED>(b, out, x, y),
                );
            }
        }
    }
}

#[inline(always)]
fn multiply<B: Backend, const FLOORED: bool>(
    b: &B,
    out: &mut B::Number,
    x: &B::Number,
    y: &B::Number,
) -> Outcome {
    b.mul(out, x, y)?;
    if FLOORED { b.floor(out, &out.clone()) } else { Ok(()) }
}
