//! Says whether a number that came out is wrong.

use nestfloor::{Fault, Precision, Program, Real};
use rug::{Integer, Rational};

use crate::Digits;

/// Binary places beyond the tolerance, so that few terms are too near it for the quick test.
const GUARD_PLACES: u32 = 16;

pub(crate) struct Judge {
    tolerance: Rational,
    precision: Precision,
    /// How many binary places the quick test takes.
    places: u32,
    /// ⌊tolerance · 2^places⌋.
    scaled_tolerance: Integer,
}

impl Judge {
    pub(crate) fn new(program: &Program, tolerance: &Rational) -> Self {
        let tolerance =
            if program.is_integer_valued() { Rational::new() } else { tolerance.clone() };
        let (above, below) = (tolerance.numer(), tolerance.denom());
        let places =
            below.significant_bits().saturating_sub(above.significant_bits()) + GUARD_PLACES;
        let scaled_tolerance = (tolerance.clone() << places).floor().into_numer_denom().0;
        Self { tolerance, precision: program.precision(), places, scaled_tolerance }
    }

    pub(super) fn tolerance(&self) -> &Rational {
        &self.tolerance
    }

    pub(super) fn places(&self) -> u32 {
        self.places
    }

    /// Enough decimal places to show an error above the tolerance.
    pub(super) fn telling_digits(&self) -> Digits {
        (self.places / 3).min(Digits::MAX).try_into().unwrap_or_default()
    }

    /// The definition: the error is above the tolerance.
    pub(crate) fn is_wrong(&self, got: &Real, want: &Real) -> Result<bool, Fault> {
        if let (Some(got), Some(want), true) =
            (got.as_rational(), want.as_rational(), self.tolerance.is_zero())
        {
            return Ok(got != want);
        }
        let (error, tolerance) = (got - want, Real::from(self.tolerance.clone()));
        Ok(error.compare(&tolerance, self.precision)?.is_gt()
            || error.compare(&-&tolerance, self.precision)?.is_lt())
    }

    /// The same, from ⌊want·2^places⌋, if that is enough to tell.
    ///
    /// With d the difference of the two floors, the scaled error is strictly within 1 of |d|. With t
    /// the floor of the scaled tolerance, |d| < t is thus right, and |d| > t + 1 wrong.
    pub(super) fn is_clearly_wrong(&self, got: &Real, scaled_want: &Integer) -> Option<bool> {
        let got = got.as_rational()?;
        let scaled_got =
            Integer::from(got.numer() << self.places).div_rem_floor(got.denom().clone()).0;
        let excess = (scaled_got - scaled_want).abs() - &self.scaled_tolerance;
        (excess != 0 && excess != 1).then(|| excess > 0)
    }
}
