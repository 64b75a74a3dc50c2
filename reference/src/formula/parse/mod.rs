//! Reads a formula, in our own notation or in another. What people would read differently is refused.
//!
//! 1. `marks` decides the notation, once, from the whole text.
//! 2. `comments` and `lex` reduce the text to tokens.
//! 3. `clauses` and `statements` find the formula among definitions, remarks and wrappers.
//! 4. `grammar`, `atoms` and `calls` parse it, `scope` writes the definitions out, and `meanings` has the
//!    operations on which notations differ.

mod atoms;
mod calls;
mod clauses;
mod comments;
mod error;
mod facts;
mod grammar;
mod idioms;
mod lex;
mod lookalikes;
mod marks;
mod meanings;
mod names;
mod notation;
mod prose;
mod runs;
mod scope;
mod sides;
mod statements;
mod token;

use std::collections::HashSet;
use std::fmt::{self, Write};

use rug::Integer;

use super::{Formula, FormulaBuilder, NodeId};
use crate::limits;
use clauses::Clauses;
pub use error::ParseError;
pub use notation::Notation;
use notation::{Evidence, Style};
use token::{Kind, Token};

/// What is known about a text before it is read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions<'a> {
    /// Its notation. Otherwise its marks decide.
    pub notation: Option<Notation>,
    /// Its variables beside n, which hide any constants of the same names.
    pub variables: Vec<&'a str>,
    /// The variables that will never be negative. The formula may be simpler for it, and then holds only
    /// for such values.
    pub nonnegative: Vec<&'a str>,
    /// The least n that will be used, if that is known.
    pub first_n: Option<Integer>,
}

/// A formula, and how a text was found to mean it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The formula.
    pub formula: Formula,
    /// The notation that the text's marks showed, if it is more than a plain formula in other spellings.
    pub guessed: Option<Notation>,
    /// The least n for which the text says that it holds.
    pub least_n: Option<Integer>,
    /// What was passed over, or could have been meant another way.
    pub notes: Vec<String>,
}

/// More notes than this would not be read.
const MOST_NOTES: usize = 8;

type Parsed = Result<NodeId, ParseError>;

struct Parser<'a> {
    style: Style,
    options: &'a ReadOptions<'a>,
    builder: FormulaBuilder,
    /// The facts of the builder's first nodes.
    known: Vec<facts::Facts>,
    /// How many subexpressions have been evaluated to learn more.
    trials: usize,

    /// The expression being parsed, the place in it, and a token for its end.
    tokens: &'a [Token],
    at: usize,
    end: Token,
    depth: grammar::Depth,

    scopes: Vec<scope::Scope<'a>>,
    /// Which of them is the innermost here.
    scope: Option<usize>,
    /// How many tokens have been gone through.
    spent: usize,
    /// The name by which a definition or a wrapper counts the terms.
    counter: Option<&'a Token>,
    /// The column of an n that nothing defines.
    free_n: Option<usize>,
    /// Each of PARI/GP's `Mod(x,m)`, and its column.
    residues: Vec<(NodeId, usize)>,
    /// The constants to which the text gives values of its own, in any spelling.
    hidden: HashSet<&'a str>,
    notes: Vec<String>,
    least_n: Option<Integer>,
    has_square_floors: bool,
    /// Whether the text is one formula, with at most a head such as `a(n) =`.
    is_bare: bool,
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Reading, ParseError> {
    if text.len() > limits::FORMULA_BYTES {
        let message = format!("the formula has {} bytes, and the limit is 64 KiB", text.len());
        return Err(ParseError::new(1, message));
    }
    let stated = |notation| Style { notation, evidence: Evidence::Stated };
    if let Some((notation, end)) = marks::label(text)? {
        if let Some(other) =
            options.notation.filter(|&other| other != notation && other != Notation::Oeis)
        {
            return Err(ParseError::new(
                1,
                format!("the text says that it is {notation}, and not {other}"),
            ));
        }
        let unlabelled = " ".repeat(text[..end].chars().count()) + &text[end..];
        return read_in(&unlabelled, stated(notation), options);
    }
    let guess = || marks::guess(text, &options.variables);
    let style = match options.notation {
        // An entry's programs are lines of it too.
        Some(Notation::Oeis) => match guess() {
            program if program.notation.is_algebra() => program,
            _ => stated(Notation::Oeis),
        },
        Some(notation) => stated(notation),
        None => guess(),
    };
    let mut reading = read_in(text, style, options)?;
    let is_plain =
        || read_in(text, Style::PLAIN, options).is_ok_and(|plain| plain.formula == reading.formula);
    if reading.guessed.is_none()
        && style.evidence != Evidence::Stated
        && !style.is(Notation::Plain)
        && !is_plain()
    {
        reading.guessed = Some(style.notation);
    }
    Ok(reading)
}

