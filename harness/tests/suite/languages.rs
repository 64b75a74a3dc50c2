//! `written` against the real languages, on seeded random programs. `make test-outside` runs these.

use std::path::Path;
use std::process::Command;

use nestfloor::backends::Written;
use nestfloor::reference::{Input, Inputs, Values};
use nestfloor::{Backend, Block, Settings, Unable};
use nestfloor_harness::read::{self, Language, ReadError};
use nestfloor_harness::{inputs, snippets};
use rug::Rational;

const PROGRAMS: u64 = 1200;
const INTEGERS: [i64; 9] =
    [0, 1, -7, 29, 1000, -123_457, 2_147_483_647, 9_007_199_254_740_993, i64::MIN + 1];
const DECIMALS: [&str; 7] =
    ["0.0", "0.29", "-2.5", "1.005", "0.5", "-1234.567", "4503599627370.497"];

/// A function's text, and what `written` gives for each n and x.
struct Case {
    text: String,
    terms: Vec<Result<Rational, Unable>>,
}

fn cases(language: Language) -> Vec<Case> {
    let listed = |texts: Vec<String>| {
        Values::listed("", texts.iter().map(|text| text.parse().unwrap())).unwrap()
    };
    let mut settings = Settings::default();
    settings.inputs = Some(Inputs::new(vec![
        Input::new("n", listed(INTEGERS.map(|n| n.to_string()).into())),
        Input::new("x", listed(DECIMALS.map(String::from).into())),
    ]));
    let first: u64 = std::env::var("NESTFLOOR_SEED").map_or(0, |seed| seed.parse().unwrap());
    let case = |seed: u64| {
        let text =
            snippets::function(&mut inputs::Inputs::from_seed(seed), language, 1 + seed as u32 % 3);
        let program = match read::code(&text, language, settings.clone()) {
            Ok(program) => program,
            // A constant such as 1/0 has no value, and branches of mixed types can multiply past a limit.
            Err(ReadError::Eval(_)) => return None,
            Err(error)
                if error.to_string().contains("too long")
                    || error.to_string().contains("float16") =>
            {
                return None;
            }
            Err(error) => panic!("{text}\n{error}"),
        };
        let (mut kernel, block) =
            (Written::NEW.kernel(&program), Block::new(0, INTEGERS.len() * DECIMALS.len()));
        kernel.run(&block);
        let term = |index| kernel.term(index).map(|term| term.as_rational().unwrap().clone());
        Some(Case { terms: (0..block.count()).map(term).collect(), text })
    };
    let cases: Vec<Case> = (first * PROGRAMS..(first + 1) * PROGRAMS).filter_map(case).collect();
    assert!(cases.len() as u64 > PROGRAMS * 9 / 10, "only {} are read", cases.len());
    cases
}

/// The arrays of n and x, as the languages' literals have them.
fn arrays() -> (String, String) {
    (INTEGERS.map(|n| n.to_string()).join(", "), DECIMALS.join(", "))
}

/// Each function, renamed by its number.
fn numbered(cases: &[Case]) -> String {
    let renamed = |(index, case): (usize, &Case)| {
        case.text.replacen(" f(", &format!(" f{index}("), 1).replacen(
            "f = ",
            &format!("f{index} = "),
            1,
        ) + "\n"
    };
    cases.iter().enumerate().map(renamed).collect()
}

fn calls(cases: &[Case], call: impl Fn(usize) -> String) -> String {
    (0..cases.len()).map(call).collect::<Vec<_>>().join("\n")
}

fn run(folder: &Path, file: &str, source: &str, script: &str) -> String {
    std::fs::write(folder.join(file), source).unwrap();
    let ran = Command::new("sh").args(["-c", script]).current_dir(folder).output().unwrap();
    let errors = String::from_utf8_lossy(&ran.stderr);
    assert!(ran.status.success(), "{script}: {}", errors.chars().take(3000).collect::<String>());
    String::from_utf8(ran.stdout).unwrap()
}

