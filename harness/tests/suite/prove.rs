//! `prove` beyond one linear floor, against brute force. The kernels test each of its ways by itself.

use nestfloor::backends::BackendName;
use nestfloor::proof::{self, Effort};
use nestfloor_harness::{Silent, compare};
use serde_json::{Value, json};

use crate::fix::read;
use crate::support::{assert_fails, json, output, run, script};

fn assert_matches_scan(text: &str, from: &str, inputs: &str, backend: &str) {
    let (program, backend) =
        (read(text, from, inputs).unwrap(), backend.parse::<BackendName>().unwrap());
    let range = program.inputs().unwrap().range();
    let found = proof::examine(&program, range, backend, Effort::default()).unwrap();
    let mut options = compare::Options::default();
    options.sufficient_precision = false;
    let scan = compare::run(&program, range, &[backend.backend()], &options, &Silent).unwrap();
    let (scan, counts) = (scan.scores().last().unwrap().clone(), found.counts);
    assert!(found.is_complete, "{text}");
    assert_eq!((counts.wrong, counts.unable), (scan.wrong.into(), scan.unable.into()), "{text}");
    assert_eq!(counts.first_wrong, scan.first_wrong.map(|first| first.n), "{text}");
    assert_eq!(counts.first_unable, scan.first_unable.map(|first| first.n), "{text}");
}

#[test]
fn formulas_match_a_scan() {
    for (text, inputs, backend) in [
        ("floor(sqrt(n))", "n=2^24..2^24+3e6", "f32"),
        ("floor(sqrt(abs(n))+1/2)", "n=-2e5..1e5", "mpfr:12"),
        ("floor(n^(1/3))", "n=0..1e6", "f32"),
        ("ceil(log(n)/log(5))", "n=1..2e6", "f32"),
        ("floor(log(n)+cbrt(n))", "n=1e8..1e8+1e6", "f32"),
        ("n+floor(sqrt(n)+1/2)", "n=2^24-2e6..2^24+9999", "f32"),
        ("floor(10^9/n)", "n=1..1e6", "f32"),
        ("mod(floor(n*phi),2)", "n=-1e6..1e6", "f32"),
        ("floor(floor(n*0.29)/3)", "n=-1e5..1e5", "mpfr:14"),
        ("floor(sqrt(2*n))", "n=2^30-1e5..2^30+1e4", "i32f32"),
        ("floor(log2(x))", "x=f32:0.99..1.1", "f32"),
        ("floor(sqrt(x)*10)/10", "x=0..2000:0.01", "f64"),
    ] {
        assert_matches_scan(text, "", inputs, backend);
    }
}

#[test]
fn code_matches_a_scan() {
    for (from, text, inputs) in [
        ("python", "int((math.sqrt(8*k + 1) - 1) // 2)", "k=2^53-1e6..2^53+1e6"),
        ("python", "0 if n < 1 else int(math.log(n, 10))", "n=-1e5..2e6"),
        ("js", "Math.floor(Math.cbrt(n)) % 7", "n=10^15-1e6..10^15+1e5"),
        ("c", "int f(int n) { return sqrtf(8 * n); }", "n=2^28-1e6..2^28+1e4"),
        ("c", "int f(unsigned n) { return sqrt(n * 4096u); }", "n=0..11e5"),
        ("python", "2 ** int(math.log2(n))", "n=1..3e5"),
        ("python", "int(n ** 0.5) if n > 0 else 0", "n=2^53-3e6..2^53"),
        ("c", "n > 9 ? (int)powf(n, 0.5f) : 7", "n=0..3e7"),
        ("js", "a * (1 << 32)", "a=0..1e6"),
        ("c", "int f(int a) { uint8_t k = 300; return a + k; }", "a=0..1e6"),
        ("rust", "(n as f32).sqrt() as u8", "n=0..1e6"),
    ] {
        assert_matches_scan(text, from, inputs, "written");
    }
}

/// Every positive `f32`, and every 32-bit n in it.
#[test]
#[ignore = "takes a minute"]
fn all_of_f32_matches_a_plain_loop() {
    let assert_counts = |line: &str, mut wrong: Box<dyn Iterator<Item = u32> + '_>| {
        let (proved, first) = (json(&format!("prove {line} --backend f32")), wrong.next().unwrap());
        let counts = [&proved["wrong"], &proved["first_wrong"]["n"]];
        assert_eq!(
            counts,
            [&json!((wrong.count() + 1).to_string()), &json!(first.to_string())],
            "{line}"
        );
    };
    let roots = (0..=u32::MAX).filter(|&n| (n as f32).sqrt() as u32 != f64::from(n).sqrt() as u32);
    assert_counts("floor(sqrt(n)) --n 0..2^32-1", Box::new(roots));
    let digits = (1..=u32::MAX).filter(|&n| (n as f32).log10() as u32 != n.ilog10());
    assert_counts("floor(log10(n)) --n 1..2^32-1", Box::new(digits));
    let exponent = |bits: u32| {
        if bits >> 23 == 0 { bits.ilog2() as i32 - 149 } else { (bits >> 23) as i32 - 127 }
    };
    let exponents = (1..=f32::MAX.to_bits())
        .filter(|&bits| f32::from_bits(bits).log2().floor() as i32 != exponent(bits));
    assert_counts(
        "floor(log2(x)) --for x=f32:1e-45..3.4028235e38",
        Box::new(exponents.map(|bits| bits - 1)),
    );
}

