//! Blocks of n.

use rug::{Assign, Integer};

use crate::reference::Inputs;
use crate::{Program, Range};

/// Consecutive values of n that a kernel computes in one go. Never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    first: Integer,
    count: usize,
    /// Only the crate's own blocks have one, and only `certified` takes those. Then `first` is the smallest n.
    list: Option<List>,
}

/// Values of n in any order, each a base plus a word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct List {
    pub base: i128,
    pub words: Vec<i64>,
    /// No word is larger.
    most: i64,
}

impl Block {
    /// The most terms in a block: a round number, which bounds a kernel's memory.
    pub const MAX_COUNT: usize = 1 << 20;

    /// `count` values from `first` on. The count is brought within 1..=[`MAX_COUNT`](Self::MAX_COUNT).
    pub fn new(first: impl Into<Integer>, count: usize) -> Self {
        Self { first: first.into(), count: count.clamp(1, Self::MAX_COUNT), list: None }
    }

    /// The block of `base` plus each of `words`, of which there is at least one.
    #[inline(always)]
    pub(crate) fn listed(base: i128, words: Vec<i64>) -> Self {
        let (mut least, mut most) = (i64::MAX, i64::MIN);
        for &word in &words {
            (least, most) = (least.min(word), most.max(word));
        }
        let (first, count) = (Integer::from(base) + least, words.len());
        Self { first, count, list: Some(List { base, words, most }) }
    }

    pub(crate) fn list(&self) -> Option<&List> {
        self.list.as_ref()
    }

    /// `count` of its values, from the index `start` on.
    pub(crate) fn part(&self, start: usize, count: usize) -> Self {
        match &self.list {
            Some(list) => Self::listed(list.base, list.words[start..][..count].to_vec()),
            None => Self::new(self.n(start), count),
        }
    }

    /// The first n, if the values are consecutive and far from the ends of a word.
    pub(crate) fn small_first(&self) -> Option<i64> {
        self.first.to_i64().filter(|first| self.list.is_none() && first.unsigned_abs() < 1 << 62)
    }

    /// The largest n.
    pub(crate) fn last(&self) -> Integer {
        match &self.list {
            Some(list) => Integer::from(list.base) + list.most,
            None => self.n(self.count - 1),
        }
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
        let part = move |first| self.part(first, count.min(self.count - first));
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
        Range::new(&self.first, self.last()).expect("never empty")
    }

    /// The n at `index`.
    pub fn n(&self, index: usize) -> Integer {
        let mut n = Integer::new();
        self.assign_n(&mut n, index);
        n
    }

    /// The same in `n`, whose room is used again.
    pub(crate) fn assign_n(&self, n: &mut Integer, index: usize) {
        match &self.list {
            Some(list) => n.assign(list.base + i128::from(list.words[index])),
            None => n.assign(&self.first + index),
        }
    }
}

impl Program {
    /// Whether each n of `block` is a position of its inputs. The filters count on what they know of the inputs.
    pub(crate) fn covers_block(&self, block: &Block) -> bool {
        let all = self.inputs().map(Inputs::range);
        all.is_none_or(|all| all.first() <= block.first() && block.last() <= *all.last())
    }
}
