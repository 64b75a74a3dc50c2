//! The project's speed targets, each a ratio between two runs.

use nestfloor::backends::{F64, Rationals};
use nestfloor::identity::Method;
use nestfloor::{InstructionSet, Range};

use crate::peers::{gmp, least_precise, pari, subsets, words};
use crate::{Runner, ours};

/// Some work, and the least ratio of a peer's time to ours that it should show.
pub struct Contest {
    /// What the work is.
    pub name: String,
    /// Its values of n, or other inputs.
    pub range: String,
    /// What the peer does, if it is other work of our own.
    pub against: Option<&'static str>,
    /// The least ratio.
    pub target: f64,
    /// Makes the two runners. Finding a peer's best precision takes a while.
    pub prepare: Box<dyn Fn() -> Pair>,
}

impl Contest {
    pub(crate) fn against(self, peer: &'static str) -> Self {
        Self { against: Some(peer), ..self }
    }

    /// What tells it from all others.
    pub fn title(&self) -> String {
        format!("{}, {}", self.name, self.range)
    }

    /// The name of the peer in its `pair`.
    pub fn peer<'a>(&self, pair: &'a Pair) -> &'a str {
        self.against.unwrap_or(&pair.0[1].0.name)
    }

    /// A line that holds a measured `ratio` to `peer` against the target.
    pub fn verdict(&self, peer: &str, ratio: f64) -> String {
        let outcome = if ratio < self.target { "MISSED" } else { "met" };
        format!("{}: {ratio:.2}x {peer}; target {:.2}x, {outcome}", self.title(), self.target)
    }
}

/// Makes a peer that should give this answer.
type Checker<'a> = &'a dyn Fn(&str) -> Runner;

/// Two runners, ours first, each with the answer that it must give.
pub struct Pair(pub [(Runner, String); 2]);

impl Pair {
    /// A peer that does the same work, and so must give our answer.
    pub(crate) fn same(ours: Runner, peer: impl FnOnce(&str) -> Runner) -> Self {
        let answer = ours.run().answer;
        Self([(ours, answer.clone()), (peer(&answer), answer)])
    }

    /// Two different pieces of our own work, each checked by a peer.
    fn different([(a, check_a), (b, check_b)]: [(Runner, Checker); 2]) -> Self {
        Self([(a, check_a), (b, check_b)].map(|(runner, check)| {
            let answer = runner.run().answer;
            check(&answer).checked(&answer);
            (runner, answer)
        }))
    }

    /// For [`best_of`](crate::best_of).
    pub fn borrowed(&self) -> [(&Runner, &str); 2] {
        self.0.each_ref().map(|(runner, answer)| (runner, answer.as_str()))
    }
}

fn up_to(last: u32) -> Range {
    Range::new(1, last).expect("not empty")
}

pub(crate) fn contest(
    name: impl Into<String>,
    range: impl Into<String>,
    target: f64,
    prepare: impl Fn() -> Pair + 'static,
) -> Contest {
    Contest {
        name: name.into(),
        range: range.into(),
        against: None,
        target,
        prepare: Box::new(prepare),
    }
}

fn chain_by_gmp(depth: u32, last: u32) -> impl Fn(&str) -> Runner {
    move |want| least_precise(want, |bits| gmp::chain(depth, &up_to(last), bits))
}

const MILLION: u32 = 1_000_000;
const TEN_MILLION: u32 = 10 * MILLION;

const HUNDRED_MILLION: u32 = 100 * MILLION;

/// Counts the k below 10^8 at which a double and an integer differ.
fn wrong_by_hand(sides: fn(u32) -> (f64, u64)) -> impl Fn(&str) -> Runner {
    let count =
        move || (0..HUNDRED_MILLION).map(sides).filter(|&(got, want)| got as u64 != want).count();
    move |_| Runner::new("a loop", move || crate::timed(count, |count| count.to_string()))
}

/// `compare` on 10^8 inputs of some Python, against as many of a plain formula.
fn on_code(
    code: &'static str,
    inputs: &'static [(&str, &str)],
    sides: fn(u32) -> (f64, u64),
) -> Contest {
    contest(format!("`compare` of the Python `{code}`"), "10^8 inputs", 1.0 / 3.0, move || {
        let plain = wrong_by_hand(|k| (0.29 * f64::from(k + 1), 29 * u64::from(k + 1) / 100));
        Pair::different([
            (
                ours::wrong_terms(move || ours::python(code, inputs), HUNDRED_MILLION, true),
                &wrong_by_hand(sides),
            ),
            (ours::wrong_terms(|| ours::program("floor(0.29*n)"), HUNDRED_MILLION, true), &plain),
        ])
    })
    .against("our own, on `floor(0.29*n)`")
}

