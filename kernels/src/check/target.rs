//! Finds where one floor or comparison of a formula jumps, or nearly does.
//!
//! Nothing here needs a proof: a poor aim only wastes a trial. Each formula is in the [`Domain`]'s index.

use nestfloor_reference::{Binary, Evaluator, Node, NodeId, Unary};
use rug::{Integer, Rational};

use super::domain::Domain;
use super::line::Line;
use crate::{Formula, Precision, Program, Sequence, interrupt};

/// More would each get too few trials.
const MOST_TARGETS: usize = 64;
/// The indices among which the nearest ties are picked, when nothing better is known: up to so many bits, so many.
/// Longer numbers leave the kernel's doubles, and then its double-doubles.
const SIEVES: [(u32, usize); 3] = [(40, 8192), (64, 1024), (u32::MAX, 128)];
/// The places of the fractional parts that are compared.
const SIEVE_BITS: u32 = 48;
/// A search for a jump looks so many times as far at each step. A jump within its first step needs no search.
const STRIDE: u32 = 16;

/// A part of a formula that jumps.
pub(super) enum Target {
    /// It jumps where this passes an integer.
    Line(Line),
    Curve(Box<Curve>),
}

pub(super) struct Curve {
    /// It jumps where this does.
    level: Evaluator,
    /// For a floor, the first places of its argument's fractional part.
    cells: Option<Sequence>,
    /// That argument, if it has no jumps of its own.
    smooth: Option<Evaluator>,
}

impl Target {
    /// Those of `program`, outermost first.
    pub(super) fn all(program: &Program, domain: &Domain) -> Vec<Self> {
        let (formula, is_line) = (program.formula(), lines(program.reference()));
        let varying = formula.ids().rev().filter(|&id| program.reference().fixed(id).is_none());
        let target = |id: NodeId| match *formula.node(id) {
            Node::Unary(op, x) if op.takes_floor() => {
                let is_nearest = matches!(op, Unary::Round | Unary::RoundEven | Unary::RoundAway);
                let shift = Formula::number(Rational::from((i32::from(is_nearest), 2)));
                let argument = domain.by_index(&formula.part(x)).binary(Binary::Add, &shift);
                match is_line[x.index()] {
                    true => {
                        let argument = Evaluator::new(&argument, Precision::default()).ok()?;
                        Line::through(
                            &argument,
                            [&0.into(), &1.into()],
                            domain.top().significant_bits(),
                        )
                        .map(Self::Line)
                    }
                    false => Self::curve(&argument.unary(Unary::Floor), Some(&argument)),
                }
            }
            Node::Unary(Unary::Sign, _) | Node::Compare(..) => {
                let level = match *formula.node(id) {
                    // An equality holds at a point, which a search would step over.
                    Node::Compare(_, x, y) => {
                        formula.part(x).binary(Binary::Sub, &formula.part(y)).unary(Unary::Sign)
                    }
                    _ => formula.part(id),
                };
                Self::curve(&domain.by_index(&level), None)
            }
            _ => None,
        };
        varying.filter_map(target).take(MOST_TARGETS).collect()
    }

    fn curve(level: &Formula, argument: Option<&Formula>) -> Option<Self> {
        let cells = argument.and_then(|x| {
            let scaled =
                x.unary(Unary::Frac).binary(Binary::Mul, &Formula::number(1u64 << SIEVE_BITS));
            Sequence::new(&scaled.unary(Unary::Floor), Precision::default()).ok()
        });
        let has_no_jumps = |x: &&Formula| {
            !x.nodes().iter().any(|node| matches!(node, Node::Unary(op, _) if op.takes_floor()))
        };
        let evaluator = |x: &Formula| Evaluator::new(x, Precision::default()).ok();
        let smooth = argument.filter(has_no_jumps).and_then(evaluator);
        Some(Self::Curve(Box::new(Curve { level: evaluator(level)?, cells, smooth })))
    }

    /// Indices near `anchor` at which it is close to a jump. A line's are within about `reach` of it.
    pub(super) fn near(&self, anchor: &Integer, reach: &Integer, top: &Integer) -> Vec<Integer> {
        let Curve { level, cells, smooth } = match self {
            Self::Line(line) => return line.near_ties(anchor, reach),
            Self::Curve(curve) => &**curve,
        };
        let jump = next_jump(level, anchor, top);
        if jump.as_ref().is_some_and(|jump| Integer::from(jump - anchor) > STRIDE) {
            return Vec::from_iter(jump);
        }
        let bits = anchor.significant_bits();
        let count = SIEVES.iter().find(|&&(most, _)| bits <= most).map_or(0, |&(_, count)| count);
        let chord = smooth.as_ref().and_then(|curve| Line::chord(curve, anchor, reach));
        let mut found = match chord.filter(|(_, reach)| *reach > count) {
            Some((line, reach)) => line.near_ties(anchor, &reach),
            None => cells.iter().flat_map(|cells| sieve(cells, anchor, top, count)).collect(),
        };
        found.extend(jump);
        found
    }
}

/// For each node, whether its form shows it to be c·n + d.
fn lines(reference: &Evaluator) -> Vec<bool> {
    let (formula, mut is_line) = (reference.formula(), Vec::new());
    for id in formula.ids() {
        let (line, fixed) = (|x: NodeId| is_line[x.index()], |x| reference.fixed(x).is_some());
        let found = match *formula.node(id) {
            Node::N => true,
            Node::Unary(Unary::Neg, x) => line(x),
            Node::Binary(Binary::Add | Binary::Sub, x, y) => line(x) && line(y),
            Node::Binary(Binary::Mul, x, y) => line(x) && fixed(y) || fixed(x) && line(y),
            Node::Binary(Binary::Div, x, y) => line(x) && fixed(y),
            _ => false,
        };
        is_line.push(found || fixed(id));
    }
    is_line
}

/// An index after `anchor` at which `level` differs from the one before, if one is found up to `top`.
fn next_jump(level: &Evaluator, anchor: &Integer, top: &Integer) -> Option<Integer> {
    let at = |index: &Integer| {
        interrupt::heed();
        level.at(index).ok().and_then(|x| x.as_integer().cloned())
    };
    let (start, mut low, mut high) = (at(anchor), anchor.clone(), anchor.clone());
    let mut distance = Integer::from(1);
    while high == *anchor || at(&high) == start {
        (high < *top).then_some(())?;
        distance *= STRIDE;
        low = std::mem::replace(&mut high, Integer::from(anchor + &distance).min(top.clone()));
    }
    while Integer::from(&high - &low) > 1 {
        let middle = Integer::from(&low + &high) >> 1u32;
        if at(&middle) == start { low = middle } else { high = middle }
    }
    Some(high)
}

/// Of `count` indices from `anchor` on, those with the least cell and the greatest.
fn sieve(cells: &Sequence, anchor: &Integer, top: &Integer, count: usize) -> Vec<Integer> {
    let left = (Integer::from(top - anchor) + 1u32).to_usize();
    let mut found = vec![0_i64; left.map_or(count, |left| left.min(count))];
    if cells.fill(anchor, &mut found).is_err() {
        return Vec::new();
    }
    let offsets = || 0..found.len();
    let ends = [offsets().min_by_key(|&k| found[k]), offsets().max_by_key(|&k| found[k])];
    ends.into_iter().flatten().map(|offset| Integer::from(anchor + offset)).collect()
}
