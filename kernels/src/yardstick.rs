//! Holds a kernel's terms against the exact ones, 64 at a time.
//!
//! The exact side gives integers w, with q·x from w to w + s for each true value x. The *slack* s is 0 or 1.
//! For a computed g, let D = q·g − w and T = q·tolerance. Then g is right if |D| ≤ T − s, and wrong if
//! |D| > T + s.
//!
//! D is worked out from estimates (see `estimates.rs`), as d. Let M be the sum of the sizes of q·g and w.
//! The two estimates cost 2^-90·M, and that of q and the roundings at the size of their lower parts under
//! 2^-100·M. Underflow costs under q·2^-999. The two other roundings are relative to d, to first order. So
//! |d − D| < 2^-51·|d| + E, for E = 2^-88·M + 2^-700. The thresholds are moved by a relative 2^-40, which
//! covers the first part, and the roundings in the comparison itself.
//!
//! With no tolerance that never shows a term right. Equal estimates do, where both are exact.

use fearless_simd::{dispatch, prelude::*};
use rug::{Integer, Rational};

use crate::backends::{Dd, DoubleDouble};
use crate::numbers::elementary::power_of_two;
use crate::numbers::estimates::{
    ACCURACY_BITS, EXACT_BELOW, EstimateBuffer, Estimates, SplitEstimates,
};
use crate::{Backend, CertifiedKernel, InstructionSet, Kernel, Precision};

/// The 2^-88 of E: the estimates' error, with room for the rest.
const RELATIVE_ERROR: f64 = power_of_two(2 - ACCURACY_BITS);
/// The 2^-700 of E.
const UNDERFLOW: f64 = power_of_two(-700);
/// A longer q could make more of an underflow than [`UNDERFLOW`].
const MOST_SCALE_BITS: u32 = 290;
const _: () = assert!(power_of_two(MOST_SCALE_BITS as i64 - 999) < UNDERFLOW);
/// The relative amount by which thresholds are moved. Any that is well above 2^-51 would do.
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
    criterion: Criterion,
    set: InstructionSet,
    buffers: [EstimateBuffer; 2],
    bytes: [Vec<Bytes>; 2],
    marks: Vec<Marks>,
}

/// What a term is held against.
#[derive(Clone, Copy)]
struct Criterion {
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
        let criterion = Criterion {
            scale: pair,
            is_exact: !is_floored && *scale == pair.high,
            right_below: (scaled.clone() - slack).to_f64().min(f64::MAX) * (1.0 - THRESHOLD_MARGIN),
            wrong_above: (scaled + slack).to_f64() * (1.0 + THRESHOLD_MARGIN),
        };
        Self {
            criterion,
            set,
            buffers: Default::default(),
            bytes: Default::default(),
            marks: Vec::new(),
        }
    }

    /// Takes the right answers from `exact`, for the block that it ran last.
    pub fn against<'a>(&'a mut self, exact: &'a CertifiedKernel) -> Marker<'a> {
        let Self { criterion, set, buffers: [right, buffer], bytes, marks } = self;
        Marker {
            criterion: *criterion,
            set: *set,
            want: exact.split_numerators(right),
            buffer,
            bytes,
            marks,
        }
    }
}

/// A [`Yardstick`] with the right answers for one block.
pub struct Marker<'a> {
    criterion: Criterion,
    set: InstructionSet,
    want: SplitEstimates<'a>,
    buffer: &'a mut EstimateBuffer,
    bytes: &'a mut [Vec<Bytes>; 2],
    marks: &'a mut Vec<Marks>,
}

impl Marker<'_> {
    /// The marks for `kernel`, which has run the same block. There may be none, if every term is right.
    pub fn mark(&mut self, kernel: &dyn Kernel) -> &mut [Marks] {
        let Self { criterion, want, buffer, bytes, marks, .. } = self;
        let got = kernel.estimates(buffer);
        let count = want.upper.len();
        assert!(got.high.len() == count, "the kernels ran different blocks");
        let is_unscaled = criterion.is_exact && criterion.scale.high == 1.0;
        let is_equality = is_unscaled && criterion.wrong_above == 0.0 && got.low.is_none();
        dispatch!(self.set.level(), simd => {
            let sides = Sides { simd, criterion: *criterion, got, want: *want };
            let is_settled = match want.lower {
                _ if !is_equality => false,
                None => sides.mark::<EQUAL_DOUBLES>(bytes, marks),
                Some(_) => sides.mark::<EQUAL>(bytes, marks),
            };
            if !is_settled {
                _ = if is_unscaled { sides.mark::<UNSCALED>(bytes, marks) } else { sides.mark::<SCALED>(bytes, marks) };
            }
        });
        self.marks
    }
}

// The cases, each of which is a part of the next.
/// The exact side has no `low` either, and so is never infinite.
const EQUAL_DOUBLES: u8 = 0;
/// T is 0, and the computed side has no `low`.
const EQUAL: u8 = 1;
/// q is 1, and s is 0.
const UNSCALED: u8 = 2;
const SCALED: u8 = 3;

/// The `high` and `low` of the computed side, and then those of the exact side.
type Group<'a> = [&'a [f64; Marks::TERMS]; 4];
/// A bit for each term of a group.
type Bytes = [u8; Marks::TERMS / 8];

struct Sides<'a, S> {
    simd: S,
    criterion: Criterion,
    got: Estimates<'a>,
    want: SplitEstimates<'a>,
}

/// Some lanes that are wrong, and some that are right. A NaN is neither, and every overflow leads to one.
struct Verdicts<S: Simd> {
    wrong: S::mask64s,
    right: S::mask64s,
}

