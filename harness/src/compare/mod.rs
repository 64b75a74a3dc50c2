//! The main job: which backends get a formula right, and what each costs.

mod join;
mod judge;
pub(crate) mod map;
mod scan;
mod stretches;
mod sufficiency;
mod tally;

use std::sync::{Mutex, PoisonError};

use nestfloor::backends::Written;
use nestfloor::{AnyBackend, Block, CertifiedKernel, Pace, Program, Range, proof, sufficient};
use rug::{Integer, Rational};
use serde::{Deserialize, Serialize};

use crate::error::{blame, disagreement};
use crate::{Digits, Error, Mismatch, Point, Progress, Scope, Shard, Value, text};
pub(crate) use judge::Judge;
use map::{Layer, Map};
use scan::{Scanner, Setup};
use stretches::Stretches;
pub use sufficiency::{Hindrance, Sufficiency};
use tally::{First, Tally};

/// The most blocks that a thread takes in one go. That spreads the cost of taking them.
const MOST_RUN: u64 = 16;
/// Times that are within this factor are level: the same kernel's can differ that much between runs.
const NOISE_FACTOR: f64 = 1.25;
/// So are whole runs that are within this many nanoseconds, which is what reading the clock can add.
const NOISE_NANOSECONDS: f64 = 100.0;

/// Where the right answers come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Oracle {
    /// `certified`. The reference confirms each first wrong term and a sample of the others.
    #[default]
    Certified,
    /// The reference, for every term.
    Reference,
}

/// How to compare.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The largest absolute error that is right, unless the formula is integer-valued.
    pub tolerance: Rational,
    /// Where the right answers come from.
    pub oracle: Oracle,
    /// The decimal places to give of an irrational value, if they show an error of the tolerance.
    pub digits: Digits,
    /// Whether to work out how many bits are enough, which takes a second pass.
    pub sufficient_precision: bool,
    /// The part of the range to do.
    pub shard: Option<Shard>,
    /// Whether to count the wrong terms in the cells of a [`Map`], if two inputs vary.
    pub(crate) map: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: proof::tolerance(),
            oracle: Oracle::default(),
            digits: Digits::default(),
            sufficient_precision: true,
            shard: None,
            map: false,
        }
    }
}

/// How each backend did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The terms compared.
    #[serde(flatten)]
    pub scope: Scope,
    /// How many they are.
    pub terms: u64,
    /// The largest error that counted as right: 0 for an integer-valued formula.
    pub tolerance: Value,
    /// The decimal places given of an irrational value.
    pub digits: Digits,
    /// Where the right answers came from.
    pub oracle: Oracle,
    /// How many of them the reference gave or confirmed, beside the first wrong terms.
    pub confirmed: u64,
    /// For code, how it does in the types that it has.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub as_written: Option<Score>,
    /// The backends, in the order given.
    pub backends: Vec<Score>,
    /// The fastest backend with every term right, among those that are not emulated.
    pub fastest_exact: Option<String>,
    /// How many bits are proved enough, if that was asked.
    pub sufficient_precision: Option<Sufficiency>,
    /// The first n of each stretch of the whole range. Stretches grow if the range spans magnitudes.
    pub stretches: Vec<Value>,
    /// Where the wrong terms lie, if that was asked. It is not stored, so a merged result has none.
    #[serde(skip)]
    pub(crate) map: Option<Map>,
}

/// How one backend did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// Its name.
    pub name: String,
    /// The terms for which a number came out, and differs.
    pub wrong: u64,
    /// The terms for which no number came out.
    pub unable: u64,
    /// The wrong term of least n.
    pub first_wrong: Option<Mismatch>,
    /// The unable term of least n.
    pub first_unable: Option<Refusal>,
    /// The kernel's time for a term, on one thread, without any wait for a core.
    pub ns_per_term: f64,
    /// Whether that is the time of a model, and says nothing of the real type's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub emulated: bool,
    /// The wrong terms in each of [`Comparison::stretches`].
    pub wrong_by_stretch: Vec<u64>,
}

/// A term for which no number came out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Refusal {
    /// Where: n, or the position among the inputs.
    #[serde(with = "text")]
    pub n: Integer,
    /// The inputs there. A result that was stored without them has only n.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inputs: Option<Point>,
    /// Why.
    pub cause: String,
}

impl Comparison {
    /// Every score: [`as_written`](Self::as_written) first, and then the backends.
    pub fn scores(&self) -> impl Iterator<Item = &Score> {
        self.as_written.iter().chain(&self.backends)
    }

    /// The scores that say whether a mend is needed: that of the code as written, or else all.
    pub(crate) fn judged(&self) -> &[Score] {
        self.as_written.as_ref().map_or(&self.backends, std::slice::from_ref)
    }

    /// The other exact backends whose times are within the noise of [`fastest_exact`](Self::fastest_exact)'s.
    pub fn level_with_fastest(&self) -> impl Iterator<Item = &Score> {
        let is_fastest = |score: &&Score| self.fastest_exact.as_ref() == Some(&score.name);
        let least = self.scores().find(is_fastest).map_or(f64::NAN, |score| score.ns_per_term);
        let most = least * NOISE_FACTOR + NOISE_NANOSECONDS / self.terms as f64;
        self.scores()
            .filter(move |score| score.can_win() && !is_fastest(score) && score.ns_per_term <= most)
    }
}

impl Refusal {
    /// The inputs.
    pub fn point(&self) -> Point {
        Point::or_n(self.inputs.as_ref(), &self.n)
    }
}

impl Score {
    /// Whether every term was right.
    pub fn is_exact(&self) -> bool {
        self.wrong == 0 && self.unable == 0
    }

