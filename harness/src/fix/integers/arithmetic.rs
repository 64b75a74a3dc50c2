//! Adds steps in their simplest form, with their bounds.

use std::cmp::Ordering::{Equal, Greater, Less};

use nestfloor::reference::Relation;
use rug::Integer;

use super::{Int, Operation, Step, Steps, hull};

impl Steps {
    fn binary(&mut self, operation: Operation, x: Int, y: Int) -> Int {
        self.push_monotone(Step::Binary(operation, x, y))
    }

    /// −x, if that is the simpler of the two.
    fn simple_negative(&mut self, x: Int) -> Option<Int> {
        match *self.step(x) {
            Step::Neg(x) => Some(x),
            Step::Number(ref x) if *x < 0 => Some(self.number(-x.clone())),
            Step::Binary(Operation::Mul, x, y) if self.constant(y).is_some_and(|y| *y < 0) => {
                let size = self.neg(y);
                Some(self.mul(x, size))
            }
            _ => None,
        }
    }

    pub(in crate::fix) fn neg(&mut self, x: Int) -> Int {
        self.simple_negative(x).unwrap_or_else(|| self.push_monotone(Step::Neg(x)))
    }

    pub(in crate::fix) fn add(&mut self, x: Int, y: Int) -> Int {
        if self.is(x, 0) || self.is(y, 0) {
            return if self.is(x, 0) { y } else { x };
        }
        if let Some((rest, first)) = self.offset(x).filter(|_| self.constant(y).is_some()) {
            let both = self.binary(Operation::Add, first, y);
            return self.add(rest, both);
        }
        match (self.simple_negative(x), self.simple_negative(y)) {
            (_, Some(y)) => self.binary(Operation::Sub, x, y),
            (Some(x), None) => self.binary(Operation::Sub, y, x),
            (None, None) if self.constant(x).is_some() => self.binary(Operation::Add, y, x),
            (None, None) => self.binary(Operation::Add, x, y),
        }
    }

    /// x as a sum whose second part is a literal.
    fn offset(&mut self, x: Int) -> Option<(Int, Int)> {
        match *self.step(x) {
            Step::Binary(Operation::Add, x, y) if self.constant(y).is_some() => Some((x, y)),
            Step::Binary(Operation::Sub, x, y) if self.constant(y).is_some() => {
                Some((x, self.neg(y)))
            }
            _ => None,
        }
    }

    pub(in crate::fix) fn plus(&mut self, x: Int, y: impl Into<Integer>) -> Int {
        let y = self.number(y);
        self.add(x, y)
    }

    pub(in crate::fix) fn mul(&mut self, x: Int, y: Int) -> Int {
        let (x, y) = if self.constant(x).is_some() { (y, x) } else { (x, y) };
        match (self.step(x).clone(), self.constant(y).map(Integer::to_i32)) {
            (_, Some(Some(0))) => y,
            (_, Some(Some(1))) => x,
            (_, Some(Some(-1))) => self.neg(x),
            (Step::Binary(Operation::Mul, rest, first), Some(_))
                if self.constant(first).is_some() =>
            {
                let both = self.binary(Operation::Mul, first, y);
                self.mul(rest, both)
            }
            _ if x == y => {
                let [low, high] = self.bounds(x).clone();
                let least = Integer::ZERO.clamp(&low, &high);
                self.push(
                    Step::Binary(Operation::Mul, x, x),
                    hull([least, low, high].map(Integer::square)),
                )
            }
            _ => self.binary(Operation::Mul, x, y),
        }
    }

    pub(in crate::fix) fn times(&mut self, x: Int, y: impl Into<Integer>) -> Int {
        let y = self.number(y);
        self.mul(x, y)
    }

    /// ⌊x/y⌋, for y ≥ 1.
    pub(in crate::fix) fn floor_quotient(&mut self, x: Int, y: Int) -> Int {
        if self.is(y, 1) { x } else { self.binary(Operation::FloorQuotient, x, y) }
    }

    /// x/y rounded toward 0, for y ≥ 1.
    pub(in crate::fix) fn quotient(&mut self, x: Int, y: Int) -> Int {
        if self.is(y, 1) || *self.low(x) >= 0 {
            self.floor_quotient(x, y)
        } else {
            self.binary(Operation::Quotient, x, y)
        }
    }

    /// x − y·⌊x/y⌋, for y ≥ 1.
    pub(in crate::fix) fn modulo(&mut self, x: Int, y: Int) -> Int {
        match self.high(y).clone() - 1u32 {
            most if most == 0 => self.number(0),
            _ if *self.low(x) >= 0 && self.high(x) < self.low(y) => x,
            most => self.push(Step::Binary(Operation::Modulo, x, y), [Integer::ZERO, most]),
        }
    }

