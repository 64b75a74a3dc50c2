//! Each way by itself against the machine and the reference, term by term. The walk would scan ranges this short.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::terms::Verdict;
use super::ways::{Finding, Way};
use super::*;
use crate::inputs::Inputs;
use crate::jumps::{Degree, Flight};

const LINKS: &[&str] = &[
    "sqrt(X)",
    "cbrt(X)",
    "log(X)",
    "log2(X)",
    "log10(X)",
    "X^(2/3)",
    "X^0.3",
    "root(X,5)",
    "(X)^2",
    "(X)^3",
    "(X)^-1",
    "exp((X)/900)",
    "1.001^(X)",
    "X+C",
    "X-C",
    "C-(X)",
    "(X)*C",
    "(X)/C",
    "C*1000/(X)",
    "-(X)",
    "abs(X)",
    "min(X,C*40)",
    "max(X,C)",
    "floor(X)",
    "ceil(X)",
    "round(X)",
    "trunc(X)",
    "roundeven(X)",
    "roundaway(X)",
    "atan((X)/99)*50",
    "(X)/8",
    "(X)/6",
    "X+7",
    "log(X)/log(3)",
];
const ROUNDINGS: &[&str] = &["floor", "ceil", "round", "trunc", "roundeven", "roundaway"];
const OUTERS: &[&str] = &["X", "X", "X", "X+1", "mod(X,3)", "(X)^2-5", "(X)/10", "if(X>4,X,0)"];
const BACKENDS: &[&str] = &[
    "mpfr:3",
    "mpfr:5",
    "mpfr:8",
    "mpfr:11",
    "f32",
    "f64",
    "i32f32",
    "f16",
    "bf16",
    "decimal:1",
    "decimal:3",
    "fixed:12.3",
    "fixed:9.12",
    "fixed:14.0",
];

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1994), failure_persistence: None, ..Config::default() }
}

/// A rounding of up to three `LINKS`.
fn chain(inputs: &mut Inputs) -> String {
    let mut text = "n".to_owned();
    for _ in 0..=inputs.below(3) {
        let constant = inputs.pick(&["3", "0.29", "(1/2)", "pi", "10", "(-7/3)", "sqrt(2)"]);
        text = inputs.pick(LINKS).replace('C', constant).replace("X^", "(X)^").replace('X', &text);
    }
    format!("{}({text})", inputs.pick(ROUNDINGS))
}

/// A few hundred terms, where `backend` starts to round n or beyond.
fn some_range(inputs: &mut Inputs, backend: &str) -> Range {
    let bits = match backend {
        "f32" | "i32f32" => 33,
        "f64" => 62,
        _ => 12,
    };
    let bits = if inputs.below(3) == 0 { 9 } else { bits - inputs.below(10) };
    let first: Integer = inputs.random_bits(bits) * if inputs.below(4) == 0 { -1 } else { 1 };
    Range::new(&first, first.clone() + inputs.below(400)).unwrap()
}

/// `None` if a term has no value.
fn by_brute_force(computation: &Computation, range: &Range) -> Option<Proof> {
    let mut proof = Proof::NONE;
    for n in range.iter() {
        let want = computation.program.reference().at(&n).ok()?;
        let got =
            computation.backend.backend().trace(&computation.program, &n).pop().flatten().unwrap();
        match got.map(|got| computation.standard.verdict([&got, &got], &want).unwrap()) {
            Ok(Some(Verdict::Right)) => {}
            Ok(_) => proof.add(Proof { wrong: 1.into(), first_wrong: Some(n), ..Proof::NONE }),
            Err(_) => proof.add(Proof { unable: 1.into(), first_unable: Some(n), ..Proof::NONE }),
        }
    }
    Some(proof)
}

fn prover(text: &str, backend: &str) -> Option<Prover> {
    let settings = crate::Settings { fma: text.len().is_multiple_of(3), ..Default::default() };
    let program = crate::Program::compile(&text.parse().ok()?, settings).ok()?;
    Prover::new(Computation::new(&program, backend.parse().unwrap())).ok()
}

/// Checks the counts of `way`, if it gives any, and says whether it did.
fn gives_true_counts(prover: &Prover, way: &Way, range: &Range) -> bool {
    let Finding::Counted(counts) = prover.take(way, range, true, Deadline::NEVER).unwrap().finding
    else {
        return false;
    };
    let Computation { program, backend, .. } = &prover.computation;
    assert!(
        Some(&counts) == by_brute_force(&prover.computation, range).as_ref(),
        "{program:?} on {range} in {backend}: {counts:?}"
    );
    true
}

