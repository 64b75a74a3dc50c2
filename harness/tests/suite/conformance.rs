//! One suite for every backend.

use nestfloor::backends::{BackendName, F32, F64, Mpfr};
use nestfloor::{AnyBackend, Block, ConstantRule, InstructionSet, Program, Real, Settings, Unable};
use nestfloor_harness::inputs::{Family, Inputs};
use proptest::prelude::*;
use rug::{Integer, Rational};

use crate::support::{compile, fused, program, seeded};

type Term = Result<Rational, Unable>;

fn rational(term: Result<Real, Unable>) -> Term {
    term.map(|term| term.as_rational().unwrap().clone())
}

/// The terms of a kernel, whose two ways of giving them must agree.
fn terms(backend: &dyn AnyBackend, program: &Program, block: &Block) -> Vec<Term> {
    let mut kernel = backend.new_kernel(program);
    // A kernel is reused, for shorter and longer blocks.
    kernel.run(&Block::new(-3, 7));
    kernel.run(block);
    let mut small = Vec::new();
    kernel.small_terms(&mut small);
    assert_eq!(small.len(), block.count());
    let term = |(index, small): (usize, Option<i128>)| {
        let term = rational(kernel.term(index));
        assert!(small.is_none_or(|small| term == Ok(small.into())), "{program:?} at {index}");
        term
    };
    small.into_iter().enumerate().map(term).collect()
}

fn term(backend: &str, formula: &str, n: impl Into<Integer>) -> Result<String, Unable> {
    let backend: BackendName = backend.parse().unwrap();
    terms(backend.backend(), &program(formula), &Block::new(n, 1)).remove(0).map(|x| x.to_string())
}

fn case(seed: u64, family: Family, bits: u32) -> (Program, Block) {
    let mut inputs = Inputs::from_seed(seed);
    let program = compile(&inputs.formula(family, 3));
    let block = Block::new(inputs.n(&program, bits) - 20, 41);
    (program, block)
}

