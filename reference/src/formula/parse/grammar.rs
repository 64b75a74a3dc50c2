//! The grammar of an expression.
//!
//! ```text
//! applied = sum { "//" name | "mod" sum }        in Mathematica, and in Maple
//! sum     = product { ("+" | "-") product }
//! product = signed { [ "*" | "/" | "//" | "\" | "%" | "mod" ] signed }
//! signed  = { "+" | "-" } atom [ "!" ] [ "^" signed ]
//! ```
//!
//! `atoms` has the rest.

use super::names::{self, Meaning};
use super::notation::Notation::{Latex, Maple, Mathematica, Pari};
use super::token::{Fence, Kind, Operator, Token};
use super::{ParseError, Parsed, Parser, check_levels, lookalikes, printed_within};
use crate::{Binary, Node, NodeId, Precision, Real, Unary};

/// How far in the parser is.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth {
    pub brackets: usize,
    powers: usize,
    /// Whether the innermost bracket is `|`, so that the next `|` closes it.
    pub between_bars: bool,
}

impl<'a> Parser<'a> {
    /// The value of all of `tokens`. The parser then goes on where it was.
    pub(super) fn expression(&mut self, tokens: &'a [Token]) -> Parsed {
        lookalikes::refuse(tokens, self.style)?;
        let end = tokens.last().map_or(self.end.column, Token::end);
        let before = (self.tokens, self.at, self.end.column, self.depth);
        (self.tokens, self.at, self.end.column, self.depth.between_bars) = (tokens, 0, end, false);
        let value = self.applied().and_then(|value| match self.peek().kind {
            Kind::End => Ok(value),
            _ => Err(self.expected("an operator")),
        });
        (self.tokens, self.at, self.end.column, self.depth) = before;
        value
    }

    pub(super) fn peek(&self) -> &Token {
        self.ahead(0)
    }

    pub(super) fn ahead(&self, count: usize) -> &Token {
        self.tokens.get(self.at + count).unwrap_or(&self.end)
    }

