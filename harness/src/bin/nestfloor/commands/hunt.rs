//! `nestfloor hunt`.

use clap::Args;
use nestfloor::Range;
use nestfloor::backends::BackendName;
use nestfloor_harness::hunt::{self, Finding, Hunt};
use nestfloor_harness::{Digits, Error};

use crate::render::figures::{brief, count, counted};
use crate::render::{Page, Report, Table};
use crate::session::Session;
use crate::{Ending, arguments};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor hunt --backend f64 --seed 1
  nestfloor hunt 'floor(n*log2(10))' --backend dd")]
pub struct Arguments {
    /// Search only this formula's n [default: random formulas]
    #[arg(allow_hyphen_values = true)]
    formula: Option<String>,
    /// The backend to search
    #[arg(long, default_value = "f64", value_parser = crate::arguments::one_backend)]
    backend: BackendName,
    /// The same seed gives the same findings
    #[arg(long, value_name = "S", default_value_t = hunt::Options::default().seed)]
    seed: u64,
    /// Search only these n
    #[arg(long = "n", value_name = "A..B", allow_hyphen_values = true)]
    range: Option<Range>,
    /// How many places to try
    #[arg(long, value_name = "COUNT", default_value_t = hunt::Options::default().trials, value_parser = arguments::count)]
    trials: u32,
    /// The most findings to report
    #[arg(long, value_name = "COUNT", default_value_t = hunt::Options::default().findings)]
    findings: usize,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        let mut options = hunt::Options::default();
        (options.seed, options.trials, options.findings) = (self.seed, self.trials, self.findings);
        let first = self.range.as_ref().map_or(1.into(), |range| range.first().clone());
        let formula = self.formula.as_deref().map(arguments::formula).transpose()?;
        options.program = formula.map(|formula| session.program(&formula, &first)).transpose()?;
        options.range = self.range;
        let result = hunt::run(self.backend.backend(), &options, &session.progress())?;
        session.show(&result)
    }
}

impl Report for Hunt {
    const COMMAND: &'static str = "hunt";

    fn page(&self) -> Page {
        let finding = |Finding { formula, n, got, want, cause, replay, .. }: &Finding| {
            let [got, want] = [got, want].map(|value| brief(value.in_decimals(Digits::default())));
            format!(
                "{} at n = {}: {got} for {want}\n  cause: {cause}\n  {replay}",
                brief(formula),
                brief(n)
            )
        };
        let trials = counted(self.trials, "trial");
        let page =
            Page::default().text(format!("{} with seed {}: {trials}", self.backend, self.seed));
        self.findings.iter().map(finding).fold(page, Page::verbatim).verdict(
            match self.findings.len() {
                0 if self.unable > 0 => format!(
                    "Found no wrong term, but {} was unable in {} of the trials.",
                    self.backend,
                    count(self.unable)
                ),
                0 => format!("Found no wrong term in {}. A search is not a proof.", self.backend),
                shown => format!(
                    "{} shown; {} of the trials hit a wrong term.",
                    counted(shown, "finding"),
                    count(self.hits)
                ),
            },
        )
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
        Table::new(
            ["formula", "n", "got", "want", "cause", "replay"],
            self.findings.iter().map(row),
        )
    }
}
