//! Holds a kernel's terms against the exact ones, 64 at a time.
//!
//! The exact side gives integers w, with q·x from w to w + s for each true value x. The *slack* s is 0 or 1.
//! For a computed g, let D = q·g − w and T = q·tolerance. Then g is right if |D| ≤ T − s, and wrong if
//! |D| > T + s.
//!
//! D is worked out from [estimates](crate::estimates), as d. Let M be the sum of the sizes of q·g and w.
//! The two estimates cost 2^-90·M, and that of q and the roundings at the size of their lower parts under
//! 2^-100·M. Underflow costs under q·2^-999. The two other roundings are relative to d, to first order. So
//! |d − D| < 2^-51·|d| + E, for E = 2^-88·M + 2^-700. The thresholds are moved by a relative 2^-40, which
//! covers the first part, and the roundings in the test itself.
//!
//! With no tolerance that never shows a term right. Equal estimates do, where both are exact.

use fearless_simd::{dispatch, prelude::*};
use rug::{Integer, Rational};

use crate::backends::{Dd, DoubleDouble};
use crate::elementary::power_of_two;
use crate::estimates::{ACCURACY_BITS, EXACT_BELOW, EstimateBuffer, Estimates};
use crate::{Backend, CertifiedKernel, InstructionSet, Kernel, Precision};

const RELATIVE_ERROR: f64 = power_of_two(2 - ACCURACY_BITS);
const UNDERFLOW: f64 = power_of_two(-700);
/// A longer q could make more of an underflow than [`UNDERFLOW`].
const MOST_SCALE_BITS: u32 = 290;
const _: () = assert!(power_of_two(MOST_SCALE_BITS as i64 - 999) < UNDERFLOW);
const THRESHOLD_MARGIN: f64 = power_of_two(-40);

/// What is known of 64 terms, with a bit for each. Those in neither word are right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    /// These are numbers, and wrong.
    pub wrong: u64,
    /// These must be judged one by one.
    pub open: u64,
}

impl Marks {
    /// How many terms it is for.
    pub const TERMS: usize = u64::BITS as usize;
}

/// Tells most right terms from wrong ones, without any long arithmetic.
pub struct Yardstick {
    test: Test,
    set: InstructionSet,
    buffers: [EstimateBuffer; 2],
    marks: Vec<Marks>,
}

#[derive(Clone, Copy)]
struct Test {
    /// q.
    scale: DoubleDouble,
    /// Whether q is its `high` alone, and s is 0.
    is_exact: bool,
    /// Under T − s.
    right_below: f64,
    /// Over T + s.
    wrong_above: f64,
}

impl Yardstick {
    /// For an exact kernel whose numerators are the true values times `scale`, or with `is_floored` the floors
    /// of those products.
    pub fn new(
        scale: &Integer,
        is_floored: bool,
        tolerance: &Rational,
        set: InstructionSet,
    ) -> Self {
        let pair = Dd.nearest(&scale.clone().into(), Precision::default()).ok();
        let pair = pair
            .filter(|_| scale.significant_bits() <= MOST_SCALE_BITS)
            .unwrap_or(DoubleDouble::UNKNOWN);
        let (scaled, slack) = (tolerance.clone() * scale, u32::from(is_floored));
        let test = Test {
            scale: pair,
            is_exact: !is_floored && *scale == pair.high,
            right_below: (scaled.clone() - slack).to_f64().min(f64::MAX) * (1.0 - THRESHOLD_MARGIN),
            wrong_above: (scaled + slack).to_f64() * (1.0 + THRESHOLD_MARGIN),
        };
        Self { test, set, buffers: Default::default(), marks: Vec::new() }
    }

    /// Takes the right answers from `exact`, for the block that it ran last.
    pub fn against<'a>(&'a mut self, exact: &'a CertifiedKernel) -> Marker<'a> {
        let Self { test, set, buffers: [right, buffer], marks } = self;
        Marker { test: *test, set: *set, want: exact.numerators(right), buffer, marks }
    }
}

/// A [`Yardstick`] with the right answers for one block.
pub struct Marker<'a> {
    test: Test,
    set: InstructionSet,
    want: Estimates<'a>,
    buffer: &'a mut EstimateBuffer,
    marks: &'a mut Vec<Marks>,
}

impl Marker<'_> {
    /// The marks for `kernel`, which has run the same block.
    pub fn mark(&mut self, kernel: &dyn Kernel) -> &mut [Marks] {
        let Self { test, want, buffer, marks, .. } = self;
        let got = kernel.estimates(buffer);
        let is_unscaled = test.is_exact && test.scale.high == 1.0;
        let is_equality = is_unscaled && test.wrong_above == 0.0 && got.low.is_none();
        dispatch!(self.set.level(), simd => {
            let sides = Sides { simd, test: *test, got, want: *want };
            match (is_equality, is_unscaled) {
                (true, _) if want.low.is_none() => sides.mark::<EQUAL_DOUBLES>(marks),
                (true, _) => sides.mark::<EQUAL>(marks),
                (_, true) => sides.mark::<UNSCALED>(marks),
                _ => sides.mark::<SCALED>(marks),
            }
        });
        self.marks
    }
}

// The cases, each of which is a part of the next.
/// The exact side has no `low` either.
const EQUAL_DOUBLES: u8 = 0;
/// T is 0, and the computed side has no `low`.
const EQUAL: u8 = 1;
/// q is 1, and s is 0.
const UNSCALED: u8 = 2;
const SCALED: u8 = 3;

