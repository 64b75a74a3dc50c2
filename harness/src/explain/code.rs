//! Finds the step of some code that is to blame.

use nestfloor::code::Part;
use nestfloor::reference::{Node, NodeId};
use nestfloor::{Computed, Fault, Real};
use rug::Integer;

use super::{Cause, Guilt, Parting, Traces};
use crate::read::{Excerpt, Language};
use crate::{Digits, Value};

/// An expression of the code that was computed, and that the result depends on.
pub(super) struct Compared<'a> {
    pub part: &'a Part,
    pub node: NodeId,
    pub want: &'a Real,
    pub got: &'a Real,
}

impl Compared<'_> {
    pub(super) fn is_inexact(&self) -> bool {
        self.got.as_rational() != self.want.as_rational()
    }
}

/// Where code goes wrong, and why.
pub(super) struct Blame<'a> {
    /// The first integer, floor or comparison that is wrong; or else the result.
    pub place: Compared<'a>,
    /// The step from whose rounding on even exact arithmetic would get that wrong.
    pub origin: Compared<'a>,
    pub cause: Cause,
}

impl Traces<'_> {
    pub(super) fn parts(&self) -> impl Iterator<Item = (&Part, &Computed)> {
        self.program.code().into_iter().flat_map(|code| code.parts()).zip(&self.parts)
    }

    pub(super) fn compared(&self) -> impl Iterator<Item = Compared<'_>> {
        let before_failure = self.parts().take_while(|(_, got)| !matches!(got, Some(Err(_))));
        before_failure.filter_map(|(part, got)| {
            let node = part.node.filter(|&node| self.is_needed(node))?;
            Some(Compared { part, node, want: self.want(node), got: got.as_ref()?.as_ref().ok()? })
        })
    }

    /// `is_wrong` says whether the result is.
    pub(super) fn blame(&self, n: &Integer, is_wrong: bool) -> Option<Blame<'_>> {
        let steps: Vec<Compared> = self.compared().collect();
        Some(self.blame_for(&steps, self.first_wrong(&steps, is_wrong)?, n))
    }

    fn is_discrete(&self, step: &Compared) -> bool {
        step.part.ty.is_integer() || self.as_floor(step.node).is_some()
    }

    /// The steps whose results `step` takes, as far as they have a place in its text.
    fn operands(&self, step: &Compared) -> Vec<Compared<'_>> {
        let holds = |outer: &Part, inner: &Part| {
            outer.span.start <= inner.span.start && inner.span.end <= outer.span.end
        };
        let before = self.compared().take_while(|other| !std::ptr::eq(other.part, step.part));
        let mut operands: Vec<Compared> = Vec::new();
        for inner in before.filter(|other| holds(step.part, other.part)) {
            // An expression comes after those within it.
            operands.retain(|earlier| !holds(inner.part, earlier.part));
            operands.push(inner);
        }
        operands
    }

    /// Whether `step` is a conversion that changes a value, and stands in the text only as that value.
    pub(super) fn is_conversion(&self, step: &Compared) -> bool {
        let is_changed = |x: &Compared| {
            x.part.span == step.part.span && x.got.as_rational() != step.got.as_rational()
        };
        self.program.code().is_some_and(|code| code.language().parse().ok() == Some(Language::C))
            && self.operands(step).iter().any(is_changed)
    }

    /// Which of `steps` is the first wrong integer, floor or comparison; or else the result, if that `is_wrong`.
    pub(super) fn first_wrong(&self, steps: &[Compared], is_wrong: bool) -> Option<usize> {
        let root = self.program.formula().root();
        let of_result = || steps.iter().rposition(|step| step.node == root).filter(|_| is_wrong);
        steps.iter().position(|step| self.is_discrete(step) && step.is_inexact()).or_else(of_result)
    }

    /// Which of `steps` makes the one `at` that index wrong.
    pub(super) fn blame_for<'a>(
        &self,
        steps: &[Compared<'a>],
        at: usize,
        n: &Integer,
    ) -> Blame<'a> {
        let (formula, place) = (self.program.formula(), &steps[at]);
        let is_spoiled_by = |&last: &usize| {
            let mut given = vec![None; formula.nodes().len()];
            steps[..=last].iter().for_each(|step| given[step.node.index()] = Some(step.got));
            let values = self.program.reference().values(n, |id| given[id.index()].cloned());
            let value = values.ok().and_then(|mut values| values.swap_remove(place.node.index()));
            value.is_none_or(|value| match self.is_discrete(place) {
                true => value.as_rational() != place.want.as_rational(),
                false => self.judge.is_wrong(&value, place.want) != Ok(false),
            })
        };
        let suspects: Vec<usize> = (0..at).filter(|&index| steps[index].is_inexact()).collect();
        let from = suspects
            .get(suspects.partition_point(|last| !is_spoiled_by(last)))
            .map_or(at, |&index| index);
        let origin = &steps[from];

        let is_whole = origin.want.as_integer().is_some() && origin.got.as_integer().is_some();
        let is_too_wide = match origin.part.ty.as_integer() {
            // From integers to an integer nothing is rounded, so one of them did not fit the type that it was put in.
            Some(ty) => {
                origin.want.as_integer().is_some_and(|want| !ty.holds(want))
                    || self.operands(origin).iter().all(|x| x.want.as_integer().is_some())
            }
            None => {
                is_whole
                    && !formula
                        .node(origin.node)
                        .operands()
                        .any(|x| self.want(x).as_integer().is_none())
            }
        };
        let cause = match formula.node(origin.node) {
            _ if is_too_wide => Cause::IntegerTooWide,
            Node::N | Node::Variable(_) => Cause::RoundedInput,
            _ if self.program.reference().fixed(origin.node).is_some()
                && !self.is_discrete(origin) =>
            {
                Cause::RoundedConstant
            }
            _ => Cause::RoundedOperation,
        };
        let [place, origin] = [at, from].map(|index| Compared { ..steps[index] });
        Blame { place, origin, cause }
    }

    /// Where the code first goes astray.
    pub(super) fn parting_of_code(
        &self,
        n: &Integer,
        is_wrong: bool,
        digits: Digits,
    ) -> Result<Option<Parting>, Fault> {
        let (formula, text) =
            (self.program.formula(), self.program.code().map_or("", |code| code.text()));
        let excerpt = |part: &Part| Excerpt::new(text, part.span.clone());
        if let Some(Err(unable)) = &self.computed[formula.root().index()] {
            let failed =
                self.parts().find(|(_, got)| matches!(got, Some(Err(_)))).map(|(part, _)| part);
            return Ok(Some(Parting {
                expression: formula
                    .part(failed.and_then(|part| part.node).unwrap_or(formula.root())),
                cause: None,
                unable: Some(unable.to_string()),
                source: failed.map(excerpt),
                guilty: None,
            }));
        }
        let Some(first) = self.blame(n, is_wrong) else { return Ok(None) };
        // Copies of an expression have one value, so only the flow tells which of them fed that place.
        let along = is_wrong.then(|| self.blame_along(&self.feeds()?, n)).flatten();
        let Blame { place, origin, cause } =
            along.filter(|along| along.place.part.span == first.place.part.span).unwrap_or(first);
        let value = |x: &Real| Value::new(x, digits, self.program.precision());
        Ok(Some(Parting {
            expression: formula.part(place.node),
            cause: Some(cause),
            unable: None,
            source: Some(excerpt(place.part)),
            guilty: Some(Guilt {
                source: excerpt(origin.part),
                want: value(origin.want)?,
                got: value(origin.got)?,
                converted: self.is_conversion(&origin),
            }),
        }))
    }
}
