//! Splits a formula's text into tokens.

mod backslash;
mod cursor;
mod number;
mod products;

use super::notation::{Evidence, Notation, Style};
use super::token::{self, Fence, Kind, Operator, Token};
use super::{ParseError, names};
use crate::{Relation, limits};
use cursor::{Cursor, is_space};
use products::with_products_apart;

/// Prefixes such as `math.` that are dropped from a name.
const MODULES: [&str; 6] = ["math", "np", "numpy", "sympy", "mpmath", "mp"];

pub(super) struct Lexed {
    pub tokens: Vec<Token>,
    /// What could have been meant another way.
    pub notes: Vec<String>,
}

pub(super) fn lex(text: &str, style: Style, variables: &[&str]) -> Result<Lexed, ParseError> {
    let mut lexed = lex_from(0, text, style, variables)?;
    if matches!(style.notation, Notation::Oeis | Notation::Latex) {
        lexed.tokens = with_products_apart(
            lexed.tokens,
            if style.is(Notation::Latex) { variables } else { &[] },
        );
    }
    Ok(lexed)
}

/// The tokens of `text`, which stands after `skipped` characters.
fn lex_from(
    skipped: usize,
    text: &str,
    style: Style,
    variables: &[&str],
) -> Result<Lexed, ParseError> {
    let mut lexer = Lexer {
        cursor: Cursor { chars: text.chars().collect(), at: 0, skipped },
        lexed: Lexed { tokens: Vec::new(), notes: Vec::new() },
        style,
        space: String::new(),
        open_texts: 0,
        variables,
    };
    loop {
        lexer.space += &lexer.cursor.take_while(is_space);
        let Some(next) = lexer.cursor.peek(0) else { return Ok(lexer.lexed) };
        lexer.advance(next)?;
    }
}

struct Lexer<'a> {
    variables: &'a [&'a str],
    style: Style,
    cursor: Cursor,
    lexed: Lexed,
    /// The space since the last token.
    space: String,
    /// How many of LaTeX's `\text{` are not yet closed.
    open_texts: usize,
}