/// The `high` and `low` of the computed side, and then those of the exact side.
type Group<'a> = [&'a [f64; Marks::TERMS]; 4];

struct Sides<'a, S> {
    simd: S,
    test: Test,
    got: Estimates<'a>,
    want: Estimates<'a>,
}

/// Some lanes that are wrong, and some that are right. A NaN is neither, and every overflow leads to one.
struct Verdicts<S: Simd> {
    wrong: S::mask64s,
    right: S::mask64s,
}

impl<S: Simd> Sides<'_, S> {
    #[inline(always)]
    fn mark<const CASE: u8>(&self, marks: &mut Vec<Marks>) {
        const ZEROS: [f64; Marks::TERMS] = [0.0; Marks::TERMS];
        let columns = [Some(self.got.high), self.got.low, Some(self.want.high), self.want.low];
        let columns = columns.map(|column| column.unwrap_or_default().as_chunks());
        let count = self.want.high.len();
        assert!(
            self.got.high.len() == count && self.got.base == 1.0,
            "the kernels ran different blocks"
        );
        let mut last = [ZEROS; 4];
        if !count.is_multiple_of(Marks::TERMS) {
            last.iter_mut()
                .zip(columns)
                .for_each(|(last, (_, rest))| last[..rest.len()].copy_from_slice(rest));
        }
        marks.resize(count.div_ceil(Marks::TERMS), Marks::default());
        for (index, marks) in marks.iter_mut().enumerate() {
            let mut group =
                if index < count / Marks::TERMS { [&ZEROS; 4] } else { last.each_ref() };
            for (group, (whole, _)) in group.iter_mut().zip(columns) {
                *group = whole.get(index).unwrap_or(group);
            }
            *marks = self.decided::<CASE>(group).unwrap_or_else(
                #[inline(always)]
                || {
                    if CASE == SCALED {
                        self.undecided::<SCALED>(group)
                    } else {
                        self.undecided::<UNSCALED>(group)
                    }
                },
            );
        }
        if let Some(Marks { wrong, open }) = marks.get_mut(count / Marks::TERMS) {
            let present = !(u64::MAX << (count % Marks::TERMS));
            (*wrong, *open) = (*wrong & present, *open & present);
        }
    }

    /// The marks, if none is open. That spares gathering a second word.
    #[inline(always)]
    fn decided<const CASE: u8>(&self, group: Group) -> Option<Marks> {
        let (mut wrong, mut are_decided) = (0, S::mask64s::splat(self.simd, true));
        for lane in (0..Marks::TERMS).step_by(S::f64s::LEN) {
            let verdicts = self.judge::<CASE>(group, lane);
            wrong |= verdicts.wrong.to_bitmask() << lane;
            are_decided &= verdicts.wrong | verdicts.right;
        }
        are_decided.all_true().then_some(Marks { wrong, open: 0 })
    }

    #[inline(always)]
    fn undecided<const CASE: u8>(&self, group: Group) -> Marks {
        let (mut wrong, mut right) = (0, 0);
        for lane in (0..Marks::TERMS).step_by(S::f64s::LEN) {
            let verdicts = self.judge::<CASE>(group, lane);
            wrong |= verdicts.wrong.to_bitmask() << lane;
            right |= verdicts.right.to_bitmask() << lane;
        }
        Marks { wrong, open: !(wrong | right) }
    }

    #[inline(always)]
    fn judge<const CASE: u8>(&self, group: Group, lane: usize) -> Verdicts<S> {
        let mut vectors = [S::f64s::splat(self.simd, 0.0); 4];
        for (vector, column) in vectors.iter_mut().zip(group) {
            *vector = S::f64s::from_slice(self.simd, &column[lane..][..S::f64s::LEN]);
        }
        let ([got, got_low, mut want, mut want_low], test) = (vectors, &self.test);
        if CASE > EQUAL_DOUBLES {
            let upper = want * self.want.base;
            want = upper + want_low;
            want_low -= want - upper;
        }
        if CASE <= EQUAL {
            // A difference of doubles is 0 only if they are equal, and a `low` is no step from `want` to a double.
            let distance = if CASE == EQUAL {
                (got - want).abs() + want_low.abs()
            } else {
                (got - want).abs()
            };
            let is_exact = if CASE == EQUAL {
                (distance + want.abs()).simd_lt(EXACT_BELOW)
            } else {
                distance.simd_lt(f64::INFINITY)
            };
            let differs = distance.simd_gt(0.0);
            return Verdicts { wrong: is_exact & differs, right: is_exact & !differs };
        }
        let (mut high, mut low) = (got, got_low);
        let mut is_exact = want.abs().simd_lt(if test.is_exact { EXACT_BELOW } else { 0.0 });
        if CASE == SCALED {
            // For a `low` of 0 and a q of one double, this product is exact. As q is an integer, nothing underflows.
            let DoubleDouble { high: q, low: q_low } = test.scale;
            high *= q;
            low = got.mul_add(q_low, got_low.mul_add(q, got.mul_sub_precise(q, high)));
            is_exact &= got_low.simd_eq(0.0);
        }
        let distance = ((high - want) + (low - want_low)).abs();
        let error = (high.abs() + want.abs()).mul_add(RELATIVE_ERROR, UNDERFLOW);
        let is_equal = is_exact & high.simd_eq(want) & low.simd_eq(want_low);
        Verdicts {
            wrong: (distance - error).simd_gt(test.wrong_above),
            right: is_equal | (distance + error).simd_lt(test.right_below),
        }
    }
}
