//! Plans a floor: the one place where something is left out.
//!
//! Let v = Σ c·M over constants c and wires M, which have at most T limbs in all. Let δ = 2^-g for g guard
//! bits, and ε = δ/(2T).
//!
//! 1. A limb of bound B and weight 2^(Wi) meets the digits of c down to a weight 2^(-Wp) at which
//!    B·2^(Wi)·2^(-Wp) ≤ ε. What is cut from c is below 2^(-Wp), so all the cuts cost at most δ/2.
//! 2. There are K columns below the point, where 2^(-WK) ≤ ε. As B ≤ 2^W, step 1 reaches one column
//!    lower at most, with one product for each limb. Those are rounded to multiples of 2^(-WK),
//!    which costs at most δ/4.
//!
//! So the computed ṽ is within δ of v. If v has a rational coefficient that is no integer, δ is
//! added to it first, which puts ṽ in [v, v + 2δ]. Then ⌊ṽ⌋ = ⌊v⌋ in either of two cases:
//!
//! - ṽ is more than 2δ from every integer.
//! - Every wire with an irrational coefficient is 0. Then v is a multiple of 1/q, for the common
//!   denominator q of the other coefficients, and g is raised until 2δ < 1/q. If q = 1, nothing was
//!   cut and ṽ = v.
//!
//! The second case settles every tie that rational constants bring, with no test at all.
//!
//! The machine adds the K columns up in one double, in units of 2^-W, to find the distance from an integer.
//! That must not underflow. At most [`MOST_GUARD_BITS`] are asked for, and `split` then raises g to use up
//! the last digit, so g can pass that. But it adds no column: with 2T ≤ 2^65, WK < `MOST_GUARD_BITS` + 65 + W.
//! The lowest column's weight and the margin 4δ are both above 2^(-WK), and so are normal doubles.

use rug::{Integer, Rational};

use super::super::polynomial::{Form, ONE};
use super::plan::{
    Fraction, Heap, Limb, MOST_LIMBS, MOST_WIDTH, Operation, Planner, Product, Slot,
    balanced_digits,
};
use super::short::ShortFloor;
use crate::elementary::power_of_two;

/// The most guard bits that are asked for.
pub(super) const MOST_GUARD_BITS: u32 = 860;
// 2^(-WK) is a normal double. T is a `usize`.
const _: () = assert!(MOST_GUARD_BITS + usize::BITS + 1 + MOST_WIDTH <= 1022);
/// η, by which a cell's number is raised before its floor is taken.
pub(super) const CELL_RAISE: f64 = power_of_two(-21);
/// The most cells for which a double's roundings stay within η/2.
const MOST_CELLS: u32 = 1 << 30;
const _: () = assert!(MOST_CELLS as f64 * power_of_two(-52) <= CELL_RAISE / 2.0);

/// The columns below the point, and what they leave for those above.
struct Split {
    fraction: Fraction,
    above: Heap<f64>,
    carry: u128,
}

impl Planner {
    pub(super) fn floor(&mut self, form: &Form) -> Option<Operation> {
        let (denominator, irrational) = self.rational_part(form);
        let guard_bits = self.guard_bits.max(denominator.significant_bits() + 1);
        if let Some(floor) = self.short_floor(form, guard_bits)
            && let Some(out) = self.short_wire(floor.bound)
        {
            return Some(Operation::ShortFloor { floor, irrational, out });
        }
        let Split { fraction, above, carry } =
            self.split(form, guard_bits, denominator != 1, irrational)?;
        if form.is_integer() {
            return self.whole(above, 0).map(Operation::Sum);
        }
        // A negative fraction borrows 1.
        Some(Operation::Floor(fraction, self.whole(above, carry + 1)?))
    }

    /// ⌊K·{v}⌋ for K `cells`, from the columns below the point alone.
    ///
    /// Those give some r ≡ ṽ (mod 1) of size about 1/2 at most, with K·δ ≤ η/2. Rounding r, then K·r,
    /// then K·r + η, costs under K·2^-52 ≤ η/2 in all. So the result is in [K·v, K·v + 2η] modulo K,
    /// and the two cases above hold with η for δ.
    pub(super) fn cell(&mut self, form: &Form, cells: u32) -> Option<Operation> {
        let (denominator, irrational) = self.rational_part(form);
        if !(1..=MOST_CELLS).contains(&cells) || denominator.to_f64() * 2.0 * CELL_RAISE >= 1.0 {
            return None;
        }
        let guard_bits = cells.next_power_of_two().ilog2() + 22;
        let fraction = self.split(form, guard_bits, false, irrational)?.fraction;
        let fraction = Fraction { margin: 4.0 * CELL_RAISE, ..fraction };
        Some(Operation::Cell { fraction, cells: cells.into(), out: self.short_wire(cells.into())? })
    }

