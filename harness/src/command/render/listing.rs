//! Lines of code as HTML, perhaps with one part marked.

use std::io::{self, Write};
use std::ops::Range;

use html_escape::encode_text;

/// The lines that stay open before and after a mark. With both, a listing still fits a screen.
const CONTEXT: usize = 12;
/// Fewer lines than this take hardly more room than their fold would.
const FEWEST_FOLDED: usize = 6;

pub struct Listing {
    text: String,
    /// In bytes.
    mark: Option<Range<usize>>,
}

/// `text` for an element. Tabs and line ends stay, and other control characters become spaces.
pub fn escaped(text: &str) -> String {
    let is_unseen = |c: char| c.is_control() && !"\t\r\n".contains(c);
    encode_text(&text.replace(is_unseen, " ")).into_owned()
}

impl Listing {
    pub fn new(text: &str) -> Self {
        Self { text: text.trim_end().to_owned(), mark: None }
    }

    /// The same with these bytes marked, if it has them.
    pub fn marked(self, span: Option<Range<usize>>) -> Self {
        Self { mark: span.filter(|span| self.text.get(span.clone()).is_some()), ..self }
    }

    /// The lines around the mark, or else the first lines. Any others are folded.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let text = self.text.as_str();
        let after_breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let starts: Vec<usize> = [0].into_iter().chain(after_breaks).collect();
        let line_of = |byte: usize| starts.partition_point(|&start| start <= byte) - 1;
        let near = self.mark.as_ref().map_or(0..2 * CONTEXT, |mark| {
            line_of(mark.start).saturating_sub(CONTEXT)..line_of(mark.end) + 1 + CONTEXT
        });
        let first = if near.start < FEWEST_FOLDED { 0 } else { near.start };
        let end = if near.end + FEWEST_FOLDED > starts.len() { starts.len() } else { near.end };

        let byte = |line: usize| starts.get(line).copied().unwrap_or(text.len());
        let html = |lines: &Range<usize>| {
            let Range { start, end } = byte(lines.start)..byte(lines.end);
            match self.mark.clone().filter(|mark| start <= mark.start && mark.end <= end) {
                None => escaped(&text[start..end]),
                Some(mark) => {
                    let [before, inside, after] = [start..mark.start, mark.clone(), mark.end..end]
                        .map(|bytes| escaped(&text[bytes]));
                    format!("{before}<mark>{inside}</mark>{after}")
                }
            }
        };
        for (lines, is_folded) in [(0..first, true), (first..end, false), (end..starts.len(), true)]
        {
            let (code, from, to) = (html(&lines), lines.start + 1, lines.end);
            match is_folded {
                _ if lines.is_empty() => {}
                true => writeln!(
                    out,
                    "<details><summary>Lines {from} to {to}</summary><pre><code>{code}</code></pre></details>"
                )?,
                false => writeln!(out, "<pre><code>{code}</code></pre>")?,
            }
        }
        Ok(())
    }
}
