//! Proved bounds on the halves, for irrational inputs.
//!
//! Every method only adds and multiplies. In P-bit floats each term of a half thus comes out times
//! (1 + δ₁) … (1 + δ_K), with |δ| ≤ 2^-P and one δ for each rounding that it meets. No run can make
//! 2^62 operations, so K < 2^62, and for P ≥ 64 the half is within 2^(63−P)·Σ|term| of its true value.

use rug::{Float, Rational};

use super::{Halves, Method, SumOptions, Table};
use crate::backends::{Mpfr, Rationals};
use crate::{Backend, Precision, Real, Unable};

/// Bounds on a number, both included.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The lower bound.
    pub low: Rational,
    /// The upper bound.
    pub high: Rational,
}

impl Bounds {
    fn exactly(x: Rational) -> Self {
        Self { low: x.clone(), high: x }
    }
}

impl Table<Real> {
    fn rounded<B: Backend>(
        &self,
        backend: &B,
        precision: Precision,
    ) -> Result<Table<B::Number>, Unable> {
        let round = |x: &Real| backend.nearest(x, precision);
        Ok(Table { floors: self.floors.try_map(round)?, fractions: self.fractions.try_map(round)? })
    }
}

/// Σ|term| for each half of `method`'s identity and for both, to within a relative 2^-64.
///
/// Divided by the size of the product, the last is the sum's condition number.
pub fn term_sizes(
    table: &Table<Real>,
    method: Method,
    precision: Precision,
) -> Result<Halves<Float>, Unable> {
    let mpfr = Mpfr::new(128).expect("a valid precision");
    let rounded = table.rounded(&mpfr, precision)?;
    // Outside the mixed form the floors are negated, and then their half is.
    let sign = if method == Method::Mixed { 1 } else { -1 };
    let size = |x: &Float| Ok::<_, Unable>(x.clone().abs());
    let sizes = Table {
        fractions: rounded.fractions.try_map(size)?,
        floors: rounded.floors.try_map(|x| size(x).map(|size| size * sign))?,
    };
    let quick = match method {
        Method::Mixed => method,
        _ if table.is_power() => Method::Recurrence,
        _ => Method::Factored,
    };
    let Halves { fraction_half, floor_half, .. } = sizes.halves(&mpfr, &quick.into())?;
    let floor_half = floor_half.abs();
    Ok(Halves { sum: fraction_half.clone() + &floor_half, fraction_half, floor_half })
}

/// Bounds on the halves of `table`, each within 2^-`places` of its value, by the method asked for.
///
/// A half whose factors are all rational is exact.
pub fn enclose_halves(
    table: &Table<Real>,
    options: &SumOptions,
    places: u32,
    precision: Precision,
) -> Result<Halves<Bounds>, Unable> {
    let rationals = |factors: &super::Factors<Real>| {
        factors.try_map(|x| x.as_rational().cloned().ok_or(())).ok()
    };
    let floors = rationals(&table.floors);
    if let (Some(floors), Some(fractions)) = (floors.clone(), rationals(&table.fractions)) {
        let halves = Table { floors, fractions }.halves(&Rationals, options)?;
        return Ok(joined(
            Bounds::exactly(halves.fraction_half),
            Bounds::exactly(halves.floor_half),
        ));
    }

    let mut options = *options;
    if options.method == Method::CompensatedTerms {
        options.method = Method::Terms;
    }
    let sizes = term_sizes(table, options.method, precision)?;
    let exact_floors = floors.filter(|_| options.method != Method::Mixed);
    let size = if exact_floors.is_some() { sizes.fraction_half } else { sizes.sum };
    // Σ|term| < 2^size_bits, so the error is below 2^-(places + 1).
    let size_bits = size.get_exp().map_or(0, |exponent| exponent.max(0) as u32) + 1;
    let mpfr = places.checked_add(size_bits + 64).and_then(Mpfr::new).ok_or(Unable::TooLong)?;
    let radius = Rational::from(1) >> (places + 1);
    let around = |x: Float| {
        let x = x.to_rational().ok_or(Unable::NotFinite)?;
        Ok::<_, Unable>(Bounds { low: x.clone() - &radius, high: x + &radius })
    };
    let rounded = table.rounded(&mpfr, precision)?;
    Ok(match exact_floors {
        Some(floors) => joined(
            around(rounded.half(&mpfr, &rounded.fractions, &options)?)?,
            Bounds::exactly(
                Table { fractions: floors.clone(), floors }.floor_half(&Rationals, &options)?,
            ),
        ),
        None => {
            let halves = rounded.halves(&mpfr, &options)?;
            joined(around(halves.fraction_half)?, around(halves.floor_half)?)
        }
    })
}

fn joined(fraction_half: Bounds, floor_half: Bounds) -> Halves<Bounds> {
    let low = fraction_half.low.clone() + &floor_half.low;
    let high = fraction_half.high.clone() + &floor_half.high;
    Halves { fraction_half, floor_half, sum: Bounds { low, high } }
}
