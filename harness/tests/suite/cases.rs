//! Answers that were computed elsewhere, read from the folder that `NESTFLOOR_CASES` names.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::path::Path;

use nestfloor::Program;

use crate::support::{json, output, program, run, run_with_input};

type Row = HashMap<String, String>;

fn check_rows(file: &str, check: impl Fn(&Row)) {
    let folder = std::env::var("NESTFLOOR_CASES").expect("NESTFLOOR_CASES names the folder");
    let mut reader = csv::ReaderBuilder::new();
    let mut reader = reader.delimiter(b'\t').from_path(Path::new(&folder).join(file)).unwrap();
    let rows: Vec<Row> = reader.deserialize().map(Result::unwrap).collect();
    assert!(!rows.is_empty());
    rows.iter().for_each(check);
    println!("{file}: checked {} rows", rows.len());
}

/// The command, and the reference alone, both give `terms` from n = `first` on.
fn assert_terms(formula: &str, first: &str, terms: &[&str]) {
    let range: nestfloor::Range = format!("{first}..{first}+{}", terms.len() - 1).parse().unwrap();
    let want: String = range.iter().zip(terms).map(|(n, term)| format!("{n} {term}\n")).collect();
    assert_eq!(output(&format!("seq {formula} --n {range}")), want, "{formula}");
    let program = program(formula);
    for (n, term) in range.iter().zip(terms) {
        assert_eq!(format!("{:?}", program.reference().at(&n).unwrap()), *term, "{formula} at {n}");
    }
}

#[test]
#[ignore = "needs outside files"]
fn oeis() {
    check_rows("oeis.tsv", |row| {
        assert_terms(&row["formula"], &row["offset"], &row["terms"].split(',').collect::<Vec<_>>());
    });
}

#[test]
#[ignore = "needs outside files"]
fn hard() {
    check_rows("hard.tsv", |row| match row["value"].as_str() {
        "domain error" => {
            assert_eq!(run(&format!("seq {} --n {}", row["formula"], row["n"])).status, 3);
        }
        value => assert_terms(&row["formula"], &row["n"], &[value]),
    });
}

#[test]
#[ignore = "needs outside files"]
fn shifts() {
    check_rows("shifts.tsv", |row| {
        let [formula, multiplier, addend, shift, from, to] =
            ["formula", "multiplier", "addend", "shift", "exact_from", "exact_to"]
                .map(|key| &row[key]);
        let checked = json(&format!("shift {formula} --check {multiplier},{addend},{shift}"));
        assert_eq!([&checked["exact_from"], &checked["exact_to"]], [from, to], "{formula}");
        let found = json(&format!("shift {formula} --n {from}..{to}"));
        assert!(found["shift"].as_u64().unwrap() <= shift.parse::<u64>().unwrap(), "{formula}");
    });
}

/// Whether two numbers are the same, where a decimal stands for the double that it prints.
fn is_same(exact: &serde_json::Value, listed: &str) -> bool {
    let number = |text: &str| match text.contains('.') {
        true => rug::Rational::from_f64(text.parse().unwrap()).unwrap(),
        false => text.parse().unwrap(),
    };
    number(exact.as_str().unwrap()) == number(listed)
}

#[test]
#[ignore = "needs outside files"]
fn code() {
    check_rows("code.tsv", |row| {
        let code = row["code"].replace("\\n", "\n");
        let mut words = vec!["compare", &code, "--from", &row["from"], "--json"];
        words.extend(row["for"].split_whitespace().flat_map(|binding| ["--for", binding]));
        let ran = run_with_input(&words, b"");
        assert_eq!(ran.status, 0, "{code}: {ran:?}");
        let result: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
        let (score, first) = (&result["as_written"], &result["as_written"]["first_wrong"]);
        let counts = [&result["terms"], &score["wrong"], &score["unable"]].map(ToString::to_string);
        assert_eq!(counts, [&row["terms"], &row["wrong"], "0"], "{code}");
        for (name, value) in row["first"].split_whitespace().filter_map(|pair| pair.split_once('='))
        {
            assert_eq!(first["inputs"][name], value, "{code}");
        }
        let is_listed = |key: &str| row[key].is_empty() || is_same(&first[key], &row[key]);
        assert!(is_listed("got") && is_listed("want"), "{code}: {first}");
    });
}

#[test]
#[ignore = "needs outside files"]
fn mends() {
    let programs = RefCell::new(Vec::new());
    check_rows("code.tsv", |row| {
        let code = row["code"].replace("\\n", "\n");
        programs.borrow_mut().push(crate::fix::read(&code, &row["from"], &row["for"]).unwrap());
    });
    let programs = programs.into_inner();
    // C and Rust have no type for an input past 128 bits.
    let is_long =
        |program: &&Program| program.inputs().unwrap().range().last().significant_bits() > 128;
    let count = 4 * programs.len() - 2 * programs.iter().filter(is_long).count();
    assert_eq!(crate::printed::assert_mended(&programs), count);
}

#[test]
#[ignore = "needs outside files"]
fn oeis_lines() {
    let (right, all) = (Cell::new(0), Cell::new(0));
    check_rows("oeis-lines.tsv", |row| {
        let want: Vec<&str> = row["terms"].split(',').collect();
        let range = format!("{0}..{0}+{1}", row["offset"], want.len() - 1);
        let ran = run_with_input(&["seq", &row["line"], "--n", &range], b"");
        let got: Vec<&str> = ran.out.lines().filter_map(|line| line.split(' ').nth(1)).collect();
        // Where a line does not define a term, what it gives there is plainly no integer.
        let is_visible = |(got, want): (&&str, &&str)| got == want || got.contains('.');
        assert!(ran.status != 0 || got.iter().zip(&want).all(is_visible), "{}", row["line"]);
        right.set(right.get() + usize::from(got == want));
        all.set(all.get() + 1);
    });
    println!("oeis-lines.tsv: {} give their terms", right.get());
    assert!(100 * right.get() >= 94 * all.get());
}
