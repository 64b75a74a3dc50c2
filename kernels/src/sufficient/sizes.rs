//! How large each step's exact value is: at one n, or for all n of a range.

use nestfloor_reference::{Inputs, Interval, Spacing};
use rug::float::Round;
use rug::{Float, Rational};

use crate::program::functions::Magnitude;
use crate::program::{BinaryOp, Kind, Step, Steps, UnaryOp};
use crate::{Precision, Range, Real};

/// Sizes below 2 to minus this get no bound. Products of the others stay far from MPFR's underflow, where
/// a bound would turn into 0.
pub(super) const MOST_ZEROS: i32 = 1 << 22;
/// The bits of a bound on a size or an error: one word, since a bound need not be tight.
pub(super) const BOUND_BITS: u32 = 64;
/// The bits to which one irrational value is rounded. They only set how tight its bounds are.
const VALUE_BITS: u32 = 40;

pub(super) fn is_vanishing(x: &Float) -> bool {
    x.get_exp().is_some_and(|exponent| exponent < -MOST_ZEROS)
}

/// What is known of a step's exact values.
pub(super) struct Size {
    pub magnitude: Magnitude,
    /// For an integer step, whether it is sure neither to fail nor to leave its type.
    pub fits: bool,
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
        let least = Float::with_val_round(BOUND_BITS, size.low(), Round::Down).0;
        let most = Float::with_val_round(BOUND_BITS, size.high(), Round::Up).0;
        Self {
            magnitude: Magnitude { least, most, may_be_negative: *interval.low() < 0 },
            fits: true,
            places,
            digits,
        }
    }

    pub(super) fn unknown() -> Self {
        Self::within(&Interval::everything(), None)
    }

    /// Whether each value is 0, 1, 2, 4, ….
    pub(super) fn is_whole_power_of_two(&self) -> bool {
        self.places == Some(0)
            && self.digits.is_some_and(|digits| digits <= 1)
            && !self.magnitude.may_be_negative
    }

    /// Wider by a relative 2^-30, which is far more than the 2^(2 − [`VALUE_BITS`]) by which one value's bounds are
    /// loose.
    fn loosened(mut self) -> Self {
        let slack = crate::numbers::elementary::power_of_two(-30);
        self.magnitude.least *= 1.0 - slack;
        self.magnitude.most *= 1.0 + slack;
        self
    }

    /// One exact value. Its bounds depend on that alone.
    pub(super) fn of(x: &Real, precision: Precision) -> Self {
        let Some(rational) = x.as_rational() else {
            let near = x
                .to_float(VALUE_BITS, precision)
                .ok()
                .filter(|near| !is_vanishing(near))
                .and_then(|near| near.to_rational());
            let around = |near: Rational| {
                // Twice what rounding to nearest can lose.
                let slack = near.clone().abs() >> (VALUE_BITS - 1);
                Interval::between(&(near.clone() - &slack), &(near + slack), BOUND_BITS)
            };
            return Self::within(&near.map_or_else(Interval::everything, around), None);
        };
        let places = places_of(rational);
        let odd_bits =
            rational.numer().significant_bits() - rational.numer().find_one(0).unwrap_or(0);
        Self {
            digits: places.map(|_| odd_bits),
            ..Self::within(&Interval::between(rational, rational, BOUND_BITS), places)
        }
    }
}

/// Some terms: those of a range of positions whose inputs are among some of their values.
pub(crate) struct Region {
    pub range: Range,
    /// For each input, the indices of those values.
    pub indices: Vec<Range>,
}

