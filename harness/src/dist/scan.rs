//! Counts a range's terms into cells.

use std::sync::{Mutex, PoisonError};

use nestfloor::distribution::counts::{Grid, Tally};
use nestfloor::distribution::{CellProgram, Cells};
use nestfloor::reference::{Binary, Unary};
use nestfloor::{AnyBackend, Block, Formula, Kernel, Pace, Program, Range};
use rug::Integer;

use super::census::{Census, Counts};
use crate::error::{blame, restated};
use crate::seq::{is_certified, term};
use crate::{Error, Progress, Scope};

/// Stage s ends with term 16·4^s.
const STAGES: u32 = 28;

const _: () = assert!(16 << (2 * (STAGES - 1)) >= Scope::MAX_TERMS_IN_ALL);

/// The binary places that an inexact backend's fractional parts nearly always fit.
const QUICK_PLACES: u32 = 60;

pub(super) fn scan(
    program: &Program,
    scope: &Scope,
    backend: &dyn AnyBackend,
    grid: Grid,
    progress: &dyn Progress,
) -> Result<Census, Error> {
    let mut census = Census { offsets: Counts(vec![0; grid.cells]), ..Census::default() };
    let Some(part) = scope.part() else { return Ok(census) };
    let pace = Pace::new(program, &part, backend.number_bits())?;
    let count = pace.block_count();
    let recipe = Recipe::new(program, backend, grid)
        .map_err(|error| program.reference().locate(error, part.first()))?;
    // Counters outlive a stage, so that their buffers are made once.
    let spare: Mutex<Vec<Counter>> = Mutex::default();
    let start = || {
        let reused = spare.lock().unwrap_or_else(PoisonError::into_inner).pop();
        reused.unwrap_or_else(|| Counter::new(&recipe))
    };
    for (stage, range) in stages(&scope.range, &part) {
        let mut counts = vec![0; grid.cells];
        let mut record = |tally: &mut Tally| tally.empty_into(&mut counts, &mut census.offsets.0);
        let work = |counter: &mut Counter, run: &Block| counter.count(run, count);
        let mut counters =
            // A thread takes several blocks at a time, which spreads the cost of the queue.
            pace.with_block_count(16 * count).sweep(&range, start, work, |run, full| {
                full?.iter_mut().for_each(&mut record);
                progress.advance(run.count() as u64);
                Ok::<_, Error>(())
            })?;
        counters.iter_mut().for_each(|counter| record(&mut counter.tally));
        spare.lock().unwrap_or_else(PoisonError::into_inner).append(&mut counters);
        census.stages.insert(stage, Counts(counts));
    }
    Ok(census)
}

/// The stages of `whole` that meet `part`, cut down to it.
fn stages<'a>(whole: &'a Range, part: &'a Range) -> impl Iterator<Item = (u32, Range)> + 'a {
    (0..STAGES).filter_map(|stage: u32| {
        // The stage before ends with term 16·4^(s−1).
        let before = if stage == 0 { 0 } else { 4u64 << (2 * stage) };
        let first = Integer::from(whole.first() + before).max(part.first().clone());
        let last =
            Integer::from(whole.first() + ((16u64 << (2 * stage)) - 1)).min(part.last().clone());
        Some((stage, Range::new(first, last).ok()?))
    })
}

struct Recipe<'a> {
    program: &'a Program,
    backend: &'a dyn AnyBackend,
    grid: Grid,
    cells: CellProgram,
    /// For an inexact backend: frac(formula), and that times 2^QUICK_PLACES.
    fractions: [Program; 2],
}

impl<'a> Recipe<'a> {
    fn new(
        program: &'a Program,
        backend: &'a dyn AnyBackend,
        grid: Grid,
    ) -> Result<Self, nestfloor::EvalError> {
        let fraction = program.formula().unary(Unary::Frac);
        let scaled = Formula::number(1u64 << QUICK_PLACES).binary(Binary::Mul, &fraction);
        let fractions = [program.sibling(&fraction)?, program.sibling(&scaled)?];
        Ok(Self {
            program,
            backend,
            grid,
            cells: Cells::program(program, grid.steps())?,
            fractions,
        })
    }

    /// The step of [0, 1) in which the fractional part of a kernel's term lies.
    fn step(&self, kernel: &dyn Kernel, block: &Block, index: usize) -> Result<i64, Error> {
        let (program, steps) = (self.program, Integer::from(self.grid.steps()));
        let scaled = &term(program, self.backend, kernel, block, index)? * &steps.clone().into();
        let floor = scaled.floor(program.precision()).map_err(blame(program, &block.n(index)))?;
        Ok(floor.modulo(&steps).to_i64_wrapping())
    }
}

/// Gives each term's step of [0, 1).
enum Locator {
    Certified(Box<Cells>),
    /// Code gives its result as it is, and the fractional part is taken exactly.
    Code {
        kernel: Box<dyn Kernel>,
        steps: Vec<i64>,
    },
    Inexact {
        kernels: [Box<dyn Kernel>; 2],
        small: Vec<Option<i128>>,
        steps: Vec<i64>,
    },
}

impl Locator {
    fn steps(&mut self, recipe: &Recipe, block: &Block) -> Result<&[i64], Error> {
        let Recipe { program, grid, .. } = *recipe;
        let ([plain, scaled], small, steps) = match self {
            Self::Certified(cells) => {
                return cells.run(block).map_err(|error| restated(program, error));
            }
            Self::Code { kernel, steps } => {
                kernel.run(block);
                *steps = (0..block.count())
                    .map(|index| recipe.step(&**kernel, block, index))
                    .collect::<Result<_, _>>()?;
                return Ok(steps);
            }
            Self::Inexact { kernels, small, steps } => (kernels, small, steps),
        };
        scaled.run(block);
        scaled.small_terms(small);
        if small.contains(&None) {
            plain.run(block);
        }
        steps.clear();
        for (index, small) in small.iter().enumerate() {
            let step = match small {
                Some(scaled) => (scaled.wrapping_mul(grid.steps().into()) >> QUICK_PLACES) as i64,
                None => recipe.step(&**plain, block, index)?,
            };
            // In floats x − ⌊x⌋ can round to 1.
            steps.push(step.rem_euclid(grid.steps() as i64));
        }
        Ok(steps)
    }
}

struct Counter<'a> {
    recipe: &'a Recipe<'a>,
    locator: Locator,
    tally: Tally,
}

impl<'a> Counter<'a> {
    fn new(recipe: &'a Recipe<'a>) -> Self {
        let locator = match is_certified(recipe.backend) {
            true => Locator::Certified(Box::new(Cells::new(&recipe.cells))),
            false if recipe.program.code().is_some() => Locator::Code {
                kernel: recipe.backend.new_kernel(recipe.program),
                steps: Vec::new(),
            },
            false => Locator::Inexact {
                kernels: recipe
                    .fractions
                    .each_ref()
                    .map(|program| recipe.backend.new_kernel(program)),
                small: Vec::new(),
                steps: Vec::new(),
            },
        };
        Self { recipe, locator, tally: Tally::new(recipe.grid) }
    }

    /// Counts `run` in blocks of `count` terms, and hands over its tally if that is full.
    fn count(&mut self, run: &Block, count: usize) -> Result<Option<Tally>, Error> {
        for block in run.parts(count) {
            self.tally.add(self.locator.steps(self.recipe, &block)?);
        }
        let fresh = || Tally::new(self.recipe.grid);
        Ok(self.tally.is_full().then(|| std::mem::replace(&mut self.tally, fresh())))
    }
}
