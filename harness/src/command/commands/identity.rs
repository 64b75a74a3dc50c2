//! `nestfloor identity`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use crate::files::{Allowance, Constants};
use crate::identity::{self, Enclosures, Identity, Score};
use crate::{Digits, Error, Value};
use clap::{Args, ValueEnum};
use nestfloor::Formula;
use nestfloor::identity::{Bracket, Method};

use crate::command::arguments::{self, Backends};
use crate::command::pictures::Pictures;
use crate::command::progress::Bar;
use crate::command::render::figures::{
    EMULATED, FUSED, brief, count, counted, duration, leading_digits, marked, or, rough,
};
use crate::command::render::{Page, Report, Table, bounds};
use crate::command::session::Session;
use crate::command::{Ending, articles, signs};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor identity 3/2 7/3 13/4
  nestfloor identity -5/2 pi 'sqrt(2)' e --method factored --function ceil
  nestfloor identity pi --power 30")]
pub struct Arguments {
    /// The factors: formulas without n. With none, they are read from standard input
    #[arg(value_name = "X")]
    inputs: Vec<String>,
    /// Read the factors from a file, or from standard input for -
    #[arg(long, conflicts_with = "inputs")]
    file: Option<PathBuf>,
    /// Raise the one input to this power
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    power: Option<usize>,
    /// How to add up [default: terms for up to 18 inputs, and then factored]
    #[arg(long, value_enum)]
    method: Option<MethodName>,
    /// The same as --method mixed
    #[arg(long, conflicts_with = "method", requires = "power")]
    mixed: bool,
    /// Add term by term, carrying each addition's rounding error along
    #[arg(long, conflicts_with = "power")]
    compensated: bool,
    /// What stands for the floor: floor, ceil, round or trunc
    #[arg(long, visible_alias = "floor", value_name = "NAME", default_value = "floor",
          value_parser = bracket)]
    function: Bracket,
    #[command(flatten)]
    backends: Backends,
    /// The correct digits that a backend needs to be named fastest
    #[arg(long, value_name = "D", default_value = "12", allow_negative_numbers = true)]
    digits: Digits,
    #[command(flatten)]
    pictures: Pictures,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    /// Every product of (2.2); for a power, the same as partitions
    Terms,
    /// (2.2) in O(n^3) operations; for a power, the same as recurrence
    Factored,
    /// For a power: a term for each partition, by (2.9)
    Partitions,
    /// For a power: in O(n^2) operations, by (2.7)
    Recurrence,
    /// For a power: the form from (2.10)
    Mixed,
}

fn bracket(name: &str) -> Result<Bracket, &'static str> {
    let found = Bracket::ALL.iter().find(|bracket| bracket.name() == name);
    found.copied().ok_or("choose floor, ceil, round or trunc")
}

fn entrants(chosen: &Backends) -> Vec<&dyn identity::Entrant> {
    chosen.names().into_iter().map(identity::entrant).collect()
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        self.pictures.check(session)?;
        let mut options = identity::Options::default();
        (options.power, options.bracket, options.digits) = (self.power, self.function, self.digits);
        (options.precision, options.instruction_set) = (session.precision, session.instruction_set);
        (options.constants, options.fma) = (session.constants, session.fma);
        options.method = match (self.method, self.compensated) {
            (None | Some(MethodName::Terms), true) => Some(Method::CompensatedTerms),
            (_, true) => return Err(Error::input("--compensated goes only with --method terms")),
            (None, _) => self.mixed.then_some(Method::Mixed),
            (Some(MethodName::Terms), _) => Some(Method::Terms),
            (Some(MethodName::Factored), _) => Some(Method::Factored),
            (Some(MethodName::Partitions), _) => Some(Method::Partitions),
            (Some(MethodName::Recurrence), _) => Some(Method::Recurrence),
            (Some(MethodName::Mixed), _) => Some(Method::Mixed),
        };
        let inputs = self.inputs(session)?;
        let (chosen, shows_progress) = (self.backends, session.capture.is_none());
        let result = identity::run(&inputs, &entrants(&chosen), &options, &session.progress())?;
        self.pictures.show(session, result, move |result| {
            let progress = Bar::new(shows_progress);
            articles::identity(
                result,
                &identity::prefixes(&inputs, &entrants(&chosen), &options, &progress),
            )
        })
    }

    fn inputs(&self, session: &Session) -> Result<Vec<Formula>, Error> {
        let path = match (&self.file, &self.inputs[..]) {
            (Some(path), _) => path,
            (None, []) if std::io::stdin().is_terminal() || session.capture.is_some() => {
                return Err(Error::input("give the factors, as in `identity 3/2 7/3`, or --file"));
            }
            (None, []) => Path::new("-"),
            (None, [dash]) if dash == "-" => Path::new("-"),
            (None, inputs) => {
                return inputs
                    .iter()
                    .map(|text| arguments::formula(signs::unshielded(text)))
                    .collect();
            }
        };
        let mut allowance = Allowance::of(identity::MAX_INPUTS);
        let constants = Constants::parse_within(&session.text_file(path)?, &mut allowance)?;
        session.show_notes(&constants.notes);
        Ok(constants.formulas)
    }
}

