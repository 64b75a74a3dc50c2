//! How a step can fail.

use nestfloor_reference::limits::NUMBER_BITS;

use crate::Fault;

/// Why a backend gave no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Unable {
    /// The result is outside the type's range.
    #[error("overflow")]
    Overflow,
    /// The result is an infinity or a NaN, or the operation is undefined for its operands.
    #[error("not a finite number")]
    NotFinite,
    /// The type lacks the operation.
    #[error("the type lacks this operation")]
    Lacks,
    /// The type holds only rationals, and the result is none.
    #[error("irrational")]
    Irrational,
    /// There are no inputs, or more than the method takes.
    #[error("no inputs, or too many")]
    Size,
    /// C leaves the result undefined, as for an overflow in a signed type.
    #[error("undefined behaviour")]
    Undefined,
    /// Rust panics, as it does on overflow in a debug build.
    #[error("a panic")]
    Panic,
    /// The code raises an exception.
    #[error("an exception")]
    Exception,
    /// An assertion in the code fails.
    #[error("a failed assertion")]
    Assertion,
    /// Exact arithmetic gave no result, on the operands that the backend had.
    #[error("{}", in_words(.0))]
    Exact(#[from] Fault),
    /// The type holds only rationals, and it is open whether the result is one.
    #[error("not proved rational")]
    NotProvedRational,
    /// The type holds the result, but that is past nestfloor's own limit.
    #[error("too long to write out: the limit on a number's size is {NUMBER_BITS} bits")]
    TooLong,
}

/// A rounded operand may be outside a function's domain where the formula has a value.
fn in_words(fault: &Fault) -> &dyn std::fmt::Display {
    match fault {
        Fault::NoValue(domain) => domain,
        _ => fault,
    }
}
