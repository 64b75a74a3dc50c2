//! Where the machine's results go: into a sum, or into a table.

use rug::Integer;

use super::format::INTEGER_WIDTH;
use super::lanes::Lanes;
use super::machine::{GROUP, Limb, Sink};
use super::plan::Plan;
use crate::certified::table::Table;

/// The most lanes in a vector.
const MOST_LANES: usize = 8;
/// A tally in words is emptied after this many terms.
const TALLY_TERMS: usize = 1 << 11;
const _: () = assert!((TALLY_TERMS as u128) << INTEGER_WIDTH <= 1 << 63);

/// The sum of the terms, kept as the sum of each limb.
#[derive(Default)]
pub(in crate::certified) struct LimbSum {
    width: u32,
    limbs: Vec<Tally>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// Of the latest terms, by lane.
    recent: [i64; MOST_LANES],
    earlier: i128,
}

impl Tally {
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

    #[cold]
    fn take_some(&mut self, plan: &Plan, memory: &[Limb], withheld: u64) {
        for (tally, &slot) in self.limbs.iter_mut().zip(&plan.result) {
            let lanes = (0..GROUP).filter(|lane| withheld >> lane & 1 == 0);
            tally.earlier +=
                lanes.map(|lane| i128::from(plan.format.decode(memory[slot][lane]))).sum::<i128>();
        }
    }
}

impl Sink for LimbSum {
    fn start(&mut self, plan: &Plan, _: usize) {
        *self =
            Self { width: plan.format.width(), limbs: vec![Tally::default(); plan.result.len()] };
    }

    #[inline(always)]
    fn take<L: Lanes>(
        &mut self,
        lanes: L,
        plan: &Plan,
        memory: &[Limb],
        first: usize,
        withheld: u64,
    ) {
        if first.is_multiple_of(TALLY_TERMS) {
            for tally in &mut self.limbs {
                *tally = Tally { earlier: tally.total(), ..Tally::default() };
            }
        }
        if withheld != 0 {
            return self.take_some(plan, memory, withheld);
        }
        for (tally, &slot) in self.limbs.iter_mut().zip(&plan.result) {
            let mut total = lanes.load(&tally.recent[..L::LEN]);
            for vector in memory[slot].chunks_exact(L::LEN) {
                total = lanes.tally(total, lanes.load(vector));
            }
            lanes.store(total, &mut tally.recent[..L::LEN]);
        }
    }
}

impl Sink for Table {
    fn start(&mut self, plan: &Plan, count: usize) {
        self.reshape(plan.format.width(), plan.result.len(), count);
    }

    #[inline(always)]
    fn take<L: Lanes>(&mut self, lanes: L, plan: &Plan, memory: &[Limb], first: usize, _: u64) {
        for (row, &slot) in self.rows_mut().iter_mut().zip(&plan.result) {
            let places = row[first..][..GROUP].chunks_exact_mut(L::LEN);
            for (vector, place) in memory[slot].chunks_exact(L::LEN).zip(places) {
                lanes.store_doubles(lanes.load(vector), place);
            }
        }
    }
}
