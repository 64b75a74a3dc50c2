//! A named row for each case, with a dot at its value and a line at its threshold.

use super::Drawing;
use super::axis::{self, Axis};
use super::canvas::{Anchor, Canvas, DOT_RADIUS, FAINT, GREY, INK, LINE_HEIGHT, MARGIN, PALETTE};
use super::canvas::{Point, Rectangle, Stroke, WHITE, widest, wrapped};

/// The most of the width that the names may take. A longer one is wrapped.
const NAME_SHARE: f64 = 0.38;
/// Every other group has a band this pale behind it.
const BAND_OPACITY: f64 = 0.4;

pub struct Rows {
    pub title: String,
    pub x: Axis,
    /// What the thresholds are.
    pub threshold: String,
    /// Rows that belong together.
    pub groups: Vec<Vec<Row>>,
}

pub struct Row {
    pub name: String,
    pub value: f64,
    pub threshold: f64,
    /// What was concluded, in a word or two.
    pub outcome: String,
    /// Whether its dot is solid.
    pub stands_out: bool,
}

impl Drawing for Rows {
    fn title(&self) -> &str {
        &self.title
    }

    fn draw(&self, canvas: &mut Canvas) {
        let (rows, width) = (|| self.groups.iter().flatten(), canvas.width());
        let name = |row: &Row| wrapped(&row.name, NAME_SHARE * width);
        let height = |row: &Row| name(row).len() as f64 * LINE_HEIGHT + MARGIN / 2.0;
        let ruler = self.x.fitted(rows().flat_map(|row| [row.value, row.threshold]), false);
        let left = widest(rows().flat_map(name)) + 3.0 * MARGIN;
        let right = width - widest(rows().map(|row| &row.outcome)) - 3.0 * MARGIN;
        // A value of 0 has no logarithm, and is drawn at the least that has.
        let x = |value: f64| left + ruler.along(value).unwrap_or(0.0) * (right - left);
        let ticks = ruler.level_ticks(right - left);

        // The plot may be taller than a screen, so it has ticks at both ends.
        axis::write_ticks(canvas, Rectangle { left, right, top: 0.0, bottom: 0.0 }, &ticks);
        let heading = canvas.take_line();
        let top = canvas.take(rows().map(height).sum());
        let area = Rectangle { left, top, right, bottom: canvas.take(MARGIN / 2.0) };
        axis::draw_uprights(canvas, area, &ticks);
        axis::write_ticks(canvas, area, &ticks);
        axis::write_level_label(canvas, area, &self.x.label);

        let (mut y, mut thresholds) = (top, Vec::new());
        for (index, group) in self.groups.iter().enumerate() {
            if index % 2 == 0 {
                let bottom = y + group.iter().map(height).sum::<f64>();
                let band = Rectangle { left: 0.0, top: y, right: width, bottom };
                canvas.fill(&[band], FAINT, BAND_OPACITY);
            }
            for row in group {
                for (line, below) in name(row).iter().zip(0..) {
                    let middle = y + MARGIN / 4.0 + (f64::from(below) + 0.5) * LINE_HEIGHT;
                    canvas.text(Point::new(MARGIN, middle), Anchor::Start, INK, line);
                }
                let [dot, foot, outcome] = [x(row.value), x(row.threshold), right + 2.0 * MARGIN]
                    .map(|x| Point::new(x, y + height(row) / 2.0));
                let (colour, fill) =
                    if row.stands_out { (PALETTE[1], PALETTE[1]) } else { (PALETTE[0], WHITE) };
                canvas.line(&[foot, dot], colour, Stroke::Thin);
                canvas.dot(dot, DOT_RADIUS, colour, fill);
                canvas.text(outcome, Anchor::Start, colour, &row.outcome);
                thresholds.extend([y, y + height(row)].map(|y| Point::new(foot.x, y)));
                y += height(row);
            }
        }
        canvas.line(&thresholds, GREY, Stroke::Dashed);
        if let Some(first) = thresholds.first() {
            canvas.text(Point::new(first.x, heading), Anchor::Middle, GREY, &self.threshold);
        }
    }
}
