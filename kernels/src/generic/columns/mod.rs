//! The kernel that every backend gets: each step is applied to a whole column of terms.
//!
//! That spreads the cost of interpreting a step over the column, and leaves loops that the compiler
//! vectorises. Integers are machine words there. A term for which that will not do, or whose code may
//! fail, is *unusual*, and is computed again by the [`Machine`].

mod fusion;
mod inputs;
mod instruction;
mod layout;
mod planes;
mod rows;

use fearless_simd::dispatch;
use nestfloor_reference::limits::TERM_BITS;
use rug::Integer;

use crate::generic::Machine;
use crate::numbers::aligned::Aligned;
use crate::numbers::double_double::DoubleDouble;
use crate::numbers::estimates::{EstimateBuffer, Estimates};
use crate::program::Steps;
use crate::{Backend, Block, Fault, InstructionSet, Kernel, Program, Real, Unable};
use inputs::Reader;
use instruction::{Leaves, Operands};
use layout::{Column, Layout};
pub(crate) use planes::{Planar, PlaneKernel};
use rows::{FloatRows, IntegerRows, Log};

/// The most terms in a column: a few columns of doubles fit the first-level cache.
const TALLEST: usize = 512;
/// The most bits in all columns together, if they can be made that short.
const MOST_BITS: usize = 1 << 27;

/// With `VECTOR`, the loops are compiled for each instruction set.
pub(crate) struct ColumnKernel<B: Backend, const VECTOR: bool> {
    backend: B,
    instruction_set: InstructionSet,
    steps: Steps,
    machine: Machine<B>,
    layout: Layout<B>,
    /// For each input, if words hold its values.
    readers: Vec<Option<Reader>>,
    floats: Vec<Aligned<B::Number>>,
    integers: Vec<Aligned<i64>>,
    /// An input's words, on their way to floats.
    words: Aligned<i64>,
    height: usize,
    terms: Results<B::Number>,
    failures: Failures,
    /// The unusual terms, by index.
    redone: Vec<(usize, Result<Real, Unable>)>,
    count: usize,
}

/// A block's results: one of the two is used.
struct Results<N> {
    floats: Aligned<N>,
    integers: Aligned<i64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Trouble {
    Unable(Unable),
    Unusual,
}

/// The first trouble of each term. It stays empty, and costs nothing, until there is one.
#[derive(Default)]
struct Failures(Vec<Option<Trouble>>);

impl Failures {
    fn record(&mut self, index: usize, trouble: Trouble) {
        if self.0.len() <= index {
            self.0.resize(index + TALLEST, None);
        }
        self.0[index].get_or_insert(trouble);
    }

    fn troubles(&self) -> impl Iterator<Item = (usize, Trouble)> {
        self.0.iter().enumerate().filter_map(|(index, trouble)| Some((index, (*trouble)?)))
    }
}

/// Sets `out` to `x`, and says whether that was exact.
fn keep<B: Backend>(backend: &B, out: &mut B::Number, x: i64) -> bool {
    backend.set_i64(out, x).is_ok() && backend.small_integer(out) == Some(x.into())
}

impl<B: Backend, const VECTOR: bool> ColumnKernel<B, VECTOR> {
    pub(crate) fn of_program(backend: &B, program: &Program) -> Self {
        Self::new(backend, program.in_format(backend.format()).steps(), program.instruction_set())
    }

    pub(crate) fn new(backend: &B, steps: &Steps, instruction_set: InstructionSet) -> Self {
        let mut machine = Machine::new(backend, steps);
        let layout = Layout::new(backend, steps, &machine);
        let row =
            |bits: u32| layout.floats.len() * bits.max(1) as usize + layout.integers.len() * 64;
        if row(backend.bits()) as u64 > TERM_BITS {
            machine.refusal = Some(Fault::TooCostly.into());
        }
        let bits = row(backend.room_bits());
        Self {
            backend: backend.clone(),
            instruction_set,
            steps: steps.clone(),
            readers: Reader::all(steps),
            height: (MOST_BITS / bits).clamp(1, TALLEST),
            machine,
            layout,
            floats: Vec::new(),
            integers: Vec::new(),
            words: Aligned::default(),
            terms: Results { floats: Aligned::default(), integers: Aligned::default() },
            failures: Failures::default(),
            redone: Vec::new(),
            count: 0,
        }
    }

