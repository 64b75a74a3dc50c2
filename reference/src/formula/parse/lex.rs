//! Splits a formula's text into tokens.

use super::token::{self, Fence, Kind, Operator, Token};
use super::{ParseError, names, number};
use crate::Relation;

/// Prefixes such as `math.` that are dropped from a name.
const MODULES: [&str; 6] = ["math", "np", "numpy", "sympy", "mpmath", "mp"];

pub(super) struct Cursor {
    chars: Vec<char>,
    pub at: usize,
}

impl Cursor {
    pub(super) fn column(&self) -> usize {
        self.at + 1
    }

    pub(super) fn peek(&self, ahead: usize) -> Option<char> {
        self.chars.get(self.at + ahead).copied()
    }

    pub(super) fn digit_at(&self, ahead: usize) -> bool {
        self.peek(ahead).is_some_and(|c| c.is_ascii_digit())
    }

    fn is_at(&self, text: &str) -> bool {
        text.chars().enumerate().all(|(ahead, c)| self.peek(ahead) == Some(c))
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.is_at(text);
        self.at += if found { text.chars().count() } else { 0 };
        found
    }

    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let start = self.at;
        while self.peek(0).is_some_and(&wanted) {
            self.at += 1;
        }
        self.since(start)
    }

    fn since(&self, start: usize) -> String {
        self.chars[start..self.at].iter().collect()
    }
}

pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '$' | '\u{200b}' | '\u{2061}' | '\u{feff}')
}

pub(super) struct Lexed {
    /// Closed by [`Kind::End`].
    pub tokens: Vec<Token>,
    /// Whether the text is LaTeX, in which bare braces only group.
    pub is_latex: bool,
}

pub(super) fn lex(text: &str, variables: &[&str]) -> Result<Lexed, ParseError> {
    let marks =
        ["\\lfloor", "\\lceil", "\\frac", "\\sqrt{", "\\sqrt[", "\\cdot", "\\left", "\\{", "$"];
    let mut lexer = Lexer {
        cursor: Cursor { chars: text.chars().collect(), at: 0 },
        tokens: Vec::new(),
        is_latex: marks.iter().any(|mark| text.contains(mark)),
        spaced: false,
        variables,
    };
    while lexer.tokens.last().is_none_or(|last| last.kind != Kind::End) {
        lexer.advance()?;
    }
    Ok(Lexed { tokens: lexer.tokens, is_latex: lexer.is_latex })
}

struct Lexer<'a> {
    variables: &'a [&'a str],
    cursor: Cursor,
    tokens: Vec<Token>,
    is_latex: bool,
    spaced: bool,
}

