//! Reciprocals, square roots, logarithms and exponentials, as sums of products.
//!
//! Each is a series in a small number. Its sums carry their own errors, so what is proved here is only how small
//! that number is, and what the series leaves out. The places that are asked for on the way are estimates: if
//! they are too few, a floor is in doubt more often.

use nestfloor_reference::Interval;
use rug::Rational;

use super::super::circuit::Analytic;
use super::number::{INTERVAL_BITS, Number, Summand, ends, interval, size_bits};
use super::plan::Operation;
use super::planner::Planner;
use super::seed::{LOG_SCALE_BITS, MOST_SPREAD, Seed, SeedFunction};
use super::sum::Sum;
use crate::numbers::elementary::power_of_two;
use crate::{Precision, Real};

/// Places beyond those of the result, for the errors on the way to it.
const SPARE_BITS: i32 = 8;
/// The exponential's argument is halved until it is below 2 to minus this.
const EXP_SMALLNESS: i32 = 10;
/// The exponential of a larger number would have too many limbs.
const MOST_EXPONENT_BITS: i32 = 15;
/// A seed's argument must be known to so many bits.
const SEED_BITS: i32 = 50;

fn two_to(exponent: i32) -> Rational {
    Rational::from(1) << exponent
}

/// An e with 2^e ≤ x for each x in `range`, which are all positive.
fn least_bits(range: &Interval) -> i32 {
    range.low().get_exp().map_or(0, |bits| bits - 1)
}

impl Analytic {
    /// Holds its value at each point of `x`. `None` if the planner cannot take them all.
    pub(super) fn range(self, x: &Interval) -> Option<Interval> {
        let (is_positive, has_sign) = (*x.low() > 0, *x.abs().low() > 0);
        match self {
            Self::Abs => has_sign.then(|| x.abs()),
            Self::Reciprocal => has_sign.then(|| x.pow(Rational::NEG_ONE, INTERVAL_BITS)),
            Self::InverseRoot => is_positive.then(|| x.pow(&(-1, 2).into(), INTERVAL_BITS)),
            Self::Log => is_positive.then(|| x.log(INTERVAL_BITS)),
            Self::Exp => (size_bits(x) <= MOST_EXPONENT_BITS).then(|| x.exp(INTERVAL_BITS)),
        }
    }

    /// The places to which an argument in `x` is needed, for `bits` places of a `value`.
    pub(super) fn argument_bits(self, x: &Interval, value: &Interval, bits: i32) -> i32 {
        let significant = |bits: i32| bits.max(SEED_BITS) + SPARE_BITS - least_bits(&x.abs());
        match self {
            Self::Abs => bits,
            Self::Reciprocal | Self::InverseRoot => significant(bits + size_bits(value)),
            Self::Log => significant(bits),
            Self::Exp => bits + size_bits(value) + SPARE_BITS,
        }
    }
}

