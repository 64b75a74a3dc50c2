//! Fixed point of any layout, which rounds as the `fixed` crate does.

use std::cmp::Ordering;

use rug::ops::NegAssign;
use rug::{Assign, Integer, Rational};

use super::Family;
use super::fixed_point::whole_power;
use crate::{Backend, Engine, Format, Numbers, Outcome, Precision, Real, Rounding, Unable};

/// `fixed:I.F`: signed, with the sign among the I bits. A product rounds down, and a quotient toward 0.
///
/// A number is held as its count of units in the last place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixed {
    integer_bits: u32,
    fraction_bits: u32,
}

impl Fixed {
    /// The most bits in all.
    pub const MAX_BITS: u32 = 256;

    /// `None` without an integer bit for the sign, or with over [`MAX_BITS`](Self::MAX_BITS) in all.
    pub const fn new(integer_bits: u32, fraction_bits: u32) -> Option<Self> {
        let fits = integer_bits > 0 && integer_bits.saturating_add(fraction_bits) <= Self::MAX_BITS;
        if fits { Some(Self { integer_bits, fraction_bits }) } else { None }
    }

    /// Later steps still read a number that has overflowed, so it must not stay long.
    fn checked(&self, units: &mut Integer) -> Outcome {
        if units.signed_bits() <= self.bits() {
            return Ok(());
        }
        units.assign(0);
        Err(Unable::Overflow)
    }

    fn set_whole<T>(&self, out: &mut Integer, whole: T) -> Outcome
    where
        Integer: Assign<T>,
    {
        out.assign(whole);
        *out <<= self.fraction_bits;
        self.checked(out)
    }
}

impl Family for Fixed {
    fn named(name: &str) -> Option<Self> {
        let (integer, fraction) = name.strip_prefix("fixed:")?.split_once('.')?;
        Self::new(integer.parse().ok()?, fraction.parse().ok()?)
    }

    fn pattern() -> String {
        format!("fixed:I.F (I from 1, and I + F up to the limit of {} bits)", Self::MAX_BITS)
    }
}

impl Backend for Fixed {
    type Number = Integer;

    fn name(&self) -> String {
        format!("fixed:{}.{}", self.integer_bits, self.fraction_bits)
    }

    fn format(&self) -> Format {
        let Self { integer_bits, fraction_bits } = *self;
        Format::new(Numbers::Fixed { integer_bits, fraction_bits }, Engine::Emulated)
    }

    fn zero(&self) -> Integer {
        Integer::ZERO
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<Integer, Unable> {
        let mut units = x.round_scaled(self.fraction_bits as i32, precision)?;
        self.checked(&mut units).map(|()| units)
    }

    fn exact(&self, x: &Integer) -> Result<Real, Unable> {
        Ok((Rational::from(x) >> self.fraction_bits).into())
    }

    fn add(&self, out: &mut Integer, x: &Integer, y: &Integer) -> Outcome {
        out.assign(x + y);
        self.checked(out)
    }

    fn sub(&self, out: &mut Integer, x: &Integer, y: &Integer) -> Outcome {
        out.assign(x - y);
        self.checked(out)
    }

    fn mul(&self, out: &mut Integer, x: &Integer, y: &Integer) -> Outcome {
        out.assign(x * y);
        *out >>= self.fraction_bits;
        self.checked(out)
    }

    fn div(&self, out: &mut Integer, x: &Integer, y: &Integer) -> Outcome {
        if y.is_zero() {
            return Err(Unable::NotFinite);
        }
        out.assign(x << self.fraction_bits);
        *out /= y;
        self.checked(out)
    }

    fn floor(&self, out: &mut Integer, x: &Integer) -> Outcome {
        self.set_whole(out, x >> self.fraction_bits)
    }

    fn round(&self, rounding: Rounding, out: &mut Integer, x: &Integer) -> Outcome {
        self.set_whole(out, rounding.of_quotient(x, &(Integer::from(1) << self.fraction_bits)))
    }

    fn neg(&self, out: &mut Integer, x: &Integer) -> Outcome {
        out.assign(x);
        out.neg_assign();
        self.checked(out)
    }

    fn abs(&self, out: &mut Integer, x: &Integer) -> Outcome {
        out.assign(x.abs_ref());
        self.checked(out)
    }

    fn sqrt(&self, out: &mut Integer, x: &Integer) -> Outcome {
        if x.is_negative() {
            return Err(Unable::NotFinite);
        }
        out.assign(x << self.fraction_bits);
        out.sqrt_mut();
        self.checked(out)
    }

    fn pow(&self, out: &mut Integer, x: &Integer, y: &Integer) -> Outcome {
        whole_power(self, out, x, y)
    }

    fn compare(&self, x: &Integer, y: &Integer) -> Result<Option<Ordering>, Unable> {
        Ok(Some(x.cmp(y)))
    }

    fn is_finite(&self, _: &Integer) -> bool {
        true
    }

    fn set_quotient(&self, out: &mut Integer, p: i64, q: i64) -> Outcome {
        let above = Integer::from(p * q.signum()) << self.fraction_bits;
        *out = Rounding::HalfEven.of_quotient(&above, &q.abs().into());
        self.checked(out)
    }

    fn set_integer(&self, out: &mut Integer, n: &Integer) -> Outcome {
        self.set_whole(out, n)
    }

    fn set_i64(&self, out: &mut Integer, n: i64) -> Outcome {
        self.set_whole(out, n)
    }

    fn small_integer(&self, x: &Integer) -> Option<i128> {
        x.is_divisible_2pow(self.fraction_bits).then_some(())?;
        let short = x.to_i128().and_then(|x| x.checked_shr(self.fraction_bits));
        short.or_else(|| Integer::from(x >> self.fraction_bits).to_i128())
    }

    fn bits(&self) -> u32 {
        self.integer_bits + self.fraction_bits
    }
}
