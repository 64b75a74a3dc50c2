//! `nestfloor hunt`.

use crate::hunt::{self, Finding, Hunt};
use crate::{Digits, Error, Point};
use clap::Args;
use nestfloor::backends::BackendName;

use crate::command::render::figures::{self, brief, count, counted, visible};
use crate::command::render::{Page, Report, Table};
use crate::command::session::Session;
use crate::command::terms::Given;
use crate::command::{Ending, arguments};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor hunt --backend f64 --seed 1
  nestfloor hunt 'floor(n*log2(10))' --backend dd
  nestfloor hunt 'int(math.sqrt(n))' --from python --n 0..2^62")]
pub struct Arguments {
    /// Search only this formula or code, on all its inputs [default: random formulas]
    #[arg(allow_hyphen_values = true)]
    formula: Option<String>,
    #[command(flatten)]
    given: Given,
    /// The backend to search [default: written for code, and otherwise f64]
    #[arg(long, value_parser = arguments::one_backend)]
    backend: Option<BackendName>,
    /// The same seed gives the same findings
    #[arg(long, value_name = "S", default_value_t = hunt::Options::default().seed)]
    seed: u64,
    /// How many places to try
    #[arg(long, value_name = "COUNT", default_value_t = hunt::Options::default().trials, value_parser = arguments::count::<u32>)]
    trials: u32,
    /// The most findings to report
    #[arg(long, value_name = "COUNT", default_value_t = hunt::Options::default().findings)]
    findings: usize,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        let mut options = hunt::Options::default();
        (options.seed, options.trials, options.findings) = (self.seed, self.trials, self.findings);
        (options.constants, options.fma) = (session.constants, session.fma);
        let inputs = self.given.inputs(session)?;
        options.range = inputs
            .list()
            .first()
            .filter(|input| input.name() == "n")
            .and_then(|input| input.values().as_range());
        let is_for_n = inputs.list().len() == usize::from(options.range.is_some());
        options.program = match &self.formula {
            None if is_for_n && !self.given.has_origin() => None,
            None => {
                return Err(Error::input(
                    "--from and --for need the text to search; random formulas have only --n",
                ));
            }
            // In a plain formula n may be any integer.
            Some(text) => {
                let is_plain = self
                    .given
                    .reading(session, text, None)
                    .is_ok_and(|reading| reading.program.code().is_none());
                Some(self.given.read(
                    session,
                    text,
                    Some(inputs).filter(|_| !(is_for_n && is_plain)),
                )?)
            }
        };
        let backend = arguments::backend_for(self.backend, options.program.as_ref());
        let result = hunt::run(backend.backend(), &options, &session.progress())?;
        session.show(&result)
    }
}

impl Report for Hunt {
    const COMMAND: &'static str = "hunt";

    fn page(&self) -> Page {
        let finding = |Finding { formula, inputs, got, want, cause, replay, .. }: &Finding| {
            let [got, want] =
                figures::got_and_want(got, want, Digits::default(), self.code.is_some()).map(brief);
            let one_line =
                self.code.as_ref().map(|code| code.text.trim()).filter(|text| !text.contains('\n'));
            let what = one_line.map_or_else(|| formula.to_string(), visible);
            format!(
                "{}{}: {got} for {want}\n  cause: {cause}\n  {}",
                brief(what),
                brief(inputs.at()),
                visible(replay)
            )
        };
        let trials = counted(self.trials, "trial");
        let page =
            Page::default().text(format!("{} with seed {}: {trials}", self.backend, self.seed));
        let unable = self
            .unable_replay
            .iter()
            .map(|replay| format!("Some terms give no number:\n  {}", visible(replay)));
        let fix = self.fix.as_deref().map(figures::fix_hint);
        self.findings
            .iter()
            .map(finding)
            .chain(unable)
            .chain(fix)
            .fold(page, Page::verbatim)
            .verdict(match self.findings.len() {
                0 if self.unable > 0 => format!(
                    "Found no wrong term, but {} was unable in {} of the trials.",
                    self.backend,
                    count(self.unable)
                ),
                0 if self.exhaustive => {
                    format!("Found no wrong term in {}, and every input was tried.", self.backend)
                }
                0 => format!("Found no wrong term in {}. A search is not a proof.", self.backend),
                shown => format!(
                    "{} shown; {} of the trials hit a wrong term.",
                    counted(shown, "finding"),
                    count(self.hits)
                ),
            })
    }

    fn data(&self) -> Table {
        let row = |Finding { formula, n, got, want, cause, replay, .. }: &Finding| {
            [
                formula.to_string(),
                n.to_string(),
                got.to_string(),
                want.to_string(),
                cause.to_string(),
                replay.clone(),
            ]
        };
        let header = ["formula", "n", "got", "want", "cause", "replay"];
        let mut table = Table::new(header, self.findings.iter().map(row));
        // Where n is the only input, its own column says it all.
        if self.findings.iter().any(|found| found.inputs != Point::or_n(None, &found.n)) {
            table.header.push("inputs".to_owned());
            for (row, found) in table.rows.iter_mut().zip(&self.findings) {
                row.push(found.inputs.to_string());
            }
        }
        table
    }
}
