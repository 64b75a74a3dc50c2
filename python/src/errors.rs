//! The exception for each error.

use nestfloor::{Fault, TermError};
use nestfloor_harness::{Error, command};
use pyo3::prelude::*;
use rug::Integer;

use crate::integers::Long;

/// An error on its way to Python. Making it needs no interpreter.
pub enum Raised {
    /// One of the classes of `nestfloor._errors`.
    Own {
        class: &'static str,
        message: String,
        n: Option<Integer>,
    },
    Python(PyErr),
}

fn class_of(fault: Fault) -> &'static str {
    match fault {
        Fault::NoValue(_) => "NoValueError",
        Fault::Undecided { .. } => "UndecidedError",
        _ if fault.is_limit() => "LimitError",
        _ => "InputError",
    }
}

impl From<TermError> for Raised {
    fn from(error: TermError) -> Self {
        let class = match &error {
            TermError::Eval(error) => class_of(error.fault()),
            TermError::Memory => "LimitError",
            _ => "InputError",
        };
        Self::Own { class, message: error.to_string(), n: error.n().cloned() }
    }
}

impl From<Error> for Raised {
    fn from(error: Error) -> Self {
        let (class, n) = match &error {
            Error::Eval(error) => (class_of(error.fault()), error.n()),
            Error::Unable { n, .. } => (error.fault().map_or("NoValueError", class_of), Some(n)),
            Error::Undecided(_) => ("UndecidedError", None),
            Error::Disagreement(_) => ("Error", None),
            _ => ("InputError", None),
        };
        Self::Own { class, message: format!("{error}{}", command::hint(&error)), n: n.cloned() }
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        match raised {
            Raised::Python(error) => error,
            Raised::Own { class, message, n } => Python::attach(|py| {
                let make =
                    || py.import("nestfloor._errors")?.call_method1(class, (message, n.map(Long)));
                make().map_or_else(|error| error, Self::from_value)
            }),
        }
    }
}
