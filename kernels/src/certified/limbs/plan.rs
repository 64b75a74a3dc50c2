//! Lays a circuit out as columns of limb products, and proves that the machine computes it.
//!
//! A wire is Σ dᵢ·2^(Wi) with signed limbs dᵢ. The planner keeps a bound on every limb, and refuses
//! a width W unless each column's sums stay exact (see [`Planner::carry_after`]). So the only error
//! is what a floor leaves out on purpose.
//!
//! # The error of a floor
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

use std::collections::BTreeMap;

use rug::{Integer, Rational};

use super::super::polynomial::{Circuit, Form, Gate, ONE, Wire};
use super::short::ShortFloor;
use crate::elementary::power_of_two;
use crate::{Block, Precision};

/// The most guard bits: with more, the distance to an integer would underflow in a double.
pub(super) const MOST_GUARD_BITS: u32 = 860;
/// Limb widths, widest first. Narrower limbs leave room for more products in a column.
const WIDTHS: [u32; 6] = [50, 49, 48, 46, 44, 42];
/// Past these the plan would fill the caches, and GMP's methods for long numbers do as well.
const MOST_LIMBS: usize = 1024;
const MOST_PRODUCTS: usize = 1 << 21;

/// A place for one limb in the machine's memory.
pub(super) type Slot = usize;

/// A product of a limb and a factor: a constant's digit (`f64`), or another limb ([`Slot`]).
#[derive(Clone, Copy)]
pub(super) struct Product<F> {
    pub factor: F,
    pub limb: Slot,
}

/// The products of one weight.
pub(super) struct Column<F> {
    /// Those that need two doubles.
    pub wide: Vec<Product<F>>,
    /// Those of at most 2^W in size.
    pub narrow: Vec<Product<F>>,
}

/// The columns from the point upward, and the limbs that they give. The last leaves no carry.
pub(super) struct Whole<F> {
    pub columns: Vec<Column<F>>,
    pub out: Vec<Slot>,
}

/// The columns below the point.
pub(super) struct Fraction {
    /// The products that only send a rounded carry upward.
    pub guard: Vec<Product<f64>>,
    pub columns: Vec<Column<f64>>,
    /// A distance to the nearest integer, in units of 2^-W, up to which the floor is in doubt.
    pub margin: f64,
    /// The limbs with irrational coefficients. Where all are 0 there is no doubt.
    pub irrational: Vec<Slot>,
}

pub(super) enum Operation {
    Product(Whole<Slot>),
    Sum(Whole<f64>),
    Floor(Fraction, Whole<f64>),
    /// A product that fits one limb.
    ShortProduct {
        x: Slot,
        y: Slot,
        out: Slot,
    },
    /// `irrational` is as in [`Fraction`].
    ShortFloor {
        floor: ShortFloor,
        irrational: Vec<Slot>,
        out: Slot,
    },
}

pub(super) struct Plan {
    pub width: u32,
    pub slots: usize,
    /// The slot that holds 1, and then those of n. They are never reused.
    pub one: Slot,
    pub n: Vec<Slot>,
    pub operations: Vec<Operation>,
    /// The result's limbs, each at most 2^W in size.
    pub result: Vec<Slot>,
}

impl Plan {
    /// A plan for every |n| ≤ `n_bound`, unless it would be too large.
    pub(super) fn new(
        circuit: &Circuit,
        n_bound: &Integer,
        guard_bits: u32,
        precision: Precision,
    ) -> Option<Self> {
        WIDTHS.into_iter().find_map(|width| {
            let planner = Planner { width, guard_bits, precision, ..Planner::default() };
            planner.plan(circuit, n_bound)
        })
    }
}

/// The lowest `count` digits of `x` in base 2^`width`. All but the last are at most half the base
/// in size, and the last takes the rest, which must be below 2^53.
pub(super) fn balanced_digits(x: &Integer, width: u32, count: usize) -> Vec<f64> {
    let mut rest = x.clone();
    let mut digits = Vec::with_capacity(count);
    for _ in 1..count {
        let digit = rest.to_i64_wrapping() << (64 - width) >> (64 - width);
        rest -= digit;
        rest >>= width;
        digits.push(digit as f64);
    }
    digits.push(rest.to_f64());
    digits
}

