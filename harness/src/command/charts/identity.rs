//! Correct digits against the number of factors, and against cost.

use crate::identity::{Identity, Score};

use crate::command::render::chart::{Axis, Chart, Mark, Series};
use crate::command::render::figures::timed_name;

/// `shorter` holds the results for the first few factors.
pub fn identity(result: &Identity, shorter: &[Identity]) -> Vec<Chart> {
    let able = || {
        result.backends.iter().enumerate().filter(|(index, _)| {
            shorter.iter().chain([result]).any(|run| run.backends[*index].correct_digits.is_some())
        })
    };
    let growth = |(index, score): (usize, &Score)| {
        let point =
            |run: &Identity| Some((run.n as f64, run.backends[index].correct_digits?.into()));
        Series::new(&score.name, Mark::Trace, shorter.iter().chain([result]).filter_map(point))
    };
    let cost = |(_, score): (usize, &Score)| {
        Series::new(
            timed_name(&score.name, score.emulated),
            Mark::Dots,
            score.seconds.zip(score.correct_digits.map(f64::from)),
        )
    };
    vec![
        Chart {
            title: "Correct digits against the number of factors".to_owned(),
            x: Axis::whole("factors"),
            y: Axis::linear("correct digits"),
            series: able().map(growth).collect(),
        },
        Chart {
            title: "Cost against accuracy".to_owned(),
            x: Axis::log("seconds"),
            y: Axis::linear("correct digits"),
            series: able().map(cost).collect(),
        },
    ]
}
