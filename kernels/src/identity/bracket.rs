//! The usual stand-ins for ⌊·⌋.

use nestfloor_reference::Unary;
use rug::Rational;

use crate::generic::subsets::arithmetic::{fresh, negated};
use crate::{Backend, Fault, Outcome, Precision, Real};

/// A way to take a number to an integer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bracket {
    /// Down.
    #[default]
    Floor,
    /// Up.
    Ceil,
    /// ⌊x + 1/2⌋.
    Round,
    /// Toward 0.
    Trunc,
}

impl Bracket {
    /// All of them.
    pub const ALL: &[Self] = &[Self::Floor, Self::Ceil, Self::Round, Self::Trunc];

    /// `floor`, `ceil`, `round` or `trunc`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Floor => "floor",
            Self::Ceil => "ceil",
            Self::Round => "round",
            Self::Trunc => "trunc",
        }
    }

    /// Its exact value at `x`.
    pub fn exact(self, x: &Real, precision: Precision) -> Result<Real, Fault> {
        let op = match self {
            Self::Trunc if x.sign(precision)?.is_lt() => Unary::Ceil,
            Self::Floor | Self::Trunc => Unary::Floor,
            Self::Ceil => Unary::Ceil,
            Self::Round => Unary::Round,
        };
        op.apply(x, precision)
    }

    /// It as a function in `backend`, for [`Table::new`](super::Table::new).
    pub fn on<B: Backend>(self, backend: &B) -> impl Fn(&mut B::Number, &B::Number) -> Outcome {
        let half = backend.nearest(&Rational::from((1, 2)).into(), Precision::default());
        move |out, x| {
            let is_negative =
                || Ok::<_, crate::Unable>(backend.exact(x)?.sign(Precision::default())?.is_lt());
            match self {
                Self::Floor => backend.floor(out, x),
                Self::Trunc if !is_negative()? => backend.floor(out, x),
                Self::Ceil | Self::Trunc => {
                    let mirrored = negated(backend, x)?;
                    backend.neg(out, &fresh(backend, |out| backend.floor(out, &mirrored))?)
                }
                Self::Round => {
                    let half = half.as_ref().map_err(|&unable| unable)?;
                    backend.floor(out, &fresh(backend, |out| backend.add(out, x, half))?)
                }
            }
        }
    }
}