#[derive(Clone, Copy)]
struct Limb {
    slot: Slot,
    /// At most 2^W.
    bound: u128,
}

impl Limb {
    /// The least b with bound ≤ 2^b.
    fn bits(&self) -> u32 {
        self.bound.next_power_of_two().ilog2()
    }
}

/// Products with bounds on their sizes, by the power of 2^W that is their weight.
type Heap<F> = BTreeMap<isize, Vec<(Product<F>, u128)>>;

#[derive(Default)]
struct Planner {
    width: u32,
    guard_bits: u32,
    precision: Precision,
    wires: Vec<Vec<Limb>>,
    slots: usize,
    free: Vec<Slot>,
    products: usize,
}

impl Planner {
    fn plan(mut self, circuit: &Circuit, n_bound: &Integer) -> Option<Plan> {
        let one = self.limb(1);
        let n = self.n_limbs(n_bound)?;
        self.wires = vec![vec![one], n];
        let inputs = self.wires.len();
        let last_use = last_uses(circuit);
        let mut operations = Vec::new();
        for (wire, gate) in circuit.gates.iter().enumerate().skip(inputs) {
            match gate {
                _ if last_use[wire].is_none() => self.wires.push(Vec::new()),
                Gate::Product(x, y) => operations.push(self.product(*x, *y)?),
                Gate::Floor(form) => operations.push(self.floor(form)?),
                Gate::Input => return None,
            }
            for operand in gate.operands() {
                if operand >= inputs && last_use[operand] == Some(wire) {
                    self.free.extend(self.wires[operand].drain(..).map(|limb| limb.slot));
                }
            }
        }
        let slots_of = |limbs: &[Limb]| limbs.iter().map(|limb| limb.slot).collect();
        Some(Plan {
            width: self.width,
            slots: self.slots,
            one: one.slot,
            n: slots_of(&self.wires[1]),
            operations,
            result: slots_of(self.wires.last()?),
        })
    }

    fn base(&self) -> u128 {
        1 << self.width
    }

    fn limb(&mut self, bound: u128) -> Limb {
        let slot = self.free.pop().unwrap_or(self.slots);
        self.slots = self.slots.max(slot + 1);
        Limb { slot, bound }
    }

    /// The machine splits a block's first n, and counts upward in the lowest limb alone.
    fn n_limbs(&mut self, n_bound: &Integer) -> Option<Vec<Limb>> {
        let count = n_bound.significant_bits().div_ceil(self.width) as usize;
        let top = Integer::from(n_bound >> (self.width as usize * (count - 1))).to_u128()? + 1;
        let half = self.base() / 2;
        let bound = |index| match index {
            _ if index == count - 1 => top,
            0 => half + 2 * Block::MAX_COUNT as u128,
            _ => half,
        };
        (count <= MOST_LIMBS).then(|| (0..count).map(|index| self.limb(bound(index))).collect())
    }

    fn product(&mut self, x: Wire, y: Wire) -> Option<Operation> {
        if let (&[x], &[y]) = (&self.wires[x][..], &self.wires[y][..])
            && let Some(out) = self.short_wire(x.bound * y.bound)
        {
            return Some(Operation::ShortProduct { x: x.slot, y: y.slot, out });
        }
        let mut heap = Heap::new();
        self.spend(self.wires[x].len() * self.wires[y].len())?;
        for (i, a) in (0..).zip(&self.wires[x]) {
            for (j, b) in (0..).zip(&self.wires[y]) {
                let product = Product { factor: a.slot, limb: b.slot };
                heap.entry(i + j).or_default().push((product, a.bound * b.bound));
            }
        }
        self.whole(heap, 0).map(Operation::Product)
    }

