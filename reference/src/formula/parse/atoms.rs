//! Numbers, brackets and radicals. `calls` has the names.

use super::notation::Notation::{Latex, Mathematica, Pari};
use super::token::{Fence, Kind, Token};
use super::{ParseError, Parsed, Parser, check_levels};
use crate::formula::{Node, Spelling};
use crate::real::descend;
use crate::{Binary, Unary};

impl<'a> Parser<'a> {
    pub(super) fn atom(&mut self) -> Parsed {
        let Some(token) = self.tokens.get(self.at).filter(|token| token.starts_operand()) else {
            return Err(self.expected("a number, a name or `(`"));
        };
        if let Kind::Open(fence) = token.kind {
            return self.bracket(fence);
        }
        self.at += 1;
        if let Some(value) = token.is_name().then(|| self.defined(token)).flatten() {
            return value;
        }
        match &token.kind {
            Kind::Number(value) => {
                let literal = Spelling::Literal(token.text.trim_end_matches('.').to_owned());
                Ok(self.builder.add_spelled(Node::Number(value.clone()), literal))
            }
            Kind::VulgarFraction(value) => Ok(self.builder.rational(value)),
            Kind::Name(name) => self.named(name, token),
            Kind::Variable(name) => Ok(self.builder.add(Node::named(name))),
            &Kind::Radical(index) => self.radical(index),
            Kind::Fraction | Kind::Binomial => {
                let op = if token.kind == Kind::Fraction { Binary::Div } else { Binary::Binomial };
                let (above, below) = (self.latex_argument()?, self.latex_argument()?);
                Ok(self.binary(op, above, below))
            }
            Kind::LatexRoot if self.peek().kind == Kind::Open(Fence::Square) => {
                let (index, x) =
                    (self.fenced(Fence::Square, Self::applied)?, self.latex_argument()?);
                Ok(self.binary(Binary::Root, x, index))
            }
            Kind::LatexRoot => self.latex_argument().map(|x| self.unary(Unary::Sqrt, x)),
            Kind::Bar => {
                let is_doubled = self.peek().kind == Kind::Bar;
                let x = self.enclosed(true, &Kind::Bar, "`|`", Self::applied)?;
                match self.builder.node(x) {
                    Node::Unary(Unary::Abs, _) if is_doubled => Err(norm(token)),
                    _ => Ok(self.unary(Unary::Abs, x)),
                }
            }
            _ => Err(norm(token)),
        }
    }

    /// Parses one level further in.
    pub(super) fn deeper<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        self.depth.brackets += 1;
        check_levels(self.depth.brackets, "brackets", self.peek().column)?;
        let value = descend(|| inside(self))?;
        self.depth.brackets -= 1;
        Ok(value)
    }

    fn enclosed<T>(
        &mut self,
        by_bars: bool,
        close: &Kind,
        closing: &str,
        inside: impl FnOnce(&mut Self) -> Result<T, ParseError>,
    ) -> Result<T, ParseError> {
        let outer = std::mem::replace(&mut self.depth.between_bars, by_bars);
        let value = self.deeper(inside)?;
        self.depth.between_bars = outer;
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
        let is_one_symbol = self.ahead(2).kind == Kind::Close(fence);
        let is_floored = self.at > 0
            && matches!(self.tokens[self.at - 1].kind, Kind::Open(Fence::Floor | Fence::Ceil));
        let x = self.fenced(fence, Self::applied)?;
        // A fractional part would be pointless here.
        let is_group = is_one_symbol || is_floored && matches!(self.peek().kind, Kind::Close(_));
        let or_fraction = |meaning: &str| {
            let advice =
                format!("braces may be a fractional part, or {meaning}. Write `frac(x)` or `(x)`");
            ParseError::ambiguous(column, &advice)
        };
        Ok(match fence {
            Fence::Round => x,
            Fence::Brace if self.style.is_clearly(Latex) || self.style.is(Latex) && is_group => x,
            Fence::Brace if self.style.is(Latex) => {
                return Err(or_fraction("LaTeX's group").unless_stated(Latex));
            }
            Fence::Brace if self.style.is_clearly(Mathematica) => {
                return Err(or_fraction("Mathematica's list"));
            }
            Fence::Brace if self.style.is_stated(Pari) => {
                return Err(or_fraction("PARI/GP's block"));
            }
            Fence::Square if self.has_square_floors => self.unary(Unary::Floor, x),
            Fence::Procedure => {
                return Err(ParseError::new(
                    column,
                    "give this procedure a name, as in `a := proc(n) … end`",
                ));
            }
            Fence::Brace | Fence::VisibleBrace => self.unary(Unary::Frac, x),
            Fence::Floor => self.unary(Unary::Floor, x),
            Fence::Ceil => self.unary(Unary::Ceil, x),
            Fence::Square => {
                let message = "`[x]` is ambiguous: write `floor(x)`, `round(x)` or `(x)`";
                return Err(ParseError::new(column, message));
            }
        })
    }

    /// A group in braces, or one token. Of several digits, LaTeX would take only the first.
    fn latex_argument(&mut self) -> Parsed {
        match self.peek().kind {
            Kind::Open(Fence::Brace) => self.fenced(Fence::Brace, Self::applied),
            Kind::Number(_) if self.peek().text.len() > 1 => {
                Err(self.error("put this number in braces"))
            }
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

fn norm(bar: &Token) -> ParseError {
    let advice = "double bars are a norm. Write `abs(x-round(x))` for the distance to the nearest integer, or `abs(x)`";
    ParseError::ambiguous(bar.column, advice)
}
