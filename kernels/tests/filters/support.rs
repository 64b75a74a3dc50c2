//! What the tests share.

use nestfloor::backends::Certified;
use nestfloor::reference::{Input, Inputs};
use nestfloor::{
    Block, CertifiedKernel, Formula, InstructionSet, Kernel, Precision, Program, Range, RungCounts,
    Settings,
};
use proptest::test_runner::{Config, RngSeed};
use rug::{Integer, Rational};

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

/// Checks each term and the sum, on every instruction set.
pub fn assert_exact(program: &Program, block: &Block) {
    let range = Range::new(block.first(), block.n(block.count() - 1)).unwrap();
    let exact = |n| program.reference().at(&n).unwrap().as_rational().unwrap().clone();
    let want: Vec<Rational> = range.iter().map(exact).collect();
    for set in InstructionSet::available() {
        let program = program.clone().with_instruction_set(set);
        let mut kernel = CertifiedKernel::new(&program);
        kernel.run(block);
        for (index, want) in want.iter().enumerate() {
            let got = kernel.exact_term(index).unwrap();
            let n = block.n(index);
            assert_eq!(got.as_rational(), Some(want), "{program:?} at {n} on {}", set.name());
        }
        let (sum, _) = Certified.sum(&program, &range, |_| {}).unwrap().unwrap();
        assert_eq!(sum, want.iter().sum::<Rational>(), "{program:?} on {range}");
    }
}

pub fn assert_exact_at(formula: &str, n: impl Into<Integer>) {
    assert_exact(&program(formula), &Block::new(n.into() - 1, 3));
}

pub fn rungs(formula: &str, range: &str) -> RungCounts {
    Certified.sum(&program(formula), &range.parse().unwrap(), |_| {}).unwrap().unwrap().1
}

/// `formula`, for inputs that are given as `NAME=VALUES`, with spaces between.
pub fn bound(formula: &str, bindings: &str) -> Program {
    let input = |(name, values): (&str, &str)| Input::new(name, values.parse().unwrap());
    let mut settings = Settings::default();
    settings.inputs = Some(Inputs::new(
        bindings.split(' ').filter_map(|text| text.split_once('=')).map(input).collect(),
    ));
    Program::compile(&Formula::parse_with(formula, &["a", "b", "x", "y"]).unwrap(), settings)
        .unwrap()
}
