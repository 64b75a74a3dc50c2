//! Exact fractional parts.

use std::ops::Range as Span;
use std::sync::Arc;

use fearless_simd::dispatch;
use nestfloor_reference::{Binary, Unary};
use rug::Integer;

use crate::certified::{Ladder, Rough};
use crate::numbers::aligned::Aligned;
use crate::numbers::elementary::nearest_i64;
use crate::numbers::estimates::{EstimateBuffer, failing};
use crate::{Block, CertifiedKernel, EvalError, Formula, Kernel, Program};

/// The numbers of so many cells fit a limb of any width, and a double: each is its estimate's `high`.
const MOST_SHORT_CELLS: u64 = 1 << 40;
/// A term by itself takes as long as so many in a block.
const ALONE: usize = 128;
/// After rough fractions have left too many terms, they are not tried for so many blocks.
const REST: u32 = 15;

/// Says in which of K equal cells of [0, 1) each term's fractional part lies, exactly.
pub struct Cells {
    program: CellProgram,
    kernel: CertifiedKernel,
    /// For a first look at a block. It is made when it is first needed.
    rough: Option<Option<Rough>>,
    /// The blocks that are still to go without that look.
    rest: u32,
    buffer: EstimateBuffer,
    cells: Aligned<i64>,
}

impl Cells {
    /// The program `floor(count*frac(…))` for `program`. It is fastest for a count of up to 2^30.
    pub fn program(program: &Program, count: u64) -> Result<CellProgram, EvalError> {
        let (fraction, count) = (program.formula().unary(Unary::Frac), count.min(i64::MAX as u64));
        let program = program
            .sibling(&Formula::number(count).binary(Binary::Mul, &fraction).unary(Unary::Floor))?;
        Ok(CellProgram { ladder: Arc::new(Ladder::new(&program)), program, count })
    }

    /// A kernel for `program`. Kernels of one program share their plans.
    pub fn new(program: &CellProgram) -> Self {
        Self {
            program: program.clone(),
            kernel: CertifiedKernel::on(&program.program, program.ladder.clone()),
            rough: None,
            rest: 0,
            buffer: EstimateBuffer::default(),
            cells: Aligned::default(),
        }
    }

    /// The cell of each term of `block`.
    pub fn run(&mut self, block: &Block) -> Result<&[i64], EvalError> {
        let (count, mut cells) = (self.program.count, std::mem::take(&mut self.cells));
        cells.grow(block.count());
        let left = self.left_by_rough(block, |rough| rough.cells(block, count, &mut cells));
        self.cells = cells;
        match left {
            Some(left) => left
                .into_iter()
                .try_for_each(|index| self.fill(&Block::new(block.n(index), 1), index))?,
            None => self.fill(block, 0)?,
        }
        Ok(&self.cells[..block.count()])
    }

    /// Tells `found` the index and the cell of each term of `block` that is not among `safe`, in order. There must be
    /// at most [`MOST_SHORT_CELLS`].
    pub(crate) fn find_outside(
        &mut self,
        block: &Block,
        safe: &Span<i64>,
        mut found: impl FnMut(usize, i64),
    ) -> Result<(), EvalError> {
        let count = self.program.count;
        // The one more cell covers the roundings.
        let margin = (safe.start.max(count.cast_signed() - safe.end) + 1) as f64 / count as f64;
        match self.left_by_rough(block, |rough| rough.near_integers(block, margin)) {
            Some(left) => left.into_iter().try_for_each(|index| {
                self.scan(&Block::new(block.n(index), 1), safe, |_, cell| found(index, cell))
            }),
            None => self.scan(block, safe, found),
        }
    }

    /// The terms of `block` that `look` leaves, if they are few.
    fn left_by_rough(
        &mut self,
        block: &Block,
        look: impl FnOnce(&mut Rough) -> Option<Vec<usize>>,
    ) -> Option<Vec<usize>> {
        let CellProgram { program, ladder, count } = &self.program;
        let is_resting = self.rest > 0;
        self.rest = self.rest.saturating_sub(1);
        if is_resting || *count > MOST_SHORT_CELLS || !program.covers_block(block) {
            return None;
        }
        let rough = self
            .rough
            .get_or_insert_with(|| Rough::new(ladder, program.instruction_set()))
            .as_mut()?;
        let left = look(rough).filter(|left| left.len() <= 1 + block.count() / ALONE);
        self.rest = if left.is_some() { 0 } else { REST };
        left
    }

    /// Writes the cells of `block` from the index `first` on.
    fn fill(&mut self, block: &Block, first: usize) -> Result<(), EvalError> {
        self.kernel.run(block);
        let (cells, estimates) =
            (&mut self.cells[first..][..block.count()], self.kernel.numerators(&mut self.buffer));
        let exact = |index| exact_cell(&self.kernel, index);
        if self.program.count > MOST_SHORT_CELLS {
            return cells.iter_mut().enumerate().try_for_each(|(index, cell)| {
                let known = estimates.integer(index).map(|cell| Ok(cell as i64));
                known.unwrap_or_else(|| exact(index)).map(|exact| *cell = exact)
            });
        }
        dispatch!(self.program.program.instruction_set().level(), _ => for (cell, &high) in cells.iter_mut().zip(estimates.high) {
            *cell = nearest_i64(high);
        });
        self.kernel
            .doubts()
            .iter()
            .try_for_each(|&index| exact(index).map(|cell| cells[index] = cell))
    }

    /// [`find_outside`](Self::find_outside), from the cell of every term.
    fn scan(
        &mut self,
        block: &Block,
        safe: &Span<i64>,
        mut found: impl FnMut(usize, i64),
    ) -> Result<(), EvalError> {
        self.kernel.run(block);
        let (cells, start, end) =
            (self.kernel.numerators(&mut self.buffer).high, safe.start as f64, safe.end as f64);
        for index in failing(self.program.program.instruction_set(), cells, |cell| {
            (start <= cell) & (cell < end)
        }) {
            // A term that the reference gave has no estimate.
            let cell = if cells[index].is_nan() {
                exact_cell(&self.kernel, index)?
            } else {
                cells[index] as i64
            };
            if !safe.contains(&cell) {
                found(index, cell);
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
    count: u64,
}

impl std::fmt::Debug for CellProgram {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.program.fmt(f)
    }
}
