//! What the tests share.

use std::ffi::OsStr;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use nestfloor::{Formula, Precision, Program};
use proptest::test_runner::{Config, RngSeed};
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_nestfloor");

/// `cases` cases of a property, the same on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1994), failure_persistence: None, ..Config::default() }
}

pub fn program(text: &str) -> Program {
    text.parse().unwrap()
}

pub fn compile(formula: &Formula) -> Program {
    Program::new(formula, Precision::default()).unwrap()
}

/// The same plain formula, with `--fma`.
pub fn fused(program: &Program) -> Program {
    let mut settings = program.settings();
    settings.fma = true;
    Program::compile(program.formula(), settings).unwrap()
}

/// A finished run of the command.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let status = output.status.code().unwrap();
        Self { status, out: text(output.stdout), err: text(output.stderr) }
    }
}

pub fn run_with_input(arguments: &[impl AsRef<OsStr>], input: &[u8]) -> Run {
    let mut command = Command::new(BINARY);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap().into()
}

/// Runs a shell script in a new folder. In it, `nestfloor` is the binary under test.
pub fn script(text: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    crate::docs::shell(folder.path(), text).output().unwrap().into()
}

/// Runs the command on arguments that have no spaces in them.
pub fn run(line: &str) -> Run {
    run_with_input(&line.split(' ').collect::<Vec<_>>(), b"")
}

/// The output of a run that must succeed.
pub fn output(line: &str) -> String {
    let run = run(line);
    assert_eq!(run.status, 0, "{line}: {run:?}");
    run.out
}

pub fn json(line: &str) -> Value {
    serde_json::from_str(&output(&format!("{line} --json"))).unwrap()
}

/// Asserts that a run ends with `status`, and that its message has `words` in it.
#[track_caller]
pub fn assert_fails(line: &str, status: i32, words: &str) {
    let run = run(line);
    let line: String = line.chars().take(200).collect();
    assert_eq!(run.status, status, "{line}: {run:?}");
    assert!(run.err.contains(words), "{line}: no `{words}` in {run:?}");
}

/// A result without the fields that depend on time.
pub fn timeless(mut result: Value) -> Value {
    result.as_object_mut().unwrap().remove("fastest_exact");
    if let Some(score) = result.get_mut("as_written") {
        score.as_object_mut().unwrap().remove("ns_per_term");
    }
    for backend in result.get_mut("backends").and_then(Value::as_array_mut).into_iter().flatten() {
        backend.as_object_mut().unwrap().remove("ns_per_term");
    }
    result
}
