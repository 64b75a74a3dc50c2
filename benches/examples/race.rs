//! Races the peers, and writes the results as Markdown. `make race` runs it.
//!
//! An argument picks the targets whose names contain it, and leaves the peers' table out.

use nestfloor::Range;
use nestfloor_benches::peers::{arb, gmp, least_precise, mpfr, pari};
use nestfloor_benches::{Runner, Spread, alternate, contests, ours};

const LAST: u32 = 1_000_000;
const DEPTHS: [u32; 4] = [1, 2, 3, 7];
const ROUNDS: usize = 11;

struct Peer {
    chain: fn(u32, u32, u32) -> Runner,
    certifies: bool,
}

fn up_to(last: u32) -> Range {
    Range::new(1, last).expect("not empty")
}

fn rough(x: f64) -> String {
    format!("{x:.*}", (2.0 - x.log10().floor()).clamp(0.0, 2.0) as usize)
}

fn peers() {
    let peers = [
        Peer {
            chain: |depth, last, _| ours::sum(&ours::chain(depth), &up_to(last), 1),
            certifies: true,
        },
        Peer { chain: |depth, last, bits| gmp::chain(depth, &up_to(last), bits), certifies: false },
        Peer { chain: mpfr::chain, certifies: false },
        Peer { chain: arb::chain, certifies: true },
        Peer { chain: pari::chain, certifies: false },
        #[cfg(feature = "rival")]
        Peer { chain: nestfloor_benches::peers::rival::chain, certifies: true },
    ];
    let (mut names, mut columns) = (Vec::new(), Vec::new());
    for depth in DEPTHS {
        let want = (peers[0].chain)(depth, LAST, 0).run().answer;
        let runners: Vec<Runner> = peers
            .iter()
            .map(|peer| least_precise(&want, |bits| (peer.chain)(depth, LAST, bits)))
            .collect();
        let round = |_| runners.iter().map(|runner| runner.checked(&want).as_secs_f64()).collect();
        let rounds: Vec<Vec<f64>> = (0..3).map(round).collect();
        let nanoseconds = |peer: usize| {
            rounds
                .iter()
                .map(|round| round[peer] * 1e9 / f64::from(LAST))
                .collect::<Spread>()
                .median
        };
        columns.push((0..peers.len()).map(nanoseconds).collect::<Vec<_>>());
        names = runners.into_iter().map(|runner| runner.name).collect();
    }
    println!(
        "## Peers\n\nNanoseconds for each term of the sum of `floor(nest(pi*n,k))` over n = 1..10^6.\n"
    );
    println!("| | certifies | {} |", DEPTHS.map(|depth| format!("k = {depth}")).join(" | "));
    println!("|---|---|{}", "---:|".repeat(DEPTHS.len()));
    for (row, (peer, name)) in peers.iter().zip(names).enumerate() {
        let times: Vec<String> = columns.iter().map(|column| rough(column[row])).collect();
        println!(
            "| {name} | {} | {} |",
            if peer.certifies { "yes" } else { "no" },
            times.join(" | ")
        );
    }
    println!();
}

fn targets(filter: &str) {
    println!(
        "## Targets\n\nThe peer's time over ours: the median of {ROUNDS} alternating rounds, and their range.\n"
    );
    println!("| work | peer | ours, ms | ratio | range | target |\n|---|---|---:|---:|---:|---:|");
    let contests = contests::in_process().into_iter().chain(contests::with_pari());
    for contest in contests.filter(|contest| contest.name.contains(filter)) {
        let pair = (contest.prepare)();
        let rounds = alternate(pair.borrowed(), ROUNDS);
        let ratio: Spread = rounds.iter().map(|[ours, peer]| peer / ours).collect();
        let time: Spread = rounds.iter().map(|[ours, _]| 1000.0 * ours).collect();
        let [time, least, median, most, target] =
            [time.median, ratio.least, ratio.median, ratio.most, contest.target].map(rough);
        let missed = if ratio.median < contest.target { ", missed" } else { "" };
        println!(
            "| {} | {} | {time} | {median} | {least}–{most} | {target}{missed} |",
            contest.name, pair.0[1].0.name
        );
    }
}

fn main() {
    if let Some(filter) = std::env::args().nth(1) {
        return targets(&filter);
    }
    let cpu = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        cpu.lines()
            .find_map(|line| line.strip_prefix(name)?.trim_start().strip_prefix(": "))
            .unwrap_or("unknown")
    };
    println!("# Measurements\n\n`make race` writes this page. [Speed](speed.md) has the method.\n");
    println!(
        "Processor: {} (family {}, model {}), {} cores, {} instructions. One thread, unless a row says two.\n",
        field("model name"),
        field("cpu family"),
        field("model"),
        rayon::current_num_threads(),
        ours::instruction_set().name()
    );
    peers();
    targets("");
}
