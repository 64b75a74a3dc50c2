//! Runs a chain of monotone operations backward, to find where its last rounding jumps.
//!
//! A jump parts the range into earlier and later terms. Each operation of the chain is monotone, so it parts that
//! operation's values too: at some number t, which itself counts as earlier or as later. An operation that is one to
//! one moves t by its inverse, and leaves its side alone. A rounding moves it to the edge of a step.
//!
//! The two ends of the range are on different sides. So t lies between the values at those ends, where each inverse
//! has a value, and the right branch of it is known.

use std::cmp::Ordering;

use nestfloor_reference::{Binary, Node, NodeId, Unary};

use crate::{Formula, Precision, Real};

/// The edge between the earlier values of a node and the later ones, in terms of a level.
pub(super) struct Edge {
    at: Formula,
    side: Side,
}

/// Where an edge itself belongs.
enum Side {
    Earlier,
    Later,
    /// With the later values if this is 1, and with the earlier ones if it is 0.
    LaterIf(Formula),
}

fn number(x: impl Into<rug::Rational>) -> Formula {
    Formula::number(x)
}

impl Side {
    fn mirrored(self) -> Self {
        match self {
            Self::Earlier => Self::Later,
            Self::Later => Self::Earlier,
            Self::LaterIf(is_later) => Self::LaterIf(number(1).binary(Binary::Sub, &is_later)),
        }
    }

    /// The same, as if later values were the greater ones.
    fn upward(self, is_rising: bool) -> Self {
        if is_rising { self } else { self.mirrored() }
    }
}

impl Edge {
    /// That of a rounding whose later values are `first` and on.
    pub(super) fn before(first: Formula) -> Self {
        Self { at: first, side: Side::Later }
    }

    /// The least integer on its upper side.
    pub(super) fn least_above(self, is_rising: bool) -> Formula {
        let from = self.at.unary(Unary::Ceil);
        let past = self.at.unary(Unary::Floor).binary(Binary::Add, &number(1));
        match self.side.upward(is_rising) {
            Side::Later => from,
            Side::Earlier => past,
            Side::LaterIf(is_above) => {
                let difference = from.binary(Binary::Sub, &past);
                past.binary(Binary::Add, &is_above.binary(Binary::Mul, &difference))
            }
        }
    }
}

/// An operation with one operand that varies, and is monotone on the range.
pub(super) struct Link<'a> {
    pub formula: &'a Formula,
    pub node: NodeId,
    pub operand: NodeId,
    /// The operand at the two ends of the range.
    pub ends: [&'a Real; 2],
    pub precision: Precision,
}

/// Whether a node with one operand that varies has an inverse here.
pub(super) fn is_invertible(node: &Node, varies: impl Fn(NodeId) -> bool) -> bool {
    use Binary::{Add, Div, Max, Min, Mul, Pow, Root, Sub};
    match *node {
        Node::Unary(op, _) => {
            is_rounding(op)
                || matches!(op, Unary::Neg | Unary::Abs)
                || inverse_of(op, &number(0)).is_some()
        }
        Node::Binary(Mul, x, y) if x == y => true,
        Node::Binary(Root, _, index) => !varies(index),
        Node::Binary(Add | Sub | Mul | Div | Pow | Min | Max, x, y) => varies(x) != varies(y),
        _ => false,
    }
}

pub(super) fn is_rounding(op: Unary) -> bool {
    op.takes_floor() && op != Unary::Frac
}

/// For the functions that are one to one on a domain without gaps.
fn inverse_of(op: Unary, t: &Formula) -> Option<Formula> {
    let function = match op {
        Unary::Sqrt => return Some(t.binary(Binary::Pow, &number(2))),
        Unary::Cbrt => return Some(t.binary(Binary::Pow, &number(3))),
        Unary::Log2 => return Some(number(2).binary(Binary::Pow, t)),
        Unary::Log10 => return Some(number(10).binary(Binary::Pow, t)),
        Unary::Log => Unary::Exp,
        Unary::Exp => Unary::Log,
        Unary::Asin => Unary::Sin,
        Unary::Acos => Unary::Cos,
        Unary::Atan => Unary::Tan,
        Unary::Sinh => Unary::Asinh,
        Unary::Asinh => Unary::Sinh,
        Unary::Acosh => Unary::Cosh,
        Unary::Tanh => Unary::Atanh,
        Unary::Atanh => Unary::Tanh,
        _ => return None,
    };
    Some(t.unary(function))
}

