//! Ties that follow from the rules for powers, logarithms and exponentials.

use nestfloor_reference::{Evaluator, Formula, Precision, Real, parse_integer};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn value(text: &str, n: &str) -> Real {
    let formula: Formula = text.parse().unwrap();
    let evaluator = Evaluator::new(&formula, Precision::default());
    let value = evaluator.and_then(|evaluator| evaluator.at(&parse_integer(n).unwrap()));
    value.unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Checks each tie, and numbers beside it, at each n.
fn assert_decided(ties: &[(&str, i32)], ns: &[&str]) {
    for (&(tie, k), n) in ties.iter().flat_map(|tie| ns.iter().map(move |n| (tie, n))) {
        for (text, want) in [
            (format!("floor({tie})"), k),
            (format!("ceil({tie})"), k),
            (format!("floor({tie}-1/10^400)"), k - 1),
            (format!("ceil({tie}+(pi-3)/10^1500)"), k + 1),
        ] {
            assert_eq!(value(&text, n).as_integer().unwrap(), &want, "{text} at {n}");
        }
    }
}

const OF_SUMS: &[(&str, i32)] = &[
    ("log((n+sqrt(2))^2)/log(n+sqrt(2))", 2),
    ("log((n+sqrt(2))^7)/log(n+sqrt(2))", 7),
    ("log((n+sqrt(2))^-3)/log(n+sqrt(2))", -3),
    ("6*log(cbrt(n+sqrt(2)))/log(sqrt(n+sqrt(2)))", 4),
    ("log(n^2+2*sqrt(2)*n+2)/log(n+sqrt(2))", 2),
    ("log(n^2+2*pi*n+pi^2)/log(n+pi)", 2),
    ("log((n+pi)^3)/log(n+pi)", 3),
    ("log2((n+e)^5)/log2(n+e)", 5),
    ("log10((n+sqrt(3))^4)/log10((n+sqrt(3))^2)", 2),
    ("log((n+sqrt(2)+sqrt(3))^3)/log(n+sqrt(2)+sqrt(3))", 3),
    ("log((n*sqrt(2)+1)^2)/log(n*sqrt(2)+1)", 2),
    ("log((1+sqrt(2)/n)^2)/log(1+sqrt(2)/n)", 2),
    ("log((1+pi/n)^3)/log(1+pi/n)", 3),
    ("log((sqrt(n+1)-sqrt(n))^2)/log(sqrt(n+1)+sqrt(n))", -2),
    ("n*log(n+sqrt(2))/log(n+sqrt(2))-n", 0),
    ("log(n+sqrt(2))+log(n-sqrt(2))-log(n^2-2)", 0),
    ("log(n+pi)+log(n+2*pi)-log(n^2+3*pi*n+2*pi^2)", 0),
    ("log(n^2+pi*n)-log(n+pi)-log(n)", 0),
    ("log(n+sqrt(2))^2/log((n+sqrt(2))^2)^2*4", 1),
    ("exp(log(n+pi))-pi-n", 0),
    ("exp(2*log(n+pi))-(n+pi)^2", 0),
    ("exp(log(n+pi)/2)^2-pi-n", 0),
    ("exp(log(n+pi)+log(n+e))-(n+pi)*(n+e)", 0),
    ("exp(log(n+pi)-log(n+e))*(n+e)-pi-n", 0),
    ("2^log2(n+pi)-pi-n", 0),
    ("10^log10(n+sqrt(2))-sqrt(2)-n", 0),
    ("10^(log10(n+pi)+1)-10*pi-10*n", 0),
    ("pi^(log(n+e)/log(pi))-e-n", 0),
    ("(n+pi)^(log(3)/log(n+pi))", 3),
    ("(n+sqrt(2))^(1/log(n+sqrt(2)))/e", 1),
    ("exp(exp(log(log(n+pi))))-pi-n", 0),
    ("exp(log(exp(log(n+pi))+e))-e-pi-n", 0),
    ("log(exp(log(n+pi)))-log(n+pi)", 0),
    ("exp(-log(n+pi))*(n+pi)", 1),
    ("exp(log(1+pi/n))*n-pi-n", 0),
    ("exp(log(n+log(2)))-log(2)-n", 0),
    ("exp(log(n+sin(1)))-sin(1)-n", 0),
    ("sqrt((n+pi)^2)-pi-n", 0),
    ("(n+pi)^pi/(n+pi)^(pi-1)-pi-n", 0),
    ("((n+pi)^sqrt(2))^sqrt(2)-(n+pi)^2", 0),
    ("n^(log(phi+1)/log(phi))/n^2", 1),
    ("2^(log(n^2+2*sqrt(2)*n+2)/log(n+sqrt(2)))", 4),
    ("log(1+exp(1/n))-log(1+exp(-1/n))-1/n", 0),
    ("log(1+n*pi)-log(1+1/(n*pi))-log(n*pi)", 0),
    ("log(1+log(n))-log(1+1/log(n))-log(log(n))", 0),
    ("log(1+n*sqrt(2))-log(1+1/(n*sqrt(2)))-log(n*sqrt(2))", 0),
    ("tanh(atanh(1/n))*n", 1),
];

#[test]
fn ties_of_sums_are_decided_at_any_n() {
    assert_decided(OF_SUMS, &["3", "1e60"]);
    assert_decided(&OF_SUMS[..1], &["1e40", "10^30000"]);
}

const OF_RELATED_LOGARITHMS: &[(&str, i32)] = &[
    ("2^(log(phi+1)/log(phi))", 4),
    ("pi^(log(phi+1)/log(phi))/pi^2", 1),
    ("exp(log(phi+1)/log(phi))/e^2", 1),
    ("2^(log(2*phi+1)/log(phi))", 8),
    ("2^(log(phi-1)/log(phi))*2", 1),
    ("2^(log(3+2*sqrt(2))/log(1+sqrt(2)))", 4),
    ("4^(log(1+sqrt(2))/log(3+2*sqrt(2)))", 2),
    ("2^(log(7+4*sqrt(3))/log(2-sqrt(3)))*4", 1),
    ("2^(2^(log(phi+1)/log(phi)))", 16),
    ("log(log(phi+1)/log(phi))/log(2)", 1),
    ("sqrt(8*log(phi+1)/log(phi))", 4),
    ("(log(phi+1)/log(phi))^3", 8),
    ("(-2)^(log(phi+1)/log(phi))", 4),
    ("pi*log(phi+1)/log(phi)-2*pi", 0),
    ("cos(pi*log(phi+1)/log(phi))", 1),
    ("sin(log(phi+1)/log(phi))/sin(2)", 1),
    ("phi^(log(4)/log(phi+1))", 2),
    ("(phi+1)^(log(3)/log(phi))", 9),
    ("(phi+1)^pi/phi^(2*pi)", 1),
    ("log(phi+1)*log(3)/log(phi)/log(9)", 1),
    ("log(phi+1)/log(phi)+log(3+2*sqrt(2))/log(1+sqrt(2))", 4),
    ("sqrt(2)*log(phi+1)-sqrt(8)*log(phi)", 0),
    ("2^(sqrt(3+2*sqrt(2))-sqrt(2))", 2),
    ("pi^(sqrt(3+2*sqrt(2)))/pi^(1+sqrt(2))", 1),
    ("exp(sqrt(3+2*sqrt(2)))/exp(1+sqrt(2))", 1),
    ("log(2+sqrt(2))/log(2)-log(1+sqrt(2))/log(2)+1/2", 1),
    ("2^(log(5+2*sqrt(6))/log(sqrt(2)+sqrt(3)))", 4),
    ("2^(log(2*cos(pi/5)+1)/log(phi))", 4),
];

#[test]
fn ties_of_related_logarithms_are_decided() {
    assert_decided(OF_RELATED_LOGARITHMS, &["0"]);
}

const OF_EXPONENTIALS: &[(&str, i32)] = &[
    ("log(1+exp(n))-log(1+exp(-n))-n", 0),
    ("log(1+exp(n/3))-log(1+exp(-n/3))-n/3", 0),
    ("log2(1+2^n)-log2(1+2^-n)-n", 0),
    ("log(1+pi^n)/log(pi)-log(1+pi^-n)/log(pi)-n", 0),
    ("log(2+3*exp(n))-log(3+2*exp(-n))-n", 0),
    ("log(exp(n)-1)-log(1-exp(-n))-n", 0),
    ("log(1+exp(n)+exp(2*n))-log(1+exp(-n)+exp(-2*n))-2*n", 0),
    ("log(2*cosh(n))-log(1+exp(-2*n))-n", 0),
    ("log(2*sinh(n))-log(1-exp(-2*n))-n", 0),
    ("log((1+exp(n))/(1+exp(-n)))-n", 0),
    ("log(1+exp(n*sqrt(2)))-log(1+exp(-n*sqrt(2)))-n*sqrt(2)", 0),
    ("log(1+exp(n+pi))-log(1+exp(-n-pi))-n-pi", 0),
    ("log(1+exp(n+1/2))-log(exp(-1/2)+exp(n))+1/2", 1),
    ("log(exp(n)+exp(pi))-log(1+exp(pi-n))-n", 0),
    ("log(1+sqrt(2)*exp(n))-log(sqrt(2)+exp(-n))-n", 0),
    ("log(2+sqrt(2)*exp(n))-log(sqrt(2)+exp(n))-log(2)/2", 0),
    ("log(exp(2*n)-1)-log(exp(n)-1)-log(exp(n)+1)", 0),
    ("log(exp(2*n)-1)-log(exp(n)-1)-log(exp(-n)+1)-n", 0),
    ("1/(1+exp(n))+1/(1+exp(-n))", 1),
    ("sqrt(1+exp(n))/sqrt(1+exp(-n))/exp(n/2)", 1),
    ("2^(log(1+exp(n))-log(1+exp(-n)))/2^n", 1),
    ("log(cosh(n)+sinh(n))-n", 0),
    ("exp(log(1+exp(-n)))-exp(-n)", 1),
    ("log(exp(n+pi))-pi-n", 0),
];

#[test]
fn ties_of_exponentials_are_decided_at_any_n() {
    assert_decided(OF_EXPONENTIALS, &["3", "1000"]);
    assert_decided(&OF_EXPONENTIALS[..1], &["700000"]);
    let tiny_divisor = "floor(log((1+exp(-n))^2)/log(1+exp(-n)))";
    assert_eq!(value(tiny_divisor, "50000").as_integer().unwrap(), &2);
}

#[test]
fn a_relation_that_nearly_holds_is_not_taken_for_one() {
    for (text, want) in [
        ("floor(2^(log(phi+1-1/n)/log(phi)))", 3),
        ("ceil(2^(log(phi+1+1/n)/log(phi)))", 5),
        ("floor(3^(log(n^2+2*pi*n+pi^2-1/n)/log(n+pi)))", 8),
        ("floor(sin(log(phi+1+1/n)/log(phi))/sin(2))", 0),
    ] {
        assert_eq!(value(text, "10^2000").as_integer().unwrap(), &want, "{text}");
    }
    // Only the proof, or the last digits to be tried, can refute this one.
    assert_eq!(value("floor(2^(log(phi+1-1/n)/log(phi)))", "10^12000").as_integer().unwrap(), &3);
    assert_eq!(value("ceil(log(1+exp(-n)))", "1e7").as_integer().unwrap(), &1);
}

/// A positive number.
fn positive() -> impl Strategy<Value = String> {
    let leaves = ["2", "6", "(1/3)", "pi", "e", "phi", "sqrt(2)", "(phi+1)", "exp(-2)", "(10^25)"];
    let forms = ["(A+B)", "(A*B)", "(A/B)", "sqrt(A)", "(A^-2)", "log(1+A)", "(A^(1/(1+B)))"];
    prop::sample::select(leaves.to_vec()).prop_map(String::from).prop_recursive(2, 6, 2, move |x| {
        (prop::sample::select(forms.to_vec()), x.clone(), x)
            .prop_map(|(form, a, b)| form.replace('A', &a).replace('B', &b))
    })
}

/// Each is 0 if C is A.
const DIFFERENCES: [&str; 7] = [
    "log(A*B)-log(C)-log(B)",
    "exp(log(A+B))-C-B",
    "log(1+A)-log(1+1/C)-log(A)",
    "log((A+B)^3)-3*log(C+B)",
    "log(A^2+2*A*B+B^2)-2*log(C+B)",
    "2^(log((1+A)^2)/log(1+C))-4",
    "sqrt(A*B+A)-sqrt(C)*sqrt(B+1)",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// The gap is too narrow for the digits that come before rewriting, and plain in those taken here.
    #[test]
    fn rewriting_agrees_with_digits(
        difference in prop::sample::select(DIFFERENCES.to_vec()),
        a in positive(),
        b in positive(),
        factor in prop::sample::select(vec!["", "*(1+2^-6000)", "*(1-pi/2^6000)", "*exp(2^-6000)"]),
    ) {
        let text = difference.replace('C', &format!("(A{factor})")).replace('A', &a).replace('B', &b);
        let sign = value(&text, "0").sign(Precision::default());
        let digits = value(&text, "0").enclose(10_000);
        let shown = digits.low().cmp0().filter(|&low| Some(low) == digits.high().cmp0());
        prop_assert_eq!(sign, Ok(shown.unwrap_or(std::cmp::Ordering::Equal)), "{}", text);
    }
}

#[test]
fn high_powers_cancel_before_they_are_multiplied_out() {
    let ties = [
        ("(1+1/n)^n*(n/(n+1))^n", 1),
        ("(n+pi)^1000/(n+pi)^999-pi-n", 0),
        ("exp(1000*log(n+pi))/(n+pi)^1000", 1),
    ];
    assert_decided(&ties, &["3", "1e30"]);
    assert_decided(&[("(1+1/n)^n/exp(n*log(1+1/n))", 1)], &["3", "1000"]);
}

#[test]
fn inverse_functions_find_any_rational_angle() {
    let ties = [
        ("atan(tan(pi/n))*n/pi", 1),
        ("asin(sin(-2*pi/n))*n/pi", -2),
        ("acos(cos(3*pi/n))*n/pi", 3),
        ("asin(sin(pi-pi/n))*n/pi", 1),
    ];
    assert_decided(&ties, &["7", "101", "1000", "1e20"]);
    // The digits of this angle suggest π/7 too.
    assert_eq!(value("floor(asin(sin(pi/n)-1/10^200)*n/pi)", "7").as_integer().unwrap(), &0);
}
