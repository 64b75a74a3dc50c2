//! A report as one self-contained page.

use std::io::{self, Write};

use super::article::{Article, Exhibit, NamedTable, Topic};
use super::chart::{self, Width};
use super::figures::counted;
use super::listing::{Listing, escaped};
use super::page::{Page, Section, Table};

const STYLE: &str = include_str!("page.css");

/// It sets no colours, so that it suits a dark page too.
const PART_STYLE: &str = "\
.nestfloor .verdict:first-child { font-weight: 600 }
.nestfloor h2 { font-size: 1.15em; margin: 1.2em 0 .4em }
.nestfloor .scroll { overflow-x: auto }
.nestfloor th, .nestfloor td { padding: .2rem .6rem; text-align: left; white-space: nowrap }
.nestfloor .number { text-align: right }
.nestfloor figure { margin: 1rem 0 }
.nestfloor pre { white-space: pre-wrap }
.nestfloor summary { display: list-item; cursor: pointer }
.nestfloor svg { max-width: 100%; height: auto }";

/// One drawing of each plot, and the class by which the style shows it.
struct Layout {
    class: &'static str,
    width: Width,
}

/// Without a script an image cannot lay itself out again, and scaling it would shrink its text.
const LAYOUTS: [Layout; 2] = [
    Layout { class: "wide", width: Width::WIDE },
    Layout { class: "narrow", width: Width::NARROW },
];

/// What made a report.
pub struct Provenance {
    pub command_line: String,
    pub hardware: String,
}

pub fn html(
    command: &str,
    article: &Article,
    provenance: &Provenance,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
    writeln!(out, "<title>nestfloor {command}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>")?;
    writeln!(out, "<main>\n<h1>nestfloor {command}</h1>")?;
    write_article(article, &LAYOUTS, out)?;
    writeln!(out, "</main>\n<footer>\n<h2>How this was made</h2>")?;
    Listing::new(&provenance.command_line).write(out)?;
    let (version, hardware) = (env!("CARGO_PKG_VERSION"), escaped(&provenance.hardware));
    writeln!(out, "<p>nestfloor {version} on {hardware}.</p>\n</footer>\n</body>\n</html>")
}

/// The same as a part of another page, whose own style it keeps.
pub fn html_part(article: &Article, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "<div class=\"nestfloor tex2jax_ignore mathjax_ignore\">\n<style>\n{PART_STYLE}\n</style>"
    )?;
    // A notebook may strip the style, and would then show every layout.
    write_article(article, &LAYOUTS[..1], out)?;
    writeln!(out, "</div>")
}

/// A sentence of ours, in which backticks enclose code.
fn sentence(text: &str) -> String {
    let (text, tags) = (escaped(text), [("", ""), ("<code>", "</code>")]);
    if text.matches('`').count() % 2 == 1 {
        return text;
    }
    let parts = text.split('`').zip(tags.into_iter().cycle());
    parts.flat_map(|(part, (open, close))| [open, part, close]).collect()
}

fn write_article(article: &Article, layouts: &[Layout], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<div class=\"verdicts\">")?;
    for verdict in &article.verdicts {
        writeln!(out, "<p class=\"verdict\">{}</p>", sentence(verdict))?;
    }
    writeln!(out, "</div>")?;
    // The subject quotes the user, whose backticks must stay.
    write_page(&article.subject, escaped, out)?;
    article.topics.iter().try_for_each(|topic| write_topic(topic, layouts, out))
}

fn write_topic(topic: &Topic, layouts: &[Layout], out: &mut dyn Write) -> io::Result<()> {
    let class = if topic.exhibit.is_some() { " class=\"illustrated\"" } else { "" };
    writeln!(out, "<section{class}>\n<header>\n<h2>{}</h2>", escaped(&topic.heading))?;
    writeln!(out, "<p class=\"finding\">{}</p>\n</header>", sentence(&topic.finding))?;
    if let Some(exhibit) = &topic.exhibit {
        writeln!(out, "<figure>")?;
        match exhibit {
            Exhibit::Code(listing) => listing.write(out)?,
            Exhibit::Plot(plot) => layouts.iter().try_for_each(|Layout { class, width }| {
                writeln!(out, "<div class=\"{class}\">{}</div>", chart::svg([plot], *width))
            })?,
        }
        writeln!(out, "</figure>")?;
    }
    writeln!(out, "<div class=\"remarks\">")?;
    write_page(&topic.remarks, sentence, out)?;
    writeln!(out, "</div>\n<div class=\"tables\">")?;
    topic.tables.iter().try_for_each(|table| write_named(table, out))?;
    writeln!(out, "</div>\n</section>")
}

/// `markup` turns a paragraph into HTML.
fn write_page(page: &Page, markup: fn(&str) -> String, out: &mut dyn Write) -> io::Result<()> {
    page.sections.iter().try_for_each(|section| match section {
        Section::Text(text) | Section::Verdict(text) => writeln!(out, "<p>{}</p>", markup(text)),
        Section::Verbatim(text) => Listing::new(text).write(out),
        Section::Table(table) => write_named(&NamedTable::new("The table", table.clone()), out),
    })
}

fn write_named(named: &NamedTable, out: &mut dyn Write) -> io::Result<()> {
    if !named.is_folded {
        return write_table(&named.table, out);
    }
    let rows = counted(named.table.rows.len(), "row");
    writeln!(out, "<details>\n<summary>{} ({rows})</summary>", escaped(&named.name))?;
    write_table(&named.table, out)?;
    writeln!(out, "</details>")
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
            write!(out, "<{tag}{class}>{}</{tag}>", escaped(cell))?;
        }
        writeln!(out, "</tr>")?;
    }
    writeln!(out, "</table></div>")
}