    #[inline(always)]
    fn vectorised(set: InstructionSet, work: impl FnOnce()) {
        if VECTOR { dispatch!(set.level(), _ => work()) } else { work() }
    }

    fn result(&self) -> Column {
        self.layout.columns[self.steps.result]
    }

    fn make_room(&mut self) {
        if self.terms.floats.len().max(self.terms.integers.len()) >= self.count {
            return;
        }
        match self.result() {
            Column::Float(_) => {
                self.terms.floats = Aligned::filled(self.count, &self.backend.zero())
            }
            Column::Integer(_) => self.terms.integers = Aligned::filled(self.count, &0),
        }
        let height = self.count.min(self.height);
        self.floats = self.layout.floats.iter().map(|seed| Aligned::filled(height, seed)).collect();
        self.integers =
            self.layout.integers.iter().map(|seed| Aligned::filled(height, seed)).collect();
        self.words = Aligned::filled(if self.readers.is_empty() { 0 } else { height }, &0);
    }

    #[inline(always)]
    fn run_columns(&mut self, block: &Block) {
        let result = self.result();
        let Self { steps, layout, readers, floats, integers, words, terms, failures, .. } = self;
        let small_first = block.small_first();
        let mut leaves = Leaves { steps, block, small_first, readers, words };
        // Nothing reads the last step, so if that gives the terms it writes them in place.
        let writes_terms = layout.instructions.last().is_some_and(|last| last.out == result);
        for offset in (0..block.count()).step_by(self.height) {
            let height = self.height.min(block.count() - offset);
            for (position, instruction) in layout.instructions.iter().enumerate() {
                let is_last = writes_terms && position + 1 == layout.instructions.len();
                match instruction.out {
                    Column::Float(out) => {
                        let mut column = std::mem::take(&mut floats[out]);
                        let rows = &mut if is_last {
                            &mut terms.floats[offset..]
                        } else {
                            &mut column[..]
                        }[..height];
                        let log = Log {
                            failures,
                            guard: instruction.guard.map(|guard| &integers[guard][..]),
                            offset,
                        };
                        let operands =
                            Operands { columns: &layout.columns, floats, integers, height };
                        instruction.floats(
                            &mut FloatRows { backend: &instruction.backend, rows, log },
                            &operands,
                            &mut leaves,
                        );
                        floats[out] = column;
                    }
                    Column::Integer(out) => {
                        let mut column = std::mem::take(&mut integers[out]);
                        let rows = &mut if is_last {
                            &mut terms.integers[offset..]
                        } else {
                            &mut column[..]
                        }[..height];
                        let log = Log {
                            failures,
                            guard: instruction.guard.map(|guard| &integers[guard][..]),
                            offset,
                        };
                        let operands =
                            Operands { columns: &layout.columns, floats, integers, height };
                        instruction.integers(
                            &mut IntegerRows { rows, log },
                            &operands,
                            &mut leaves,
                        );
                        integers[out] = column;
                    }
                }
            }
            match result {
                _ if writes_terms => {}
                Column::Float(out) => {
                    terms.floats[offset..][..height].clone_from_slice(&floats[out][..height])
                }
                Column::Integer(out) => {
                    terms.integers[offset..][..height].copy_from_slice(&integers[out][..height])
                }
            }
        }
    }

