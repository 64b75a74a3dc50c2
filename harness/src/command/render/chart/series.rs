//! Lines, bars and dots between two axes.

use super::Drawing;
use super::axis::{self, Axis, Ruler, Tick};
use super::canvas::{
    Anchor, Canvas, Colour, DOT_RADIUS, FAINT, GREY, LINE_HEIGHT, MARGIN, PALETTE,
};
use super::canvas::{Point, Rectangle, Stroke, WHITE, widest, wrapped};
use super::labels::{self, Label, Obstacles};

/// The height between the axes, unless the labels need more. With its text, a chart then fits a phone's screen.
const HEIGHT: f64 = 220.0;
/// The most of the width that a label may take. A longer one is wrapped.
const LABEL_SHARE: f64 = 0.22;
/// The same for a dot's label, which takes no width from the plot.
const DOT_LABEL_SHARE: f64 = 0.5;
/// A line that gets at least this part as far as the longest has its name in the margin.
const FAR_END: f64 = 0.85;
/// Room for the lines from the ends of curves to their names.
const LEADER_WIDTH: f64 = 16.0;
/// Room for two rows of labels below and above the outermost dots.
const DOT_PADDING: f64 = 2.5 * LINE_HEIGHT;
/// That of a dot on a line.
const BEAD_RADIUS: f64 = 1.4;
/// Lines show well over bars that are this pale.
const BAR_OPACITY: f64 = 0.5;

pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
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

/// Its name stands by its last point. A line breaks at any point that the axes have no place for.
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

    /// How far its marks reach to each side of their x.
    fn reach(&self) -> f64 {
        if let Mark::Bars(width) = self.mark { width / 2.0 } else { 0.0 }
    }
}

/// Where values lie on the canvas.
struct Frame<'a> {
    x: Ruler<'a>,
    y: Ruler<'a>,
    /// Between the ends of the axes.
    inner: Rectangle,
    /// That, and the room for labels above and below it.
    outer: Rectangle,
}

impl Frame<'_> {
    fn at(&self, x: f64, y: f64) -> Option<Point> {
        Some(Point::new(
            self.inner.left + self.x.along(x)? * self.inner.width(),
            self.inner.bottom - self.y.along(y)? * self.inner.height(),
        ))
    }

    fn draw_levels(&self, canvas: &mut Canvas, ticks: &[Tick]) {
        let Rectangle { left, right, bottom, .. } = self.inner;
        for tick in ticks {
            let y = bottom - tick.along * self.inner.height();
            canvas.line(&[Point::new(left, y), Point::new(right, y)], FAINT, Stroke::Thin);
            canvas.text(Point::new(left - MARGIN, y), Anchor::End, GREY, &tick.text);
        }
    }

    fn draw(&self, canvas: &mut Canvas, series: &Series, colour: Colour, avoided: &mut Obstacles) {
        let placed: Vec<Option<Point>> =
            series.points.iter().map(|&(x, y)| self.at(x, y)).collect();
        let stroke = match series.mark {
            Mark::Bars(_) => {
                let bar = |&(x, y): &(f64, f64)| {
                    let [left, right] =
                        [-1.0, 1.0].map(|side| self.at(x + side * series.reach(), y));
                    let Point { x: left, y: top } = left?;
                    Some(Rectangle { left, top, right: right?.x, bottom: self.inner.bottom })
                };
                let bars: Vec<Rectangle> = series.points.iter().filter_map(bar).collect();
                return canvas.fill(&bars, colour, BAR_OPACITY);
            }
            Mark::Dots => {
                for &dot in placed.iter().flatten() {
                    canvas.dot(dot, DOT_RADIUS + 0.5, WHITE, colour);
                    avoided.add_dot(dot);
                }
                return;
            }
            Mark::Guide => Stroke::Dashed,
            Mark::Line | Mark::Trace => Stroke::Thick,
        };
        for run in placed.split(Option::is_none).filter(|run| !run.is_empty()) {
            let run: Vec<Point> = run.iter().flatten().copied().collect();
            canvas.line(&run, colour, stroke);
            avoided.add_line(&run);
            if series.mark == Mark::Trace || run.len() == 1 {
                run.iter().for_each(|&bead| canvas.dot(bead, BEAD_RADIUS, colour, colour));
                avoided.add_line(&[run[0], run[0]]);
            }
        }
    }
}

