//! Each command's arguments, and its report.

mod compare;
mod seq;

use clap::Subcommand;
use nestfloor_harness::Error;

use crate::Ending;
use crate::session::Session;

#[derive(Subcommand)]
pub enum Command {
    /// Find which backends get a formula right, and what each costs
    Compare(compare::Arguments),
    /// Write a formula's exact terms as an OEIS b-file, sum them, or check a b-file
    Seq(seq::Arguments),
}

impl Command {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        match self {
            Self::Compare(arguments) => arguments.run(session),
            Self::Seq(arguments) => arguments.run(session),
        }
    }
}
