//! The work that the benchmarks share: our own runs, the peers', and the contests between them.
//!
//! Every run gives its answer with its time, and no time is reported for an answer that is unchecked.

pub mod contests;
pub mod ours;
pub mod peers;

use std::time::{Duration, Instant};

/// One run of some work.
pub struct Timed {
    /// Its result, in a form that all runs of the same work share.
    pub answer: String,
    /// The time for the work alone.
    pub time: Duration,
}

/// Times `work`, and then describes its result.
pub fn timed<T>(work: impl FnOnce() -> T, describe: impl FnOnce(T) -> String) -> Timed {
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

/// The median of some measurements, and their extremes.
pub struct Spread {
    /// The least.
    pub least: f64,
    /// The median.
    pub median: f64,
    /// The greatest.
    pub most: f64,
}

impl FromIterator<f64> for Spread {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_by(f64::total_cmp);
        Self { least: values[0], median: values[values.len() / 2], most: values[values.len() - 1] }
    }
}

/// Runs two runners in turn, so that both meet the same noise, and gives each round's two times in
/// seconds. Each must keep to the answer beside it.
pub fn alternate(pair: [(&Runner, &str); 2], rounds: usize) -> Vec<[f64; 2]> {
    (0..rounds).map(|_| pair.map(|(runner, want)| runner.checked(want).as_secs_f64())).collect()
}
