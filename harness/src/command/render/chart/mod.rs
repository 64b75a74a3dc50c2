//! Charts, as data and as SVG.

use std::io;

use plotters::coord::Shift;
use plotters::prelude::*;

const WIDTH: u32 = 820;
const HEIGHT: u32 = 340;
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(120, 120, 120),
    RGBColor(0, 0, 0),
];

pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

pub struct Axis {
    label: String,
    scale: Scale,
}

enum Scale {
    Linear,
    /// Linear, with ticks at integers only.
    Whole,
    /// Points that are not positive are left out.
    Log,
    /// A name for each of 0, 1, 2, ….
    Named(Vec<String>),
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

    pub fn named(label: impl Into<String>, names: Vec<String>) -> Self {
        Self { label: label.into(), scale: Scale::Named(names) }
    }

    fn place(&self, value: f64) -> f64 {
        if matches!(self.scale, Scale::Log) { value.log10() } else { value }
    }

    fn tick(&self, place: f64) -> String {
        let is_whole = (place - place.round()).abs() < 1e-6;
        match &self.scale {
            Scale::Linear => (place as f32 + 0.0).to_string(),
            _ if !is_whole => String::new(),
            Scale::Whole => (place.round() + 0.0).to_string(),
            Scale::Log if place.abs() < 3.5 => {
                (10f64.powi(place.round() as i32) as f32).to_string()
            }
            Scale::Log => format!("1e{}", place.round()),
            Scale::Named(names) => names.get(place.round() as usize).cloned().unwrap_or_default(),
        }
    }

    /// The stretch to draw, and about how many ticks to put on it.
    fn span(
        &self,
        places: impl Iterator<Item = f64>,
        from_zero: bool,
    ) -> (std::ops::Range<f64>, usize) {
        let (low, high) = places
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let span = match &self.scale {
            Scale::Named(names) => return (-0.5..names.len() as f64 - 0.5, names.len() + 1),
            Scale::Log => {
                (low + 0.01).floor()..(high - 0.01).ceil().max((low + 0.01).floor() + 1.0)
            }
            _ if from_zero => low.min(0.0)..(high * 1.08).max(f64::from(f32::EPSILON)),
            Scale::Whole => low - 0.6..high + 0.6,
            Scale::Linear => low..if high > low { high } else { low + 1.0 },
        };
        let whole_ticks = (span.end - span.start) as usize + 1;
        (span, if matches!(self.scale, Scale::Linear) { 11 } else { whole_ticks.clamp(2, 14) })
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// Bars of this width, centred on their x.
    Bars(f64),
    Line,
    /// A line with a dot at each point.
    Trace,
    /// A dashed grey line: something to compare with.
    Guide,
    Dots,
}

pub struct Series {
    name: String,
    mark: Mark,
    points: Vec<(f64, f64)>,
}

impl Series {
    pub fn new(
        name: impl Into<String>,
        mark: Mark,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self { name: name.into(), mark, points: points.into_iter().collect() }
    }
}

type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

/// One SVG image, with `charts` from top to bottom.
pub fn svg(charts: &[Chart]) -> io::Result<String> {
    let mut image = String::new();
    let root = SVGBackend::with_string(&mut image, (WIDTH, HEIGHT * charts.len() as u32))
        .into_drawing_area();
    let draw = || {
        root.fill(&WHITE)?;
        root.split_evenly((charts.len(), 1))
            .iter()
            .zip(charts)
            .try_for_each(|(area, chart)| chart.draw(area))?;
        root.present()
    };
    draw().map_err(io::Error::other)?;
    drop(root);
    Ok(image)
}

impl Chart {
    fn draw(&self, area: &DrawingArea<SVGBackend, Shift>) -> Drawn {
        let placed = |series: &Series| -> Vec<(f64, f64)> {
            let points = series.points.iter().map(|&(x, y)| (self.x.place(x), self.y.place(y)));
            points.filter(|(x, y)| x.is_finite() && y.is_finite()).collect()
        };
        let points: Vec<_> = self.series.iter().map(placed).collect();
        let (x_span, x_ticks) = self.x.span(points.iter().flatten().map(|point| point.0), false);
        let (y_span, y_ticks) = self.y.span(points.iter().flatten().map(|point| point.1), true);
        let floor = y_span.start;
        let title: String = self.title.chars().take(95).collect();
        let longest = self.series.iter().map(|series| series.name.chars().count()).max();
        let key_width = (20 + 7 * longest.unwrap_or(0) as u32).clamp(170, 240);
        let (plot, key) =
            area.titled(&title, ("sans-serif", 19))?.split_horizontally(WIDTH - key_width);
        let pitch = (280 / self.series.len().max(1) as i32).min(20);
        let mut chart = ChartBuilder::on(&plot)
            .margin(14)
            .x_label_area_size(42)
            .y_label_area_size(64)
            .build_cartesian_2d(x_span, y_span)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .x_labels(x_ticks)
            .y_labels(y_ticks.min(9))
            .x_label_formatter(&|&place| self.x.tick(place))
            .y_label_formatter(&|&place| self.y.tick(place))
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .label_style(("sans-serif", 15))
            .draw()?;
        let mut colours = COLOURS.iter().cycle();
        for ((series, points), row) in self.series.iter().zip(points).zip(0..) {
            let colour = if series.mark == Mark::Guide {
                COLOURS[6]
            } else {
                *colours.next().unwrap_or(&BLACK)
            };
            // Once the colours repeat, marks are hollow and lines are dashed.
            let (line, is_repeat) = (colour.stroke_width(2), row >= COLOURS.len() as i32);
            let solid = if is_repeat { line } else { colour.filled() };
            if let Mark::Bars(width) = series.mark {
                let bar = |&(x, y): &(f64, f64)| {
                    Rectangle::new(
                        [(x - width / 2.0, floor), (x + width / 2.0, y)],
                        colour.mix(0.6).filled(),
                    )
                };
                chart.draw_series(points.iter().map(bar))?;
            }
            if matches!(series.mark, Mark::Trace | Mark::Dots) {
                let radius = if series.mark == Mark::Dots { 5 } else { 2 };
                chart.draw_series(points.iter().map(|&point| Circle::new(point, radius, solid)))?;
            }
            match series.mark {
                Mark::Line | Mark::Trace if !is_repeat => {
                    _ = chart.draw_series(LineSeries::new(points, line))?
                }
                Mark::Guide | Mark::Line | Mark::Trace => {
                    _ = chart.draw_series(DashedLineSeries::new(points, 6, 4, line))?
                }
                _ => {}
            }
            let y = 20 + pitch * row;
            key.draw(&Rectangle::new([(0, y), (12, y + 10)], solid))?;
            key.draw(&Text::new(series.name.as_str(), (18, y), ("sans-serif", 15)))?;
        }
        Ok(())
    }
}
