//! `nestfloor seq`.

use std::io::{IsTerminal, Write, stderr};
use std::path::{Path, PathBuf};

use crate::files::BFileReader;
use crate::read::ReadError;
use crate::seq::{self, Check, Layout, Sum, SumOptions, WriteOptions};
use crate::{Digits, Error, Mismatch, Shard, Subject};
use clap::Args;
use nestfloor::backends::BackendName;
use nestfloor::reference::{Input, Inputs, written_number};
use nestfloor::{Program, Range};

use crate::command::render::figures::{self, brief, count, counted};
use crate::command::render::{Page, Report, Table};
use crate::command::session::{Format, Session};
use crate::command::terms::Terms;
use crate::command::{Ending, input};

#[derive(Args)]
#[command(after_help = "\
Examples:
  nestfloor seq 'floor(phi*n)' --n 1..20
  nestfloor seq 'frac(nest(pi*n,3))' --n 1e6..1e6+5 --digits 30
  nestfloor seq 'Math.round(x * 10)' --from js --for x=0..1:0.05 --backend written
  nestfloor seq 'floor(nest(pi*n,3))' --n 1..1e7 --sum")]
pub struct Arguments {
    #[command(flatten)]
    terms: Terms,
    /// Compare with an OEIS b-file, over the file's own range; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["range", "sum"])]
    check: Option<PathBuf>,
    /// The backend that computes the terms
    #[arg(long, default_value = "certified", value_parser = crate::command::arguments::one_backend)]
    backend: BackendName,
    /// The decimal places of a value that is no integer
    #[arg(long, value_name = "D", default_value_t, allow_negative_numbers = true)]
    digits: Digits,
    /// Print only the exact sum of the terms
    #[arg(long)]
    sum: bool,
    /// With --sum, say on standard error which rungs of `certified` gave the terms
    #[arg(long, requires = "sum")]
    stats: bool,
    /// With --sum, do only part I of N; `merge` joins the JSON results
    #[arg(long, value_name = "I/N", requires = "sum")]
    shard: Option<Shard>,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        if let Some(path) = &self.check {
            return self.check(session, path);
        }
        let (program, range) = &self.terms.program(session)?;
        show_reading(session, program);
        if self.sum {
            return self.sum(session, program, range);
        }
        // Past a limit, nothing at all is written.
        let bits = program.value_bits(range)?;
        match &session.capture {
            Some(capture) => capture.borrow_mut().keep_listing(range, bits, |format, out| {
                self.list(session, format, program, range, out)
            })?,
            None => session.write(|out| self.list(session, session.format, program, range, out))?,
        }
        Ok(Ending::Done)
    }

    fn check(&self, session: &Session, path: &Path) -> Result<Ending, Error> {
        let input::Input { name, source, length } = input::Input::open(path, &session.claims)?;
        let mut file = BFileReader::new(&name, source).with_length(length);
        let (Terms { formula, given }, others) = (&self.terms, self.terms.given.inputs(session)?);
        if others.range().count() != 1 || others.find("n").is_some() {
            return Err(Error::input(
                "--check takes n from the file: give each other input one value",
            ));
        }
        // The file counts the one variable that has no values, whatever its name.
        let name = match given.reading(session, formula, Some(others.clone())) {
            Err(ReadError::Unbound { mut names, .. }) if names.len() == 1 => names.remove(0),
            _ => "n".to_owned(),
        };
        let mut is_first = true;
        let compile = |range: &Range| {
            let counter = Input::new(&name, range.clone().into());
            let inputs = Some(Inputs::new([&[counter], others.list()].concat()));
            // Only the first reading shows its notes.
            if std::mem::take(&mut is_first) {
                return given.read(session, formula, inputs);
            }
            let program = given.reading(session, formula, inputs)?.program;
            Ok(program.with_instruction_set(session.instruction_set))
        };
        let check =
            seq::check_stream(compile, &mut file, self.backend.backend(), &session.progress());
        session.show_notes(file.notes());
        session.show(&check?)
    }

    fn sum(&self, session: &Session, program: &Program, range: &Range) -> Result<Ending, Error> {
        let mut options = SumOptions::default();
        (options.digits, options.shard) = (self.digits, self.shard);
        options.counts_rungs = self.stats;
        let sum = seq::sum(program, range, self.backend.backend(), options, &session.progress())?;
        if let Some(rungs) = sum.rungs.filter(|_| self.stats) {
            let [limbs, balls, reference] = [rungs.limbs, rungs.balls, rungs.reference].map(count);
            let _ = writeln!(stderr(), "limbs {limbs}; balls {balls}; reference {reference}");
        }
        session.show(&sum)
    }

    fn list(
        &self,
        session: &Session,
        format: Format,
        program: &Program,
        range: &Range,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let layout = match format {
            Format::Text => Layout::BFile,
            Format::Csv => Layout::Csv,
            Format::Json => Layout::Json,
        };
        let options = WriteOptions { layout, digits: self.digits };
        let progress = session.progress_beside_output();
        seq::write_document(program, range, self.backend.backend(), options, out, &progress)
    }
}

/// Bare terms do not show how their text was understood, so whoever watches them come is told.
fn show_reading(session: &Session, program: &Program) {
    if session.capture.is_none() && session.output.is_terminal() && stderr().is_terminal() {
        let code = Subject::new(program).code.map(|code| format!("{} code that means ", code.from));
        let formula = brief(program.formula());
        session.show_notes(&[format!("read as {}{formula}", code.unwrap_or_default())]);
    }
}

impl Report for Sum {
    const COMMAND: &'static str = "seq";

    fn page(&self) -> Page {
        // A sum on a grid of decimals is written as one, if it ends.
        let is_decimal = !self.scope.subject.is_sequence() && self.sum.is_exact();
        Page::default().verbatim(if is_decimal {
            written_number(self.sum.number())
        } else {
            self.sum.to_string()
        })
    }

    fn data(&self) -> Table {
        Table::new(["sum"], [[self.sum.to_string()]])
    }
}

impl Report for Check {
    const COMMAND: &'static str = "seq";

    fn page(&self) -> Page {
        let page = figures::heading("", &self.scope);
        if self.wrong == 0 {
            return page.verdict("Every term of the file agrees with the formula.");
        }
        let mut table = self.data();
        table.rows.iter_mut().flatten().for_each(|cell| *cell = brief(&cell));
        page.table(table).verdict(format!("The file differs in {}.", counted(self.wrong, "term")))
    }

    fn data(&self) -> Table {
        let row = |Mismatch { n, got, want, .. }: &Mismatch| {
            [n.to_string(), got.to_string(), want.to_string()]
        };
        Table::new(["n", "file", "formula"], self.differences.iter().map(row))
    }

    fn ending(&self) -> Ending {
        if self.wrong == 0 { Ending::Done } else { Ending::CheckFailed }
    }
}
