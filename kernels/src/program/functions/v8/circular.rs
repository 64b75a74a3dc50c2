//! V8's sine and cosine: a reduction by quarter turns, and a minimax polynomial.

use std::f64::consts::FRAC_PI_4;

use rug::Float;
use rug::float::Constant;

use super::{horner, leading_word};
use crate::numbers::double_double::DoubleDouble;
use crate::numbers::elementary::power_of_two;

/// Of (sin r − r)/r³ and of (cos r − 1 + r²/2)/r⁴, in r².
const SINE: [f64; 6] = [
    -1.66666666666666324348e-01,
    8.33333333332248946124e-03,
    -1.98412698298579493134e-04,
    2.75573137070700676789e-06,
    -2.50507602534068634195e-08,
    1.58969099521155010221e-10,
];
const COSINE: [f64; 6] = [
    4.16666666666666019037e-02,
    -1.38888888888741095749e-03,
    2.48015872894767294178e-05,
    -2.75573143513906633035e-07,
    2.08757232129817482790e-09,
    -1.13596475577881948265e-11,
];

pub(in crate::program::functions) fn sin(x: f64) -> f64 {
    match x.abs() {
        size if size < power_of_two(-27) => x,
        size if leading_word(size) <= FRAC_PI_4 => x + x * x * x * horner(x * x, &SINE),
        _ => turned(x, 0),
    }
}

pub(in crate::program::functions) fn cos(x: f64) -> f64 {
    if leading_word(x.abs()) <= FRAC_PI_4 { near_cos(x.into()) } else { turned(x, 1) }
}

/// The sine of x plus this many quarter turns.
fn turned(x: f64, quarters: i64) -> f64 {
    if !x.is_finite() {
        return f64::NAN;
    }
    let (count, rest) = reduced(x);
    let size = if (count + quarters) & 1 == 0 { near_sin(rest) } else { near_cos(rest) };
    if (count + quarters) & 2 == 0 { size } else { -size }
}

/// The nearest number of quarter turns, modulo 4, and the rest.
///
/// V8's rest is less accurate. Below 10^6 it has some 30 bits beyond a double's, which all but never
/// shows. Above, it has some 10, and so about one result in a few thousand differs in its last place.
fn reduced(x: f64) -> (i64, DoubleDouble) {
    /// π/2 in three doubles.
    const QUARTER: [f64; 3] =
        [std::f64::consts::FRAC_PI_2, 6.123_233_995_736_766e-17, -1.497_384_904_859_169_8e-33];
    if x.abs() < power_of_two(30) {
        let count = (x * std::f64::consts::FRAC_2_PI).round();
        let less = |rest: DoubleDouble, part: f64| rest - DoubleDouble::from(count) * part.into();
        return (count as i64, QUARTER.into_iter().fold(x.into(), less));
    }
    // Enough for the largest double, and for the rest that comes nearest to 0.
    let quarter = Float::with_val(1280, Constant::Pi) >> 1u32;
    let (rest, count) = Float::with_val(1280, x).remainder_quo31(&quarter);
    (count.into(), DoubleDouble::sum(rest.to_f64(), (rest.clone() - rest.to_f64()).to_f64()))
}

fn near_sin(DoubleDouble { high: r, low }: DoubleDouble) -> f64 {
    let (square, cube) = (r * r, r * r * r);
    r - ((square * (0.5 * low - cube * horner(square, &SINE[1..])) - low) - cube * SINE[0])
}

/// A short number near r²/2 is taken from both 1 and that, which keeps their difference exact.
fn near_cos(DoubleDouble { high: r, low }: DoubleDouble) -> f64 {
    let square = r * r;
    let taken = match leading_word(r.abs()) {
        size if size < leading_word(0.3) => 0.0,
        size if size > 0.78125 => 0.28125,
        size => size / 4.0,
    };
    (1.0 - taken)
        - ((0.5 * square - taken) - (square * (square * horner(square, &COSINE)) - r * low))
}
