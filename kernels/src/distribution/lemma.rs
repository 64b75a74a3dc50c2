//! Lemma 1: x^{:k}/l ≡ x^k/(kl) − f_{k,l}({x/k!l}, …, {x^(k−1)/k!l}) (mod 1).

use std::num::NonZeroU32;

use nestfloor_reference::Unary;
use rug::{Integer, Rational};

use crate::backends::Certified;
use crate::identity::power_sum;
use crate::{Backend, Precision, Real, Unable};

/// p̂_k(a₁, …, a_{k−1}) by (3.2): p_k without its linear term. Here k is one more than `a`'s length.
pub fn p_hat<B: Backend>(backend: &B, a: &[B::Number]) -> Result<B::Number, Unable> {
    power_sum(backend, &[a, &[backend.zero()]].concat())
}

/// f_{k,l}(y₁, …, y_{k−1}) by (3.5), exactly. Here k is one more than `y`'s length.
///
/// The recursion of (3.6) only ever meets f_{j,k!l/j!}, with the same ā and b̄ each time, so this is
/// a loop. By (3.4) each sum in (3.7) is a single floor.
pub fn f(l: NonZeroU32, y: &[Real], precision: Precision) -> Result<Real, Unable> {
    let factorial = |j: usize| Integer::from(Integer::factorial(j as u32));
    let l_of = |j: usize| factorial(y.len() + 1) * l.get() / factorial(j);
    let (mut a, mut minus_b) = (Vec::new(), Vec::new());
    let mut f = Real::from(0);
    for (j, y) in (1..).zip(y) {
        let inner = &(&Real::from(factorial(j - 1)) * y) - &f;
        let scaled = &Real::from(l_of(j)) * &Unary::Frac.apply(&inner, precision)?;
        let b = Real::from(scaled.floor(precision)?);
        a.push(&scaled - &b);
        minus_b.push(-&b);
        let difference = &p_hat(&Certified, &a)? - &p_hat(&Certified, &minus_b)?;
        let share = Rational::from((1, l_of(j + 1) * (j + 1)));
        f = Unary::Frac.apply(&(&difference * &share.into()), precision)?;
    }
    Ok(f)
}
