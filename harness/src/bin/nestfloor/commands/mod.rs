//! Each command's arguments, and its report.

mod compare;
mod expand;
mod explain;
mod hunt;
mod identity;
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
    /// Add up the paper's 2^(n+1)-term sum for a product, or a power, on each backend
    Identity(identity::Arguments),
    /// Write the identity for a product or a power out in full
    Expand(expand::Arguments),
    /// Show one term floor by floor, beside the exact values
    Explain(explain::Arguments),
    /// Search for inputs that a backend gets wrong
    Hunt(hunt::Arguments),
}

impl Command {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        match self {
            Self::Compare(arguments) => arguments.run(session),
            Self::Identity(arguments) => arguments.run(session),
            Self::Expand(arguments) => arguments.run(session),
            Self::Explain(arguments) => arguments.run(session),
            Self::Hunt(arguments) => arguments.run(session),
            Self::Seq(arguments) => arguments.run(session),
        }
    }
}
