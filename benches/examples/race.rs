//! Races the peers. `make race` runs it.
//!
//! The page of measurements goes to standard output, and each target with its outcome to standard error. An
//! argument picks the contests whose titles contain it, and leaves out the page's head.

use std::time::{Duration, Instant};

use nestfloor::Range;
use nestfloor_benches::contests::{self, CHAINS, Contest};
use nestfloor_benches::peers::{arb, least_precise, mpfr, pari, words};
use nestfloor_benches::{Runner, best_of, ours};

const ROUNDS: usize = 7;
/// A neighbour's load comes in spells of some seconds, so a short contest goes on for this long.
const PATIENCE: Duration = Duration::from_secs(10);
/// The libraries that take hundreds of nanoseconds a term sum only so many.
const SHORT: u32 = 1_000_000;

/// Each makes a peer that sums the chain of a depth up to an n, with so many bits.
const LIBRARIES: &[fn(u32, u32, u32) -> Runner] = &[
    mpfr::chain,
    arb::chain,
    pari::chain,
    #[cfg(feature = "rival")]
    nestfloor_benches::peers::rival::chain,
];

/// A peer's best time, in seconds.
struct Peer {
    name: String,
    seconds: f64,
}

/// About three significant digits.
fn rough(x: f64) -> String {
    format!("{x:.*}", (2.0 - x.log10().floor()).clamp(0.0, 2.0) as usize)
}

/// [`best_of`], for at least [`ROUNDS`] and for [`PATIENCE`].
fn best_times(runners: &[(&Runner, &str)]) -> Vec<f64> {
    let start = Instant::now();
    let mut best = best_of(ROUNDS, runners);
    while start.elapsed() < PATIENCE {
        best.iter_mut().zip(best_of(1, runners)).for_each(|(best, time)| *best = best.min(time));
    }
    best
}

fn print_row(contest: &Contest, ours: f64, peers: &[Peer]) {
    let ratio = |Peer { name, seconds }: &Peer| format!("{name}: {}×", rough(seconds / ours));
    let ratios: Vec<String> = peers.iter().map(ratio).collect();
    println!(
        "| {} | {} | {} | {} |",
        contest.name,
        contest.range,
        rough(1000.0 * ours),
        ratios.join("; ")
    );
}

fn race(contest: &Contest) {
    let pair = (contest.prepare)();
    let (seconds, name) = (best_times(&pair.borrowed()), contest.peer(&pair));
    eprintln!("{}", contest.verdict(name, seconds[1] / seconds[0]));
    print_row(contest, seconds[0], &[Peer { name: name.to_owned(), seconds: seconds[1] }]);
}

/// The `contest` of the chain of `depth` up to `last`, with the word loop and the libraries too.
fn race_sum(contest: &Contest, depth: u32, last: u32) {
    let pair = (contest.prepare)();
    let [(ours, want), gmp] = pair.borrowed();
    let (words, word) = (words::chain(depth, last), words::lowest_word(want));
    let seconds = best_times(&[(ours, want), (&words, &word), gmp]);
    eprintln!("{}", contest.verdict(&gmp.0.name, seconds[2] / seconds[0]));
    let peer = |runner: &Runner, seconds| Peer { name: runner.name.clone(), seconds };
    let mut peers = vec![peer(&words, seconds[1]), peer(gmp.0, seconds[2])];
    let range = Range::new(1, SHORT).expect("not empty");
    let short = ours::sum(&ours::chain(depth), &range, 1).run().answer;
    for chain in LIBRARIES {
        let runner = least_precise(&short, |bits| chain(depth, SHORT, bits));
        peers.push(peer(
            &runner,
            best_of(ROUNDS, &[(&runner, &short)])[0] * f64::from(last / SHORT),
        ));
    }
    print_row(contest, seconds[0], &peers);
}

fn print_head() {
    let cpu = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        cpu.lines()
            .find_map(|line| line.strip_prefix(name)?.trim_start().strip_prefix(": "))
            .unwrap_or("unknown")
    };
    println!(
        "# Measurements

`make race` writes this page. [Speed](speed.md) has the method and the peers.

Processor: {} (family {}, model {}), {} cores, {} instructions. One thread, unless a row says two.
Each time is the best of {ROUNDS} rounds, or of more where those take under {} seconds.

*Depth k* is `floor(nest(pi*n,k))`. A ratio is the peer's time over ours, so below 1 the peer is the faster. In the sums at a
depth, the peers after the GMP loop stop at n = 10^6, and their ratios are those of the time for a term.

| work | range | ours, ms | ratio to each peer |
|---|---|---:|---|",
        field("model name"),
        field("cpu family"),
        field("model"),
        rayon::current_num_threads(),
        ours::instruction_set().name(),
PATIENCE.as_secs()
    );
}

fn main() {
    let filter = std::env::args().nth(1);
    let is_picked =
        |contest: &Contest| filter.as_ref().is_none_or(|part| contest.title().contains(part));
    if filter.is_none() {
        print_head();
    }
    contests::main_job().into_iter().filter(is_picked).for_each(|contest| race(&contest));
    for (contest, (depth, exponent)) in
        contests::sums().zip(CHAINS).filter(|(sum, _)| is_picked(sum))
    {
        race_sum(&contest, depth, 10u32.pow(exponent));
    }
    let others = contests::in_process().into_iter().chain(contests::with_pari());
    others.filter(is_picked).for_each(|contest| race(&contest));
}
