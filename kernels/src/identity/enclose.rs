//! Proved bounds on the halves, for irrational inputs.
//!
//! Every method only adds and multiplies. In P-bit floats each term of a half thus comes out times
//! (1 + δ₁) … (1 + δ_K), with |δ| ≤ 2^-P and one δ for each rounding that it meets. No run can make
//! 2^62 operations, so K < 2^62, and for P ≥ 64 the half is within 2^(63−P)·Σ|term| of its true value.
//!
//! A product of tiny fractional parts can underflow even MPFR, and is then off by up to 2^-(2^30). What
//! multiplies it later is a sum of products of other fractional parts, which is below 2^(2n), and in the
//! mixed form one floor, which is within the limit on size. So all such losses are far below 2^-(2^29),
//! and the radius is twice what the roundings need.

use rug::{Float, Rational};

use super::{Factors, Halves, Method, SumOptions, Table};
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

/// Rounding an entry of an exact table takes about as long as this many products, and is reported so.
#[doc(hidden)]
pub const ROUNDING_PRODUCTS: u64 = 100;

/// Σ|term| for each half of `method`'s identity and for both, to within a relative 2^-64.
///
/// Divided by the size of the product, the last is the sum's condition number.
pub fn term_sizes(
    table: &Table<Real>,
    method: Method,
    precision: Precision,
) -> Result<Halves<Float>, Unable> {
    table.term_sizes(&method.into(), precision)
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
    table.enclose_halves(
        || term_sizes(table, options.method, precision),
        options,
        places,
        precision,
    )
}

impl Factors<Real> {
    fn rounded(
        &self,
        mpfr: Mpfr,
        options: &SumOptions,
        precision: Precision,
    ) -> Result<Factors<Float>, Unable> {
        self.par_try_map(|x| {
            (options.progress)(ROUNDING_PRODUCTS);
            mpfr.nearest(x, precision)
        })
    }

    fn rationals(&self) -> Option<Factors<Rational>> {
        self.try_map(|x| x.as_rational().cloned().ok_or(())).ok()
    }
}

impl Table<Real> {
    /// [`term_sizes`], with progress.
    #[doc(hidden)]
    pub fn term_sizes(
        &self,
        options: &SumOptions,
        precision: Precision,
    ) -> Result<Halves<Float>, Unable> {
        // The fewest bits P for which 2^(63−P) is 2^-64, and the most for MPFR's quick path on two words.
        let mpfr = Mpfr::new(127).expect("a valid precision");
        let sizes_of = |factors: &Factors<Real>, sign: i32| {
            factors
                .rounded(mpfr, options, precision)?
                .try_map(|x| Ok::<_, Unable>(x.clone().abs() * sign))
        };
        // Outside the mixed form the floors are negated, and then their half is.
        let (method, sign) = match options.method {
            Method::Mixed => (Method::Mixed, 1),
            _ if self.floors.is_power() => (Method::Recurrence, -1),
            _ => (Method::Factored, -1),
        };
        let sizes = Table {
            fractions: sizes_of(&self.fractions, 1)?,
            floors: sizes_of(&self.floors, sign)?,
        };
        let Halves { fraction_half, floor_half, .. } =
            sizes.halves(&mpfr, &SumOptions { method, ..*options })?;
        let floor_half = floor_half.abs();
        Ok(Halves { sum: fraction_half.clone() + &floor_half, fraction_half, floor_half })
    }

    /// [`enclose_halves`], for a caller that may already have this table's [`term_sizes`].
    #[doc(hidden)]
    pub fn enclose_halves(
        &self,
        sizes: impl FnOnce() -> Result<Halves<Float>, Unable>,
        options: &SumOptions,
        places: u32,
        precision: Precision,
    ) -> Result<Halves<Bounds>, Unable> {
        let exact_floors = match (self.floors.rationals(), self.fractions.rationals()) {
            (Some(floors), Some(fractions)) => {
                let halves = Table { floors, fractions }.halves(&Rationals, options)?;
                let [fraction_half, floor_half] =
                    [halves.fraction_half, halves.floor_half].map(Bounds::exactly);
                return Ok(joined(fraction_half, floor_half));
            }
            (floors, _) => floors.filter(|_| options.method != Method::Mixed),
        };

        let mut options = *options;
        if options.method == Method::CompensatedTerms {
            options.method = Method::Terms;
        }
        let sizes = sizes()?;
        let size = if exact_floors.is_some() { sizes.fraction_half } else { sizes.sum };
        // Σ|term| < 2^size_bits, with a bit to spare, so the roundings cost under 2^-(places + 2).
        let size_bits = size.get_exp().map_or(0, |exponent| exponent.max(0) as u32) + 1;
        let mpfr = places.checked_add(size_bits + 64).and_then(Mpfr::new).ok_or(Unable::TooLong)?;
        let radius = Rational::from(1) >> (places + 1);
        let around = |x: Float| {
            let x = x.to_rational().ok_or(Unable::NotFinite)?;
            Ok::<_, Unable>(Bounds { low: x.clone() - &radius, high: x + &radius })
        };
        let fractions = self.fractions.rounded(mpfr, &options, precision)?;
        Ok(match exact_floors {
            Some(floors) => joined(
                around(fractions.half(&mpfr, &options)?)?,
                Bounds::exactly(floors.floor_half(&Rationals, &options)?),
            ),
            None => {
                let floors = self.floors.rounded(mpfr, &options, precision)?;
                let halves = Table { floors, fractions }.halves(&mpfr, &options)?;
                joined(around(halves.fraction_half)?, around(halves.floor_half)?)
            }
        })
    }
}

fn joined(fraction_half: Bounds, floor_half: Bounds) -> Halves<Bounds> {
    let low = fraction_half.low.clone() + &floor_half.low;
    let high = fraction_half.high.clone() + &floor_half.high;
    Halves { fraction_half, floor_half, sum: Bounds { low, high } }
}
