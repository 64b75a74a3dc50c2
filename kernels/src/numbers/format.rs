//! What a backend says of its own arithmetic.

/// A backend's numbers, and what computes with them.
///
/// Studies go by this, and never by a backend's name or type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Format {
    /// Which numbers it has, and how it rounds to them.
    pub numbers: Numbers,
    /// What its times stand for.
    pub engine: Engine,
}

/// A set of numbers, with its way of rounding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbers {
    /// The backend does not say.
    Unstated,
    /// Floats. Each operation is rounded to nearest, with ties to even.
    Floats {
        /// 2 or 10.
        radix: u32,
        /// The significant digits, in that radix.
        digits: u32,
        /// Their range, if they have one.
        exponents: Option<Exponents>,
    },
    /// Signed fixed point. A product rounds down, and a quotient toward 0.
    Fixed {
        /// Before the point, with the sign.
        integer_bits: u32,
        /// After it.
        fraction_bits: u32,
    },
    /// Sums of two doubles, which lie on no grid.
    DoubleDoubles,
    /// Exact fractions.
    Rationals,
    /// Exact reals. Only `certified` has them, and it gives what code means, not what that computes.
    #[non_exhaustive]
    Reals,
    /// For each step of some code, the hardware float that it has there. Only `written` has them.
    #[non_exhaustive]
    Written,
}

/// The range of a float type, as powers of its radix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exponents {
    least: i32,
    overflow: i32,
}

/// What does a backend's arithmetic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The processor, with the platform's math library, whose functions need not be rounded correctly.
    Hardware,
    /// Code that a program could use as it is.
    Software,
    /// A model of the type. It gives the real type's numbers, but not its times.
    Emulated,
}

impl Format {
    /// These numbers, on this engine.
    pub const fn new(numbers: Numbers, engine: Engine) -> Self {
        Self { numbers, engine }
    }

    /// Whether its times say nothing of the real type's.
    pub fn is_emulated(self) -> bool {
        self.engine == Engine::Emulated
    }

    /// Whether it has a fused multiply-add for a compiler to choose. Floats do, and other types keep each rounding.
    pub fn has_fma(self) -> bool {
        matches!(self.numbers, Numbers::Floats { .. } | Numbers::Written)
    }

    /// Whether nothing is ever rounded.
    pub fn is_exact(self) -> bool {
        matches!(self.numbers, Numbers::Rationals | Numbers::Reals)
    }

    /// Whether it is that of `certified`.
    pub fn is_certified(self) -> bool {
        self.numbers == Numbers::Reals
    }

    /// Whether it is that of `written`.
    pub fn is_written(self) -> bool {
        self.numbers == Numbers::Written
    }
}

impl Exponents {
    /// See [`least`](Self::least) and [`overflow`](Self::overflow).
    pub const fn new(least: i32, overflow: i32) -> Self {
        Self { least, overflow }
    }

    /// Those of IEEE 754's binary floats of so many `digits`, the hidden one included, whose exponent field has
    /// `exponent_bits`.
    pub(crate) const fn ieee(digits: u32, exponent_bits: u32) -> Self {
        let overflow = 1 << (exponent_bits - 1);
        // The least normal number is 2^(2 − overflow), and its last place is `digits` − 1 lower.
        Self::new(3 - overflow - digits as i32, overflow)
    }

    /// That of the least number above 0, which is subnormal. Every number is a multiple of it.
    pub const fn least(self) -> i32 {
        self.least
    }

    /// That of the least power which is too large.
    pub const fn overflow(self) -> i32 {
        self.overflow
    }
}
