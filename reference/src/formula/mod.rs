//! Formulas.

mod build;
mod node;
mod parse;
mod print;

use std::{fmt, str::FromStr, sync::Arc};

use rug::Rational;

use crate::{Binary, Unary};
use build::Spelling;
pub use build::{FormulaBuilder, Renumbering};
pub use node::{Constant, Node, NodeId};
pub use parse::{Notation, ParseError, ReadOptions, Reading};

/// A formula, as a list of [`Node`]s in which operands come before their uses.
///
/// A flat list keeps every pass over a formula a plain loop, however long it is. Equal
/// subexpressions share a node, and `nest` is written out. Printing a formula and parsing the text
/// gives an equal formula.
#[derive(Clone)]
pub struct Formula {
    nodes: Arc<[Node]>,
    spellings: Arc<[Spelling]>,
}

impl Formula {
    /// Parses a formula in n and in these `variables`, which hide any constants of the same names.
    pub fn parse_with(text: &str, variables: &[&str]) -> Result<Self, ParseError> {
        let options = ReadOptions { variables: variables.to_vec(), ..ReadOptions::default() };
        Self::read(text, &options).map(|reading| reading.formula)
    }

    /// Parses a formula, and says how its text was read.
    pub fn read(text: &str, options: &ReadOptions) -> Result<Reading, ParseError> {
        parse::read(text, options)
    }

    /// The formula `n`.
    pub fn n() -> Self {
        FormulaBuilder::build(|builder| builder.add(Node::N))
    }

    /// A rational number as a formula.
    pub fn number(value: impl Into<Rational>) -> Self {
        FormulaBuilder::build(|builder| builder.rational(&value.into()))
    }

    /// `op(self)`.
    #[must_use]
    pub fn unary(&self, op: Unary) -> Self {
        FormulaBuilder::build(|builder| {
            let x = builder.import(self, self.root());
            builder.add(Node::Unary(op, x))
        })
    }

    /// `self op right`.
    #[must_use]
    pub fn binary(&self, op: Binary, right: &Self) -> Self {
        FormulaBuilder::build(|builder| {
            let x = builder.import(self, self.root());
            let y = builder.import(right, right.root());
            builder.add(Node::Binary(op, x, y))
        })
    }

    /// `nest(self,depth)`, the paper's (2.5), or `None` past [`NEST_DEPTH`](crate::limits).
    pub fn nest(&self, depth: u32) -> Option<Self> {
        (depth <= crate::limits::NEST_DEPTH).then(|| {
            FormulaBuilder::build(|builder| {
                let x = builder.import(self, self.root());
                builder.nest(x, depth)
            })
        })
    }

    /// The subexpression at `id`, as a formula of its own.
    #[must_use]
    pub fn part(&self, id: NodeId) -> Self {
        FormulaBuilder::build(|builder| builder.import(self, id))
    }

    /// The subexpression at `root`, with another formula in the place of each node for which `replacement` gives one.
    #[must_use]
    pub fn replacing(&self, root: NodeId, replacement: impl Fn(NodeId) -> Option<Self>) -> Self {
        let (mut builder, mut moved) = (FormulaBuilder::default(), Vec::new());
        for (id, node) in self.ids().zip(self.nodes()).take(root.0 + 1) {
            let place = match replacement(id) {
                Some(other) => builder.import(&other, other.root()),
                None if node.operands().next().is_none() => {
                    builder.add_spelled(node.clone(), self.spellings[id.0].clone())
                }
                // What stood for `nest` or `mod` may no longer.
                None => builder.add(node.with_operands(|x| moved[x.0])),
            };
            moved.push(place);
        }
        builder.extract(moved[root.0])
    }

    /// The nodes, operands first.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node at `id`.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The ids of [`nodes`](Self::nodes), in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId)
    }

    /// The last node, whose value is the formula's.
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() - 1)
    }

    /// The names of its variables.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter_map(Node::variable)
    }

    /// Whether n occurs in it.
    pub fn has_n(&self) -> bool {
        self.nodes.contains(&Node::N)
    }
}

impl FromStr for Formula {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::parse_with(text, &[])
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for Formula {}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{self}`")
    }
}
