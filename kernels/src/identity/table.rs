//! The table of nested floors, (2.1).

use rayon::prelude::*;

use super::{Bracket, Factors, Halves, Method, SumOptions, powers};
use crate::backends::Certified;
use crate::generic::backend::put;
use crate::generic::subsets::arithmetic::{fresh, negated, one, product};
use crate::{Backend, Outcome, Precision, Real, Unable};

impl<N> Factors<N> {
    /// The half of these floors. The sign (−1)^k is that of a product of k negated floors.
    pub(super) fn floor_half<B: Backend<Number = N>>(
        &self,
        backend: &B,
        options: &SumOptions,
    ) -> Result<N, Unable> {
        negated(backend, &self.try_map(|floor| negated(backend, floor))?.half(backend, options)?)
    }

    /// The sum of their products over all subsets.
    pub(super) fn half<B: Backend<Number = N>>(
        &self,
        backend: &B,
        options: &SumOptions,
    ) -> Result<N, Unable> {
        match options.method {
            Method::Terms | Method::CompensatedTerms | Method::Factored => {
                backend.sum_over_subsets(self, options)
            }
            Method::Partitions if self.is_power() => {
                powers::by_partitions(backend, &self.entries, options)
            }
            Method::Recurrence if self.is_power() => {
                powers::by_recurrence(backend, &self.entries, options)
            }
            _ => Err(Unable::Lacks),
        }
    }
}

/// The floors and fractional parts of every X^{a:b}.
#[derive(Clone, Debug, PartialEq)]
pub struct Table<N> {
    pub(super) floors: Factors<N>,
    pub(super) fractions: Factors<N>,
}

impl Table<Real> {
    /// The exact table of n `inputs`, or of the n-th power of one, on rayon's threads. `progress` is told
    /// of each entry.
    #[doc(hidden)]
    pub fn exact(
        inputs: &[Real],
        n: usize,
        bracket: Bracket,
        precision: Precision,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Self, Unable> {
        /// Fewer rows than this are not worth waking a thread for.
        const SERIAL: usize = 16;
        let floor = |out: &mut Real, x: &Real| {
            progress(1);
            put(out, bracket.exact(x, precision)?)
        };
        let row = |b: usize| {
            let mut row = Self::without_rows(n)?;
            row.push_row(&Certified, inputs, b, floor).map(|()| row)
        };
        let grain = if n < SERIAL { SERIAL } else { 1 };
        let rows: Vec<Self> = (0..inputs.len())
            .into_par_iter()
            .with_min_len(grain)
            .map(row)
            .collect::<Result<_, _>>()?;
        let mut table = Self::without_rows(n)?;
        for row in rows {
            table.floors.entries.extend(row.floors.entries);
            table.fractions.entries.extend(row.fractions.entries);
        }
        Ok(table)
    }
}

/// Which of the two products in (2.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    /// The product of fractional parts.
    Fraction,
    /// The product of floors.
    Floor,
}

/// One product of (2.2).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term<N> {
    /// S, in increasing order.
    pub subset: Vec<usize>,
    /// Which of its two products.
    pub half: Half,
    /// The product, with its sign.
    pub value: N,
}