    fn redo(&mut self, block: &Block) {
        let Self { machine, steps, backend, failures, redone, .. } = self;
        let unusual = failures.troubles().filter(|&(_, trouble)| trouble == Trouble::Unusual);
        redone.extend(
            unusual.map(|(index, _)| {
                (index, machine.run(steps, &block.n(index)).term(backend, steps))
            }),
        );
    }
}

impl<B: Backend, const VECTOR: bool> Kernel for ColumnKernel<B, VECTOR> {
    fn run(&mut self, block: &Block) {
        self.count = block.count();
        self.failures.0.clear();
        self.redone.clear();
        if self.machine.refusal.is_some() {
            return;
        }
        self.make_room();
        Reader::seek_all(&mut self.readers, &self.steps, block);
        if self.layout.has_long_integer {
            self.failures.0.resize(self.count, Some(Trouble::Unusual));
        } else {
            Self::vectorised(
                self.instruction_set,
                #[inline(always)]
                || self.run_columns(block),
            );
        }
        self.redo(block);
    }

    fn run_at(&mut self, input: usize, values: &[i64]) -> bool {
        let Some(Some(reader)) = self.readers.get_mut(input) else { return false };
        reader.replace(values);
        self.run(&Block::new(0, values.len()));
        // An unusual term is redone at the input's own value.
        self.failures.0.is_empty() && self.machine.refusal.is_none()
    }

    fn term(&self, index: usize) -> Result<Real, Unable> {
        assert!(index < self.count, "no term {index} in a block of {}", self.count);
        match (self.machine.refusal, self.failures.0.get(index).copied().flatten(), self.result()) {
            (Some(unable), ..) | (_, Some(Trouble::Unable(unable)), _) => Err(unable),
            (_, Some(Trouble::Unusual), _) => {
                self.redone[self.redone.partition_point(|term| term.0 < index)].1.clone()
            }
            (.., Column::Float(_)) => self.backend.exact(&self.terms.floats[index]),
            (.., Column::Integer(_)) => Ok(Integer::from(self.terms.integers[index]).into()),
        }
    }

    fn estimates<'a>(&'a self, buffer: &'a mut EstimateBuffer) -> Estimates<'a> {
        let Self { backend, terms, count, failures, .. } = self;
        match self.result() {
            _ if self.machine.refusal.is_some() => {
                buffer.fill((0..*count).map(|_| DoubleDouble::UNKNOWN))
            }
            Column::Float(_) => match backend.as_doubles(&terms.floats[..*count]) {
                Some(high) if failures.0.is_empty() => return Estimates::exactly(high),
                _ => Self::vectorised(
                    self.instruction_set,
                    #[inline(always)]
                    || {
                        buffer.fill(terms.floats[..*count].iter().map(
                            #[inline(always)]
                            |x| backend.as_estimate(x),
                        ))
                    },
                ),
            },
            Column::Integer(_) => Self::vectorised(
                self.instruction_set,
                #[inline(always)]
                || {
                    buffer.fill(terms.integers[..*count].iter().map(
                        #[inline(always)]
                        |&x| DoubleDouble::of_word(x),
                    ))
                },
            ),
        }
        failures.troubles().for_each(|(index, _)| buffer.set(index, DoubleDouble::UNKNOWN));
        for (index, term) in &self.redone {
            buffer.set(*index, term.as_ref().map_or(DoubleDouble::UNKNOWN, DoubleDouble::of_term));
        }
        buffer.view()
    }

    fn small_terms(&self, out: &mut Vec<Option<i128>>) {
        out.clear();
        match self.result() {
            _ if self.machine.refusal.is_some() => out.resize(self.count, None),
            Column::Float(_) => out.extend(
                self.terms.floats[..self.count].iter().map(|x| self.backend.small_integer(x)),
            ),
            Column::Integer(_) => {
                out.extend(self.terms.integers[..self.count].iter().map(|&x| Some(i128::from(x))))
            }
        }
        self.failures.troubles().for_each(|(index, _)| out[index] = None);
        for (index, term) in &self.redone {
            out[*index] = term.as_ref().ok().and_then(Real::as_integer).and_then(Integer::to_i128);
        }
    }
}
