//! How long a program's numbers are on a range.

use std::sync::PoisonError;

use rug::Integer;

use super::Program;
use crate::{EvalError, Range, Real};

/// On more terms than this, one more exact term adds little. It is a round number.
const WORTH_A_LOOK: u32 = 64;

/// About how many bits the numbers of one term take.
#[derive(Clone, Copy)]
pub(crate) struct Footprint {
    pub largest: u32,
    pub total: u64,
}

impl Footprint {
    const LEAST: Self = Self { largest: 1, total: 1 };

    fn max(self, other: Self) -> Self {
        Self { largest: self.largest.max(other.largest), total: self.total.max(other.total) }
    }
}

impl Program {
    /// About how many bits the largest number takes that is met at either end of `range`.
    ///
    /// Fails only if a term there is past a limit: it is the quick check before a long run.
    pub fn value_bits(&self, range: &Range) -> Result<u32, EvalError> {
        Ok(self.footprint_at_ends(range)?.largest)
    }

    /// The most at the ends of `range`, and in its middle if it is long enough to repay the look.
    pub(crate) fn footprint(&self, range: &Range) -> Result<Footprint, EvalError> {
        let ends = self.footprint_at_ends(range)?;
        let middle = Integer::from(range.first() + range.last()) / 2;
        let inside =
            (range.count() > WORTH_A_LOOK).then(|| self.footprint_at(&middle).ok()).flatten();
        Ok(inside.map_or(ends, |inside| inside.max(ends)))
    }

    fn footprint_at_ends(&self, range: &Range) -> Result<Footprint, EvalError> {
        Ok(self.footprint_at(range.first())?.max(self.footprint_at(range.last())?))
    }

    /// One term can take seconds, and each pass over a range asks, so the last few are kept.
    fn footprint_at(&self, n: &Integer) -> Result<Footprint, EvalError> {
        let recent = || self.compiled.footprints.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&(_, known)) = recent().iter().find(|(at, _)| at == n) {
            return Ok(known);
        }
        let footprint = match self.reference().trace(n) {
            Ok(values) => values.iter().map(bits).fold(Footprint::LEAST, |sum, bits| Footprint {
                largest: sum.largest.max(bits),
                total: sum.total + u64::from(bits),
            }),
            Err(error) if error.fault().is_limit() => return Err(error),
            Err(_) => Footprint::LEAST,
        };
        let mut recent = recent();
        recent.insert(0, (n.clone(), footprint));
        // The ends and the middle of one range.
        recent.truncate(3);
        Ok(footprint)
    }
}

fn bits(value: &Real) -> u32 {
    match value.as_rational() {
        Some(x) => x.numer().significant_bits() + x.denom().significant_bits(),
        None => value
            .enclose(crate::Precision::MIN_BITS)
            .high()
            .get_exp()
            .map_or(0, |bits| bits.max(0) as u32),
    }
}
