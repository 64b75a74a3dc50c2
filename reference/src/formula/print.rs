//! Prints a formula with the fewest brackets that keep its order of operations.

use std::fmt;

use super::{Binary, Formula, Node, NodeId, Spelling, Unary};

/// How tightly an operation binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// What is still to be printed.
enum Piece {
    Text(String),
    /// A node, in brackets if it binds less tightly than this.
    Operand(NodeId, Binding),
}

fn text(text: impl fmt::Display) -> Piece {
    Piece::Text(text.to_string())
}

impl Formula {
    fn pieces(&self, id: NodeId) -> (Binding, Vec<Piece>) {
        use Binding::{Atom, Power, Product, Sign, Sum};
        use Piece::Operand;
        let call = |name: &str, x, rest: Vec<Piece>| {
            let head = [text(name), text("("), Operand(x, Sum)];
            (Atom, head.into_iter().chain(rest).chain([text(")")]).collect())
        };
        match (self.node(id), &self.spellings[id.index()]) {
            (_, Spelling::Literal(literal)) => (Atom, vec![text(literal)]),
            (&Node::Binary(_, x, _), Spelling::Nest { depth }) => {
                call("nest", x, vec![text(","), text(depth)])
            }
            (&Node::Binary(_, x, multiple), Spelling::Mod) => {
                let divisor = self.node(multiple).operands().next().unwrap_or(multiple);
                call("mod", x, vec![text(","), Operand(divisor, Sum)])
            }
            (Node::N, _) => (Atom, vec![text("n")]),
            (Node::Number(value), _) => (Atom, vec![text(value)]),
            (Node::Variable(name), _) => (Atom, vec![text(name)]),
            (Node::Constant(constant), _) => {
                let (name, capitals) = (constant.name(), constant.name().to_uppercase());
                let is_hidden = self.variables().any(|variable| variable == name);
                (Atom, vec![text(if is_hidden { &capitals } else { name })])
            }
            (&Node::Compare(relation, x, y), _) => {
                call("if", x, vec![text(relation.symbol()), Operand(y, Sum), text(",1,0")])
            }
            (&Node::If(condition, then, otherwise), _) => {
                let (x, test) = match *self.node(condition) {
                    Node::Compare(relation, x, y) => {
                        (x, vec![text(relation.symbol()), Operand(y, Sum)])
                    }
                    _ => (condition, Vec::new()),
                };
                let branches = [text(","), Operand(then, Sum), text(","), Operand(otherwise, Sum)];
                call("if", x, test.into_iter().chain(branches).collect())
            }
            (&Node::Unary(Unary::Neg, x), _) => (Sign, vec![text("-"), Operand(x, Sign)]),
            (&Node::Unary(op, x), _) => call(op.name(), x, Vec::new()),
            (&Node::Binary(op, x, y), _) => {
                let (own, left, right) = match op {
                    Binary::Add | Binary::Sub => (Sum, Sum, Product),
                    Binary::Mul | Binary::Div => (Product, Product, Sign),
                    Binary::Pow => (Power, Atom, Sign),
                    _ => return call(op.name(), x, vec![text(","), Operand(y, Sum)]),
                };
                (own, vec![Operand(x, left), text(op.name()), Operand(y, right)])
            }
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pending = vec![Piece::Operand(self.root(), Binding::Sum)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(text) => f.write_str(&text)?,
                Piece::Operand(id, needed) => {
                    let (binding, pieces) = self.pieces(id);
                    if binding < needed {
                        f.write_str("(")?;
                        pending.push(text(")"));
                    }
                    pending.extend(pieces.into_iter().rev());
                }
            }
        }
        Ok(())
    }
}
