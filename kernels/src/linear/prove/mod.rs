//! The wrong terms of a linear floor in a float or fixed-point type, without a scan.
//!
//! The range is cut into pieces in which each rounding keeps to one binade, and so to one grid. There
//! a run of additions and roundings is a periodic staircase. The terms that come out right are then
//! the lattice points (n, j, k) of a few polytopes, where j numbers the stair of the first staircase
//! (for a plain product, the rounded n) and k that of the second (the result).

mod chain;
mod links;
mod number_type;
mod staircase;
mod truth;

use nestfloor_reference::Spacing;
use rug::{Integer, Rational};

use super::polygon::Slab;
use super::polytope::Polytope;
use super::{LinearError, MAX_SEARCH_BITS, first_where, reach, up_to};
use crate::backends::BackendName;
use crate::{Program, Range};
use chain::{Chain, Piece};
use links::{Links, NOT_LINEAR, refuse_long};
pub(crate) use number_type::NumberType;
use staircase::Stairs;
use truth::{Tower, Truth};

/// About ten seconds' work.
pub(crate) const MOST_SLICES: u32 = 400_000;
/// Finding the end of a piece takes about as long as this many slices. Only wrapping makes many pieces.
const SLICES_FOR_A_WRAP: u32 = 100;

/// What a backend gets wrong on a range.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// The terms for which a number comes out, and differs.
    pub wrong: Integer,
    /// The least n among those.
    pub first_wrong: Option<Integer>,
    /// The terms that overflow or divide by 0, or for which code fails.
    pub unable: Integer,
    /// The least n among those.
    pub first_unable: Option<Integer>,
}

impl Proof {
    /// Of no terms.
    pub(crate) const NONE: Self =
        Self { wrong: Integer::ZERO, first_wrong: None, unable: Integer::ZERO, first_unable: None };

    /// Takes in the counts of other terms.
    pub(crate) fn add(&mut self, other: Self) {
        let least = |a: Option<Integer>, b: Option<Integer>| a.into_iter().chain(b).min();
        self.wrong += other.wrong;
        self.unable += other.unable;
        self.first_wrong = least(self.first_wrong.take(), other.first_wrong);
        self.first_unable = least(self.first_unable.take(), other.first_unable);
    }

    /// Whether every term is right.
    pub fn is_clean(&self) -> bool {
        self.wrong == 0 && self.unable == 0
    }
}

/// Counts the terms of `program` on `range` that `backend` gets wrong, exactly.
///
/// The program is one rounding to an integer of one input, with constants added, multiplied or divided
/// by; or several in turn that come to one, as in `floor(floor(n/4)/25)`. It may round a product or quotient twice,
/// where the input counts once if the type cannot hold it. Any other inputs must have one value each.
///
/// [`proof::examine`](crate::proof::examine) takes many more programs.
pub fn prove(program: &Program, range: &Range, backend: BackendName) -> Result<Proof, LinearError> {
    let mut solids =
        Solids::new(&program.in_format(backend.format()), range, backend, MOST_SLICES)?;
    let Some(uncounted) = solids.uncounted.take() else { return Ok(solids.count(true)) };
    let first_wrong =
        solids.pieces.iter().find(|piece| piece.wrong() != 0).and_then(Solid::first_wrong);
    Err(LinearError::TooSlow { countable_to: uncounted - 1, first_wrong })
}

/// The polytopes that hold the right terms of a range, ready to be counted.
pub(crate) struct Solids {
    /// The terms that give no number.
    unable: Proof,
    pieces: Vec<Solid>,
    /// What counting costs.
    pub slices: u32,
    /// The first n that is left out, as it would take too many slices.
    pub uncounted: Option<Integer>,
}

/// Those of one piece.
struct Solid {
    range: Range,
    bodies: Vec<[Slab<3>; 3]>,
    polytopes: Vec<Polytope>,
}

impl Solid {
    fn wrong(&self) -> Integer {
        self.range.count() - count(&self.polytopes)
    }

    fn first_wrong(&self) -> Option<Integer> {
        first_where(&self.range, |last| {
            let start = up_to(&self.range, last);
            count(&within(&self.bodies, &start)) != start.count()
        })
    }
}

impl Solids {
    /// Those of as much of `range` as takes `most_slices`.
    pub(crate) fn new(
        program: &Program,
        range: &Range,
        backend: BackendName,
        most_slices: u32,
    ) -> Result<Self, LinearError> {
        reach(range, MAX_SEARCH_BITS)?;
        let links = Links::new(program, backend)?;
        let varying = varying_input(program)?;
        let tower = Tower::new(program, &links.jumps, varying)?;
        let mut solids =
            Self { unable: Proof::NONE, pieces: Vec::new(), slices: 0, uncounted: None };
        let mut rest = Some(range.clone());
        while let Some(ahead) = rest {
            let (run, chain) = even_run(program, varying, &links, &ahead)?;
            rest = Range::new(run.last().clone() + 1, ahead.last()).ok();
            for (side, truth) in
                tower.parts([&chain.slope, &chain.offset], &run, program.precision())?
            {
                for (range, piece) in chain.pieces(&side) {
                    let Some(piece) = piece? else {
                        solids.unable.unable += range.count();
                        solids.unable.first_unable.get_or_insert_with(|| range.first().clone());
                        continue;
                    };
                    let bodies = right_terms(&piece, &truth);
                    let polytopes = within(&bodies, &range);
                    let slices = polytopes.iter().map(Polytope::slices).sum::<Integer>()
                        + if piece.wraps { SLICES_FOR_A_WRAP } else { 0 }
                        + solids.slices;
                    let Some(slices) = slices.to_u32().filter(|&slices| slices <= most_slices)
                    else {
                        return Ok(Self { uncounted: Some(range.first().clone()), ..solids });
                    };
                    solids.slices = slices;
                    solids.pieces.push(Solid { range, bodies, polytopes });
                }
            }
        }
        Ok(solids)
    }

