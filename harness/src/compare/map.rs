//! Where the wrong terms lie, if just two inputs vary.

use std::borrow::Cow;
use std::ops::Range;

use nestfloor::yardstick::Marks;
use nestfloor::{AnyBackend, Program};
use rug::Integer;

use super::{Comparison, Options, Score};
use crate::{Point, Scope, Silent};

/// The most bands along one input. Each of 0..100 then has its own, and a cell still shows on a phone.
const MOST_BANDS: u64 = 101;
/// The most backends that are mapped. The first two are `f32` and `f64`, unless others were chosen.
const MOST_LAYERS: usize = 2;

/// Exact counts in the cells of a grid. Cells are listed with `x` varying fastest.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Map {
    /// The first input that varies.
    pub x: Side,
    /// The second.
    pub y: Side,
    /// The terms that were run in each cell. In a shard, some have none.
    pub terms: Vec<u64>,
    pub layers: Vec<Layer>,
}

/// An input's values, in bands of neighbours. All but the last band have the same size.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Side {
    pub name: String,
    /// The values in a band.
    pub band_size: u64,
    pub bands: Vec<Band>,
}

/// Its ends, as people write them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Band {
    pub first: String,
    pub last: String,
}

/// The wrong terms of one backend in each cell. There is at least one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    pub backend: String,
    pub wrong: Vec<u64>,
}

/// How an input's values fall into bands.
#[derive(Clone, Copy)]
struct Cut {
    /// Its place among the inputs.
    input: usize,
    values: u64,
    band_size: u64,
}

impl Cut {
    /// Round sizes start the bands at round values.
    fn new(input: usize, values: u64) -> Option<Self> {
        let powers = std::iter::successors(Some(1u64), |power| power.checked_mul(10));
        let mut sizes = powers.flat_map(|power| [1, 2, 5].map(|digit| power.saturating_mul(digit)));
        let band_size = sizes.find(|&size| values.div_ceil(size) <= MOST_BANDS)?;
        Some(Self { input, values, band_size })
    }

    fn band_count(self) -> usize {
        self.values.div_ceil(self.band_size) as usize
    }

    /// The indices of the values in `band`.
    fn band(self, band: u64) -> Range<u64> {
        band * self.band_size..self.values.min((band + 1) * self.band_size)
    }

    fn bands(self) -> impl Iterator<Item = Range<u64>> {
        (0..self.band_count() as u64).map(move |band| self.band(band))
    }
}

/// Which cell each term is in. The term at offset k has the value k / m of `x` and k mod m of `y`, which has m.
pub(super) struct MapGrid {
    x: Cut,
    y: Cut,
}

impl MapGrid {
    /// If exactly two inputs vary, and `range` is all their combinations.
    pub(super) fn new(program: &Program, range: &nestfloor::Range) -> Option<Self> {
        let inputs = program.inputs().filter(|inputs| inputs.range() == range)?;
        let counts = inputs.list().iter().map(|input| input.values().count()).enumerate();
        let varying = counts.filter(|(_, count)| **count > 1);
        let cuts = varying.map(|(input, count)| Cut::new(input, count.to_u64()?));
        let [x, y] = cuts.collect::<Option<Vec<_>>>()?.try_into().ok()?;
        Some(Self { x, y })
    }

    pub(super) fn count(&self) -> usize {
        self.x.band_count() * self.y.band_count()
    }

    /// Adds the wrong terms in `marks`, which start at `offset`, to the counts of their cells.
    pub(super) fn add_wrong(&self, offset: u64, marks: &[Marks], counts: &mut [u64]) {
        for (first, marks) in (offset..).step_by(Marks::TERMS).zip(marks) {
            let mut wrong = marks.wrong;
            while wrong != 0 {
                let lane = u64::from(wrong.trailing_zeros());
                let (x, y) = ((first + lane) / self.y.values, (first + lane) % self.y.values);
                let (column, row) = (x / self.x.band_size, y / self.y.band_size);
                // The lanes before this one are in the same cell, and are counted together.
                let end = lane + self.y.band(row).end - y;
                let later = if end < Marks::TERMS as u64 { wrong >> end << end } else { 0 };
                counts[row as usize * self.x.band_count() + column as usize] +=
                    u64::from((wrong ^ later).count_ones());
                wrong = later;
            }
        }
    }

    /// How many terms of each cell have an offset below `end`.
    fn terms_before(&self, end: u64) -> impl Iterator<Item = u64> {
        let (x, y) = (end / self.y.values, end % self.y.values);
        let below = |end: u64, band: &Range<u64>| end.clamp(band.start, band.end) - band.start;
        self.y.bands().flat_map(move |row| {
            self.x.bands().map(move |column| {
                let begun = if column.contains(&x) { below(y, &row) } else { 0 };
                below(x, &column) * (row.end - row.start) + begun
            })
        })
    }