/// Checks one printed line for each term: an integer, `f` and a double's decimal, or `fails`.
fn assert_agree(cases: &[Case], printed: &str) {
    let (mut lines, mut faults, mut numbers) = (printed.lines(), Vec::new(), 0);
    let [mut undefined, mut trapped] = [0, 0];
    for Case { text, terms } in cases {
        let mut first = None;
        for (index, term) in terms.iter().enumerate() {
            let line = lines.next().expect("a line for each term");
            let real = match line.strip_prefix("f ") {
                Some(double) => double.parse().ok().and_then(Rational::from_f64),
                None => line.parse::<Rational>().ok(),
            };
            numbers += usize::from(real.is_some());
            // A C compiler may fold undefined behaviour away before it checks for it.
            if *term == Err(Unable::Undefined) {
                (undefined, trapped) = (undefined + 1, trapped + usize::from(line == "fails"));
            } else if term.as_ref().ok() != real.as_ref() {
                let (n, x) = (INTEGERS[index / DECIMALS.len()], DECIMALS[index % DECIMALS.len()]);
                let term = term.as_ref().map(Rational::to_f64);
                first.get_or_insert(format!(
                    "{text}\n  at n = {n}, x = {x}: {term:?}, but really {line}"
                ));
            }
        }
        faults.extend(first);
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} programs differ:\n{}",
        faults.len(),
        faults[..faults.len().min(12)].join("\n")
    );
    assert!(trapped * 10 >= undefined * 9, "only {trapped} of {undefined} undefined terms trap");
    assert!(numbers > cases.len() * cases[0].terms.len() / 2, "only {numbers} terms are numbers");
    println!("{} programs and {numbers} numbers agree", cases.len());
}

#[test]
#[ignore = "needs Python and NumPy 2"]
fn python() {
    let (cases, (integers, decimals)) = (cases(Language::Python), arrays());
    let source = format!(
        "import math, sys, warnings
import numpy as np
warnings.simplefilter('ignore')
sys.set_int_max_str_digits(0)
{}
def show(f):
    for n in [{integers}]:
        for x in [{decimals}]:
            try:
                value = f(n, x)
                print(int(value) if isinstance(value, (int, np.integer)) else f'f {{float(value)!r}}')
            except (TypeError, ArithmeticError, ValueError):
                print('fails')
{}",
        numbered(&cases),
        calls(&cases, |index| format!("show(f{index})")),
    );
    assert_agree(
        &cases,
        &run(tempfile::tempdir().unwrap().path(), "all.py", &source, "python3 all.py"),
    );
}

#[test]
#[ignore = "needs Node"]
fn javascript() {
    let (cases, (integers, decimals)) = (cases(Language::JavaScript), arrays());
    let source = format!(
        "{}
const lines = [];
function show(f) {{
  for (const n of [{integers}]) for (const x of [{decimals}]) lines.push('f ' + Number(f(n, x)));
}}
{}
console.log(lines.join('\\n'));",
        numbered(&cases),
        calls(&cases, |index| format!("show(f{index});")),
    );
    assert_agree(
        &cases,
        &run(tempfile::tempdir().unwrap().path(), "all.js", &source, "node all.js"),
    );
}

#[test]
#[ignore = "needs a C compiler"]
fn c() {
    let (cases, (integers, decimals)) = (cases(Language::C), arrays());
    let source = format!(
        r#"#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
{}
static const long ns[] = {{{integers}}};
static const double xs[] = {{{decimals}}};
static sigjmp_buf back;
static int i, j;
static void trap(int number) {{ siglongjmp(back, number); }}
#define SHOW(f) for (i = 0; i < sizeof ns / sizeof *ns; i++) for (j = 0; j < sizeof xs / sizeof *xs; j++) \
    if (sigsetjmp(back, 1)) puts("fails"); \
    else printf(_Generic(f(0, 0), long: "%ld\n", double: "f %.17g\n"), f(ns[i], xs[j]));
{}
int main(void) {{
signal(SIGILL, trap), signal(SIGFPE, trap), signal(SIGTRAP, trap);
{}
}}"#,
        numbered(&cases),
        calls(&cases, |index| format!("void show{index}(void) {{ SHOW(f{index}) }}")),
        calls(&cases, |index| format!("show{index}();")),
    );
    let script = "cc -w -fno-builtin -ffp-contract=off -fsanitize=undefined,float-cast-overflow -fno-sanitize=shift-base \
                  -fsanitize-undefined-trap-on-error all.c -lm && ./a.out";
    assert_agree(&cases, &run(tempfile::tempdir().unwrap().path(), "all.c", &source, script));
}

