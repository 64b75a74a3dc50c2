//! The lemmas of section 3, the limit law, and `nestfloor theorem`.

use std::num::NonZeroU32;

use nestfloor::distribution::{Coefficient, LimitLaw, f, g, product_density};
use nestfloor::reference::Rationality;
use nestfloor::{Precision, Real};
use nestfloor_harness::inputs::Inputs;
use proptest::prelude::*;
use rug::{Integer, Rational, ops::Pow};
use serde_json::{Value, json};

use crate::support::{assert_fails, json, output, program, seeded};

fn f_of(l: u32, y: &[Rational]) -> Rational {
    let y: Vec<Real> = y.iter().cloned().map(Real::from).collect();
    f(NonZeroU32::new(l).unwrap(), &y, Precision::default()).unwrap().as_rational().unwrap().clone()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn lemma_1_holds(seed: u64, k in 1u32..7, l in 1u32..6) {
        let mut inputs = Inputs::from_seed(seed);
        let x = inputs.fraction() * 13u32 + inputs.fraction();
        let scale = Integer::from(Integer::factorial(k)) * l;
        let y: Vec<Rational> = (1..k).map(|j| (x.clone().pow(j) / &scale).rem_floor()).collect();
        let nested = (1..k).fold(x.clone(), |inner, _| inner.floor() * &x);
        prop_assert!((nested / l - x.pow(k) / (k * l) + f_of(l, &y)).is_integer());
    }

    #[test]
    fn the_papers_two_examples_of_f(seed: u64) {
        let mut inputs = Inputs::from_seed(seed);
        let [y, z] = [(); 2].map(|()| inputs.fraction().rem_floor());
        let floors = |x: &Rational, l: u32| (1..l).map(|i| (Rational::from((i, l)) + x).floor()).sum::<Rational>();
        let (alpha_1, beta_1) = ((y.clone() * 6u32).rem_floor(), floors(&y, 6));
        let f_23 = ((alpha_1.clone().square() - beta_1.clone().square()) / 6u32).rem_floor();
        prop_assert_eq!(f_of(3, std::slice::from_ref(&y)), f_23.clone());
        let (alpha_2, beta_2) = (((z.clone() - &f_23) * 3u32).rem_floor(), floors(&(z.clone() - f_23).rem_floor(), 3));
        let sum = alpha_2 * &alpha_1 * 3u32 + alpha_1.pow(3u32) - beta_2 * &beta_1 * 3u32 + beta_1.pow(3u32);
        prop_assert_eq!(f_of(1, &[y, z]), (sum / 3u32).rem_floor());
    }
}

#[test]
fn lemma_2s_function_and_density() {
    assert_eq!([g(1, &[0.5, 0.25, 0.75]), g(2, &[0.5, 0.25, 0.5, 1.0])], [1.625, 6.25]);
    let mass = |k, end: f64| {
        (0..100_000)
            .map(|i| product_density(k, end * (f64::from(i) + 0.5) / 1e5) * end / 1e5)
            .sum::<f64>()
    };
    // P(xy < t) = t − t·ln t.
    assert!(
        (mass(1, 0.5) - 0.5 * (1.0 + 2f64.ln())).abs() < 1e-5 && (mass(4, 1.0) - 1.0).abs() < 1e-5
    );
}

#[test]
fn the_limit_law_differs_from_that_of_g() {
    let shown = |c: Coefficient| format!("{:.5}{:+.5}i", c.re, c.im);
    for (k, law, of_g) in [
        (2, "0.24413+0.17171i", "0.24413+0.17171i"),
        (3, "0.05685+0.14327i", "0.08053+0.18655i"),
        (4, "-0.00815+0.02631i", "-0.01008+0.03487i"),
    ] {
        let limit = LimitLaw::new(k, 1).unwrap();
        assert_eq!(
            [shown(limit.coefficient(1)), shown(limit.g_coefficient(1).unwrap())],
            [law, of_g]
        );
    }
    // For k = 2 it is the Fresnel integral (C(2) + iS(2))/2.
    let fresnel = LimitLaw::new(2, 1).unwrap().coefficient(1);
    assert!(
        (fresnel.re - 0.244_126_703_037_670_4).hypot(fresnel.im - 0.171_707_839_181_849_1)
            < fresnel.error
    );
    assert!(LimitLaw::new(9, 1).unwrap().coefficient(1).sampled);
}

#[test]
fn rationality_is_decided_where_it_can_be() {
    let kind = |text: &str| match program(text)
        .reference()
        .at(&0.into())
        .unwrap()
        .rationality(Precision::default())
    {
        Rationality::Rational(x) => x.to_string(),
        other => format!("{other:?}"),
    };
    for (text, want) in [
        ("(sqrt(2)+sqrt(3))^2-2*sqrt(6)", "5"),
        (
            "(sqrt(3+2*sqrt(2))-sqrt(2))/(10^50+1)",
            "1/100000000000000000000000000000000000000000000000001",
        ),
        ("1+sqrt(2)/10^300", "Algebraic"),
        ("phi^20", "Algebraic"),
        ("exp(log(2)/3)", "Algebraic"),
        ("pi*pi-sqrt(2)*pi", "Transcendental"),
        ("sqrt(1/(e+1))", "Transcendental"),
        ("(pi+1)/(1+pi)", "1"),
        ("pi+e", "Unknown"),
        ("pi*e", "Unknown"),
    ] {
        assert_eq!(kind(text), want, "{text}");
    }
}

