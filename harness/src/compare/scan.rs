//! Runs and checks every backend on one block at a time.

use std::time::{Duration, Instant};

use nestfloor::backends::Certified;
use nestfloor::reference::{Binary, Unary};
use nestfloor::{
    AnyBackend, Block, CertifiedKernel, Formula, Kernel, Program, Range, Real, Unable,
};
use rug::Integer;

use super::{Judge, Options, Oracle, Stretches};
use crate::Error;
use crate::error::{blame, disagreement, restated};

/// About how many terms of a range the reference confirms, if numbers are short.
const SAMPLE: u64 = 1000;

/// What all threads share.
pub(super) struct Plan<'a> {
    pub program: &'a Program,
    pub judge: Judge,
    pub stretches: Stretches,
    range: &'a Range,
    backends: &'a [&'a dyn AnyBackend],
    /// ⌊2^places · formula⌋, where the filters cannot run the formula itself.
    scaled: Option<Program>,
    /// The reference confirms the terms whose offset is a multiple of this.
    stride: u64,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        program: &'a Program,
        range: &'a Range,
        backends: &'a [&'a dyn AnyBackend],
        options: &Options,
        bits: u32,
    ) -> Result<Self, Error> {
        if options.tolerance < 0 {
            return Err(Error::input("the tolerance cannot be negative"));
        }
        let judge = Judge::new(program, &options.tolerance);
        let scale = Formula::number(Integer::from(1) << judge.places());
        let scaled = scale.binary(Binary::Mul, program.formula()).unary(Unary::Floor);
        let needs_scaling = program.denominator().is_none() && *judge.tolerance() > 0;
        let count = range.count().to_u64_wrapping();
        let sample = (SAMPLE * 1024 / u64::from(bits)).clamp(4, SAMPLE);
        Ok(Self {
            scaled: needs_scaling.then(|| program.sibling(&scaled)).transpose()?,
            stretches: Stretches::new(range, count),
            stride: if options.oracle == Oracle::Reference { 1 } else { count.div_ceil(sample) },
            program,
            judge,
            range,
            backends,
        })
    }

    /// The n at `offset` in the whole range.
    pub(super) fn n(&self, offset: u64) -> Integer {
        Integer::from(self.range.first() + offset)
    }

    /// The program that `certified` runs.
    fn certified(&self) -> &Program {
        self.scaled.as_ref().unwrap_or(self.program)
    }
}

/// The earliest term of a kind.
#[derive(Clone)]
pub(super) struct First<T> {
    pub offset: u64,
    pub what: T,
}

fn keep_first<T>(kept: &mut Option<First<T>>, offset: u64, what: impl FnOnce() -> T) {
    if kept.as_ref().is_none_or(|kept| offset < kept.offset) {
        *kept = Some(First { offset, what: what() });
    }
}

/// One backend's record so far.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub wrong_by_stretch: Vec<u64>,
    pub unable: u64,
    pub first_wrong: Option<First<Real>>,
    pub first_unable: Option<First<Unable>>,
    pub time: Duration,
}

impl Tally {
    pub(super) fn new(stretches: &Stretches) -> Self {
        Self { wrong_by_stretch: vec![0; stretches.firsts().len()], ..Self::default() }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.wrong_by_stretch.iter_mut().zip(other.wrong_by_stretch).for_each(|(a, b)| *a += b);
        self.unable += other.unable;
        self.time += other.time;
        if let Some(first) = other.first_wrong {
            keep_first(&mut self.first_wrong, first.offset, || first.what);
        }
        if let Some(first) = other.first_unable {
            keep_first(&mut self.first_unable, first.offset, || first.what);
        }
    }
}

/// The right answers for a block.
struct Truth {
    kernel: CertifiedKernel,
    small: Vec<Option<i128>>,
    /// The terms that are not small.
    others: Vec<Option<Real>>,
}

impl Truth {
    /// Returns how many terms the reference confirmed.
    fn compute(&mut self, plan: &Plan, block: &Block, offset: u64) -> Result<u64, Error> {
        let restate = |error| restated(plan.program, error);
        self.kernel.run(block);
        self.kernel.small_terms(&mut self.small);
        self.others.clear();
        if self.small.contains(&None) {
            for (index, small) in self.small.iter().enumerate() {
                let other = small.is_none().then(|| self.kernel.exact_term(index));
                self.others.push(other.transpose().map_err(restate)?);
            }
        }
        let first_sampled = (offset.next_multiple_of(plan.stride) - offset) as usize;
        let sample = (first_sampled..block.count()).step_by(plan.stride as usize);
        // Without a denominator, the kernel's terms are the reference's own.
        for index in sample.clone().filter(|_| plan.certified().denominator().is_some()) {
            let n = block.n(index);
            let want = plan.certified().reference().at(&n).map_err(restate)?;
            if want.as_rational() != self.term(index).as_rational() {
                return Err(disagreement(plan.program, &n));
            }
        }
        Ok(sample.len() as u64)
    }

