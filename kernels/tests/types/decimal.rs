//! `decimal:P`, against Python's `decimal`.

use std::process::Command;

use nestfloor::backends::{Decimal, DecimalNumber};
use nestfloor::inputs::Inputs;
use nestfloor::{Backend, Precision};
use rug::Integer;

use crate::support::{ARITHMETIC, apply, ask};

/// m·10^e, by products that are all exact.
fn number(backend: &Decimal, m: &Integer, e: i32) -> DecimalNumber {
    let constant = |x: rug::Rational| backend.nearest(&x.into(), Precision::default()).unwrap();
    let product = |x: &DecimalNumber, y: &DecimalNumber| {
        apply(backend, "mul", &[x.clone(), y.clone(), y.clone()])
    };
    let (mut x, mut power) =
        (constant(m.into()), constant(if e < 0 { (1, 10) } else { (10, 1) }.into()));
    for bit in 0..32 - e.unsigned_abs().leading_zeros() {
        if e.unsigned_abs() >> bit & 1 == 1 {
            x = product(&x, &power).unwrap();
        }
        power = product(&power, &power).unwrap_or(power);
    }
    x
}

#[test]
fn decimals_equal_those_of_python() {
    const END: i32 = 1_000_000;
    let operations = ARITHMETIC.iter().chain(&["neg", "abs", "compare", "exp", "log", "log10"]);
    let operations = operations.filter(|&&name| name != "fmod").cycle().take(20_000);
    let (mut inputs, mut questions, mut results) = (Inputs::from_seed(4), vec![], vec![]);
    for &operation in operations {
        let digits = inputs.pick(&[1, 2, 3, 7, 16, 28, 34, 150]);
        let (backend, places) = (Decimal::new(digits).unwrap(), digits as i32);
        let (near, far) = ([0, 0, 0], [places, 0, -2 * places]);
        let ends = [[-END, 0, -END], [-END - places, -END, 0], [END, 0, END], [END, END, -END]];
        let end = inputs.pick(&ends);
        let is_function = ["exp", "log", "log10"].contains(&operation);
        let sizes = if is_function { near } else { inputs.pick(&[near, near, far, end]) };
        let operands = sizes.map(|size| {
            let length = 1 + inputs.below(digits);
            let length = inputs.pick(&[length, digits]);
            let bound = Integer::from(Integer::u_pow_u(10, length));
            let m = match inputs.below(8) {
                0 => bound - 1,
                1 => bound / inputs.pick(&[2, 10]),
                _ => inputs.random_bits(4 * length + 8) % bound,
            };
            let e = (size + inputs.below(7) as i32 - 3).min(END) - length as i32;
            (m * inputs.pick(&[1, 1, -1]), e.max(2 - END - places))
        });
        let words = operands.each_ref().map(|(m, e)| format!("{m}e{e}"));
        questions.push(format!("{digits} {operation} {}", words.join(" ")));
        let numbers = operands.map(|(m, e)| number(&backend, &m, e));
        results.push((backend, apply(&backend, operation, &numbers).ok()));
    }
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/types/decimals.py");
    let answers = ask(Command::new("python3").arg(script), &questions);
    for ((question, answer), (backend, got)) in questions.iter().zip(answers).zip(results) {
        let want = answer
            .split_once(' ')
            .map(|(m, e)| number(&backend, &m.parse().unwrap(), e.parse().unwrap()));
        let is_same = match (&got, &want) {
            (Some(got), Some(want)) => backend.compare(got, want).unwrap().unwrap().is_eq(),
            _ => got.is_none() && want.is_none(),
        };
        assert!(is_same, "{question} is {answer}, not {got:?}");
    }
}
