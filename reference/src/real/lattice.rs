//! Guesses integer relations Σ kᵢxᵢ = 0 from the digits of the xᵢ. No proof rests on this file.
//!
//! A relation is a short vector among the (k, 2^p·Σ kᵢxᵢ), and the reduction of Lenstra, Lenstra and
//! Lovász brings short vectors to the front. Raising p a word at a time keeps all numbers short.

use rug::Integer;

/// The size of the largest kᵢ looked for. An exponent above 2^20 passes the limit on numbers.
const COEFFICIENT_BITS: u32 = 24;

/// A basis for the vectors k that the digits seen so far leave possible.
pub(super) struct Candidates {
    basis: Vec<Vec<Integer>>,
    places_seen: u32,
}

impl Candidates {
    /// Every vector of this length.
    pub(super) fn new(length: usize) -> Self {
        let unit = |i| (0..length).map(|j| Integer::from(i == j)).collect();
        Self { basis: (0..length).map(unit).collect(), places_seen: 0 }
    }

    /// The shortest first.
    pub(super) fn iter(&self) -> impl Iterator<Item = &[Integer]> {
        self.basis.iter().map(Vec::as_slice)
    }

    /// Takes in `digits`, which are about the xᵢ·2^places.
    pub(super) fn narrow(&mut self, digits: &[Integer], places: u32) {
        while self.places_seen < places {
            // A word at a time, which keeps the numbers in each reduction short.
            self.places_seen = places.min(self.places_seen + 64);
            for k in &mut self.basis {
                k.push(dot(k, digits) >> (places - self.places_seen));
            }
            let volumes = reduce(&mut self.basis);
            // A vector that needs the last one is at least as long as that is far from the others.
            let is_near =
                |i: &usize| volumes[i + 1] <= volumes[*i].clone() << (2 * COEFFICIENT_BITS);
            self.basis.truncate((0..self.basis.len()).rfind(is_near).map_or(0, |i| i + 1));
            self.basis.iter_mut().for_each(|k| k.truncate(digits.len()));
        }
    }
}

fn dot(x: &[Integer], y: &[Integer]) -> Integer {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Reduces independent vectors, in integers alone. Returns the squared volume d[i] that the first i span.
fn reduce(basis: &mut [Vec<Integer>]) -> Vec<Integer> {
    let mut d = vec![Integer::from(1); basis.len() + 1];
    // lambda[k][j] is d[j + 1] times the Gram–Schmidt coefficient of vector k along vector j.
    let mut lambda = vec![vec![Integer::ZERO; basis.len()]; basis.len()];
    let mut k = 0;
    while k < basis.len() {
        for j in 0..=k {
            lambda[k][j] = (0..j).fold(dot(&basis[k], &basis[j]), |u, i| {
                (u * &d[i + 1] - &lambda[k][i] * &lambda[j][i]).div_exact(&d[i])
            });
        }
        d[k + 1] = lambda[k][k].clone();
        for j in (0..k).rev() {
            let (multiple, _) = lambda[k][j].clone().div_rem_round(d[j + 1].clone());
            for rows in [&mut *basis, &mut lambda] {
                let (earlier, later) = rows.split_at_mut(k);
                later[0].iter_mut().zip(&earlier[j]).for_each(|(x, y)| *x -= &multiple * y);
            }
        }
        // A swap would make d[k] this. It is made if that gains a quarter.
        let swapped = || (d[k - 1].clone() * &d[k + 1] + lambda[k][k - 1].square_ref()) / &d[k];
        if k > 0 && swapped() * 4u32 < d[k].clone() * 3u32 {
            basis.swap(k - 1, k);
            k -= 1;
        } else {
            k += 1;
        }
    }
    d
}
