//! Exact halves, over a common denominator so that no term needs a gcd.

use nestfloor_reference::limits::NUMBER_BITS;
use rug::{Assign, Integer, Rational};

use super::{Factors, Method, SumOptions, half};
use crate::generic::backend::put;
use crate::{Backend, Outcome, Precision, Real, Unable};

/// Let D_a clear every factor that starts at a. Scaling the factor for a..b by D_a … D_{b−1} makes it
/// an integer, and scales every product by the same D_0 … D_{n−1}.
pub(crate) fn rational_half(
    factors: &Factors<Rational>,
    options: &SumOptions,
) -> Result<Rational, Unable> {
    let n = factors.n();
    let starting = |a: usize| (a + 1..=a + n).map(move |b| factors.get(a, b));
    let clearing: Vec<Integer> =
        (0..n).map(|a| starting(a).fold(Integer::from(1), |d, x| d.lcm(x.denom()))).collect();
    if clearing.iter().map(|d| u64::from(d.significant_bits())).sum::<u64>()
        > u64::from(NUMBER_BITS)
    {
        return Err(Unable::TooLong);
    }
    let scaled = Factors::from_rows(n, |b| {
        let mut scale = Integer::from(1);
        let scaled = |a: usize| {
            let x = factors.get(a, b + n);
            scale *= &clearing[a % n];
            Integer::from(scale.div_exact_ref(x.denom())) * x.numer()
        };
        (b..b + n).rev().map(scaled).collect()
    });
    let mut options = *options;
    if options.method == Method::CompensatedTerms {
        options.method = Method::Terms;
    }
    let denominator: Integer = clearing.iter().product();
    Ok(Rational::from((half::<_, false>(&IntegerRing, &scaled, &options)?, denominator)))
}

/// The ring of integers.
#[derive(Clone)]
struct IntegerRing;

impl Backend for IntegerRing {
    type Number = Integer;

    fn name(&self) -> String {
        "integer".to_owned()
    }

    fn zero(&self) -> Integer {
        Integer::new()
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<Integer, Unable> {
        Ok(x.round_scaled(0, precision)?)
    }

    fn exact(&self, x: &Integer) -> Result<Real, Unable> {
        Ok(x.clone().into())
    }

    fn add(&self, out: &mut Integer, x: &Integer, y: &Integer) -> Outcome {
        out.assign(x + y);
        Ok(())
    }

    fn sub(&self, out: &mut Integer, x: &Integer, y: &Integer) -> Outcome {
        out.assign(x - y);
        Ok(())
    }

    fn mul(&self, out: &mut Integer, x: &Integer, y: &Integer) -> Outcome {
        out.assign(x * y);
        Ok(())
    }

    fn div(&self, _: &mut Integer, _: &Integer, _: &Integer) -> Outcome {
        Err(Unable::Lacks)
    }

    fn floor(&self, out: &mut Integer, x: &Integer) -> Outcome {
        put(out, x.clone())
    }

    #[inline]
    fn add_product(
        &self,
        sum: &mut Integer,
        x: &Integer,
        y: &Integer,
        _: &mut [Integer; 2],
    ) -> Outcome {
        *sum += x * y;
        Ok(())
    }
}
