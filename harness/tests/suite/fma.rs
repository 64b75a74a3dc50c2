//! `--fma`.

use nestfloor::backends::{BackendName, Written};
use nestfloor::reference::{Input, Inputs};
use nestfloor::{Program, Settings};
use nestfloor_harness::inputs;
use nestfloor_harness::read::{self, Language};
use serde_json::json;

use crate::support::{fused, json, output, program, script};

/// The rounding error of 0.1·10, which only a fused step keeps.
const RESIDUE: &str = "floor(2^60*(0.1*n-1))";

fn term(program: &Program, backend: &str) -> String {
    let backend: BackendName = backend.parse().unwrap();
    format!("{:?}", backend.backend().trace(program, &10.into()).pop().flatten().unwrap().unwrap())
}

#[test]
fn a_product_is_fused_if_only_sums_read_it() {
    for (formula, want) in [
        (RESIDUE, "64"),
        ("2^60*(1-0.1*n)", "-64"),
        ("2^60*(-(0.1*n)+1)", "-64"),
        ("2^60*(0.1*n-0.25*4*n/n)", "64"),
        ("2^60*((0.1*n-1)+(0.1*n-n/n))", "128"),
        // Of two products, the earlier.
        ("2^60*(0.1*n-n/100*n)", "64"),
        ("2^60*frac(0.1*n)", "0"),
        ("2^60*(0.1*n-0.1*n)", "0"),
        ("2^60*(0.1*n+-(0.1*n))", "0"),
        ("2^60*(0.1*floor(10)-n/n)", "0"),
    ] {
        assert_eq!(term(&fused(&program(formula)), "f64"), want, "{formula}");
        assert_eq!(term(&program(formula), "f64"), "0", "{formula}");
    }
}

#[test]
fn only_floats_fuse() {
    let plain = program("1-1/3*(n/7)");
    for backend in ["dd", "i32f32", "fixed:8.8", "rational"] {
        assert_eq!(term(&fused(&plain), backend), term(&plain, backend), "{backend}");
    }
    let residue = program("1/3*(n-7)-1");
    for backend in ["f16", "bf16", "f32", "f64", "f80", "f128", "mpfr:70", "written"] {
        assert_eq!(term(&residue, backend), "0", "{backend}");
        assert_ne!(term(&fused(&residue), backend), "0", "{backend}");
    }
    let residue = fused(&program("1/3*(n+23)-11"));
    assert_eq!(
        [term(&residue.unfused(), "decimal:2"), term(&residue, "decimal:2")],
        ["0", "-11/100"]
    );
}

#[test]
fn every_command_takes_it_and_says_so() {
    let compared = json(&format!("compare {RESIDUE} --n 10 --backend f64,dd --fma"));
    assert_eq!(
        (&compared["fma"], &compared["backends"][0]["first_wrong"]["got"]),
        (&json!(true), &json!("64"))
    );
    assert!(json(&format!("compare {RESIDUE} --n 10")).get("fma").is_none());
    assert_eq!(json(&format!("explain {RESIDUE} --n 10 --fma"))["got"], "64");
    assert_eq!(output(&format!("seq {RESIDUE} --n 10 --backend f64 --fma")), "10 64\n");
    assert!(output("hunt floor(0.1*n-0.3) --fma --trials 64").contains("--backend f64 --fma"));
    let wrong = |flag| json(&format!("prove floor(0.3*n-3) --n 0..1e12{flag}"))["wrong"].take();
    assert_ne!(wrong(""), wrong(" --fma"));
    for method in ["terms", "factored"] {
        let sums = |flag| {
            let line = format!(
                "identity 10/7 1.2 1.7 4/3 1.23 9/7 1.1 1.3 e/2 pi/2 1.57 11/7 1.21 1.47 --method {method} --backend bf16,f16,f32,f64,dd{flag}"
            );
            let mut result = json(&line);
            [0, 1, 2, 3, 4].map(|k| result["backends"][k]["sum"].take())
        };
        let ([float @ .., pair], [fused_float @ .., fused_pair]) = (sums(""), sums(" --fma"));
        assert!(float != fused_float && pair == fused_pair, "{method}");
    }
}

#[test]
fn shards_with_and_without_it_do_not_merge() {
    let run = script(
        "nestfloor compare 'floor(0.1*n+0.3)' --n 1..99 --shard 1/2 --json --fma > 1.json
         nestfloor compare 'floor(0.1*n+0.3)' --n 1..99 --shard 2/2 --json > 2.json
         nestfloor merge 1.json 2.json",
    );
    assert!(run.status == 2 && run.err.contains("fma"), "{run:?}");
}

/// A random expression in which no operation occurs twice.
fn expression(inputs: &mut inputs::Inputs, depth: u32, leaves: &mut u32) -> String {
    if depth == 0 {
        *leaves += 1;
        return format!("({} / {leaves}.3)", inputs.pick(&["x", "y"]));
    }
    let [x, y] = [depth - 1, inputs.below(depth)].map(|depth| expression(inputs, depth, leaves));
    format!("({x} {} {y})", inputs.pick(&["+", "-", "*", "*", "/"]))
}

#[test]
#[ignore = "needs GCC, and a processor with FMA"]
fn as_in_gcc() {
    let mut settings = Settings::default();
    let input = |name, value: &str| Input::new(name, value.parse().unwrap());
    settings.inputs = Some(Inputs::new(vec![input("x", "0.29"), input("y", "-1.7")]));
    settings.fma = true;
    let mut inputs = inputs::Inputs::from_seed(1);
    let texts: Vec<String> = (0..300).map(|_| expression(&mut inputs, 3, &mut 0)).collect();
    let (functions, calls): (String, String) = (texts.iter().enumerate())
        .map(|(k, text)| {
            let function = format!(
                "__attribute__((noipa)) double f{k}(double x, double y) {{ return {text}; }}\n"
            );
            (function, format!("printf(\"%.17g\\n\", f{k}(0.29, -1.7));\n"))
        })
        .unzip();
    let run = script(&format!(
        "cat > all.c <<'END'\n#include <stdio.h>\n{functions}int main(void) {{\n{calls}}}\nEND
         gcc -O2 -march=native -ffp-contract=fast -fno-tree-vectorize all.c && ./a.out"
    ));
    assert_eq!(run.out.lines().count(), texts.len(), "{run:?}");
    let mut changed = 0;
    for (text, line) in texts.iter().zip(run.out.lines()) {
        let program = read::code(text, Language::C, settings.clone()).unwrap();
        let [got, unfused] = [&program, &program.unfused()].map(|program| {
            program.evaluate(&Written::NEW, &0.into()).unwrap().as_rational().unwrap().to_f64()
        });
        assert_eq!(got, line.parse::<f64>().unwrap(), "{text}");
        changed += usize::from(got != unfused);
    }
    assert!(changed > 10, "{changed}");
}
