//! Plans a floor, and the test that proves it.
//!
//! Let v = Σ c·M over constants c and wires M. Its [`Sum`] is raised until it is never below v, so that the
//! computed s is in [v, v + Δ], for a Δ that the sum has worked out. Then ⌊s⌋ = ⌊v⌋ in either of two cases:
//!
//! - The fractional part of s is above Δ.
//! - No wire is real, every wire with an irrational coefficient is 0, and Δ < 1/q for the common denominator q of the other
//!   coefficients. For then v is a multiple of 1/q.
//!
//! The second case settles every tie that rational constants bring, with no test at all.

use nestfloor_reference::Interval;
use rug::{Float, Integer};

use super::super::circuit::{Form, N, ONE, Wire};
use super::number::{Number, Summand, ends, holds_zero, interval};
use super::plan::{Operation, Slot, SlotConstant, Test, digits};
use super::planner::Planner;
use super::short::ShortFloor;
use super::sum::Sum;

/// A coefficient that would make q longer counts as irrational.
const MOST_DENOMINATOR_BITS: u32 = 1024;
/// A sum is asked for to this many bits beyond those of q, since each product may add to Δ.
const SPARE_BITS: i32 = 12;

/// What a form's coefficients show of its ties.
pub(super) struct Ties {
    /// q.
    denominator: Integer,
    /// The wires that q leaves out.
    irrational: Vec<Wire>,
}