impl Region {
    /// One that has all the terms of `range`.
    pub(crate) fn of_range(inputs: Option<&Inputs>, range: Range) -> Self {
        let of_input = |inputs: &Inputs, k: usize| {
            let last_index = inputs.list()[k].values().count().clone() - 1u32;
            let [first, last] = [range.first(), range.last()].map(|n| inputs.index(k, n));
            // Its values start again, unless the range is shorter than one round of them less a stride.
            let is_short = range.count() <= last_index.clone() * inputs.stride(k);
            let indices = Range::new(first, last).ok().filter(|_| is_short);
            indices.unwrap_or_else(|| Range::new(0, last_index).expect("not empty"))
        };
        let indices = inputs
            .iter()
            .flat_map(|inputs| (0..inputs.list().len()).map(|k| of_input(inputs, k)))
            .collect();
        Self { range, indices }
    }
}

/// The sizes of all steps on `region`, by interval arithmetic.
pub(super) fn on_region(steps: &Steps, region: &Region) -> Vec<Size> {
    let range = &region.range;
    // Any precision is sound. This one holds n², with a word to spare.
    let bits = 64 + 2 * range.first().significant_bits().max(range.last().significant_bits());
    let mut encloser = Encloser { steps, region, bits, intervals: Vec::new(), places: Vec::new() };
    let mut sizes = Vec::new();
    for (position, &step) in steps.list.iter().enumerate() {
        let (interval, places) = encloser.enclose(step);
        let size = match step {
            Step::Constant(k) => Size::of(&steps.constants[k].exact, steps.precision),
            Step::N | Step::Unary(UnaryOp::Floor, _) => Size::within(&interval, places),
            // One term's bounds are a little loose, and must not pass those of its range.
            _ => only_value(&interval)
                .map_or_else(
                    || Size::within(&interval, places),
                    |x| Size::of(&x.into(), steps.precision),
                )
                .loosened(),
        };
        let ends = steps.ty(position).as_integer().and_then(|ty| ty.ends());
        let is_inside =
            ends.is_none_or(|[least, most]| *interval.low() >= least && *interval.high() <= most);
        sizes.push(Size { fits: is_inside && size.magnitude.most.is_finite(), ..size });
        encloser.intervals.push(interval);
        encloser.places.push(places);
    }
    sizes
}

/// Encloses each step on a region, from the extents of those before it.
struct Encloser<'a> {
    steps: &'a Steps,
    region: &'a Region,
    bits: u32,
    intervals: Vec<Interval>,
    places: Vec<Option<u32>>,
}

/// An interval that holds a step's values, and a number of binary places that does.
type Extent = (Interval, Option<u32>);

/// The number in `interval`, if there is just one, and it is short.
fn only_value(interval: &Interval) -> Option<Rational> {
    let (low, high) = (interval.low(), interval.high());
    // As a fraction it takes as many bits as its exponent says. The limit is just a round number.
    (low == high && low.get_exp().is_none_or(|exponent| exponent.abs() < 1024))
        .then(|| low.to_rational())?
}

fn between(low: i32, high: i32) -> Interval {
    Interval::between(&low.into(), &high.into(), 2)
}

