//! Wrong terms against n, and cost against accuracy.

use nestfloor::reference::{Spacing, Values};
use rug::{Integer, Rational};

use crate::compare::{Comparison, Score};
use crate::{Binding, Scope};

use crate::command::render::chart::{Axis, Chart, Mark, Plot, Series};
use crate::command::render::figures::{counted, timed_name};

/// A range whose length is this many times its first n gets a logarithmic axis, as its parts grow.
const WIDE: u32 = 100;

/// How positions are laid on an axis: each at `start` + `step`·position.
struct Abscissa {
    axis: Axis,
    start: Rational,
    step: Rational,
}

impl Abscissa {
    fn new(scope: &Scope) -> Self {
        let range = &scope.range;
        let is_wide =
            *range.first() >= 0 && range.count() >= range.first().clone().max(1.into()) * WIDE;
        let is_counter = |input: &&Binding| input.values == range.to_string();
        let counter =
            scope.subject.bindings.as_ref().map_or(Some("n"), |all| {
                all.iter().find(is_counter).map(|input| input.name.as_str())
            });
        if let Some(by_value) = Self::by_value(scope, is_wide).filter(|_| counter.is_none()) {
            return by_value;
        }
        let name = counter.unwrap_or("position among the inputs");
        let (axis, start) = match range.first().clone().abs() < range.count() {
            _ if is_wide => (Axis::log(name), Integer::ZERO),
            true => (Axis::whole(name), Integer::ZERO),
            // Far from 0, a double could not tell the ends apart.
            false => (
                Axis::whole(format!("{name}, counted from the start of the range")),
                -range.first().clone(),
            ),
        };
        Self { axis, start: start.into(), step: 1.into() }
    }

    /// The values of the only input that varies, if they are evenly spaced and doubles can tell them apart.
    fn by_value(scope: &Scope, is_wide: bool) -> Option<Self> {
        let (input, values) = scope.subject.bindings.iter().flatten().find_map(|input| {
            let values: Values = input.values.parse().ok()?;
            (*values.count() == scope.range.count()).then_some((input, values))
        })?;
        let Spacing::Even { first, step, .. } = values.spacing() else { return None };
        let length = step.clone() * values.count();
        let is_plain = first.clone().abs() < length.clone() * WIDE && length.to_f32().is_normal();
        let axis = match is_wide && *first >= 0 && first.clone() * WIDE <= length {
            true => Axis::log(&input.name),
            false => Axis::linear(&input.name),
        };
        is_plain.then(|| Self { axis, start: first.clone(), step: step.clone() })
    }

    fn at(&self, position: &Integer) -> f64 {
        (self.step.clone() * position + &self.start).to_f64()
    }
}

/// `lead` and `items`, if there are any.
fn listing(lead: &str, items: impl Iterator<Item = String>) -> Option<String> {
    let items: Vec<String> = items.collect();
    (!items.is_empty()).then(|| format!("{lead}: {}.", items.join(", ")))
}

pub fn wrong_against_n(result: &Comparison) -> Plot {
    let end = Integer::from(result.scope.range.last() + 1);
    let edges: Vec<&Integer> =
        result.stretches.iter().map(|n| n.number().numer()).chain([&end]).collect();
    let (x, part) = (Abscissa::new(&result.scope), result.scope.part());
    let shares = |score: &Score| {
        let mut wrong = 0;
        let point = |(ends, more): (&[&Integer], &u64)| {
            wrong += more;
            let part = part.as_ref().filter(|part| ends[0] <= part.last())?;
            let last = Integer::from(ends[1] - 1).min(part.last().clone());
            let terms =
                Some(Integer::from(&last - part.first()) + 1u32).filter(|terms| *terms > 0)?;
            Some((x.at(&last), Rational::from((wrong, terms)).to_f64()))
        };
        // Once a type has given out its share would fall, as if it were getting better.
        let is_spent = |(ends, more): &(&[&Integer], &u64)| {
            **more == 0 && score.first_unable.as_ref().is_some_and(|first| first.n < *ends[0])
        };
        let parts: Vec<_> = edges.windows(2).zip(&score.wrong_by_stretch).collect();
        let spent = parts.iter().rev().take_while(|part| is_spent(part)).count();
        let points = parts[..parts.len() - spent].iter().copied().filter_map(point);
        Series::new(&score.name, Mark::Line, points)
    };
    let able = || result.scores().filter(|score| score.unable < result.terms);
    let never_wrong = able().filter(|score| score.wrong == 0).map(|score| score.name.clone());
    let unable = (able().filter(|score| score.unable > 0))
        .map(|score| format!("{} for {}", score.name, counted(score.unable, "term")));
    let series = result.scores().map(shares).collect();
    Plot::new(Chart {
        title: format!("Wrong terms of {}", result.scope.formula),
        x: x.axis,
        y: Axis::log("share of the terms so far that are wrong"),
        series,
    })
    .noted(listing("No wrong terms", never_wrong))
    .noted(listing("Unable, which does not count as wrong", unable))
}

pub fn cost_against_accuracy(result: &Comparison) -> Plot {
    let is_able = |score: &Score| score.unable < result.terms;
    // One without a point keeps its place, so that each backend has the same colour in both plots.
    let point = |score: &Score| {
        let point = (score.ns_per_term, (score.wrong + score.unable) as f64);
        let name = timed_name(&score.name, score.emulated);
        Series::new(name, Mark::Dots, is_able(score).then_some(point))
    };
    let unable = result.scores().filter(|score| !is_able(score)).map(|score| score.name.clone());
    Plot::new(Chart {
        title: "Cost against accuracy".to_owned(),
        x: Axis::log("nanoseconds for each term"),
        y: Axis::counts("terms wrong or unable"),
        series: result.scores().map(point).collect(),
    })
    .noted(listing("No number for any term", unable))
}
