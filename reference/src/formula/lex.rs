//! Splits a formula's text into tokens.

use rug::{Integer, Rational, ops::Pow};

use super::ParseError;
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Number(Rational),
    Name,
    Symbol(char),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub text: String,
    /// In characters, from 1.
    pub column: usize,
}

/// The tokens of `text`, closed by [`Kind::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<Token>, ParseError> {
    let mut lexer = Lexer { chars: text.chars().collect(), at: 0 };
    let mut tokens = Vec::new();
    loop {
        lexer.take_while(char::is_whitespace);
        let start = lexer.at;
        let kind = match lexer.peek(0) {
            None => Kind::End,
            Some(c) if c.is_ascii_digit() || c == '.' && lexer.digit_at(1) => {
                Kind::Number(lexer.number()?)
            }
            Some(c) if c.is_ascii_alphabetic() => {
                lexer.take_while(|c| c.is_ascii_alphanumeric());
                Kind::Name
            }
            Some(c) => {
                lexer.at += 1;
                Kind::Symbol(c)
            }
        };
        let done = kind == Kind::End;
        let text = lexer.chars[start..lexer.at].iter().collect();
        tokens.push(Token { kind, text, column: start + 1 });
        if done {
            return Ok(tokens);
        }
    }
}

struct Lexer {
    chars: Vec<char>,
    at: usize,
}

impl Lexer {
    fn peek(&self, ahead: usize) -> Option<char> {
        self.chars.get(self.at + ahead).copied()
    }

    fn digit_at(&self, ahead: usize) -> bool {
        self.peek(ahead).is_some_and(|c| c.is_ascii_digit())
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let start = self.at;
        while self.peek(0).is_some_and(&wanted) {
            self.at += 1;
        }
        self.chars[start..self.at].iter().collect()
    }

    /// A decimal such as `1.5e3`, or a hex float such as `0x1.8p1`.
    fn number(&mut self) -> Result<Rational, ParseError> {
        let column = self.at + 1;
        let hex = self.peek(0) == Some('0') && matches!(self.peek(1), Some('x' | 'X'));
        let (radix, marker, base, bits_per_power) =
            if hex { (16, 'p', 2, 1.0) } else { (10, 'e', 10, std::f64::consts::LOG2_10) };
        self.at += if hex { 2 } else { 0 };
        let mut digits = self.take_while(|c| c.is_digit(radix));
        let whole_digits = digits.len();
        if self.peek(0) == Some('.') {
            self.at += 1;
            digits += &self.take_while(|c| c.is_digit(radix));
        }
        let significand = Integer::from_str_radix(&digits, radix as i32)
            .map_err(|_| ParseError::new(column, "expected hex digits after `0x`"))?;
        let exponent = self.exponent(marker);
        let bits = exponent.to_f64().abs() * bits_per_power + significand.significant_bits() as f64;
        if bits > f64::from(limits::NUMBER_BITS) {
            let message = format!("too large: a number's limit is {} bits", limits::NUMBER_BITS);
            return Err(ParseError::new(column, message));
        }
        let point = Integer::from(radix).pow((digits.len() - whole_digits) as u32);
        let scale = Rational::from(base).pow(exponent.to_i32_wrapping());
        Ok(Rational::from((significand, point)) * scale)
    }

    /// The exponent after `marker`, or 0 if none follows.
    fn exponent(&mut self, marker: char) -> Integer {
        let signed = matches!(self.peek(1), Some('+' | '-'));
        let marked = self.peek(0).is_some_and(|c| c.eq_ignore_ascii_case(&marker));
        if !marked || !self.digit_at(1 + usize::from(signed)) {
            return Integer::ZERO;
        }
        let negative = self.peek(1) == Some('-');
        self.at += 1 + usize::from(signed);
        let size: Integer = self.take_while(|c| c.is_ascii_digit()).parse().expect("only digits");
        if negative { -size } else { size }
    }
}
