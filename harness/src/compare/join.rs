//! Joins the shards of a comparison.

use serde_json::{Value, json};

use super::{Comparison, Score, fastest_exact};
use crate::merge::Part;
use crate::{Error, Scope};

impl Part for Comparison {
    fn scope(&self) -> &Scope {
        &self.scope
    }

    fn settings(&self) -> Value {
        let backends: Vec<&str> = self.scores().map(|score| score.name.as_str()).collect();
        json!({"backends": backends, "tolerance": self.tolerance, "oracle": self.oracle, "digits": self.digits, "stretches": self.stretches})
    }

    fn is_whole(&self, terms: u64) -> bool {
        let adds_up = |score: &Score| {
            let wrong =
                score.wrong_by_stretch.iter().try_fold(0u64, |sum, &wrong| sum.checked_add(wrong));
            wrong == Some(score.wrong)
                && score.wrong.checked_add(score.unable).is_some_and(|failed| failed <= terms)
                && score.wrong_by_stretch.len() == self.stretches.len()
                && score.first_wrong.is_some() == (score.wrong > 0)
        };
        self.terms == terms && self.confirmed <= terms && self.scores().all(adds_up)
    }

    fn add(&mut self, later: Self) {
        let terms = self.terms + later.terms;
        let scores = self.as_written.iter_mut().chain(&mut self.backends);
        for (all, score) in scores.zip(later.as_written.into_iter().chain(later.backends)) {
            all.wrong += score.wrong;
            all.unable += score.unable;
            all.first_wrong = all.first_wrong.take().or(score.first_wrong);
            all.first_unable = all.first_unable.take().or(score.first_unable);
            let time = all.ns_per_term * self.terms as f64 + score.ns_per_term * later.terms as f64;
            all.ns_per_term = time / terms.max(1) as f64;
            crate::merge::add_counts(&mut all.wrong_by_stretch, &score.wrong_by_stretch);
        }
        self.sufficient_precision =
            match (self.sufficient_precision.take(), later.sufficient_precision) {
                (Some(earlier), Some(later)) => Some(earlier.join(later)),
                // A shard without terms has none, and needs none.
                (earlier, _) if later.terms == 0 => earlier,
                (_, later) if self.terms == 0 => later,
                _ => None,
            };
        self.terms = terms;
        self.confirmed += later.confirmed;
    }

    fn finish(mut self) -> Result<Self, Error> {
        self.scope.shard = None;
        self.fastest_exact = fastest_exact(self.scores());
        Ok(self)
    }
}