fn right(result: &Value) -> Value {
    json!([
        result["wrong"],
        result["first_wrong"]["n"],
        result["right"]["from"],
        result["right"]["to"]
    ])
}

#[test]
fn what_is_too_long_to_count_has_its_first_wrong_term_and_a_right_range() {
    let root = json("prove floor(sqrt(n)) --n 0..2^64");
    assert_eq!(right(&root), json!([null, "4503599761588224", "0", "4503599761588223"]));
    assert_eq!(
        right(&json("prove floor(pi*n) --n 1..10^40")),
        json!([null, "131002976", "1", "131002975"])
    );
    // The terms next to these ends are wrong, and 29n is exact further in.
    let line = "prove floor(29*n/100) --n -2^63..2^63-1";
    assert_eq!(
        right(&json(line)),
        json!([null, "-9223372036854775808", "-310593077749768", "310593077749730"])
    );
    for range in ["-310593077749769..-310593077749000", "310593077749000..310593077749731"] {
        assert_eq!(
            json(&format!("compare floor(29*n/100) --n {range} --backend f64"))["backends"][0]["wrong"],
            1
        );
    }
}

#[test]
fn without_a_wrong_term_that_is_undecided() {
    let ran = run("prove floor(n*log(n)) --n 1..1e30 --backend mpfr:200 --seconds 0.05");
    assert!(
        ran.status == 3
            && ran.out.contains("right for n = 1..")
            && ran.out.ends_with("undecided.\n"),
        "{ran:?}"
    );
}

#[test]
fn a_library_s_error_is_a_stated_assumption() {
    let digits = json("prove floor(log10(n)) --n 1..2e18");
    assert!(digits["assumption"].as_str().unwrap().contains("within 8 floats"));
    if cfg!(target_env = "gnu") {
        assert_eq!([&digits["wrong"], &digits["first_wrong"]["n"]], ["4590", "999999999999998"]);
    }
    assert!(output("prove floor(log10(n)) --n 1..2e18").contains("This assumes that"));
    for line in ["floor(sqrt(n)) --n 1..1e15", "floor(log10(n)) --n 1..2e18 --backend mpfr:53"] {
        assert!(json(&format!("prove {line}"))["assumption"].is_null(), "{line}");
    }
}

#[test]
fn integer_terms_and_floors_of_floors_are_counted() {
    let wrong = |line: &str| json(&format!("prove {line}"))["wrong"].take();
    assert_eq!(wrong("floor(n*phi)+n --n 1..1e15"), wrong("floor(n*phi) --n 1..1e15"));
    // A floor that is off by one has the wrong parity.
    assert_eq!(wrong("mod(floor(n*phi),2) --n 1..1e9"), wrong("floor(n*phi) --n 1..1e9"));
    assert_eq!(wrong("mod(floor(n/60),60) --n -1e15..1e15"), "0");
    assert_ne!(wrong("floor(floor(n/4)/25) --n -2^63..2^63-1"), Value::Null);
}

#[test]
fn everyday_code_is_counted_whole() {
    for (from, text, range) in [
        ("python", "10**int(math.log10(n))", "1..1e18"),
        ("python", "int(math.sqrt(n))if(n>0)else+0", "-9..1e12"),
        ("c", "(long)pow(2,ceil(log2(n)))", "1..2^60"),
        ("js", "Math.floor(n*0.001)%60", "0..1e14"),
    ] {
        assert!(
            json(&format!("prove {text} --from {from} --n {range} --seconds 1"))["wrong"]
                .is_string(),
            "{text}"
        );
    }
}

#[test]
fn a_term_without_a_value_is_an_error() {
    assert_fails("prove floor(1/(n-10^12)) --n 1..1e15", 3, "at n = 1000000000000");
    assert_fails("prove floor(log(n)) --n 0..1e15", 3, "at n = 0");
}

#[test]
fn compare_names_prove_where_that_would_work() {
    let refusal = run("compare floor(log2(n)) --n 1..2^64").err;
    assert!(script(refusal.lines().last().unwrap()).out.contains("Proved: f64 gets"), "{refusal}");
    for line in [
        "floor(nest(n*pi,2)) --n 1..2^64",
        "floor(sqrt(n)) --n 1..2^64 --backend dd",
        "floor(sin(n)) --n 1..2^64",
    ] {
        assert!(!run(&format!("compare {line}")).err.contains("prove"), "{line}");
    }
}

#[test]
fn seq_sums_by_jumps() {
    // The divisor summatory function is 2·Σ ⌊x/n⌋ over n ≤ √x, less ⌊√x⌋².
    let want = 2 * (1..=1_000_000).map(|n| 10u64.pow(12) / n).sum::<u64>() - 10u64.pow(12);
    assert_eq!(output("seq floor(10^12/n) --n 1..10^12 --sum"), format!("{want}\n"));
    assert_eq!(output("seq floor(log10(n))+1 --n 1..10^20-1 --sum"), "1988888888888888888889\n");
}
