//! Terms one by one, computed a block at a time.

use std::iter::FusedIterator;

use rug::Integer;

use super::{BLOCK_COUNT, Int, TermError};
use crate::{Block, CertifiedKernel};

/// The terms of a [`Sequence`](super::Sequence), in order. They end only after an error.
pub struct Terms<T> {
    kernel: CertifiedKernel,
    /// The n after the last that was computed.
    next: Integer,
    ready: Vec<T>,
    /// How many of those have been given.
    given: usize,
    /// What comes after them.
    then: Then,
}

enum Then {
    More,
    Error(TermError),
    End,
}

impl<T: Int> Terms<T> {
    pub(super) fn new(kernel: CertifiedKernel, refusal: Option<TermError>, next: Integer) -> Self {
        Self {
            kernel,
            next,
            ready: Vec::new(),
            given: 0,
            then: refusal.map_or(Then::More, Then::Error),
        }
    }

    /// Blocks double in length, so that no more than half the work is on terms that are never asked for.
    #[cold]
    fn refill(&mut self) -> Option<Result<(), TermError>> {
        while self.given == self.ready.len() {
            match std::mem::replace(&mut self.then, Then::End) {
                Then::More => {}
                Then::Error(error) => return Some(Err(error)),
                Then::End => return None,
            }
            self.ready.resize((2 * self.ready.len()).clamp(1, BLOCK_COUNT), T::default());
            let block = Block::new(&self.next, self.ready.len());
            (self.given, self.next) = (0, block.n(block.count()));
            self.then = match self.kernel.fill(&block, &mut self.ready) {
                Ok(()) => Then::More,
                Err(error) => {
                    let before =
                        error.n().and_then(|n| Integer::from(n - block.first()).to_usize());
                    self.ready.truncate(before.unwrap_or(0));
                    Then::Error(error)
                }
            };
        }
        Some(Ok(()))
    }
}

impl<T: Int> Iterator for Terms<T> {
    type Item = Result<T, TermError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.given == self.ready.len()
            && let Err(error) = self.refill()?
        {
            return Some(Err(error));
        }
        self.given += 1;
        Some(Ok(std::mem::take(&mut self.ready[self.given - 1])))
    }
}

impl<T: Int> FusedIterator for Terms<T> {}
