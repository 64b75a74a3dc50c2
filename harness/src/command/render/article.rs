//! What an HTML report says: the verdict, and then each finding with what supports it.

use std::fmt::Display;

use super::chart::Plot;
use super::listing::Listing;
use super::page::{Page, Table};

/// A table with more rows is folded. One with a row for each backend has fewer.
const MOST_OPEN_ROWS: usize = 20;

pub struct Article {
    /// The answer to the user's question, and then any lesser ones.
    pub verdicts: Vec<String>,
    /// What it is about.
    pub subject: Page,
    pub topics: Vec<Topic>,
}

/// One finding. In its sentences, backticks enclose code.
pub struct Topic {
    pub heading: String,
    pub finding: String,
    pub exhibit: Option<Exhibit>,
    pub remarks: Page,
    pub tables: Vec<NamedTable>,
}

/// What stands beside a finding.
pub enum Exhibit {
    Plot(Plot),
    Code(Listing),
}

pub struct NamedTable {
    /// What it holds, for the reader who has yet to unfold it.
    pub name: String,
    pub table: Table,
    pub is_folded: bool,
}

impl Article {
    /// With the verdicts of `page`, and the rest of that as its subject.
    pub fn new(mut page: Page) -> Self {
        Self { verdicts: page.take_verdicts(), subject: page, topics: Vec::new() }
    }

    pub fn topics(mut self, topics: impl IntoIterator<Item = Topic>) -> Self {
        self.topics.extend(topics);
        self
    }

    pub fn plots(&self) -> impl Iterator<Item = &Plot> {
        self.topics.iter().filter_map(|topic| match &topic.exhibit {
            Some(Exhibit::Plot(plot)) => Some(plot),
            _ => None,
        })
    }
}

impl Topic {
    pub fn new(heading: impl Display, finding: impl Display) -> Self {
        Self {
            heading: heading.to_string(),
            finding: finding.to_string(),
            exhibit: None,
            remarks: Page::default(),
            tables: Vec::new(),
        }
    }

    pub fn plot(self, plot: impl Into<Option<Plot>>) -> Self {
        Self { exhibit: plot.into().map(Exhibit::Plot), ..self }
    }

    pub fn code(self, listing: Listing) -> Self {
        Self { exhibit: Some(Exhibit::Code(listing)), ..self }
    }

    /// A paragraph for each of `texts`.
    pub fn remarks(self, texts: impl IntoIterator<Item: Display>) -> Self {
        Self { remarks: self.remarks.texts(texts), ..self }
    }

    /// A command for the reader to run.
    pub fn command(self, line: impl Display) -> Self {
        Self { remarks: self.remarks.verbatim(line), ..self }
    }

    /// A table, which is folded if it is long.
    pub fn table(mut self, name: impl Display, table: Table) -> Self {
        self.tables.push(NamedTable::new(name, table));
        self
    }

    /// A table that is folded at any length, since the plot shows the same.
    pub fn folded(mut self, name: impl Display, table: Table) -> Self {
        self.tables.push(NamedTable { is_folded: true, ..NamedTable::new(name, table) });
        self
    }
}

impl NamedTable {
    pub fn new(name: impl Display, table: Table) -> Self {
        Self { name: name.to_string(), is_folded: table.rows.len() > MOST_OPEN_ROWS, table }
    }
}