    pub(in crate::fix) fn shift_right(&mut self, x: Int, bits: u32) -> Int {
        let count = self.number(bits);
        match *self.step(x) {
            _ if bits == 0 => x,
            // No type is shifted by its whole width.
            _ if bits >= self.bits(x) && self.constant(x).is_none() => {
                let [zero, minus_one] = [0, -1].map(|x| self.number(x));
                self.select(Relation::Less, [x, zero, minus_one, zero])
            }
            _ => self.binary(Operation::ShiftRight, x, count),
        }
    }

    /// 2^x, for a small x ≥ 0.
    pub(in crate::fix) fn power_of_two(&mut self, x: Int) -> Int {
        let one = self.number(1);
        self.binary(Operation::ShiftLeft, one, x)
    }

    /// ⌊log x/log base⌋, for x ≥ 1 and base ≥ 2.
    pub(in crate::fix) fn log(&mut self, x: Int, base: Int) -> Int {
        self.binary(Operation::Log, x, base)
    }

    /// One of the operations on bits. None gives more bits than an operand has.
    pub(in crate::fix) fn bitwise(&mut self, operation: Operation, x: Int, y: Int) -> Int {
        let end = Integer::from(1) << self.bits(x).max(self.bits(y));
        let least =
            if *self.low(x) >= 0 && *self.low(y) >= 0 { Integer::ZERO } else { -end.clone() };
        self.push(Step::Binary(operation, x, y), [least, end - 1])
    }

    /// The third if the first two are in this `relation`, and otherwise the fourth.
    pub(in crate::fix) fn select(
        &mut self,
        relation: Relation,
        all @ [x, y, then, otherwise]: [Int; 4],
    ) -> Int {
        // A truth that is tested again stands for its own test.
        if let Step::Select(inner, [a, b, one, zero]) = *self.step(x)
            && relation == Relation::Unequal
            && [self.is(y, 0), self.is(one, 1), self.is(zero, 0)] == [true; 3]
        {
            return self.select(inner, [a, b, then, otherwise]);
        }
        let (least, most) = match x == y {
            true => (Equal, Equal),
            false => (self.low(x).cmp(self.high(y)), self.high(x).cmp(self.low(y))),
        };
        let orders = [Less, Equal, Greater];
        let may = |outcome| {
            orders.iter().any(|order| {
                (least..=most).contains(order) && relation.holds(Some(*order)) == outcome
            })
        };
        match (may(true), may(false)) {
            (true, true) if then != otherwise => {
                let bounds =
                    hull([self.bounds(then).clone(), self.bounds(otherwise).clone()].concat());
                self.push(Step::Select(relation, all), bounds)
            }
            (true, _) => then,
            (false, _) => otherwise,
        }
    }

    /// 1 if x and 0 are in this `relation`, and otherwise 0.
    pub(in crate::fix) fn test(&mut self, relation: Relation, x: Int) -> Int {
        let [zero, one] = [0, 1].map(|x| self.number(x));
        self.select(relation, [x, zero, one, zero])
    }

    /// `negative` if x < 0, and otherwise `natural`.
    pub(in crate::fix) fn by_sign(&mut self, x: Int, negative: Int, natural: Int) -> Int {
        let zero = self.number(0);
        self.select(Relation::Less, [x, zero, negative, natural])
    }

    /// A choice whose values are known to be within `bounds`. It is a step of its own, so nothing else has it.
    fn bounded_choice(&mut self, relation: Relation, all: [Int; 4], bounds: super::Bounds) -> Int {
        let chosen = self.select(relation, all);
        if *self.step(chosen) == Step::Select(relation, all) {
            self.list[chosen.0].1 = bounds;
        }
        chosen
    }

    pub(in crate::fix) fn max(&mut self, x: Int, y: Int) -> Int {
        let bounds = [0, 1].map(|end| (&self.bounds(x)[end]).max(&self.bounds(y)[end]).clone());
        self.bounded_choice(Relation::Less, [x, y, y, x], bounds)
    }

    pub(in crate::fix) fn min(&mut self, x: Int, y: Int) -> Int {
        let bounds = [0, 1].map(|end| (&self.bounds(x)[end]).min(&self.bounds(y)[end]).clone());
        self.bounded_choice(Relation::Greater, [x, y, y, x], bounds)
    }

    pub(in crate::fix) fn at_least(&mut self, x: Int, least: i32) -> Int {
        let least = self.number(least);
        self.max(x, least)
    }

    pub(in crate::fix) fn abs(&mut self, x: Int) -> Int {
        let [low, high] = self.bounds(x).clone();
        let bounds = hull([Integer::ZERO.clamp(&low, &high), low, high].map(Integer::abs));
        let (zero, negative) = (self.number(0), self.neg(x));
        self.bounded_choice(Relation::Less, [x, zero, negative, x], bounds)
    }
}
