//! What every printed function shares: its parameters, and the comment above it.

use nestfloor::Program;
use nestfloor::code::{IntegerType, Type};
use nestfloor::reference::{FloatWidth, Input, Inputs};
use rug::Integer;

use super::print::words::{holding, type_name};
use crate::Error;
use crate::read::Language;

/// Words that some language keeps for itself, or that printed functions use.
const RESERVED: &str = "abstract and arguments as asm assert async auto await become box break case catch char class \
    const continue crate debugger def default del delete do double dyn elif else enum eval except export extends extern \
    false final finally float fn for from function gen global goto if impl implements import in inline instanceof int \
    interface is lambda let linux long loop macro match mod move mut new nonlocal not null or override package pass \
    priv private protected pub public raise ref register restrict return self short signed sizeof static struct super \
    switch this throw trait true try type typedef typeof union unix unsafe unsigned unsized use var virtual void volatile \
    where while with yield bool Err False None Ok Self Some True INFINITY NAN NULL BigInt Math Number abs acos asin atan \
    cbrt ceil cos cosh edge exact_floor exp fabs floor fmax fmin llround log log10 log2 math math_errhandling max min pow rint round sin sinh sqrt sum \
    tan tanh trunc";

/// How an input arrives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passed {
    Integer(IntegerType),
    Float(FloatWidth),
}

pub(super) struct Parameter<'a> {
    pub input: &'a Input,
    /// Its name in the function.
    pub name: String,
    pub passed: Passed,
}

/// A function, without its comment.
pub(super) struct Function {
    /// Whether it calls the language's math library.
    pub uses_math: bool,
    pub source: String,
    /// What its comment should add.
    pub remarks: Vec<String>,
}

pub(super) struct Signature<'a> {
    pub program: &'a Program,
    pub inputs: &'a Inputs,
    pub language: Language,
    pub parameters: Vec<Parameter<'a>>,
}

/// How `input` arrives: as the code took it, and otherwise in 64 bits if those hold it.
fn passed(program: &Program, input: &Input, language: Language) -> Option<Passed> {
    let (values, own) = (input.values(), program.input_type(input.name()));
    if !values.are_integers() {
        return Some(Passed::Float(match own {
            Some(Type::Float(ty)) => ty.width,
            _ => FloatWidth::Double,
        }));
    }
    if matches!(language, Language::Python | Language::JavaScript) {
        return Some(Passed::Integer(IntegerType::UNBOUNDED));
    }
    let ends = values.extremes()?.map(|end| end.into_numer_denom().0);
    // A type narrower than a byte is a truth value.
    let is_usual = |ty: &IntegerType| ty.bits() >= Some(8) && ends.iter().all(|end| ty.holds(end));
    own.and_then(Type::as_integer).filter(is_usual).or_else(|| holding(&ends)).map(Passed::Integer)
}

/// Whether `name` is that of a local in a printed function.
fn is_temporary(name: &str) -> bool {
    name.strip_prefix(['t', 'T']).is_some_and(|rest| rest.parse::<u32>().is_ok())
}

/// `text` without anything that could end a comment, or that a compiler might refuse there.
fn harmless(text: &str) -> String {
    text.chars()
        .map(|c| if c == ' ' || c.is_ascii_graphic() && !"\\?".contains(c) { c } else { '_' })
        .collect()
}

