//! A table as CSV.

use std::borrow::Cow;
use std::io::{self, Write};

use super::Table;

pub fn csv(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let mut writer = ::csv::Writer::from_writer(Vec::new());
    for row in std::iter::once(&table.header).chain(&table.rows) {
        writer.write_record(row.iter().map(|cell| inert(cell).into_owned()))?;
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

/// Keeps a spreadsheet from running text, such as the formula `-n+1`, as a formula of its own.
fn inert(cell: &str) -> Cow<'_, str> {
    let is_fraction = cell.chars().skip(1).all(|c| c.is_ascii_digit() || c == '/');
    let is_number = cell.starts_with('-') && (is_fraction || cell.parse::<f64>().is_ok());
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_number {
        format!("'{cell}").into()
    } else {
        cell.into()
    }
}
