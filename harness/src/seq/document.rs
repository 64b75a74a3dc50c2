//! A whole file of terms: what comes before them and after them.

use std::io::{self, Write};

use nestfloor::{AnyBackend, Program, Range};
use serde::Serialize;
use serde_json::json;

use super::{Layout, WriteOptions, write};
use crate::{Error, FORMAT, Progress, Scope};

/// The fields of the JSON object that come before its terms.
#[derive(Serialize)]
struct Head {
    format: u32,
    command: &'static str,
    #[serde(flatten)]
    scope: Scope,
    backend: String,
}

/// [`write()`], with what makes a whole file of the terms: for CSV its header, and for JSON the object around them. That
/// object is closed even after an error, which it then has in its field `error`.
pub fn write_document(
    program: &Program,
    range: &Range,
    backend: &dyn AnyBackend,
    options: WriteOptions,
    out: &mut dyn Write,
    progress: &dyn Progress,
) -> Result<(), Error> {
    let scope = Scope::new(program, range, None);
    match options.layout {
        Layout::BFile => {}
        Layout::Csv => {
            writeln!(out, "{}", [scope.subject.names(), vec!["value"]].concat().join(","))?
        }
        Layout::Json => {
            open(&Head { format: FORMAT, command: "seq", scope, backend: backend.label() }, out)?
        }
    }
    let written = write(program, range, backend, options, out, progress);
    let closed = match options.layout {
        Layout::BFile | Layout::Csv => Ok(()),
        Layout::Json => close(written.as_ref().err(), out),
    };
    written.and(closed.map_err(Error::from))
}

/// The terms are streamed, so the object is left open for them.
fn open(head: &Head, out: &mut dyn Write) -> io::Result<()> {
    let object = serde_json::to_string_pretty(head)?;
    let fields = object.strip_suffix("\n}").expect("a struct is an object");
    write!(out, "{fields},\n  \"terms\": [")
}

fn close(error: Option<&Error>, out: &mut dyn Write) -> io::Result<()> {
    match error {
        None => writeln!(out, "\n  ]\n}}"),
        Some(error) => writeln!(out, "\n  ],\n  \"error\": {}\n}}", json!(error.to_string())),
    }
}
