//! What a backend does to its input, operation by operation, in exact arithmetic.

use std::cmp::Ordering;

use rug::{Integer, Rational};

use super::super::{LinearError, first_where, up_to};
use super::links::{Cut, Link, Links};
use super::number_type::{FloatSystem, NumberType, Radix};
use super::staircase::{Direction, GridRounding, Staircase};
use crate::program::Excess;
use crate::{Range, Rounding};

/// The links, on an input that is `slope`·n + `offset` at the position n.
pub(super) struct Chain<'a> {
    pub links: &'a Links,
    pub slope: Rational,
    pub offset: Rational,
}

/// The backend's floor, on a piece where each rounding keeps its grid, as two staircases in turn.
pub(super) struct Piece {
    pub first: Staircase,
    pub second: Staircase,
    /// Whether an integer has wrapped around, which it may do any number of times.
    pub wraps: bool,
}

/// How a link goes at some n. It is monotone in n while the earlier links keep theirs.
#[derive(Clone, PartialEq)]
struct Regime {
    /// Of the exact result.
    sign: Ordering,
    /// What is added before the rounding, and that rounding.
    rounding: Option<(Rational, GridRounding)>,
    spill: Spill,
}

/// What becomes of a result beside the type's range.
#[derive(Clone, PartialEq)]
enum Spill {
    Fits,
    /// This is added.
    Wraps(Integer),
    /// It becomes this.
    Saturates(Integer),
    Fails,
    /// What comes of it is not worked out here.
    Unknown(&'static str),
}

impl Link {
    fn rounding(&self, exact: &Rational, radix: Radix) -> Option<(Rational, GridRounding)> {
        use Direction::{Down, NearestEven, Up};
        let toward_zero = if *exact < 0 { Up } else { Down };
        let (halves, exponent, direction) = match (self.cut, self.format) {
            (Cut::FloorQuotient | Cut::Whole(Rounding::Down), _) => (0, 0, Down),
            (Cut::Whole(Rounding::Up), _) => (0, 0, Up),
            (Cut::Whole(Rounding::TowardZero), _) => (0, 0, toward_zero),
            (Cut::Whole(Rounding::HalfEven), _) => (0, 0, NearestEven),
            (Cut::Whole(Rounding::HalfAway), _) if *exact < 0 => (-1, 0, Up),
            (Cut::Whole(Rounding::HalfUp | Rounding::HalfAway), _) => (1, 0, Down),
            (_, NumberType::Integer(..)) => return None,
            (_, NumberType::Float(FloatSystem { digits, exponents, .. })) => {
                (0, (radix.exponent(exact) - digits).max(exponents.least()), NearestEven)
            }
            (Cut::Nearest, NumberType::Fixed { fraction_bits: bits, .. }) => {
                (0, -bits, NearestEven)
            }
            (Cut::Quotient, NumberType::Fixed { fraction_bits: bits, .. }) => {
                (0, -bits, toward_zero)
            }
            (Cut::Usual, NumberType::Fixed { fraction_bits: bits, .. }) => (0, -bits, Down),
        };
        Some(((halves, 2).into(), GridRounding { radix, exponent, direction }))
    }

    /// `is_caught` says whether a later step would make a number of an infinity.
    fn spill(&self, x: &Rational, is_caught: bool) -> Spill {
        let fits = match self.format {
            // Below 2^(bits − 3), two roundings leave Python's quotient within 1/4 of its integer.
            NumberType::Float(FloatSystem { bits, .. })
                if self.cut == Cut::FloorQuotient && Radix::TWO.exponent(x) > bits - 3 =>
            {
                return Spill::Unknown("Python's `//` rounds a quotient this large");
            }
            NumberType::Fixed { .. } if self.cut == Cut::FloorQuotient => {
                return Spill::Unknown("Python's `//` is covered only in floats");
            }
            NumberType::Float(FloatSystem { radix, exponents, .. }) => {
                let fits = radix.exponent(x) <= exponents.overflow();
                if is_caught && !fits {
                    return Spill::Unknown(
                        "a float overflows, and the code then casts its infinity",
                    );
                }
                fits
            }
            NumberType::Fixed { integer_bits: bits, .. } => {
                Radix::TWO.exponent(x) < bits || *x == -(Rational::from(1) << (bits - 1))
            }
            NumberType::Integer(ty, excess) => match ty.fit(x.numer().clone(), excess) {
                Some(fitted) if fitted != *x.numer() && excess == Excess::Wrap => {
                    return Spill::Wraps(fitted - x.numer());
                }
                Some(fitted) if fitted != *x.numer() => return Spill::Saturates(fitted),
                fitted => fitted.is_some(),
            },
        };
        if fits { Spill::Fits } else { Spill::Fails }
    }
}

impl Chain<'_> {
    /// Each link's regime at `n`, up to the first that gives no number.
    fn regimes(&self, n: &Integer) -> Vec<Regime> {
        let Some(links) = &self.links.list else {
            return vec![Regime { sign: Ordering::Equal, rounding: None, spill: Spill::Fails }];
        };
        let (mut x, mut regimes) = (self.slope.clone() * n + &self.offset, Vec::new());
        for (index, link) in links.iter().enumerate() {
            let exact = x * &link.factor + &link.addend;
            let (sign, rounding) = (exact.cmp0(), link.rounding(&exact, self.links.radix));
            x = rounding.iter().fold(exact, |x, (raise, grid)| grid.apply(x + raise));
            let catches = |link: &Link| {
                matches!(link.format, NumberType::Integer(_, Excess::Wrap | Excess::Saturate))
            };
            let spill = link.spill(&x, links[index..].iter().any(catches));
            regimes.push(Regime { sign, rounding, spill: spill.clone() });
            match spill {
                Spill::Fits => {}
                Spill::Wraps(added) => x += added,
                Spill::Saturates(end) => x = end.into(),
                Spill::Fails | Spill::Unknown(_) => break,
            }
        }
        regimes
    }

