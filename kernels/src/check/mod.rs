//! Checks a function of your own against a formula, at the inputs where inexact code goes wrong.
//!
//! A [`Search`] tries, until one fails:
//!
//! 1. the smallest inputs, one by one;
//! 2. the ends of the range, powers of 2 and 10, and the convergents of the formula's constants;
//! 3. inputs of every size at which a floor or a comparison jumps, or nearly does;
//! 4. random inputs of every size.
//!
//! It then looks for smaller failures. The same call always tries the same inputs.

mod aim;
mod domain;
mod line;
mod report;
#[cfg(feature = "proptest")]
mod strategy;
mod target;
mod trials;

use std::fmt::Debug;
use std::ops::RangeBounds;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Integer;

use crate::sequence::range_of;
use crate::{Int, Range, Sequence, TermError};
use aim::{Aim, Anchors};
use domain::{Domain, by_size};
pub use report::{Case, Failure, Report};
use trials::Trials;

/// An aim takes about as long as so many plain trials of a function in an interpreter.
const TRIALS_FOR_AN_AIM: u64 = 200;
/// The aims that are made together. So few, so that a failure which is common ends the search soon.
const AIMS_AT_ONCE: u64 = 32;
/// The inputs below a failure are all tried if they are at most so many times the trials.
const SCAN_FACTOR: u64 = 4;
/// A failure's size is bisected to so many bits, whatever its length.
const MOST_BISECTIONS: u32 = 160;

/// Checks `function` against `formula` on the inputs `n`. A panic in it is a failure too.
///
/// ```
/// let report = nestfloor::check(|n: u64| (n as f64).sqrt() as u64, "floor(sqrt(n))", ..)?;
/// assert_eq!(report.failure.unwrap().n, 67_108_865_u64.pow(2) - 1);
/// assert!(nestfloor::check(u64::isqrt, "floor(sqrt(n))", ..)?.is_ok());
/// # Ok::<(), nestfloor::TermError>(())
/// ```
pub fn check<N: Int, R: PartialEq<Integer> + Debug>(
    function: impl FnMut(N) -> R,
    formula: &str,
    n: impl RangeBounds<N>,
) -> Result<Report, TermError> {
    Search::new(&formula.parse()?, &range_of(&n)?.ok_or_else(no_inputs)?).run(function)
}

fn no_inputs() -> TermError {
    TermError::Input("there are no inputs to try: give at least one".to_owned())
}

/// Checks a function on each of `inputs`, from the smallest up. `judge` is as for [`Search::run_batches`].
pub fn each<E: From<TermError>>(
    sequence: &Sequence,
    mut inputs: Vec<Integer>,
    judge: impl FnMut(&[Case]) -> Result<Option<Failure>, E>,
) -> Result<Report, E> {
    inputs.sort_by(by_size);
    inputs.dedup();
    let mut trials = Trials::new(sequence, judge);
    trials.scan(inputs.into_iter())?;
    trials.finish(true)
}

/// A search for inputs at which a function differs from a formula.
#[derive(Clone, Debug)]
pub struct Search {
    sequence: Sequence,
    range: Range,
    domain: Domain,
    trials: u64,
}

impl Search {
    /// About how many inputs a search tries, unless it is told.
    pub const TRIALS: u64 = 200_000;

    /// A search among all of `range`.
    pub fn new(sequence: &Sequence, range: &Range) -> Self {
        let domain = Domain::new(range, 1.into());
        Self { sequence: sequence.clone(), range: range.clone(), domain, trials: Self::TRIALS }
    }

    /// The same among every `step`th input, from the range's first on. A step below 1 counts as 1.
    #[must_use]
    pub fn with_step(self, step: impl Into<Integer>) -> Self {
        Self { domain: Domain::new(&self.range, step.into().max(1.into())), ..self }
    }

    /// The same with about so many inputs. A range that has no more is tried whole.
    #[must_use]
    pub fn with_trials(self, trials: u64) -> Self {
        Self { trials, ..self }
    }

    fn fits<N: Int>(&self) -> Result<(), TermError> {
        let ends = [self.range.first(), self.range.last()];
        ends.into_iter().find(|&end| N::of_integer(end.clone()).is_none()).map_or(Ok(()), |end| {
            Err(TermError::Input(format!(
                "the input {end} does not fit {}: narrow the range",
                N::NAME
            )))
        })
    }

