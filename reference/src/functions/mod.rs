//! The functions of the language. Each has one entry, in `unary` or `binary`, with its names and its
//! exact value.

mod binary;
mod unary;

use std::cmp::Ordering;

pub use binary::Binary;
pub use unary::Unary;

use crate::{Fault, Precision, Real};

/// Makes an enum of functions from entries `Variant [name, other names…] => value`.
macro_rules! functions {
    (
        $(#[$about:meta])*
        $kind:ident($($operand:ident),+; $precision:ident) {
            $($(#[$doc:meta])* $variant:ident [$name:literal $(, $alias:literal)*] => $value:expr,)+
        }
    ) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $kind {
            $($(#[$doc])* $variant,)+
        }

        impl $kind {
            /// Every one.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its symbol or name in a formula.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }

            /// Its names in other notations, in lower case.
            pub(crate) fn aliases(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$($alias),*],)+
                }
            }

            /// Its exact value.
            pub fn apply(self, $($operand: &Real,)+ $precision: Precision) -> Result<Real, Fault> {
                let value: Real = match self {
                    $(Self::$variant => $value,)+
                };
                value.within_limit($precision)
            }
        }
    };
}
use functions;

/// How two numbers may compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// x < y.
    Less,
    /// x ≤ y.
    AtMost,
    /// x = y.
    Equal,
    /// x ≠ y.
    Unequal,
    /// x ≥ y.
    AtLeast,
    /// x > y.
    Greater,
}

impl Relation {
    /// Every one.
    pub const ALL: &[Self] =
        &[Self::Less, Self::AtMost, Self::Equal, Self::Unequal, Self::AtLeast, Self::Greater];

    /// Its symbol in a formula, and in most programming languages.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        }
    }

    /// Whether it holds of two numbers in this `order`. `None` is the order of a NaN.
    #[inline(always)]
    pub fn holds(self, order: Option<Ordering>) -> bool {
        order.map_or(self == Self::Unequal, |order| match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::AtLeast => order.is_ge(),
            Self::Greater => order.is_gt(),
        })
    }

    pub(crate) fn apply(self, x: &Real, y: &Real, precision: Precision) -> Result<Real, Fault> {
        Ok(i32::from(self.holds(Some(x.compare(y, precision)?))).into())
    }
}