fn levels_are_counted(text: &str, range: &Range, backend: &str) -> bool {
    prover(text, backend).is_some_and(|prover| {
        // Brute force on longer numbers would take minutes.
        let is_short = prover.computation.program.value_bits(range).is_ok_and(|bits| bits < 20_000);
        let flight = Flight::new(&prover.computation.program, range, Degree::Constant);
        let flight = flight.filter(|flight| is_short && flight.levels.count() < 3000);
        flight.is_some_and(|flight| gives_true_counts(&prover, &Way::Levels(flight.into()), range))
    })
}

#[test]
fn levels_match_brute_force() {
    let is_counted = |&seed: &u64| {
        let mut inputs = Inputs::from_seed(seed);
        let (text, backend) = (chain(&mut inputs), inputs.pick(BACKENDS));
        let text = inputs.pick(OUTERS).replace('X', &text);
        let mut range = some_range(&mut inputs, backend);
        // A wide type is only wrong next to a jump.
        let far =
            Range::new(range.first(), range.first().clone() + range.first().clone().abs() / 2)
                .unwrap();
        let flight =
            text.parse().ok().and_then(|program| Flight::new(&program, &far, Degree::Constant));
        let jump = flight.filter(|flight| flight.levels.count() > 1).and_then(|flight| {
            flight
                .starts()?
                .reference()
                .at(&(flight.levels.first().clone() + 1))
                .ok()?
                .as_integer()
                .cloned()
        });
        if let Some(jump) = jump.filter(|_| !backend.starts_with("mpfr")) {
            range = Range::new(jump.clone() - 150, jump + 150).unwrap();
        }
        levels_are_counted(&text, &range, backend)
    };
    assert!((0..500).filter(is_counted).count() > 250);
}

#[test]
fn every_rounding_has_its_ties_on_the_right_side() {
    for rounding in ROUNDINGS {
        for (inner, range) in [
            ("n/4", "0..40"),
            ("n/4", "-40..0"),
            ("-n/4", "0..40"),
            ("30/n", "-40..-1"),
            ("sqrt(n)/2", "0..99"),
        ] {
            for text in [format!("{rounding}({inner})"), format!("floor(-{rounding}({inner})/2)")] {
                assert!(
                    levels_are_counted(&text, &range.parse().unwrap(), "mpfr:3"),
                    "{text} on {range}"
                );
            }
        }
    }
}

/// Were the library taken to be monotone, one of its results would be out of bounds.
#[test]
fn a_library_function_is_enclosed_where_it_turns_back() {
    use crate::program::Library;
    let program = "floor(cbrt(n)*2^36)".parse::<Program>().unwrap().with_library(Library::C);
    let computation = Computation::new(&program, BackendName::Written);
    let (mut enclosure, first) = (computation.enclosure(), 1i128 << 52);
    let mut bounds = |first, last| {
        enclosure.run(&whole::Whole::Short(first), &whole::Whole::Short(last)).unwrap();
        enclosure.whole_result().unwrap()
    };
    let terms: Vec<_> = (first..first + 2000).map(|n| bounds(n, n)[0].clone()).collect();
    assert!(!cfg!(target_env = "gnu") || !terms.is_sorted());
    for length in [3, 17, 18, 19] {
        for (start, terms) in (first..).zip(terms.windows(length)) {
            let [low, high] = bounds(start, start + length as i128 - 1);
            assert!(
                terms.iter().all(|term| (&low..=&high).contains(&term)),
                "{length} from {start}"
            );
        }
    }
}

#[test]
fn this_machine_s_functions_are_within_the_assumed_error() {
    use crate::Function;
    use crate::program::{FloatType, Library, Step, UnaryOp};
    use nestfloor_reference::FloatWidth::{Double, Single};
    let all = Function::TABLED.iter().copied().chain([3, 4].map(Function::Root));
    let functions: Vec<Function> = all.filter(|function| function.is_monotone_call()).collect();
    assert!(functions.contains(&Function::Log10));
    let mut inputs = Inputs::from_seed(8);
    for (function, library) in functions
        .into_iter()
        .flat_map(|f| [Library::C, Library::Rust, Library::JavaScript].map(|own| (f, own)))
    {
        for (width, digits) in [(Single, 24), (Double, 53)].into_iter().cycle().take(400) {
            let x = rug::Float::with_val(digits, inputs.random_bits(60)) >> (inputs.below(14) + 55);
            let mut want = x.clone();
            function.in_mpfr(&mut want, &x);
            let got = function.in_hardware(FloatType::new(width, library), x.to_f64());
            let distance = width.rank(got).abs_diff(width.rank(want.to_f64()));
            assert!(
                want.is_nan()
                    || distance
                        <= u64::from(assumed_error(Step::Unary(UnaryOp::Apply(function), 0))),
                "{function:?} of {x}"
            );
        }
    }
}

