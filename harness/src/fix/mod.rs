//! Writes a function that is exact on a program's inputs, for users to paste.
//!
//! ```
//! use nestfloor::reference::{Input, Inputs};
//! use nestfloor::{Settings, proof::Effort};
//! use nestfloor_harness::fix;
//! use nestfloor_harness::read::{self, Language};
//!
//! let mut settings = Settings::default();
//! settings.inputs = Some(Inputs::new(vec![Input::new("price", "0..200:0.01".parse()?)]));
//! let program = read::code("int(price * 100)", Language::Python, settings)?;
//! let mended = fix::run(&program, Language::Python, Effort::default())?;
//! assert!(mended.code.ends_with("def exact_floor(price):\n    return round(price * 100)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `own_code` and `doubles` offer float code, which is kept if a [proof] shows it right.
//! Otherwise `translate` turns the formula into `integers`, whose steps are exact, and `print` writes those out.

mod division_last;
mod doubles;
mod enough;
mod integers;
mod own_code;
mod print;
mod signature;
mod translate;

use std::time::Duration;

use nestfloor::backends::BackendName;
use nestfloor::linear::Shift;
use nestfloor::proof::{self, Assurance, Effort};
use nestfloor::reference::{Input, Inputs, NodeId};
use nestfloor::{Program, Range};
use serde::{Serialize, Serializer};

use crate::read::Language;
use crate::{Error, Scope, Source, Subject};
pub(crate) use print::words::type_name;
use signature::Signature;

/// The most characters in a function that is still short enough to review.
pub const MAX_LENGTH: usize = 6000;
/// The most operations in a formula.
pub const MAX_NODES: usize = 400;

/// The most inputs, and about the most time, for a scan that only adds to what is said.
const MOST_SCANNED: u64 = 100_000_000;
const PATIENCE: Duration = Duration::from_secs(5);

/// A function that is exact on some inputs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fix {
    /// What it computes, and on which inputs. In JSON the original code is `source`.
    #[serde(flatten, serialize_with = "with_source")]
    pub scope: Scope,
    /// Its language.
    pub lang: Language,
    /// How it works.
    pub method: Method,
    /// How it is known to be exact.
    pub guarantee: Guarantee,
    /// What that takes for granted of a math library, if anything.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumption: Option<String>,
    /// Its source. It is named `exact_floor`.
    pub code: String,
}

/// Leaves the name `code` to the function.
fn with_source<S: Serializer>(scope: &Scope, to: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Renamed {
        #[serde(flatten)]
        scope: Scope,
        #[serde(skip_serializing_if = "Option::is_none")]
        source: Option<Source>,
    }
    let mut scope = scope.clone();
    Renamed { source: scope.subject.code.take(), scope }.serialize(to)
}

/// How a function works, from the cheapest on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "&str")]
#[non_exhaustive]
pub enum Method {
    /// As it was given.
    Same,
    /// With its constants worked out.
    Constant,
    /// With doubles in the place of narrower floats.
    Doubles,
    /// With its quotients taken after its products.
    DivisionLast,
    /// In integers.
    Integers,
    /// By a multiply and shift.
    Shift,
    /// By an integer root.
    Root,
    /// By a table.
    Table,
    /// By several multiplies and shifts, or one that is longer than a machine's.
    Words,
}

impl Method {
    fn words(self) -> [&'static str; 2] {
        match self {
            Self::Same => ["same", "the same arithmetic, which is already right on these inputs"],
            Self::Constant => ["constant", "its constants worked out beforehand"],
            Self::Doubles => ["doubles", "the formula, step by step in doubles"],
            Self::DivisionLast => ["division last", "doubles, with the division last"],
            Self::Integers => ["integers", "integer arithmetic, in types that are wide enough"],
            Self::Shift => ["shift", "multiply and shift"],
            Self::Root => ["root", "an integer root, which no rounding of its estimate can upset"],
            Self::Table => ["table", "a table of its jumps, or of its values"],
            Self::Words => ["words", "fixed-point words"],
        }
    }

    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        self.words()[0]
    }

    /// What it is, in a few words.
    pub fn description(self) -> &'static str {
        self.words()[1]
    }
}

impl From<Method> for &str {
    fn from(method: Method) -> Self {
        method.name()
    }
}

/// How a function is known to be exact on every input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(into = "&str")]
#[non_exhaustive]
pub enum Guarantee {
    /// By a proof.
    Proved,
    /// Its steps were taken on every one.
    Checked,
}

impl Guarantee {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Checked => "checked",
        }
    }
}

impl From<Guarantee> for &str {
    fn from(guarantee: Guarantee) -> Self {
        guarantee.name()
    }
}

/// That of the code, or Rust for a plain formula.
pub fn default_language(subject: &Subject) -> Language {
    subject.code.as_ref().map_or(Language::Rust, |code| code.from)
}

/// Float code that may be right, and the program that takes its steps.
struct Candidate {
    method: Method,
    model: Program,
    calls_library: bool,
    /// Its source, below a comment.
    function: signature::Function,
}