    fn floor(&mut self, form: &Form) -> Option<Operation> {
        let (denominator, irrational) = self.rational_part(form);
        let guard_bits = self.guard_bits.max(denominator.significant_bits() + 1);
        if let Some(floor) = self.short_floor(form, guard_bits)
            && let Some(out) = self.short_wire(floor.bound)
        {
            return Some(Operation::ShortFloor { floor, irrational, out });
        }
        let wires = form.0.keys().chain(&[ONE]);
        let limbs: Vec<&Limb> = wires.flat_map(|&wire| &self.wires[wire]).collect();
        // ε = 2^-cut. Digits come whole, so it is lowered as far as that takes no more of them.
        let overhead = 1 + limbs.len().next_power_of_two().ilog2();
        let reached =
            |bits: u32| (guard_bits + overhead + bits).next_multiple_of(self.width) - bits;
        let cut = limbs.iter().map(|limb| reached(limb.bits())).fold(reached(0), u32::min);
        let guard_bits = cut - overhead;
        let mut form = form.clone();
        if denominator != 1 {
            form.add_term(ONE, &(Rational::from(1) >> guard_bits).into());
        }
        let mut heap = self.cut_products(&form, cut)?;
        if form.is_integer() {
            return self.whole(heap, 0).map(Operation::Sum);
        }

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
        // A negative fraction borrows 1.
        let whole = self.whole(heap, carry + 1)?;
        Some(Operation::Floor(Fraction { guard, columns, margin, irrational }, whole))
    }

    /// A new wire of one limb, if `bound` allows that.
    fn short_wire(&mut self, bound: u128) -> Option<Slot> {
        let limb = (bound <= self.base()).then(|| self.limb(bound))?;
        self.wires.push(vec![limb]);
        Some(limb.slot)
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

    /// Lays out the columns of weight 1 and above as a new wire.
    fn whole<F>(&mut self, mut heap: Heap<F>, mut carry: u128) -> Option<Whole<F>> {
        let (mut columns, mut limbs) = (Vec::new(), Vec::new());
        for weight in 0..MOST_LIMBS as isize {
            let products = heap.remove(&weight).unwrap_or_default();
            let total = carry + products.iter().map(|&(_, bound)| bound).sum::<u128>();
            let is_top = heap.is_empty() && total <= self.base();
            carry = self.carry_after(&products, carry)?;
            columns.push(self.column(products));
            limbs.push(self.limb(if is_top { total } else { total.min(self.base() / 2) }));
            if is_top {
                let out = limbs.iter().map(|limb| limb.slot).collect();
                self.wires.push(limbs);
                return Some(Whole { columns, out });
            }
        }
        None
    }

    fn column<F>(&self, products: Vec<(Product<F>, u128)>) -> Column<F> {
        let mut column = Column { wide: Vec::new(), narrow: Vec::new() };
        for (product, bound) in products {
            if bound > self.base() { &mut column.wide } else { &mut column.narrow }.push(product);
        }
        column
    }

    /// A bound on a column's carry, if the machine adds the column exactly.
    ///
    /// The machine keeps two sums. `high` starts at 1.5·2^(52+W), and is a multiple of 2^W while it
    /// moves less than 2^(51+W) from there. It takes each wide product, rounded, and at last `low`.
    /// `low` takes the carry, the narrow products and each of those rounding errors, which are at
    /// most 2^(W−1). It is an exact integer while it stays below 2^53.
    fn carry_after<F>(&self, products: &[(Product<F>, u128)], carry: u128) -> Option<u128> {
        let (base, half) = (self.base(), self.base() / 2);
        let bounds = || products.iter().map(|&(_, bound)| bound);
        let low =
            carry + bounds().map(|bound| if bound > base { half } else { bound }).sum::<u128>();
        let total = carry + bounds().sum::<u128>();
        let high = total + (products.len() as u128 + 1) * half;
        (low < 1 << 53 && high < base << 51).then_some((total + half) >> self.width)
    }

    fn spend(&mut self, products: usize) -> Option<()> {
        self.products += products;
        (self.products <= MOST_PRODUCTS).then_some(())
    }
}

/// For each wire that the result needs, the last gate that reads it.
fn last_uses(circuit: &Circuit) -> Vec<Option<Wire>> {
    let count = circuit.gates.len();
    let mut last_use = vec![None; count];
    last_use[count - 1] = Some(count);
    for (wire, gate) in circuit.gates.iter().enumerate().rev() {
        if last_use[wire].is_some() {
            for operand in gate.operands() {
                last_use[operand].get_or_insert(wire);
            }
        }
    }
    last_use
}
