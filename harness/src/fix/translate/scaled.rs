//! The floor of a sum of real constants times integers, by multiplying and shifting.
//!
//! With one integer the floor is linear, and [`Shift`] gives constants that are exact for all values within its
//! bounds. With several, the constants are rounded to as many places as [`sufficient`] proves enough.

use std::collections::HashMap;

use nestfloor::linear::{LinearFloor, Shift};
use nestfloor::reference::{Binary, Unary};
use nestfloor::{ConstantRule, Formula, Program, Range, Real, sufficient};
use rug::{Integer, Rational};

use super::value::{Combination, Constant, Multiple};
use super::{Obstacle, Translated, Translator};
use crate::fix::Method;
use crate::fix::integers::Int;
use crate::fix::print::words::{WORD, holding};
use crate::read::Language;

/// The most inputs on which a precision is proved enough: some seconds' work.
const MOST_SCANNED: u64 = 2_000_000_000;

/// (Σ multiplier·integer + addend) >> shift.
struct Fixed {
    products: Vec<(Integer, Int)>,
    addend: Integer,
    shift: u32,
}

impl Fixed {
    fn of_shift(shift: &Shift, x: Int) -> Self {
        Self {
            products: vec![(shift.multiplier().clone(), x)],
            addend: shift.addend().clone(),
            shift: shift.shift(),
        }
    }
}