    fn can_win(&self) -> bool {
        self.is_exact() && !self.emulated
    }
}

/// Runs `backends` on `range`, in constant memory, and checks every term. Code is also run as written.
pub fn run(
    program: &Program,
    range: &Range,
    backends: &[&dyn AnyBackend],
    options: &Options,
    progress: &dyn Progress,
) -> Result<Comparison, Error> {
    let written = program.code().map(|_| &Written::NEW as &dyn AnyBackend);
    let others = backends
        .iter()
        .copied()
        .filter(|backend| written.is_none() || !backend.number_format().is_written());
    let backends = &written.into_iter().chain(others).collect::<Vec<_>>();
    let scope = Scope::new(program, range, options.shard);
    let terms = scope.terms_to_scan().map_err(|error| {
        match crate::prove::command(program, &scope, backends) {
            Some(command) => Error::input(format!(
                "{error}, or count its wrong terms without a scan:\n  {command}"
            )),
            None => error,
        }
    })?;
    let longest = backends.iter().map(|backend| backend.number_bits()).fold(1, u32::max);
    let pace = Pace::new(program, range, longest)?;
    let setup = Setup::new(program, range, backends, options, pace.number_bits())?;
    let mut tallies = vec![Tally::new(&setup.stretches, setup.cells.as_ref()); backends.len()];
    let mut confirmed = 0;
    if let Some(part) = scope.part() {
        progress.start(terms);
        let exact = Mutex::new(CertifiedKernel::new(setup.certified()));
        let start =
            || Scanner::new(&setup, exact.lock().unwrap_or_else(PoisonError::into_inner).twin());
        let count = pace.block_count();
        // A short range is still cut into dozens of runs for each thread.
        let run = (terms / (64 * count * pace.threads()) as u64).clamp(1, MOST_RUN) as usize;
        let work = |scanner: &mut Scanner, run: &Block| scanner.scan(run, count);
        let scanners =
            pace.with_block_count(run * count).sweep(&part, start, work, |block, checked| {
                confirmed += checked?;
                progress.advance(block.count() as u64);
                Ok::<_, Error>(())
            })?;
        for scanner in scanners {
            tallies.iter_mut().zip(scanner.into_tallies()).for_each(|(all, own)| all.add(own));
        }
    }
    let layer = |(backend, tally): (&&dyn AnyBackend, &mut Tally)| Layer {
        backend: backend.label(),
        wrong: std::mem::take(&mut tally.wrong_by_cell),
    };
    let layers = backends.iter().zip(&mut tallies).map(layer);
    let map = setup.cells.as_ref().map(|cells| cells.map(program, &scope, layers.collect()));
    let digits = options.digits.max(setup.judge.telling_digits());
    let score =
        |(backend, tally): (&&dyn AnyBackend, Tally)| score(&setup, *backend, tally, terms, digits);
    let mut backends = backends.iter().zip(tallies).map(score).collect::<Result<Vec<_>, _>>()?;
    let sufficient = scope.part().filter(|_| options.sufficient_precision).map(|part| {
        progress.start(terms);
        let first_wrong = |score: &Score| Some(score.first_wrong.as_ref()?.n.clone());
        let suspects: Vec<Integer> = backends.iter().filter_map(first_wrong).collect();
        sufficient::precision_suspecting(program, &part, &options.tolerance, &suspects, |count| {
            progress.advance(count as u64)
        })
    });
    Ok(Comparison {
        sufficient_precision: sufficient
            .transpose()?
            .map(|needs| Sufficiency::new(needs, |n| Point::new(program, n)).runnable(program)),
        terms,
        tolerance: setup.judge.tolerance().clone().into(),
        digits,
        oracle: options.oracle,
        confirmed,
        fastest_exact: fastest_exact(backends.iter()),
        as_written: written.map(|_| backends.remove(0)),
        backends,
        stretches: setup.stretches.firsts().map(|offset| setup.n(offset).into()).collect(),
        map,
        scope,
    })
}

/// Sums up a tally, once the reference has confirmed its first wrong term.
fn score(
    setup: &Setup,
    backend: &dyn AnyBackend,
    tally: Tally,
    terms: u64,
    places: Digits,
) -> Result<Score, Error> {
    let program = setup.program;
    let confirm = |first: First<nestfloor::Real>| {
        let n = setup.n(first.offset);
        let want = program.reference().at(&n)?;
        let blame = blame(program, &n);
        if !setup.judge.is_wrong(&first.what, &want).map_err(&blame)? {
            return Err(disagreement(program, &n));
        }
        // A shard must not fail on a term that the whole run would not show.
        let value = |x| Value::to_about(x, places, program.precision()).map_err(&blame);
        Ok(Mismatch::new(program, n.clone(), value(&first.what)?, value(&want)?))
    };
    Ok(Score {
        name: backend.label(),
        emulated: backend.number_format().is_emulated(),
        wrong: tally.wrong_by_stretch.iter().sum(),
        unable: tally.unable,
        first_wrong: tally.first_wrong.map(confirm).transpose()?,
        first_unable: (tally.first_unable).map(|first| Refusal {
            n: setup.n(first.offset),
            inputs: Some(Point::new(program, &setup.n(first.offset))),
            cause: first.what.to_string(),
        }),
        ns_per_term: tally.time.as_secs_f64() * 1e9 / terms.max(1) as f64,
        wrong_by_stretch: tally.wrong_by_stretch,
    })
}

fn fastest_exact<'a>(scores: impl Iterator<Item = &'a Score>) -> Option<String> {
    let exact = scores.filter(|score| score.can_win());
    exact.min_by(|a, b| a.ns_per_term.total_cmp(&b.ns_per_term)).map(|score| score.name.clone())
}
