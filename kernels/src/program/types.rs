//! The types of steps.

use nestfloor_reference::FloatWidth;
use rug::Integer;

/// Whose mathematical functions a float has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Library {
    /// This machine's C library.
    C,
    /// The same, but for the few functions that CPython has of its own.
    Python,
    /// The same, but for the few that Rust's standard library has of its own.
    Rust,
    /// fdlibm, as in V8.
    JavaScript,
}

/// A float type of a programming language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FloatType {
    /// Its format.
    pub width: FloatWidth,
    /// Its functions.
    pub library: Library,
}

impl FloatType {
    /// The type of this width and library.
    pub const fn new(width: FloatWidth, library: Library) -> Self {
        Self { width, library }
    }
}

/// An integer type of a programming language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntegerType {
    bits: Option<u32>,
    is_signed: bool,
}

impl IntegerType {
    /// Python's integers.
    pub const UNBOUNDED: Self = Self { bits: None, is_signed: true };

    /// Two's complement in `bits` bits, at least one.
    pub const fn signed(bits: u32) -> Self {
        Self { is_signed: true, ..Self::unsigned(bits) }
    }

    /// From 0 up, in `bits` bits, at least one.
    pub const fn unsigned(bits: u32) -> Self {
        Self { bits: Some(if bits == 0 { 1 } else { bits }), is_signed: false }
    }

    /// Its width, if it has one.
    pub fn bits(self) -> Option<u32> {
        self.bits
    }

    /// Whether it has negative numbers.
    pub fn is_signed(self) -> bool {
        self.is_signed
    }

    /// Its least and greatest numbers, if it has them.
    pub fn ends(self) -> Option<[Integer; 2]> {
        let end = Integer::from(1) << (self.bits? - u32::from(self.is_signed));
        Some([if self.is_signed { -end.clone() } else { Integer::ZERO }, end - 1])
    }

    /// Whether it has `x`.
    pub fn holds(self, x: &Integer) -> bool {
        self.bits.is_none_or(|bits| match self.is_signed {
            true => x.signed_bits() <= bits,
            false => *x >= 0 && x.significant_bits() <= bits,
        })
    }

    /// What becomes of `x`: `None` if the step fails.
    pub(crate) fn fit(self, x: Integer, excess: Excess) -> Option<Integer> {
        let Some(bits) = self.bits.filter(|_| !self.holds(&x)) else { return Some(x) };
        match excess {
            Excess::Wrap if self.is_signed => Some(x.keep_signed_bits(bits)),
            Excess::Wrap => Some(x.keep_bits(bits)),
            Excess::Saturate => self.ends().map(|[least, most]| x.clamp(&least, &most)),
            Excess::Pass | Excess::Fail => None,
        }
    }
}

/// The type of a step's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// A float, whose place any backend but `written` takes.
    Float(FloatType),
    /// An integer, which backends leave alone.
    Integer(IntegerType),
}

impl Type {
    /// The type of a plain formula's steps: the backend's own.
    pub(crate) const PLAIN: Self = Self::Float(FloatType::new(FloatWidth::Double, Library::Rust));
    /// The type of a comparison.
    pub(crate) const TRUTH: Self = Self::Integer(IntegerType::unsigned(1));

    /// The integer type that it is, if it is one.
    pub fn as_integer(self) -> Option<IntegerType> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Float(_) => None,
        }
    }

    /// Whether it is an integer type.
    pub fn is_integer(self) -> bool {
        self.as_integer().is_some()
    }
}

/// What a step does with a result that its type has no finite number for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Excess {
    /// A float passes an infinity or a NaN along.
    Pass,
    /// An integer keeps its low bits. An infinity or a NaN gives 0.
    Wrap,
    /// An integer stops at the end of its type. A NaN gives 0.
    Saturate,
    /// The program fails. A float quotient or remainder does so if it divides by 0, and another float
    /// step if it makes a NaN from numbers, or an infinity from finite ones.
    Fail,
}
