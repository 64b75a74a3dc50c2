//! Turns a [`Sum`] into the runner's moves, which are exact, and gives its limbs.

use std::collections::BTreeMap;

use rug::Integer;

use super::band::Band;
use super::encoding::{Encoding, Load};
use super::number::{INTERVAL_BITS, MOST_LIMBS, Number, Summand, ends};
use super::plan::{Move, Operation, Slot, digits};
use super::sum::{Factor, Product, Sum};

/// A plan that multiplies more pairs of summands would be no quicker than the reference.
const MOST_PAIRS: usize = 1 << 21;
/// Constants in slots stay in the runner's memory throughout.
const MOST_CONSTANTS: usize = 16;

/// The operations so far.
pub(super) struct Script {
    pub encoding: Encoding,
    pub operations: Vec<Operation>,
    pub slots: usize,
    /// The slot of each constant that has one.
    pub constants: BTreeMap<u64, Slot>,
    /// How many moves they have.
    pub moves: usize,
    /// How many pairs of summands have been looked at.
    pairs: usize,
}

/// How an integer that is known to be in some range is held: as offset ± its limbs.
pub(super) struct Holding {
    pub is_negated: bool,
    pub offset: Integer,
    /// Whether the highest limb can be negative.
    is_signed: bool,
    /// A bound on each limb, from the lowest up.
    pub bounds: Vec<u64>,
}

impl Holding {
    /// For an integer from `low` to `high`. Only with `may_be_signed` is a limb ever negative.
    pub(super) fn new(
        [low, high]: [Integer; 2],
        may_be_signed: bool,
        encoding: Encoding,
    ) -> Option<Self> {
        let (is_negated, is_signed) =
            (low < 0 && high <= 0 && !may_be_signed, low < 0 && may_be_signed);
        let offset = if low < 0 && !is_negated && !is_signed { low.clone() } else { Integer::ZERO };
        let size = match (is_negated, is_signed) {
            (true, _) => -low,
            // A negative highest limb is rounded away from 0, and so at most doubled.
            (_, true) => high.max(-low * 2),
            _ => high - &offset,
        };
        Some(Self { is_negated, offset, is_signed, bounds: encoding.limb_bounds(&size)? })
    }

    /// The summands of the integer times 2^(W·`weight`), whose limbs are in `slots`.
    pub(super) fn summands(&self, slots: &[Slot], weight: i32, encoding: Encoding) -> Vec<Summand> {
        let limb = |((weight, &slot), &bound)| Summand {
            slot: Some(slot),
            bound,
            weight,
            is_negative: self.is_negated,
        };
        let limbs = (weight..).zip(slots).zip(&self.bounds).map(limb);
        limbs.chain(encoding.constant_summands(&self.offset, weight)).collect()
    }
}

/// What becomes of a column's sum.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// A digit, and a carry.
    Carry,
    /// A digit. Nothing above it is needed.
    Wrap,
    /// The highest limb, whole.
    Rest,
}

/// A sum whose columns are being written, from the lowest up.
pub(super) struct Columns<'a> {
    script: &'a mut Script,
    sum: Sum,
    /// The next column's.
    weight: i32,
    carry: u128,
    moves: Vec<Move>,
}

impl Script {
    pub(super) fn new(encoding: Encoding) -> Self {
        Self {
            encoding,
            operations: Vec::new(),
            slots: 0,
            constants: BTreeMap::new(),
            moves: 0,
            pairs: 0,
        }
    }

    pub(super) fn slot(&mut self) -> Slot {
        self.slots += 1;
        self.slots - 1
    }

    /// A slot that holds `digit`, if there is room for one.
    pub(super) fn constant(&mut self, digit: u64) -> Option<Slot> {
        if !self.constants.contains_key(&digit) && self.constants.len() < MOST_CONSTANTS {
            let slot = self.slot();
            self.constants.insert(digit, slot);
        }
        self.constants.get(&digit).copied()
    }

    /// Counts `pairs` of summands toward the limit.
    pub(super) fn spend(&mut self, pairs: usize) -> Option<()> {
        self.pairs += pairs;
        (self.pairs <= MOST_PAIRS).then_some(())
    }

    pub(super) fn columns(&mut self, sum: Sum) -> Columns<'_> {
        Columns { script: self, weight: -sum.places, sum, carry: 0, moves: Vec::new() }
    }
}

