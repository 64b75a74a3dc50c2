//! What a check found.

use std::fmt;

use rug::Integer;

/// An input, with the formula's exact term there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// The input.
    pub n: Integer,
    /// The term.
    pub want: Integer,
}

/// An input at which the function is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The input.
    pub n: Integer,
    /// The formula's exact term.
    pub want: Integer,
    /// What the function gave or did, in words.
    pub got: String,
}

impl Case {
    /// The failure of a function that gave `got` here.
    pub fn failure(&self, got: impl Into<String>) -> Failure {
        Failure { n: self.n.clone(), want: self.want.clone(), got: got.into() }
    }
}

/// The outcome of a check. It prints as a verdict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Report {
    /// The failure nearest to 0 that was found.
    pub failure: Option<Failure>,
    /// How many different inputs the function was given.
    pub tried: u64,
    /// How many were left out because the formula has no value there, or none that can be worked out.
    pub skipped: u64,
    /// Whether every input that has a term was tried: of the whole range, or with a failure, of those that are smaller.
    pub is_exhaustive: bool,
}

impl Report {
    /// Whether no failure was found. That proves nothing about the inputs that were not tried.
    pub fn is_ok(&self) -> bool {
        self.failure.is_none()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inputs =
            |count: u64| format!("{} input{}", grouped(count), if count == 1 { "" } else { "s" });
        let tried = inputs(self.tried);
        match (&self.failure, self.is_exhaustive) {
            (Some(Failure { n, want, got }), is_exhaustive) => {
                write!(f, "Wrong at n = {n}: got {got}, where the exact term is {want}. ")?;
                match is_exhaustive {
                    true => write!(f, "No smaller input fails."),
                    false => write!(
                        f,
                        "That is the smallest failure in {tried} tried; there may be smaller ones."
                    ),
                }
            }
            (None, true) => write!(
                f,
                "No failure in {tried} tried, the whole range. That is no proof for any other input."
            ),
            (None, false) => write!(
                f,
                "No failure in {tried} tried. That is no proof: the rest of the range was not tried."
            ),
        }?;
        if self.skipped > 0 {
            write!(f, " Left out, for want of an exact term: {}.", inputs(self.skipped))?;
        }
        Ok(())
    }
}

/// With commas between thousands.
fn grouped(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), count % 1000),
    }
}
