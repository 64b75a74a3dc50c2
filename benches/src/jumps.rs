//! The contests of `prove`, of sums by jumps and of `fix`, each against a loop that is written for its one formula.

use std::hint::black_box;
use std::process::Command;

use nestfloor::backends::BackendName;
use nestfloor::jumps::Summation;
use nestfloor::proof::{self, Effort};
use nestfloor::reference::{Input, Inputs};
use nestfloor::{Program, Range, Settings};
use nestfloor_harness::{fix, read::Language};

use crate::contests::{Contest, Pair, contest};
use crate::peers::{self_timed, words};
use crate::{Runner, ours, timed};

/// How many n up to `last` have a wrong root in doubles. Each is just below a square.
fn wrong_roots(last: u64) -> u64 {
    let below = |root: u64| {
        (1..).take_while(|back| ((root * root - back) as f64).sqrt() as u64 == root).count() as u64
    };
    (2..=last.isqrt()).map(below).sum()
}

/// Σ ⌊x/n⌋ for n up to x, by the symmetry of the hyperbola.
fn divisor_sum(x: u64) -> u64 {
    2 * (1..=x.isqrt()).map(|n| x / n).sum::<u64>() - x.isqrt().pow(2)
}

fn by_hand(work: fn(u64) -> u64, argument: u64) -> impl FnOnce(&str) -> Runner {
    move |_| {
        Runner::new("a loop", move || {
            timed(|| work(black_box(argument)), |answer| answer.to_string())
        })
    }
}

/// The sum of `formula` up to `last`, mod 2^64, by the C that `fix` prints. It is built as the word loop is.
fn printed_c(formula: &str, last: u32) -> Runner {
    let mut settings = Settings::default();
    settings.inputs =
        Some(Inputs::new(vec![Input::new("n", Range::new(1, last).expect("not empty").into())]));
    let program = Program::compile(&formula.parse().expect("a formula"), settings).expect("values");
    let mended = fix::run(&program, Language::C, Effort::default()).expect("a function");
    let folder = tempfile::tempdir().expect("a temporary folder");
    std::fs::write(folder.path().join("term.c"), mended.code).expect("a temporary file");
    let mut compiler = Command::new("cc");
    compiler.args([
        "-O3",
        "-march=native",
        "-I.",
        concat!(env!("CARGO_MANIFEST_DIR"), "/peers/sum_of_terms.c"),
    ]);
    assert!(
        compiler.current_dir(&folder).status().is_ok_and(|status| status.success()),
        "cc did not build it"
    );
    Runner::new("printed C", move || {
        self_timed(
            Command::new(folder.path().join("a.out"))
                .arg(last.to_string())
                .output()
                .expect("just built"),
        )
    })
}

/// All of them.
pub fn contests() -> [Contest; 3] {
    const LAST: u32 = 100_000_000;
    let count = || {
        let range = "0..2^53".parse().expect("a range");
        let found = proof::examine(
            &ours::program("floor(sqrt(n))"),
            &range,
            BackendName::F64,
            Effort::default(),
        );
        found.ok().filter(|found| found.is_complete).expect("a count").counts.wrong
    };
    let sum = || {
        let summation =
            Summation::new(&ours::program("floor(10^12/n)"), &"1..10^12".parse().expect("a range"));
        summation.expect("it has levels").sum(|_| {}).expect("values")
    };
    [
        contest("`prove` of `floor(sqrt(n))`", "n ≤ 2^53", 0.5, move || {
            let ours = ours::on_threads(1, move || timed(count, |count| count.to_string()));
            Pair::same(ours, by_hand(wrong_roots, 1 << 53))
        }),
        contest("sum of `floor(10^12/n)`, by its jumps", "n ≤ 10^12", 0.1, move || {
            let ours = ours::on_threads(1, move || timed(sum, |sum| sum.to_string()));
            Pair::same(ours, by_hand(divisor_sum, 10u64.pow(12)))
        }),
        contest("sum at depth 2, by the C that `fix` prints", "n ≤ 10^8", 1.0 / 1.5, || {
            Pair::same(printed_c(&ours::chain(2), LAST), |_| words::chain(2, LAST))
        }),
    ]
}
