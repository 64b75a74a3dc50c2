//! Runs of tokens that would parse, but that mean something else in some notation.

use super::ParseError;
use super::names::{self, Meaning};
use super::notation::{Notation, Style};
use super::token::{Fence, Kind, Operator, Token};
use crate::Unary;

/// Refuses what shows only in all the `tokens` of a text.
pub(super) fn refuse_in_whole(tokens: &[Token], style: Style) -> Result<(), ParseError> {
    let find = |texts: &[&str]| tokens.iter().find(|token| texts.contains(&token.text.as_str()));
    let has_bits = style.is(Notation::JavaScript)
        || style.is(Notation::Python) && !has_float_beside_caret(tokens);
    if let Some(token) = find(&["^", "|"]).filter(|_| has_bits) {
        let advice = format!(
            "in {} `{}` works on bits. Write `**` for a power, and `abs` for a size",
            style.notation, token.text
        );
        return Err(ParseError::ambiguous(token.column, &advice).unless_stated(style.notation));
    }
    if let Some(range) = find(&["Range"])
        .filter(|_| find(&["Max", "Min", "If"]).is_some() && find(&["/@", "Map"]).is_none())
    {
        let advice =
            "`Max`, `Min` and `If` do not take a list term by term. Write `n` for the range";
        return Err(ParseError::ambiguous(range.column, advice));
    }
    Ok(())
}

/// Whether some `^` has a float for an operand, so that Python would raise an error. The writer then
/// means a power, as in Sage.
fn has_float_beside_caret(tokens: &[Token]) -> bool {
    #[derive(Default)]
    struct Bracket {
        has_caret: bool,
        has_float: bool,
        gives_integer: bool,
    }
    let meaning = |token: &Token| token.word().and_then(names::meaning);
    let gives_integer = |token: &Token| match meaning(token) {
        Some(Meaning::Unary(op)) => op.takes_floor() || op == Unary::Factorial,
        meaning => {
            matches!(meaning, Some(Meaning::IntegerSqrt | Meaning::Binary(crate::Binary::Binomial)))
        }
    };
    let (mut inner, mut outer) = (Bracket::default(), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        match token.kind {
            Kind::Open(_) => {
                let gives_integer = at > 0 && gives_integer(&tokens[at - 1]);
                outer.push(std::mem::replace(
                    &mut inner,
                    Bracket { gives_integer, ..Bracket::default() },
                ));
            }
            Kind::Close(_) | Kind::Comma if inner.has_caret && inner.has_float => return true,
            Kind::Close(_) => {
                let closed = std::mem::replace(&mut inner, outer.pop().unwrap_or_default());
                inner.has_float |= closed.has_float && !closed.gives_integer;
            }
            Kind::Comma => (inner.has_caret, inner.has_float) = (false, false),
            Kind::Operator(Operator::Power) => inner.has_caret |= token.text == "^",
            Kind::Operator(Operator::Divide) => inner.has_float = true,
            Kind::Number(_) => {
                inner.has_float |= token.text.contains(['.', 'e']) && !token.text.contains('x')
            }
            Kind::Name(_) => {
                inner.has_float |= match meaning(token) {
                    Some(Meaning::Unary(op)) => op != Unary::Abs && !gives_integer(token),
                    meaning => matches!(meaning, Some(Meaning::Leaf(crate::Node::Constant(_)))),
                };
            }
            _ => {}
        }
    }
    inner.has_caret && inner.has_float
}

/// Refuses what shows in a few neighbouring `tokens` of an expression.
pub(super) fn refuse(tokens: &[Token], style: Style) -> Result<(), ParseError> {
    use Kind::{Close, Factorial, Fraction, Name, Number, Open, Radical};
    let kinds: Vec<&Kind> = tokens.iter().map(|token| &token.kind).collect();
    for (index, pair) in tokens.windows(2).enumerate() {
        let (first, second) = (&pair[0], &pair[1]);
        let advice = match kinds[index..] {
            [Number(_), Fraction, ref rest @ ..]
                if after_numeral(rest).and_then(after_numeral).is_some() =>
            {
                "write `+` for a mixed number, or `*` for a product"
            }
            [Kind::Operator(Operator::FloorDivide), Name(_), ..]
                if second.text == "N" && tokens.iter().any(|token| token.text == "n") =>
            {
                "in Mathematica `//` applies a function. Leave that out, or give `N` its values"
            }
            [Kind::Operator(Operator::Power), Name(_) | Number(_), Factorial, ..]
                if style.is_clearly(Notation::Latex) =>
            {
                "LaTeX raises one symbol only. Write `^{n!}` or `(…)!`"
            }
            [Kind::Operator(Operator::Power), Number(_), ..]
                if style.is_stated(Notation::Latex) && second.text.len() > 1 =>
            {
                "LaTeX raises one digit only. Put the number in braces"
            }
            [Name(_), Name(_) | Number(_), ..]
                if first.text == "#"
                    && !second.spaced
                    && !second.text.starts_with(char::is_alphabetic) =>
            {
                "only a function of one slot is read: write it as `#`"
            }
            [Kind::Bar, Kind::Bar, ..] | [Kind::Ampersand, Kind::Ampersand, ..]
                if style.is(Notation::Pari) =>
            {
                "`||` and `&&` are not read: put one `if` inside another"
            }
            [Number(_) | Close(_), Open(Fence::Round), Number(_), Close(_)]
                if second.spaced
                    && (style.is(Notation::Latex) || style.is_clearly(Notation::Oeis)) =>
            {
                "leave out an equation's number, or write `*` for a product"
            }
            [Number(_), Open(Fence::Round), ..] if style.is(Notation::Maple) && !second.spaced => {
                "to Maple `2(x)` is 2. Write `*` for a product"
            }
            [Name(name), Open(Fence::Brace), ..]
                if names::is_function(name)
                    && !["min", "max"].contains(&&**name)
                    && !style.is(Notation::Latex)
                    && !second.spaced =>
            {
                "write round brackets for an argument, or `frac(…)` for a fractional part"
            }
            [Number(_), Open(Fence::Round), Number(_), Close(_), ..]
                if first.text.contains('.') && !second.spaced =>
            {
                "write a repeating decimal as a fraction, or `*` for a product"
            }
            [Number(_), Kind::Operator(Operator::Remainder), Kind::Operator(_), ..] => {
                "write `/100` for per cent, or `mod(x,y)` for a remainder"
            }
            [Close(_), Radical(_), ..]
                if first.text.ends_with(['³', '⁴', '⁵']) && !second.spaced =>
            {
                "write `root(x,k)` for a root, or `*` after a power"
            }
            _ => continue,
        };
        return Err(ParseError::ambiguous(second.column, advice));
    }
    Ok(())
}

/// What follows an argument of LaTeX's that is a number.
fn after_numeral<'a, 'b>(kinds: &'a [&'b Kind]) -> Option<&'a [&'b Kind]> {
    match kinds {
        [Kind::Number(_), rest @ ..]
        | [Kind::Open(_), Kind::Number(_), Kind::Close(_), rest @ ..] => Some(rest),
        _ => None,
    }
}
