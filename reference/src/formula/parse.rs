//! The grammar of formulas.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = { "+" | "-" } atom [ "^" signed ]
//! atom    = number | name | name "(" sum [ "," sum ] ")" | "(" sum ")"
//! ```

use super::lex::{self, Kind, Token};
use super::{Binary, Builder, Constant, Formula, Node, NodeId, Spelling, Unary};
use crate::{Precision, limits};

/// Text that is not a formula, or is past a [limit](crate::limits).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column}: {message}")]
pub struct ParseError {
    column: usize,
    message: String,
}

impl ParseError {
    pub(super) fn new(column: usize, message: impl Into<String>) -> Self {
        Self { column, message: message.into() }
    }

    /// Where the trouble starts, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong there.
    pub fn message(&self) -> &str {
        &self.message
    }
}

type Parsed = Result<NodeId, ParseError>;

pub(super) fn parse(text: &str) -> Result<Formula, ParseError> {
    if text.len() > limits::FORMULA_BYTES {
        let message = format!("the formula has {} bytes, and the limit is 64 KiB", text.len());
        return Err(ParseError::new(1, message));
    }
    let tokens = lex::tokens(text)?;
    let mut parser = Parser { tokens, at: 0, builder: Builder::default(), brackets: 0, powers: 0 };
    let root = parser.sum()?;
    if parser.peek().kind != Kind::End {
        return Err(parser.expected("an operator"));
    }
    Ok(parser.builder.extract(root))
}

struct Parser {
    tokens: Vec<Token>,
    at: usize,
    builder: Builder,
    brackets: usize,
    powers: usize,
}

impl Parser {
    fn peek(&self) -> &Token {
        &self.tokens[self.at]
    }

    fn eat(&mut self, symbol: char) -> bool {
        let found = self.peek().kind == Kind::Symbol(symbol);
        self.at += usize::from(found);
        found
    }

    fn expect(&mut self, symbol: char) -> Result<(), ParseError> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn error(&self, message: String) -> ParseError {
        ParseError::new(self.peek().column, message)
    }

    fn expected(&self, what: &str) -> ParseError {
        self.error(match self.peek() {
            Token { kind: Kind::End, .. } => format!("expected {what}, but the formula ends"),
            token => format!("expected {what}, found `{}`", token.text.escape_debug()),
        })
    }

    fn sum(&mut self) -> Parsed {
        self.chain([('+', Binary::Add), ('-', Binary::Sub)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain([('*', Binary::Mul), ('/', Binary::Div)], Self::signed)
    }

    fn chain(&mut self, ops: [(char, Binary); 2], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let mut left = operand(self)?;
        while let Some((_, op)) = ops.into_iter().find(|&(symbol, _)| self.eat(symbol)) {
            let right = operand(self)?;
            left = self.builder.add(Node::Binary(op, left, right));
        }
        Ok(left)
    }

    fn signed(&mut self) -> Parsed {
        let mut negations = 0;
        loop {
            if self.eat('-') {
                negations += 1;
            } else if !self.eat('+') {
                break;
            }
        }
        let mut value = self.atom()?;
        if self.eat('^') {
            self.powers += 1;
            self.check_levels(self.powers, "powers")?;
            let exponent = self.signed()?;
            self.powers -= 1;
            value = self.builder.add(Node::Binary(Binary::Pow, value, exponent));
        }
        Ok((0..negations).fold(value, |x, _| self.builder.add(Node::Unary(Unary::Neg, x))))
    }

    fn atom(&mut self) -> Parsed {
        let token = self.peek().clone();
        match token.kind {
            Kind::Number(value) => {
                self.at += 1;
                Ok(self.builder.add_spelled(Node::Number(value), Spelling::Literal(token.text)))
            }
            Kind::Name => {
                self.at += 1;
                self.named(&token)
            }
            Kind::Symbol('(') => self.bracketed(Self::sum),
            _ => Err(self.expected("a number, a name or `(`")),
        }
    }

    fn named(&mut self, name: &Token) -> Parsed {
        let text = name.text.as_str();
        let node = if let Some(constant) = Constant::ALL.into_iter().find(|c| c.name() == text) {
            Node::Constant(constant)
        } else if let Some(op) = Unary::NAMED.into_iter().find(|op| op.name() == text) {
            Node::Unary(op, self.bracketed(Self::sum)?)
        } else {
            match text {
                "n" => Node::N,
                "root" => return self.bracketed(Self::root),
                "nest" => return self.bracketed(Self::nest),
                _ => return Err(ParseError::new(name.column, format!("unknown name `{text}`"))),
            }
        };
        Ok(self.builder.add(node))
    }

    fn bracketed(&mut self, inside: fn(&mut Self) -> Parsed) -> Parsed {
        self.brackets += 1;
        self.check_levels(self.brackets, "brackets")?;
        self.expect('(')?;
        let value = inside(self)?;
        self.expect(')')?;
        self.brackets -= 1;
        Ok(value)
    }

    fn check_levels(&self, levels: usize, what: &str) -> Result<(), ParseError> {
        let limit = limits::BRACKET_LEVELS;
        if levels > limit {
            return Err(self.error(format!("too deep: the limit is {limit} levels of {what}")));
        }
        Ok(())
    }

    fn root(&mut self) -> Parsed {
        let x = self.sum()?;
        self.expect(',')?;
        let index = self.sum()?;
        Ok(self.builder.add(Node::Binary(Binary::Root, x, index)))
    }

    fn nest(&mut self) -> Parsed {
        let x = self.sum()?;
        self.expect(',')?;
        let column = self.peek().column;
        let depth = self.sum()?;
        let depth = self.builder.extract(depth).constant_value(Precision::default());
        let depth = depth.ok().flatten().and_then(|depth| depth.as_integer()?.to_u32());
        let Some(depth) = depth.filter(|&depth| depth <= limits::NEST_DEPTH) else {
            let limit = limits::NEST_DEPTH;
            let message =
                format!("the depth of nest must be an integer from 0 to the limit, {limit}");
            return Err(ParseError::new(column, message));
        };
        let nested = self.builder.nest(x, depth);
        if self.builder.len() > limits::OPERATIONS {
            let limit = limits::OPERATIONS;
            let message = format!("with nest written out, the limit is {limit} operations");
            return Err(ParseError::new(column, message));
        }
        Ok(nested)
    }
}
