//! Searches for inputs that a backend gets wrong, with no fuzzer needed.

mod probe;
mod shrink;
mod spread;

use nestfloor::{AnyBackend, ConstantRule, Fault, Formula, Pace, Program, Range, Settings};
use rayon::prelude::*;
use rug::Integer;
use serde::Serialize;

use crate::explain::{self, Cause};
use crate::inputs::{Family, Inputs};
use crate::point::inputs_at;
use crate::{Error, Point, Progress, Scope, Source, Subject, Value, shell, subject, text};
use probe::{Hit, Probe, Trial};

/// The most findings that may be asked for: a round number.
const MOST_FINDINGS: usize = 100;

/// The most trials: a round number.
pub const MAX_TRIALS: u32 = 100_000_000;
/// Trials that run side by side. Their number is fixed, so that results never depend on the threads.
const WAVE: u32 = 64;

/// Where and how long to search.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The same seed gives the same findings.
    pub seed: u64,
    /// How many places to try, each a few consecutive n.
    pub trials: u32,
    /// The most findings to report.
    pub findings: usize,
    /// Search only this program's n, or all its inputs if it has any.
    pub program: Option<Program>,
    /// Search only these n.
    pub range: Option<Range>,
    /// The rule for the constants of random formulas.
    pub constants: ConstantRule,
    /// Whether their products are fused with the sums that they feed.
    pub fma: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            trials: 10_000,
            findings: 8,
            program: None,
            range: None,
            constants: ConstantRule::default(),
            fma: false,
        }
    }
}

/// What a search found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hunt {
    /// The backend searched.
    pub backend: String,
    /// The seed.
    #[serde(with = "text")]
    pub seed: u64,
    /// How backends got the constants.
    #[serde(with = "text")]
    pub constants: ConstantRule,
    /// Whether products were fused with the sums that they feed.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub fma: bool,
    /// The code searched, if it was code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<Source>,
    /// Whether the inputs were so few that every one was tried.
    pub exhaustive: bool,
    /// The places tried.
    pub trials: u32,
    /// How many of them had a wrong term.
    pub hits: u32,
    /// How many had values, but none from the backend.
    pub unable: u32,
    /// For code and named inputs, a shell command that shows the first of those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unable_replay: Option<String>,
    /// The smallest wrong terms, with as many different causes as were seen.
    pub findings: Vec<Finding>,
    /// A shell command that prints an exact function for the first of them: on all the inputs searched, or else
    /// out to its n.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fix: Option<String>,
}

/// A wrong term, confirmed by the reference.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The formula.
    #[serde(with = "text")]
    pub formula: Formula,
    /// The term: n, or the position among the inputs.
    #[serde(with = "text")]
    pub n: Integer,
    /// The inputs there.
    pub inputs: Point,
    /// What came out.
    pub got: Value,
    /// The exact value.
    pub want: Value,
    /// Why.
    pub cause: Cause,
    /// A shell command that shows it.
    pub replay: String,
}

