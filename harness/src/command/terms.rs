//! The arguments that say which terms a command is about: the text, `--from`, `--n` and `--for`.

use std::path::Path;

use crate::Error;
use crate::files::{Allowance, Constants};
use crate::read::{self, Origin, ReadError};
use clap::{ArgMatches, Args, Command, FromArgMatches};
use nestfloor::reference::{Input, Inputs, Values};
use nestfloor::{Program, Range};

use crate::command::session::Session;

/// The most inputs. Each term's position is worked out from all of them.
const MOST_INPUTS: usize = 64;

/// A formula or some code, and its inputs.
#[derive(Args)]
pub struct Terms {
    /// A formula such as 'floor(sqrt(2)*n)', or code such as 'int(price * 100)'
    #[arg(allow_hyphen_values = true)]
    pub formula: String,
    #[command(flatten)]
    pub given: Given,
}

impl Terms {
    /// The program, and the positions of all its terms.
    pub fn program(&self, session: &Session) -> Result<(Program, Range), Error> {
        let inputs = self.given.inputs(session)?;
        let range = inputs.range().clone();
        Ok((self.given.read(session, &self.formula, Some(inputs))?, range))
    }
}

#[derive(Args)]
struct Flags {
    /// Judge the text as code in this language: python, js, c or rust. Or read it as a formula in this
    /// notation: pari, mathematica, maple, latex or oeis
    #[arg(long, value_name = "LANGUAGE")]
    from: Option<Origin>,
    /// The values of n, both ends included, such as 1..1e6 or -10^100
    #[arg(long = "n", value_name = "A..B", allow_hyphen_values = true, value_parser = of_n)]
    range: Option<Binding>,
    /// A variable's values: 25, 0..99, 0..200:0.01, f32:0..1 for every float, or @FILE. Repeat it for
    /// each variable; the last varies fastest
    #[arg(long = "for", value_name = "NAME=VALUES", value_parser = binding)]
    bindings: Vec<Binding>,
}

#[derive(Clone)]
struct Binding {
    name: String,
    values: Listing,
}

#[derive(Clone)]
enum Listing {
    Values(Values),
    File(String),
}

fn binding(text: &str) -> Result<Binding, String> {
    let (name, values) =
        text.split_once('=').ok_or("write a name and its values, as in price=0..200:0.01")?;
    let (name, is_part) = (name.trim(), |c: char| c.is_alphanumeric() || "_$.->".contains(c));
    if !name.starts_with(|c: char| c.is_alphabetic() || "_$".contains(c))
        || !name.chars().all(is_part)
    {
        return Err("write the variable's name before `=`, just as the text has it".to_owned());
    }
    let values = match values.strip_prefix('@') {
        Some(path) => Listing::File(path.to_owned()),
        None if values.contains(',') && !values.contains(['(', '[']) => {
            return Err(format!(
                "write a range, as in {name}=0..200:0.01, or list the values in a file, as in {name}=@values.txt"
            ));
        }
        None if ["nan", "inf", "infinity"]
            .contains(&&*values.trim_matches(['+', '-', ' ']).to_lowercase()) =>
        {
            return Err("this has no exact value: write a finite number".to_owned());
        }
        None => Listing::Values(values.parse().map_err(|error| format!("{error}"))?),
    };
    Ok(Binding { name: name.to_owned(), values })
}

fn of_n(text: &str) -> Result<Binding, String> {
    match text.parse::<Range>() {
        Ok(range) => Ok(Binding { name: "n".to_owned(), values: Listing::Values(range.into()) }),
        Err(error) if text.contains([':', '@']) => {
            binding(&format!("n={text}")).map_err(|other| match text.contains("..") {
                true => other,
                false => error.to_string(),
            })
        }
        Err(error) => Err(error.to_string()),
    }
}

/// The language, and the inputs in the order in which they were given.
pub struct Given {
    from: Option<Origin>,
    bindings: Vec<Binding>,
}

impl Args for Given {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}

/// A derived parser would not say where `--n` stood among the `--for`s.
impl FromArgMatches for Given {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let Flags { from, range, mut bindings } = Flags::from_arg_matches(matches)?;
        let is_before_n = |index: &usize| Some(*index) < matches.index_of("range");
        let place =
            matches.indices_of("bindings").map_or(0, |indices| indices.filter(is_before_n).count());
        bindings.splice(place..place, range);
        Ok(Self { from, bindings })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

impl Given {
    pub fn has_origin(&self) -> bool {
        self.from.is_some()
    }

    pub fn inputs(&self, session: &Session) -> Result<Inputs, Error> {
        if self.bindings.len() > MOST_INPUTS {
            return Err(Error::input(format!(
                "the limit is {MOST_INPUTS} inputs: write the others into the text"
            )));
        }
        let mut list: Vec<Input> = Vec::new();
        let mut allowance = Allowance::default();
        for Binding { name, values } in &self.bindings {
            if list.iter().any(|input| input.name() == name) {
                return Err(Error::input(format!(
                    "`{name}` is given values twice: keep one --for or --n for it"
                )));
            }
            list.push(Input::new(
                name,
                match values {
                    Listing::Values(values) => values.clone(),
                    Listing::File(path) => {
                        let file = session.text_file(Path::new(path))?;
                        let constants = Constants::parse_within(&file, &mut allowance)?;
                        session.show_notes(&constants.notes);
                        Values::listed(format!("@{path}"), constants.formulas)
                            .map_err(|error| Error::input(format!("{path}: {error}")))?
                    }
                },
            ));
        }
        Ok(Inputs::new(list))
    }

    /// Reads `text`, and says nothing yet.
    pub fn reading(
        &self,
        session: &Session,
        text: &str,
        inputs: Option<Inputs>,
    ) -> Result<read::Reading, ReadError> {
        let mut settings = session.settings();
        settings.inputs = inputs;
        read::text(text, self.from, settings)
    }

    /// Reads `text`, and says on standard error whatever may surprise about how.
    pub fn read(
        &self,
        session: &Session,
        text: &str,
        inputs: Option<Inputs>,
    ) -> Result<Program, Error> {
        let first_n =
            inputs.as_ref().filter(|all| all.find("n").is_some() && all.find("n") == all.counter());
        let first_n = first_n.map(|all| all.range().first().clone());
        let reading =
            self.reading(session, text, inputs).map_err(|error| match (error, first_n) {
                (ReadError::Eval(error), Some(n)) => Error::from(error.at(&n)),
                (error, _) => error.into(),
            })?;
        let program = reading.program.with_instruction_set(session.instruction_set);
        let is_idle = |input: &&Input| {
            input.name() != "n"
                && *input.values().count() > 1
                && program.formula().variables().all(|name| name != input.name())
        };
        let idle = program.inputs().into_iter().flat_map(Inputs::list).filter(is_idle);
        let idle = idle.map(|input| {
            format!("the result does not depend on `{}`, so each term is repeated", input.name())
        });
        let rule = (program.settings().constants != session.settings().constants).then(|| {
            "--constants is for plain formulas; code works its constants out as its language does".to_owned()
        });
        session.show_notes(&reading.notes.into_iter().chain(rule).chain(idle).collect::<Vec<_>>());
        Ok(program)
    }
}
