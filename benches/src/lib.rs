//! The work that the benchmarks share: our own runs, the peers', and the contests between them.
//!
//! Every run gives its answer with its time, and no time is reported for an answer that is unchecked.

pub mod contests;
mod jumps;
pub mod ours;
pub mod peers;
mod slices;

use std::time::{Duration, Instant};

/// One run of some work.
pub struct Timed {
    /// Its result, in a form that all runs of the same work share.
    pub answer: String,
    /// The time for the work alone.
    pub time: Duration,
}

/// Times `work` by this thread's own clock, which stops while it waits for a core, and then describes its result.
pub fn timed<T>(work: impl FnOnce() -> T, describe: impl FnOnce(T) -> String) -> Timed {
    let (result, time) = nestfloor_harness::thread_timed(|| std::hint::black_box(work()));
    Timed { time, answer: describe(result) }
}

/// The same by the wall clock, for work on several threads.
pub fn wall_timed<T>(work: impl FnOnce() -> T, describe: impl FnOnce(T) -> String) -> Timed {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    Timed { time: start.elapsed(), answer: describe(result) }
}

/// One way to do some work.
pub struct Runner {
    /// Its name in tables.
    pub name: String,
    run: Box<dyn Fn() -> Timed>,
}

impl Runner {
    /// A runner that calls `run`.
    pub fn new(name: impl Into<String>, run: impl Fn() -> Timed + 'static) -> Self {
        Self { name: name.into(), run: Box::new(run) }
    }

    /// Does the work once.
    pub fn run(&self) -> Timed {
        (self.run)()
    }

    /// Does the work once, and gives its time if its answer is `want`.
    ///
    /// # Panics
    /// If it is not.
    pub fn checked(&self, want: &str) -> Duration {
        let Timed { answer, time } = self.run();
        assert_eq!(answer, want, "{} disagrees", self.name);
        time
    }
}

/// The least of some times: noise only ever adds to one.
pub fn best(times: impl IntoIterator<Item = Duration>) -> Duration {
    times.into_iter().min().unwrap_or_default()
}

/// Runs `runners` in turn, so that all meet the same noise, and gives the best time of each in seconds. Each must
/// keep to the answer beside it.
pub fn best_of(rounds: usize, runners: &[(&Runner, &str)]) -> Vec<f64> {
    let round = |_| runners.iter().map(|(runner, want)| runner.checked(want)).collect();
    let rounds: Vec<Vec<Duration>> = (0..rounds).map(round).collect();
    (0..runners.len())
        .map(|runner| best(rounds.iter().map(|round| round[runner])).as_secs_f64())
        .collect()
}
