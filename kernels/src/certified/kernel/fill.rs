//! Writes a block's terms into a slice of integers.

use rug::Integer;

use super::{CertifiedKernel, Rung};
use crate::certified::exact_term;
use crate::certified::limbs::{Sink, Words};
use crate::{Block, Int, TermError};

impl CertifiedKernel {
    /// Writes the terms of `block`, up to the first that has no value in a `T`.
    pub(crate) fn fill<T: Int>(&mut self, block: &Block, out: &mut [T]) -> Result<(), TermError> {
        let is_whole = self.denominator().is_none();
        self.filter(block, T::as_words(out).filter(|_| is_whole).map(Sink::Words));
        let is_written = match (self.rung, T::as_words(out).filter(|_| is_whole)) {
            (Rung::Limbs, Some(_)) => true,
            (Rung::Columns, Some(Words::Single(out))) => {
                self.columns.write_words(self.program.instruction_set(), out)
            }
            _ => false,
        };
        if is_written {
            return self.settle_doubts(out, |index| block.n(index));
        }
        let (mut small, mut doubts) = (Vec::new(), self.doubts.iter().peekable());
        self.extend_proved(&mut small, block.count());
        for (index, (out, small)) in out.iter_mut().zip(small).enumerate() {
            *out = match (doubts.next_if_eq(&&index), small.and_then(T::of_i128)) {
                (Some(_), _) => exact_term(&self.program, &block.n(index))?,
                (None, Some(term)) => term,
                (None, None) => {
                    T::of_term(&self.proved_term(index), &self.program, &block.n(index))?
                }
            };
        }
        Ok(())
    }

    /// The same for the n of `words`, if the limb filter took the block before and its plan serves these too.
    pub(crate) fn fill_as_before<T: Int>(
        &mut self,
        words: &[i64],
        out: &mut [T],
    ) -> Option<Result<(), TermError>> {
        let is_fit =
            self.rung == Rung::Limbs && self.ladder.is_polynomial() && self.denominator().is_none();
        let sink = Sink::Words(T::as_words(out).filter(|_| is_fit)?);
        let has_run =
            self.ladder.limbs()?.run_as_before(&mut self.runners, words, sink, &mut self.doubts);
        has_run.then(|| self.settle_doubts(out, |index| words[index].into()))
    }

    fn settle_doubts<T: Int>(
        &self,
        out: &mut [T],
        n: impl Fn(usize) -> Integer,
    ) -> Result<(), TermError> {
        let settle = |&index| exact_term(&self.program, &n(index)).map(|term| out[index] = term);
        self.doubts.iter().try_for_each(settle)
    }
}
