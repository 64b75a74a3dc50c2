//! The functions of two operands.

use std::cmp::Ordering;

use rug::{Integer, Rational};

use super::functions;
use crate::{Domain, Fault, Precision, Real};

functions! {
    /// A function of two operands.
    Binary(x, y; precision) {
        /// x + y.
        Add ["+"] => x + y,
        /// x − y.
        Sub ["-"] => x - y,
        /// x · y.
        Mul ["*"] => x * y,
        /// x / y.
        Div ["/"] => x.div(y, precision)?,
        /// x^y, where 0^0 = 1 and a negative x needs an integer y.
        Pow ["^", "pow", "power"] => x.pow(y, precision)?,
        /// The real y-th root of x, for a positive integer y.
        // An index that is no integer is refused just as 0 is.
        Root ["root", "sqrtn", "surd"] => x.root(&y.to_integer(precision)?.unwrap_or_default(), precision)?,
        /// The lesser.
        Min ["min"] => if y.compare(x, precision)?.is_lt() { y } else { x }.clone(),
        /// The greater.
        Max ["max"] => if y.compare(x, precision)?.is_gt() { y } else { x }.clone(),
        /// x(x − 1)…(x − y + 1)/y! for an integer y ≥ 0, and 0 for an integer y < 0.
        Binomial ["binomial", "binom", "comb"] => x.binomial(y, precision)?,
        /// The angle of the point (y, x), above −π and up to π. That of the origin is 0.
        Atan2 ["atan2", "arctan2"] => angle(x, y, precision)?,
        /// The bits that two integers share, in two's complement.
        BitAnd ["bitand"] => (bits(x, precision)? & bits(y, precision)?).into(),
        /// The bits that either of two integers has.
        BitOr ["bitor"] => (bits(x, precision)? | bits(y, precision)?).into(),
        /// The bits in which two integers differ.
        BitXor ["bitxor"] => (bits(x, precision)? ^ bits(y, precision)?).into(),
    }
}

fn bits(x: &Real, precision: Precision) -> Result<Integer, Fault> {
    x.to_integer(precision)?.ok_or(Fault::NoValue(Domain::Bits))
}

fn angle(rise: &Real, run: &Real, precision: Precision) -> Result<Real, Fault> {
    let side = rise.sign(precision)?;
    let half_turns = |count: Rational| &Real::pi() * &count.into();
    let of_slope = || Ok::<_, Fault>(rise.div(run, precision)?.atan(precision));
    Ok(match run.sign(precision)? {
        Ordering::Equal => half_turns((side as i32, 2).into()),
        Ordering::Greater => of_slope()?,
        Ordering::Less => &of_slope()? + &half_turns(if side.is_lt() { -1 } else { 1 }.into()),
    })
}
