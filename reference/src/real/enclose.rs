//! Encloses an expression by interval arithmetic.

use std::sync::{Arc, PoisonError};

use super::circle::Inverse;
use super::{Expression, Interval, Op, Real, Repr, descend};
use crate::limits;

pub(super) struct Enclosure {
    pub interval: Interval,
    /// The working precision that gave it.
    pub bits: u32,
    /// The most integer bits in any subexpression: what cancellation can cost.
    pub reach: u32,
}

impl Enclosure {
    fn new(interval: Interval, bits: u32, reach_below: u32) -> Arc<Self> {
        // The far end of a wide interval says nothing about the number's size.
        let own = interval.exponent_below().max(0) as u32;
        let reach = own.max(reach_below);
        Arc::new(Self { interval, bits, reach })
    }

    /// About how many more bits would make it narrower than 1.
    pub(super) fn lacking(&self) -> u32 {
        (self.interval.width_exponent().max(0) as u32).min(self.reach)
    }
}

impl Real {
    /// An interval that holds the value, worked out with `bits` bits or more.
    ///
    /// Its width is not promised, and shrinks if the number was refined before.
    /// [`floor_scaled`](Self::floor_scaled) gives a set accuracy, and always the same answer.
    pub fn enclose(&self, bits: u32) -> Interval {
        // The cap is a round number, which keeps a request from exhausting memory.
        self.enclosure(bits.clamp(2, 4 * limits::PRECISION_BITS)).interval.clone()
    }

    pub(super) fn enclosure(&self, bits: u32) -> Arc<Enclosure> {
        match &self.0 {
            Repr::Rational(x) => Enclosure::new(Interval::rational(x, bits), bits, 0),
            Repr::Expression(expression) => expression.enclosure(bits),
        }
    }
}

impl Expression {
    fn enclosure(&self, bits: u32) -> Arc<Enclosure> {
        let cached = self.cache.read().unwrap_or_else(PoisonError::into_inner).clone();
        cached.filter(|cached| cached.bits >= bits).unwrap_or_else(|| {
            let fresh = descend(|| self.op.enclosure(bits));
            *self.cache.write().unwrap_or_else(PoisonError::into_inner) = Some(fresh.clone());
            fresh
        })
    }
}

impl Op {
    fn enclosure(&self, bits: u32) -> Arc<Enclosure> {
        let mut reach = 0;
        let mut enclose = |x: &Real| {
            let enclosure = x.enclosure(bits);
            reach = reach.max(enclosure.reach);
            enclosure
        };
        let interval = match self {
            Self::Pi => Interval::pi(bits),
            Self::Add(x, y) => enclose(x).interval.add(&enclose(y).interval, bits),
            Self::Mul(x, y) => enclose(x).interval.mul(&enclose(y).interval, bits),
            Self::Power(x, exponent) => enclose(x).interval.pow(exponent, bits),
            Self::Exp(x) => enclose(x).interval.exp(bits),
            Self::Log(x) => enclose(x).interval.log(bits),
            Self::Sin(x) => enclose(x).interval.sin(bits),
            Self::CosOfHalfTurns(r) => {
                let from_quarter = Interval::rational(&(r + rug::Rational::from((1, 2))), bits);
                Interval::pi(bits).mul(&from_quarter, bits).sin(bits)
            }
            Self::Angle(Inverse::Sine, x) => enclose(x).interval.asin(bits),
            Self::Angle(Inverse::Tangent, x) => enclose(x).interval.atan(bits),
        };
        Enclosure::new(interval, bits, reach)
    }
}