impl Lexer<'_> {
    fn push(&mut self, kind: Kind, start: usize) {
        let space = std::mem::take(&mut self.space);
        self.lexed.tokens.push(Token {
            kind,
            text: self.cursor.since(start),
            column: self.cursor.skipped + start + 1,
            spaced: !space.is_empty(),
            starts_line: space.contains('\n'),
        });
    }

    fn advance(&mut self, next: char) -> Result<(), ParseError> {
        let start = self.cursor.at;
        if let Some(kind) = self.variable().or_else(|| self.long_symbol()) {
            self.push(kind, start);
            return Ok(());
        }
        let kind = match next {
            _ if number::starts_here(&self.cursor) => self.number()?,
            _ if next.is_ascii_alphabetic() => self.name(),
            '\\' => return self.backslash(),
            '}' if self.open_texts > 0 => {
                (self.open_texts, self.cursor.at) = (self.open_texts - 1, start + 1);
                return Ok(());
            }
            _ if token::unscripted(next, true).is_some() => return self.script(true),
            _ if token::unscripted(next, false).is_some() => return self.script(false),
            _ => {
                self.cursor.at += 1;
                token::of_symbol(next)
            }
        };
        self.push(kind, start);
        Ok(())
    }

    /// The longest declared name that stands here as a word, unless it is a function being called.
    fn variable(&mut self) -> Option<Kind> {
        let cursor = &self.cursor;
        let stands_here = |name: &&&str| {
            let next = cursor.peek(name.chars().count());
            cursor.is_at(name)
                && !next.is_some_and(|c| c.is_ascii_alphanumeric() || c == '_')
                && !(next == Some('(') && names::is_function(&name.to_ascii_lowercase()))
        };
        let found = self.variables.iter().filter(|name| !name.is_empty()).filter(stands_here);
        let name = found.max_by_key(|name| name.len())?;
        self.cursor.eat(name).then(|| Kind::Variable((*name).to_owned()))
    }

    /// A symbol of several characters.
    fn long_symbol(&mut self) -> Option<Kind> {
        let mut long = Relation::ALL.iter().filter(|relation| relation.symbol().len() == 2);
        if let Some(&relation) = long.find(|relation| self.cursor.eat(relation.symbol())) {
            return Some(Kind::Relation(relation));
        }
        if self.style.is(Notation::Pari) {
            let shifts = [("<<", Operator::ShiftLeft), (">>", Operator::ShiftRight)];
            if let Some((_, shift)) = shifts.into_iter().find(|(symbol, _)| self.cursor.eat(symbol))
            {
                return Some(Kind::Operator(shift));
            }
        }
        let symbols = [
            ("**", Kind::Operator(Operator::Power)),
            ("//", Kind::Operator(Operator::FloorDivide)),
            (":=", Kind::Equals),
            ("->", Kind::Arrow),
            ("/@", Kind::Map),
            ("...", Kind::Dots),
            ("..", Kind::Dots),
        ];
        let (symbol, kind) = symbols.into_iter().find(|(symbol, _)| self.cursor.eat(symbol))?;
        let is_before_name =
            || self.cursor.rest().find(|&c| !is_space(c)).is_some_and(char::is_alphabetic);
        let applies = symbol == "//" && self.style.is(Notation::Mathematica) && is_before_name();
        Some(if applies { Kind::Postfix } else { kind })
    }

    fn name(&mut self) -> Kind {
        let word = |cursor: &mut Cursor| {
            // An underscore starts a subscript, as in `log_2`, unless it is part of a known name.
            let start = cursor.at;
            let whole = cursor.take_while(|c| c.is_ascii_alphanumeric() || c == '_');
            if names::meaning(&whole.to_ascii_lowercase()).is_none() {
                cursor.at = start + whole.find('_').unwrap_or(whole.len());
            }
            cursor.since(start).to_ascii_lowercase()
        };
        let mut name = word(&mut self.cursor);
        if MODULES.contains(&name.as_str()) && self.cursor.eat(".") {
            name = word(&mut self.cursor);
        }
        match name.as_str() {
            "mod" if self.follows_operand() && !self.is_before_arguments() => {
                Kind::Operator(Operator::Mod)
            }
            "proc" if self.style.is(Notation::Maple) => Kind::Open(Fence::Procedure),
            "end" if self.style.is(Notation::Maple) => {
                self.cursor.eat(" proc");
                Kind::Close(Fence::Procedure)
            }
            _ => Kind::Name(name),
        }
    }

    /// Whether a bracket with a comma in it opens here.
    fn is_before_arguments(&self) -> bool {
        let depths = self.cursor.rest().skip_while(|&c| is_space(c)).scan(0, |depth, c| {
            *depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            (1..=limits::BRACKET_LEVELS as i32).contains(depth).then_some(*depth == 1 && c == ',')
        });
        depths.into_iter().any(|is_comma| is_comma)
    }

    fn follows_operand(&self) -> bool {
        self.lexed.tokens.last().is_some_and(Token::ends_operand)
    }

    /// A run of raised or lowered characters, as `^(…)` or `_(…)`.
    fn script(&mut self, raised: bool) -> Result<(), ParseError> {
        let start = self.cursor.at;
        let run = self.cursor.take_while(|c| token::unscripted(c, raised).is_some());
        let plain: String = run.chars().filter_map(|c| token::unscripted(c, raised)).collect();
        self.push(if raised { Kind::Operator(Operator::Power) } else { Kind::Subscript }, start);
        self.push(Kind::Open(Fence::Round), start);
        let inner = lex_from(self.cursor.skipped + start, &plain, Style::PLAIN, self.variables)?;
        self.lexed.tokens.extend(inner.tokens);
        self.push(Kind::Close(Fence::Round), start);
        Ok(())
    }
}