    /// The pieces of `range` with the same regimes, in order. `None` is one that gives no number.
    pub(super) fn pieces<'a>(
        &'a self,
        range: &'a Range,
    ) -> impl Iterator<Item = (Range, Result<Option<Piece>, LinearError>)> + 'a {
        let mut rest = Some(range.clone());
        std::iter::from_fn(move || {
            let ahead = rest.take()?;
            let here = self.regimes(ahead.first());
            let next = first_where(&ahead, |n| self.regimes(n) != here);
            let part = next
                .as_ref()
                .map_or_else(|| ahead.clone(), |next| up_to(&ahead, &(next.clone() - 1)));
            rest = next.and_then(|next| Range::new(next, ahead.last()).ok());
            let piece = match here.last().map(|regime| &regime.spill) {
                Some(Spill::Fails) => Ok(None),
                Some(Spill::Unknown(why)) => Err(LinearError::Unsupported(why)),
                _ => self.piece(&here).map(Some),
            };
            Some((part, piece))
        })
    }

    fn piece(&self, regimes: &[Regime]) -> Result<Piece, LinearError> {
        let (mut earlier, mut current) = (None, Staircase::scaling(self.slope.clone()));
        current.add(&self.offset);
        // Changes of sign after the floor are left out, here and in the exact value.
        let mut sign = Rational::from(1);
        for (index, (link, regime)) in self.links.list.iter().flatten().zip(regimes).enumerate() {
            if index > self.links.jump_link {
                sign *= &link.factor;
            } else if regime.sign.is_eq() {
                // Whatever came before, the result is 0 on the whole piece.
                (earlier, current) = (None, Staircase::scaling(0.into()));
                current.add(&-link.addend.clone());
            } else if !current.absorbs(&link.factor, self.links.radix)
                && earlier
                    .replace(std::mem::replace(
                        &mut current,
                        Staircase::scaling(link.factor.clone()),
                    ))
                    .is_some()
            {
                return Err(LinearError::Unsupported(
                    "it rounds three products or quotients in turn, counting an input that the type cannot hold; brackets around the constants would make them one",
                ));
            }
            current.add(&link.addend);
            if let Some((raise, grid)) = &regime.rounding {
                let (mut raise, mut grid) = (raise.clone(), *grid);
                if sign < 0 {
                    (raise, grid) = (-raise, grid.mirrored());
                }
                // After the floor, a grid no coarser than the integers changes nothing.
                if index <= self.links.jump_link || grid.exponent > 0 {
                    current.add(&raise);
                    current.round(grid, earlier.is_none() && index < self.links.jump_link);
                }
            }
            match &regime.spill {
                Spill::Wraps(added) => current.add(&(sign.clone() * added)),
                Spill::Saturates(end) => {
                    (earlier, current) = (None, Staircase::scaling(0.into()));
                    current.add(&(sign.clone() * end));
                    if index >= self.links.jump_link {
                        current.round(GridRounding::floor(self.links.radix), false);
                    }
                }
                Spill::Fits | Spill::Fails | Spill::Unknown(_) => {}
            }
        }
        let wraps = regimes.iter().any(|regime| matches!(regime.spill, Spill::Wraps(_)));
        Ok(Piece {
            first: earlier.unwrap_or_else(|| Staircase::scaling(1.into())),
            second: current,
            wraps,
        })
    }
}
