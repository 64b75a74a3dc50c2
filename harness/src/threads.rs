//! Keeps many threads from multiplying a large buffer.

use nestfloor::interrupt::Interrupt;

use crate::Error;

/// The most that the buffers of all threads may take together.
const MOST_BYTES: usize = 256 << 20;

/// Does `work` on as many of the current threads as can have `bytes_each`, and on one at least.
pub(crate) fn within_memory<T: Send>(
    bytes_each: usize,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let most = (MOST_BYTES / bytes_each.max(1)).max(1);
    if rayon::current_num_threads() <= most {
        return work();
    }
    let interrupt = Interrupt::current();
    let adopt = move |_| interrupt.iter().for_each(Interrupt::adopt);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(most).start_handler(adopt).build();
    pool.map_err(|error| Error::input(format!("cannot start threads: {error}; lower --threads")))?
        .install(work)
}
