//! Reads files as people save them.
//!
//! Any of UTF-8, UTF-16 and Windows-1252 will do, with or without a byte-order mark, and any line
//! ends. Blank lines, `#` comments and Markdown fences are passed over. So are title and header rows before the first
//! value, with a note. Anything else that is not understood is an error that names its line.

mod b_file;
mod constants;
mod fields;

use std::fmt::Display;
use std::io::Read;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;
pub use b_file::BFile;
pub use constants::Constants;

/// The text of a user's file.
#[derive(Clone, Debug)]
pub struct TextFile {
    name: String,
    text: String,
}

/// A line that is not blank, without its comment.
#[derive(Clone, Copy)]
struct Line<'a> {
    file: &'a str,
    number: usize,
    text: &'a str,
}

impl Line<'_> {
    fn error(self, cause: impl Display) -> Error {
        Error::input(format!("{}, line {}: {cause}", self.file, self.number))
    }

    fn heading_note(self) -> String {
        format!("{}, line {}: taken as a heading: {}", self.file, self.number, quoted(self.text))
    }
}

/// Whether `text` starts with what programs write for a value that they lack. That is neither a
/// comment nor a heading.
fn is_missing_value(text: &str) -> bool {
    const MARKS: [&str; 14] = [
        "nan", "na", "n/a", "inf", "infinity", "null", "none", "#n/a", "#div/0!", "#value!",
        "#ref!", "#name?", "#num!", "#null!",
    ];
    let word =
        text.split(|c: char| c.is_whitespace() || ",;\"".contains(c)).next().unwrap_or_default();
    MARKS.iter().any(|mark| word.eq_ignore_ascii_case(mark))
}

/// The start of a user's text, safe to print.
fn quoted(text: &str) -> String {
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = text.chars().take(60).map(visible).collect();
    format!("`{start}{}`", if text.chars().nth(60).is_some() { "…" } else { "" })
}

impl TextFile {
    /// The longest file, in bytes.
    pub const MAX_BYTES: u64 = 1 << 29;

    /// Reads and decodes `source`, which messages will call `name`.
    pub fn read(name: &str, source: impl Read) -> Result<Self, Error> {
        let refuse = |cause: &dyn Display| Error::input(format!("cannot read {name}: {cause}"));
        let mut bytes = Vec::new();
        source.take(Self::MAX_BYTES + 1).read_to_end(&mut bytes).map_err(|e| refuse(&e.kind()))?;
        if bytes.len() as u64 > Self::MAX_BYTES {
            return Err(refuse(&"it is longer than the limit of 512 MiB, so split it"));
        }
        let text = decode(bytes);
        if text.contains('\0') {
            return Err(refuse(
                &"it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8",
            ));
        }
        // Old DOS programs end a file with control-Z.
        let text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
        Ok(Self { name: name.to_owned(), text })
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its text, with `\n` for line ends.
    pub fn text(&self) -> &str {
        &self.text
    }

    fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        // Joined files have a byte-order mark in the middle, and spreadsheets pad rows with commas.
        let is_padding = |c: char| c.is_whitespace() || "\u{feff},;".contains(c);
        (1..).zip(self.text.lines()).filter_map(move |(number, line)| {
            let comment = line.match_indices('#').find(|&(at, _)| !is_missing_value(&line[at..]));
            let text = comment.map_or(line, |(at, _)| &line[..at]);
            let text = text.trim_end_matches(is_padding).trim_start_matches(is_padding);
            let is_blank =
                text.starts_with("```") || text.chars().all(|c| is_padding(c) || c == '"');
            (!is_blank).then_some(Line { file: &self.name, number, text })
        })
    }
}

fn decode(bytes: Vec<u8>) -> String {
    // Without a mark, UTF-16 shows in the zero bytes of its ASCII characters.
    let zeros_at =
        |parity| bytes.iter().take(4096).skip(parity).step_by(2).filter(|&&b| b == 0).count();
    let encoding = match (Encoding::for_bom(&bytes), zeros_at(0), zeros_at(1)) {
        (Some((encoding, _)), ..) => encoding,
        (None, even, odd) if even > 4 * odd && even > bytes.len().min(4096) / 4 => UTF_16BE,
        (None, even, odd) if odd > 4 * even && odd > bytes.len().min(4096) / 4 => UTF_16LE,
        _ => {
            let legacy = |error: std::string::FromUtf8Error| {
                WINDOWS_1252.decode(error.as_bytes()).0.into_owned()
            };
            return String::from_utf8(bytes).unwrap_or_else(legacy);
        }
    };
    encoding.decode(&bytes).0.into_owned()
}
