//! Levels and their sums, against a scan.

use super::*;
use crate::backends::Certified;

const CASES: &[(&str, &str)] = &[
    ("floor(10^7/n)", "1..3e6"),
    ("mod(10^7,n)", "-3e6..-1"),
    ("floor(sqrt(n))", "0..2e6"),
    ("n*ceil(cbrt(n))", "-1e6..1e6"),
    ("floor(sqrt(abs(n)))^3/2", "-1e6..2e6"),
    ("roundeven(log2(n))*n", "1..2e6"),
    ("floor(10^7/(3000001-n))", "1..3e6"),
    ("(-1)^floor(sqrt(2*n)+1/2)", "5..2e6"),
    ("floor(log(n)/log(3))", "1..1e6"),
    ("if(n<=0,0,floor(log2(n)))", "-9..1e6"),
    ("if(n==5e5,7,floor(sqrt(n)))", "0..2e6"),
];

#[test]
fn sums_by_levels_match_a_scan() {
    for (text, range) in CASES {
        let (program, range): (Program, Range) = (text.parse().unwrap(), range.parse().unwrap());
        let summation =
            Summation::new(&program, &range).unwrap_or_else(|| panic!("no summation for {text}"));
        let (scanned, _) = Certified.sum(&program, &range, |_| {}).unwrap().unwrap();
        assert_eq!(summation.sum(|_| {}).unwrap(), scanned, "{text}");
    }
}

#[test]
fn a_pole_between_the_ends_is_not_passed_over() {
    let (program, range) = ("floor(9/(n-777777))".parse().unwrap(), "1..1e9".parse().unwrap());
    assert!(levels(&program, &range, 100).is_none());
    assert!(Summation::new(&program, &range).unwrap().sum(|_| {}).is_err());
}

#[test]
fn what_jumps_at_every_term_is_left_to_a_scan() {
    for text in ["floor(n^1.5)", "floor(n*log(n))", "floor(sqrt(n))*n*n"] {
        assert!(
            Summation::new(&text.parse().unwrap(), &"1..1e7".parse().unwrap()).is_none(),
            "{text}"
        );
    }
}

#[test]
fn levels_without_terms_are_left_out() {
    let all = levels(&"floor(100/n)".parse().unwrap(), &"1..200".parse().unwrap(), 101).unwrap();
    let firsts: Vec<_> = all.iter().map(|level| level.first.to_u32().unwrap()).collect();
    assert_eq!(
        firsts,
        (1..=200).filter(|&n| n == 1 || 100 / n != 100 / (n - 1)).collect::<Vec<u32>>()
    );
}
