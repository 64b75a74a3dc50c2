//! Writes definitions out where they are used.
//!
//! In `floor(n*r), where r = s + 1 and s = sqrt(2)` a name may be used before it is defined, so the order
//! of statements counts for nothing. That is right for a program too, as long as no name gets a second
//! value, and such a program is refused.

use std::collections::{HashMap, HashSet};

use rug::Integer;

use super::notation::Notation;
use super::statements::{self, Function, Outcome, Statement};
use super::token::{Fence, Kind, Token};
use super::{ParseError, Parsed, Parser, clauses, prose, runs};
use crate::{Node, NodeId, Relation};

/// The most tokens to go through, with each call written out. That is a few times the longest text.
const MOST_TOKENS: usize = 1_000_000;

/// The names that some statements define.
#[derive(Default)]
pub(super) struct Scope<'a> {
    outer: Option<usize>,
    names: HashMap<&'a str, Binding<'a>>,
}

#[derive(Clone)]
struct Binding<'a> {
    function: Function<'a>,
    /// The terms that a function is given apart, as by `a(0) = 1`.
    terms: Vec<(Integer, &'a [Token])>,
    state: State,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unused,
    BeingWrittenOut,
    Called,
    Value(NodeId),
}

impl<'a> Parser<'a> {
    /// The value of some statements. The `whole` text may end by defining its function.
    pub(super) fn block(&mut self, parts: &[&'a [Token]], whole: bool) -> Parsed {
        let (mut defined, mut terms, mut outcome) = (Vec::new(), Vec::new(), None);
        let mut scope = Scope { outer: self.scope, names: HashMap::new() };
        for &part in parts {
            self.spend(part)?;
            for statement in statements::read(part, self.style.notation)? {
                match statement {
                    Statement::Definition(name, function) => {
                        self.check_new(name, &function, &scope)?;
                        self.hide(name, &function);
                        scope.names.insert(
                            &name.text,
                            Binding { function, terms: Vec::new(), state: State::Unused },
                        );
                        defined.push(name);
                    }
                    Statement::Term { name, at, value } => terms.push((name, at, value)),
                    Statement::Result(next) if outcome.is_some() => {
                        return Err(surplus(next.tokens(), part));
                    }
                    Statement::Result(first) => outcome = Some(first),
                }
            }
        }
        for (name, at, value) in terms {
            let is_new = |binding: &&mut Binding| {
                binding.function.parameters.len() == 1
                    && binding.terms.iter().all(|term| term.0 != at)
            };
            let is_single = runs::split_once(value, &Kind::Equals).is_none();
            let Some(binding) =
                scope.names.get_mut(&*name.text).filter(is_new).filter(|_| is_single)
            else {
                let message = format!(
                    "give each term of its own once, as `{0}(0) = 1`, beside a formula `{0}(n) = …`",
                    name.text
                );
                return Err(ParseError::new(name.column, message));
            };
            binding.terms.push((at, value));
        }
        let outcome = match (&unmentioned(&defined, &scope, outcome.as_ref())[..], outcome) {
            ([], Some(outcome)) => outcome,
            (_, Some(outcome)) => return Err(surplus(outcome.tokens(), parts[0])),
            (&[main], None) if whole => Outcome::TermsOf(main),
            (_, None) => return Err(self.no_formula(&defined, parts)),
        };
        self.is_bare &= defined.len() + usize::from(!matches!(outcome, Outcome::TermsOf(_))) == 1;
        self.within(scope, |parser| {
            let value = parser.outcome(outcome)?;
            defined.iter().try_for_each(|name| parser.check_used(name))?;
            Ok(value)
        })
    }

    fn spend(&mut self, tokens: &[Token]) -> Result<(), ParseError> {
        self.spent += tokens.len() + 1;
        if self.spent > MOST_TOKENS {
            let message =
                format!("with its definitions written out, the limit is {MOST_TOKENS} symbols");
            return Err(ParseError::new(tokens.first().map_or(1, |token| token.column), message));
        }
        Ok(())
    }

    fn within(&mut self, scope: Scope<'a>, inside: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        let before = self.scope.replace(self.scopes.len());
        self.scopes.push(scope);
        let value = inside(self);
        self.scopes.pop();
        self.scope = before;
        value
    }

    /// The scope that defines `name`.
    fn home_of(&self, name: &str) -> Option<usize> {
        let mut chain = std::iter::successors(self.scope, |&scope| self.scopes[scope].outer);
        chain.find(|&scope| self.scopes[scope].names.contains_key(name))
    }

    fn binding(&mut self, home: usize, name: &str) -> &mut Binding<'a> {
        self.scopes[home].names.get_mut(name).expect("its home")
    }

