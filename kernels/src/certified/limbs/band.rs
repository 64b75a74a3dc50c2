//! A sum that is one product of short numbers, in a loop of its own.
//!
//! [`Move`](super::plan::Move)s load both limbs of each product, and loads are what a processor runs out of
//! first. For the commonest shapes, a loop that was compiled for the shape loads each limb once.
//!
//! It adds every product of the limbs that it is given, down to the upper halves of those just below the lowest
//! column. That takes in some that the [`Sum`](super::sum::Sum) drops. Each is then off by less than dropping it
//! costs, so the sum's error bound stands.

use std::collections::BTreeMap;

use super::columns::Script;
use super::format::Load;
use super::lanes::Lanes;
use super::machine::{GROUP, Limb};
use super::number::Part;
use super::plan::{Bits, Slot};

/// The limbs of the two factors, and how many diagonals of their products lie below the lowest column.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    long: usize,
    short: usize,
    below: usize,
}

/// No shape has more limbs in a factor, or more columns.
const MOST_LIMBS: usize = 6;

pub(super) struct Band {
    shape: Shape,
    start: Bits,
    /// The limbs of each factor and of the result, from the lowest up.
    pub slots: [Vec<Slot>; 3],
}

macro_rules! shapes {
    ($(($long:literal, $short:literal, $below:literal))*) => {
        const SHAPES: &[Shape] = &[$(Shape { long: $long, short: $short, below: $below }),*];

        impl Band {
            /// Writes the digits, and gives the least of the lowest.
            #[inline(always)]
            pub(super) fn run<L: Lanes>(&self, lanes: L, memory: &mut [Limb]) -> L::Vector {
                match self.shape {
                    $(Shape { long: $long, short: $short, below: $below } => self.run_as::<L, $long, $short, $below>(lanes, memory),)*
                    _ => unreachable!("it is one of the shapes"),
                }
            }
        }
    };
}

// Cheapest first: products of integers, and floors of a number with one whole limb times an integer.
shapes! {
    (1, 1, 0) (2, 1, 1) (2, 1, 0) (3, 1, 1) (3, 1, 0)
    (2, 2, 1) (2, 2, 0) (3, 2, 2) (3, 2, 1) (4, 2, 2)
    (4, 3, 2) (5, 3, 3) (5, 4, 3) (6, 4, 4)
}

impl Shape {
    /// The limbs whose products are on `diagonal`.
    #[inline(always)]
    fn pairs(self, diagonal: Option<usize>) -> impl Iterator<Item = (usize, usize)> {
        (0..self.short)
            .filter_map(move |j| Some((diagonal?.checked_sub(j).filter(|&i| i < self.long)?, j)))
    }
}

