//! `nestfloor seq`.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use rug::{Integer, Rational, ops::Pow};
use serde_json::json;

use crate::support::{BINARY, assert_fails, json, output, run, script};

#[test]
fn terms_are_a_b_file() {
    assert_eq!(output("seq floor(phi*n) --n -1..2"), "-1 -2\n0 0\n1 1\n2 3\n");
    assert_eq!(output("seq -n --n -10^40"), format!("-1{0} 1{0}\n", "0".repeat(40)));
    assert_eq!(output("seq floor(0.29*n) --n 100 --backend f64"), "100 28\n");
    assert_eq!(output("seq 2^n --n 3..4 --csv"), "n,value\n3,8\n4,16\n");
}

#[test]
fn other_values_are_rounded_to_digits() {
    assert_eq!(output("seq sqrt(n) --n 3..4 --digits 5"), "3 1.73205\n4 2\n");
    assert_eq!(output("seq -pi/n --n 1000 --digits 4"), "1000 -0.0031\n");
    assert_eq!(output("seq 2/n --n 2..3 --digits 3"), "2 1\n3 0.667\n");
    assert_eq!(output("seq n+exp(-99) --n 1 --digits 3"), "1 1.000\n");
    assert_eq!(output("seq sqrt(2)*n*sqrt(2) --n 7"), "7 14\n");
}

#[test]
fn json_keeps_rationals_exact() {
    let terms = json!([{"n": "2", "value": "1"}, {"n": "3", "value": "2/3"}]);
    assert_eq!(json("seq 2/n --n 2..3")["terms"], terms);
    assert_eq!(json("seq n --n 1..10000")["terms"][9999]["value"], "10000");
}

#[test]
fn sums_are_exact() {
    let sum = |line: &str| output(&format!("seq {line} --sum")).trim_end().to_owned();
    assert_eq!(sum("n^3 --n 1..1e6"), "250000500000250000000000");
    assert_eq!(sum("1/n --n 1..5"), "137/60");
    assert_eq!(sum("2^n --n 0..63"), u64::MAX.to_string());
    assert_eq!(sum("pi*n --n 1..1e5 --digits 8"), "15708120347.58164568");
    assert_eq!(sum("floor(0.29*n) --n 99..100 --backend f64"), "56");
    let chain = "floor(nest(pi*n,3)) --n -1e5..9e5";
    assert_eq!(sum(&format!("{chain} --threads 1")), sum(&format!("{chain} --threads 3")));
}

#[test]
fn terms_before_a_missing_value_are_written() {
    let run = run("seq floor(6/(3-n)) --n 1..9");
    assert_eq!((run.status, run.out.as_str()), (3, "1 3\n2 6\n"));
    assert!(run.err.contains("6/(3-n) at n = 3: no value: division by zero"), "{run:?}");
    assert_fails("seq pi/(3-n) --n 1..9 --sum", 3, "pi/(3-n) at n = 3");
    assert_fails("seq n*n --n 1e6 --backend i32f32", 3, "overflow");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = Command::new(BINARY);
    command.args(["seq", "n", "--n", "1..10^100"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "1 1");
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr.len()), (Some(0), 0));
}

#[test]
fn a_value_rounded_to_no_places_keeps_its_point() {
    assert_eq!(output("seq -sqrt(n)/2 --n 1..4 --digits 0"), "1 0.\n2 -1.\n3 -1.\n4 -1\n");
    assert_eq!(output("seq n/2 --n 1..2 --digits 0 --csv"), "n,value\n1,1.\n2,1\n");
    assert_eq!(json("seq sqrt(2)*n --n 1..4 --digits 0")["terms"][1]["value"], "3.");
    assert_eq!(json("seq sqrt(2)*n --n 1..4 --digits 0 --sum")["sum"], "14.");
    let written = "nestfloor seq 'sqrt(n)' --n 1..9 --digits 0";
    assert_eq!(script(&format!("{written} | nestfloor seq 'sqrt(n)' --check -")).status, 0);
}

#[test]
fn a_sum_is_exact_though_a_step_is_too_long_to_write_out() {
    let n: Integer = (Integer::from(5) << 260u32) + 1;
    let want = Rational::from((n, 2)).pow(4000u32).rem_floor();
    assert_eq!(output("seq frac((n/2)^4000) --n 2^262+2^260+1 --sum"), format!("{want}\n"));
    assert_fails("seq 1/n^300000 --n 1..9 --sum", 2, "the exact sum at n = ");
}

#[cfg(unix)]
#[test]
fn only_a_terminal_is_told_how_the_text_was_read() {
    let shown = |line: &str, has_the_terms: bool| {
        let nix::pty::OpenptyResult { master, slave } = nix::pty::openpty(None, None).unwrap();
        let mut terminal = std::fs::File::from(slave);
        let copy = || Stdio::from(terminal.try_clone().unwrap());
        let out = if has_the_terms { copy() } else { Stdio::null() };
        Command::new(BINARY).args(line.split(' ')).stdout(out).stderr(copy()).status().unwrap();
        std::io::Write::write_all(&mut terminal, b"nothing\n").unwrap();
        BufReader::new(std::fs::File::from(master)).lines().next().unwrap().unwrap()
    };
    assert_eq!(shown("seq ⌊2n⌋ --n 1", true), "note: read as floor(2*n)");
    assert!(shown("seq n//2 --from python --n 1", true).contains("as Python code that means"));
    assert_eq!(shown("seq ⌊2n⌋ --n 1", false), "nothing");
    assert_eq!(run("seq ⌊2n⌋ --n 1").err, "");
}

#[test]
fn json_keeps_the_fractions_among_irrational_terms() {
    let values = |line: &str| {
        let terms = crate::support::json(&format!("seq {line}"))["terms"].take();
        terms
            .as_array()
            .unwrap()
            .iter()
            .map(|term| term["value"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(values("sqrt(n)/3 --n 3..4 --digits 3"), ["0.577", "2/3"]);
    assert_eq!(values("sqrt(2)*n+1/2 --n -1..1 --digits 2"), ["-0.91", "1/2", "1.91"]);
    assert_eq!(values("sqrt(2)*n --n 0..1 --digits 0"), ["0", "1."]);
    assert_eq!(values("-sqrt(2)/n --n 9..10 --digits 2"), ["-0.16", "-0.14"]);
}

#[test]
fn stats_count_the_rungs_of_a_sum_that_jumps_would_give() {
    let line = ["seq", "floor(sqrt(n))", "--n", "1..1e7", "--sum", "--stats"];
    let scanned = crate::support::run_with_input(&line, b"");
    let counts = scanned.err.split(';').map(|rung| rung.replace(|c: char| !c.is_ascii_digit(), ""));
    assert_eq!(counts.map(|count| count.parse::<u64>().unwrap()).sum::<u64>(), 10_000_000);
    assert_eq!(scanned.out.trim(), "21076854337");
}
