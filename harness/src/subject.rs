//! What a result is about, beside its formula: the code, the inputs and how its steps are taken.

use nestfloor::reference::{Input, Inputs, Spacing};
use nestfloor::{ConstantRule, Program};
use serde::{Deserialize, Serialize};

use crate::read::Language;
use crate::{Scope, shell, text};

/// How a result's formula came about.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Subject {
    /// The code whose meaning the formula is, if it is not a plain formula.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub code: Option<Source>,
    /// The inputs, unless the only one is n and it takes consecutive integers.
    #[serde(default, rename = "for", skip_serializing_if = "Option::is_none")]
    pub bindings: Option<Vec<Binding>>,
    /// How backends got the constants. A result that does not say had them rounded once.
    #[serde(with = "text", default = "rounded_once")]
    pub constants: ConstantRule,
    /// Whether products were fused with the sums that they feed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub fma: bool,
}

fn rounded_once() -> ConstantRule {
    ConstantRule::Exact
}

/// Some code.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Source {
    /// Its language.
    pub from: Language,
    /// As it was given.
    pub text: String,
    /// Whether it calls a function, such as `log`, that another library may round in another way.
    #[serde(default)]
    pub calls_library: bool,
}

/// An input, as `--for` gives it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Binding {
    /// The variable.
    pub name: String,
    /// Its values.
    pub values: String,
    /// For a list, a hash of its values, so that shards of different lists do not merge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub digest: Option<String>,
}

impl Subject {
    /// That of `program`.
    pub fn new(program: &Program) -> Self {
        let source = |code: &nestfloor::code::Code| {
            Some(Source {
                from: code.language().parse().ok()?,
                text: code.text().to_owned(),
                calls_library: code.calls_library(),
            })
        };
        Self {
            code: program.code().and_then(source),
            bindings: program.inputs().and_then(|inputs| bindings(inputs.list())),
            constants: program.settings().constants,
            fma: program.settings().fma,
        }
    }

    /// The names of the inputs, in order.
    pub fn names(&self) -> Vec<&str> {
        self.bindings
            .as_ref()
            .map_or(vec!["n"], |all| all.iter().map(|binding| binding.name.as_str()).collect())
    }

    /// Whether it is a plain formula in n alone, on consecutive integers.
    pub fn is_sequence(&self) -> bool {
        self.code.is_none() && self.bindings.is_none()
    }
}

fn bindings(inputs: &[Input]) -> Option<Vec<Binding>> {
    let is_n_alone =
        matches!(inputs, [only] if only.name() == "n" && only.values().as_range().is_some());
    (!is_n_alone).then(|| inputs.iter().map(Binding::new).collect())
}

impl Binding {
    fn new(input: &Input) -> Self {
        let values = input.values();
        let digest = matches!(values.spacing(), Spacing::Listed(_)).then(|| {
            let indices = (0..values.count().to_usize_wrapping()).map(rug::Integer::from);
            let bytes =
                indices.flat_map(|index| format!("{};", values.single(&index)).into_bytes());
            // FNV-1a, which is the same in every version.
            format!(
                "{:016x}",
                bytes.fold(0xcbf2_9ce4_8422_2325u64, |hash, byte| (hash ^ u64::from(byte))
                    .wrapping_mul(0x100_0000_01b3))
            )
        });
        Self { name: input.name().to_owned(), values: values.to_string(), digest }
    }
}

impl Scope {
    /// The shell command that runs `study` on these terms, with `flags`.
    pub(crate) fn command(&self, study: &str, flags: &[&str]) -> String {
        let Subject { code, bindings, constants, fma } = &self.subject;
        let mut words = vec![study.to_owned()];
        match code {
            Some(code) => words.extend([&code.text, "--from", code.from.flag()].map(String::from)),
            None => words.push(self.formula.to_string()),
        }
        match bindings {
            None => words.extend(["--n".to_owned(), self.range.to_string()]),
            Some(all) => words.extend(all.iter().flat_map(|input| {
                ["--for".to_owned(), format!("{}={}", input.name, input.values)]
            })),
        }
        words.extend(flags.iter().map(|&flag| flag.to_owned()));
        if *constants != ConstantRule::default() {
            words.extend(["--constants".to_owned(), constants.to_string()]);
        }
        words.extend(fma.then(|| "--fma".to_owned()));
        shell::command(words.iter().map(String::as_str))
    }

    /// The shell command that prints a function which is exact on these terms.
    pub fn fix_command(&self) -> String {
        let subject = Subject { fma: false, ..self.subject.clone() };
        Self { subject, ..self.clone() }
            .command("fix", &["--lang", crate::fix::default_language(&self.subject).flag()])
    }

    /// That of `program` on other `inputs` than its own.
    pub(crate) fn on_inputs(program: &Program, inputs: &[Input]) -> Self {
        let subject = Subject { bindings: bindings(inputs), ..Subject::new(program) };
        Self { subject, ..Self::new(program, Inputs::new(inputs.to_vec()).range(), None) }
    }
}

/// The shell command that runs `study` on `program` with `inputs` and `backend`.
pub(crate) fn command(study: &str, program: &Program, inputs: &[Input], backend: &str) -> String {
    Scope::on_inputs(program, inputs).command(study, &["--backend", backend])
}