/// Asserts that `hardware` equals MPFR at its precision wherever no step leaves its range.
fn assert_equals_mpfr(hardware: &dyn AnyBackend, bits: u32, range: i32, case: (Program, Block)) {
    let (program, block) = case;
    let mpfr = Mpfr::new(bits).unwrap();
    let pairs = terms(hardware, &program, &block).into_iter().zip(terms(&mpfr, &program, &block));
    for (index, (got, want)) in pairs.enumerate() {
        let in_range = program.trace(&mpfr, &block.n(index)).into_iter().flatten().all(|value| {
            let exponent = value.map(|x| x.binary_exponent(program.precision()).unwrap());
            exponent.is_ok_and(|exponent| exponent.is_none_or(|exponent| exponent.abs() < range))
        });
        assert!(!in_range || got == want, "{program:?} at {}", block.n(index));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn kernels_give_what_the_primitives_do(seed: u64) {
        let (program, block) = case(seed, Family::Elementary, 140);
        let program = if seed % 2 == 0 { fused(&program) } else { program };
        for name in BackendName::ALL {
            let by_primitives = |index| {
                rational(name.backend().trace(&program, &block.n(index)).pop().unwrap().unwrap())
            };
            let want: Vec<Term> = (0..block.count()).map(by_primitives).collect();
            for set in InstructionSet::available() {
                let got = terms(name.backend(), &program.clone().with_instruction_set(set), &block);
                prop_assert_eq!(&got, &want, "{} on {}: {:?}, {:?}", name, set.name(), program, block);
            }
        }
    }

    #[test]
    fn f64_equals_mpfr_53(seed: u64) {
        assert_equals_mpfr(&F64, 53, 1020, case(seed, Family::Ieee, 140));
    }

    #[test]
    fn f32_equals_mpfr_24(seed: u64) {
        assert_equals_mpfr(&F32, 24, 124, case(seed, Family::Ieee, 40));
    }

    #[test]
    fn a_printed_formula_parses_to_itself(seed: u64) {
        let (program, block) = case(seed, Family::Elementary, 20);
        let again = crate::support::program(&program.formula().to_string());
        prop_assert_eq!(again.formula(), program.formula());
        prop_assert_eq!(terms(&F64, &again, &block), terms(&F64, &program, &block));
    }
}

#[test]
fn every_backend_is_right_on_easy_terms() {
    for name in BackendName::STANDARD {
        let formula =
            "floor(n/4)+10*ceil(n/4)+100*round(n/2)+4000*frac(n/4)+abs(n)^2*10^4+sqrt(n*n)";
        assert_eq!(term(&name.to_string(), formula, -5).unwrap(), "252793", "{name}");
        assert_eq!(term(&name.to_string(), "2^n+(-1)^n", 5).unwrap(), "31", "{name}");
    }
    for name in BackendName::ALL {
        assert_eq!(
            term(&name.to_string(), "ceil(n/4)+10*round(n/2)+sqrt(n*n)-2^-n", -5).unwrap(),
            "-48",
            "{name}"
        );
    }
    let formula =
        "floor(cbrt(n)+10*root(n,5)+100*log(n)+1000*log2(n)+100*log10(n)+exp(n/100)+n^0.3)";
    for name in ["f32", "f64", "f80", "f128", "dd", "decimal:9", "mpfr:100", "certified"] {
        assert_eq!(term(name, formula, 500).unwrap(), "10054", "{name}");
    }
}

#[test]
fn what_a_type_cannot_do_is_unable() {
    assert_eq!(term("i32f32", "n*n", 46_340).unwrap(), "2147395600");
    assert_eq!(term("i32f32", "n*n-n*n", 46_341), Err(Unable::Overflow));
    assert_eq!(term("i64f64", "n", 1u64 << 63), Err(Unable::Overflow));
    assert_eq!(term("i64f64", "floor(log(n))", 2), Err(Unable::Lacks));
    assert_eq!(term("f32", "n^9", 100_000), Err(Unable::NotFinite));
    assert_eq!(term("dd", "n^99", 100_000), Err(Unable::NotFinite));
    assert_eq!(term("rational", "floor(pi*n)", 1), Err(Unable::Irrational));
    assert_eq!(term("rational", "sqrt(n)", 2), Err(Unable::Irrational));
    assert_eq!(term("rational", "sqrt(2)*sqrt(2)*log2(n)+cbrt(n)", 8).unwrap(), "8");
}

#[test]
fn a_limit_or_an_open_question_is_not_blamed_on_the_type() {
    for formula in ["0.5^n", "4^(-n-1/2)", "(1/n)^50000"] {
        assert_eq!(term("rational", formula, 10_000_000), Err(Unable::TooLong), "{formula}");
    }
    assert_eq!(term("rational", "2^(-n-1/2)", 10_000_000), Err(Unable::Irrational));
    assert_eq!(term("rational", "(pi+e)*n", 1), Err(Unable::NotProvedRational));
    assert_eq!(term("mpfr:64", "2^n", 20_000_000), Err(Unable::TooLong));
}

#[test]
fn a_constant_goes_step_by_step() {
    assert_eq!(term("f64", "floor(0.57*100)", 1).unwrap(), "56");
    assert_eq!(term("f64", "(0.1+0.2)*n", 1), term("f64", "0.1*n+0.2*n", 1));
    assert_ne!(term("f64", "(0.1+0.2)*n", 1), term("f64", "0.3*n", 1));
    assert_ne!(term("f64", "n^(0.1*3*10)", 1000).unwrap(), "1000000000");
    assert_eq!(term("f64", "1/(1+1e-20-1)*n", 1), Err(Unable::NotFinite));
    // One operation is one rounding to nearest, even in a type that lacks it or rounds it down.
    assert_eq!(term("i32f32", "log10(2)*n*2^16", 1).unwrap(), "646456993/32768");
    assert_eq!(term("i32f32", "2/3*n*2^16", 1).unwrap(), "2863311531/65536");
    // A step that overflows or underflows makes the whole constant one rounding.
    assert_eq!(term("f32", "10^50/10^49*n", 1).unwrap(), "10");
    assert_eq!(term("f64", "1e-400*1e401*n", 1).unwrap(), "10");
    assert_eq!(term("i32f32", "1e-12*1e6*1e6*n", 1).unwrap(), "1");
}

#[test]
fn an_exact_constant_is_rounded_once() {
    let term = |backend: &str, formula: &str, n: i32| {
        let mut settings = Settings::default();
        settings.constants = ConstantRule::Exact;
        let program = Program::compile(&formula.parse().unwrap(), settings).unwrap();
        let backend: BackendName = backend.parse().unwrap();
        terms(backend.backend(), &program, &Block::new(n, 1)).remove(0).map(|x| x.to_string())
    };
    assert_eq!(term("f64", "floor(0.57*100)", 1).unwrap(), "57");
    assert_eq!(term("f64", "(0.1+0.2)*n", 1), term("f64", "0.3*n", 1));
    // Rounding to f64 on the way would land on a tie, and then go down.
    assert_eq!(term("f32", "(2^24+1+1/2^40)*n", 1).unwrap(), "16777218");
    assert_eq!(term("f32", "(2.5+1/2^40)/2^149*n*2^100*2^49", 1).unwrap(), "3");
    assert_eq!(term("f64", "(sqrt(2)*sqrt(2)*2^52+1)*n", 1).unwrap(), (1u64 << 53).to_string());
}

#[test]
fn a_long_n_is_rounded_to_nearest() {
    let [base, half]: [Integer; 2] = [300, 247].map(|bits| Integer::from(1) << bits);
    assert_eq!(term("f64", "n", base.clone() + &half).unwrap(), base.to_string());
    let above = -(base.clone() + &half) - 1;
    assert_eq!(term("f64", "n", above).unwrap(), (-(base + half * 2u32)).to_string());
}
