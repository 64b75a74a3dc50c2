//! Each function's one home, with all its rules.
//!
//! | file | holds |
//! |---|---|
//! | `language` | the steps that each function of a formula takes, and the kind of its values |
//! | `table` | the [`Function`]s of one float: their values in each type, enclosures and error bounds |
//! | `root` | the same for roots, which have an index |
//! | `pairs` | the [`PairFunction`]s, which only code calls |
//! | `rounding` | the [`Rounding`]s to an integer |
//! | `libraries`, `v8` | what C's, CPython's and JavaScript's functions give where that is not what Rust's give |

mod language;
mod libraries;
mod pairs;
mod root;
mod rounding;
mod table;
pub(crate) mod v8;

use nestfloor_reference::limits::NUMBER_BITS;
use nestfloor_reference::{FloatWidth, FormulaBuilder, Interval, Node, NodeId, Unary};
use rug::float::{Round, Special};
use rug::ops::AssignRound;
use rug::{Assign, Float};

use crate::numbers::double_double::DoubleDouble;
use crate::program::{FloatType, Library, StepBuilder};
use crate::{Fault, Precision, Real};
pub(crate) use language::{Operand, Operands, of_binary, of_unary};
pub use pairs::PairFunction;
pub use rounding::Rounding;
pub use table::Function;

/// All that is known of a [`Function`].
pub(crate) struct Rules {
    meaning: Meaning,
    /// As Rust's standard library has it.
    single: fn(f32) -> f32,
    double: fn(f64) -> f64,
    /// As C has it, if that is not the same.
    in_c: Option<Pair>,
    in_javascript: fn(f64) -> f64,
    /// `None` takes MPFR's value.
    double_double: Option<fn(DoubleDouble) -> DoubleDouble>,
    /// In place, rounded in this direction.
    mpfr: fn(&mut Float, Round) -> std::cmp::Ordering,
    profile: Profile,
    /// A bound on how far the value moves if the argument is off by its error.
    carried: fn(&Perturbed) -> Float,
    for_balls: ForBalls,
}

/// A function in `f32` and in `f64`.
type Pair = (fn(f32) -> f32, fn(f64) -> f64);

/// A function in the language of formulas.
enum Meaning {
    Named(Unary),
    /// `after` + f(`before` + x).
    Shifted {
        before: i32,
        function: Unary,
        after: i32,
    },
    PowerOfTwo,
}

/// Where a function's values on an interval lie.
enum Profile {
    /// Between those at the ends.
    Monotone,
    /// The same, for |x|.
    Even,
    /// From −1 to 1.
    Wave,
    /// Between those at the ends, if no pole can lie between them.
    Poles,
}

/// How ball arithmetic gets a function.
enum ForBalls {
    Directly(BallRule),
    /// By other steps, which have its value wherever they have one.
    Steps(fn(&mut StepBuilder, usize) -> usize),
}

/// A function that ball arithmetic takes in one step.
pub(crate) struct BallRule {
    /// Its values in doubles and double-doubles, if those are proved to be within the bound below.
    pub proved: Option<Midpoints>,
    /// For an argument and a result of about these sizes, a bound on the midpoint's error in units u.
    pub rounding: fn(f64, f64) -> f64,
    /// For those and the argument's radius, a bound on what that radius carries; NaN if there is none.
    /// It leaves room for the estimates to be off by a relative 2^-40.
    pub carried: fn(f64, f64, f64) -> f64,
}

/// A function in doubles, and in double-doubles.
type Midpoints = (fn(f64) -> f64, fn(DoubleDouble) -> DoubleDouble);

/// Bounds on the sizes of some exact values.
#[derive(Clone)]
pub(crate) struct Magnitude {
    pub least: Float,
    pub most: Float,
    pub may_be_negative: bool,
}

/// A function's exact argument and value, and a bound on the error of the argument as it was computed.
pub(crate) struct Perturbed<'a> {
    pub argument: &'a Magnitude,
    pub value: &'a Magnitude,
    pub error: Float,
}

