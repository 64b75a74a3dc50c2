//! Arguments that several commands share.

use crate::{Error, dist, theorem};
use clap::Args;
use nestfloor::backends::{BackendName, UnknownBackend};
use nestfloor::proof::Effort;
use nestfloor::reference::parse_integer;
use nestfloor::{AnyBackend, Format, Formula, Precision, Program};
use rug::{Integer, Rational};

use crate::command::session::Session;

/// How finely to measure a distribution.
#[derive(Args)]
pub struct Spectrum {
    /// The histogram's number of equal bins
    #[arg(long, value_name = "B", default_value_t = dist::Options::default().bins, allow_negative_numbers = true)]
    pub bins: u32,
    /// Take the Weyl sums for h = 1 to H
    #[arg(long, value_name = "H", default_value_t = dist::Options::default().harmonics, allow_negative_numbers = true)]
    pub harmonics: u32,
}

impl Spectrum {
    pub fn theorem_options(&self, session: &Session) -> theorem::Options {
        let mut options = theorem::Options::default();
        (options.bins, options.harmonics) = (self.bins, self.harmonics);
        (options.precision, options.instruction_set) = (session.precision, session.instruction_set);
        options
    }
}

/// A list of backends.
#[derive(Args)]
pub struct Backends {
    #[arg(long = "backend", value_name = "LIST", value_delimiter = ',', value_parser = some_backends,
          help = Backends::help())]
    chosen: Vec<Vec<BackendName>>,
}

fn some_backends(text: &str) -> Result<Vec<BackendName>, UnknownBackend> {
    match text.trim().eq_ignore_ascii_case("all") {
        true => Ok(BackendName::ALL.to_vec()),
        false => Ok(vec![text.parse()?]),
    }
}

impl Backends {
    fn help() -> String {
        let standard: Vec<String> =
            BackendName::STANDARD.iter().map(|name| name.to_string()).collect();
        format!(
            "Backends, with commas between: {}, or `all` for one of each. Code is always run as written too [default: {}]",
            BackendName::choices(),
            standard.join(",")
        )
    }

    /// Each name once, in the order given.
    pub fn names(&self) -> Vec<&BackendName> {
        let mut names = Vec::new();
        let standard = BackendName::STANDARD.iter().filter(|_| self.chosen.is_empty());
        for name in self.chosen.iter().flatten().chain(standard) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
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

/// A count such as `1e6`.
pub fn count<T: TryFrom<Integer>>(text: &str) -> Result<T, String> {
    let count = parse_integer(text).map_err(|error| error.to_string())?;
    count.try_into().map_err(|_| "that is negative, or past the limit".to_owned())
}

/// A backend, for a command that takes only one.
pub fn one_backend(text: &str) -> Result<BackendName, String> {
    if text.contains(',') || text.trim().eq_ignore_ascii_case("all") {
        return Err("this command takes one backend; `compare` takes a list".to_owned());
    }
    text.parse().map_err(|error: UnknownBackend| error.to_string())
}

/// The format of the backend that a result names.
pub fn format_of(name: &str) -> Option<Format> {
    name.parse().ok().as_ref().map(BackendName::format)
}

/// The backend that was chosen, or else `written` for code and `f64` for a plain formula.
pub fn backend_for(chosen: Option<BackendName>, program: Option<&Program>) -> BackendName {
    let is_code = program.is_some_and(|program| program.code().is_some());
    chosen.unwrap_or(if is_code { BackendName::Written } else { BackendName::F64 })
}

/// How long a proof may take.
#[derive(Args)]
pub struct Seconds {
    /// About how long a proof may work on one core, by an estimate of the work [default: 15]
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = seconds)]
    seconds: Option<Effort>,
}

fn seconds(text: &str) -> Result<Effort, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.01..=1e7).contains(seconds));
    seconds.map(Effort::seconds).ok_or_else(|| "give a number from 0.01 to 1e7".to_owned())
}

impl Seconds {
    pub fn effort(&self) -> Effort {
        self.seconds.unwrap_or_default()
    }
}
