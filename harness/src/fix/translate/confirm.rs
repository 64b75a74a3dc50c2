//! Holds a translation against the reference on a sample. That is no part of its proof, but would catch a fault in it.

use std::time::Instant;

use nestfloor::{Block, CertifiedKernel, Fault, Kernel, Pace};
use rug::{Integer, Rational};

use super::Translation;
use crate::Error;
use crate::error::disagreement;
use crate::fix::signature::Signature;
use crate::fix::{MOST_SCANNED, PATIENCE};

/// The even steps in which the inputs are sampled. It is a prime, so the samples seldom fall on round inputs.
const SAMPLE: u32 = 101;

impl Translation {
    /// Fails if the formula has no value for some input. Where that stays open, gives a remark that says so.
    pub(in crate::fix) fn confirm(&self, signature: &Signature) -> Result<Option<String>, Error> {
        let Signature { program, inputs, .. } = *signature;
        let range = inputs.range();
        for index in 0..=SAMPLE {
            let n = (range.count() - 1u32) * index / SAMPLE + range.first();
            let want = match program.reference().at(&n) {
                Err(error) if matches!(error.fault(), Fault::Undecided { .. }) => continue,
                want => want?,
            };
            let input = |k, scale: &Integer| {
                Some((inputs.value(k, &n).as_rational()?.clone() * scale).into_numer_denom().0)
            };
            let got = self
                .steps
                .evaluate(self.result, input)
                .map(|[above, below]| Rational::from((above, below)));
            if got.is_none_or(|got| {
                want.compare(&got.into(), program.precision()).is_ok_and(|order| order.is_ne())
            }) {
                return Err(disagreement(program, &n));
            }
        }
        if !self.may_lack_values {
            return Ok(None);
        }
        let remark = "For an input at which the formula has no value, the result means nothing.";
        let check = |kernel: &mut CertifiedKernel, block: &Block| {
            kernel.run(block);
            kernel.check()
        };
        let start = Instant::now();
        let goes_on = || {
            if range.count() <= MOST_SCANNED && start.elapsed() < PATIENCE {
                Ok(())
            } else {
                Err(None)
            }
        };
        let searched = Pace::new(program, range, 1)?.sweep(
            range,
            || CertifiedKernel::new(program),
            check,
            |_, checked| checked.map_err(Some).and_then(|()| goes_on()),
        );
        match searched {
            Ok(_) => Ok(None),
            Err(None) => Ok(Some(remark.to_owned())),
            Err(Some(error)) => Err(error.into()),
        }
    }
}
