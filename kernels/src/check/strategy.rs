//! A search's inputs, for proptest.

use proptest::prelude::*;
use proptest::sample::Index;

use super::Search;
use super::aim::{Aim, Anchors};
use crate::{Int, TermError};

impl Search {
    /// Inputs at and beside the formula's near-ties and jumps, which shrink toward 0. The formula need not have a value
    /// at each. Fails if the range does not fit an `N`.
    ///
    /// ```
    /// use nestfloor::{Range, Sequence, check::Search};
    /// use proptest::{prelude::*, test_runner::TestRunner};
    ///
    /// let exact: Sequence = "floor(sqrt(n))".parse()?;
    /// let inputs = Search::new(&exact, &Range::new(0, u64::MAX)?).strategy::<u64>()?;
    /// TestRunner::default().run(&inputs, |n| {
    ///     prop_assert_eq!(n.isqrt(), exact.term::<u64>(n)?);
    ///     Ok(())
    /// })?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn strategy<N: Int>(&self) -> Result<BoxedStrategy<N>, TermError> {
        self.fits::<N>()?;
        let (aim, anchors) =
            (Aim::new(self.sequence.program(), &self.domain), Anchors::new(&self.domain));
        let mut landmarks = aim.landmarks();
        landmarks.sort_by(super::by_size);
        // What decides an input's size comes first, and so shrinks first.
        let choices = (0.0..=1.0, any::<(u128, bool)>(), any::<[Index; 2]>());
        let aimed = choices.prop_map(move |(size, (place, side), [target, pick])| {
            let anchor = anchors.at(size, place, side);
            let found = aim.near(target.index(aim.target_count().max(1)), &anchor);
            if found.is_empty() { anchor } else { pick.get(&found).clone() }
        });
        // Landmarks are few, so most draws are aimed.
        let inputs = prop_oneof![1 => proptest::sample::select(landmarks), 3 => aimed];
        Ok(inputs.prop_map(|n| N::of_integer(n).expect("the range fits")).boxed())
    }
}
