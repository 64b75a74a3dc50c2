//! The map of the wrong terms over two inputs.

use crate::compare::map::{self, Layer, Map};

use crate::command::render::chart::{Grid, Plot, Side};
use crate::command::render::figures::{brief, counted};

/// The most characters in a tick. Longer ones would leave a phone little room for the map.
const LONGEST_TICK: usize = 10;

pub fn wrong_terms(map: &Map, layer: &Layer, title: String) -> Plot {
    let share = |(&wrong, &terms): (&u64, &u64)| (terms > 0).then(|| wrong as f64 / terms as f64);
    let [x, y] = [&map.x, &map.y]
        .map(|side| format!("{} of {}", counted(side.band_size, "value"), brief(&side.name)));
    let note = match map.x.band_size * map.y.band_size {
        1 => "Each cell is one term.".to_owned(),
        _ => format!(
            "A cell spans {}, or fewer at the far edges, and is shaded by the share of its terms \
             that are wrong. A tick gives its first value.",
            [x, y].join(" and ")
        ),
    };
    Plot::new(Grid {
        title,
        x: side(&map.x),
        y: side(&map.y),
        shares: layer.wrong.iter().zip(&map.terms).map(share).collect(),
        quality: "wrong",
        absence: "in another shard",
    })
    .noted([note])
}

/// With the values themselves if they are short, or else rounded, or else numbered.
fn side(side: &map::Side) -> Side {
    let (name, firsts) = (brief(&side.name), || side.bands.iter().map(|band| &band.first));
    let is_short = |text: &String| text.chars().count() <= LONGEST_TICK;
    if firsts().all(is_short) {
        return Side { label: name, names: firsts().cloned().collect() };
    }
    let rounded = |text: &String| {
        let number = text.parse().ok().filter(|x: &f64| x.is_finite());
        if is_short(text) { Some(text.clone()) } else { number.map(|x| format!("{x:.3e}")) }
    };
    let are_distinct = |names: &Vec<String>| names.windows(2).all(|pair| pair[0] != pair[1]);
    match firsts().map(rounded).collect::<Option<Vec<_>>>().filter(are_distinct) {
        Some(names) => Side { label: format!("{name}, rounded"), names },
        None => Side {
            label: format!(
                "values of {name}, numbered from 0; the first is {}",
                brief(&side.bands[0].first)
            ),
            names: (0..side.bands.len() as u64)
                .map(|band| (band * side.band_size).to_string())
                .collect(),
        },
    }
}