    /// Searches with `function`. A panic in it is a failure too.
    pub fn run<N: Int, R: PartialEq<Integer> + Debug>(
        &self,
        mut function: impl FnMut(N) -> R,
    ) -> Result<Report, TermError> {
        self.fits::<N>()?;
        let mut failure_at = |case: &Case| {
            let n = N::of_integer(case.n.clone()).expect("the range fits");
            match catch_unwind(AssertUnwindSafe(|| function(n))) {
                Ok(got) => (got != case.want).then(|| case.failure(format!("{got:?}"))),
                Err(_) => Some(case.failure("a panic")),
            }
        };
        self.run_batches(|cases| Ok(cases.iter().find_map(&mut failure_at)))
    }

    /// Searches with a function that takes many inputs at once. `judge` gets cases from the smallest up, and gives the
    /// [failure](Case::failure) of the first that is wrong. An error of its own ends the search.
    pub fn run_batches<E: From<TermError>>(
        &self,
        judge: impl FnMut(&[Case]) -> Result<Option<Failure>, E>,
    ) -> Result<Report, E> {
        let (mut trials, domain) = (Trials::new(&self.sequence, judge), &self.domain);
        if domain.count() <= self.trials {
            trials.scan(domain.by_size())?;
            return trials.finish(true);
        }
        trials
            .scan(domain.by_size().take(usize::try_from(self.trials / 2).unwrap_or(usize::MAX)))?;
        if trials.best().is_some() {
            return trials.finish(true);
        }
        let (aim, mut rng) =
            (Aim::new(self.sequence.program(), domain), ChaCha8Rng::seed_from_u64(0));
        trials.probe(aim.landmarks())?;
        // Each failure narrows the search to what is smaller, and the bisection below it is done once.
        let (aims, mut bisected) = (self.trials / TRIALS_FOR_AN_AIM, None);
        let rounds = aims.div_ceil(AIMS_AT_ONCE).max(1);
        for round in 0..=rounds {
            if trials.best() != bisected.as_ref() {
                bisect(&mut trials, &aim, domain)?;
                bisected = trials.best().cloned();
            }
            let left = bisected.as_ref().map_or_else(|| domain.clone(), |best| domain.up_to(best));
            if bisected.is_some() && left.count() <= self.trials.saturating_mul(SCAN_FACTOR) {
                trials.scan(left.by_size())?;
                return trials.finish(true);
            }
            if round < rounds {
                trials.probe(draw(&aim, &left, self.trials / 2 / rounds, &mut rng))?;
            }
        }
        let is_whole = trials.best().is_none()
            && domain.count() == trials.report.tried + trials.report.skipped;
        trials.finish(is_whole)
    }
}

/// About `count` inputs of `domain`, some aimed and the rest not. Half are of every length, and half of the greatest.
fn draw(aim: &Aim, domain: &Domain, count: u64, rng: &mut ChaCha8Rng) -> Vec<Integer> {
    let anchors = Anchors::new(domain);
    let anchor = |rng: &mut ChaCha8Rng| {
        let size = if rng.random() { 1.0 } else { rng.random() };
        anchors.at(size, rng.random(), rng.random())
    };
    let mut inputs = Vec::new();
    // An aim takes as many steps as an index has bits, and each step longer too.
    let words = u64::from(domain.top().significant_bits().div_ceil(64).max(1));
    for _ in 0..AIMS_AT_ONCE.div_ceil(words * words) {
        let target = rng.random_range(0..aim.target_count().max(1));
        inputs.extend(aim.near(target, &anchor(rng)));
    }
    inputs.extend((inputs.len() as u64..count).map(|_| anchor(rng)));
    inputs
}

/// Code tends to fail from some size on. This looks for that size, between 0 and the smallest failure so far.
fn bisect<E: From<TermError>>(
    trials: &mut Trials<impl FnMut(&[Case]) -> Result<Option<Failure>, E>>,
    aim: &Aim,
    domain: &Domain,
) -> Result<(), E> {
    let mut low = domain.at(domain.centre()).abs();
    for _ in 0..MOST_BISECTIONS {
        let Some(high) = trials.best().map(|best| best.clone().abs()) else { break };
        if Integer::from(&high - &low) <= 1 {
            break;
        }
        // First the length, by geometric means until the ends are within a factor of 4, and then the bits.
        let middle = match high > Integer::from(&low * 4) + 4 {
            true => (high * (low.clone() + 1u32)).sqrt(),
            false => (high + &low) / 2u32,
        };
        let sides = [middle.clone(), -middle.clone()].into_iter().filter(|n| domain.spans(n));
        let near = |anchor: Integer| {
            (0..=aim.target_count()).flat_map(move |target| aim.near(target, &anchor))
        };
        if !trials.probe(sides.flat_map(near).collect())? {
            low = middle;
        }
    }
    Ok(())
}
