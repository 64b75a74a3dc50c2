//! IEEE 754's range of exponents, for floats that MPFR rounds without one.

use std::cmp::Ordering;

use rug::Float;

use crate::{Exponents, Precision, Real, Unable};

/// Brings `x` within the range, as if its exact value had been rounded there at once. It was rounded to its
/// precision, and is on this `side` of that value.
///
/// It has room for each midpoint of two subnormals, so that rounding passed none. If it landed on one, `side` says
/// which way to go.
#[inline]
pub(super) fn confine(x: &mut Float, side: Ordering, exponents: Exponents) {
    match x.get_exp() {
        Some(exponent) if exponent > exponents.overflow() => *x *= f32::INFINITY,
        Some(exponent) if exponent < exponents.least() + x.prec() as i32 => {
            *x >>= exponents.least();
            let is_midpoint = (x.clone() << 1u32).is_integer();
            match side {
                Ordering::Greater if is_midpoint => x.floor_mut(),
                Ordering::Less if is_midpoint => x.ceil_mut(),
                _ => x.round_even_mut(),
            }
            *x <<= exponents.least();
        }
        _ => {}
    }
}

/// The float of so many `digits` that is nearest to `x`, which may be subnormal or infinite.
pub(super) fn nearest(
    x: &Real,
    digits: u32,
    exponents: Exponents,
    precision: Precision,
) -> Result<Float, Unable> {
    let least = exponents.least();
    let mut normal = match x.to_float(digits, precision) {
        // It may be too small even for MPFR.
        Err(_)
            if *x.enclose(Precision::MIN_BITS).abs().high()
                < Float::with_val(1, 1) << (least - 1) =>
        {
            Float::new(digits)
        }
        normal => normal?,
    };
    if normal.get_exp().is_some_and(|exponent| exponent <= least + digits as i32) {
        return Ok(Float::with_val(digits, x.round_scaled(-least, precision)?) << least);
    }
    confine(&mut normal, Ordering::Equal, exponents);
    Ok(normal)
}
