//! The operations on integers: their exact values, the same in a machine word, and their enclosures.

use nestfloor_reference::limits::NUMBER_BITS;
use nestfloor_reference::{Binary, Interval, Unary};
use rug::ops::{DivRounding, Pow, RemRounding};
use rug::{Integer, Rational};

use crate::{Fault, Precision, Real};

/// An operation on two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IntegerOp {
    /// x + y.
    Add,
    /// x − y.
    Sub,
    /// x · y.
    Mul,
    /// x/y, rounded down.
    FloorQuotient,
    /// x/y, rounded toward 0.
    Quotient,
    /// The remainder with the sign of y.
    Modulo,
    /// The remainder with the sign of x.
    Remainder,
    /// x^y, for y ≥ 0.
    Pow,
    /// x·2^y, for y ≥ 0.
    ShiftLeft,
    /// ⌊x/2^y⌋, for y ≥ 0.
    ShiftRight,
    /// The bits of both.
    And,
    /// The bits of either.
    Or,
    /// The bits of just one.
    Xor,
    /// The lesser.
    Min,
    /// The greater.
    Max,
    /// The floor of the y-th root of x ≥ 0.
    Root,
    /// The floor of the logarithm of x ≥ 1 to the base y ≥ 2.
    Log,
    /// The binomial coefficient, for x ≥ 0 and y ≥ 0.
    Binomial,
    /// x!, for x ≥ 0. It takes no notice of y.
    Factorial,
}

impl IntegerOp {
    /// Its value in unbounded integers: `None` outside its domain.
    pub(crate) fn exact(self, x: &Integer, y: &Integer) -> Result<Option<Integer>, Fault> {
        let precision = Precision::default();
        let real = |x: &Integer| Real::from(x.clone());
        let integer = |x: Real| x.as_integer().cloned().ok_or(Fault::TooLarge);
        let size = |bits_each: u32| {
            let count = y
                .to_u32()
                .filter(|&y| u64::from(y) * u64::from(bits_each) <= u64::from(NUMBER_BITS));
            count.ok_or(Fault::TooLarge)
        };
        let value = match self {
            Self::FloorQuotient | Self::Quotient | Self::Modulo | Self::Remainder if *y == 0 => {
                return Ok(None);
            }
            Self::Pow | Self::ShiftLeft | Self::ShiftRight | Self::Binomial if *y < 0 => {
                return Ok(None);
            }
            Self::Root | Self::Binomial | Self::Factorial if *x < 0 => return Ok(None),
            Self::Root if *y < 1 => return Ok(None),
            Self::Log if *x < 1 || *y < 2 => return Ok(None),
            Self::Add => x.clone() + y,
            Self::Sub => x.clone() - y,
            Self::Mul => x.clone() * y,
            Self::FloorQuotient => x.clone().div_floor(y),
            Self::Quotient => x.clone() / y,
            Self::Modulo => x.clone().rem_floor(y),
            Self::Remainder => x.clone() % y,
            Self::Pow => integer(Binary::Pow.apply(&real(x), &real(y), precision)?)?,
            Self::ShiftLeft => x.clone() << size(1)?,
            Self::ShiftRight => x.clone() >> y.to_u32().unwrap_or(u32::MAX),
            Self::And => x.clone() & y,
            Self::Or => x.clone() | y,
            Self::Xor => x.clone() ^ y,
            Self::Min => x.min(y).clone(),
            Self::Max => x.max(y).clone(),
            Self::Root => x.clone().root(size(1)?),
            Self::Log => {
                // y^k has over k·(bits − 1) bits.
                let most = x.significant_bits() / (y.significant_bits() - 1);
                let exponents: Vec<u32> = (1..=most).collect();
                exponents.partition_point(|&k| y.clone().pow(k) <= *x).into()
            }
            Self::Binomial => integer(Binary::Binomial.apply(&real(x), &real(y), precision)?)?,
            Self::Factorial => integer(Unary::Factorial.apply(&real(x), precision)?)?,
        };
        if value.significant_bits() > NUMBER_BITS { Err(Fault::TooLarge) } else { Ok(Some(value)) }
    }

