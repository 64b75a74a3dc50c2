//! Correct digits against the number of factors, and against cost.

use crate::identity::{Identity, Score};

use crate::command::render::chart::{Axis, Chart, Mark, Plot, Series};
use crate::command::render::figures::timed_name;

/// `shorter` holds the results for the first few factors.
pub fn digits_against_factors(result: &Identity, shorter: &[Identity]) -> Plot {
    let growth = |(index, score): (usize, &Score)| {
        let point = |run: &Identity| {
            (run.n as f64, run.backends[index].correct_digits.map_or(f64::NAN, f64::from))
        };
        Series::new(&score.name, Mark::Trace, shorter.iter().chain([result]).map(point))
    };
    Plot::new(Chart {
        title: "Correct digits against the number of factors".to_owned(),
        x: Axis::whole("factors"),
        y: Axis::whole("correct digits"),
        series: result.backends.iter().enumerate().map(growth).collect(),
    })
}

pub fn digits_against_cost(result: &Identity) -> Plot {
    let cost = |score: &Score| {
        Series::new(
            timed_name(&score.name, score.emulated),
            Mark::Dots,
            score.seconds.zip(score.correct_digits.map(f64::from)),
        )
    };
    Plot::new(Chart {
        title: "Cost against accuracy".to_owned(),
        x: Axis::log("seconds"),
        y: Axis::whole("correct digits"),
        series: result.backends.iter().map(cost).collect(),
    })
}