impl Planner<'_> {
    pub(super) fn ties(&self, form: &Form) -> Ties {
        let (mut denominator, mut irrational) = (Integer::from(1), Vec::new());
        for (&wire, coefficient) in &form.0 {
            let rational = coefficient.as_rational().filter(|_| !self.circuit.is_real[wire]);
            let common = rational.map(|c| c.denom().clone().lcm(&denominator));
            match common.filter(|q| q.significant_bits() < MOST_DENOMINATOR_BITS) {
                Some(common) => denominator = common,
                None => irrational.push(wire),
            }
        }
        Ties { denominator, irrational }
    }

    /// The places to which a floor with these `ties` needs its sum.
    pub(super) fn floor_bits(&self, ties: &Ties) -> i32 {
        self.guard_bits.max(ties.denominator.significant_bits().cast_signed() + SPARE_BITS)
    }

    /// The summands of ⌊`form`⌋, which is the value of `wire`.
    pub(super) fn floor(&mut self, form: &Form, wire: Wire) -> Option<Vec<Summand>> {
        let ties = self.ties(form);
        let bits = self.floor_bits(&ties);
        if let Some(summands) = self.short_floor(form, bits, &ties) {
            return Some(summands);
        }
        if let Some(summands) = self.line_floor(form, bits, &ties) {
            return Some(summands);
        }
        let sum = self.sum(form, bits)?;
        self.floor_of_sum(sum, &ties, wire)
    }

    /// The summands of ⌊K·{v}⌋ for K `cells`, from the columns below the point alone.
    ///
    /// Those give an f that is v + e mod 1, for an error e in [0, Δ]. So K·f is K·v + K·e mod K, and the two cases
    /// hold for it mod K. The product is only raised, so it is not negative. If it is raised to K or more, its
    /// fractional part is too small for the first case; and in the second, it has passed no integer.
    pub(super) fn cell(
        &mut self,
        form: &Form,
        cells: &Integer,
        wire: Wire,
    ) -> Option<Vec<Summand>> {
        let (encoding, ties) = (self.script.encoding, self.ties(form));
        let bits = self.floor_bits(&ties);
        let fraction = self.fraction(form, bits + cells.significant_bits().cast_signed() - 1)?;
        let mut scaled = Sum::new(encoding, bits);
        scaled.add_product(&fraction, &Number::integer(cells, encoding));
        self.floor_of_sum(scaled, &ties, wire)
    }

    /// {`form`} to about `bits` places. Its error is never negative, and holds only mod 1.
    pub(super) fn fraction(&mut self, form: &Form, bits: i32) -> Option<Number> {
        let mut sum = self.sum(form, bits)?;
        sum.raise()?;
        let (places, error, bound) =
            (sum.places, sum.error.clone(), self.script.encoding.largest_limb());
        let slots = self.script.columns(sum).fraction(false)?;
        let summand =
            |(weight, slot)| Summand { slot: Some(slot), bound, weight, is_negative: false };
        Some(Number {
            summands: (-places..).zip(slots).map(summand).collect(),
            range: interval(0, 1, 0),
            error,
        })
    }

    fn floor_of_sum(&mut self, mut sum: Sum, ties: &Ties, wire: Wire) -> Option<Vec<Summand>> {
        sum.raise()?;
        let (excess, ends) = (sum.error.clone(), ends(&self.ranges[wire], 0)?);
        let may_be_signed = self.may_be_signed(wire);
        let mut columns = self.script.columns(sum);
        let fraction = columns.fraction(true)?;
        let summands = columns.whole(ends, may_be_signed)?;
        self.test(self.near(&fraction, &excess)?, excess.high(), ties)?;
        Some(summands)
    }

    /// The floor of a line is in its ramp already.
    fn line_floor(&mut self, form: &Form, bits: i32, ties: &Ties) -> Option<Vec<Summand>> {
        form.0.keys().all(|&wire| wire <= N).then_some(())?;
        let line = self.line([form.0.get(&N)?, &form.coefficient(ONE)], bits)?;
        let (fraction, whole): (Vec<Summand>, _) =
            line.summands.iter().partition(|summand| summand.weight < 0);
        let fraction: Vec<Slot> = fraction.iter().filter_map(|summand| summand.slot).collect();
        self.test(self.near(&fraction, &line.error)?, line.error.high(), ties)?;
        Some(whole)
    }

    fn short_floor(&mut self, form: &Form, bits: i32, ties: &Ties) -> Option<Vec<Summand>> {
        let mut varying = form.0.iter().filter(|&(&wire, _)| wire != ONE);
        let (Some((&wire, factor)), None) = (varying.next(), varying.next()) else { return None };
        self.is_one_double(wire).then_some(())?;
        let [Summand { slot: Some(input), bound, weight: 0, is_negative: false }] =
            self.number(wire)?.summands[..]
        else {
            return None;
        };
        let floor = ShortFloor::new(factor, &form.coefficient(ONE), bound, bits, self.precision)
            .filter(|floor| floor.bound <= self.script.encoding.largest_limb())?;
        let (whole, fraction) = (self.script.slot(), self.script.slot());
        self.script.operations.push(Operation::Short { floor, input, whole, fraction });
        let near = SlotConstant { slot: fraction, bits: floor.margin().to_bits().cast_signed() };
        self.test(vec![near], &Float::with_val(f64::MANTISSA_DIGITS, floor.excess), ties)?;
        Some(vec![Summand { slot: Some(whole), bound: floor.bound, weight: 0, is_negative: false }])
    }

    /// Constants that the digits of `fraction`, from the lowest up, are all within if it is at most the top of
    /// `excess`: those of that top, down to the first that is not 0.
    fn near(&self, fraction: &[Slot], excess: &Interval) -> Option<Vec<SlotConstant>> {
        let encoding = self.script.encoding;
        let bits = encoding.bits_of(fraction.len() as i32);
        let [_, margin] = ends(excess, bits)
            .filter(|[_, margin]| margin.significant_bits() <= bits.cast_unsigned())?;
        let lower = margin.significant_bits().saturating_sub(1) / encoding.width();
        let constants = fraction.iter().zip(digits(&margin, encoding.width(), fraction.len()));
        let mut constants: Vec<SlotConstant> = constants
            .skip(lower as usize)
            .map(|(&slot, digit)| SlotConstant { slot, bits: encoding.encode(digit) })
            .collect();
        constants.reverse();
        Some(constants)
    }

    /// Tests the two cases, for a Δ of `excess`, unless one always holds.
    fn test(&mut self, near: Vec<SlotConstant>, excess: &Float, ties: &Ties) -> Option<()> {
        // Rounding is monotone, so the product is below 1 if it rounds to that.
        let settles_ties = excess.clone() * &ties.denominator < 1;
        if excess.is_zero() || settles_ties && ties.irrational.is_empty() {
            return Some(());
        }
        let may_be_zero =
            |&wire: &Wire| !self.circuit.is_real[wire] && holds_zero(&self.ranges[wire]);
        let mut unless = None;
        if settles_ties && ties.irrational.iter().all(may_be_zero) {
            let (encoding, constants) = (self.script.encoding, unless.insert(Vec::new()));
            for &wire in &ties.irrational {
                constants.extend(self.number(wire)?.zero_constants(encoding));
            }
        }
        self.script.operations.push(Operation::Test(Test { near, unless, is_watched: false }));
        Some(())
    }
}
