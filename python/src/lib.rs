//! `nestfloor._native`. The package's Python files give it its public names, and `_native.pyi` its types.

mod check;
mod commands;
mod errors;
mod integers;
mod terms;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::check::{Report, check_each, check_range};
    #[pymodule_export]
    use super::commands::{Capture, main, run};
    #[pymodule_export]
    use super::terms::{fill, floor, long_terms};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const TRIALS: u64 = nestfloor::check::Search::TRIALS;
}
