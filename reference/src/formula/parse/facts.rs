//! What is evident of a subexpression from its form. Where notations differ only for negative numbers or
//! for fractions, that lets the simpler formula stand.

use rug::Integer;

use super::Parser;
use crate::formula::NodeId;
use crate::{Binary, Evaluator, Node, Precision, Unary};

/// The highest degree at which a polynomial is tried for being an integer.
const MOST_DEGREE: u32 = 32;

/// How many terms of anything else are tried.
const FIRST_TERMS: i32 = 32;
/// They start at the first n, or as near as this bound allows, since terms further out can be slow.
const FURTHEST_START: i32 = 1000;
/// How many subexpressions of one text are tried, so that reading stays quick.
const MOST_TRIALS: usize = 16;

/// How far a subexpression is known to be an integer.
pub(super) enum Integrality {
    /// At every n, as `n*(n+1)/2` is.
    Always,
    /// At the first few n.
    AtFirst,
    Unseen,
}

/// Each holds wherever the subexpression has a value. `false` only means that it is not evident.
#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    pub is_constant: bool,
    pub is_nonnegative: bool,
    pub is_integer: bool,
    /// Whether an algebra system holds it as a real number, and never as a fraction.
    pub is_real: bool,
    /// A bound on its degree, if it is a polynomial in n with rational coefficients.
    degree: Option<u32>,
}

impl Parser<'_> {
    pub(super) fn facts(&mut self, id: NodeId) -> Facts {
        while self.known.len() <= id.index() {
            let facts = self.facts_of(NodeId(self.known.len()));
            self.known.push(facts);
        }
        self.known[id.index()]
    }

    pub(super) fn integrality(&mut self, id: NodeId) -> Integrality {
        let Facts { is_integer, degree, .. } = self.facts(id);
        if is_integer {
            return Integrality::Always;
        }
        self.trials += 1;
        let (formula, precision) =
            (self.builder.extract(id), Precision::new(Precision::MIN_BITS).expect("the least"));
        let is_integer_at = |n: i32| {
            let value = Evaluator::new(&formula, precision).and_then(|exact| exact.at(&n.into()));
            value.is_ok_and(|value| value.as_integer().is_some())
        };
        let near =
            |n: &Integer| n.clone().clamp(&-FURTHEST_START, &FURTHEST_START).to_i32_wrapping();
        let start = self.options.first_n.as_ref().map_or(-FIRST_TERMS / 2, near);
        // A polynomial of degree d is an integer everywhere if it is one at d + 1 consecutive n, as its
        // differences then are.
        match degree.filter(|&degree| degree <= MOST_DEGREE) {
            _ if self.trials > MOST_TRIALS => Integrality::Unseen,
            Some(degree) if (0..=degree as i32).all(is_integer_at) => Integrality::Always,
            None if (start..start + FIRST_TERMS).all(is_integer_at) => Integrality::AtFirst,
            _ => Integrality::Unseen,
        }
    }

    fn facts_of(&self, id: NodeId) -> Facts {
        use Binary::{Add, Binomial, Div, Max, Min, Mul, Pow, Root, Sub};
        use Unary::{Abs, Cbrt, Exp, Factorial, Frac, Log, Neg, Sign, Sqrt};
        let (node, of) = (self.builder.node(id), |x: NodeId| self.known[x.index()]);
        let all = |fact: fn(Facts) -> bool| node.operands().map(of).all(fact);
        let any = |fact: fn(Facts) -> bool| node.operands().map(of).any(fact);
        let small = |x: NodeId| match self.builder.node(x) {
            Node::Number(value) if value.is_integer() => value.numer().to_u32(),
            _ => None,
        };
        let rounds = |op: Unary| op.takes_floor() && op != Frac;
        let is_nonnegative = match *node {
            Node::Number(_) | Node::Constant(_) | Node::Compare(..) => true,
            Node::Unary(Abs | Exp | Factorial | Frac | Sqrt, _) => true,
            Node::Unary(op, x) => (rounds(op) || op == Cbrt || op == Sign) && of(x).is_nonnegative,
            Node::Binary(Add | Mul | Div | Min | Root, ..) => all(|x| x.is_nonnegative),
            Node::Binary(Max, ..) => any(|x| x.is_nonnegative),
            Node::Binary(Pow, x, y) => of(x).is_nonnegative || small(y).is_some_and(|k| k % 2 == 0),
            _ => node.variable().is_some_and(|name| self.options.nonnegative.contains(&name)),
        };
        let is_integer = match *node {
            Node::N | Node::Compare(..) | Node::Unary(Factorial | Sign, _) => true,
            Node::Number(ref value) => value.is_integer(),
            Node::Unary(op, x) => rounds(op) || (op == Neg || op == Abs) && of(x).is_integer,
            Node::Binary(Add | Sub | Mul | Min | Max | Binomial, ..) => all(|x| x.is_integer),
            Node::Binary(Pow, _, y) => all(|x| x.is_integer) && of(y).is_nonnegative,
            Node::If(_, x, y) => of(x).is_integer && of(y).is_integer,
            _ => false,
        };
        let is_real = match *node {
            Node::Number(ref value) => !value.is_integer(),
            Node::Constant(_) | Node::Unary(Exp | Log | Sqrt, _) => true,
            Node::Unary(Neg | Abs, _) | Node::Binary(Add | Sub | Mul | Div | Pow, ..) => {
                any(|x| x.is_real)
            }
            _ => false,
        };
        let degree = || match *node {
            Node::N => Some(1),
            Node::Number(_) => Some(0),
            Node::Unary(Neg, x) => of(x).degree,
            Node::Binary(Add | Sub, x, y) => Some(of(x).degree?.max(of(y).degree?)),
            Node::Binary(Mul, x, y) => of(x).degree?.checked_add(of(y).degree?),
            Node::Binary(Div, x, y) => of(x).degree.filter(|_| of(y).degree == Some(0)),
            Node::Binary(Pow, x, y) => {
                of(x).degree?.checked_mul(small(y).filter(|&k| k <= MOST_DEGREE)?)
            }
            _ => None,
        };
        let is_constant = node.variable().is_none() && all(|x| x.is_constant);
        Facts { is_constant, is_nonnegative, is_integer, is_real, degree: degree() }
    }
}
