//! `nestfloor hunt` and `nestfloor explain`.

use std::collections::BTreeSet;

use serde_json::json;

use crate::support::{assert_fails, json, output, run_with_input};

#[test]
fn each_finding_replays() {
    let result = json("hunt --backend f64 --seed 3 --trials 600");
    let findings = result["findings"].as_array().unwrap();
    let causes: BTreeSet<_> =
        findings.iter().map(|finding| finding["cause"].as_str().unwrap()).collect();
    assert_eq!(causes.len(), 4, "{causes:?}");
    for finding in findings {
        assert!(finding["formula"].as_str().unwrap().len() < 40, "{finding}");
        let mut words = shlex::split(finding["replay"].as_str().unwrap()).unwrap();
        words.push("--json".into());
        let shown: serde_json::Value =
            serde_json::from_str(&run_with_input(&words[1..], b"").out).unwrap();
        assert_eq!([&shown["got"], &shown["want"]], [&finding["got"], &finding["want"]]);
        assert_ne!(shown["got"], shown["want"]);
    }
}

#[test]
fn a_hunt_depends_on_its_seed_alone() {
    let hunt = |flags: &str| output(&format!("hunt --backend f32 --trials 100 {flags}"));
    assert_eq!(hunt("--seed 5 --threads 1"), hunt("--seed 5 --threads 3"));
    assert_ne!(
        hunt("--seed 5").lines().skip(1).collect::<String>(),
        hunt("--seed 6").lines().skip(1).collect::<String>()
    );
}

#[test]
fn a_given_formula_has_its_n_searched() {
    let least = |line: &str| {
        let findings = json(&format!("hunt {line} --trials 300"))["findings"].take();
        findings
            .as_array()
            .unwrap()
            .iter()
            .map(|f| f["n"].as_str().unwrap().parse::<rug::Integer>().unwrap().abs())
            .min()
    };
    assert_eq!(least("floor(n*phi)").unwrap(), 102_334_155);
    assert_eq!(least("floor(sqrt(2)*n*floor(sqrt(2)*n))").unwrap(), 11_482);
    assert!(least("floor(n*phi) --n 1e12..2e12").unwrap() >= 1_000_000_000_000u64);
    assert_eq!(least("floor(n*phi) --n 1..1e6"), None);
    assert!(least("floor(e^n)").unwrap() < 40);
}

#[test]
fn a_search_that_could_check_nothing_says_so() {
    assert_fails("hunt log(n) --n -5..0 --trials 1e2", 3, "no value");
    assert!(output("hunt floor(log(n)) --backend i64f64 --trials 99").contains("was unable in"));
}

#[test]
fn nothing_is_found_in_exact_backends() {
    for backend in ["certified", "rational"] {
        assert_eq!(json(&format!("hunt --backend {backend} --trials 500"))["findings"], json!([]));
    }
}

#[test]
fn explain_shows_where_a_backend_parts() {
    let shown = json("explain floor(sqrt(2)*n*floor(sqrt(2)*n)) --n 11482 --backend f64");
    let (inner, outer) = (&shown["floors"][0], &shown["floors"][1]);
    assert_eq!((&inner["want"], &inner["got"]), (&json!("16238"), &json!("16238")));
    assert_eq!((&outer["want"], &outer["got"]), (&json!("263672645"), &json!("263672646")));
    assert_eq!(outer["distance"], "-7.59e-9");
    assert_eq!(shown["first_difference"]["expression"], shown["formula"]);
    assert!(
        output("explain floor(n*n) --n 1e6 --backend i32f32")
            .contains("They first part at n*n: overflow.")
    );
    assert!(
        output("explain floor(pi*n) --n 7 --backend certified")
            .ends_with("certified is right: 21.\n")
    );
}

#[test]
fn explain_names_each_cause() {
    for (line, cause) in [
        ("floor(0.29*n) --n 100", "rounded constant"),
        ("floor(1/n*n) --n 49", "rounded operation"),
        ("floor(n/2) --n 2^54+2", "integer too wide for the type"),
        ("floor(1/(sqrt(n+1)-sqrt(n))) --n 10^14", "cancellation"),
    ] {
        assert_eq!(json(&format!("explain {line}"))["first_difference"]["cause"], cause, "{line}");
    }
}

#[test]
fn explain_says_when_its_digits_hide_the_difference() {
    let report = output("explain pi*n --n 1 --backend f32 --digits 3");
    assert!(report.ends_with("in digits that are not shown: both read 3.142.\n"), "{report}");
}
