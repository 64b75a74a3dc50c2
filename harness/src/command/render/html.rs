//! A report as one self-contained page.

use std::io::{self, Write};

use html_escape::encode_text;

use super::chart::{self, Plot, Width};
use super::page::{Page, Section, Table};

const STYLE: &str = "\
body { font: 16px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem; color: #1b1b1b; background: white }
p { margin: .4rem 0; overflow-wrap: anywhere }
.verdict { font-size: 1.15rem; font-weight: 600; padding: .7rem 1rem; margin: 1rem 0; background: #eaf3fa; border-left: 4px solid #0072b2 }
.scroll { overflow-x: auto; margin: 1rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .7rem; text-align: left; border-bottom: 1px solid #ddd; white-space: nowrap }
.number { text-align: right }
pre { padding: .7rem 1rem; background: #f5f5f5; white-space: pre-wrap; overflow-wrap: anywhere }
figure { margin: 1.5rem 0 }
svg { max-width: 100%; height: auto }";

/// It sets no colours, so that it suits a dark page too.
const PART_STYLE: &str = "\
.nestfloor .verdict { font-weight: 600 }
.nestfloor .scroll { overflow-x: auto }
.nestfloor th, .nestfloor td { padding: .2rem .6rem; text-align: left; white-space: nowrap }
.nestfloor .number { text-align: right }
.nestfloor figure { margin: 1rem 0 }
.nestfloor svg { max-width: 100%; height: auto }";

/// What made a report.
pub struct Provenance {
    pub command_line: String,
    pub hardware: String,
}

pub fn html(
    command: &str,
    page: &Page,
    charts: &[Plot],
    provenance: &Provenance,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
    writeln!(
        out,
        "<title>nestfloor {command}</title>\n<style>\n{STYLE}\n</style>\n</head>\n<body>"
    )?;
    writeln!(out, "<h1>nestfloor {command}</h1>")?;
    write_result(page, charts, out)?;
    writeln!(
        out,
        "<h2>How this was made</h2>\n<pre>{}</pre>",
        encode_text(&provenance.command_line)
    )?;
    writeln!(
        out,
        "<p>nestfloor {} on {}.</p>",
        env!("CARGO_PKG_VERSION"),
        encode_text(&provenance.hardware)
    )?;
    writeln!(out, "</body>\n</html>")
}

/// The same as a part of another page, whose own style it keeps.
pub fn html_part(page: &Page, charts: &[Plot], out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "<div class=\"nestfloor tex2jax_ignore mathjax_ignore\">\n<style>\n{PART_STYLE}\n</style>"
    )?;
    write_result(page, charts, out)?;
    writeln!(out, "</div>")
}

fn write_result(page: &Page, charts: &[Plot], out: &mut dyn Write) -> io::Result<()> {
    let (verdicts, others): (Vec<_>, Vec<_>) =
        page.sections.iter().partition(|s| matches!(s, Section::Verdict(_)));
    for section in verdicts.into_iter().chain(others) {
        match section {
            Section::Verdict(text) => {
                writeln!(out, "<p class=\"verdict\">{}</p>", encode_text(text))?
            }
            Section::Text(text) => writeln!(out, "<p>{}</p>", encode_text(text))?,
            Section::Verbatim(text) => writeln!(out, "<pre>{}</pre>", encode_text(text))?,
            Section::Table(table) => write_table(table, out)?,
        }
    }
    for chart in charts {
        writeln!(out, "<figure>\n{}</figure>", chart::svg([chart], Width::WIDE))?;
    }
    Ok(())
}

fn write_table(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    let class = |column| if table.is_numeric(column) { " class=\"number\"" } else { "" };
    let classes: Vec<&str> = (0..table.header.len()).map(class).collect();
    writeln!(out, "<div class=\"scroll\"><table>")?;
    for (tag, row) in
        std::iter::once(("th", &table.header)).chain(table.rows.iter().map(|row| ("td", row)))
    {
        write!(out, "<tr>")?;
        for (cell, class) in row.iter().zip(&classes) {
            write!(out, "<{tag}{class}>{}</{tag}>", encode_text(cell))?;
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</table></div>")
}
