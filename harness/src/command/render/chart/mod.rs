//! Plots, as data and as SVG.
//!
//! A plot is laid out for the width that it is given, so its text has one size on any screen. Labels are placed
//! by the pixels that marks and other labels take, which is why the layout is done here and not by a plotting crate.
//! `benches/examples/cliffs.rs` includes this folder by its path, so it uses nothing else of the crate.

mod axis;
mod canvas;
mod grid;
mod labels;
mod rows;
mod series;

pub use axis::Axis;
use canvas::{Anchor, Canvas, GREY, LINE_HEIGHT, MARGIN, Point, escaped, wrapped};
pub use grid::{Grid, Side};
pub use rows::{Row, Rows};
pub use series::{Chart, Mark, Series};

/// The width of an image, in pixels.
#[derive(Clone, Copy)]
pub struct Width(f64);

impl Width {
    /// What a phone of 390 pixels has between the margins of a page.
    pub const NARROW: Self = Self(356.0);
    /// It leaves room for a column of text beside it on a laptop.
    pub const WIDE: Self = Self(640.0);
}

/// A longer title is cut, since a formula in it may have any length. This is three lines on a phone.
const LONGEST_TITLE: usize = 120;
/// Bold letters are up to this much wider than others.
const BOLD_WIDENING: f64 = 1.15;

/// A kind of plot.
pub trait Drawing {
    fn title(&self) -> &str;

    /// Draws all but the title, below what `canvas` has.
    fn draw(&self, canvas: &mut Canvas);
}

/// A drawing, with what its reader must know of it.
pub struct Plot {
    drawing: Box<dyn Drawing>,
    notes: Vec<String>,
}

impl Plot {
    pub fn new(drawing: impl Drawing + 'static) -> Self {
        Self { drawing: Box::new(drawing), notes: Vec::new() }
    }

    /// The same with `notes` under it. They are part of the image, which may be shown without a page.
    pub fn noted(mut self, notes: impl IntoIterator<Item: Into<String>>) -> Self {
        self.notes.extend(notes.into_iter().map(Into::into));
        self
    }

    fn title(&self) -> String {
        let title = self.drawing.title();
        match title.char_indices().nth(LONGEST_TITLE) {
            Some((end, _)) => format!("{}…", &title[..end]),
            None => title.to_owned(),
        }
    }

    fn draw(&self, canvas: &mut Canvas) {
        let room = canvas.width() - 2.0 * MARGIN;
        canvas.take(MARGIN);
        for line in wrapped(&self.title(), room / BOLD_WIDENING) {
            let y = canvas.take_line();
            canvas.bold(Point::new(MARGIN, y), &line);
        }
        canvas.take(MARGIN);
        self.drawing.draw(canvas);
        canvas.take(MARGIN);
        for line in self.notes.iter().flat_map(|note| wrapped(note, room)) {
            let y = canvas.take_line();
            canvas.text(Point::new(MARGIN, y), Anchor::Start, GREY, &line);
        }
        canvas.take(MARGIN);
    }
}

/// One SVG image, with `plots` from top to bottom.
pub fn svg<'a>(plots: impl IntoIterator<Item = &'a Plot>, width: Width) -> String {
    let (mut canvas, mut titles) = (Canvas::new(width.0), Vec::new());
    for plot in plots {
        if !titles.is_empty() {
            canvas.take(LINE_HEIGHT);
        }
        plot.draw(&mut canvas);
        titles.push(escaped(&plot.title()));
    }
    canvas.finish(&titles.join(". "))
}
