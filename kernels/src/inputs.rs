//! Inputs that come near ties, which random ones almost never do.
//!
//! Tests, fuzz targets and `hunt` all draw from here.

use nestfloor_reference::{Binary, Node, Unary};
use rand::seq::IndexedRandom;
use rand::{Rng, RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Integer, Rational};

use crate::{Formula, Precision, Program, Real};

const IRRATIONALS: &[&str] = &[
    "sqrt(2)",
    "sqrt(3)",
    "sqrt(5)",
    "phi",
    "pi",
    "e",
    "cbrt(2)",
    "1/pi",
    "log(2)",
    "log2(10)",
    "log10(2)",
    "sqrt(7)/3",
    "100*pi",
    "e/1000",
];
const RATIONALS: &[&str] =
    &["0.1", "0.29", "1/3", "22/7", "0.5", "1.1", "2", "3", "7", "1/49", "153/5", "0.7", "1/3600"];
/// Nearly rational, or rational in disguise.
const TRICKY: &[&str] = &[
    "1+sqrt(3)/10^25",
    "1-sqrt(2)/10^12",
    "1/3+pi/10^18",
    "2-e/10^70",
    "1+1/10^30",
    "sqrt(2)*sqrt(2)",
    "phi^2-phi",
    "log(8)/log(4)",
    "10^20*pi",
    "0x1.6a09e667f3bcdp0",
    "1/2^70",
];
/// Powers of two at which one number type or another changes its ways.
const EDGES: &[u32] = &[24, 26, 31, 32, 49, 50, 53, 63, 64, 100, 106, 127, 128, 200];

/// Which operations a random formula may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Family {
    /// Sums, products, integer powers, floors and fractional parts of constants and n.
    Polynomial,
    /// Those, with quotients, square roots and `abs`: what IEEE 754 rounds correctly.
    Ieee,
    /// Those, with other roots, powers, logarithms and exponentials.
    Elementary,
    /// Every function of the language, and constants of several steps.
    Everything,
}

/// A source of formulas and of values of n. The same start gives the same inputs.
pub struct Inputs(Box<dyn RngCore + Send>);

/// Takes its choices from a fuzzer's bytes, and then from a fixed stream.
struct FuzzedChoices(std::vec::IntoIter<u8>, ChaCha8Rng);

impl RngCore for FuzzedChoices {
    fn next_u32(&mut self) -> u32 {
        // One byte for each choice, so that a small mutation makes a small change.
        self.0.next().map_or_else(|| self.1.next_u32(), |byte| u32::from_ne_bytes([byte; 4]))
    }

    fn next_u64(&mut self) -> u64 {
        u64::from(self.next_u32()) << 32 | u64::from(self.next_u32())
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        bytes.fill_with(|| self.next_u32() as u8);
    }
}

impl Inputs {
    /// Random inputs.
    pub fn from_seed(seed: u64) -> Self {
        Self(Box::new(ChaCha8Rng::seed_from_u64(seed)))
    }

