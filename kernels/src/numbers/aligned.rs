//! Buffers for vector loads and stores.

use std::ops::{Deref, DerefMut};

/// In bytes, on x86. It is also the size of the widest vector.
const CACHE_LINE: usize = 64;

/// A slice that starts on a cache line if its elements' size allows, so that no vector straddles two.
pub(crate) struct Aligned<T> {
    storage: Vec<T>,
    skipped: usize,
    len: usize,
}

impl<T: Clone> Aligned<T> {
    /// `len` copies of `value`.
    pub(crate) fn filled(len: usize, value: &T) -> Self {
        // Vectors load only doubles, words and pairs of them, so larger items are not aligned.
        let spare = if size_of::<T>() <= 16 { CACHE_LINE / size_of::<T>().max(1) } else { 0 };
        let storage = vec![value.clone(); len + spare];
        let skipped = storage.as_ptr().align_offset(CACHE_LINE).min(spare);
        Self { storage, skipped, len }
    }
}

impl<T: Clone + Default> Aligned<T> {
    /// Makes it at least `len` long. The contents are kept only if it is so already.
    pub(crate) fn grow(&mut self, len: usize) {
        if self.len < len {
            *self = Self::filled(len, &T::default());
        }
    }
}

impl<T> Default for Aligned<T> {
    fn default() -> Self {
        Self { storage: Vec::new(), skipped: 0, len: 0 }
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.storage[self.skipped..][..self.len]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.skipped..][..self.len]
    }
}
