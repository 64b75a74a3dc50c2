//! The limits on one term's memory and work, and the pace of a run.

use nestfloor::backends::Mpfr;
use nestfloor::{Fault, Pace, Range, Unable};

use crate::support::{assert_fails, json, output, program};

/// The sum of `term` for K from 1 to `count`.
fn sum(term: &str, count: u32) -> String {
    (1..=count).map(|k| term.replace('K', &k.to_string())).collect::<Vec<_>>().join("+")
}

#[track_caller]
fn assert_too_costly(line: &str) {
    assert_fails(line, 2, "too costly: the limits on one term");
}

#[test]
fn many_long_numbers_are_refused() {
    let nests = sum("nest((pi+K)*n,1000)", 6);
    for command in ["seq", "compare", "dist", "explain", "hunt"] {
        assert_too_costly(&format!("{command} {nests} --n 1e300"));
    }
    assert_too_costly(&format!("seq {} --n 1", nests.replace("*n", "*10^300")));
    // Nothing here is a floor, and each sum holds a copy of n.
    assert_too_costly(&format!("seq pi{} --n 10^315000", "+n".repeat(5000)));
}

#[test]
fn a_branch_that_is_not_taken_costs_nothing() {
    let formula = format!("if(sign(nest(n,120))>0,7,{})", sum("nest((pi+K)*n,1000)", 6));
    assert!(output(&format!("seq {formula} --n 1e300")).ends_with(" 7\n"));
}

#[test]
fn many_long_enclosures_are_refused() {
    assert_too_costly(&format!("seq {} --n 1 --digits 100000", sum("sin(n+K)", 1000)));
    assert_too_costly(&format!("seq {} --n 10^300000", sum("floor(n*sin(K))", 2000)));
    // A logarithm's floor needs few bits, however long its operand.
    let logarithms = sum("floor(log(n+K))", 100);
    assert!(output(&format!("seq {logarithms} --n 10^300000")).ends_with(" 69077500\n"));
}

#[test]
fn many_steps_in_long_floats_are_refused() {
    for formula in [sum("sin(n+K)", 100), sum("n*K", 5000), format!("n+{}", sum("log(K)", 100))] {
        assert_too_costly(&format!("seq {formula} --n 1 --backend mpfr:1048576"));
    }
    assert_eq!(output(&format!("seq {} --n 1 --backend mpfr:1048576", sum("n*K", 10))), "1 55\n");
    // A kernel uses its columns again, but a trace keeps every step.
    let (long, mpfr) = (program(&format!("n{}", "+n".repeat(5000))), Mpfr::new(1 << 20).unwrap());
    assert_eq!(long.evaluate(&mpfr, &1.into()).unwrap_err(), Unable::Exact(Fault::TooCostly));
    assert_eq!(output(&format!("seq {} --n 1 --backend mpfr:1048576", long.formula())), "1 5001\n");
}

#[test]
fn a_power_too_long_to_multiply_out_has_a_sufficient_precision() {
    let result = json("compare floor((1+1/n)^1000000) --n 1e300 --backend f64");
    assert!(result["sufficient_precision"]["mpfr_bits"].as_u64().unwrap() > 990);
}

#[test]
fn long_numbers_get_short_blocks_and_few_threads() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(64).build().unwrap();
    let pace = |text: &str, first: i32, last: i32| {
        let pace = Pace::new(&program(text), &Range::new(first, last).unwrap(), 64).unwrap();
        (pace.block_count(), pool.install(|| pace.threads()))
    };
    assert_eq!(pace("floor(nest(pi*n,20))", 1, 1_000_000), (4096, 64));
    assert_eq!(pace("sqrt(n)+1/n", 1, 1_000_000), (4096, 64));
    assert!(pace(&sum("sqrt(n+K)", 1000), 1, 2).0 < 64);
    assert!(pace(&format!("2^n{}", "+1".repeat(500)), 1_000_000, 1_000_000).1 < 10);
    // The longest numbers are in the middle.
    assert!(pace("binomial(80000,n)", 0, 80_000).0 < 64);
}

#[test]
fn cheap_steps_on_long_numbers_are_not_too_costly() {
    let sum =
        |count: u32, term: fn(u32) -> String| (1..=count).map(term).collect::<Vec<_>>().join("+");
    let (powers, halves) =
        (sum(16, |k| format!("(n+{k})^n")), sum(200, |k| format!("(2^n+{k})/2^n")));
    let seq = |line: String| crate::support::output(&format!("seq {line}"));
    assert_eq!(seq(format!("floor({powers}) --n 4 --backend mpfr:1048576")), "4 722312\n");
    assert_eq!(seq(format!("floor({halves}) --n 1000000")), "1000000 200\n");
}
