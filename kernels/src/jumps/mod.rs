//! Formulas that stay level for many terms in a row, taken by their jumps.
//!
//! ```
//! use nestfloor::{Program, jumps};
//!
//! let program: Program = "floor(log10(n))+1".parse()?;
//! let levels = jumps::levels(&program, &"5..2^64".parse()?, 100).unwrap();
//! assert_eq!((&levels[3].first, levels[3].value.as_integer()), (&1000.into(), Some(&4.into())));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The formula's input must reach a rounding through one chain of operations with constants: sums, products,
//! quotients, roots, powers, logarithms, other roundings. That rounding's value, with the sign that makes it rise, is
//! a term's *level*. The first n of a level is then a formula too, which `certified` computes.

mod branches;
mod inverse;
mod sum;

use nestfloor_reference::{Binary, Evaluator, Node, NodeId, Unary};
use rug::Integer;

use crate::{Formula, Program, Range, Real};
use inverse::{Edge, Link, is_invertible, is_rounding};
pub use sum::Summation;

/// Terms in a row that have one value. They end where the next level starts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Level {
    /// The first n.
    pub first: Integer,
    /// Their value.
    pub value: Real,
}

/// All the terms of `program` on `range`, if it depends on its input through one monotone rounding, and that has up
/// to `most` values.
pub fn levels(program: &Program, range: &Range, most: u32) -> Option<Vec<Level>> {
    let flight = Flight::new(program, range, Degree::Constant)?;
    (flight.levels.count() <= most).then_some(())?;
    let starts = flight.starts()?;
    let later = flight
        .levels
        .iter()
        .skip(1)
        .map(|level| starts.reference().at(&level).ok()?.as_integer().cloned());
    let mut firsts =
        std::iter::once(Some(range.first().clone())).chain(later).collect::<Option<Vec<_>>>()?;
    firsts.dedup();
    let level = |first: Integer| Some(Level { value: program.reference().at(&first).ok()?, first });
    firsts.into_iter().map(level).collect()
}

/// How a formula depends on n while the level stays the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Degree {
    Constant,
    Linear,
    Other,
}

/// The levels of a program on a range where its chain is monotone.
pub(crate) struct Flight {
    program: Program,
    /// What it means, in the position n.
    meaning: Evaluator,
    /// From the rounding down to n.
    chain: Vec<NodeId>,
    /// The nodes' values at the two ends of the range.
    ends: [Vec<Real>; 2],
    is_rising: bool,
    /// From that of the first term to that of the last. Some of those between may have no terms.
    pub levels: Range,
}

impl Flight {
    /// The one with the fewest levels, beside which `program` depends on n to at most this `degree`.
    pub(crate) fn new(program: &Program, range: &Range, degree: Degree) -> Option<Self> {
        let formula = branches::pruned(program.in_positions(range)?, range, program.precision());
        let meaning = Evaluator::new(&formula, program.precision()).ok()?;
        let flights = chains(&meaning, degree)
            .into_iter()
            .filter_map(|chain| Self::along(program, meaning.clone(), chain, range));
        flights.min_by_key(|flight| flight.levels.count())
    }

    fn along(
        program: &Program,
        meaning: Evaluator,
        chain: Vec<NodeId>,
        range: &Range,
    ) -> Option<Self> {
        // Only the chain counts, and it may lie in a branch that these terms do not take.
        let at = |n: &Integer| {
            let values = meaning.values(n, |id| meaning.fixed(id).cloned()).ok()?;
            chain.iter().map(|id| values[id.index()].clone()).collect::<Option<Vec<_>>>()
        };
        let ends = [at(range.first())?, at(range.last())?];
        let [first, last] = [ends[0][0].as_integer()?.clone(), ends[1][0].as_integer()?.clone()];
        let is_rising = first <= last;
        let levels = if is_rising { Range::new(first, last) } else { Range::new(-first, -last) };
        let flight = Self {
            program: program.clone(),
            meaning,
            chain,
            ends,
            is_rising,
            levels: levels.ok()?,
        };
        let is_positive = |id| {
            flight
                .meaning
                .fixed(id)
                .is_some_and(|x| x.sign(program.precision()).is_ok_and(|sign| sign.is_gt()))
        };
        (1..flight.chain.len())
            .all(|index| flight.link(index).is_monotone(is_positive))
            .then_some(flight)
    }

