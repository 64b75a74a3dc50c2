//! Scales, and their ticks.

use std::ops::Range;

use super::canvas::{Anchor, Canvas, FAINT, GREY, LINE_HEIGHT, MARGIN, Point, Rectangle, Stroke};
use super::canvas::{text_width, widest, wrapped};

/// More ticks than this would be clutter.
const MOST_TICKS: u32 = 10;
/// On a scale of counts, 0 stands a decade below 1.
const PLACE_OF_ZERO: f64 = -1.0;
/// A logarithm that is this near to a power of 10 adds no decade to its axis.
const SLACK: f64 = 0.01;

pub struct Axis {
    pub(super) label: String,
    scale: Scale,
}

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Linear,
    /// Linear, with ticks at integers only.
    Whole,
    /// Points that are not positive are left out.
    Log,
    /// Logarithmic, with a place for 0.
    Counts,
}

/// An axis, fitted to its data.
pub struct Ruler<'a> {
    axis: &'a Axis,
    places: Range<f64>,
}

pub struct Tick {
    /// How far along its axis it is, from 0 to 1.
    pub along: f64,
    pub text: String,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), scale: Scale::Linear }
    }

    pub fn whole(label: impl Into<String>) -> Self {
        Self { label: label.into(), scale: Scale::Whole }
    }

    pub fn log(label: impl Into<String>) -> Self {
        Self { label: label.into(), scale: Scale::Log }
    }

    pub fn counts(label: impl Into<String>) -> Self {
        Self { label: label.into(), scale: Scale::Counts }
    }

    fn place(&self, value: f64) -> Option<f64> {
        let place = match self.scale {
            Scale::Linear | Scale::Whole => value,
            Scale::Counts if value == 0.0 => PLACE_OF_ZERO,
            Scale::Log | Scale::Counts => value.log10(),
        };
        place.is_finite().then_some(place)
    }

    /// Whether `value` has a place on it.
    pub(super) fn shows(&self, value: f64) -> bool {
        self.place(value).is_some()
    }

    /// A ruler that holds `values`. It holds 0 too, if that has a place, with `from_zero`.
    pub(super) fn fitted(&self, values: impl Iterator<Item = f64>, from_zero: bool) -> Ruler<'_> {
        let places = values.chain(from_zero.then_some(0.0)).filter_map(|value| self.place(value));
        let ends = places.map(|x| x..x).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let Range { start, end } = ends.unwrap_or(0.0..1.0);
        let (start, end) = match self.scale {
            Scale::Log | Scale::Counts => ((start + SLACK).floor(), (end - SLACK).ceil()),
            Scale::Linear | Scale::Whole => (start, end),
        };
        Ruler { axis: self, places: start..if end > start { end } else { start + 1.0 } }
    }
}

/// `digits`·10^`exponent`, in few characters.
fn decimal(digits: i64, exponent: i32) -> String {
    // Parsing rounds once, so that the shortest digits of the double are the ones meant.
    let value: f64 = format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN);
    let (plain, scientific) = (value.to_string(), format!("{value:e}"));
    // Up to 10000 and down to 0.001, plain digits are easier although they are longer.
    if plain.len() <= scientific.len().max("0.001".len()) { plain } else { scientific }
}

impl Ruler<'_> {
    fn along_place(&self, place: f64) -> f64 {
        (place - self.places.start) / (self.places.end - self.places.start)
    }

    /// How far along it `value` is, from 0 to 1.
    pub fn along(&self, value: f64) -> Option<f64> {
        self.axis.place(value).map(|place| self.along_place(place))
    }

    /// At round values, with at most `steps` steps between its ends.
    fn ticks(&self, steps: u32) -> Vec<Tick> {
        let (Range { start, end }, scale) = (self.places.clone(), self.axis.scale);
        let least = (end - start) / f64::from(steps);
        let least = if scale == Scale::Linear { least } else { least.max(1.0) };
        let exponent = least.log10().floor() as i32;
        let unit = 10f64.powi(exponent);
        let digit = [1, 2, 5].into_iter().find(|&digit| digit as f64 * unit >= least).unwrap_or(10);
        let step = digit as f64 * unit;
        let tick = |place: f64, text| Tick { along: self.along_place(place), text };
        let at_multiple = |multiple: i64| {
            let place = multiple as f64 * step;
            match scale {
                Scale::Linear | Scale::Whole => {
                    Some(tick(place, decimal(multiple.saturating_mul(digit), exponent)))
                }
                Scale::Counts if place < 0.0 => None,
                Scale::Log | Scale::Counts => Some(tick(place, decimal(1, place.round() as i32))),
            }
        };
        let multiples = (start / step - SLACK).ceil() as i64..=(end / step + SLACK).floor() as i64;
        let zero = (scale == Scale::Counts && start < 0.0).then(|| tick(start, "0".to_owned()));
        zero.into_iter().chain(multiples.filter_map(at_multiple)).collect()
    }

    /// As many ticks as stand well apart on an upright axis of this height.
    pub fn upright_ticks(&self, height: f64) -> Vec<Tick> {
        self.ticks(((height / (2.0 * LINE_HEIGHT)) as u32).clamp(1, MOST_TICKS))
    }

    /// As many ticks as stand well apart on a level axis of this width.
    pub fn level_ticks(&self, width: f64) -> Vec<Tick> {
        let are_apart = |ticks: &Vec<Tick>| {
            let needed = widest(ticks.iter().map(|tick| &tick.text)) + 2.0 * MARGIN;
            ticks.windows(2).all(|pair| (pair[1].along - pair[0].along) * width >= needed)
        };
        (1..=MOST_TICKS).rev().map(|steps| self.ticks(steps)).find(are_apart).unwrap_or_default()
    }
}

/// Draws a line up through `area` at each tick.
pub fn draw_uprights(canvas: &mut Canvas, area: Rectangle, ticks: &[Tick]) {
    for tick in ticks {
        let x = area.left + tick.along * area.width();
        canvas.line(&[Point::new(x, area.top), Point::new(x, area.bottom)], FAINT, Stroke::Thin);
    }
}

/// Adds a line with the texts of the `ticks` of a level axis, which is as wide as `area`.
pub fn write_ticks(canvas: &mut Canvas, area: Rectangle, ticks: &[Tick]) {
    let y = canvas.take_line();
    for tick in ticks {
        let at = within(canvas, area.left + tick.along * area.width(), &tick.text);
        canvas.text(Point::new(at, y), Anchor::Middle, GREY, &tick.text);
    }
}

/// Adds the `label` of a level axis, which is as wide as `area`.
pub fn write_level_label(canvas: &mut Canvas, area: Rectangle, label: &str) {
    canvas.take(MARGIN / 2.0);
    for line in wrapped(label, canvas.width() - 2.0 * MARGIN) {
        let at = Point::new(within(canvas, area.centre().x, &line), canvas.take_line());
        canvas.text(at, Anchor::Middle, GREY, &line);
    }
}

/// Adds the `label` of an upright axis. Above the axis it can be level, and takes no width from the plot.
pub fn write_upright_label(canvas: &mut Canvas, label: &str) {
    for line in wrapped(&format!("↑ {label}"), canvas.width() - 2.0 * MARGIN) {
        let at = Point::new(MARGIN, canvas.take_line());
        canvas.text(at, Anchor::Start, GREY, &line);
    }
}

/// The x nearest to `x` on which `text` can be centred without leaving the canvas.
fn within(canvas: &Canvas, x: f64, text: &str) -> f64 {
    let half = text_width(text) / 2.0;
    x.min(canvas.width() - half).max(half)
}
