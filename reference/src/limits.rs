//! The caps that keep a formula from exhausting time or memory.

/// The longest formula, in bytes.
pub const FORMULA_BYTES: usize = 64 * 1024;
/// The most levels of brackets, and the highest tower of powers.
pub const BRACKET_LEVELS: usize = 256;
/// The largest `k` in `nest(x,k)`.
pub const NEST_DEPTH: u32 = 1000;
/// The most operations in a formula, with each `nest` written out.
pub const OPERATIONS: usize = 100_000;
/// The most bits in a numerator, a denominator or the integer part of any value.
pub const NUMBER_BITS: u32 = 1 << 20;
/// The highest precision that can be asked for, in bits.
pub const PRECISION_BITS: u32 = 1 << 22;
/// The most bits in all the numbers of one term: 512 MiB.
pub const TERM_BITS: u64 = 1 << 32;
/// The most work on one term, in products of numbers of [`NUMBER_BITS`] bits: some ten seconds.
pub const TERM_PRODUCTS: u32 = 4096;
