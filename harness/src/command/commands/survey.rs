//! `nestfloor survey`.

use std::collections::BTreeMap;

use crate::Error;
use crate::theorem::{self, Agreement, Evidence, STANDARD_ALPHAS, Survey, SurveyRow, Uniformity};
use clap::Args;
use nestfloor::Range;

use crate::command::arguments::{self, Spectrum};
use crate::command::pictures::Pictures;
use crate::command::render::figures::{brief, counted, or, rough};
use crate::command::render::{Page, Report, Table};
use crate::command::session::Session;
use crate::command::{Ending, articles, signs};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor survey --plot survey.svg
  nestfloor survey 'sqrt(7)' '5^(1/3)' --max-k 5 --n 1..1e6 --in-doubt 1e7")]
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
    /// Measure a sequence again on this many terms if it has no verdict, or a sum near the noise level
    #[arg(long, value_name = "TERMS", value_parser = arguments::count::<u64>, allow_negative_numbers = true)]
    in_doubt: Option<u64>,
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
        let mut options = self.spectrum.theorem_options(session);
        options.terms_in_doubt = self.in_doubt;
        let result =
            theorem::survey(&alphas, self.max_k, &self.range, options, &session.progress())?;
        self.pictures.show(session, result, articles::survey)
    }
}

/// Whether a bias is seen, or what it would take.
fn bias(evidence: &Evidence) -> String {
    match (evidence.observed, &evidence.terms_needed) {
        (Uniformity::NotUniform, _) if evidence.is_in_doubt() => "faintly seen".to_owned(),
        (Uniformity::NotUniform, _) => "seen".to_owned(),
        (Uniformity::Uniform, _) => "none".to_owned(),
        (Uniformity::Unknown, Some(needed)) if *needed.number() > evidence.terms => {
            format!("needs {:.1e} or more", needed.number().to_f64())
        }
        (Uniformity::Unknown, _) => "not seen".to_owned(),
    }
}

fn tally(Agreement { agree, disagree, open }: Agreement, with: &str) -> String {
    let ending = |count| if count == 1 { "s" } else { "" };
    let are = if open == 1 { "is" } else { "are" };
    format!(
        "{agree} agree{}{with}, {disagree} disagree{} and {open} {are} open",
        ending(agree),
        ending(disagree)
    )
}

impl Report for Survey {
    const COMMAND: &'static str = "survey";

    fn page(&self) -> Page {
        let header = [
            "alpha",
            "k",
            "conjecture",
            "nested: bias",
            "largest",
            "h",
            "terms",
            "Theorem's: bias",
            "largest",
            "h",
            "terms",
        ];
        let cells = |evidence: &Evidence| {
            let (largest, terms) = (evidence.largest, evidence.terms as f64);
            [
                bias(evidence),
                format!("{:.6}", largest.modulus()),
                largest.h.to_string(),
                format!("{terms:e}"),
            ]
        };
        let row = |case: &SurveyRow| {
            let ([a, b, c, d], [e, f, g, h]) = (cells(&case.nested), cells(&case.theorem_sequence));
            [
                case.alpha.to_string(),
                case.k.to_string(),
                case.conjectured.to_string(),
                a,
                b,
                c,
                d,
                e,
                f,
                g,
                h,
            ]
        };
        let all = self.cases.iter().flat_map(|case| [&case.nested, &case.theorem_sequence]);
        let levels: BTreeMap<u64, f64> =
            all.map(|evidence| (evidence.terms, evidence.noise)).collect();
        let level = |(terms, &noise)| format!("{} for {}", rough(noise), counted(terms, "term"));
        let levels: Vec<String> = levels.iter().map(level).collect();
        Page::default()
            .text(format!("Cases where the hypothesis is not known to hold, for n = {}.", brief(&self.range)))
            .text(format!("The noise level is {}.", levels.join(", and ")))
            .table(Table::new(header, self.cases.iter().map(row)))
            .verdict(format!(
                "Of {}, {}. Of the Theorem's sequences, which the conjecture says are never uniform, {}. This is evidence, not proof.",
                counted(self.cases.len(), "nested sequence"),
                tally(self.nested, " with the conjecture"),
                tally(self.theorem_sequence, ""),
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
            "terms",
            "terms_needed",
            "theorem_terms",
            "theorem_terms_needed",
        ];
        let row =
            |SurveyRow { alpha, k, conjectured, nested, theorem_sequence: other }: &SurveyRow| {
                [
                    alpha.to_string(),
                    k.to_string(),
                    conjectured.to_string(),
                    nested.observed.to_string(),
                    nested.largest.modulus().to_string(),
                    nested.largest.h.to_string(),
                    other.observed.to_string(),
                    other.largest.modulus().to_string(),
                    other.largest.h.to_string(),
                    nested.terms.to_string(),
                    or(nested.terms_needed.as_ref(), ""),
                    other.terms.to_string(),
                    or(other.terms_needed.as_ref(), ""),
                ]
            };
        Table::new(header, self.cases.iter().map(row))
    }
}
