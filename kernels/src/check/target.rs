//! Finds where one floor or comparison of a formula jumps, or nearly does.
//!
//! Nothing here needs a proof: a poor aim only wastes a trial. Each formula is in the [`Domain`]'s index.

use nestfloor_reference::{Binary, Evaluator, Node, NodeId, Unary};
use rug::{Integer, Rational};

use super::domain::Domain;
use crate::inputs::convergent_denominators;
use crate::{Formula, Precision, Program, Sequence};

/// More would each get too few trials.
const MOST_TARGETS: usize = 64;
/// The indices among which the nearest ties are picked, when nothing better is known. The kernel takes about as long
/// on them as a search for a jump does.
const SIEVE_COUNT: usize = 1024;
/// The places of the fractional parts that are compared.
const SIEVE_BITS: u32 = 48;
/// A search for a jump looks so many times as far at each step. A jump within its first step needs no search.
const STRIDE: u32 = 16;

/// A part of a formula that jumps.
pub(super) enum Target {
    /// It jumps where slope·index + intercept passes an integer.
    Line { slope: Rational, intercept: Rational, denominators: Vec<Integer> },
    /// It jumps where `level` does. For a floor, `cells` are the first places of its argument's fractional part.
    Curve { level: Evaluator, cells: Option<Sequence> },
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
                    true => Self::line(&argument, domain.top().significant_bits()),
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

    /// For indices of `bits` bits, no tie is nearer than 2^-bits but for a few.
    fn line(argument: &Formula, bits: u32) -> Option<Self> {
        let (precision, places) = (Precision::default(), 2 * bits + 64);
        let argument = Evaluator::new(argument, precision).ok()?;
        let intercept = argument.at(&0.into()).ok()?;
        let slope = &argument.at(&1.into()).ok()? - &intercept;
        let denominators = convergent_denominators(&slope, bits);
        let [slope, intercept] = [slope, intercept].map(|x| {
            let cut =
                || Some(Rational::from(x.floor_scaled(places as i32, precision).ok()?) >> places);
            x.as_rational().cloned().or_else(cut)
        });
        Some(Self::Line { slope: slope?, intercept: intercept?, denominators })
    }

    fn curve(level: &Formula, argument: Option<&Formula>) -> Option<Self> {
        let cells = argument.and_then(|x| {
            let scaled =
                x.unary(Unary::Frac).binary(Binary::Mul, &Formula::number(1u64 << SIEVE_BITS));
            Sequence::new(&scaled.unary(Unary::Floor), Precision::default()).ok()
        });
        Some(Self::Curve { level: Evaluator::new(level, Precision::default()).ok()?, cells })
    }

    /// Indices near `anchor` at which it is close to a jump. A line's are within about `reach` of it.
    pub(super) fn near(&self, anchor: &Integer, reach: &Integer, top: &Integer) -> Vec<Integer> {
        match self {
            Self::Line { slope, intercept, denominators } => {
                let usable = denominators.partition_point(|q| q <= reach).max(1);
                near_ties(slope, intercept, &denominators[..usable], anchor, reach)
            }
            Self::Curve { level, cells } => {
                let jump = next_jump(level, anchor, top);
                let is_close =
                    jump.as_ref().is_none_or(|jump| Integer::from(jump - anchor) <= STRIDE);
                let sieved =
                    cells.iter().filter(|_| is_close).flat_map(|cells| sieve(cells, anchor, top));
                sieved.chain(jump).collect()
            }
        }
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

/// A step of a convergent's denominator moves a line only a little, mod 1, and each moves it less than the one
/// before. So steps of each in turn bring it toward an integer. One more step of the last two gives the ties on
/// either side.
fn near_ties(
    slope: &Rational,
    intercept: &Rational,
    denominators: &[Integer],
    anchor: &Integer,
    reach: &Integer,
) -> Vec<Integer> {
    let (mut index, mut gap) = (anchor.clone(), (slope.clone() * anchor + intercept).rem_round());
    for q in denominators {
        let shift = (slope.clone() * q).rem_round();
        if shift == 0 {
            break;
        }
        let most = Integer::from(reach / q);
        let steps =
            (gap.clone() / &shift).round().into_numer_denom().0.clamp(&-most.clone(), &most);
        gap -= shift * &steps;
        index -= steps * q;
    }
    let beside =
        denominators.iter().rev().take(2).flat_map(|q| [index.clone() - q, index.clone() + q]);
    beside.chain([index.clone()]).collect()
}

/// An index after `anchor` at which `level` differs from the one before, if one is found up to `top`.
fn next_jump(level: &Evaluator, anchor: &Integer, top: &Integer) -> Option<Integer> {
    let at = |index: &Integer| level.at(index).ok().and_then(|x| x.as_integer().cloned());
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

/// Of the indices from `anchor` on, those with the least cell and the greatest.
fn sieve(cells: &Sequence, anchor: &Integer, top: &Integer) -> Vec<Integer> {
    let left = (Integer::from(top - anchor) + 1u32).to_usize();
    let mut found = vec![0_i64; left.map_or(SIEVE_COUNT, |left| left.min(SIEVE_COUNT))];
    if cells.fill(anchor, &mut found).is_err() {
        return Vec::new();
    }
    let offsets = || 0..found.len();
    let ends = [offsets().min_by_key(|&k| found[k]), offsets().max_by_key(|&k| found[k])];
    ends.into_iter().flatten().map(|offset| Integer::from(anchor + offset)).collect()
}
