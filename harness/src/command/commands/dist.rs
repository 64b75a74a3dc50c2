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
use crate::command::{Ending, articles};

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
        self.pictures.show(session, result, articles::dist)
    }
}

/// The decimal places of a Weyl sum. At the lowest frequencies its own error is in the next one.
const PLACES: usize = 7;
/// The significant digits of the discrepancy's bounds, which are about 2^-15 apart.
const DIGITS: usize = 6;

/// What was measured, and by what.
pub fn subject(result: &Distribution) -> Page {
    // In code, `rational` leaves the integer steps alone, and those can wrap around.
    let is_exact = arguments::format_of(&result.backend).is_some_and(|format| {
        format.is_certified() || format.is_exact() && result.scope.subject.code.is_none()
    });
    let claim = format!(
        "These are {}'s values, which may be wrong. `compare` checks them.",
        result.backend
    );
    figures::heading("Fractional parts of ", &result.scope).texts((!is_exact).then_some(claim))
}

pub fn weyl_sums(result: &Distribution) -> Table {
    let row = |sum: &WeylSum| {
        let [re, im, size] = [sum.re, sum.im, sum.modulus()].map(|x| format!("{x:.PLACES$}"));
        [sum.h.to_string(), re, im, size, bounds::after_rounding(sum.error, PLACES)]
    };
    Table::new(["h", "Weyl sum: real", "imaginary", "size", "within"], result.weyl.iter().map(row))
}

pub fn discrepancy(result: &Distribution) -> String {
    format!(
        "The star discrepancy is from {} to {}.",
        bounds::lower(&bounds::exact(result.discrepancy.low), DIGITS),
        bounds::upper(&bounds::exact(result.discrepancy.high), DIGITS)
    )
}

pub fn chi_square(result: &Distribution) -> String {
    format!(
        "Chi-square is {} on {} degrees of freedom (p is about {}).",
        rough(result.chi_square),
        result.degrees_of_freedom,
        rough(result.p_value)
    )
}

pub fn verdict(result: &Distribution) -> String {
    let largest = result.weyl.iter().max_by(|a, b| a.modulus().total_cmp(&b.modulus()));
    let chance = (result.terms.max(1) as f64).sqrt().recip();
    format!(
        "The largest Weyl sum is {}, at h = {}; chance alone would give about {}.",
        rough(largest.map_or(0.0, WeylSum::modulus)),
        largest.map_or(0, |sum| sum.h),
        rough(chance)
    )
}

impl Report for Distribution {
    const COMMAND: &'static str = "dist";

    fn page(&self) -> Page {
        if let Some(page) = figures::empty_shard(&self.scope) {
            return page;
        }
        subject(self)
            .table(histogram::with_bars(&self.histogram, None))
            .table(weyl_sums(self))
            .text(discrepancy(self))
            .text(chi_square(self))
            .verdict(verdict(self))
    }

    fn data(&self) -> Table {
        let edge = |bin: usize| (bin as f64 / self.histogram.len() as f64).to_string();
        let row = |(bin, count): (usize, &u64)| {
            [bin.to_string(), edge(bin), edge(bin + 1), count.to_string()]
        };
        Table::new(["bin", "from", "to", "count"], self.histogram.iter().enumerate().map(row))
    }
}
