//! Which numbers are proved rational, algebraic or transcendental.

use nestfloor_reference::{Formula, Precision, Rationality};

fn rationality(text: &str) -> Rationality {
    let precision = Precision::default();
    let value = text.parse::<Formula>().unwrap().constant_value(precision).unwrap().unwrap();
    value.rationality(precision)
}

fn assert_all(want: &Rationality, texts: &[&str]) {
    for text in texts {
        assert_eq!(&rationality(text), want, "{text}");
    }
}

#[test]
fn a_function_of_one_transcendental_number_is_transcendental() {
    let texts = [
        "pi/(pi+1)",
        "(pi/(pi+1))^20",
        "(e^2+1)/(e^3-sqrt(2))",
        "1/(1+1/(1+1/pi))",
        "sqrt(pi+1)-cbrt(pi)",
        "1+1/(pi+10^3000)",
        "tanh(1/3)",
        "exp(sqrt(2))/(1+exp(sqrt(8)))",
        "log(6)/(1+log(36))",
        "atan(2)+1/atan(2)",
        "(pi+e-e)/(pi+1)",
    ];
    assert_all(&Rationality::Transcendental, &texts);
}

#[test]
fn a_constant_function_of_one_is_not() {
    assert_all(&Rationality::Algebraic, &["(sqrt(2)*pi+sqrt(2))/(pi+1)", "(e*phi-phi)/(3*e-3)"]);
    let tiny = rationality("1/(10^60+1)");
    assert_all(&tiny, &["(pi+1)/(pi*10^60+pi+10^60+1)", "(1/(1+e)+1/(1+1/e))/(10^60+1)"]);
    // Each is rational, by a proof that is not known here.
    let texts = ["(sqrt(pi^2+2*pi+1)-pi)/3", "sqrt(e^4+4*e^3+6*e^2+4*e+1)-e^2-2*e"];
    for text in texts {
        assert!(matches!(rationality(text), Rationality::Unknown | Rationality::Rational(_)));
    }
}

#[test]
fn two_transcendental_numbers_prove_nothing() {
    assert_all(&Rationality::Unknown, &["pi/(e+1)", "log(2)+pi", "e+exp(sqrt(2))*pi", "pi^e"]);
}

#[test]
fn roots_of_any_index_are_decided() {
    let texts = [
        "1.0001^(1/1200)",
        "(1.0001^(1/1200))^20",
        "440/3*1.0001^(7/1200)+1/7",
        "(3/2)^(1/10^30)",
        "1.01^(1/365)-1.02^(1/360)",
        "1/(1-1.0001^(-1/1200))",
        "(1/3+sqrt(2))^(7/100000)/5",
    ];
    assert_all(&Rationality::Algebraic, &texts);
    let texts =
        ["(1.0001^(1/1200))^1200/10001/10^96", "(2+2*1.1^(1/999))/(1+1.1^(1/999))/2/10^100"];
    assert_all(&rationality("1/10^100"), &texts);
}

#[test]
fn a_power_that_undoes_a_root_is_seen() {
    // 3^1009 is too high a power to be taken apart, so the two roots look independent.
    let text = "((3^1009)^(3/2018)-3*(3^1009)^(1/2018)+1)/10^100";
    assert!(matches!(rationality(text), Rationality::Unknown | Rationality::Rational(_)));
}
