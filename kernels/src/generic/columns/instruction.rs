//! Picks the loop for a step.

use super::inputs::{Meaning, Reader};
use super::layout::{Column, Instruction};
use super::rows::{FloatRows, IntegerRows};
use super::{Trouble, keep};
use crate::numbers::aligned::Aligned;
use crate::program::{Excess, Step, Steps, Type};
use crate::{Backend, Block};

/// The columns that a step reads, cut to the rows in hand.
pub(super) struct Operands<'a, N> {
    pub columns: &'a [Column],
    pub floats: &'a [Aligned<N>],
    pub integers: &'a [Aligned<i64>],
    pub height: usize,
}

impl<'a, N> Operands<'a, N> {
    #[inline(always)]
    pub(super) fn floats(&self, step: usize) -> &'a [N] {
        &self.floats[self.columns[step].index()][..self.height]
    }

    #[inline(always)]
    fn integers(&self, step: usize) -> &'a [i64] {
        &self.integers[self.columns[step].index()][..self.height]
    }

    #[inline(always)]
    fn is_integer(&self, step: usize) -> bool {
        matches!(self.columns[step], Column::Integer(_))
    }
}

/// What the steps that read inputs need.
pub(super) struct Leaves<'a> {
    pub steps: &'a Steps,
    pub block: &'a Block,
    /// The block's first n, if every n of it fits a word.
    pub small_first: Option<i64>,
    pub readers: &'a mut [Option<Reader>],
    pub words: &'a mut [i64],
}

impl<B: Backend> Instruction<B> {
    #[inline(always)]
    pub(super) fn floats(
        &self,
        to: &mut FloatRows<B>,
        of: &Operands<B::Number>,
        leaves: &mut Leaves,
    ) {
        // Testing the size lets the compiler leave the fused loops out for most other backends.
        match self.product.filter(|_| size_of::<B::Number>() <= size_of::<f64>()) {
            Some(product) => product.run(to, of, leaves),
            None => self.plain_floats(to, of, leaves),
        }
        if self.excess == Excess::Fail {
            to.log.screen(to.rows, |x| self.backend.is_finite(x));
        }
    }

    #[inline(always)]
    fn plain_floats(&self, to: &mut FloatRows<B>, of: &Operands<B::Number>, leaves: &mut Leaves) {
        let (rows, offset, block) = (0..of.height, to.log.offset, leaves.block);
        match self.step {
            Step::N => to.count(
                leaves,
                #[inline(always)]
                |_, out, n| {
                    // A swap spares copying a number on the heap, and would keep others from vectorising.
                    if std::mem::needs_drop::<B::Number>() {
                        std::mem::swap(out, n)
                    } else {
                        out.clone_from(n)
                    }
                    Ok(())
                },
            ),
            Step::Input(k) => match &mut leaves.readers[k] {
                Some(reader) => {
                    reader.read(&mut leaves.words[..of.height]);
                    to.words(reader.meaning, leaves.words);
                }
                None => to.each(rows, |b, out, row| {
                    let value = leaves.steps.inputs().value(k, &block.n(offset + row));
                    crate::generic::backend::put(out, b.nearest(&value, leaves.steps.precision)?)
                }),
            },
            Step::Unary(op, x) => to.unary(op, of.floats(x)),
            Step::Binary(op, x, y) => to.binary(op, of.floats(x), of.floats(y)),
            Step::Fused(x, y, z) => {
                let triples = of.floats(x).iter().zip(of.floats(y)).zip(of.floats(z));
                to.each(
                    triples,
                    #[inline(always)]
                    |b, out, ((x, y), z)| b.mul_add(out, x, y, z),
                );
            }
            Step::Convert(x) if of.is_integer(x) => to.words(Meaning::Integers, of.integers(x)),
            Step::Convert(x) => to.each(
                of.floats(x),
                #[inline(always)]
                |b, out, x| b.convert(out, x),
            ),
            Step::Quotient(x, y) => to.quotients(of.integers(x), of.integers(y)),
            Step::Select(condition, x, y) => {
                let triples = of.integers(condition).iter().zip(of.floats(x)).zip(of.floats(y));
                for (out, ((&condition, x), y)) in to.rows.iter_mut().zip(triples) {
                    out.clone_from(if condition != 0 { x } else { y });
                }
            }
            Step::Keep(x) => {
                for (row, (out, &x)) in to.rows.iter_mut().zip(of.integers(x)).enumerate() {
                    if !keep(to.backend, out, x) {
                        to.log.record(row, Trouble::Unusual);
                    }
                }
            }
            Step::Fail(unable) => rows.for_each(|row| to.log.note(row, Err(unable))),
            Step::Constant(_) | Step::Integer(..) | Step::Compare(..) => {
                rows.for_each(|row| to.log.record(row, Trouble::Unusual))
            }
        }
    }

    #[inline(always)]
    pub(super) fn integers(
        &self,
        to: &mut IntegerRows,
        of: &Operands<B::Number>,
        leaves: &mut Leaves,
    ) {
        let (Type::Integer(ty), rows, backend) = (self.ty, 0..of.height, &self.backend) else {
            return;
        };
        let offset = to.log.offset;
        match self.step {
            Step::N => match leaves.small_first {
                Some(first) => to.each(rows, |row| Some(first + (offset + row) as i64)),
                None => to.each(rows, |row| leaves.block.n(offset + row).to_i64()),
            },
            Step::Input(k) => match &mut leaves.readers[k] {
                Some(reader) if matches!(reader.meaning, Meaning::Integers) => reader.read(to.rows),
                _ => to.each(rows, |_| None),
            },
            Step::Integer(op, x, y) => to.binary(op, ty, of.integers(x), of.integers(y)),
            Step::Convert(x) if of.is_integer(x) => to.rows.copy_from_slice(of.integers(x)),
            Step::Convert(x) => to.wholes(backend, of.floats(x)),
            Step::Compare(relation, x, y) if of.is_integer(x) => {
                to.each(of.integers(x).iter().zip(of.integers(y)), |(x, y)| {
                    Some(relation.holds(Some(x.cmp(y))).into())
                });
            }
            Step::Compare(relation, x, y) => {
                let pairs = of.floats(x).iter().zip(of.floats(y));
                for (row, (out, (x, y))) in to.rows.iter_mut().zip(pairs).enumerate() {
                    to.log.note(
                        row,
                        backend.compare(x, y).map(|order| *out = relation.holds(order).into()),
                    );
                }
            }
            Step::Select(condition, x, y) => {
                let triples = of.integers(condition).iter().zip(of.integers(x)).zip(of.integers(y));
                return to.each(triples, |((&condition, &x), &y)| {
                    Some(if condition != 0 { x } else { y })
                });
            }
            Step::Fail(unable) => return rows.for_each(|row| to.log.note(row, Err(unable))),
            Step::Constant(_)
            | Step::Unary(..)
            | Step::Binary(..)
            | Step::Fused(..)
            | Step::Quotient(..)
            | Step::Keep(_) => to.each(rows, |_| None),
        }
        to.fit(ty, self.excess);
    }
}