impl Translator<'_> {
    fn has_words(&self) -> bool {
        matches!(self.signature.language, Language::C | Language::Rust)
    }

    /// Whether the language has a type for `x`.
    pub(super) fn fits_a_word(&self, x: Int) -> bool {
        !self.has_words() || holding(self.steps.bounds(x)).is_some()
    }

    /// The floor whose constants are given, in terms of n.
    pub(super) fn by_given(&mut self, shift: &Shift) -> Translated<Combination> {
        let n = self.input("n")?.above;
        let floor = self.shifted(Fixed::of_shift(shift, n));
        self.meanings.insert(floor, Formula::n());
        Ok(self.of_integer(floor))
    }

    /// ⌊Σ multiples + offset⌋, for multiples without denominators.
    pub(super) fn scaled(&mut self, multiples: &[Multiple], offset: &Rational) -> Translated<Int> {
        let (mut products, mut constant) = (Vec::new(), Constant::rational(offset));
        for Multiple { constant: factor, ratio } in multiples {
            let factor = factor.times(&Constant::rational(&ratio.scale));
            match self.steps.constant(ratio.above).map(Rational::from) {
                None => products.push((factor, ratio.above)),
                Some(above) => {
                    let part = factor.times(&Constant::rational(&above));
                    let formula = constant.formula.binary(Binary::Add, &part.formula);
                    constant = Constant { formula, value: &constant.value + &part.value };
                }
            }
        }
        let add_product = |sum: Formula, (factor, x): &(Constant, Int)| {
            let meaning = self.steps.meaning(*x, self.signature.inputs, &self.meanings)?;
            Some(sum.binary(Binary::Add, &factor.formula.binary(Binary::Mul, &meaning)))
        };
        let meaning = products
            .iter()
            .try_fold(constant.formula.clone(), add_product)
            .map(|sum| sum.unary(Unary::Floor));
        let fixed = match &products[..] {
            [(slope, x)] => self.linear(&slope.value, &constant.value, *x),
            _ => None,
        };
        let fixed = fixed
            .map_or_else(|| self.by_precision(&products, &constant.value, meaning.as_ref()), Ok)?;
        self.uses(if self.meanings.is_empty() && products.len() < 2 {
            Method::Shift
        } else {
            Method::Words
        });
        let floor = self.shifted(fixed);
        self.meanings.extend(meaning.map(|meaning| (floor, meaning)));
        Ok(floor)
    }

    fn linear(&mut self, slope: &Real, offset: &Real, x: Int) -> Option<Fixed> {
        let (floor, precision) =
            (LinearFloor::new(slope.clone(), offset.clone()), self.program.precision());
        let range = Range::new(self.steps.low(x), self.steps.high(x)).ok()?;
        let smallest = Fixed::of_shift(&Shift::smallest(&floor, &range, precision).ok()?, x);
        if !self.has_words() || self.is_one_word(&smallest) {
            return Some(smallest);
        }
        // A shift by whole words costs nothing, and leaves room to do without an addend.
        let longer =
            Shift::with_shift(&floor, &range, smallest.shift.next_multiple_of(WORD), precision);
        Some(longer.ok().flatten().map_or(smallest, |longer| Fixed::of_shift(&longer, x)))
    }

    /// The proof is for fixed point that rounds each constant to nearest, and then has exact sums and exact products
    /// with integers. That is what a multiply and shift does.
    fn by_precision(
        &self,
        products: &[(Constant, Int)],
        offset: &Real,
        meaning: Option<&Formula>,
    ) -> Translated<Fixed> {
        let (range, precision) = (self.signature.inputs.range(), self.program.precision());
        let refusal = |why: &str| {
            Obstacle(format!(
                "a floor of several irrational terms needs a proved precision, and {why}"
            ))
        };
        if range.count() > MOST_SCANNED {
            return Err(refusal("the inputs are too many for that"));
        }
        let mut settings = self.program.settings();
        settings.constants = ConstantRule::Exact;
        let program = meaning.and_then(|meaning| Program::compile(meaning, settings).ok());
        let needs = program.and_then(|program| {
            sufficient::precision(&program, range, &Rational::new(), |_| {}).ok()
        });
        let shift = needs
            .and_then(|needs| needs.fixed_bits.ok())
            .ok_or_else(|| refusal("none was found"))?
            .fraction;
        let rounded = |x: &Real| {
            x.round_scaled(shift as i32, precision).map_err(|fault| refusal(&fault.to_string()))
        };
        let products = products
            .iter()
            .map(|(factor, x)| Ok((rounded(&factor.value)?, *x)))
            .collect::<Translated<_>>()?;
        Ok(Fixed { products, addend: rounded(offset)?, shift })
    }

    /// Σ part(multiplier)·integer + part(addend) + `carry`.
    fn total(
        &mut self,
        fixed: &Fixed,
        part: impl Fn(&Integer) -> Integer,
        carry: Option<Int>,
    ) -> Int {
        let mut sum = self.steps.number(0);
        for (multiplier, x) in &fixed.products {
            let product = self.steps.times(*x, part(multiplier));
            sum = self.steps.add(sum, product);
        }
        let sum = carry.map_or(sum, |carry| self.steps.add(sum, carry));
        self.steps.plus(sum, part(&fixed.addend))
    }

    fn is_one_word(&self, fixed: &Fixed) -> bool {
        let size = |(multiplier, x): &(Integer, Int)| {
            self.steps
                .bounds(*x)
                .iter()
                .map(|end| Integer::from(end * multiplier).abs())
                .max()
                .unwrap_or_default()
        };
        (fixed.products.iter().map(size).sum::<Integer>() + &*fixed.addend.as_abs())
            .significant_bits()
            < WORD
    }

    /// Where the product is too long for a machine, its constants are taken a digit at a time, from the lowest. Each
    /// sum is cut down to what it carries, which loses nothing: ⌊(a·B + b)/B⌋ = a + ⌊b/B⌋.
    fn shifted(&mut self, mut fixed: Fixed) -> Int {
        if !self.has_words() || self.is_one_word(&fixed) {
            let total = self.total(&fixed, Integer::clone, None);
            return self.steps.shift_right(total, fixed.shift);
        }
        let mut halves: HashMap<Int, [Int; 2]> = HashMap::new();
        for &(_, x) in
            fixed.products.iter().filter(|(_, x)| self.steps.bits(*x) > WORD).collect::<Vec<_>>()
        {
            let base = self.steps.number(Integer::from(1) << WORD);
            halves.insert(x, [self.steps.shift_right(x, WORD), self.steps.modulo(x, base)]);
        }
        let split = |(multiplier, x): (Integer, Int)| match halves.get(&x) {
            Some(&[upper, lower]) => vec![(multiplier.clone() << WORD, upper), (multiplier, lower)],
            None => vec![(multiplier, x)],
        };
        fixed.products = fixed.products.into_iter().flat_map(split).collect();
        // A digit leaves room in 128 bits for the sum of the integers, for a carry and for a sign.
        let width = match &fixed.products[..] {
            [(_, x)] if holding(self.steps.bounds(*x)).and_then(|ty| ty.bits()) == Some(WORD) => {
                WORD
            }
            products => {
                let sizes =
                    products.iter().map(|&(_, x)| Integer::from(1) << self.steps.bits(x).min(WORD));
                (2 * WORD - 2 - sizes.sum::<Integer>().significant_bits()).min(WORD)
            }
        };
        let (digits, raised) =
            (fixed.shift.div_ceil(width), fixed.shift.next_multiple_of(width) - fixed.shift);
        if digits > 1 {
            self.uses(Method::Words);
        }
        let mut carry = None;
        for digit in 0..digits {
            let total = self.total(
                &fixed,
                |x| (Integer::from(x << raised) >> (digit * width)).keep_bits(width),
                carry,
            );
            carry = Some(self.steps.shift_right(total, width));
        }
        self.total(&fixed, |x| Integer::from(x >> fixed.shift), carry)
    }
}
