//! Exact floors and terms.

use nestfloor::{Int, Sequence, TermError};
use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use pyo3::types::PyList;
use rug::Integer;

use crate::errors::Raised;
use crate::integers::{Long, to_python};
use crate::worker;

/// Fewer terms than this are not worth starting a second thread for.
const FEW: usize = 1 << 15;

/// The values of n: a list, or the first of consecutive ones.
#[derive(FromPyObject)]
pub enum Inputs<'py> {
    Signed(PyReadonlyArray1<'py, i64>),
    Unsigned(PyReadonlyArray1<'py, u64>),
    Long(Vec<Long>),
    From(Long),
}

#[pyfunction]
pub fn floor(py: Python<'_>, constant: &str) -> PyResult<Long> {
    worker::run(py, Some(1), |_| Ok(Long(nestfloor::floor(constant)?)))
}

/// Runs `fill` on the `count` terms of `formula`, and says whether all fit.
fn all_fit(
    py: Python<'_>,
    formula: &str,
    count: usize,
    threads: Option<usize>,
    fill: impl FnOnce(&Sequence) -> Result<(), TermError> + Send,
) -> PyResult<bool> {
    worker::run(py, if count <= FEW { Some(1) } else { threads }, |_| {
        match fill(&formula.parse()?) {
            Err(TermError::Overflow { .. }) => Ok(false),
            outcome => Ok(outcome.map(|()| true)?),
        }
    })
}

fn fill_any<T: Int>(
    py: Python<'_>,
    formula: &str,
    n: Inputs<'_>,
    out: &mut [T],
    threads: Option<usize>,
) -> PyResult<bool> {
    let count = out.len();
    match n {
        Inputs::From(Long(first)) => all_fit(py, formula, count, threads, |it| it.fill(first, out)),
        Inputs::Signed(n) => {
            let n = n.as_slice()?;
            all_fit(py, formula, count, threads, |it| it.fill_at(n, out))
        }
        Inputs::Unsigned(n) => {
            let n = n.as_slice()?;
            all_fit(py, formula, count, threads, |it| it.fill_at(n, out))
        }
        Inputs::Long(n) => {
            let n: Vec<Integer> = n.into_iter().map(|n| n.0).collect();
            all_fit(py, formula, count, threads, |it| it.fill_at(&n, out))
        }
    }
}

/// Writes the terms, and says whether all fit.
#[pyfunction]
pub fn fill(
    py: Python<'_>,
    formula: &str,
    n: Inputs<'_>,
    mut out: PyReadwriteArray1<'_, i64>,
    threads: Option<usize>,
) -> PyResult<bool> {
    fill_any(py, formula, n, out.as_slice_mut()?, threads)
}

/// The same `count` terms, whatever their length.
#[pyfunction]
pub fn long_terms<'py>(
    py: Python<'py>,
    formula: &str,
    n: Inputs<'_>,
    count: usize,
    threads: Option<usize>,
) -> PyResult<Bound<'py, PyList>> {
    let mut terms: Vec<Integer> = Vec::new();
    terms.try_reserve_exact(count).map_err(|_| Raised::from(TermError::Memory))?;
    terms.resize(count, Integer::ZERO);
    fill_any(py, formula, n, &mut terms, threads)?;
    let list = PyList::empty(py);
    for term in terms {
        list.append(to_python(py, &term)?)?;
        py.check_signals()?;
    }
    Ok(list)
}
