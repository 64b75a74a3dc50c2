//! Lays a circuit out as columns of limb products, and proves that the machine computes it.
//!
//! A wire is Σ dᵢ·2^(Wi) with signed limbs dᵢ. The planner keeps a bound on every limb, and refuses
//! a width W unless each column's sums stay exact (see [`Planner::carry_after`]). So the only error
//! is what a floor leaves out on purpose, which `floor` bounds.

use std::collections::BTreeMap;

use rug::Integer;

use super::super::polynomial::{Gate, Wire};
use super::short::ShortFloor;
use crate::{Block, Precision};

/// Limb widths, widest first. Narrower limbs leave room for more products in a column.
const WIDTHS: [u32; 6] = [MOST_WIDTH, 49, 48, 46, 44, LEAST_WIDTH];
/// A double has room for the sum of a few limbs of this width.
pub(super) const MOST_WIDTH: u32 = 50;
/// A column of limbs of this width has room for about 2,000 products.
pub(super) const LEAST_WIDTH: u32 = 42;
// The lowest limb of n stays a limb while the machine counts through a block.
const _: () = assert!(2 * Block::MAX_COUNT as u64 <= 1 << (LEAST_WIDTH - 1));
/// Past these the plan would fill the caches, and GMP's methods for long numbers do as well.
pub(super) const MOST_LIMBS: usize = 1024;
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
    /// ⌊cells·{sum}⌋. The margin is on the fractional part of that product.
    Cell {
        fraction: Fraction,
        cells: f64,
        out: Slot,
    },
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
    /// A plan for the last of `gates` and every |n| ≤ `n_bound`, unless it would be too large.
    pub(super) fn new(
        gates: &[&Gate],
        n_bound: &Integer,
        guard_bits: u32,
        precision: Precision,
    ) -> Option<Self> {
        WIDTHS.into_iter().find_map(|width| {
            let planner = Planner { width, guard_bits, precision, ..Planner::default() };
            planner.plan(gates, n_bound)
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
pub(super) struct Limb {
    pub slot: Slot,
    /// At most 2^W.
    pub bound: u128,
}

impl Limb {
    /// The least b with bound ≤ 2^b.
    pub(super) fn bits(&self) -> u32 {
        self.bound.next_power_of_two().ilog2()
    }
}

/// Products with bounds on their sizes, by the power of 2^W that is their weight.
pub(super) type Heap<F> = BTreeMap<isize, Vec<(Product<F>, u128)>>;

#[derive(Default)]
pub(super) struct Planner {
    pub width: u32,
    pub guard_bits: u32,
    pub precision: Precision,
    pub wires: Vec<Vec<Limb>>,
    slots: usize,
    free: Vec<Slot>,
    products: usize,
}

impl Planner {
    fn plan(mut self, gates: &[&Gate], n_bound: &Integer) -> Option<Plan> {
        let one = self.limb(1);
        let n = self.n_limbs(n_bound)?;
        self.wires = vec![vec![one], n];
        let inputs = self.wires.len();
        let last_use = last_uses(gates);
        let mut operations = Vec::new();
        for (wire, gate) in gates.iter().enumerate().skip(inputs) {
            match gate {
                _ if last_use[wire].is_none() => self.wires.push(Vec::new()),
                Gate::Product(x, y) => operations.push(self.product(*x, *y)?),
                Gate::Floor(form) => operations.push(self.floor(form)?),
                Gate::Cell(form, cells) => operations.push(self.cell(form, *cells)?),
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

    /// A new wire of one limb, if `bound` allows that.
    pub(super) fn short_wire(&mut self, bound: u128) -> Option<Slot> {
        let limb = (bound <= self.base()).then(|| self.limb(bound))?;
        self.wires.push(vec![limb]);
        Some(limb.slot)
    }

    /// Lays out the columns of weight 1 and above as a new wire.
    pub(super) fn whole<F>(&mut self, mut heap: Heap<F>, mut carry: u128) -> Option<Whole<F>> {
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

    pub(super) fn column<F>(&self, products: Vec<(Product<F>, u128)>) -> Column<F> {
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
    pub(super) fn carry_after<F>(
        &self,
        products: &[(Product<F>, u128)],
        carry: u128,
    ) -> Option<u128> {
        let (base, half) = (self.base(), self.base() / 2);
        let bounds = || products.iter().map(|&(_, bound)| bound);
        let low =
            carry + bounds().map(|bound| if bound > base { half } else { bound }).sum::<u128>();
        let total = carry + bounds().sum::<u128>();
        let high = total + (products.len() as u128 + 1) * half;
        (low < 1 << 53 && high < base << 51).then_some((total + half) >> self.width)
    }

    pub(super) fn spend(&mut self, products: usize) -> Option<()> {
        self.products += products;
        (self.products <= MOST_PRODUCTS).then_some(())
    }
}

/// For each wire that the result needs, the last gate that reads it.
fn last_uses(gates: &[&Gate]) -> Vec<Option<Wire>> {
    let count = gates.len();
    let mut last_use = vec![None; count];
    last_use[count - 1] = Some(count);
    for (wire, gate) in gates.iter().enumerate().rev() {
        if last_use[wire].is_some() {
            for operand in gate.operands() {
                last_use[operand].get_or_insert(wire);
            }
        }
    }
    last_use
}
