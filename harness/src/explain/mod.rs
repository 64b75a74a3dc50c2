//! One term, floor by floor, beside the exact values.

mod cause;
mod code;
mod culprit;

use nestfloor::reference::{Node, NodeId, Unary};
use nestfloor::{AnyBackend, Computed, Fault, Formula, Program, Real};
use rug::{Integer, Rational};
use serde::Serialize;

use crate::compare::Judge;
use crate::error::blame;
use crate::read::Excerpt;
use crate::{Digits, Error, Point, Subject, Value, text};
pub use cause::Cause;
pub(crate) use culprit::{Culprit, Offence};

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
    /// Its code, and the rule for its constants.
    #[serde(flatten)]
    pub subject: Subject,
    /// The term: n, or the position among the inputs.
    #[serde(with = "text")]
    pub n: Integer,
    /// The inputs there.
    pub inputs: Point,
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

/// A rounding to an integer, or a `frac`.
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
    /// For code, where that stands in its text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<Excerpt>,
    /// For code, the step that is to blame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guilty: Option<Guilt>,
}

/// The step of some code after which even exact arithmetic would go wrong.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Guilt {
    /// Where it stands.
    pub source: Excerpt,
    /// Its exact value.
    pub want: Value,
    /// What the backend has for it.
    pub got: Value,
    /// Whether that is its value after C has converted it, with no cast, for the variable or result that takes it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub converted: bool,
}

/// Explains the term at `n`.
pub fn run(
    program: &Program,
    n: &Integer,
    backend: &dyn AnyBackend,
    options: &Options,
) -> Result<Explanation, Error> {
    let program = &program.in_format(backend.number_format());
    let traces = Traces::new(program, n, backend, &options.tolerance)?;
    traces.explanation(n, options.digits).map_err(blame(program, n))
}

/// The cause of the term at `n` being wrong, if it is.
pub(crate) fn cause(program: &Program, n: &Integer, backend: &dyn AnyBackend) -> Option<Cause> {
    let program = &program.in_format(backend.number_format());
    let traces = Traces::new(program, n, backend, &Options::default().tolerance).ok()?;
    let root = program.formula().root();
    let is_wrong = traces.judge.is_wrong(traces.got(root)?, traces.want(root)).ok()?;
    is_wrong.then(|| match program.code() {
        Some(_) => Some(traces.blame(n, true).map_or(Cause::RoundedOperation, |blame| blame.cause)),
        None => traces.cause(traces.first_wrong_floor().ok()?.unwrap_or(root)).ok(),
    })?
}

/// The value of every node, exactly and in the backend.
struct Traces<'a> {
    program: &'a Program,
    backend: &'a dyn AnyBackend,
    judge: Judge,
    /// A node in a branch that is not taken has 0.
    exact: Vec<Real>,
    needed: Vec<bool>,
    computed: Vec<Computed>,
    /// For code, what the backend gets for each of its parts.
    parts: Vec<Computed>,
}

impl<'a> Traces<'a> {
    fn new(
        program: &'a Program,
        n: &Integer,
        backend: &'a dyn AnyBackend,
        tolerance: &Rational,
    ) -> Result<Self, Error> {
        let values = program.reference().values(n, |_| None)?;
        let needed = values.iter().map(Option::is_some).collect();
        let exact = values.into_iter().map(|value| value.unwrap_or_else(|| 0.into())).collect();
        Ok(Self {
            program,
            backend,
            judge: Judge::new(program, tolerance),
            exact,
            needed,
            computed: backend.trace(program, n),
            parts: program.code().map(|_| backend.trace_parts(program, n)).unwrap_or_default(),
        })
    }

    fn want(&self, id: NodeId) -> &Real {
        &self.exact[id.index()]
    }

    /// Whether the exact value takes the branch that the node is in.
    fn is_needed(&self, id: NodeId) -> bool {
        self.needed[id.index()]
    }

    fn got(&self, id: NodeId) -> Option<&Real> {
        self.computed[id.index()].as_ref()?.as_ref().ok()
    }

    /// The function and argument of a node that takes a floor.
    fn as_floor(&self, id: NodeId) -> Option<(Unary, NodeId)> {
        match *self.program.formula().node(id) {
            Node::Unary(op, argument) if op.takes_floor() && self.is_needed(id) => {
                Some((op, argument))
            }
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
        let parting = |id, cause, unable| Parting {
            expression: formula.part(id),
            cause,
            unable,
            source: None,
            guilty: None,
        };
        let first_difference = match (wrong, unable) {
            _ if self.program.code().is_some() => {
                self.parting_of_code(n, is_wrong == Some(true), digits)?
            }
            (_, Some((id, unable))) if wrong.is_none_or(|wrong| id < wrong) => {
                Some(parting(id, None, Some(unable.to_string())))
            }
            (Some(id), _) => Some(parting(id, Some(self.cause(id)?), None)),
            _ => None,
        };
        let mut floors = Vec::new();
        for (id, (op, argument)) in formula.ids().filter_map(|id| Some((id, self.as_floor(id)?))) {
            // In code, the floor inside a remainder is no step.
            let is_step = self.program.code().is_none() || self.computed[id.index()].is_some();
            if is_step && (floors.len() < LISTED || Some(id) == wrong) {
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
            subject: Subject { bindings: None, ..Subject::new(self.program) },
            n: n.clone(),
            inputs: Point::new(self.program, n),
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
        let is_to_nearest = matches!(op, Unary::Round | Unary::RoundEven | Unary::RoundAway);
        let x = if is_to_nearest { x + &Rational::from((1, 2)).into() } else { x.clone() };
        let distance = (&x - &Unary::Round.apply(&x, precision)?).to_float(53, precision)?;
        Ok(if distance.is_zero() { "0".to_owned() } else { format!("{distance:+.3e}") })
    }
}
