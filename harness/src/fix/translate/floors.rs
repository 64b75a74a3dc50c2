//! Rounds a value to an integer, exactly.
//!
//! Two facts do most of the work. For a positive integer d, ⌊x/d⌋ = ⌊⌊x⌋/d⌋. And the floor of a root of x ≥ 0 is that
//! of the root of ⌊x⌋.

use nestfloor::reference::{Binary, Node, NodeId, Rationality, Relation, Unary};
use rug::Rational;

use super::value::{Combination, Constant, Multiple, Radical, Ratio};
use super::{Obstacle, Translated, Translator};
use crate::fix::Method;
use crate::fix::integers::{Int, Step};

impl Translator<'_> {
    /// The rounding `op` of the node `id`. It fails without an obstacle if the value has no floor in integers.
    pub(super) fn rounded_node(&mut self, op: Unary, id: NodeId) -> Result<Int, Option<Obstacle>> {
        match (self.value(id), self.program.formula().node(id).clone()) {
            (Ok(value), _) => self.rounded(op, &value)?.ok_or(None),
            // A rounding is monotone, so it may be taken first.
            (Err(_), Node::Binary(extreme @ (Binary::Min | Binary::Max), x, y)) => {
                let (x, y) = (self.rounded_node(op, x)?, self.rounded_node(op, y)?);
                Ok(if extreme == Binary::Min { self.steps.min(x, y) } else { self.steps.max(x, y) })
            }
            (Err(_), Node::If(condition, then, otherwise)) => {
                let truth = self.condition(condition)?.ok_or(None)?;
                let (then, otherwise) =
                    (self.rounded_node(op, then)?, self.rounded_node(op, otherwise)?);
                Ok(self.choice(truth, then, otherwise))
            }
            (Err(obstacle), _) => Err(Some(obstacle)),
        }
    }

    fn rounded(&mut self, op: Unary, x: &Combination) -> Translated<Option<Int>> {
        let nearest = |this: &mut Self, x: &Combination| {
            let half = this.of_rational((1, 2));
            this.add(x, &half).map_or(Ok(None), |raised| this.floor(&raised))
        };
        let half_down =
            |this: &mut Self| Ok(nearest(this, &x.negated())?.map(|size| this.steps.neg(size)));
        if let Some([above, below]) = x.as_ratio().map(|x| self.fraction(x)) {
            if self.steps.constant(below).is_some_and(|below| *below == 1) {
                return Ok(Some(above));
            }
            if op == Unary::Trunc && self.fits_a_word(above) {
                return Ok(Some(self.steps.quotient(above, below)));
            }
        }
        Ok(match op {
            Unary::Floor => self.floor(x)?,
            Unary::Ceil => self.ceil(x)?,
            Unary::Round => nearest(self, x)?,
            Unary::RoundAway | Unary::RoundEven if self.lacks_halves(x) => nearest(self, x)?,
            Unary::Trunc | Unary::RoundAway => {
                let upper = if op == Unary::Trunc { self.floor(x)? } else { nearest(self, x)? };
                let Some(upper) = upper else { return Ok(None) };
                // With halves up, −1/2 alone comes to 0 and should not.
                let is_natural = match op {
                    Unary::Trunc => *self.steps.low(upper) >= 0,
                    _ => {
                        *self.steps.low(upper) > 0
                            || x.as_ratio().and_then(|x| self.is_negative(x)) == Some(false)
                    }
                };
                if is_natural {
                    return Ok(Some(upper));
                }
                let lower = if op == Unary::Trunc { self.ceil(x)? } else { half_down(self)? };
                // The two differ only where x is no integer, or is a half. The lesser has its sign there.
                lower.map(|lower| {
                    self.steps.by_sign(if op == Unary::Trunc { upper } else { lower }, lower, upper)
                })
            }
            // The two differ only in a tie, where one is even.
            Unary::RoundEven => nearest(self, x)?.zip(half_down(self)?).map(|(up, down)| {
                let two = self.steps.number(2);
                let parity = self.steps.modulo(up, two);
                self.choice(parity, down, up)
            }),
            _ => None,
        })
    }

    /// Whether `x` is an integer plus a number that is whole or irrational: a root of an integer, or a multiple of an
    /// irrational constant.
    fn lacks_halves(&self, x: &Combination) -> bool {
        let is_whole = |x: &Ratio| {
            x.scale.is_integer() && self.steps.constant(x.below).is_some_and(|below| *below == 1)
        };
        is_whole(&x.rational)
            && match (x.radical.as_deref(), &x.multiples[..]) {
                (Some(radical), []) => radical.radicand.as_ratio().is_some_and(is_whole),
                (None, [multiple]) => matches!(
                    multiple.constant.value.rationality(self.program.precision()),
                    Rationality::Algebraic | Rationality::Transcendental
                ),
                _ => false,
            }
    }

    pub(super) fn ceil(&mut self, x: &Combination) -> Translated<Option<Int>> {
        if let Some([above, below]) =
            x.as_ratio().map(|x| self.fraction(x)).filter(|&[above, _]| self.fits_a_word(above))
        {
            let rest = self.steps.plus(below, -1);
            let raised = self.steps.add(above, rest);
            return Ok(Some(self.steps.floor_quotient(raised, below)));
        }
        Ok(self.floor(&x.negated())?.map(|floor| self.steps.neg(floor)))
    }

    pub(super) fn floor(&mut self, x: &Combination) -> Translated<Option<Int>> {
        if let Some(ratio) = x.as_ratio() {
            let [above, below] = self.fraction(ratio);
            if self.fits_a_word(above) && self.fits_a_word(below) {
                return Ok(Some(self.steps.floor_quotient(above, below)));
            }
            let one = self.steps.number(1);
            let multiple = Multiple {
                constant: Constant::rational(&1.into()),
                ratio: Ratio { below: one, ..ratio.clone() },
            };
            return Ok(Some(
                self.scaled(&[multiple], &Rational::new())
                    .map(|floor| self.steps.floor_quotient(floor, ratio.below))?,
            ));
        }
        let Some((x, divisor)) = self.cleared(x) else { return Ok(None) };
        let constant =
            self.steps.constant(x.rational.above).map(|above| x.rational.scale.clone() * above);
        let floor = match (x.radical.as_deref(), &x.multiples[..], constant) {
            (None, multiples, Some(offset)) => self.scaled(multiples, &offset)?,
            (radical, multiples, _) => {
                let floor = match radical {
                    None => self.scaled(multiples, &Rational::new())?,
                    Some(radical) if multiples.is_empty() => match self.floor_of_root(radical)? {
                        Some(floor) => floor,
                        None => return Ok(None),
                    },
                    Some(_) => return Ok(None),
                };
                let [whole, _] = self.fraction(&x.rational);
                self.steps.add(floor, whole)
            }
        };
        Ok(Some(self.steps.floor_quotient(floor, divisor)))
    }

    /// `x` as a value without denominators, over a positive integer. Its rational part is then whole, or else is a
    /// constant beside multiples.
    fn cleared(&mut self, x: &Combination) -> Option<(Combination, Int)> {
        let (mut x, one) = (x.clone(), self.steps.number(1));
        let mut divisor = one;
        for index in 0..=x.multiples.len() {
            let below =
                x.multiples.get(index).map_or(&x.rational, |multiple| &multiple.ratio).below;
            for ratio in
                x.multiples.iter_mut().map(|multiple| &mut multiple.ratio).chain([&mut x.rational])
            {
                match ratio.below == below {
                    true => ratio.below = one,
                    false => ratio.above = self.steps.mul(ratio.above, below),
                }
            }
            divisor = self.steps.mul(divisor, below);
        }
        if x.radical.is_some() || self.steps.constant(x.rational.above).is_none() {
            let denominator = x.rational.scale.denom().clone();
            for ratio in
                x.multiples.iter_mut().map(|multiple| &mut multiple.ratio).chain([&mut x.rational])
            {
                ratio.scale *= &denominator;
            }
            divisor = self.steps.times(divisor, denominator);
        }
        if let Some(radical) = &x.radical {
            let factor = self.of_integer(divisor);
            x.radical = Some(self.radical_times(radical, &factor)?.into());
        }
        Some((x, divisor))
    }

    fn floor_of_root(&mut self, radical: &Radical) -> Translated<Option<Int>> {
        let Radical { is_negated, ref radicand, index } = *radical;
        self.uses(Method::Root);
        let root = |this: &mut Self, x: Int| {
            let natural = this.steps.at_least(x, 0);
            if *this.steps.high(natural) < 2 {
                natural
            } else {
                this.steps.push_monotone(Step::Root(natural, index))
            }
        };
        // ⌊−x⌋ = −⌈x⌉. A root is above r just where its radicand is above r^index, and so has a ceiling above that.
        let negative = |this: &mut Self, ceiling: Int| {
            let below = this.steps.plus(ceiling, -1);
            let (root, is_positive) =
                (root(this, below), this.steps.test(Relation::Greater, ceiling));
            let size = this.steps.add(root, is_positive);
            this.steps.neg(size)
        };
        Ok(match (index % 2, is_negated) {
            (0, false) => self.floor(radicand)?.map(|floor| root(self, floor)),
            (0, true) => self.ceil(radicand)?.map(|ceiling| negative(self, ceiling)),
            _ => self.floor(&if is_negated { radicand.negated() } else { radicand.clone() })?.map(
                |floor| {
                    let size = self.steps.neg(floor);
                    let (negative, natural) = (negative(self, size), root(self, floor));
                    self.steps.by_sign(floor, negative, natural)
                },
            ),
        })
    }
}
