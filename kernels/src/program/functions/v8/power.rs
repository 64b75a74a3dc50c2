//! V8's `pow`: 2^(y·log₂x), with the logarithm and the product each in a short part and a tail.

use std::f64::consts::{LN_2, LOG2_E};

use super::{horner, leading_word};
use crate::numbers::elementary::power_of_two;

/// Of the series of (3/2)·log((1 + s)/(1 − s)), from its term in s⁵ on.
const LOG_SERIES: [f64; 6] = [
    5.99999999999994648725e-01,
    4.28571428578550184252e-01,
    3.33333329818377432918e-01,
    2.72728123808534006489e-01,
    2.30660745775561754067e-01,
    2.06975017800338417784e-01,
];
/// Of the series of z·(e^z + 1)/(e^z − 1), from its term in z² on.
const EXP_SERIES: [f64; 5] = [
    1.66666666666666019037e-01,
    -2.77777777770155933842e-03,
    6.61375632143793436117e-05,
    -1.65339022054652515390e-06,
    4.13813679705723846039e-08,
];

/// A number as a part whose products are exact, and the rest.
#[derive(Clone, Copy)]
struct Split {
    short: f64,
    tail: f64,
}

const LOG2_OF_THREE_HALVES: Split =
    Split { short: 5.84962487220764160156e-01, tail: 1.35003920212974897128e-08 };
/// 2/(3 ln 2), whole and split.
const SERIES_TO_LOG2: (f64, Split) = (
    9.61796693925975554329e-01,
    Split { short: 9.61796700954437255859e-01, tail: -7.02846165095275826516e-09 },
);
const SPLIT_LOG2_E: Split =
    Split { short: 1.44269502162933349609e+00, tail: 1.92596299112661746887e-08 };
const SPLIT_LN_2: Split =
    Split { short: 6.93147182464599609375e-01, tail: -1.90465429995776804525e-09 };

impl Split {
    fn of_sum(large: f64, small: f64) -> Self {
        let short = leading_word(large + small);
        Self { short, tail: small - (short - large) }
    }
}

pub(crate) fn pow(x: f64, y: f64) -> f64 {
    if y.is_nan() || x.abs() == 1.0 && y.is_infinite() {
        return f64::NAN;
    }
    // Special operands, and results at the ends of the range, come out as in the `libm` crate.
    let usual = libm::pow(x, y);
    if !usual.is_finite()
        || usual == 0.0
        || !(x.is_finite() && x != 0.0 && x.abs() != 1.0)
        || [0.0, 1.0, -1.0, 2.0, 0.5].contains(&y)
    {
        return usual;
    }
    let log = if leading_word(y.abs()) > power_of_two(31) {
        log2_near_one(x.abs())
    } else {
        log2(x.abs())
    };
    let short_y = leading_word(y);
    exp2(short_y * log.short, (y - short_y) * log.short + y * log.tail).copysign(usual)
}

fn log2_near_one(x: f64) -> Split {
    let d = x - 1.0;
    let rest = d * d * (0.5 - d * (1.0 / 3.0 - d * 0.25));
    Split::of_sum(SPLIT_LOG2_E.short * d, d * SPLIT_LOG2_E.tail - rest * LOG2_E)
}

/// x = 2^k·m, and m is taken relative to a centre of 1 or 3/2.
fn log2(x: f64) -> Split {
    /// About √(3/2) and √3.
    const BORDERS: [f64; 2] =
        [f64::from_bits(0x3ff3_988f << 32), f64::from_bits(0x3ffb_b67a << 32)];
    let (half_m, above) = libm::frexp(x);
    let none = Split { short: 0.0, tail: 0.0 };
    let (m, k, centre, of_centre) = match 2.0 * half_m {
        m if m < BORDERS[0] => (m, above - 1, 1.0, none),
        m if m < BORDERS[1] => (m, above - 1, 1.5, LOG2_OF_THREE_HALVES),
        _ => (half_m, above, 1.0, none),
    };
    let (above, reciprocal) = (m - centre, 1.0 / (m + centre));
    let (s, short_s) = (above * reciprocal, leading_word(above * reciprocal));
    // m + centre, cut to a leading word by integer arithmetic on that of m.
    let word =
        ((m.to_bits() >> 33) | 0x2000_0000) + if centre == 1.0 { 0x8_0000 } else { 0xc_0000 };
    let below = f64::from_bits(word << 32);
    let tail_s = reciprocal * ((above - short_s * below) - short_s * (m - (below - centre)));

    let (square, short_square) = (s * s, short_s * short_s);
    let series = square * square * horner(square, &LOG_SERIES) + tail_s * (short_s + s);
    let short = leading_word(3.0 + short_square + series);
    let factor = Split { short, tail: series - ((short - 3.0) - short_square) };
    let product = Split::of_sum(short_s * factor.short, tail_s * factor.short + factor.tail * s);

    let (scale, split_scale) = SERIES_TO_LOG2;
    let (high, low) = (
        split_scale.short * product.short,
        split_scale.tail * product.short + product.tail * scale + of_centre.tail,
    );
    let k = f64::from(k);
    let short = leading_word(((high + low) + of_centre.short) + k);
    Split { short, tail: low - (((short - k) - of_centre.short) - high) }
}

/// 2^(high + low).
fn exp2(high: f64, low: f64) -> f64 {
    let total = leading_word(high + low);
    let whole = if total.abs() > 0.5 { total.round() } else { 0.0 };
    let fraction = Split::of_sum(high - whole, low);
    let (large, small) = (
        fraction.short * SPLIT_LN_2.short,
        fraction.tail * LN_2 + fraction.short * SPLIT_LN_2.tail,
    );
    let z = large + small;
    let lost = small - (z - large);
    let corrected = z - z * z * horner(z * z, &EXP_SERIES);
    // V8 has the lost part inside the divisor, where fdlibm takes it from the quotient.
    let rest = z * corrected / ((corrected - 2.0) - (lost + z * lost));
    libm::scalbn(1.0 - (rest - z), whole as i32)
}
