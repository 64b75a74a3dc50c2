//! Chooses among the sides of a definition such as `phi = golden ratio = 1.618...`.

use rug::Integer;

use super::names::{self, Meaning};
use super::scope::surplus;
use super::token::{Kind, Operator, Token};
use super::{Parsed, Parser, prose, runs};
use crate::{Constant, Node};

impl<'a> Parser<'a> {
    /// The value of `x = y = z`, which the text says are equal: that of the first side that has one.
    pub(super) fn sides(&mut self, tokens: &'a [Token], name: Option<&Token>) -> Parsed {
        let mut sides = runs::split(tokens, Token::is_equals);
        // `2^n = 1 mod 3` is a congruence.
        let has_mod =
            |side: &[Token]| runs::split_once(side, &Kind::Operator(Operator::Mod)).is_some();
        let is_odd =
            |side: &&&[Token]| !prose::is_restatement(side) || has_mod(side) && !has_mod(sides[0]);
        if let Some(side) = sides[1..].iter().find(is_odd) {
            return Err(surplus(side, tokens));
        }
        // A decimal beside other sides may be rounded, and a lone name may not be ours.
        let is_decimal = |side: &&[Token]| matches!(side, [Token { kind: Kind::Number(x), .. }] if !x.is_integer());
        if !sides.iter().all(is_decimal) {
            sides.retain(|side| !is_decimal(side));
        }
        sides.sort_by_key(|side| side.len() == 1);
        let has_several_formulas = sides.len() > 1 && tokens.iter().any(|token| token.text == "n");
        let mut first_error = None;
        for side in sides {
            let value = match prose::constant(side).or_else(|| approximated(side, name?)) {
                Some(constant) => Ok(self.builder.add(Node::Constant(constant))),
                None => self.expression(side),
            };
            match value {
                Ok(value) => {
                    if has_several_formulas && !self.style.notation.is_algebra() {
                        self.notes.push(format!(
                            "{} is read, and its other forms are not checked",
                            runs::quoted(side)
                        ));
                    }
                    return Ok(value);
                }
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        Err(first_error.expect("there is a side"))
    }
}

/// Our constant `name`, if `side` gives its first digits, as in `phi = 1.618...`.
fn approximated(side: &[Token], name: &Token) -> Option<Constant> {
    let [Token { kind: Kind::Number(digits), text, .. }, Token { kind: Kind::Dots, .. }] = side
    else {
        return None;
    };
    let Meaning::Leaf(Node::Constant(constant)) = names::meaning(name.word()?)? else {
        return None;
    };
    let (places, precision) = (text.split_once('.')?.1.len() as u32, crate::Precision::default());
    let scale = crate::Real::from(Integer::from(Integer::u_pow_u(10, places)));
    let gap = &(&constant.value() - &digits.clone().into()) * &scale;
    (gap.abs(precision).ok()?.floor(precision).ok()? == 0).then_some(constant)
}