fn read_in(text: &str, style: Style, options: &ReadOptions) -> Result<Reading, ParseError> {
    let lex::Lexed { tokens, notes } =
        lex::lex(&comments::without(text, style)?, style, &options.variables)?;
    lookalikes::refuse_in_whole(&tokens, style)?;
    let Clauses { formal, remarks, least_n, has_square_floors } =
        Clauses::new(&tokens, style.notation);
    let mut parser = Parser {
        style,
        options,
        builder: FormulaBuilder::default(),
        known: Vec::new(),
        trials: 0,
        tokens: &[],
        at: 0,
        end: Token::new(Kind::End, tokens.last().map_or(1, Token::end)),
        depth: grammar::Depth::default(),
        scopes: Vec::new(),
        scope: None,
        spent: 0,
        counter: None,
        free_n: None,
        residues: Vec::new(),
        hidden: HashSet::new(),
        notes,
        is_bare: remarks.is_empty() && least_n.is_none(),
        least_n,
        has_square_floors,
    };
    let root = parser.block(&formal, true)?;
    parser.check_whole(root)?;
    let formula = parser.builder.extract(root);
    check_written_out(&formula)?;
    let mut notes = parser.notes;
    notes.extend(
        remarks.iter().map(|remark| format!("the remark {} is passed over", runs::quoted(remark))),
    );
    notes.dedup();
    notes.truncate(MOST_NOTES);
    let notation = if style.is(Notation::Plain) { Notation::Oeis } else { style.notation };
    let guessed = (!parser.is_bare && style.evidence != Evidence::Stated).then_some(notation);
    Ok(Reading { formula, guessed, least_n: parser.least_n, notes })
}

impl Parser<'_> {
    /// Refuses what shows only once the whole formula, `root`, is known.
    fn check_whole(&self, root: NodeId) -> Result<(), ParseError> {
        if let Some(&(_, column)) = self.residues.iter().find(|&&(residue, _)| residue != root) {
            let advice = "PARI/GP's `Mod(x,m)` is a residue class, and arithmetic on those is out of scope. For a remainder, write `mod(x,m)`";
            return Err(ParseError::ambiguous(column, advice));
        }
        let stands_for_n = |name: &&Token| {
            name.word() != Some("n") && !self.options.variables.contains(&&*name.text)
        };
        match (self.counter.filter(stands_for_n), self.free_n) {
            (Some(counter), Some(column)) => Err(ParseError::new(
                column,
                format!(
                    "`{}` counts the terms, so n has no value: use one name for both",
                    counter.text
                ),
            )),
            _ => Ok(()),
        }
    }
}

/// `formula` as text, unless that has more than `limit` bytes. Nodes that are shared can make it grow
/// without bound.
fn printed_within(formula: &Formula, limit: usize) -> Option<String> {
    struct Bounded(String, usize);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 += text;
            if self.0.len() > self.1 { Err(fmt::Error) } else { Ok(()) }
        }
    }
    let mut bounded = Bounded(String::new(), limit);
    write!(bounded, "{formula}").ok().map(|()| bounded.0)
}

/// Results store the printed form, which must parse too. `2n` and `a//b` grow when printed.
pub(super) fn check_written_out(formula: &Formula) -> Result<(), ParseError> {
    let printed = printed_within(formula, limits::FORMULA_BYTES).ok_or_else(|| {
        ParseError::new(1, "when written out, the formula is past the limit of 64 KiB")
    })?;
    let levels = printed.chars().scan(0, |level, c| {
        *level += usize::from(c == '(');
        *level -= usize::from(c == ')');
        Some(*level)
    });
    check_levels(levels.max().unwrap_or(0), "brackets, when written out", 1)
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
