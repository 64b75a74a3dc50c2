//! Exact fractional parts.

use std::sync::Arc;

use nestfloor_reference::{Binary, Unary};

use crate::certified::Ladder;
use crate::{Block, CertifiedKernel, EvalError, Formula, Kernel, Program};

/// Says in which of K equal cells of [0, 1) each term's fractional part lies, exactly.
pub struct Cells {
    kernel: CertifiedKernel,
    small: Vec<Option<i128>>,
    cells: Vec<i64>,
}

impl Cells {
    /// The program `floor(count*frac(…))` for `program`. It is fastest for a count of up to 2^30.
    pub fn program(program: &Program, count: u64) -> Result<CellProgram, EvalError> {
        let fraction = program.formula().unary(Unary::Frac);
        let count = Formula::number(count.min(i64::MAX as u64));
        let program = program.sibling(&count.binary(Binary::Mul, &fraction).unary(Unary::Floor))?;
        Ok(CellProgram { ladder: Arc::new(Ladder::new(&program)), program })
    }

    /// A kernel for `program`. Kernels of one program share their plans.
    pub fn new(program: &CellProgram) -> Self {
        Self {
            kernel: CertifiedKernel::on(&program.program, program.ladder.clone()),
            small: Vec::new(),
            cells: Vec::new(),
        }
    }

    /// The cell of each term of `block`.
    pub fn run(&mut self, block: &Block) -> Result<&[i64], EvalError> {
        self.kernel.run(block);
        if self.kernel.fill_only_limb() {
            return Ok(self.kernel.only_limb());
        }
        self.kernel.small_terms(&mut self.small);
        self.cells.clear();
        for (index, small) in self.small.iter().enumerate() {
            self.cells.push(match small {
                Some(cell) => *cell as i64,
                None => self
                    .kernel
                    .exact_term(index)?
                    .as_integer()
                    .map_or(0, |cell| cell.to_i64_wrapping()),
            });
        }
        Ok(&self.cells)
    }
}

/// What [`Cells::program`] makes.
#[derive(Clone)]
pub struct CellProgram {
    program: Program,
    ladder: Arc<Ladder>,
}

impl std::fmt::Debug for CellProgram {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.program.fmt(f)
    }
}
