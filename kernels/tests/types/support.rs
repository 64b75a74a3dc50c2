//! Operations on a backend's numbers, and a way to ask another program for the same.

use std::process::{Command, Stdio};

use nestfloor::{Backend, Function, PairFunction, Rounding, Unable};

/// The names by which the oracles know them.
pub const ARITHMETIC: &[&str] =
    &["add", "sub", "mul", "div", "sqrt", "fma", "fmod", "floor", "ceil", "trunc", "rint", "round"];

pub fn apply<B: Backend>(
    b: &B,
    operation: &str,
    [x, y, z]: &[B::Number; 3],
) -> Result<B::Number, Unable> {
    let mut result = b.zero();
    let out = &mut result;
    match operation {
        "add" => b.add(out, x, y),
        "sub" => b.sub(out, x, y),
        "mul" => b.mul(out, x, y),
        "div" => b.div(out, x, y),
        "sqrt" => b.sqrt(out, x),
        "fma" => b.mul_add(out, x, y, z),
        "fmod" => b.apply_pair(PairFunction::Remainder, out, x, y),
        "floor" => b.floor(out, x),
        "ceil" => b.round(Rounding::Up, out, x),
        "trunc" => b.round(Rounding::TowardZero, out, x),
        "rint" => b.round(Rounding::HalfEven, out, x),
        "round" => b.round(Rounding::HalfAway, out, x),
        "neg" => b.neg(out, x),
        "abs" => b.abs(out, x),
        "exp" => b.apply(Function::Exp, out, x),
        "log" => b.apply(Function::Log, out, x),
        "log10" => b.apply(Function::Log10, out, x),
        "compare" => b.set_i64(out, b.compare(x, y)?.expect("numbers") as i64),
        _ => unreachable!("{operation}"),
    }?;
    Ok(result)
}

/// The lines that `oracle` prints for these, one for each.
pub fn ask(oracle: &mut Command, questions: &[String]) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, questions.join("\n") + "\n").unwrap();
    let output = oracle.stdin(file.reopen().unwrap()).stderr(Stdio::inherit()).output().unwrap();
    let answers: Vec<String> =
        String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect();
    assert_eq!(answers.len(), questions.len());
    answers
}