/// How tightly an inexact result is proved. The table has too few digits to show that.
fn enclosed(score: &Score) -> Option<String> {
    let Enclosures { fraction_half, floor_half, sum, .. } = score.enclosure.as_ref()?;
    let widths = [fraction_half, floor_half, sum].map(|x| x.high.number().clone() - x.low.number());
    let widest = widths.into_iter().max().filter(|width| *width > 0)?;
    Some(format!(
        "{} proves bounds on each half that are at most {} apart; --json gives them.",
        score.name,
        bounds::upper(&widest, 1)
    ))
}

/// A row for each backend.
pub fn scores(result: &Identity) -> Table {
    let number = |value: &Option<Value>| or(value.as_ref().map(leading_digits), "-");
    let row = |score: &Score| {
        [
            score.name.clone(),
            or(score.wrong_floors.map(count), "-"),
            number(&score.fraction_half),
            number(&score.floor_half),
            number(&score.sum),
            if score.exact { "exact".to_owned() } else { or(score.correct_digits, "-") },
            or(score.seconds.map(|seconds| marked(duration(seconds), score.emulated)), "-"),
        ]
    };
    let header =
        ["backend", "wrong floors", "fraction half", "floor half", "sum", "correct digits", "time"];
    Table::new(header, result.backends.iter().map(row))
}

/// What was added up, and how.
pub fn subject(result: &Identity) -> Page {
    let subject = match result.power {
        true => format!("{} to the power {}", result.inputs.concat(), result.n),
        false => format!(
            "The product of {} ({})",
            counted(result.n, "input"),
            brief(result.inputs.join(", "))
        ),
    };
    let compensated = if result.compensated { ", compensated" } else { "" };
    Page::default()
        .text(format!("{subject} is {}.", leading_digits(&result.product)))
        .text(format!(
            "The identity has {}, with {} as the bracket. Method: {}{compensated}.",
            brief(counted(&result.terms, "term")),
            result.function,
            result.method
        ))
        .texts(result.fma.then_some(FUSED))
}

pub fn condition(result: &Identity) -> String {
    let condition = match (result.condition, result.log10_condition) {
        (_, Some(digits @ 300.0..)) => format!("10^{digits:.0}"),
        (Some(condition), _) => rough(condition),
        _ => "none, as the product is 0; digits count from the decimal point".to_owned(),
    };
    format!("Condition number: {condition}.")
}

/// What the reader of the [`scores`] must know.
pub fn remarks(result: &Identity) -> Vec<String> {
    let refusals = result
        .backends
        .iter()
        .filter_map(|score| Some(format!("{} is unable: {}.", score.name, score.unable.as_ref()?)));
    let enclosed = result.backends.iter().filter_map(enclosed);
    let is_emulated = result.backends.iter().any(|score| score.emulated);
    is_emulated.then(|| EMULATED.to_owned()).into_iter().chain(refusals).chain(enclosed).collect()
}

/// What a backend needs to be named fastest.
pub fn goal(result: &Identity) -> String {
    format!("every floor right and {}", counted(result.digits, "correct digit"))
}

pub fn verdict(result: &Identity) -> String {
    let goal = goal(result);
    let good = result.backends.iter().filter(|score| score.reaches(result.digits));
    let good: Vec<&str> = good.map(|score| &*score.name).collect();
    match &result.fastest {
        Some(name) => format!("Fastest backend with {goal}: {name}"),
        None if !good.is_empty() => {
            format!("With {goal}, but emulated: {}", good.join(", "))
        }
        None => format!("No backend here has {goal}. Add `certified` to --backend."),
    }
}

impl Report for Identity {
    const COMMAND: &'static str = "identity";

    fn page(&self) -> Page {
        subject(self)
            .text(condition(self))
            .table(scores(self))
            .texts(remarks(self))
            .verdict(verdict(self))
    }

    fn data(&self) -> Table {
        let row = |score: &Score| {
            [
                score.name.clone(),
                or(score.wrong_floors, ""),
                or(score.fraction_half.as_ref(), ""),
                or(score.floor_half.as_ref(), ""),
                or(score.sum.as_ref(), ""),
                or(score.correct_digits, ""),
                or(score.seconds, ""),
                or(score.unable.as_ref(), ""),
            ]
        };
        let header = [
            "name",
            "wrong_floors",
            "fraction_half",
            "floor_half",
            "sum",
            "correct_digits",
            "seconds",
            "unable",
        ];
        Table::new(header, self.backends.iter().map(row))
            .with_flags("emulated", self.backends.iter().map(|score| score.emulated))
    }
}
