//! The list of backends by name.

use std::{fmt, str::FromStr};

use crate::backends::{
    Bf16, Dd, Decimal, F16, F32, F64, F80, F128, Family, Fixed, I32F32, I64F64, Mpfr, Rationals,
    Written,
};
use crate::certified::Certified;
use crate::{AnyBackend, Backend, Format};

/// Makes [`BackendName`] from a line for each backend: a constant, or a [`Family`] with the member that `all` takes.
macro_rules! built_in {
    ($(#[$doc:meta] $variant:ident $(($member:ident: $family:ty))? = $backend:expr;)*) => {
        /// A built-in backend, as the command line names it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum BackendName {
            $(#[$doc] $variant $(($family))?,)*
        }

        impl BackendName {
            /// One of each, but for `written`.
            pub const ALL: &[Self] = Self::LISTED.split_last().expect("`written` is last").1;

            const LISTED: &[Self] = &[$(built_in!(@listed $variant $($member)? = $backend)),*];

            /// Calls `visitor` with the backend of this name, in its own type.
            pub fn visit<'a, V: Visitor<'a>>(&'a self, visitor: V) -> V::Output {
                match self {
                    $(Self::$variant $(($member))? => visitor.visit(built_in!(@own $($member)? = $backend)),)*
                }
            }

            /// The member of a family that has this name.
            fn member(name: &str) -> Option<Self> {
                None$($(.or_else(|| <$family>::named(name).map(Self::$variant)))?)*
            }

            /// How its name is written, with letters for any sizes.
            fn pattern(&self) -> String {
                match self {
                    $($(Self::$variant(_) => <$family>::pattern(),)?)*
                    _ => self.to_string(),
                }
            }
        }
    };
    (@listed $variant:ident = $backend:expr) => { Self::$variant };
    (@listed $variant:ident $member:ident = $backend:expr) => { Self::$variant($backend.expect("valid sizes")) };
    (@own = $backend:expr) => { &$backend };
    (@own $member:ident = $backend:expr) => { $member };
}

built_in! {
    /** `f16`. */ F16 = F16;
    /** `bf16`. */ Bf16 = Bf16;
    /** `f32`. */ F32 = F32;
    /** `f64`. */ F64 = F64;
    /** `f80`. */ F80 = F80;
    /** `f128`. */ F128 = F128;
    /** `dd`. */ Dd = Dd;
    /** `i32f32`. */ I32F32 = I32F32;
    /** `i64f64`. */ I64F64 = I64F64;
    /** `fixed:I.F`. */ Fixed(fixed: Fixed) = Fixed::new(16, 16);
    /** `decimal:P`. */ Decimal(decimal: Decimal) = Decimal::new(28);
    /** `mpfr:P`. */ Mpfr(mpfr: Mpfr) = Mpfr::new(128);
    /** `rational`. */ Rational = Rationals;
    /** `certified`. */ Certified = Certified;
    /** `written`, for code. */ Written = Written::NEW;
}

/// A name that is no backend's.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("no backend is named `{0}`: choose from {choices}", choices = BackendName::choices())]
pub struct UnknownBackend(String);

impl BackendName {
    /// Those that a study takes unless it is given others. None is emulated.
    pub const STANDARD: &[Self] = &[
        Self::F32,
        Self::F64,
        Self::Dd,
        Self::I32F32,
        Self::I64F64,
        Self::Mpfr(Mpfr::new(128).expect("a valid precision")),
        Self::Rational,
        Self::Certified,
    ];

    /// Every name, in words.
    pub fn choices() -> String {
        Self::LISTED.iter().map(Self::pattern).collect::<Vec<_>>().join(", ")
    }

    /// See [`Backend::format`].
    pub fn format(&self) -> Format {
        self.backend().number_format()
    }

    /// The backend of this name.
    pub fn backend(&self) -> &dyn AnyBackend {
        struct Erase;
        impl<'a> Visitor<'a> for Erase {
            type Output = &'a dyn AnyBackend;

            fn visit<B: Backend>(self, backend: &'a B) -> Self::Output {
                backend
            }
        }
        self.visit(Erase)
    }
}

/// Generic code to run on a backend that is chosen by name.
pub trait Visitor<'a> {
    /// What it gives.
    type Output;

    /// Runs it.
    fn visit<B: Backend>(self, backend: &'a B) -> Self::Output;
}

impl FromStr for BackendName {
    type Err = UnknownBackend;

    fn from_str(text: &str) -> Result<Self, UnknownBackend> {
        let name = text.trim().to_ascii_lowercase();
        let listed = Self::LISTED.iter().copied().find(|known| known.to_string() == name);
        listed
            .or_else(|| Self::member(&name))
            .ok_or_else(|| UnknownBackend(text.escape_debug().to_string()))
    }
}

impl fmt::Display for BackendName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.backend().label())
    }
}
