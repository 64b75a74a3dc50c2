//! Does work without the GIL, on other threads, while the caller's thread watches for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use nestfloor::interrupt::Interrupt;
use nestfloor_harness::{Error, command};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use rug::float::{FreeCache, free_cache};

use crate::errors::Raised;

/// How often signals are looked for. Each look takes the GIL from other threads for a moment.
const POLL: Duration = Duration::from_millis(50);
/// That of a main thread on Linux, which the command counts on.
const STACK_BYTES: usize = 8 << 20;

type Errand = Box<dyn FnOnce(Python<'_>) + Send>;

/// The thread that asked for the work.
pub struct Caller(Sender<Errand>);

impl Caller {
    /// Has it do `errand`. Users' functions run there, since NumPy, `decimal` and PyTorch keep settings by thread.
    pub fn ask<T: Send + 'static>(
        &self,
        errand: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let (reply, answer) = mpsc::channel();
        let _ = self.0.send(Box::new(move |py| _ = reply.send(errand(py))));
        answer.recv().unwrap_or_else(|_| Err(PyKeyboardInterrupt::new_err(())))
    }
}

/// Does `work` in a pool of so many `threads`, or of one for each core.
///
/// The pool lasts for this call alone, so that a process which forks afterwards misses no thread.
pub fn run<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    work: impl FnOnce(Caller) -> Result<T, Raised> + Send,
) -> PyResult<T> {
    let (interrupt, mut outcome) = (Interrupt::default(), None);
    py.detach(|| {
        pool(threads, interrupt.clone())?.in_place_scope(|scope| {
            let (caller, errands) = mpsc::channel::<Errand>();
            scope.spawn(|_| {
                // The channel closes when this is dropped, and so not before there is an outcome.
                let caller = caller;
                outcome = Some(catch_unwind(AssertUnwindSafe(|| work(Caller(caller.clone())))));
            });
            loop {
                let errand = match errands.recv_timeout(POLL) {
                    Err(RecvTimeoutError::Disconnected) => return Ok(()),
                    errand => errand.ok(),
                };
                Python::attach(|py| py.check_signals().map(|()| errand.map(|errand| errand(py))))
                    .inspect_err(|_| interrupt.raise())
                    .map_err(Raised::from)?;
            }
        })
    })
    .map_err(|raised: Raised| PyErr::from(raised))?;
    Ok(outcome.expect("the scope has ended").unwrap_or_else(|panic| resume_unwind(panic))?)
}

fn pool(threads: Option<usize>, interrupt: Interrupt) -> Result<ThreadPool, Error> {
    ThreadPoolBuilder::new()
        .num_threads(threads.map_or(0, command::useful_threads))
        .stack_size(STACK_BYTES)
        .start_handler(move |_| interrupt.adopt())
        // MPFR keeps constants for each thread.
        .exit_handler(|_| free_cache(FreeCache::Local))
        .build()
        .map_err(|error| Error::input(format!("cannot start threads: {error}; ask for fewer")))
}