/// The depths at which the chain is raced, each with the power of 10 up to which n goes.
pub const CHAINS: [(u32, u32); 4] = [(1, 8), (2, 8), (3, 8), (7, 7)];

/// `compare` without its second pass, at depth 1 or 2.
fn compare_with_words(depth: u32) -> Pair {
    Pair::same(compare_chain(depth, false), |_| words::wrong_terms(depth, HUNDRED_MILLION))
}

fn compare_chain(depth: u32, sufficient_precision: bool) -> Runner {
    ours::wrong_terms(
        move || ours::program(&ours::chain(depth)),
        HUNDRED_MILLION,
        sufficient_precision,
    )
}

/// The main job, at depths 1 and 2.
pub fn main_job() -> [Contest; 2] {
    let compare = |(depth, target)| {
        contest(
            format!("count `f64`'s wrong terms at depth {depth}"),
            "n ≤ 10^8",
            target,
            move || compare_with_words(depth),
        )
    };
    [(1, 1.5), (2, 2.0)].map(compare)
}

/// The sums of the [`CHAINS`], against the GMP loop. The race gives them more peers.
pub fn sums() -> impl Iterator<Item = Contest> {
    let by_gmp = |((depth, exponent), target): ((u32, u32), f64)| {
        contest(
            format!("sum at depth {depth}"),
            format!("n ≤ 10^{exponent}"),
            target,
            move || {
                let last = 10u32.pow(exponent);
                Pair::same(
                    ours::sum(&ours::chain(depth), &up_to(last), 1),
                    chain_by_gmp(depth, last),
                )
            },
        )
    };
    CHAINS.into_iter().zip([40.0, 40.0, 15.0, 7.0]).map(by_gmp)
}

/// The chain on the slower instruction sets that this processor has.
fn on_other_sets() -> impl Iterator<Item = Contest> {
    let sets = InstructionSet::available()
        .into_iter()
        .filter(|set| ["portable", "avx2"].contains(&set.name()));
    sets.flat_map(|set| {
        CHAINS.into_iter().skip(1).map(move |(depth, exponent)| {
            let (last, is_portable) = (10u32.pow(exponent), set.name() == "portable");
            let target = if depth == 7 && !is_portable { 2.0 } else { 1.0 };
            contest(
                format!("sum at depth {depth}, on `{}`", set.name()),
                format!("n ≤ 10^{exponent}"),
                target,
                move || {
                    let ours = ours::sum_on(&ours::chain(depth), &up_to(last), 1, set);
                    if is_portable {
                        return Pair::same(ours, chain_by_gmp(depth, last));
                    }
                    let sum = ours.run().answer;
                    let word = words::lowest_word(&sum);
                    Pair([(ours, sum), (words::chain(depth, last), word)])
                },
            )
        })
    })
}

