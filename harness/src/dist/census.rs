//! The exact counts behind a distribution.

use std::collections::BTreeMap;
use std::{num::ParseIntError, str::FromStr};

use serde::{Deserialize, Serialize};

/// How many terms lie in each cell, and how far into it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Census {
    /// The counts for each stage of the whole range: its terms up to the 16th, the 64th, and so on.
    pub(super) stages: BTreeMap<u32, Counts>,
    /// For each cell, the sum of its terms' steps into it.
    pub(super) offsets: Counts,
}

/// A number for each cell. JSON holds them in one string, with spaces between.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(super) struct Counts(pub Vec<u64>);

impl TryFrom<String> for Counts {
    type Error = ParseIntError;

    fn try_from(text: String) -> Result<Self, ParseIntError> {
        text.split_whitespace().map(u64::from_str).collect::<Result<_, _>>().map(Self)
    }
}

impl From<Counts> for String {
    fn from(counts: Counts) -> Self {
        counts.0.iter().map(u64::to_string).collect::<Vec<_>>().join(" ")
    }
}