impl Lexer<'_> {
    fn push(&mut self, kind: Kind, start: usize) {
        let (text, spaced) = (self.cursor.since(start), std::mem::take(&mut self.spaced));
        self.tokens.push(Token { kind, text, column: start + 1, spaced });
    }

    fn advance(&mut self) -> Result<(), ParseError> {
        self.spaced |= !self.cursor.take_while(is_space).is_empty();
        let start = self.cursor.at;
        if let Some(kind) = self.variable().or_else(|| self.relation()) {
            self.push(kind, start);
            return Ok(());
        }
        let kind = match self.cursor.peek(0) {
            None => Kind::End,
            Some(_) if number::starts_here(&self.cursor) => {
                Kind::Number(number::read(&mut self.cursor)?)
            }
            Some(c) if c.is_ascii_alphabetic() => self.name(),
            Some('\\') => return self.backslash(),
            Some(c) if token::unscripted(c, true).is_some() => return self.script(true),
            Some(c) if token::unscripted(c, false).is_some() => return self.script(false),
            Some(_) if self.cursor.eat("**") => Kind::Operator(Operator::Power),
            Some(_) if self.cursor.eat("//") => Kind::Operator(Operator::FloorDivide),
            Some(c) => {
                self.cursor.at += 1;
                token::of_symbol(c)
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

    /// A relation of two characters.
    fn relation(&mut self) -> Option<Kind> {
        let mut long = Relation::ALL.iter().filter(|relation| relation.symbol().len() == 2);
        long.find(|relation| self.cursor.eat(relation.symbol())).copied().map(Kind::Relation)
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
        if name == "mod" && self.follows_operand() {
            Kind::Operator(Operator::Mod)
        } else {
            Kind::Name(name)
        }
    }

    fn follows_operand(&self) -> bool {
        let last = self.tokens.last().map(|last| &last.kind);
        matches!(
            last,
            Some(
                Kind::Number(_)
                    | Kind::VulgarFraction(_)
                    | Kind::Name(_)
                    | Kind::Variable(_)
                    | Kind::Factorial
                    | Kind::Close(_)
                    | Kind::Bar
            )
        )
    }

    /// A LaTeX command, or PARI/GP's integer division.
    fn backslash(&mut self) -> Result<(), ParseError> {
        let start = self.cursor.at;
        self.cursor.at += 1;
        let mut command = self.cursor.take_while(|c| c.is_ascii_alphabetic());
        if command.is_empty()
            && let Some(c @ ('{' | '}' | ',' | ';' | ':' | '!' | '[' | ']')) = self.cursor.peek(0)
        {
            self.cursor.at += 1;
            command.push(c);
        }
        // `\(` opens LaTeX's mathematics, unless it divides.
        if command.is_empty() && !self.follows_operand() && self.cursor.eat("(")
            || command.is_empty() && self.cursor.eat(")")
        {
            self.is_latex = true;
            return Ok(());
        }
        let could_divide = !self.is_latex && self.follows_operand();
        let is_latex_function =
            matches!(token::of_command(&command), Some(Some(Kind::Name(_) | Kind::LatexRoot)));
        let is_pari_name = ["phi", "Pi"].contains(&command.as_str())
            || is_latex_function
                && names::is_function(&command)
                && command != "ln"
                && self.cursor.peek(0) == Some('(');
        if could_divide && is_pari_name {
            let message = format!(
                "`\\{command}` is ambiguous: write `*{command}` for LaTeX's product, or `//{command}` for PARI/GP's quotient"
            );
            return Err(ParseError::new(start + 1, message));
        }
        match token::of_command(&command.to_ascii_lowercase()) {
            Some(Some(kind)) => self.push(kind, start),
            Some(None) => self.spaced = true,
            None if ["operatorname", "mathrm", "text"].contains(&command.as_str())
                && self.cursor.eat("{") =>
            {
                let name = self.name();
                let kind = if self.cursor.eat("}") { name } else { Kind::Unknown };
                self.push(kind, start);
            }
            None if could_divide => {
                self.cursor.at = start + 1;
                self.push(Kind::Operator(Operator::FloorDivide), start);
                return Ok(());
            }
            None if command.is_empty() && self.cursor.peek(0) == Some(' ') => {}
            None => self.push(Kind::Unknown, start),
        }
        self.is_latex = true;
        Ok(())
    }

    /// A run of raised or lowered characters, as `^(…)` or `_(…)`.
    fn script(&mut self, raised: bool) -> Result<(), ParseError> {
        let start = self.cursor.at;
        let run = self.cursor.take_while(|c| token::unscripted(c, raised).is_some());
        let plain: String = run.chars().filter_map(|c| token::unscripted(c, raised)).collect();
        self.push(if raised { Kind::Operator(Operator::Power) } else { Kind::Subscript }, start);
        self.push(Kind::Open(Fence::Round), start);
        let shift = |error: ParseError| ParseError::new(start + error.column(), error.message());
        let inner = lex(&plain, self.variables)
            .map_err(shift)?
            .tokens
            .into_iter()
            .filter(|token| token.kind != Kind::End);
        self.tokens.extend(inner.map(|token| Token { column: start + token.column, ..token }));
        self.push(Kind::Close(Fence::Round), start);
        Ok(())
    }
}