/// The other contests that need nothing installed.
pub fn in_process() -> Vec<Contest> {
    let second_pass = |depth| {
        contest(
            format!("count `f64`'s wrong terms at depth {depth}, and prove a precision enough"),
            "n ≤ 10^8",
            0.5,
            move || {
                let by_words = |_: &str| words::wrong_terms(depth, HUNDRED_MILLION);
                Pair::different(
                    [true, false]
                        .map(|is_whole| (compare_chain(depth, is_whole), &by_words as Checker)),
                )
            },
        )
        .against("the count alone")
    };
    let against_gmp = |formula: &'static str, peer: fn(&Range, u32) -> Runner| {
        contest(format!("sum of `{formula}`"), "n ≤ 10^7", 8.0, move || {
            let range = up_to(TEN_MILLION);
            Pair::same(ours::sum(formula, &range, 1), |want| {
                least_precise(want, |bits| peer(&range, bits))
            })
        })
    };
    let others = [
        against_gmp(gmp::PRODUCT, gmp::product),
        against_gmp(gmp::DIFFERENCE, gmp::difference),
        contest("sum of `floor(0.29*n*floor(22/7*n))`", "n ≤ 10^7", 1.0 / 3.0, || {
            let by_integers = |_: &str| {
                let sum = || {
                    (1..=u128::from(TEN_MILLION)).map(|n| 29 * n * (22 * n / 7) / 100).sum::<u128>()
                };
                Runner::new("integers", move || crate::timed(sum, |sum| sum.to_string()))
            };
            let sum = |formula: &str| ours::sum(formula, &up_to(TEN_MILLION), 1);
            Pair::different([
                (sum("floor(0.29*n*floor(22/7*n))"), &by_integers),
                (sum(&ours::chain(2)), &chain_by_gmp(2, TEN_MILLION)),
            ])
        })
        .against("our sum at depth 2"),
        on_code("int(price * 100)", &[("price", "0..999999.99:0.01")], |cents| {
            (f64::from(cents) / 100.0 * 100.0, cents.into())
        }),
        on_code("int(i * (w / h))", &[("i", "0..99"), ("w", "1..1000"), ("h", "1..1000")], |k| {
            let (i, w, h) = (k / MILLION, k / 1000 % 1000 + 1, k % 1000 + 1);
            (f64::from(i) * (f64::from(w) / f64::from(h)), (i * w / h).into())
        }),
        contest("sum at depth 3, on two threads", "n ≤ 10^8", 1.8, || {
            let on = |threads| ours::sum(&ours::chain(3), &up_to(HUNDRED_MILLION), threads);
            Pair::same(on(2), |_| on(1))
        })
        .against("one thread"),
        contest("control: two unconnected halves of that, at once", "n ≤ 10^8", 1.8, || {
            let whole = ours::sum(&ours::chain(3), &up_to(HUNDRED_MILLION), 1);
            Pair::same(ours::sum_in_halves(&ours::chain(3), HUNDRED_MILLION), |_| whole)
        })
        .against("one thread"),
        contest("the identity's term sum in `f64`", "28 inputs", 40.0, || {
            Pair::same(ours::halves(F64, 28, Method::Terms, 1), |_| subsets::halves(28))
        }),
        contest("the identity's term sum in `f64`, on two threads", "30 inputs", 1.8, || {
            Pair::same(ours::halves(F64, 30, Method::Terms, 2), |_| {
                ours::halves(F64, 30, Method::Terms, 1)
            })
        })
        .against("one thread"),
    ];
    [1, 2]
        .map(second_pass)
        .into_iter()
        .chain(on_other_sets())
        .chain(others)
        .chain(crate::jumps::contests())
        .chain(crate::slices::contests())
        .collect()
}

/// The contests that need PARI/GP.
pub fn with_pari() -> Vec<Contest> {
    let histogram_by_pari =
        |want: &str| least_precise(want, |bits| pari::histogram(3, TEN_MILLION, bits));
    let not_polynomial = |formula: &'static str| {
        contest(format!("sum of `{formula}`"), "n ≤ 10^6", 1.0, move || {
            // Whatever its precision, PARI's floor of a root is wrong at some perfect powers.
            let term = formula.replace("floor(cbrt(n))", "sqrtnint(n,3)").replace("pi", "a");
            Pair::same(ours::sum(formula, &up_to(MILLION), 1), |want| {
                least_precise(want, |bits| pari::sum(&term, MILLION, bits))
            })
        })
    };
    vec![
        contest("the identity's term sum in rationals", "16 inputs", 30.0, || {
            Pair::same(ours::halves(Rationals, 16, Method::Terms, 1), |_| pari::halves(16))
        }),
        contest("b-file at depth 3", "n ≤ 10^6", 20.0, || {
            Pair::same(ours::b_file(&ours::chain(3), &up_to(MILLION)), |_| {
                pari::b_file(3, MILLION, 128)
            })
        }),
        contest("`dist` at depth 3", "n ≤ 10^7", 50.0, move || {
            Pair::same(ours::histogram("nest(pi*n,3)", &up_to(TEN_MILLION)), histogram_by_pari)
        }),
        contest("`dist` at depth 3, beside the sum", "n ≤ 10^7", 0.5, move || {
            Pair::different([
                (ours::histogram("nest(pi*n,3)", &up_to(TEN_MILLION)), &histogram_by_pari),
                (ours::sum(&ours::chain(3), &up_to(TEN_MILLION), 1), &chain_by_gmp(3, TEN_MILLION)),
            ])
        })
        .against("our sum at depth 3"),
        not_polynomial("floor(pi*n*sqrt(n))"),
        not_polynomial("floor(n*log(n))"),
        not_polynomial("floor(cbrt(n))"),
        not_polynomial("floor(pi*n^7*sqrt(n))"),
    ]
}
