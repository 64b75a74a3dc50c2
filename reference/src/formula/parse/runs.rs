//! Takes a run of tokens apart by its brackets, without parsing it.

use super::token::{Fence, Kind, Token};

/// The places of the tokens that are inside no bracket, and of the outermost brackets themselves.
pub(super) fn outermost(tokens: &[Token]) -> impl Iterator<Item = usize> {
    let mut depth = 0_usize;
    (0..tokens.len()).filter(move |&at| match tokens[at].kind {
        Kind::Open(_) => {
            depth += 1;
            depth == 1
        }
        Kind::Close(_) => {
            depth = depth.saturating_sub(1);
            depth == 0
        }
        _ => depth == 0,
    })
}

/// The parts between the outermost tokens that pass `is_cut`.
pub(super) fn split(tokens: &[Token], is_cut: impl Fn(&Token) -> bool) -> Vec<&[Token]> {
    let mut start = 0;
    let cuts = outermost(tokens).filter(|&at| is_cut(&tokens[at])).chain([tokens.len()]);
    cuts.map(|at| &tokens[std::mem::replace(&mut start, at + 1)..at]).collect()
}

/// What stands before and after the first outermost token of `kind`.
pub(super) fn split_once<'a>(tokens: &'a [Token], kind: &Kind) -> Option<[&'a [Token]; 2]> {
    let at = outermost(tokens).find(|&at| tokens[at].kind == *kind)?;
    Some([&tokens[..at], &tokens[at + 1..]])
}

/// The items of a list with commas.
pub(super) fn items(tokens: &[Token]) -> Vec<&[Token]> {
    split(tokens, |token| token.kind == Kind::Comma)
}

/// What is inside the `fence` with which `tokens` start, and what follows it.
pub(super) fn leading(tokens: &[Token], fence: Fence) -> Option<[&[Token]; 2]> {
    tokens.first().filter(|first| first.kind == Kind::Open(fence))?;
    let end = outermost(tokens).nth(1).filter(|&end| tokens[end].kind == Kind::Close(fence))?;
    Some([&tokens[1..end], &tokens[end + 1..]])
}

/// What is inside `fence`, if `tokens` are one such bracket.
pub(super) fn inside(tokens: &[Token], fence: Fence) -> Option<&[Token]> {
    leading(tokens, fence).filter(|[_, rest]| rest.is_empty()).map(|[inside, _]| inside)
}

/// A name and its arguments.
pub(super) struct Call<'a> {
    pub name: &'a Token,
    pub arguments: Vec<&'a [Token]>,
}

/// The call that `tokens` are, with round or square brackets.
pub(super) fn call(tokens: &[Token]) -> Option<Call<'_>> {
    let (name, rest) = tokens.split_first().filter(|(name, _)| name.is_name())?;
    let arguments = inside(rest, Fence::Round).or_else(|| inside(rest, Fence::Square))?;
    Some(Call { name, arguments: items(arguments) })
}

/// `tokens` as they were typed, but for the width of spaces, and cut short if they are many.
pub(super) fn quoted(tokens: &[Token]) -> String {
    /// In characters, so that a message stays near one line.
    const SHOWN: usize = 60;
    let spaced = |token: &Token| format!("{}{}", if token.spaced { " " } else { "" }, token.text);
    let text: String = tokens.iter().map(spaced).collect();
    let shown: String = text.trim().chars().filter(|c| !c.is_control()).take(SHOWN).collect();
    format!("`{shown}{}`", if text.trim().chars().count() > SHOWN { "…" } else { "" })
}
