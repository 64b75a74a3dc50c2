//! Loads n from a list, where no ramp can keep it.

use rug::Integer;

use super::encoding::Encoding;
use super::lanes::Lanes;
use super::plan::{Ramp, Slot, digits};
use super::runner::{GROUP, Limb, prefetch};
use crate::Range;

/// The words whose n are in a plan's range: those from `least` to `span` above it.
#[derive(Clone, Copy)]
pub(super) struct Window {
    least: i64,
    span: u64,
}

impl Window {
    /// Some word gives an n of `range`.
    pub(super) fn new(base: i128, range: &Range) -> Self {
        let word =
            |n: &Integer| Integer::from(n - base).clamp(&i64::MIN, &i64::MAX).to_i64_wrapping();
        let least = word(range.first());
        Self { least, span: word(range.last()).abs_diff(least) }
    }

    #[inline(always)]
    pub(super) fn holds(self, words: &Limb) -> bool {
        let mut furthest = 0;
        for word in words {
            furthest = furthest.max(word.wrapping_sub(self.least).cast_unsigned());
        }
        furthest <= self.span
    }
}

/// The first group of `words`. If they are fewer, it is made in `spare`, with the last word again in the other lanes.
#[inline(always)]
pub(super) fn group<'a>(words: &'a [i64], spare: &'a mut Option<Limb>) -> &'a Limb {
    prefetch(words);
    match words.first_chunk() {
        Some(words) => words,
        None => spare.insert(std::array::from_fn(|lane| words[lane.min(words.len() - 1)])),
    }
}

/// Writes the limbs of ±n + intercept, where n is a base plus a word.
///
/// Since −w = !w + 1, that is a constant plus the word or its complement, and no word overflows.
pub(super) struct Loader {
    /// From the lowest up. The highest has the sign.
    pub slots: Vec<Slot>,
    /// The constant's digit for each.
    digits: Vec<i64>,
    /// All ones for the complement, and otherwise 0.
    flip: i64,
}

impl Loader {
    /// In place of `counter`, whose slope is ±1.
    pub(super) fn new(counter: &Ramp, base: i128, encoding: Encoding) -> Self {
        let is_negated = counter.slope < 0;
        let constant =
            Integer::from(&counter.slope * base) + &counter.intercept + u8::from(is_negated);
        Self {
            slots: counter.slots.clone(),
            digits: digits(&constant, encoding.width(), counter.slots.len()).collect(),
            flip: -i64::from(is_negated),
        }
    }

    /// If each n is in the plan's range, the highest limb fits, whatever wraps on the way to it.
    #[inline(always)]
    pub(super) fn run<L: Lanes>(&self, lanes: L, width: u32, words: &Limb, memory: &mut [Limb]) {
        let (top, flip) = (self.slots.len() - 1, self.flip);
        if top == 0 {
            return add_to_each(lanes, words, flip, self.digits[0], &mut memory[self.slots[0]]);
        }
        let (mut rests, mask) = ([0; GROUP], (1 << width) - 1);
        rests.iter_mut().zip(words).for_each(|(rest, word)| *rest = word ^ flip);
        for (&slot, &digit) in self.slots[..top].iter().zip(&self.digits) {
            for (limb, rest) in memory[slot].iter_mut().zip(&mut rests) {
                let sum = digit + (*rest & mask);
                (*limb, *rest) = (lanes.of_word(sum & mask), (*rest >> width) + (sum >> width));
            }
        }
        add_to_each(lanes, &rests, 0, self.digits[top], &mut memory[self.slots[top]]);
    }
}

#[inline(always)]
fn add_to_each<L: Lanes>(lanes: L, words: &Limb, flip: i64, digit: i64, out: &mut Limb) {
    for (limb, word) in out.iter_mut().zip(words) {
        *limb = lanes.of_word((word ^ flip).wrapping_add(digit));
    }
}
