//! The grammar of formulas: our own notation, and those of OEIS, PARI/GP, Mathematica, Python and
//! LaTeX. What they would read differently is refused.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { [ "*" | "/" | "//" | "%" | "mod" ] signed }
//! signed  = { "+" | "-" } atom [ "!" ] [ "^" signed ]
//! ```
//!
//! `atoms` has the rest.

mod atoms;
mod lex;
mod lookalikes;
mod names;
mod number;
mod token;
mod trim;

use std::fmt::{self, Write};

use super::{Binary, Formula, FormulaBuilder, Node, NodeId, Unary};
use crate::{Precision, Real, limits};
use token::{Fence, Kind, Operator, Token};

/// Text that is not a formula, is ambiguous, or is past a [limit](crate::limits).
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("column {column}: {message}")]
pub struct ParseError {
    column: usize,
    unknown_name: Option<String>,
    message: String,
}

impl ParseError {
    fn new(column: usize, message: impl Into<String>) -> Self {
        Self { column, unknown_name: None, message: message.into() }
    }

    /// Where the trouble starts, in characters from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The name there, if the trouble is that it means nothing and it could be a variable.
    pub fn unknown_name(&self) -> Option<&str> {
        self.unknown_name.as_deref()
    }

    /// What is wrong there.
    pub fn message(&self) -> &str {
        &self.message
    }
}

type Parsed = Result<NodeId, ParseError>;

pub(super) fn parse(text: &str, variables: &[&str]) -> Result<Formula, ParseError> {
    check_length(text)?;
    let lex::Lexed { tokens, is_latex } = lex::lex(&trim::trimmed(text)?, variables)?;
    lookalikes::refuse_lookalikes(&tokens)?;
    let mut parser = Parser {
        tokens,
        is_latex,
        at: 0,
        builder: FormulaBuilder::default(),
        brackets: 0,
        powers: 0,
        between_bars: false,
    };
    let root = parser.sum()?;
    if parser.peek().kind != Kind::End {
        return Err(parser.expected("an operator"));
    }
    let formula = parser.builder.extract(root);
    check_written_out(&formula)?;
    Ok(formula)
}

/// Results store the printed form, which must parse too. `2n` and `a//b` grow when printed, and nodes
/// that are shared can make it grow without bound.
pub(super) fn check_written_out(formula: &Formula) -> Result<(), ParseError> {
    struct Bounded(String);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 += text;
            if self.0.len() > limits::FORMULA_BYTES { Err(fmt::Error) } else { Ok(()) }
        }
    }
    let mut bounded = Bounded(String::new());
    write!(bounded, "{formula}").map_err(|_| {
        ParseError::new(1, "when written out, the formula is past the limit of 64 KiB")
    })?;
    let Bounded(printed) = bounded;
    let levels = printed.chars().scan(0, |level, c| {
        *level += usize::from(c == '(');
        *level -= usize::from(c == ')');
        Some(*level)
    });
    check_levels(levels.max().unwrap_or(0), "brackets, when written out", 1)
}

fn check_length(text: &str) -> Result<(), ParseError> {
    if text.len() > limits::FORMULA_BYTES {
        let message = format!("the formula has {} bytes, and the limit is 64 KiB", text.len());
        return Err(ParseError::new(1, message));
    }
    Ok(())
}

fn check_levels(levels: usize, what: &str, column: usize) -> Result<(), ParseError> {
    let limit = limits::BRACKET_LEVELS;
    if levels > limit {
        return Err(ParseError::new(
            column,
            format!("too deep: the limit is {limit} levels of {what}"),
        ));
    }
    Ok(())
}

struct Parser {
    tokens: Vec<Token>,
    is_latex: bool,
    at: usize,
    builder: FormulaBuilder,
    brackets: usize,
    powers: usize,
    /// Whether the innermost bracket is `|`, so that the next `|` closes it.
    between_bars: bool,
}

impl Parser {
    fn peek(&self) -> &Token {
        &self.tokens[self.at]
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        let found = self.peek().kind == *kind;
        self.at += usize::from(found);
        found
    }

    fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError::new(self.peek().column, message)
    }

    fn expected(&self, what: &str) -> ParseError {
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
    fn ambiguous(&self, column: usize, readings: [NodeId; 2]) -> ParseError {
        let [one, other] = readings.map(|id| self.builder.extract(id).to_string());
        let message = match one.len() + other.len() {
            ..=400 => format!("this is ambiguous: write `{one}` or `{other}`"),
            _ => "this is ambiguous: add brackets".to_owned(),
        };
        ParseError::new(column, message)
    }

    fn unary(&mut self, op: Unary, x: NodeId) -> NodeId {
        self.builder.add(Node::Unary(op, x))
    }

    fn binary(&mut self, op: Binary, x: NodeId, y: NodeId) -> NodeId {
        self.builder.add(Node::Binary(op, x, y))
    }

    fn combine(&mut self, operator: Operator, x: NodeId, y: NodeId) -> NodeId {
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

    fn constant_value(&self, id: NodeId) -> Option<Real> {
        self.builder.extract(id).constant_value(Precision::default()).ok()?
    }

    fn sum(&mut self) -> Parsed {
        let mut left = self.product(None)?;
        while let Kind::Operator(sign @ (Operator::Plus | Operator::Minus)) = self.peek().kind {
            self.at += 1;
            let right = self.product(Some((left, sign)))?;
            left = self.combine(sign, left, right);
        }
        Ok(left)
    }

    /// Whether an operand starts here, which makes a product without a sign.
    fn at_operand(&self) -> bool {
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
    fn product(&mut self, summed: Option<(NodeId, Operator)>) -> Parsed {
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

    fn signed(&mut self) -> Parsed {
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

    fn power_of(&mut self, base: NodeId) -> Parsed {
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
    fn at_unspaced_leaf(&self) -> bool {
        !self.peek().spaced
            && match &self.peek().kind {
                Kind::Name(name) => matches!(names::meaning(name), Some(names::Meaning::Leaf(_))),
                kind => matches!(kind, Kind::Variable(_)),
            }
    }

    /// The error for a factor that may belong to `operand`, or may multiply `result`.
    fn refuse_longer_operand(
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
