//! The grammar of an expression.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { [ "*" | "/" | "//" | "%" | "mod" ] signed }
//! signed  = { "+" | "-" } atom [ "!" ] [ "^" signed ]
//! ```
//!
//! `atoms` has the rest.

use super::token::{Fence, Kind, Operator, Token};
use super::{ParseError, Parsed, Parser, check_levels, names};
use crate::{Binary, Node, NodeId, Precision, Real, Unary};

impl Parser {
    pub(super) fn peek(&self) -> &Token {
        &self.tokens[self.at]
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
        let [one, other] = readings.map(|id| self.builder.extract(id).to_string());
        let message = match one.len() + other.len() {
            ..=400 => format!("this is ambiguous: write `{one}` or `{other}`"),
            _ => "this is ambiguous: add brackets".to_owned(),
        };
        ParseError::new(column, message)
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
        }
    }

    pub(super) fn constant_value(&self, id: NodeId) -> Option<Real> {
        self.builder.extract(id).constant_value(Precision::default()).ok()?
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
            Kind::Name(_)
            | Kind::Variable(_)
            | Kind::Open(_)
            | Kind::Radical(_)
            | Kind::Fraction
            | Kind::Binomial
            | Kind::LatexRoot => true,
            Kind::Bar => !self.between_bars,
            _ => false,
        }
    }

    /// `summed` is the sum so far, and the sign that follows it.
    pub(super) fn product(&mut self, summed: Option<(NodeId, Operator)>) -> Parsed {
        use Operator::{Divide, FloorDivide, Mod, Remainder, Times};
        let mut left = self.signed()?;
        loop {
            let column = self.peek().column;
            let operator = match self.peek().kind {
                Kind::Operator(operator @ (Times | Divide | FloorDivide | Remainder | Mod)) => {
                    self.at += 1;
                    operator
                }
                _ if self.at_operand() => Times,
                _ => return Ok(left),
            };
            let right = self.signed()?;
            let tight = self.combine(operator, left, right);
            if let (Mod, Some((sum, sign))) = (operator, summed) {
                let whole = self.combine(sign, sum, left);
                let readings = [self.combine(Mod, whole, right), self.combine(sign, sum, tight)];
                return Err(self.ambiguous(column, readings));
            }
            // In `1/2n` and `x mod 2*n`, the divisor may or may not go on.
            let next_column = self.peek().column;
            if operator != Times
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
                return Err(self.error("this is ambiguous: there is no double factorial, and `(n!)!` needs its brackets"));
            }
            value = self.unary(Unary::Factorial, value);
        }
        if self.eat(&Kind::Operator(Operator::Power)) {
            self.powers += 1;
            check_levels(self.powers, "powers", self.peek().column)?;
            value = self.power_of(value)?;
            self.powers -= 1;
        }
        Ok((0..negations).fold(value, |x, _| self.unary(Unary::Neg, x)))
    }

    pub(super) fn power_of(&mut self, base: NodeId) -> Parsed {
        let braced = self.peek().kind == Kind::Open(Fence::Brace);
        let exponent = if braced { self.fenced(Fence::Brace, Self::sum)? } else { self.signed()? };
        let power = self.binary(Binary::Pow, base, exponent);
        // `e^2n` may be e^(2n).
        let after_number = matches!(self.tokens[self.at - 1].kind, Kind::Number(_));
        if after_number && !self.is_latex && self.at_unspaced_leaf() {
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
                Kind::Name(name) => matches!(names::meaning(name), Some(names::Meaning::Leaf(_))),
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
