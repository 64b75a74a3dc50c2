//! Ball arithmetic, as a backend.
//!
//! A ball proves that its exact value exists and is within `radius` of `mid`. Where an operation
//! cannot prove that, its radius is NaN or infinite, and so is every radius that depends on it.
//!
//! Each new radius is the operands' errors carried through the operation, plus the midpoint's own
//! rounding. [`SLACK`] covers the dozen roundings in working that out. It also covers taking the midpoint's
//! error relative to the computed result instead of the exact one, which for `exp` in doubles is a factor
//! of up to 1 + 2^-42.
//!
//! A rounding that underflows is off by up to 2^-1075, whatever its size. One operation has fewer than 2^5
//! whose errors are not scaled down afterwards, so they come to under 2^-[`UNDERFLOW_BITS`]. [`TINY`] covers
//! that, unless the operation goes on to magnify it. Only `div` and `sqrt` do, and each says what covers it.

use std::cmp::Ordering;

use rug::Integer;

use super::midpoint::Midpoint;
use crate::backends::{Dd, DoubleDouble, F64};
use crate::generic::backend::put;
use crate::generic::columns::Planar;
use crate::numbers::elementary::{denominator, power_of_two};
use crate::program::BinaryOp;
use crate::{Backend, Function, Outcome, Precision, Real, Rounding, Unable};

/// [`Midpoint::split`] needs |x|·u < 1/4. Half of that leaves room for the error in an estimate of |x|.
const SPLITS_BELOW: f64 = 0.125;
/// The factor by which each radius is raised. The [module](self) says what it covers.
const SLACK: f64 = 1.0 + power_of_two(-40);
/// The least radius of any ball but an exact integer.
const TINY: f64 = power_of_two(-TINY_BITS);
/// Far below the rounding of any midpoint near 1, and far enough above underflow for `sqrt`.
const TINY_BITS: i64 = 600;
/// Under 2^5 underflows of 2^-1075 each come to less than 2 to minus this.
const UNDERFLOW_BITS: i64 = 1070;
// Underflow divided by √TINY is still a sliver of TINY.
const _: () = assert!(UNDERFLOW_BITS - TINY_BITS / 2 >= TINY_BITS + 64);

#[derive(Clone)]
pub(in crate::certified) struct Ball<T> {
    mid: T,
    radius: f64,
    /// If finite, the value is a fraction whose denominator is at most this.
    denominator: f64,
}

#[derive(Clone)]
pub(in crate::certified) struct Balls<M>(pub M);

/// `radius` if the operation's `condition` holds. Conditions are written so that a NaN fails them.
#[inline(always)]
fn provided(condition: bool, radius: f64) -> f64 {
    if condition { radius } else { f64::NAN }
}

impl<M: Midpoint> Balls<M> {
    #[inline(always)]
    fn size(&self, x: &Ball<M::Number>) -> f64 {
        self.0.estimate(&x.mid).abs()
    }

    /// Completes `out`, whose midpoint was rounded by `units` u and whose operands bring `carried`.
    #[inline(always)]
    fn finish(&self, out: &mut Ball<M::Number>, units: f64, carried: f64, denominator: f64) {
        out.radius = (carried + units * self.0.unit() * self.size(out) + TINY) * SLACK;
        out.denominator = denominator * SLACK;
    }

    /// Marks `out` as exactly 0 if it `is_zero`, unless an operand has already failed.
    #[inline(always)]
    fn keep_zero(out: &mut Ball<M::Number>, is_zero: bool) {
        let is_zero = is_zero & (out.radius < f64::INFINITY);
        out.radius = if is_zero { 0.0 } else { out.radius };
        out.denominator = if is_zero { 1.0 } else { out.denominator };
    }

    #[inline(always)]
    fn is_zero(&self, x: &Ball<M::Number>) -> bool {
        self.size(x) + x.radius == 0.0
    }

