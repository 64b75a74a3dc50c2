//! Products that are written as one word.

use std::collections::HashSet;

use super::names;
use super::token::{self, Kind, Token};

/// What a product may hold beside names that the text defines.
const BUILT_IN: [&str; 4] = ["n", "pi", "Pi", "phi"];

/// `tokens` with each word such as `ns` taken apart, if it joins `variables` or defined names to one
/// another, or to n.
pub(super) fn with_products_apart(tokens: Vec<Token>, variables: &[&str]) -> Vec<Token> {
    let defined = tokens.windows(2).filter(|pair| pair[0].is_name() && pair[1].is_equals());
    let own: HashSet<&str> =
        defined.map(|pair| &*pair[0].text).chain(variables.iter().copied()).collect();
    let apart = |token: &Token| {
        let is_word = |word: &str| {
            names::meaning(word).is_some() || token::CONNECTIVES.contains(&word) || word == "is"
        };
        token.word().filter(|word| !is_word(word) && !own.contains(&*token.text))?;
        let factors = factors(&token.text, |name| own.contains(name) || BUILT_IN.contains(&name))?;
        factors.iter().find(|name| own.contains(*name))?;
        let mut place = token.clone();
        let factor = |name: &str| {
            let is_variable = variables.contains(&name);
            place.kind = if is_variable {
                Kind::Variable(name.to_owned())
            } else {
                Kind::Name(name.to_lowercase())
            };
            place.text = name.to_owned();
            let next = Token::new(Kind::End, place.end());
            std::mem::replace(&mut place, next)
        };
        Some(factors.into_iter().map(factor).collect())
    };
    tokens.iter().flat_map(|token| apart(token).unwrap_or_else(|| vec![token.clone()])).collect()
}

/// The names of which `word` is made, if they can be told apart in just one way.
fn factors(mut word: &str, is_name: impl Fn(&str) -> bool) -> Option<Vec<&str>> {
    /// Longer names are not run together.
    const LONGEST: usize = 5;
    let mut found = Vec::new();
    while !word.is_empty() {
        let mut starts =
            (1..=LONGEST).filter_map(|length| word.get(..length)).filter(|start| is_name(start));
        let name = starts.next().filter(|_| starts.next().is_none())?;
        word = &word[name.len()..];
        found.push(name);
    }
    Some(found)
}
