//! The columns of a filter whose numbers are a few doubles, with a column for each of those.
//!
//! Vectors then load and store them as they are. A failure is not recorded either: it gives a *lost* number, as
//! does every step that depends on one, so a branch that is not taken needs no guard.

use fearless_simd::dispatch;

use super::inputs::{Meaning, Reader};
use crate::generic::backend::put;
use crate::numbers::aligned::Aligned;
use crate::numbers::double_double::DoubleDouble;
use crate::numbers::estimates::EstimateBuffer;
use crate::program::{BinaryOp, Step, Steps, UnaryOp};
use crate::{Backend, Block, Function, InstructionSet, Outcome, Rounding};

/// The terms in a column. A few dozen columns fit the first-level cache.
const HEIGHT: usize = 128;
/// Rows are computed in whole vectors of this many.
const LANES: usize = 8;

/// A backend whose numbers are `K` doubles. With every one a NaN, a number is lost: each operation then fails or
/// gives a number that has no estimate.
pub(crate) trait Planar<const K: usize>: Backend {
    fn split(x: &Self::Number) -> [f64; K];

    fn join(doubles: [f64; K]) -> Self::Number;
}

/// One step's results, in `K` planes of doubles. It is aligned for the widest vector.
#[derive(Clone)]
#[repr(align(64))]
struct Column<const K: usize>([[f64; HEIGHT]; K]);

/// A step, with the columns that it reads and the one that it writes.
struct Task {
    step: Step,
    operands: [usize; 3],
    out: usize,
}

pub(crate) struct PlaneKernel<B, const K: usize> {
    backend: B,
    set: InstructionSet,
    steps: Steps,
    tasks: Vec<Task>,
    columns: Vec<Column<K>>,
    result: usize,
    /// For each input, if words hold its values.
    readers: Vec<Option<Reader>>,
    words: Aligned<i64>,
}

impl<const K: usize> Column<K> {
    #[inline(always)]
    fn get<B: Planar<K>>(&self, row: usize) -> B::Number {
        let mut doubles = [0.0; K];
        doubles.iter_mut().zip(&self.0).for_each(|(double, plane)| *double = plane[row]);
        B::join(doubles)
    }

    /// Writes the first `height` rows.
    #[inline(always)]
    fn write<B: Planar<K>>(
        &mut self,
        backend: &B,
        height: usize,
        step: impl Fn(&mut B::Number, usize) -> Outcome,
    ) {
        for row in 0..height.min(HEIGHT) {
            let mut out = backend.zero();
            let doubles = if step(&mut out, row).is_ok() { B::split(&out) } else { [f64::NAN; K] };
            self.0.iter_mut().zip(doubles).for_each(|(plane, double)| plane[row] = double);
        }
    }
}

impl<B: Planar<K>, const K: usize> PlaneKernel<B, K> {
    pub(crate) fn new(backend: B, steps: &Steps, set: InstructionSet) -> Self {
        let mut last_use = vec![None; steps.list.len()];
        last_use[steps.result] = Some(usize::MAX);
        for (position, step) in steps.list.iter().enumerate().rev() {
            if last_use[position].is_some() {
                step.operands().for_each(|x| _ = last_use[x].get_or_insert(position));
            }
        }
        // The first column stands for an operand that a step lacks.
        let lost = Column([[f64::NAN; HEIGHT]; K]);
        let (mut tasks, mut columns, mut free) = (Vec::new(), vec![lost.clone()], Vec::new());
        let mut places = vec![0; steps.list.len()];
        for (position, &step) in steps.list.iter().enumerate() {
            if last_use[position].is_none() {
                continue;
            }
            let is_constant = matches!(step, Step::Constant(_));
            let out = free.pop_if(|_| !is_constant).unwrap_or(columns.len());
            columns.resize(columns.len().max(out + 1), lost.clone());
            places[position] = out;
            if let Step::Constant(k) = step {
                let value = backend.nearest(&steps.constants[k].exact, steps.precision);
                columns[out].write(&backend, HEIGHT, |out, _| put(out, value.clone()?));
                last_use[position] = Some(usize::MAX);
                continue;
            }
            let mut operands = [0; 3];
            for (place, x) in operands.iter_mut().zip(step.operands()) {
                *place = places[x];
                free.extend(last_use[x].take_if(|last| *last == position).map(|_| places[x]));
            }
            tasks.push(Task { step, operands, out });
        }
        let (readers, words) = (Reader::all(steps), Aligned::filled(HEIGHT, &0));
        Self {
            backend,
            set,
            steps: steps.clone(),
            tasks,
            columns,
            result: places[steps.result],
            readers,
            words,
        }
    }

    /// Puts in `out` what `read` makes of each term of `block`.
    pub(crate) fn run(
        &mut self,
        block: &Block,
        out: &mut EstimateBuffer,
        read: impl Fn(&B, &B::Number) -> DoubleDouble,
    ) {
        Reader::seek_all(&mut self.readers, &self.steps, block);
        out.start(block.count());
        for offset in (0..block.count()).step_by(HEIGHT) {
            let height = HEIGHT.min(block.count() - offset);
            self.compute(block, offset, height);
            let (backend, result) = (&self.backend, &self.columns[self.result]);
            let terms = (0..height).map(
                #[inline(always)]
                |row| read(backend, &result.get::<B>(row)),
            );
            dispatch!(self.set.level(), _ => out.write(offset, terms));
        }
    }