    /// A rounded sum is 0 only if the exact sum of the midpoints is. The value is 0 too if it is nearer to that
    /// than any other fraction of its denominator can be, as a remainder often is.
    #[inline(always)]
    fn finish_sum(&self, out: &mut Ball<M::Number>, x: &Ball<M::Number>, y: &Ball<M::Number>) {
        let carried = x.radius + y.radius;
        self.finish(out, 1.0, carried, x.denominator * y.denominator);
        let size = self.size(out);
        let is_zero =
            (size + carried == 0.0) | ((size + out.radius) * out.denominator * SLACK < 1.0);
        self.0.clear(&mut out.mid, is_zero);
        Self::keep_zero(out, is_zero);
    }

    /// Whether `root`, a ball that holds √x, holds an integer k that must be √x.
    ///
    /// If x is a fraction of denominator at most q, then x − k² is 0 or is at least 1/q in size. With
    /// d ≥ |√x − k|, it is at most d·(2·|mid| + 3d).
    #[inline(always)]
    fn is_whole_root(&self, root: &Ball<M::Number>, x: &Ball<M::Number>) -> bool {
        let distance = self.0.split(&mut self.0.zero(), &root.mid).abs() + root.radius;
        let gap = distance * (2.0 * self.size(root) + 3.0 * distance);
        (gap * x.denominator * SLACK < 1.0) & (self.size(root) * self.0.unit() < SPLITS_BELOW)
    }

    #[inline(always)]
    fn finish_integer(&self, out: &mut Ball<M::Number>) {
        // An integer below 1/(2u) was converted exactly.
        let exact = self.size(out) * self.0.unit() < 0.5;
        self.finish(out, 1.0, 0.0, 1.0);
        out.radius = if exact { 0.0 } else { out.radius };
    }
}

impl<M: Midpoint> Backend for Balls<M> {
    type Number = Ball<M::Number>;

    fn name(&self) -> String {
        format!("balls of {}", self.0.name())
    }

