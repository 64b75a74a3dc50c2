//! Blocks of consecutive n.

use rug::Integer;

use crate::Range;

/// Consecutive values of n that a kernel computes in one go. Never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    first: Integer,
    count: usize,
}

impl Block {
    /// The most terms in a block.
    pub const MAX_COUNT: usize = 1 << 20;

    /// `count` values from `first` on. The count is brought within 1..=[`MAX_COUNT`](Self::MAX_COUNT).
    pub fn new(first: impl Into<Integer>, count: usize) -> Self {
        Self { first: first.into(), count: count.clamp(1, Self::MAX_COUNT) }
    }

    /// The blocks of `range` in order, each of `count` terms but the last.
    pub fn cover(range: &Range, count: usize) -> impl Iterator<Item = Self> + '_ {
        let starting = move |first: Integer| {
            let after = Integer::from(range.last() - &first);
            let left = after.to_usize().map_or(count, |after| after.saturating_add(1));
            (after >= 0).then(|| Self::new(first, count.min(left)))
        };
        std::iter::successors(starting(range.first().clone()), move |block| {
            starting(block.n(block.count))
        })
    }

    /// Its values in order, in blocks of `count` terms but the last.
    pub fn parts(&self, count: usize) -> impl Iterator<Item = Self> + '_ {
        let part = move |first| Self::new(self.n(first), count.min(self.count - first));
        (0..self.count).step_by(count.clamp(1, Self::MAX_COUNT)).map(part)
    }

    /// The smallest n.
    pub fn first(&self) -> &Integer {
        &self.first
    }

    /// How many terms it holds.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Its values of n.
    pub fn range(&self) -> Range {
        Range::new(&self.first, self.n(self.count - 1)).expect("never empty")
    }

    /// The n at `index`.
    pub fn n(&self, index: usize) -> Integer {
        Integer::from(&self.first + index)
    }
}
