//! The one place in some code's text to mark, for a term that goes wrong as written.

use std::collections::HashMap;
use std::ops::Range;

use nestfloor::backends::Written;
use nestfloor::{AnyBackend, Program, Real};
use rug::Integer;

use super::code::{Blame, Compared};
use super::{Cause, Guilt, Options, Traces};
use crate::read::{Excerpt, Feeds};
use crate::{Digits, Value};

type Span = Range<usize>;

/// The step that is to blame for a term.
pub(crate) struct Culprit {
    pub step: Excerpt,
    /// Its bytes in the text, unless it is in doubt whether the run came to them.
    pub span: Option<Span>,
    pub offence: Offence,
}

pub(crate) enum Offence {
    /// It gives no number, for this reason.
    Fails(String),
    Inexact(Box<Inexact>),
}

pub(crate) struct Inexact {
    pub got: Value,
    pub want: Value,
    /// See [`Guilt::converted`].
    pub converted: bool,
    pub cause: Cause,
    /// The first integer, floor or comparison that it makes wrong, or else the result, if that is another step.
    pub spoils: Option<Guilt>,
}

impl Culprit {
    /// That of the term at `n`, if `program` is code that gets it wrong or gives no number, and a step can be named.
    pub(crate) fn find(program: &Program, n: &Integer, options: &Options) -> Option<Self> {
        let backend: &dyn AnyBackend = &Written::NEW;
        let program = &program.in_format(backend.number_format());
        let traces = Traces::new(program, n, backend, &options.tolerance).ok()?;
        let root = program.formula().root();
        match traces.got(root) {
            None => traces.failure(),
            Some(got) if traces.judge.is_wrong(got, traces.want(root)).ok()? => {
                traces.culprit(n, options.digits)
            }
            Some(_) => None,
        }
    }
}

impl Traces<'_> {
    fn failure(&self) -> Option<Culprit> {
        let (part, unable) =
            self.parts().find_map(|(part, got)| Some((part, got.as_ref()?.as_ref().err()?)))?;
        Some(Culprit {
            step: Excerpt::new(self.program.code()?.text(), part.span.clone()),
            span: Some(part.span.clone()),
            offence: Offence::Fails(unable.to_string()),
        })
    }

    /// Whether the value at each place counted as true. Where its type depends on a branch, a place has a value
    /// of each type, and those may disagree.
    fn truths(&self) -> HashMap<&Span, Option<bool>> {
        let mut truths = HashMap::new();
        for (part, got) in self.parts().filter_map(|(part, got)| Some((part, got.as_ref()?))) {
            let truth = got.as_ref().ok().and_then(Real::as_rational).map(|x| *x != 0);
            let known = truths.entry(&part.span).or_insert(truth);
            *known = known.filter(|_| *known == truth);
        }
        truths
    }

    /// Which places feed which, along the branches that the run took.
    pub(super) fn feeds(&self) -> Option<Feeds> {
        let (code, truths) = (self.program.code()?, self.truths());
        Feeds::new(code.text(), code.language().parse().ok()?, &|span| *truths.get(span)?)
    }

    /// The blame for a wrong result. Only steps whose error reaches it are suspects: in `round(x*100) + int(x*100)`,
    /// not the first `x`.
    pub(super) fn blame_along(&self, feeds: &Feeds, n: &Integer) -> Option<Blame<'_>> {
        let mut steps: Vec<Compared> = self.compared().collect();
        // Of the steps that share a place, such as a product and its conversion, the last is the one passed on.
        let is_exact: HashMap<&Span, bool> =
            steps.iter().map(|step| (&step.part.span, !step.is_inexact())).collect();
        let stops_error = |span: &Span| is_exact.get(span) == Some(&true);

        let upstream = feeds.of_result(stops_error);
        steps.retain(|step| upstream.contains(&step.part.span));
        steps.truncate(self.first_wrong(&steps, true)? + 1);
        let upstream = feeds.of(&steps.last()?.part.span, stops_error);
        steps.retain(|step| upstream.contains(&step.part.span));
        Some(self.blame_for(&steps, steps.len().checked_sub(1)?, n))
    }

    fn culprit(&self, n: &Integer, digits: Digits) -> Option<Culprit> {
        let (code, feeds) = (self.program.code()?, self.feeds()?);
        let Blame { place, origin, cause } = self.blame_along(&feeds, n)?;
        let span = &origin.part.span;
        let value = |x: &Real| Value::to_about(x, digits, self.program.precision()).ok();
        let guilt = |step: &Compared| {
            let source = Excerpt::new(code.text(), step.part.span.clone());
            Some(Guilt {
                source,
                want: value(step.want)?,
                got: value(step.got)?,
                converted: self.is_conversion(step),
            })
        };
        let Guilt { source, want, got, converted } = guilt(&origin)?;
        let spoils = guilt(&place).filter(|_| place.part.span != *span);
        Some(Culprit {
            step: source,
            span: (!feeds.is_doubtful()).then(|| span.clone()),
            offence: Offence::Inexact(Box::new(Inexact { got, want, converted, cause, spoils })),
        })
    }
}
