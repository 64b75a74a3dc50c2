//! The operations on floats, in terms of a backend's primitives.

use std::cmp::Ordering;

use super::backend::put;
use crate::program::{BinaryOp, NanRule, UnaryOp};
use crate::{Backend, Outcome, PairFunction, Precision, Rounding, Unable};

impl UnaryOp {
    #[inline(always)]
    pub(crate) fn apply<B: Backend>(self, b: &B, out: &mut B::Number, x: &B::Number) -> Outcome {
        match self {
            Self::Neg => b.neg(out, x),
            Self::Abs => b.abs(out, x),
            Self::Floor => b.floor(out, x),
            Self::Round(rounding) => b.round(rounding, out, x),
            Self::Sign => match sign(b, x)? {
                // A zero keeps its own sign, and a NaN stays one.
                None | Some(Ordering::Equal) => put(out, x.clone()),
                Some(sign) => b.set_i64(out, sign as i64),
            },
            Self::Sqrt => b.sqrt(out, x),
            Self::Apply(function) => b.apply(function, out, x),
            Self::Nearest(op) => {
                set_nearest(b, out, &op.apply(&b.exact(x)?, Precision::default())?)
            }
        }
    }
}

impl BinaryOp {
    #[inline(always)]
    pub(crate) fn apply<B: Backend>(
        self,
        b: &B,
        out: &mut B::Number,
        x: &B::Number,
        y: &B::Number,
    ) -> Outcome {
        match self {
            Self::Add => b.add(out, x, y),
            Self::Sub => b.sub(out, x, y),
            Self::Mul => b.mul(out, x, y),
            Self::Div => b.div(out, x, y),
            Self::Pow => b.pow(out, x, y),
            Self::Min(rule) => extreme(b, Ordering::Less, rule, out, x, y),
            Self::Max(rule) => extreme(b, Ordering::Greater, rule, out, x, y),
            Self::Apply(function) => b.apply_pair(function, out, x, y),
            Self::FloorQuotient => floor_quotient(b, out, x, y),
            Self::Modulo => modulo(b, out, x, y),
            Self::SquaredPower => squared_power(b, out, x, y),
            Self::ToPlaces(rounding) => to_places(b, rounding, out, x, y),
            Self::Nearest(op) => {
                set_nearest(b, out, &op.apply(&b.exact(x)?, &b.exact(y)?, Precision::default())?)
            }
        }
    }
}

impl Rounding {
    /// By a backend's primitives, in which the floor of each number is one too.
    #[inline]
    pub(crate) fn by_floor<B: Backend>(self, b: &B, out: &mut B::Number, x: &B::Number) -> Outcome {
        if self.is_to_nearest() && b.is_finite(x) {
            let rounded = self.meaning().apply(&b.exact(x)?, crate::Precision::default())?;
            return b.set_integer(out, rounded.as_integer().ok_or(Unable::Lacks)?);
        }
        let mut floor = b.zero();
        b.floor(&mut floor, x)?;
        let goes_up = b.compare(&floor, x)?.is_some_and(|order| order.is_lt())
            && (self == Self::Up
                || self == Self::TowardZero
                    && b.compare(x, &b.zero())?.is_some_and(|order| order.is_lt()));
        let mut step = b.zero();
        b.set_i64(&mut step, goes_up.into())?;
        b.add(out, &floor, &step)
    }
}

pub(crate) fn set_nearest<B: Backend>(b: &B, out: &mut B::Number, x: &crate::Real) -> Outcome {
    *out = b.nearest(x, Precision::default())?;
    Ok(())
}

/// `None` for a NaN.
#[inline(always)]
pub(crate) fn sign<B: Backend>(b: &B, x: &B::Number) -> Result<Option<Ordering>, Unable> {
    b.compare(x, &b.zero())
}

/// y if it is on the `wanted` side of x, and otherwise x.
#[inline(always)]
fn extreme<B: Backend>(
    b: &B,
    wanted: Ordering,
    rule: NanRule,
    out: &mut B::Number,
    x: &B::Number,
    y: &B::Number,
) -> Outcome {
    let takes_y = match (b.compare(y, x)?, rule) {
        (Some(order), _) => order == wanted,
        (None, NanRule::First) => false,
        (None, NanRule::Skip) => sign(b, x)?.is_none(),
        (None, NanRule::Spread) => sign(b, x)?.is_some(),
    };
    out.clone_from(if takes_y { y } else { x });
    Ok(())
}

/// The remainder with the sign of x, and whether that is opposite to the sign of y.
#[inline(always)]
fn remainder<B: Backend>(b: &B, x: &B::Number, y: &B::Number) -> Result<(B::Number, bool), Unable> {
    let mut rest = b.zero();
    b.apply_pair(PairFunction::Remainder, &mut rest, x, y)?;
    let side = sign(b, &rest)?.filter(|side| side.is_ne());
    Ok((rest, side.is_some() && side != sign(b, y)?))
}