    pub(super) fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek().kind == *kind;
        self.at += usize::from(found);
        found
    }

    pub(super) fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError::new(self.peek().column, message)
    }

    pub(super) fn expected(&self, what: &str) -> ParseError {
        let around = self.at.checked_sub(1).and_then(|before| self.tokens.get(before..before + 3));
        self.error(match (around, self.peek()) {
            (Some([a, comma, b]), _) if comma.kind == Kind::Comma && !b.spaced && [a, b].iter().all(|t| t.text.bytes().all(|c| c.is_ascii_digit()) && !t.text.is_empty()) =>
            {
                let (a, b) = (&a.text, &b.text);
                format!("`{a},{b}` is ambiguous: write `{a}.{b}` for a decimal, or `{a}{b}` for thousands. If they are arguments, there are too many")
            }
            (_, Token { kind: Kind::End, .. }) => format!("expected {what}, but the formula ends"),
            (_, token) => {
                let visible: String = token.text.chars().filter(|c| !c.is_control()).collect();
                format!("expected {what}, found `{visible}`")
            }
        })
    }

    /// The error for text that has two readings.
    pub(super) fn ambiguous(&self, column: usize, readings: [NodeId; 2]) -> ParseError {
        /// Longer readings would be of no help in a message.
        const SHOWN: usize = 200;
        let advice = match readings.map(|id| printed_within(&self.builder.extract(id), SHOWN)) {
            [Some(one), Some(other)] => format!("write `{one}` or `{other}`"),
            _ => "add brackets".to_owned(),
        };
        ParseError::ambiguous(column, &advice)
    }

    pub(super) fn unary(&mut self, op: Unary, x: NodeId) -> NodeId {
        self.builder.add(Node::Unary(op, x))
    }

    pub(super) fn binary(&mut self, op: Binary, x: NodeId, y: NodeId) -> NodeId {
        self.builder.add(Node::Binary(op, x, y))
    }

    pub(super) fn combine(&mut self, operator: Operator, x: NodeId, y: NodeId) -> NodeId {
        match operator {
            Operator::Plus => self.binary(Binary::Add, x, y),
            Operator::Minus => self.binary(Binary::Sub, x, y),
            Operator::Times => self.binary(Binary::Mul, x, y),
            Operator::Divide => self.binary(Binary::Div, x, y),
            Operator::Power => self.binary(Binary::Pow, x, y),
            Operator::Remainder | Operator::Mod => self.builder.modulo(x, y),
            Operator::FloorDivide => {
                let quotient = self.binary(Binary::Div, x, y);
                self.unary(Unary::Floor, quotient)
            }
            Operator::Quotient => self.euclidean_quotient(x, y),
            Operator::ShiftLeft | Operator::ShiftRight => {
                let two = self.builder.rational(&2.into());
                let scale = self.binary(Binary::Pow, two, y);
                match operator {
                    Operator::ShiftLeft if self.facts(y).is_nonnegative => {
                        self.binary(Binary::Mul, x, scale)
                    }
                    Operator::ShiftLeft => {
                        let product = self.binary(Binary::Mul, x, scale);
                        self.unary(Unary::Trunc, product)
                    }
                    _ => self.truncated_quotient(x, scale),
                }
            }
            Operator::RoundedQuotient => {
                let quotient = self.binary(Binary::Div, x, y);
                self.unary(Unary::Round, quotient)
            }
        }
    }

    pub(super) fn constant_value(&self, id: NodeId) -> Option<Real> {
        self.builder.extract(id).constant_value(Precision::default()).ok()?
    }

    /// A sum, and what a notation binds more loosely still.
    pub(super) fn applied(&mut self) -> Parsed {
        let mut value = self.sum()?;
        loop {
            let column = self.peek().column;
            value = match self.peek().kind {
                Kind::Postfix => self.postfix(value)?,
                Kind::Operator(Operator::Mod) => {
                    self.at += 1;
                    let modulus = self.sum()?;
                    self.operate(Operator::Mod, value, modulus, column)?
                }
                Kind::Relation(relation) if self.style.is(Pari) => {
                    self.at += 1;
                    let right = self.sum()?;
                    let holds = self.builder.add(Node::Compare(relation, value, right));
                    let [one, zero] = [1, 0].map(|k| self.builder.rational(&k.into()));
                    return Ok(self.builder.add(Node::If(holds, one, zero)));
                }
                _ => return Ok(value),
            };
        }
    }

    /// Mathematica's `x // Floor`.
    fn postfix(&mut self, x: NodeId) -> Parsed {
        let value = match self.ahead(1).word().and_then(names::meaning) {
            _ if self.ahead(1).text == "N" => x,
            Some(Meaning::Unary(Unary::Round)) => self.unary(Unary::RoundEven, x),
            Some(Meaning::Unary(op)) => self.unary(op, x),
            _ => return Err(self.no_postfix()),
        };
        if !matches!(self.ahead(2).kind, Kind::End | Kind::Postfix | Kind::Close(_) | Kind::Comma) {
            return Err(self.no_postfix());
        }
        self.at += 2;
        Ok(value)
    }

    fn no_postfix(&self) -> ParseError {
        let advice =
            "in Mathematica `//` applies a function. Leave that out, or write `floor(x/y)`";
        ParseError::ambiguous(self.peek().column, advice)
    }

    pub(super) fn sum(&mut self) -> Parsed {
        let mut left = self.product(None)?;
        while let Kind::Operator(sign @ (Operator::Plus | Operator::Minus)) = self.peek().kind {
            self.at += 1;
            let right = self.product(Some((left, sign)))?;
            left = self.combine(sign, left, right);
        }
        Ok(left)
    }

    /// Whether an operand starts here, which makes a product without a sign.
    pub(super) fn at_operand(&self) -> bool {
        let after_number = matches!(self.tokens[self.at - 1].kind, Kind::Number(_));
        match self.peek().kind {
            // `1 000` and `2½` are no products.
            Kind::Number(_) | Kind::VulgarFraction(_) => !after_number,
            Kind::Bar => !self.depth.between_bars,
            _ => self.peek().starts_operand(),
        }
    }

    /// `summed` is the sum so far, and the sign that follows it.
    fn product(&mut self, summed: Option<(NodeId, Operator)>) -> Parsed {
        use Operator::{Minus, Mod, Plus, Power, Times};
        let mut left = self.signed()?;
        loop {
            let column = self.peek().column;
            let operator = match self.peek().kind {
                Kind::Operator(Plus | Minus | Power) => return Ok(left),
                Kind::Operator(Mod) if self.style.is(Maple) => return Ok(left),
                Kind::Operator(operator) => {
                    self.at += 1;
                    operator
                }
                _ if self.at_operand() => Times,
                _ => return Ok(left),
            };
            let right = self.signed()?;
            let tight = self.operate(operator, left, right, column)?;
            if let (Mod, Some((sum, sign))) = (operator, summed) {
                let whole = self.combine(sign, sum, left);
                let readings = [self.combine(Mod, whole, right), self.combine(sign, sum, tight)];
                return Err(self.ambiguous(column, readings));
            }
            if let (Mod, Kind::Operator(sign @ (Plus | Minus))) =
                (operator, self.peek().kind.clone())
                && !self.peek().spaced
                && !self.facts(right).is_constant
            {
                let column = self.peek().column;
                self.at += 1;
                let more = self.signed()?;
                let longer = self.combine(sign, right, more);
                let readings = [self.combine(Mod, left, longer), self.combine(sign, tight, more)];
                return Err(self.ambiguous(column, readings));
            }
            // In `1/2n` and `x mod 2*n`, the divisor may or may not go on.
            let next_column = self.peek().column;
            let is_settled = operator == Operator::Divide && self.style.is_clearly(Mathematica);
            if operator != Times
                && !is_settled
                && (self.at_operand() || operator == Mod && self.eat(&Kind::Operator(Times)))
            {
                let more = self.signed()?;
                let longer = self.combine(Times, right, more);
                let readings =
                    [self.combine(operator, left, longer), self.combine(Times, tight, more)];
                return Err(self.ambiguous(next_column, readings));
            }
            left = tight;
        }
    }

    pub(super) fn signed(&mut self) -> Parsed {
        let mut negations = 0;
        while let Kind::Operator(sign @ (Operator::Plus | Operator::Minus)) = self.peek().kind {
            negations += usize::from(sign == Operator::Minus);
            self.at += 1;
        }
        let mut value = self.atom()?;
        if self.eat(&Kind::Factorial) {
            if self.peek().kind == Kind::Factorial {
                let advice = "the double factorial is out of scope, and `(n!)!` needs its brackets";
                return Err(ParseError::ambiguous(self.peek().column, advice));
            }
            value = self.unary(Unary::Factorial, value);
        }
        if self.eat(&Kind::Operator(Operator::Power)) {
            self.depth.powers += 1;
            check_levels(self.depth.powers, "powers", self.peek().column)?;
            value = self.power_of(value)?;
            self.depth.powers -= 1;
        }
        Ok((0..negations).fold(value, |x, _| self.unary(Unary::Neg, x)))
    }

    fn power_of(&mut self, base: NodeId) -> Parsed {
        let braced = self.peek().kind == Kind::Open(Fence::Brace);
        let exponent =
            if braced { self.fenced(Fence::Brace, Self::applied)? } else { self.signed()? };
        let power = self.binary(Binary::Pow, base, exponent);
        // `e^2n` may be e^(2n), and `2^ns` may be 2^(ns).
        let last = &self.tokens[self.at - 1];
        let is_settled = self.style.is(Latex) || self.style.is_clearly(Mathematica);
        let may_go_on =
            matches!(last.kind, Kind::Number(_)) || last.is_name() && self.peek().text.is_ascii();
        if may_go_on && !is_settled && self.at_unspaced_leaf() {
            return self.refuse_longer_operand(exponent, power, |parser, x| {
                parser.binary(Binary::Pow, base, x)
            });
        }
        Ok(power)
    }

    /// Whether a variable or a named constant follows without a space.
    pub(super) fn at_unspaced_leaf(&self) -> bool {
        !self.peek().spaced
            && match &self.peek().kind {
                Kind::Name(name) => !names::is_function(name),
                kind => matches!(kind, Kind::Variable(_)),
            }
    }

    /// The error for a factor that may belong to `operand`, or may multiply `result`.
    pub(super) fn refuse_longer_operand(
        &mut self,
        operand: NodeId,
        result: NodeId,
        apply: impl FnOnce(&mut Self, NodeId) -> NodeId,
    ) -> Parsed {
        let column = self.peek().column;
        let more = self.deeper(Self::atom)?;
        let longer = self.binary(Binary::Mul, operand, more);
        let readings = [apply(self, longer), self.binary(Binary::Mul, result, more)];
        Err(self.ambiguous(column, readings))
    }
}
