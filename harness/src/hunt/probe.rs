//! Tries a backend at chosen values of n.

use nestfloor::{AnyBackend, Block, CertifiedKernel, Fault, Kernel, Pace, Program, Range};
use rug::Integer;
use rug::ops::RemRounding;

use crate::Error;
use crate::compare::{Judge, Options};
use crate::explain::{self, Cause};
use crate::inputs::{Inputs, convergent_denominators, slopes};

/// Numbers of up to so many bits keep a trial quick. It is a round number.
const SHORT_BITS: u32 = 8192;

/// The longest n that is tried. It is a round number, a little over twice the bits of the largest double.
pub(super) const MOST_N_BITS: u32 = 2100;

/// The bits of all the terms that are tried for a smaller n: a few seconds' work in the longest numbers,
/// and no limit in practice on those of up to a few thousand bits.
const MOST_TRIED_BITS: u32 = 1 << 27;

/// A wrong term.
#[derive(Clone)]
pub(super) struct Hit {
    pub program: Program,
    pub n: Integer,
    pub cause: Cause,
}

impl Hit {
    /// Shorter formulas come first, then smaller n, and positive before negative.
    pub(super) fn size(&self) -> (usize, Integer, bool) {
        (self.program.formula().to_string().len(), self.n.clone().abs(), self.n < 0)
    }
}

/// What a few consecutive terms came to.
pub(super) enum Trial {
    Right,
    Wrong(Hit),
    Unable,
}

pub(super) struct Probe<'a> {
    backend: &'a dyn AnyBackend,
    range: Option<&'a Range>,
    /// The size of the largest n worth trying.
    pub bits: u32,
}

impl<'a> Probe<'a> {
    pub(super) fn new(backend: &'a dyn AnyBackend, range: Option<&'a Range>) -> Self {
        let of_range =
            |range: &Range| range.first().significant_bits().max(range.last().significant_bits());
        // Without a range, n goes a little past the backend's own bits, and to a byte at least.
        let bits =
            range.map_or(backend.number_bits().saturating_add(16), of_range).clamp(8, MOST_N_BITS);
        Self { backend, range, bits }
    }

    /// The size of n up to which `program`'s numbers stay short enough for a quick search.
    pub(super) fn bits_for(&self, program: &Program) -> u32 {
        let is_short = |bits: &u32| {
            let edge: Integer = Integer::from(1) << bits;
            let ends = Range::new(-edge.clone(), edge).ok();
            ends.and_then(|ends| program.value_bits(&ends).ok())
                .is_some_and(|size| size <= SHORT_BITS)
        };
        let sizes = std::iter::successors(Some(2), |&bits| {
            (bits < self.bits).then(|| self.bits.min(bits + bits / 2))
        });
        sizes.take_while(is_short).last().unwrap_or(2)
    }

    fn allows(&self, n: &Integer) -> bool {
        self.range.is_none_or(|range| range.first() <= n && n <= range.last())
    }

    /// An n in the range, near a tie if one can be found there.
    pub(super) fn aim(&self, inputs: &mut Inputs, program: &Program, bits: u32) -> Integer {
        let n = inputs.n(program, bits);
        match self.range {
            Some(range) if !self.allows(&n) => {
                // Multiples of a good n are fairly good ones.
                let step = n.abs().max(1.into());
                // With 8 more bits, the remainder is nearly uniform.
                let anywhere = inputs.random_bits(range.count().significant_bits() + 8)
                    % range.count()
                    + range.first();
                let multiple = anywhere.clone() - anywhere.clone().rem_euc(step);
                if self.allows(&multiple) { multiple } else { anywhere }
            }
            _ => n,
        }
    }

    fn hit(&self, program: &Program, n: Integer) -> Option<Hit> {
        let cause = self.allows(&n).then(|| explain::cause(program, &n, self.backend))??;
        Some(Hit { program: program.clone(), n, cause })
    }

