//! Puts each name beside its mark, clear of the other names.

use super::canvas::{Anchor, Canvas, Colour, DOT_RADIUS, LINE_HEIGHT, MARGIN, Point, Rectangle};
use super::canvas::{Stroke, widest, wrapped};

/// The distance between the places that are tried for a label, and between the samples of a line.
/// It is well under a label's height, so no line slips through one.
const PITCH: f64 = 4.0;
/// The least distance from a label to the centre of a dot.
const CLEARANCE: f64 = DOT_RADIUS + 3.0;
/// A label that is farther than this from its mark gets a line to it.
const NEAR: f64 = CLEARANCE + PITCH;
/// How much farther a label goes so as not to lie on a line, or have its own line cross a label.
const CROSSING_COST: f64 = 70.0;
/// How much farther it goes so as not to seem the label of another dot.
const DOUBT_COST: f64 = 25.0;
/// Among places that are about as near, this prefers the one whose middle is level with the mark.
const SLANT_COST: f64 = 0.15;

pub struct Label {
    /// The point that it names.
    pub mark: Point,
    colour: Colour,
    lines: Vec<String>,
}

impl Label {
    /// `text` in lines of at most this `width`.
    pub fn new(text: &str, width: f64, mark: Point, colour: Colour) -> Self {
        Self { mark, colour, lines: wrapped(text, width) }
    }

    fn height(&self) -> f64 {
        self.lines.len() as f64 * LINE_HEIGHT
    }

    fn write(&self, canvas: &mut Canvas, x: f64, top: f64, anchor: Anchor) {
        for (line, row) in self.lines.iter().zip(0..) {
            let y = top + (f64::from(row) + 0.5) * LINE_HEIGHT;
            canvas.text(Point::new(x, y), anchor, self.colour, line);
        }
    }
}

/// Writes `labels` in `column`, in the order of their marks and each as nearly level with its mark as it can be.
pub fn write_in_column(canvas: &mut Canvas, mut labels: Vec<Label>, column: Rectangle) {
    /// Labels that touch.
    struct Stack {
        count: usize,
        height: f64,
        /// The sum, over its labels, of the top at which that label would be level with its mark.
        wishes: f64,
    }
    let top = |stack: &Stack| {
        (stack.wishes / stack.count as f64).min(column.bottom - stack.height).max(column.top)
    };
    labels.sort_by(|a, b| a.mark.y.total_cmp(&b.mark.y));
    let mut stacks: Vec<Stack> = Vec::new();
    for label in &labels {
        let height = label.height();
        let mut stack = Stack { count: 1, height, wishes: label.mark.y - height / 2.0 };
        while let Some(above) = stacks.pop_if(|above| top(above) + above.height > top(&stack)) {
            stack = Stack {
                count: above.count + stack.count,
                height: above.height + stack.height,
                wishes: above.wishes + stack.wishes - above.height * stack.count as f64,
            };
        }
        stacks.push(stack);
    }
    let mut labels = labels.iter();
    for stack in &stacks {
        let mut y = top(stack);
        for label in labels.by_ref().take(stack.count) {
            let end = Point::new(column.left - MARGIN / 2.0, y + label.height() / 2.0);
            canvas.line(&[label.mark, end], label.colour, Stroke::Dotted);
            label.write(canvas, column.left, y, Anchor::Start);
            y += label.height();
        }
    }
}

/// What labels inside a plot must keep clear of.
#[derive(Default)]
pub struct Obstacles {
    dots: Vec<Point>,
    /// Samples of every line.
    ink: Vec<Point>,
    labels: Vec<Rectangle>,
}

fn nearest(area: Rectangle, to: Point) -> Point {
    Point::new(to.x.clamp(area.left, area.right), to.y.clamp(area.top, area.bottom))
}

fn gap(area: Rectangle, to: Point) -> f64 {
    nearest(area, to).distance(to)
}

fn samples(from: Point, to: Point) -> impl Iterator<Item = Point> {
    let steps = (from.distance(to) / PITCH).ceil().max(1.0);
    (0..=steps as u32).map(move |step| {
        let part = f64::from(step) / steps;
        Point::new(from.x + part * (to.x - from.x), from.y + part * (to.y - from.y))
    })
}