#[inline(always)]
fn modulo<B: Backend>(b: &B, out: &mut B::Number, x: &B::Number, y: &B::Number) -> Outcome {
    match remainder(b, x, y)? {
        (rest, true) => b.add(out, &rest, y),
        // A zero takes the sign of y.
        (rest, false) if sign(b, &rest)? == Some(Ordering::Equal) && b.is_finite(y) => {
            b.mul(out, &b.zero(), y)
        }
        (rest, false) => put(out, rest),
    }
}

/// (x − remainder)/y, less 1 if the signs differ, and then to the nearest integer with halves down.
#[inline(always)]
fn floor_quotient<B: Backend>(b: &B, out: &mut B::Number, x: &B::Number, y: &B::Number) -> Outcome {
    // NumPy gives an infinity where Python raises an exception.
    if sign(b, y)? == Some(Ordering::Equal) {
        return b.div(out, x, y);
    }
    let (mut scratch, is_opposite) = remainder(b, x, y)?;
    let mut quotient = b.zero();
    b.sub(out, x, &scratch)?;
    b.div(&mut scratch, out, y)?;
    b.set_i64(out, is_opposite.into())?;
    b.sub(&mut quotient, &scratch, out)?;
    b.neg(out, &quotient)?;
    b.round(Rounding::HalfUp, &mut scratch, out)?;
    if sign(b, &scratch)? != Some(Ordering::Equal) {
        return b.neg(out, &scratch);
    }
    // A zero takes the sign of the quotient.
    b.mul(&mut scratch, &b.zero(), x)?;
    b.div(out, &scratch, y)
}

fn to_places<B: Backend>(
    b: &B,
    rounding: Rounding,
    out: &mut B::Number,
    x: &B::Number,
    places: &B::Number,
) -> Outcome {
    if !b.is_finite(x) {
        return put(out, x.clone());
    }
    let in_doubles =
        || scaled_and_rounded(rounding, b.as_double(x)?, b.small_integer(places)?.try_into().ok()?);
    match in_doubles() {
        // A zero keeps the sign of x.
        Some([0, _]) => return b.mul(out, &b.zero(), x),
        Some([whole, scale]) => return b.set_quotient(out, whole, scale),
        None => {}
    }
    let precision = Precision::default();
    let scale = crate::Real::from(10).pow(&b.exact(places)?, precision)?;
    let whole = rounding.meaning().apply(&(&b.exact(x)? * &scale), precision)?;
    if whole.as_integer().is_some_and(|whole| *whole == 0) {
        return b.mul(out, &b.zero(), x);
    }
    set_nearest(b, out, &whole.div(&scale, precision)?)
}

/// x·10^`places` rounded to an integer, and 10^`places`, if both are below 2^50.
///
/// Every rounding jumps at multiples of 1/2 alone. Those are doubles, so the rounded product has passed none. If
/// it has landed on one, what it left out says on which side the true product lies.
fn scaled_and_rounded(rounding: Rounding, x: f64, places: u32) -> Option<[i64; 2]> {
    let scale = 10i64.checked_pow(places).filter(|&scale| scale < 1 << 50)?;
    let product = Some(x * scale as f64).filter(|product| product.abs() < (1u64 << 50) as f64)?;
    let left_out = x.mul_add(scale as f64, -product);
    // Below 2^50 the quarters are doubles too, so a step of 1/4 to that side is exact and reaches no other jump.
    let has_landed = (2.0 * product).fract() == 0.0 && left_out != 0.0;
    Some([
        rounding.of_double(if has_landed { product + 0.25f64.copysign(left_out) } else { product })
            as i64,
        scale,
    ])
}

/// From the lowest bit of the exponent up.
fn squared_power<B: Backend>(b: &B, out: &mut B::Number, x: &B::Number, y: &B::Number) -> Outcome {
    let exponent = b.small_integer(y).ok_or(Unable::Lacks)?;
    let (mut bits, mut square, mut scratch) = (exponent.unsigned_abs(), x.clone(), b.zero());
    b.set_i64(out, 1)?;
    while bits > 0 {
        if bits & 1 == 1 {
            b.mul(&mut scratch, out, &square)?;
            std::mem::swap(out, &mut scratch);
        }
        bits >>= 1;
        if bits > 0 {
            b.mul(&mut scratch, &square, &square)?;
            std::mem::swap(&mut square, &mut scratch);
        }
    }
    if exponent < 0 {
        b.set_i64(&mut square, 1)?;
        std::mem::swap(out, &mut scratch);
        b.div(out, &square, &scratch)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use rug::Rational;

    use super::*;

    /// These products are rounded to a jump, from either side.
    #[test]
    fn rounding_to_places_sees_what_a_product_leaves_out() {
        for rounding in [Rounding::HalfEven, Rounding::HalfAway, Rounding::HalfUp, Rounding::Down] {
            for x in (-3000..3000).map(|k| f64::from(k) / 200.0) {
                let scaled = Rational::from_f64(x).unwrap() * 100u32;
                let want = rounding.meaning().apply(&scaled.into(), Precision::default()).unwrap();
                let [whole, _] = scaled_and_rounded(rounding, x, 2).unwrap();
                assert_eq!(*want.as_integer().unwrap(), whole, "{x} by {rounding:?}");
            }
        }
    }
}
