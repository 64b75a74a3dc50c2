//! Python's integers as GMP's, and back.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt};
use rug::Integer;
use rug::integer::Order;

/// An integer of any length. Long ones cross as bytes, since Python limits the length of decimal text.
pub struct Long(pub Integer);

impl<'py> FromPyObject<'_, 'py> for Long {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        if let Ok(word) = object.extract::<i64>() {
            return Ok(Self(word.into()));
        }
        let value = object.py().import("operator")?.call_method1("index", (object,))?;
        let size = value.abs()?;
        let length = size.call_method0("bit_length")?.extract::<usize>()?.div_ceil(8);
        let bytes = size.call_method1("to_bytes", (length, "little"))?;
        let size = Integer::from_digits(bytes.extract::<&[u8]>()?, Order::Lsf);
        Ok(Self(if value.lt(0)? { -size } else { size }))
    }
}

impl<'py> IntoPyObject<'py> for Long {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        to_python(py, &self.0)
    }
}

pub fn to_python<'py>(py: Python<'py>, x: &Integer) -> PyResult<Bound<'py, PyAny>> {
    if let Some(word) = x.to_i64() {
        return Ok(word.into_pyobject(py)?.into_any());
    }
    if let Some(pair) = x.to_i128() {
        return Ok(pair.into_pyobject(py)?.into_any());
    }
    let bytes = PyBytes::new(py, &x.to_digits::<u8>(Order::Lsf));
    let size = py.get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))?;
    if x.is_negative() { size.neg() } else { Ok(size) }
}
