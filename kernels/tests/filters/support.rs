//! What the tests share.

use nestfloor::{Formula, Precision, Program};
use proptest::test_runner::{Config, RngSeed};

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
