//! The values of n that a caller gives, as a range or as a block.

use std::ops::{Bound, RangeBounds};

use fearless_simd::dispatch;
use rug::Integer;

use crate::{Block, InstructionSet, Int, Range, TermError};

/// The integers of `bounds`, or `None` if there are none. An open end is that of the type.
pub(crate) fn range_of<N: Int>(bounds: &impl RangeBounds<N>) -> Result<Option<Range>, TermError> {
    let end = |bound: Bound<&N>, side: usize, inward: i32| match bound {
        Bound::Included(n) => Ok(n.clone().into()),
        Bound::Excluded(n) => Ok(n.clone().into() + inward),
        Bound::Unbounded => N::ends()
            .map(|ends| ends[side].clone().into())
            .ok_or_else(|| TermError::Input("the range has no end: give both".to_owned())),
    };
    let ends: [Integer; 2] = [end(bounds.start_bound(), 0, 1)?, end(bounds.end_bound(), 1, -1)?];
    Ok(Range::new(&ends[0], &ends[1]).ok())
}

/// Whether one of `inputs` is below `least`.
pub(super) fn has_below<N: Int>(inputs: &[N], least: &Integer) -> bool {
    inputs.iter().min().is_some_and(|n| n.clone().into() < *least)
}

/// `inputs` as a block, if they fit an `i128` and are at most 2^63 apart, or if they fit an `i64` or a `u64`.
pub(super) fn block_of<N: Int>(inputs: &[N], set: InstructionSet) -> Option<Block> {
    let word = |n: &N, base: i128| i64::try_from(n.to_i128()?.checked_sub(base)?).ok();
    let mut fits = true;
    let block = dispatch!(set.level(), _ => {
        let mut words = Vec::with_capacity(inputs.len());
        words.extend(inputs.iter().map(#[inline(always)] |n| {
            fits &= word(n, 0).is_some();
            word(n, 0).unwrap_or(0)
        }));
        Block::listed(0, words)
    });
    if fits {
        return Some(block);
    }
    // Only multiples of 2^63 are bases, so that blocks share their plans. The greatest input is an `i64` from one.
    let base = inputs.iter().filter_map(N::to_i128).max()? >> 63 << 63;
    Some(Block::listed(base, inputs.iter().map(|n| word(n, base)).collect::<Option<_>>()?))
}
