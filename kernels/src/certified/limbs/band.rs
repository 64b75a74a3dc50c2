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
use super::encoding::Load;
use super::lanes::Lanes;
use super::number::Summand;
use super::plan::{Bits, Move, Slot};
use super::runner::{GROUP, Limb};

/// The limbs of the two factors, how many diagonals of their products lie below the lowest column, and how many
/// columns are written. The highest of those is a [`Move::Rest`].
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    long: usize,
    short: usize,
    below: usize,
    columns: usize,
}

pub(super) struct Band {
    shape: Shape,
    start: Bits,
    /// The limbs of each factor and of the result, from the lowest up.
    pub slots: [Vec<Slot>; 3],
}

macro_rules! shapes {
    ($(($long:literal, $short:literal, $below:literal, $($columns:literal)|+))*) => {
        const SHAPES: &[Shape] = &[$($(Shape { long: $long, short: $short, below: $below, columns: $columns }),+),*];

        impl Band {
            /// Writes the limbs, and gives the least of the lowest, if that is a digit.
            #[inline(always)]
            pub(super) fn run<L: Lanes>(&self, lanes: L, memory: &mut [Limb]) -> L::Vector {
                match self.shape {
                    $($(Shape { long: $long, short: $short, below: $below, columns: $columns } => {
                        self.run_as::<L, $long, $short, $below, $columns>(lanes, memory)
                    })+)*
                    _ => unreachable!("it is one of the shapes"),
                }
            }
        }
    };
}

// Cheapest first: products of integers, and floors of a number with one whole limb times an integer. The product
// of the highest limbs may or may not need a column for its upper half.
shapes! {
    (1, 1, 0, 1 | 2) (2, 1, 1, 2) (2, 1, 0, 2 | 3) (3, 1, 1, 2 | 3) (3, 1, 0, 3 | 4)
    (2, 2, 1, 2 | 3) (2, 2, 0, 3 | 4) (3, 2, 2, 2 | 3) (3, 2, 1, 3 | 4) (4, 2, 2, 3 | 4)
    (4, 3, 2, 4 | 5) (5, 3, 3, 4 | 5) (5, 4, 3, 5 | 6) (6, 4, 4, 5 | 6)
}

impl Shape {
    /// The limbs whose products are on `diagonal`.
    fn pairs(self, diagonal: Option<usize>) -> impl Iterator<Item = (usize, usize)> {
        (0..self.short)
            .filter_map(move |j| Some((diagonal?.checked_sub(j).filter(|&i| i < self.long)?, j)))
    }
}

impl Band {
    /// A loop that does the work of `moves`, which write the digits of `start` plus the products of `pairs`, from the column of
    /// weight `first` up, if one has that shape. The pairs are all from one product of two numbers.
    pub(super) fn new(
        script: &mut Script,
        pairs: &[[Summand; 2]],
        first: i32,
        start: Bits,
        moves: &[Move],
    ) -> Option<Self> {
        let mut out: Vec<Slot> = moves.iter().filter_map(|step| step.written()).collect();
        // Columns beyond those are written too, and never read.
        let columns = out.len() + usize::from(!matches!(moves.last(), Some(Move::Rest(_))));
        let mut factors = [BTreeMap::new(), BTreeMap::new()];
        for pair in pairs.iter().filter(|[x, y]| x.weight + y.weight < first + out.len() as i32) {
            (!pair[0].is_negative && !pair[1].is_negative).then_some(())?;
            factors
                .iter_mut()
                .zip(pair)
                .for_each(|(factor, summand)| _ = factor.insert(summand.weight, *summand));
        }
        let span = |factor: &BTreeMap<i32, Summand>| {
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
            shape.short == short_span.len() && holds_long && columns <= shape.columns
        })?;
        let long: Vec<Option<&Summand>> =
            (lowest(&shape)..).take(shape.long).map(|weight| long.get(&weight)).collect();
        let short: Vec<Option<&Summand>> = short_span.map(|weight| short.get(&weight)).collect();

