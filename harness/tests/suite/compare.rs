//! `nestfloor compare`.

use serde_json::json;

use crate::support::{json, output, timeless};

const MAIN_JOB: &str = "compare floor(sqrt(2)*n*floor(sqrt(2)*n)) --n 1..1e6";

#[test]
fn the_main_job() {
    let result = json(MAIN_JOB);
    let backends = result["backends"].as_array().unwrap();
    let named = |name: &str| backends.iter().find(|backend| backend["name"] == name).unwrap();
    assert_eq!(named("f64")["wrong"], 5977);
    let first =
        json!({"n": "11482", "inputs": {"n": "11482"}, "got": "263672646", "want": "263672645"});
    assert_eq!(named("f64")["first_wrong"], first);
    assert_eq!(named("rational")["unable"], 1_000_000);
    assert_eq!(named("certified")["first_wrong"], json!(null));
    let fastest = named(result["fastest_exact"].as_str().unwrap());
    assert_eq!((&fastest["wrong"], &fastest["unable"]), (&json!(0), &json!(0)));
    assert_eq!(result["format"], 1);
}

#[test]
fn the_table_closes_with_the_verdict() {
    let table = output(&format!("{MAIN_JOB} --backend f64,certified"));
    assert!(table.contains("5,977") && table.contains("263672646  263672645"), "{table}");
    assert!(table.ends_with("Fastest exact backend: certified\n"), "{table}");
    assert!(output(&format!("{MAIN_JOB} --backend f32")).contains("No backend here was exact"));
}

#[test]
fn threads_oracle_and_instruction_set_change_nothing() {
    for formula in
        ["floor(pi*n*floor(e*n))", "pi*n*floor(e*n)", "n*floor(e*n)/3", "floor(n*log(abs(n)+2))"]
    {
        let scores = |flags: &str| {
            timeless(json(&format!("compare {formula} --n -5000..9000 {flags}")))["backends"].take()
        };
        let want = scores("--threads 1");
        assert!(want[0]["wrong"].as_u64().unwrap() > 0, "{formula}");
        for flags in ["--threads 3", "--oracle reference", "--instruction-set portable"] {
            assert_eq!(scores(flags), want, "{formula} {flags}");
        }
    }
}

#[test]
fn a_real_formula_is_judged_by_the_tolerance() {
    let wrong = |tolerance: &str| {
        let line = format!("compare pi*n --n 1..3000 --backend f32 --tolerance {tolerance}");
        json(&line)["backends"][0]["wrong"].as_u64().unwrap()
    };
    let error = |n: u16| {
        f64::from(std::f32::consts::PI * f32::from(n)) - std::f64::consts::PI * f64::from(n)
    };
    assert_eq!(wrong("1e-4"), (1..=3000).filter(|&n| error(n).abs() > 1e-4).count() as u64);
    assert_eq!((wrong("0"), wrong("1")), (3000, 0));
}

#[test]
fn a_tiny_mpfr_number_is_judged_like_any_other() {
    let counts = |terms: &str| {
        let score = json(&format!("compare {terms} --backend mpfr:64"))["backends"][0].take();
        json!([score["wrong"], score["unable"]])
    };
    assert_eq!(counts("exp(-n) --n 2e7"), json!([0, 0]));
    assert_eq!(counts("exp(-n) --n 2e7 --tolerance 0"), json!([1, 0]));
    assert_eq!(counts("-3*0.5^n --n 1e9 --tolerance 0"), json!([0, 0]));
}

#[test]
fn a_failed_proof_claims_nothing_and_advice_follows_the_table() {
    let report = output("compare floor(n/3-n/3) --n 1..100");
    assert!(report.contains("No precision was proved enough"), "{report}");
    for terms in ["floor(sqrt(n)^2) --n 1..9", "floor(sqrt(n)^2) --n 1..9 --backend f64"] {
        let report = output(&format!("compare {terms}"));
        assert!(report.contains("Use `certified`") && !report.contains("`rational`"), "{report}");
    }
    let report = output("compare floor(3^n/2) --n 1..20 --backend i64f64");
    assert!(report.contains("exact backend: i64f64") && !report.contains("lacks"), "{report}");
    assert!(output("compare floor(n^pi) --n 1..20").contains("it lacks a function"));
}

#[test]
fn a_constant_too_small_for_mpfr_is_0_in_a_double_and_has_no_known_size() {
    let result = json("compare n*exp(-10^10) --n 2 --backend f64");
    assert_eq!(result["fastest_exact"], "f64");
    assert_eq!(result["sufficient_precision"]["fixed_integer_bits"], json!(null));
}

#[test]
fn wrong_terms_are_counted_in_their_stretches() {
    let result = json("compare floor(0.29*n) --n 1..3e5 --backend f64 --no-precision");
    let firsts: Vec<u32> = result["stretches"]
        .as_array()
        .unwrap()
        .iter()
        .map(|n| n.as_str().unwrap().parse().unwrap())
        .collect();
    let mut want = vec![0; firsts.len()];
    for n in (1..=300_000).filter(|&n| (0.29 * f64::from(n)) as u32 != 29 * n / 100) {
        want[firsts.partition_point(|&first| first <= n) - 1] += 1;
    }
    assert_eq!(result["backends"][0]["wrong_by_stretch"], json!(want));
}

#[test]
fn exact_backends_within_the_noise_are_level() {
    let level = |terms: u64, times: [f64; 3]| {
        let result = json("compare floor(0.29*n) --n 1..100 --backend rational,certified,mpfr:2");
        let mut result: nestfloor_harness::compare::Comparison =
            serde_json::from_value(result).unwrap();
        result.backends.iter_mut().zip(times).for_each(|(score, time)| score.ns_per_term = time);
        (result.terms, result.fastest_exact) = (terms, Some("certified".to_owned()));
        result.level_with_fastest().map(|score| score.name.clone()).collect::<Vec<_>>()
    };
    assert_eq!(level(1000, [12.0, 10.0, 10.0]), ["rational"]);
    assert!(level(1000, [14.0, 10.0, 10.0]).is_empty());
    assert_eq!(level(10, [14.0, 10.0, 10.0]), ["rational"]);
}
