//! A grid of cells, each shaded by a share.

use super::Drawing;
use super::axis::{self, Tick};
use super::canvas::{Anchor, Canvas, Colour, GREY, LINE_HEIGHT, MARGIN, Point, Rectangle, Stroke};
use super::canvas::{WHITE, text_width, widest};

/// From the least share to the greatest. Even the palest shows as one small cell on white.
const SHADES: [Colour; 5] =
    [Colour(0xfdc171), Colour(0xf98f3a), Colour(0xe0531f), Colour(0xa81c1c), Colour(0x54081f)];
const NO_DATA: Colour = Colour(0xd5d9de);
/// So that a wide grid still fits a laptop's screen with its text.
const MOST_HEIGHT: f64 = 400.0;
/// A few rows are no taller than this each, or they would look like bars.
const MOST_ROW_HEIGHT: f64 = 36.0;
/// The side of a square in the key.
const SWATCH: f64 = 11.0;
/// Round numbers of cells from one tick to the next.
const TICK_STEPS: [usize; 7] = [1, 2, 5, 10, 20, 50, 100];

pub struct Grid {
    pub title: String,
    pub x: Side,
    pub y: Side,
    /// Row by row from the bottom, from 0 to 1. A cell without data has none.
    pub shares: Vec<Option<f64>>,
    /// What a share is of, in a word: "wrong".
    pub quality: &'static str,
    /// What the key says of a cell without data.
    pub absence: &'static str,
}

pub struct Side {
    pub label: String,
    /// What a tick at each row or column would say. There is at least one.
    pub names: Vec<String>,
}

impl Side {
    /// Ticks that are at least `apart` on a side of this `length`.
    fn ticks(&self, length: f64, apart: f64) -> Vec<Tick> {
        let count = self.names.len();
        let is_enough = |step: &usize| *step as f64 * length / count as f64 >= apart;
        let step = TICK_STEPS.into_iter().find(is_enough).unwrap_or(count);
        let tick = |(index, name): (usize, &String)| Tick {
            along: (index as f64 + 0.5) / count as f64,
            text: name.clone(),
        };
        self.names.iter().enumerate().step_by(step).map(tick).collect()
    }
}

/// The cells of one colour.
struct Class {
    name: String,
    colour: Colour,
    /// The greatest share in it, or none for cells without data.
    most: Option<f64>,
}

impl Grid {
    /// In rising order, and none that is above all shares.
    fn classes(&self) -> Vec<Class> {
        let positive = || self.shares.iter().flatten().copied().filter(|&share| share > 0.0);
        let (least, greatest) = (positive().fold(1.0, f64::min), positive().fold(0.0, f64::max));
        let class = |name: String, colour, most| Class { name, colour, most };
        let mut classes = vec![class(format!("none {}", self.quality), WHITE, Some(0.0))];
        if least == 1.0 {
            classes.push(class(format!("all {}", self.quality), SHADES[3], Some(1.0)));
        } else {
            // 100%, 50%, 20%, 10% and so on, each as a quotient so that it is the double nearest to it.
            let ladder = (0..).flat_map(|power| [1.0, 2.0, 5.0].map(|x| x * 10f64.powi(power)));
            let mut divisors: Vec<f64> =
                ladder.clone().take_while(|x| x.recip() >= least).collect();
            let below_all = ladder.skip(divisors.len()).take(1);
            divisors.drain(..divisors.iter().rposition(|x| x.recip() >= greatest).unwrap_or(0));
            let step = divisors.len().div_ceil(SHADES.len());
            let edges: Vec<f64> = divisors.into_iter().step_by(step).chain(below_all).collect();
            let shaded = edges.windows(2).zip(SHADES.into_iter().rev()).map(|(ends, colour)| {
                let name = format!("{}–{}%", 100.0 / ends[1], 100.0 / ends[0]);
                class(name, colour, Some(ends[0].recip()))
            });
            classes.extend(shaded.collect::<Vec<_>>().into_iter().rev());
        }
        let absent = self.shares.contains(&None);
        classes.extend(absent.then(|| class(self.absence.to_owned(), NO_DATA, None)));
        classes
    }

