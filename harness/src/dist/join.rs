//! Joins the shards of a distribution.

use serde_json::{Value, json};

use super::{Distribution, Options, summarise};
use crate::merge::{Part, add_counts};
use crate::{Error, Scope};

impl Distribution {
    fn options(&self) -> Options {
        let count = |length: usize| u32::try_from(length).unwrap_or(0);
        Options {
            bins: count(self.histogram.len()),
            harmonics: count(self.weyl.len()),
            shard: None,
        }
    }
}

impl Part for Distribution {
    fn scope(&self) -> &Scope {
        &self.scope
    }

    fn settings(&self) -> Value {
        json!({"backend": self.backend, "bins": self.histogram.len(), "harmonics": self.weyl.len()})
    }

    fn is_whole(&self, terms: u64) -> bool {
        let (Some(census), Ok(())) = (&self.census, self.options().check()) else { return false };
        let grid = self.options().grid(&self.scope.range);
        let total = |counts: &[u64]| counts.iter().map(|&count| u128::from(count)).sum::<u128>();
        census.stages.values().chain([&census.offsets]).all(|counts| counts.0.len() == grid.cells)
            && census.stages.values().map(|counts| total(&counts.0)).sum::<u128>()
                == u128::from(terms)
            && total(&census.offsets.0) <= u128::from(terms) << grid.step_bits
            && total(&self.histogram) == u128::from(terms)
    }

    fn add(&mut self, later: Self) {
        let (Some(all), Some(later)) = (&mut self.census, later.census) else { return };
        add_counts(&mut all.offsets.0, &later.offsets.0);
        for (stage, counts) in later.stages {
            all.stages
                .entry(stage)
                .and_modify(|all| add_counts(&mut all.0, &counts.0))
                .or_insert(counts);
        }
    }

    fn finish(self) -> Result<Self, Error> {
        let options = self.options();
        Ok(summarise(
            Scope { shard: None, ..self.scope },
            self.backend,
            options,
            self.census.unwrap_or_default(),
        ))
    }
}
