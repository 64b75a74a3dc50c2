//! A hand-written loop on machine words, built for this processor. It is the fastest peer, and certifies nothing.

use std::process::Command;

use super::self_timed;
use crate::Runner;

/// Σ floor(nest(pi*n,depth)) mod 2^64, for n from 1 to `last`.
pub fn chain(depth: u32, last: u32) -> Runner {
    runner("sum", depth, last)
}

/// How many of those terms `f64` gets wrong.
pub fn wrong_terms(depth: u32, last: u32) -> Runner {
    runner("wrong", depth, last)
}

/// What [`chain`] gives, where the exact sum is `sum`.
///
/// # Panics
/// If that is no integer.
pub fn lowest_word(sum: &str) -> String {
    sum.parse::<rug::Integer>().expect("an integer").to_u64_wrapping().to_string()
}

fn runner(work: &'static str, depth: u32, last: u32) -> Runner {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let mut compiler = Command::new("rustc");
    compiler.args(["--edition=2024", "-Copt-level=3", "-Ctarget-cpu=native"]);
    compiler
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/words.rs"))
        .arg("--out-dir")
        .arg(folder.path());
    assert!(
        compiler.status().is_ok_and(|status| status.success()),
        "rustc did not build the word loop"
    );
    Runner::new("word loop", move || {
        let mut words = Command::new(folder.path().join("words"));
        self_timed(
            words
                .arg(work)
                .args([depth, last].map(|number| number.to_string()))
                .output()
                .expect("just built"),
        )
    })
}
