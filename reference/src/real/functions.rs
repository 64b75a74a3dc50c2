//! Constants, quotients, powers and logarithms. Each proves that its operand is in its domain.

use std::cmp::Ordering;

use rug::{Integer, Rational, ops::Pow};

use super::{Op, Precision, Real};
use crate::{Domain, Fault, limits};

impl Real {
    /// π.
    pub fn pi() -> Self {
        Self::new(Op::Pi)
    }

    /// The base of natural logarithms.
    pub fn e() -> Self {
        Self::new(Op::Exp(1.into()))
    }

    /// The golden ratio.
    pub fn phi() -> Self {
        let half = Rational::from((1, 2));
        &(&Self::from(1) + &Self::from(5).power(&half)) * &half.into()
    }

    /// |x|.
    pub fn abs(&self, precision: Precision) -> Result<Self, Fault> {
        Ok(self * &(self.sign(precision)? as i32).into())
    }

    /// x / y.
    pub fn div(&self, y: &Self, precision: Precision) -> Result<Self, Fault> {
        y.refuse_underflow()?;
        if y.sign(precision)?.is_eq() {
            return Err(Fault::NoValue(Domain::DivisionByZero));
        }
        Ok(self * &y.power(&(-1).into()))
    }

    /// x^y, where 0^0 = 1 and a negative x needs an integer y.
    pub fn pow(&self, y: &Self, precision: Precision) -> Result<Self, Fault> {
        if let Some(y) = y.as_rational().filter(|y| y.is_integer() && **y >= 0) {
            return self.power(y).within_limit(precision);
        }
        self.refuse_underflow()?;
        let power = match (self.sign(precision)?, y.as_rational()) {
            (Ordering::Greater, Some(y)) => self.power(y),
            (Ordering::Greater, None) => (y * &self.log(precision)?).exp(precision)?,
            (Ordering::Less, _) => match y.to_integer(precision)? {
                Some(y) => self.power(&y.into()),
                None => return Err(Fault::NoValue(Domain::NegativeBase)),
            },
            (Ordering::Equal, _) => match y.sign(precision)? {
                Ordering::Less => return Err(Fault::NoValue(Domain::DivisionByZero)),
                sign => i32::from(sign.is_eq()).into(),
            },
        };
        power.within_limit(precision)
    }

    /// The real root of the given index.
    pub fn root(&self, index: &Integer, precision: Precision) -> Result<Self, Fault> {
        if *index <= 0 {
            return Err(Fault::NoValue(Domain::RootIndex));
        }
        let exponent = Rational::from((1, index));
        match self.sign(precision)? {
            Ordering::Greater => Ok(self.power(&exponent)),
            Ordering::Equal => Ok(0.into()),
            Ordering::Less if index.is_odd() => Ok(-&(-self).power(&exponent)),
            Ordering::Less => Err(Fault::NoValue(Domain::EvenRoot)),
        }
    }

    /// e^x.
    pub fn exp(&self, precision: Precision) -> Result<Self, Fault> {
        if self.is_algebraically(0, precision) {
            return Ok(1.into());
        }
        Self::new(Op::Exp(self.clone())).within_limit(precision)
    }

    /// The natural logarithm.
    pub fn log(&self, precision: Precision) -> Result<Self, Fault> {
        self.refuse_underflow()?;
        if self.sign(precision)?.is_le() {
            return Err(Fault::NoValue(Domain::Logarithm));
        }
        Ok(if self.is_algebraically(1, precision) {
            0.into()
        } else {
            Self::new(Op::Log(self.clone()))
        })
    }

    /// The logarithm to `base`, 2 or 10. As neither is a perfect power, the logarithm of a rational
    /// comes back as a rational whenever it is one.
    pub(crate) fn log_to_base(&self, base: u32, precision: Precision) -> Result<Self, Fault> {
        let log = self.log(precision)?;
        let base = Integer::from(base);
        if let Some(x) = self.as_rational() {
            let (numerator, above) = x.numer().clone().remove_factor(&base);
            let (denominator, below) = x.denom().clone().remove_factor(&base);
            if numerator == 1 && denominator == 1 {
                return Ok((Integer::from(above) - below).into());
            }
        }
        Ok(&log * &Self::new(Op::Log(base.into())).power(&(-1).into()))
    }

    pub(super) fn is_algebraically(&self, value: i32, precision: Precision) -> bool {
        self.is_algebraic_by_form() && self.compare(&value.into(), precision) == Ok(Ordering::Equal)
    }

    /// A number too small for MPFR's exponents has a floor, but no usable reciprocal or logarithm.
    fn refuse_underflow(&self) -> Result<(), Fault> {
        // MPFR underflows at 2^-(2^30), and this is half way there. The least `i32` stands for 0.
        let is_lost = self.as_rational().is_none()
            && (i32::MIN + 1..-1 << 29)
                .contains(&self.enclosure(Precision::MIN_BITS).interval.exponent_above());
        if is_lost { Err(Fault::TooLarge) } else { Ok(()) }
    }

    /// x^r, for an x in the domain of [`Op::Power`].
    pub(super) fn power(&self, r: &Rational) -> Self {
        if *r == 0 {
            return 1.into();
        }
        if *r == 1 {
            return self.clone();
        }
        match self.as_rational().and_then(|x| rational_power(x, r)) {
            Some(power) => power.into(),
            None => Self::new(Op::Power(self.clone(), r.clone())),
        }
    }
}

/// x^r for r ≠ 0, if that is a rational within the limit on size.
///
/// A longer one, such as (1 + 1/n)^n for a large n, stays an expression.
pub(super) fn rational_power(x: &Rational, r: &Rational) -> Option<Rational> {
    if x.is_integer() && x.numer().significant_bits() <= 1 {
        return Some(if r.numer().is_odd() { x.clone() } else { x.clone().abs() });
    }
    let (power, index) = (r.numer().to_i32()?, r.denom().to_u32()?);
    let exact_root = |x: &Integer| {
        // Residues rule out most squares at once.
        (index % 2 == 1 || x.is_perfect_square()).then_some(())?;
        let (root, remainder) = x.clone().root_rem(Integer::new(), index);
        (remainder == 0).then_some(root)
    };
    let root = match index {
        1 => x.clone(),
        _ => Rational::from((exact_root(x.numer())?, exact_root(x.denom())?)),
    };
    let bits = |x: &Rational| x.numer().significant_bits().max(x.denom().significant_bits());
    // The first test keeps GMP's work below twice the limit; the second is exact.
    let least_bits = u64::from(bits(&root) - 1) * u64::from(power.unsigned_abs());
    (least_bits < u64::from(limits::NUMBER_BITS))
        .then(|| root.pow(power))
        .filter(|power| bits(power) <= limits::NUMBER_BITS)
}