impl Planner<'_> {
    /// `function` of `x`, to about `bits` places.
    pub(super) fn apply(&mut self, function: Analytic, x: Number, bits: i32) -> Option<Number> {
        let (range, is_negative) = (function.range(&x.range)?, *x.range.high() < 0);
        let value = match function {
            Analytic::Abs if is_negative => x.negated(),
            Analytic::Abs => x,
            Analytic::Reciprocal if is_negative => {
                self.inverse_root(&x.negated(), 1, bits)?.negated()
            }
            Analytic::Reciprocal => self.inverse_root(&x, 1, bits)?,
            Analytic::InverseRoot => self.inverse_root(&x, 2, bits)?,
            Analytic::Log => self.log(&x, bits)?,
            Analytic::Exp => self.exp(&x, bits)?,
        };
        Some(Number { range, ..value })
    }

    /// x^(-1/m), for an m of 1 or 2.
    ///
    /// Let t = x/2^(mj) be from 1 to 2^σ. Its seed r is within a relative 2^-48 + 2^(σ−W) of t^(-1/m). So
    /// e = 1 − t·r^m is below 2^-a in size, for a = min(46, W − σ − 2), and t^(-1/m) = r·(1 − e)^(-1/m).
    fn inverse_root(&mut self, x: &Number, m: i32, bits: i32) -> Option<Number> {
        let j = least_bits(&x.range).div_euclid(m);
        let spread = size_bits(&x.range) - m * j;
        let smallness = (self.script.encoding.width().cast_signed() - spread - 2).min(46);
        let places = (bits - j).max(0) + SPARE_BITS;
        let seed = self.seed(
            if m == 1 { SeedFunction::Reciprocal } else { SeedFunction::InverseRoot },
            x,
            m * j,
            interval(0, 1, 0),
        )?;
        let t = self.scaled(x, -m * j, places)?;
        let power =
            if m == 1 { seed.clone() } else { self.product(&seed, &seed, places + spread)? };
        let e = self.one_less(&t, &power, places, smallness)?;
        let series =
            self.series(&e, places, |k, before| before * Rational::from((m * (k - 1) + 1, m * k)))?;
        let seed = self.scaled(&seed, -j, places + j)?;
        self.product(&seed, &series, bits + 2)
    }

    /// Let t = x/2^k ≤ 1. Its seed gives a y that is within 2^(5−W) + 2^-44 + 2^-49 of −log t, as `log` is within
    /// 16u of a value below 32. So e = 1 − t·exp(y) is below 2^-a in size, for a = min(42, W − 7), and
    /// log t = −y − e·Σ e^k/(k + 1).
    fn log(&mut self, x: &Number, bits: i32) -> Option<Number> {
        let (encoding, k) = (self.script.encoding, size_bits(&x.range));
        let (spread, places) = (k - least_bits(&x.range), bits.max(0) + SPARE_BITS);
        let smallness = (encoding.width().cast_signed() - 7).min(42);
        // −log t is at most `spread`·log 2, and the seed's error is far less than the rest of `spread`.
        let seed = self.seed(SeedFunction::MinusLog, x, k, interval(0, spread, -LOG_SCALE_BITS))?;
        let y = self.scaled(&seed, LOG_SCALE_BITS, encoding.bits_of(1))?;
        let (t, growth) = (self.scaled(x, -k, places + 2 * spread)?, self.exp(&y, places)?);
        let e = self.one_less(&t, &growth, places, smallness)?;
        let series =
            self.series(&e, places - smallness, |k, before| before * Rational::from((k, k + 1)))?;
        let shift = &Real::from(2).log(Precision::default()).ok()? * &k.into();
        let (shift, one) = (self.constant(&shift, places)?, Number::integer(1, encoding));
        self.combine(
            &[[&shift, &one], [&y.negated(), &one], [&e.negated(), &series]],
            bits + 2,
            None,
        )
    }

    /// exp(c)·exp((x − c)/2^s)^(2^s), for an integer c ≤ x.
    fn exp(&mut self, x: &Number, bits: i32) -> Option<Number> {
        let [start, end] = ends(&x.range, 0)?;
        let halvings =
            (end.clone() - &start + 1u32).significant_bits().cast_signed() + EXP_SMALLNESS;
        let scale = Real::from(start.clone()).exp(Precision::default()).ok()?;
        let value_bits = size_bits(&x.range.exp(INTERVAL_BITS));
        let places = (bits + value_bits).max(0) + halvings + SPARE_BITS;
        let (shrink, one) = (
            self.constant(&two_to(-halvings).into(), halvings)?,
            Number::integer(1, self.script.encoding),
        );
        let offset = self.constant(&(-start * two_to(-halvings)).into(), halvings)?;
        let small = self.combine(&[[&shrink, x], [&offset, &one]], places, None)?;
        let mut power = self.series(&small, places, |k, before| before / k)?;
        for _ in 0..halvings {
            power = self.product(&power, &power, places)?;
        }
        let scale = self.constant(&scale, bits + size_bits(&power.range) + 2)?;
        self.product(&scale, &power, bits + 2)
    }

    /// Σ cₖ·x^k to about `bits` places, where c₀ = 1, and `next` gives each cₖ from k and the one before.
    ///
    /// The coefficients must not grow. Then for |x| ≤ 1/2, those from the T-th on come to at most 2·c_T·|x|^T.
    fn series(
        &mut self,
        x: &Number,
        bits: i32,
        next: impl Fn(i32, Rational) -> Rational,
    ) -> Option<Number> {
        let smallness = Some(-size_bits(&x.range)).filter(|&bits| bits >= 1)?.min(bits.max(1));
        let (mut coefficients, mut count) = (vec![Rational::from(1)], 0);
        let left_out = loop {
            count += 1;
            let coefficient = next(count, coefficients.last()?.clone());
            let left_out = coefficient.clone() >> (smallness * count - 1);
            if left_out <= two_to(-bits) {
                break Interval::between(&-left_out.clone(), &left_out, INTERVAL_BITS);
            }
            coefficients.push(coefficient);
        };
        let (one, mut sum) =
            (Number::integer(1, self.script.encoding), Number::integer(0, self.script.encoding));
        for (k, coefficient) in (0..count).zip(coefficients).rev() {
            let places = bits - smallness * k + 2;
            let coefficient = self.constant(&coefficient.into(), places)?;
            sum = if k == count - 1 {
                coefficient
            } else {
                self.combine(&[[&coefficient, &one], [&sum, x]], places, None)?
            };
        }
        let [range, error] = [&sum.range, &sum.error].map(|x| x.add(&left_out, INTERVAL_BITS));
        Some(Number { range, error, ..sum })
    }

    /// The seed of `function` for t = `x`/2^`shift`, which is known to be in `range`. It is taken as exact.
    fn seed(
        &mut self,
        function: SeedFunction,
        x: &Number,
        shift: i32,
        range: Interval,
    ) -> Option<Number> {
        let (encoding, least) = (self.script.encoding, least_bits(&x.range));
        let is_plain =
            x.summands.iter().all(|summand| summand.slot.is_some() && !summand.is_negative);
        // A number that is held in more limbs than it needs has zeros at the top.
        let summands = x
            .summands
            .iter()
            .filter(|summand| encoding.bits_of(summand.weight) <= size_bits(&x.range));
        let is_known = size_bits(&x.error) <= least - SEED_BITS;
        (is_plain && is_known && size_bits(&x.range) - least <= MOST_SPREAD).then_some(())?;
        let input = |summand: &Summand| {
            Some((summand.slot?, power_of_two((encoding.bits_of(summand.weight) - shift).into())))
        };
        let (inputs, out) =
            // The three highest limbs, as `seed.rs` assumes.
            (summands.rev().take(3).map(input).collect::<Option<_>>()?, self.script.slot());
        self.script.operations.push(Operation::Seed(Seed { function, inputs, out }));
        let summand = Summand {
            slot: Some(out),
            bound: encoding.largest_limb(),
            weight: -1,
            is_negative: false,
        };
        Some(Number::exact(vec![summand], range))
    }

    /// 1 − x·y, which is known to be below 2^-`smallness` in size.
    fn one_less(&mut self, x: &Number, y: &Number, bits: i32, smallness: i32) -> Option<Number> {
        let one = Number::integer(1, self.script.encoding);
        self.combine(
            &[[&one, &one], [&x.clone().negated(), y]],
            bits,
            Some(interval(-1, 1, -smallness)),
        )
    }

    /// x·2^`shift`.
    fn scaled(&mut self, x: &Number, shift: i32, bits: i32) -> Option<Number> {
        let factor = self.constant(&two_to(shift).into(), -shift)?;
        let lowest =
            |x: &Number| x.summands.iter().map(|summand| summand.weight).min().unwrap_or(0);
        // More places than the two have would be zeros.
        let all = self.script.encoding.bits_of(-lowest(x) - lowest(&factor));
        self.product(&factor, x, bits.min(all))
    }

    pub(super) fn product(&mut self, x: &Number, y: &Number, bits: i32) -> Option<Number> {
        self.combine(&[[x, y]], bits, None)
    }

    /// A sum of `products`, to about `bits` places. It may be known to lie in a narrower `range` than theirs.
    fn combine(
        &mut self,
        products: &[[&Number; 2]],
        bits: i32,
        range: Option<Interval>,
    ) -> Option<Number> {
        let mut sum = Sum::new(self.script.encoding, bits);
        for [x, y] in products {
            self.script.spend(x.summands.len() * y.summands.len())?;
            sum.add_product(x, y);
        }
        sum.range = range.unwrap_or(sum.range);
        self.script.columns(sum).number()
    }
}