/// The edges of each rule for steps on integers.
#[test]
fn integer_steps_are_exact_just_as_far_as_is_claimed() {
    for text in [
        "n+1",
        "floor(n/3)",
        "ceil(n/7)",
        "roundeven(n/3)",
        "roundaway(n/5)",
        "floor(sqrt(n))",
        "ceil(sqrt(n))",
        "roundeven(sqrt(n))",
        "roundaway(sqrt(n+n))",
        "mod(n,5)",
        "floor(255/n)",
        "floor(3/(n*n+1))",
        "floor(n*n/3)",
        "floor(n/513)",
        "n*n+n",
        "floor(n/99)",
        "ceil(n/15)",
    ] {
        let is_settled = |&(last, backend): &(i32, &str)| {
            let (prover, range) = (prover(text, backend).unwrap(), Range::new(1, last).unwrap());
            let way = prover.way_without_scan(&range, 1e9).map(|priced| priced.way);
            way.is_some_and(|way| {
                matches!(way, Way::Settled(_)) && gives_true_counts(&prover, &way, &range)
            })
        };
        let settled = [3, 15, 31, 63, 127, 254, 255, 256, 300, 511, 600]
            .into_iter()
            .flat_map(|last| {
                ["mpfr:8", "mpfr:9", "decimal:2", "decimal:3", "fixed:20.3", "fixed:20.8"]
                    .map(|backend| (last, backend))
            })
            .filter(is_settled)
            .count();
        assert_eq!(settled > 0, text != "floor(n/513)", "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_way_without_a_scan_matches_brute_force(seed: u64) {
        let mut inputs = Inputs::from_seed(seed);
        let shapes = [
            "A+n", "n-(A)^2", "A-B", "mod(A,7)", "floor((A)/3)+2*n", "A*(B)", "floor(floor(n*0.29)/3)", "floor(floor(n/4)/25)",
            "ceil(-trunc(n/3)/5+1/2)", "trunc(ceil(n/-3)/4)", "floor(n*phi)+n", "max(A,2)", "floor(log(n)+sqrt(n))", "if(n<99,A,B)",
            "A-(A)", "floor(n*n/(n+9))", "floor(4*n*pi)",
        ];
        let text = inputs.pick(&shapes).replace('A', &chain(&mut inputs)).replace('B', &chain(&mut inputs));
        let backend = inputs.pick(BACKENDS);
        let range = some_range(&mut inputs, backend);
        if let Some(prover) = prover(&text, backend) && let Some(priced) = prover.way_without_scan(&range, 1e9) && priced.cost < 1e8 {
            gives_true_counts(&prover, &priced.way, &range);
        }
    }

    #[test]
    fn an_enclosure_holds_every_term(seed: u64) {
        let mut inputs = Inputs::from_seed(seed);
        let shape = inputs.pick(&["A", "(A)*(B)", "(A)/(B)", "A-(B)", "abs(A-(B))", "(n-C)*(n-C)", "1/(n-C)", "(n-C)^-2", "(A)^(B)"]);
        let backend = inputs.pick(BACKENDS);
        let range = some_range(&mut inputs, backend);
        let centre = format!("({}+1/2)", range.first().clone() + 9);
        let text = shape.replace('C', &centre).replace('A', &chain(&mut inputs)).replace('B', &chain(&mut inputs));
        let Some(Prover { computation, .. }) = prover(&text, backend) else { return Ok(()) };
        let mut enclosure = computation.enclosure();
        let outcome = enclosure.run(&range.first().clone().into(), &range.last().clone().into());
        let is_below = |x: &crate::Real, y: &crate::Real| x.compare(y, Default::default()).unwrap().is_le();
        for term in range.iter().map(|n| enclosure.term(&n.into())) {
            match (outcome, enclosure.result()) {
                (Ok(()), Some([low, high])) => prop_assert!(term.is_ok_and(|x| is_below(&low, &x) && is_below(&x, &high)), "{text}"),
                (Err(enclosure::Stop::Unable), _) => prop_assert!(term.is_err(), "{text}"),
                _ => {}
            }
        }
    }
}
