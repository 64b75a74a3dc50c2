//! The exact values that integers can stand for, and arithmetic on them. `None` is a result with no such form.

use nestfloor::reference::Binary;
use nestfloor::{Formula, Real};
use rug::{Integer, Rational};

use super::{MOST_BITS, Translator};
use crate::fix::integers::Int;

/// The largest index of a root. This limit and the next two are round numbers, which keep a printed function short.
pub(super) const MOST_INDEX: u32 = 16;
/// The largest power that is multiplied out.
const MOST_POWER: u32 = 64;
/// The most irrational constants in one combination.
const MOST_MULTIPLES: usize = 12;

/// scale·above/below, where `below` is positive.
#[derive(Clone)]
pub(super) struct Ratio {
    pub scale: Rational,
    pub above: Int,
    pub below: Int,
}

#[derive(Clone)]
pub(super) struct Constant {
    pub formula: Formula,
    pub value: Real,
}

/// A ratio times a constant that is not known to be rational.
#[derive(Clone)]
pub(super) struct Multiple {
    pub constant: Constant,
    pub ratio: Ratio,
}

/// A real root, or its negative.
#[derive(Clone)]
pub(super) struct Radical {
    pub is_negated: bool,
    pub radicand: Combination,
    pub index: u32,
}

/// The sum of its parts.
#[derive(Clone)]
pub(super) struct Combination {
    pub rational: Ratio,
    pub multiples: Vec<Multiple>,
    pub radical: Option<Box<Radical>>,
}

impl From<Ratio> for Combination {
    fn from(rational: Ratio) -> Self {
        Self { rational, multiples: Vec::new(), radical: None }
    }
}

impl Constant {
    pub(super) fn rational(x: &Rational) -> Self {
        Self { formula: Formula::number(x), value: x.clone().into() }
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        Self {
            formula: self.formula.binary(Binary::Mul, &other.formula),
            value: &self.value * &other.value,
        }
    }
}

impl Ratio {
    pub(super) fn scaled(&self, factor: impl Into<Rational>) -> Self {
        Self { scale: factor.into() * &self.scale, ..*self }
    }
}

impl Combination {
    pub(super) fn as_ratio(&self) -> Option<&Ratio> {
        (self.multiples.is_empty() && self.radical.is_none()).then_some(&self.rational)
    }

    /// Its root, if that is all of it.
    fn as_radical(&self) -> Option<&Radical> {
        self.radical.as_deref().filter(|_| self.multiples.is_empty() && self.rational.scale == 0)
    }

    pub(super) fn negated(&self) -> Self {
        let multiple =
            |multiple: &Multiple| Multiple { ratio: multiple.ratio.scaled(-1), ..multiple.clone() };
        let radical = |radical: &Radical| {
            Radical { is_negated: !radical.is_negated, ..radical.clone() }.into()
        };
        Self {
            rational: self.rational.scaled(-1),
            multiples: self.multiples.iter().map(multiple).collect(),
            radical: self.radical.as_deref().map(radical),
        }
    }

    /// Its parts but the root, each with its constant unless that is 1.
    fn parts(&self) -> impl Iterator<Item = (Option<&Constant>, &Ratio)> {
        let multiples =
            self.multiples.iter().map(|multiple| (Some(&multiple.constant), &multiple.ratio));
        [(None, &self.rational)].into_iter().chain(multiples).filter(|(_, ratio)| ratio.scale != 0)
    }
}

