//! Calls that one notation alone has, or that it reads in its own way.

use super::notation::Notation::{Latex, Maple, Mathematica, Oeis, Pari, Plain};
use super::token::{Fence, Kind, Operator, Token};
use super::{ParseError, Parsed, Parser, runs, statements};
use crate::{Binary, Node, Unary};

impl<'a> Parser<'a> {
    /// A call that one notation alone has, or that means something else there.
    pub(super) fn foreign(&mut self, token: &'a Token) -> Option<Parsed> {
        let fence = self.call_fence()?;
        let [inside, rest] = runs::leading(&self.tokens[self.at..], fence)?;
        let is_indexed = fence == Fence::Square
            && rest.first().is_some_and(|next| next.kind == Kind::Open(Fence::Round));
        let may_be_index = fence == Fence::Square
            && inside.len() == 1
            && rest.first().is_some_and(Token::starts_operand);
        let is_attached =
            rest.first().is_some_and(|next| matches!(next.kind, Kind::Open(_)) && !next.spaced);
        let count = || runs::items(inside).len();
        let ambiguous = |advice: &str| Err(ParseError::ambiguous(token.column, advice));
        Some(match (token.text.as_str(), self.style.notation) {
            ("C", _) if count() == 2 => self.two_arguments().map(|[x, k]| self.binomial(x, k)),
            ("log" | "root", _) if is_indexed && count() == 1 => {
                self.is_bare = false;
                self.fenced(fence, Self::applied).and_then(|index| {
                    self.function(|parser, x| match token.text == "log" {
                        true => parser.log_to_base(x, index),
                        false => parser.binary(Binary::Root, x, index),
                    })
                })
            }
            (name, _)
                if may_be_index
                    && (["log", "ln"].contains(&name)
                        || is_attached
                            && (name == "sqrt"
                                || name == "Log" && !self.style.is_clearly(Mathematica))) =>
            {
                ambiguous(
                    "the square brackets may hold an index or the argument. Write `log_b(x)` or `root(x,k)`, or put `*` after them",
                )
            }
            // What is meant is the value, whatever digits are asked for.
            ("N", Mathematica) | ("evalf", Maple)
                if count() <= 2 && (fence == Fence::Square) == (token.text == "N") =>
            {
                let value = self.deeper(|parser| parser.expression(runs::items(inside)[0]));
                self.at += inside.len() + 2;
                value
            }
            ("Range", Mathematica) if !statements::are_ends(&runs::items(inside)) => {
                Err(ParseError::new(
                    token.column,
                    "only a `Range` of consecutive integers is read: write the formula in n",
                ))
            }
            ("Range", Mathematica) => {
                self.at += inside.len() + 2;
                self.count_by(token).map(|()| self.builder.add(Node::N))
            }
            ("FractionalPart", Mathematica) => self.function(Self::signed_fraction),
            ("isqrt", Maple) => ambiguous(
                "Maple's `isqrt` is only near the root. Write `floor(sqrt(x))` or `round(sqrt(x))`",
            ),
            ("sign", Maple) => ambiguous("Maple's `sign(0)` is 1. Write `signum(x)`"),
            ("Mod", Pari) if self.style.is_clearly(Pari) => {
                self.two_arguments().and_then(|[x, modulus]| {
                    let residue = self.operate(Operator::Remainder, x, modulus, token.column)?;
                    self.residues.push((residue, token.column));
                    Ok(residue)
                })
            }
            _ => return None,
        })
    }

    /// Whether the `pi` or `phi` just behind may be the count of primes, or Euler's function.
    pub(super) fn may_be_number_theory(&self) -> bool {
        let Some([inside, rest]) = runs::leading(&self.tokens[self.at..], Fence::Round) else {
            return false;
        };
        // A product needs its brackets for a sum, and a floor hints at a constant that is no integer.
        let is_sum = runs::split(inside, |token| {
            matches!(token.kind, Kind::Operator(Operator::Plus | Operator::Minus))
        })
        .len()
            > 1;
        let is_floor =
            |token: &Token| matches!(token.kind, Kind::Close(Fence::Floor | Fence::Ceil));
        let is_floored = rest.first().is_some_and(is_floor) || is_sum && rest.iter().any(is_floor);
        let is_product = self.style.is_clearly(Mathematica) || self.style.is(Latex) && is_floored;
        !is_product && (!self.peek().spaced || inside.len() == 1)
    }

    /// `op(…)`, for an `op` that rounds. In the sentence `Round (3/2)^n.`, the bracket is not all that
    /// is rounded.
    pub(super) fn rounding(&mut self, op: Unary, name: &Token) -> Parsed {
        let is_spaced = self.peek().spaced;
        let is_sentence = is_spaced && self.at == 1 && name.text.starts_with(char::is_uppercase);
        let x = self.fenced(Fence::Round, Self::applied)?;
        let (value, facts, column) = (self.function_of(op, x), self.facts(x), self.peek().column);
        let operator = match self.peek().kind {
            _ if !matches!(self.style.notation, Plain | Oeis) => return Ok(value),
            Kind::Operator(operator @ (Operator::Power | Operator::Times | Operator::Divide)) => {
                operator
            }
            _ if self.at_operand() => Operator::Times,
            _ => return Ok(value),
        };
        let (is_power, is_prose) = (operator == Operator::Power, self.style.is_clearly(Oeis));
        let is_pointless = match is_spaced {
            true => facts.is_integer || facts.is_constant && (is_power || is_prose),
            false => facts.is_constant && !facts.is_real && is_power && is_prose,
        };
        let may_go_on = is_pointless || is_sentence && operator != Operator::Times;
        if !may_go_on {
            return Ok(value);
        }
        self.eat(&Kind::Operator(operator));
        let more = self.deeper(Self::signed)?;
        let longer = self.combine(operator, x, more);
        let readings = [self.function_of(op, longer), self.combine(operator, value, more)];
        match is_sentence && is_prose && is_pointless && self.peek().kind == Kind::End {
            true => Ok(readings[0]),
            false => Err(self.ambiguous(column, readings)),
        }
    }
}