    /// Checks the backend's kernel at and beside `n`. Fails if a term is undecided, or if none has a
    /// value.
    pub(super) fn around(&self, program: &Program, n: &Integer) -> Result<Trial, Error> {
        let block = Block::new(Integer::from(n - 1), 3);
        let judge = Judge::new(program, &Options::default().tolerance);
        let mut kernel = self.backend.new_kernel(program);
        kernel.run(&block);
        let mut outcome = None;
        for (index, n) in [1, 2, 0]
            .map(|index| (index, block.n(index)))
            .into_iter()
            .filter(|(_, n)| self.allows(n))
        {
            outcome = Some(match (program.reference().at(&n), kernel.term(index)) {
                (Err(error), _) if matches!(error.fault(), Fault::Undecided { .. }) => {
                    return Err(error.into());
                }
                (Err(error), _) => outcome.unwrap_or(Err(error.into())),
                (Ok(_), Err(_)) => outcome.filter(Result::is_ok).unwrap_or(Ok(Trial::Unable)),
                (Ok(want), Ok(got)) if judge.is_wrong(&got, &want) == Ok(true) => {
                    // A kernel that is wrong where its own primitives are right has a bug.
                    let bug = || crate::error::disagreement(program, &n);
                    return match self.hit(program, n.clone()) {
                        None if crate::seq::is_certified(self.backend) => Err(bug()),
                        hit => Ok(hit.map_or(Trial::Right, Trial::Wrong)),
                    };
                }
                _ => Ok(Trial::Right),
            });
        }
        outcome.unwrap_or(Ok(Trial::Unable))
    }

    /// The least n that is found wrong, for `cause` if one is given. It tries the first few thousand,
    /// continued-fraction denominators, and `known` with its halvings.
    pub(super) fn smallest(
        &self,
        program: &Program,
        cause: Option<Cause>,
        known: Option<&Integer>,
    ) -> Option<Hit> {
        let bits = known.map_or(self.bits, Integer::significant_bits).min(self.bits_for(program));
        let mut candidates: Vec<Integer> =
            slopes(program).iter().flat_map(|x| convergent_denominators(x, bits)).collect();
        // Half of a denominator comes near half an integer, where `round` jumps.
        candidates.extend(candidates.clone().into_iter().map(|n| n / 2));
        candidates.extend((1..bits).map(|power| (Integer::from(1) << power) + 1));
        let halvings = std::iter::successors(known.cloned(), |n| {
            (n.significant_bits() > 1).then(|| n.clone() / 2)
        });
        candidates.extend(halvings.flat_map(|n| [n.clone().abs(), n]));
        candidates.extend(self.early_differences(program, bits));
        candidates.sort_by(|a, b| a.cmp_abs(b).then(b.cmp(a)));
        candidates.dedup();
        candidates.truncate((MOST_TRIED_BITS / self.backend.number_bits().max(1)) as usize);
        let mut hits = candidates.into_iter().filter_map(|n| self.hit(program, n));
        hits.find(|hit| cause.is_none_or(|cause| hit.cause == cause))
    }

    /// The first few n, among the smallest, at which the backend and `certified` differ.
    fn early_differences(&self, program: &Program, bits: u32) -> Vec<Integer> {
        // The counts here are round numbers. Larger ones would find a smaller n more often, and take longer.
        let first = self
            .range
            .map_or(Integer::ZERO, |range| Integer::ZERO.clamp(range.first(), range.last()));
        if program.denominator().is_none() {
            return (0..64).map(|offset| Integer::from(&first + offset)).collect();
        }
        let pace = Pace::new(program, &Block::new(&first, 1).range(), self.backend.number_bits());
        let count = (1 << bits.min(14)).min(4 * pace.map_or(1, Pace::block_count));
        let block = Block::new(first.clone().max(1.into()), count);
        let (mut kernel, mut truth) =
            (self.backend.new_kernel(program), CertifiedKernel::new(program));
        let (mut got, mut want) = (Vec::new(), Vec::new());
        for (kernel, terms) in
            [(&mut *kernel, &mut got), (&mut truth as &mut dyn Kernel, &mut want)]
        {
            kernel.run(&block);
            kernel.small_terms(terms);
        }
        let differences = (0..block.count()).filter(|&index| got[index] != want[index]);
        differences.take(32).map(|index| block.n(index)).chain([first]).collect()
    }
}
