//! The check of users' functions, on faults whose first input is known.

use std::collections::HashSet;

use nestfloor::check::{Report, Search};
use nestfloor::{Range, TermError, check};

fn first_failure(report: Result<Report, TermError>) -> i128 {
    report.unwrap().failure.expect("a failure").n.to_i128().unwrap()
}

fn search(formula: &str, range: &str) -> Search {
    Search::new(&formula.parse().unwrap(), &range.parse::<Range>().unwrap()).with_trials(20_000)
}

#[test]
fn it_finds_the_first_wrong_root_logarithm_and_product() {
    let root = |n: u64| (n as f64).sqrt() as u64;
    assert_eq!(first_failure(check(root, "floor(sqrt(n))", ..1 << 62)), 67_108_865_i128.pow(2) - 1);
    let (phi, fibonacci) = (0.5 + 1.25_f64.sqrt(), 102_334_155);
    assert_eq!(
        first_failure(search("floor(phi*n)", "1..1e12").run(|n: i64| (phi * n as f64).floor())),
        fibonacci
    );
    let length = |n: u64| (n as f64).to_bits().cast_signed() / (1 << 52) - 1023;
    assert_eq!(first_failure(search("floor(log2(n))", "0..2^63").run(length)), (1 << 54) - 1);
    let root_two = |n: i64| 2_f64.sqrt() * n as f64;
    let nested =
        check(|n| (root_two(n) * root_two(n).floor()).floor(), "floor(nest(sqrt(2)*n,2))", 1..)
            .unwrap();
    assert!(nested.is_exhaustive && nested.tried == 11_482, "{nested}");
}

#[test]
fn it_aims_at_ties_that_no_landmark_is_near() {
    // The first n with 1000003 | 7919n + 12345 from 10^15 on.
    let wrong_at_ties =
        |n: i128| (7919 * n + 12_345 - i128::from(n >= 10_i128.pow(15))) / 1_000_003;
    let first = (10_i128.pow(15)..).find(|n| (7919 * n + 12_345) % 1_000_003 == 0).unwrap();
    let found =
        first_failure(search("floor((7919*n+12345)/1000003)", "0..1e17").run(wrong_at_ties));
    assert!((first..first + 3_000_000).contains(&found), "{found}");
    let late = |n: i64| if n > 123_456_789_012 { 1 } else { -1 };
    assert_eq!(first_failure(search("sign(n-123456789012)", "0..1e18").run(late)), 123_456_789_012);
}

#[test]
fn it_aims_at_the_ties_of_curves() {
    let pell = |n: i64| ((2 * n * n) as f64).sqrt().floor();
    assert!(first_failure(check(pell, "floor(sqrt(2*n^2))", 0..1_000_000_000)) >= 93_222_358);
    let quotient = |n: i64| (n as f64 / (n as f64).ln()).floor();
    assert!(!search("floor(n/log(n))", "2..1e12").run(quotient).unwrap().is_ok());
}

#[test]
fn the_smallest_failure_is_the_nearest_to_zero() {
    assert_eq!(first_failure(check(|n: i32| n / 7, "floor(n/7)", ..)), -1);
    let clipped = |n: i64| n.clamp(-5_000_000_011, 7_000_000_000);
    assert_eq!(first_failure(search("n", "-1e15..1e15").run(clipped)), -5_000_000_012);
    assert_eq!(first_failure(search("n", "-1e15..-1e9").run(clipped)), -5_000_000_012);
    let report = search("n", "0..1e9")
        .run(|n: u32| if n < 77 { n } else { std::panic::resume_unwind(Box::new(())) });
    assert_eq!(
        report.unwrap().failure.map(|failure| (failure.n, failure.got)),
        Some((77.into(), "a panic".into()))
    );
}

#[test]
fn it_counts_each_input_once_and_keeps_to_the_range() {
    for (range, step, is_whole) in [
        ("-100..100", 1, true),
        ("-1e12..1e13", 7, false),
        ("-9000..-5", 4, true),
        ("1e18..2e18", 1000, false),
    ] {
        let (ends, mut seen) = (range.parse::<Range>().unwrap(), HashSet::new());
        let report =
            search("floor(n/3)+floor(sqrt(abs(n)))", range).with_step(step).run(|n: i64| {
                let is_in = *ends.first() <= n
                    && *ends.last() >= n
                    && (n - ends.first().clone()).is_divisible_u(step);
                assert!(is_in && seen.insert(n), "{n}");
                n.div_euclid(3) + n.abs().isqrt()
            });
        let report = report.unwrap();
        assert!(report.is_ok() && report.to_string().contains("no proof"), "{report}");
        assert_eq!((report.tried, report.is_exhaustive), (seen.len() as u64, is_whole));
        assert_eq!(is_whole, (ends.count() - 1u32) / step + 1u32 == report.tried);
    }
}

#[test]
fn inputs_without_a_term_are_left_out_but_not_all_of_them() {
    let report = check(|n: i32| 60_i32.div_euclid(n), "floor(60/n)", 0..10).unwrap();
    assert_eq!((report.is_ok(), report.tried, report.skipped), (true, 9, 1));
    assert!(report.is_exhaustive);
    let past_a_limit =
        check(|n: u32| rug::Integer::from(1) << n, "2^n", 1_048_574..1_048_590).unwrap();
    assert!(past_a_limit.skipped > 0 && !past_a_limit.is_exhaustive);
    assert!(search("n", "0..9").with_trials(1).run(|n: u8| n).unwrap().is_exhaustive);
    assert!(matches!(check(|n: i32| n, "floor(log(n))", -9..0), Err(TermError::Eval(_))));
    assert!(matches!(check(|n: i32| n, "n/2", 0..9), Err(TermError::NotInteger { .. })));
    assert!(matches!(check(|n: i32| n, "n", 3..3), Err(TermError::Input(_))));
    assert!(matches!(search("n", "0..256").run(|n: u8| n), Err(TermError::Input(_))));
}

#[cfg(feature = "proptest")]
#[test]
fn the_strategy_finds_a_wrong_root_and_shrinks_it() {
    use proptest::test_runner::{TestError, TestRunner};
    let inputs = search("floor(sqrt(n))", "0..2^62").strategy::<u64>().unwrap();
    let outcome = TestRunner::new(crate::support::seeded(256)).run(&inputs, |n| {
        proptest::prop_assert_eq!((n as f64).sqrt() as u64, n.isqrt());
        Ok(())
    });
    assert!(matches!(outcome, Err(TestError::Fail(_, n)) if n < 1 << 57), "{outcome:?}");
}
