//! Floor sums and `prove`, against brute force.

use nestfloor::backends::{BackendName, Certified};
use nestfloor::linear::{self, LinearError};
use nestfloor::{Program, Range};
use nestfloor_harness::inputs::Inputs;
use nestfloor_harness::{Silent, compare};
use proptest::prelude::*;
use rug::Integer;
use serde_json::json;

use crate::support::{assert_fails, fused, json, output, program, seeded};

const SHAPES: &[&str] = &[
    "floor(C*n)",
    "floor(n/C)",
    "floor(C*n+D)",
    "floor(D-n/C)",
    "ceil(n*C)",
    "round(n*C)",
    "floor((n+D)*C)",
    "floor(n*3/C)",
    "-floor(n*C-D+1/3)",
    "floor(n*C/D)",
    "floor(floor(n*C)/3)",
    "ceil(1/2-floor(n/4+D)/5)",
];

/// A linear floor with random constants.
pub fn linear_floor(inputs: &mut Inputs) -> Program {
    let shape = SHAPES[inputs.below(SHAPES.len() as u32) as usize];
    let [c, d] = [(); 2].map(|()| format!("({})", inputs.constant()));
    program(&shape.replace('C', &c).replace('D', &d))
}

fn assert_proof_matches_scan(program: &Program, range: &Range, backend: &str) {
    let backend: BackendName = backend.parse().unwrap();
    let proof = match linear::prove(program, range, backend) {
        Err(LinearError::Unsupported(why)) => {
            let text = program.formula().to_string();
            return assert!(
                why.contains("three") && (text.contains("(n*") || backend.format().is_emulated())
                    || why.contains("range"),
                "{text}: {why}"
            );
        }
        proof => proof.unwrap(),
    };
    let mut options = compare::Options::default();
    options.sufficient_precision = false;
    let scan = compare::run(program, range, &[backend.backend()], &options, &Silent)
        .unwrap()
        .backends
        .remove(0);
    let case = format!("{program:?} on {range} in {backend}");
    assert_eq!((proof.wrong, proof.unable), (scan.wrong.into(), scan.unable.into()), "{case}");
    assert_eq!(proof.first_wrong, scan.first_wrong.map(|first| first.n), "{case}");
    assert_eq!(proof.first_unable, scan.first_unable.map(|first| first.n), "{case}");
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn floor_sums_match_a_scan(seed: u64) {
        let mut inputs = Inputs::from_seed(seed);
        let (a, b) = (linear_floor(&mut inputs), linear_floor(&mut inputs));
        let both = program(&format!("{}-3*({})+n/2", a.formula(), b.formula()));
        let first = inputs.n(&a, 130) - inputs.below(500);
        let range = Range::new(first.clone(), first + inputs.below(1000)).unwrap();
        let scanned = Certified.sum(&both, &range, |_| {}).unwrap().unwrap().0;
        prop_assert_eq!(linear::floor_sum(&both, &range).unwrap().unwrap(), scanned);
    }

    #[test]
    fn proofs_match_a_scan_at_small_precisions(seed: u64, bits in 2u32..13, first in -6000..200, count in 0..9000) {
        let program = linear_floor(&mut Inputs::from_seed(seed));
        assert_proof_matches_scan(&program, &Range::new(first, first + count).unwrap(), &format!("mpfr:{bits}"));
    }

    #[test]
    fn proofs_match_a_scan_in_emulated_types(seed: u64, size in 0u32..4, first in -3000..200, count in 0..4000) {
        let program = linear_floor(&mut Inputs::from_seed(seed));
        let program = if seed % 2 == 0 { fused(&program) } else { program };
        let sized = [format!("decimal:{}", size + 1), format!("fixed:{}.{}", 13 - size, 3 * size)];
        for backend in sized.iter().map(String::as_str).chain(["f16", "bf16"]) {
            assert_proof_matches_scan(&program, &Range::new(first, first + count).unwrap(), backend);
        }
    }

    #[test]
    fn proofs_match_a_scan_in_machine_types(seed: u64) {
        let mut inputs = Inputs::from_seed(seed);
        let program = linear_floor(&mut inputs);
        for (backend, bits) in [("f32", 32), ("f32", 130), ("f64", 64), ("i32f32", 32), ("i64f64", 64)] {
            let first: Integer = inputs.n(&program, bits) - 1500;
            assert_proof_matches_scan(&program, &Range::new(first.clone(), first + 3000).unwrap(), backend);
        }
    }
}

