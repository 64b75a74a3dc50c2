//! `nestfloor survey`.

use crate::Error;
use crate::theorem::{self, Evidence, STANDARD_ALPHAS, Survey, SurveyRow, Uniformity};
use clap::Args;
use nestfloor::Range;

use crate::command::arguments::{self, Spectrum};
use crate::command::pictures::Pictures;
use crate::command::render::figures::{brief, counted, rough};
use crate::command::render::{Page, Report, Table};
use crate::command::session::Session;
use crate::command::{Ending, charts, signs};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor survey --plot survey.svg
  nestfloor survey 'sqrt(7)' '5^(1/3)' --max-k 5 --n 1..1e7")]
pub struct Arguments {
    /// The constants to survey [default: eight square, cube, fourth and fifth roots]
    #[arg(value_name = "ALPHA")]
    alphas: Vec<String>,
    /// The largest depth
    #[arg(long, value_name = "K", default_value_t = 6, allow_negative_numbers = true)]
    max_k: u32,
    /// The values of n, both ends included
    #[arg(long = "n", value_name = "A..B", default_value = "1..1e8", allow_hyphen_values = true)]
    range: Range,
    #[command(flatten)]
    spectrum: Spectrum,
    #[command(flatten)]
    pictures: Pictures,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        self.pictures.check(session)?;
        let given: Vec<&str> = self.alphas.iter().map(|text| signs::unshielded(text)).collect();
        let texts = if given.is_empty() { STANDARD_ALPHAS } else { &given };
        let alphas =
            texts.iter().map(|text| arguments::formula(text)).collect::<Result<Vec<_>, _>>()?;
        let options = self.spectrum.theorem_options(session);
        let result =
            theorem::survey(&alphas, self.max_k, &self.range, options, &session.progress())?;
        self.pictures.show(session, result, charts::survey)
    }
}

fn table(survey: &Survey, header: [&str; 9], size: fn(f64) -> String) -> Table {
    let cells = |evidence: &Evidence| {
        [
            evidence.observed.to_string(),
            size(evidence.largest.modulus()),
            evidence.largest.h.to_string(),
        ]
    };
    let row = |case: &SurveyRow| {
        let ([a, b, c], [d, e, f]) = (cells(&case.nested), cells(&case.theorem_sequence));
        [case.alpha.to_string(), case.k.to_string(), case.conjectured.to_string(), a, b, c, d, e, f]
    };
    Table::new(header, survey.cases.iter().map(row))
}

impl Report for Survey {
    const COMMAND: &'static str = "survey";

    fn page(&self) -> Page {
        let header =
            ["alpha", "k", "conjecture", "nested", "largest", "h", "Theorem's", "largest", "h"];
        let is_open = |case: &&SurveyRow| {
            [case.conjectured, case.nested.observed].contains(&Uniformity::Unknown)
        };
        let open = self.cases.iter().filter(is_open).count();
        let agree = self
            .cases
            .iter()
            .filter(|case| !is_open(case) && case.conjectured == case.nested.observed)
            .count();
        let noise = self.cases.first().map_or(0.0, |case| case.nested.noise);
        Page::default()
            .text(format!("Cases where the hypothesis is not known to hold, for n = {}. The noise level is {}.", brief(&self.range), rough(noise)))
            .table(table(self, header, |size| format!("{size:.5}")))
            .verdict(format!(
                "Of {}, {agree} agree with the conjecture, {} disagree and {open} are open. This is evidence, not proof.",
                counted(self.cases.len(), "nested sequence"),
                self.cases.len() - agree - open
            ))
    }

    fn data(&self) -> Table {
        let header = [
            "alpha",
            "k",
            "conjectured",
            "observed",
            "largest_weyl",
            "h",
            "theorem_observed",
            "theorem_largest_weyl",
            "theorem_h",
        ];
        table(self, header, |size| size.to_string())
    }
}