/// `bound` if `condition` holds. A NaN fails every condition.
pub(crate) fn provided(condition: bool, bound: Float) -> Float {
    if condition { bound } else { Float::with_val(64, Special::Infinity) }
}

impl Perturbed<'_> {
    /// A bound on the change in log|x|: 2·error/|x|, while that is at most 1/2.
    pub(crate) fn log_change(&self) -> Float {
        self.over_gap(self.argument.least.clone())
    }

    /// What a slope of at most 1/distance carries, for an argument that is `gap` from a singular point.
    fn over_gap(&self, gap: Float) -> Float {
        match self.error.is_zero() {
            true => self.error.clone(),
            // An error of at most gap/4 keeps the slope below 4/(3·gap), which is less than 2/gap.
            false => provided(self.error.clone() * 4u32 <= gap, self.error.clone() * 2u32 / gap),
        }
    }

    /// What a change d in the value's logarithm carries: |e^d − 1| ≤ 2|d| for |d| ≤ 1/2.
    pub(crate) fn exponentiated(&self, change: Float) -> Float {
        provided(change <= 0.5, change * 2u32 * &self.value.most)
    }
}

enum Home {
    Table(&'static Rules),
    Root(u32),
}

impl Function {
    pub(crate) fn exact(self, x: &Real, precision: Precision) -> Result<Real, Fault> {
        match self.home() {
            Home::Root(index) => x.root(&index.into(), precision),
            Home::Table(rules) => match rules.meaning {
                Meaning::Named(function) => function.apply(x, precision),
                Meaning::Shifted { before, function, after } => {
                    Ok(&function.apply(&(x + &before.into()), precision)? + &after.into())
                }
                Meaning::PowerOfTwo => Real::from(2).pow(x, precision),
            },
        }
    }

    /// Its value at `x`, in a formula.
    pub(crate) fn meaning(self, formula: &mut FormulaBuilder, x: NodeId) -> NodeId {
        use nestfloor_reference::Binary::{Add, Pow, Sub};
        let shifted = |formula: &mut FormulaBuilder, x, by: i32| {
            let size = formula.add(Node::Number(by.abs().into()));
            if by == 0 {
                x
            } else {
                formula.add(Node::Binary(if by < 0 { Sub } else { Add }, x, size))
            }
        };
        match self.home() {
            Home::Root(index) => root::meaning(formula, x, index),
            Home::Table(rules) => match rules.meaning {
                Meaning::Named(function) => formula.add(Node::Unary(function, x)),
                Meaning::Shifted { before, function, after } => {
                    let x = shifted(formula, x, before);
                    let value = formula.add(Node::Unary(function, x));
                    shifted(formula, value, after)
                }
                Meaning::PowerOfTwo => {
                    let two = formula.add(Node::Number(2.into()));
                    formula.add(Node::Binary(Pow, two, x))
                }
            },
        }
    }

    /// Its value in a hardware float. `x` is of that type, and so is the result.
    #[inline]
    pub(crate) fn in_hardware(self, ty: FloatType, x: f64) -> f64 {
        let rules = match self.home() {
            Home::Root(index) => return root::in_hardware(ty, x, index),
            Home::Table(rules) => rules,
        };
        let (single, double) = match (ty.library, rules.in_c) {
            (Library::JavaScript, _) => (rules.single, rules.in_javascript),
            (Library::C | Library::Python, Some(in_c)) => in_c,
            (Library::C | Library::Python, None) | (Library::Rust, _) => {
                (rules.single, rules.double)
            }
        };
        if ty.width == FloatWidth::Single { single(x as f32).into() } else { double(x) }
    }

    #[inline(always)]
    pub(crate) fn in_double_double(self, x: DoubleDouble) -> DoubleDouble {
        match self.home() {
            Home::Root(index) => root::in_double_double(x, index),
            Home::Table(Rules { double_double: Some(function), .. }) => function(x),
            Home::Table(_) => x.through_mpfr(|out, x| _ = self.in_mpfr(out, x)),
        }
    }

