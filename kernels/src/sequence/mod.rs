//! The short ways to exact integers: a constant's floor, and a formula's terms.

mod arguments;
mod stream;

use std::ops::RangeBounds;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use rug::Integer;

use crate::certified::{Int, Ladder, TermError, exact_term};
use crate::{
    Block, CertifiedKernel, EvalError, Formula, InstructionSet, Precision, Program, Real, interrupt,
};
pub(crate) use arguments::range_of;
pub use stream::Terms;

/// The terms in a block. Its inputs and its terms stay in the second-level cache.
pub(crate) const BLOCK_COUNT: usize = 4096;
/// The terms that a thread takes at a time. On fewer, it would spend much of its time making its kernel.
const SHARE_COUNT: usize = 8 * BLOCK_COUNT;

/// The most that the digits of one call's terms may take. GMP aborts when memory runs out.
const MOST_BYTES: u64 = 4 << 30;

/// The exact floor of a constant.
///
/// ```
/// assert_eq!(nestfloor::floor("exp(pi*sqrt(163))")?, 262_537_412_640_768_743_i64);
/// # Ok::<(), nestfloor::TermError>(())
/// ```
pub fn floor(constant: &str) -> Result<Integer, TermError> {
    let floor = constant.parse::<Real>()?.floor(Precision::default());
    Ok(floor.map_err(|fault| EvalError::new(fault, constant))?)
}

/// The exact terms of a formula in n. [`Sequence`] has other types and other inputs.
///
/// ```
/// assert_eq!(nestfloor::terms("floor(phi*n)", 1..=5)?, [1, 3, 4, 6, 8]);
/// # Ok::<(), nestfloor::TermError>(())
/// ```
pub fn terms(formula: &str, n: impl RangeBounds<i64>) -> Result<Vec<i64>, TermError> {
    formula.parse::<Sequence>()?.to_vec(n)
}

/// A formula in n whose terms are integers, ready to give them exactly. Clones share their work.
///
/// ```
/// let sequence: nestfloor::Sequence = "floor(sqrt(2)*n*floor(sqrt(2)*n))".parse()?;
/// let mut terms = [0_i64; 2];
/// sequence.fill_at(&[11_482, -1], &mut terms)?;
/// assert_eq!(terms, [263_672_645, 2]);
/// # Ok::<(), nestfloor::TermError>(())
/// ```
///
/// Long slices are shared among the threads of rayon's current pool. An error is that of the first term which has
/// one; the terms before it are written, and the rest may be anything.
#[derive(Clone)]
pub struct Sequence {
    program: Program,
    ladder: Arc<Ladder>,
    /// The least n for which its text says that it holds.
    least: Option<Integer>,
}

impl Sequence {
    /// Fails if `formula` has another variable than n, or if a part without n has no value.
    pub fn new(formula: &Formula, precision: Precision) -> Result<Self, EvalError> {
        Ok(Self::of_program(Program::new(formula, precision)?, None))
    }

    fn of_program(program: Program, least: Option<Integer>) -> Self {
        Self { ladder: Arc::new(Ladder::new(&program)), program, least }
    }