    fn zero(&self) -> Self::Number {
        Ball { mid: self.0.zero(), radius: 0.0, denominator: 1.0 }
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<Self::Number, Unable> {
        let mut ball = Ball { mid: self.0.nearest(x, precision)?, ..self.zero() };
        match x.as_rational() {
            Some(x) if x.is_integer() => self.finish_integer(&mut ball),
            Some(x) => self.finish(&mut ball, 1.0, 0.0, x.denom().to_f64()),
            None => self.finish(&mut ball, 1.0, 0.0, f64::INFINITY),
        }
        Ok(ball)
    }

    fn exact(&self, x: &Self::Number) -> Result<Real, Unable> {
        if x.radius == 0.0 { self.0.exact(&x.mid) } else { Err(Unable::NotFinite) }
    }

    #[inline(always)]
    fn add(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
        self.0.add(&mut out.mid, &x.mid, &y.mid)?;
        self.finish_sum(out, x, y);
        Ok(())
    }

    #[inline(always)]
    fn sub(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
        self.0.sub(&mut out.mid, &x.mid, &y.mid)?;
        self.finish_sum(out, x, y);
        Ok(())
    }

    /// |(x + a)(y + b) − xy| ≤ |x|·|b| + (|y| + |b|)·|a|.
    #[inline(always)]
    fn mul(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
        self.0.mul(&mut out.mid, &x.mid, &y.mid)?;
        let carried = self.size(x) * y.radius + (self.size(y) + y.radius) * x.radius;
        self.finish(out, 1.0, carried, x.denominator * y.denominator);
        Self::keep_zero(out, self.is_zero(x) | self.is_zero(y));
        Ok(())
    }

    /// For |b| ≤ |y|/4, |(x + a)/(y + b) − x/y| ≤ 2(|a| + |x/y|·|b|)/|y|. A divisor p/q has
    /// |p| ≤ (|y| + |b|)·q, and p joins the denominator.
    ///
    /// In double-doubles the remainder can underflow and is then divided by y, which is as if x were off
    /// by that much more. The factor 2 stands for 4/3, which leaves room for half of x's radius again,
    /// and that is at least `TINY`. Otherwise x is 0, and nothing is rounded, or |x| ≥ 1, and the loss is
    /// far inside the room between the quotient's 12·2^-106 and u.
    ///
    /// |b|/|y| can underflow too, by 2^-1075, and is then multiplied by |x/y|. That is within what `SLACK`
    /// adds to the rounding u·|x/y|, as u is a normal double.
    #[inline(always)]
    fn div(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
        self.0.div(&mut out.mid, &x.mid, &y.mid)?;
        let size = self.size(y);
        let carried = 2.0 * (x.radius / size + self.size(out) * (y.radius / size));
        let denominator = x.denominator * (y.denominator * (size + y.radius));
        self.finish(out, 1.0, provided(4.0 * y.radius < size, carried), denominator);
        Self::keep_zero(out, self.is_zero(x));
        Ok(())
    }

    /// The midpoint is k + d for an integer k and |d| ≤ 3/4. If the radius is below |d| and 1/8, the
    /// value is on the same side of k, and less than 1 from it. If instead the value is nearer to k
    /// than any other fraction of its denominator can be, it is k.
    #[inline(always)]
    fn floor(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        let distance = self.0.split(&mut out.mid, &x.mid);
        let clear = (x.radius * SLACK < distance.abs()) & (x.radius < 0.125);
        let tie = (distance.abs() + x.radius) * x.denominator * SLACK < 1.0;
        self.0.lower(&mut out.mid, !tie & (distance < 0.0));
        out.radius = provided((clear | tie) & (self.size(x) * self.0.unit() < SPLITS_BELOW), 0.0);
        out.denominator = 1.0;
        Ok(())
    }

    #[inline(always)]
    fn neg(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        (out.radius, out.denominator) = (x.radius, x.denominator);
        self.0.neg(&mut out.mid, &x.mid)
    }

    #[inline(always)]
    fn abs(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        (out.radius, out.denominator) = (x.radius, x.denominator);
        self.0.abs(&mut out.mid, &x.mid)
    }

    /// For |a| < x, |√(x + a) − √x| ≤ |a|/√x.
    ///
    /// In double-doubles the remainder can underflow and is then divided by 2√x. As x is above its radius
    /// or is an integer, √x > √`TINY`, and so `TINY` covers the loss.
    #[inline(always)]
    fn sqrt(&self, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        self.0.sqrt(&mut out.mid, &x.mid)?;
        let is_zero = self.is_zero(x);
        let carried = provided(2.0 * x.radius < self.0.estimate(&x.mid), x.radius / self.size(out));
        self.finish(out, 1.0, if is_zero { 0.0 } else { carried }, f64::INFINITY);
        // Squares are rare, so in doubles they are not worth the test.
        let is_whole = self.0.unit() < f64::EPSILON / 4.0 && self.is_whole_root(out, x);
        out.denominator = if is_whole { SLACK } else { out.denominator };
        Self::keep_zero(out, is_zero);
        Ok(())
    }

    #[inline(always)]
    fn apply(&self, function: Function, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        let rule = function.ball_rule().ok_or(Unable::Lacks)?;
        self.0.function(function, rule, &mut out.mid, &x.mid)?;
        let (argument, size) = (self.0.estimate(&x.mid), self.size(out));
        let rounding = (rule.rounding)(argument, size) * self.0.unit();
        self.finish(out, 0.0, (rule.carried)(argument, size, x.radius) + rounding, f64::INFINITY);
        Ok(())
    }

    /// Only whole exponents, by products, which keep the denominator and so can show a tie. The base must have a
    /// value even for an exponent of 0.
    fn pow(&self, out: &mut Self::Number, x: &Self::Number, y: &Self::Number) -> Outcome {
        if x.radius < f64::INFINITY {
            BinaryOp::SquaredPower.apply(self, out, x, y)
        } else {
            Err(Unable::NotFinite)
        }
    }

    /// If the floor of |x| is proved and is not 0, the midpoint has the value's sign.
    #[inline(always)]
    fn round(&self, rounding: Rounding, out: &mut Self::Number, x: &Self::Number) -> Outcome {
        if rounding != Rounding::TowardZero {
            return Err(Unable::Lacks);
        }
        let mut size = self.zero();
        self.abs(out, x)?;
        self.floor(&mut size, out)?;
        if self.0.estimate(&x.mid) < 0.0 { self.neg(out, &size) } else { put(out, size) }
    }

    /// The difference has its midpoint's sign if it is further from 0 than its radius. It is 0 if it is
    /// nearer than any other fraction of its denominator can be. A midpoint too small for its estimate is
    /// far below `TINY`.
    #[inline(always)]
    fn compare(&self, x: &Self::Number, y: &Self::Number) -> Result<Option<Ordering>, Unable> {
        let mut difference = self.zero();
        self.sub(&mut difference, x, y)?;
        let (estimate, Ball { radius, denominator, .. }) =
            (self.0.estimate(&difference.mid), difference);
        if (estimate.abs() + radius) * denominator * SLACK < 1.0 {
            return Ok(Some(Ordering::Equal));
        }
        if radius * SLACK < estimate.abs() {
            Ok(estimate.partial_cmp(&0.0))
        } else {
            Err(Unable::NotFinite)
        }
    }

    #[inline(always)]
    fn set_quotient(&self, out: &mut Self::Number, p: i64, q: i64) -> Outcome {
        self.0.set_quotient(&mut out.mid, p, q)?;
        self.finish(out, 1.0, 0.0, (q as f64).abs());
        Self::keep_zero(out, p == 0);
        Ok(())
    }

    /// Every type of midpoint holds a double.
    #[inline(always)]
    fn set_f64(&self, out: &mut Self::Number, x: f64) -> Outcome {
        self.0.set_f64(&mut out.mid, x)?;
        self.finish(out, 0.0, 0.0, denominator(x));
        Self::keep_zero(out, x == 0.0);
        Ok(())
    }

    #[inline(always)]
    fn set_integer(&self, out: &mut Self::Number, n: &Integer) -> Outcome {
        self.0.set_integer(&mut out.mid, n)?;
        self.finish_integer(out);
        Ok(())
    }

    #[inline(always)]
    fn set_i64(&self, out: &mut Self::Number, n: i64) -> Outcome {
        self.0.set_i64(&mut out.mid, n)?;
        self.finish_integer(out);
        Ok(())
    }

    #[inline(always)]
    fn as_estimate(&self, x: &Self::Number) -> DoubleDouble {
        if x.radius == 0.0 { self.0.as_estimate(&x.mid) } else { DoubleDouble::UNKNOWN }
    }

    #[inline]
    fn small_integer(&self, x: &Self::Number) -> Option<i128> {
        (x.radius == 0.0).then(|| self.0.small_integer(&x.mid))?
    }
}

impl Ball<f64> {
    /// A lower bound on the value's distance from the integers, rounded once. The midpoint's distance is exact.
    #[inline(always)]
    pub(in crate::certified) fn clearance(&self) -> f64 {
        (self.mid - self.mid.round_ties_even()).abs() - self.radius
    }
}

impl Planar<3> for Balls<F64> {
    #[inline(always)]
    fn split(x: &Ball<f64>) -> [f64; 3] {
        [x.mid, x.radius, x.denominator]
    }

    #[inline(always)]
    fn join([mid, radius, denominator]: [f64; 3]) -> Ball<f64> {
        Ball { mid, radius, denominator }
    }
}

impl Planar<4> for Balls<Dd> {
    #[inline(always)]
    fn split(x: &Ball<DoubleDouble>) -> [f64; 4] {
        [x.mid.high, x.mid.low, x.radius, x.denominator]
    }

    #[inline(always)]
    fn join([high, low, radius, denominator]: [f64; 4]) -> Ball<DoubleDouble> {
        Ball { mid: DoubleDouble { high, low }, radius, denominator }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each value is an integer, which many of the midpoints are not.
    #[test]
    fn an_integer_has_no_clearance() {
        let (balls, mut missed) = (Balls(F64), 0);
        let [mut quotient, mut factor, mut product] = [(); 3].map(|()| balls.zero());
        for k in 1..200 {
            balls.set_quotient(&mut quotient, k, 49).unwrap();
            balls.set_i64(&mut factor, 49).unwrap();
            balls.mul(&mut product, &quotient, &factor).unwrap();
            missed += u32::from(product.mid.fract() != 0.0);
            assert!(product.clearance() <= 0.0, "{k}");
        }
        assert!(missed > 0);
    }
}
