//! What a report says, apart from how it is shown.

use std::fmt::Display;

#[derive(Clone, Default)]
pub struct Page {
    pub sections: Vec<Section>,
}

#[derive(Clone)]
pub enum Section {
    /// A paragraph.
    Text(String),
    /// Lines whose spacing matters.
    Verbatim(String),
    Table(Table),
    /// The answer to the user's question.
    Verdict(String),
}

impl Page {
    pub fn text(mut self, text: impl Display) -> Self {
        self.sections.push(Section::Text(text.to_string()));
        self
    }

    /// A paragraph for each of `texts`.
    pub fn texts(self, texts: impl IntoIterator<Item: Display>) -> Self {
        texts.into_iter().fold(self, Self::text)
    }

    /// Its sections, and then those of `later`.
    pub fn then(mut self, later: Self) -> Self {
        self.sections.extend(later.sections);
        self
    }

    pub fn verbatim(mut self, text: impl Display) -> Self {
        self.sections.push(Section::Verbatim(text.to_string()));
        self
    }

    pub fn table(mut self, table: Table) -> Self {
        self.sections.push(Section::Table(table));
        self
    }

    pub fn verdict(mut self, text: impl Display) -> Self {
        self.sections.push(Section::Verdict(text.to_string()));
        self
    }

    pub fn without_verbatim(mut self) -> Self {
        self.sections.retain(|section| !matches!(section, Section::Verbatim(_)));
        self
    }

    pub fn take_verdicts(&mut self) -> Vec<String> {
        self.take(|section| match section {
            Section::Verdict(text) => Ok(text),
            other => Err(other),
        })
    }

    pub fn take_tables(&mut self) -> Vec<Table> {
        self.take(|section| match section {
            Section::Table(table) => Ok(table),
            other => Err(other),
        })
    }

    /// Takes out each section that `pick` does not hand back.
    fn take<T>(&mut self, pick: fn(Section) -> Result<T, Section>) -> Vec<T> {
        let picked = std::mem::take(&mut self.sections).into_iter().map(pick);
        picked.filter_map(|picked| picked.map_err(|kept| self.sections.push(kept)).ok()).collect()
    }
}

#[derive(Clone)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<const WIDTH: usize>(
        header: [&str; WIDTH],
        rows: impl IntoIterator<Item = [String; WIDTH]>,
    ) -> Self {
        Self {
            header: header.map(String::from).into(),
            rows: rows.into_iter().map(Vec::from).collect(),
        }
    }

    /// The same with a last column of `flags`, if any is set.
    pub fn with_flags(mut self, name: &str, flags: impl Iterator<Item = bool>) -> Self {
        let flags: Vec<bool> = flags.collect();
        if flags.contains(&true) {
            self.header.push(name.to_owned());
            self.rows.iter_mut().zip(flags).for_each(|(row, flag)| row.push(flag.to_string()));
        }
        self
    }

    /// Whether a column holds no words, and so is set flush right.
    pub fn is_numeric(&self, column: usize) -> bool {
        let is_number = |cell: &str| {
            cell.chars().all(|c| c.is_ascii_digit() || "+-.,/e…%±<>≤≥~ ".contains(c)) && cell != "e"
        };
        self.rows.iter().all(|row| is_number(&row[column]))
    }
}
