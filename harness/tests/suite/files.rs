//! Files as people save them.

use crate::support::{Run, run_with_input};

fn check(bytes: &[u8]) -> Run {
    run_with_input(&["seq", "floor(phi*n)", "--check", "-"], bytes)
}

fn identity(bytes: &[u8]) -> Run {
    run_with_input(&["identity", "--file", "-", "--backend", "rational", "--json"], bytes)
}

/// `rows` in every encoding and layout that should make no difference.
fn saved_forms(rows: &[&[&str]]) -> Vec<Vec<u8>> {
    let table = |between: &str, end: &str| -> String {
        rows.iter().map(|row| row.join(between) + end).collect()
    };
    let plain = table(" ", "\n");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let texts = [
        format!("\u{feff}{plain}"),
        format!("```\nTable 1\n{plain}```\n"),
        table(" ", "\r\n"),
        table(" ", "\r"),
        table("\t", "\n\n"),
        table(",", ",\n"),
        table(" ; ", " # a remark\n"),
        format!("\"{}", table("\",\"", "\"\n\"")),
        format!("# Håland\n\nWythoff's lower sequence\n{plain},,\n"),
        format!("index,value\n{plain}").trim_end().replace('-', "−"),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{plain}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{plain}"), u16::to_be_bytes),
        utf16(&plain, u16::to_le_bytes),
        [b"H\xe5land \x96 terms\n", plain.as_bytes()].concat(),
    ];
    texts.map(String::into_bytes).into_iter().chain(encoded).collect()
}

#[test]
fn every_form_of_a_b_file_gives_the_same_result() {
    let want = check(b"-1 -2\n0 0\n1 1\n2 4\n");
    assert_eq!(want.status, 1);
    assert!(want.out.contains("n = -1..2") && want.out.contains("differs in 1 term"), "{want:?}");
    for bytes in saved_forms(&[&["-1", "-2"], &["0", "0"], &["1", "1"], &["2", "4"]]) {
        let got = check(&bytes);
        assert_eq!(
            (got.status, &got.out),
            (1, &want.out),
            "{:?}: {got:?}",
            String::from_utf8_lossy(&bytes)
        );
    }
    assert_eq!(check(b"1 1\n2 3.0\n").status, 0);
}

#[test]
fn every_form_of_an_input_file_gives_the_same_result() {
    for bytes in saved_forms(&[&["5/2", "root(8,3)"], &["1 + 1/4"]]) {
        let got = identity(&bytes);
        assert!(
            got.out.contains("\"n\": 3") && got.out.contains("\"sum\": \"25/4\""),
            "{:?}: {got:?}",
            String::from_utf8_lossy(&bytes)
        );
    }
}

#[test]
fn a_first_value_is_not_taken_for_a_heading() {
    assert_eq!(check("–1 –5\n0 0\n".as_bytes()).status, 1);
    assert!(identity(b"sqrt 4\n5\n").out.contains("\"product\": \"10\""));
}

#[test]
fn a_heading_is_noted() {
    assert!(check(b"n a(n)\n1 1\n").err.contains("line 1: taken as a heading: `n a(n)`"));
}

#[test]
fn a_decimal_is_checked_to_its_own_places() {
    let status = |text: &[u8]| run_with_input(&["seq", "pi*n", "--check", "-"], text).status;
    assert_eq!([status(b"1 3.1416"), status(b"1 3.1415"), status(b"1 3")], [0, 1, 1]);
}

#[test]
fn what_is_unclear_names_its_line() {
    type Reader = fn(&[u8]) -> Run;
    let cases: [(Reader, &[u8], &str); 23] = [
        (check, b"", "no terms"),
        (check, b"# only\nwords here\n", "no terms"),
        (check, b"1 1\n3 4\n", "line 2: n = 3 follows n = 1"),
        (check, b"1 1\n2\n", "line 2: expected n and one value"),
        (check, b"l 1\n2 3\n", "line 1: `l` is not a number"),
        (check, b"n,value\nNaN,1\n2,3\n", "line 2"),
        (check, b"1,1\n#N/A,3\n", "line 2"),
        (identity, b"3/2\n#DIV/0!\n", "line 2"),
        (identity, b"NaN\n3/2\n", "line 1"),
        (check, b"a(1) = 7\n2 3\n", "line 1"),
        (identity, b"1,234.50\n", "one number or several"),
        (identity, b"1.234,5\n", "one number or several"),
        (identity, b"1 000\n", "one number or several"),
        (identity, b"2024-01-05\n", "a date"),
        (check, b"1 1\ntotal 1\n", "line 2"),
        (check, b"1000 1,618\n", "line 1"),
        (check, b"1000;1,618\n", "has a comma"),
        (check, b"1 1.62E+15\n", "exponent"),
        (check, b"PK\x03\x04\0\0\0\0", "not text"),
        (identity, b"3/2\n1,5\n", "line 2: `1,5` may be one number or several"),
        (identity, b"sqr(2)\n3\n", "line 1"),
        (identity, b"i,x\n0,3/2\n1,7/3\n", "several columns"),
        (identity, b"inputs\n", "no inputs"),
    ];
    for (read, bytes, words) in cases {
        let run = read(bytes);
        assert!(run.status == 2 && run.err.contains(words), "{words}: {run:?}");
    }
}
