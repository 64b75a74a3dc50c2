//! Where the runner's results go.

use rug::Integer;

use super::encoding::INTEGER_WIDTH;
use super::lanes::Lanes;
use super::plan::Plan;
use super::runner::{GROUP, Limb, Mask};
use super::words::Words;
use crate::certified::buffer::LimbBuffer;

/// The most lanes in a vector.
const MOST_LANES: usize = 8;
/// A total in words is emptied after this many terms.
const RECENT_TERMS: usize = 1 << 11;
const _: () = assert!(
    (RECENT_TERMS as u128) << INTEGER_WIDTH <= 1 << 63 && RECENT_TERMS.is_multiple_of(GROUP)
);

pub(in crate::certified) enum Sink<'a> {
    Sum(&'a mut LimbSum),
    Buffer(&'a mut LimbBuffer),
    /// A term that does not fit is in doubt.
    Words(Words<'a>),
    /// For fractions. A term is in doubt unless it is further than this from every integer.
    Clear {
        margin: f64,
    },
    /// For fractions. Each term gets the one of `count` equal cells in which it lies, unless it is in doubt. They are
    /// fewer than 2^W.
    Cells {
        count: u64,
        cells: &'a mut [i64],
    },
}

impl Sink<'_> {
    /// The same sink, for a while.
    pub(in crate::certified) fn lent(&mut self) -> Sink<'_> {
        match *self {
            Self::Sum(ref mut sum) => Sink::Sum(sum),
            Self::Buffer(ref mut limb_buffer) => Sink::Buffer(limb_buffer),
            Self::Words(Words::Single(ref mut out)) => Sink::Words(Words::Single(out)),
            Self::Words(Words::Double(ref mut out)) => Sink::Words(Words::Double(out)),
            Self::Clear { margin } => Sink::Clear { margin },
            Self::Cells { count, ref mut cells } => Sink::Cells { count, cells },
        }
    }

    /// Forgets any earlier results, and gets ready for `count` terms of `plan`.
    pub(super) fn start(&mut self, plan: &Plan, count: usize) {
        let (width, limbs) = (plan.encoding.width(), plan.result.len());
        match self {
            Self::Sum(sum) => **sum = LimbSum { width, limbs: vec![LimbTotal::default(); limbs] },
            Self::Buffer(limb_buffer) => {
                limb_buffer.reshape(width, limbs, count, count.next_multiple_of(GROUP))
            }
            Self::Words(_) | Self::Clear { .. } | Self::Cells { .. } => {}
        }
    }

    /// Takes the group whose first term has the index `first`, and gives the lanes that it has doubts of its own
    /// about. Those in `withheld` are in doubt already, or past the end.
    #[inline(always)]
    pub(super) fn take<L: Lanes>(
        &mut self,
        lanes: L,
        plan: &Plan,
        memory: &[Limb],
        first: usize,
        withheld: Mask,
    ) -> Mask {
        match *self {
            Self::Sum(ref mut sum) => sum.take(lanes, plan, memory, first, withheld),
            Self::Buffer(ref mut limb_buffer) => {
                for (row, &slot) in limb_buffer.rows_mut().iter_mut().zip(&plan.result) {
                    let places = row[first..][..GROUP].chunks_exact_mut(L::LEN);
                    for (vector, place) in memory[slot].chunks_exact(L::LEN).zip(places) {
                        lanes.store_doubles(lanes.load(vector), place);
                    }
                }
            }
            Self::Words(ref mut words) => return words.take(lanes, plan, memory, first),
            Self::Clear { margin } => return scale(lanes, plan, memory, 1, margin, |_, _| {}),
            Self::Cells { count, ref mut cells } => {
                let cells: &mut Limb =
                    cells[first..].first_chunk_mut().expect("room for whole groups");
                return scale(
                    lanes,
                    plan,
                    memory,
                    count,
                    0.0,
                    #[inline(always)]
                    |lane, cell| {
                        lanes.store(
                            lanes.accumulate(lanes.splat(0), cell),
                            &mut cells[lane..][..L::LEN],
                        )
                    },
                );
            }
        }
        0
    }
}

