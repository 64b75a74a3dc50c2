//! The words around a formula: which say nothing of its value, and which name a constant.

use super::names;
use super::token::{self, Kind, Operator, Token};
use crate::Constant;

/// Words with which a formula holds only in some cases.
const CONDITIONS: &[&str] = &[
    "if",
    "when",
    "unless",
    "except",
    "otherwise",
    "else",
    "odd",
    "even",
    "prime",
    "primes",
    "only",
    "but",
    "not",
];

/// Words with which something more is done to a formula's value.
const OPERATIONS: &[&str] = &[
    "absolute",
    "antidiagonals",
    "array",
    "base",
    "binary",
    "complement",
    "conjugate",
    "degrees",
    "differences",
    "digit",
    "digits",
    "divided",
    "doubled",
    "down",
    "first",
    "half",
    "halved",
    "inverse",
    "last",
    "minus",
    "mod",
    "modulo",
    "nearest",
    "negated",
    "offset",
    "omitted",
    "omitting",
    "plus",
    "reciprocal",
    "removed",
    "repeated",
    "reversed",
    "rounded",
    "rows",
    "shifted",
    "sorted",
    "squared",
    "sum",
    "sums",
    "then",
    "times",
    "twice",
    "up",
    "without",
];

/// Words that start a pointer to somewhere else.
const POINTERS: &[&str] = &["also", "cf", "see"];

/// Words that show that a remark only says what something is called.
const NAMING: &[&str] = &["a", "an", "the", "constant", "end", "numbers", "ratio", "sequence"];

/// Whether `text` has a word near its start that is no part of any formula.
pub(super) fn is_prose(text: &str) -> bool {
    /// Prose would have shown itself by then, and a long line may be asked about many times.
    const PIECES: usize = 200;
    text.split(|c: char| !c.is_alphabetic()).take(PIECES).any(|word| {
        let word = word.to_lowercase();
        word.len() > 1
            && word.is_ascii()
            && names::meaning(&word).is_none()
            && token::of_command(&word).is_none()
    })
}

fn has_any(tokens: &[Token], words: &[&str]) -> bool {
    tokens.iter().filter_map(Token::word).any(|word| words.contains(&word))
}

pub(super) fn has_condition(tokens: &[Token]) -> bool {
    has_any(tokens, CONDITIONS)
}

/// Whether `tokens` start as `See …` does.
pub(super) fn is_pointer(tokens: &[Token]) -> bool {
    has_any(&tokens[..tokens.len().min(1)], POINTERS)
}

/// Whether `tokens` can be the title in `Lower Wythoff sequence: a(n) = …`.
pub(super) fn is_title(tokens: &[Token]) -> bool {
    let is_formal = |token: &Token| matches!(token.kind, Kind::Equals | Kind::Relation(_));
    tokens.iter().any(|token| is_prose(&token.text))
        && !tokens.iter().any(is_formal)
        && !has_condition(tokens)
}

/// Whether `tokens` are mere words that name something, such as `the golden ratio`.
pub(super) fn is_remark(tokens: &[Token]) -> bool {
    let is_wordy = |token: &Token| match &token.kind {
        Kind::Name(word) => word != "n",
        Kind::Stop | Kind::Comma => true,
        Kind::Operator(Operator::Minus) => !token.spaced,
        _ => ["'", "’", "\""].contains(&token.text.as_str()),
    };
    // `phi is the tribonacci constant` defines, and so must be understood.
    let defines = tokens.first().and_then(Token::word).is_some_and(|first| {
        names::meaning(first).is_some()
            || first != "this" && tokens.get(1).is_some_and(Token::is_equals)
    });
    tokens.iter().all(is_wordy)
        && !defines
        && tokens.iter().any(|token| is_prose(&token.text))
        && (is_pointer(tokens) || has_any(tokens, NAMING))
        && !has_condition(tokens)
        && !has_any(tokens, OPERATIONS)
}

/// The constant that `tokens` name, in words or by its number in OEIS.
pub(super) fn constant(tokens: &[Token]) -> Option<Constant> {
    let is_content =
        |token: &&Token| !["the", "(", ")", "'", "’", "s"].contains(&token.text.as_str());
    let words: Option<Vec<&str>> = tokens.iter().filter(is_content).map(Token::word).collect();
    match words?[..] {
        ["golden", "ratio" | "mean" | "section" | "number"]
        | ["golden", "ratio", "a001622"]
        | ["a001622"] => Some(Constant::Phi),
        ["euler", "number"] | ["napier", "constant"] | ["a001113"] => Some(Constant::E),
        ["base", "of", "natural", "logarithm" | "logarithms" | "logs"] => Some(Constant::E),
        ["a000796"] => Some(Constant::Pi),
        _ => None,
    }
}
