//! The loops: one step, for each row of a column.

use rug::Integer;

use super::inputs::{LARGEST_TERM, Meaning};
use super::instruction::Leaves;
use super::{Failures, Trouble};
use crate::numbers::elementary::{ROUNDABLE_BELOW, nearest_i64};
use crate::program::{BinaryOp, Excess, IntegerOp, IntegerType, UnaryOp};
use crate::{Backend, Function, Outcome, Rounding};

/// Where a step's troubles go.
pub(super) struct Log<'a> {
    pub failures: &'a mut Failures,
    /// The step's guard. Where that is 0, nothing counts.
    pub guard: Option<&'a [i64]>,
    /// The index in the block of the first row.
    pub offset: usize,
}

impl Log<'_> {
    #[inline(always)]
    pub(super) fn note(&mut self, row: usize, outcome: Outcome) {
        if let Err(unable) = outcome {
            self.record(row, Trouble::Unable(unable));
        }
    }

    #[cold]
    pub(super) fn record(&mut self, row: usize, trouble: Trouble) {
        if self.guard.is_none_or(|guard| guard[row] != 0) {
            self.failures.record(self.offset + row, trouble);
        }
    }

    /// Marks the rows that are not `ordinary`. Nearly always there is none, and that test vectorises.
    #[inline(always)]
    pub(super) fn screen<T>(&mut self, rows: &[T], is_ordinary: impl Fn(&T) -> bool) {
        if !rows.iter().fold(true, |all, x| all & is_ordinary(x)) {
            for (row, _) in rows.iter().enumerate().filter(|(_, x)| !is_ordinary(x)) {
                self.record(row, Trouble::Unusual);
            }
        }
    }
}

/// The floats that one step writes.
pub(super) struct FloatRows<'a, B: Backend> {
    pub backend: &'a B,
    pub rows: &'a mut [B::Number],
    pub log: Log<'a>,
}

impl<B: Backend> FloatRows<'_, B> {
    /// Writes each row from the item beside it.
    #[inline(always)]
    pub(super) fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut step: impl FnMut(&B, &mut B::Number, T) -> Outcome,
    ) {
        for (row, (out, item)) in self.rows.iter_mut().zip(items).enumerate() {
            self.log.note(row, step(self.backend, out, item));
        }
    }

    /// Writes each row from its n, which `step` may use up.
    #[inline(always)]
    pub(super) fn count(
        &mut self,
        leaves: &Leaves,
        step: impl Fn(&B, &mut B::Number, &mut B::Number) -> Outcome,
    ) {
        let (rows, offset, mut n) = (0..self.rows.len(), self.log.offset, self.backend.zero());
        let first = leaves.small_first.map(|first| first + offset as i64);
        // Before AVX-512, vectors convert only 32-bit integers to floats.
        let short = first.and_then(|first| i32::try_from(first).ok());
        match (short.filter(|&first| first < i32::MAX - super::TALLEST as i32), first) {
            (Some(first), _) => self.each(
                rows,
                #[inline(always)]
                |b, out, row| {
                    b.set_i64(&mut n, first.wrapping_add(row as i32).into())
                        .and_then(|()| step(b, out, &mut n))
                },
            ),
            (_, Some(first)) => self.each(
                rows,
                #[inline(always)]
                |b, out, row| {
                    b.set_i64(&mut n, first + row as i64).and_then(|()| step(b, out, &mut n))
                },
            ),
            (None, None) => {
                let mut value = Integer::new();
                self.each(rows, |b, out, row| {
                    leaves.block.assign_n(&mut value, offset + row);
                    b.set_integer(&mut n, &value).and_then(|()| step(b, out, &mut n))
                })
            }
        }
    }

    #[inline(always)]
    pub(super) fn words(&mut self, meaning: Meaning, words: &[i64]) {
        match meaning {
            Meaning::Integers => self.each(
                words,
                #[inline(always)]
                |b, out, &n| b.set_i64(out, n),
            ),
            Meaning::Over(q) => self.each(
                words,
                #[inline(always)]
                |b, out, &p| b.set_quotient(out, p, q),
            ),
            Meaning::Ranks(width) => self.each(
                words,
                #[inline(always)]
                |b, out, &rank| b.set_f64(out, width.of_rank(rank)),
            ),
        }
    }

    #[inline(always)]
    pub(super) fn quotients(&mut self, x: &[i64], y: &[i64]) {
        let is_short = |x: &i64| x.unsigned_abs() <= LARGEST_TERM as u64;
        let is_divisor = |y: &i64| is_short(y) & (*y != 0);
        self.log.screen(x, is_short);
        self.log.screen(y, is_divisor);
        self.each(
            x.iter().zip(y),
            #[inline(always)]
            |b, out, (x, y)| {
                b.set_quotient(
                    out,
                    if is_short(x) { *x } else { 0 },
                    if is_divisor(y) { *y } else { 1 },
                )
            },
        );
    }

    /// Each arm repeats its operation as a constant, so that it gets a loop of its own.
    #[inline(always)]
    pub(super) fn unary(&mut self, op: UnaryOp, x: &[B::Number]) {
        use UnaryOp::{Abs, Apply, Floor, Neg, Round, Sqrt};
        match op {
            Neg => self.unary_loop(Neg, x),
            Abs => self.unary_loop(Abs, x),
            Floor => self.unary_loop(Floor, x),
            Sqrt => self.unary_loop(Sqrt, x),
            Round(Rounding::Up) => self.unary_loop(Round(Rounding::Up), x),
            Round(Rounding::TowardZero) => self.unary_loop(Round(Rounding::TowardZero), x),
            Round(Rounding::HalfEven) => self.unary_loop(Round(Rounding::HalfEven), x),
            Apply(Function::Exp) => self.unary_loop(Apply(Function::Exp), x),
            Apply(Function::Log) => self.unary_loop(Apply(Function::Log), x),
            Apply(Function::Sin) => self.unary_loop(Apply(Function::Sin), x),
            _ => self.unary_loop(op, x),
        }
    }

    #[inline(always)]
    fn unary_loop(&mut self, op: UnaryOp, x: &[B::Number]) {
        self.each(
            x,
            #[inline(always)]
            |b, out, x| op.apply(b, out, x),
        );
    }

    #[inline(always)]
    pub(super) fn binary(&mut self, op: BinaryOp, x: &[B::Number], y: &[B::Number]) {
        match op {
            BinaryOp::Add => self.binary_loop(BinaryOp::Add, x, y),
            BinaryOp::Sub => self.binary_loop(BinaryOp::Sub, x, y),
            BinaryOp::Mul => self.binary_loop(BinaryOp::Mul, x, y),
            BinaryOp::Div => self.binary_loop(BinaryOp::Div, x, y),
            _ => self.binary_loop(op, x, y),
        }
    }

    #[inline(always)]
    fn binary_loop(&mut self, op: BinaryOp, x: &[B::Number], y: &[B::Number]) {
        self.each(
            x.iter().zip(y),
            #[inline(always)]
            |b, out, (x, y)| op.apply(b, out, x, y),
        );
    }
}

