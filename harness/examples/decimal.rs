//! Implements [`Backend`] for another number type, and runs it through the harness.
//!
//! The type is the fixed-point decimal of money and databases. It holds 0.29 exactly, which binary
//! floats do not, but it is no better than they are at 1/3.

use nestfloor::backends::F64;
use nestfloor::rug::{Integer, Rational};
use nestfloor::{Backend, Outcome, Precision, Real, Unable};
use nestfloor_harness::{Silent, compare};

/// A number is a count of billionths.
#[derive(Clone)]
struct Decimal;

const ONE: i128 = 1_000_000_000;

fn store(out: &mut i128, value: Option<i128>) -> Outcome {
    *out = value.ok_or(Unable::Overflow)?;
    Ok(())
}

impl Backend for Decimal {
    type Number = i128;

    fn name(&self) -> String {
        "billionths".to_owned()
    }

    fn zero(&self) -> i128 {
        0
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<i128, Unable> {
        let billionths = (x * &Integer::from(ONE).into()).round_scaled(0, precision)?;
        billionths.to_i128().ok_or(Unable::Overflow)
    }

    fn exact(&self, x: &i128) -> Result<Real, Unable> {
        Ok(Rational::from((*x, ONE)).into())
    }

    fn add(&self, out: &mut i128, x: &i128, y: &i128) -> Outcome {
        store(out, x.checked_add(*y))
    }

    fn sub(&self, out: &mut i128, x: &i128, y: &i128) -> Outcome {
        store(out, x.checked_sub(*y))
    }

    fn mul(&self, out: &mut i128, x: &i128, y: &i128) -> Outcome {
        store(out, x.checked_mul(*y).map(|product| product / ONE))
    }

    fn div(&self, out: &mut i128, x: &i128, y: &i128) -> Outcome {
        store(out, x.checked_mul(ONE).and_then(|scaled| scaled.checked_div(*y)))
    }

    fn floor(&self, out: &mut i128, x: &i128) -> Outcome {
        store(out, x.checked_sub(x.rem_euclid(ONE)))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for formula in ["floor(0.29*n)", "floor(1/3*n)"] {
        let options = compare::Options::default();
        let result = compare::run(
            &formula.parse()?,
            &"1..1e4".parse()?,
            &[&Decimal, &F64],
            &options,
            &Silent,
        )?;
        for score in result.backends {
            println!("{formula}: {} gets {} terms wrong", score.name, score.wrong);
        }
    }
    Ok(())
}
