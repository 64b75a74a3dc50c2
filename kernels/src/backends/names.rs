//! The list of backends by name.

use std::{fmt, str::FromStr};

use super::{Certified, Dd, F32, F64, I32F32, I64F64, Mpfr, Rationals, Written};
use crate::{AnyBackend, Backend, Format};

/// A built-in backend, as the command line names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BackendName {
    /// `f32`.
    F32,
    /// `f64`.
    F64,
    /// `dd`.
    Dd,
    /// `i32f32`.
    I32F32,
    /// `i64f64`.
    I64F64,
    /// `mpfr:P`.
    Mpfr(Mpfr),
    /// `rational`.
    Rational,
    /// `certified`.
    Certified,
    /// `written`, for code.
    Written,
}

/// A name that is no backend's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "no backend is named `{0}`: choose from f32, f64, dd, i32f32, i64f64, rational, certified, written and \
     mpfr:P, with P from {least} to the limit of {most} bits",
    least = Mpfr::MIN_BITS,
    most = Mpfr::MAX_BITS
)]
pub struct UnknownBackend(String);

impl BackendName {
    /// One of each arithmetic, with MPFR at 128 bits.
    pub const STANDARD: &[Self] = &[
        Self::F32,
        Self::F64,
        Self::Dd,
        Self::I32F32,
        Self::I64F64,
        Self::Mpfr(Mpfr::new(128).expect("a valid precision")),
        Self::Rational,
        Self::Certified,
    ];

    /// Calls `visitor` with the backend of this name, in its own type.
    pub fn visit<'a, V: Visitor<'a>>(&'a self, visitor: V) -> V::Output {
        match self {
            Self::F32 => visitor.visit(&F32),
            Self::F64 => visitor.visit(&F64),
            Self::Dd => visitor.visit(&Dd),
            Self::I32F32 => visitor.visit(&I32F32),
            Self::I64F64 => visitor.visit(&I64F64),
            Self::Mpfr(mpfr) => visitor.visit(mpfr),
            Self::Rational => visitor.visit(&Rationals),
            Self::Certified => visitor.visit(&Certified),
            Self::Written => visitor.visit(&Written::NEW),
        }
    }

    /// See [`Backend::format`].
    pub fn format(&self) -> Format {
        self.backend().number_format()
    }

    /// The backend of this name.
    pub fn backend(&self) -> &dyn AnyBackend {
        struct Erase;
        impl<'a> Visitor<'a> for Erase {
            type Output = &'a dyn AnyBackend;

            fn visit<B: Backend>(self, backend: &'a B) -> Self::Output {
                backend
            }
        }
        self.visit(Erase)
    }
}

/// Generic code to run on a backend that is chosen by name.
pub trait Visitor<'a> {
    /// What it gives.
    type Output;

    /// Runs it.
    fn visit<B: Backend>(self, backend: &'a B) -> Self::Output;
}

impl FromStr for BackendName {
    type Err = UnknownBackend;

    fn from_str(text: &str) -> Result<Self, UnknownBackend> {
        let name = text.trim().to_ascii_lowercase();
        let found = match name.strip_prefix("mpfr:") {
            Some(bits) => bits.parse().ok().and_then(Mpfr::new).map(Self::Mpfr),
            None => Self::STANDARD
                .iter()
                .chain(&[Self::Written])
                .copied()
                .find(|known| known.to_string() == name),
        };
        found.ok_or_else(|| UnknownBackend(text.escape_debug().to_string()))
    }
}

impl fmt::Display for BackendName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.backend().label())
    }
}
