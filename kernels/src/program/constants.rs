//! A plain formula's constants: its largest parts with no variable, no floor and no branch.

use std::sync::Arc;
use std::{fmt, str::FromStr};

use super::lower::Lowered;
use crate::Real;

/// How a backend gets a constant such as `0.57*100`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConstantRule {
    /// Each literal and named constant is rounded to nearest, and so is each operation on them. If a
    /// step overflows, or underflows to 0, the whole constant is rounded once.
    #[default]
    Stepwise,
    /// It is rounded once from its exact value, as if it had been worked out beforehand.
    Exact,
}

impl fmt::Display for ConstantRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stepwise => "stepwise",
            Self::Exact => "exact",
        })
    }
}

/// A name that is no [`ConstantRule`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the rules for constants are `stepwise` and `exact`")]
#[non_exhaustive]
pub struct UnknownRule;

impl FromStr for ConstantRule {
    type Err = UnknownRule;

    fn from_str(text: &str) -> Result<Self, UnknownRule> {
        match text {
            "stepwise" | "steps" => Ok(Self::Stepwise),
            "exact" => Ok(Self::Exact),
            _ => Err(UnknownRule),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Constant {
    pub exact: Real,
    /// The steps to it, unless it is rounded once.
    pub route: Option<Arc<Lowered>>,
}

impl From<Real> for Constant {
    fn from(exact: Real) -> Self {
        Self { exact, route: None }
    }
}