impl<'a> Signature<'a> {
    pub(super) fn new(
        program: &'a Program,
        inputs: &'a Inputs,
        language: Language,
    ) -> Result<Self, Error> {
        let mut parameters: Vec<Parameter> = Vec::new();
        for input in inputs.list() {
            let words = input
                .name()
                .split(|c: char| !c.is_ascii_alphanumeric())
                .filter(|word| !word.is_empty());
            let mut name = words.collect::<Vec<_>>().join("_");
            if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
                name.insert(0, 'x');
            }
            // C's headers take many names in capitals, and those that end as its types do.
            let is_taken = |name: &str| {
                RESERVED.split_whitespace().any(|word| word == name)
                    || is_temporary(name)
                    || !name.ends_with('_')
                        && name.contains('_')
                        && (name.ends_with("_t") || name == name.to_uppercase())
                    || parameters.iter().any(|other| other.name == name)
            };
            while is_taken(&name) {
                name.push('_');
            }
            let passed = passed(program, input, language).ok_or_else(|| {
                let name = input.name();
                Error::input(format!("`{name}` needs more than the 128 bits that {language} has: choose --lang python or js"))
            })?;
            parameters.push(Parameter { input, name, passed });
        }
        Ok(Self { program, inputs, language, parameters })
    }

    /// The name of a float or an integer type, in C or Rust.
    pub(super) fn type_name(&self, passed: Passed) -> String {
        match (passed, self.language) {
            (Passed::Integer(ty), language) => type_name(ty, language),
            (Passed::Float(FloatWidth::Single), Language::C) => "float".to_owned(),
            (Passed::Float(_), Language::C) => "double".to_owned(),
            (Passed::Float(width), _) => width.name().to_owned(),
        }
    }

    /// A statement that gives the new local `name` its `value`.
    pub(super) fn assignment(&self, name: &str, ty: Passed, value: &str) -> String {
        match self.language {
            Language::C => format!("{} {name} = {value};", self.type_name(ty)),
            Language::Rust => format!("let {name} = {value};"),
            Language::JavaScript => format!("const {name} = {value};"),
            _ => format!("{name} = {value}"),
        }
    }

    /// The function that runs `statements`, and then gives `value` as a `result`.
    pub(super) fn function(&self, statements: &[String], value: &str, result: Passed) -> Function {
        let words: Vec<&str> =
            statements.iter().map(String::as_str).chain([value]).flat_map(words).collect();
        let is_used = |parameter: &Parameter| words.contains(&parameter.name.as_str());
        let declared = |parameter: &Parameter| {
            let (name, ty) = (&parameter.name, self.type_name(parameter.passed));
            match self.language {
                Language::C => format!("{ty} {name}"),
                Language::Rust => {
                    format!("{}{name}: {ty}", if is_used(parameter) { "" } else { "_" })
                }
                _ => name.clone(),
            }
        };
        let list = self.parameters.iter().map(declared).collect::<Vec<_>>().join(", ");
        let unused = self
            .parameters
            .iter()
            .filter(|parameter| self.language == Language::C && !is_used(parameter));
        let lines = unused
            .map(|parameter| format!("(void){};", parameter.name))
            .chain(statements.iter().cloned());
        let body: String = lines.map(|line| format!("    {line}\n")).collect();
        let result = self.type_name(result);
        let source = match self.language {
            Language::C => {
                let list = if list.is_empty() { "void" } else { &list };
                format!("{result} exact_floor({list}) {{\n{body}    return {value};\n}}")
            }
            Language::Rust => {
                format!("pub fn exact_floor({list}) -> {result} {{\n{body}    {value}\n}}")
            }
            Language::JavaScript => {
                format!("function exact_floor({list}) {{\n{body}    return {value};\n}}")
            }
            _ => format!("def exact_floor({list}):\n{body}    return {value}"),
        };
        Function { uses_math: words.contains(&"math"), source, remarks: Vec::new() }
    }

    /// `function` with its imports, and a comment that ends in `remark`.
    pub(super) fn source(&self, function: &Function, remark: Option<String>) -> String {
        let valid =
            self.inputs.list().iter().map(|input| format!("{} = {}", input.name(), input.values()));
        let valid = valid.collect::<Vec<_>>().join(", ");
        let valid = if valid.is_empty() { valid } else { format!(", for {valid}") };
        let is_rounded = |parameter: &&Parameter| {
            let values = parameter.input.values();
            !values.are_integers()
                && !matches!(values.spacing(), nestfloor::reference::Spacing::Floats { .. })
        };
        let rounded =
            self.parameters.iter().filter(is_rounded).map(|Parameter { name, passed, .. }| {
                let ty = if *passed == Passed::Float(FloatWidth::Single) {
                    "32-bit float"
                } else {
                    "double"
                };
                format!("Pass {name} as the {ty} nearest to its value.")
            });
        let first = format!("{}, exactly{valid}.", self.program.formula());
        let lines = [first]
            .into_iter()
            .chain(rounded)
            .chain(function.remarks.iter().cloned())
            .chain(remark);
        let (imports, mark) = match self.language {
            Language::C if function.uses_math => {
                ("#include <math.h>\n#include <stdint.h>\n\n", "//")
            }
            Language::C => ("#include <stdint.h>\n\n", "//"),
            Language::Rust => ("", "///"),
            Language::JavaScript => ("", "//"),
            _ => (if function.uses_math { "import math\n\n\n" } else { "" }, "#"),
        };
        let comment: String = lines.map(|line| format!("{mark} {}\n", harmless(&line))).collect();
        format!("{imports}{comment}{}", function.source)
    }

    /// Whether some integer input may be too long for a double.
    pub(super) fn has_long_integers(&self) -> bool {
        let is_long = |ends: [rug::Rational; 2]| ends.iter().any(|end| !is_safe(end.numer()));
        let integers =
            self.inputs.list().iter().map(Input::values).filter(|values| values.are_integers());
        integers.filter_map(|values| values.extremes()).any(is_long)
    }
}

/// Whether a double holds `x` and its neighbours.
pub(super) fn is_safe(x: &Integer) -> bool {
    x.significant_bits() <= f64::MANTISSA_DIGITS
}

/// The names and numbers in some code.
pub(super) fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !(c.is_alphanumeric() || "_$".contains(c))).filter(|word| !word.is_empty())
}
