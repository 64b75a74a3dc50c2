//! Why a formula has no exact answer.

use std::fmt;

use rug::Integer;

use crate::{Input, limits};

/// Why an exact operation gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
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
    /// A variable is not among the inputs.
    #[error("this variable has no values")]
    Unbound,
    /// One term would pass [`limits::TERM_BITS`] or [`limits::TERM_PRODUCTS`].
    #[error(
        "too costly: the limits on one term are {} MiB of numbers, and the work of {} products of {} bits",
        limits::TERM_BITS >> 23,
        limits::TERM_PRODUCTS,
        limits::NUMBER_BITS
    )]
    TooCostly,
}

impl Fault {
    /// Whether one of the [`limits`] stands in the way.
    pub fn is_limit(self) -> bool {
        matches!(self, Self::TooLarge | Self::TooCostly)
    }
}

/// An operation outside its domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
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
    /// `asin(x)` or `acos(x)` for |x| > 1.
    #[error("inverse sine or cosine of a number beyond 1 in size")]
    InverseSine,
    /// `acosh(x)` for x < 1, or `atanh(x)` for |x| ≥ 1.
    #[error("acosh needs a number from 1 up, and atanh one between -1 and 1")]
    InverseHyperbolic,
    /// `factorial(x)` for x not an integer from 0 up.
    #[error("factorial of a number that is not an integer from 0 up")]
    Factorial,
    /// `binomial(x,k)` for k not an integer.
    #[error("the k of binomial(x,k) is not an integer")]
    Binomial,
    /// `bitand`, `bitor` or `bitxor` of what is not an integer.
    #[error("only integers have bits")]
    Bits,
}

/// A [`Fault`], with the place where it arose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EvalError {
    fault: Fault,
    n: Option<Integer>,
    /// The inputs at that position, in words.
    inputs: Option<String>,
    subexpression: String,
}

impl EvalError {
    /// A fault in `subexpression`, whatever n is. A long subexpression is cut short.
    pub fn new(fault: Fault, subexpression: impl fmt::Display) -> Self {
        /// The characters that a message shows: a few lines of a terminal.
        const SHOWN: usize = 200;
        let mut subexpression = subexpression.to_string();
        if let Some((end, _)) = subexpression.char_indices().nth(SHOWN) {
            subexpression.replace_range(end.., "…");
        }
        Self { fault, n: None, inputs: None, subexpression }
    }

    /// The same fault, met at `n`.
    #[must_use]
    pub fn at(self, n: &Integer) -> Self {
        Self { n: Some(n.clone()), inputs: None, ..self }
    }

    pub(crate) fn at_inputs(self, position: &Integer, inputs: &[Input]) -> Self {
        let named = |input: &Input| format!("{} = {}", input.name(), input.values());
        let inputs = Some(inputs.iter().map(named).collect::<Vec<_>>().join(", "));
        Self { inputs, ..self.at(position) }
    }

    /// What went wrong.
    pub fn fault(&self) -> Fault {
        self.fault
    }

    /// The n, or the position among the inputs, at which it went wrong.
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
        match (&self.inputs, &self.n) {
            (Some(inputs), _) if !inputs.is_empty() => write!(f, " at {inputs}")?,
            (None, Some(n)) => write!(f, " at n = {n}")?,
            _ => {}
        }
        write!(f, ": {}", self.fault)
    }
}

impl std::error::Error for EvalError {}
