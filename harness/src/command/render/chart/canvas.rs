//! Shapes and text at places in pixels, written as SVG.

use std::fmt::{self, Display, Write};

/// The least size that is easy to read on a phone.
const FONT_SIZE: f64 = 12.0;
pub const LINE_HEIGHT: f64 = 1.25 * FONT_SIZE;
/// The space between things that must not touch.
pub const MARGIN: f64 = 6.0;
/// That of a dot which stands alone.
pub const DOT_RADIUS: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Colour(pub u32);

pub const INK: Colour = Colour(0x1b1b1b);
pub const GREY: Colour = Colour(0x5f6368);
pub const FAINT: Colour = Colour(0xe6e8eb);
pub const WHITE: Colour = Colour(0xffffff);
/// Okabe and Ito's hues, which colour-blind readers can tell apart, dark enough for text on white.
/// The last three only put off the first repeat: names, and not colours, say what a mark is.
pub const PALETTE: [Colour; 10] = [
    Colour(0x0072b2),
    Colour(0xc24e00),
    Colour(0x00805d),
    Colour(0xad4f86),
    Colour(0x946a00),
    Colour(0x27408b),
    INK,
    Colour(0x7b3fbf),
    Colour(0x5c7a00),
    Colour(0x8c2f39),
];

impl Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.0)
    }
}

/// From the top left corner.
#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn distance(self, other: Self) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }
}

#[derive(Clone, Copy)]
pub struct Rectangle {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rectangle {
    pub fn around(centre: Point, width: f64, height: f64) -> Self {
        let (left, top) = (centre.x - width / 2.0, centre.y - height / 2.0);
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Point {
        Point::new((self.left + self.right) / 2.0, (self.top + self.bottom) / 2.0)
    }
}

/// Which part of a text is at its point.
#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy)]
pub enum Stroke {
    Thin,
    Thick,
    Dashed,
    /// It leads from a label to its mark, and must not pass for data.
    Dotted,
}

/// An image that grows downwards.
pub struct Canvas {
    width: f64,
    height: f64,
    body: String,
}

impl Canvas {
    pub fn new(width: f64) -> Self {
        Self { width, height: 0.0, body: String::new() }
    }

    pub fn width(&self) -> f64 {
        self.width
    }

    /// Adds `height` at the bottom, and gives the top of that.
    pub fn take(&mut self, height: f64) -> f64 {
        self.height += height;
        self.height - height
    }

    /// Adds room for a line of text, and gives the middle of that.
    pub fn take_line(&mut self) -> f64 {
        self.take(LINE_HEIGHT) + LINE_HEIGHT / 2.0
    }

    fn add(&mut self, element: fmt::Arguments) {
        writeln!(self.body, "{element}").expect("a string takes any text");
    }

    /// A line of text, whose middle is as high as `at`.
    pub fn text(&mut self, at: Point, anchor: Anchor, colour: Colour, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "",
            Anchor::Middle => " text-anchor=\"middle\"",
            Anchor::End => " text-anchor=\"end\"",
        };
        self.styled(at, format_args!("fill=\"{colour}\"{anchor}"), text);
    }

    pub fn bold(&mut self, at: Point, text: &str) {
        self.styled(at, format_args!("fill=\"{INK}\" font-weight=\"bold\""), text);
    }

    fn styled(&mut self, at: Point, style: fmt::Arguments, text: &str) {
        // The baseline is half a digit's height down. Not every viewer heeds `dominant-baseline`.
        let (x, y, text) = (at.x, at.y + 0.36 * FONT_SIZE, escaped(text));
        self.add(format_args!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{text}</text>"));
    }

    pub fn line(&mut self, points: &[Point], colour: Colour, stroke: Stroke) {
        let style = match stroke {
            Stroke::Thin => "",
            Stroke::Thick => " stroke-width=\"1.8\" stroke-linejoin=\"round\"",
            Stroke::Dashed => " stroke-width=\"1.4\" stroke-dasharray=\"6 4\"",
            Stroke::Dotted => " stroke-dasharray=\"1.5 2\"",
        };
        let points: Vec<_> = points.iter().map(|at| format!("{:.1},{:.1}", at.x, at.y)).collect();
        self.add(format_args!(
            "<polyline points=\"{}\" fill=\"none\" stroke=\"{colour}\"{style}/>",
            points.join(" ")
        ));
    }

    pub fn dot(&mut self, Point { x, y }: Point, radius: f64, edge: Colour, fill: Colour) {
        self.add(format_args!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\" fill=\"{fill}\" stroke=\"{edge}\"/>"
        ));
    }

    /// Fills `areas` as one shape, so that no seam shows between neighbours.
    pub fn fill(&mut self, areas: &[Rectangle], colour: Colour, opacity: f64) {
        let outline = |Rectangle { left, top, right, bottom }: &Rectangle| {
            format!("M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}z")
        };
        let path: String = areas.iter().map(outline).collect();
        self.add(format_args!("<path d=\"{path}\" fill=\"{colour}\" opacity=\"{opacity}\"/>"));
    }

    /// The image. Its `name`, which is escaped, is what a screen reader says of it.
    pub fn finish(self, name: &str) -> String {
        let (width, height, body) = (self.width, self.height.ceil(), self.body);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"{name}\" width=\"{width}\" \
             height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"{FONT_SIZE}\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"{WHITE}\"/>\n{body}</svg>\n"
        )
    }
}

/// `text` for an element or an attribute, without the characters that XML forbids.
pub fn escaped(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    html_escape::encode_double_quoted_attribute(&text.replace(is_forbidden, " ")).into_owned()
}

/// At least about its width in DejaVu Sans, the widest of the usual fonts. The viewer picks the font.
pub fn text_width(text: &str) -> f64 {
    let ems = |c: char| match c {
        ' ' | '.' | ',' | ':' | ';' | '/' | '\'' | 'i' | 'j' | 'l' => 0.34,
        '(' | ')' | '-' | 'f' | 'r' | 't' => 0.42,
        '*' | 'c' | 's' | 'z' => 0.55,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 1.0,
        'a'..='z' | '0'..='9' | '_' => 0.64,
        _ if c.is_ascii() => 0.84,
        _ => 1.0,
    };
    FONT_SIZE * text.chars().map(ems).sum::<f64>()
}

/// The width of the widest of `texts`.
pub fn widest(texts: impl IntoIterator<Item: AsRef<str>>) -> f64 {
    texts.into_iter().map(|text| text_width(text.as_ref())).fold(0.0, f64::max)
}

/// `text` in lines that fit `width`. A word is broken only if it is longer than a line.
pub fn wrapped(text: &str, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}")) <= width => {
                line.extend([" ", word]);
            }
            _ => {
                let mut line = String::new();
                for c in word.chars() {
                    if !line.is_empty() && text_width(&format!("{line}{c}")) > width {
                        lines.push(std::mem::take(&mut line));
                    }
                    line.push(c);
                }
                lines.push(line);
            }
        }
    }
    lines
}