    /// Inputs whose choices are spelled out by `bytes`, for a coverage-guided fuzzer.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(Box::new(FuzzedChoices(Vec::from(bytes).into_iter(), ChaCha8Rng::seed_from_u64(0))))
    }

    /// A number from 0 to `count` − 1, or 0 if `count` is.
    pub fn below(&mut self, count: u32) -> u32 {
        self.0.random_range(0..count.max(1))
    }

    /// One of `from`, which is not empty.
    pub fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        *from.choose(&mut self.0).expect("no list here is empty")
    }

    /// A formula without n.
    pub fn constant(&mut self) -> Formula {
        if self.below(8) == 0 {
            let root = Formula::number(2 + self.below(98)).unary(Unary::Sqrt);
            let factor = Formula::number(self.fraction().abs() + Rational::from((1, 99)));
            return factor.binary(Binary::Mul, &root);
        }
        let list =
            self.pick(&[IRRATIONALS, IRRATIONALS, IRRATIONALS, RATIONALS, RATIONALS, TRICKY]);
        let constant: Formula = self.pick(list).parse().expect("the lists hold formulas");
        if self.below(6) == 0 { constant.unary(Unary::Neg) } else { constant }
    }

    /// A fraction with up to two digits above and below the bar, and either sign.
    pub fn fraction(&mut self) -> Rational {
        let denominator = if self.below(5) == 0 { 1 } else { 1 + self.below(99) };
        Rational::from((self.below(199) as i32 - 99, denominator))
    }

    /// An integer-valued formula in n, of up to `depth` levels.
    pub fn formula(&mut self, family: Family, depth: u32) -> Formula {
        let op = self.pick(&[Unary::Floor, Unary::Floor, Unary::Floor, Unary::Ceil, Unary::Round]);
        self.real_formula(family, depth).unary(op)
    }

    fn integer_formula(&mut self, family: Family, depth: u32) -> Formula {
        if depth == 0 { Formula::n() } else { self.formula(family, depth - 1) }
    }

    /// A formula in n, of up to `depth` levels.
    pub fn real_formula(&mut self, family: Family, depth: u32) -> Formula {
        let choices = match family {
            _ if depth == 0 => 2,
            Family::Polynomial => 9,
            Family::Ieee => 13,
            Family::Elementary => 18,
            Family::Everything => 36,
        };
        let choice = self.below(choices);
        let inner = self.below(depth);
        let x = match choice {
            0 | 1 => self.integer_formula(family, depth),
            _ => self.real_formula(family, inner),
        };
        let positive = || x.unary(Unary::Abs).binary(Binary::Add, &Formula::number(1));
        match choice {
            0 => self.constant().binary(Binary::Mul, &x),
            1 => x.binary(self.pick(&[Binary::Mul, Binary::Div]), &self.constant()),
            2 => x.binary(Binary::Mul, &self.integer_formula(family, depth)),
            3 => x.nest(2 + self.below(3)).unwrap_or(x),
            4 => x.binary(self.pick(&[Binary::Add, Binary::Sub]), &self.constant()),
            5 => {
                let op = self.pick(&[Binary::Add, Binary::Sub, Binary::Mul]);
                x.binary(op, &self.real_formula(family, depth - 1))
            }
            6 => x.unary(Unary::Frac).binary(Binary::Mul, &self.integer_formula(family, inner)),
            7 => x.binary(Binary::Pow, &Formula::number(2 + self.below(2))),
            8 => x.unary(Unary::Neg),
            9 => self.integer_formula(family, inner).unary(Unary::Abs).unary(Unary::Sqrt),
            10 => positive().unary(Unary::Sqrt).binary(Binary::Mul, &Formula::n()),
            11 => self.integer_formula(family, depth).binary(Binary::Div, &positive()),
            12 => x.unary(Unary::Abs),
            13 => positive().unary(self.pick(&[Unary::Log, Unary::Log2, Unary::Log10])),
            14 => positive().unary(Unary::Log).binary(Binary::Mul, &Formula::n()),
            15 => x.binary(Binary::Root, &Formula::number(self.pick(&[3, 5]))),
            16 => x.unary(Unary::Frac).unary(Unary::Exp).binary(Binary::Mul, &Formula::n()),
            18.. => self.other_function(&x, family, inner),
            _ => {
                let exponent = Rational::from((self.pick(&[-1, 1, 2, 3, 5]), 2 + self.below(4)));
                positive().binary(Binary::Pow, &Formula::number(exponent))
            }
        }
    }

    /// A function of `x` that the smaller families lack.
    fn other_function(&mut self, x: &Formula, family: Family, depth: u32) -> Formula {
        let small = |x: &Formula, bound: u32| {
            x.unary(Unary::Frac).binary(Binary::Mul, &Formula::number(bound))
        };
        let value = match self.below(8) {
            0 => x.binary(
                self.pick(&[Binary::Min, Binary::Max, Binary::Atan2]),
                &self.real_formula(family, depth),
            ),
            1 => small(x, 30).unary(Unary::Floor).unary(Unary::Factorial),
            2 => x.binary(Binary::Binomial, &Formula::number(self.below(4))),
            3 => self
                .constant()
                .binary(self.pick(&[Binary::Add, Binary::Mul, Binary::Div]), &self.constant())
                .binary(Binary::Mul, x),
            4 => small(x, 1).unary(self.pick(&[Unary::Asin, Unary::Acos, Unary::Atanh])),
            5 => small(x, 9).unary(self.pick(&[Unary::Sinh, Unary::Cosh, Unary::Tanh])),
            6 => {
                x.unary(self.pick(&[Unary::Trunc, Unary::RoundEven, Unary::RoundAway, Unary::Sign]))
            }
            _ => x.unary(self.pick(&[
                Unary::Sin,
                Unary::Cos,
                Unary::Tan,
                Unary::Atan,
                Unary::Asinh,
                Unary::Acosh,
            ])),
        };
        value.binary(Binary::Mul, &Formula::number(self.pick(&[1, 7, 1000])))
    }

    /// A number below 2^`bits`.
    pub fn random_bits(&mut self, bits: u32) -> Integer {
        let words = (0..bits.div_ceil(32)).map(|_| self.0.next_u32());
        words.fold(Integer::new(), |x, word| (x << 32u32) + word).keep_bits(bits)
    }

    /// An n of up to about `bits` bits, at or beside which `program` is likely to come near a tie.
    pub fn n(&mut self, program: &Program, bits: u32) -> Integer {
        let size = 1 + self.below(bits);
        let n = match self.below(10) {
            0 => self.below(64).into(),
            1 => Integer::from(1) << self.pick(EDGES).min(bits),
            2 => self.random_bits(size),
            3 => {
                let power = 2 + self.below(3);
                rug::ops::Pow::pow(self.random_bits(size.div_ceil(power)), power)
            }
            4 => Integer::from(Integer::u_pow_u(self.pick(&[2, 3, 10]), size / 3)),
            _ => {
                let slopes = slopes(program);
                let denominators =
                    slopes.choose(&mut self.0).map(|x| convergent_denominators(x, size));
                let denominator = denominators.and_then(|mut all| all.pop());
                denominator.unwrap_or_else(|| 1.into()) * self.pick(&[1, 1, 1, 2, 3, 10, 100])
            }
        };
        if self.below(6) == 0 { -n } else { n }
    }
}

