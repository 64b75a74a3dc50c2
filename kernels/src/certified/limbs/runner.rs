//! Runs a [`Plan`], on a group of terms at a time.

use std::sync::Arc;

use fearless_simd::prelude::*;
use prefetch_index::prefetch_index;
use rug::{Assign, Integer};

use super::encoding::Encoding;
use super::lanes::{Doubles, Lanes, Scalars};
use super::listed::{self, Window};
use super::plan::{Bits, Move, Operation, Order, Plan, Ramp, Slot, SlotConstant, Test, digits};
use super::short::ShortFloor;
use super::sinks::Sink;
use crate::numbers::aligned::Aligned;
use crate::{Block, InstructionSet};

/// A bit for each term of a group.
pub(super) type Mask = u128;
/// The terms in a group. With fewer, reading the plan takes as long as the arithmetic.
pub(in crate::certified) const GROUP: usize = Mask::BITS as usize;

/// One limb of a group.
pub(super) type Limb = [Bits; GROUP];

/// One thread's memory for a plan.
pub(super) struct Runner {
    plan: Arc<Plan>,
    memory: Aligned<Bits>,
    /// The ramps are those of the group that ends just before this n.
    n: Integer,
    /// How many of the plan's n are left from there, if that is not more than a word holds.
    left: usize,
    /// For a list.
    window: Option<Window>,
}

impl Runner {
    /// A runner at the start of `block`, whose groups are within the plan's range.
    pub(super) fn new(plan: Arc<Plan>, block: &Block) -> Self {
        let memory = Aligned::filled(plan.slots * GROUP, &0);
        let window = block.list().map(|list| Window::new(list.base, &plan.range));
        let mut runner = Self { plan, memory, n: Integer::new(), left: 0, window };
        runner.seek(block.first());
        runner
    }

    pub(super) fn moves(&self) -> usize {
        self.plan.moves
    }

    pub(super) fn order(&self) -> Order {
        self.plan.order
    }

    /// Goes to the start of `block`, if the plan serves all of its groups.
    pub(super) fn reaches(&mut self, block: &Block) -> bool {
        let range = &self.plan.range;
        if self.plan.order != Order::Consecutive || block.list().is_some() {
            return self.plan.order == Order::of(block)
                && range.first() <= block.first()
                && block.last() <= *range.last();
        }
        if self.n != *block.first() && (range.first()..=range.last()).contains(&block.first()) {
            self.seek(block.first());
        }
        self.n == *block.first() && block.count().next_multiple_of(GROUP) <= self.left
    }

    fn seek(&mut self, n: &Integer) {
        self.n.assign(n);
        self.left =
            (Integer::from(self.plan.range.last() - n) + 1u32).to_usize().unwrap_or(usize::MAX);
        let (encoding, memory) = (self.plan.encoding, self.memory.as_chunks_mut::<GROUP>().0);
        for Ramp { slope, intercept, slots } in &self.plan.ramps {
            let [first, slope] = [&(Integer::from(n - GROUP) * slope + intercept), slope]
                .map(|x| digits(x, encoding.width(), slots.len()));
            let mut carries = [0; GROUP];
            for (position, (&slot, (first, slope))) in
                slots.iter().zip(first.zip(slope)).enumerate()
            {
                let mask = if position + 1 == slots.len() {
                    -1
                } else {
                    encoding.largest_limb().cast_signed()
                };
                for (lane, (limb, carry)) in (0..).zip(memory[slot].iter_mut().zip(&mut carries)) {
                    let sum = first + lane * slope + *carry;
                    (*limb, *carry) = (encoding.encode(sum & mask), sum >> encoding.width());
                }
            }
        }
    }

    /// Gives `sink` the next `count` terms, or those of `words` if its n are listed, and adds the indices of those in doubt to `doubts`.
    ///
    /// The number beside each arithmetic is how many vectors go through each move together. That hides its
    /// latency and spreads the cost of reading it, and their sums must still fit the registers.
    pub(super) fn run(
        &mut self,
        set: InstructionSet,
        count: usize,
        words: &[i64],
        sink: &mut Sink,
        doubts: &mut Vec<usize>,
    ) {
        sink.start(&self.plan, count);
        match self.plan.encoding {
            #[cfg(target_arch = "x86_64")]
            Encoding::Integers if set.has_ifma() => {
                let simd = set.level().as_avx512().expect("it has IFMA");
                simd.vectorize(
                    #[inline(always)]
                    || self.groups::<_, 8>(super::ifma::Ifma(simd), count, words, sink, doubts),
                )
            }
            Encoding::Integers => self.groups::<_, 4>(Scalars, count, words, sink, doubts),
            Encoding::Doubles { width } => {
                let simd = set.fused().expect("only a set with FMA has plans in doubles");
                simd.vectorize(
                    #[inline(always)]
                    || self.groups::<_, 4>(Doubles::new(simd, width), count, words, sink, doubts),
                )
            }
        }
        if self.plan.order == Order::Consecutive {
            let done = count.next_multiple_of(GROUP);
            self.n += done;
            self.left -= done;
        }
    }

