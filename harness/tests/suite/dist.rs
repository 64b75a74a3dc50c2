//! `nestfloor dist`, against the reference term by term.

use std::f64::consts::TAU;

use nestfloor::backends::Certified;
use nestfloor::reference::Unary;
use nestfloor::{Precision, Range};
use nestfloor_harness::inputs::{Family, Inputs};
use nestfloor_harness::{Silent, dist};
use proptest::prelude::*;
use rug::Integer;
use serde_json::json;

use crate::support::{BINARY, assert_fails, compile, json, output, seeded};

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn counts_are_exact_and_bounds_hold(seed: u64, bins in 1u32..40, count in 0u32..400) {
        let (mut inputs, precision) = (Inputs::from_seed(seed), Precision::default());
        let program = compile(&inputs.real_formula(Family::Ieee, 3));
        let first = inputs.n(&program, 80) - 50u32;
        let range = Range::new(first.clone(), first + count).unwrap();
        let mut options = dist::Options::default();
        options.bins = bins;
        let result = dist::run(&program, &range, &Certified, options, &Silent).unwrap();

        let (mut histogram, mut points) = (vec![0; bins as usize], Vec::new());
        for n in range.iter() {
            let x = Unary::Frac.apply(&program.reference().at(&n).unwrap(), precision).unwrap();
            histogram[(&x * &Integer::from(bins).into()).floor(precision).unwrap().to_usize().unwrap()] += 1;
            points.push(x.floor_scaled(52, precision).unwrap().to_f64() / 2f64.powi(52));
        }
        prop_assert_eq!(&result.histogram, &histogram);
        let terms = points.len() as f64;
        for sum in &result.weyl {
            let mean = |wave: fn(f64) -> f64| points.iter().map(|x| wave(TAU * sum.h as f64 * x)).sum::<f64>() / terms;
            prop_assert!((sum.re - mean(f64::cos)).hypot(sum.im - mean(f64::sin)) <= sum.error && sum.error < 1e-6);
        }
        points.sort_by(f64::total_cmp);
        let deviation = |(x, i): (&f64, u32)| (x - f64::from(i) / terms).max(f64::from(i + 1) / terms - x);
        let discrepancy = points.iter().zip(0..).map(deviation).fold(0.0, f64::max);
        let dist::Discrepancy { low, high, .. } = result.discrepancy;
        // The points here are cut to 52 places.
        prop_assert!(low <= discrepancy + 1e-15 && discrepancy <= high + 1e-15 && high - low < 1e-4);
    }
}

#[test]
fn a_value_on_an_edge_belongs_to_the_bin_that_starts_there() {
    let result = json("dist n/10 --n -1000..999 --bins 10");
    assert_eq!(
        (&result["histogram"], &result["chi_square"]),
        (&json!([200; 10].to_vec()), &json!(0.0))
    );
    let result = json("dist sqrt(2)*sqrt(2)*n/6 --n 1..9 --bins 6");
    assert_eq!(
        (&result["histogram"], &result["chi_square"]),
        (&json!([3, 0, 3, 0, 3, 0]), &json!(9.0))
    );
}

#[test]
fn the_bias_of_a_cube_root_is_at_frequency_three() {
    let result = json("dist nest(2^(1/3)*n,3) --n 1..400000 --harmonics 6");
    let size = |sum: &serde_json::Value| {
        (1000.0 * sum["re"].as_f64().unwrap().hypot(sum["im"].as_f64().unwrap())).round()
    };
    assert_eq!(
        result["weyl"].as_array().unwrap().iter().map(size).collect::<Vec<_>>(),
        [1.0, 1.0, 155.0, 1.0, 2.0, 86.0]
    );
}

#[test]
fn floats_lose_the_fractional_part() {
    assert_eq!(json("dist nest(pi*n,3) --n 1e5..2e5 --backend f64")["histogram"][0], 100_001);
    let histogram =
        |backend| json(&format!("dist -pi*n --n 1..5000 --backend {backend}"))["histogram"].take();
    assert_eq!(
        [histogram("i64f64"), histogram("mpfr:200")],
        [histogram("certified"), histogram("certified")]
    );
}

/// The range is long enough for a tally to fill up.
#[test]
fn results_do_not_depend_on_threads_or_instructions() {
    let line = "dist pi*n*floor(e*n) --n 1..7e7 --json";
    assert_eq!(output(&format!("{line} --threads 1")), output(&format!("{line} --threads 3")));
    let line = "dist nest(pi*n,4) --n 1..1e5 --json";
    assert_eq!(output(line), output(&format!("{line} --instruction-set portable")));
}

#[test]
fn bad_input_is_refused() {
    assert_fails("dist pi*n --n 1..9 --bins 0", 2, "from 1 to");
    assert_fails("dist pi*n --n 1..9 --harmonics 5000", 2, "limit of 1000");
    assert_fails("dist pi*n --n 9..1", 2, "empty");
    assert_fails("dist pi*n --n 1..9 --plot picture.png", 2, ".svg");
    assert_fails("dist pi/n --n -9..9", 3, "pi/n at n = 0");
}

#[test]
fn the_printed_bound_holds_for_the_printed_sum() {
    for q in [7, 11, 13, 97] {
        let report = output(&format!("dist n/{q} --n 1 --bins 1000"));
        let rows = report.lines().skip_while(|line| !line.contains("Weyl sum: real")).skip(1);
        for (h, row) in (1..=8).zip(rows) {
            let row: Vec<f64> = row.split_whitespace().map(|x| x.parse().unwrap()).collect();
            let (im, re) = (TAU * f64::from(h) / f64::from(q)).sin_cos();
            assert!((row[1] - re).hypot(row[2] - im) <= row[4], "{report}");
        }
    }
}

#[test]
fn the_most_bins_and_threads_fit_in_4_gb() {
    let line = "dist pi*n --n 1..3e6 --bins 1000000 --harmonics 1 --csv --threads";
    let script = format!("ulimit -v 4000000; MALLOC_ARENA_MAX=2 exec \"$0\" {line} 1024");
    let capped = std::process::Command::new("sh").args(["-c", &script, BINARY]).output().unwrap();
    assert!(capped.stdout == output(&format!("{line} 1")).as_bytes(), "{:?}", capped.status);
}
