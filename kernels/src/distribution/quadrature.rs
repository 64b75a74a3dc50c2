//! Gauss–Legendre rules on [0, 1], with enough nodes for an oscillating integrand.

use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub at: f64,
    pub weight: f64,
}

/// Enough nodes to integrate e(φ(x)), or any average of such functions, to within `error`. For real
/// φ that are polynomials, `slope(r)` must bound |φ′(z)| for complex |z| ≤ r.
///
/// On the ellipse with foci 0 and 1 and parameter ρ, |Im z| ≤ (ρ − 1/ρ)/4, so the integrand is at
/// most M = exp(2π·|Im z|·slope) there. A rule of n + 1 nodes is then within (32/15)·M·ρ^(−2n)/(ρ² − 1):
/// Theorem 19.3 of Trefethen's "Approximation Theory and Approximation Practice", halved for [0, 1].
pub(super) fn nodes_needed(slope: impl Fn(f64) -> f64, error: f64) -> f64 {
    let for_ellipse = |rho: f64| {
        let height = (rho - rho.recip()) / 4.0;
        let radius = height.hypot(0.5 + (rho + rho.recip()) / 4.0);
        let log_size = TAU * height * slope(radius);
        (log_size + (32.0 / 15.0 / (rho * rho - 1.0) / error).ln()) / (2.0 * rho.ln())
    };
    // Every ρ > 1 gives a sound count. The best is taken of some from 1.02 to about 9, in geometric steps of ρ − 1.
    (0..24)
        .map(|step| for_ellipse(1.0 + 0.02 * 1.3f64.powi(step)))
        .fold(f64::INFINITY, f64::min)
        .ceil()
        + 1.0
}

/// The rule of `count` nodes, by Newton's method on the Legendre polynomial.
pub(super) fn rule(count: usize) -> Vec<Node> {
    let n = count as f64;
    let value_and_slope = |x: f64| {
        let step = |(before, last): (f64, f64), k: usize| {
            let k = k as f64;
            (last, ((2.0 * k + 1.0) * x * last - k * before) / (k + 1.0))
        };
        let (before, last) = (1..count).fold((1.0, x), step);
        (last, n * (before - x * last) / (1.0 - x * x))
    };
    let node = |index: usize| {
        // The first guess is the roots' asymptotic form. It is good to a few digits, and each step doubles them.
        let mut x = (PI * (index as f64 + 0.75) / (n + 0.5)).cos();
        for _ in 0..6 {
            let (value, slope) = value_and_slope(x);
            x -= value / slope;
        }
        Node { at: (1.0 - x) / 2.0, weight: 1.0 / ((1.0 - x * x) * value_and_slope(x).1.powi(2)) }
    };
    (0..count).map(node).collect()
}
