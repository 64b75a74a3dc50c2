//! Weyl sums from the cells' counts, with a proved error.
//!
//! A term lies at (c + 1/2 + t)/M, in cell c of M and with |t| ≤ 1/2. With θ = 2πh/M,
//!
//! ```text
//! e(h·x) = e(h·(c + 1/2)/M) · (1 + iθt + r),   |r| ≤ θ²/8.
//! ```
//!
//! Its step gives t to within half a step, which costs θ/2^(s+1) for s step bits. So each cell needs
//! only its count and the sum of its steps.
//!
//! Rounding adds less than 2^-38. A root of unity is a product of two that are within 2^-52. A cell's
//! contribution then meets at most [`ROUNDINGS`] errors, each within a relative 2^-52, and the
//! contributions' sizes add up to at most 1 + θ < 2.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rayon::prelude::*;
use rug::Float;
use rug::float::Constant;

use super::Grid;

/// Thousands of products at this precision stay far within a double's last place.
const ROOT_BITS: u32 = 128;
/// Cells are summed in rows of this many, which share their roots of unity.
const ROW: usize = 512;
/// A bound on all the rounding in a Weyl sum, as the [module](self) derives it.
const ROUNDING: f64 = 1.0 / (1u64 << 38) as f64;
/// The additions in a row and over the rows, and 64 for the roots, the products and the bound itself.
const ROUNDINGS: usize = ROW + (Grid::MOST_CELLS as usize).div_ceil(ROW) + 64;

const _: () = {
    assert!(2.0 * ROUNDINGS as f64 * f64::EPSILON <= ROUNDING);
    // θ < 1, whichever of the two sets the number of cells.
    assert!(TAU < Grid::CELLS_FOR_A_HARMONIC as f64);
    assert!(TAU * (Grid::MAX_HARMONICS as f64) < Grid::ENOUGH_CELLS as f64);
    // Counts are exact as doubles, and half steps as `i64`s.
    assert!(Grid::MAX_TERMS <= 1 << f64::MANTISSA_DIGITS);
    assert!((2 * Grid::MAX_TERMS as u128) << Grid::MOST_STEP_BITS <= i64::MAX as u128);
};

/// (1/N)·Σ e(h·x).
pub struct WeylSum {
    /// The real part.
    pub re: f64,
    /// The imaginary part.
    pub im: f64,
    /// A proved bound on the distance from the true sum.
    pub error: f64,
}

/// e(k/order) for every k.
struct Roots {
    order: usize,
    fine: Vec<Complex64>,
    coarse: Vec<Complex64>,
}

impl Roots {
    fn new(order: usize) -> Self {
        let powers = |step: usize, count: usize| {
            let angle = Float::with_val(ROOT_BITS, Constant::Pi) * (2 * step) / order;
            let (sin, cos) = angle.sin_cos(Float::new(ROOT_BITS));
            let turn = |(re, im): &(Float, Float)| {
                Some((re.clone() * &cos - im.clone() * &sin, re.clone() * &sin + im.clone() * &cos))
            };
            let powers = std::iter::successors(
                Some((Float::with_val(ROOT_BITS, 1), Float::new(ROOT_BITS))),
                turn,
            );
            powers.take(count).map(|(re, im)| Complex64::new(re.to_f64(), im.to_f64())).collect()
        };
        Self { order, fine: powers(1, ROW), coarse: powers(ROW, order.div_ceil(ROW)) }
    }

    fn get(&self, k: u64) -> Complex64 {
        let k = (k % self.order as u64) as usize;
        self.coarse[k / ROW] * self.fine[k % ROW]
    }
}

/// The sums for h = 1 to `harmonics`, from what a [`Tally`](super::Tally) on `grid` has given.
pub fn weyl_sums(grid: Grid, counts: &[u64], offsets: &[u64], harmonics: u32) -> Vec<WeylSum> {
    let terms = counts.iter().sum::<u64>().max(1) as f64;
    let steps = (1u64 << grid.step_bits) as f64;
    // Each cell's count, and its Σt. The latter is an exact number of half steps until it is rounded.
    let cell = |(&count, &offsets): (&u64, &u64)| {
        let half_steps = 2 * offsets as i64 + count as i64 - ((count as i64) << grid.step_bits);
        (count as f64, half_steps as f64 / (2.0 * steps))
    };
    let cells: Vec<(f64, f64)> = counts.iter().zip(offsets).map(cell).collect();
    let roots = Roots::new(2 * grid.cells);
    let sum = |h: u32| {
        let (h, theta) = (u64::from(h), TAU * f64::from(h) / grid.cells as f64);
        let in_row: Vec<Complex64> = (0..ROW as u64).map(|c| roots.get(h * (2 * c + 1))).collect();
        let row_sum = |(index, row): (usize, &[(f64, f64)])| {
            let terms = row
                .iter()
                .zip(&in_row)
                .map(|(&(count, t), root)| Complex64::new(count, theta * t) * root);
            terms.sum::<Complex64>() * roots.get(h * (2 * ROW * index) as u64)
        };
        let mean = cells.chunks(ROW).enumerate().map(row_sum).sum::<Complex64>() / terms;
        WeylSum {
            re: mean.re,
            im: mean.im,
            error: theta * theta / 8.0 + theta / (2.0 * steps) + ROUNDING,
        }
    };
    (1..=harmonics).into_par_iter().map(sum).collect()
}
