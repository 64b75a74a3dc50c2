//! Lemma 2, and the law of {m·p̂_k(a)} for independent uniform a_j.
//!
//! The Theorem's sequence follows that law. It is not the law of {g_k}, as the proof of Lemma 2
//! suggests: that proof moves some a_j out of [0, 1), which changes the law mod 1 for k ≥ 3.
//!
//! Everything here is in doubles. It describes what to expect, and is never called exact.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use rayon::prelude::*;

use super::quadrature::{Node, nodes_needed, rule};

/// The accuracy of a coefficient by quadrature. The rules take a tenth of it, and rounding less.
const ACCURACY: f64 = 1e-9;
/// About a second's work. Past it, or past the longest rule, coefficients are sampled.
const MOST_NODES: f64 = 2e7;
/// The most nodes in one rule, as finding them takes time that grows as their square.
const LONGEST_RULE: f64 = 4000.0;
/// The points of a sampled coefficient: a round number. Four times as many would halve its stated error.
const SAMPLES: usize = 1 << 21;
/// Samples are summed in runs of this many, in a fixed order.
const RUN: usize = 1 << 14;

/// g_k(y₁, …, y_{k−1}) by (3.8). Here k is one more than `y`'s length.
pub fn g(m: u32, y: &[f64]) -> f64 {
    let pairs: f64 = y.iter().zip(y.iter().rev()).map(|(a, b)| a * b).sum();
    f64::from(m) * (y.len() + 1) as f64 * pairs / 2.0
}

/// The density of {k·x·y} at `t` in (0, 1], for independent uniform x and y.
pub fn product_density(k: u32, t: f64) -> f64 {
    let scale = f64::from(k);
    (0..k).map(|j| (scale / (f64::from(j) + t)).ln() / scale).sum()
}

/// A Fourier coefficient, E e(hX), where e(t) = exp(2πit).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coefficient {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
    /// Its accuracy: 1e-9 by quadrature, or four standard errors if it was sampled.
    pub error: f64,
    /// Whether it was sampled, quadrature being too long. The error is then only an estimate.
    pub sampled: bool,
}

impl Coefficient {
    fn integrated(value: Complex64) -> Self {
        Self { re: value.re, im: value.im, error: ACCURACY, sampled: false }
    }
}

/// The law of {m·p̂_k(a₁, …, a_{k−1})}.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitLaw {
    k: usize,
    m: u32,
}

type Point = [f64; LimitLaw::MAX_K as usize + 1];

fn e(t: f64) -> Complex64 {
    Complex64::cis(TAU * (t - t.round()))
}

/// ∫₀¹ e(t·a) da is e(t/2) times this.
fn sinc(t: f64) -> f64 {
    if t == 0.0 { 1.0 } else { (PI * t).sin() / (PI * t) }
}

impl LimitLaw {
    /// The largest k.
    pub const MAX_K: u32 = 20;

    /// `None` unless k is from 1 to [`MAX_K`](Self::MAX_K).
    pub fn new(k: u32, m: u32) -> Option<Self> {
        (1..=Self::MAX_K).contains(&k).then_some(Self { k: k as usize, m })
    }

    /// The h_j of 1/(1 − Σ a_j·z^j) = Σ h_j·z^j. Then ∂p_k/∂a_j = k·h_{k−j}, and p_k = Σ j·a_j·h_{k−j}.
    fn series(self, a: &Point) -> Point {
        let mut h = Point::default();
        h[0] = 1.0;
        for i in 1..self.k {
            h[i] = (1..=i).map(|j| a[j] * h[i - j]).sum();
        }
        h
    }

    fn p_hat(self, a: &Point, h: &Point) -> f64 {
        (1..self.k).map(|j| j as f64 * a[j] * h[self.k - j]).sum()
    }

    /// E e(t·p̂_k) given the a_j with j ≤ k/2; the others in `a` are 0.
    ///
    /// No term has two of those others, so p̂_k is linear in them and they integrate in closed form.
    fn given_lower_half(self, t: f64, a: &Point) -> Complex64 {
        let h = self.series(a);
        let slopes = (self.k / 2 + 1..self.k).map(|j| t * self.k as f64 * h[self.k - j]);
        let phase = t * self.p_hat(a, &h) + slopes.clone().sum::<f64>() / 2.0;
        e(phase) * slopes.map(sinc).product::<f64>()
    }