impl Translator<'_> {
    pub(super) fn of_rational(&mut self, scale: impl Into<Rational>) -> Combination {
        let one = self.steps.number(1);
        Ratio { scale: scale.into(), above: one, below: one }.into()
    }

    pub(super) fn of_integer(&mut self, above: Int) -> Combination {
        match self.steps.constant(above).cloned() {
            Some(x) => self.of_rational(x),
            None => Ratio { scale: 1.into(), above, below: self.steps.number(1) }.into(),
        }
    }

    pub(super) fn of_constant(&mut self, constant: Constant) -> Option<Combination> {
        let (zero, one) = (self.of_rational(0), self.of_rational(1));
        let exponent =
            constant.value.enclose(nestfloor::Precision::MIN_BITS).abs().high().get_exp();
        (exponent < Some(MOST_BITS as i32))
            .then(|| self.with_part(zero, Some(constant), one.rational))?
    }

    /// Its numerator and its positive denominator.
    pub(super) fn fraction(&mut self, x: &Ratio) -> [Int; 2] {
        [self.steps.times(x.above, x.scale.numer()), self.steps.times(x.below, x.scale.denom())]
    }

    /// Whether `x` is at most 0 for all inputs, or else at least 0. `None` if its bounds show neither.
    pub(super) fn is_negative(&self, x: &Ratio) -> Option<bool> {
        let is_flipped = x.scale < 0;
        match self.steps.bounds(x.above) {
            [low, _] if *low >= 0 => Some(is_flipped),
            [_, high] if *high <= 0 => Some(!is_flipped),
            _ => None,
        }
    }

    /// Two ratios as integer multiples of one positive unit.
    pub(super) fn alike(&mut self, [x, y]: [&Ratio; 2]) -> ([Int; 2], Ratio) {
        let common = Integer::from(x.scale.numer().gcd_ref(y.scale.numer())).max(1.into());
        let scale = Rational::from((common, x.scale.denom().clone().lcm(y.scale.denom())));
        let is_shared = x.below == y.below;
        let multiples = [(x, y), (y, x)].map(|(own, other)| {
            let above = if is_shared { own.above } else { self.steps.mul(own.above, other.below) };
            self.steps.times(above, (own.scale.clone() / &scale).into_numer_denom().0)
        });
        let below = if is_shared { x.below } else { self.steps.mul(x.below, y.below) };
        (multiples, Ratio { scale, above: self.steps.number(1), below })
    }

    /// `x`, with a literal numerator moved into its scale, unless it is too long.
    pub(super) fn tidied(&mut self, x: Ratio) -> Option<Ratio> {
        let sizes = [
            x.scale.numer().significant_bits(),
            x.scale.denom().significant_bits(),
            self.steps.bits(x.above),
            self.steps.bits(x.below),
        ];
        sizes.iter().all(|&bits| bits <= MOST_BITS).then(|| {
            match self.steps.constant(x.above).cloned() {
                Some(above) => Ratio { above: self.steps.number(1), ..x.scaled(above) },
                None => x,
            }
        })
    }

    fn sum(&mut self, x: &Ratio, y: &Ratio) -> Option<Ratio> {
        match (x.scale == 0, y.scale == 0) {
            (true, _) => self.tidied(y.clone()),
            (_, true) => self.tidied(x.clone()),
            _ if (x.above, x.below) == (y.above, y.below) => {
                self.tidied(Ratio { scale: x.scale.clone() + &y.scale, ..*x })
            }
            _ => {
                let ([x, y], unit) = self.alike([x, y]);
                let above = self.steps.add(x, y);
                self.tidied(Ratio { above, ..unit })
            }
        }
    }

    /// `sum` + `constant`·`ratio`. Constants that have a rational ratio share a multiple, so that they
    /// cancel exactly.
    fn with_part(
        &mut self,
        mut sum: Combination,
        constant: Option<Constant>,
        ratio: Ratio,
    ) -> Option<Combination> {
        let precision = self.program.precision();
        let Some(constant) = constant else {
            return Some(Combination { rational: self.sum(&sum.rational, &ratio)?, ..sum });
        };
        if let Some(factor) = constant.value.to_rational(precision) {
            return self.with_part(sum, None, ratio.scaled(factor));
        }
        let factor_of = |multiple: &Multiple| {
            constant.value.div(&multiple.constant.value, precision).ok()?.to_rational(precision)
        };
        match sum
            .multiples
            .iter()
            .enumerate()
            .find_map(|(index, multiple)| Some((index, factor_of(multiple)?)))
        {
            Some((index, factor)) => {
                sum.multiples[index].ratio =
                    self.sum(&sum.multiples[index].ratio, &ratio.scaled(factor))?
            }
            None => sum.multiples.push(Multiple { constant, ratio: self.tidied(ratio)? }),
        }
        sum.multiples.retain(|multiple| multiple.ratio.scale != 0);
        (sum.multiples.len() <= MOST_MULTIPLES).then_some(sum)
    }

    pub(super) fn add(&mut self, x: &Combination, y: &Combination) -> Option<Combination> {
        (x.radical.is_none() || y.radical.is_none()).then_some(())?;
        let start = Combination { radical: x.radical.clone().or(y.radical.clone()), ..x.clone() };
        y.parts().try_fold(start, |sum, (constant, ratio)| {
            self.with_part(sum, constant.cloned(), ratio.clone())
        })
    }

    pub(super) fn mul(&mut self, x: &Combination, y: &Combination) -> Option<Combination> {
        let mut product = self.of_rational(0);
        for ((a, p), (b, q)) in x.parts().flat_map(|part| y.parts().map(move |other| (part, other)))
        {
            let constant = a.zip(b).map(|(a, b)| a.times(b)).or(a.or(b).cloned());
            let (above, below) =
                (self.steps.mul(p.above, q.above), self.steps.mul(p.below, q.below));
            product = self.with_part(
                product,
                constant,
                Ratio { scale: p.scale.clone() * &q.scale, above, below },
            )?;
        }
        let radical = match (x.radical.as_deref(), y.radical.as_deref()) {
            (None, None) => return Some(product),
            (Some(radical), None) => self.radical_times(radical, y)?,
            (None, Some(radical)) => self.radical_times(radical, x)?,
            (Some(_), Some(_)) => {
                let (x, y) =
                    x.as_radical().zip(y.as_radical()).filter(|(x, y)| x.index == y.index)?;
                Radical {
                    is_negated: x.is_negated != y.is_negated,
                    radicand: self.mul(&x.radicand, &y.radicand)?,
                    index: x.index,
                }
            }
        };
        Some(Combination { radical: Some(radical.into()), ..product })
    }

    /// A `factor` of one part goes under the root, if that is odd or the factor keeps its sign.
    pub(super) fn radical_times(
        &mut self,
        radical: &Radical,
        factor: &Combination,
    ) -> Option<Radical> {
        let [(constant, ratio)] = factor.parts().collect::<Vec<_>>()[..] else { return None };
        let sign = constant.map_or(Some(false), |x| {
            x.value.sign(self.program.precision()).ok().map(|sign| sign.is_lt())
        });
        let is_flipped = radical.index.is_multiple_of(2) && sign? != self.is_negative(ratio)?;
        let power = self.whole_power(factor, radical.index)?;
        let radicand = self.mul(&radical.radicand, &power)?;
        Some(Radical {
            is_negated: radical.is_negated != is_flipped,
            radicand,
            index: radical.index,
        })
    }

    fn whole_power(&mut self, x: &Combination, exponent: u32) -> Option<Combination> {
        let mut power = self.of_rational(1);
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.mul(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul(&power, x)?;
            }
        }
        Some(power)
    }

    pub(super) fn rational_power(
        &mut self,
        x: &Combination,
        exponent: &Rational,
    ) -> Option<Combination> {
        let size = exponent.numer().as_abs().to_u32().filter(|&size| size <= MOST_POWER)?;
        let index = exponent.denom().to_u32().filter(|&index| index <= MOST_INDEX)?;
        self.may_lack_values |=
            index > 1 && x.as_ratio().and_then(|x| self.is_negative(x)) != Some(false);
        let base = if *exponent < 0 { self.reciprocal(x)? } else { x.clone() };
        let power = self.whole_power(&base, size)?;
        Some(self.root(&power, index))
    }

    pub(super) fn root(&mut self, x: &Combination, index: u32) -> Combination {
        if index == 1 {
            return x.clone();
        }
        self.may_lack_values |= index.is_multiple_of(2)
            && x.as_ratio().and_then(|x| self.is_negative(x)) != Some(false);
        Combination {
            radical: Some(Radical { is_negated: false, radicand: x.clone(), index }.into()),
            ..self.of_rational(0)
        }
    }

    pub(super) fn reciprocal(&mut self, x: &Combination) -> Option<Combination> {
        if let Some(radical) = x.as_radical() {
            let radicand = self.reciprocal(&radical.radicand)?;
            return Some(Combination {
                radical: Some(Radical { radicand, ..radical.clone() }.into()),
                ..x.clone()
            });
        }
        let [(constant, ratio)] = x.parts().filter(|_| x.radical.is_none()).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let constant = match constant {
            None => None,
            Some(Constant { formula, value }) => Some(Constant {
                formula: Formula::number(1).binary(Binary::Div, formula),
                value: Real::from(1).div(value, self.program.precision()).ok()?,
            }),
        };
        // Where the divisor is 0 the formula has no value, or the quotient is in a branch that is not taken.
        let size = self.steps.abs(ratio.above);
        self.may_lack_values |= *self.steps.low(size) == 0;
        let negative = self.steps.neg(ratio.below);
        let above = self.steps.by_sign(ratio.above, negative, ratio.below);
        let ratio = Ratio {
            scale: ratio.scale.clone().recip(),
            above,
            below: self.steps.at_least(size, 1),
        };
        let zero = self.of_rational(0);
        self.with_part(zero, constant, ratio)
    }
}