/// Searches for wrong terms of `backend`, aiming at near ties, and shrinks what it finds.
pub fn run(
    backend: &dyn AnyBackend,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Hunt, Error> {
    if !(1..=MAX_TRIALS).contains(&options.trials)
        || !(1..=MOST_FINDINGS).contains(&options.findings)
    {
        return Err(Error::input(format!(
            "give from 1 to {MAX_TRIALS} trials, and from 1 to {MOST_FINDINGS} findings"
        )));
    }
    let program = options.program.as_ref();
    let found = match program.and_then(|program| Some((program, program.inputs()?))) {
        Some((program, given)) => spread::run(program, given, backend, options, progress)?,
        None => search_n(backend, options, progress)?,
    };
    Ok(Hunt {
        backend: backend.label(),
        seed: options.seed,
        constants: program.map_or(options.constants, |program| program.settings().constants),
        fma: program.map_or(options.fma, |program| program.settings().fma),
        code: program.and_then(|program| Subject::new(program).code),
        exhaustive: found.is_exhaustive,
        trials: found.trials,
        hits: found.hits,
        unable: found.unable,
        unable_replay: program.zip(found.first_unable).map(|(program, n)| {
            subject::command("explain", program, &inputs_at(program, &n), &backend.label())
        }),
        fix: found.hits_kept.first().map(|Hit { program, n, .. }| {
            let out_to_n = || {
                Range::new(n.clone().min(n.clone().signum()), n.clone().max(n.clone().signum()))
                    .ok()
            };
            let range = program
                .inputs()
                .map(|all| all.range().clone())
                .or(options.range.clone())
                .or_else(out_to_n);
            Scope::new(program, &range.expect("its ends are in order"), None).fix_command()
        }),
        findings: found
            .hits_kept
            .iter()
            .map(|hit| finding(backend, hit))
            .collect::<Result<_, _>>()?,
    })
}

/// What the trials came to.
#[derive(Default)]
struct Findings {
    trials: u32,
    is_exhaustive: bool,
    hits: u32,
    unable: u32,
    first_unable: Option<Integer>,
    hits_kept: Vec<Hit>,
}

/// The random choices of one trial.
fn seeded(seed: u64, trial: u32) -> Inputs {
    // The multiplier is odd, so no two seeds start alike, and above any trial, so nearby seeds share no trial.
    Inputs::from_seed(seed.wrapping_mul(1 << 32 | 1).wrapping_add(trial.into()))
}

/// Searches the n of one formula, or of random ones.
fn search_n(
    backend: &dyn AnyBackend,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Findings, Error> {
    let mut settings = Settings::default();
    (settings.constants, settings.fma) = (options.constants, options.fma);
    let probe = Probe::new(backend, options.range.as_ref());
    let given = options.program.as_ref().zip(options.range.as_ref());
    let threads =
        match given.map(|(program, range)| Pace::new(program, range, backend.number_bits())) {
            Some(Ok(pace)) => pace.threads(),
            Some(Err(error)) if error.fault() == Fault::TooCostly => return Err(error.into()),
            // A term that is too large is refused before it takes much, and others may have values.
            _ => rayon::current_num_threads(),
        };
    let share = if threads < rayon::current_num_threads() { WAVE as usize / threads } else { 1 };
    let bits = options.program.as_ref().map_or(probe.bits, |program| probe.bits_for(program));
    let trial = |index: u32| {
        let mut inputs = seeded(options.seed, index);
        let program = match &options.program {
            Some(program) => program.clone(),
            None => {
                let family =
                    [Family::Polynomial, Family::Ieee, Family::Elementary][index as usize % 3];
                Program::compile(&inputs.formula(family, index % 4), settings.clone())?
            }
        };
        let n = probe.aim(&mut inputs, &program, bits);
        probe.around(&program, &n)
    };

    let (mut kept, mut missing, [mut hits, mut right, mut unable]) = (Vec::new(), None, [0; 3]);
    progress.start(options.trials.into());
    for first in (0..options.trials).step_by(WAVE as usize) {
        let wave = first..options.trials.min(first + WAVE);
        let outcomes: Vec<_> =
            wave.clone().into_par_iter().with_min_len(share).map(trial).collect();
        let is_undecided = |error: &Error| matches!(error.fault(), Some(Fault::Undecided { .. }));
        let undecided =
            outcomes.iter().filter(|outcome| outcome.as_ref().is_err_and(is_undecided)).count();
        for outcome in outcomes {
            match outcome {
                Err(bug @ Error::Disagreement(_)) => return Err(bug),
                // A formula that is mostly undecided cannot be searched.
                Err(error) if is_undecided(&error) && 2 * undecided > wave.len() => {
                    return Err(error);
                }
                Err(error) => missing = missing.or(Some(error)),
                Ok(Trial::Unable) => unable += 1,
                Ok(Trial::Right) => right += 1,
                Ok(Trial::Wrong(hit)) => {
                    hits += 1;
                    kept.push(hit);
                }
            }
        }
        // A few times as many as are wanted, which leaves a choice at the end and bounds the memory.
        kept = select(kept, 4 * options.findings);
        progress.advance(wave.len() as u64);
    }

    if let Some(error) = missing.filter(|_| hits + right + unable == 0) {
        return Err(error);
    }

    let shrunk = match &options.program {
        Some(program) => probe
            .smallest(program, None, kept.first().map(|hit| &hit.n))
            .into_iter()
            .chain(kept)
            .collect(),
        None => kept.into_par_iter().map(|hit| shrink::shrink(&probe, hit)).collect(),
    };
    let mut shrunk = select(shrunk, usize::MAX);
    if options.program.is_none() {
        let mut seen = std::collections::BTreeSet::new();
        shrunk.retain(|hit| seen.insert((hit.cause, hit.program.formula().to_string())));
    }
    let hits_kept = select(shrunk, options.findings);
    Ok(Findings { trials: options.trials, hits, unable, hits_kept, ..Findings::default() })
}

/// The `most` smallest distinct hits, taken from each cause in turn.
fn select(mut hits: Vec<Hit>, most: usize) -> Vec<Hit> {
    hits.sort_by_cached_key(|hit| (hit.cause, hit.size(), hit.program.formula().to_string()));
    hits.dedup_by(|a, b| a.n == b.n && a.program.formula() == b.program.formula());
    let by_cause = hits.chunk_by(|a, b| a.cause == b.cause);
    let mut ranked: Vec<(usize, &Hit)> =
        by_cause.flat_map(|same| same.iter().enumerate()).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().take(most).map(|(_, hit)| hit.clone()).collect()
}

fn finding(backend: &dyn AnyBackend, hit: &Hit) -> Result<Finding, Error> {
    let shown = explain::run(&hit.program, &hit.n, backend, &explain::Options::default())?;
    Ok(Finding {
        replay: subject::command(
            "explain",
            &hit.program,
            &inputs_at(&hit.program, &hit.n),
            &shown.backend,
        ),
        inputs: shown.inputs,
        got: shown.got.ok_or_else(|| crate::error::disagreement(&hit.program, &hit.n))?,
        formula: shown.formula,
        n: shown.n,
        want: shown.want,
        cause: hit.cause,
    })
}

/// The shell command that explains one term.
pub fn replay(formula: &Formula, n: &Integer, backend: &str) -> String {
    shell::command(["explain", &formula.to_string(), "--n", &n.to_string(), "--backend", backend])
}