impl Columns<'_> {
    /// Writes the columns below the point. Their digits, from the lowest up, are those of the fractional part of
    /// the computed sum. Unless `goes_on`, the sum ends there.
    pub(super) fn fraction(&mut self, goes_on: bool) -> Option<Vec<Slot>> {
        let (encoding, places) = (self.script.encoding, self.sum.places);
        let constant = digits(&self.sum.constant, encoding.width(), places as usize + 1);
        self.sum.constant >>= encoding.bits_of(places);
        let column = |(left, digit)| {
            self.column(
                digit,
                false,
                if left == 0 && !goes_on { Ending::Wrap } else { Ending::Carry },
            )
        };
        let slots: Option<Vec<Slot>> = (0..places).rev().zip(constant).map(column).collect();
        let slots = slots?;
        if !goes_on {
            self.finish(false);
        }
        Some(slots)
    }

    /// Writes the columns that are left. They come to an integer between `ends`, whose summands these are.
    ///
    /// Limbs that are not negative are that integer mod a power of 2^W, so no higher product matters. A signed
    /// limb must have all that is left, and so the columns go on until nothing else is.
    pub(super) fn whole(mut self, ends: [Integer; 2], may_be_signed: bool) -> Option<Vec<Summand>> {
        let (encoding, first) = (self.script.encoding, self.weight);
        let mut holding = Holding::new(ends, may_be_signed, encoding)?;
        let constant = std::mem::take(&mut self.sum.constant) - &holding.offset;
        let constant = if holding.is_negated { -constant } else { constant };
        let constant: Vec<Summand> = encoding.constant_summands(&constant, first).collect();
        let reach = |(&weight, products): (&i32, &Vec<Product>)| {
            weight + i32::from(products.iter().any(|product| is_wide(product, encoding)))
        };
        let reaches = self
            .sum
            .products
            .iter()
            .map(reach)
            .chain(constant.last().map(|summand| summand.weight));
        let needed = (reaches.fold(first, i32::max) - first + 1) as usize;
        if holding.is_signed && holding.bounds.len() < needed {
            // The highest limb is then 0 or −1.
            holding.bounds = vec![encoding.largest_limb(); needed.min(MOST_LIMBS + 1) - 1];
            holding.bounds.push(1);
        }
        let count = Some(holding.bounds.len()).filter(|&count| count <= MOST_LIMBS)?;
        if holding.is_negated && !self.moves.is_empty() {
            self.moves.push(Move::Negate);
        }
        let mut slots = Vec::new();
        for left in (0..count).rev() {
            let summand = constant.iter().find(|summand| summand.weight == self.weight);
            let digit = summand.map_or(0, |summand| signed(summand.bound, summand.is_negative));
            let last = if count >= needed { Ending::Rest } else { Ending::Wrap };
            slots.push(self.column(
                digit,
                holding.is_negated,
                if left == 0 { last } else { Ending::Carry },
            )?);
        }
        self.finish(holding.is_signed);
        Some(holding.summands(&slots, first, encoding))
    }

    /// Writes all the columns, as a number.
    pub(super) fn number(self) -> Option<Number> {
        let (range, error) = (self.sum.range.clone(), self.sum.error.clone());
        let ends =
            ends(&range.add(&error, INTERVAL_BITS), self.script.encoding.bits_of(self.sum.places))?;
        let may_be_signed = self.script.encoding.is_signed();
        Some(Number { summands: self.whole(ends, may_be_signed)?, range, error })
    }

    /// `is_signed` is for the highest limb.
    fn finish(&mut self, is_signed: bool) {
        let (start, moves) = match &self.moves[..] {
            [Move::Constant(start), moves @ ..] => (*start, moves),
            moves => (0, moves),
        };
        self.script.moves += moves.len();
        let is_plain = !is_signed
            && !moves
                .iter()
                .any(|step| matches!(step, Move::Constant(_) | Move::Negate | Move::Subtract(_)));
        let band = match &self.sum.pairs[..] {
            [pairs] if is_plain => Band::new(self.script, pairs, -self.sum.places, start, moves),
            _ => None,
        };
        self.script.operations.push(
            band.map_or_else(|| Operation::Sum { start, moves: moves.to_vec() }, Operation::Band),
        );
    }

    /// Adds `digit` and the next column's products, or with `is_negated` their negatives.
    fn column(&mut self, digit: i64, is_negated: bool, ending: Ending) -> Option<Slot> {
        let encoding = self.script.encoding;
        let mut load = Load::default();
        load.add(self.carry + u128::from(digit.unsigned_abs()));
        self.moves.extend((digit != 0).then_some(Move::Constant(encoding.encode(digit))));
        let mut take = |weight| self.sum.products.remove(&weight).unwrap_or_default();
        let (below, own) = (take(self.weight - 1), take(self.weight));
        let products = below
            .iter()
            .map(|product| (product, true))
            .chain(own.iter().map(|product| (product, false)));

        let mut subtracted = Vec::new();
        for (product, is_below) in products {
            let &Product { limb, factor, bound, .. } = product;
            match is_below {
                true => load.add((bound >> encoding.width()) + 1),
                false => load.add_product(bound, encoding),
            }
            let is_wide = is_wide(product, encoding)
                && (ending != Ending::Wrap || encoding != Encoding::Integers);
            let is_negative = product.is_negative != is_negated;
            let digit_has_sign = is_negative
                && matches!(factor, Factor::Digit(digit) if encoding.is_signed() || digit == 1 && !is_below);
            let bits = |digit| encoding.encode(signed(digit, digit_has_sign));
            let step = match factor {
                Factor::Limb(other) if is_below => Move::Upper(other, limb),
                Factor::Limb(other) if is_wide => Move::Wide(other, limb),
                Factor::Limb(other) => Move::Narrow(other, limb),
                Factor::Digit(digit) if is_below => Move::UpperBy(bits(digit), limb),
                Factor::Digit(1) if is_negative => Move::Subtract(limb),
                Factor::Digit(1) => Move::Add(limb),
                Factor::Digit(digit) if is_wide => Move::WideBy(bits(digit), limb),
                Factor::Digit(digit) => Move::NarrowBy(bits(digit), limb),
            };
            if is_negative && !digit_has_sign { &mut subtracted } else { &mut self.moves }
                .push(step);
        }
        if !subtracted.is_empty() {
            self.moves.extend((!self.moves.is_empty()).then_some(Move::Negate));
            self.moves.append(&mut subtracted);
            self.moves.push(Move::Negate);
        }
        let slot = self.script.slot();
        self.moves.push(if ending == Ending::Rest { Move::Rest(slot) } else { Move::Digit(slot) });
        (self.carry, self.weight) = (encoding.carry_after(&load)?, self.weight + 1);
        Some(slot)
    }
}

fn is_wide(product: &Product, encoding: Encoding) -> bool {
    product.bound > u128::from(encoding.largest_limb())
}

fn signed(digit: u64, is_negative: bool) -> i64 {
    if is_negative { -digit.cast_signed() } else { digit.cast_signed() }
}
