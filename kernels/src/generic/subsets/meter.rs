//! Tells a run's progress in batches.

use super::SumOptions;
use crate::Backend;

/// Counts products, and reports them when a batch is full and when it is dropped.
pub(crate) struct Meter<'a> {
    progress: &'a (dyn Fn(u64) + Sync),
    batch: u64,
    unreported: u64,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(backend: &impl Backend, options: &SumOptions<'a>) -> Self {
        /// Products of this many bits in all take far longer than a report, and far less than a second.
        const BATCH_BITS: u32 = 1 << 18;
        let batch = (BATCH_BITS / backend.bits().max(1)).into();
        Self { progress: options.progress, batch, unreported: 0 }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, products: usize) {
        self.unreported += products as u64;
        if self.unreported >= self.batch {
            (self.progress)(std::mem::take(&mut self.unreported));
        }
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        (self.progress)(self.unreported);
    }
}
