//! Which terms a result is about.

use std::{fmt, str::FromStr};

use nestfloor::{Formula, Program, Range};
use rug::Integer;
use serde::{Deserialize, Serialize};

use crate::{Error, Subject, text};

/// The Ith of N equal parts of a range, written `I/N` with I from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    /// The most shards: a round number.
    pub const MAX_COUNT: u32 = 1_000_000;

    /// I.
    pub fn index(self) -> u32 {
        self.index
    }

    /// N.
    pub fn count(self) -> u32 {
        self.count
    }

    /// Its part of `range`. Some are empty if there are more shards than terms.
    fn of(self, range: &Range) -> Option<Range> {
        let edge = |index: u32| range.count() * index / self.count + range.first();
        Range::new(edge(self.index - 1), edge(self.index) - 1).ok()
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts = text.split_once('/').map(|(i, n)| (i.trim().parse(), n.trim().parse()));
        match parts {
            Some((Ok(index @ 1..), Ok(count @ ..=Self::MAX_COUNT))) if index <= count => {
                Ok(Self { index, count })
            }
            _ => Err(Error::input(format!(
                "a shard is I/N, such as 3/8, with I from 1 to N and N at most {}",
                Self::MAX_COUNT
            ))),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

/// A formula, a range, and perhaps one shard of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "StoredScope")]
#[non_exhaustive]
pub struct Scope {
    /// The formula as it was understood.
    #[serde(serialize_with = "text::serialize")]
    pub formula: Formula,
    /// Its code and inputs, and the rule for its constants.
    #[serde(flatten)]
    pub subject: Subject,
    /// The whole range of n, or of positions among the inputs, over all shards.
    #[serde(with = "text")]
    pub range: Range,
    /// The shard, if the result covers only that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
}

/// A scope whose formula cannot be parsed until its variables are known.
#[derive(Deserialize)]
struct StoredScope {
    formula: String,
    #[serde(flatten)]
    subject: Subject,
    #[serde(with = "text")]
    range: Range,
    #[serde(default)]
    shard: Option<Shard>,
}

impl TryFrom<StoredScope> for Scope {
    type Error = nestfloor::reference::ParseError;

    fn try_from(
        StoredScope { formula, subject, range, shard }: StoredScope,
    ) -> Result<Self, Self::Error> {
        Ok(Self {
            formula: Formula::parse_with(&formula, &subject.names())?,
            subject,
            range,
            shard,
        })
    }
}

impl Scope {
    /// The most terms that one run scans: hours, at the very best speed.
    pub const MAX_TERMS: u64 = 10_u64.pow(13);
    /// The most terms in all shards together, so that every count is exact in JSON.
    pub const MAX_TERMS_IN_ALL: u64 = 10_u64.pow(15);

    /// That of `program` on `range`.
    pub fn new(program: &Program, range: &Range, shard: Option<Shard>) -> Self {
        Self {
            formula: program.formula().clone(),
            subject: Subject::new(program),
            range: range.clone(),
            shard,
        }
    }

    /// The terms that it covers.
    pub fn part(&self) -> Option<Range> {
        self.shard.map_or_else(|| Some(self.range.clone()), |shard| shard.of(&self.range))
    }

    /// How many terms it covers, if they are few enough to scan.
    pub(crate) fn terms_to_scan(&self) -> Result<u64, Error> {
        let count = self.part().map_or(Integer::ZERO, |part| part.count());
        let allowed = self.range.count() <= Self::MAX_TERMS_IN_ALL && count <= Self::MAX_TERMS;
        count.to_u64().filter(|_| allowed).ok_or_else(|| {
            Error::input(
                "the range is too long to scan: the limit is 10^13 terms in one run, and 10^15 over \
                 all shards. Shorten it or split it with --shard",
            )
        })
    }
}