#[test]
#[ignore = "needs rustc"]
fn rust() {
    let (cases, (integers, decimals)) = (cases(Language::Rust), arrays());
    let source = format!(
        r#"#![allow(warnings, arithmetic_overflow, unconditional_panic)]
{}
fn show<T: std::fmt::Debug>(f: fn(i64, f64) -> T) {{
    let mark = if std::any::type_name::<T>() == "f64" {{ "f " }} else {{ "" }};
    for n in [{integers}] {{
        for x in [{decimals}] {{
            match std::panic::catch_unwind(|| f(n, x)) {{
                Ok(value) => println!("{{mark}}{{value:?}}"),
                Err(_) => println!("fails"),
            }}
        }}
    }}
}}
fn main() {{
std::panic::set_hook(Box::new(|_| ()));
{}
}}"#,
        numbered(&cases),
        calls(&cases, |index| format!("show(f{index});")),
    );
    assert_agree(
        &cases,
        &run(
            tempfile::tempdir().unwrap().path(),
            "all.rs",
            &source,
            "rustc --edition 2021 all.rs && ./all",
        ),
    );
}

/// V8 has its own functions, which random programs are too thin a test of.
#[test]
#[ignore = "needs Node"]
fn javascript_functions() {
    let names = "cbrt exp expm1 log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh";
    let pairs = [
        "Math.pow(X, k / 7)",
        "Math.pow(10, Math.floor(X))",
        "(1 + X / 1e11) ** (k * 1e7)",
        "Math.atan2(X, k / 7)",
        "Math.hypot(X, k / 7)",
    ];
    let calls =
        names.split(' ').map(|name| format!("Math.{name}(X)")).chain(pairs.map(String::from));
    let arguments = [
        "k / 1999",
        "k / 5.7",
        "1 + k / 3e9",
        "k * 1234567.891",
        "(k * k) ** 2 * k * 1.1e290",
        "k * 1.3e-312",
    ];
    let mut texts: Vec<String> =
        calls.flat_map(|call| arguments.map(|x| call.replace('X', &format!("({x})")))).collect();
    // The docs say that these may differ.
    texts.retain(|text| {
        !(text.contains("e290") && (text.contains(".sin(") || text.contains(".cos(")))
    });
    let script: String = texts.iter().map(|text| format!("console.log(Array.from({{length: 4001}}, (_, i) => {{ const k = i - 2000; return {text}; }}).join(' '));\n")).collect();
    let printed = run(tempfile::tempdir().unwrap().path(), "all.js", &script, "node all.js");
    assert_eq!(printed.lines().count(), texts.len());
    let mut settings = Settings::default();
    settings.inputs = Some(Inputs::new(vec![Input::new("k", "-2000..2000".parse().unwrap())]));
    let fault = |(text, line): (&String, &str)| {
        let mut kernel =
            Written::NEW.kernel(&read::code(text, Language::JavaScript, settings.clone()).unwrap());
        kernel.run(&Block::new(-2000, 4001));
        let differs = |&(index, real): &(usize, &str)| {
            kernel.term(index).ok().and_then(|term| term.as_rational().cloned())
                != real.parse().ok().and_then(Rational::from_f64)
        };
        let wrong: Vec<_> = line.split(' ').enumerate().filter(differs).collect();
        wrong.first().map(|(index, real)| {
            format!("{text}: {} differ, first at index {index}, where Node has {real}", wrong.len())
        })
    };
    assert_eq!(
        texts.iter().zip(printed.lines()).filter_map(fault).collect::<Vec<_>>().join("\n"),
        ""
    );
}