        let encoding = script.encoding;
        let bound = |(i, j): (usize, usize)| {
            long[i].zip(short[j]).map_or(0, |(x, y)| u128::from(x.bound) * u128::from(y.bound))
        };
        let column = |diagonal, carry| {
            let mut load = Load::default();
            load.add(carry);
            shape.pairs(diagonal).for_each(|pair| load.add_product(bound(pair), encoding));
            encoding.carry_after(&load)
        };
        // Each upper half is rounded by itself.
        let mut carry = column(shape.below.checked_sub(1), 0)?
            + shape.short as u128
            + u128::from(encoding.decode(start).unsigned_abs());
        for diagonal in (shape.below..).take(out.len()) {
            carry = column(Some(diagonal), carry)?;
        }

        out.resize_with(shape.columns, || script.slot());
        let mut slots = |summands: Vec<Option<&Summand>>| -> Option<Vec<Slot>> {
            let slot = |summand: Option<&Summand>| {
                summand
                    .and_then(|summand| summand.slot)
                    .or_else(|| script.constant(summand.map_or(0, |summand| summand.bound)))
            };
            summands.into_iter().map(slot).collect()
        };
        Some(Self { shape, start, slots: [slots(long)?, slots(short)?, out] })
    }

    #[inline(always)]
    fn run_as<
        L: Lanes,
        const LONG: usize,
        const SHORT: usize,
        const BELOW: usize,
        const COLUMNS: usize,
    >(
        &self,
        lanes: L,
        memory: &mut [Limb],
    ) -> L::Vector {
        let [long, short, out] = &self.slots;
        let long: [Slot; LONG] = long[..].try_into().expect("its shape");
        let short: [Slot; SHORT] = short[..].try_into().expect("its shape");
        let out: [Slot; COLUMNS] = out[..].try_into().expect("its shape");
        let (start, zero, mut least) = (lanes.splat(self.start), lanes.splat(0), lanes.greatest());
        for lane in (0..GROUP).step_by(L::LEN) {
            let (mut x, mut y) = ([zero; LONG], [zero; SHORT]);
            for (limb, slot) in x.iter_mut().zip(long) {
                *limb = lanes.load(&memory[slot][lane..][..L::LEN]);
            }
            for (limb, slot) in y.iter_mut().zip(short) {
                *limb = lanes.load(&memory[slot][lane..][..L::LEN]);
            }
            let mut carry = lanes.uppers(
                start,
                (0..BELOW).map(
                    #[inline(always)]
                    |j| [x[BELOW - 1 - j], y[j]],
                ),
            );
            // A loop over the columns would not be unrolled.
            macro_rules! columns {
                ($($column:literal)*) => {$(
                    if let Some(&slot) = out.get($column) {
                        let limb = column(lanes, [&x, &y], BELOW + $column, $column + 1 == COLUMNS, &mut carry);
                        lanes.store(limb, &mut memory[slot][lane..][..L::LEN]);
                        least = if $column == 0 { lanes.least(least, limb) } else { least };
                    }
                )*};
            }
            const { assert!(COLUMNS <= 6) };
            columns!(0 1 2 3 4 5);
        }
        least
    }
}

/// Adds `carry` to the products on a `diagonal`, and gives their limb. `carry` becomes the next column's.
#[inline(always)]
fn column<L: Lanes>(
    lanes: L,
    [x, y]: [&[L::Vector]; 2],
    diagonal: usize,
    is_rest: bool,
    carry: &mut L::Vector,
) -> L::Vector {
    let mut column = if is_rest { lanes.start(*carry) } else { lanes.empty() };
    for (j, &y) in y.iter().enumerate() {
        match x.get(diagonal.wrapping_sub(j)) {
            Some(&x) if is_rest => lanes.narrow(&mut column, x, y),
            Some(&x) => lanes.wide(&mut column, x, y),
            None => {}
        }
    }
    if is_rest {
        return lanes.rest(&column);
    }
    // The carry comes in last, so that a column need not wait for the one before.
    lanes.add(&mut column, *carry);
    let digit = lanes.digit(&mut column);
    *carry = lanes.rest(&column);
    digit
}