/// The constants of `program`, with their reciprocals and squares: a floor's argument comes near an
/// integer where n is a continued-fraction denominator of one of these.
pub fn slopes(program: &Program) -> Vec<Real> {
    const MOST_CONSTANTS: usize = 64;
    let (formula, reference) = (program.formula(), program.reference());
    let varying =
        formula.ids().filter(|&id| reference.fixed(id).is_none()).map(|id| formula.node(id));
    let constants = varying.flat_map(Node::operands).filter_map(|id| reference.fixed(id));
    let variants =
        |x: &Real| [Some(x.clone()), Real::from(1).div(x, program.precision()).ok(), Some(x * x)];
    constants.take(MOST_CONSTANTS).flat_map(variants).flatten().collect()
}

/// The denominators below 2^`bits` of the convergents of `x`, in increasing order.
pub fn convergent_denominators(x: &Real, bits: u32) -> Vec<Integer> {
    let places = 2 * bits.min(1 << 16) + 64;
    let close = x.as_rational().cloned().or_else(|| {
        Some(Rational::from(x.floor_scaled(places as i32, Precision::default()).ok()?) >> places)
    });
    let mut rest = close.unwrap_or_default().rem_floor();
    let mut denominators = vec![Integer::ZERO, Integer::from(1)];
    while rest != 0 {
        crate::interrupt::heed();
        let quotient;
        (rest, quotient) = rest.recip().fract_floor(Integer::new());
        let [.., before, last] = &denominators[..] else { break };
        let next = quotient * last + before;
        if next.significant_bits() > bits {
            break;
        }
        denominators.push(next);
    }
    denominators.split_off(1)
}
