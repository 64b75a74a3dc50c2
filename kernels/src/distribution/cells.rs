//! Exact fractional parts.

use std::ops::Range as Span;
use std::sync::Arc;

use fearless_simd::dispatch;
use nestfloor_reference::{Binary, Unary};
use rug::Integer;

use crate::aligned::Aligned;
use crate::certified::Ladder;
use crate::elementary::nearest_i64;
use crate::estimates::EstimateBuffer;
use crate::{Block, CertifiedKernel, EvalError, Formula, InstructionSet, Kernel, Program};

/// The numbers of so many cells fit one limb of any width, and so each is its estimate's `high`.
const MOST_SHORT_CELLS: u64 = 1 << 40;

/// Says in which of K equal cells of [0, 1) each term's fractional part lies, exactly.
pub struct Cells {
    kernel: CertifiedKernel,
    set: InstructionSet,
    are_short: bool,
    buffer: EstimateBuffer,
    cells: Aligned<i64>,
}

impl Cells {
    /// The program `floor(count*frac(…))` for `program`. It is fastest for a count of up to 2^30.
    pub fn program(program: &Program, count: u64) -> Result<CellProgram, EvalError> {
        let fraction = program.formula().unary(Unary::Frac);
        let are_short = count <= MOST_SHORT_CELLS;
        let count = Formula::number(count.min(i64::MAX as u64));
        let program = program.sibling(&count.binary(Binary::Mul, &fraction).unary(Unary::Floor))?;
        Ok(CellProgram { ladder: Arc::new(Ladder::new(&program)), program, are_short })
    }

    /// A kernel for `program`. Kernels of one program share their plans.
    pub fn new(program: &CellProgram) -> Self {
        Self {
            kernel: CertifiedKernel::on(&program.program, program.ladder.clone()),
            set: program.program.instruction_set(),
            are_short: program.are_short,
            buffer: EstimateBuffer::default(),
            cells: Aligned::default(),
        }
    }

    /// The cell of each term of `block`.
    pub fn run(&mut self, block: &Block) -> Result<&[i64], EvalError> {
        self.kernel.run(block);
        self.cells.grow(block.count());
        let (cells, estimates) =
            (&mut self.cells[..block.count()], self.kernel.numerators(&mut self.buffer));
        let exact = |index| exact_cell(&self.kernel, index);
        if self.are_short {
            dispatch!(self.set.level(), _ => for (cell, &high) in cells.iter_mut().zip(estimates.high) {
                *cell = nearest_i64(high);
            });
            self.kernel
                .doubts()
                .iter()
                .try_for_each(|&index| exact(index).map(|cell| cells[index] = cell))?;
        } else {
            for (index, cell) in cells.iter_mut().enumerate() {
                *cell = estimates
                    .integer(index)
                    .map_or_else(|| exact(index), |cell| Ok(cell as i64))?;
            }
        }
        Ok(cells)
    }

    /// Tells `found` the index of each term of `block` whose cell is not among `safe`, in order. There must be
    /// at most [`MOST_SHORT_CELLS`].
    pub(crate) fn find_outside(
        &mut self,
        block: &Block,
        safe: Span<i64>,
        mut found: impl FnMut(usize),
    ) -> Result<(), EvalError> {
        /// Nearly every run of this many has none, and a test without branches vectorises.
        const RUN: usize = 256;
        self.kernel.run(block);
        self.kernel.check()?;
        let cells = self.kernel.numerators(&mut self.buffer).high;
        let (start, end) = (safe.start as f64, safe.end as f64);
        let is_safe = move |cell: f64| (start <= cell) & (cell < end);
        let mut unsafe_runs = Vec::new();
        dispatch!(self.set.level(), _ => for (run, cells) in cells.chunks(RUN).enumerate() {
            if !cells.iter().fold(true, |all, &cell| all & is_safe(cell)) {
                unsafe_runs.push(run * RUN..run * RUN + cells.len());
            }
        });
        for index in unsafe_runs.into_iter().flatten().filter(|&index| !is_safe(cells[index])) {
            // A term that the reference gave has no estimate.
            if !cells[index].is_nan() || !safe.contains(&exact_cell(&self.kernel, index)?) {
                found(index);
            }
        }
        Ok(())
    }
}

fn exact_cell(kernel: &CertifiedKernel, index: usize) -> Result<i64, EvalError> {
    Ok(kernel.exact_term(index)?.as_integer().map_or(0, Integer::to_i64_wrapping))
}

/// What [`Cells::program`] makes.
#[derive(Clone)]
pub struct CellProgram {
    program: Program,
    ladder: Arc<Ladder>,
    /// Whether there are at most [`MOST_SHORT_CELLS`].
    are_short: bool,
}

impl std::fmt::Debug for CellProgram {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.program.fmt(f)
    }
}
