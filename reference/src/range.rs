//! Ranges of n.

use std::{fmt, str::FromStr};

use rug::Integer;

use crate::{Formula, Precision};

/// The integers from a first to a last, both included. Never empty.
///
/// It parses from `A..B` or `A`, where an end may be written `-5`, `1e9` or `2^64-1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    first: Integer,
    last: Integer,
}

/// Why there is no such range or integer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RangeError {
    /// The ends are in the wrong order.
    #[error("the range is empty: write the smaller end first, as in 1..1000")]
    Empty,
    /// The ends are parted by something other than two dots.
    #[error("write a range with two dots, as in 1..1000")]
    Separator,
    /// The text is not an integer.
    #[error("`{text}` is not an integer such as 1000, -5, 1e9 or 10^100: {cause}")]
    #[non_exhaustive]
    NotInteger {
        /// What was written.
        text: String,
        /// What is wrong with it.
        cause: String,
    },
}

impl Range {
    /// The range `first..last`.
    pub fn new(first: impl Into<Integer>, last: impl Into<Integer>) -> Result<Self, RangeError> {
        let (first, last) = (first.into(), last.into());
        if first > last {
            return Err(RangeError::Empty);
        }
        Ok(Self { first, last })
    }

    /// The range that holds `n` alone.
    pub fn single(n: impl Into<Integer>) -> Self {
        let first = n.into();
        Self { last: first.clone(), first }
    }

    /// The smallest n.
    pub fn first(&self) -> &Integer {
        &self.first
    }

    /// The largest n.
    pub fn last(&self) -> &Integer {
        &self.last
    }

    /// How many integers it holds.
    pub fn count(&self) -> Integer {
        Integer::from(&self.last - &self.first) + 1
    }

    /// Each n, in increasing order.
    pub fn iter(&self) -> impl Iterator<Item = Integer> + '_ {
        std::iter::successors(Some(self.first.clone()), |n| {
            (*n < self.last).then(|| Integer::from(n + 1))
        })
    }
}

/// Reads an integer written as any formula without n, such as `1e9` or `2^64-1`.
pub fn parse_integer(text: &str) -> Result<Integer, RangeError> {
    let refuse = |cause: &dyn fmt::Display| RangeError::NotInteger {
        // About a line of it.
        text: text.chars().take(80).collect(),
        cause: cause.to_string(),
    };
    let precision = Precision::default();
    let formula: Formula = text.parse().map_err(|error| refuse(&error))?;
    let value = formula.constant_value(precision).map_err(|error| refuse(&error))?;
    let value = value.ok_or_else(|| refuse(&"it is not a constant"))?;
    let integer = value.to_integer(precision).map_err(|fault| refuse(&fault))?;
    integer.ok_or_else(|| refuse(&"it has a fractional part"))
}

impl FromStr for Range {
    type Err = RangeError;

    fn from_str(text: &str) -> Result<Self, RangeError> {
        match text.split_once("..") {
            Some((_, last)) if last.starts_with('.') => Err(RangeError::Separator),
            Some((first, last)) => {
                let last = last.strip_prefix('=').unwrap_or(last);
                Self::new(parse_integer(first)?, parse_integer(last)?)
            }
            None => {
                let n = parse_integer(text)?;
                // `1-100` is hardly meant as −99.
                let is_hyphenated =
                    n < 0 && text.trim_start().starts_with(|c: char| c.is_ascii_digit());
                if is_hyphenated { Err(RangeError::Separator) } else { Ok(Self::single(n)) }
            }
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.first == self.last {
            write!(f, "{}", self.first)
        } else {
            write!(f, "{}..{}", self.first, self.last)
        }
    }
}