    /// `VECTORS` are worked on side by side. More hide latency better, while their columns fit the registers.
    #[inline(always)]
    fn groups<L: Lanes, const VECTORS: usize>(
        &mut self,
        lanes: L,
        count: usize,
        words: &[i64],
        sink: &mut Sink,
        doubts: &mut Vec<usize>,
    ) {
        const { assert!(GROUP.is_multiple_of(VECTORS * L::LEN)) };
        let (plan, memory) = (&*self.plan, self.memory.as_chunks_mut().0);

        let mut spare = None;
        for first in (0..count).step_by(GROUP) {
            let (mut doubtful, mut least) = (0, lanes.greatest());
            let mut group = &[0; GROUP];
            // This is no part of loading n, since a plan for a narrow range may never read that.
            if let Some(window) = self.window {
                group = listed::group(&words[first..], &mut spare);
                doubtful = if window.holds(group) { 0 } else { Mask::MAX };
            }
            for operation in &plan.operations {
                match *operation {
                    Operation::Advance(ref stride) => least = advance(lanes, stride, memory),
                    Operation::Load(ref loader) => {
                        loader.run(lanes, plan.encoding.width(), group, memory)
                    }
                    Operation::Band(ref band) => least = band.run(lanes, memory),
                    Operation::Sum { start, ref moves } => {
                        for tile in Tile::<L, VECTORS>::all(lanes) {
                            tile.sum(start, moves, memory);
                        }
                    }
                    Operation::Short { floor, input, whole, fraction } => {
                        least = match floor.needs_two_doubles {
                            true => {
                                short::<L, true>(lanes, &floor, memory, [input, whole, fraction])
                            }
                            false => {
                                short::<L, false>(lanes, &floor, memory, [input, whole, fraction])
                            }
                        }
                    }
                    Operation::Seed(ref seed) => seed.run(lanes, plan.encoding.width(), memory),
                    Operation::Test(ref test) => {
                        if may_fail(lanes, test, least, memory) {
                            doubtful |= failing(lanes, test, memory);
                        }
                    }
                }
            }
            let past_the_end = Mask::MAX.unbounded_shl((count - first) as u32);
            doubtful |= sink.take(lanes, plan, memory, first, doubtful | past_the_end);
            if doubtful != 0 {
                note_doubts(doubtful & !past_the_end, first, doubts);
            }
        }
    }
}

/// Asks memory for a group that is some way into `slice`, or past its end. The runner touches a user's slice only in
/// short bursts, and the processor would otherwise wait through each.
#[inline(always)]
pub(super) fn prefetch<T>(slice: &[T]) {
    /// A cache line.
    const LINE_BYTES: usize = 64;
    /// The quickest plans take about as long on so many groups as main memory does to answer a burst.
    const AHEAD: usize = 4;
    for index in (0..GROUP).step_by(LINE_BYTES / size_of::<T>()) {
        prefetch_index(slice, AHEAD * GROUP + index);
    }
}

#[cold]
fn note_doubts(doubtful: Mask, first: usize, doubts: &mut Vec<usize>) {
    doubts.extend((0..GROUP).filter(|lane| doubtful >> lane & 1 == 1).map(|lane| first + lane));
}

/// Takes a ramp on from the group before, and gives the least of its limb below the highest. Each short length
/// gets a loop of its own, which keeps the stride in registers.
#[inline(always)]
fn advance<L: Lanes>(lanes: L, stride: &[SlotConstant], memory: &mut [Limb]) -> L::Vector {
    match *stride {
        [a] => advance_by(lanes, &[a], memory),
        [a, b] => advance_by(lanes, &[a, b], memory),
        [a, b, c] => advance_by(lanes, &[a, b, c], memory),
        [a, b, c, d] => advance_by(lanes, &[a, b, c, d], memory),
        [a, b, c, d, e] => advance_by(lanes, &[a, b, c, d, e], memory),
        _ => advance_by(lanes, stride, memory),
    }
}

#[inline(always)]
fn advance_by<L: Lanes>(lanes: L, stride: &[SlotConstant], memory: &mut [Limb]) -> L::Vector {
    let mut least = lanes.greatest();
    for lane in (0..GROUP).step_by(L::LEN) {
        let mut carry = lanes.splat(0);
        for (position, &SlotConstant { slot, bits }) in stride.iter().enumerate() {
            let place = &mut memory[slot][lane..][..L::LEN];
            let mut limb = lanes.plus(lanes.load(place), lanes.splat(bits));
            if position > 0 {
                limb = lanes.plus(limb, carry);
            }
            if position + 1 < stride.len() {
                [limb, carry] = lanes.split(limb);
            }
            if position + 2 == stride.len() {
                least = lanes.least(least, limb);
            }
            lanes.store(limb, place);
        }
    }
    least
}

