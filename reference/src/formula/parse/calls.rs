//! Named constants, and calls of functions.

use super::names::{self, Meaning};
use super::notation::Notation::Latex;
use super::token::{Fence, Kind, Operator, Token};
use super::{ParseError, Parsed, Parser, prose, runs};
use crate::{Binary, Constant, Node, NodeId, Unary, limits};

/// A longer word is not offered as a variable.
const LONGEST_NAME: usize = 200;

impl<'a> Parser<'a> {
    /// What `name` means. It was typed as `token`, which is just behind.
    pub(super) fn named(&mut self, name: &str, token: &'a Token) -> Parsed {
        if let Some(value) = self.foreign(token) {
            return value;
        }
        let refuse = |message: String| Err(ParseError::new(token.column, message));
        let ambiguous = |advice: &str| refuse(format!("`{}` is ambiguous: {advice}", token.text));
        let next = self.peek();
        let is_mathematica = next.kind == Kind::Open(Fence::Square);
        let is_python = token.text.contains('.');
        match names::meaning(name) {
            None => Err(self.unknown(name, token)),
            Some(Meaning::Ambiguous(_))
                if self.is_called() && names::out_of_scope(name).is_some() =>
            {
                Err(self.unknown(name, token))
            }
            Some(Meaning::Ambiguous(advice)) => ambiguous(advice),
            Some(Meaning::Unary(Unary::Round)) if is_mathematica && token.text == "Round" => {
                self.function(|parser, x| parser.unary(Unary::RoundEven, x))
            }
            Some(Meaning::Unary(Unary::Round)) if is_python && !token.text.starts_with("Math.") => {
                ambiguous(names::HALF_TO_EVEN)
            }
            Some(Meaning::Leaf(Node::Constant(Constant::Pi | Constant::Phi)))
                if self.may_be_number_theory() =>
            {
                let advice = format!(
                    "before `(`, `{}` may be a function of number theory, which is out of scope. For the constant, write `{name}*(…)`",
                    token.text
                );
                Err(ParseError::ambiguous(token.column, &advice))
            }
            Some(Meaning::Leaf(Node::Constant(_))) if self.hidden.contains(name) => ambiguous(
                "the text gives this constant a value of its own. Spell it the same way throughout",
            ),
            Some(Meaning::Leaf(Node::N)) if self.is_n_rebound() => ambiguous(
                "it may be the input, or the argument of a function that uses this definition. Give that argument another name",
            ),
            Some(Meaning::Leaf(node)) => {
                self.free_n = self.free_n.or((node == Node::N).then_some(token.column));
                Ok(self.builder.add(node))
            }
            Some(Meaning::Unary(Unary::Log)) => self.logarithm(is_mathematica, is_python),
            Some(Meaning::Unary(op))
                if op.takes_floor() && next.kind == Kind::Open(Fence::Round) =>
            {
                self.rounding(op, token)
            }
            Some(Meaning::Unary(op)) => self.function(|parser, x| parser.function_of(op, x)),
            Some(Meaning::IntegerSqrt) => self.function(|parser, x| {
                let root = parser.unary(Unary::Sqrt, x);
                parser.unary(Unary::Floor, root)
            }),
            Some(Meaning::Binary(op @ (Binary::Min | Binary::Max))) => self.extreme(op),
            Some(Meaning::If) => self.conditional(),
            Some(Meaning::Binary(Binary::Binomial)) => {
                self.two_arguments().map(|[x, k]| self.binomial(x, k))
            }
            Some(Meaning::TruncatedQuotient) => {
                self.two_arguments().map(|[x, y]| self.truncated_quotient(x, y))
            }
            Some(Meaning::TruncatedRemainder) => {
                self.two_arguments().map(|[x, y]| self.truncated_remainder(x, y))
            }
            Some(Meaning::IntegerLog) => self.two_arguments().map(|[x, base]| {
                let logarithm = self.log_to_base(x, base);
                self.unary(Unary::Floor, logarithm)
            }),
            Some(Meaning::Binary(op)) => self.two_arguments().map(|[x, y]| self.binary(op, x, y)),
            Some(Meaning::FloorOf(op)) => self.two_arguments().map(|[x, y]| {
                let inner = self.binary(op, x, y);
                self.unary(Unary::Floor, inner)
            }),
            Some(Meaning::Mod) => {
                self.two_arguments().map(|[x, y]| self.combine(Operator::Mod, x, y))
            }
            Some(Meaning::Nest) => self.nest(),
        }
    }

