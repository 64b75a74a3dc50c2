//! Counts wrong terms a level at a time. `certified` says where each level starts, and what its terms should be.

use std::sync::Arc;

use rug::Integer;

use super::margins::{DEPTH, Margins, Middles, set_bits};
use super::terms::{GivenUp, Judge, Verdict, Want};
use super::whole::Whole;
use super::{Computation, Deadline};
use crate::certified::Ladder;
use crate::jumps::Flight;
use crate::linear::Proof;
use crate::yardstick::Marks;
use crate::{Block, CertifiedKernel, Kernel, Program, Range, sweep};

/// The levels that a thread takes in one go.
const BLOCK_COUNT: usize = 4096;
/// The enclosures that any block may take, and those that each of its levels adds. One jump of a logarithm has
/// thousands of floats within a library's error.
const FUEL: [u64; 2] = [1 << 22, 1 << 10];

/// The terms of a program whose n is a level.
struct LevelKernel {
    kernel: CertifiedKernel,
    small: Vec<Option<i128>>,
}

impl LevelKernel {
    /// Makes kernels that share their plans.
    fn maker(program: &Program) -> impl Fn() -> Self {
        let ladder = Arc::new(Ladder::new(program));
        move || Self { kernel: CertifiedKernel::on(program, ladder.clone()), small: Vec::new() }
    }

    #[inline(always)]
    fn get(&self, index: usize) -> Result<Want, GivenUp> {
        if let Some(small) = self.small[index] {
            return Ok(Want::Whole(Whole::Short(small)));
        }
        let term = self.kernel.exact_term(index).or(Err(GivenUp))?;
        Ok(term.as_integer().cloned().map_or(Want::Other(term), |x| Want::Whole(x.into())))
    }
}

struct Worker<'a> {
    levels: &'a Range,
    /// The first n of the lowest level, and that after the highest.
    ends: [Whole; 2],
    starts: LevelKernel,
    values: LevelKernel,
    margins: Option<Margins>,
    /// Whether the computed values are.
    is_monotone: bool,
    judge: Judge<'a>,
}

/// What a count took.
#[derive(Clone, Copy, Default)]
pub(super) struct Work {
    pub enclosures: u64,
    /// Those in vectors.
    pub terms: u64,
}

/// The counts on `range`, whose levels are those of `flight`, unless a block takes over `most_fuel` enclosures.
pub(super) fn count(
    computation: &Computation,
    flight: &Flight,
    range: &Range,
    most_fuel: u64,
    deadline: Deadline,
) -> (Option<Proof>, Work) {
    let Some((starts, values)) = flight.starts().zip(flight.values()) else {
        return (None, Work::default());
    };
    let [first, last] = [range.first(), range.last()].map(|n| Whole::from(n.clone()));
    let mut whole = computation.enclosure();
    let is_monotone = whole.run(&first, &last).is_ok() && whole.is_monotone();
    let at_any_positions = computation.program.at_any_positions();
    let makers = [&starts, &values].map(LevelKernel::maker);
    let start = || Worker {
        levels: &flight.levels,
        ends: [first.clone(), &last + &Whole::ONE],
        starts: makers[0](),
        values: makers[1](),
        margins: at_any_positions.as_ref().map(|steps| Margins::new(computation, steps, &values)),
        is_monotone,
        judge: computation.judge(),
    };
    let work = |worker: &mut Worker, block: &Block| {
        let fuel = (FUEL[0] + FUEL[1] * block.count() as u64).min(most_fuel);
        worker.judge.fuel = fuel;
        let counts = if deadline.has_passed() { Err(GivenUp) } else { worker.count(block) };
        let terms = worker.margins.as_mut().map_or(0, |margins| std::mem::take(&mut margins.terms));
        (counts, Work { enclosures: fuel - worker.judge.fuel, terms })
    };
    let (mut proof, mut spent) = (Proof::NONE, Work::default());
    let outcome = sweep(&flight.levels, BLOCK_COUNT, start, work, |_, (counts, used)| {
        spent = Work {
            enclosures: spent.enclosures + used.enclosures,
            terms: spent.terms + used.terms,
        };
        counts.map(|counts| proof.add(counts))
    });
    (outcome.ok().map(|_| proof), spent)
}

impl Worker<'_> {
    fn count(&mut self, block: &Block) -> Result<Proof, GivenUp> {
        let Self { levels, ends, starts, values, margins, is_monotone, judge } = self;
        // The lowest level starts with the range, and the highest ends with it.
        let (has_lowest, has_highest) =
            (block.first() == levels.first(), block.n(block.count() - 1) == *levels.last());
        let inner = block.count() + 1 - usize::from(has_lowest) - usize::from(has_highest);
        if inner > 0 {
            starts.kernel.run(&Block::new(block.n(has_lowest.into()), inner));
            starts.kernel.small_terms(&mut starts.small);
        }
        values.kernel.run(block);
        values.kernel.check().or(Err(GivenUp))?;
        if !*is_monotone {
            values.kernel.small_terms(&mut values.small);
        }

        let mut open = vec![0; block.count().div_ceil(Marks::TERMS)];
        let by_margins = margins.as_mut().and_then(|margins| {
            let end = |has: bool, end: &Whole| Integer::from(end).to_i64().filter(|_| has);
            let mut edges = Vec::with_capacity(block.count() + 1);
            edges.extend(end(has_lowest, &ends[0]));
            edges.extend(starts.small[..inner].iter().map_while(|&edge| i64::try_from(edge?).ok()));
            edges.extend(end(has_highest, &ends[1]));
            (edges.len() > block.count()).then_some(())?;
            if *is_monotone {
                return margins.count(&edges, &values.kernel, Middles::Monotone, &mut open);
            }
            // The first and the last whole level show how wide the margins must be.
            for level in [1, block.count().checked_sub(2)?]
                .into_iter()
                .filter(|&level| level < block.count())
            {
                let [first, last] =
                    [edges[level], edges[level + 1] - 1].map(|n| Whole::Short(n.into()));
                judge.middle(&first, &last, &values.get(level).ok()?).ok()??;
            }
            let width = |side: usize| {
                Integer::from(&judge.margins[side]).to_i64().filter(|&width| width <= DEPTH)
            };
            let widths = [width(0)?, width(1)?];
            let mut is_right = |level, middle: [i64; 2]| {
                let [first, last] = middle.map(|n| Whole::Short(n.into()));
                matches!(
                    values.get(level).and_then(|want| judge.verdict(&first, &last, &want)),
                    Ok(Some(Verdict::Right))
                )
            };
            margins.count(&edges, &values.kernel, Middles::Tested(widths, &mut is_right), &mut open)
        });
        let mut proof = by_margins.unwrap_or_else(|| {
            open.fill(u64::MAX);
            Proof::NONE
        });

        if *is_monotone && open.iter().any(|&bits| bits != 0) {
            values.kernel.small_terms(&mut values.small);
        }
        let edge = |index: usize| match index.checked_sub(has_lowest.into()) {
            None => Ok(ends[0].clone()),
            Some(index) if index == inner => Ok(ends[1].clone()),
            Some(index) => match starts.get(index)? {
                Want::Whole(edge) => Ok(edge),
                Want::Other(_) => Err(GivenUp),
            },
        };
        for index in set_bits(&open).take_while(|&index| index < block.count()) {
            let (first, end) = (edge(index)?, edge(index + 1)?);
            if first < end {
                judge.level(&first, &(&end - &Whole::ONE), &values.get(index)?)?;
            }
        }
        proof.add(judge.take_counts());
        Ok(proof)
    }
}
