//! The `nestfloor` command.

mod arguments;
mod articles;
mod capture;
mod charts;
mod commands;
mod input;
mod output;
mod pictures;
mod progress;
mod render;
mod session;
mod shard_files;
mod signs;
mod terms;

use std::ffi::OsString;
use std::io::Write;

use crate::Error;
use anstyle::AnsiColor;
use clap::Parser;
use nestfloor::Fault;

pub use capture::Capture;
use commands::Command;
pub use session::useful_threads;
use session::{Globals, Session};

/// Finds which arithmetic gets your floors right, and computes exact floors fast.
#[derive(Parser)]
#[command(name = "nestfloor", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

const AFTER_HELP: &str = "\
Examples:
  nestfloor compare 'floor(sqrt(2)*n*floor(sqrt(2)*n))' --n 1..1e6
  nestfloor compare 'int(price * 100)' --from python --for price=0..200:0.01
  nestfloor seq 'floor(phi*n)' --n 1..20

Exit status: 0 done, 1 a requested check failed, 2 bad input or a limit, 3 no value or undecided.";

/// How a command that ran to its end came out.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Done,
    CheckFailed,
    Undecided,
}

impl Ending {
    fn status(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::CheckFailed => 1,
            Self::Undecided => 3,
        }
    }
}

/// Runs a command line, whose first word is the program's name, and gives its exit status.
pub fn main(line: impl Iterator<Item = OsString>) -> u8 {
    let line: Vec<OsString> = line.collect();
    let words = line.iter().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let cli = Cli::parse_from(signs::with_signs_shielded(line.into_iter()));
    match Session::new(cli.globals, words).and_then(|session| cli.command.run(&session)) {
        Ok(ending) => ending.status(),
        Err(error) => {
            let style = AnsiColor::Red.on_default().bold();
            let _ = writeln!(anstream::stderr(), "{style}error:{style:#} {error}{}", hint(&error));
            exit_status(&error)
        }
    }
}

/// What to try after `error`, on a line of its own, if its message does not say.
pub fn hint(error: &Error) -> &'static str {
    match error.fault() {
        Some(Fault::Undecided { .. }) => {
            "\nRaise --max-bits to look closer. If it is an exact tie, write the value in a simpler form."
        }
        Some(Fault::NoValue(_)) if matches!(error, Error::Eval(error) if error.n().is_some()) => {
            "\nIf other terms have values, leave this one out of --n or --for."
        }
        Some(Fault::TooLarge) => "\nUse smaller inputs, or a formula that grows less fast.",
        Some(Fault::TooCostly) => {
            "\nUse smaller inputs, fewer operations, or fewer bits in mpfr:P, --digits and --max-bits."
        }
        _ => "",
    }
}

fn exit_status(error: &Error) -> u8 {
    match error {
        Error::Disagreement(_) => 1,
        _ if error.fault().is_some_and(Fault::is_limit) => 2,
        Error::Eval(_) | Error::Unable { .. } | Error::Undecided(_) => 3,
        _ => 2,
    }
}
