//! Double-double as a backend.

use std::f64::consts::LN_10;

use rug::Integer;

use super::F64;
use crate::backend::{put, vectorised_batches};
use crate::double_double::DoubleDouble;
use crate::elementary::{Word, exp, log, power_of_two, split_log};
use crate::{Backend, Function, Outcome, Precision, Real, Unable};

type Number = DoubleDouble;

/// Double-double: about 106 bits with the range of `f64`, in vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dd;

fn integer_power(x: Number, k: u64) -> Number {
    (0..u64::BITS - k.leading_zeros()).rev().fold(1.0.into(), |power: Number, bit| {
        if k >> bit & 1 == 1 { power * power * x } else { power * power }
    })
}

/// One Newton step from the double root.
fn root(x: Number, index: u32) -> Number {
    let mut guess = 0.0;
    if F64.apply(Function::Root(index), &mut guess, &x.high).is_err() || guess == 0.0 {
        return x;
    }
    let guess = Number::from(guess);
    let slope = integer_power(guess, u64::from(index) - 1);
    guess + (x / slope - guess) / f64::from(index).into()
}

/// `estimate`, a logarithm to base 10, made exact if `x` is a power of 10.
fn exact_at_powers_of_ten(x: Number, estimate: Number) -> Number {
    let k = estimate.high;
    let exact = (0.0..=45.0).contains(&k) && k.fract() == 0.0;
    if exact && integer_power(10.0.into(), k as u64) == x { k.into() } else { estimate }
}

impl Backend for Dd {
    type Number = DoubleDouble;

    fn name(&self) -> String {
        "dd".to_owned()
    }

    fn zero(&self) -> Number {
        Number::default()
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<Number, Unable> {
        let high = F64.nearest(x, precision)?;
        let Ok(taken) = F64.exact(&high) else { return Ok(high.into()) };
        Ok(Number::sum(high, F64.nearest(&(x - &taken), precision)?))
    }

    fn exact(&self, x: &Number) -> Result<Real, Unable> {
        Ok(&F64.exact(&x.high)? + &F64.exact(&x.low)?)
    }

    #[inline(always)]
    fn add(&self, out: &mut Number, x: &Number, y: &Number) -> Outcome {
        put(out, *x + *y)
    }

    #[inline(always)]
    fn sub(&self, out: &mut Number, x: &Number, y: &Number) -> Outcome {
        put(out, *x - *y)
    }

    #[inline(always)]
    fn mul(&self, out: &mut Number, x: &Number, y: &Number) -> Outcome {
        put(out, *x * *y)
    }

    #[inline(always)]
    fn div(&self, out: &mut Number, x: &Number, y: &Number) -> Outcome {
        put(out, *x / *y)
    }

    #[inline(always)]
    fn floor(&self, out: &mut Number, x: &Number) -> Outcome {
        put(out, x.floor())
    }

    #[inline(always)]
    fn neg(&self, out: &mut Number, x: &Number) -> Outcome {
        put(out, -*x)
    }

    #[inline(always)]
    fn abs(&self, out: &mut Number, x: &Number) -> Outcome {
        put(out, x.scale(1f64.copysign(x.high)))
    }

    #[inline(always)]
    fn sqrt(&self, out: &mut Number, x: &Number) -> Outcome {
        put(out, x.sqrt())
    }

    #[inline(always)]
    fn apply(&self, function: Function, out: &mut Number, &x: &Number) -> Outcome {
        let value = match function {
            Function::Root(index) => root(x, index),
            Function::Exp => exp(x),
            Function::Log => log(x),
            Function::Log2 => {
                let (k, log_m) = split_log(x);
                Number::from(k) + log_m / Number::LN_2
            }
            Function::Log10 => {
                let ln_10 = Number { high: LN_10, low: -2.170_756_223_382_249_4e-16 };
                exact_at_powers_of_ten(x, log(x) / ln_10)
            }
        };
        put(out, value)
    }

    #[inline(always)]
    fn pow(&self, out: &mut Number, &x: &Number, &y: &Number) -> Outcome {
        let value = if y.floor() == y && y.high.abs() < power_of_two(53) {
            let power = integer_power(x, y.high.abs() as u64);
            if y.high < 0.0 { Number::from(1.0) / power } else { power }
        } else if x.high == 0.0 && y.high > 0.0 {
            x
        } else {
            exp(y * log(x))
        };
        put(out, value)
    }

    fn set_integer(&self, out: &mut Number, n: &Integer) -> Outcome {
        let (mut high, mut low) = (0.0, 0.0);
        F64.set_integer(&mut high, n)?;
        if let Some(small) = n.to_i128().filter(|small| small.unsigned_abs() < 1 << 126) {
            low = (small - high as i128) as f64;
        } else if let Some(taken) = Integer::from_f64(high) {
            F64.set_integer(&mut low, &(n - taken))?;
        }
        put(out, if high.is_finite() { Number::sum(high, low) } else { high.into() })
    }

    #[inline(always)]
    fn set_i64(&self, out: &mut Number, n: i64) -> Outcome {
        put(out, Number::sum(f64::from((n >> 32) as i32) * power_of_two(32), f64::from(n as u32)))
    }

    #[inline]
    fn small_integer(&self, x: &Number) -> Option<i128> {
        F64.small_integer(&x.high)?.checked_add(F64.small_integer(&x.low)?)
    }

    vectorised_batches!();
}
