//! `nestfloor explain`.

use crate::explain::{self, Explanation, FloorStep, Parting};
use crate::read::Excerpt;
use crate::{Digits, Error, Value};
use std::cmp::Ordering;

use clap::Args;
use nestfloor::backends::BackendName;
use rug::Rational;

use crate::command::render::figures::{self, brief, or, visible};
use crate::command::render::{Page, Report, Table};
use crate::command::session::Session;
use crate::command::terms::Terms;
use crate::command::{Ending, arguments};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor explain 'floor(sqrt(2)*n*floor(sqrt(2)*n))' --n 11482 --backend f64
  nestfloor explain 'int(price * 100)' --from python --for price=0.29")]
pub struct Arguments {
    #[command(flatten)]
    terms: Terms,
    /// The backend to set beside the exact values [default: written for code, and otherwise f64]
    #[arg(long, value_parser = arguments::one_backend)]
    backend: Option<BackendName>,
    /// The decimal places of a value that is no integer
    #[arg(long, value_name = "D", default_value_t, allow_negative_numbers = true)]
    digits: Digits,
    /// The largest absolute error that is right, unless the formula is integer-valued
    #[arg(long, default_value = "1e-9", allow_hyphen_values = true, value_parser = arguments::tolerance)]
    tolerance: Rational,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        let (program, range) = self.terms.program(session)?;
        if range.count() != 1 {
            return Err(Error::input(
                "give one n, or one value of each input; `compare` takes a range",
            ));
        }
        let backend = arguments::backend_for(self.backend, Some(&program));
        let mut options = explain::Options::default();
        (options.digits, options.tolerance) = (self.digits, self.tolerance);
        session.show(&explain::run(&program, range.first(), backend.backend(), &options)?)
    }
}

/// Shows where some code goes astray, in its own text.
fn with_source(page: Page, parting: &Parting, digits: Digits) -> Page {
    let place = |source: &Excerpt| {
        format!(
            "`{}` (line {}, column {})",
            brief(visible(&source.text).replace('\n', " ")),
            source.line,
            source.column
        )
    };
    let Some(source) = &parting.source else {
        return page.text(format!("It stops with {}.", or(parting.unable.as_ref(), "")));
    };
    let Some(guilty) = &parting.guilty else {
        return page
            .text(format!("It fails at {}: {}.", place(source), or(parting.unable.as_ref(), "")))
            .verbatim(source.underlined());
    };
    let [got, want] = figures::got_and_want(&guilty.got, &guilty.want, digits, false).map(brief);
    let converted = figures::once_converted(guilty.converted);
    page.text(format!("They first part at {}: {}.", place(source), or(parting.cause, "")))
        .text(format!(
            "The guilty step is {}, which{converted} is {got} for {want}.",
            place(&guilty.source)
        ))
        .verbatim(guilty.source.underlined())
}

impl Report for Explanation {
    const COMMAND: &'static str = "explain";

    fn page(&self) -> Page {
        let decimal = |value: Option<&Value>| {
            or(value.map(|value| brief(value.as_decimal(self.digits))), "unable")
        };
        // Rounded to an integer, an argument would hide which side of the jump it is on.
        let before_floor = |x: &Value| {
            let shown = x.in_decimals(self.digits);
            match x.number().cmp(shown.number()) {
                Ordering::Less if shown.number().is_integer() => {
                    format!("below {}", brief(shown.number()))
                }
                Ordering::Greater if shown.number().is_integer() => {
                    format!("above {}", brief(shown.number()))
                }
                _ => decimal(Some(x)),
            }
        };
        let backend = &self.backend;
        let width = backend.len().max("exact".len());
        let floor = |step: &FloorStep| {
            // A division of integers has no quotient before its floor.
            let line = |name: &str, argument: Option<&Value>, whole: Option<&Value>| match (
                argument, whole,
            ) {
                (None, None) => format!("  {name:width$}  unable"),
                (None, Some(_)) => format!("  {name:width$}  gives {}", decimal(whole)),
                _ => format!(
                    "  {name:width$}  {} gives {}",
                    or(argument.map(before_floor), "unable"),
                    decimal(whole)
                ),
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
        let page = figures::opening(
            "",
            &self.formula,
            self.subject.code.as_ref(),
            &brief(self.inputs.at()),
        )
        .texts(self.subject.fma.then_some(figures::FUSED));
        let page = self.floors.iter().map(floor).fold(page, Page::verbatim);
        let page = self.first_difference.iter().fold(page, |page, parting| {
            if self.subject.code.is_some() {
                return with_source(page, parting, self.digits);
            }
            let why = parting.cause.map(|cause| cause.to_string()).or(parting.unable.clone());
            page.text(format!(
                "They first part at {}: {}.",
                brief(&parting.expression),
                or(why, "")
            ))
        });
        let want = decimal(Some(&self.want));
        page.verdict(match (&self.got, self.right) {
            (_, true) => format!("{backend} is right: {want}."),
            (Some(got), _) if decimal(Some(got)) == want => {
                format!("{backend} is wrong, in digits that are not shown: both read {want}.")
            }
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
