//! Makes a finding's formula and n as small as it can, keeping its cause.

use nestfloor::Formula;
use nestfloor::reference::{Node, NodeId, Unary};

use super::probe::{Hit, Probe};

pub(super) fn shrink(probe: &Probe, mut hit: Hit) -> Hit {
    let retry = |hit: &Hit, formula: &Formula| {
        let program = hit.program.sibling(formula).ok()?;
        probe.smallest(&program, Some(hit.cause), Some(&hit.n))
    };
    while let Some(smaller) =
        simpler(hit.program.formula()).iter().find_map(|formula| retry(&hit, formula))
    {
        hit = smaller;
    }
    retry(&hit, hit.program.formula()).unwrap_or(hit)
}

/// The shorter integer-valued formulas that come of putting an operand in place of an operation,
/// shortest first.
fn simpler(formula: &Formula) -> Vec<Formula> {
    let length = |formula: &Formula| formula.to_string().len();
    let swaps =
        formula.ids().flat_map(|id| formula.node(id).operands().map(move |operand| (id, operand)));
    let whole = |formula: Formula| match formula.node(formula.root()) {
        Node::N | Node::Unary(Unary::Floor | Unary::Ceil | Unary::Round, _) => formula,
        _ => formula.unary(Unary::Floor),
    };
    let mut simpler: Vec<Formula> =
        swaps.map(|(id, operand)| whole(replaced(formula, id, operand))).collect();
    simpler.retain(|candidate| candidate.has_n() && length(candidate) < length(formula));
    simpler.sort_by_cached_key(length);
    simpler.dedup();
    simpler
}

fn replaced(formula: &Formula, old: NodeId, new: NodeId) -> Formula {
    // `None` stands for a part that has not changed, and so keeps its spelling.
    let mut changed: Vec<Option<Formula>> = Vec::new();
    for id in formula.ids() {
        let part = |x: NodeId| changed[x.index()].clone().unwrap_or_else(|| formula.part(x));
        let node = formula.node(id);
        changed.push(match *node {
            _ if id == old => Some(part(new)),
            _ if node.operands().all(|x| changed[x.index()].is_none()) => None,
            Node::Unary(op, x) => Some(part(x).unary(op)),
            Node::Binary(op, x, y) => Some(part(x).binary(op, &part(y))),
            _ => None,
        });
    }
    changed.pop().flatten().unwrap_or_else(|| formula.clone())
}
