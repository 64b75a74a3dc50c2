//! Arb's ball arithmetic, which certifies each floor.

use std::process::Command;

use super::self_timed;
use crate::Runner;

/// Σ floor(nest(pi*n,depth)) for n from 1 to `last`, at `bits`.
///
/// # Panics
/// If Arb or a C compiler is missing.
pub fn chain(depth: u32, last: u32, bits: u32) -> Runner {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/peers/arb_chain.c");
    let mut compiler = Command::new("cc");
    compiler
        .args(["-O2", source, "-lflint-arb", "-lflint", "-lgmp", "-o"])
        .arg(folder.path().join("chain"));
    assert!(
        compiler.status().is_ok_and(|status| status.success()),
        "Arb is missing: run `make race`"
    );
    Runner::new("Arb", move || {
        let arguments = [depth, last, bits].map(|number| number.to_string());
        self_timed(
            Command::new(folder.path().join("chain")).args(arguments).output().expect("just built"),
        )
    })
}
