//! The definitions of the paper's section 2, written literally and with no thought for speed.
//!
//! Each takes the function that stands for ⌊·⌋, as the identities hold for any. They do need
//! X^{a:a+1} = x_a, so that function is never applied to the empty product 1.

use rug::{Integer, Rational};

use crate::{Fault, Real};

/// What stands for ⌊·⌋.
pub type Floor<'a> = &'a dyn Fn(&Real) -> Result<Real, Fault>;

/// X^{a:b}, by (2.1). Indices wrap around `inputs`, which must not be empty.
pub fn nested_floor(inputs: &[Real], a: usize, b: usize, floor: Floor) -> Result<Real, Fault> {
    let mut factors = (a..b).rev().map(|j| &inputs[j % inputs.len()]);
    let innermost = factors.next().cloned().unwrap_or_else(|| 1.into());
    factors.try_fold(innermost, |inner, x| Ok(x * &floor(&inner)?))
}

/// The sum over all nonempty subsets of the first products in (2.2), and that of the second with
/// their signs. Together they make the product of `inputs`.
///
/// It takes 2^n steps, and refuses more than 20 inputs as too large.
pub fn halves(inputs: &[Real], floor: Floor) -> Result<[Real; 2], Fault> {
    let n = inputs.len();
    if n > 20 {
        return Err(Fault::TooLarge);
    }
    let (mut fraction_half, mut floor_half) = (Real::from(0), Real::from(0));
    for subset in 1u32..1 << n {
        let mut s: Vec<usize> = (0..n).filter(|j| subset >> j & 1 == 1).collect();
        let k = s.len();
        s.push(s[0] + n);
        let (mut fractions, mut floors) = (Real::from(1), Real::from(1));
        for i in 0..k {
            let x = nested_floor(inputs, s[i], s[i + 1], floor)?;
            let whole = floor(&x)?;
            fractions = &fractions * &(&x - &whole);
            floors = &floors * &whole;
        }
        fraction_half = &fraction_half + &fractions;
        floor_half =
            if k.is_multiple_of(2) { &floor_half - &floors } else { &floor_half + &floors };
    }
    Ok([fraction_half, floor_half])
}

/// A way to write n as a sum of positive parts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partition(Vec<u32>);

impl Partition {
    /// The partitions of `n`, in the order of the paper's examples: 1111, 112, 13, 22, 4.
    pub fn all(n: u32) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(Self(vec![1; n as usize])), |Self(parts)| {
            let [head @ .., before, last] = &parts[..] else { return None };
            let (least, rest) = (before + 1, before + last);
            let mut parts = head.to_vec();
            parts.extend(std::iter::repeat_n(least, (rest / least) as usize));
            *parts.last_mut()? += rest % least;
            Some(Self(parts))
        })
    }

    /// The parts, in increasing order.
    pub fn parts(&self) -> &[u32] {
        &self.0
    }

    /// The number of orders of the parts: (k₁ + … + kₙ)!/(k₁! … kₙ!).
    pub fn orderings(&self) -> Integer {
        let factorial = |k: usize| Integer::from(Integer::factorial(k as u32));
        let equal_parts = self.0.chunk_by(|a, b| a == b);
        equal_parts.fold(factorial(self.0.len()), |ways, run| ways / factorial(run.len()))
    }

    /// Its coefficient in (2.9).
    pub fn coefficient(&self) -> Integer {
        self.orderings() * self.0.iter().sum::<u32>() / self.0.len().max(1)
    }
}

/// p_n(a₁, …, aₙ), by (2.9).
pub fn power_sum(a: &[Rational]) -> Rational {
    let term = |partition: Partition| {
        let product: Rational = partition.parts().iter().map(|&j| &a[j as usize - 1]).product();
        product * partition.coefficient()
    };
    Partition::all(a.len() as u32).map(term).sum()
}