/// The cheapest function in `language` that is exact on all the [inputs](Program::inputs) of `program`. Each proof
/// of float code may take `effort`.
///
/// Nothing is taken to be [fused](nestfloor::Settings::fma): C is written so that no compiler can do that, and the
/// other languages forbid it.
pub fn run(program: &Program, language: Language, effort: Effort) -> Result<Fix, Error> {
    search(program, language, effort)?.or_else(|Unknown { reason, range }| {
        let enough = enough::precision(&program.unfused(), &range, effort)?;
        Err(Error::input(format!("{reason}.\n{enough}")))
    })
}

/// No function is known for these positions.
pub(crate) struct Unknown {
    pub reason: String,
    range: Range,
}

/// [`run`], without the seconds that it takes to say which precision would do instead.
pub(crate) fn search(
    program: &Program,
    language: Language,
    effort: Effort,
) -> Result<Result<Fix, Unknown>, Error> {
    let program = &program.unfused();
    let inputs = program.inputs().ok_or_else(|| Error::input("give the program its inputs"))?;
    let (range, signature) = (inputs.range(), Signature::new(program, inputs, language)?);
    for end in [range.first(), range.last()] {
        program.reference().at(end)?;
    }
    if program.formula().nodes().len() > MAX_NODES {
        return Err(Error::input(format!(
            "the limit for `fix` is {MAX_NODES} operations: mend a shorter part"
        )));
    }
    let fix = |method, guarantee, assumption, code| Fix {
        scope: Scope::new(program, range, None),
        lang: language,
        method,
        guarantee,
        assumption,
        code,
    };
    let candidates =
        own_code::candidate(&signature).into_iter().chain(doubles::candidates(&signature));
    let (of_library, portable): (Vec<_>, Vec<_>) =
        candidates.partition(|candidate| candidate.calls_library);
    let first_right = |candidates: Vec<Candidate>| {
        for Candidate { method, model, calls_library, function } in candidates {
            let Some(assurance) = proof::assure(&model, range, BackendName::Written, effort)?
            else {
                continue;
            };
            let assumption = calls_library.then(|| assumption(&model, language, assurance));
            let guarantee = if assurance == Assurance::Checked {
                Guarantee::Checked
            } else {
                Guarantee::Proved
            };
            let remark =
                assumption.as_ref().map(|assumption| format!("That holds if {assumption}."));
            let code = signature.source(&function, remark);
            if code.len() <= MAX_LENGTH {
                return Ok(Some(fix(method, guarantee, assumption, code)));
            }
        }
        Ok::<_, Error>(None)
    };
    if let Some(found) = first_right(portable)? {
        return Ok(Ok(found));
    }
    // What rests on a library comes last, as it may not be exact on another machine.
    Ok(match in_integers(&signature, None)? {
        Ok((method, code)) => Ok(fix(method, Guarantee::Proved, None, code)),
        Err(Obstacle(why)) => first_right(of_library)?.ok_or_else(|| Unknown {
            reason: format!("no exact function in {language} is known: {why}"),
            range: range.clone(),
        }),
    })
}

fn assumption(model: &Program, language: Language, assurance: Assurance) -> String {
    let whose = if language == Language::JavaScript { "V8's" } else { "this machine's" };
    let floats = proof::library_error(model, BackendName::Written)
        .filter(|_| assurance == Assurance::ProvedOfLibrary);
    let bound = floats
        .map(|floats| format!(", and are within {floats} floats of the correctly rounded values"));
    format!("its math functions round as {whose} do{}", bound.unwrap_or_default())
}

/// Why a method does not apply, in words.
#[derive(Clone, Debug)]
struct Obstacle(String);

impl Obstacle {
    fn new(why: impl Into<String>) -> Self {
        Self(why.into())
    }
}

/// A function in integers, with `given` as the constants for one linear floor of n.
fn in_integers(
    signature: &Signature,
    given: Option<(NodeId, &Shift)>,
) -> Result<Result<(Method, String), Obstacle>, Error> {
    let translated =
        translate::run(signature, given, false).or_else(|_| translate::run(signature, given, true));
    let printed = translated
        .and_then(|translation| Ok((print::function(signature, &translation)?, translation)));
    let (function, translation) = match printed {
        Ok(printed) => printed,
        Err(obstacle) => return Ok(Err(obstacle)),
    };
    let code = signature.source(&function, translation.confirm(signature)?);
    Ok(match code.len() <= MAX_LENGTH {
        true => Ok((translation.method, code)),
        false => Err(Obstacle(format!("it would be over {MAX_LENGTH} characters long"))),
    })
}

/// A function for `program` on `range`, in which the constants of `shift` give the node `floor`.
pub(crate) fn around_shift(
    program: &Program,
    range: &Range,
    floor: NodeId,
    shift: &Shift,
    language: Language,
) -> Result<Option<String>, Error> {
    let (inputs, mut settings) =
        (Inputs::new(vec![Input::new("n", range.clone().into())]), program.settings());
    settings.inputs = Some(inputs.clone());
    let program = Program::compile(program.formula(), settings)?;
    let Ok(signature) = Signature::new(&program, &inputs, language) else { return Ok(None) };
    Ok(in_integers(&signature, Some((floor, shift)))?.ok().map(|(_, code)| code))
}
