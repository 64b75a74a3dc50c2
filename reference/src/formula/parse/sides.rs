//! Chooses among the sides of a definition such as `phi = golden ratio = 1.618...`.

use rug::Integer;

use super::names::{self, Meaning};
use super::scope::surplus;
use super::token::{Kind, Token};
use super::{Parsed, Parser, prose, runs};
use crate::{Constant, Node};

impl<'a> Parser<'a> {
    /// The value of `x = y = z`, which the text says are equal: that of the first side that has one.
    pub(super) fn sides(&mut self, tokens: &'a [Token], name: Option<&Token>) -> Parsed {
        let mut sides = runs::split(tokens, Token::is_equals);
        if let Some(side) = sides.iter().find(|side| {
            sides.len() > 1 && prose::has_condition(side) && runs::call(side).is_none()
        }) {
            return Err(surplus(side, tokens));
        }
        // A lone number may be rounded, and a lone name may not be ours.
        sides.sort_by_key(|side| side.len() == 1);
        let mut first_error = None;
        for side in sides {
            let value = match prose::constant(side).or_else(|| approximated(side, name?)) {
                Some(constant) => Ok(self.builder.add(Node::Constant(constant))),
                None => self.expression(side),
            };
            match value {
                Ok(value) => return Ok(value),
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
