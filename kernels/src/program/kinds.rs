//! Finds the parts of a formula whose values all lie in Z/q.

use nestfloor_reference::{Binary, Evaluator, Node, NodeId, Real, Unary};
use rug::{Integer, ops::Pow};

/// Past this a common denominator is of no use.
const MOST_BITS: u32 = 4096;

/// For each node, a q such that q times its value is an integer for every n, if its form shows one.
pub(super) fn of_nodes(evaluator: &Evaluator) -> Vec<Option<Integer>> {
    let formula = evaluator.formula();
    let mut found: Vec<Option<Integer>> = Vec::with_capacity(formula.nodes().len());
    for id in formula.ids() {
        let q = of_node(evaluator, id, &found);
        found.push(q.filter(|q| q.significant_bits() <= MOST_BITS));
    }
    found
}

fn of_node(evaluator: &Evaluator, id: NodeId, found: &[Option<Integer>]) -> Option<Integer> {
    let rational = |id: NodeId| evaluator.fixed(id).and_then(Real::as_rational);
    let q = |id: NodeId| found[id.index()].clone();
    if let Some(value) = rational(id) {
        return Some(value.denom().clone());
    }
    match *evaluator.formula().node(id) {
        Node::N | Node::Unary(Unary::Floor | Unary::Ceil | Unary::Round, _) => Some(1.into()),
        Node::Unary(Unary::Neg | Unary::Abs | Unary::Frac, x) => q(x),
        Node::Binary(Binary::Add | Binary::Sub, x, y) => Some(q(x)?.lcm(&q(y)?)),
        Node::Binary(Binary::Mul, x, y) => Some(q(x)? * q(y)?),
        Node::Binary(Binary::Div, x, y) => {
            Some(q(x)? * rational(y).filter(|y| **y != 0)?.numer().clone().abs())
        }
        Node::Binary(Binary::Pow, x, y) if rational(x).is_some_and(|x| *x == -1) => {
            q(y).filter(|q| *q == 1)
        }
        Node::Binary(Binary::Pow, x, y) => {
            let (q, power) = (q(x)?, evaluator.fixed(y)?.as_integer()?.to_u32()?);
            (q == 1 || power <= MOST_BITS).then(|| q.pow(power))
        }
        _ => None,
    }
}
