//! The structured inputs of the fuzz targets.
//!
//! A fuzzer's bytes spell out the choices of the generators that the tests and `hunt` use. A crash
//! thus prints a formula and an n, and the fuzzer starts near ties.

use libfuzzer_sys::arbitrary::{Arbitrary, Error, Result, Unstructured};
use nestfloor::{Block, InstructionSet, Precision, Program, Range};
use nestfloor_harness::inputs::{Family, Inputs};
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
