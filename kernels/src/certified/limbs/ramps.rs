//! Lines in n, which the runner keeps up by addition.
//!
//! For v = c·n + d ≥ 0 with |n| ≤ N, a ramp of p places is A·n + B + N + 1 in units of 2^(-Wp), where A and B
//! are c and d rounded down to units. The two roundings cost under N + 1 units either way, so it is from 0 to
//! 2N + 2 units above v.
//!
//! Equal lines share a ramp, which has the most places that any of them asks for. More places only narrow
//! that bound.

use rug::Integer;

use super::columns::{Holding, Script};
use super::number::{INTERVAL_BITS, Number, Summand, ends, interval, size_bits};
use super::plan::{Order, Ramp, Slot};
use crate::{Precision, Range, Real};
use nestfloor_reference::Interval;

/// Ramps stay in the runner's memory throughout.
const MOST_LINES: usize = 6;
/// Beside longer products, the one with n that a ramp would save is small.
const MOST_PLACES: i32 = 20;

/// A line, with its c and d cut to [`MOST_PLACES`]. Lines that agree that far have the same ramps.
struct Line {
    constants: [Integer; 2],
    /// The limbs above the point, from the lowest up.
    whole: Vec<Summand>,
    /// Those below it, from the highest down.
    fraction: Vec<Slot>,
}

pub(super) struct Ramps {
    /// That of n itself.
    counter: Ramp,
    /// N + 1.
    slack: Integer,
    lines: Vec<Line>,
    most_lines: usize,
}

impl Ramps {
    /// The ramps of `range`, and n as a number.
    pub(super) fn new(script: &mut Script, range: &Range, order: Order) -> Option<(Self, Number)> {
        let (encoding, ends) = (script.encoding, [range.first(), range.last()].map(Integer::clone));
        let slack = ends[0].clone().abs().max(ends[1].clone().abs()) + 1;
        let holding = Holding::new(ends, encoding.is_signed(), encoding)?;
        let slots: Vec<Slot> = holding.bounds.iter().map(|_| script.slot()).collect();
        let n = Number::exact(
            holding.summands(&slots, 0, encoding),
            interval(range.first(), range.last(), 0),
        );
        let slope = if holding.is_negated { -1 } else { 1 }.into();
        let counter = Ramp { slope, intercept: -holding.offset, slots };
        let most_lines = if order == Order::Consecutive { MOST_LINES } else { 0 };
        Some((Self { counter, slack, lines: Vec::new(), most_lines }, n))
    }

    /// c·n + d to about `bits` places, if its `range` has no negative number and there is room for it.
    ///
    /// Its whole part is that of a number that is at least c·n + d. Its error also allows for the lower limbs
    /// of a longer ramp, which are left out of its summands.
    pub(super) fn line(
        &mut self,
        script: &mut Script,
        [c, d]: [&Real; 2],
        range: Interval,
        bits: i32,
        precision: Precision,
    ) -> Option<Number> {
        let encoding = script.encoding;
        let excess = interval(0, self.slack.clone() * 2, 0);
        let places = encoding.limbs_for(bits.max(0) + size_bits(&excess));
        if places > MOST_PLACES || *range.low() < 0 {
            return None;
        }
        let cut = |x: &Real| x.floor_scaled(encoding.bits_of(MOST_PLACES), precision).ok();
        let constants = [cut(c)?, cut(d)?];
        let known = self.lines.iter().position(|line| line.constants == constants);
        if known.is_none() {
            (self.lines.len() < self.most_lines).then_some(())?;
            // Each ramp of each of these lines is less than 2 above this one.
            let [_, most] = ends(&range.add(&interval(2, 2, 0), INTERVAL_BITS), 0)?;
            let holding = Holding::new([Integer::ZERO, most], false, encoding)?;
            let slots: Vec<Slot> = holding.bounds.iter().map(|_| script.slot()).collect();
            self.lines.push(Line {
                constants,
                whole: holding.summands(&slots, 0, encoding),
                fraction: Vec::new(),
            });
        }
        let last = self.lines.len() - 1;
        let line = &mut self.lines[known.unwrap_or(last)];
        line.fraction.resize_with(line.fraction.len().max(places as usize), || script.slot());
        let fraction = (1..=places).rev().map(|place| Summand {
            slot: Some(line.fraction[place as usize - 1]),
            bound: encoding.largest_limb(),
            weight: -place,
            is_negative: false,
        });
        let error = interval(-1, self.slack.clone() * 2, -encoding.bits_of(places));
        Some(Number {
            summands: fraction.chain(line.whole.iter().copied()).collect(),
            range,
            error,
        })
    }

    /// All ramps, and the constants that have slots.
    pub(super) fn finish(self, script: &Script) -> Vec<Ramp> {
        let ramp = |Line { constants, whole, fraction }: Line| {
            let unused = script.encoding.bits_of(MOST_PLACES - fraction.len() as i32);
            let [slope, intercept] = constants.map(|x| x >> unused);
            let slots =
                fraction.into_iter().rev().chain(whole.iter().filter_map(|summand| summand.slot));
            Ramp { slope, intercept: intercept + &self.slack, slots: slots.collect() }
        };
        let constant = |(&digit, &slot): (&u64, _)| Ramp {
            slope: Integer::ZERO,
            intercept: digit.into(),
            slots: vec![slot],
        };
        self.lines
            .into_iter()
            .map(ramp)
            .chain([self.counter])
            .chain(script.constants.iter().map(constant))
            .collect()
    }
}
