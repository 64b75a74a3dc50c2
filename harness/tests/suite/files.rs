//! Files as people save them.

use std::io::Read;

use nestfloor::backends::Certified;
use nestfloor_harness::files::{BFile, BFileReader, TextFile};
use nestfloor_harness::{Silent, seq};

use crate::support::{Run, program, run_with_input, script};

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
    let cases: [(Reader, &[u8], &str); 26] = [
        (check, b"", "no terms"),
        (check, b"# only\nwords here\n", "no terms"),
        (check, b"1 1\n3 4\n", "line 2: n = 3 follows n = 1"),
        (check, b"2 3\n1 1\n2 3\n", "line 3: n = 2 follows n = 1"),
        (check, b"1 1\n2 3\n1 1\n", "line 3: n = 1 follows n = 2"),
        (check, b"1 1\r\n\r\r1 1\n", "line 4: n = 1 follows n = 1"),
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

#[test]
fn a_b_file_may_descend() {
    let want = check(b"-1 -2\n0 0\n1 1\n2 4\n").out;
    assert_eq!(check(b"n a(n)\n2 4\n1 1\n0 0\n-1 -2\n").out, want);
}

#[test]
fn a_fraction_is_checked_by_its_value() {
    let status = |text| run_with_input(&["seq", "sqrt(2)*n/sqrt(8)", "--check", "-"], text).status;
    assert_eq!([status(b"1 1/2"), status(b"1 1/3")], [0, 1]);
}

#[test]
fn an_accountants_sign_is_never_misread() {
    for amount in [
        "(2.25)",
        "( 2.25 )",
        "\"(2.25)\"",
        "(1,234.50)",
        "(1.5E+03)",
        "$(2.25)",
        "($2.25)",
        "$ (2.25)",
        "€(2,25)",
        "USD (2.25)",
        "2.25-",
        "2.25−",
        "2.25 -",
        "2.25- 3",
        "3 (2)",
        "3;(2)",
        "2.25 CR",
        "2.25Cr",
        "2.25 (DR)",
        "CR 2.25",
        "2.25 (credit)",
    ] {
        let run = identity(format!("{amount}\n4\n").as_bytes());
        assert!(run.status == 2 && run.err.contains("line 1"), "{amount}: {run:?}");
    }
    let listed = run_with_input(&["seq", "x", "--for", "x=@-"], b"1\n(2.25)\n");
    assert!(listed.err.contains("line 2: `(2.25)` may be an accountant's"), "{listed:?}");
    let formulas = identity(b"Amounts (2024)\n(-2)\n(3/2)\n2 * (3)\n5 - 4\nsqrt (4)\n");
    assert!(formulas.out.contains("\"product\": \"-36\""), "{formulas:?}");
}

/// Its parts, its chunks and its line ends fall differently in each form.
#[test]
fn a_long_b_file_is_checked_as_a_whole_one_is() {
    let line = |n: i64| format!("{n} {}\r\n", n.pow(3) + i64::from(n % 9000 == 0));
    let (cubes, rising) = (program("n^3"), (1..=120_000).map(line).collect::<String>());
    let whole = BFile::parse(&TextFile::read("b", rising.as_bytes()).unwrap()).unwrap();
    let want = seq::check(&cubes, &whole, &Certified, &Silent).unwrap();
    assert_eq!((want.wrong, want.differences[9].n.to_i32()), (13, Some(90_000)));
    let falling = (1..=120_000).rev().map(line).collect::<String>();
    let wide = falling.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [rising.into_bytes(), falling.into_bytes(), wide] {
        let mut file = BFileReader::new("b", &bytes[..]);
        let got = seq::check_stream(|_| Ok(cubes.clone()), &mut file, &Certified, &Silent);
        assert_eq!(got.unwrap(), want);
    }
}

#[test]
fn an_enormous_line_is_passed_over_or_refused() {
    let outcome = |start: &str, filler: u8, length: u64| {
        let source = start.as_bytes().chain(std::io::repeat(filler).take(length));
        let mut file = BFileReader::new("b", source.chain(&b"5\n3 3\n"[..]));
        let check = seq::check_stream(|_| Ok(program("n")), &mut file, &Certified, &Silent);
        check.map(|check| check.wrong).map_err(|error| error.to_string())
    };
    assert_eq!(outcome("2 2 #", b'x', 20 << 20), Ok(0));
    assert_eq!(outcome("1 1\n2", b' ', 20 << 20), Ok(1));
    assert!(outcome("1 1\n2 ", b'7', u64::MAX).unwrap_err().contains("line 2: it is longer"));
}

#[test]
fn lists_are_refused_before_they_fill_memory() {
    for (text, words) in [
        ("yes 2^1000000 | head -n 5000 > f; nestfloor seq x+y --for x=@f --for y=@f", "1 GiB"),
        ("yes 1 | head -n 9999 | nestfloor identity", "line 501: the inputs pass the limit of 500"),
        (
            "yes pi e | head -n 9999 | nestfloor identity",
            "line 251: the inputs pass the limit of 500",
        ),
    ] {
        let run = script(text);
        assert!(run.status == 2 && run.err.contains(words), "{text}: {run:?}");
    }
}