/// The integers that one step writes.
pub(super) struct IntegerRows<'a> {
    pub rows: &'a mut [i64],
    pub log: Log<'a>,
}

impl IntegerRows<'_> {
    /// Writes each row from the item beside it. A `None` is unusual.
    #[inline(always)]
    pub(super) fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        step: impl Fn(T) -> Option<i64>,
    ) {
        for (row, (out, item)) in self.rows.iter_mut().zip(items).enumerate() {
            match step(item) {
                Some(value) => *out = value,
                None => self.log.record(row, Trouble::Unusual),
            }
        }
    }

    /// From floats that have been rounded to integers.
    #[inline(always)]
    pub(super) fn wholes<B: Backend>(&mut self, backend: &B, x: &[B::Number]) {
        let is_short =
            |x: &B::Number| backend.as_double(x).is_some_and(|x| x.abs() < ROUNDABLE_BELOW);
        if x.iter().fold(true, |all, x| all & is_short(x)) {
            self.each(
                x,
                #[inline(always)]
                |x| backend.as_double(x).map(nearest_i64),
            );
        } else {
            self.each(x, |x| backend.small_integer(x)?.try_into().ok());
        }
    }

    /// The same arms as for floats.
    pub(super) fn binary(&mut self, op: IntegerOp, ty: IntegerType, x: &[i64], y: &[i64]) {
        let pairs = x.iter().zip(y);
        match op {
            IntegerOp::Add => self.each(pairs, |(&x, &y)| IntegerOp::Add.quick(x, y)),
            IntegerOp::Sub => self.each(pairs, |(&x, &y)| IntegerOp::Sub.quick(x, y)),
            IntegerOp::Mul => self.each(pairs, |(&x, &y)| IntegerOp::Mul.quick(x, y)),
            // The least number of the type has no remainder by −1.
            IntegerOp::Remainder if ty.bits().is_some() => {
                self.each(pairs, |(&x, &y)| op.quick(x, y).filter(|_| y != -1))
            }
            _ => self.each(pairs, |(&x, &y)| op.quick(x, y)),
        }
    }

    /// Brings the rows into `ty`.
    #[inline(always)]
    pub(super) fn fit(&mut self, ty: IntegerType, excess: Excess) {
        let spare = 64 - ty.bits().unwrap_or(64).min(64);
        let (least, most) = match ty.is_signed() {
            true => (i64::MIN >> spare, i64::MAX >> spare),
            false => (0, (u64::MAX >> spare.max(1)) as i64),
        };
        match excess {
            _ if ty.is_signed() && spare == 0 => {}
            Excess::Saturate => self.rows.iter_mut().for_each(|x| *x = (*x).max(least).min(most)),
            Excess::Wrap if ty.is_signed() => {
                self.rows.iter_mut().for_each(|x| *x = *x << spare >> spare)
            }
            Excess::Wrap if spare > 0 => self.rows.iter_mut().for_each(|x| *x &= most),
            _ => self.log.screen(self.rows, |x| (least <= *x) & (*x <= most)),
        }
    }
}