#[test]
fn a_line_through_a_lattice_point_is_summed_exactly() {
    for formula in
        ["floor(sqrt(2)*(n-37))", "floor(pi*n-5*pi+2)", "ceil(e*n)", "floor(n/3+sqrt(2))"]
    {
        let (program, range) = (program(formula), Range::new(-50, 80).unwrap());
        let scanned = Certified.sum(&program, &range, |_| {}).unwrap().unwrap().0;
        assert_eq!(linear::floor_sum(&program, &range).unwrap().unwrap(), scanned, "{formula}");
    }
}

#[test]
fn seq_sums_a_linear_floor_without_a_scan() {
    assert_eq!(
        output("seq floor(n*sqrt(2)) --n 1..10^20 --sum"),
        "7071067811865475244029154299167145145289\n"
    );
    // ⌊x⌋ + ⌊−x⌋ = −1 for every x that is no integer.
    assert_eq!(
        output("seq floor(n*sqrt(2)) --n -10^100..10^100 --sum"),
        format!("-1{}\n", "0".repeat(100))
    );
    assert_fails("seq floor(n*sqrt(2)) --n 1..10^2000 --sum", 2, "4096 bits");
}

#[test]
fn prove_gives_the_counts_of_brute_force() {
    for (constant, wrong, first) in [("phi", "376", "102334155"), ("sqrt(2)", "428", "93222358")] {
        let proved = json(&format!("prove floor(n*{constant}) --n 1..2*10^9 --backend f64"));
        assert_eq!((&proved["wrong"], &proved["first_wrong"]["n"]), (&json!(wrong), &json!(first)));
    }
    assert!(output("prove floor(n/3) --n -2^52..2^52").contains("gets every term right"));
}

#[test]
fn long_ranges_add_up_from_their_parts() {
    let wrong = |range: &str, backend: &str| {
        let proof = linear::prove(
            &program("floor(n*pi)"),
            &range.parse().unwrap(),
            backend.parse().unwrap(),
        );
        proof.unwrap().wrong
    };
    for backend in ["f32", "f64"] {
        let parts = wrong("2^59..7*10^17", backend) + wrong("7*10^17+1..2^60", backend);
        assert_eq!(wrong("2^59..2^60", backend), parts);
    }
    assert_proof_matches_scan(&program("floor(n*pi)"), &"2^25..2^26".parse().unwrap(), "f32");
}

#[test]
fn what_cannot_be_proved_says_what_to_run() {
    let scan = "nestfloor compare 'floor(n*floor(pi*n)/3)' --n 1..9 --backend f64";
    assert_fails("prove floor(n*floor(pi*n)/3) --n 1..9", 2, scan);
    assert_fails("prove floor(pi*n) --n 1..9 --backend dd", 2, "nestfloor compare");
    let too_long =
        linear::prove(&program("floor(pi*n)"), &"1..10^40".parse().unwrap(), BackendName::F64);
    assert!(
        matches!(too_long, Err(LinearError::TooSlow { first_wrong: Some(n), .. }) if n == 131_002_976)
    );
}

#[test]
fn prove_names_the_cause_where_no_number_comes_out() {
    let report = output("prove floor(n/1e-30) --n 1..100 --backend i32f32");
    assert!(report.contains("first at n = 1: not a finite number."), "{report}");
    assert!(report.ends_with("Proved: i32f32 gives no number for any term.\n"), "{report}");
    let result = json("prove floor(n/2) --n 1..2^40 --backend i32f32");
    assert_eq!(result["first_unable_cause"], "overflow");
}