    /// Correctly rounded, for an `out` with at least the bits of `x`. Says on which side of the exact value that is.
    pub(crate) fn in_mpfr(self, out: &mut Float, x: &Float) -> std::cmp::Ordering {
        match self.home() {
            Home::Root(index) => out.assign_round(x.root_ref(index), Round::Nearest),
            // Reducing a number past every limit on size would take minutes.
            Home::Table(Rules { profile: Profile::Wave | Profile::Poles, .. })
                if x.get_exp() > Some(2 * NUMBER_BITS as i32) =>
            {
                out.assign_round(Special::Nan, Round::Nearest)
            }
            Home::Table(rules) => {
                out.assign(x);
                (rules.mpfr)(out, Round::Nearest)
            }
        }
    }

    /// Holds its value at each point of `x` that has one.
    pub(crate) fn enclose(self, x: &Interval, bits: u32) -> Interval {
        let rules = match self.home() {
            Home::Root(index) => return x.pow(&(1, index).into(), bits),
            Home::Table(rules) => rules,
        };
        let at = |end: &Float| {
            let [low, high] = [Round::Down, Round::Up].map(|round| {
                let mut value = Float::with_val(end.prec().max(bits), end);
                (rules.mpfr)(&mut value, round);
                value
            });
            Interval::with_ends(low, high)
        };
        let between_ends = |x: &Interval| at(x.low()).hull(at(x.high()));
        let is_short = |x: &Interval| *x.abs().high() < Float::with_val(2, 1) << bits;
        match rules.profile {
            Profile::Monotone => between_ends(x),
            Profile::Even => between_ends(&x.abs()),
            Profile::Wave => Interval::between(&(-1).into(), &1.into(), 2),
            // Poles are π apart, so a width below 3 holds one at most. The function falls across it.
            Profile::Poles
                if is_short(x)
                    && *x.add(&x.negated(), bits).high() < 3
                    && at(x.low()).high() < at(x.high()).low() =>
            {
                between_ends(x)
            }
            Profile::Poles => Interval::everything(),
        }
    }

    /// Whether it is monotone, and is one call of a library in every language.
    pub(crate) fn is_monotone_call(self) -> bool {
        match self.home() {
            Home::Root(_) => true,
            Home::Table(rules) => {
                matches!(rules.profile, Profile::Monotone) && rules.in_c.is_none()
            }
        }
    }

    /// A bound on how far its value moves if the argument is off by its error.
    pub(crate) fn carried(self, perturbed: &Perturbed) -> Float {
        match self.home() {
            Home::Root(index) => perturbed.exponentiated(perturbed.log_change() / index),
            Home::Table(rules) => (rules.carried)(perturbed),
        }
    }

    /// Its value at the step `x`, by steps that ball arithmetic takes.
    fn for_balls(self, steps: &mut StepBuilder, x: usize) -> usize {
        match self.home() {
            Home::Root(index) => root::for_balls(steps, x, &index.into()),
            Home::Table(Rules { for_balls: ForBalls::Steps(rewrite), .. }) => rewrite(steps, x),
            Home::Table(_) => steps.apply(self, x),
        }
    }

    #[inline(always)]
    pub(crate) fn ball_rule(self) -> Option<&'static BallRule> {
        match self.home() {
            Home::Table(Rules { for_balls: ForBalls::Directly(rule), .. }) => Some(rule),
            Home::Table(_) | Home::Root(_) => None,
        }
    }

    /// The one that a formula calls by this name.
    fn named(op: Unary) -> Option<Self> {
        let is_named = |function: &Self| matches!(function.home(), Home::Table(Rules { meaning: Meaning::Named(own), .. }) if *own == op);
        Self::TABLED.iter().copied().find(is_named)
    }
}

#[cfg(test)]
mod tests;
