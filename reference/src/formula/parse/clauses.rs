//! Cuts a text into clauses, and sets aside those that are only words.

use rug::Integer;

use super::notation::Notation;
use super::token::{CONNECTIVES, Fence, Kind, Operator, Token};
use super::{names, prose, runs};
use crate::Relation;

/// The clauses of a whole text.
#[derive(Default)]
pub(super) struct Clauses<'a> {
    /// Those that define or compute something.
    pub formal: Vec<&'a [Token]>,
    /// Titles and remarks.
    pub remarks: Vec<&'a [Token]>,
    /// The least n that a condition such as `n > 0` allows.
    pub least_n: Option<Integer>,
    /// Whether one says that `[x]` is the floor.
    pub has_square_floors: bool,
}

impl<'a> Clauses<'a> {
    pub(super) fn new(mut tokens: &'a [Token], notation: Notation) -> Self {
        let mut clauses = Self::default();
        if let Some([title, rest]) = runs::split_once(tokens, &Kind::Colon)
            && rest.first().is_some_and(|name| name.text == "a")
            && prose::is_title(title)
            && !notation.is_algebra()
        {
            clauses.remarks.push(title);
            tokens = rest;
        }
        let starts_pointer =
            |&at: &usize| tokens[at].ends_sentence() && prose::is_pointer(&tokens[at + 1..]);
        let (tokens, pointer) = tokens.split_at(
            runs::outermost(tokens).find(starts_pointer).map_or(tokens.len(), |at| at + 1),
        );
        let (tokens, first_listed) = without_listed_n(tokens);
        clauses.least_n = first_listed;
        for clause in cut(tokens, notation, true) {
            clauses.add(clause);
        }
        clauses.remarks.extend(Some(pointer).filter(|pointer| !pointer.is_empty()));
        clauses
    }

    fn add(&mut self, mut clause: &'a [Token]) {
        while let Some([before, aside]) = closing_aside(clause)
            && self.set_aside(aside)
        {
            clause = before;
        }
        // `for n = 1, 2, ...` leaves its first word behind.
        let is_spent = clause.is_empty() || matches!(clause, [only] if only.text == "for");
        if !is_spent && !self.set_aside(clause) {
            self.formal.push(clause);
        }
    }

    /// Takes `tokens` in, if they are no part of the formula itself.
    fn set_aside(&mut self, tokens: &'a [Token]) -> bool {
        if let Some(least) = least_n(tokens) {
            self.least_n = self.least_n.take().max(Some(least));
        } else if explains(tokens, Fence::Square, &["floor"]) {
            self.has_square_floors = true;
        } else if prose::is_remark(tokens) {
            self.remarks.push(tokens);
        } else {
            return explains(tokens, Fence::Brace, &["fractional", "frac"]);
        }
        true
    }
}

/// The statements in `tokens`. In the `whole` text, commas and words such as `where` part them too.
pub(super) fn cut(tokens: &[Token], notation: Notation, whole: bool) -> Vec<&[Token]> {
    let is_separator = |at: usize| {
        let (before, after) = (at.checked_sub(1).map(|at| &tokens[at]), tokens.get(at + 1));
        let is_number =
            |token: Option<&Token>| token.is_some_and(|t| matches!(t.kind, Kind::Number(_)));
        let is_called =
            after.is_some_and(|next| matches!(next.kind, Kind::Open(_)) && !next.spaced);
        match &tokens[at].kind {
            Kind::Semicolon | Kind::Stop => true,
            Kind::Colon => !notation.is_code(),
            // `1,5` gets an error of its own.
            Kind::Comma => whole && !(is_number(before) && is_number(after)),
            Kind::Name(word) if before.is_some() || !notation.is_algebra() => {
                let is_function =
                    word == "if" && after.is_some_and(|next| matches!(next.kind, Kind::Open(_)));
                whole && CONNECTIVES.contains(&word.as_str()) && !is_called && !is_function
            }
            _ => false,
        }
    };
    let (mut parts, mut start) = (Vec::<std::ops::Range<usize>>::new(), 0);
    for at in runs::outermost(tokens) {
        if is_separator(at) {
            // A condition keeps its first word, which shows it to be one.
            let defines = tokens.get(at + 2).is_some_and(|token| token.kind == Kind::Equals);
            let is_kept =
                tokens[at].word().is_some_and(|word| word == "if" || word == "for" && !defines);
            parts.push(std::mem::replace(&mut start, at + usize::from(!is_kept))..at);
        } else if whole && at > start && starts_statement(&tokens[at - 1], &tokens[at]) {
            parts.push(std::mem::replace(&mut start, at)..at);
        }
    }
    parts.push(start..tokens.len());
    parts.retain(|part| !part.is_empty());
    if notation == Notation::Pari {
        // A function's body runs on past the statements that set its locals.
        let mut is_open = false;
        parts.dedup_by(|next, part| {
            is_open = sets_local(&tokens[part.clone()]);
            part.end = if is_open { next.end } else { part.end };
            is_open
        });
    }
    parts.into_iter().map(|part| &tokens[part]).collect()
}