    /// The same on other vector instructions than the best.
    #[must_use]
    pub fn with_instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self::of_program(self.program.with_instruction_set(instruction_set), self.least)
    }

    /// Its formula, compiled.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// One term, by the reference. That takes microseconds: for many, use a slice.
    pub fn term<T: Int>(&self, n: impl Into<Integer>) -> Result<T, TermError> {
        let n = n.into();
        self.admit(&n).and_then(|()| exact_term(&self.program, &n))
    }

    /// Fills `out` with the terms from n = `first` on.
    pub fn fill<T: Int>(&self, first: impl Into<Integer>, out: &mut [T]) -> Result<(), TermError> {
        let first = first.into();
        self.by_blocks(out, |kernel, start, out| {
            self.admit(&first)?;
            kernel.fill(&Block::new(&first + start, out.len()), out)
        })
    }

    /// Fills `out` with the term at each of `inputs`, which may be in any order.
    ///
    /// Inputs past an `i128`, and those more than 2^63 apart that no `i64` or `u64` holds, go at the speed of
    /// [`term`](Self::term).
    pub fn fill_at<N: Int, T: Int>(&self, inputs: &[N], out: &mut [T]) -> Result<(), TermError> {
        if inputs.len() != out.len() {
            return Err(TermError::Input(format!(
                "there are {} inputs and room for {} terms: give slices of one length",
                inputs.len(),
                out.len()
            )));
        }
        self.by_blocks(out, |kernel, start, out| {
            let inputs = &inputs[start..][..out.len()];
            let one_by_one = |out: &mut [T]| {
                inputs
                    .iter()
                    .zip(out)
                    .try_for_each(|(n, out)| self.term(n.clone()).map(|term| *out = term))
            };
            if self.least.as_ref().is_some_and(|least| arguments::has_below(inputs, least)) {
                return one_by_one(out);
            }
            if let Some(outcome) =
                N::as_i64s(inputs).and_then(|words| kernel.fill_as_before(words, out))
            {
                return outcome;
            }
            match arguments::block_of(inputs, self.program.instruction_set()) {
                Some(block) => kernel.fill(&block, out),
                None => one_by_one(out),
            }
        })
    }

    /// The terms of a range. Fails at once if they cannot be given room.
    pub fn to_vec<T: Int>(&self, n: impl RangeBounds<i64>) -> Result<Vec<T>, TermError> {
        let (Some(range), mut terms) = (range_of(&n)?, Vec::new()) else { return Ok(Vec::new()) };
        let count =
            range.count().to_usize().filter(|&count| terms.try_reserve_exact(count).is_ok());
        terms.resize(count.ok_or(TermError::Memory)?, T::default());
        self.fill(range.first(), &mut terms).map(|()| terms)
    }

    /// The terms from n = `first` on, without end, on the calling thread.
    ///
    /// ```
    /// let sequence: nestfloor::Sequence = "floor(pi*n^2)".parse()?;
    /// let mut terms = sequence.iter::<i64>(1);
    /// assert_eq!(terms.nth(9), Some(Ok(314)));
    /// # Ok::<(), nestfloor::TermError>(())
    /// ```
    pub fn iter<T: Int>(&self, first: impl Into<Integer>) -> Terms<T> {
        let first = first.into();
        Terms::new(self.kernel(), self.admit(&first).err(), first)
    }

    fn admit(&self, n: &Integer) -> Result<(), TermError> {
        match self.least.as_ref().filter(|&least| n < least) {
            Some(least) => Err(TermError::BelowBound { n: n.clone(), least: least.clone() }),
            None => Ok(()),
        }
    }

    fn kernel(&self) -> CertifiedKernel {
        CertifiedKernel::on(&self.program, self.ladder.clone())
    }

    /// Gives `work` each block of `out`, with the index at which that starts.
    fn by_blocks<T: Int>(
        &self,
        out: &mut [T],
        work: impl Fn(&mut CertifiedKernel, usize, &mut [T]) -> Result<(), TermError> + Sync,
    ) -> Result<(), TermError> {
        let bytes = AtomicU64::new(0);
        let error_in = |kernel: &mut CertifiedKernel, (share, out): (usize, &mut [T])| {
            let starts = (share * SHARE_COUNT..).step_by(BLOCK_COUNT);
            starts.zip(out.chunks_mut(BLOCK_COUNT)).find_map(|(start, out)| {
                interrupt::heed();
                work(kernel, start, out).err().or_else(|| {
                    let taken = out.iter().map(T::heap_bytes).sum::<usize>() as u64;
                    let is_past =
                        taken > 0 && bytes.fetch_add(taken, Ordering::Relaxed) + taken > MOST_BYTES;
                    is_past.then_some(TermError::Memory)
                })
            })
        };
        let error = if out.len() <= SHARE_COUNT {
            error_in(&mut self.kernel(), (0, out))
        } else {
            let shares = out.par_chunks_mut(SHARE_COUNT).enumerate();
            shares.map_init(|| self.kernel(), error_in).find_map_first(|error| error)
        };
        error.map_or(Ok(()), Err)
    }
}

impl FromStr for Sequence {
    type Err = TermError;

    fn from_str(text: &str) -> Result<Self, TermError> {
        let reading = Formula::read(text, &Default::default())?;
        Ok(Self::of_program(Program::new(&reading.formula, Precision::default())?, reading.least_n))
    }
}

impl std::fmt::Debug for Sequence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.program.fmt(f)
    }
}
