//! What a runner carries out: operations on limbs, for every n of one range.

use rug::Integer;

use super::band::Band;
use super::encoding::Encoding;
use super::listed::Loader;
use super::runner::GROUP;
use super::seed::Seed;
use super::short::ShortFloor;
use crate::{Block, Range};

/// A place for one limb in the runner's memory.
pub(super) type Slot = usize;
/// A constant limb, as [`Encoding::encode`] gives it.
pub(super) type Bits = i64;

/// One move in adding up a column. The column's sum stays in registers throughout.
#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// Adds a product.
    Wide(Slot, Slot),
    WideBy(Bits, Slot),
    /// Adds a product that is below 2^W in size. In integers it may be larger if only its remainder mod 2^W
    /// matters.
    Narrow(Slot, Slot),
    NarrowBy(Bits, Slot),
    /// Adds an integer that is less than 1 from a product over 2^W.
    Upper(Slot, Slot),
    UpperBy(Bits, Slot),
    Add(Slot),
    Subtract(Slot),
    Constant(Bits),
    Negate,
    /// Writes the sum mod 2^W, and keeps the floor of its quotient by 2^W as the next column's start.
    Digit(Slot),
    /// Writes the whole sum, to which this column added no wide product.
    Rest(Slot),
}

/// A limb, and a constant to hold it against or to add to it.
#[derive(Clone, Copy, Debug)]
pub(super) struct SlotConstant {
    pub slot: Slot,
    pub bits: Bits,
}

/// Puts a term in doubt if a floor's fractional part is too small.
pub(super) struct Test {
    /// It is too small if each of these limbs is at most its constant. The highest comes first.
    pub near: Vec<SlotConstant>,
    /// There is no doubt if each of these limbs equals its constant.
    pub unless: Option<Vec<SlotConstant>>,
    /// Whether the operation before it finds the least of its highest limb.
    pub is_watched: bool,
}

#[repr(u8)]
pub(super) enum Operation {
    /// Takes a ramp on from the group before, by adding to each of its limbs.
    Advance(Vec<SlotConstant>),
    /// Takes n from a list.
    Load(Loader),
    Band(Band),
    /// Columns, from the lowest up. The first starts from a constant.
    Sum {
        start: Bits,
        moves: Vec<Move>,
    },
    Short {
        floor: ShortFloor,
        input: Slot,
        whole: Slot,
        fraction: Slot,
    },
    Seed(Seed),
    Test(Test),
}

/// The integer slope·n + intercept, which the runner keeps up by addition. With no slope, it is a constant.
pub(super) struct Ramp {
    pub slope: Integer,
    pub intercept: Integer,
    /// Its limbs, from the lowest up. The highest has the sign.
    pub slots: Vec<Slot>,
}

/// How the n come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Order {
    Consecutive,
    /// From a list with this base. No line in n is then kept as a ramp.
    Listed(i128),
}

impl Order {
    pub(super) fn of(block: &Block) -> Self {
        block.list().map_or(Self::Consecutive, |list| Self::Listed(list.base))
    }
}

pub(super) struct Plan {
    pub encoding: Encoding,
    /// The n that it is for.
    pub range: Range,
    pub order: Order,
    pub slots: usize,
    /// About how many moves a term takes.
    pub moves: usize,
    pub ramps: Vec<Ramp>,
    pub operations: Vec<Operation>,
    /// The result's limbs, from the lowest up. The highest has the sign.
    pub result: Vec<Slot>,
    /// Each true result is below 2 to this power in size.
    pub result_bits: i32,
    /// 0, unless the result is a fraction. Then it is how far that can be from the true one, mod 1.
    pub error: f64,
}

impl Move {
    pub(super) fn written(self) -> Option<Slot> {
        if let Self::Digit(slot) | Self::Rest(slot) = self { Some(slot) } else { None }
    }

    fn slots(&mut self) -> [Option<&mut Slot>; 2] {
        match self {
            Self::Wide(x, y) | Self::Narrow(x, y) | Self::Upper(x, y) => [Some(x), Some(y)],
            Self::WideBy(_, x) | Self::NarrowBy(_, x) | Self::UpperBy(_, x) => [Some(x), None],
            Self::Add(x) | Self::Subtract(x) | Self::Digit(x) | Self::Rest(x) => [Some(x), None],
            Self::Constant(_) | Self::Negate => [None, None],
        }
    }
}

impl Operation {
    /// The limb whose least it finds on the way.
    fn watched(&self) -> Option<Slot> {
        match self {
            Self::Advance(stride) => stride.iter().nth_back(1).map(|constant| constant.slot),
            Self::Band(Band { slots: [.., out], .. }) => out.first().copied(),
            Self::Short { fraction, .. } => Some(*fraction),
            Self::Load(_) | Self::Sum { .. } | Self::Seed(_) | Self::Test(_) => None,
        }
    }