fn verdicts(line: &str) -> Value {
    let result = json(&format!("theorem {line}"));
    json!([result["hypothesis_holds"], result["predicted"], result["observed"]])
}

#[test]
fn predictions_stand_beside_measurements() {
    assert_eq!(verdicts("pi 3 --n 1..1e5"), json!([true, "uniform", "uniform"]));
    assert_eq!(verdicts("2^(1/3) 3 --n 1..1e5"), json!([true, "not uniform", "not uniform"]));
    assert_eq!(verdicts("sqrt(2) 4 --n 1..1e5"), json!([false, "unknown", "not uniform"]));
    assert_eq!(verdicts("pi+e 3 --n 1..1e5"), json!([null, "unknown", "uniform"]));
    assert_eq!(verdicts("-3/7 1 --n 1..1e4"), json!([true, "not uniform", "not uniform"]));
    // Here the bias is at h = 2·37.
    assert_eq!(verdicts("sqrt(2/37) 2 --n 1..1e6"), json!([true, "not uniform", "not uniform"]));
}

#[test]
fn the_measured_bias_is_the_limit_laws() {
    let result = json("theorem (3/2)^(1/3) 3 --n 1..2e6");
    assert_eq!(result["nested"]["bias"]["h"], "6");
    for bias in [&result["nested"]["bias"], &result["theorem_sequence"]["bias"]] {
        let off =
            |part: &str| bias[part].as_f64().unwrap() - bias["expected"][part].as_f64().unwrap();
        assert!(off("re").hypot(off("im")) < 0.003, "{bias}");
    }
    let counts = result["theorem_sequence"]["distribution"]["histogram"].as_array().unwrap();
    for (count, share) in counts.iter().zip(result["limit_law"]["histogram"].as_array().unwrap()) {
        assert!((count.as_f64().unwrap() / 2e6 - share.as_f64().unwrap()).abs() < 0.001);
    }
}

#[test]
fn a_bias_too_small_to_see_is_not_called_uniform() {
    assert_eq!(verdicts("2^(1/5) 5 --n 1..1e4"), json!([true, "not uniform", "unknown"]));
    assert!(
        output("theorem 2^(1/5) 5 --n 1..1e4")
            .contains("N is too small to see that bias: it takes about")
    );
}

#[test]
fn the_survey_takes_the_cases_outside_the_hypothesis() {
    let cases = json("survey sqrt(2) -2^(1/3) --max-k 4 --n 1..1e4")["cases"].take();
    let named: Vec<String> = cases
        .as_array()
        .unwrap()
        .iter()
        .map(|case| format!("{} {}", case["alpha"].as_str().unwrap(), case["k"]))
        .collect();
    assert_eq!(named, ["sqrt(2) 3", "sqrt(2) 4", "-2^(1/3) 4"]);
}

#[test]
fn the_survey_measures_again_just_the_sequences_in_doubt() {
    // For √5 and k = 5 the Theorem's sequence has a bias of 0.047, which 8,000 terms barely show. For k = 3 it is 0.097.
    let survey = json("survey sqrt(5) --max-k 6 --n 1..8000 --in-doubt 1e5");
    let (mut lengthened, mut seen) = (0, 0);
    for case in survey["cases"].as_array().unwrap() {
        let [short, long] = ["8000", "1e5"]
            .map(|last| json(&format!("theorem sqrt(5) {} --n 1..{last}", case["k"])));
        for name in ["nested", "theorem_sequence"] {
            let first = &short[name];
            let size = |part: &str| first["largest"][part].as_f64().unwrap();
            let over_noise = size("re").hypot(size("im")) / first["noise"].as_f64().unwrap();
            let is_in_doubt = first["observed"] == "unknown" || (0.75..2.0).contains(&over_noise);
            let want = if is_in_doubt { &long[name] } else { first };
            for field in ["terms", "observed", "noise", "largest", "bias", "terms_needed"] {
                assert_eq!(
                    case[name][field], want[field],
                    "{field} of {name} at k = {}",
                    case["k"]
                );
            }
            lengthened += u32::from(is_in_doubt);
        }
        seen += u32::from(case["theorem_sequence"]["observed"] == "not uniform");
    }
    assert!((1..8).contains(&lengthened) && (1..4).contains(&seen), "{lengthened} and {seen}");
    assert_eq!(survey["theorem_sequence"], json!({"agree": seen, "disagree": 0, "open": 4 - seen}));
    assert_eq!(survey["nested"], json!({"agree": 4, "disagree": 0, "open": 0}));
    assert!(output("survey sqrt(5) --max-k 6 --n 1..8000").contains("needs "));
}

#[test]
fn bad_input_is_refused() {
    assert_fails("survey --n 1..1000 --in-doubt 1000", 2, "more than the range's 1000");
    assert_fails("survey --in-doubt 2e13", 2, "limit of 10^13");
    assert_fails("theorem pi 0", 2, "1..=20");
    assert_fails("theorem pi*n 2", 2, "constant");
    assert_fails("theorem pi 2 --bins 0", 2, "bins");
    assert_fails("survey pi", 2, "hypothesis holds");
}

#[test]
fn a_printed_accuracy_covers_the_rounding_to_five_places() {
    assert!(output("theorem 2^(1/3) 3 --n 1..1000").contains("0.05685+0.14327i (to 7.2e-6)"));
}