    /// The operation whose operand is at `index` in the chain.
    fn link(&self, index: usize) -> Link<'_> {
        Link {
            formula: self.meaning.formula(),
            node: self.chain[index - 1],
            operand: self.chain[index],
            ends: [&self.ends[0][index], &self.ends[1][index]],
            precision: self.meaning.precision(),
        }
    }

    /// The rounding's value at `level`.
    fn rounded(&self, level: &Formula) -> Formula {
        if self.is_rising { level.clone() } else { level.unary(Unary::Neg) }
    }

    /// The first n whose level is `level` or more, for a level that is in the range and is not its first.
    fn start(&self, level: &Formula) -> Option<Formula> {
        if self.levels.count() == 1 {
            return Some(level.clone());
        }
        let backward = |edge, index: usize| {
            self.link(index).backward(edge, [&self.ends[0][index - 1], &self.ends[1][index - 1]])
        };
        let edge = (1..self.chain.len()).try_fold(Edge::before(self.rounded(level)), backward)?;
        Some(edge.least_above(true))
    }

    /// The formula, for a term at `n` that has this `level`.
    fn term(&self, level: &Formula, n: &Formula) -> Formula {
        let formula = self.meaning.formula();
        formula.replacing(formula.root(), |id| match formula.node(id) {
            _ if id == self.chain[0] => Some(self.rounded(level)),
            Node::N => Some(n.clone()),
            _ => None,
        })
    }

    /// A program whose n is a level.
    fn compiled(&self, formula: &Formula) -> Option<Program> {
        let program = Program::new(formula, self.program.precision()).ok()?;
        Some(program.with_instruction_set(self.program.instruction_set()))
    }

    /// Gives the first n of each level but the first.
    pub(crate) fn starts(&self) -> Option<Program> {
        self.compiled(&self.start(&Formula::n())?)
    }

    /// Gives the value of each level's terms, for a program of [`Degree::Constant`].
    pub(crate) fn values(&self) -> Option<Program> {
        self.compiled(&self.term(&Formula::n(), &Formula::n()))
    }
}

/// The few longest chains from a rounding down to n, beside which the formula has at most this `degree`.
fn chains(meaning: &Evaluator, degree: Degree) -> Vec<Vec<NodeId>> {
    /// Each chain takes an attempt at an inverse. This is a round number.
    const FEW: usize = 4;
    let formula = meaning.formula();
    let varies = |id: NodeId| meaning.fixed(id).is_none();
    let below = |id: NodeId| formula.node(id).operands().find(|&x| varies(x));
    let mut is_chained: Vec<bool> = Vec::new();
    for (id, node) in formula.ids().zip(formula.nodes()) {
        let goes_on =
            below(id).is_some_and(|x| is_chained[x.index()]) && is_invertible(node, varies);
        is_chained.push(*node == Node::N || goes_on);
    }
    let is_top = |&id: &NodeId| {
        is_chained[id.index()]
            && matches!(formula.node(id), &Node::Unary(op, _) if is_rounding(op))
            && degree_beside(formula, Some(id)) <= degree
    };
    let chain = |top| std::iter::successors(Some(top), |&id| below(id)).collect();
    formula.ids().rev().filter(is_top).take(FEW).map(chain).collect()
}

/// How `formula` depends on n, if any node that is `held` keeps its value.
fn degree_beside(formula: &Formula, held: Option<NodeId>) -> Degree {
    use Degree::{Constant, Linear, Other};
    let mut degrees: Vec<Degree> = Vec::new();
    for (id, node) in formula.ids().zip(formula.nodes()) {
        let of = |x: NodeId| degrees[x.index()];
        let most = node.operands().map(of).max().unwrap_or(Constant);
        degrees.push(match *node {
            _ if Some(id) == held => Constant,
            Node::N => Linear,
            Node::Unary(Unary::Neg, _) | Node::Binary(Binary::Add | Binary::Sub, ..) => most,
            Node::Binary(Binary::Mul, x, y) if of(x).min(of(y)) == Constant => most,
            Node::Binary(Binary::Div, _, y) if of(y) == Constant => most,
            _ if most == Constant => Constant,
            _ => Other,
        });
    }
    degrees[formula.root().index()]
}

/// `range` in two, unless it has one term. It is cut at 0, or at a power of 2 if its ends differ much in size.
pub(crate) fn halves(range: &Range) -> Option<[Range; 2]> {
    let (first, last) = (range.first(), range.last());
    let [first_bits, last_bits] = [first, last].map(Integer::significant_bits);
    let power = Integer::from(1) << first_bits.midpoint(last_bits);
    let later = match first_bits.abs_diff(last_bits) {
        _ if *first < 0 && *last >= 0 => Integer::ZERO,
        2.. if *first < 0 => 1 - power,
        2.. => power,
        _ => (Integer::from(first + last) + 1u32) >> 1u32,
    };
    cut_before(range, later)
}

/// `range` in two, if the second part can start at `later`.
pub(crate) fn cut_before(range: &Range, later: Integer) -> Option<[Range; 2]> {
    Some([
        Range::new(range.first(), later.clone() - 1).ok()?,
        Range::new(later, range.last()).ok()?,
    ])
}

#[cfg(test)]
mod tests;
