//! The precision that is proved enough, as a result holds it.

use nestfloor::sufficient::{self, Obstacle, Sufficient};
use serde::{Deserialize, Serialize};

use crate::Value;

/// How many bits are proved enough for every term: that many, and any more.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sufficiency {
    /// The P of `mpfr:P`.
    pub mpfr_bits: Option<u32>,
    /// Why there is none.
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
        let reason = match &obstacle {
            Obstacle::Tie { n, expression, .. } => {
                format!(
                    "at n = {n} {expression} is exactly at a jump, which it reaches through rounded numbers"
                )
            }
            Obstacle::Unbounded { n, .. } => {
                format!("at n = {n} the error has no small enough bound")
            }
            Obstacle::Lacks => "it lacks a function in the formula".to_owned(),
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
    fn from(Sufficient { mpfr_bits, fixed_bits, .. }: Sufficient) -> Self {
        Self {
            mpfr_bits: mpfr_bits.as_ref().ok().copied(),
            mpfr_obstacle: mpfr_bits.err().map(Hindrance::from),
            fixed_integer_bits: fixed_bits.as_ref().ok().map(|bits| bits.integer),
            fixed_fraction_bits: fixed_bits.as_ref().ok().map(|bits| bits.fraction),
            fixed_obstacle: fixed_bits.err().map(Hindrance::from),
        }
    }
}

impl Sufficiency {
    /// What is enough for these terms and for `later` ones.
    pub(super) fn join(self, later: Self) -> Self {
        let larger = |a: Option<u32>, b: Option<u32>| a.zip(b).map(|(a, b)| a.max(b));
        Self {
            mpfr_bits: larger(self.mpfr_bits, later.mpfr_bits),
            mpfr_obstacle: self.mpfr_obstacle.or(later.mpfr_obstacle),
            fixed_integer_bits: larger(self.fixed_integer_bits, later.fixed_integer_bits),
            fixed_fraction_bits: larger(self.fixed_fraction_bits, later.fixed_fraction_bits),
            fixed_obstacle: self.fixed_obstacle.or(later.fixed_obstacle),
        }
    }
}
