//! Looks for terms that an inexact backend gets wrong, with the reference as the oracle.
//!
//! `NESTFLOOR_BACKEND` names the backend, by default `f64`. If `NESTFLOOR_FMA` is 1, products are
//! fused with their sums. A discrepancy that is smaller than any
//! before it with the same cause is printed, with a command that replays it. With `NESTFLOOR_STOP`
//! set, the first one is a crash, which libFuzzer can save and minimise.

#![no_main]

use std::collections::BTreeMap;
use std::sync::{LazyLock, Mutex};

use nestfloor::Program;
use nestfloor::backends::BackendName;
use nestfloor_fuzz::Terms;
use nestfloor_harness::explain::{self, Cause};
use nestfloor_harness::hunt::replay;

static BACKEND: LazyLock<BackendName> =
    LazyLock::new(|| match std::env::var("NESTFLOOR_BACKEND") {
        Ok(name) => name.parse().unwrap_or_else(|error| {
            eprintln!("NESTFLOOR_BACKEND: {error}");
            std::process::exit(2)
        }),
        Err(_) => BackendName::F64,
    });

/// The length of the shortest command printed for each cause.
static SHORTEST: Mutex<BTreeMap<Cause, usize>> = Mutex::new(BTreeMap::new());

libfuzzer_sys::fuzz_target!(|terms: Terms<false>| {
    let Terms { program, block } = terms;
    let mut settings = program.settings();
    settings.fma = std::env::var_os("NESTFLOOR_FMA").is_some_and(|value| value == "1");
    let flag = if settings.fma { " --fma" } else { "" };
    let program = Program::compile(program.formula(), settings)
        .expect("it compiled before")
        .with_instruction_set(program.instruction_set());
    let mut kernel = BACKEND.backend().new_kernel(&program);
    kernel.run(&block);
    let is_wrong =
        |&index: &usize| match (kernel.term(index), program.reference().at(&block.n(index))) {
            (Ok(got), Ok(want)) => got.as_rational() != want.as_rational(),
            _ => false,
        };
    let Some(n) = (0..block.count()).find(is_wrong).map(|index| block.n(index)) else { return };
    let Ok(shown) = explain::run(&program, &n, BACKEND.backend(), &explain::Options::default())
    else {
        return;
    };
    let command = replay(program.formula(), &n, &shown.backend) + flag;
    assert!(
        !shown.right && shown.first_difference.is_some(),
        "the kernel alone is wrong: {command}"
    );
    assert!(std::env::var_os("NESTFLOOR_STOP").is_none(), "discrepancy: {command}");
    if let Some(cause) = shown.first_difference.and_then(|parting| parting.cause) {
        let mut shortest = SHORTEST.lock().expect("one thread");
        if shortest.get(&cause).is_none_or(|&length| command.len() < length) {
            shortest.insert(cause, command.len());
            println!("{cause}: {command}");
        }
    }
});
