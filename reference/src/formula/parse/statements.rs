//! Tells what a statement is: a definition, an expression, or a wrapper that lists a function's terms.

use rug::Integer;

use super::notation::Notation;
use super::runs::{self, Call};
use super::token::{Fence, Kind, Token};
use super::{ParseError, clauses};

/// A value, or with parameters a function.
#[derive(Clone)]
pub(super) struct Function<'a> {
    pub parameters: Vec<&'a Token>,
    pub body: &'a [Token],
}

pub(super) enum Statement<'a> {
    /// `r = …`, `a(n) = …` or `a := n -> …`.
    Definition(&'a Token, Function<'a>),
    /// `a(0) = …`.
    Term {
        name: &'a Token,
        at: Integer,
        value: &'a [Token],
    },
    Result(Outcome<'a>),
}

/// What a run of statements comes to.
pub(super) enum Outcome<'a> {
    Expression(&'a [Token]),
    /// The terms of a function, as in `Table[…, {n, 0, 50}]` or `n -> …`.
    Terms(Function<'a>),
    /// The terms of the function of this name, as in `Array[a, 50]`.
    TermsOf(&'a Token),
}

impl Outcome<'_> {
    pub(super) fn tokens(&self) -> &[Token] {
        match self {
            Self::Expression(body) | Self::Terms(Function { body, .. }) => body,
            Self::TermsOf(name) => std::slice::from_ref(name),
        }
    }
}

/// What `tokens` state. They may come to several statements, or to none, as `Digits := 100` does.
pub(super) fn read(tokens: &[Token], notation: Notation) -> Result<Vec<Statement<'_>>, ParseError> {
    let (mut pending, mut statements) = (vec![tokens], Vec::new());
    // Each round may take off one bracket, and looks at all that is inside.
    for depth in 0.. {
        let mut inner = Vec::new();
        for tokens in pending {
            match unwrapped(tokens, notation) {
                Some(parts) => inner.extend(parts),
                None => statements.push(statement(tokens, notation)?),
            }
        }
        let Some(first) = inner.first() else { break };
        super::check_levels(depth, "brackets", first.first().map_or(1, |token| token.column))?;
        pending = inner;
    }
    Ok(statements)
}

/// The statements inside `tokens`, if those only group some.
fn unwrapped(tokens: &[Token], notation: Notation) -> Option<Vec<&[Token]>> {
    let cut = |tokens| clauses::cut(tokens, notation, false);
    let definitions = |mut list: Vec<_>| {
        list.retain(|item: &&[Token]| item.len() != 1);
        list
    };
    let is_compound = |inside: &&[Token]| {
        runs::outermost(inside).any(|at| matches!(inside[at].kind, Kind::Equals | Kind::Semicolon))
    };
    if let Some(inside) = runs::inside(tokens, Fence::Brace) {
        return (is_compound(&inside) || notation == Notation::Pari && has_pari_body(tokens))
            .then(|| cut(inside));
    }
    if !notation.is_algebra() {
        return None;
    }
    if let Some(inside) = runs::inside(tokens, Fence::Round).filter(is_compound) {
        return Some(cut(inside));
    }
    let call = runs::call(tokens);
    match (tokens.first()?.text.as_str(), call.as_ref().map(|call| &call.arguments[..])) {
        ("my" | "local", Some(locals)) => Some(definitions(locals.to_vec())),
        ("With" | "Module" | "Block", Some(&[locals, body])) => {
            let locals = runs::items(runs::inside(locals, Fence::Brace)?);
            Some([definitions(locals), cut(body)].concat())
        }
        ("return" | "RETURN", arguments) if arguments.is_some() || notation == Notation::Maple => {
            Some(vec![&tokens[1..]])
        }
        ("default" | "Clear", Some(_)) | ("restart", None) => Some(Vec::new()),
        ("with", Some(&[[_]])) => Some(Vec::new()),
        ("Digits" | "local" | "option", None) if notation == Notation::Maple => {
            let is_assigned = tokens[0].text == "local" && is_compound(&tokens);
            Some(if is_assigned { definitions(runs::items(&tokens[1..])) } else { Vec::new() })
        }
        _ => runs::inside(tokens, Fence::Square)
            .filter(|inside| runs::call(inside).is_some_and(|call| call.name.text == "seq"))
            .map(|inside| vec![inside]),
    }
}