    fn check_new(
        &self,
        name: &Token,
        function: &Function,
        scope: &Scope,
    ) -> Result<(), ParseError> {
        let (text, is_value) = (name.text.as_str(), function.parameters.is_empty());
        let is_input = is_value && (text == "n" || self.options.variables.contains(&text));
        let trouble = if is_input {
            "is an input, so the text cannot give it a value"
        } else if scope.names.contains_key(text) || self.home_of(text).is_some() {
            "gets a second value, which is out of scope: give each value a name of its own, or use `if(…)` for cases"
        } else if is_value && self.style.notation.is_code() {
            "is a local, which only code has"
        } else {
            return Ok(());
        };
        Err(ParseError::new(name.column, format!("`{text}` {trouble}")))
    }

    /// Keeps `Phi` from meaning our constant where the text defines `phi`, or says `r = phi = 1/2`.
    fn hide(&mut self, name: &'a Token, function: &Function<'a>) {
        if self.style.notation.is_algebra() || !function.parameters.is_empty() {
            return;
        }
        self.hidden.extend(name.word());
        if let [alias, equals, value @ ..] = function.body
            && equals.is_equals()
            && value.len() > 1
            && prose::constant(value).is_none()
        {
            self.hidden.extend(alias.word());
        }
    }

    /// Refuses a definition that nothing uses, unless it is a value that can be read.
    fn check_used(&mut self, name: &'a Token) -> Result<(), ParseError> {
        let home = self.scopes.len() - 1;
        let binding = self.binding(home, &name.text);
        if binding.state != State::Unused {
            return Ok(());
        }
        if !binding.function.parameters.is_empty() {
            return Err(ParseError::new(
                name.column,
                format!("`{}` is defined but never used: leave it out", name.text),
            ));
        }
        self.written_out(home, name, &[]).map(drop)
    }

    fn no_formula(&self, defined: &[&Token], parts: &[&[Token]]) -> ParseError {
        let last = parts.iter().rev().find_map(|part| part.last());
        match defined {
            [] => ParseError::new(
                last.map_or(self.end.column, Token::end),
                "expected a number, a name or `(`, but the formula ends",
            ),
            [first, ..] => ParseError::new(
                first.column,
                "this defines no one function of n: write the formula after `a(n) =`",
            ),
        }
    }

    fn outcome(&mut self, outcome: Outcome<'a>) -> Parsed {
        match outcome {
            Outcome::Expression(tokens) => match runs::split_once(tokens, &Kind::Equals) {
                Some([head, _]) if !head.is_empty() && !self.style.notation.is_code() => {
                    let message = format!(
                        "{} is no head such as `a(n)`: write the formula alone, or after `a(n) =`",
                        runs::quoted(head)
                    );
                    Err(ParseError::new(head[0].column, message))
                }
                _ => self.expression(tokens),
            },
            Outcome::Terms(function) => {
                self.is_bare &= self.style.is(Notation::Python);
                let index = self.index(&function, &function.body[..function.body.len().min(1)])?;
                self.apply(&function, self.scope, &[index], None)
            }
            Outcome::TermsOf(name) => {
                let unknown =
                    || ParseError::new(name.column, format!("`{}` is not defined", name.text));
                let home = self.home_of(&name.text).ok_or_else(unknown)?;
                let Binding { function, terms, .. } = self.binding(home, &name.text).clone();
                let index = self.index(&function, std::slice::from_ref(name))?;
                // The terms that stand apart may reach below a condition's bound.
                while let Some(least) = &mut self.least_n
                    && terms.iter().any(|term| term.0 == Integer::from(&*least - 1))
                {
                    *least -= 1;
                }
                self.written_out(home, name, &[index])
            }
        }
    }

