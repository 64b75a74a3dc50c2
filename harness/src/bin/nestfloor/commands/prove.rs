//! `nestfloor prove`.

use clap::Args;
use nestfloor::backends::BackendName;
use nestfloor_harness::Error;
use nestfloor_harness::linear::{self, Proved};

use crate::Ending;
use crate::arguments::Terms;
use crate::render::figures::{self, brief, counted, or};
use crate::render::{Page, Report, Table};
use crate::session::Session;

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor prove 'floor(n*phi)' --n 1..2e9 --backend f64
  nestfloor prove 'floor(n/3600)' --n -2^63..2^63-1 --backend i64f64")]
pub struct Arguments {
    #[command(flatten)]
    terms: Terms,
    /// f32, f64, mpfr:P, i32f32 or i64f64
    #[arg(long, default_value = "f64", value_parser = crate::arguments::one_backend)]
    backend: BackendName,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        session.show(&linear::prove(
            &self.terms.program(session)?,
            &self.terms.range,
            self.backend,
        )?)
    }
}

impl Report for Proved {
    const COMMAND: &'static str = "prove";

    fn page(&self) -> Page {
        let backend = &self.backend;
        let wrong = (self.first_wrong.as_ref()).map(|first| {
            format!(
                "The first wrong n is {}: {} for {}.",
                brief(&first.n),
                brief(&first.got),
                brief(&first.want)
            )
        });
        let unable = (self.first_unable.as_ref()).map(|first| {
            format!(
                "{backend} overflows on {}, first at n = {}.",
                counted(&self.unable, "term"),
                brief(first)
            )
        });
        let verdict = match (self.wrong == 0, self.unable == 0) {
            (true, true) => format!("Proved: {backend} gets every term right."),
            (true, false) => format!("Proved: {backend} is right wherever it does not overflow."),
            (false, _) => format!("Proved: {backend} gets {} wrong.", counted(&self.wrong, "term")),
        };
        Page::default()
            .text(figures::heading(&self.scope))
            .texts(wrong)
            .texts(unable)
            .verdict(verdict)
    }

    fn data(&self) -> Table {
        let first = self.first_wrong.as_ref();
        let row = [
            self.backend.clone(),
            self.wrong.to_string(),
            self.unable.to_string(),
            or(first.map(|first| &first.n), ""),
            or(first.map(|first| &first.got), ""),
            or(first.map(|first| &first.want), ""),
        ];
        Table::new(["backend", "wrong", "unable", "first_wrong_n", "got", "want"], [row])
    }
}
