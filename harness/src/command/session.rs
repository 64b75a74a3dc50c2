//! The flags that every command takes, and what follows from them.

use std::cell::RefCell;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::files::TextFile;
use clap::Args;
use nestfloor::reference::limits::PRECISION_BITS;
use nestfloor::{ConstantRule, Formula, InstructionSet, Precision, Program, Settings};

use crate::command::Ending;
use crate::command::capture::Capture;
use crate::command::input::Input;
use crate::command::output::{Claims, Target};
use crate::command::progress::Bar;
use crate::command::render::{self, Report};

const MOST_THREADS: i64 = 1024;
/// More would only fill the address space with stacks, and spend their time looking for each other's work.
const MOST_THREADS_FOR_A_CORE: usize = 8;

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Globals {
    /// Write JSON
    #[arg(long, global = true, conflicts_with = "csv")]
    json: bool,
    /// Write the main table as CSV
    #[arg(long, global = true)]
    csv: bool,
    /// Write to this file, whole or not at all, in place of standard output
    #[arg(long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "T", allow_negative_numbers = true,
          value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
    /// Extra bits to spend on a near tie before it is "undecided"
    #[arg(long, global = true, value_name = "BITS", default_value = "65536",
          value_parser = precision)]
    max_bits: Precision,
    /// How backends get a constant such as 0.57*100: `stepwise`, as a machine does, or `exact`, rounded
    /// once as if worked out beforehand
    #[arg(long, global = true, value_name = "RULE", default_value_t)]
    constants: ConstantRule,
    /// In float types, round each product with the sum or difference that it feeds, as compilers may
    #[arg(long, global = true)]
    fma: bool,
    /// Vector instructions to use; results never depend on them [default: the best here]
    #[arg(long, global = true, value_name = "SET", value_parser = instruction_set)]
    instruction_set: Option<InstructionSet>,
}

impl Globals {
    /// Whether any is set that only a process of its own can heed.
    pub fn choose_output_or_threads(&self) -> bool {
        self.json || self.csv || self.output.is_some() || self.threads.is_some()
    }
}

fn precision(text: &str) -> Result<Precision, String> {
    let refusal =
        || format!("give from {} to the limit of {PRECISION_BITS} bits", Precision::MIN_BITS);
    text.parse().ok().and_then(Precision::new).ok_or_else(refusal)
}

fn instruction_set(name: &str) -> Result<InstructionSet, String> {
    let available = InstructionSet::available();
    let names: Vec<&str> = available.iter().map(|set| set.name()).collect();
    let found = available.iter().find(|set| set.name() == name);
    found.copied().ok_or_else(|| format!("this processor has {}", names.join(", ")))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Text,
    Json,
    Csv,
}

pub struct Session {
    /// The command line, without the program's name.
    pub words: Vec<String>,
    /// If there is one, the result and the notes go there, and nothing is printed.
    pub capture: Option<RefCell<Capture>>,
    pub format: Format,
    pub precision: Precision,
    pub constants: ConstantRule,
    pub fma: bool,
    pub instruction_set: InstructionSet,
    /// Where the result goes.
    pub output: Target,
    /// That, and any pictures.
    pub claims: Claims,
}

/// As many of the threads that are `wanted` as can be of use.
pub fn useful_threads(wanted: usize) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    wanted.min(MOST_THREADS_FOR_A_CORE * cores)
}

impl Session {
    pub fn new(globals: Globals, words: Vec<String>) -> Result<Self, Error> {
        if let Some(threads) = globals.threads {
            let threads = useful_threads(threads.into());
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
            // One thread is this one: none need be started.
            let pool = if threads == 1 { pool.use_current_thread() } else { pool };
            pool.build_global().map_err(|error| {
                Error::input(format!("cannot start {threads} threads: {error}"))
            })?;
        }
        let output = match globals.output.filter(|path| path.as_os_str() != "-") {
            Some(path) => Target::new(&path)?,
            None => Target::standard_output(),
        };
        let claims = Claims::default();
        claims.add(output.clone())?;
        Ok(Self {
            words,
            capture: None,
            format: match (globals.json, globals.csv) {
                (true, _) => Format::Json,
                (_, true) => Format::Csv,
                _ => Format::Text,
            },
            precision: globals.max_bits,
            constants: globals.constants,
            fma: globals.fma,
            instruction_set: globals.instruction_set.unwrap_or_else(InstructionSet::best),
            output,
            claims,
        })
    }

    /// What the flags say of how to compile.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        (settings.precision, settings.constants) = (self.precision, self.constants);
        settings.fma = self.fma;
        settings
    }

    /// Compiles `formula`, naming `n` if a part of it has no value at all.
    pub fn program(&self, formula: &Formula, n: &rug::Integer) -> Result<Program, Error> {
        let program = Program::compile(formula, self.settings()).map_err(|error| error.at(n))?;
        Ok(program.with_instruction_set(self.instruction_set))
    }

    /// A progress bar, which shows only on a terminal and only once a run has taken a while.
    pub fn progress(&self) -> Bar {
        Bar::new(self.capture.is_none())
    }

    /// The same, unless it would mix with results that stream to the terminal.
    pub fn progress_beside_output(&self) -> Bar {
        Bar::new(self.capture.is_none() && !self.output.is_terminal())
    }

    /// Says on standard error what may surprise, or was passed over.
    pub fn show_notes(&self, notes: &[String]) {
        if let Some(capture) = &self.capture {
            return capture.borrow_mut().notes.extend_from_slice(notes);
        }
        for note in notes {
            let _ = writeln!(std::io::stderr(), "note: {note}");
        }
    }

    /// Reads a user's file, or standard input for `-`.
    pub fn text_file(&self, path: &Path) -> Result<TextFile, Error> {
        let Input { name, source, .. } = Input::open(path, &self.claims)?;
        TextFile::read(&name, source)
    }

    /// Lets `write` fill standard output or the `--output` file.
    pub fn write(
        &self,
        write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.output.write(write)
    }

    /// Writes `report` in the format asked for.
    pub fn show<R: Report>(&self, report: &R) -> Result<Ending, Error> {
        if let Some(capture) = &self.capture {
            return capture.borrow_mut().keep(report);
        }
        let colour = self.output.is_standard_output()
            && anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never;
        self.write(|out| match self.format {
            Format::Text => Ok(render::text(&report.page(), colour, out)?),
            Format::Json => Ok(render::json(R::COMMAND, report, out)?),
            Format::Csv => Ok(render::csv(&report.data(), out)?),
        })?;
        Ok(report.ending())
    }
}
