//! Why a floor came out wrong.

use std::fmt;

use nestfloor::reference::{Binary, Node, NodeId, Unary};
use nestfloor::{Fault, Formula, Program, Real};
use rug::Integer;
use serde::Serialize;

use super::Traces;
use crate::text;

/// A sum that is this many bits smaller than an inexact operand counts as cancellation.
const CANCELLED_BITS: i32 = 8;

/// Why a backend went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cause {
    /// Exact arithmetic on the rounded constants would go wrong too.
    RoundedConstant,
    /// The constants were good enough, but an operation's rounding was not.
    RoundedOperation,
    /// A sum of nearly opposite numbers left mostly their errors.
    Cancellation,
    /// The type cannot hold n, an integer on the way, or the answer.
    IntegerTooWide,
    /// The type cannot hold an input, and exact arithmetic on the nearest number would go wrong too.
    RoundedInput,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::RoundedConstant => "rounded constant",
            Self::RoundedOperation => "rounded operation",
            Self::RoundedInput => "rounded input",
            Self::Cancellation => "cancellation",
            Self::IntegerTooWide => "integer too wide for the type",
        })
    }
}

impl Serialize for Cause {
    fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        text::serialize(self, to)
    }
}

impl Traces<'_> {
    /// The nodes between `top` and the floors below it, operands first.
    fn cone(&self, top: NodeId) -> Vec<NodeId> {
        let formula = self.program.formula();
        let mut inside = vec![false; formula.nodes().len()];
        inside[top.index()] = true;
        for id in formula.ids().rev() {
            let is_settled = self.as_floor(id).is_some_and(|(op, _)| op != Unary::Frac);
            if inside[id.index()] && !is_settled && self.program.reference().fixed(id).is_none() {
                formula.node(id).operands().for_each(|x| inside[x.index()] = true);
            }
        }
        formula.ids().filter(|&id| inside[id.index()] && self.is_needed(id)).collect()
    }

    fn is_inexact(&self, id: NodeId) -> bool {
        self.got(id).is_some_and(|got| got.as_rational() != self.want(id).as_rational())
    }

    /// Why `place` is wrong: it is the first wrong floor, or else the whole formula.
    pub(super) fn cause(&self, place: NodeId) -> Result<Cause, Fault> {
        let floor = self.as_floor(place).filter(|_| self.first_wrong_floor() == Ok(Some(place)));
        let top = floor.map_or(place, |(_, argument)| argument);
        let cone = self.cone(top);
        let answer = floor.map(|(op, argument)| self.whole(op, self.want(argument))).transpose()?;
        let inexact_integers = cone
            .iter()
            .filter(|&&id| self.is_inexact(id))
            .filter_map(|&id| self.want(id).as_integer());
        if inexact_integers.chain(&answer).any(|integer| !self.holds(integer)) {
            return Ok(Cause::IntegerTooWide);
        }
        if cone.iter().any(|&id| self.cancels(id)) {
            return Ok(Cause::Cancellation);
        }
        let is_spoiled = |with_inputs| match (self.with_rounded_leaves(&cone, with_inputs), floor) {
            (Ok(value), Some((op, _))) => Ok(Some(self.whole(op, &value)?) != answer),
            (Ok(value), None) => self.judge.is_wrong(&value, self.want(top)),
            (Err(_), _) => Ok(true),
        };
        Ok(match (is_spoiled(false)?, is_spoiled(true)?) {
            (true, _) => Cause::RoundedConstant,
            (false, true) => Cause::RoundedInput,
            (false, false) => Cause::RoundedOperation,
        })
    }

    /// Whether the type has this integer.
    fn holds(&self, integer: &Integer) -> bool {
        let held = Program::new(&Formula::n(), self.program.precision())
            .ok()
            .and_then(|n| self.backend.trace(&n, integer).pop()??.ok());
        held.is_some_and(|held| held.as_integer() == Some(integer))
    }

    fn cancels(&self, id: NodeId) -> bool {
        let node = self.program.formula().node(id);
        let size = |id| self.want(id).binary_exponent(self.program.precision()).ok().flatten();
        // A result of 0 is measured as a floor measures it: against 1.
        let result = size(id).unwrap_or(0);
        matches!(node, Node::Binary(Binary::Add | Binary::Sub, ..) | Node::Unary(Unary::Frac, _))
            && self.program.reference().fixed(id).is_none()
            && node.operands().any(|x| {
                self.is_inexact(x) && size(x).is_some_and(|x| x >= result + CANCELLED_BITS)
            })
    }

    /// The top of `cone` by exact operations on the backend's constants, and `with_inputs` on its inputs.
    fn with_rounded_leaves(&self, cone: &[NodeId], with_inputs: bool) -> Result<Real, Fault> {
        let precision = self.program.precision();
        let mut values = self.exact.clone();
        let mut top = Real::from(0);
        for &id in cone {
            let value = |x: NodeId| &values[x.index()];
            top = match *self.program.formula().node(id) {
                _ if self.program.reference().fixed(id).is_some() => {
                    self.got(id).unwrap_or(self.want(id)).clone()
                }
                Node::N | Node::Variable(_) if with_inputs => {
                    self.got(id).unwrap_or(self.want(id)).clone()
                }
                Node::Compare(relation, x, y) => {
                    i32::from(relation.holds(Some(value(x).compare(value(y), precision)?))).into()
                }
                Node::If(condition, then, otherwise) => {
                    value(if value(condition).sign(precision)?.is_ne() { then } else { otherwise })
                        .clone()
                }
                Node::Unary(op, x) if op == Unary::Frac || !op.takes_floor() => {
                    op.apply(value(x), precision)?
                }
                Node::Binary(op, x, y) => op.apply(value(x), value(y), precision)?,
                _ => self.want(id).clone(),
            };
            values[id.index()] = top.clone();
        }
        Ok(top)
    }
}
