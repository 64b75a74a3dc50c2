//! How many bits are proved enough to get every term of a range right.
//!
//! Suppose that a floor's inner floors are right. Then its argument is off by at most a bound that
//! shrinks as the precision grows, and the floor is right if the exact argument is further than that
//! from an integer. The least precision at which this holds for every floor of every term is enough,
//! and so is any more.
//!
//! Each block is screened first, with one bound for all its terms and exact fractional parts from the
//! filters. Only the terms that come close are then looked at one by one, and they alone set the
//! result. So it does not depend on blocks or threads.

mod analysis;
mod errors;
mod screen;
mod sizes;
mod term;

use std::sync::atomic::AtomicU64;

use rug::{Integer, Rational};

use crate::backends::Mpfr;
use crate::{EvalError, Formula, Pace, Program, Range};
use analysis::Analysis;
use screen::Screen;
pub(crate) use sizes::Region;

/// The most floors in a formula: a round number, as each takes a pass over the range.
pub const MAX_FLOORS: usize = 64;

/// What is enough for a range, or why nothing is proved to be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sufficient {
    /// The P of `mpfr:P`. It holds for `f32` and `f64` too, on + − × ÷ √ within their exponent range.
    pub mpfr_bits: Result<u32, Obstacle>,
    /// The bits of a signed fixed-point type that rounds as the `fixed` crate does.
    pub fixed_bits: Result<FixedBits, Obstacle>,
}

/// The layout of a fixed-point type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FixedBits {
    /// Before the point, with the sign.
    pub integer: u32,
    /// After the point.
    pub fraction: u32,
}

/// Why no number of bits is proved enough. Some may be enough all the same.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A floor's argument is exactly an integer, and is reached through rounded numbers.
    #[non_exhaustive]
    Tie {
        /// The first such n.
        n: Integer,
        /// The floor.
        expression: Formula,
    },
    /// The error bound fails at every precision tried, as for the square root of a rounded 0.
    #[non_exhaustive]
    Unbounded {
        /// The first such n.
        n: Integer,
    },
    /// Fixed-point types lack a function in the formula.
    Lacks,
    /// The formula has over [`MAX_FLOORS`] floors, or too many terms needed a look of their own.
    TooMuchWork,
    /// The code's integer steps overflow or fail, whatever its floats do.
    #[non_exhaustive]
    Integers {
        /// The first such n.
        n: Integer,
    },
    /// The method does not cover branches, remainders of floats, or steps that lead nowhere.
    Uncovered,
    /// In fixed point, it covers only the powers that are multiplied out.
    Power,
}

impl From<Obstacle> for Sufficient {
    fn from(obstacle: Obstacle) -> Self {
        Self { mpfr_bits: Err(obstacle.clone()), fixed_bits: Err(obstacle) }
    }
}

impl Obstacle {
    /// The term at which it was met.
    pub fn n(&self) -> Option<&Integer> {
        match self {
            Self::Tie { n, .. } | Self::Unbounded { n } | Self::Integers { n } => Some(n),
            Self::Lacks | Self::TooMuchWork | Self::Uncovered | Self::Power => None,
        }
    }
}

/// The larger need, or else the obstacle with the least n, or else any.
fn joined<T>(
    a: Result<T, Obstacle>,
    b: Result<T, Obstacle>,
    larger: impl Fn(T, T) -> T,
) -> Result<T, Obstacle> {
    match (a, b) {
        (Ok(a), Ok(b)) => Ok(larger(a, b)),
        (Err(a), Err(b)) => {
            Err(if b.n().is_some_and(|b| a.n().is_none_or(|a| b < a)) { b } else { a })
        }
        (Err(obstacle), _) | (_, Err(obstacle)) => Err(obstacle),
    }
}

