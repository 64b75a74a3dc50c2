//! The grammar of formulas: our own notation, and those of OEIS, PARI/GP, Mathematica, Python and
//! LaTeX. What they would read differently is refused.

mod atoms;
mod calls;
mod error;
mod grammar;
mod lex;
mod lookalikes;
mod names;
mod number;
mod token;
mod trim;

use std::fmt::{self, Write};

use super::{Formula, FormulaBuilder, NodeId};
use crate::limits;
pub use error::ParseError;
use token::{Kind, Token};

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
