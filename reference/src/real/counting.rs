//! Factorials and binomial coefficients.

use rug::{Integer, Rational};

use super::{Precision, Real};
use crate::{Domain, Fault, limits};

/// 80,000! has over 2^20 bits. Below that GMP is quick, and the exact size decides.
const LARGEST_FACTORIAL: u32 = 80_000;
/// The most factors of a binomial coefficient whose top is no integer.
const MOST_FACTORS: u32 = 10_000;

impl Real {
    pub(crate) fn factorial(&self, precision: Precision) -> Result<Self, Fault> {
        let x = self.to_integer(precision)?.filter(|x| *x >= 0);
        let x = x.ok_or(Fault::NoValue(Domain::Factorial))?;
        let x = x.to_u32().filter(|&x| x <= LARGEST_FACTORIAL).ok_or(Fault::TooLarge)?;
        Ok(Integer::from(Integer::factorial(x)).into())
    }

    pub(crate) fn binomial(&self, k: &Self, precision: Precision) -> Result<Self, Fault> {
        let k = k.to_integer(precision)?.ok_or(Fault::NoValue(Domain::Binomial))?;
        if k < 0 {
            return Ok(0.into());
        }
        if let Some(top) = self.to_integer(precision)? {
            return of_integers(top, k).map(Self::from);
        }
        let k = k.to_u32().filter(|&k| k <= MOST_FACTORS).ok_or(Fault::TooLarge)?;
        (1..=k).try_fold(Self::from(1), |product, j| {
            let factor = &(self - &Integer::from(j - 1).into()) * &Rational::from((1, j)).into();
            (&product * &factor).within_limit(precision)
        })
    }
}

/// For k ≥ 0.
fn of_integers(top: Integer, k: Integer) -> Result<Integer, Fault> {
    let (is_negative, top) = if top < 0 { (k.is_odd(), k.clone() - top - 1) } else { (false, top) };
    if k > top {
        return Ok(Integer::ZERO);
    }
    let k = Integer::from(&top - &k).min(k).to_u32().ok_or(Fault::TooLarge)?;
    // (top/k)^k ≤ result ≤ (e·top/k)^k with top/k ≥ 2, so what passes is within 4 times the limit.
    let least_bits = u64::from(Integer::from(&top / k.max(1)).significant_bits().max(1) - 1);
    if least_bits * u64::from(k) > u64::from(limits::NUMBER_BITS) {
        return Err(Fault::TooLarge);
    }
    let size = top.binomial(k);
    Ok(if is_negative { -size } else { size })
}