    /// The map of `scope`, from every backend's counts.
    pub(super) fn map(&self, program: &Program, scope: &Scope, mut layers: Vec<Layer>) -> Map {
        let names = scope.subject.names();
        let side = |cut: Cut, stride: u64| {
            let value = |index: u64| {
                let point =
                    Point::new(program, &(Integer::from(index) * stride + scope.range.first()));
                point.shown().nth(cut.input).unwrap_or_default()
            };
            let band =
                |band: Range<u64>| Band { first: value(band.start), last: value(band.end - 1) };
            Side {
                name: names[cut.input].to_owned(),
                band_size: cut.band_size,
                bands: cut.bands().map(band).collect(),
            }
        };
        let offset = |n: &Integer| Integer::from(n - scope.range.first()).to_u64_wrapping();
        let part = scope.part().map_or(0..0, |part| offset(part.first())..offset(part.last()) + 1);
        let terms = self.terms_before(part.end).zip(self.terms_before(part.start));
        // Of code, only how it does as written says where it goes wrong.
        layers.truncate(if program.code().is_some() { 1 } else { layers.len() });
        layers.retain(|layer| layer.wrong.iter().any(|&wrong| wrong > 0));
        layers.truncate(MOST_LAYERS);
        Map {
            x: side(self.x, self.y.values),
            y: side(self.y, 1),
            terms: terms.map(|(through, before)| through - before).collect(),
            layers,
        }
    }
}

impl Comparison {
    /// Its map. A run that made none is done again from its arguments, on just the backends to be mapped.
    pub(crate) fn mapped(
        &self,
        program: &Program,
        backends: &[&dyn AnyBackend],
        options: &Options,
    ) -> Option<Cow<'_, Map>> {
        if let Some(map) = &self.map {
            return Some(Cow::Borrowed(map));
        }
        MapGrid::new(program, &self.scope.range)?;
        let wrong: Vec<&Score> = self.judged().iter().filter(|score| score.wrong > 0).collect();
        wrong.first()?;
        let is_wrong =
            |backend: &&dyn AnyBackend| wrong.iter().any(|score| score.name == backend.label());
        let backends: Vec<_> =
            backends.iter().copied().filter(is_wrong).take(MOST_LAYERS).collect();
        let options = Options { map: true, sufficient_precision: false, ..options.clone() };
        let again = super::run(program, &self.scope.range, &backends, &options, &Silent);
        again.ok()?.map.map(Cow::Owned)
    }
}

#[cfg(test)]
mod tests {
    use nestfloor::Settings;
    use nestfloor::reference::{Input, Inputs};

    use super::*;
    use crate::read::{self, Language};

    #[test]
    fn the_counts_are_those_of_a_plain_loop() {
        // Bands of one value, of a few with a short last one, and of more than a word of marks.
        for (last_i, last_h, sizes) in [(90, 3, (1, 1)), (250, 131, (5, 2)), (6, 7001, (1, 100))] {
            let list =
                [("i", format!("0..{last_i}")), ("w", "100".into()), ("h", format!("1..{last_h}"))];
            let list = list.map(|(name, values)| Input::new(name, values.parse().unwrap()));
            let (inputs, mut settings) = (Inputs::new(list.into()), Settings::default());
            settings.inputs = Some(inputs.clone());
            let program =
                read::code("int(i * w * 0.29 / h * h)", Language::Python, settings).unwrap();
            let count = (last_i + 1) * last_h;
            for (shard, part) in [(None, 0..count), (Some("2/3"), count / 3..2 * count / 3)] {
                let shard = shard.map(|shard| shard.parse().unwrap());
                let options = Options { shard, sufficient_precision: false, ..Options::default() };
                let run = |map| {
                    let options = Options { map, ..options.clone() };
                    crate::compare::run(&program, inputs.range(), &[], &options, &Silent).unwrap()
                };
                let (map, without) = (run(true).map.unwrap(), run(false));
                assert_eq!((map.x.band_size, map.y.band_size), sizes);
                assert!(without.map.is_none());
                assert_eq!(without.mapped(&program, &[], &options).as_deref(), Some(&map));

                let (mut terms, mut wrong) = (vec![0; map.terms.len()], vec![0; map.terms.len()]);
                let band = |side: &Side, value: u64| {
                    let holds = |Band { first, last }: &Band| {
                        (first.parse::<u64>().unwrap()..=last.parse().unwrap()).contains(&value)
                    };
                    side.bands.iter().position(holds).unwrap()
                };
                for (i, h) in part.map(|offset: u64| (offset / last_h, offset % last_h + 1)) {
                    let cell = band(&map.y, h) * map.x.bands.len() + band(&map.x, i);
                    let got = ((i * 100) as f64 * 0.29 / h as f64 * h as f64) as u64;
                    terms[cell] += 1;
                    wrong[cell] += u64::from(got != i * 100 * 29 / 100);
                }
                assert_eq!((&map.terms, &map.layers[0].wrong), (&terms, &wrong));
            }
        }
    }
}