impl Link<'_> {
    fn signs(&self) -> Option<[Ordering; 2]> {
        Some([self.ends[0].sign(self.precision).ok()?, self.ends[1].sign(self.precision).ok()?])
    }

    /// Whether the operand is at most 0 all along, or else at least 0. `None` if it is neither.
    fn is_negative(&self) -> Option<bool> {
        let signs = self.signs()?;
        let has = |sign| signs.contains(&sign);
        (!(has(Ordering::Less) && has(Ordering::Greater))).then_some(has(Ordering::Less))
    }

    /// Whether it is monotone between the ends, and has a value all the way, given that it has one at each.
    pub(super) fn is_monotone(&self, is_positive: impl Fn(NodeId) -> bool) -> bool {
        match *self.formula.node(self.node) {
            Node::Unary(Unary::Abs | Unary::Trunc | Unary::RoundAway, _) => {
                self.is_negative().is_some()
            }
            Node::Binary(Binary::Mul, x, y) if x == y => self.is_negative().is_some(),
            Node::Binary(Binary::Pow, base, _) if base != self.operand => is_positive(base),
            Node::Binary(Binary::Pow, ..) => self.is_negative().is_some(),
            Node::Binary(Binary::Div, _, divisor) if divisor == self.operand => {
                self.is_negative().is_some()
            }
            _ => true,
        }
    }

    /// The operand's edge, for an `edge` of the operation's own values. Those must differ at the two ends.
    pub(super) fn backward(&self, edge: Edge, own_ends: [&Real; 2]) -> Option<Edge> {
        use Binary::{Add, Div, Max, Min, Mul, Pow, Root, Sub};
        let t = &edge.at;
        // From the size of the operand to itself.
        let signed =
            |size: Formula| Some(if self.is_negative()? { size.unary(Unary::Neg) } else { size });
        let at = match *self.formula.node(self.node) {
            Node::Unary(op, _) if is_rounding(op) => {
                let is_rising = own_ends[0].compare(own_ends[1], self.precision).ok()?.is_lt();
                return self.before_rounding(op, &edge.least_above(is_rising), is_rising);
            }
            Node::Unary(Unary::Neg, _) => t.unary(Unary::Neg),
            Node::Unary(Unary::Abs, _) => signed(t.clone())?,
            Node::Unary(op, _) => inverse_of(op, t)?,
            Node::Binary(Mul, x, y) if x == y => signed(t.unary(Unary::Sqrt))?,
            Node::Binary(op, x, y) => {
                let is_first = x == self.operand;
                let c = &self.formula.part(if is_first { y } else { x });
                match (op, is_first) {
                    (Add, _) => t.binary(Sub, c),
                    (Sub, true) => t.binary(Add, c),
                    (Sub, false) => c.binary(Sub, t),
                    (Mul, _) => t.binary(Div, c),
                    (Div, true) => t.binary(Mul, c),
                    (Div, false) => c.binary(Div, t),
                    (Root, _) => t.binary(Pow, c),
                    (Pow, true) => {
                        let size =
                            if self.is_negative()? { t.unary(Unary::Abs) } else { t.clone() };
                        signed(size.binary(Pow, &number(1).binary(Div, c)))?
                    }
                    (Pow, false) => t.unary(Unary::Log).binary(Div, &c.unary(Unary::Log)),
                    // The edge has values on both its sides, so c is all on one of them.
                    (Min | Max, _) => t.clone(),
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(Edge { at, ..edge })
    }

    /// The edge below the numbers that `op` rounds to `least` or more.
    fn before_rounding(&self, op: Unary, least: &Formula, is_rising: bool) -> Option<Edge> {
        let (halves, upward) = match op {
            Unary::Floor => (0, Side::Later),
            Unary::Trunc if !self.is_negative()? => (0, Side::Later),
            Unary::Ceil | Unary::Trunc => (2, Side::Earlier),
            Unary::RoundAway if self.is_negative()? => (1, Side::Earlier),
            Unary::Round | Unary::RoundAway => (1, Side::Later),
            Unary::RoundEven => {
                let pairs = least.binary(Binary::Div, &number(2)).unary(Unary::Floor);
                let parity = least.binary(Binary::Sub, &pairs.binary(Binary::Mul, &number(2)));
                (1, Side::LaterIf(parity).mirrored())
            }
            _ => return None,
        };
        Some(Edge {
            at: least.binary(Binary::Sub, &number((halves, 2))),
            side: upward.upward(is_rising),
        })
    }
}
