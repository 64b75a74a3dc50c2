//! The functions of one float, each with all its [`Rules`].

use std::f64::consts::LN_10;

use nestfloor_reference::Unary;
use rug::{Float, Rational};

use super::ForBalls::{Directly, Steps};
use super::Meaning::{Named, PowerOfTwo, Shifted};
use super::{BallRule, Home, Perturbed, Profile, Rules, libraries, provided, v8};
use crate::numbers::double_double::DoubleDouble;
use crate::numbers::elementary::{self, Floating};
use crate::program::BinaryOp::{Add, Div, Mul, Sub};
use crate::program::{StepBuilder, UnaryOp};
use crate::{Precision, Real};

macro_rules! table {
    ($($(#[$doc:meta])* $variant:ident => $rules:expr,)+) => {
        /// A function that only some types have.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Function {
            /// The real root of this index, which is neither 0 nor 2.
            Root(u32),
            $($(#[$doc])* $variant,)+
        }

        impl Function {
            /// All but the roots.
            pub(crate) const TABLED: &[Self] = &[$(Self::$variant),+];

            #[inline(always)]
            pub(super) fn home(self) -> Home {
                match self {
                    Self::Root(index) => Home::Root(index),
                    $(Self::$variant => Home::Table(const { &$rules }),)+
                }
            }
        }
    };
}

table! {
    /// e^x.
    Exp => Rules {
        meaning: Named(Unary::Exp),
        single: f32::exp,
        double: f64::exp,
        in_c: None,
        in_javascript: v8::exp,
        double_double: Some(elementary::exp),
        mpfr: Float::exp_round,
        profile: Profile::Monotone,
        carried: |x| x.exponentiated(x.error.clone()),
        for_balls: Directly(BallRule {
            proved: Some((elementary::exp, elementary::exp)),
            // As `elementary::exp` derives it.
            rounding: |x, value| (2.0 * x.abs() + 100.0) * value,
            // For |a| ≤ 1/2, |e^(x+a) − e^x| ≤ 1.3|a|·e^x.
            carried: |_, value, radius| if radius < 0.5 { 2.0 * radius * value } else { f64::NAN },
        }),
    },
    /// The natural logarithm.
    Log => Rules {
        meaning: Named(Unary::Log),
        single: f32::ln,
        double: f64::ln,
        in_c: None,
        in_javascript: v8::log,
        double_double: Some(elementary::log),
        mpfr: Float::ln_round,
        profile: Profile::Monotone,
        carried: |x| x.log_change(),
        for_balls: Directly(BallRule {
            proved: Some((elementary::log, elementary::log)),
            // As `elementary::log` derives it.
            rounding: |_, value| 16.0 * value,
            // For |a| ≤ x/4, |log(x + a) − log x| ≤ 1.2|a|/x.
            carried: |x, _, radius| if 4.0 * radius < x { 2.0 * radius / x } else { f64::NAN },
        }),
    },
    /// The logarithm to base 2.
    Log2 => Rules {
        meaning: Named(Unary::Log2),
        single: f32::log2,
        double: f64::log2,
        in_c: None,
        in_javascript: libm::log2,
        double_double: Some(log2_of_pair),
        mpfr: Float::log2_round,
        profile: Profile::Monotone,
        // 1/ln 2 < 1.5.
        carried: |x| x.log_change() * 1.5,
        for_balls: Steps(|steps, x| scaled_log(steps, x, Unary::Log2)),
    },
    /// The logarithm to base 10.
    Log10 => Rules {
        meaning: Named(Unary::Log10),
        single: f32::log10,
        double: f64::log10,
        in_c: None,
        in_javascript: v8::log10,
        double_double: Some(log10_of_pair),
        mpfr: Float::log10_round,
        profile: Profile::Monotone,
        // 1/ln 10 < 1/2.
        carried: |x| x.log_change() * 0.5,
        for_balls: Steps(|steps, x| scaled_log(steps, x, Unary::Log10)),
    },
    /// 2^x.
    Exp2 => Rules {
        meaning: PowerOfTwo,
        single: f32::exp2,
        double: f64::exp2,
        in_c: None,
        in_javascript: libm::exp2,
        double_double: None,
        mpfr: Float::exp2_round,
        profile: Profile::Monotone,
        // ln 2 < 1.
        carried: |x| x.exponentiated(x.error.clone()),
        for_balls: Steps(|steps, x| {
            let exponent = steps.constant_with(constant(Unary::Log, &2.into()), Mul, x);
            steps.apply(Function::Exp, exponent)
        }),
    },
    /// e^x − 1.
    ExpMinusOne => Rules {
        meaning: Shifted { before: 0, function: Unary::Exp, after: -1 },
        single: f32::exp_m1,
        double: f64::exp_m1,
        in_c: None,
        in_javascript: libm::expm1,
        double_double: None,
        mpfr: Float::exp_m1_round,
        profile: Profile::Monotone,
        carried: growing_with_value,
        for_balls: Steps(|steps, x| {
            let power = steps.apply(Function::Exp, x);
            steps.with_constant(Sub, power, 1)
        }),
    },
    /// log(1 + x).
    LogOnePlus => Rules {
        meaning: Shifted { before: 1, function: Unary::Log, after: 0 },
        single: f32::ln_1p,
        double: f64::ln_1p,
        in_c: None,
        in_javascript: v8::log1p,
        double_double: None,
        mpfr: Float::ln_1p_round,
        profile: Profile::Monotone,
        // The slope is 1/(1 + x).
        carried: |x| match x.argument.may_be_negative {
            true => steep_at_one(x),
            false => x.over_gap(x.argument.least.clone() + 1u32),
        },
        for_balls: Steps(|steps, x| {
            let sum = steps.with_constant(Add, x, 1);
            steps.apply(Function::Log, sum)
        }),
    },
    /// The sine.
    Sin => Rules {
        meaning: Named(Unary::Sin),
        single: f32::sin,
        double: f64::sin,
        in_c: None,
        in_javascript: v8::sin,
        double_double: None,
        mpfr: Float::sin_round,
        profile: Profile::Wave,
        carried: gentle,
        for_balls: Directly(BallRule {
            proved: Some((elementary::sin, elementary::sin)),
            // As `elementary::sin` derives it. The last term makes a NaN in the value one in the radius.
            rounding: |x, value| 2.0 * x.abs() + 20.0 + value,
            carried: |_, _, radius| radius,
        }),
    },
    /// The cosine.
    Cos => Rules {
        meaning: Named(Unary::Cos),
        single: f32::cos,
        double: f64::cos,
        in_c: None,
        in_javascript: v8::cos,
        double_double: None,
        mpfr: Float::cos_round,
        profile: Profile::Wave,
        carried: gentle,
        for_balls: Steps(|steps, x| {
            let complement = steps.constant_with(quarter_turn(), Sub, x);
            steps.apply(Function::Sin, complement)
        }),
    },
    /// The tangent.
    Tan => Rules {
        meaning: Named(Unary::Tan),
        single: f32::tan,
        double: f64::tan,
        in_c: None,
        in_javascript: libm::tan,
        double_double: None,
        mpfr: Float::tan_round,
        profile: Profile::Poles,
        // With t = tan x the change is tan d·(1 + t²)/(1 − t·tan d). If |d|(1 + |t|) ≤ 1/4, then
        // |tan d| ≤ 1.03|d| and that denominator is above 0.74.
        carried: |x| {
            let slope = x.value.most.clone().square() + 1u32;
            provided((x.value.most.clone() + 1u32) * &x.error <= 0.25, slope * &x.error * 2u32)
        },
        for_balls: Steps(|steps, x| {
            let (sine, cosine) = (steps.apply(Function::Sin, x), Function::Cos.for_balls(steps, x));
            steps.binary(Div, sine, cosine)
        }),
    },
    /// The inverse sine.
    Asin => Rules {
        meaning: Named(Unary::Asin),
        single: f32::asin,
        double: f64::asin,
        in_c: None,
        in_javascript: libm::asin,
        double_double: None,
        mpfr: Float::asin_round,
        profile: Profile::Monotone,
        carried: steep_at_one,
        for_balls: Steps(|steps, x| {
            let square = steps.binary(Mul, x, x);
            let rest = steps.constant_with(1, Sub, square);
            let cosine = steps.unary(UnaryOp::Sqrt, rest);
            let slope = steps.binary(Div, x, cosine);
            steps.apply(Function::Atan, slope)
        }),
    },
    /// The inverse cosine.
    Acos => Rules {
        meaning: Named(Unary::Acos),
        single: f32::acos,
        double: f64::acos,
        in_c: None,
        in_javascript: libm::acos,
        double_double: None,
        mpfr: Float::acos_round,
        profile: Profile::Monotone,
        carried: steep_at_one,
        for_balls: Steps(|steps, x| {
            let complement = Function::Asin.for_balls(steps, x);
            steps.constant_with(quarter_turn(), Sub, complement)
        }),
    },
    /// The inverse tangent.
    Atan => Rules {
        meaning: Named(Unary::Atan),
        single: f32::atan,
        double: f64::atan,
        in_c: None,
        in_javascript: libm::atan,
        double_double: None,
        mpfr: Float::atan_round,
        profile: Profile::Monotone,
        carried: gentle,
        for_balls: Directly(BallRule { proved: None, rounding: |_, value| value, carried: |_, _, radius| radius }),
    },
    /// The hyperbolic sine.
    Sinh => Rules {
        meaning: Named(Unary::Sinh),
        single: f32::sinh,
        double: f64::sinh,
        in_c: None,
        in_javascript: v8::sinh,
        double_double: None,
        mpfr: Float::sinh_round,
        profile: Profile::Monotone,
        carried: growing_with_value,
        for_balls: Steps(|steps, x| half_of_exponentials(steps, x, Sub)),
    },
    /// The hyperbolic cosine.
    Cosh => Rules {
        meaning: Named(Unary::Cosh),
        single: f32::cosh,
        double: f64::cosh,
        in_c: None,
        in_javascript: v8::cosh,
        double_double: None,
        mpfr: Float::cosh_round,
        profile: Profile::Even,
        carried: growing_with_value,
        for_balls: Steps(|steps, x| half_of_exponentials(steps, x, Add)),
    },
    /// The hyperbolic tangent.
    Tanh => Rules {
        meaning: Named(Unary::Tanh),
        single: f32::tanh,
        double: f64::tanh,
        in_c: None,
        in_javascript: v8::tanh,
        double_double: None,
        mpfr: Float::tanh_round,
        profile: Profile::Monotone,
        carried: gentle,
        for_balls: Steps(|steps, x| {
            let [above, below] = [Sub, Add].map(|op| half_of_exponentials(steps, x, op));
            steps.binary(Div, above, below)
        }),
    },
    /// The inverse hyperbolic sine.
    Asinh => Rules {
        meaning: Named(Unary::Asinh),
        single: f32::asinh,
        double: f64::asinh,
        in_c: Some((|x| libraries::c::asinhf(x), |x| libraries::c::asinh(x))),
        in_javascript: v8::asinh,
        double_double: None,
        mpfr: Float::asinh_round,
        profile: Profile::Monotone,
        carried: gentle,
        for_balls: Steps(|steps, x| log_with_root(steps, x, 1)),
    },
    /// The inverse hyperbolic cosine.
    Acosh => Rules {
        meaning: Named(Unary::Acosh),
        single: f32::acosh,
        double: f64::acosh,
        in_c: Some((|x| libraries::c::acoshf(x), |x| libraries::c::acosh(x))),
        in_javascript: v8::acosh,
        double_double: None,
        mpfr: Float::acosh_round,
        profile: Profile::Monotone,
        // The slope 1/√(x² − 1) is below 1/(x − 1).
        carried: |x| x.over_gap(x.argument.least.clone() - 1u32),
        for_balls: Steps(|steps, x| log_with_root(steps, x, -1)),
    },
    /// The inverse hyperbolic tangent.
    Atanh => Rules {
        meaning: Named(Unary::Atanh),
        single: f32::atanh,
        double: f64::atanh,
        in_c: Some((|x| libraries::c::atanhf(x), |x| libraries::c::atanh(x))),
        in_javascript: v8::atanh,
        double_double: None,
        mpfr: Float::atanh_round,
        profile: Profile::Monotone,
        carried: steep_at_one,
        for_balls: Steps(|steps, x| {
            let [above, below] = [Add, Sub].map(|op| steps.constant_with(1, op, x));
            let ratio = steps.binary(Div, above, below);
            let log = steps.apply(Function::Log, ratio);
            steps.with_constant(Mul, log, (1, 2))
        }),
    },
}

/// For a slope of at most 1.
fn gentle(x: &Perturbed) -> Float {
    x.error.clone()
}

/// For a slope of at most 1/(1 − |x|).
fn steep_at_one(x: &Perturbed) -> Float {
    x.over_gap(1u32 - x.argument.most.clone())
}

/// For a slope that is at most 1 + |value|, and grows no faster than e^x: by under 2 within 1/2.
fn growing_with_value(x: &Perturbed) -> Float {
    provided(x.error <= 0.5, (x.value.most.clone() + 1u32) * &x.error * 2u32)
}

fn constant(function: Unary, x: &Real) -> Real {
    function.apply(x, Precision::default()).expect("in its domain")
}

fn quarter_turn() -> Real {
    &Real::pi() * &Rational::from((1, 2)).into()
}

fn scaled_log(steps: &mut StepBuilder, x: usize, function: Unary) -> usize {
    let log = steps.apply(Function::Log, x);
    steps.constant_with(constant(function, &Real::e()), Mul, log)
}

/// (e^x `op` e^-x)/2.
fn half_of_exponentials(steps: &mut StepBuilder, x: usize, op: crate::program::BinaryOp) -> usize {
    let opposite = steps.unary(UnaryOp::Neg, x);
    let [rising, falling] = [x, opposite].map(|x| steps.apply(Function::Exp, x));
    let both = steps.binary(op, rising, falling);
    steps.with_constant(Mul, both, (1, 2))
}

/// log(x + √(x² + c)).
fn log_with_root(steps: &mut StepBuilder, x: usize, c: i32) -> usize {
    let square = steps.binary(Mul, x, x);
    let radicand = steps.with_constant(Add, square, c);
    let root = steps.unary(UnaryOp::Sqrt, radicand);
    let sum = steps.binary(Add, x, root);
    steps.apply(Function::Log, sum)
}

#[inline(always)]
fn log2_of_pair(x: DoubleDouble) -> DoubleDouble {
    let (k, log_m) = elementary::split_log(x);
    DoubleDouble::from(k) + log_m / DoubleDouble::LN_2
}

/// Exact at the powers of 10 that the type holds.
#[inline(always)]
fn log10_of_pair(x: DoubleDouble) -> DoubleDouble {
    // `low` is the double nearest to what `LN_10` leaves of ln 10.
    let estimate =
        elementary::log(x) / DoubleDouble { high: LN_10, low: -2.170_756_223_382_249_4e-16 };
    let k = estimate.high;
    // 5^45 is the last power of 5 within the 106 bits of a pair.
    let may_be_exact = (0.0..=45.0).contains(&k) && k.fract() == 0.0;
    if may_be_exact && DoubleDouble::from(10.0).power(k as u64) == x { k.into() } else { estimate }
}
