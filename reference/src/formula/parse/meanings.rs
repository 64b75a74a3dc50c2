//! The operations that look alike in two notations, and differ for negative numbers, halves or fractions.

use super::facts::Integrality;
use super::notation::Notation::{JavaScript, Maple, Mathematica, Pari, Python};
use super::token::Operator;
use super::{ParseError, Parsed, Parser};
use crate::{Binary, Node, NodeId, Relation, Unary};

impl Parser<'_> {
    /// `x operator y`, where the operator stands at `column`.
    pub(super) fn operate(
        &mut self,
        operator: Operator,
        x: NodeId,
        y: NodeId,
        column: usize,
    ) -> Parsed {
        // In PARI/GP and in Maple, 1/2 modulo 3 is 2.
        let is_modular = match operator {
            Operator::Remainder => {
                self.style.is_clearly(Pari) && !self.facts(x).is_real && !self.facts(y).is_real
            }
            Operator::Mod => self.style.is(Maple),
            _ => false,
        };
        if is_modular {
            self.expect_integer(
                x,
                column,
                "takes the remainder of a fraction by a modular inverse",
            )?;
        } else if matches!(operator, Operator::ShiftLeft | Operator::ShiftRight) {
            self.expect_integer(
                x,
                column,
                "drops the bits of an integer, but not those of a fraction",
            )?;
        }
        Ok(match operator {
            Operator::Remainder if self.style.is(JavaScript) => self.truncated_remainder(x, y),
            Operator::Remainder if self.style.is(Pari) => self.positive_remainder(x, y),
            Operator::Mod if self.style.is(Maple) => self.positive_remainder(x, y),
            _ => self.combine(operator, x, y),
        })
    }

    /// Refuses an `x` that is seen to be a fraction, because of what the notation `does` then, and
    /// notes one that may be.
    fn expect_integer(&mut self, x: NodeId, column: usize, does: &str) -> Result<(), ParseError> {
        let notation = self.style.notation;
        match self.integrality(x) {
            Integrality::Always => {}
            Integrality::AtFirst => self.notes.push(format!(
                "the operand before column {column} is taken to be an integer; {notation} {does}"
            )),
            Integrality::Unseen => {
                let advice = format!(
                    "{notation} {does}. Put `floor(…)` around what is an integer, or write `mod(x,y)` or `x/2^k`"
                );
                return Err(ParseError::ambiguous(column, &advice));
            }
        }
        Ok(())
    }

    /// What `op`, which has its name in all notations, means in this one.
    pub(super) fn function_of(&mut self, op: Unary, x: NodeId) -> NodeId {
        let may_be_negative = !self.facts(x).is_nonnegative;
        match op {
            Unary::Round if self.style.is(Python) => self.unary(Unary::RoundEven, x),
            Unary::Round if self.style.is(Maple) && may_be_negative => {
                self.unary(Unary::RoundAway, x)
            }
            Unary::Frac if self.style.is(Maple) => self.signed_fraction(x),
            _ => self.unary(op, x),
        }
    }

    /// Mathematica and Maple carry C(x, k) = C(x, x − k) over to negative integers.
    pub(super) fn binomial(&mut self, x: NodeId, k: NodeId) -> NodeId {
        let (plain, of_x) = (self.binary(Binary::Binomial, x, k), self.facts(x));
        let is_extended = self.style.is_clearly(Mathematica) || self.style.is(Maple);
        if !is_extended || !of_x.is_integer || of_x.is_nonnegative || self.facts(k).is_nonnegative {
            return plain;
        }
        let (zero, rest) = (self.builder.rational(&0.into()), self.binary(Binary::Sub, x, k));
        let is_negative = self.builder.add(Node::Compare(Relation::Less, k, zero));
        let mirrored = self.binary(Binary::Binomial, x, rest);
        self.builder.add(Node::If(is_negative, mirrored, plain))
    }

    /// x − trunc(x).
    pub(super) fn signed_fraction(&mut self, x: NodeId) -> NodeId {
        if self.facts(x).is_nonnegative {
            return self.unary(Unary::Frac, x);
        }
        let whole = self.unary(Unary::Trunc, x);
        self.binary(Binary::Sub, x, whole)
    }

    /// The quotient that leaves a remainder from 0 up, which is PARI/GP's.
    pub(super) fn euclidean_quotient(&mut self, x: NodeId, y: NodeId) -> NodeId {
        if self.facts(y).is_nonnegative {
            return self.combine(Operator::FloorDivide, x, y);
        }
        let (sign, size) = (self.unary(Unary::Sign, y), self.unary(Unary::Abs, y));
        let quotient = self.combine(Operator::FloorDivide, x, size);
        self.binary(Binary::Mul, sign, quotient)
    }

    fn positive_remainder(&mut self, x: NodeId, y: NodeId) -> NodeId {
        let size = if self.facts(y).is_nonnegative { y } else { self.unary(Unary::Abs, y) };
        self.builder.modulo(x, size)
    }

    pub(super) fn truncated_quotient(&mut self, x: NodeId, y: NodeId) -> NodeId {
        let quotient = self.binary(Binary::Div, x, y);
        let op = if self.facts(quotient).is_nonnegative { Unary::Floor } else { Unary::Trunc };
        self.unary(op, quotient)
    }

    pub(super) fn truncated_remainder(&mut self, x: NodeId, y: NodeId) -> NodeId {
        if self.facts(x).is_nonnegative && self.facts(y).is_nonnegative {
            return self.builder.modulo(x, y);
        }
        let quotient = self.truncated_quotient(x, y);
        let multiple = self.binary(Binary::Mul, y, quotient);
        self.binary(Binary::Sub, x, multiple)
    }
}
