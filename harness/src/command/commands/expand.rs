//! `nestfloor expand`.

use crate::Error;
use crate::expand::{self, Form, Term};
use clap::Args;
use serde::Serialize;

use crate::command::Ending;
use crate::command::render::notation::{Notation, Writer};
use crate::command::render::{Page, Report, Table};
use crate::command::session::Session;

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor expand 3
  nestfloor expand 4 --power --latex")]
pub struct Arguments {
    /// The number of factors
    #[arg(value_name = "N", allow_negative_numbers = true, value_parser = crate::command::arguments::count::<u32>)]
    n: u32,
    /// The identity (2.8) for x^N
    #[arg(long)]
    power: bool,
    /// The identity for x^N from (2.10), with no negative coefficient
    #[arg(long)]
    mixed: bool,
    /// Write LaTeX
    #[arg(long, conflicts_with = "ascii")]
    latex: bool,
    /// Write floor(x), frac(x) and *, for pasting into a program
    #[arg(long)]
    ascii: bool,
}

#[derive(Serialize)]
struct Expansion {
    n: u32,
    form: Form,
    terms: Vec<WrittenTerm>,
    #[serde(skip)]
    equation: String,
}

#[derive(Serialize)]
struct WrittenTerm {
    #[serde(flatten)]
    term: Term,
    /// With its coefficient, as `--ascii` writes it.
    text: String,
    latex: String,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        let form = match (self.mixed, self.power) {
            (true, _) => Form::Mixed,
            (_, true) => Form::Power,
            _ => Form::Product,
        };
        let notation = match (self.latex, self.ascii) {
            (true, _) => Notation::Latex,
            (_, true) => Notation::Ascii,
            _ => Notation::Unicode,
        };
        let writer = |notation| Writer { notation, n: self.n, form };
        let terms = expand::terms(self.n, form)?;
        let equation = writer(notation).equation(&terms);
        let written = |term: Term| {
            nestfloor::interrupt::heed();
            WrittenTerm {
                text: writer(Notation::Ascii).term(&term),
                latex: writer(Notation::Latex).term(&term),
                term,
            }
        };
        session.show(&Expansion {
            n: self.n,
            form,
            equation,
            terms: terms.into_iter().map(written).collect(),
        })
    }
}

impl Report for Expansion {
    const COMMAND: &'static str = "expand";

    fn page(&self) -> Page {
        Page::default().verbatim(&self.equation)
    }

    fn data(&self) -> Table {
        let row =
            |written: &WrittenTerm| [written.term.coefficient.to_string(), written.text.clone()];
        Table::new(["coefficient", "term"], self.terms.iter().map(row))
    }
}
