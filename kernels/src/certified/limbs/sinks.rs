//! Where the machine's results go.

use rug::Integer;

use super::format::INTEGER_WIDTH;
use super::lanes::Lanes;
use super::machine::{GROUP, Limb, Mask};
use super::plan::Plan;
use crate::certified::table::Table;
use crate::elementary::{nearest_i64, power_of_two};

/// The most lanes in a vector.
const MOST_LANES: usize = 8;
/// A tally in words is emptied after this many terms.
const TALLY_TERMS: usize = 1 << 11;
const _: () =
    assert!((TALLY_TERMS as u128) << INTEGER_WIDTH <= 1 << 63 && TALLY_TERMS.is_multiple_of(GROUP));
/// More than the few roundings of numbers up to 1 by which a fraction is tested.
const ROUNDING: f64 = power_of_two(-51);

pub(in crate::certified) enum Sink<'a> {
    Sum(&'a mut LimbSum),
    Table(&'a mut Table),
    /// For fractions. A term is in doubt unless it is further than this from every integer.
    Clear {
        margin: f64,
    },
    /// For fractions. Each term gets the one of `count` equal cells in which it lies, unless it is in doubt.
    Cells {
        count: f64,
        cells: &'a mut [i64],
    },
}

impl Sink<'_> {
    /// Forgets any earlier results, and gets ready for `count` terms of `plan`.
    pub(super) fn start(&mut self, plan: &Plan, count: usize) {
        let (width, limbs) = (plan.format.width(), plan.result.len());
        match self {
            Self::Sum(sum) => **sum = LimbSum { width, limbs: vec![Tally::default(); limbs] },
            Self::Table(table) => table.reshape(width, limbs, count, count.next_multiple_of(GROUP)),
            Self::Clear { .. } | Self::Cells { .. } => {}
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
        let (error, unit) = (plan.error + ROUNDING, power_of_two(-i64::from(plan.format.width())));
        match *self {
            Self::Sum(ref mut sum) => sum.take(lanes, plan, memory, first, withheld),
            Self::Table(ref mut table) => {
                for (row, &slot) in table.rows_mut().iter_mut().zip(&plan.result) {
                    let places = row[first..][..GROUP].chunks_exact_mut(L::LEN);
                    for (vector, place) in memory[slot].chunks_exact(L::LEN).zip(places) {
                        lanes.store_doubles(lanes.load(vector), place);
                    }
                }
            }
            Self::Clear { margin } => {
                let is_clear = |limb| is_inside(lanes.to_double(limb) * unit, margin + error);
                let limb = &memory[plan.result[0]];
                if !limb.iter().fold(true, |all, &limb| all & is_clear(limb)) {
                    return failing_lanes(limb, is_clear);
                }
            }
            Self::Cells { count, ref mut cells } => {
                let (limb, scale, margin) = (&memory[plan.result[0]], unit * count, count * error);
                let cells = cells[first..].first_chunk_mut().expect("room for whole groups");
                if !write_cells(lanes, limb, scale, margin, cells) {
                    return failing_lanes(limb, |limb| {
                        is_inside((lanes.to_double(limb) * scale).fract(), margin)
                    });
                }
            }
        }
        0
    }
}

/// Writes the floors of `limb`·`scale`, and says whether each is further than `margin` from the integers.
#[inline(always)]
fn write_cells(
    lanes: impl Lanes,
    limb: &Limb,
    scale: f64,
    margin: f64,
    cells: &mut [i64; GROUP],
) -> bool {
    let mut are_clear = true;
    for (cell, &limb) in cells.iter_mut().zip(limb) {
        let place = lanes.to_double(limb) * scale;
        *cell = nearest_i64(place.floor());
        are_clear &= is_inside(place - place.floor(), margin);
    }
    are_clear
}

/// Whether `fraction` is further than `margin` from both 0 and 1.
#[inline(always)]
fn is_inside(fraction: f64, margin: f64) -> bool {
    (fraction - 0.5).abs() < 0.5 - margin
}

#[cold]
fn failing_lanes(limb: &Limb, passes: impl Fn(i64) -> bool) -> Mask {
    limb.iter().rev().fold(0, |mask, &limb| mask << 1 | Mask::from(!passes(limb)))
}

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

    #[inline(always)]
    fn take<L: Lanes>(
        &mut self,
        lanes: L,
        plan: &Plan,
        memory: &[Limb],
        first: usize,
        withheld: Mask,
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
            let mut total = lanes.splat(0);
            for vector in memory[slot].chunks_exact(L::LEN) {
                total = lanes.tally(total, lanes.load(vector));
            }
            let mut totals = [0; MOST_LANES];
            lanes.store(total, &mut totals[..L::LEN]);
            tally.recent.iter_mut().zip(totals).for_each(|(recent, total)| *recent += total);
        }
    }

    #[cold]
    fn take_some(&mut self, plan: &Plan, memory: &[Limb], withheld: Mask) {
        for (tally, &slot) in self.limbs.iter_mut().zip(&plan.result) {
            let lanes = (0..GROUP).filter(|lane| withheld >> lane & 1 == 0);
            tally.earlier +=
                lanes.map(|lane| i128::from(plan.format.decode(memory[slot][lane]))).sum::<i128>();
        }
    }
}
