//! Checks of users' functions.

use std::sync::Arc;

use nestfloor::check::{self, Case, Failure, Search};
use nestfloor::{Range, Sequence};
use nestfloor_harness::Error;
use pyo3::prelude::*;

use crate::errors::Raised;
use crate::integers::Long;
use crate::worker::{self, Caller};

#[pyclass(frozen, module = "nestfloor._native")]
pub struct Report(check::Report);

#[pymethods]
impl Report {
    #[getter]
    fn tried(&self) -> u64 {
        self.0.tried
    }

    #[getter]
    fn skipped(&self) -> u64 {
        self.0.skipped
    }

    #[getter]
    fn exhaustive(&self) -> bool {
        self.0.is_exhaustive
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

/// `judge` takes a list of inputs and one of their terms. For the first that is wrong, it gives the index and what
/// the function gave, in words.
fn asking(
    caller: Caller,
    judge: Py<PyAny>,
) -> impl FnMut(&[Case]) -> Result<Option<Failure>, Raised> {
    let judge = Arc::new(judge);
    move |cases| {
        let lists: (Vec<Long>, Vec<Long>) =
            cases.iter().map(|case| (Long(case.n.clone()), Long(case.want.clone()))).unzip();
        let judge = judge.clone();
        let wrong: Option<(usize, String)> =
            caller.ask(move |py| judge.call1(py, lists)?.extract(py))?;
        Ok(wrong.map(|(index, got)| cases[index].failure(got)))
    }
}

#[pyfunction]
pub fn check_range(
    py: Python<'_>,
    judge: Py<PyAny>,
    formula: &str,
    first: Long,
    last: Long,
    step: Long,
    trials: u64,
) -> PyResult<Report> {
    worker::run(py, Some(1), |caller| {
        let range = Range::new(first.0, last.0).map_err(Error::input)?;
        let search = Search::new(&formula.parse()?, &range).with_step(step.0).with_trials(trials);
        search.run_batches(asking(caller, judge)).map(Report)
    })
}

#[pyfunction]
pub fn check_each(
    py: Python<'_>,
    judge: Py<PyAny>,
    formula: &str,
    inputs: Vec<Long>,
) -> PyResult<Report> {
    worker::run(py, Some(1), |caller| {
        let (sequence, inputs): (Sequence, _) = (formula.parse()?, inputs.into_iter().map(|n| n.0));
        check::each(&sequence, inputs.collect(), asking(caller, judge)).map(Report)
    })
}