    fn term(&self, index: usize) -> std::borrow::Cow<'_, Real> {
        match (self.small[index], self.others.get(index)) {
            (_, Some(Some(other))) => std::borrow::Cow::Borrowed(other),
            (small, _) => std::borrow::Cow::Owned(Integer::from(small.unwrap_or_default()).into()),
        }
    }

    /// Whether `got` is wrong, as a value of the user's formula.
    fn rejects(&self, plan: &Plan, got: &Real, block: &Block, index: usize) -> Result<bool, Error> {
        let mut want = self.term(index);
        if plan.scaled.is_some() {
            let clear = want.as_integer().and_then(|want| plan.judge.is_clearly_wrong(got, want));
            if let Some(wrong) = clear {
                return Ok(wrong);
            }
            want = std::borrow::Cow::Owned(plan.program.reference().at(&block.n(index))?);
        }
        plan.judge.is_wrong(got, &want).map_err(|fault| blame(plan.program, &block.n(index))(fault))
    }
}

struct Entrant {
    kernel: Box<dyn Kernel>,
    /// Whether it is `certified`, which runs the same program as the truth.
    is_certified: bool,
    tally: Tally,
}

/// One thread's kernels and tallies.
pub(super) struct Scanner<'a> {
    plan: &'a Plan<'a>,
    truth: Truth,
    entrants: Vec<Entrant>,
    small: Vec<Option<i128>>,
    is_warm: bool,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        let entrant = |backend: &&dyn AnyBackend| {
            let is_certified = backend.as_any().is::<Certified>();
            let program = if is_certified { plan.certified() } else { plan.program };
            let tally = Tally::new(&plan.stretches);
            Entrant { kernel: backend.new_kernel(program), is_certified, tally }
        };
        let kernel = CertifiedKernel::new(plan.certified());
        Self {
            plan,
            truth: Truth { kernel, small: Vec::new(), others: Vec::new() },
            entrants: plan.backends.iter().map(entrant).collect(),
            small: Vec::new(),
            is_warm: false,
        }
    }

    pub(super) fn into_tallies(self) -> impl Iterator<Item = Tally> {
        self.entrants.into_iter().map(|entrant| entrant.tally)
    }

    /// Returns how many terms the reference confirmed.
    pub(super) fn scan(&mut self, block: &Block) -> Result<u64, Error> {
        let Self { plan, truth, small, .. } = self;
        let offset = Integer::from(block.first() - plan.range.first()).to_u64_wrapping();
        let confirmed = truth.compute(plan, block, offset)?;
        for Entrant { kernel, is_certified, tally } in &mut self.entrants {
            if !self.is_warm {
                // The first run allocates the kernel's buffers.
                kernel.run(block);
            }
            let start = Instant::now();
            kernel.run(block);
            tally.time += start.elapsed();

            kernel.small_terms(small);
            let same_scale = *is_certified || plan.scaled.is_none();
            let any_difference_is_wrong = *plan.judge.tolerance() < 1;
            let mut stretch = 0;
            for (index, (&got, &want)) in small.iter().zip(&truth.small).enumerate() {
                let both_small = same_scale && got.is_some() && want.is_some();
                if both_small && got == want {
                    continue;
                }
                let offset = offset + index as u64;
                let wrong = both_small && any_difference_is_wrong
                    || match kernel.term(index) {
                        Ok(got) if *is_certified => {
                            got.as_rational() != truth.term(index).as_rational()
                        }
                        Ok(got) => truth.rejects(plan, &got, block, index)?,
                        Err(unable) => {
                            tally.unable += 1;
                            keep_first(&mut tally.first_unable, offset, || unable);
                            false
                        }
                    };
                if wrong {
                    stretch = plan.stretches.find(offset, stretch);
                    tally.wrong_by_stretch[stretch] += 1;
                    let got = || kernel.term(index).expect("a wrong term is a number");
                    keep_first(&mut tally.first_wrong, offset, got);
                }
            }
        }
        self.is_warm = true;
        Ok(confirmed)
    }
}