    /// The variable that counts the terms of `function`, which stands at `place`.
    fn index(&mut self, function: &Function<'a>, place: &[Token]) -> Parsed {
        let column = place.first().map_or(1, |token| token.column);
        let [name] = function.parameters[..] else {
            return Err(ParseError::new(
                column,
                "a sequence is a function of one integer: paste the formula alone",
            ));
        };
        self.count_by(name)?;
        let is_declared = self.options.variables.contains(&name.text.as_str());
        Ok(self.builder.add(if is_declared { Node::named(&name.text) } else { Node::N }))
    }

    /// Whether some call that is being written out gives n another value.
    pub(super) fn is_n_rebound(&self) -> bool {
        let is_other = |binding: &Binding| matches!(binding.state, State::Value(value) if *self.builder.node(value) != Node::N);
        self.scopes.iter().filter_map(|scope| scope.names.get("n")).any(is_other)
    }

    /// Notes that `name` counts the terms.
    pub(super) fn count_by(&mut self, name: &'a Token) -> Result<(), ParseError> {
        match self.counter.replace(name) {
            Some(_) => Err(ParseError::new(
                name.column,
                "a second index is out of scope: list one formula in one variable",
            )),
            None => Ok(()),
        }
    }

    /// The value of `name`, if the text defines it. A function's arguments come next.
    pub(super) fn defined(&mut self, name: &'a Token) -> Option<Parsed> {
        let home = self.home_of(&name.text)?;
        let count = self.binding(home, &name.text).function.parameters.len();
        if count == 0 {
            return Some(self.written_out(home, name, &[]));
        }
        if self.peek().kind == Kind::Subscript {
            return Some(Err(recurrence(name)));
        }
        let fence = self.call_fence()?;
        let arguments = self.fenced(fence, |parser| {
            let first = parser.applied();
            std::iter::once(first)
                .chain((1..count).map(|_| parser.next_argument()))
                .collect::<Result<Vec<_>, _>>()
        });
        Some(arguments.and_then(|arguments| self.written_out(home, name, &arguments)))
    }

    fn written_out(&mut self, home: usize, name: &'a Token, arguments: &[NodeId]) -> Parsed {
        let binding = self.binding(home, &name.text);
        let Binding { function, terms, state } = match binding.state {
            State::Value(value) => return Ok(value),
            State::BeingWrittenOut => return Err(recurrence(name)),
            State::Unused | State::Called => binding.clone(),
        };
        binding.state = State::BeingWrittenOut;
        let value = self.nested(|parser| {
            let general = parser.apply(&function, Some(home), arguments, Some(name))?;
            terms.iter().try_fold(general, |otherwise, (at, body)| {
                let term = parser.apply(
                    &Function { parameters: Vec::new(), body },
                    Some(home),
                    &[],
                    None,
                )?;
                let at = parser.builder.rational(&at.into());
                let is_there = parser.builder.add(Node::Compare(Relation::Equal, arguments[0], at));
                Ok(parser.builder.add(Node::If(is_there, term, otherwise)))
            })
        });
        self.binding(home, &name.text).state = match value {
            Ok(value) if arguments.is_empty() => State::Value(value),
            Ok(_) => State::Called,
            Err(_) => state,
        };
        value
    }