/// Gives the least fractional part.
#[inline(always)]
fn short<L: Lanes, const TWO_DOUBLES: bool>(
    lanes: L,
    floor: &ShortFloor,
    memory: &mut [Limb],
    slots: [Slot; 3],
) -> L::Vector {
    let [input, wholes, fractions] = memory.get_disjoint_mut(slots).expect("three slots");
    let mut least = lanes.greatest();
    for lane in (0..GROUP).step_by(L::LEN) {
        let [whole, fraction] =
            lanes.short::<TWO_DOUBLES>(floor, lanes.load(&input[lane..][..L::LEN]));
        lanes.store(whole, &mut wholes[lane..][..L::LEN]);
        lanes.store(fraction, &mut fractions[lane..][..L::LEN]);
        least = lanes.least(least, fraction);
    }
    least
}

/// Nearly always the least of its highest limb shows that no lane fails `test`. `watched` is what the operation
/// before found.
#[inline(always)]
fn may_fail<L: Lanes>(lanes: L, test: &Test, watched: L::Vector, memory: &[Limb]) -> bool {
    let (highest, mut least) = (test.near[0], watched);
    if !test.is_watched {
        least = lanes.greatest();
        for vector in memory[highest.slot].chunks_exact(L::LEN) {
            least = lanes.least(least, lanes.load(vector));
        }
    }
    lanes.at_most(least, lanes.splat(highest.bits)) != 0
}

#[inline(always)]
fn failing<L: Lanes>(lanes: L, test: &Test, memory: &[Limb]) -> Mask {
    let near = lanes_within::<L, false>(lanes, &test.near, memory);
    match &test.unless {
        Some(constants) => near & !lanes_within::<L, true>(lanes, constants, memory),
        None => near,
    }
}

/// A bit for each lane whose limbs are all at most their `constants`, and with `EQUAL` at least those too.
#[inline(always)]
fn lanes_within<L: Lanes, const EQUAL: bool>(
    lanes: L,
    constants: &[SlotConstant],
    memory: &[Limb],
) -> Mask {
    let mut all = Mask::MAX;
    for &SlotConstant { slot, bits } in constants {
        let (constant, mut within) = (lanes.splat(bits), 0);
        for lane in (0..GROUP).step_by(L::LEN) {
            let limb = lanes.load(&memory[slot][lane..][..L::LEN]);
            let at_least = if EQUAL { lanes.at_most(constant, limb) } else { u64::MAX };
            within |= Mask::from(lanes.at_most(limb, constant) & at_least) << lane;
        }
        all &= within;
    }
    all
}

/// The vectors of a group that go through each move together.
#[derive(Clone, Copy)]
struct Tile<L, const VECTORS: usize> {
    lanes: L,
    /// Its place among the group's tiles.
    index: usize,
}

impl<L: Lanes, const VECTORS: usize> Tile<L, VECTORS> {
    const LEN: usize = VECTORS * L::LEN;

    #[inline(always)]
    fn all(lanes: L) -> impl Iterator<Item = Self> {
        (0..GROUP / Self::LEN).map(move |index| Self { lanes, index })
    }

    #[inline(always)]
    fn place(self, vector: usize) -> std::ops::Range<usize> {
        // The remainder changes nothing, but spares a bounds check.
        let first = self.index % (GROUP / Self::LEN) * Self::LEN + vector * L::LEN;
        first..first + L::LEN
    }

    #[inline(always)]
    fn sum(self, start: Bits, moves: &[Move], memory: &mut [Limb]) {
        let lanes = self.lanes;
        let mut columns = [lanes.start(lanes.splat(start)); VECTORS];
        // Calls a method of `lanes` on each column, with limbs that are loaded and constants that are spread.
        macro_rules! each {
            ($method:ident($($kind:ident $x:ident),*) $(=> $out:ident)?) => {
                for (_vector, column) in columns.iter_mut().enumerate() {
                    let _limb = lanes.$method(column $(, each!($kind $x, _vector))*);
                    $(lanes.store(_limb, &mut memory[$out][self.place(_vector)]);)?
                }
            };
            (limb $slot:ident, $vector:ident) => { lanes.load(&memory[$slot][self.place($vector)]) };
            (constant $bits:ident, $vector:ident) => { lanes.splat($bits) };
        }
        for step in moves {
            match *step {
                Move::Wide(x, y) => each!(wide(limb x, limb y)),
                Move::WideBy(x, y) => each!(wide(constant x, limb y)),
                Move::Narrow(x, y) => each!(narrow(limb x, limb y)),
                Move::NarrowBy(x, y) => each!(narrow(constant x, limb y)),
                Move::Upper(x, y) => each!(upper(limb x, limb y)),
                Move::UpperBy(x, y) => each!(upper(constant x, limb y)),
                Move::Add(x) => each!(add(limb x)),
                Move::Subtract(x) => each!(subtract(limb x)),
                Move::Constant(x) => each!(add(constant x)),
                Move::Negate => each!(negate()),
                Move::Digit(out) => each!(digit() => out),
                Move::Rest(out) => each!(rest() => out),
            }
        }
    }
}
