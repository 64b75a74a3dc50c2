//! One term, floor by floor, beside the exact values.

mod cause;

use nestfloor::reference::{Node, NodeId, Unary};
use nestfloor::{AnyBackend, Fault, Formula, Program, Real, Unable};
use rug::{Integer, Rational};
use serde::Serialize;

use crate::compare::Judge;
use crate::error::blame;
use crate::{Digits, Error, Value, text};
pub use cause::Cause;

/// The most floors that are listed. The first wrong one always is.
const LISTED: usize = 200;

/// How to explain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The decimal places of irrational values.
    pub digits: Digits,
    /// As in [`compare::Options`](crate::compare::Options).
    pub tolerance: Rational,
}

impl Default for Options {
    fn default() -> Self {
        Self { digits: Digits::default(), tolerance: crate::compare::Options::default().tolerance }
    }
}

/// One term in one backend.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The formula as it was understood.
    #[serde(with = "text")]
    pub formula: Formula,
    /// The term.
    #[serde(with = "text")]
    pub n: Integer,
    /// The backend.
    pub backend: String,
    /// The decimal places of irrational values.
    pub digits: Digits,
    /// The floors, innermost first: the first 200, and the first wrong one.
    pub floors: Vec<FloorStep>,
    /// The exact value.
    pub want: Value,
    /// The backend's value, if it gave one.
    pub got: Option<Value>,
    /// Whether that is right.
    pub right: bool,
    /// The first place where the backend parts from the exact values. A wrong floor can still lead
    /// to a right term.
    pub first_difference: Option<Parting>,
}

/// A `floor`, `ceil`, `round` or `frac`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FloorStep {
    /// The subexpression.
    #[serde(with = "text")]
    pub expression: Formula,
    /// Its exact argument.
    pub argument: Value,
    /// The argument less the nearest point where the function jumps, to three digits.
    pub distance: String,
    /// The exact integer that it takes.
    #[serde(with = "text")]
    pub want: Integer,
    /// The backend's argument.
    pub got_argument: Option<Value>,
    /// The backend's integer.
    pub got: Option<Value>,
}

/// Where a backend first goes astray.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Parting {
    /// The subexpression.
    #[serde(with = "text")]
    pub expression: Formula,
    /// Why it is wrong, if a number came out.
    pub cause: Option<Cause>,
    /// Why none did.
    pub unable: Option<String>,
}

/// Explains the term at `n`.
pub fn run(
    program: &Program,
    n: &Integer,
    backend: &dyn AnyBackend,
    options: &Options,
) -> Result<Explanation, Error> {
    let traces = Traces::new(program, n, backend, &options.tolerance)?;
    traces.explanation(n, options.digits).map_err(blame(program, n))
}

/// The cause of the term at `n` being wrong, if it is.
pub(crate) fn cause(program: &Program, n: &Integer, backend: &dyn AnyBackend) -> Option<Cause> {
    let traces = Traces::new(program, n, backend, &Options::default().tolerance).ok()?;
    let root = program.formula().root();
    let is_wrong = traces.judge.is_wrong(traces.got(root)?, traces.want(root)).ok()?;
    is_wrong.then(|| traces.cause(traces.first_wrong_floor().ok()?.unwrap_or(root)).ok())?
}

/// The value of every node, exactly and in the backend.
struct Traces<'a> {
    program: &'a Program,
    backend: &'a dyn AnyBackend,
    judge: Judge,
    exact: Vec<Real>,
    computed: Vec<Option<Result<Real, Unable>>>,
}

impl<'a> Traces<'a> {
    fn new(
        program: &'a Program,
        n: &Integer,
        backend: &'a dyn AnyBackend,
        tolerance: &Rational,
    ) -> Result<Self, Error> {
        let exact = program.reference().trace(n)?;
        Ok(Self {
            program,
            backend,
            judge: Judge::new(program, tolerance),
            exact,
            computed: backend.trace(program, n),
        })
    }

