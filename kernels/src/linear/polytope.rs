//! Counts the lattice points of a polytope in three dimensions.
//!
//! A change of basis finds the lattice direction in which it is thinnest, and each slice across that
//! is a polygon. A polytope of V points has about ∛V slices at most, and a flat one has one. The
//! count is exact in any basis; only the time depends on the choice.

use rayon::prelude::*;
use rug::ops::DivRounding;
use rug::{Integer, Rational};

use super::polygon::{self, Slab};
use crate::Range;

pub(super) struct Polytope {
    /// In the new basis, whose last coordinate numbers the slices.
    slabs: Vec<Slab<3>>,
    slices: Range,
}

impl Slab<3> {
    /// The integer points with low ≤ form·x ≤ high, unless there are plainly none.
    pub(super) fn tightened(form: [Rational; 3], low: Rational, high: Rational) -> Option<Self> {
        let denominator = form.iter().fold(Integer::from(1), |d, x| d.lcm(x.denom()));
        let whole = form.map(|x| (x * &denominator).into_numer_denom().0);
        let common = whole.iter().fold(Integer::ZERO, |g, x| g.gcd(x)).max(1.into());
        let scale = Rational::from((denominator, &common));
        let [low, high] =
            [(low * &scale).ceil(), (high * scale).floor()].map(|x| x.into_numer_denom().0);
        (low <= high).then(|| Self { form: whole.map(|x| x / &common), low, high })
    }
}

impl Polytope {
    /// The intersection of `slabs`, which must be bounded. `None` if it plainly has no points.
    pub(super) fn new(mut slabs: Vec<Slab<3>>) -> Option<Self> {
        if slabs.iter().any(|slab| slab.form == [1, -1, 0] && slab.low == slab.high) {
            // The first two coordinates move together, so their difference gives one slice.
            for Slab { form: [a, b, c], .. } in &mut slabs {
                *b += &*a;
                std::mem::swap(a, c);
                std::mem::swap(a, b);
            }
        } else {
            reduce(&mut slabs);
        }
        let mut bounds = Vec::new();
        for (i, a) in slabs.iter().enumerate() {
            for (j, b) in slabs.iter().enumerate().skip(i + 1) {
                bounds.extend(slabs[j + 1..].iter().filter_map(|c| last_coordinate([a, b, c])));
            }
        }
        let first = bounds.iter().map(|[low, _]| low).max()?;
        let slices = Range::new(first, bounds.iter().map(|[_, high]| high).min()?).ok()?;
        Some(Self { slabs, slices })
    }

    /// What counting costs.
    pub(super) fn slices(&self) -> Integer {
        self.slices.count()
    }

    pub(super) fn count(&self) -> Integer {
        let slice = |index: usize| {
            let z = Integer::from(self.slices.first() + index);
            let flatten = |Slab { form: [a, b, c], low, high }: &Slab<3>| {
                let shift = Integer::from(c * &z);
                Slab { form: [a.clone(), b.clone()], low: low.clone() - &shift, high: high - shift }
            };
            polygon::count(&self.slabs.iter().map(flatten).collect::<Vec<_>>())
        };
        let slices = self.slices().to_usize().expect("the caller checks the cost");
        // A thread takes a few slices at a time, to repay its waking.
        (0..slices).into_par_iter().with_min_len(8).map(slice).sum()
    }
}

/// Bounds on the last coordinate within three slabs, by Cramer's rule, unless they are dependent.
fn last_coordinate(slabs: [&Slab<3>; 3]) -> Option<[Integer; 2]> {
    let cofactor = |i: usize| {
        let (a, b) = (&slabs[(i + 1) % 3].form, &slabs[(i + 2) % 3].form);
        Integer::from(&a[0] * &b[1]) - &a[1] * &b[0]
    };
    let cofactors = [0, 1, 2].map(cofactor);
    let determinant: Integer =
        (0..3).map(|i| Integer::from(&cofactors[i] * &slabs[i].form[2])).sum();
    let (mut low, mut high) = (Integer::new(), Integer::new());
    for (cofactor, slab) in cofactors.iter().zip(slabs) {
        let rises = cofactor.cmp0() == determinant.cmp0();
        low += cofactor * if rises { &slab.low } else { &slab.high };
        high += cofactor * if rises { &slab.high } else { &slab.low };
    }
    (determinant != 0).then(|| [low.div_ceil(&determinant), high.div_floor(&determinant)])
}

/// Changes the basis so that its vectors are short, in units of the slabs' widths, and shortest
/// first. This is the greedy reduction: each vector is brought near the lattice of those before it.
fn reduce(slabs: &mut [Slab<3>]) {
    /// A slab of no width at all must be the one to slice by.
    const FLATNESS: u32 = 64;
    let width_bits = |slab: &Slab<3>| Integer::from(&slab.high - &slab.low).significant_bits();
    let widest = slabs.iter().map(width_bits).max().unwrap_or(0);
    let shift = |bits: u32| if bits == 0 { 2 * widest + FLATNESS } else { widest - bits };
    let shifts: Vec<u32> = slabs.iter().map(width_bits).map(shift).collect();
    let dot = |slabs: &[Slab<3>], i: usize, j: usize| -> Integer {
        let weighted = |(slab, &shift): (&Slab<3>, &u32)| {
            Integer::from(&slab.form[i] * &slab.form[j]) << (2 * shift)
        };
        slabs.iter().zip(&shifts).map(weighted).sum()
    };
    let subtract =
        |slabs: &mut [Slab<3>], from: usize, which: usize, above: Integer, below: &Integer| {
            let times = above.div_rem_round(below.clone()).0;
            for slab in slabs {
                let taken = Integer::from(&times * &slab.form[which]);
                slab.form[from] -= taken;
            }
        };
    loop {
        let first = dot(slabs, 0, 0);
        subtract(slabs, 1, 0, dot(slabs, 0, 1), &first);
        let (mixed, second) = (dot(slabs, 0, 1), dot(slabs, 1, 1));
        let shorter = if second < first {
            1
        } else {
            let across = dot(slabs, 1, 2) * &first - dot(slabs, 0, 2) * &mixed;
            subtract(slabs, 2, 1, across, &(first.clone() * &second - mixed.square()));
            subtract(slabs, 2, 0, dot(slabs, 0, 2), &first);
            if dot(slabs, 2, 2) >= second {
                return;
            }
            2
        };
        slabs.iter_mut().for_each(|slab| slab.form.swap(shorter - 1, shorter));
    }
}
