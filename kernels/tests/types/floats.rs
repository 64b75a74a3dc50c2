//! The binary floats, against the `half` crate and C.

use nestfloor::backends::{Bf16, F16, F80, F128};
use nestfloor::inputs::Inputs;
use nestfloor::{Backend, Numbers, Precision, Real};
use rug::{Integer, Rational};

fn nearest<B: Backend>(backend: &B, x: &Rational) -> B::Number {
    backend.nearest(&Real::from(x.clone()), Precision::default()).unwrap()
}

fn finite<B: Backend>(backend: &B, x: &B::Number) -> Option<Rational> {
    backend.exact(x).ok().map(|x| x.as_rational().unwrap().clone())
}

/// `numbers` are all the finite ones from 0 up, and then the infinity. Each must take what is nearest to it.
fn assert_rounds_to<B: Backend>(backend: &B, numbers: &[f64]) {
    for (index, pair) in numbers.windows(2).enumerate() {
        let step =
            if pair[1].is_finite() { pair[1] - pair[0] } else { pair[0] - numbers[index - 1] };
        let middle = pair[0] + step / 2.0;
        let cases = [(middle.next_down(), 0), (middle, index % 2), (middle.next_up(), 1)];
        for (x, side) in cases {
            let (want, mut got) = (Rational::from_f64(-pair[side]), backend.zero());
            backend.set_f64(&mut got, -x).unwrap();
            assert_eq!(finite(backend, &got), want, "{x}");
            let got = nearest(backend, &Rational::from_f64(-x).unwrap());
            assert_eq!(finite(backend, &got), want, "{x}");
        }
    }
}

#[test]
fn halves_round_at_every_midpoint_of_the_crates_numbers() {
    let all = (0..=half::f16::INFINITY.to_bits()).map(|bits| half::f16::from_bits(bits).to_f64());
    assert_rounds_to(&F16, &all.collect::<Vec<_>>());
    let all = (0..=half::bf16::INFINITY.to_bits()).map(|bits| half::bf16::from_bits(bits).to_f64());
    assert_rounds_to(&Bf16, &all.collect::<Vec<_>>());
}

#[test]
fn an_integer_is_rounded_to_a_half_once() {
    // By way of an `f32` it would land on a tie, and go down.
    let (n, mut got) = ((1 << 30) + (1 << 22) + 1, Bf16.zero());
    Bf16.set_i64(&mut got, n).unwrap();
    assert_eq!(got.to_f64(), f64::from((1 << 30) + (1 << 23)));
}

/// Three numbers as m·2^e. They have few bits or many, so that ties are common, and results lie near an end of the range.
fn operands(inputs: &mut Inputs, backend: &impl Backend) -> [(Integer, i32); 3] {
    let Numbers::Floats { digits, exponents: Some(exponents), .. } = backend.format().numbers
    else {
        panic!("it states no range");
    };
    let (least, most) = (exponents.least(), exponents.overflow());
    let sizes = inputs.pick(&[
        [0, 0, 0],
        [digits as i32, 0, digits as i32],
        [least, 0, least],
        [least + digits as i32, least, least],
        [least / 2, least / 2, least],
        [least / 2, -least / 2, least],
        [most, 0, most],
        [most, most - digits as i32, most],
    ]);
    sizes.map(|size| {
        let bits = 1 + inputs.below(digits);
        let bits = inputs.pick(&[bits, digits, digits]);
        let [random, ones] = [inputs.random_bits(bits), (Integer::from(1) << bits) - 1];
        let m: Integer =
            if inputs.below(5) == 0 { ones } else { random } * inputs.pick(&[1, 1, -1]);
        let spread = inputs.pick(&[2, digits]);
        let size = (size + inputs.below(2 * spread) as i32 - spread as i32).min(most);
        (m, (size - bits as i32).max(least))
    })
}

#[test]
fn the_crates_arithmetic_is_rounded_correctly() {
    fn check(backend: &impl Backend) {
        let mut inputs = Inputs::from_seed(1);
        for _ in 0..5000 {
            let exact = operands(&mut inputs, backend).map(|(m, e)| Rational::from(m) << e);
            let (numbers, [x, y, z]) = (exact.each_ref().map(|x| nearest(backend, x)), exact);
            let quotient = (y != 0).then(|| ("div", x.clone() / &y));
            let product = x.clone() * &y;
            let results = [("add", x + y), ("mul", product.clone()), ("fma", product + z)];
            for (operation, want) in results.into_iter().chain(quotient) {
                let got = crate::support::apply(backend, operation, &numbers).unwrap();
                assert_eq!(finite(backend, &got), finite(backend, &nearest(backend, &want)));
            }
        }
    }
    check(&F16);
    check(&Bf16);
}

#[test]
#[cfg(all(target_arch = "x86_64", target_os = "linux", target_env = "gnu"))]
fn floats_equal_those_of_c() {
    use std::process::Command;

    use crate::support::{ARITHMETIC, apply, ask};

    fn parse(text: &str) -> Option<Rational> {
        let (digits, exponent) = text.split_once('p')?;
        let places = digits.split_once('.').map_or(0, |(_, places)| places.len() as i32);
        let m = Integer::from_str_radix(&digits.replace("0x", "").replace('.', ""), 16).unwrap();
        Some(Rational::from(m) << (exponent.parse::<i32>().unwrap() - 4 * places))
    }

    fn check(backend: &impl Backend, ty: &str, suffix: &str) {
        let folder = tempfile::tempdir().unwrap();
        let built = Command::new("cc")
            .args([format!("-DREAL={ty}"), format!("-DCALL(name)=name##{suffix}")])
            .args([concat!(env!("CARGO_MANIFEST_DIR"), "/tests/types/floats.c"), "-lm"])
            .current_dir(&folder)
            .status();
        assert!(built.unwrap().success());
        let (mut inputs, mut questions, mut results) = (Inputs::from_seed(2), vec![], vec![]);
        for &operation in ARITHMETIC.iter().cycle().take(24_000) {
            let operands = operands(&mut inputs, backend);
            let words = operands.each_ref().map(|(m, e)| format!("{m:#x}p{e}"));
            questions.push(format!("{operation} {}", words.join(" ")));
            let numbers = operands.map(|(m, e)| nearest(backend, &(Rational::from(m) << e)));
            results.push(finite(backend, &apply(backend, operation, &numbers).unwrap()));
        }
        let answers = ask(&mut Command::new(folder.path().join("a.out")), &questions);
        for ((question, answer), got) in questions.iter().zip(answers).zip(results) {
            assert!(got == parse(&answer), "{question} in {ty} is {answer}");
        }
    }
    check(&F80, "long double", "l");
    check(&F128, "_Float128", "f128");
    // A `_Float128` holds any x·y + z of these.
    check(&F16, "_Float16", "f128");
}
