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
const POINTERS: &[&str] = &["cf", "see"];

/// Words that show that a remark only says what something is called, or where it is from.
const NAMING: &[&str] = &[
    "conjectured",
    "constant",
    "cubes",
    "end",
    "formula",
    "mean",
    "number",
    "numbers",
    "ratio",
    "section",
    "sequence",
    "squares",
];

/// Words that make a title a condition or an instruction, if it starts with one.
const OPENINGS: &[&str] = &["for", "if", "in", "mod", "modulo", "rounded", "unless", "when"];

/// Whether `word`, in lower case, is the number of an OEIS entry: `a` and six digits.
pub(super) fn is_entry(word: &str) -> bool {
    word.strip_prefix('a')
        .is_some_and(|number| number.len() == 6 && number.bytes().all(|b| b.is_ascii_digit()))
}

/// Whether `text` has a word near its start that is no part of any formula.
pub(super) fn is_prose(text: &str) -> bool {
    /// Prose would have shown itself by then, and a long line may be asked about many times.
    const PIECES: usize = 200;
    text.get(..7).is_some_and(|start| is_entry(&start.to_lowercase()))
        || text.split(|c: char| !c.is_alphabetic()).take(PIECES).any(|word| {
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

fn starts_with(tokens: &[Token], words: &[&str]) -> bool {
    has_any(&tokens[..tokens.len().min(1)], words)
}

/// Whether `tokens` are a sentence such as `See A001622.`
pub(super) fn is_pointer(tokens: &[Token]) -> bool {
    starts_with(tokens, POINTERS)
        && !has_any(tokens, CONDITIONS)
        && tokens.iter().all(|token| token.kind != Kind::Equals)
}

/// Whether `tokens` can be the title in `Lower Wythoff sequence: a(n) = …`.
pub(super) fn is_title(tokens: &[Token]) -> bool {
    let is_formal = |token: &Token| matches!(token.kind, Kind::Equals | Kind::Relation(_));
    let is_about_n = has_any(tokens, CONDITIONS) && has_any(tokens, &["n"]);
    tokens.iter().any(|token| is_prose(&token.text))
        && !tokens.iter().any(is_formal)
        && !is_about_n
        && !starts_with(tokens, OPENINGS)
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
    let names = has_any(tokens, NAMING) || tokens.iter().filter_map(Token::word).any(is_entry);
    tokens.iter().all(is_wordy)
        && names
        && !defines
        && !starts_with(tokens, OPENINGS)
        && !may_alter(tokens)
}

fn may_alter(tokens: &[Token]) -> bool {
    has_any(tokens, CONDITIONS) || has_any(tokens, OPERATIONS)
}

/// Whether `tokens` have two words in a row, of which the second is no part of any formula.
pub(super) fn has_phrase(tokens: &[Token]) -> bool {
    tokens.windows(2).any(|pair| {
        pair[0].word().is_some_and(|word| word.len() > 1)
            && pair[1].spaced
            && pair[1].word().is_some_and(is_prose)
    })
}

/// Whether `tokens`, after `=` or `is`, can only be another form of a value, or its name.
pub(super) fn is_restatement(tokens: &[Token]) -> bool {
    let is_sum = starts_with(tokens, &["sum"]) && !may_alter(&tokens[1..]);
    is_remark(tokens)
        || constant(tokens).is_some()
        || !has_phrase(tokens) && (is_sum || !may_alter(tokens))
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
