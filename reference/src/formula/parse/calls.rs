//! Named constants, and calls of functions.

use super::names::{self, Meaning};
use super::token::{Fence, Kind, Operator, Token};
use super::{ParseError, Parsed, Parser};
use crate::{Binary, Constant, Node, NodeId, Unary, limits};

impl Parser {
    pub(super) fn named(&mut self, name: &str, token: &Token) -> Parsed {
        let refuse = |message: String| Err(ParseError::new(token.column, message));
        let ambiguous = |advice: &str| refuse(format!("`{}` is ambiguous: {advice}", token.text));
        let next = self.peek();
        let is_mathematica = next.kind == Kind::Open(Fence::Square);
        let is_python = token.text.contains('.');
        match names::meaning(name) {
            None => Err(self.unknown(name, token)),
            Some(Meaning::Ambiguous(advice)) => ambiguous(advice),
            Some(Meaning::Unary(Unary::Round)) if is_mathematica => {
                self.function(|parser, x| parser.unary(Unary::RoundEven, x))
            }
            Some(Meaning::Unary(Unary::Round)) if is_python && !token.text.starts_with("Math.") => {
                ambiguous(names::HALF_TO_EVEN)
            }
            Some(Meaning::Leaf(Node::Constant(Constant::Pi | Constant::Phi)))
                if next.kind == Kind::Open(Fence::Round) && !next.spaced && !self.is_latex =>
            {
                ambiguous(&format!(
                    "before `(` it may be a function of number theory; for the constant, write `{name}*(…)`"
                ))
            }
            Some(Meaning::Leaf(node)) => Ok(self.builder.add(node)),
            Some(Meaning::Unary(Unary::Log)) => self.logarithm(is_mathematica, is_python),
            Some(Meaning::Unary(op)) => self.function(|parser, x| parser.unary(op, x)),
            Some(Meaning::IntegerSqrt) => self.function(|parser, x| {
                let root = parser.unary(Unary::Sqrt, x);
                parser.unary(Unary::Floor, root)
            }),
            Some(Meaning::Binary(op @ (Binary::Min | Binary::Max))) => self.extreme(op),
            Some(Meaning::If) => self.conditional(),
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

    fn unknown(&self, name: &str, token: &Token) -> ParseError {
        let message = format!("unknown name `{}`: {}", token.text, names::suggestion(name));
        // The lexer has taken `new_rate` apart.
        let joins = |next: &&Token| {
            !next.spaced && matches!(next.kind, Kind::Subscript | Kind::Name(_) | Kind::Number(_))
        };
        let rest = self.tokens[self.at..].iter().take_while(joins).map(|next| next.text.as_str());
        let is_called = self.call_fence().is_some() && !self.peek().spaced;
        let unknown_name = (!is_called).then(|| token.text.clone() + &rest.collect::<String>());
        ParseError { unknown_name, ..ParseError::new(token.column, message) }
    }

    /// `min` or `max` of two arguments or more.
    fn extreme(&mut self, op: Binary) -> Parsed {
        let fence = self.call_fence().ok_or_else(|| self.expected("`(`"))?;
        self.fenced(fence, |parser| {
            let mut value = parser.sum()?;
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

    fn next_argument(&mut self) -> Parsed {
        if self.eat(&Kind::Comma) {
            self.sum()
        } else {
            Err(self.expected("`,` and another argument"))
        }
    }

    fn call_fence(&self) -> Option<Fence> {
        match self.peek().kind {
            Kind::Open(fence @ (Fence::Round | Fence::Square)) => Some(fence),
            Kind::Open(Fence::Brace) if self.is_latex => Some(Fence::Brace),
            _ => None,
        }
    }

    /// A function of one argument, in brackets or, as in `log n`, without.
    fn function(&mut self, apply: impl Fn(&mut Self, NodeId) -> NodeId) -> Parsed {
        if let Some(fence) = self.call_fence() {
            return self.fenced(fence, Self::sum).map(|x| apply(self, x));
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
        let (Kind::Operator(operator @ (Operator::Times | Operator::Divide)), false) =
            (self.peek().kind.clone(), self.is_latex)
        else {
            return Ok(value);
        };
        if let Kind::Name(name) = &self.tokens[self.at + 1].kind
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

    fn two_arguments(&mut self) -> Result<[NodeId; 2], ParseError> {
        let fence = self.call_fence().ok_or_else(|| self.expected("`(`"))?;
        self.fenced(fence, |parser| Ok([parser.sum()?, parser.next_argument()?]))
    }

    /// `log(x)`, `log_b(x)`, Mathematica's `Log[b,x]` and Python's `math.log(x,b)`.
    fn logarithm(&mut self, is_mathematica: bool, is_python: bool) -> Parsed {
        if self.eat(&Kind::Subscript) {
            let base = match self.peek().kind {
                Kind::Open(Fence::Brace) => self.fenced(Fence::Brace, Self::sum)?,
                _ => self.deeper(Self::atom)?,
            };
            return self.function(|parser, x| parser.log_to_base(x, base));
        }
        let Some(fence) = self.call_fence() else {
            return self.function(|parser, x| parser.unary(Unary::Log, x));
        };
        self.fenced(fence, |parser| {
            let (first, column) = (parser.sum()?, parser.peek().column);
            if !parser.eat(&Kind::Comma) {
                return Ok(parser.unary(Unary::Log, first));
            }
            let second = parser.sum()?;
            let readings = [parser.log_to_base(first, second), parser.log_to_base(second, first)];
            match (is_python, is_mathematica) {
                (true, false) => Ok(parser.log_quotient(first, second)),
                (false, true) => Ok(readings[1]),
                _ => Err(parser.ambiguous(column, readings)),
            }
        })
    }

    fn log_to_base(&mut self, x: NodeId, base: NodeId) -> NodeId {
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
