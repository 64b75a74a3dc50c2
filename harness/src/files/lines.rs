//! The lines of a file, one at a time, in memory that does not grow with it.

use std::fmt::Display;
use std::io::Read;
use std::ops::Range;

use super::encoding::{Chunks, decoded};
use super::{is_missing_value, quoted};
use crate::Error;

/// The longest line, less its comment and padding. The largest n and p/q take a quarter of this.
const LINE_BYTES: usize = 4 << 20;
/// The most headings that get a note each.
const NOTED_HEADINGS: usize = 20;

/// A line that is not blank, without its comment.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    file: &'a str,
    number: u64,
    pub text: &'a str,
}

impl Line<'_> {
    pub fn error(self, cause: impl Display) -> Error {
        Error::input(format!("{}, line {}: {cause}", self.file, self.number))
    }

    pub fn note_as_heading(self, notes: &mut Vec<String>) {
        let Self { file, number, text } = self;
        if notes.len() < NOTED_HEADINGS {
            notes.push(format!("{file}, line {number}: taken as a heading: {}", quoted(text)));
        } else if notes.len() == NOTED_HEADINGS {
            notes.push(format!("{file}: so is each line from {number} up to the first value"));
        }
    }
}

pub(super) struct Lines<R> {
    chunks: Chunks<R>,
    chunk: Vec<u8>,
    /// How much of the chunk is used up.
    at: usize,
    /// Whether the last line ended in CR, so that an LF belongs to it.
    follows_return: bool,
    number: u64,
    bytes: Vec<u8>,
    text: String,
}

impl<R: Read> Lines<R> {
    pub fn new(name: &str, source: R) -> Self {
        Self {
            chunks: Chunks::new(name, source),
            chunk: Vec::new(),
            at: 0,
            follows_return: false,
            number: 0,
            bytes: Vec::new(),
            text: String::new(),
        }
    }

    pub fn name(&self) -> &str {
        &self.chunks.name
    }

    pub fn bytes_read(&self) -> u64 {
        self.chunks.bytes_read
    }

    pub fn next(&mut self) -> Result<Option<Line<'_>>, Error> {
        while self.gather()? {
            self.text.clear();
            self.text.push_str(&decoded(&self.bytes));
            if let Some(content) = content(&self.text) {
                return Ok(Some(self.line(content)));
            }
        }
        Ok(None)
    }

    fn line(&self, content: Range<usize>) -> Line<'_> {
        Line { file: self.name(), number: self.number, text: &self.text[content] }
    }

    /// Fills `bytes` with the next line, less its comment. False at the end of the file.
    fn gather(&mut self) -> Result<bool, Error> {
        self.bytes.clear();
        self.number += 1;
        let (mut is_ended, mut is_in_comment) = (false, false);
        while !is_ended && self.refill()? {
            if std::mem::take(&mut self.follows_return) && self.chunk[self.at] == b'\n' {
                self.at += 1;
            }
            let rest = &self.chunk[self.at..];
            let end = rest.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            if !is_in_comment {
                self.bytes.extend_from_slice(&rest[..end.unwrap_or(rest.len())]);
            }
            self.follows_return = end.is_some_and(|end| rest[end] == b'\r');
            self.at += end.map_or(rest.len(), |end| end + 1);
            is_ended = end.is_some();
            // Waiting for twice the limit keeps the work linear.
            if self.bytes.len() > 2 * LINE_BYTES {
                is_in_comment = self.shorten()?;
            }
        }
        self.shorten()?;
        Ok(is_ended || !self.bytes.is_empty())
    }

    /// Whether any of the file is left, in which case some is in the chunk.
    fn refill(&mut self) -> Result<bool, Error> {
        while self.at == self.chunk.len() {
            let Some(chunk) = self.chunks.next()? else { return Ok(false) };
            (self.chunk, self.at) = (chunk, 0);
        }
        Ok(true)
    }

    /// Brings `bytes` within the limit, and says whether it had a comment to cut off.
    fn shorten(&mut self) -> Result<bool, Error> {
        let comment = comment_start(&self.bytes);
        self.bytes.truncate(comment.unwrap_or(usize::MAX));
        if self.bytes.len() > LINE_BYTES {
            self.bytes.dedup_by(|a, b| a == b && b" \t,;".contains(a));
        }
        if self.bytes.len() > LINE_BYTES {
            let cause = "it is longer than the limit of 4 MiB; give each value a line of its own";
            return Err(self.line(0..0).error(cause));
        }
        Ok(comment.is_some())
    }
}

fn comment_start(line: &[u8]) -> Option<usize> {
    /// Enough for any mark of a missing value, and the character after it.
    const WORD_BYTES: usize = 16;
    let word = |at: usize| String::from_utf8_lossy(&line[at..line.len().min(at + WORD_BYTES)]);
    (0..line.len()).find(|&at| line[at] == b'#' && !is_missing_value(&word(at)))
}

/// Where `line` has more than padding, unless it is blank.
fn content(line: &str) -> Option<Range<usize>> {
    // Joined files have a byte-order mark in the middle, spreadsheets pad rows with commas, and old
    // DOS programs end a file with control-Z.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | ',' | ';' | '\x1a');
    let head = line.trim_end_matches(is_padding);
    let text = head.trim_start_matches(is_padding);
    let is_blank = text.starts_with("```") || text.chars().all(|c| is_padding(c) || c == '"');
    (!is_blank).then(|| head.len() - text.len()..head.len())
}
