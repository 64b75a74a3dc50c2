//! The precision that is proved enough, as a result holds it.

use nestfloor::Program;
use nestfloor::sufficient::{self, Obstacle, Sufficient};
use serde::{Deserialize, Serialize};

use rug::Integer;

use crate::{Point, Value};

/// How many bits are proved enough for every term: that many, and any more.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sufficiency {
    /// The P of `mpfr:P`.
    pub mpfr_bits: Option<u32>,
    /// The most bits that the limits on one term leave this formula, if they stop short of MPFR's most.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mpfr_most_bits: Option<u32>,
    /// Why there is no P.
    pub mpfr_obstacle: Option<Hindrance>,
    /// A fixed-point type's bits before the point, with the sign.
    pub fixed_integer_bits: Option<u32>,
    /// Its bits after the point.
    pub fixed_fraction_bits: Option<u32>,
    /// Why there are none.
    pub fixed_obstacle: Option<Hindrance>,
}

/// Why no number of bits is proved enough.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hindrance {
    /// Whether it is an exact tie.
    pub tie: bool,
    /// The first n at which it is met.
    pub n: Option<Value>,
    /// In words.
    pub reason: String,
}

impl From<Obstacle> for Hindrance {
    fn from(obstacle: Obstacle) -> Self {
        Self::new(obstacle, |n| Point::or_n(None, n))
    }
}

impl Hindrance {
    fn new(obstacle: Obstacle, point: impl Fn(&Integer) -> Point) -> Self {
        let at = obstacle.n().map(|n| point(n).at()).unwrap_or_default();
        let placed = |what: &str| format!("{at} {what}").trim_start().to_owned();
        let reason = match &obstacle {
            Obstacle::Tie { expression, .. } => {
                placed(&format!("{expression} is exactly at a jump, which it reaches through rounded numbers"))
            }
            Obstacle::Unbounded { .. } => placed("no small enough bound on the error was found"),
            Obstacle::Integers { .. } => placed("the integer steps overflow or fail"),
            Obstacle::Uncovered => "the proof does not cover branches, unused steps, or such float steps as `%`, `//` and rounding to places".to_owned(),
            Obstacle::Lacks => "it lacks a function in the formula".to_owned(),
            Obstacle::Power => "the proof covers only powers with a constant whole exponent".to_owned(),
            _ => format!(
                "the formula has over {} floors, or too many terms need a look of their own",
                sufficient::MAX_FLOORS
            ),
        };
        Self {
            tie: matches!(obstacle, Obstacle::Tie { .. }),
            n: obstacle.n().map(Value::from),
            reason,
        }
    }
}

impl From<Sufficient> for Sufficiency {
    fn from(needs: Sufficient) -> Self {
        Self::new(needs, |n| Point::or_n(None, n))
    }
}

impl Sufficiency {
    /// `point` gives the inputs at a position.
    pub(crate) fn new(
        Sufficient { mpfr_bits, fixed_bits, .. }: Sufficient,
        point: impl Fn(&Integer) -> Point,
    ) -> Self {
        let hindrance = |obstacle| Hindrance::new(obstacle, &point);
        Self {
            mpfr_bits: mpfr_bits.as_ref().ok().copied(),
            mpfr_most_bits: None,
            mpfr_obstacle: mpfr_bits.err().map(hindrance),
            fixed_integer_bits: fixed_bits.as_ref().ok().map(|bits| bits.integer),
            fixed_fraction_bits: fixed_bits.as_ref().ok().map(|bits| bits.fraction),
            fixed_obstacle: fixed_bits.err().map(hindrance),
        }
    }

    /// The same, without a promise for any precision in which `program` cannot be run.
    pub(crate) fn runnable(mut self, program: &Program) -> Self {
        self.mpfr_most_bits = sufficient::most_mpfr_bits(program);
        if let Some(most) = self.mpfr_most_bits
            && self.mpfr_bits.take_if(|bits| *bits > most).is_some()
        {
            let reason = format!(
                "the proof needs more than the {most} bits that the limits on one term allow"
            );
            self.mpfr_obstacle = Some(Hindrance { tie: false, n: None, reason });
        }
        self
    }

    /// What is enough for these terms and for `later` ones.
    pub(crate) fn join(self, later: Self) -> Self {
        let larger = |a: Option<u32>, b: Option<u32>| a.zip(b).map(|(a, b)| a.max(b));
        Self {
            mpfr_bits: larger(self.mpfr_bits, later.mpfr_bits),
            mpfr_most_bits: self.mpfr_most_bits.or(later.mpfr_most_bits),
            mpfr_obstacle: self.mpfr_obstacle.or(later.mpfr_obstacle),
            fixed_integer_bits: larger(self.fixed_integer_bits, later.fixed_integer_bits),
            fixed_fraction_bits: larger(self.fixed_fraction_bits, later.fixed_fraction_bits),
            fixed_obstacle: self.fixed_obstacle.or(later.fixed_obstacle),
        }
    }
}