    /// Its Fourier coefficient at `h`.
    pub fn coefficient(self, h: u64) -> Coefficient {
        let t = h as f64 * f64::from(self.m);
        let slope = |j: usize, radius: f64| {
            let mut largest: Point = std::array::from_fn(|_| 1.0);
            largest[j] = radius;
            t * self.k as f64 * self.series(&largest)[self.k - j]
        };
        let needed = |j| nodes_needed(|radius| slope(j, radius), ACCURACY / 10.0 / self.k as f64);
        let counts: Vec<f64> = (1..=self.k / 2).map(needed).collect();
        if counts.iter().product::<f64>() > MOST_NODES
            || counts.iter().any(|&count| count > LONGEST_RULE)
        {
            return sample(|index| self.given_lower_half(t, &spread_point(index, self.k / 2)));
        }
        let rules: Vec<Vec<Node>> = counts.into_iter().map(|count| rule(count as usize)).collect();
        let Some((first, rest)) = rules.split_first() else {
            return Coefficient::integrated(1.0.into());
        };
        let slice = |node: &Node| {
            let mut a = Point::default();
            a[1] = node.at;
            self.integrate(t, rest, 2, &mut a) * node.weight
        };
        Coefficient::integrated(first.par_iter().map(slice).collect::<Vec<_>>().iter().sum())
    }

    /// Integrates over a_j and the later variables that have `rules`.
    fn integrate(self, t: f64, rules: &[Vec<Node>], j: usize, a: &mut Point) -> Complex64 {
        let Some((first, rest)) = rules.split_first() else { return self.given_lower_half(t, a) };
        let slice = |node: &Node| {
            a[j] = node.at;
            self.integrate(t, rest, j + 1, a) * node.weight
        };
        first.iter().map(slice).sum()
    }

    /// The Fourier coefficient at `h` of {g_k}, for comparison. `None` if h·m·k is above 2,000.
    pub fn g_coefficient(self, h: u64) -> Option<Coefficient> {
        let t = h as f64 * f64::from(self.m) * self.k as f64;
        let count = nodes_needed(|radius| t * radius, ACCURACY / 10.0 / self.k as f64);
        // The nodes needed grow in proportion to t.
        let rule = (t <= 2000.0).then(|| rule(count as usize))?;
        let mean = |f: &dyn Fn(f64) -> Complex64| {
            rule.iter().map(|node| f(node.at) * node.weight).sum::<Complex64>()
        };
        let pairs = mean(&|y| e(t * y / 2.0) * sinc(t * y)).powu((self.k as u32 - 1) / 2);
        let square =
            if self.k.is_multiple_of(2) { mean(&|y| e(t * y * y / 2.0)) } else { 1.0.into() };
        Some(Coefficient::integrated(pairs * square))
    }

    /// The share of each of `bins` equal bins, from 2^21 evenly spread points. The standard error of a
    /// share p is about √(p/2^21), or less.
    pub fn histogram(self, bins: usize) -> Vec<f64> {
        let mut shares = vec![0.0; bins];
        let bin = |index: usize| {
            let a = spread_point(index, self.k - 1);
            ((f64::from(self.m) * self.p_hat(&a, &self.series(&a))).fract() * bins as f64) as u32
        };
        for bin in (0..SAMPLES).into_par_iter().map(bin).collect::<Vec<_>>() {
            if let Some(share) = shares.get_mut(bin as usize) {
                *share += 1.0 / SAMPLES as f64;
            }
        }
        shares
    }
}

/// Point `index` of a Kronecker sequence in a₁, …, a_dimensions.
fn spread_point(index: usize, dimensions: usize) -> Point {
    const PRIMES: [u8; LimitLaw::MAX_K as usize] =
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71];
    let mut point = Point::default();
    for (a, prime) in point[1..=dimensions].iter_mut().zip(PRIMES) {
        let x = (index + 1) as f64 * f64::from(prime).sqrt();
        *a = x - (x as i64) as f64;
    }
    point
}

fn sample(value: impl Fn(usize) -> Complex64 + Sync) -> Coefficient {
    let run = |run: usize| {
        let values = (run * RUN..(run + 1) * RUN).map(&value);
        values.fold((Complex64::ZERO, 0.0), |(sum, squares), z| (sum + z, squares + z.norm_sqr()))
    };
    let runs: Vec<_> = (0..SAMPLES / RUN).into_par_iter().map(run).collect();
    let mean = runs.iter().map(|run| run.0).sum::<Complex64>() / SAMPLES as f64;
    let squares: f64 = runs.iter().map(|run| run.1).sum();
    Coefficient {
        re: mean.re,
        im: mean.im,
        // Four standard errors, were the points independent. It is an estimate, and no proved bound.
        error: 4.0 * squares.sqrt() / SAMPLES as f64,
        sampled: true,
    }
}