    fn is_called(&self) -> bool {
        self.call_fence().is_some() && !self.peek().spaced
    }

    fn unknown(&self, name: &str, token: &Token) -> ParseError {
        let is_indexed =
            self.peek().kind == Kind::Subscript && self.ahead(1).kind == Kind::Open(Fence::Brace);
        let is_used = self.is_called()
            || is_indexed
            || name.len() > 1 && name.ends_with(|c: char| c.is_ascii_digit());
        if let Some(kind) = names::out_of_scope(name).filter(|_| is_used) {
            let message = format!(
                "`{}` is out of scope, as {kind} are: use PARI/GP for it, or write a formula in n alone",
                token.text
            );
            return ParseError::new(token.column, message);
        }
        if token.text.len() > LONGEST_NAME {
            return ParseError::new(
                token.column,
                format!("unknown name {}", runs::quoted(std::slice::from_ref(token))),
            );
        }
        if prose::has_phrase(
            &self.tokens[self.at.saturating_sub(2)..self.tokens.len().min(self.at + 1)],
        ) {
            return ParseError::new(
                token.column,
                "words are not read here: write the formula in symbols, such as `round(n*pi)`",
            );
        }
        let message = format!("unknown name `{}`: {}", token.text, names::suggestion(name));
        // The lexer has taken `new_rate` apart.
        let joins = |next: &&Token| {
            !next.spaced && matches!(next.kind, Kind::Subscript | Kind::Name(_) | Kind::Number(_))
        };
        let rest = self.tokens[self.at..].iter().take_while(joins).map(|next| next.text.as_str());
        let error = ParseError::new(token.column, message);
        if self.is_called() {
            error
        } else {
            error.with_unknown_name(token.text.clone() + &rest.collect::<String>())
        }
    }

    /// `min` or `max` of two arguments or more.
    fn extreme(&mut self, op: Binary) -> Parsed {
        let fence = match self.peek().kind {
            Kind::Open(fence @ (Fence::Brace | Fence::VisibleBrace)) => fence,
            _ => self.call_fence().ok_or_else(|| self.expected("`(`"))?,
        };
        self.fenced(fence, |parser| {
            let mut value = parser.applied()?;
            loop {
                let next = parser.next_argument()?;
                value = parser.binary(op, value, next);
                if parser.peek().kind != Kind::Comma {
                    return Ok(value);
                }
            }
        })
    }

    /// `if(x<y,then,otherwise)`: the one place for a comparison.
    fn conditional(&mut self) -> Parsed {
        let fence = self.call_fence().ok_or_else(|| self.expected("`(`"))?;
        self.fenced(fence, |parser| {
            let mut condition = parser.sum()?;
            if let Kind::Relation(relation) = parser.peek().kind {
                parser.at += 1;
                let right = parser.sum()?;
                condition = parser.builder.add(Node::Compare(relation, condition, right));
            }
            let (then, otherwise) = (parser.next_argument()?, parser.next_argument()?);
            Ok(parser.builder.add(Node::If(condition, then, otherwise)))
        })
    }

    pub(super) fn next_argument(&mut self) -> Parsed {
        if self.eat(&Kind::Comma) {
            self.applied()
        } else {
            Err(self.expected("`,` and another argument"))
        }
    }

    pub(super) fn call_fence(&self) -> Option<Fence> {
        match self.peek().kind {
            Kind::Open(Fence::Square) if self.has_square_floors => None,
            Kind::Open(fence @ (Fence::Round | Fence::Square)) => Some(fence),
            Kind::Open(Fence::Brace) if self.style.is(Latex) => Some(Fence::Brace),
            _ => None,
        }
    }

