//! Runs and checks every backend on one block at a time.

use nestfloor::reference::{Binary, Unary};
use nestfloor::yardstick::{Marks, Yardstick};
use nestfloor::{AnyBackend, Block, CertifiedKernel, Formula, Kernel, Program, Range, Real};
use rug::Integer;

use super::map::MapGrid;
use super::tally::{Tally, keep_first};
use super::{Judge, Options, Oracle, Stretches};
use crate::Error;
use crate::clock::Stopwatch;
use crate::error::{blame, disagreement, restated};
use crate::seq::{is_certified, seems_whole};

/// About how many terms of a range the reference confirms, if numbers are short.
const SAMPLE: u64 = 1000;

/// What all threads share.
pub(super) struct Setup<'a> {
    pub program: &'a Program,
    pub judge: Judge,
    pub stretches: Stretches,
    /// Those of the map, if one is made.
    pub cells: Option<MapGrid>,
    range: &'a Range,
    backends: &'a [&'a dyn AnyBackend],
    /// ⌊2^places · formula⌋, where the filters cannot run the formula itself.
    scaled: Option<Program>,
    /// The reference confirms the terms whose offset is a multiple of this.
    stride: u64,
}

impl<'a> Setup<'a> {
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
        let needs_scaling = program.denominator().is_none()
            && *judge.tolerance() > 0
            && !seems_whole(program, range);
        let count = range.count().to_u64_wrapping();
        let sample = (SAMPLE * 1024 / u64::from(bits)).clamp(4, SAMPLE);
        Ok(Self {
            scaled: needs_scaling.then(|| program.sibling(&scaled)).transpose()?,
            stretches: Stretches::new(range, count),
            cells: MapGrid::new(program, range).filter(|_| options.map),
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
    pub(super) fn certified(&self) -> &Program {
        self.scaled.as_ref().unwrap_or(self.program)
    }
}

/// The right answers for a block.
struct Truth {
    kernel: CertifiedKernel,
    /// Its time is that of `certified`.
    watch: Stopwatch,
}

impl Truth {
    /// Returns how many terms the reference confirmed.
    fn compute(&mut self, setup: &Setup, block: &Block, offset: u64) -> Result<u64, Error> {
        let restate = |error| restated(setup.program, error);
        self.watch.time(|| self.kernel.run(block));
        self.kernel.check().map_err(restate)?;
        let first_sampled = (offset.next_multiple_of(setup.stride) - offset) as usize;
        let sample = (first_sampled..block.count()).step_by(setup.stride as usize);
        // No filter takes a program whose values may be irrational.
        for index in sample.clone().filter(|_| setup.certified().is_rational_valued()) {
            let (n, term) = (block.n(index), self.kernel.exact_term(index).map_err(restate)?);
            let want = setup.certified().reference().at(&n).map_err(restate)?;
            if want.as_rational() != term.as_rational() {
                return Err(disagreement(setup.program, &n));
            }
        }
        Ok(sample.len() as u64)
    }

    /// Whether `got` is wrong, as a value of the user's formula.
    fn rejects(
        &self,
        setup: &Setup,
        got: &Real,
        block: &Block,
        index: usize,
    ) -> Result<bool, Error> {
        let mut want =
            self.kernel.exact_term(index).map_err(|error| restated(setup.program, error))?;
        if setup.scaled.is_some() {
            let clear = want.as_integer().and_then(|want| setup.judge.is_clearly_wrong(got, want));
            if let Some(wrong) = clear {
                return Ok(wrong);
            }
            want = setup.program.reference().at(&block.n(index))?;
        }
        setup
            .judge
            .is_wrong(got, &want)
            .map_err(|fault| blame(setup.program, &block.n(index))(fault))
    }
}

struct Entrant {
    /// `certified` has none of its own: it is the truth.
    kernel: Option<Box<dyn Kernel>>,
    watch: Stopwatch,
    tally: Tally,
}

/// One thread's kernels and tallies.
pub(super) struct Scanner<'a> {
    setup: &'a Setup<'a>,
    truth: Truth,
    yardstick: Yardstick,
    entrants: Vec<Entrant>,
}

impl<'a> Scanner<'a> {
    /// `exact` runs [`Setup::certified`].
    pub(super) fn new(setup: &'a Setup<'a>, exact: CertifiedKernel) -> Self {
        let entrant = |backend: &&dyn AnyBackend| Entrant {
            kernel: (!is_certified(*backend)).then(|| backend.new_kernel(setup.program)),
            watch: Stopwatch::default(),
            tally: Tally::new(&setup.stretches, setup.cells.as_ref()),
        };
        let (program, is_floored) = (setup.program, setup.scaled.is_some());
        let scale = match is_floored {
            true => Integer::from(1) << setup.judge.places(),
            false => program.denominator().cloned().unwrap_or_else(|| 1.into()),
        };
        Self {
            setup,
            truth: Truth { kernel: exact, watch: Stopwatch::default() },
            yardstick: Yardstick::new(
                &scale,
                is_floored,
                setup.judge.tolerance(),
                program.instruction_set(),
            ),
            entrants: setup.backends.iter().map(entrant).collect(),
        }
    }

    pub(super) fn into_tallies(self) -> impl Iterator<Item = Tally> {
        let exact_time = self.truth.watch.total();
        self.entrants.into_iter().map(move |Entrant { kernel, watch, tally }| Tally {
            time: kernel.map_or(exact_time, |_| watch.total()),
            ..tally
        })
    }

    /// Scans `run` in blocks of `count` terms, and returns how many terms the reference confirmed.
    pub(super) fn scan(&mut self, run: &Block, count: usize) -> Result<u64, Error> {
        let offset = Integer::from(run.first() - self.setup.range.first()).to_u64_wrapping();
        let offsets = (offset..).step_by(count);
        run.parts(count).zip(offsets).map(|(block, offset)| self.scan_block(&block, offset)).sum()
    }

    fn scan_block(&mut self, block: &Block, offset: u64) -> Result<u64, Error> {
        let Self { setup, truth, yardstick, entrants } = self;
        let confirmed = truth.compute(setup, block, offset)?;
        let mut marker = yardstick.against(&truth.kernel);
        for Entrant { kernel, watch, tally } in entrants {
            let Some(kernel) = kernel else { continue };
            watch.time(|| kernel.run(block));
            let marks = marker.mark(&**kernel);
            for (first, marks) in (0..).step_by(Marks::TERMS).zip(&mut *marks) {
                while marks.open != 0 {
                    let lane = marks.open.trailing_zeros();
                    let index = first + lane as usize;
                    marks.open ^= 1 << lane;
                    match kernel.term(index) {
                        Ok(got) => {
                            marks.wrong |=
                                u64::from(truth.rejects(setup, &got, block, index)?) << lane
                        }
                        Err(unable) => {
                            tally.unable += 1;
                            keep_first(&mut tally.first_unable, offset + index as u64, || unable);
                        }
                    }
                }
            }
            let term = |index| kernel.term(index).expect("a wrong term is a number");
            tally.count_wrong(&setup.stretches, offset, marks, term);
            if let Some(cells) = &setup.cells {
                cells.add_wrong(offset, marks, &mut tally.wrong_by_cell);
            }
        }
        Ok(confirmed)
    }
}
