//! Renders a study's result. Nothing here computes.

mod article;
pub mod bounds;
pub mod chart;
mod csv;
pub mod figures;
pub mod histogram;
mod html;
mod listing;
pub mod notation;
mod page;
mod text;

use std::io::{self, Write};

use crate::FORMAT;
use serde::Serialize;

pub use self::csv::csv;
use crate::command::Ending;
pub use article::{Article, Topic};
pub use html::{Provenance, html, html_part};
pub use listing::Listing;
pub use page::{Page, Table};
pub use text::text;

/// A result that can be shown in every format.
pub trait Report: Serialize {
    /// The `command` field of its JSON.
    const COMMAND: &'static str;

    /// What people read.
    fn page(&self) -> Page;

    /// Its main table, with plain values for programs to read.
    fn data(&self) -> Table;

    fn ending(&self) -> Ending {
        Ending::Done
    }
}

/// `result` as a JSON object, led by `format` and `command`.
pub fn json(command: &str, result: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a, T> {
        format: u32,
        command: &'a str,
        #[serde(flatten)]
        result: &'a T,
    }
    serde_json::to_writer_pretty(&mut *out, &Document { format: FORMAT, command, result })?;
    writeln!(out)
}