impl Sufficient {
    fn join(self, other: Self) -> Self {
        let wider = |a: FixedBits, b: FixedBits| FixedBits {
            integer: a.integer.max(b.integer),
            fraction: a.fraction.max(b.fraction),
        };
        Self {
            mpfr_bits: joined(self.mpfr_bits, other.mpfr_bits, u32::max),
            fixed_bits: joined(self.fixed_bits, other.fixed_bits, wider),
        }
    }
}

/// The greatest P, if there is one below [`Mpfr::MAX_BITS`], up to which the limits on one term let
/// `mpfr:P` run `program`. More bits are still enough, but nestfloor may refuse them.
pub fn most_mpfr_bits(program: &Program) -> Option<u32> {
    let runs = |bits| program.steps().are_affordable(bits);
    if runs(Mpfr::MAX_BITS) {
        return None;
    }
    let (mut most, mut too_many) = (0, Mpfr::MAX_BITS);
    while most + 1 < too_many {
        let middle = most.midpoint(too_many);
        *(if runs(middle) { &mut most } else { &mut too_many }) = middle;
    }
    Some(most)
}

/// A bound on the size of the exact terms of `program` on `range`, if interval arithmetic gives one.
#[doc(hidden)]
pub fn most_size(program: &Program, range: &Range) -> Option<Integer> {
    let steps = program.steps();
    let sizes = sizes::on_region(steps, &Region::of_range(program.inputs(), range.clone()));
    let most = &sizes[steps.result].magnitude.most;
    (most.get_exp() < Some(Mpfr::MAX_BITS as i32)).then(|| most.clone().ceil().to_integer())?
}

/// What is enough for every term of `program` on `range` to be right: exact if the program is
/// integer-valued, and otherwise within `tolerance`.
///
/// `progress` is told how many terms each block adds.
pub fn precision(
    program: &Program,
    range: &Range,
    tolerance: &Rational,
    progress: impl FnMut(usize),
) -> Result<Sufficient, EvalError> {
    precision_suspecting(program, range, tolerance, &[], progress)
}

/// The same, but it looks first at `suspects`, which must be in `range`. Once one has proved an obstacle,
/// all that is left is to find the first, and that is much quicker than counting bits.
#[doc(hidden)]
pub fn precision_suspecting(
    program: &Program,
    range: &Range,
    tolerance: &Rational,
    suspects: &[Integer],
    mut progress: impl FnMut(usize),
) -> Result<Sufficient, EvalError> {
    let own = of_steps(program, range, tolerance, suspects, &mut progress)?;
    if !program.settings().fma {
        return Ok(own);
    }
    // Fixed point fuses nothing.
    let unfused = of_steps(&program.unfused(), range, tolerance, suspects, &mut |_| {})?;
    Ok(Sufficient { fixed_bits: unfused.fixed_bits, ..own })
}

fn of_steps(
    program: &Program,
    range: &Range,
    tolerance: &Rational,
    suspects: &[Integer],
    progress: &mut dyn FnMut(usize),
) -> Result<Sufficient, EvalError> {
    let analysis = match Analysis::new(program, tolerance)? {
        Ok(analysis) => analysis,
        Err(obstacle) => return Ok(obstacle.into()),
    };
    let pace = Pace::new(program, range, 1)?;
    // A block's bound takes as long as some 100,000 short terms, so blocks are as long as the threads allow.
    let share = (range.count() / (2 * pace.threads())).to_usize().unwrap_or(usize::MAX);
    // The cap is a round number: a longer block has a looser bound.
    let block_count = share.clamp(pace.block_count(), 256 * pace.block_count());
    let looks = AtomicU64::new(0);
    let screens = pace.with_block_count(block_count).sweep(
        range,
        || Screen::new(&analysis, range, suspects, &looks, pace.block_count()),
        Screen::run,
        |block, outcome| {
            progress(block.count());
            outcome
        },
    )?;
    Ok(screens.into_iter().map(Screen::into_result).fold(analysis.least(), Sufficient::join))
}
