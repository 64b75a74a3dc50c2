//! What `fix` prints, run in the real languages. `make test-outside` runs these.

use std::process::Command;

use nestfloor::backends::Written;
use nestfloor::proof::Effort;
use nestfloor::{Backend, Block, CertifiedKernel, Kernel, Program};
use nestfloor_harness::fix;
use nestfloor_harness::inputs::Inputs;
use nestfloor_harness::read::Language::{self, C, JavaScript, Python, Rust};
use rug::{Float, Integer, Rational};

use crate::fix::{CASES, random_formula, read};

/// Both ends, the terms on each side of some jumps, and some that the code gets wrong as written.
fn telling_positions(program: &Program) -> Vec<Integer> {
    let range = program.inputs().unwrap().range();
    let value =
        |n: &Integer| program.reference().at(n).unwrap().to_rational(program.precision()).unwrap();
    let spread = |index: u32| (range.count() - 1u32) * index / 7u32 + range.first();
    let mut positions: Vec<Integer> = (0..=7).map(spread).collect();
    for index in 0..7 {
        let (mut low, mut high) = (spread(index), spread(index + 1));
        let last = value(&high);
        while low.clone() + 1 < high {
            let middle = Integer::from(&low + &high) >> 1u32;
            if value(&middle) == last { high = middle } else { low = middle }
        }
        positions.extend([low, high]);
    }
    let (mut written, mut exact) = (Written::NEW.kernel(program), CertifiedKernel::new(program));
    let block =
        Block::cover(range, if program.code().is_some() { 70_000 } else { 300 }).next().unwrap();
    written.run(&block);
    exact.run(&block);
    let differs = |&index: &usize| {
        written.term(index).ok().as_ref().and_then(|x| x.as_rational())
            != exact.term(index).unwrap().as_rational()
    };
    positions.extend((0..block.count()).filter(differs).take(20).map(|index| block.n(index)));
    positions
}

/// The arguments at `n`, as literals.
fn arguments(program: &Program, n: &Integer, language: Language, code: &str) -> String {
    let inputs = program.inputs().unwrap();
    let head = &code[code.find("exact_floor(").unwrap()..];
    let declared: Vec<&str> = head[..head.find(')').unwrap()].split(',').collect();
    let literal = |(k, input): (usize, &nestfloor::reference::Input)| {
        let value = inputs.value(k, n);
        match (value.as_integer().filter(|_| input.values().are_integers()), language) {
            (Some(x), C) => {
                format!("WIDE({}u, {}u)", (x.to_u128_wrapping() >> 64) as u64, x.to_u64_wrapping())
            }
            (Some(x), JavaScript) if x.significant_bits() > 53 => format!("{x}n"),
            (Some(x), _) => x.to_string(),
            (None, _) => {
                let own = program.input_type(input.name());
                let is_single =
                    format!("{own:?}").contains("Single") || declared[k].contains("f32");
                format!(
                    "{:?}",
                    value
                        .to_float(if is_single { 24 } else { 53 }, program.precision())
                        .unwrap()
                        .to_f64()
                )
            }
        }
    };
    inputs.list().iter().enumerate().map(literal).collect::<Vec<_>>().join(", ")
}

const C_PRELUDE: &str = r#"#include <stdio.h>
#define WIDE(high, low) ((unsigned __int128)high << 64 | low)
static void digits(unsigned __int128 x) { if (x > 9) digits(x / 10); putchar('0' + x % 10); }
static void natural(unsigned __int128 x) { digits(x); puts(""); }
static void whole(__int128 x) { if (x < 0) putchar('-'); natural(x < 0 ? -(unsigned __int128)x : (unsigned __int128)x); }
static void real(double x) { printf("%.17e\n", x); }
#define SHOW(x) _Generic((x), double: real, unsigned __int128: natural, default: whole)(x)
"#;

