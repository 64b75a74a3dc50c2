//! Between integers and doubles.

use rug::Integer;

use super::double_double::DoubleDouble;
use super::elementary::power_of_two;

/// The leading 127 bits of `n` with a sticky last bit, and the power of two that they stand for.
/// Rounding these rounds `n`, and needs no allocation.
pub(crate) fn leading_bits(n: &Integer) -> (i128, u32) {
    let shift = n.significant_bits().saturating_sub(127);
    if shift == 0 {
        return (n.to_i128_wrapping(), 0);
    }
    let mut size = 0u128;
    let limbs = n.as_limbs();
    let limb_bits = 8 * size_of_val(&limbs[0]) as u32;
    for (index, &limb) in limbs.iter().enumerate().skip((shift / limb_bits) as usize) {
        let position = index as u32 * limb_bits;
        size |= match position.checked_sub(shift) {
            Some(up) => u128::from(limb) << up,
            None => u128::from(limb) >> (shift - position),
        };
    }
    let size = size as i128 | i128::from(!n.is_divisible_2pow(shift));
    (if n.is_negative() { -size } else { size }, shift)
}

/// The double nearest to `n`, or an infinity.
#[inline]
fn nearest_double(n: &Integer) -> f64 {
    let (leading, shift) = leading_bits(n);
    // After any shift `leading` is at least 2^126, so the product overflows long before the cap.
    leading as f64 * power_of_two(shift.min(1023).into())
}

/// `x`, if it is an integer that an `i128` holds.
#[inline]
pub(crate) fn small_integer(x: f64) -> Option<i128> {
    if x.abs() < power_of_two(63) {
        return (x as i64 as f64 == x).then_some((x as i64).into());
    }
    // A cast would be a library call. The size is a significand of 53 bits times 2^shift, and must stay below 2^127.
    const PLACES: u32 = f64::MANTISSA_DIGITS - 1;
    const BIAS: u64 = f64::MAX_EXP as u64 - 1;
    let (exponent, places) = (x.abs().to_bits() >> PLACES, x.to_bits() & ((1 << PLACES) - 1));
    let shift = exponent
        .checked_sub(BIAS + u64::from(PLACES))
        .filter(|&shift| shift < u64::from(127 - PLACES))?;
    let size = i128::from(places | 1 << PLACES) << shift;
    Some(if x < 0.0 { -size } else { size })
}

impl DoubleDouble {
    /// Its value, if both parts are integers and an `i128` holds it.
    #[inline]
    pub(crate) fn small_integer(self) -> Option<i128> {
        small_integer(self.high)?.checked_add(small_integer(self.low)?)
    }

    /// The double nearest to `n`, and the one nearest to what that leaves.
    pub(crate) fn nearest_to(n: &Integer) -> Self {
        let high = nearest_double(n);
        // Below 2^126, `high` is within an `i128` even if it was rounded up.
        let low = match n.to_i128().filter(|small| small.unsigned_abs() < 1 << 126) {
            Some(small) => Some((small - high as i128) as f64),
            None => Integer::from_f64(high).map(|taken| nearest_double(&(n - taken))),
        };
        low.map_or(high.into(), |low| Self::sum(high, low))
    }
}
