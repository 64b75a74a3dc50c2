//! `nestfloor prove`.

use crate::prove::{self, Right, Verdict};
use crate::{Digits, Error};
use clap::Args;
use nestfloor::backends::BackendName;

use crate::command::Ending;
use crate::command::arguments::{self, Seconds};
use crate::command::render::figures::{self, brief, counted, or};
use crate::command::render::{Page, Report, Table, bounds};
use crate::command::session::Session;
use crate::command::terms::Terms;

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor prove 'floor(n*phi)' --n 1..2e9 --backend f64
  nestfloor prove 'floor(sqrt(n))' --n 0..2^64
  nestfloor prove 'int(price * 100)' --from python --for price=0..1e9:0.01
  nestfloor prove 'floor(n/3600)' --n -2^63..2^63-1 --backend i64f64")]
pub struct Arguments {
    #[command(flatten)]
    terms: Terms,
    /// Any backend of `compare` but dd, rational and certified [default: written for code, and otherwise f64]
    #[arg(long, value_parser = arguments::one_backend)]
    backend: Option<BackendName>,
    #[command(flatten)]
    seconds: Seconds,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        let (program, range) = self.terms.program(session)?;
        session.show(&prove::run(
            &program,
            &range,
            arguments::backend_for(self.backend, Some(&program)),
            self.seconds.effort(),
        )?)
    }
}

fn verdict(result: &Verdict) -> String {
    let Verdict { backend, scope, right, .. } = result;
    let Some((wrong, unable)) = result.wrong.as_ref().zip(result.unable.as_ref()) else {
        let rest = if result.first_wrong.is_some() { "" } else { " Beyond that it is undecided." };
        return match (right, &scope.subject.names()[..]) {
            (None, _) => format!("No range is proved right for {backend}.{rest}"),
            (Some(right), [name]) => {
                let [from, to] = [&right.from_inputs, &right.to_inputs].map(figures::values);
                format!("Proved: {backend} gets every term right for {name} = {from}..{to}.{rest}")
            }
            (Some(Right { from_inputs, to_inputs, .. }), _) => {
                format!(
                    "Proved: {backend} gets every term right from {from_inputs} to {to_inputs}.{rest}"
                )
            }
        };
    };
    match (*wrong.number() == 0, *unable.number() == 0) {
        (true, true) => format!("Proved: {backend} gets every term right."),
        (true, false) if *unable.number() == scope.range.count() => {
            format!("Proved: {backend} gives no number for any term.")
        }
        (true, false) => format!("Proved: {backend} is right wherever it gives a number."),
        (false, _) => format!("Proved: {backend} gets {} wrong.", counted(wrong, "term")),
    }
}

impl Report for Verdict {
    const COMMAND: &'static str = "prove";

    fn page(&self) -> Page {
        let backend = &self.backend;
        let wrong = (self.first_wrong.as_ref()).map(|first| {
            let [got, want] = figures::got_and_want(
                &first.got,
                &first.want,
                Digits::default(),
                !self.scope.subject.is_sequence(),
            )
            .map(brief);
            format!(
                "The first wrong {} is {}: {got} for {want}.",
                self.scope.subject.names().join(", "),
                figures::values(&first.point())
            )
        });
        let first_unable = self.first_unable_inputs.as_ref().zip(self.first_unable_cause.as_ref());
        let unable = first_unable.map(|(first, cause)| {
            let terms = self
                .unable
                .as_ref()
                .map_or("some terms".to_owned(), |count| counted(count, "term"));
            format!("{backend} gives no number for {terms}, first{}: {cause}.", brief(first.at()))
        });
        let within = self.tolerance.as_ref().map(|within| bounds::unrounded(within.number()));
        let uncounted = self.wrong.is_none().then_some(
            "Counting every wrong term would take too long. Shorten the range, or raise --seconds.",
        );
        let page = figures::heading("", &self.scope)
            .texts(wrong)
            .texts(unable)
            .texts(within.map(|within| format!("A term is right if it is within {within}.")))
            .texts(uncounted)
            .texts(
                self.assumption
                    .as_ref()
                    .map(|assumption| format!("This assumes that {assumption}.")),
            );
        let fix = self.first_wrong.as_ref().map(|_| figures::fix_hint(&self.scope.fix_command()));
        fix.into_iter().fold(page, Page::verbatim).verdict(verdict(self))
    }

    fn ending(&self) -> Ending {
        if self.wrong.is_none() && self.first_wrong.is_none() {
            Ending::Undecided
        } else {
            Ending::Done
        }
    }

    fn data(&self) -> Table {
        let first = self.first_wrong.as_ref();
        let row = [
            self.backend.clone(),
            or(self.wrong.as_ref(), ""),
            or(self.unable.as_ref(), ""),
            or(first.map(|first| &first.n), ""),
            or(first.map(|first| &first.got), ""),
            or(first.map(|first| &first.want), ""),
        ];
        let table =
            Table::new(["backend", "wrong", "unable", "first_wrong_n", "got", "want"], [row]);
        figures::with_inputs(
            table,
            "first_wrong_",
            &self.scope.subject,
            [first.map(|first| first.point())],
        )
    }
}
