//! Runs of tokens that would parse, but that mean something else in some notation.

use super::ParseError;
use super::token::{Fence, Kind, Operator, Token};

pub(super) fn refuse_lookalikes(tokens: &[Token]) -> Result<(), ParseError> {
    use Kind::{Close, Fraction, Name, Number, Open, Radical};
    let kinds: Vec<&Kind> = tokens.iter().map(|token| &token.kind).collect();
    let is_mathematica =
        kinds.windows(2).any(|pair| matches!(pair, [Name(_), Open(Fence::Square)]));
    for (index, pair) in tokens.windows(2).enumerate() {
        let (first, second) = (&pair[0], &pair[1]);
        let advice = match kinds[index..] {
            [Kind::Operator(Operator::FloorDivide), Name(_), ..]
                if first.text == "//" && is_mathematica =>
            {
                "in Mathematica `//` applies a function. Leave that out, or write `floor(x/y)`"
            }
            [
                Number(_),
                Fraction,
                Open(_),
                Number(_),
                Close(_),
                Open(_),
                Number(_),
                Close(_),
                ..,
            ] => "write `+` for a mixed number, or `*` for a product",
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
        return Err(ParseError::new(second.column, format!("this is ambiguous: {advice}")));
    }
    Ok(())
}