    /// The same value, if it is there and a machine word gives it easily.
    #[inline(always)]
    pub(crate) fn quick(self, x: i64, y: i64) -> Option<i64> {
        let is_opposite = |rest: i64| rest != 0 && (rest ^ y) < 0;
        let count = || u32::try_from(y).ok();
        match self {
            Self::Add => x.checked_add(y),
            Self::Sub => x.checked_sub(y),
            Self::Mul => x.checked_mul(y),
            Self::FloorQuotient => Some(x.checked_div(y)? - i64::from(is_opposite(x % y))),
            Self::Quotient => x.checked_div(y),
            Self::Modulo => {
                x.checked_rem(y).map(|rest| if is_opposite(rest) { rest + y } else { rest })
            }
            Self::Remainder => x.checked_rem(y),
            Self::Pow => x.checked_pow(count()?),
            Self::ShiftLeft => x.checked_shl(count()?).filter(|shifted| shifted >> y == x),
            Self::ShiftRight => Some(x >> count()?.min(63)),
            Self::And => Some(x & y),
            Self::Or => Some(x | y),
            Self::Xor => Some(x ^ y),
            Self::Min => Some(x.min(y)),
            Self::Max => Some(x.max(y)),
            Self::Root => x.checked_isqrt().filter(|_| y == 2),
            Self::Log => x.checked_ilog(y).map(i64::from),
            Self::Binomial | Self::Factorial => None,
        }
    }

    /// Holds its value for all integers in `x` and `y`. It is everything if one may be outside the domain.
    pub(crate) fn enclose(self, x: &Interval, y: &Interval, bits: u32) -> Interval {
        let number = |x: i32| Interval::between(&x.into(), &x.into(), 2);
        let quotient = || x.mul(&y.pow(Rational::NEG_ONE, bits), bits);
        let to_zero = |x: Interval| x.hull(number(0));
        let either_sign = |x: &Interval| x.negated().hull(x.clone());
        let power = |base: &Interval| match y.low() == y.high() {
            true => y.low().to_rational().map_or_else(Interval::everything, |y| base.pow(&y, bits)),
            false => y.mul(&base.log(bits), bits).exp(bits),
        };
        let is_natural = |x: &Interval| *x.low() >= 0;
        let lacks_zero = *y.abs().low() > 0;
        match self {
            Self::Add => x.add(y, bits),
            Self::Sub => x.add(&y.negated(), bits),
            Self::Mul => x.mul(y, bits),
            Self::FloorQuotient => quotient().floor(),
            Self::Quotient => quotient().floor().hull(quotient().negated().floor().negated()),
            Self::Modulo if lacks_zero => to_zero(y.clone()),
            Self::Remainder if lacks_zero && is_natural(x) => to_zero(y.abs()),
            Self::Remainder if lacks_zero => either_sign(y),
            Self::Pow if is_natural(y) => power(x),
            Self::ShiftLeft if is_natural(y) => x.mul(&power(&number(2)), bits),
            Self::ShiftRight if is_natural(y) => {
                x.mul(&power(&number(2)).pow(Rational::NEG_ONE, bits), bits).floor()
            }
            Self::And if is_natural(y) => to_zero(y.clone()),
            Self::And | Self::Or | Self::Xor if is_natural(x) && is_natural(y) => {
                to_zero(x.add(y, bits))
            }
            Self::Min => {
                Interval::with_ends(x.low().clone().min(y.low()), x.high().clone().min(y.high()))
            }
            Self::Max => {
                Interval::with_ends(x.low().clone().max(y.low()), x.high().clone().max(y.high()))
            }
            Self::Root if is_natural(x) && *y.low() >= 2 => {
                to_zero(x.pow(&(1, 2).into(), bits).abs())
            }
            Self::Log if *x.low() >= 1 && *y.low() >= 2 => {
                to_zero(x.log(bits).mul(&number(2), bits))
            }
            _ => Interval::everything(),
        }
    }
}
