//! Divides a range into stretches, for a profile of the wrong terms against n.

use nestfloor::Range;

const MOST: u32 = 48;

/// The offset, from the range's first n, at which each stretch starts.
pub(super) struct Stretches(Vec<u64>);

impl Stretches {
    /// For a range of `count` terms.
    pub(super) fn new(range: &Range, count: u64) -> Self {
        let first = range.first().to_u64().filter(|&first| first.max(1) <= count / 100);
        let mut offsets: Vec<u64> = match first {
            // Integer roots give the same edges on every machine.
            Some(first) => (0..MOST)
                .map(|k| {
                    use rug::{Integer, ops::Pow};
                    let (low, high) = (Integer::from(first.max(1)), Integer::from(first + count));
                    (low.pow(MOST - k) * high.pow(k)).root(MOST).to_u64_wrapping() - first
                })
                .collect(),
            None => (0..MOST).map(|k| count * u64::from(k) / u64::from(MOST)).collect(),
        };
        offsets.insert(0, 0);
        offsets.dedup();
        Self(offsets)
    }

    pub(super) fn firsts(&self) -> impl ExactSizeIterator<Item = u64> + '_ {
        self.0.iter().copied()
    }

    /// Each stretch that meets the `count` terms from `offset`, with how many of those it and the earlier ones
    /// hold.
    pub(super) fn meeting(
        &self,
        offset: u64,
        count: usize,
    ) -> impl Iterator<Item = (usize, usize)> {
        let next = self.0.partition_point(|&first| first <= offset);
        let ends = self.0[next..]
            .iter()
            .map(move |first| first - offset)
            .take_while(move |&end| end < count as u64);
        (next - 1..).zip(ends.map(|end| end as usize).chain([count]))
    }
}
