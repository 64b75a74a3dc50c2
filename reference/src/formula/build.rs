//! Assembles a formula's list of nodes.

use std::collections::HashMap;

use rug::Rational;

use super::{Binary, Formula, Node, NodeId, ParseError, Unary, parse};
use crate::written_number;

/// How a node is printed. It never affects a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Spelling {
    Plain,
    /// A number as it was typed.
    Literal(String),
    /// A difference that stands for `mod(left operand, divisor)`; its right operand is the product
    /// of the divisor and a floor.
    Mod,
    /// A product that stands for `nest(left operand, depth)`.
    Nest {
        depth: u32,
    },
}

/// Assembles a formula node by node. Each method gives the id of what it adds.
///
/// # Panics
/// Its methods may, if they are given an id from elsewhere.
#[derive(Default)]
pub struct FormulaBuilder {
    nodes: Vec<Node>,
    spellings: Vec<Spelling>,
    known: HashMap<(Node, Spelling), NodeId>,
}

/// Where a [`FormulaBuilder`]'s nodes stand in the formula that it made.
#[derive(Clone, Debug)]
pub struct Renumbering(Vec<Option<NodeId>>);

impl Renumbering {
    /// The place of the builder's node `id`, if the formula uses that.
    pub fn get(&self, id: NodeId) -> Option<NodeId> {
        self.0.get(id.0).copied().flatten()
    }
}

impl FormulaBuilder {
    /// The formula at `root`, unless it is past a [limit](crate::limits) when written out.
    pub fn finish(&self, root: NodeId) -> Result<(Formula, Renumbering), ParseError> {
        let mut part = Self::default();
        let moved = part.copy(&self.nodes, &self.spellings, root);
        let formula = part.into_formula();
        parse::check_written_out(&formula)?;
        Ok((formula, Renumbering(moved)))
    }

    /// The formula whose root `make` returns, for a `make` that adds no unused node.
    pub(super) fn build(make: impl FnOnce(&mut Self) -> NodeId) -> Formula {
        let mut builder = Self::default();
        let root = make(&mut builder);
        if root.0 + 1 == builder.len() { builder.into_formula() } else { builder.extract(root) }
    }

    /// The formula at `root`, without the nodes that it does not use.
    pub(super) fn extract(&self, root: NodeId) -> Formula {
        let mut part = Self::default();
        part.copy(&self.nodes, &self.spellings, root);
        part.into_formula()
    }

    fn into_formula(self) -> Formula {
        Formula { nodes: self.nodes.into(), spellings: self.spellings.into() }
    }

    /// The node at `id`.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Adds `node`, unless it is there already.
    pub fn add(&mut self, node: Node) -> NodeId {
        self.add_spelled(node, Spelling::Plain)
    }

    pub(super) fn add_spelled(&mut self, node: Node, spelling: Spelling) -> NodeId {
        *self.known.entry((node, spelling)).or_insert_with_key(|(node, spelling)| {
            self.nodes.push(node.clone());
            self.spellings.push(spelling.clone());
            NodeId(self.nodes.len() - 1)
        })
    }

    /// Any rational, as the parser would read `-p/q`.
    pub(super) fn rational(&mut self, value: &Rational) -> NodeId {
        let mut id = self.add(Node::Number(value.numer().clone().abs().into()));
        if value.is_negative() {
            id = self.add(Node::Unary(Unary::Neg, id));
        }
        if !value.is_integer() {
            let denominator = self.add(Node::Number(value.denom().into()));
            id = self.add(Node::Binary(Binary::Div, id, denominator));
        }
        id
    }

    /// Any rational, as a decimal if one ends.
    pub fn decimal(&mut self, value: &Rational) -> NodeId {
        let size = value.clone().abs();
        let text = written_number(&size);
        if !text.contains('.') {
            return self.rational(value);
        }
        let id = self.add_spelled(Node::Number(size), Spelling::Literal(text));
        if value.is_negative() { self.add(Node::Unary(Unary::Neg, id)) } else { id }
    }

    /// x^{:depth}, by (2.5).
    pub(super) fn nest(&mut self, x: NodeId, depth: u32) -> NodeId {
        if depth == 0 {
            return self.add(Node::Number(1.into()));
        }
        (2..=depth).fold(x, |inner, depth| {
            let floor = self.add(Node::Unary(Unary::Floor, inner));
            self.add_spelled(Node::Binary(Binary::Mul, x, floor), Spelling::Nest { depth })
        })
    }

    /// x − y·⌊x/y⌋.
    pub fn modulo(&mut self, x: NodeId, y: NodeId) -> NodeId {
        let quotient = self.add(Node::Binary(Binary::Div, x, y));
        let whole = self.add(Node::Unary(Unary::Floor, quotient));
        let multiple = self.add(Node::Binary(Binary::Mul, y, whole));
        self.add_spelled(Node::Binary(Binary::Sub, x, multiple), Spelling::Mod)
    }

    /// Adds the subexpression of `formula` at `root`.
    pub fn import(&mut self, formula: &Formula, root: NodeId) -> NodeId {
        self.copy(&formula.nodes, &formula.spellings, root)[root.0].expect("the root is used")
    }

    /// Adds the nodes that `root` uses, and gives their places.
    fn copy(
        &mut self,
        nodes: &[Node],
        spellings: &[Spelling],
        root: NodeId,
    ) -> Vec<Option<NodeId>> {
        let mut used = vec![false; root.0 + 1];
        used[root.0] = true;
        for index in (0..=root.0).rev() {
            if used[index] {
                nodes[index].operands().for_each(|x| used[x.0] = true);
            }
        }
        let mut moved = vec![None; root.0 + 1];
        for index in (0..=root.0).filter(|&index| used[index]) {
            let node = nodes[index].with_operands(|x| moved[x.0].expect("operands come first"));
            moved[index] = Some(self.add_spelled(node, spellings[index].clone()));
        }
        moved
    }
}