/// Whether `tokens`, in braces, can only be a body. `{n*Pi}` may be a fractional part.
fn has_pari_body(tokens: &[Token]) -> bool {
    tokens
        .iter()
        .any(|token| token.text == "\\" || token.text == "if" || token.text.starts_with("sqrtint"))
}

fn statement(tokens: &[Token], notation: Notation) -> Result<Statement<'_>, ParseError> {
    if let [name, verb, body @ ..] = tokens
        && name.is_name()
        && verb.is_equals()
    {
        let function = function(body).unwrap_or(Function { parameters: Vec::new(), body });
        return Ok(Statement::Definition(name, function));
    }
    if let Some([head, body]) = runs::split_once(tokens, &Kind::Equals)
        && let Some(Call { name, arguments }) = runs::call(head).or_else(|| subscripted(head))
    {
        if let Some(parameters) = arguments.iter().map(|&tokens| parameter(tokens)).collect() {
            return Ok(Statement::Definition(name, Function { parameters, body }));
        }
        if let [argument] = arguments[..]
            && let Some(at) = clauses::integer(argument)
        {
            return Ok(Statement::Term { name, at, value: body });
        }
    }
    let terms = if notation.is_algebra() { wrapper(tokens)? } else { None };
    let outcome = terms.or_else(|| function(tokens).map(Outcome::Terms));
    Ok(Statement::Result(outcome.unwrap_or(Outcome::Expression(tokens))))
}

/// `a_n` or `a_{n}`, as a call.
fn subscripted(tokens: &[Token]) -> Option<Call<'_>> {
    let [name, Token { kind: Kind::Subscript, .. }, index @ ..] = tokens else { return None };
    let index = runs::inside(index, Fence::Brace).unwrap_or(index);
    name.is_name().then(|| Call { name, arguments: vec![index] })
}

/// The name in `n`, or in Mathematica's `n_` or `n_Integer`.
fn parameter(tokens: &[Token]) -> Option<&Token> {
    let (name, pattern) = tokens.split_first().filter(|(name, _)| name.is_name())?;
    let pattern: String = pattern.iter().take(3).map(|token| token.text.as_str()).collect();
    ["", "_", "_Integer"].contains(&pattern.as_str()).then_some(name)
}

/// A function without a name: `n -> …`, `lambda n: …`, `proc(n) … end` or `… &`.
fn function(tokens: &[Token]) -> Option<Function<'_>> {
    let (list, body) = match tokens {
        [lambda, n, colon, body @ ..]
            if lambda.text == "lambda" && n.word() == Some("n") && colon.kind == Kind::Colon =>
        {
            (std::slice::from_ref(n), body)
        }
        [body @ .., Token { kind: Kind::Ampersand, .. }] => {
            return Some(Function {
                parameters: vec![body.iter().find(|token| token.text == "#")?],
                body,
            });
        }
        _ => match runs::inside(tokens, Fence::Procedure) {
            Some(inside) => runs::leading(inside, Fence::Round)?.into(),
            None => {
                let [list, body] = runs::split_once(tokens, &Kind::Arrow)?;
                (runs::inside(list, Fence::Round).unwrap_or(list), body)
            }
        },
    };
    let parameters = runs::items(list).into_iter().map(parameter).collect::<Option<_>>()?;
    Some(Function { parameters, body })
}