impl Obstacles {
    pub fn add_dot(&mut self, dot: Point) {
        self.dots.push(dot);
    }

    pub fn add_line(&mut self, points: &[Point]) {
        self.ink.extend(points.windows(2).flat_map(|ends| samples(ends[0], ends[1])));
    }

    /// What it costs to have the label of `mark` at `place`, beside the distance. `None` if that is taken.
    fn cost(&self, place: Rectangle, mark: Point) -> Option<f64> {
        let meets = |other: &Rectangle| {
            place.left < other.right + MARGIN
                && other.left < place.right + MARGIN
                && place.top < other.bottom
                && other.top < place.bottom
        };
        let mut dots = self.dots.iter().chain([&mark]);
        if self.labels.iter().any(meets) || dots.any(|&dot| gap(place, dot) < CLEARANCE) {
            return None;
        }
        let is_on_line = self.ink.iter().any(|&ink| gap(place, ink) < PITCH / 2.0);
        let crosses = samples(mark, nearest(place, mark))
            .any(|point| self.labels.iter().any(|&label| gap(label, point) == 0.0));
        let is_rival = |&dot: &Point| dot.distance(mark) > 1.0 && gap(place, dot) < NEAR + PITCH;
        let costs = [
            (is_on_line, CROSSING_COST),
            (crosses, CROSSING_COST),
            (self.dots.iter().any(is_rival), DOUBT_COST),
        ];
        Some(costs.iter().filter(|(applies, _)| *applies).map(|(_, cost)| cost).sum())
    }

    /// The best free place for `label` in `area`.
    fn find(&self, label: &Label, area: Rectangle) -> Option<Rectangle> {
        let (mark, width, height) = (label.mark, widest(&label.lines), label.height());
        let centres = |mark: f64, low: f64, high: f64, size: f64| {
            let steps = |to: f64| (to - mark) / PITCH;
            (steps(low + size / 2.0).ceil() as i32..=steps(high - size / 2.0).floor() as i32)
                .map(move |step| mark + f64::from(step) * PITCH)
        };
        let remoteness = |place: &Rectangle| {
            let centre = place.centre();
            gap(*place, mark)
                + SLANT_COST * (centre.y - mark.y).abs().min((centre.x - mark.x).abs())
        };
        let mut places: Vec<(f64, Rectangle)> = centres(mark.x, area.left, area.right, width)
            .rev()
            .flat_map(|x| {
                centres(mark.y, area.top, area.bottom, height).map(move |y| Point::new(x, y))
            })
            .map(|centre| Rectangle::around(centre, width, height))
            .map(|place| (remoteness(&place), place))
            .collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut least, mut best) = (f64::INFINITY, None);
        for (remoteness, place) in places {
            if remoteness >= least {
                break;
            }
            if let Some(cost) = self.cost(place, mark).filter(|cost| remoteness + cost < least) {
                (least, best) = (remoteness + cost, Some(place));
            }
        }
        best
    }

    /// Writes each of `labels` near its mark in `area`, and gives the texts of any that found no room.
    pub fn write(
        mut self,
        canvas: &mut Canvas,
        mut labels: Vec<Label>,
        area: Rectangle,
    ) -> Vec<String> {
        // Marks in a crowd have the fewest good places, so they choose first.
        let crowding = |label: &Label| -> f64 {
            self.dots.iter().map(|dot| (dot.distance(label.mark) + NEAR).recip()).sum()
        };
        labels.sort_by(|a, b| crowding(b).total_cmp(&crowding(a)));
        let mut left_out = Vec::new();
        for label in labels {
            let Some(place) = self.find(&label, area) else {
                left_out.push(label.lines.join(" "));
                continue;
            };
            if gap(place, label.mark) > NEAR {
                let leader = [label.mark, nearest(place, label.mark)];
                canvas.line(&leader, label.colour, Stroke::Dotted);
                self.add_line(&leader);
            }
            // In a narrower font the text must still reach the side that faces its mark.
            let (x, anchor) = match label.mark.x {
                x if x <= place.left => (place.left, Anchor::Start),
                x if x >= place.right => (place.right, Anchor::End),
                _ => (place.centre().x, Anchor::Middle),
            };
            label.write(canvas, x, place.top, anchor);
            self.labels.push(place);
        }
        left_out
    }
}
