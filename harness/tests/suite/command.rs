//! Bad input and limits.

use crate::support::{BINARY, assert_fails, output, run};

#[test]
fn a_syntax_error_points_at_its_column() {
    assert_fails("seq floor(n+*2) --n 1", 2, "column 9");
    assert_fails("seq floor(n+*2) --n 1", 2, "\n  floor(n+*2)\n          ^");
    assert_fails("seq floor(n --n 1", 2, "expected `)`");
}

#[test]
fn limits_are_refused_at_once() {
    let nested = |levels| format!("seq {}n{} --n 1", "(".repeat(levels), ")".repeat(levels));
    assert_eq!(output(&nested(256)), "1 1\n");
    assert_fails(&nested(257), 2, "256 levels");
    assert_eq!(output(&format!("seq {}n --n 1", "n+".repeat(32_767))), "1 32768\n");
    assert_fails(&format!("seq {}n --n 1", "n+".repeat(32_768)), 2, "64 KiB");
    assert_fails(&format!("seq {}n --n 1", "1^".repeat(9999)), 2, "256 levels");
    assert_fails("seq nest(n,1001) --n 1", 2, "1000");
    assert_fails("seq 1e999999999999999999999 --n 1", 2, "1048576 bits");
    assert_fails("compare 9^9^9^n --n 0..9", 2, "1048576 bits");
    assert_fails("seq n --n 1..9^9^9", 2, "1048576 bits");
    assert_fails("compare n --n 1..10^20", 2, "10^13");
    assert_fails("compare n --n 1 --backend mpfr:9999999999", 2, "limit");
    assert_fails("seq n --n 1 --digits 1000000", 2, "limit");
    assert_fails("seq n --n 1 --max-bits 99999999", 2, "limit");
    assert_eq!(run("seq 2^n --n 1..1e9").out, "");
}

#[test]
fn bad_arguments_name_the_mend() {
    assert_fails("seq n --n 5..1", 2, "smaller end first");
    assert_fails("seq n --n 1-100", 2, "two dots");
    assert_fails("seq n --n 1...3", 2, "two dots");
    assert_fails("explain n --n 1..2", 2, "one n");
    assert_fails("prove n --n 1 --backend f32,f64", 2, "takes one backend");
    assert_fails("compare n --n 1 --html same.html --output same.html", 2, "same file");
    assert_fails("seq n --check no-such-file", 2, "no such file");
    assert_fails("seq n --n 1..2.5", 2, "fractional part");
    assert_fails("seq n --n 1 --backend f8", 2, "choose from f16");
    assert_fails("seq n --n 1 --threads 0", 2, "--threads");
    assert_fails("compare n --n 1 --tolerance -1", 2, "from 0 up");
}

#[test]
fn no_value_and_undecided_are_told_apart() {
    assert_fails("compare floor(log(n)) --n -5..5", 3, "log(n) at n = -5: no value");
    assert_fails("seq n+1/0 --n 7..9", 3, "1/0 at n = 7: no value");
    assert_fails("seq floor(sqrt(pi^2+2*pi*n+n^2)-pi) --n 1..1e6", 3, "--max-bits");
}

#[test]
fn colour_honours_no_color() {
    let verdict_is_coloured = |variables: &[&str]| {
        let mut command = std::process::Command::new(BINARY);
        command.args(["prove", "floor(n/3)", "--n", "1..9"]).env_remove("NO_COLOR");
        command
            .envs(variables.iter().map(|name| (name, "1")))
            .output()
            .unwrap()
            .stdout
            .contains(&0x1b)
    };
    let cases: [&[&str]; 3] = [&[], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]];
    assert_eq!(cases.map(verdict_is_coloured), [false, true, false]);
}

#[test]
fn text_in_csv_is_never_a_spreadsheet_formula() {
    let row = output("expand 2 --csv").lines().nth(3).unwrap().to_owned();
    assert_eq!(row, "-1,'-floor(x)*floor(y)");
    assert!(output("completions bash").contains("--tolerance"));
}