    /// Steps 1 and 2, with at least `guard_bits`. With `raised`, δ is added.
    fn split(
        &mut self,
        form: &Form,
        guard_bits: u32,
        raised: bool,
        irrational: Vec<Slot>,
    ) -> Option<Split> {
        debug_assert!(guard_bits <= MOST_GUARD_BITS);
        let wires = form.0.keys().chain(&[ONE]);
        let limbs: Vec<&Limb> = wires.flat_map(|&wire| &self.wires[wire]).collect();
        // ε = 2^-cut. Digits come whole, so it is lowered as far as that takes no more of them.
        let overhead = 1 + limbs.len().next_power_of_two().ilog2();
        let reached =
            |bits: u32| (guard_bits + overhead + bits).next_multiple_of(self.width) - bits;
        let cut = limbs.iter().map(|limb| reached(limb.bits())).fold(reached(0), u32::min);
        let guard_bits = cut - overhead;
        let mut form = form.clone();
        if raised {
            form.add_term(ONE, &(Rational::from(1) >> guard_bits).into());
        }
        let mut heap = self.cut_products(&form, cut)?;

        let depth = cut.div_ceil(self.width) as isize;
        let guard = heap.remove(&(-depth - 1)).unwrap_or_default();
        let guard_total = guard.iter().map(|&(_, bound)| bound).sum::<u128>();
        let mut carry = (guard_total >> self.width) + guard.len() as u128;
        if carry >= 1 << 51 {
            return None;
        }
        let mut columns = Vec::new();
        for weight in -depth..0 {
            let products = heap.remove(&weight).unwrap_or_default();
            carry = self.carry_after(&products, carry)?;
            columns.push(self.column(products));
        }
        // 4δ: the machine's distance is off by far less than a factor of 2.
        let margin = power_of_two(i64::from(self.width) + 2 - i64::from(guard_bits));
        let guard = guard.into_iter().map(|(product, _)| product).collect();
        Some(Split {
            fraction: Fraction { guard, columns, margin, irrational },
            above: heap,
            carry,
        })
    }

    fn short_floor(&self, form: &Form, guard_bits: u32) -> Option<ShortFloor> {
        let mut varying = form.0.iter().filter(|&(&wire, _)| wire != ONE);
        let (Some((&wire, factor)), None) = (varying.next(), varying.next()) else { return None };
        let [input] = self.wires[wire][..] else { return None };
        let offset = form.0.get(&ONE).cloned().unwrap_or_else(|| 0.into());
        ShortFloor::new(factor, &offset, input.slot, input.bound, guard_bits, self.precision)
    }

    /// The common denominator q, and the limbs that it leaves out. A coefficient that would make q
    /// too long counts as irrational.
    fn rational_part(&self, form: &Form) -> (Integer, Vec<Slot>) {
        let (mut denominator, mut irrational) = (Integer::from(1), Vec::new());
        for (&wire, coefficient) in &form.0 {
            let common = coefficient.as_rational().map(|c| c.denom().clone().lcm(&denominator));
            match common.filter(|q| q.significant_bits() < MOST_GUARD_BITS) {
                Some(common) => denominator = common,
                None => irrational.extend(self.wires[wire].iter().map(|limb| limb.slot)),
            }
        }
        (denominator, irrational)
    }

    /// The products of step 1, for ε = 2^-`cut`.
    fn cut_products(&mut self, form: &Form, cut: u32) -> Option<Heap<f64>> {
        let width = self.width;
        // How many columns below the point this limb's products must reach.
        let reach = |limb: &Limb| (cut + limb.bits()).div_ceil(width);
        let mut heap = Heap::new();
        for (&wire, coefficient) in &form.0 {
            let limbs = self.wires[wire].clone();
            let places = (0..).zip(&limbs).map(|(i, limb)| i + reach(limb)).max().unwrap_or(0);
            let scaled = coefficient.floor_scaled((places * width) as i32, self.precision).ok()?;
            let count = (scaled.significant_bits() / width + 1) as usize;
            if count > 2 * MOST_LIMBS {
                return None;
            }
            let digits = balanced_digits(&scaled, width, count);
            for (i, limb) in (0..).zip(&limbs) {
                let weights = i - places as isize..;
                let kept = weights
                    .zip(&digits)
                    .filter(|&(weight, &digit)| weight >= -(reach(limb) as isize) && digit != 0.0);
                for (weight, &digit) in kept {
                    self.spend(1)?;
                    let product = Product { factor: digit, limb: limb.slot };
                    let bound = u128::from(digit.abs() as u64) * limb.bound;
                    heap.entry(weight).or_default().push((product, bound));
                }
            }
        }
        Some(heap)
    }
}
