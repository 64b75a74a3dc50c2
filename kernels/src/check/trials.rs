//! Puts inputs to the function, each once, and keeps the smallest failure.

use std::collections::HashSet;

use rug::Integer;

use super::domain::by_size;
use super::{Case, Failure, Report};
use crate::sequence::BLOCK_COUNT;
use crate::{Fault, Sequence, TermError};

pub(super) struct Trials<'a, Judge> {
    sequence: &'a Sequence,
    judge: Judge,
    pub report: Report,
    /// Each input up to this one has been looked at.
    scanned: Option<Integer>,
    /// The larger ones that have been.
    seen: HashSet<Integer>,
    /// Why the first input that was left out has no term.
    first_error: Option<TermError>,
    /// Whether one that was left out may have a term after all.
    has_unknown: bool,
}

impl<'a, E: From<TermError>, Judge: FnMut(&[Case]) -> Result<Option<Failure>, E>>
    Trials<'a, Judge>
{
    pub(super) fn new(sequence: &'a Sequence, judge: Judge) -> Self {
        let (report, scanned, seen, first_error) = Default::default();
        Self { sequence, judge, report, scanned, seen, first_error, has_unknown: false }
    }

    /// The input of the smallest failure so far.
    pub(super) fn best(&self) -> Option<&Integer> {
        self.report.failure.as_ref().map(|failure| &failure.n)
    }

    /// Tries `ordered`, which are the smallest inputs of all from the smallest up, until one fails.
    pub(super) fn scan(&mut self, ordered: impl Iterator<Item = Integer>) -> Result<(), E> {
        // Batches grow, since a function that is wrong at once may be slow or misbehave further on.
        let (mut ordered, mut count) = (ordered.peekable(), 16);
        while ordered.peek().is_some_and(|n| self.is_below_best(n)) {
            let mut batch: Vec<Integer> = ordered.by_ref().take(count).collect();
            let last = batch.last().cloned();
            batch.retain(|n| self.is_new(n));
            self.put(batch)?;
            self.scanned = self.scanned.take().into_iter().chain(last).max_by(by_size);
            count = (2 * count).min(BLOCK_COUNT);
        }
        Ok(())
    }

    /// Tries those of `inputs` that could be a smaller failure, from the smallest up. Says whether one is.
    pub(super) fn probe(&mut self, mut inputs: Vec<Integer>) -> Result<bool, E> {
        inputs.sort_by(by_size);
        inputs.dedup();
        inputs.retain(|n| self.is_new(n));
        for batch in inputs.chunks(BLOCK_COUNT) {
            self.seen.extend(batch.iter().cloned());
            if self.put(batch.to_vec())? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_below_best(&self, n: &Integer) -> bool {
        self.best().is_none_or(|best| by_size(n, best).is_lt())
    }

    fn is_new(&self, n: &Integer) -> bool {
        self.is_below_best(n)
            && self.scanned.as_ref().is_none_or(|last| by_size(n, last).is_gt())
            && !self.seen.contains(n)
    }

    /// Says whether one of `inputs` fails.
    fn put(&mut self, inputs: Vec<Integer>) -> Result<bool, E> {
        let cases = self.cases(inputs)?;
        let failure = if cases.is_empty() { None } else { (self.judge)(&cases)? };
        let is_tried =
            |case: &Case| failure.as_ref().is_none_or(|last| by_size(&case.n, &last.n).is_le());
        self.report.tried += cases.partition_point(is_tried) as u64;
        Ok(failure.map(|failure| self.report.failure = Some(failure)).is_some())
    }

    fn cases(&mut self, inputs: Vec<Integer>) -> Result<Vec<Case>, TermError> {
        let mut terms = vec![Integer::ZERO; inputs.len()];
        if self.sequence.fill_at(&inputs, &mut terms).is_ok() {
            return Ok(inputs.into_iter().zip(terms).map(|(n, want)| Case { n, want }).collect());
        }
        let mut cases = Vec::new();
        for n in inputs {
            match self.sequence.term(&n) {
                Ok(want) => cases.push(Case { n, want }),
                Err(TermError::Eval(cause)) => {
                    self.report.skipped += 1;
                    self.has_unknown |= !matches!(cause.fault(), Fault::NoValue(_));
                    self.first_error.get_or_insert(cause.into());
                }
                Err(error) => return Err(error),
            }
        }
        Ok(cases)
    }

    /// Fails if no input had a term: a check of nothing must not pass.
    pub(super) fn finish(self, is_exhaustive: bool) -> Result<Report, E> {
        if self.report.tried == 0 {
            return Err(self.first_error.unwrap_or_else(super::no_inputs).into());
        }
        Ok(Report { is_exhaustive: is_exhaustive && !self.has_unknown, ..self.report })
    }
}
