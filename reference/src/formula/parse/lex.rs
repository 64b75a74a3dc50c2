//! Splits a formula's text into tokens.

use std::collections::HashSet;

use super::notation::{Evidence, Notation, Style};
use super::token::{self, Fence, Kind, Operator, Token};
use super::{ParseError, names, number};
use crate::{Relation, limits};

/// Prefixes such as `math.` that are dropped from a name.
const MODULES: [&str; 6] = ["math", "np", "numpy", "sympy", "mpmath", "mp"];

pub(super) struct Cursor {
    chars: Vec<char>,
    pub at: usize,
    /// How many characters of the whole text come before these.
    skipped: usize,
}

impl Cursor {
    pub(super) fn column(&self) -> usize {
        self.skipped + self.at + 1
    }

    pub(super) fn peek(&self, ahead: usize) -> Option<char> {
        self.chars.get(self.at + ahead).copied()
    }

    pub(super) fn digit_at(&self, ahead: usize) -> bool {
        self.peek(ahead).is_some_and(|c| c.is_ascii_digit())
    }

    pub(super) fn rest(&self) -> impl Iterator<Item = char> + Clone {
        self.chars[self.at..].iter().copied()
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

/// `tokens` with each word such as `ns` taken apart, if its letters are n, `variables`, or defined.
fn with_products_apart(tokens: Vec<Token>, variables: &[&str]) -> Vec<Token> {
    let defined = tokens.windows(2).filter(|pair| pair[1].is_equals()).map(|pair| &*pair[0].text);
    let names: HashSet<String> =
        defined.chain(variables.iter().copied()).chain(["n"]).map(String::from).collect();
    let is_product = |token: &Token| {
        let is_word = |word: &str| {
            names::meaning(word).is_some() || token::CONNECTIVES.contains(&word) || word == "is"
        };
        token.word().is_some_and(|word| !is_word(word))
            && !names.contains(&token.text)
            && token.text.chars().all(|c| c.is_alphabetic() && names.contains(&c.to_string()))
            && token.text.chars().any(|c| c != 'n')
    };
    let letters = |token: &Token| {
        let letter = |(index, letter): (usize, char)| {
            let text = letter.to_string();
            let kind = if variables.contains(&&*text) {
                Kind::Variable(text.clone())
            } else {
                Kind::Name(text.to_lowercase())
            };
            let place = if index == 0 {
                token.clone()
            } else {
                Token::new(Kind::End, token.column + index)
            };
            Token { kind, text, ..place }
        };
        token.text.chars().enumerate().map(letter).collect()
    };
    tokens
        .into_iter()
        .flat_map(|token| if is_product(&token) { letters(&token) } else { vec![token] })
        .collect()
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

    fn number(&mut self) -> Result<Kind, ParseError> {
        let start = self.cursor.at;
        let last = self.lexed.tokens.last().map(|last| &last.kind);
        // Of `\frac12`, each digit is an argument.
        if matches!(last, Some(Kind::Fraction | Kind::Binomial))
            && let Some(digit) = self.cursor.peek(0).and_then(|c| c.to_digit(10))
            && self.cursor.digit_at(1)
        {
            self.cursor.at += 1;
            return Ok(Kind::Number(digit.into()));
        }
        let before_e = number::read(&mut self.cursor, false)?;
        let end = std::mem::replace(&mut self.cursor.at, start);
        let whole = number::read(&mut self.cursor, true);
        if self.cursor.at != end && self.is_multiple_of_e(start, end)? {
            self.cursor.at = end;
            return Ok(Kind::Number(before_e));
        }
        whole.map(Kind::Number)
    }

    /// Whether the literal just read, such as `2e-1`, is a multiple of e and a sum. Its `e` is at `marker`.
    fn is_multiple_of_e(&mut self, start: usize, marker: usize) -> Result<bool, ParseError> {
        let text = self.cursor.since(start);
        let (factor, rest) = text.split_at(marker - start);
        // Nobody writes 1e for e, or a sum with 05 in it.
        let is_likely = factor != "1" && !factor.contains('.') && !rest[2..].starts_with('0');
        let is_in_brackets =
            self.lexed.tokens.last().is_some_and(|last| last.kind == Kind::Open(Fence::Round))
                && (self.cursor.peek(0) == Some(')') || self.cursor.is_at("\\right)"));
        let (Style { notation, evidence }, is_capital) = (self.style, rest.starts_with('E'));
        let as_sum = format!("`{factor}*e{}`", &rest[1..]);
        let is_open = match notation {
            Notation::Latex | Notation::Mathematica if evidence == Evidence::Stated => {
                return Ok(true);
            }
            Notation::Oeis if evidence == Evidence::Stated => return Ok(is_likely),
            Notation::Mathematica if is_capital && is_likely => return Ok(true),
            Notation::Latex | Notation::Oeis
                if evidence == Evidence::Clear && is_likely && is_in_brackets =>
            {
                return Ok(true);
            }
            Notation::Latex => true,
            Notation::Mathematica => is_capital || is_likely && is_in_brackets,
            Notation::Oeis => is_likely && (is_in_brackets || evidence == Evidence::Clear),
            _ => false,
        };
        if is_open {
            let advice = format!("write {as_sum} or `{factor}*10^({})`", &rest[1..]);
            return Err(ParseError::ambiguous(self.cursor.skipped + start + 1, &advice)
                .unless_stated(notation));
        }
        if is_likely && is_in_brackets {
            self.lexed.notes.push(format!("`{text}` is read as one number, and not as {as_sum}"));
        }
        Ok(false)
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

    /// A LaTeX command, or PARI/GP's integer division.
    fn backslash(&mut self) -> Result<(), ParseError> {
        /// More characters than any command has.
        const LOOKAHEAD: usize = 32;
        let (start, column) = (self.cursor.at, self.cursor.column());
        self.cursor.at += 1;
        let after: String = self.cursor.rest().take(LOOKAHEAD).collect();
        let (command, rest) = token::command_at(&after);
        let (is_latex, meaning) = (self.style.is(Notation::Latex), token::of_command(command));
        let is_before_digit = after.trim_start().starts_with(|c: char| c.is_ascii_digit());
        let divides = self.follows_operand()
            && match meaning {
                _ if self.style.is(Notation::Pari) => true,
                Some(_) if !is_latex && token::is_pari_too(command, rest) => {
                    let advice = format!(
                        "write `*{command}` for LaTeX's product, or `//{command}` for PARI/GP's quotient"
                    );
                    return Err(
                        ParseError::ambiguous(column, &advice).unless_stated(Notation::Pari)
                    );
                }
                Some(_) => false,
                None if after.starts_with(')') || self.style.is_stated(Notation::Latex) => false,
                None if is_latex && after.starts_with(' ') && is_before_digit => {
                    let advice = "write `*` for LaTeX's product, or `//` for PARI/GP's quotient";
                    return Err(
                        ParseError::ambiguous(column, advice).unless_stated(Notation::Latex)
                    );
                }
                None => {
                    !is_latex
                        || is_before_digit
                        || self.style.evidence == Evidence::Weak && !after.starts_with(' ')
                }
            };
        if divides {
            let operator =
                if self.cursor.eat("/") { Operator::RoundedQuotient } else { Operator::Quotient };
            self.push(Kind::Operator(operator), start);
            return Ok(());
        }
        self.cursor.eat(command);
        match meaning {
            Some(_) if token::TEXTS.contains(&command) && self.cursor.eat("{") => {
                self.open_texts += 1
            }
            Some(Some(kind)) => self.push(kind, start),
            // `\pi\left(n\right)` has no space in it.
            Some(None) if command == "left" => {}
            Some(None) => self.space.push(' '),
            None if command.is_empty() && after.starts_with([' ', ')'])
                || after.starts_with('(') && !self.follows_operand() =>
            {
                self.cursor.at += 1;
                self.space.push(' ');
            }
            None => self.push(Kind::Unknown, start),
        }
        Ok(())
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
