//! Times work, and tells its progress.

use std::time::{Duration, Instant};

use crate::{Progress, Silent};

/// Work is repeated until it has taken this long, which is far above the clock's noise.
pub(super) const ENOUGH: Duration = Duration::from_millis(3);

/// The result of `work`, and its least time in seconds.
///
/// It is one pass of `total` steps for `progress`, which hears only of the first run. So the bar's own
/// cost is in no quick time.
pub(super) fn timed<T>(
    progress: &dyn Progress,
    total: u64,
    work: impl Fn(&(dyn Fn(u64) + Sync)) -> T,
) -> (T, f64) {
    progress.start(total);
    let (began, mut least, mut listener) = (Instant::now(), Duration::MAX, progress);
    loop {
        let start = Instant::now();
        let result = work(&|count| listener.advance(count));
        least = least.min(start.elapsed());
        if began.elapsed() >= ENOUGH {
            return (result, least.as_secs_f64());
        }
        listener = &Silent;
    }
}
