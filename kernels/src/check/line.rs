//! Finds where a line comes near an integer.

use nestfloor_reference::Evaluator;
use rug::{Integer, Rational};

use crate::inputs::convergent_denominators;
use crate::{Precision, Real, interrupt};

/// slope·index + intercept, to more places than its ties need.
pub(super) struct Line {
    slope: Rational,
    intercept: Rational,
    /// Those of the slope's convergents.
    denominators: Vec<Integer>,
}

/// `x` to as many places as a line needs on indices of `bits` bits: a product with one loses that many, and few ties
/// are nearer than 2^-bits.
fn cut(x: &Real, bits: u32) -> Option<Rational> {
    // With a word to spare.
    let places = 2 * bits + 64;
    let floor = || x.floor_scaled(places as i32, Precision::default()).ok();
    x.as_rational().cloned().or_else(|| Some(Rational::from(floor()?) >> places))
}

impl Line {
    /// The one that meets `curve` at two indices, for indices within 2^`bits` of those.
    pub(super) fn through(curve: &Evaluator, [a, b]: [&Integer; 2], bits: u32) -> Option<Self> {
        let [start, end] = [cut(&curve.at(a).ok()?, bits)?, cut(&curve.at(b).ok()?, bits)?];
        let slope = (end - &start) / Integer::from(b - a);
        let denominators = convergent_denominators(&slope.clone().into(), bits);
        Some(Self { intercept: start - slope.clone() * a, slope, denominators })
    }

    /// A line that stands for `curve` near `anchor`, and how far it does so, which is at most `reach`.
    ///
    /// Within r of the anchor a line comes about 1/r from an integer, and parts from the curve by c·r². So r³ = 1/c.
    pub(super) fn chord(
        curve: &Evaluator,
        anchor: &Integer,
        reach: &Integer,
    ) -> Option<(Self, Integer)> {
        let bits = reach.significant_bits();
        let at = |steps: i32| cut(&curve.at(&(reach.clone() * steps + anchor)).ok()?, bits);
        let bend = (at(-1)? + at(1)? - at(0)? * 2u32).abs() / reach.clone().square();
        // Over a length L the curve leaves its chord by about bend·L², and the nearest tie is about 1/L. So L³ =
        // 1/bend.
        let straight = (bend != 0).then(|| bend.recip().floor().into_numer_denom().0.root(3));
        let reach = straight.unwrap_or_else(|| reach.clone()).clamp(&1, reach);
        Some((Self::through(curve, [anchor, &Integer::from(anchor + &reach)], bits)?, reach))
    }

    /// Indices within a few times `reach` of `anchor`, at which it is near an integer.
    ///
    /// A step of a convergent's denominator moves a line only a little, mod 1, and each moves it less than the one
    /// before. So steps of each in turn bring it toward an integer. One more step of the last two gives the ties on
    /// either side.
    pub(super) fn near_ties(&self, anchor: &Integer, reach: &Integer) -> Vec<Integer> {
        let usable = &self.denominators[..self.denominators.partition_point(|q| q <= reach)];
        // In units of 1/`one`, all is an integer, and no step needs a common divisor.
        let one = self.slope.denom().clone().lcm(self.intercept.denom());
        let centred = |x: Integer| x.div_rem_round(one.clone()).1;
        let [slope, intercept] =
            [&self.slope, &self.intercept].map(|x| (x.clone() * &one).into_numer_denom().0);
        let (mut index, mut gap) = (anchor.clone(), centred(slope.clone() * anchor + intercept));
        for q in usable {
            interrupt::heed();
            let shift = centred(slope.clone() * q);
            if shift == 0 {
                break;
            }
            let most = Integer::from(reach / q);
            let steps = gap.clone().div_rem_round(shift.clone()).0.clamp(&-most.clone(), &most);
            gap -= shift * &steps;
            index -= steps * q;
        }
        let beside =
            usable.iter().rev().take(2).flat_map(|q| [index.clone() - q, index.clone() + q]);
        beside.chain([index.clone()]).collect()
    }
}
