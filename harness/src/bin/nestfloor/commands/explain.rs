//! `nestfloor explain`.

use clap::Args;
use nestfloor::backends::BackendName;
use nestfloor_harness::explain::{self, Explanation, FloorStep};
use nestfloor_harness::{Digits, Error, Value};
use rug::{Integer, Rational};

use crate::render::figures::{brief, or};
use crate::render::{Page, Report, Table};
use crate::session::Session;
use crate::{Ending, arguments};

#[derive(Args)]
#[command(after_help = "\
Example:
  nestfloor explain 'floor(sqrt(2)*n*floor(sqrt(2)*n))' --n 11482 --backend f64")]
pub struct Arguments {
    /// A formula in n, such as 'floor(sqrt(2)*n)'
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The one value of n
    #[arg(long, value_name = "A", allow_hyphen_values = true, value_parser = arguments::one_n)]
    n: Integer,
    /// The backend to set beside the exact values
    #[arg(long, default_value = "f64", value_parser = crate::arguments::one_backend)]
    backend: BackendName,
    /// The decimal places of a value that is no integer
    #[arg(long, value_name = "D", default_value_t, allow_negative_numbers = true)]
    digits: Digits,
    /// The largest absolute error that is right, unless the formula is integer-valued
    #[arg(long, default_value = "1e-9", allow_hyphen_values = true, value_parser = arguments::tolerance)]
    tolerance: Rational,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        let program = session.program(&arguments::formula(&self.formula)?, &self.n)?;
        let mut options = explain::Options::default();
        (options.digits, options.tolerance) = (self.digits, self.tolerance);
        session.show(&explain::run(&program, &self.n, self.backend.backend(), &options)?)
    }
}

impl Report for Explanation {
    const COMMAND: &'static str = "explain";

    fn page(&self) -> Page {
        let decimal = |value: Option<&Value>| {
            or(value.map(|value| brief(value.in_decimals(self.digits))), "unable")
        };
        let backend = &self.backend;
        let width = backend.len().max("exact".len());
        let floor = |step: &FloorStep| {
            let line = |name: &str, argument, whole| {
                format!("  {name:width$}  {} gives {}", decimal(argument), decimal(whole))
            };
            let want = Value::from(&step.want);
            let mark =
                if step.got.as_ref().is_some_and(|got| *got != want) { "  <- wrong" } else { "" };
            format!(
                "{}\n{}  (distance from a jump: {})\n{}{mark}",
                brief(&step.expression),
                line("exact", Some(&step.argument), Some(&want)),
                step.distance,
                line(backend, step.got_argument.as_ref(), step.got.as_ref()),
            )
        };
        let page = Page::default().text(format!("{} at n = {}", self.formula, brief(&self.n)));
        let page = self.floors.iter().map(floor).fold(page, Page::verbatim);
        let parting = self.first_difference.as_ref().map(|parting| {
            let why = parting.cause.map(|cause| cause.to_string()).or(parting.unable.clone());
            format!("They first part at {}: {}.", brief(&parting.expression), or(why, ""))
        });
        let want = decimal(Some(&self.want));
        page.texts(parting).verdict(match (&self.got, self.right) {
            (_, true) => format!("{backend} is right: {want}."),
            (Some(got), _) => format!("{backend} is wrong: {} for {want}.", decimal(Some(got))),
            (None, _) => format!("{backend} is unable; the exact value is {want}."),
        })
    }

    fn data(&self) -> Table {
        let decimal = |value: &Value| value.in_decimals(self.digits).to_string();
        let row = |step: &FloorStep| {
            [
                step.expression.to_string(),
                decimal(&step.argument),
                step.distance.trim_start_matches('+').to_owned(),
                step.want.to_string(),
                or(step.got_argument.as_ref().map(decimal), ""),
                or(step.got.as_ref(), ""),
            ]
        };
        let header = ["expression", "argument", "distance", "want", "got_argument", "got"];
        Table::new(header, self.floors.iter().map(row))
    }
}