impl Chart {
    /// The points of `series` that the axes have a place for.
    fn shown<'a>(&'a self, series: &'a Series) -> impl Iterator<Item = (f64, f64)> {
        series.points.iter().copied().filter(|&(x, y)| self.x.shows(x) && self.y.shows(y))
    }

    fn rulers(&self) -> [Ruler<'_>; 2] {
        // A point that has no y still shows how far the run went.
        let sides = self.series.iter().flat_map(|series| {
            series.points.iter().flat_map(|(x, _)| [x - series.reach(), x + series.reach()])
        });
        let heights = self.series.iter().flat_map(|series| self.shown(series)).map(|(_, y)| y);
        [self.x.fitted(sides, false), self.y.fitted(heights, true)]
    }

    /// The point that the name of `series` stands by.
    fn end(&self, series: &Series) -> Option<(f64, f64)> {
        self.shown(series).last().map(|(x, y)| (x + series.reach(), y))
    }

    fn is_named_in_margin(&self, series: &Series, x: &Ruler) -> bool {
        let along = |series: &Series| x.along(self.end(series)?.0);
        let farthest = self.series.iter().filter_map(along).fold(0.0, f64::max);
        along(series).is_some_and(|along| match series.mark {
            Mark::Dots => false,
            Mark::Bars(_) | Mark::Guide => true,
            Mark::Line | Mark::Trace => along >= FAR_END * farthest,
        })
    }

    /// Takes the room for it from `canvas`, with a margin for names at the right.
    fn frame(&self, canvas: &mut Canvas) -> Frame<'_> {
        let [x, y] = self.rulers();
        let (in_margin, inside): (Vec<&Series>, Vec<&Series>) = (self.series.iter())
            .filter(|series| self.end(series).is_some())
            .partition(|series| self.is_named_in_margin(series, &x));
        let lines: Vec<String> = (in_margin.iter())
            .flat_map(|series| wrapped(&series.name, LABEL_SHARE * canvas.width()))
            .collect();
        let height = HEIGHT.max(LINE_HEIGHT * lines.len().max(inside.len()) as f64);
        let has_dots = inside.iter().any(|series| series.mark == Mark::Dots);
        let [above, below] = if has_dots { [DOT_PADDING; 2] } else { [LINE_HEIGHT, MARGIN] };
        let top = canvas.take(above + height + below);
        let ticks = y.upright_ticks(height);
        let outer = Rectangle {
            left: widest(ticks.iter().map(|tick| &tick.text)) + 2.0 * MARGIN,
            top,
            right: canvas.width() - widest(&lines) - LEADER_WIDTH - MARGIN / 2.0,
            bottom: top + above + height + below,
        };
        let inner = Rectangle { top: top + above, bottom: outer.bottom - below, ..outer };
        Frame { x, y, inner, outer }
    }
}

impl Drawing for Chart {
    fn title(&self) -> &str {
        &self.title
    }

    fn draw(&self, canvas: &mut Canvas) {
        axis::write_upright_label(canvas, &self.y.label);
        canvas.take(MARGIN / 2.0);
        let (frame, width) = (self.frame(canvas), canvas.width());
        let ticks = frame.x.level_ticks(frame.inner.width());
        axis::draw_uprights(canvas, frame.outer, &ticks);
        frame.draw_levels(canvas, &frame.y.upright_ticks(frame.inner.height()));
        axis::write_ticks(canvas, frame.inner, &ticks);
        axis::write_level_label(canvas, frame.inner, &self.x.label);

        let (mut in_margin, mut inside, mut avoided) = (vec![], vec![], Obstacles::default());
        for (series, &colour) in self.series.iter().zip(PALETTE.iter().cycle()) {
            let colour = if series.mark == Mark::Guide { GREY } else { colour };
            frame.draw(canvas, series, colour, &mut avoided);
            let Some(end) = self.end(series).and_then(|(x, y)| frame.at(x, y)) else { continue };
            let label = |share: f64| Label::new(&series.name, share * width, end, colour);
            match self.is_named_in_margin(series, &frame.x) {
                true => in_margin.push(label(LABEL_SHARE)),
                false => inside.push(label(DOT_LABEL_SHARE)),
            }
        }
        let margin =
            Rectangle { left: frame.outer.right + LEADER_WIDTH, right: width, ..frame.outer };
        let right = if in_margin.is_empty() { width } else { frame.outer.right };
        labels::write_in_column(canvas, in_margin, margin);
        let left_out = avoided.write(canvas, inside, Rectangle { right, ..frame.outer });
        if !left_out.is_empty() {
            let note = format!("There is no room to label {}.", left_out.join("; "));
            for line in wrapped(&note, width - 2.0 * MARGIN) {
                let y = canvas.take_line();
                canvas.text(Point::new(MARGIN, y), Anchor::Start, GREY, &line);
            }
        }
    }
}
