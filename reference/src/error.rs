//! Why a formula has no exact answer.

use std::fmt;

use rug::Integer;

use crate::limits;

/// Why an exact operation gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// No such value exists.
    #[error("no value: {0}")]
    NoValue(Domain),
    /// A comparison was still open at the highest precision allowed.
    #[error("undecided: too close to a tie to tell with {bits} extra bits")]
    #[non_exhaustive]
    Undecided {
        /// The [`Precision`](crate::Precision) in force.
        bits: u32,
    },
    /// A number would pass [`limits::NUMBER_BITS`].
    #[error("too large: the limit on a number's size is {} bits", limits::NUMBER_BITS)]
    TooLarge,
}

/// An operation outside its domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Domain {
    /// `x/0`, or a negative power of 0.
    #[error("division by zero")]
    DivisionByZero,
    /// `log(x)` for x ≤ 0.
    #[error("logarithm of a number that is not positive")]
    Logarithm,
    /// `sqrt(x)` or another even root, for x < 0.
    #[error("even root of a negative number")]
    EvenRoot,
    /// `x^y` for x < 0 and y not an integer.
    #[error("fractional power of a negative number (cbrt and root take odd roots)")]
    NegativeBase,
    /// `root(x,k)` for k not a positive integer.
    #[error("the k of root(x,k) is not a positive integer")]
    RootIndex,
}

/// A [`Fault`], with the place where it arose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EvalError {
    fault: Fault,
    n: Option<Integer>,
    subexpression: String,
}

impl EvalError {
    /// A fault in `subexpression`, whatever n is. A long subexpression is cut short.
    pub fn new(fault: Fault, subexpression: impl fmt::Display) -> Self {
        const SHOWN: usize = 200;
        let mut subexpression = subexpression.to_string();
        if let Some((end, _)) = subexpression.char_indices().nth(SHOWN) {
            subexpression.replace_range(end.., "…");
        }
        Self { fault, n: None, subexpression }
    }

    /// The same fault, met at `n`.
    #[must_use]
    pub fn at(self, n: &Integer) -> Self {
        Self { n: Some(n.clone()), ..self }
    }

    /// What went wrong.
    pub fn fault(&self) -> Fault {
        self.fault
    }

    /// The n at which it went wrong.
    pub fn n(&self) -> Option<&Integer> {
        self.n.as_ref()
    }

    /// The part of the formula that went wrong.
    pub fn subexpression(&self) -> &str {
        &self.subexpression
    }
}

impl fmt::Display for EvalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.subexpression)?;
        if let Some(n) = &self.n {
            write!(f, " at n = {n}")?;
        }
        write!(f, ": {}", self.fault)
    }
}

impl std::error::Error for EvalError {}