impl Band {
    /// A loop that writes to `out` the digits of `start` plus the products of `pairs`, from the column of
    /// weight `first` up, if one has that shape. The pairs are all from one product of two numbers.
    pub(super) fn new(
        script: &mut Script,
        pairs: &[[Part; 2]],
        first: i32,
        start: Bits,
        out: Vec<Slot>,
    ) -> Option<Self> {
        let mut factors = [BTreeMap::new(), BTreeMap::new()];
        for pair in pairs.iter().filter(|[x, y]| x.weight + y.weight < first + out.len() as i32) {
            (!pair[0].is_negative && !pair[1].is_negative).then_some(())?;
            factors
                .iter_mut()
                .zip(pair)
                .for_each(|(factor, part)| _ = factor.insert(part.weight, *part));
        }
        let span = |factor: &BTreeMap<i32, Part>| {
            Some(*factor.first_key_value()?.0..*factor.last_key_value()?.0 + 1)
        };
        factors.sort_by_key(|factor| span(factor).map(|span| span.len()));
        let [short, long] = factors;
        let (short_span, long_span) = (span(&short)?, span(&long)?);
        // The longer factor is padded with zeros.
        let lowest = |shape: &Shape| first - shape.below as i32 - short_span.start;
        let shape = *SHAPES.iter().find(|shape| {
            let holds_long = lowest(shape) <= long_span.start
                && long_span.end <= lowest(shape) + shape.long as i32;
            shape.short == short_span.len()
                && holds_long
                && out.len() <= shape.long + shape.short - shape.below
        })?;
        let long: Vec<Option<&Part>> =
            (lowest(&shape)..).take(shape.long).map(|weight| long.get(&weight)).collect();
        let short: Vec<Option<&Part>> = short_span.map(|weight| short.get(&weight)).collect();

        let format = script.format;
        let bound = |(i, j): (usize, usize)| {
            long[i].zip(short[j]).map_or(0, |(x, y)| u128::from(x.bound) * u128::from(y.bound))
        };
        let uppers =
            shape.pairs(shape.below.checked_sub(1)).map(|pair| (bound(pair) >> format.width()) + 1);
        let mut carry = u128::from(format.decode(start).unsigned_abs()) + uppers.sum::<u128>();
        for diagonal in (shape.below..).take(out.len()) {
            let mut load = Load::default();
            load.add(carry);
            shape.pairs(Some(diagonal)).for_each(|pair| load.add_product(bound(pair), format));
            carry = format.carry_after(&load)?;
        }

        let mut slots = |parts: Vec<Option<&Part>>| -> Option<Vec<Slot>> {
            let slot = |part: Option<&Part>| {
                part.and_then(|part| part.slot)
                    .or_else(|| script.constant(part.map_or(0, |part| part.bound)))
            };
            parts.into_iter().map(slot).collect()
        };
        Some(Self { shape, start, slots: [slots(long)?, slots(short)?, out] })
    }

    #[inline(always)]
    fn run_as<L: Lanes, const LONG: usize, const SHORT: usize, const BELOW: usize>(
        &self,
        lanes: L,
        memory: &mut [Limb],
    ) -> L::Vector {
        const { assert!(LONG <= MOST_LIMBS && LONG + SHORT - BELOW <= MOST_LIMBS) };
        let [long, short, out] = &self.slots;
        let long: [Slot; LONG] = long[..].try_into().expect("its shape");
        let short: [Slot; SHORT] = short[..].try_into().expect("its shape");
        let (count, out): (_, [Slot; MOST_LIMBS]) =
            (out.len(), std::array::from_fn(|column| out.get(column).copied().unwrap_or(0)));
        let (start, zero) = (lanes.splat(self.start), lanes.splat(0));
        let mut least = lanes.greatest();
        for lane in (0..GROUP).step_by(L::LEN) {
            let (mut x, mut y) = ([zero; LONG], [zero; SHORT]);
            for (limb, slot) in x.iter_mut().zip(long) {
                *limb = lanes.load(&memory[slot][lane..][..L::LEN]);
            }
            for (limb, slot) in y.iter_mut().zip(short) {
                *limb = lanes.load(&memory[slot][lane..][..L::LEN]);
            }
            let mut carried = lanes.start(start);
            for (j, &y) in y.iter().enumerate().take(BELOW) {
                lanes.upper(&mut carried, x[BELOW - 1 - j], y);
            }
            // A loop over the columns would not be unrolled.
            macro_rules! columns {
                ($($column:literal)*) => {$(
                    if BELOW + $column >= LONG + SHORT || $column >= count {
                        continue;
                    }
                    // The carry comes in last, so that a column need not wait for the one before.
                    let mut column = lanes.empty();
                    for (j, &y) in y.iter().enumerate() {
                        if let Some(&x) = x.get((BELOW + $column).wrapping_sub(j)) {
                            lanes.wide(&mut column, x, y);
                        }
                    }
                    lanes.carry_in(&mut column, &carried);
                    let digit = lanes.digit(&mut column);
                    lanes.store(digit, &mut memory[out[$column]][lane..][..L::LEN]);
                    least = if $column == 0 { lanes.least(least, digit) } else { least };
                    carried = column;
                )*};
            }
            columns!(0 1 2 3 4 5);
            let _ = carried;
        }
        least
    }
}
