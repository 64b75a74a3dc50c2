//! Reads files as people save them.
//!
//! Any of UTF-8, UTF-16 and Windows-1252 will do, with or without a byte-order mark, and any line
//! ends. Blank lines, `#` comments and Markdown fences are passed over. So are title and header rows before the first
//! value, with a note. Anything else that is not understood is an error that names its line.

mod accounts;
mod allowance;
mod b_file;
mod constants;
mod encoding;
mod fields;
mod lines;

use std::fmt::Display;
use std::io::Read;
use std::string::FromUtf8Error;

use crate::Error;
pub use allowance::Allowance;
pub use b_file::{BFile, BFileReader};
pub use constants::Constants;
use encoding::{Chunks, decoded};
use lines::{Line, Lines};

/// The characters of a user's text that a message shows, so that it stays near one line.
const SHOWN: usize = 60;

/// The text of a user's file.
#[derive(Clone, Debug)]
pub struct TextFile {
    name: String,
    text: String,
}

fn unreadable(name: &str, cause: impl Display) -> Error {
    Error::input(format!("cannot read {name}: {cause}"))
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
fn brief(text: &str) -> String {
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let start: String = text.chars().take(SHOWN).map(visible).collect();
    format!("{start}{}", if text.chars().nth(SHOWN).is_some() { "…" } else { "" })
}

fn quoted(text: &str) -> String {
    format!("`{}`", brief(text))
}

impl TextFile {
    /// The longest file, in bytes.
    pub const MAX_BYTES: u64 = 1 << 29;

    /// Reads and decodes `source`, which messages will call `name`.
    pub fn read(name: &str, source: impl Read) -> Result<Self, Error> {
        let check_length = |bytes: usize| match bytes as u64 {
            ..=Self::MAX_BYTES => Ok(()),
            _ => Err(unreadable(name, "it is longer than the limit of 512 MiB, so split it")),
        };
        let (mut chunks, mut bytes) = (Chunks::new(name, source), Vec::new());
        while let Some(chunk) = chunks.next()? {
            check_length(bytes.len() + chunk.len())?;
            bytes.extend(chunk);
        }
        let legacy = |error: FromUtf8Error| decoded(error.as_bytes()).into_owned();
        let mut text = String::from_utf8(bytes).unwrap_or_else(legacy);
        check_length(text.len())?;
        // Old DOS programs end a file with control-Z.
        text.truncate(text.trim_end_matches('\x1a').len());
        if text.contains('\r') {
            text = text.replace("\r\n", "\n");
            text = text.replace('\r', "\n");
        }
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

    fn lines(&self) -> Lines<&[u8]> {
        Lines::new(&self.name, self.text.as_bytes())
    }
}
