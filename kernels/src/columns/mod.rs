//! The kernel that every backend gets: each step is applied to a whole column of terms.
//!
//! That spreads the cost of interpreting a step over the column, and leaves loops that the compiler
//! vectorises.

use fearless_simd::dispatch;
use rug::{Assign, Integer};

use crate::aligned::Aligned;
use crate::program::{BinaryOp, Step, Steps, UnaryOp};
use crate::{Backend, Block, Function, InstructionSet, Kernel, Outcome, Program, Real, Unable};

/// The most terms in a column: a few columns of doubles fit the first-level cache.
const TALLEST: usize = 512;
/// The most bits in all columns together, if they can be made that short.
const MOST_BITS: usize = 1 << 27;

/// A step whose operands, and result, are columns.
#[derive(Clone, Copy)]
struct Instruction {
    step: Step,
    out: usize,
}

/// With `VECTOR`, the loops are compiled for each instruction set.
pub(crate) struct ColumnKernel<B: Backend, const VECTOR: bool> {
    backend: B,
    instruction_set: InstructionSet,
    instructions: Vec<Instruction>,
    /// What fills each column at first: a constant, or 0.
    seeds: Vec<B::Number>,
    columns: Vec<Aligned<B::Number>>,
    height: usize,
    /// Why a constant, and so every term, is out of the backend's reach.
    refusal: Option<Unable>,
    terms: Aligned<B::Number>,
    failures: Failures,
    count: usize,
    n: Integer,
}

/// The first failure of each term. It stays empty, and costs nothing, until there is one.
#[derive(Default)]
struct Failures(Vec<Option<Unable>>);

impl Failures {
    #[inline(always)]
    fn note(&mut self, index: usize, outcome: Outcome) {
        if let Err(unable) = outcome {
            self.record(index, unable);
        }
    }

    #[cold]
    fn record(&mut self, index: usize, unable: Unable) {
        if self.0.len() <= index {
            self.0.resize(index + TALLEST, None);
        }
        self.0[index].get_or_insert(unable);
    }

    fn at(&self, index: usize) -> Option<Unable> {
        self.0.get(index).copied().flatten()
    }
}

impl<B: Backend, const VECTOR: bool> ColumnKernel<B, VECTOR> {
    pub(crate) fn new(backend: &B, program: &Program, steps: &Steps) -> Self {
        let mut last_use = vec![0; steps.list.len()];
        for (position, step) in steps.list.iter().enumerate() {
            step.operands().for_each(|x| last_use[x] = position);
        }
        let (mut seeds, mut column_of, mut free) = (Vec::new(), Vec::new(), Vec::new());
        let (mut instructions, mut refusal) = (Vec::new(), None);
        for (position, &step) in steps.list[..=steps.result].iter().enumerate() {
            let mut new_column = |seed| {
                seeds.push(seed);
                seeds.len() - 1
            };
            let (out, in_columns) = match step {
                Step::Constant(k) => {
                    let value = backend.nearest(&steps.constants[k], program.precision());
                    refusal = refusal.or(value.as_ref().err().copied());
                    let column = new_column(value.unwrap_or_else(|_| backend.zero()));
                    (column, Step::Constant(column))
                }
                _ => (
                    free.pop().unwrap_or_else(|| new_column(backend.zero())),
                    match step {
                        Step::Unary(op, x) => Step::Unary(op, column_of[x]),
                        Step::Binary(op, x, y) => Step::Binary(op, column_of[x], column_of[y]),
                        leaf => leaf,
                    },
                ),
            };
            column_of.push(out);
            for x in step.operands().filter(|&x| last_use[x] == position) {
                if !matches!(steps.list[x], Step::Constant(_)) && !free.contains(&column_of[x]) {
                    free.push(column_of[x]);
                }
            }
            if position == steps.result || !matches!(step, Step::Constant(_)) {
                instructions.push(Instruction { step: in_columns, out });
            }
        }
        Self {
            backend: backend.clone(),
            instruction_set: program.instruction_set(),
            instructions,
            columns: Vec::new(),
            height: (MOST_BITS / seeds.len() / backend.bits().max(1) as usize).clamp(1, TALLEST),
            seeds,
            refusal,
            terms: Aligned::default(),
            failures: Failures::default(),
            count: 0,
            n: Integer::new(),
        }
    }

    #[inline(always)]
    fn run_columns(&mut self, block: &Block) {
        let Self { backend, instructions, columns, terms, failures, n, height, .. } = self;
        let small_first = block.first().to_i64().filter(|first| first.unsigned_abs() < 1 << 62);
        let chunks = terms[..block.count()].chunks_mut(*height);
        for (terms, offset) in chunks.zip((0..).step_by(*height)) {
            for (position, &Instruction { step, out }) in instructions.iter().enumerate() {
                let is_last = position + 1 == instructions.len();
                let mut column =
                    if is_last { Aligned::default() } else { std::mem::take(&mut columns[out]) };
                let rows = if is_last { &mut *terms } else { &mut column[..terms.len()] };
                let mut target = Target { backend, rows, failures, offset };
                match (step, small_first) {
                    (Step::N, Some(first)) => target.small_integers(first + offset as i64),
                    (Step::N, None) => {
                        n.assign(block.first() + offset);
                        target.integers(n);
                    }
                    (Step::Constant(x), _) => target.rows.fill(columns[x][0].clone()),
                    (Step::Unary(op, x), _) => target.unary(op, &columns[x]),
                    (Step::Binary(op, x, y), _) => target.binary(op, &columns[x], &columns[y]),
                }
                if !is_last {
                    columns[out] = column;
                }
            }
        }
    }
}