    fn want(&self, id: NodeId) -> &Real {
        &self.exact[id.index()]
    }

    fn got(&self, id: NodeId) -> Option<&Real> {
        self.computed[id.index()].as_ref()?.as_ref().ok()
    }

    /// The function and argument of a node that takes a floor.
    fn as_floor(&self, id: NodeId) -> Option<(Unary, NodeId)> {
        match *self.program.formula().node(id) {
            Node::Unary(op, argument) if op.takes_floor() => Some((op, argument)),
            _ => None,
        }
    }

    /// The integer that `op` takes of `x`.
    fn whole(&self, op: Unary, x: &Real) -> Result<Integer, Fault> {
        let op = if op == Unary::Frac { Unary::Floor } else { op };
        Ok(op.apply(x, self.program.precision())?.as_integer().cloned().unwrap_or_default())
    }

    /// The backend's integer at a node that takes a floor.
    fn got_whole(&self, id: NodeId, op: Unary, argument: NodeId) -> Result<Option<Integer>, Fault> {
        match op {
            Unary::Frac => self.got(argument).map(|x| self.whole(op, x)).transpose(),
            _ => Ok(self.got(id).and_then(Real::as_integer).cloned()),
        }
    }

    fn first_wrong_floor(&self) -> Result<Option<NodeId>, Fault> {
        for id in self.program.formula().ids() {
            if let Some((op, argument)) = self.as_floor(id)
                && let Some(got) = self.got_whole(id, op, argument)?
                && got != self.whole(op, self.want(argument))?
            {
                return Ok(Some(id));
            }
        }
        Ok(None)
    }

    fn explanation(&self, n: &Integer, digits: Digits) -> Result<Explanation, Fault> {
        let (formula, root) = (self.program.formula(), self.program.formula().root());
        let value = |x: &Real| Value::new(x, digits, self.program.precision());
        let is_wrong =
            self.got(root).map(|got| self.judge.is_wrong(got, self.want(root))).transpose()?;
        let wrong = self.first_wrong_floor()?.or((is_wrong == Some(true)).then_some(root));
        let unable = formula
            .ids()
            .find_map(|id| Some((id, *self.computed[id.index()].as_ref()?.as_ref().err()?)));
        let first_difference = match (wrong, unable) {
            (_, Some((id, unable))) if wrong.is_none_or(|wrong| id < wrong) => Some(Parting {
                expression: formula.part(id),
                cause: None,
                unable: Some(unable.to_string()),
            }),
            (Some(id), _) => Some(Parting {
                expression: formula.part(id),
                cause: Some(self.cause(id)?),
                unable: None,
            }),
            _ => None,
        };
        let mut floors = Vec::new();
        for (id, (op, argument)) in formula.ids().filter_map(|id| Some((id, self.as_floor(id)?))) {
            if floors.len() < LISTED || Some(id) == wrong {
                floors.push(FloorStep {
                    expression: formula.part(id),
                    argument: value(self.want(argument))?,
                    distance: self.distance(op, self.want(argument))?,
                    want: self.whole(op, self.want(argument))?,
                    got_argument: self.got(argument).map(value).transpose()?,
                    got: self.got_whole(id, op, argument)?.map(Value::from),
                });
            }
        }
        Ok(Explanation {
            formula: formula.clone(),
            n: n.clone(),
            backend: self.backend.label(),
            digits,
            floors,
            want: value(self.want(root))?,
            got: self.got(root).map(value).transpose()?,
            right: is_wrong == Some(false),
            first_difference,
        })
    }

    fn distance(&self, op: Unary, x: &Real) -> Result<String, Fault> {
        let precision = self.program.precision();
        let x = if op == Unary::Round { x + &Rational::from((1, 2)).into() } else { x.clone() };
        let distance = (&x - &Unary::Round.apply(&x, precision)?).to_float(53, precision)?;
        Ok(if distance.is_zero() { "0".to_owned() } else { format!("{distance:+.3e}") })
    }
}
