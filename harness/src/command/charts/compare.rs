//! Wrong terms against n, and cost against accuracy.

use crate::Binding;
use crate::compare::{Comparison, Score};
use rug::{Integer, Rational};

use crate::command::render::chart::{Axis, Chart, Mark, Series};
use crate::command::render::figures::{count, timed_name};

pub fn compare(result: &Comparison) -> Vec<Chart> {
    vec![wrong_against_n(result), cost_against_accuracy(result)]
}

/// The backends that gave any number at all.
fn able(result: &Comparison) -> impl Iterator<Item = &Score> {
    result.scores().filter(|score| score.unable < result.terms)
}

fn wrong_against_n(result: &Comparison) -> Chart {
    let range = &result.scope.range;
    let end = Integer::from(range.last() + 1);
    let edges: Vec<&Integer> =
        result.stretches.iter().map(|n| n.number().numer()).chain([&end]).collect();
    let is_wide =
        *range.first() >= 0 && range.count() >= range.first().clone().max(1.into()) * 100u32;
    // Far from 0, a double could not tell the ends apart.
    let origin = if is_wide || range.first().clone().abs() < range.count() {
        Integer::ZERO
    } else {
        range.first().clone()
    };
    let part = result.scope.part();
    let shares = |score: &Score| {
        let point = |(ends, &wrong): (&[&Integer], &u64)| {
            let part = part.as_ref()?;
            let (first, last) =
                (ends[0].max(part.first()), Integer::from(ends[1] - 1).min(part.last().clone()));
            let terms = Some(Integer::from(&last - first) + 1u32).filter(|terms| *terms > 0)?;
            Some(((last - &origin).to_f64(), Rational::from((wrong, terms)).to_f64()))
        };
        let name = match (score.wrong, score.unable) {
            (0, 0) => format!("{} (none)", score.name),
            (_, 0) => score.name.clone(),
            // A share that falls may only mean that the type has given out.
            (_, unable) => format!("{} (+{} unable)", score.name, count(unable)),
        };
        Series::new(
            name,
            Mark::Trace,
            edges.windows(2).zip(&score.wrong_by_stretch).filter_map(point),
        )
    };
    let is_counter = |input: &&Binding| input.values == range.to_string();
    let counted = result.scope.subject.bindings.as_ref().map_or("n".to_owned(), |all| {
        all.iter()
            .find(is_counter)
            .map_or("position among the inputs".to_owned(), |input| input.name.clone())
    });
    Chart {
        title: format!("Wrong terms of {}", result.scope.formula),
        x: match (is_wide, origin == 0) {
            (true, _) => Axis::log(&counted),
            (_, true) => Axis::whole(&counted),
            _ => Axis::whole(format!("{counted}, counted from the start of the range")),
        },
        y: Axis::log("share of terms that are wrong"),
        series: able(result).map(shares).collect(),
    }
}

fn cost_against_accuracy(result: &Comparison) -> Chart {
    let point = |score: &Score| {
        let failed = (score.wrong + score.unable) as f64;
        let name = timed_name(&score.name, score.emulated);
        let name = if score.is_exact() { format!("{name} (exact)") } else { name };
        Series::new(name, Mark::Dots, [(score.ns_per_term, failed + 1.0)])
    };
    Chart {
        title: "Cost against accuracy".to_owned(),
        x: Axis::log("nanoseconds for each term"),
        y: Axis::log("1 + terms wrong or unable"),
        series: able(result).map(point).collect(),
    }
}