impl<N: Clone + Send + Sync + 'static> Table<N> {
    /// The most inputs, and the highest power: a round number. A product's table has their square for its size.
    pub const MAX_INPUTS: usize = 1000;

    /// The table of `inputs`, in O(n²) operations, with any function for `floor`.
    ///
    /// No inputs, or more than [`MAX_INPUTS`](Self::MAX_INPUTS), is [`Unable::Size`].
    pub fn new<B: Backend<Number = N>>(
        backend: &B,
        inputs: &[N],
        floor: impl Fn(&mut N, &N) -> Outcome,
    ) -> Result<Self, Unable> {
        Self::build(backend, inputs, inputs.len(), floor)
    }

    /// The table of `n` inputs equal to `x`, in O(n) operations. Its [`fractions`](Self::fractions)
    /// and [`floors`](Self::floors) are the a_k and b_k of (2.6).
    pub fn of_power<B: Backend<Number = N>>(
        backend: &B,
        x: &N,
        n: usize,
        floor: impl Fn(&mut N, &N) -> Outcome,
    ) -> Result<Self, Unable> {
        Self::build(backend, std::slice::from_ref(x), n, floor)
    }

    fn build<B: Backend<Number = N>>(
        backend: &B,
        inputs: &[N],
        n: usize,
        floor: impl Fn(&mut N, &N) -> Outcome,
    ) -> Result<Self, Unable> {
        let mut table = Self::without_rows(n)?;
        (0..inputs.len()).try_for_each(|b| table.push_row(backend, inputs, b, &floor))?;
        Ok(table)
    }

    fn without_rows(n: usize) -> Result<Self, Unable> {
        if !(1..=Self::MAX_INPUTS).contains(&n) {
            return Err(Unable::Size);
        }
        let empty = || Factors { n, entries: Vec::new() };
        Ok(Self { floors: empty(), fractions: empty() })
    }

    /// Appends the arcs that end at `b`.
    fn push_row<B: Backend<Number = N>>(
        &mut self,
        backend: &B,
        inputs: &[N],
        b: usize,
        floor: impl Fn(&mut N, &N) -> Outcome,
    ) -> Outcome {
        let Self { floors: Factors { n, entries: floors }, fractions } = self;
        for length in 1..=*n {
            let x = &inputs[(b + *n - length) % inputs.len()];
            let nested = match floors.last().filter(|_| length > 1) {
                Some(inner) => product(backend, x, inner)?,
                None => x.clone(),
            };
            let whole = fresh(backend, |out| floor(out, &nested))?;
            fractions.entries.push(fresh(backend, |out| backend.sub(out, &nested, &whole))?);
            floors.push(whole);
        }
        Ok(())
    }

    /// ⌊X^{a:b}⌋.
    pub fn floors(&self) -> &Factors<N> {
        &self.floors
    }

    /// {X^{a:b}}.
    pub fn fractions(&self) -> &Factors<N> {
        &self.fractions
    }

    /// X^{a:b}, as the sum of its floor and its fractional part.
    pub fn nested<B: Backend<Number = N>>(
        &self,
        backend: &B,
        a: usize,
        b: usize,
    ) -> Result<N, Unable> {
        if a == b {
            return one(backend);
        }
        fresh(backend, |out| backend.add(out, self.floors.get(a, b), self.fractions.get(a, b)))
    }

    /// The halves of the identity, on rayon's threads. The result never depends on their number.
    ///
    /// A method for powers on another table is [`Unable::Lacks`]. [`Method::Terms`] takes up to 62
    /// inputs, and [`Method::Partitions`] up to 100, though long before that they take too long.
    pub fn halves<B: Backend<Number = N>>(
        &self,
        backend: &B,
        options: &SumOptions,
    ) -> Result<Halves<N>, Unable> {
        let (fraction_half, floor_half) = match options.method {
            Method::Mixed if self.floors.is_power() => {
                powers::mixed(backend, self.fractions.entries(), self.floors.entries(), options)?
            }
            _ => {
                (self.fractions.half(backend, options)?, self.floors.floor_half(backend, options)?)
            }
        };
        let sum = fresh(backend, |out| backend.add(out, &fraction_half, &floor_half))?;
        Ok(Halves { fraction_half, floor_half, sum })
    }

    /// All 2^(n+1) − 2 products of (2.2), one at a time.
    pub fn terms<'a, B: Backend<Number = N>>(
        &'a self,
        backend: &'a B,
    ) -> impl Iterator<Item = Result<Term<N>, Unable>> + 'a {
        let n = self.floors.n;
        // Counting in binary: the first gap is filled, and the members before it leave.
        let subsets = std::iter::successors(Some(vec![0]), move |subset: &Vec<usize>| {
            let gap =
                subset.iter().zip(0..).take_while(|&(&member, place)| member == place).count();
            (gap < n).then(|| [&[gap], &subset[gap..]].concat())
        });
        let halves =
            subsets.flat_map(|subset| [(subset.clone(), Half::Fraction), (subset, Half::Floor)]);
        halves.map(move |(subset, half)| {
            let factors = if half == Half::Floor { &self.floors } else { &self.fractions };
            let ends = subset[1..].iter().copied().chain([subset[0] + n]);
            let mut value = one(backend)?;
            for (&a, b) in subset.iter().zip(ends) {
                value = product(backend, &value, factors.get(a, b))?;
            }
            if half == Half::Floor && subset.len().is_multiple_of(2) {
                value = negated(backend, &value)?;
            }
            Ok(Term { subset, half, value })
        })
    }
}
