//! What steps mean, as a formula.

use std::collections::HashMap;

use nestfloor::Formula;
use nestfloor::reference::{Binary, FormulaBuilder, Inputs, Node, NodeId, Unary};

use super::{Int, Operation, Step, Steps};

impl Steps {
    /// A formula for `x` in the names of `inputs`, if it takes only arithmetic, square roots and steps
    /// whose meanings are `known`.
    pub(in crate::fix) fn meaning(
        &self,
        x: Int,
        inputs: &Inputs,
        known: &HashMap<Int, Formula>,
    ) -> Option<Formula> {
        let (mut builder, mut nodes) = (FormulaBuilder::default(), HashMap::<Int, NodeId>::new());
        for (id, _) in self.leading_to(&[x]) {
            if let Some(formula) = known.get(&id) {
                nodes.insert(id, builder.import(formula, formula.root()));
                continue;
            }
            // A step that leads only to a known one may have no meaning, and need none.
            if self.step(id).operands().iter().any(|x| !nodes.contains_key(x)) {
                continue;
            }
            let mut floor_of = |node| Node::Unary(Unary::Floor, builder.add(node));
            let node = match *self.step(id) {
                Step::Number(ref x) => {
                    nodes.insert(id, builder.decimal(&x.into()));
                    continue;
                }
                Step::Input { parameter, ref scale } => {
                    let variable = builder.add(Node::named(inputs.list()[parameter].name()));
                    Node::Binary(Binary::Mul, variable, builder.decimal(&scale.into()))
                }
                Step::Neg(x) => Node::Unary(Unary::Neg, nodes[&x]),
                Step::Root(x, 2) => floor_of(Node::Unary(Unary::Sqrt, nodes[&x])),
                Step::Binary(operation, x, y) => {
                    let with = |op| Node::Binary(op, nodes[&x], nodes[&y]);
                    match operation {
                        Operation::Add => with(Binary::Add),
                        Operation::Sub => with(Binary::Sub),
                        Operation::Mul => with(Binary::Mul),
                        Operation::FloorQuotient => floor_of(with(Binary::Div)),
                        Operation::Quotient => {
                            Node::Unary(Unary::Trunc, builder.add(with(Binary::Div)))
                        }
                        Operation::Modulo => {
                            nodes.insert(id, builder.modulo(nodes[&x], nodes[&y]));
                            continue;
                        }
                        _ => continue,
                    }
                }
                _ => continue,
            };
            nodes.insert(id, builder.add(node));
        }
        builder.finish(*nodes.get(&x)?).ok().map(|(formula, _)| formula)
    }
}
