//! An integer of any size, which needs no heap while it fits 128 bits.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use rug::Integer;

use crate::program::IntegerOp;
use crate::{Backend, Outcome};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Whole {
    Short(i128),
    /// Only those that are not short.
    Long(Box<Integer>),
}

impl From<Integer> for Whole {
    fn from(x: Integer) -> Self {
        x.to_i128().map_or_else(|| Self::Long(x.into()), Self::Short)
    }
}

impl From<&Whole> for Integer {
    fn from(x: &Whole) -> Self {
        match x {
            &Whole::Short(x) => x.into(),
            Whole::Long(x) => (**x).clone(),
        }
    }
}

impl Whole {
    pub(super) const ZERO: Self = Self::Short(0);
    pub(super) const ONE: Self = Self::Short(1);

    /// Its value in unbounded integers: `None` outside its domain, or past a limit.
    #[inline(always)]
    pub(super) fn apply(&self, op: IntegerOp, other: &Self) -> Option<Self> {
        let quick = self.both_short(other).and_then(|[x, y]| match op {
            IntegerOp::Add => x.checked_add(y),
            IntegerOp::Sub => x.checked_sub(y),
            IntegerOp::Mul => x.checked_mul(y),
            _ => op.quick(short(x)?, short(y)?).map(i128::from),
        });
        quick.map(Self::Short).or_else(|| Some(op.exact(&self.into(), &other.into()).ok()??.into()))
    }

    #[inline(always)]
    fn both_short(&self, other: &Self) -> Option<[i128; 2]> {
        if let (&Self::Short(x), &Self::Short(y)) = (self, other) { Some([x, y]) } else { None }
    }

    #[cold]
    fn at_length(&self, other: &Self, op: fn(Integer, Integer) -> Integer) -> Self {
        op(self.into(), other.into()).into()
    }

    /// Half of it, rounded down.
    pub(super) fn half(&self) -> Self {
        match self {
            Self::Short(x) => Self::Short(x >> 1),
            Self::Long(x) => Integer::from(&**x >> 1).into(),
        }
    }

    /// Sets `out` to the number nearest to it.
    #[inline(always)]
    pub(super) fn round_to<B: Backend>(&self, backend: &B, out: &mut B::Number) -> Outcome {
        match self {
            &Self::Short(x) => match short(x) {
                Some(x) => backend.set_i64(out, x),
                None => backend.set_integer(out, rug::integer::MiniInteger::from(x).borrow_excl()),
            },
            Self::Long(x) => backend.set_integer(out, x),
        }
    }
}

#[inline(always)]
fn short(x: i128) -> Option<i64> {
    x.try_into().ok()
}

impl Add for &Whole {
    type Output = Whole;

    #[inline(always)]
    fn add(self, other: Self) -> Whole {
        let short = self.both_short(other).and_then(|[x, y]| x.checked_add(y));
        short.map_or_else(|| self.at_length(other, |x, y| x + y), Whole::Short)
    }
}

impl Sub for &Whole {
    type Output = Whole;

    #[inline(always)]
    fn sub(self, other: Self) -> Whole {
        let short = self.both_short(other).and_then(|[x, y]| x.checked_sub(y));
        short.map_or_else(|| self.at_length(other, |x, y| x - y), Whole::Short)
    }
}

impl Ord for Whole {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Short(x), Self::Short(y)) => x.cmp(y),
            (Self::Long(x), Self::Long(y)) => x.cmp(y),
            (Self::Long(x), Self::Short(_)) => x.cmp0(),
            (Self::Short(_), Self::Long(y)) => y.cmp0().reverse(),
        }
    }
}

impl PartialOrd for Whole {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
