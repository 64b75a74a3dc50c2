//! Stops a long run from another thread, as Ctrl-C must inside an interpreter.
//!
//! The run's threads unwind, as for a panic but with no message. So no result is ever given for part of the work.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static HEEDED: OnceCell<Interrupt> = const { OnceCell::new() };
}

/// A request to stop. Clones share it.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Makes this thread heed it from now on, unless it heeds another.
    pub fn adopt(&self) {
        HEEDED.with(|heeded| _ = heeded.set(self.clone()));
    }

    /// The one that this thread heeds.
    pub fn current() -> Option<Self> {
        HEEDED.with(|heeded| heeded.get().cloned())
    }

    /// Asks each thread that heeds it to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Unwinds if this thread has been asked to stop.
pub fn heed() {
    let is_raised =
        HEEDED.with(|heeded| heeded.get().is_some_and(|it| it.0.load(Ordering::Relaxed)));
    // A destructor may call this on the way out, and unwinding twice would abort.
    if is_raised && !std::thread::panicking() {
        std::panic::resume_unwind(Box::new("interrupted"));
    }
}