    /// How many pieces had to be found.
    pub(crate) fn piece_count(&self) -> usize {
        self.pieces.len()
    }

    /// The counts. Finding the first wrong term takes many more, so that is done only if it `locates`.
    pub(crate) fn count(&self, locates: bool) -> Proof {
        let mut proof = self.unable.clone();
        for piece in &self.pieces {
            let wrong = piece.wrong();
            if locates && wrong != 0 && proof.first_wrong.is_none() {
                proof.first_wrong = piece.first_wrong();
            }
            proof.wrong += wrong;
        }
        proof
    }
}

/// The input that has several values, if the program has inputs.
pub(crate) fn varying_input(program: &Program) -> Result<Option<usize>, LinearError> {
    let Some(inputs) = program.inputs() else { return Ok(None) };
    let varying: Vec<usize> =
        (0..inputs.list().len()).filter(|&k| *inputs.list()[k].values().count() > 1).collect();
    match varying[..] {
        [] => inputs.counter().map(Some).ok_or(NOT_LINEAR),
        [only] => Ok(Some(only)),
        _ => Err(LinearError::Unsupported(
            "more than one input varies; give each of the others one value",
        )),
    }
}

/// The longest start of `range` on which the input is evenly spaced, and the chain there.
fn even_run<'a>(
    program: &Program,
    varying: Option<usize>,
    links: &'a Links,
    range: &Range,
) -> Result<(Range, Chain<'a>), LinearError> {
    let inputs = program.inputs().filter(|inputs| inputs.counter() != varying);
    let Some((inputs, k)) = inputs.zip(varying) else {
        return Ok((range.clone(), Chain { links, slope: 1.into(), offset: 0.into() }));
    };
    let run = inputs.list()[k].values().even_run(&inputs.index(k, range.first()));
    let Some((Spacing::Even { first, step, .. }, count)) =
        run.as_ref().map(|run| (run.spacing(), run.count()))
    else {
        return Err(LinearError::Unsupported(
            "the method handles ranges and grids, and no list of values",
        ));
    };
    refuse_long(first).and(refuse_long(step))?;
    let last = (count.clone() - 1u32 + range.first()).min(range.last().clone());
    let offset = first - step.clone() * range.first();
    Ok((up_to(range, &last), Chain { links, slope: step.clone(), offset }))
}

fn count(polytopes: &[Polytope]) -> Integer {
    polytopes.iter().map(Polytope::count).sum()
}

fn within(bodies: &[[Slab<3>; 3]], part: &Range) -> Vec<Polytope> {
    let of_n = Slab {
        form: [1, 0, 0].map(Integer::from),
        low: part.first().clone(),
        high: part.last().clone(),
    };
    bodies
        .iter()
        .filter_map(|body| Polytope::new(body.iter().chain([&of_n]).cloned().collect()))
        .collect()
}

/// Disjoint bodies in (n, j, k) that hold one point for each n that comes out right.
fn right_terms(
    Piece { first, second, .. }: &Piece,
    Truth { line, lower }: &Truth,
) -> Vec<[Slab<3>; 3]> {
    let zero = Rational::new;
    let mut bodies = Vec::new();
    for inner in first.stairs(&zero(), Rational::ONE) {
        let mut outers = second.stairs(&inner.value, &inner.rise);
        if *lower != line.offset {
            outers = outers.into_iter().flat_map(Stairs::by_parity).collect();
        }
        for outer in outers {
            let stands_on = |stairs: &Stairs, form| {
                Slab::tightened(form, stairs.low.clone(), stairs.high.clone())
            };
            // divisor·value ≤ slope·n + offset < divisor·(value + 1). An even value takes the ties on
            // both its sides, and an odd one neither.
            let [below, above] = if outer.value.numer().is_even() {
                [&line.offset, lower]
            } else {
                [lower, &line.offset]
            };
            let start = outer.value.clone() * &line.divisor;
            let form = [line.slope.clone().into(), zero(), -outer.rise.clone() * &line.divisor];
            let slabs = [
                stands_on(&inner, [inner.slope.clone(), -inner.rise.clone(), zero()]),
                stands_on(&outer, [zero(), outer.slope.clone(), -outer.rise.clone()]),
                Slab::tightened(form, start.clone() - below, start - above + &line.divisor - 1u32),
            ];
            if let [Some(a), Some(b), Some(c)] = slabs {
                bodies.push([a, b, c]);
            }
        }
    }
    bodies
}
