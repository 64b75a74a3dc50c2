//! Multiply-and-shift constants, against brute force and against compilers.

use std::process::Command;

use nestfloor::backends::Certified;
use nestfloor::linear::{LinearFloor, Shift};
use nestfloor::{Precision, Program, Range};
use nestfloor_harness::inputs::Inputs;
use proptest::prelude::*;
use rug::Integer;
use serde_json::json;

use crate::linear::linear_floor;
use crate::support::{assert_fails, json, program, run, seeded};

fn exact(program: &Program, n: &Integer) -> Integer {
    program.reference().at(n).unwrap().as_integer().unwrap().clone()
}

/// Whether any constants with this shift give `terms` from n = 0 on. The first two terms bound M.
fn is_possible(terms: &[Integer], shift: u32) -> bool {
    let step = Integer::from(&terms[1] - &terms[0]);
    Range::new((step.clone() - 1) << shift, (step + 1) << shift).unwrap().iter().any(|multiplier| {
        let least = terms
            .iter()
            .zip(0u32..)
            .map(|(term, n)| Integer::from(term << shift) - &multiplier * n);
        least.clone().max().unwrap() - least.min().unwrap() < Integer::from(1) << shift
    })
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_shift_is_the_smallest_and_its_interval_the_whole(seed: u64, first in -90..90, count in 1..70) {
        let (program, precision) = (linear_floor(&mut Inputs::from_seed(seed)), Precision::default());
        let (floor, range) = (LinearFloor::of(&program).unwrap(), Range::new(first, first + count).unwrap());
        let terms: Vec<Integer> = Certified.terms(&program, &range).unwrap().iter().map(|x| x.as_integer().unwrap().clone()).collect();
        let shift = Shift::smallest(&floor, &range, precision).unwrap();
        prop_assert_eq!(range.iter().map(|n| shift.at(&n)).collect::<Vec<_>>(), terms.clone());
        prop_assert!(shift.shift() == 0 || !is_possible(&terms, shift.shift() - 1));

        let interval = shift.exact_around(&floor, range.first(), precision).unwrap().unwrap();
        let agrees = |n: &Integer| shift.at(n) == exact(&program, n);
        for (end, outward) in [(interval.from, -1), (interval.to, 1)] {
            let walk = (0..400).map(|step| Integer::from(first + outward * step));
            prop_assert!(walk.take_while(|n| end.as_ref() != Some(n)).all(|n| agrees(&n)));
            prop_assert!(end.is_none_or(|end| agrees(&end) && !agrees(&(end + outward))));
        }
    }
}

#[test]
fn constants_are_checked_around_zero() {
    let ends = |line: &str| {
        let result = json(&format!("shift {line}"));
        json!([result["exact_from"], result["exact_to"]])
    };
    assert_eq!(ends("floor(n/10) --check 205,0,11"), json!(["-9", "1028"]));
    assert_eq!(ends("floor(3*n/8+1/pi) --check 3,2,3"), json!([null, null]));
    assert_eq!(ends("ceil(-n/4) --check -1,3,2"), json!([null, null]));
    assert_eq!(run("shift floor(n/10) --check 205,0,11 --n 0..2000").status, 1);
    assert_eq!(run("shift floor(n/10) --check 205,5000,11").status, 1);
    assert_fails("shift floor(pi*n*n) --n 1..9", 2, "not a linear floor");
    assert_fails("shift floor(pi*n) --check 1,2", 2, "77,0,8");
}

const PRINTED: &[(&str, &str)] = &[
    ("floor(n*log10(2))", "-1650..1650"),
    ("floor(n/7)", "0..2^32-1"),
    ("floor(-n*pi+1/3)", "-2^31..2^31-1"),
    ("floor(n*phi)", "0..2^60"),
    ("floor(n*phi)", "0..2^64-1"),
    ("ceil(n/e-5)", "-2^63..2^63-1"),
    ("floor(n/pi)", "-2^127..2^127-1"),
    ("floor(n/4)", "-2^31..2^31-1"),
    ("floor(floor(n/4)/25)", "-2^31..2^31-1"),
    ("floor(n*phi)+n", "0..2^32-1"),
    ("mod(n,7)", "-2^63..2^63-1"),
    ("mod(floor(n/60),60)", "0..2^32-1"),
    ("3*floor(n*phi)-n", "-2^31..2^31-1"),
];

/// Compiles the printed functions together, each with checks at n spread over its range, and runs them.
fn assert_printed_functions_work(
    language: &str,
    compiler: &[&str],
    check: fn(&str, &Integer, &Integer) -> String,
    main: fn(&str) -> String,
) {
    let (mut source, mut checks) = (String::new(), String::new());
    for (index, (formula, range)) in PRINTED.iter().enumerate() {
        let name = format!("case_{index}");
        let code = json(&format!("shift {formula} --n {range} --lang {language}"))["code"].take();
        source += &(code.as_str().unwrap().replace("exact_floor", &name) + "\n");
        let (program, range) = (program(formula), range.parse::<Range>().unwrap());
        for step in 0..=97 {
            let n = (range.count() - 1) * step / 97 + range.first();
            checks += &check(&name, &n, &exact(&program, &n));
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let (file, binary) = (
        folder.path().join(format!("main.{}", &language.replace("rust", "rs"))),
        folder.path().join("main"),
    );
    std::fs::write(&file, source + &main(&checks)).unwrap();
    let built = Command::new(compiler[0])
        .args(&compiler[1..])
        .arg(&file)
        .arg("-o")
        .arg(&binary)
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    assert!(Command::new(binary).status().unwrap().success());
}

#[test]
fn printed_rust_compiles_and_is_right() {
    let check =
        |name: &str, n: &Integer, want: &Integer| format!("assert_eq!({name}({n}), {want});\n");
    assert_printed_functions_work("rust", &["rustc", "-Dwarnings"], check, |checks| {
        format!("fn main() {{\n{checks}}}")
    });
}

#[test]
fn printed_c_compiles_and_is_right() {
    let check = |name: &str, n: &Integer, want: &Integer| {
        let [n, want] = [n, want].map(|x| {
            format!(
                "((__int128)((unsigned __int128){}u << 64 | {}u))",
                (x.to_u128_wrapping() >> 64) as u64,
                x.to_u64_wrapping()
            )
        });
        format!("if ((__int128){name}({n}) != {want}) return 1;\n")
    };
    assert_printed_functions_work("c", &["cc", "-Wall", "-Werror", "-ftrapv"], check, |checks| {
        format!("int main(void) {{\n{checks}return 0;\n}}")
    });
}

#[test]
fn a_refusal_does_not_deny_that_constants_exist() {
    assert_fails("shift floor(n/2)+floor(n/2+1/2) --n 0..999", 2, "`shift` handles only");
    assert_fails("shift floor(n*(1/2+1/10^400)) --n 1..99", 2, "1,0,1 are exact for 2^1023 values");
}

#[test]
fn a_remainder_gets_the_constants_of_its_floor() {
    let [whole, part] =
        ["mod(n,7)", "floor(n/7)"].map(|formula| json(&format!("shift {formula} --n 0..2^32-1")));
    assert_eq!(
        (&whole["floor"], &whole["multiplier"]),
        (&json!("floor(n/7)"), &part["multiplier"])
    );
    assert!(
        whole["code"]
            .as_str()
            .unwrap()
            .ends_with("n - ((n * 1227133513 + 613566756) >> 33) * 7\n}"),
        "{whole}"
    );
}
