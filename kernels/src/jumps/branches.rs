//! Takes out the branches that no term of a range reaches, such as a guard against n = 0.

use nestfloor_reference::{Binary, Evaluator, Node, NodeId, Relation};

use super::{Degree, degree_beside};
use crate::{Formula, Precision, Range};

/// A formula in n with the values of `formula` on `range`.
pub(super) fn pruned(mut formula: Formula, range: &Range, precision: Precision) -> Formula {
    /// More branches than this are left as they are.
    const MOST_BRANCHES: usize = 32;
    for _ in 0..MOST_BRANCHES {
        let taken = |id: NodeId| {
            let &Node::If(condition, then, otherwise) = formula.node(id) else { return None };
            Some((
                id,
                if is_met(&formula, condition, range, precision)? { then } else { otherwise },
            ))
        };
        let Some((choice, branch)) = formula.ids().find_map(taken) else { break };
        formula =
            formula.replacing(formula.root(), |id| (id == choice).then(|| formula.part(branch)));
    }
    formula
}

/// Whether `condition` is met, if that is the same all along `range`. It must test a line in n, whose signs lie
/// between those at the ends.
fn is_met(
    formula: &Formula,
    condition: NodeId,
    range: &Range,
    precision: Precision,
) -> Option<bool> {
    let (relation, line) = match *formula.node(condition) {
        Node::Compare(relation, x, y) => {
            (relation, formula.part(x).binary(Binary::Sub, &formula.part(y)))
        }
        _ => (Relation::Unequal, formula.part(condition)),
    };
    (degree_beside(&line, None) <= Degree::Linear).then_some(())?;
    let line = Evaluator::new(&line, precision).ok()?;
    let sign = |n| line.at(n).ok()?.sign(precision).ok();
    let (first, last) = (sign(range.first())?, sign(range.last())?);
    let holds = |sign| relation.holds(Some(sign));
    (holds(first) == holds(last) && (first != last.reverse() || first.is_eq()))
        .then_some(holds(first))
}