/// Gives `take` each vector of ⌊K·f⌋ for K = `count` and the plan's fractions f. Returns the lanes in which the
/// true K·{x} may have another floor, or be within `margin` of an integer.
///
/// For an m above K times the plan's error, plus the margin, K·{x} is further than the margin inside
/// the span from K·f − m to K·f + m, mod K. That holds no integer if its upper end's fractional part is above 2m.
#[inline(always)]
fn scale<L: Lanes>(
    lanes: L,
    plan: &Plan,
    memory: &[Limb],
    count: u64,
    margin: f64,
    mut take: impl FnMut(usize, L::Vector),
) -> Mask {
    let (encoding, limb) = (plan.encoding, &memory[plan.result[0]]);
    // In units of the limb. The product is at most 2^51, so its three roundings take off under 1 of those.
    // The largest limb is 2^W − 1, which takes off 1/2, and the cast under 1 more. So 4 is enough.
    let m =
        ((count as f64 * plan.error + margin).min(0.5) * encoding.largest_limb() as f64) as i64 + 4;
    let (count, twice) =
        (lanes.splat(encoding.encode(count.cast_signed())), lanes.splat(encoding.encode(2 * m)));
    let start = lanes.start(lanes.splat(encoding.encode(m)));
    let mut least = lanes.greatest();
    for lane in (0..GROUP).step_by(L::LEN) {
        let mut column = start;
        lanes.wide(&mut column, count, lanes.load(&limb[lane..][..L::LEN]));
        least = lanes.least(least, lanes.digit(&mut column));
        take(lane, lanes.rest(&column));
    }
    let mut doubtful = 0;
    if lanes.at_most(least, twice) != 0 {
        for lane in (0..GROUP).step_by(L::LEN) {
            let mut column = start;
            lanes.wide(&mut column, count, lanes.load(&limb[lane..][..L::LEN]));
            doubtful |= Mask::from(lanes.at_most(lanes.digit(&mut column), twice)) << lane;
        }
    }
    doubtful
}

/// The sum of the terms, kept as the sum of each limb.
#[derive(Default)]
pub(in crate::certified) struct LimbSum {
    width: u32,
    limbs: Vec<LimbTotal>,
}

/// The sum of one limb over the terms so far.
#[derive(Clone, Copy, Default)]
struct LimbTotal {
    /// Of the latest terms, by lane.
    recent: [i64; MOST_LANES],
    earlier: i128,
}

impl LimbTotal {
    fn total(&self) -> i128 {
        self.earlier + i128::from(self.recent.iter().sum::<i64>())
    }
}

impl LimbSum {
    pub(in crate::certified) fn total(&self) -> Integer {
        self.limbs
            .iter()
            .rev()
            .fold(Integer::new(), |total, limb| (total << self.width) + limb.total())
    }

    #[inline(always)]
    fn take<L: Lanes>(
        &mut self,
        lanes: L,
        plan: &Plan,
        memory: &[Limb],
        first: usize,
        withheld: Mask,
    ) {
        if first.is_multiple_of(RECENT_TERMS) {
            for limb_total in &mut self.limbs {
                *limb_total = LimbTotal { earlier: limb_total.total(), ..LimbTotal::default() };
            }
        }
        if withheld != 0 {
            return self.take_some(plan, memory, withheld);
        }
        for (limb_total, &slot) in self.limbs.iter_mut().zip(&plan.result) {
            let mut total = lanes.splat(0);
            for vector in memory[slot].chunks_exact(L::LEN) {
                total = lanes.accumulate(total, lanes.load(vector));
            }
            let mut totals = [0; MOST_LANES];
            lanes.store(total, &mut totals[..L::LEN]);
            limb_total.recent.iter_mut().zip(totals).for_each(|(recent, total)| *recent += total);
        }
    }

    #[cold]
    fn take_some(&mut self, plan: &Plan, memory: &[Limb], withheld: Mask) {
        for (limb_total, &slot) in self.limbs.iter_mut().zip(&plan.result) {
            let lanes = (0..GROUP).filter(|lane| withheld >> lane & 1 == 0);
            limb_total.earlier += lanes
                .map(|lane| i128::from(plan.encoding.decode(memory[slot][lane])))
                .sum::<i128>();
        }
    }
}
