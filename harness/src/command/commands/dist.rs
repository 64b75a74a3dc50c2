//! `nestfloor dist`.

use crate::dist::{self, Distribution, WeylSum};
use crate::{Error, Shard};
use clap::Args;
use nestfloor::backends::BackendName;

use crate::command::arguments::{self, Spectrum};
use crate::command::pictures::Pictures;
use crate::command::render::figures::{self, rough};
use crate::command::render::{Page, Report, Table, bounds, histogram};
use crate::command::session::Session;
use crate::command::terms::Terms;
use crate::command::{Ending, charts};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor dist 'nest(2^(1/3)*n,3)' --n 1..1e7 --plot cube-root.svg
  nestfloor dist 'nest(pi*n,3)' --n 1..1e6 --backend f64")]
pub struct Arguments {
    #[command(flatten)]
    terms: Terms,
    #[command(flatten)]
    spectrum: Spectrum,
    /// The backend that computes the terms; an inexact one shows what it would have claimed
    #[arg(long, default_value = "certified", value_parser = crate::command::arguments::one_backend)]
    backend: BackendName,
    /// Do only part I of N; `merge` joins the JSON results
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    pictures: Pictures,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        self.pictures.check(session)?;
        let (program, range) = self.terms.program(session)?;
        let mut options = dist::Options::default();
        (options.bins, options.harmonics, options.shard) =
            (self.spectrum.bins, self.spectrum.harmonics, self.shard);
        let result =
            dist::run(&program, &range, self.backend.backend(), options, &session.progress())?;
        self.pictures.show(session, result, charts::dist)
    }
}

/// The decimal places of a Weyl sum. At the lowest frequencies its own error is in the next one.
const PLACES: usize = 7;
/// The significant digits of the discrepancy's bounds, which are about 2^-15 apart.
const DIGITS: usize = 6;

impl Report for Distribution {
    const COMMAND: &'static str = "dist";

    fn page(&self) -> Page {
        let row = |sum: &WeylSum| {
            let [re, im, size] = [sum.re, sum.im, sum.modulus()].map(|x| format!("{x:.PLACES$}"));
            [sum.h.to_string(), re, im, size, bounds::after_rounding(sum.error, PLACES)]
        };
        let largest = self.weyl.iter().max_by(|a, b| a.modulus().total_cmp(&b.modulus()));
        let chance = (self.terms.max(1) as f64).sqrt().recip();
        // In code, `rational` leaves the integer steps alone, and those can wrap around.
        let is_exact = arguments::format_of(&self.backend).is_some_and(|format| {
            format.is_certified() || format.is_exact() && self.scope.subject.code.is_none()
        });
        let claim = format!(
            "These are {}'s values, which may be wrong. `compare` checks them.",
            self.backend
        );
        figures::heading("Fractional parts of ", &self.scope)
            .texts((!is_exact).then_some(claim))
            .table(histogram::table(&self.histogram, None))
            .table(Table::new(
                ["h", "Weyl sum: real", "imaginary", "size", "within"],
                self.weyl.iter().map(row),
            ))
            .text(format!(
                "The star discrepancy is from {} to {}.",
                bounds::lower(&bounds::exact(self.discrepancy.low), DIGITS),
                bounds::upper(&bounds::exact(self.discrepancy.high), DIGITS)
            ))
            .text(format!(
                "Chi-square is {} on {} degrees of freedom (p is about {}).",
                rough(self.chi_square),
                self.degrees_of_freedom,
                rough(self.p_value)
            ))
            .verdict(format!(
                "The largest Weyl sum is {}, at h = {}; chance alone would give about {}.",
                rough(largest.map_or(0.0, WeylSum::modulus)),
                largest.map_or(0, |sum| sum.h),
                rough(chance)
            ))
    }

    fn data(&self) -> Table {
        let edge = |bin: usize| (bin as f64 / self.histogram.len() as f64).to_string();
        let row = |(bin, count): (usize, &u64)| {
            [bin.to_string(), edge(bin), edge(bin + 1), count.to_string()]
        };
        Table::new(["bin", "from", "to", "count"], self.histogram.iter().enumerate().map(row))
    }
}
