//! How large each step's exact value is: at one n, or for all n of a range.

use nestfloor_reference::Interval;
use rug::float::Round;
use rug::{Float, Rational};

use crate::program::{BinaryOp, Step, Steps, UnaryOp};
use crate::{Function, Precision, Range, Real};

/// What is known of a step's exact values.
pub(super) struct Size {
    /// Bounds on their magnitudes.
    pub least: Float,
    pub most: Float,
    pub may_be_negative: bool,
    /// A number of binary places that holds them all, if there is one.
    pub places: Option<u32>,
    /// A number of significant bits that holds them all, if there is one.
    pub digits: Option<u32>,
}

fn places_of(x: &Rational) -> Option<u32> {
    x.denom().is_power_of_two().then(|| x.denom().significant_bits() - 1)
}

impl Size {
    fn within(interval: &Interval, places: Option<u32>) -> Self {
        let size = interval.abs();
        let whole_bits = if size.high().is_zero() { Some(0) } else { size.high().get_exp() };
        let digits =
            places.zip(whole_bits).map(|(places, bits)| places.saturating_add_signed(bits));
        let least = Float::with_val_round(64, size.low(), Round::Down).0;
        let most = Float::with_val_round(64, size.high(), Round::Up).0;
        Self { least, most, may_be_negative: *interval.low() < 0, places, digits }
    }

    fn loosened(self) -> Self {
        let slack = crate::elementary::power_of_two(-30);
        Self { least: self.least * (1.0 - slack), most: self.most * (1.0 + slack), ..self }
    }

    /// One exact value. Its bounds depend on that alone.
    pub(super) fn of(x: &Real, precision: Precision) -> Self {
        let Some(rational) = x.as_rational() else {
            let near = x.to_float(40, precision).ok().and_then(|near| near.to_rational());
            let around = |near: Rational| {
                let slack = near.clone().abs() >> 39u32;
                Interval::between(&(near.clone() - &slack), &(near + slack), 64)
            };
            return Self::within(&near.map_or_else(Interval::everything, around), None);
        };
        let places = places_of(rational);
        let odd_bits =
            rational.numer().significant_bits() - rational.numer().find_one(0).unwrap_or(0);
        Self {
            digits: places.map(|_| odd_bits),
            ..Self::within(&Interval::between(rational, rational, 64), places)
        }
    }
}

/// The sizes of all steps on `range`, by interval arithmetic.
pub(super) fn on_range(steps: &Steps, range: &Range, precision: Precision) -> Vec<Size> {
    let bits = 64 + 2 * range.first().significant_bits().max(range.last().significant_bits());
    let between = |low: i32, high: i32| Interval::between(&low.into(), &high.into(), 2);
    let (mut intervals, mut places): (Vec<Interval>, Vec<Option<u32>>) = Default::default();
    let mut sizes = Vec::new();
    for &step in &steps.list {
        let constant = |x: usize| {
            if let Step::Constant(k) = steps.list[x] {
                steps.constants[k].as_rational()
            } else {
                None
            }
        };
        let log_to = |x: usize, base: i32| {
            intervals[x].log(bits).mul(
                &Interval::between(&base.into(), &base.into(), 8)
                    .log(bits)
                    .pow(Rational::NEG_ONE, bits),
                bits,
            )
        };
        let (interval, own_places) = match step {
            Step::N => {
                (Interval::between(&range.first().into(), &range.last().into(), bits), Some(0))
            }
            Step::Constant(k) => (
                steps.constants[k].enclose(bits),
                steps.constants[k].as_rational().and_then(places_of),
            ),
            Step::Unary(UnaryOp::Neg, x) => (intervals[x].negated(), places[x]),
            Step::Unary(UnaryOp::Abs, x) => (intervals[x].abs(), places[x]),
            Step::Unary(UnaryOp::Floor, x) => (intervals[x].floor(), Some(0)),
            Step::Unary(UnaryOp::Sqrt, x) => (intervals[x].abs().pow(&(1, 2).into(), bits), None),
            Step::Unary(UnaryOp::Apply(function), x) => {
                let value = match function {
                    Function::Root(index) => intervals[x].pow(&(1, index).into(), bits),
                    Function::Exp => intervals[x].exp(bits),
                    Function::Log => intervals[x].log(bits),
                    Function::Log2 => log_to(x, 2),
                    Function::Log10 => log_to(x, 10),
                };
                (value, None)
            }
            Step::Binary(op, x, y) => {
                let (a, b, both) = (&intervals[x], &intervals[y], places[x].zip(places[y]));
                let finer = both.map(|(a, b)| a.max(b));
                match op {
                    BinaryOp::Add => (a.add(b, bits), finer),
                    BinaryOp::Sub if steps.list[y] == Step::Unary(UnaryOp::Floor, x) => {
                        (between(0, 1), finer)
                    }
                    BinaryOp::Sub => (a.add(&b.negated(), bits), finer),
                    BinaryOp::Mul => (a.mul(b, bits), both.and_then(|(a, b)| a.checked_add(b))),
                    BinaryOp::Div => {
                        let of_reciprocal = constant(y)
                            .filter(|y| **y != 0)
                            .and_then(|y| places_of(&y.clone().recip()));
                        (
                            a.mul(&b.pow(Rational::NEG_ONE, bits), bits),
                            places[x].zip(of_reciprocal).and_then(|(a, b)| a.checked_add(b)),
                        )
                    }
                    BinaryOp::Pow if constant(x).is_some_and(|x| *x == -1) => {
                        (between(-1, 1), Some(0))
                    }
                    BinaryOp::Pow => (b.mul(&a.log(bits), bits).exp(bits), None),
                }
            }
        };
        sizes.push(match step {
            Step::Constant(k) => Size::of(&steps.constants[k], precision),
            Step::N | Step::Unary(UnaryOp::Floor, _) => Size::within(&interval, own_places),
            // One term's bounds are a little loose, and must not pass those of its range.
            _ => Size::within(&interval, own_places).loosened(),
        });
        intervals.push(interval);
        places.push(own_places);
    }
    sizes
}
