//! Arguments that several commands share.

use clap::Args;
use nestfloor::backends::BackendName;
use nestfloor::{AnyBackend, Formula, Precision, Program, Range};
use nestfloor_harness::Error;
use rug::Rational;

use crate::session::Session;

/// A formula and its range.
#[derive(Args)]
pub struct Terms {
    /// A formula in n, such as 'floor(sqrt(2)*n)'
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    /// The values of n, both ends included, such as 1..1e6 or -10^100
    #[arg(long = "n", value_name = "A..B", allow_hyphen_values = true)]
    pub range: Range,
}

impl Terms {
    pub fn program(&self, session: &Session) -> Result<Program, Error> {
        session.program(&formula(&self.formula)?, self.range.first())
    }
}

/// A list of backends.
#[derive(Args)]
pub struct Backends {
    /// Backends, with commas between: f32, f64, dd, i32f32, i64f64, mpfr:P, rational, certified
    /// [default: all, with mpfr:128]
    #[arg(long = "backend", value_name = "LIST", value_delimiter = ',')]
    chosen: Vec<BackendName>,
}

impl Backends {
    /// Each name once, in the order given.
    pub fn names(&self) -> Vec<&BackendName> {
        let all = if self.chosen.is_empty() { BackendName::STANDARD } else { &self.chosen };
        let is_new = |&(index, name): &(usize, &BackendName)| !all[..index].contains(name);
        all.iter().enumerate().filter(is_new).map(|(_, name)| name).collect()
    }

    pub fn list(&self) -> Vec<&dyn AnyBackend> {
        self.names().into_iter().map(BackendName::backend).collect()
    }
}

/// Parses a formula. An error shows the text around its column, and points at it.
pub fn formula(text: &str) -> Result<Formula, Error> {
    const CONTEXT: usize = 60;
    text.parse().map_err(|error: nestfloor::reference::ParseError| {
        let skipped = error.column().saturating_sub(CONTEXT);
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let shown: String = text.chars().skip(skipped).take(2 * CONTEXT).map(visible).collect();
        Error::input(format!("{error}\n  {shown}\n  {:>1$}", "^", error.column() - skipped))
    })
}

/// A rational that is not negative, such as `1e-9`.
pub fn tolerance(text: &str) -> Result<Rational, String> {
    let value = text.parse::<Formula>().ok().and_then(|formula| {
        formula.constant_value(Precision::default()).ok()??.as_rational().cloned()
    });
    value.filter(|value| *value >= 0).ok_or_else(|| "give a number from 0 up, such as 1e-9".into())
}
