//! Each command's arguments, and its report.

pub mod compare;
pub mod dist;
mod expand;
mod explain;
pub mod fix;
mod hunt;
pub mod identity;
mod merge;
mod prove;
mod seq;
mod shift;
mod survey;
pub mod theorem;

use crate::Error;
use clap::{CommandFactory, Subcommand};

use crate::command::session::Session;
use crate::command::{Cli, Ending};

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
    /// Measure how a formula's fractional parts are distributed
    Dist(dist::Arguments),
    /// Set the paper's prediction for nest(ALPHA*n,K) beside a measurement
    Theorem(theorem::Arguments),
    /// Gather evidence on the paper's conjecture
    Survey(survey::Arguments),
    /// Count the wrong terms of a linear floor, a root or a logarithm on ranges too long to scan
    Prove(prove::Arguments),
    /// Print a function that is exact on your inputs, in C, Rust, Python or JavaScript
    Fix(fix::Arguments),
    /// Find or check multiply-and-shift constants for a linear floor
    Shift(shift::Arguments),
    /// Join the JSON results of --shard runs
    Merge(merge::Arguments),
    /// Write a script that completes nestfloor's commands in a shell
    #[command(after_help = "Example:\n  nestfloor completions bash --output nestfloor.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn run(self, session: &Session) -> Result<Ending, Error> {
        match self {
            Self::Compare(arguments) => arguments.run(session),
            Self::Identity(arguments) => arguments.run(session),
            Self::Expand(arguments) => arguments.run(session),
            Self::Explain(arguments) => arguments.run(session),
            Self::Hunt(arguments) => arguments.run(session),
            Self::Dist(arguments) => arguments.run(session),
            Self::Theorem(arguments) => arguments.run(session),
            Self::Survey(arguments) => arguments.run(session),
            Self::Prove(arguments) => arguments.run(session),
            Self::Fix(arguments) => arguments.run(session),
            Self::Shift(arguments) => arguments.run(session),
            Self::Merge(arguments) => arguments.run(session),
            Self::Completions { shell } => {
                // clap_complete panics if it cannot write, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "nestfloor", &mut script);
                session.write(|out| Ok(out.write_all(&script)?)).map(|()| Ending::Done)
            }
            Self::Seq(arguments) => arguments.run(session),
        }
    }
}
