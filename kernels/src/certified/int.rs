//! The integer types of inputs and terms.

use std::fmt::Debug;

use rug::Integer;

use super::TermError;
use super::limbs::Words;
use crate::{EvalError, Program, Real, interrupt};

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