    fn visit_slots(&mut self, visit: impl FnMut(&mut Slot)) {
        match self {
            Self::Advance(stride) => {
                stride.iter_mut().map(|constant| &mut constant.slot).for_each(visit)
            }
            Self::Seed(Seed { inputs, out, .. }) => {
                inputs.iter_mut().map(|(slot, _)| slot).chain([out]).for_each(visit)
            }
            Self::Load(loader) => loader.slots.iter_mut().for_each(visit),
            Self::Band(band) => band.slots.iter_mut().flatten().for_each(visit),
            Self::Sum { moves, .. } => {
                moves.iter_mut().flat_map(Move::slots).flatten().for_each(visit)
            }
            Self::Short { input, whole, fraction, .. } => {
                [input, whole, fraction].into_iter().for_each(visit)
            }
            Self::Test(Test { near, unless, .. }) => {
                let constants = near.iter_mut().chain(unless.iter_mut().flatten());
                constants.map(|constant| &mut constant.slot).for_each(visit)
            }
        }
    }
}

impl Ramp {
    fn advance(&self, encoding: Encoding, order: Order) -> Option<Operation> {
        let stride = digits(&(self.slope.clone() * GROUP), encoding.width(), self.slots.len());
        let constant = |(&slot, digit)| SlotConstant { slot, bits: encoding.encode(digit) };
        (self.slope != 0).then(|| match order {
            Order::Consecutive => {
                Operation::Advance(self.slots.iter().zip(stride).map(constant).collect())
            }
            Order::Listed(base) => Operation::Load(Loader::new(self, base, encoding)),
        })
    }
}

impl Plan {
    /// The same plan with each ramp advanced just before it is first read, and without those that never are.
    pub(super) fn with_advances(mut self) -> Self {
        let (mut waiting, encoding) = (std::mem::take(&mut self.ramps), self.encoding);
        let mut advance = |slot: Slot, operations: &mut Vec<Operation>| {
            for ramp in waiting.extract_if(.., |ramp| ramp.slots.contains(&slot)) {
                operations.extend(ramp.advance(encoding, self.order));
                self.ramps.push(ramp);
            }
        };
        let mut operations = Vec::new();
        for mut operation in self.operations {
            operation.visit_slots(|slot| advance(*slot, &mut operations));
            if let Operation::Test(test) = &mut operation {
                test.is_watched =
                    operations.last().and_then(Operation::watched) == Some(test.near[0].slot);
            }
            operations.push(operation);
        }
        self.result.iter().for_each(|&slot| advance(slot, &mut operations));
        Self { operations, ..self }
    }

    /// The same plan with each slot used again once its limb has been read for the last time. Before this, each
    /// slot is written by one operation.
    pub(super) fn packed(mut self) -> Self {
        const FOREVER: Option<usize> = Some(usize::MAX);
        let mut last_use = vec![None; self.slots];
        for (position, operation) in self.operations.iter_mut().enumerate() {
            operation.visit_slots(|slot| last_use[*slot] = Some(position));
        }
        self.result.iter().for_each(|&slot| last_use[slot] = FOREVER);

        let (mut places, mut count) = (vec![None; self.slots], 0);
        for slot in self.ramps.iter_mut().flat_map(|ramp| &mut ramp.slots) {
            (places[*slot], last_use[*slot]) = (Some(count), FOREVER);
            *slot = count;
            count += 1;
        }
        let (mut free, mut freed) = (Vec::new(), Vec::new());
        for (position, operation) in self.operations.iter_mut().enumerate() {
            operation.visit_slots(|slot| {
                let place = *places[*slot].get_or_insert_with(|| free.pop().unwrap_or(count));
                count = count.max(place + 1);
                freed.extend(last_use[*slot].take_if(|last| *last == position).map(|_| place));
                *slot = place;
            });
            free.append(&mut freed);
        }
        let result = self.result.iter().map(|&slot| places[slot].expect("it is written")).collect();
        Self { slots: count, result, ..self }
    }
}

/// The lowest `count` digits of `x` in base 2^`width`. The last takes the rest, and so has the sign.
pub(super) fn digits(x: &Integer, width: u32, count: usize) -> impl Iterator<Item = i64> + use<> {
    let mut rest = x.clone();
    (1..=count).map(move |position| {
        let word = rest.to_i64_wrapping();
        rest >>= width;
        if position == count { word } else { word & ((1 << width) - 1) }
    })
}
