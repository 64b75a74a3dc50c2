//! The wrong terms of a linear floor in a float or fixed-point type, without a scan.
//!
//! The range is cut into pieces in which each rounding keeps to one binade, and so to one grid. There
//! a run of additions and roundings is a periodic staircase. The terms that come out right are then
//! the lattice points (n, j, k) of a few polytopes, where j numbers the step of the first staircase
//! (for a plain product, the rounded n) and k that of the second (the result).

mod chain;
mod operations;
mod staircase;

use rug::{Integer, Rational};

use super::line::Line;
use super::polygon::Slab;
use super::polytope::Polytope;
use super::{LinearError, MAX_SEARCH_BITS, first_where, reach, up_to};
use crate::backends::BackendName;
use crate::{Program, Range};
use chain::{Chain, Piece};
use staircase::Steps;

/// About ten seconds' work.
const MOST_SLICES: u32 = 400_000;

/// What a backend gets wrong on a range.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// The terms for which a number comes out, and differs.
    pub wrong: Integer,
    /// The least n among those.
    pub first_wrong: Option<Integer>,
    /// The terms that overflow.
    pub unable: Integer,
    /// The least n among those.
    pub first_unable: Option<Integer>,
}

/// Counts the terms of `program` on `range` that `backend` gets wrong, exactly.
///
/// The program is one floor, ceil or round of n with constants added, multiplied or divided by. It
/// may round a product or quotient twice, where n itself counts once if the type cannot hold it.
pub fn prove(program: &Program, range: &Range, backend: BackendName) -> Result<Proof, LinearError> {
    reach(range, MAX_SEARCH_BITS)?;
    let (chain, floor) = Chain::new(program, backend)?;
    let truth = floor.line_on(range, program.precision())?;
    let mut proof = Proof {
        wrong: Integer::ZERO,
        first_wrong: None,
        unable: Integer::ZERO,
        first_unable: None,
    };
    let (mut planned, mut slices, mut uncounted) = (Vec::new(), Integer::ZERO, None);
    for (part, piece) in chain.pieces(range) {
        let Some(piece) = piece? else {
            proof.unable += part.count();
            proof.first_unable.get_or_insert_with(|| part.first().clone());
            continue;
        };
        let shapes = right_terms(&piece, &truth);
        let polytopes = within(&shapes, &part);
        slices += polytopes.iter().map(Polytope::slices).sum::<Integer>();
        if slices > MOST_SLICES {
            uncounted = Some(part);
            break;
        }
        planned.push((part, shapes, polytopes));
    }
    for (part, shapes, polytopes) in planned {
        if uncounted.is_some() && proof.first_wrong.is_some() {
            break;
        }
        let wrong = part.count() - count(&polytopes);
        if wrong != 0 && proof.first_wrong.is_none() {
            proof.first_wrong = first_where(&part, |last| {
                let start = up_to(&part, last);
                count(&within(&shapes, &start)) != start.count()
            });
        }
        proof.wrong += wrong;
    }
    match uncounted {
        Some(part) => Err(LinearError::TooSlow {
            countable_to: part.first().clone() - 1,
            first_wrong: proof.first_wrong,
        }),
        None => Ok(proof),
    }
}

fn count(polytopes: &[Polytope]) -> Integer {
    polytopes.iter().map(Polytope::count).sum()
}

fn within(shapes: &[[Slab<3>; 3]], part: &Range) -> Vec<Polytope> {
    let of_n = Slab {
        form: [1, 0, 0].map(Integer::from),
        low: part.first().clone(),
        high: part.last().clone(),
    };
    shapes
        .iter()
        .filter_map(|shape| Polytope::new(shape.iter().chain([&of_n]).cloned().collect()))
        .collect()
}

/// Disjoint shapes in (n, j, k) that hold one point for each n that comes out right.
fn right_terms(Piece { first, second }: &Piece, truth: &Line) -> Vec<[Slab<3>; 3]> {
    let zero = Rational::new;
    let mut shapes = Vec::new();
    for inner in first.steps(&zero(), Rational::ONE) {
        for outer in second.steps(&inner.value, &inner.rise) {
            let stands_on =
                |steps: &Steps, form| Slab::tightened(form, steps.low.clone(), steps.high.clone());
            // divisor·value ≤ slope·n + offset < divisor·(value + 1)
            let low = outer.value.clone() * &truth.divisor - &truth.offset;
            let form = [truth.slope.clone().into(), zero(), -outer.rise.clone() * &truth.divisor];
            let slabs = [
                stands_on(&inner, [inner.slope.clone(), -inner.rise.clone(), zero()]),
                stands_on(&outer, [zero(), outer.slope.clone(), -outer.rise.clone()]),
                Slab::tightened(form, low.clone(), low + &truth.divisor - 1u32),
            ];
            if let [Some(a), Some(b), Some(c)] = slabs {
                shapes.push([a, b, c]);
            }
        }
    }
    shapes
}
