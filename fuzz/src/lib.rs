//! The structured inputs of the fuzz targets.
//!
//! A fuzzer's bytes spell out the choices of the generators that the tests and `hunt` use. A crash
//! thus prints a formula and an n, and the fuzzer starts near ties.

use libfuzzer_sys::arbitrary::{Arbitrary, Error, Result, Unstructured};
use nestfloor::reference::{self, Input};
use nestfloor::{AnyBackend, Block, InstructionSet, Precision, Program, Range, Real, Settings};
use nestfloor_harness::inputs::{Family, Inputs};
use nestfloor_harness::read::{self, Language};
use nestfloor_harness::snippets;
use rug::Rational;

fn inputs(bytes: &mut Unstructured) -> Result<Inputs> {
    Ok(Inputs::from_bytes(bytes.bytes(bytes.len())?))
}

/// A formula, and some consecutive n. With `IEEE`, only operations that IEEE 754 rounds correctly.
#[derive(Debug)]
pub struct Terms<const IEEE: bool> {
    /// The formula, on one of this machine's instruction sets.
    pub program: Program,
    /// The values of n.
    pub block: Block,
}

impl<const IEEE: bool> Arbitrary<'_> for Terms<IEEE> {
    fn arbitrary(bytes: &mut Unstructured) -> Result<Self> {
        let set = *bytes.choose(&InstructionSet::available())?;
        let mut inputs = inputs(bytes)?;
        let family = match inputs.below(2) {
            0 => Family::Polynomial,
            _ if IEEE => Family::Ieee,
            _ => Family::Elementary,
        };
        let depth = inputs.below(5);
        let program = Program::new(&inputs.formula(family, depth), Precision::default());
        let program = program.expect("generated formulas have values").with_instruction_set(set);
        let count = 1 + inputs.below(40);
        let block = Block::new(inputs.n(&program, 260) - inputs.below(count), count as usize);
        // Instrumented arithmetic on longer numbers is too slow to be worth a fuzzer's time.
        match program.value_bits(&Range::single(block.first())) {
            Ok(..=6000) => Ok(Self { program, block }),
            _ => Err(Error::IncorrectFormat),
        }
    }
}

/// The inputs of the identity.
#[derive(Debug)]
pub struct Factors(pub Vec<Rational>);

impl Arbitrary<'_> for Factors {
    fn arbitrary(bytes: &mut Unstructured) -> Result<Self> {
        let mut inputs = inputs(bytes)?;
        Ok(Self((0..=inputs.below(8)).map(|_| inputs.fraction()).collect()))
    }
}

/// Settings with these values for `n` and `x`.
pub fn with_n_and_x([n, x]: [&str; 2]) -> Settings {
    let input = |name, values: &str| Input::new(name, values.parse().expect("values"));
    let mut settings = Settings::default();
    settings.inputs = Some(reference::Inputs::new(vec![input("n", n), input("x", x)]));
    settings
}

/// A short function in one of the languages, with a few dozen inputs.
#[derive(Debug)]
pub struct Function(pub Program);

impl Arbitrary<'_> for Function {
    fn arbitrary(bytes: &mut Unstructured) -> Result<Self> {
        let set = *bytes.choose(&InstructionSet::available())?;
        let language = *bytes.choose(Language::ALL)?;
        let n = *bytes.choose(&["-3..4", "2^31-3..2^31+2", "2^53-2..2^53+2", "-40..2^62:2^60"])?;
        let x = *bytes.choose(&["0.29", "-1.5..1.5:0.5", "f32:0.5..0.5000002", "0..2:1/3"])?;
        let (depth, fma) = (bytes.int_in_range(1..=2)?, bytes.arbitrary()?);
        let text = snippets::function(&mut inputs(bytes)?, language, depth);
        let mut settings = with_n_and_x([n, x]);
        settings.fma = fma;
        let program = read::code(&text, language, settings).ok();
        program.map(|program| Self(program.with_instruction_set(set))).ok_or(Error::IncorrectFormat)
    }
}

/// Checks that `backend`'s kernel gives each term of some code as its steps do one by one.
pub fn assert_kernel_follows_steps(program: &Program, backend: &dyn AnyBackend) {
    let range = program.inputs().expect("code has inputs").range();
    let mut kernel = backend.new_kernel(program);
    kernel.run(&Block::new(range.first(), range.count().to_usize_wrapping()));
    let rational = |term: Real| term.as_rational().cloned();
    for (index, n) in range.iter().enumerate() {
        let want = backend.trace(program, &n).pop().flatten().expect("the result is computed");
        assert_eq!(kernel.term(index).map(rational), want.map(rational), "term {index}");
    }
}