/// The function whose terms `tokens` list. How many they list is left to the caller's range.
fn wrapper(tokens: &[Token]) -> Result<Option<Outcome<'_>>, ParseError> {
    let over =
        |index, body| Some(Outcome::Terms(Function { parameters: vec![parameter(index)?], body }));
    let is_plain_range = |tokens| {
        runs::call(tokens)
            .is_some_and(|call| call.name.text == "Range" && are_ends(&call.arguments))
    };
    let has_ends =
        |tokens| runs::split_once(tokens, &Kind::Dots).is_some_and(|ends| are_ends(&ends));
    let (name, terms) = if let Some([function, range]) = runs::split_once(tokens, &Kind::Map) {
        (&tokens[function.len()], mapped(function).filter(|_| is_plain_range(range)))
    } else if let Some(Call { name, arguments }) = runs::call(tokens) {
        let terms = match (name.text.as_str(), &arguments[..]) {
            ("Table", &[body, index]) => {
                let index = runs::inside(index, Fence::Brace).map(runs::items);
                index.filter(|index| are_ends(&index[1..])).and_then(|index| over(index[0], body))
            }
            ("seq", &[body, index]) => runs::split_once(index, &Kind::Equals)
                .filter(|[_, range]| has_ends(range))
                .and_then(|[index, _]| over(index, body)),
            ("vector", &[_, index, body]) => over(index, body),
            ("for", &[start, _, body]) => runs::split_once(start, &Kind::Equals)
                .filter(|[_, first]| clauses::integer(first).is_some())
                .and_then(|[index, _]| over(index, printed(body)?)),
            ("Array", &[function, count]) => mapped(function).filter(|_| are_ends(&[count])),
            ("Array", &[function, count, first]) => {
                mapped(function).filter(|_| are_ends(&[first, count]))
            }
            ("Map", &[function, range]) => mapped(function).filter(|_| is_plain_range(range)),
            ("apply", &[function, range]) => mapped(function)
                .filter(|_| runs::inside(range, Fence::Square).is_some_and(has_ends)),
            ("Table" | "seq" | "vector" | "for" | "Array" | "Map" | "apply", _) => None,
            _ => return Ok(None),
        };
        (name, terms)
    } else {
        return Ok(None);
    };
    let message = format!(
        "this `{}` is a loop, which is out of scope, unless it only lists one formula at consecutive integers. Paste the formula alone",
        name.text
    );
    terms.map(Some).ok_or_else(|| ParseError::new(name.column, message))
}

/// Whether these `ends`, a last and perhaps a first before it, give consecutive integers.
pub(super) fn are_ends(ends: &[&[Token]]) -> bool {
    let is_single = |last: &[Token]| {
        last.iter().all(|token| !matches!(token.kind, Kind::Open(Fence::Square | Fence::Brace)))
    };
    match ends {
        [last] => is_single(last),
        [first, _] => clauses::integer(first).is_some(),
        _ => false,
    }
}

/// The terms of the function that `tokens` name, or are.
fn mapped(tokens: &[Token]) -> Option<Outcome<'_>> {
    match tokens {
        [name] if name.is_name() => Some(Outcome::TermsOf(name)),
        _ => function(runs::inside(tokens, Fence::Round).unwrap_or(tokens)).map(Outcome::Terms),
    }
}

/// The x of PARI/GP's `print1(x, ", ")`.
fn printed(tokens: &[Token]) -> Option<&[Token]> {
    let (name, rest) = tokens.split_first()?;
    let [inside, rest] = runs::leading(rest, Fence::Round)?;
    let (value, separator) =
        inside.split_at(inside.iter().position(|t| t.text == "\"").unwrap_or(inside.len()));
    let is_bare = separator.iter().all(|t| t.text == "\"" || t.kind == Kind::Comma)
        && rest.iter().all(|t| t.kind == Kind::Semicolon);
    let value = &value[..value.len() - usize::from(value.last()?.kind == Kind::Comma)];
    (is_bare && ["print", "print1"].contains(&name.text.as_str())).then_some(value)
}