    /// A function of one argument, in brackets or, as in `log n`, without.
    pub(super) fn function(&mut self, apply: impl Fn(&mut Self, NodeId) -> NodeId) -> Parsed {
        if let Some(fence) = self.call_fence() {
            return self.fenced(fence, Self::applied).map(|x| apply(self, x));
        }
        if !matches!(self.peek().kind, Kind::Number(_)) && !self.at_operand() {
            return Err(self.expected("`(`"));
        }
        let x = self.deeper(Self::signed)?;
        let value = apply(self, x);
        if self.at_operand() {
            return self.refuse_longer_operand(x, value, apply);
        }
        // `log n/log 2` is clear, but `floor n/2` and `sqrt 2*n` are not.
        let operator = match self.peek().kind {
            Kind::Operator(Operator::Times) if self.style.is(Latex) => return Ok(value),
            Kind::Operator(operator @ (Operator::Times | Operator::Divide)) => operator,
            _ => return Ok(value),
        };
        if let Kind::Name(name) = &self.ahead(1).kind
            && matches!(names::meaning(name), Some(Meaning::Unary(_)))
        {
            return Ok(value);
        }
        let column = self.peek().column;
        self.at += 1;
        let more = self.deeper(Self::signed)?;
        let longer = self.combine(operator, x, more);
        let readings = [apply(self, longer), self.combine(operator, value, more)];
        Err(self.ambiguous(column, readings))
    }

    pub(super) fn two_arguments(&mut self) -> Result<[NodeId; 2], ParseError> {
        let fence = self.call_fence().ok_or_else(|| self.expected("`(`"))?;
        self.fenced(fence, |parser| Ok([parser.applied()?, parser.next_argument()?]))
    }

    /// `log(x)`, `log_b(x)`, Mathematica's `Log[b,x]` and Python's `math.log(x,b)`.
    fn logarithm(&mut self, is_mathematica: bool, is_python: bool) -> Parsed {
        if self.eat(&Kind::Subscript) {
            let base = match self.peek().kind {
                Kind::Open(Fence::Brace) => self.fenced(Fence::Brace, Self::applied)?,
                _ => self.deeper(Self::atom)?,
            };
            return self.function(|parser, x| parser.log_to_base(x, base));
        }
        let Some(fence) = self.call_fence() else {
            return self.function(|parser, x| parser.unary(Unary::Log, x));
        };
        self.fenced(fence, |parser| {
            let (first, column) = (parser.applied()?, parser.peek().column);
            if !parser.eat(&Kind::Comma) {
                return Ok(parser.unary(Unary::Log, first));
            }
            let second = parser.applied()?;
            let readings = [parser.log_to_base(first, second), parser.log_to_base(second, first)];
            match (is_python, is_mathematica) {
                (true, false) => Ok(parser.log_quotient(first, second)),
                (false, true) => Ok(readings[1]),
                _ => Err(parser.ambiguous(column, readings)),
            }
        })
    }

    pub(super) fn log_to_base(&mut self, x: NodeId, base: NodeId) -> NodeId {
        match self.builder.node(base) {
            Node::Number(base) if *base == 2 => self.unary(Unary::Log2, x),
            Node::Number(base) if *base == 10 => self.unary(Unary::Log10, x),
            _ => self.log_quotient(x, base),
        }
    }

    fn log_quotient(&mut self, x: NodeId, base: NodeId) -> NodeId {
        let (above, below) = (self.unary(Unary::Log, x), self.unary(Unary::Log, base));
        self.binary(Binary::Div, above, below)
    }

    fn nest(&mut self) -> Parsed {
        let column = self.peek().column;
        let [x, depth] = self.two_arguments()?;
        let depth = self.constant_value(depth).and_then(|depth| depth.as_integer()?.to_u32());
        let Some(depth) = depth.filter(|&depth| depth <= limits::NEST_DEPTH) else {
            let limit = limits::NEST_DEPTH;
            let message =
                format!("the depth of nest must be an integer from 0 to the limit, {limit}");
            return Err(ParseError::new(column, message));
        };
        let nested = self.builder.nest(x, depth);
        if self.builder.len() > limits::OPERATIONS {
            let message =
                format!("with nest written out, the limit is {} operations", limits::OPERATIONS);
            return Err(ParseError::new(column, message));
        }
        Ok(nested)
    }
}
