//! Plots the time for a term against the size of n and against the depth, beside the GMP loop's, as
//! SVG. `make cliffs` runs it.

#[allow(dead_code, unused_imports, reason = "the command uses the rest")]
#[path = "../../harness/src/command/render/chart/mod.rs"]
mod chart;

use chart::{Axis, Chart, Mark, Plot, Series, Width};
use nestfloor::Range;
use nestfloor_benches::peers::{gmp, least_precise};
use nestfloor_benches::{best_of, ours};
use rug::Integer;

/// The nanoseconds for a term near 2^`bits`: ours, and the GMP loop's.
fn measure(depth: u32, bits: u32) -> [f64; 2] {
    let words = depth * bits / 128 + 1;
    let count = (1_000_000 / (depth * words * words)).max(2000);
    let first = Integer::from(1) << bits;
    let range = Range::new(&first, Integer::from(&first + (count - 1))).expect("not empty");
    let ours = ours::sum(&ours::chain(depth), &range, 1);
    let want = ours.run().answer;
    let peer = least_precise(&want, |bits| gmp::chain(depth, &range, bits));
    let seconds = best_of(3, &[(&ours, &want), (&peer, &want)]);
    [0, 1].map(|side| seconds[side] * 1e9 / f64::from(count))
}

fn main() {
    let mut worst = (f64::INFINITY, 0, 0);
    let mut curves = |name: String, points: Vec<(u32, u32, u32)>| {
        let times: Vec<[f64; 2]> =
            points.iter().map(|&(_, depth, bits)| measure(depth, bits)).collect();
        for (&(_, depth, bits), [ours, peer]) in points.iter().zip(&times) {
            worst = if peer / ours < worst.0 { (peer / ours, depth, bits) } else { worst };
        }
        let side = |side: usize| {
            points.iter().zip(&times).map(move |(point, time)| (point.0.into(), time[side]))
        };
        [
            Series::new(&name, Mark::Trace, side(0)),
            Series::new(format!("GMP, {name}"), Mark::Line, side(1)),
        ]
    };
    let by_size = [1, 3, 7].map(|depth| {
        curves(
            format!("depth {depth}"),
            (20..=200).step_by(5).map(|bits| (bits, depth, bits)).collect(),
        )
    });
    let by_depth = [20, 64, 200].map(|bits| {
        curves(format!("n ≈ 2^{bits}"), (1..=30).map(|depth| (depth, depth, bits)).collect())
    });
    let chart = |title: &str, x: &str, series: [[Series; 2]; 3]| {
        Plot::new(Chart {
            title: format!("floor(nest(pi*n,k)) against {title}"),
            x: Axis::whole(x),
            y: Axis::log("nanoseconds for each term"),
            series: series.into_iter().flatten().collect(),
        })
    };
    print!(
        "{}",
        chart::svg(
            &[chart("the size of n", "bits in n", by_size), chart("the depth", "k", by_depth)],
            Width::WIDE
        )
    );
    eprintln!(
        "The smallest lead over the GMP loop is {:.1}x, at depth {} and n ≈ 2^{}.",
        worst.0, worst.1, worst.2
    );
}
