//! The contests of terms at a slice of inputs, against as many of a range.

use std::sync::Mutex;

use nestfloor::Sequence;
use nestfloor::inputs::Inputs;

use crate::contests::{Contest, Pair, contest};
use crate::{Runner, Timed, ours, timed};

const FORMULA: &str = "floor(nest(sqrt(2)*n,2))";
/// The inputs are below this.
const BOUND: u32 = 10_000_000;

/// ⌊√2·m⌋ is the integer root of 2m².
fn by_roots(n: i64) -> i64 {
    let times_root_two = |m: i64| (2 * i128::from(m).pow(2)).isqrt() as i64;
    times_root_two(n * times_root_two(n))
}

/// A sum in which each place counts for a different amount.
fn digest(terms: impl Iterator<Item = i64>) -> String {
    terms.fold(0_i64, |sum, term| sum.wrapping_mul(1_000_003).wrapping_add(term)).to_string()
}

/// Runs `fill` so many times on one buffer, and gives the answer that integer roots give on `inputs`.
fn filling(
    name: &str,
    inputs: &[i64],
    repeats: usize,
    fill: impl Fn(&Sequence, &mut [i64]) + Send + Sync + 'static,
) -> (Runner, String) {
    let sequence = FORMULA
        .parse::<Sequence>()
        .expect("a formula")
        .with_instruction_set(ours::instruction_set());
    let out = Mutex::new(vec![1; inputs.len()]);
    let runner = ours::on_threads(1, move || {
        let mut out = out.lock().expect("no panic");
        out.fill(0);
        let run =
            timed(|| (0..repeats).for_each(|_| fill(&sequence, &mut out)), |()| String::new());
        Timed { answer: digest(out.iter().copied()), ..run }
    });
    (Runner { name: name.to_owned(), ..runner }, digest(inputs.iter().copied().map(by_roots)))
}

/// One whose terms go to main memory, and one whose terms stay in the cache.
pub fn contests() -> [Contest; 2] {
    [("5·10^6", 5_000_000, 1), ("50,000", 50_000, 100)].map(|(name, count, repeats)| {
        contest(
            format!("`fill_at` of `{FORMULA}`"),
            format!("{name} random n < 10^7"),
            1.0 / 1.5,
            move || {
                let mut source = Inputs::from_seed(1);
                let random: Vec<i64> = (0..count).map(|_| source.below(BOUND).into()).collect();
                let (first, inputs) = (BOUND - count, random.clone());
                let range: Vec<i64> = (first..BOUND).map(i64::from).collect();
                Pair([
                    filling("a slice", &random, repeats, move |it, out| {
                        it.fill_at(&inputs, out).expect("terms")
                    }),
                    filling("a range", &range, repeats, move |it, out| {
                        it.fill(first, out).expect("terms")
                    }),
                ])
            },
        )
        .against("our `fill` on a range")
    })
}