/// What a program of `functions` and `calls` prints.
fn output(language: Language, functions: &str, calls: &[String]) -> String {
    let each = |show: fn(&String) -> String| calls.iter().map(show).collect::<String>();
    let (file, source, script) = match language {
        C => (
            "main.c",
            format!(
                "{C_PRELUDE}{functions}int main(void) {{\n(void)real;\n{}}}",
                each(|call| format!("SHOW({call});\n"))
            ),
            "cc -std=c11 -Wall -Wextra -Werror -Wno-overflow -fsanitize=undefined,float-cast-overflow \
             -fno-sanitize-recover=all main.c -lm && ./a.out",
        ),
        Rust => (
            "main.rs",
            format!(
                "{functions}fn show(x: impl std::fmt::Debug) {{ println!(\"{{x:?}}\"); }}\nfn main() {{\n{}}}",
                each(|call| format!("show({call});\n"))
            ),
            "rustc -Dwarnings main.rs && ./main",
        ),
        JavaScript => (
            "main.js",
            format!("{functions}{}", each(|call| format!("console.log({call});\n"))),
            "node main.js",
        ),
        _ => (
            "main.py",
            format!("{functions}{}", each(|call| format!("print({call})\n"))),
            "python3 main.py",
        ),
    };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), source).unwrap();
    let ran = Command::new("sh").args(["-c", script]).current_dir(&folder).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8(ran.stdout).unwrap()
}

/// Runs the function for each of `programs` in each language, and says how many there were.
pub fn assert_mended(programs: &[Program]) -> usize {
    let positions: Vec<Vec<Integer>> = programs.iter().map(telling_positions).collect();
    let count = |language| {
        let (mut functions, mut calls, mut wants, mut count) =
            (String::new(), Vec::new(), Vec::new(), 0);
        for (index, (program, positions)) in programs.iter().zip(&positions).enumerate() {
            let code = match fix::run(program, language, Effort::seconds(0.2)) {
                Err(nestfloor_harness::Error::Input(_)) => continue,
                mended => mended.unwrap().code,
            };
            functions += &(code.replace("exact_floor", &format!("case_{index}")) + "\n\n");
            count += 1;
            for n in positions {
                calls.push(format!("case_{index}({})", arguments(program, n, language, &code)));
                wants.push((
                    program.reference().at(n).unwrap().to_rational(program.precision()).unwrap(),
                    code.clone(),
                ));
            }
        }
        let output = output(language, &functions, &calls);
        assert_eq!(output.lines().count(), calls.len());
        for ((line, call), (want, code)) in output.lines().zip(&calls).zip(wants) {
            let is_right = match code.contains("It gives the double") {
                true => line.parse::<f64>().unwrap() == Float::with_val(53, &want),
                false => {
                    line != "-0" && line.trim_end_matches('n').parse::<Rational>().unwrap() == want
                }
            };
            assert!(is_right, "{call} gives {line} for {want}:\n{code}");
        }
        count
    };
    [C, Rust, Python, JavaScript].map(count).iter().sum()
}

#[test]
#[ignore = "needs the languages"]
fn every_method_is_exact() {
    let programs: Vec<Program> =
        CASES.iter().map(|case| read(case.text, case.from, case.inputs).unwrap()).collect();
    let too_wide = CASES.iter().filter(|case| case.method == "none in C").count();
    assert_eq!(assert_mended(&programs), 4 * CASES.len() - 2 * too_wide);
}

#[test]
#[ignore = "needs the languages"]
fn random_formulas_are_exact() {
    const COUNT: u64 = 120;
    let first: u64 = std::env::var("NESTFLOOR_SEED").map_or(0, |seed| seed.parse().unwrap());
    let programs: Vec<Program> = (first * COUNT..(first + 1) * COUNT)
        .filter_map(|seed| random_formula(&mut Inputs::from_seed(seed)))
        .collect();
    assert!(assert_mended(&programs) as u64 > 2 * COUNT);
}
