//! How near to 0 an algebraic expression can be without being 0.
//!
//! This is the bound of Burnikel, Fleischer, Mehlhorn, Schirra and Schmitt. Write the value as U/L
//! with algebraic integers U and L whose conjugates are at most u ≥ 1 and l ≥ 1 in size:
//!
//! | expression | U | L |
//! |---|---|---|
//! | p/q | p | q |
//! | x + y | U₁L₂ + U₂L₁ | L₁L₂ |
//! | x·y | U₁U₂ | L₁L₂ |
//! | 1/x | L₁ | U₁ |
//! | x^(1/k) | x^(1/k)·L₁, a k-th root of U₁L₁^(k−1) | L₁ |
//! | cos(pπ/q) | 2·cos(pπ/q), whose conjugates are such cosines too | 2 |
//!
//! With Q the least common multiple of those q, the cosines are polynomials in cos(π/Q), whose degree is
//! φ(2Q)/2 for Q > 1. So all lie in a field whose degree is at most D, the product of that and the
//! indices of the distinct roots. The norm of U ≠ 0 is a nonzero integer, so |U|·u^(D−1) ≥ 1, and |U/L| ≥ 1/(u^(D−1)·l).

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use rug::{Integer, Rational};

use super::{Expression, Op, Precision, Real, Repr, descend};
use crate::limits;

/// A number of bits g such that `x` is 0 or |x| ≥ 2^-g. `None` if `x` is not algebraic by form, or
/// if refining that far would take too long.
pub(super) fn bits(x: &Real, precision: Precision) -> Option<u32> {
    let (height, degree, operations) = measure(x)?;
    let gap = height.upper.checked_mul(degree - 1)?.checked_add(height.lower)?;
    // Each operation is refined that far, so this is a budget of 8 MiB for them all. It is no part of the proof.
    let affordable = u64::from(limits::PRECISION_BITS).min((1 << 26) / (operations + 1));
    (gap <= affordable.max(precision.bits().into())).then_some(gap as u32)
}

/// The most bits in the denominator of `x`, should it be rational: that divides the norm of L, which
/// is at most l^D. `None` if `x` is not algebraic by form, or if a search that far would be slow.
pub(super) fn denominator_bits(x: &Real) -> Option<u32> {
    let (height, degree, _) = measure(x)?;
    u32::try_from(height.lower.checked_mul(degree)?)
        .ok()
        // A round number: the search works at twice as many bits.
        .filter(|&bits| bits < 1 << 14)
        .map(|bits| bits + 1)
}

/// The height, D, and the number of operations.
fn measure(x: &Real) -> Option<(Height, u64, u64)> {
    let mut walk = Walk::default();
    let height = x.is_algebraic_by_form().then(|| walk.height(x))??;
    let of_cosines = walk.half_turn_parts.map_or(1, |parts| totient(2 * u64::from(parts)) / 2);
    let degree =
        walk.roots.iter().try_fold(of_cosines, |product, root| product.checked_mul(root.index))?;
    Some((height, degree, walk.seen.len() as u64))
}

/// Upper bounds on log₂ u and log₂ l.
#[derive(Clone, Copy)]
struct Height {
    upper: u64,
    lower: u64,
}

#[derive(PartialEq, Eq, Hash)]
struct Root<'a> {
    radicand: Radicand<'a>,
    index: u64,
}

#[derive(PartialEq, Eq, Hash)]
enum Radicand<'a> {
    Rational(&'a Rational),
    Expression(*const Expression),
}

#[derive(Default)]
struct Walk<'a> {
    seen: HashMap<*const Expression, Height>,
    roots: HashSet<Root<'a>>,
    /// Q, if there is a cosine.
    half_turn_parts: Option<u32>,
}

impl<'a> Walk<'a> {
    fn height(&mut self, x: &'a Real) -> Option<Height> {
        let expression = match &x.0 {
            Repr::Rational(x) => {
                return Some(Height { upper: ceil_log2(x.numer()), lower: ceil_log2(x.denom()) });
            }
            Repr::Expression(expression) => expression,
        };
        if let Some(&height) = self.seen.get(&Arc::as_ptr(expression)) {
            return Some(height);
        }
        let height = descend(|| self.height_of(&expression.op))?;
        self.seen.insert(Arc::as_ptr(expression), height);
        // Stopping here keeps the sums in `height_of` from overflowing.
        (height.upper.max(height.lower) <= u64::from(u32::MAX)).then_some(height)
    }

    fn height_of(&mut self, op: &'a Op) -> Option<Height> {
        match op {
            Op::Add(x, y) => {
                let (x, y) = (self.height(x)?, self.height(y)?);
                let upper = (x.upper + y.lower).max(y.upper + x.lower) + 1;
                Some(Height { upper, lower: x.lower + y.lower })
            }
            Op::Mul(x, y) => {
                let (x, y) = (self.height(x)?, self.height(y)?);
                Some(Height { upper: x.upper + y.upper, lower: x.lower + y.lower })
            }
            Op::Power(base, exponent) => {
                let x = self.height(base)?;
                let index = u64::from(exponent.denom().to_u32()?);
                let power = u64::from(exponent.numer().to_i32()?.unsigned_abs());
                let radicand = match &base.0 {
                    Repr::Rational(x) => Radicand::Rational(x),
                    Repr::Expression(x) => Radicand::Expression(Arc::as_ptr(x)),
                };
                self.roots.insert(Root { radicand, index });
                let upper = (x.upper + (index - 1) * x.lower).div_ceil(index) * power;
                let lower = x.lower * power;
                Some(match exponent.is_negative() {
                    true => Height { upper: lower, lower: upper },
                    false => Height { upper, lower },
                })
            }
            Op::CosOfHalfTurns(r) => {
                let parts = r.denom().clone().lcm_u(self.half_turn_parts.unwrap_or(1));
                self.half_turn_parts = Some(parts.to_u32()?);
                Some(Height { upper: 1, lower: 1 })
            }
            Op::Pi | Op::Exp(_) | Op::Log(_) | Op::Sin(_) | Op::Angle(..) => None,
        }
    }
}

/// Euler's φ.
fn totient(x: u64) -> u64 {
    let (mut rest, mut count) = (x, x);
    for p in (2..).take_while(|p| p * p <= x) {
        if rest.is_multiple_of(p) {
            count -= count / p;
        }
        while rest.is_multiple_of(p) {
            rest /= p;
        }
    }
    if rest > 1 { count - count / rest } else { count }
}

fn ceil_log2(x: &Integer) -> u64 {
    u64::from(x.significant_bits() - u32::from(x.as_abs().is_power_of_two()))
}
