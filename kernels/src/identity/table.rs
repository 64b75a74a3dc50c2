//! The table of nested floors, (2.1).

use super::arithmetic::{fresh, negated, one, product};
use super::{Halves, Method, SumOptions, powers};
use crate::{Backend, Outcome, Unable};

/// A number for each stretch a..b of n inputs that wrap around, with 1 ≤ b − a ≤ n.
#[derive(Clone, Debug, PartialEq)]
pub struct Factors<N> {
    n: usize,
    /// For each b mod n, the stretches that end there, shortest first. A power has one row for all.
    entries: Vec<N>,
}

impl<N> Factors<N> {
    /// The number of inputs.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The entry for a..b.
    ///
    /// # Panics
    /// Unless 1 ≤ b − a ≤ n.
    pub fn get(&self, a: usize, b: usize) -> &N {
        let row = b % (self.entries.len() / self.n);
        &self.entries[row * self.n..][..self.n][b - a - 1]
    }

    /// Every entry once: n² of them, or for a power those of lengths 1 to n.
    pub fn entries(&self) -> &[N] {
        &self.entries
    }

    pub(super) fn try_map<M, E>(&self, f: impl FnMut(&N) -> Result<M, E>) -> Result<Factors<M>, E> {
        Ok(Factors { n: self.n, entries: self.entries.iter().map(f).collect::<Result<_, _>>()? })
    }

    /// The factors whose rows, one for each end b from 0 up, `row` makes.
    pub(super) fn from_rows(n: usize, row: impl FnMut(usize) -> Vec<N>) -> Self {
        Self { n, entries: (0..n).flat_map(row).collect() }
    }
}

/// The floors and fractional parts of every X^{a:b}.
#[derive(Clone, Debug, PartialEq)]
pub struct Table<N> {
    pub(super) floors: Factors<N>,
    pub(super) fractions: Factors<N>,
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
    /// The most inputs, and the highest power.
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
        if !(1..=Self::MAX_INPUTS).contains(&n) {
            return Err(Unable::Size);
        }
        let (mut floors, mut fractions) = (Vec::<N>::new(), Vec::new());
        for b in 0..inputs.len() {
            for length in 1..=n {
                let x = &inputs[(b + n - length) % inputs.len()];
                let nested = match floors.last().filter(|_| length > 1) {
                    Some(inner) => product(backend, x, inner)?,
                    None => x.clone(),
                };
                let whole = fresh(backend, |out| floor(out, &nested))?;
                fractions.push(fresh(backend, |out| backend.sub(out, &nested, &whole))?);
                floors.push(whole);
            }
        }
        Ok(Self {
            floors: Factors { n, entries: floors },
            fractions: Factors { n, entries: fractions },
        })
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

    pub(super) fn is_power(&self) -> bool {
        self.floors.entries.len() == self.floors.n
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
            Method::Mixed if self.is_power() => {
                powers::mixed(backend, self.fractions.entries(), self.floors.entries())?
            }
            _ => {
                (self.half(backend, &self.fractions, options)?, self.floor_half(backend, options)?)
            }
        };
        let sum = fresh(backend, |out| backend.add(out, &fraction_half, &floor_half))?;
        Ok(Halves { fraction_half, floor_half, sum })
    }

    /// The sign (−1)^k is that of a product of k negated floors.
    pub(super) fn floor_half<B: Backend<Number = N>>(
        &self,
        backend: &B,
        options: &SumOptions,
    ) -> Result<N, Unable> {
        let factors = self.floors.try_map(|floor| negated(backend, floor))?;
        negated(backend, &self.half(backend, &factors, options)?)
    }

    pub(super) fn half<B: Backend<Number = N>>(
        &self,
        backend: &B,
        factors: &Factors<N>,
        options: &SumOptions,
    ) -> Result<N, Unable> {
        match options.method {
            Method::Terms | Method::CompensatedTerms | Method::Factored => {
                backend.sum_over_subsets(factors, options)
            }
            Method::Partitions if self.is_power() => {
                powers::power_sum_by_partitions(backend, factors.entries())
            }
            Method::Recurrence if self.is_power() => powers::power_sum(backend, factors.entries()),
            _ => Err(Unable::Lacks),
        }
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
