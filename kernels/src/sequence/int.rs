//! The integer types of inputs and terms.

use std::fmt::Debug;
use std::ops::{Bound, RangeBounds};

use fearless_simd::dispatch;
use rug::Integer;

use super::TermError;
use crate::certified::Words;
use crate::{Block, EvalError, InstructionSet, Program, Range, Real, interrupt};

/// A type for inputs or terms: one of Rust's integers, or rug's [`Integer`]. Terms come quickest as `i64` and `i128`.
pub trait Int:
    Sealed + Clone + Debug + Default + Send + Sync + Ord + Into<Integer> + 'static
{
}

pub trait Sealed: Sized {
    const NAME: &str;

    /// The least and the greatest, if there are such.
    fn ends() -> Option<[Self; 2]>;

    fn of_i128(x: i128) -> Option<Self>;

    fn of_integer(x: Integer) -> Option<Self>;

    fn to_i128(&self) -> Option<i128>;

    /// `out`, if the limb filter can write it as it is.
    fn as_words(_out: &mut [Self]) -> Option<Words<'_>> {
        None
    }

    /// `inputs`, if the limb filter can read them as they are.
    fn as_i64s(_inputs: &[Self]) -> Option<&[i64]> {
        None
    }

    /// The memory that it takes beyond its place in a slice.
    fn heap_bytes(&self) -> usize {
        0
    }

    /// `term`, which is that of `program` at `n`.
    fn of_term(term: &Real, program: &Program, n: &Integer) -> Result<Self, TermError> {
        let blame = |fault| EvalError::new(fault, program.formula()).at(n);
        let term = term.to_integer(program.precision()).map_err(blame)?;
        Self::of_integer(term.ok_or_else(|| TermError::NotInteger { n: n.clone() })?)
            .ok_or_else(|| TermError::Overflow { n: n.clone(), into: Self::NAME })
    }
}

macro_rules! machine_integers {
    ($($type:ident $({ $($own:item)+ })?),+) => {$(
        impl Int for $type {}

        impl Sealed for $type {
            const NAME: &str = stringify!($type);

            fn ends() -> Option<[Self; 2]> {
                Some([Self::MIN, Self::MAX])
            }

            #[inline(always)]
            fn of_i128(x: i128) -> Option<Self> {
                x.try_into().ok()
            }

            fn of_integer(x: Integer) -> Option<Self> {
                x.try_into().ok()
            }

            #[inline(always)]
            fn to_i128(&self) -> Option<i128> {
                (*self).try_into().ok()
            }

            $($($own)+)?
        }
    )+};
}

machine_integers!(i8, i16, i32, isize, u8, u16, u32, u64, u128, usize);
machine_integers! {
    i64 {
        fn as_words(out: &mut [Self]) -> Option<Words<'_>> {
            Some(Words::Single(out))
        }

        fn as_i64s(inputs: &[Self]) -> Option<&[i64]> {
            Some(inputs)
        }
    },
    i128 {
        fn as_words(out: &mut [Self]) -> Option<Words<'_>> {
            Some(Words::Double(out))
        }
    }
}

impl Int for Integer {}

impl Sealed for Integer {
    const NAME: &str = "Integer";

    fn ends() -> Option<[Self; 2]> {
        None
    }

    fn of_i128(x: i128) -> Option<Self> {
        Some(x.into())
    }

    fn of_integer(x: Integer) -> Option<Self> {
        Some(x)
    }

    fn to_i128(&self) -> Option<i128> {
        Integer::to_i128(self)
    }

    fn heap_bytes(&self) -> usize {
        self.capacity() / 8
    }
}

/// The term of `program` at `n`, by the reference.
pub(crate) fn exact_term<T: Int>(program: &Program, n: &Integer) -> Result<T, TermError> {
    interrupt::heed();
    T::of_term(&program.reference().at(n)?, program, n)
}

/// The integers of `bounds`, or `None` if there are none. An open end is that of the type.
pub(crate) fn range_of<N: Int>(bounds: &impl RangeBounds<N>) -> Result<Option<Range>, TermError> {
    let end = |bound: Bound<&N>, side: usize, inward: i32| match bound {
        Bound::Included(n) => Ok(n.clone().into()),
        Bound::Excluded(n) => Ok(n.clone().into() + inward),
        Bound::Unbounded => N::ends()
            .map(|ends| ends[side].clone().into())
            .ok_or_else(|| TermError::Input("the range has no end: give both".to_owned())),
    };
    let ends: [Integer; 2] = [end(bounds.start_bound(), 0, 1)?, end(bounds.end_bound(), 1, -1)?];
    Ok(Range::new(&ends[0], &ends[1]).ok())
}

/// Whether one of `inputs` is below `least`.
pub(super) fn has_below<N: Int>(inputs: &[N], least: &Integer) -> bool {
    inputs.iter().min().is_some_and(|n| n.clone().into() < *least)
}

/// `inputs` as a block, if they fit an `i128` and are at most 2^63 apart, or if they fit an `i64` or a `u64`.
pub(super) fn block_of<N: Int>(inputs: &[N], set: InstructionSet) -> Option<Block> {
    let word = |n: &N, base: i128| i64::try_from(n.to_i128()?.checked_sub(base)?).ok();
    let mut fits = true;
    let block = dispatch!(set.level(), _ => {
        let mut words = Vec::with_capacity(inputs.len());
        words.extend(inputs.iter().map(#[inline(always)] |n| {
            fits &= word(n, 0).is_some();
            word(n, 0).unwrap_or(0)
        }));
        Block::listed(0, words)
    });
    if fits {
        return Some(block);
    }
    // Few bases are possible, so that blocks share their plans.
    let base = inputs.iter().filter_map(N::to_i128).max()? >> 63 << 63;
    Some(Block::listed(base, inputs.iter().map(|n| word(n, base)).collect::<Option<_>>()?))
}