impl<S: Simd> Sides<'_, S> {
    /// Returns whether no mark is open. The bits go by way of `bytes`, where each can be stored as it comes.
    #[inline(always)]
    fn mark<const CASE: u8>(&self, bytes: &mut [Vec<Bytes>; 2], marks: &mut Vec<Marks>) -> bool {
        const ZEROS: [f64; Marks::TERMS] = [0.0; Marks::TERMS];
        let count = self.want.upper.len();
        bytes
            .iter_mut()
            .for_each(|bytes| bytes.resize(count.div_ceil(Marks::TERMS), Bytes::default()));
        let [wrong, right] = bytes;
        let columns = [Some(self.got.high), self.got.low, Some(self.want.upper), self.want.lower];
        let columns = columns.map(|column| column.unwrap_or_default().as_chunks());
        let [got, got_low, want, want_low] = columns.map(|(whole, _)| whole);
        // Once one term is not right, more are likely.
        let mut all_right = true;
        for (index, ((wrong, right), (got, want))) in
            wrong.iter_mut().zip(&mut *right).zip(got.iter().zip(want)).enumerate()
        {
            let group = [
                got,
                got_low.get(index).unwrap_or(&ZEROS),
                want,
                want_low.get(index).unwrap_or(&ZEROS),
            ];
            all_right = all_right && self.is_right::<CASE>(group);
            match all_right {
                true => (*wrong, *right) = (0u64.to_le_bytes(), u64::MAX.to_le_bytes()),
                false => self.judge_group::<CASE>(group, wrong, right),
            }
        }
        marks.clear();
        if all_right && count.is_multiple_of(Marks::TERMS) {
            return true;
        }
        if let [Some(wrong), Some(right)] = [wrong.get_mut(got.len()), right.get_mut(got.len())] {
            let mut last = [ZEROS; 4];
            last.iter_mut()
                .zip(columns)
                .for_each(|(last, (_, rest))| last[..rest.len()].copy_from_slice(rest));
            self.judge_group::<CASE>(last.each_ref(), wrong, right);
        }
        let words = wrong.iter().zip(&*right);
        marks.extend(words.map(|(&wrong, &right)| {
            let (wrong, right) = (u64::from_le_bytes(wrong), u64::from_le_bytes(right));
            Marks { wrong, open: !(wrong | right) }
        }));
        if let Some(Marks { wrong, open }) = marks.get_mut(count / Marks::TERMS) {
            let present = !(u64::MAX << (count % Marks::TERMS));
            (*wrong, *open) = (*wrong & present, *open & present);
        }
        marks.iter().fold(0, |any, marks| any | marks.open) == 0
    }

    #[inline(always)]
    fn is_right<const CASE: u8>(&self, group: Group) -> bool {
        let mut all = S::mask64s::splat(self.simd, true);
        for lane in (0..Marks::TERMS).step_by(S::f64s::LEN) {
            all &= self.judge::<CASE>(group, lane).right;
        }
        all.all_true()
    }

    #[inline(always)]
    fn judge_group<const CASE: u8>(&self, group: Group, wrong: &mut Bytes, right: &mut Bytes) {
        for (index, (wrong, right)) in wrong.iter_mut().zip(right).enumerate() {
            let mut bits = [0; 2];
            for lane in (0..8).step_by(S::f64s::LEN) {
                let verdicts = self.judge::<CASE>(group, 8 * index + lane);
                bits[0] |= (verdicts.wrong.to_bitmask() as u8) << lane;
                bits[1] |= (verdicts.right.to_bitmask() as u8) << lane;
            }
            [*wrong, *right] = bits;
        }
    }

    #[inline(always)]
    fn judge<const CASE: u8>(&self, group: Group, lane: usize) -> Verdicts<S> {
        let mut vectors = [S::f64s::splat(self.simd, 0.0); 4];
        for (vector, column) in vectors.iter_mut().zip(group) {
            *vector = S::f64s::from_slice(self.simd, &column[lane..][..S::f64s::LEN]);
        }
        let ([got, got_low, mut want, mut want_low], criterion) = (vectors, &self.criterion);
        if CASE == EQUAL_DOUBLES {
            let is_number = (got - want).abs().simd_lt(f64::INFINITY);
            return Verdicts { wrong: is_number & got.simd_ne(want), right: got.simd_eq(want) };
        }
        // `ordered_sum`. The products are exact, whether or not they are fused.
        let upper = want;
        want = upper.mul_add(self.want.base, want_low);
        want_low -= upper.mul_add(-self.want.base, want);
        if CASE == EQUAL {
            let are_exact = (got.abs() + want.abs()).simd_lt(EXACT_BELOW);
            let right = are_exact & got.simd_eq(want) & want_low.simd_eq(0.0);
            return Verdicts { wrong: are_exact & !right, right };
        }
        let (mut high, mut low) = (got, got_low);
        let mut is_exact = want.abs().simd_lt(if criterion.is_exact { EXACT_BELOW } else { 0.0 });
        if CASE == SCALED {
            // For a `low` of 0 and a q of one double, this product is exact. As q is an integer, nothing underflows.
            let DoubleDouble { high: q, low: q_low } = criterion.scale;
            high *= q;
            low = got.mul_add(q_low, got_low.mul_add(q, got.mul_sub_precise(q, high)));
            is_exact &= got_low.simd_eq(0.0);
        }
        let distance = ((high - want) + (low - want_low)).abs();
        let error = (high.abs() + want.abs()).mul_add(RELATIVE_ERROR, UNDERFLOW);
        let is_equal = is_exact & high.simd_eq(want) & low.simd_eq(want_low);
        Verdicts {
            wrong: (distance - error).simd_gt(criterion.wrong_above),
            right: is_equal | (distance + error).simd_lt(criterion.right_below),
        }
    }
}
