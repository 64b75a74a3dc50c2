//! Multiply-and-shift constants: the smallest for a range, or someone else's.

use nestfloor::linear::{LinearError, LinearFloor, MAX_SEARCH_BITS, Shift};
use nestfloor::reference::{Node, NodeId};
use nestfloor::{Formula, Program, Range};
use rug::Integer;
use serde::Serialize;

use super::code::{Function, Language};
use super::failure;
use crate::{Error, Value, fix, text};

/// Constants for `(n*multiplier + addend) >> shift`, and where they give a formula.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Constants {
    /// The formula as it was understood.
    #[serde(with = "text")]
    pub formula: Formula,
    /// The floor that the constants give, where the formula goes on to do more with it in integers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor: Option<String>,
    /// M.
    #[serde(with = "text")]
    pub multiplier: Integer,
    /// A.
    #[serde(with = "text")]
    pub addend: Integer,
    /// S.
    pub shift: u32,
    /// Whether they are right on all of the range asked for, or at 0 if none was.
    pub exact: bool,
    /// The least n of the whole interval on which they are right; `None` if it has no end. If there
    /// is no such interval, this is above `exact_to`.
    pub exact_from: Option<Value>,
    /// The greatest n of that interval.
    pub exact_to: Option<Value>,
    /// The n that the width and the code are for: those asked for, or else the 32-bit ones, as far as
    /// the constants are right.
    pub code_range: Option<String>,
    /// The bits that n·M and n·M + A need on that range, with the sign if they can be negative.
    pub product_bits: Option<u32>,
    /// Whether they can be.
    pub signed: Option<bool>,
    /// A function that computes it, if n and the result fit 128 bits.
    pub code: Option<String>,
}

/// Checks `given` constants, or finds those with the smallest shift for `range`. One must be there.
pub fn shift(
    program: &Program,
    range: Option<&Range>,
    given: Option<Shift>,
    language: Language,
) -> Result<Constants, Error> {
    let (formula, precision) = (program.formula(), program.precision());
    let failure = |error| failure(program, error);
    let refuse = || {
        Error::input(format!(
            "`shift` handles only floor(c*n+d), with integer terms and remainders, and as written `{formula}` is not a linear floor. \
             If it equals one, write it that way"
        ))
    };
    let whole = LinearFloor::of(program).map(|floor| (None, floor));
    let (inner, floor) = whole
        .or_else(|| inner_floor(program).map(|(id, floor)| (Some(id), floor)))
        .ok_or_else(refuse)?;
    let shift = match (given, range) {
        (Some(given), _) => given,
        (None, Some(range)) => Shift::smallest(&floor, range, precision).map_err(failure)?,
        (None, None) => {
            return Err(Error::input("give --n to find constants, or --check to check some"));
        }
    };
    let centre =
        range.map_or(Integer::ZERO, |range| Integer::ZERO.clamp(range.first(), range.last()));
    let interval = shift.exact_around(&floor, &centre, precision).map_err(|error| match error {
        LinearError::TooLong(bits) if bits == 2 * MAX_SEARCH_BITS => Error::input(format!(
            "the constants {},{},{} are exact for 2^{} values of n in a row, and the limit of {bits} bits \
             stops the search for their end. Give the formula's constants fewer digits",
            shift.multiplier(),
            shift.addend(),
            shift.shift(),
            bits - 1
        )),
        other => failure(other),
    })?;
    let [from, to] = match interval {
        Some(interval) => [interval.from, interval.to],
        None => [Some(centre.clone() + 1), Some(centre)],
    };
    let [first, last] = range.map_or([i32::MIN.into(), i32::MAX.into()], |range| {
        [range.first().clone(), range.last().clone()]
    });
    let first = from.iter().fold(first, |first, from| first.max(from.clone()));
    let last = to.iter().fold(last, |last, to| last.min(to.clone()));
    let covered = Range::new(first, last).ok();
    let function = covered.as_ref().map(|covered| Function::new(formula, &shift, covered));
    Ok(Constants {
        formula: formula.clone(),
        floor: inner.map(|id| formula.part(id).to_string()),
        multiplier: shift.multiplier().clone(),
        addend: shift.addend().clone(),
        shift: shift.shift(),
        exact: covered.is_some() && range.is_none_or(|range| covered.as_ref() == Some(range)),
        exact_from: from.map(Value::from),
        exact_to: to.map(Value::from),
        code_range: covered.as_ref().map(Range::to_string),
        product_bits: function.as_ref().map(|function| function.product.bits),
        signed: function.as_ref().map(|function| function.product.signed),
        code: match inner.zip(covered.as_ref()) {
            Some((id, covered)) => {
                fix::around_shift(program, covered, id, &shift, language.into())?
            }
            None => function.and_then(|function| function.source(language)),
        },
    })
}

/// The one linear floor in `program` through which n reaches every other rounding, if the rest is arithmetic on
/// integers and fractions: `floor(n/7)` in `mod(n,7)`, and `floor(n*phi)` in `mod(floor(n*phi),2)`.
fn inner_floor(program: &Program) -> Option<(NodeId, LinearFloor)> {
    let formula = program.formula();
    let is_rounding =
        |id: NodeId| matches!(formula.node(id), Node::Unary(op, _) if op.takes_floor());
    let inner =
        formula.ids().find(|&id| is_rounding(id) && program.reference().fixed(id).is_none())?;
    let mut has_n: Vec<bool> = Vec::new();
    for (id, node) in formula.ids().zip(formula.nodes()) {
        has_n.push(id != inner && (*node == Node::N || node.operands().any(|x| has_n[x.index()])));
    }
    let rest = program
        .sibling(&formula.replacing(formula.root(), |id| (id == inner).then(Formula::n)))
        .ok()?;
    let is_rational =
        |id| rest.sibling(&rest.formula().part(id)).is_ok_and(|part| part.is_rational_valued());
    let is_covered = program.is_integer_valued()
        && formula.nodes().len() <= fix::MAX_NODES
        && formula.ids().all(|id| !(is_rounding(id) && has_n[id.index()]))
        && rest.formula().ids().all(is_rational);
    Some((
        inner,
        LinearFloor::of(&program.sibling(&formula.part(inner)).ok()?).filter(|_| is_covered)?,
    ))
}
