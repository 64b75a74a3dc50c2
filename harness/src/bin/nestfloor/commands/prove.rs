//! `nestfloor prove`.

use clap::Args;
use nestfloor::backends::BackendName;
use nestfloor_harness::Error;
use nestfloor_harness::linear::{self, Proved};

use crate::Ending;
use crate::arguments;
use crate::render::figures::{self, brief, counted, or};
use crate::render::{Page, Report, Table};
use crate::session::Session;
use crate::terms::Terms;

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor prove 'floor(n*phi)' --n 1..2e9 --backend f64
  nestfloor prove 'int(price * 100)' --from python --for price=0..1e9:0.01
  nestfloor prove 'floor(n/3600)' --n -2^63..2^63-1 --backend i64f64")]
pub struct Arguments {
    #[command(flatten)]
    terms: Terms,
    /// written, f32, f64, mpfr:P, i32f32 or i64f64 [default: written for code, and otherwise f64]
    #[arg(long, value_parser = arguments::one_backend)]
    backend: Option<BackendName>,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        let (program, range) = self.terms.program(session)?;
        session.show(&linear::prove(
            &program,
            &range,
            arguments::backend_for(self.backend, Some(&program)),
        )?)
    }
}

impl Report for Proved {
    const COMMAND: &'static str = "prove";

    fn page(&self) -> Page {
        let backend = &self.backend;
        let wrong = (self.first_wrong.as_ref()).map(|first| {
            format!(
                "The first wrong {} is {}: {} for {}.",
                self.scope.subject.names().join(", "),
                figures::values(&first.point()),
                brief(&first.got),
                brief(&first.want)
            )
        });
        let first_unable = self.first_unable_inputs.as_ref().zip(self.first_unable_cause.as_ref());
        let unable = first_unable.map(|(first, cause)| {
            format!(
                "{backend} gives no number for {}, first{}: {cause}.",
                counted(&self.unable, "term"),
                brief(first.at())
            )
        });
        let verdict = match (self.wrong == 0, self.unable == 0) {
            (true, true) => format!("Proved: {backend} gets every term right."),
            (true, false) if self.unable == self.scope.range.count() => {
                format!("Proved: {backend} gives no number for any term.")
            }
            (true, false) => format!("Proved: {backend} is right wherever it gives a number."),
            (false, _) => format!("Proved: {backend} gets {} wrong.", counted(&self.wrong, "term")),
        };
        figures::heading("", &self.scope).texts(wrong).texts(unable).verdict(verdict)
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
        let table =
            Table::new(["backend", "wrong", "unable", "first_wrong_n", "got", "want"], [row]);
        figures::with_inputs(
            table,
            "first_wrong_",
            &self.scope.subject,
            [first.map(|first| first.point())],
        )
    }
}
