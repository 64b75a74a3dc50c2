//! Writes the runner's results as machine integers.

use std::ops::{BitOr, Shl};

use super::lanes::Lanes;
use super::plan::Plan;
use super::runner::{GROUP, Limb, Mask, prefetch};

/// A place for each term of a block.
pub enum Words<'a> {
    Single(&'a mut [i64]),
    Double(&'a mut [i128]),
}

impl Words<'_> {
    /// Writes the group whose first term has the index `first`, and gives the lanes whose terms do not fit.
    #[inline(always)]
    pub(super) fn take<L: Lanes>(
        &mut self,
        lanes: L,
        plan: &Plan,
        memory: &[Limb],
        first: usize,
    ) -> Mask {
        match self {
            Self::Single(out) => write(lanes, plan, memory, &mut out[first..]),
            Self::Double(out) => write(lanes, plan, memory, &mut out[first..]),
        }
    }
}

trait Word: Copy + From<i64> + TryFrom<i128> + Shl<u32, Output = Self> + BitOr<Output = Self> {}

impl Word for i64 {}
impl Word for i128 {}

/// Only the highest limb can be negative, and the others are below 2^W. So shifts give a term mod the word's size,
/// and that is the term itself if the plan's bound fits.
#[inline(always)]
fn write<L: Lanes, T: Word>(lanes: L, plan: &Plan, memory: &[Limb], out: &mut [T]) -> Mask {
    prefetch(out);
    let (width, limb) = (plan.encoding.width(), |bits: &i64| T::from(lanes.to_word(*bits)));
    if plan.result_bits >= 8 * size_of::<T>() as i32 {
        return write_checked(plan, memory, out);
    }
    let (&top, lower) = plan.result.split_last().expect("a result has a limb");
    if let [low] = *lower {
        for ((out, high), low) in out.iter_mut().zip(&memory[top]).zip(&memory[low]) {
            *out = limb(high) << width | limb(low);
        }
        return 0;
    }
    for (out, bits) in out.iter_mut().zip(&memory[top]) {
        *out = limb(bits);
    }
    for &slot in lower.iter().rev() {
        for (out, bits) in out.iter_mut().zip(&memory[slot]) {
            *out = *out << width | limb(bits);
        }
    }
    0
}

/// Each sum of Horner's rule is the floor of the term over a power of two, so none overflows unless the term does.
fn write_checked<T: Word>(plan: &Plan, memory: &[Limb], out: &mut [T]) -> Mask {
    let (encoding, mut too_large) = (plan.encoding, 0);
    for (lane, out) in out.iter_mut().take(GROUP).enumerate() {
        let term = plan.result.iter().rev().try_fold(0i128, |sum, &slot| {
            let raised =
                Some(sum << encoding.width()).filter(|raised| raised >> encoding.width() == sum);
            raised?.checked_add(encoding.decode(memory[slot][lane]).into())
        });
        match term.and_then(|term| T::try_from(term).ok()) {
            Some(term) => *out = term,
            None => too_large |= 1 << lane,
        }
    }
    too_large
}
