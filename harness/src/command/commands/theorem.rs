//! `nestfloor theorem`.

use crate::Error;
use crate::theorem::{self, Evidence, Expectation, Power, Theorem, Uniformity};
use clap::Args;
use nestfloor::Range;

use crate::command::arguments::{self, Spectrum};
use crate::command::pictures::Pictures;
use crate::command::render::figures::{self, brief, or, rough};
use crate::command::render::{Page, Report, Table, bounds, histogram};
use crate::command::session::Session;
use crate::command::{Ending, articles};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor theorem '2^(1/3)' 3 --n 1..1e6
  nestfloor theorem pi 4 --n 1..1e7 --html pi.html")]
pub struct Arguments {
    /// A constant, such as pi or '2^(1/3)'
    #[arg(allow_hyphen_values = true)]
    alpha: String,
    /// The depth of nest(ALPHA*n,K), from 1
    #[arg(allow_negative_numbers = true, value_parser = clap::value_parser!(u32).range(1..=i64::from(theorem::MAX_K)))]
    k: u32,
    /// The values of n, both ends included
    #[arg(long = "n", value_name = "A..B", default_value = "1..1e6", allow_hyphen_values = true)]
    range: Range,
    /// The m of the Theorem's sequence, m*(ALPHA*n)^K - K*m*nest(ALPHA*n,K)
    #[arg(long, default_value_t = 1, allow_negative_numbers = true, value_parser = arguments::count::<u32>)]
    m: u32,
    #[command(flatten)]
    spectrum: Spectrum,
    #[command(flatten)]
    pictures: Pictures,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        self.pictures.check(session)?;
        let mut options = self.spectrum.theorem_options(session);
        options.m = self.m;
        let alpha = arguments::formula(&self.alpha)?;
        let result = theorem::run(&alpha, self.k, &self.range, options, &session.progress())?;
        self.pictures.show(session, result, articles::theorem)
    }
}

/// The decimal places of a Weyl sum or a coefficient. It takes 10^10 terms to measure the last.
const PLACES: usize = 5;

fn complex(re: f64, im: f64) -> String {
    format!("{re:.PLACES$}{im:+.PLACES$}i")
}

fn expectation(law: &Expectation) -> String {
    format!(
        "{} (to {}{})",
        complex(law.re, law.im),
        bounds::after_rounding(law.error, PLACES),
        if law.sampled { ", by sampling" } else { "" }
    )
}

/// What the Weyl sums of one sequence show.
pub struct Findings {
    pub bias: Option<String>,
    pub largest: String,
    /// Why nothing was concluded, if nothing was.
    pub unseen: Option<String>,
}

impl Findings {
    fn sentences(self) -> impl Iterator<Item = String> {
        self.bias.into_iter().chain([self.largest]).chain(self.unseen)
    }
}

pub fn findings(result: &Theorem, evidence: &Evidence) -> Findings {
    let terms = result.nested.distribution.terms;
    let law_gives = if result.limit_law.applies {
        "the limit law gives"
    } else {
        "the limit law, only a guide here, gives"
    };
    let bias = evidence.bias.as_ref().map(|bias| {
        let expected =
            or(bias.expected.map(|law| format!("; {law_gives} {}", expectation(&law))), "");
        format!(
            "At h = {}, where a bias should be, the Weyl sum is {}{expected}.",
            brief(&bias.h),
            complex(bias.re, bias.im)
        )
    });
    let largest = format!(
        "The largest Weyl sum is {}, at h = {}; the noise level is {}.",
        rough(evidence.largest.modulus()),
        evidence.largest.h,
        rough(evidence.noise)
    );
    let unseen = (evidence.observed == Uniformity::Unknown).then(|| match &evidence.terms_needed {
        Some(needed) if *needed.number() > terms => {
            format!(
                "N is too small to see that bias: it takes about {:.1e} terms or more.",
                needed.number().to_f64()
            )
        }
        Some(_) => "That bias does not show, although N should be large enough.".to_owned(),
        None => "N is too small to tell.".to_owned(),
    });
    Findings { bias, largest, unseen }
}

/// Which powers of alpha are rational.
pub fn powers(result: &Theorem) -> Table {
    let row = |power: &Power| {
        let kind = match (power.rational, &power.value) {
            (_, Some(value)) => format!("rational: {}", brief(value)),
            (Some(_), _) => "irrational".to_owned(),
            _ => "unknown".to_owned(),
        };
        [format!("alpha^{}", power.exponent), kind, power.reason.to_owned()]
    };
    Table::new(["power", "is", "why"], result.prediction.powers.iter().map(row))
}

/// What the paper says of this case.
pub fn prediction(Theorem { prediction, .. }: &Theorem) -> String {
    match prediction.hypothesis_holds {
        Some(true) if prediction.predicted == Uniformity::Unknown => {
            "The hypothesis holds, but the Corollary turns on whether alpha^k is rational."
                .to_owned()
        }
        Some(true) => {
            format!("The hypothesis holds, so the Corollary predicts: {}.", prediction.predicted)
        }
        holds => format!(
            "The hypothesis {}, so only the paper's conjecture applies. It says: {}.",
            if holds.is_some() { "fails" } else { "is not known to hold" },
            prediction.conjectured
        ),
    }
}

pub fn g_coefficient(result: &Theorem) -> Option<String> {
    let g = result.limit_law.g_coefficient.filter(|_| result.k >= 3)?;
    Some(format!("g_k of (3.8) would give {}.", expectation(&g)))
}

pub fn case(result: &Theorem) -> String {
    format!("alpha = {}, k = {}", result.alpha, result.k)
}

pub fn verdict(result: &Theorem) -> String {
    format!(
        "Predicted: {}. Observed: {}. A measurement is evidence, not proof.",
        result.prediction.predicted, result.observed
    )
}

impl Report for Theorem {
    const COMMAND: &'static str = "theorem";

    fn page(&self) -> Page {
        let (nested, sequence, law) = (&self.nested, &self.theorem_sequence, &self.limit_law);
        Page::default()
            .text(case(self))
            .table(powers(self))
            .text(prediction(self))
            .then(figures::heading("Measured: ", &nested.distribution.scope))
            .texts(findings(self, &nested.evidence).sentences())
            .table(histogram::with_bars(&nested.distribution.histogram, None))
            .text(format!("The Theorem's sequence: {}", sequence.distribution.scope.formula))
            .texts(findings(self, &sequence.evidence).sentences())
            .texts(g_coefficient(self))
            .text(format!("Observed for it: {}.", sequence.evidence.observed))
            .table(histogram::with_bars(&sequence.distribution.histogram, Some(&law.histogram)))
            .verdict(verdict(self))
    }

    fn data(&self) -> Table {
        let (nested, sequence) = (&self.nested.distribution, &self.theorem_sequence.distribution);
        let row = |bin: usize| {
            let counts =
                [nested, sequence].map(|distribution| distribution.histogram[bin].to_string());
            let [nested, sequence] = counts;
            [bin.to_string(), nested, sequence, self.limit_law.histogram[bin].to_string()]
        };
        Table::new(
            ["bin", "nested", "theorem_sequence", "limit_law_share"],
            (0..nested.histogram.len()).map(row),
        )
    }
}