impl Encloser<'_> {
    fn constant(&self, x: usize) -> Option<&Rational> {
        let Step::Constant(k) = self.steps.list[x] else { return None };
        self.steps.constants[k].exact.as_rational()
    }

    fn enclose(&self, step: Step) -> Extent {
        let Self { steps, region: Region { range, .. }, bits, ref intervals, ref places } = *self;
        match step {
            Step::N => {
                (Interval::between(&range.first().into(), &range.last().into(), bits), Some(0))
            }
            Step::Input(k) => self.input(steps.inputs(), k),
            Step::Constant(k) => {
                let value = &steps.constants[k].exact;
                (value.enclose(bits), value.as_rational().and_then(places_of))
            }
            Step::Unary(op, x) => self.unary(op, x),
            Step::Binary(op, x, y) => self.binary(op, x, y),
            Step::Quotient(x, y) => self.binary(BinaryOp::Div, x, y),
            Step::Fused(x, y, z) => {
                let of_product = places[x].zip(places[y]).and_then(|(a, b)| a.checked_add(b));
                let sum = intervals[x].mul(&intervals[y], bits).add(&intervals[z], bits);
                (sum, of_product.zip(places[z]).map(|(a, b)| a.max(b)))
            }
            Step::Integer(op, x, y) => (op.enclose(&intervals[x], &intervals[y], bits), Some(0)),
            Step::Convert(x) => (intervals[x].clone(), places[x]),
            Step::Keep(_) | Step::Compare(..) | Step::Select(..) | Step::Fail(_) => {
                (Interval::everything(), None)
            }
        }
    }

    fn input(&self, inputs: &Inputs, k: usize) -> Extent {
        let values = inputs.list()[k].values();
        // Two words at least, however short the position is. Any precision is sound.
        let interval = values.enclose(&self.region.indices[k], self.bits.max(128));
        let places = match values.spacing() {
            // No float has more places than the digits of its type below the least of them.
            Spacing::Floats { width, .. } => {
                let digits = width.binade().ilog2() as i32 + 1;
                interval.abs().low().get_exp().map(|exponent| (digits - exponent).max(0) as u32)
            }
            Spacing::Even { .. } => {
                Kind::of_values(values).denominator().and_then(|q| places_of(&(1, q).into()))
            }
            _ => values.are_integers().then_some(0),
        };
        (interval, places)
    }

    fn unary(&self, op: UnaryOp, x: usize) -> Extent {
        let (a, bits) = (&self.intervals[x], self.bits);
        match op {
            UnaryOp::Neg => (a.negated(), self.places[x]),
            UnaryOp::Abs => (a.abs(), self.places[x]),
            UnaryOp::Floor => (a.floor(), Some(0)),
            UnaryOp::Round(_) => (a.floor().hull(a.negated().floor().negated()), Some(0)),
            UnaryOp::Sign => (between(-1, 1), Some(0)),
            UnaryOp::Sqrt => (a.abs().pow(&(1, 2).into(), bits), None),
            UnaryOp::Apply(function) => (function.enclose(a, bits), None),
            UnaryOp::Nearest(_) => (Interval::everything(), None),
        }
    }

    fn binary(&self, op: BinaryOp, x: usize, y: usize) -> Extent {
        let (a, b, bits) = (&self.intervals[x], &self.intervals[y], self.bits);
        let both = self.places[x].zip(self.places[y]);
        let finer = both.map(|(a, b)| a.max(b));
        match op {
            BinaryOp::Add => (a.add(b, bits), finer),
            BinaryOp::Sub if self.steps.list[y] == Step::Unary(UnaryOp::Floor, x) => {
                (between(0, 1), finer)
            }
            BinaryOp::Sub => (a.add(&b.negated(), bits), finer),
            BinaryOp::Mul => (a.mul(b, bits), both.and_then(|(a, b)| a.checked_add(b))),
            BinaryOp::Div => {
                let divisor = self.constant(y).cloned().or_else(|| only_value(b));
                let of_reciprocal = divisor.filter(|y| *y != 0).and_then(|y| places_of(&y.recip()));
                let places = self.places[x].zip(of_reciprocal).and_then(|(a, b)| a.checked_add(b));
                (a.mul(&b.pow(Rational::NEG_ONE, bits), bits), places)
            }
            BinaryOp::Pow if self.constant(x).is_some_and(|x| *x == -1) => {
                (between(-1, 1), Some(0))
            }
            BinaryOp::Pow => (
                b.mul(&a.log(bits), bits).exp(bits),
                finer.filter(|&places| places == 0 && *b.low() >= 0),
            ),
            BinaryOp::Min(_) | BinaryOp::Max(_) => (a.clone().hull(b.clone()), finer),
            BinaryOp::Apply(function) => (function.enclose(a, b, bits), None),
            BinaryOp::FloorQuotient
            | BinaryOp::Modulo
            | BinaryOp::SquaredPower
            | BinaryOp::ToPlaces(_)
            | BinaryOp::Nearest(_) => (Interval::everything(), None),
        }
    }
}
