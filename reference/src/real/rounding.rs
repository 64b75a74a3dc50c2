//! Correctly rounded forms of a real number.

use rug::{Float, Integer, Rational};

use super::{Interval, Precision, Real};
use crate::{Fault, limits};

impl Real {
    fn scaled(&self, shift: i32) -> Result<Self, Fault> {
        if shift.unsigned_abs() > 2 * limits::PRECISION_BITS {
            return Err(Fault::TooLarge);
        }
        Ok(self * &(Rational::from(1) << shift).into())
    }

    /// ⌊x · 2^shift⌋.
    pub fn floor_scaled(&self, shift: i32, precision: Precision) -> Result<Integer, Fault> {
        self.scaled(shift)?.floor(precision)
    }

    /// The integer nearest to x · 2^shift, the even one in a tie.
    pub fn round_scaled(&self, shift: i32, precision: Precision) -> Result<Integer, Fault> {
        let raised = &self.scaled(shift)? + &Rational::from((1, 2)).into();
        let nearest = raised.floor(precision)?;
        let tie_to_odd =
            nearest.is_odd() && raised.compare(&nearest.clone().into(), precision)?.is_eq();
        Ok(nearest - u32::from(tie_to_odd))
    }

    /// The e with 2^(e−1) ≤ |x| < 2^e, or `None` for 0.
    pub fn binary_exponent(&self, precision: Precision) -> Result<Option<i32>, Fault> {
        let size = self.abs(precision)?;
        if size.is(0) {
            return Ok(None);
        }
        let within_a_binade = |interval: &Interval| {
            let above = interval.exponent_above();
            (i64::from(above) - i64::from(interval.exponent_below()) <= 1).then_some(above)
        };
        let above = size.refine(precision.bits(), within_a_binade);
        let above = above.ok_or_else(|| size.unsettled(precision))?;
        let lower = size.scaled(1 - above)?.compare(&1.into(), precision)?.is_lt();
        Ok(Some(above - i32::from(lower)))
    }

    /// The nearest float of `bits` bits (at least 1), the even one in a tie.
    pub fn to_float(&self, bits: u32, precision: Precision) -> Result<Float, Fault> {
        if bits > limits::PRECISION_BITS {
            return Err(Fault::TooLarge);
        }
        let bits = bits.max(1);
        if let Some(x) = self.as_rational() {
            return Ok(Float::with_val(bits, x));
        }
        // Rounding is monotone: if both ends of an enclosure round alike, so does the value.
        let round_alike = |interval: &Interval| {
            let low = Float::with_val(bits, interval.low());
            (low == Float::with_val(bits, interval.high())).then_some(low)
        };
        if let Some(nearest) = self.refine(bits + 2 * Precision::MIN_BITS, round_alike) {
            return Ok(nearest);
        }
        let Some(exponent) = self.binary_exponent(precision)? else { return Ok(Float::new(bits)) };
        let shift = bits as i32 - exponent;
        Ok(Float::with_val(bits, self.round_scaled(shift, precision)?) >> shift)
    }
}
