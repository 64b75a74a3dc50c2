//! Rival 3, which raises its precision until it has certified the result.

use rival::{Discretization, Expr, Ival, MachineBuilder};
use rug::{Float, Integer};

use crate::{Runner, timed};

/// Integers of up to this many bits.
#[derive(Clone)]
struct Integers(u32);

impl Discretization for Integers {
    fn target(&self) -> u32 {
        self.0
    }

    fn convert(&self, _: usize, value: &Float) -> Float {
        value.clone()
    }

    fn distance(&self, _: usize, low: &Float, high: &Float) -> usize {
        if low == high { 0 } else { 2 }
    }
}

/// Σ floor(nest(pi*n,depth)) for n from 1 to `last`, with a first pass of about `bits`.
pub fn chain(depth: u32, last: u32, bits: u32) -> Runner {
    Runner::new("rival3", move || {
        let x = || Expr::Mul(Box::new(Expr::Pi), Box::new(Expr::Var("n".into())));
        let floor = |x| Expr::Floor(Box::new(x));
        let formula = (1..depth)
            .fold(floor(x()), |inner, _| floor(Expr::Mul(Box::new(x()), Box::new(inner))));
        let builder = MachineBuilder::new(Integers(bits)).enable_profiling(false);
        let mut machine = builder.build(vec![formula], vec!["n".into()]);
        let term = |n: u32| {
            let point = Ival::from_lo_hi(Float::with_val(32, n), Float::with_val(32, n));
            machine.apply(&[point], None, 8).ok()?[0].lo().to_integer()
        };
        timed(
            || (1..=last).map(term).sum::<Option<Integer>>(),
            |sum| sum.map_or(String::new(), |sum| sum.to_string()),
        )
    })
}
