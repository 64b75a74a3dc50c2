//! The commands, for a caller and for the shell.

use std::ffi::OsString;

use nestfloor_harness::command;
use pyo3::prelude::*;

use crate::errors::Raised;
use crate::worker;

#[pyclass(frozen, module = "nestfloor._native")]
pub struct Capture {
    result: command::Capture,
    threads: Option<usize>,
}

#[pymethods]
impl Capture {
    fn json(&self) -> String {
        self.result.json()
    }

    fn text(&self) -> PyResult<String> {
        Ok(self.result.text().map_err(Raised::from)?)
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        worker::run(py, self.threads, |_| Ok(self.result.html()?))
    }

    fn notes(&self) -> &[String] {
        self.result.notes()
    }

    fn status(&self) -> u8 {
        self.result.status()
    }
}

#[pyfunction]
pub fn run(py: Python<'_>, words: Vec<String>, threads: Option<usize>) -> PyResult<Capture> {
    worker::run(py, threads, |_| Ok(Capture { result: command::Capture::run(words)?, threads }))
}

/// Is the `nestfloor` command, and so may end the process.
#[pyfunction]
pub fn main(py: Python<'_>, line: Vec<OsString>) -> u8 {
    py.detach(|| command::main(line.into_iter()))
}