/// Whether `token` is an operand that starts a line, after one that ends the line before.
fn starts_statement(last: &Token, token: &Token) -> bool {
    let is_function = last.word().is_some_and(names::is_function);
    token.starts_line && token.starts_operand() && last.ends_operand() && !is_function
}

/// Whether `tokens` define a function whose body so far ends by giving a local its value.
fn sets_local(tokens: &[Token]) -> bool {
    let Some([head, body]) = runs::split_once(tokens, &Kind::Equals) else { return false };
    let last = &body[body.iter().rposition(|t| t.kind == Kind::Semicolon).map_or(0, |at| at + 1)..];
    let is_declaration =
        runs::call(last).is_some_and(|call| ["my", "local"].contains(&&*call.name.text));
    let is_assignment = last.get(1).is_some_and(|second| second.kind == Kind::Equals);
    runs::call(head).is_some() && (is_declaration || is_assignment)
}

/// What comes before a bracket that closes `clause` and stands apart from it, and what is in that.
fn closing_aside(clause: &[Token]) -> Option<[&[Token]; 2]> {
    let open =
        runs::outermost(clause).filter(|&at| matches!(clause[at].kind, Kind::Open(_))).last()?;
    let (before, bracket) = clause.split_at(open);
    let stands_apart = match before {
        [] => true,
        // `r = 2 (golden ratio)` may be a product.
        [.., equals, last] if equals.kind == Kind::Equals => !matches!(last.kind, Kind::Number(_)),
        [.., last] => last.ends_operand(),
    };
    let aside =
        runs::inside(bracket, Fence::Round).filter(|_| stands_apart && bracket[0].spaced)?;
    Some([before, aside])
}

/// The least n for which a condition such as `all n > 0` holds.
fn least_n(tokens: &[Token]) -> Option<Integer> {
    let is_filler = |token: &&Token| {
        token
            .word()
            .is_some_and(|word| ["for", "if", "all", "any", "integer", "integers"].contains(&word))
    };
    let (bound, is_strict) = match &tokens[tokens.iter().take_while(is_filler).count()..] {
        [
            n,
            Token {
                kind: Kind::Relation(relation @ (Relation::AtLeast | Relation::Greater)), ..
            },
            bound @ ..,
        ] if n.text == "n" => (bound, *relation == Relation::Greater),
        [
            bound @ ..,
            Token { kind: Kind::Relation(relation @ (Relation::AtMost | Relation::Less)), .. },
            n,
        ] if n.text == "n" => (bound, *relation == Relation::Less),
        _ => return None,
    };
    integer(bound).map(|bound| bound + u32::from(is_strict))
}

/// `tokens` without a closing `n = 1, 2, 3, ...`, and the first n of that.
fn without_listed_n(tokens: &[Token]) -> (&[Token], Option<Integer>) {
    let listed = || {
        let dots = tokens
            .iter()
            .rposition(|token| token.kind != Kind::Stop)
            .filter(|&at| tokens[at].kind == Kind::Dots)?;
        let start = tokens
            .windows(2)
            .rposition(|pair| pair[0].text == "n" && pair[1].kind == Kind::Equals)?;
        let items = runs::items(tokens.get(start + 2..dots)?);
        let values: Vec<Integer> = items
            .iter()
            .filter(|item| !item.is_empty())
            .map(|item| integer(item))
            .collect::<Option<_>>()?;
        let are_consecutive =
            values.len() > 1 && values.windows(2).all(|pair| pair[0].clone() + 1 == pair[1]);
        are_consecutive.then(|| (&tokens[..start], Some(values[0].clone())))
    };
    listed().unwrap_or((tokens, None))
}

/// The integer that `tokens` spell.
pub(super) fn integer(tokens: &[Token]) -> Option<Integer> {
    match tokens {
        [Token { kind: Kind::Number(value), .. }] if value.is_integer() => {
            Some(value.numer().clone())
        }
        [sign, _] if sign.kind == Kind::Operator(Operator::Minus) => {
            integer(&tokens[1..]).map(|size| -size)
        }
        _ => None,
    }
}

/// Whether `tokens` say what `fence` stands for, as `[ ] denotes the floor function` does.
fn explains(tokens: &[Token], fence: Fence, meanings: &[&str]) -> bool {
    /// Words that may stand around the meaning.
    const FILLERS: [&str; 12] = [
        "=",
        "is",
        "denotes",
        "represents",
        "means",
        "the",
        "function",
        "part",
        "of",
        "x",
        "(",
        ")",
    ];
    let Some([inside, rest]) = runs::leading(tokens, fence) else { return false };
    let mut content = rest.iter().filter(|token| !FILLERS.contains(&token.text.as_str()));
    let is_meaning =
        content.next().and_then(Token::word).is_some_and(|word| meanings.contains(&word));
    inside.len() <= 1 && is_meaning && content.next().is_none()
}