    /// Reads a definition where it is used, within a limit of its own on how deep those go.
    fn nested(&mut self, inside: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        super::check_levels(self.scopes.len() / 2, "definitions", self.peek().column)?;
        crate::real::descend(|| inside(self))
    }

    fn apply(
        &mut self,
        function: &Function<'a>,
        home: Option<usize>,
        arguments: &[NodeId],
        name: Option<&Token>,
    ) -> Parsed {
        let bound = |(name, &value): (&&'a Token, &NodeId)| {
            let function = Function { parameters: Vec::new(), body: &[] };
            (
                name.text.as_str(),
                Binding { function, terms: Vec::new(), state: State::Value(value) },
            )
        };
        let scope = Scope {
            outer: home,
            names: function.parameters.iter().zip(arguments).map(bound).collect(),
        };
        let (body, notation) = (function.body, self.style.notation);
        self.spend(body)?;
        self.within(scope, |parser| {
            let parts = clauses::cut(body, notation, false);
            let is_one_part =
                matches!(parts[..], [part] if part.len() == body.len()) || body.is_empty();
            let is_braced = runs::inside(body, Fence::Brace).is_some() && !arguments.is_empty();
            match statements::read(body, notation)?[..] {
                [Statement::Result(Outcome::Expression(tokens))]
                    if tokens.len() == body.len() && is_one_part =>
                {
                    if is_braced {
                        parser.braced_body(body)
                    } else {
                        parser.sides(body, name)
                    }
                }
                [Statement::Definition(..) | Statement::Term { .. }] if is_one_part => {
                    parser.sides(body, name)
                }
                _ => parser.nested(|parser| parser.block(&parts, false)),
            }
        })
    }

    /// The `{…}` of `a(n) = {…}`.
    fn braced_body(&mut self, body: &'a [Token]) -> Parsed {
        match self.style.notation {
            Notation::Pari => self.expression(&body[1..body.len() - 1]),
            Notation::Oeis if self.style.is_stated(Notation::Oeis) => self.expression(body),
            _ => Err(ParseError::ambiguous(
                body[0].column,
                "braces around the whole formula may be a fractional part, or a PARI/GP body. Write `frac(…)`, or drop them",
            )
            .unless_stated(Notation::Pari)),
        }
    }
}

/// The functions that may be the one to list: those that nothing else mentions.
fn unmentioned<'a>(
    defined: &[&'a Token],
    scope: &Scope,
    outcome: Option<&Outcome>,
) -> Vec<&'a Token> {
    let in_bodies = scope.names.iter().flat_map(|(&own, binding)| {
        binding.function.body.iter().filter(move |token| token.text != own)
    });
    let mentions = in_bodies.chain(outcome.into_iter().flat_map(Outcome::tokens));
    let mut mentioned: HashSet<&str> = mentions.map(|token| token.text.as_str()).collect();
    // It is the entry's own sequence, whatever else is made from it.
    if outcome.is_none() {
        mentioned.remove("a");
    }
    let is_function = |name: &Token| !scope.names[&*name.text].function.parameters.is_empty();
    defined
        .iter()
        .copied()
        .filter(|name| is_function(name) && !mentioned.contains(&*name.text))
        .collect()
}

fn recurrence(name: &Token) -> ParseError {
    let message = format!(
        "`{}` depends on itself, and recurrences are out of scope: write a formula in n alone",
        name.text
    );
    ParseError::new(name.column, message)
}

/// The error for `tokens`, in `clause`, where the formula is already complete.
pub(super) fn surplus(tokens: &[Token], clause: &[Token]) -> ParseError {
    let tokens = if tokens.is_empty() { clause } else { tokens };
    let message = format!(
        "{} may change the formula, or be a second one. Beside a formula can stand definitions such as `r = sqrt(2)`, a bound such as `n >= 0`, and a name such as `(the golden ratio)`: leave the rest out",
        runs::quoted(tokens)
    );
    ParseError::new(tokens[0].column, message)
}
