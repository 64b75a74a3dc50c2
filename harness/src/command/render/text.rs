//! A page for the terminal.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use comfy_table::{CellAlignment, presets};

use super::page::{Page, Section, Table};

pub fn text(page: &Page, colour: bool, out: &mut dyn Write) -> io::Result<()> {
    let verdict = if colour { AnsiColor::Cyan.on_default().bold() } else { Style::new() };
    let mut before = None;
    for section in &page.sections {
        // Sentences of a kind follow one another closely; anything else stands apart.
        let (kind, is_sentence) = (
            std::mem::discriminant(section),
            matches!(section, Section::Text(_) | Section::Verdict(_)),
        );
        if before.replace(kind).is_some_and(|before| !(before == kind && is_sentence)) {
            writeln!(out)?;
        }
        match section {
            Section::Text(text) | Section::Verbatim(text) => writeln!(out, "{text}")?,
            Section::Table(table) => writeln!(out, "{}", aligned(table))?,
            Section::Verdict(text) => writeln!(out, "{verdict}{text}{verdict:#}")?,
        }
    }
    Ok(())
}

fn aligned(table: &Table) -> String {
    let mut grid = comfy_table::Table::new();
    grid.load_preset(presets::NOTHING).set_header(&table.header).add_rows(&table.rows);
    for (index, column) in grid.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if table.is_numeric(index) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    grid.trim_fmt()
}