    fn draw_cells(&self, canvas: &mut Canvas, area: Rectangle, classes: &[Class]) {
        let (columns, rows) = (self.x.names.len(), self.y.names.len());
        let x = |column: usize| area.left + area.width() * column as f64 / columns as f64;
        let y = |row: usize| area.bottom - area.height() * row as f64 / rows as f64;
        let class = |share: &Option<f64>| {
            let holds =
                |class: &Class| class.most.is_some() == share.is_some() && *share <= class.most;
            classes.iter().position(holds).unwrap_or(0)
        };
        let mut areas = vec![Vec::new(); classes.len()];
        for (row, shares) in self.shares.chunks(columns).enumerate() {
            let mut column = 0;
            for run in shares.chunk_by(|a, b| class(a) == class(b)) {
                let (left, right) = (x(column), x(column + run.len()));
                areas[class(&run[0])].push(Rectangle {
                    left,
                    top: y(row + 1),
                    right,
                    bottom: y(row),
                });
                column += run.len();
            }
        }
        // The first class is the background.
        for (class, areas) in classes.iter().zip(areas).skip(1) {
            canvas.fill(&areas, class.colour, 1.0);
        }
    }
}

fn outline(canvas: &mut Canvas, Rectangle { left, top, right, bottom }: Rectangle) {
    let corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)];
    canvas.line(&corners.map(|(x, y)| Point::new(x, y)), GREY, Stroke::Thin);
}

fn write_key(canvas: &mut Canvas, classes: &[Class]) {
    let mut at = Point::new(MARGIN, canvas.take_line());
    for class in classes {
        let width = SWATCH + MARGIN + text_width(&class.name);
        if at.x + width > canvas.width() {
            at = Point::new(MARGIN, canvas.take_line());
        }
        let swatch = Rectangle::around(Point::new(at.x + SWATCH / 2.0, at.y), SWATCH, SWATCH);
        canvas.fill(&[swatch], class.colour, 1.0);
        outline(canvas, swatch);
        canvas.text(Point::new(swatch.right + MARGIN, at.y), Anchor::Start, GREY, &class.name);
        at.x += width + 2.0 * MARGIN;
    }
}

impl Drawing for Grid {
    fn title(&self) -> &str {
        &self.title
    }

    fn draw(&self, canvas: &mut Canvas) {
        axis::write_upright_label(canvas, &self.y.label);
        let (left, right) = (widest(&self.y.names) + 2.0 * MARGIN, canvas.width() - 2.0 * MARGIN);
        let height = MOST_HEIGHT.min(right - left).min(MOST_ROW_HEIGHT * self.y.names.len() as f64);
        let top = canvas.take(height + 2.0 * MARGIN) + MARGIN;
        let (area, classes) =
            (Rectangle { left, top, right, bottom: top + height }, self.classes());
        self.draw_cells(canvas, area, &classes);
        outline(canvas, area);

        let notch = MARGIN / 2.0;
        for tick in self.y.ticks(height, 2.0 * LINE_HEIGHT) {
            let at = |x| Point::new(x, area.bottom - tick.along * height);
            canvas.line(&[at(left - notch), at(left)], GREY, Stroke::Thin);
            canvas.text(at(left - MARGIN), Anchor::End, GREY, &tick.text);
        }
        // A text at either end may be moved inwards by half its width.
        let ticks = self.x.ticks(area.width(), 1.5 * widest(&self.x.names) + MARGIN);
        for tick in &ticks {
            let at = |y| Point::new(left + tick.along * area.width(), y);
            canvas.line(&[at(area.bottom), at(area.bottom + notch)], GREY, Stroke::Thin);
        }
        axis::write_ticks(canvas, area, &ticks);
        axis::write_level_label(canvas, area, &self.x.label);
        canvas.take(MARGIN);
        write_key(canvas, &classes);
    }
}
