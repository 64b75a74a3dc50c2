//! The emulated backends in the commands.

use nestfloor::backends::BackendName;
use serde_json::{Value, json};

use crate::support::{assert_fails, json, output};

const MAIN_JOB: &str = "floor(sqrt(2)*n*floor(sqrt(2)*n))";

fn names(result: &Value) -> Vec<&str> {
    let scores = result["backends"].as_array().unwrap();
    scores.iter().map(|score| score["name"].as_str().unwrap()).collect()
}

#[test]
fn all_lists_more_than_the_default() {
    let standard = ["f32", "f64", "dd", "i32f32", "i64f64", "mpfr:128", "rational", "certified"];
    assert_eq!(names(&json("compare floor(n/3) --n 1..9")), standard);
    let all = json("compare floor(n/3) --n 1..9 --backend f64,all,decimal:5");
    assert_eq!(names(&all).len(), BackendName::ALL.len() + 1);
    for score in all["backends"].as_array().unwrap() {
        assert_eq!(score["emulated"] == true, !standard.contains(&score["name"].as_str().unwrap()));
    }
}

#[test]
fn an_emulated_time_is_marked_and_never_wins() {
    let line = format!("compare {MAIN_JOB} --n 1..20000 --backend f64,fixed:42.79,f128");
    let text = output(&line);
    assert!(
        text.contains(" ~") && text.ends_with("Exact, but emulated: fixed:42.79, f128\n"),
        "{text}"
    );
    assert_eq!(json(&line)["fastest_exact"], Value::Null);
    assert_eq!(json(&format!("{line},mpfr:5000"))["fastest_exact"], "mpfr:5000");
    assert!(output(&format!("{line} --csv")).contains(",emulated\n"));
    assert_eq!(json("identity 3/2 7/4 --backend f16")["fastest"], Value::Null);
    assert_eq!(json("identity 3/2 7/4 --backend f16,certified")["fastest"], "certified");
}

#[test]
fn a_name_gives_its_sizes_within_limits() {
    for name in ["fixed:1.0", "fixed:128.128", "decimal:1", "decimal:10000"] {
        assert_eq!(name.to_uppercase().parse::<BackendName>().unwrap().to_string(), name);
    }
    for name in ["fixed:0.8", "fixed:129.128", "fixed:16", "decimal:0", "decimal:10001", "f8"] {
        assert_fails(&format!("compare n --n 1 --backend {name}"), 2, "the limit of 256 bits");
    }
    assert_fails("seq n --n 1 --backend all", 2, "takes one backend");
}

#[test]
fn each_study_takes_each() {
    for name in BackendName::ALL.iter().filter(|name| name.format().is_emulated()) {
        let proved = json(&format!("prove floor(n/7*7) --n 1..2000 --backend {name}"));
        let scanned =
            &json(&format!("compare floor(n/7*7) --n 1..2000 --backend {name}"))["backends"][0];
        assert_eq!(proved["wrong"], scanned["wrong"].to_string(), "{name}");
        let found =
            json(&format!("hunt --backend {name} --trials 100 --findings 1"))["findings"][0].take();
        let [formula, n] = ["formula", "n"].map(|field| found[field].as_str().unwrap());
        let shown = json(&format!("explain {formula} --n {n} --backend {name}"));
        assert_eq!((&shown["right"], &shown["got"]), (&json!(false), &found["got"]), "{name}");
        assert_eq!(
            json(&format!("identity 3/2 5/4 --backend {name}"))["backends"][0]["exact"],
            true
        );
    }
}

#[test]
fn decimals_hold_money_and_are_proved_without_a_scan() {
    let line = "prove int(price*100) --from python --for price=0..1e12:0.01 --backend decimal";
    assert_eq!(json(&format!("{line}:14"))["wrong"], "0");
    assert_eq!(json(&format!("{line}:13"))["first_wrong"]["inputs"]["price"], "10000000000001/100");
}

#[test]
fn explain_gives_the_side_of_an_argument_that_would_round_to_an_integer() {
    let shown = output("explain floor(n/3*3) --n 1 --backend decimal:28");
    assert!(shown.contains("decimal:28  below 1 gives 0"), "{shown}");
    let shown = output("explain floor(0.24*n) --n 10 --digits 0");
    assert!(shown.contains("exact  above 2 gives 2"), "{shown}");
}
