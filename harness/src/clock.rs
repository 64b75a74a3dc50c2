//! Times that leave out what other processes do meanwhile.

use std::time::{Duration, Instant};

/// Reading a thread's own time is a system call, which is under 2% of work that takes this long.
const LONG: Duration = Duration::from_micros(20);
/// Reading the wall clock twice is under 2% of work that takes this long.
const BRIEF: Duration = Duration::from_micros(3);
/// Of briefer pieces, one in so many is timed. A prime is unlikely to keep step with the inputs.
const SAMPLING: u32 = 13;
/// Beside work this long, making buffers and filling caches count for little.
const SETTLED: Duration = Duration::from_millis(20);

/// The result of `work`, and the time that this thread spent on it. That does not run on while the thread
/// waits for a core. Where the system keeps no such time, it is the wall clock's.
pub fn thread_timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let (start, own_start) = (Instant::now(), thread_time());
    let result = work();
    let own = thread_time().zip(own_start).map(|(end, start)| end.saturating_sub(start));
    (result, own.unwrap_or_else(|| start.elapsed()))
}

#[cfg(unix)]
fn thread_time() -> Option<Duration> {
    nix::time::ClockId::CLOCK_THREAD_CPUTIME_ID.now().ok().map(Duration::from)
}

#[cfg(not(unix))]
fn thread_time() -> Option<Duration> {
    None
}

/// Adds up the times of pieces of work, which may be far shorter than a system call.
///
/// A long piece is timed by the thread's clock, and a short one by the wall's. One that takes twice as long as the
/// last is done again, and the lesser time counts: it may have waited for a core, or made its buffers and plans.
/// After the first hundred or so, most brief pieces are taken to be as long as the last that was timed.
#[derive(Default)]
pub(crate) struct Stopwatch {
    total: Duration,
    /// The last piece's time.
    last: Option<Duration>,
    pieces: u32,
}

impl Stopwatch {
    /// Does `work` once or more, and counts it once.
    pub(crate) fn time(&mut self, mut work: impl FnMut()) {
        self.pieces = self.pieces.wrapping_add(1);
        let is_sampled = self.pieces < SAMPLING * SAMPLING || self.pieces.is_multiple_of(SAMPLING);
        if let Some(last) = self.last.filter(|&last| last < BRIEF && !is_sampled) {
            work();
            return self.total += last;
        }
        let mut once = |expected: Duration| {
            let start = Instant::now();
            if expected >= LONG {
                return thread_timed(&mut work).1;
            }
            work();
            start.elapsed()
        };
        let (expected, usual) = (self.last.unwrap_or(LONG), self.last.unwrap_or_default());
        let mut time = once(expected);
        if time > 2 * usual && (time < SETTLED || expected < LONG) {
            time = time.min(once(time));
            // The thread's clock has added its own cost.
            time = if time < LONG { time.min(once(time)) } else { time };
        }
        (self.total, self.last) = (self.total + time, Some(time));
    }

    pub(crate) fn total(&self) -> Duration {
        self.total
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// A thread that sleeps is off its core, as one is that has been pre-empted.
    #[test]
    fn time_off_the_core_is_not_counted() {
        let (mut watch, nap) = (Stopwatch::default(), Duration::from_millis(100));
        for naps in [true, false, false, true] {
            watch.time(|| {
                if naps {
                    std::thread::sleep(nap)
                }
            });
        }
        assert!(watch.total() < nap);
    }
}
