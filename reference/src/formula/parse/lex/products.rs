//! Products that are written as one word.

use std::collections::HashSet;

use super::names;
use super::token::{self, Kind, Token};

/// `tokens` with each word such as `ns` taken apart, if its letters are n, `variables`, or defined.
pub(super) fn with_products_apart(tokens: Vec<Token>, variables: &[&str]) -> Vec<Token> {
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
