//! What a report says of where the wrong terms lie.

use std::cmp::Reverse;
use std::collections::HashSet;

use nestfloor::reference::Values;
use rug::Rational;

use crate::Scope;
use crate::compare::Comparison;
use crate::compare::map::{Band, Layer, Map, Side};

use crate::command::charts;
use crate::command::render::figures::{brief, count, counted};
use crate::command::render::{Table, Topic};

/// The most cells in the table. All of them could be ten thousand.
const MOST_LISTED: usize = 100;

fn values(Band { first, last }: &Band) -> String {
    if first == last { brief(first) } else { format!("{}..{}", brief(first), brief(last)) }
}

/// One for each backend on the map.
pub fn topics(map: &Map, result: &Comparison) -> Vec<Topic> {
    map.layers.iter().map(|layer| topic(map, layer, result)).collect()
}

fn topic(map: &Map, layer: &Layer, result: &Comparison) -> Topic {
    let mut cells: Vec<usize> =
        (0..map.terms.len()).filter(|&cell| layer.wrong[cell] > 0).collect();
    cells.sort_by_cached_key(|&cell| Reverse(Rational::from((layer.wrong[cell], map.terms[cell]))));
    let row = |&cell: &usize| {
        let (row, column) = (cell / map.x.bands.len(), cell % map.x.bands.len());
        let [x, y] = [&map.x.bands[column], &map.y.bands[row]].map(values);
        [x, y, count(layer.wrong[cell]), count(map.terms[cell])]
    };
    let (x, y) = (brief(&map.x.name), brief(&map.y.name));
    let whose =
        if result.scope.subject.code.is_some() { "the code as written" } else { &layer.backend };
    let wrong: u64 = layer.wrong.iter().sum();
    let spread = |side: &Side, bands: HashSet<usize>| {
        let kind = if side.band_size == 1 { "values" } else { "bands" };
        format!("{} of the {} {kind} of {}", bands.len(), side.bands.len(), brief(&side.name))
    };
    let finding = format!(
        "{} {} in {}, and {}.",
        counted(wrong, "wrong term"),
        if wrong == 1 { "lies" } else { "lie" },
        spread(&map.x, cells.iter().map(|cell| cell % map.x.bands.len()).collect()),
        spread(&map.y, cells.iter().map(|cell| cell / map.x.bands.len()).collect()),
    );
    let is_unable = result.scores().any(|score| score.name == layer.backend && score.unable > 0);
    let plot = charts::map::wrong_terms(map, layer, format!("Map of the wrong terms of {whose}"))
        .noted(is_unable.then_some("Some terms get no number, which does not count as wrong."));
    let worst = cells.first().filter(|_| map.x.band_size * map.y.band_size > 1).map(row);
    let worst = worst.map(|[at_x, at_y, wrong, terms]| {
        format!(
            "No cell has a larger share than {x} = {at_x}, {y} = {at_y}, with {wrong} of {terms}."
        )
    });
    let name = match cells.len() {
        ..=MOST_LISTED => "The cells with wrong terms",
        _ => "The cells with the largest shares of wrong terms",
    };
    let table = Table::new([&x, &y, "wrong", "terms"], cells.iter().take(MOST_LISTED).map(row));
    Topic::new(format!("Where {whose} goes wrong"), finding)
        .plot(plot)
        .remarks(worst)
        .remarks(["Every term that was run is counted."])
        .folded(name, table)
}

/// What to say where two inputs vary, but the result was merged from shards.
pub fn absence(scope: &Scope) -> Option<&'static str> {
    let inputs = scope.subject.bindings.iter().flatten();
    let is_fixed = |values: Values| *values.count() == 1;
    let varying = inputs.filter(|input| !input.values.parse().is_ok_and(is_fixed));
    (varying.count() == 2)
        .then_some("Shards keep no map of the two inputs. For one, run `compare` without --shard.")
}
