//! A function of one integer with few jumps, or with few arguments, as a table. And a logarithm by counting.

use nestfloor::reference::{Binary, Node, NodeId, Relation, Unary};
use nestfloor::{Formula, Program, Range, jumps};
use rug::{Integer, Rational};

use super::value::{Combination, Ratio};
use super::{MOST_BITS, Translator};
use crate::fix::Method;
use crate::fix::integers::{Int, Step, hull};

/// The most entries in a table.
const MOST_ENTRIES: u32 = 260;
/// A logarithm with more jumps than this is counted by a loop.
const MOST_POWERS: u32 = 65;

impl Translator<'_> {
    /// The node `id`, which has no form in integers, if a table gives it.
    pub(super) fn tabled(&mut self, id: NodeId) -> Option<Combination> {
        let may_be_rational = match self.program.formula().node(id) {
            Node::Unary(op, _) => op.takes_floor() || matches!(op, Unary::Factorial | Unary::Sign),
            node => {
                matches!(node, Node::Binary(Binary::Pow | Binary::Binomial, ..) | Node::Compare(..))
            }
        };
        may_be_rational.then_some(())?;
        let by_loop = self.logarithm(id);
        if let Some(whole) = by_loop
            .filter(|&whole| self.steps.high(whole).clone() - self.steps.low(whole) >= MOST_POWERS)
        {
            return Some(self.of_integer(whole));
        }
        let by_table = self.table(id).inspect(|_| self.uses(Method::Table));
        by_table.or_else(|| Some(self.of_integer(by_loop?)))
    }

    /// The one node with a value here through which `id` depends on the inputs.
    fn operand(&self, id: NodeId) -> Option<NodeId> {
        let formula = self.program.formula();
        let reached = |stops: &dyn Fn(NodeId) -> bool| {
            let (mut is_reached, mut found) = (vec![false; id.index() + 1], Vec::new());
            is_reached[id.index()] = true;
            for x in formula.ids().take(id.index() + 1).collect::<Vec<_>>().into_iter().rev() {
                match is_reached[x.index()] && self.program.reference().fixed(x).is_none() {
                    true if x != id && stops(x) => found.push(x),
                    true => formula.node(x).operands().for_each(|x| is_reached[x.index()] = true),
                    false => {}
                }
            }
            if let [only] = found[..] { Some(only) } else { None }
        };
        let is_variable = |x: NodeId| formula.node(x).variable().is_some();
        let is_on_a_grid = |x: NodeId| {
            let value = self.values[x.index()].as_ref().ok();
            value
                .and_then(Combination::as_ratio)
                .is_some_and(|ratio| self.steps.constant(ratio.below).is_some())
        };
        reached(&|x| is_on_a_grid(x) || is_variable(x)).or_else(|| reached(&is_variable))
    }

    fn table(&mut self, id: NodeId) -> Option<Combination> {
        let (formula, operand) = (self.program.formula().clone(), self.operand(id)?);
        let Ratio { scale, above, below } = self.ratio(operand, id).ok()?;
        let argument = Formula::number(scale.clone() / self.steps.constant(below)?)
            .binary(Binary::Mul, &Formula::n());
        let function = formula.replacing(id, |x| (x == operand).then(|| argument.clone()));
        let program = Program::new(&function, self.program.precision()).ok()?;
        let is_logarithm =
            |node: &Node| matches!(node, Node::Unary(Unary::Log | Unary::Log2 | Unary::Log10, _));
        let [mut low, high] = self.steps.bounds(above).clone();
        // Below 1 a logarithm has no value, or is in a branch that is not taken.
        let takes_log = |node: &Node| {
            is_logarithm(node) && node.operands().any(|x| function.part(x) == argument)
        };
        let has_branches = function.nodes().iter().any(|node| matches!(node, Node::If(..)));
        let is_cut =
            low < 1 && scale > 0 && !has_branches && function.nodes().iter().any(takes_log);
        if is_cut {
            (low, self.may_lack_values) = (1.into(), true);
        }
        let range = Range::new(low, high).ok()?;
        let (index, values) = match jumps::levels(&program, &range, MOST_ENTRIES)
            .filter(|levels| range.count() > 2 * levels.len())
        {
            Some(levels) => {
                let edges = levels.iter().skip(1).map(|level| level.first.clone()).collect();
                let values = levels
                    .iter()
                    .map(|level| level.value.as_rational().cloned())
                    .collect::<Option<_>>()?;
                (
                    if levels.len() == 1 {
                        self.steps.number(0)
                    } else {
                        self.steps.push_monotone(Step::Rank(above, edges))
                    },
                    values,
                )
            }
            None => {
                (range.count() <= MOST_ENTRIES).then_some(())?;
                let value = |n: Integer| match program.reference().at(&n) {
                    Ok(value) => value.to_rational(program.precision()),
                    Err(error) => {
                        matches!(error.fault(), nestfloor::Fault::NoValue(_)).then(|| {
                            self.may_lack_values = true;
                            Rational::new()
                        })
                    }
                };
                let values: Vec<Rational> = range.iter().map(value).collect::<Option<_>>()?;
                let within = if is_cut { self.steps.at_least(above, 1) } else { above };
                (self.steps.plus(within, -range.first().clone()), values)
            }
        };
        self.entry(index, &values)
    }

    /// The one of `values` at `index`.
    fn entry(&mut self, index: Int, values: &[Rational]) -> Option<Combination> {
        let denominator = values.iter().fold(Integer::from(1), |q, x| q.lcm(x.denom()));
        let table: Vec<Integer> =
            values.iter().map(|x| (x.clone() * &denominator).into_numer_denom().0).collect();
        table
            .iter()
            .chain([&denominator])
            .all(|x| x.significant_bits() <= MOST_BITS)
            .then_some(())?;
        let stride = table.get(1).map_or(Integer::ZERO, |second| second.clone() - &table[0]);
        let above = match table.windows(2).all(|pair| pair[0].clone() + &stride == pair[1]) {
            true => {
                let multiple = self.steps.times(index, stride);
                self.steps.plus(multiple, &table[0])
            }
            false => self.steps.push(Step::Entry(index, table.clone()), hull(table)),
        };
        let whole = self.of_integer(above);
        Some(whole.rational.scaled((1, denominator)).into())
    }

    /// The node `id`, if it is the floor or the ceiling of the logarithm of an integer to a whole base.
    fn logarithm(&mut self, id: NodeId) -> Option<Int> {
        let formula = self.program.formula().clone();
        let &Node::Unary(op @ (Unary::Floor | Unary::Trunc | Unary::Ceil), log) = formula.node(id)
        else {
            return None;
        };
        let (x, base) = match *formula.node(log) {
            Node::Unary(Unary::Log2, x) => (x, self.steps.number(2)),
            Node::Unary(Unary::Log10, x) => (x, self.steps.number(10)),
            Node::Binary(Binary::Div, above, below) => {
                match (formula.node(above), formula.node(below)) {
                    (
                        &Node::Unary(upper @ (Unary::Log | Unary::Log2 | Unary::Log10), x),
                        &Node::Unary(lower, base),
                    ) if upper == lower => (x, self.integer(base)?),
                    _ => return None,
                }
            }
            _ => return None,
        };
        let x = self.integer(x)?;
        self.may_lack_values |= *self.steps.low(x) < 1 || *self.steps.low(base) < 2;
        let (base, argument) =
            (self.steps.at_least(base, 2), self.steps.plus(x, -i32::from(op == Unary::Ceil)));
        let positive = self.steps.at_least(argument, 1);
        let floor = self.steps.log(positive, base);
        // x is above base^k just where x − 1 is at least that.
        let past = if op == Unary::Ceil {
            self.steps.test(Relation::Greater, argument)
        } else {
            self.steps.number(0)
        };
        Some(self.steps.add(floor, past))
    }
}
