//! Reads a literal such as `1.5e3`, `1_000` or `0x1.8p1`, exactly.

use rug::{Integer, Rational, ops::Pow};

use super::cursor::{Cursor, is_space};
use super::token::{Fence, Kind};
use super::{Evidence, Lexer, Notation, ParseError, Style};
use crate::formula::parse::prose;
use crate::limits;

pub(super) fn starts_here(cursor: &Cursor) -> bool {
    cursor.digit_at(0) || cursor.peek(0) == Some('.') && cursor.digit_at(1)
}

/// The literal here. Without `signed_exponents`, `2e-1` ends before its `e`.
fn read(cursor: &mut Cursor, signed_exponents: bool) -> Result<Rational, ParseError> {
    let column = cursor.column();
    let hex = cursor.eat("0x") || cursor.eat("0X");
    let (radix, marker, base, bits_per_power) =
        if hex { (16, 'p', 2, 1.0) } else { (10, 'e', 10, std::f64::consts::LOG2_10) };
    let mut digits = run_of_digits(cursor, radix);
    let whole_digits = digits.len();
    if cursor.peek(0) == Some('.') && !ends_here(cursor) {
        cursor.at += 1;
        digits += &run_of_digits(cursor, radix);
    }
    let significand = Integer::from_str_radix(&digits, radix as i32)
        .map_err(|_| ParseError::new(column, "expected hex digits after `0x`"))?;
    let is_signed = matches!(cursor.peek(1), Some('+' | '-'));
    let exponent = if is_signed && !hex && !signed_exponents {
        Integer::ZERO
    } else {
        exponent(cursor, marker)
    };
    let bits = exponent.to_f64().abs() * bits_per_power + f64::from(significand.significant_bits());
    if bits > f64::from(limits::NUMBER_BITS) {
        let message = format!("too large: a number's limit is {} bits", limits::NUMBER_BITS);
        return Err(ParseError::new(column, message));
    }
    let point = Integer::from(radix).pow((digits.len() - whole_digits) as u32);
    Ok(Rational::from((significand, point)) * Rational::from(base).pow(exponent.to_i32_wrapping()))
}

/// Whether a dot here would be no decimal point: it is one of several, or it ends a sentence.
fn ends_here(cursor: &Cursor) -> bool {
    let mut after = cursor.rest().skip(1).skip_while(|&c| is_space(c));
    let word: String = after.clone().take_while(char::is_ascii_alphanumeric).collect();
    let starts_sentence =
        cursor.peek(1).is_some_and(is_space) && (prose::is_prose(&word) || word == "a");
    cursor.peek(1) == Some('.') || starts_sentence || after.next().is_none()
}

/// Digits, which may have single underscores between them.
fn run_of_digits(cursor: &mut Cursor, radix: u32) -> String {
    let mut digits = cursor.take_while(|c| c.is_digit(radix));
    while !digits.is_empty() && cursor.digit_at(1) && cursor.eat("_") {
        digits += &cursor.take_while(|c| c.is_digit(radix));
    }
    digits
}

/// The exponent after `marker`, or 0 if none follows.
fn exponent(cursor: &mut Cursor, marker: char) -> Integer {
    let signed = matches!(cursor.peek(1), Some('+' | '-'));
    let marked = cursor.peek(0).is_some_and(|c| c.eq_ignore_ascii_case(&marker));
    if !marked || !cursor.digit_at(1 + usize::from(signed)) {
        return Integer::ZERO;
    }
    let negative = cursor.peek(1) == Some('-');
    cursor.at += 1 + usize::from(signed);
    let size: Integer = cursor.take_while(|c| c.is_ascii_digit()).parse().unwrap_or_default();
    if negative { -size } else { size }
}

impl Lexer<'_> {
    pub(super) fn number(&mut self) -> Result<Kind, ParseError> {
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
        let before_e = read(&mut self.cursor, false)?;
        let end = std::mem::replace(&mut self.cursor.at, start);
        let whole = read(&mut self.cursor, true);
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
}
