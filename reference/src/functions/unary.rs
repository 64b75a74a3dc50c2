//! The functions of one operand.

use rug::Rational;

use super::functions;
use crate::{Domain, Fault, Precision, Real};

functions! {
    /// A function of one operand.
    Unary(x; precision) {
        /// −x.
        Neg ["-"] => -x,
        /// ⌊x⌋.
        Floor ["floor"] => x.floor(precision)?.into(),
        /// ⌈x⌉.
        Ceil ["ceil", "ceiling"] => (-(-x).floor(precision)?).into(),
        /// ⌊x + 1/2⌋.
        Round ["round"] => (x + &half()).floor(precision)?.into(),
        /// x − ⌊x⌋, for negative x too.
        Frac ["frac"] => x - &x.floor(precision)?.into(),
        /// |x|.
        Abs ["abs", "fabs"] => x.abs(precision)?,
        /// The square root.
        Sqrt ["sqrt"] => x.root(&2.into(), precision)?,
        /// The real cube root.
        Cbrt ["cbrt", "cuberoot"] => x.root(&3.into(), precision)?,
        /// e^x.
        Exp ["exp"] => x.exp(precision)?,
        /// The natural logarithm.
        Log ["log", "ln"] => x.log(precision)?,
        /// The logarithm to base 2.
        Log2 ["log2"] => x.log_to_base(2, precision)?,
        /// The logarithm to base 10.
        Log10 ["log10"] => x.log_to_base(10, precision)?,
        /// The integer next to x on the side of 0.
        Trunc ["trunc", "truncate", "integerpart"] => odd(x, precision, |x| Self::Floor.apply(x, precision))?,
        /// The nearest integer, and the even one in a tie.
        RoundEven ["roundeven", "round_even", "roundhalfeven", "round_half_even", "rint"] =>
            x.round_scaled(0, precision)?.into(),
        /// The nearest integer, and the one further from 0 in a tie.
        RoundAway ["roundaway", "round_away"] => odd(x, precision, |x| Self::Round.apply(x, precision))?,
        /// −1, 0 or 1.
        Sign ["sign", "sgn", "signum"] => (x.sign(precision)? as i32).into(),
        /// x!, for an integer x ≥ 0.
        Factorial ["factorial"] => x.factorial(precision)?,
        /// The sine.
        Sin ["sin"] => x.sin(precision),
        /// The cosine.
        Cos ["cos"] => x.cos(precision),
        /// The tangent.
        Tan ["tan"] => x.sin(precision).div(&x.cos(precision), precision)?,
        /// The inverse sine, from −π/2 to π/2.
        Asin ["asin", "arcsin"] => x.asin(precision)?,
        /// The inverse cosine, from 0 to π.
        Acos ["acos", "arccos"] => &(&Real::pi() * &half()) - &x.asin(precision)?,
        /// The inverse tangent, between −π/2 and π/2.
        Atan ["atan", "arctan"] => x.atan(precision),
        /// The hyperbolic sine.
        Sinh ["sinh"] => &(&x.exp(precision)? - &(-x).exp(precision)?) * &half(),
        /// The hyperbolic cosine.
        Cosh ["cosh"] => &(&x.exp(precision)? + &(-x).exp(precision)?) * &half(),
        /// The hyperbolic tangent.
        Tanh ["tanh"] => odd(x, precision, |x| {
            let small = (x * &(-2).into()).exp(precision)?;
            (&one() - &small).div(&(&one() + &small), precision)
        })?,
        /// The inverse hyperbolic sine.
        Asinh ["asinh", "arcsinh", "arsinh"] => odd(x, precision, |x| log_with_root(x, 1, precision))?,
        /// The inverse hyperbolic cosine, for x ≥ 1.
        Acosh ["acosh", "arccosh", "arcosh"] => match x.compare(&one(), precision)?.is_lt() {
            true => return Err(Fault::NoValue(Domain::InverseHyperbolic)),
            false => log_with_root(x, -1, precision)?,
        },
        /// The inverse hyperbolic tangent, for |x| < 1.
        Atanh ["atanh", "arctanh", "artanh"] => match x.abs(precision)?.compare(&one(), precision)?.is_lt() {
            true => &(&one() + x).div(&(&one() - x), precision)?.log(precision)? * &half(),
            false => return Err(Fault::NoValue(Domain::InverseHyperbolic)),
        },
    }
}

impl Unary {
    /// Whether it is `frac`, or rounds to an integer: the functions that jump again and again.
    pub fn takes_floor(self) -> bool {
        use Unary::{Ceil, Floor, Frac, Round, RoundAway, RoundEven, Trunc};
        matches!(self, Floor | Ceil | Round | Frac | Trunc | RoundEven | RoundAway)
    }
}

fn one() -> Real {
    1.into()
}

fn half() -> Real {
    Rational::from((1, 2)).into()
}

/// The odd function that is `positive` from 0 up.
fn odd(
    x: &Real,
    precision: Precision,
    positive: impl Fn(&Real) -> Result<Real, Fault>,
) -> Result<Real, Fault> {
    let sign = Real::from(x.sign(precision)? as i32);
    Ok(&positive(&(x * &sign))? * &sign)
}

/// log(x + √(x² + c)).
fn log_with_root(x: &Real, c: i32, precision: Precision) -> Result<Real, Fault> {
    (x + &(&(x * x) + &c.into()).root(&2.into(), precision)?).log(precision)
}
