//! Numbers, brackets and radicals. `calls` has the names.

use super::token::{Fence, Kind};
use super::{ParseError, Parsed, Parser, check_levels};
use crate::formula::{Node, Spelling};
use crate::real::descend;
use crate::{Binary, Unary};

impl Parser {
    pub(super) fn atom(&mut self) -> Parsed {
        let token = self.peek().clone();
        match token.kind {
            Kind::Open(fence) => return self.bracket(fence),
            Kind::Operator(_)
            | Kind::Close(_)
            | Kind::Comma
            | Kind::Relation(_)
            | Kind::Factorial
            | Kind::Subscript
            | Kind::Unknown
            | Kind::End => {
                return Err(self.expected("a number, a name or `(`"));
            }
            _ => self.at += 1,
        }
        match &token.kind {
            Kind::Number(value) => {
                let literal = Spelling::Literal(token.text.trim_end_matches('.').to_owned());
                Ok(self.builder.add_spelled(Node::Number(value.clone()), literal))
            }
            Kind::VulgarFraction(value) => Ok(self.builder.rational(value)),
            Kind::Name(name) => self.named(name, &token),
            Kind::Variable(name) => Ok(self.builder.add(Node::named(name))),
            &Kind::Radical(index) => self.radical(index),
            Kind::Fraction | Kind::Binomial => {
                let op = if token.kind == Kind::Fraction { Binary::Div } else { Binary::Binomial };
                let (above, below) = (self.latex_argument()?, self.latex_argument()?);
                Ok(self.binary(op, above, below))
            }
            Kind::LatexRoot if self.peek().kind == Kind::Open(Fence::Square) => {
                let (index, x) = (self.fenced(Fence::Square, Self::sum)?, self.latex_argument()?);
                Ok(self.binary(Binary::Root, x, index))
            }
            Kind::LatexRoot => self.latex_argument().map(|x| self.unary(Unary::Sqrt, x)),
            _ => {
                let x = self.enclosed(true, &Kind::Bar, "`|`", Self::sum)?;
                Ok(self.unary(Unary::Abs, x))
            }
        }
    }

    /// Parses one level further in.
    pub(super) fn deeper<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        self.brackets += 1;
        check_levels(self.brackets, "brackets", self.peek().column)?;
        let value = descend(|| inside(self))?;
        self.brackets -= 1;
        Ok(value)
    }

    fn enclosed<T>(
        &mut self,
        by_bars: bool,
        close: &Kind,
        closing: &str,
        inside: impl FnOnce(&mut Self) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        let outer = std::mem::replace(&mut self.between_bars, by_bars);
        let value = self.deeper(inside)?;
        self.between_bars = outer;
        if self.eat(close) { Ok(value) } else { Err(self.expected(closing)) }
    }

    /// What stands in the `fence` that opens here.
    pub(super) fn fenced<T>(
        &mut self,
        fence: Fence,
        inside: impl FnOnce(&mut Self) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        self.at += 1;
        self.enclosed(false, &Kind::Close(fence), fence.closing(), inside)
    }

    fn bracket(&mut self, fence: Fence) -> Parsed {
        let column = self.peek().column;
        let x = self.fenced(fence, Self::sum)?;
        Ok(match fence {
            Fence::Round => x,
            Fence::Brace if self.is_latex => x,
            Fence::Brace | Fence::VisibleBrace => self.unary(Unary::Frac, x),
            Fence::Floor => self.unary(Unary::Floor, x),
            Fence::Ceil => self.unary(Unary::Ceil, x),
            Fence::Square => {
                let message = "`[x]` is ambiguous: write `floor(x)`, `round(x)` or `(x)`";
                return Err(ParseError::new(column, message));
            }
        })
    }

    /// A group in braces, or one token. Of several digits, LaTeX takes only the first.
    fn latex_argument(&mut self) -> Parsed {
        let token = &mut self.tokens[self.at];
        match (&token.kind, token.text.as_bytes()) {
            (Kind::Open(Fence::Brace), _) => self.fenced(Fence::Brace, Self::sum),
            (Kind::Number(_), &[first @ b'0'..=b'9', second @ b'0'..=b'9']) => {
                token.kind = Kind::Number((second - b'0').into());
                token.text.remove(0);
                token.column += 1;
                Ok(self.builder.add(Node::Number((first - b'0').into())))
            }
            (Kind::Number(_), [_, _, ..]) => Err(self.error("put this number in braces")),
            _ => self.deeper(Self::atom),
        }
    }

    fn radical(&mut self, index: u32) -> Parsed {
        let apply = |parser: &mut Self, x| match index {
            2 => parser.unary(Unary::Sqrt, x),
            3 => parser.unary(Unary::Cbrt, x),
            _ => {
                let index = parser.builder.rational(&index.into());
                parser.binary(Binary::Root, x, index)
            }
        };
        let is_fenced = matches!(self.peek().kind, Kind::Open(_));
        let x = if is_fenced { self.atom()? } else { self.deeper(Self::atom)? };
        let root = apply(self, x);
        // `√2n` may be √(2n).
        if !is_fenced && self.at_unspaced_leaf() {
            self.refuse_longer_operand(x, root, apply)
        } else {
            Ok(root)
        }
    }
}
