//! Races the peers, and writes the results as Markdown. `make race` runs it.
//!
//! An argument picks the targets whose names contain it, and leaves the other tables out.

use nestfloor::Range;
use nestfloor_benches::contests::{self, CHAINS, Contest};
use nestfloor_benches::peers::{arb, gmp, least_precise, mpfr, pari, words};
use nestfloor_benches::{Runner, best_of, ours};

const ROUNDS: usize = 7;
/// The libraries that take hundreds of nanoseconds a term sum only so many.
const SHORT: u32 = 1_000_000;

/// A peer that needs a precision.
struct Library {
    chain: fn(u32, u32, u32) -> Runner,
    certifies: bool,
}

const LIBRARIES: &[Library] = &[
    Library { chain: mpfr::chain, certifies: false },
    Library { chain: arb::chain, certifies: true },
    Library { chain: pari::chain, certifies: false },
    #[cfg(feature = "rival")]
    Library { chain: nestfloor_benches::peers::rival::chain, certifies: true },
];

/// A runner's best time.
struct Entry {
    name: String,
    certifies: bool,
    nanoseconds: f64,
}

fn up_to(last: u32) -> Range {
    Range::new(1, last).expect("not empty")
}

fn rough(x: f64) -> String {
    format!("{x:.*}", (2.0 - x.log10().floor()).clamp(0.0, 2.0) as usize)
}

fn entries(
    runners: &[(&Runner, &str)],
    certify: impl IntoIterator<Item = bool>,
    terms: u32,
) -> Vec<Entry> {
    let entry = |((&(runner, _), seconds), certifies): ((&(&Runner, &str), f64), bool)| Entry {
        name: runner.name.clone(),
        certifies,
        nanoseconds: seconds * 1e9 / f64::from(terms),
    };
    runners.iter().zip(best_of(ROUNDS, runners)).zip(certify).map(entry).collect()
}

/// Each column has the same runners, with ours first.
fn table(columns: &[(String, Vec<Entry>)]) {
    let titles: Vec<&str> = columns.iter().map(|(title, _)| title.as_str()).collect();
    println!(
        "| | certifies | {} |\n|---|---|{}",
        titles.join(" | "),
        "---:|".repeat(columns.len())
    );
    for (row, Entry { name, certifies, .. }) in columns[0].1.iter().enumerate() {
        let cell = |(_, entries): &(String, Vec<Entry>)| {
            let [own, ours] = [row, 0].map(|row| entries[row].nanoseconds);
            if row == 0 { rough(own) } else { format!("{} ({}×)", rough(own), rough(own / ours)) }
        };
        let cells: Vec<String> = columns.iter().map(cell).collect();
        println!("| {name} | {} | {} |", if *certifies { "yes" } else { "no" }, cells.join(" | "));
    }
    println!();
}

fn main_job() {
    println!(
        "## The main job\n\nNanoseconds a term to count those of `floor(nest(pi*n,k))` that `f64` gets wrong, for n up to 10^8:"
    );
    println!("`compare --backend f64 --no-precision`. In brackets is a peer's time over ours.\n");
    let column = |depth| {
        let pair = contests::compare_with_words(depth);
        (format!("k = {depth}"), entries(&pair.borrowed(), [true, false], 100_000_000))
    };
    table(&[1, 2].map(column));
}

fn sums() {
    println!(
        "## Sums\n\nNanoseconds a term for the exact sum of `floor(nest(pi*n,k))`. The peers below the GMP loop stop at n = 10^6.\n"
    );
    let column = |(depth, exponent)| {
        let last = 10u32.pow(exponent);
        let sum = |last| ours::sum(&ours::chain(depth), &up_to(last), 1);
        let (ours, want, short) = (sum(last), sum(last).run().answer, sum(SHORT).run().answer);
        let (words, word) = (words::chain(depth, last), words::lowest_word(&want));
        let gmp = least_precise(&want, |bits| gmp::chain(depth, &up_to(last), bits));
        let mut column =
            entries(&[(&ours, &want), (&words, &word), (&gmp, &want)], [true, false, false], last);
        for Library { chain, certifies } in LIBRARIES {
            let runner = least_precise(&short, |bits| chain(depth, SHORT, bits));
            column.extend(entries(&[(&runner, &short)], [*certifies], SHORT));
        }
        (format!("k = {depth}, n ≤ 10^{exponent}"), column)
    };
    table(&CHAINS.map(column));
}

fn targets(contests: impl Iterator<Item = Contest>) {
    println!("## Other work\n\nThe ratio is the peer's time over ours.\n");
    println!("| work | peer | ours, ms | ratio | target |\n|---|---|---:|---:|---:|");
    for contest in contests {
        let pair = (contest.prepare)();
        let seconds = best_of(ROUNDS, &pair.borrowed());
        let ratio = seconds[1] / seconds[0];
        let missed = if ratio < contest.target { ", missed" } else { "" };
        let [time, ratio, target] = [1000.0 * seconds[0], ratio, contest.target].map(rough);
        println!(
            "| {} | {} | {time} | {ratio} | {target}{missed} |",
            contest.name, pair.0[1].0.name
        );
    }
}

fn main() {
    let others = || contests::in_process().into_iter().chain(contests::with_pari());
    if let Some(filter) = std::env::args().nth(1) {
        let all = contests::on_chains().into_iter().chain(others());
        return targets(all.filter(|contest| contest.name.contains(&filter)));
    }
    let cpu = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        cpu.lines()
            .find_map(|line| line.strip_prefix(name)?.trim_start().strip_prefix(": "))
            .unwrap_or("unknown")
    };
    println!("# Measurements\n\n`make race` writes this page. [Speed](speed.md) has the method.\n");
    println!(
        "Processor: {} (family {}, model {}), {} cores, {} instructions. One thread, unless a row says two.\nEach time is the best of {ROUNDS} rounds.\n",
        field("model name"),
        field("cpu family"),
        field("model"),
        rayon::current_num_threads(),
        ours::instruction_set().name()
    );
    main_job();
    sums();
    targets(others());
}