    fn compute(&mut self, block: &Block, offset: usize, height: usize) {
        dispatch!(self.set.level(), _ => for task in 0..self.tasks.len() {
            self.apply(task, block, offset, height);
        });
    }

    #[inline(always)]
    fn apply(&mut self, task: usize, block: &Block, offset: usize, height: usize) {
        let Self { backend: b, steps, readers, words, .. } = self;
        let (b, Task { step, operands, out }) = (&*b, &self.tasks[task]);
        let (before, rest) = self.columns.split_at_mut(*out);
        let (out, after) = rest.split_first_mut().expect("it has a column");
        let [x, y, z] = operands
            .map(|place| before.get(place).unwrap_or_else(|| &after[place - before.len() - 1]));
        let rows = height.next_multiple_of(LANES);
        // Each use gets a loop of its own, in which its operation is a constant.
        macro_rules! each {
            (|$number:ident, $row:pat_param| $step:expr) => {
                out.write(b, rows, #[inline(always)] |$number, $row| $step)
            };
            ($op:expr, $($x:ident),+) => {
                each!(|number, row| $op.apply(b, number, $(&$x.get::<B>(row)),+))
            };
        }
        match *step {
            Step::N => match (block.small_first(), block.list()) {
                (Some(first), _) => each!(|n, row| b.set_i64(n, first + (offset + row) as i64)),
                (_, Some(list)) if list.base == 0 => {
                    words[..height].copy_from_slice(&list.words[offset..][..height]);
                    let words = &words[..HEIGHT];
                    each!(|n, row| b.set_i64(n, words[row]))
                }
                _ => out.write(b, height, |n, row| b.set_integer(n, &block.n(offset + row))),
            },
            Step::Input(k) => {
                let Some(reader) = &mut readers[k] else {
                    let value = |row| steps.inputs().value(k, &block.n(offset + row));
                    return out.write(b, height, |x, row| {
                        put(x, b.nearest(&value(row), steps.precision)?)
                    });
                };
                reader.read(&mut words[..height]);
                let words = &words[..HEIGHT];
                match reader.meaning {
                    Meaning::Integers => each!(|x, row| b.set_i64(x, words[row])),
                    Meaning::Over(q) => each!(|x, row| b.set_quotient(x, words[row], q)),
                    Meaning::Ranks(width) => {
                        each!(|x, row| b.set_f64(x, width.of_rank(words[row])))
                    }
                }
            }
            Step::Unary(UnaryOp::Neg, _) => each!(UnaryOp::Neg, x),
            Step::Unary(UnaryOp::Abs, _) => each!(UnaryOp::Abs, x),
            Step::Unary(UnaryOp::Floor, _) => each!(UnaryOp::Floor, x),
            Step::Unary(UnaryOp::Sqrt, _) => each!(UnaryOp::Sqrt, x),
            Step::Unary(UnaryOp::Round(Rounding::TowardZero), _) => {
                each!(UnaryOp::Round(Rounding::TowardZero), x)
            }
            Step::Unary(UnaryOp::Apply(Function::Exp), _) => {
                each!(UnaryOp::Apply(Function::Exp), x)
            }
            Step::Unary(UnaryOp::Apply(Function::Log), _) => {
                each!(UnaryOp::Apply(Function::Log), x)
            }
            Step::Unary(UnaryOp::Apply(Function::Sin), _) => {
                each!(UnaryOp::Apply(Function::Sin), x)
            }
            Step::Unary(op, _) => each!(op, x),
            Step::Binary(BinaryOp::Add, ..) => each!(BinaryOp::Add, x, y),
            Step::Binary(BinaryOp::Sub, ..) => each!(BinaryOp::Sub, x, y),
            Step::Binary(BinaryOp::Mul, ..) => each!(BinaryOp::Mul, x, y),
            Step::Binary(BinaryOp::Div, ..) => each!(BinaryOp::Div, x, y),
            Step::Binary(op, ..) => each!(op, x, y),
            // A truth is the number 0 or 1.
            Step::Compare(relation, ..) => each!(|truth, row| {
                let order = b.compare(&x.get::<B>(row), &y.get::<B>(row))?;
                b.set_i64(truth, relation.holds(order).into())
            }),
            Step::Convert(_) => each!(|truth, row| put(truth, x.get::<B>(row))),
            Step::Select(..) => each!(|chosen, row| {
                let truth = b.as_estimate(&x.get::<B>(row)).high;
                let choice = if truth == 0.0 { z.get::<B>(row) } else { y.get::<B>(row) };
                put(chosen, if truth.is_nan() { B::join([f64::NAN; K]) } else { choice })
            }),
            // No filter has the others.
            _ => out.0 = [[f64::NAN; HEIGHT]; K],
        }
    }
}