/// The rows that one step writes.
struct Target<'a, B: Backend> {
    backend: &'a B,
    rows: &'a mut [B::Number],
    failures: &'a mut Failures,
    /// The index in the block of the first row.
    offset: usize,
}

impl<B: Backend> Target<'_, B> {
    #[inline(always)]
    fn small_integers(&mut self, first: i64) {
        // Before AVX-512, vectors convert only 32-bit integers to floats.
        match i32::try_from(first).ok().filter(|&first| first < i32::MAX - TALLEST as i32) {
            Some(first) => self.count_from(|row| first.wrapping_add(row as i32).into()),
            None => self.count_from(|row| first + row as i64),
        }
    }

    #[inline(always)]
    fn count_from(&mut self, n: impl Fn(usize) -> i64) {
        for (row, out) in self.rows.iter_mut().enumerate() {
            self.failures.note(self.offset + row, self.backend.set_i64(out, n(row)));
        }
    }

    #[inline(always)]
    fn integers(&mut self, n: &mut Integer) {
        for (row, out) in self.rows.iter_mut().enumerate() {
            self.failures.note(self.offset + row, self.backend.set_integer(out, n));
            *n += 1;
        }
    }

    /// Each arm repeats its operation as a constant, so that it gets a loop of its own.
    #[inline(always)]
    fn unary(&mut self, op: UnaryOp, x: &[B::Number]) {
        match op {
            UnaryOp::Neg => self.unary_loop(UnaryOp::Neg, x),
            UnaryOp::Abs => self.unary_loop(UnaryOp::Abs, x),
            UnaryOp::Floor => self.unary_loop(UnaryOp::Floor, x),
            UnaryOp::Sqrt => self.unary_loop(UnaryOp::Sqrt, x),
            UnaryOp::Apply(Function::Exp) => self.unary_loop(UnaryOp::Apply(Function::Exp), x),
            UnaryOp::Apply(Function::Log) => self.unary_loop(UnaryOp::Apply(Function::Log), x),
            UnaryOp::Apply(function) => self.unary_loop(UnaryOp::Apply(function), x),
        }
    }

    #[inline(always)]
    fn unary_loop(&mut self, op: UnaryOp, x: &[B::Number]) {
        for (row, (out, x)) in self.rows.iter_mut().zip(x).enumerate() {
            self.failures.note(self.offset + row, op.apply(self.backend, out, x));
        }
    }

    #[inline(always)]
    fn binary(&mut self, op: BinaryOp, x: &[B::Number], y: &[B::Number]) {
        match op {
            BinaryOp::Add => self.binary_loop(BinaryOp::Add, x, y),
            BinaryOp::Sub => self.binary_loop(BinaryOp::Sub, x, y),
            BinaryOp::Mul => self.binary_loop(BinaryOp::Mul, x, y),
            BinaryOp::Div => self.binary_loop(BinaryOp::Div, x, y),
            BinaryOp::Pow => self.binary_loop(BinaryOp::Pow, x, y),
        }
    }

    #[inline(always)]
    fn binary_loop(&mut self, op: BinaryOp, x: &[B::Number], y: &[B::Number]) {
        for (row, ((out, x), y)) in self.rows.iter_mut().zip(x).zip(y).enumerate() {
            self.failures.note(self.offset + row, op.apply(self.backend, out, x, y));
        }
    }
}

impl<B: Backend, const VECTOR: bool> Kernel for ColumnKernel<B, VECTOR> {
    fn run(&mut self, block: &Block) {
        self.count = block.count();
        self.failures.0.clear();
        if self.refusal.is_some() {
            return;
        }
        if self.terms.len() < self.count {
            self.terms = Aligned::filled(self.count, &self.backend.zero());
            let height = self.terms.len().min(self.height);
            self.columns = self.seeds.iter().map(|seed| Aligned::filled(height, seed)).collect();
        }
        if VECTOR {
            dispatch!(self.instruction_set.level(), _ => self.run_columns(block));
        } else {
            self.run_columns(block);
        }
    }

    fn term(&self, index: usize) -> Result<Real, Unable> {
        assert!(index < self.count, "no term {index} in a block of {}", self.count);
        match self.refusal.or(self.failures.at(index)) {
            Some(unable) => Err(unable),
            None => self.backend.exact(&self.terms[index]),
        }
    }

    fn small_terms(&self, out: &mut Vec<Option<i128>>) {
        out.clear();
        if self.refusal.is_some() {
            return out.resize(self.count, None);
        }
        out.extend(self.terms[..self.count].iter().enumerate().map(|(index, x)| {
            self.backend.small_integer(x).filter(|_| self.failures.at(index).is_none())
        }));
    }
}
