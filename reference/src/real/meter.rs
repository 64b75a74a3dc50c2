//! What it costs to hold real numbers, and to enclose them.

use std::collections::HashMap;
use std::sync::Arc;

use rug::{Integer, Rational};

use super::{Expression, Op, Precision, Real, Repr};
use crate::Cost;

/// Up to this precision, the limit on a formula's operations bounds the cost.
pub(super) const FREE_BITS: u32 = 1 << 12;

/// Counts each part of some expressions once for each precision, as its enclosure is kept.
#[derive(Default)]
pub(crate) struct Meter {
    counted: HashMap<*const Expression, u32>,
}

impl Meter {
    /// What an enclosure with `bits` bits adds to those counted so far.
    pub(super) fn of_enclosure(&mut self, x: &Real, bits: u32) -> Cost {
        let (mut total, mut pending) = (Cost::default(), vec![x]);
        while let Some(x) = pending.pop() {
            let Repr::Expression(expression) = &x.0 else { continue };
            let counted = self.counted.entry(Arc::as_ptr(expression)).or_default();
            if *counted < bits {
                let end = Cost::of_number(bits, expression.op.products());
                // A new enclosure takes the place of the old.
                total = total + if *counted == 0 { end + end } else { (end + end).in_passing() };
                *counted = bits;
                pending.extend(expression.op.operands());
            }
        }
        total
    }

    /// What it adds to find the integer part of `x`.
    pub(crate) fn of_floor(&mut self, x: &Real) -> Cost {
        if x.as_rational().is_some() {
            return Cost::default();
        }
        match x.enclosure(Precision::MIN_BITS).lacking() {
            bits @ FREE_BITS.. => self.of_enclosure(x, super::decide::rounded_up(bits)),
            _ => Cost::default(),
        }
    }
}

impl Real {
    /// What its last operation cost, before any enclosure. An expression holds copies of its rational
    /// operands.
    pub(crate) fn cost(&self) -> Cost {
        match &self.0 {
            Repr::Rational(x) => of_rational(x),
            Repr::Expression(expression) => {
                let rationals = expression.op.operands().filter_map(Self::as_rational);
                rationals.map(|x| Cost::of_number(sizes(x).iter().sum(), 0)).sum()
            }
        }
    }
}

/// A product, and a greatest common divisor, which takes about 16 once GMP has set the twos aside.
fn of_rational(x: &Rational) -> Cost {
    let [short, long] = sizes(x);
    let odd_bits = |x: &Integer| x.significant_bits() - x.find_one(0).unwrap_or(0);
    let has_long_gcd = odd_bits(x.numer()).min(odd_bits(x.denom())) > FREE_BITS;
    Cost::of_number(long, u32::from(long > FREE_BITS))
        + Cost::of_number(short, if has_long_gcd { 16 } else { 0 })
}

/// The bits of its numerator and denominator, the fewer first.
fn sizes(x: &Rational) -> [u32; 2] {
    let (above, below) = (x.numer().significant_bits(), x.denom().significant_bits());
    [above.min(below), above.max(below)]
}

impl Op {
    /// About how many products take as long as one end of its enclosure.
    fn products(&self) -> u32 {
        match self {
            // MPFR keeps π.
            Self::Pi | Self::Add(..) => 0,
            Self::Mul(x, y) if x.is(-1) || y.is(-1) => 0,
            Self::Mul(..) => 1,
            Self::Power(_, r) => match (r.numer().significant_bits(), r.denom().to_u32()) {
                // As `Interval::pow` takes it: by squarings and a root if the power fits a word, and else by log and
                // exp.
                (squarings @ ..=64, Some(index @ ..=super::interval::MOST_ROOT_INDEX)) => {
                    squarings + (index - 1) * (index - 1) / 2
                }
                _ => 2 * Cost::FUNCTION,
            },
            Self::Exp(_)
            | Self::Log(_)
            | Self::Sin(_)
            | Self::CosOfHalfTurns(_)
            | Self::Angle(..) => Cost::FUNCTION,
        }
    }
}
