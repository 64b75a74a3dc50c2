//! The identities for x^n: (2.7) to (2.10).

use rug::Integer;

use super::{Method, SumOptions};
use crate::generic::subsets::arithmetic::{Total, dot, fresh, one};
use crate::generic::subsets::meter::Meter;
use crate::{Backend, Outcome, Unable};

/// A partition of n has under 2^n orderings, so their product with n stays within a `u128`.
const MOST_PARTITIONED: usize = 100;

/// p_n(a₁, …, aₙ) in O(n²) operations. By (2.7), p_m = m·a_m + Σ_{j<m} a_j·p_{m−j}.
pub fn power_sum<B: Backend>(backend: &B, a: &[B::Number]) -> Result<B::Number, Unable> {
    by_recurrence(backend, a, &Method::Recurrence.into())
}

pub(super) fn by_recurrence<B: Backend>(
    backend: &B,
    a: &[B::Number],
    options: &SumOptions,
) -> Result<B::Number, Unable> {
    let (mut p, mut meter) = (Vec::<B::Number>::new(), Meter::new(backend, options));
    for (m, last) in (1..).zip(a) {
        meter.add(p.len() + 1);
        let m = fresh(backend, |out| backend.set_i64(out, m))?;
        p.push(dot(backend, options, a.iter().zip(p.iter().rev()).chain([(last, &m)]))?);
    }
    Ok(p.pop().unwrap_or_else(|| backend.zero()))
}

/// p_n(a₁, …, aₙ) by (2.9), with a term for each partition of n. For n up to 100.
pub fn power_sum_by_partitions<B: Backend>(
    backend: &B,
    a: &[B::Number],
) -> Result<B::Number, Unable> {
    by_partitions(backend, a, &Method::Partitions.into())
}

pub(super) fn by_partitions<B: Backend>(
    backend: &B,
    a: &[B::Number],
    options: &SumOptions,
) -> Result<B::Number, Unable> {
    if a.len() > MOST_PARTITIONED {
        return Err(Unable::Size);
    }
    let mut partition_sum = PartitionSum {
        backend,
        a,
        products: vec![one(backend)?; a.len() + 1],
        coefficient: backend.zero(),
        total: Total::new(backend, options),
        meter: Meter::new(backend, options),
    };
    if !a.is_empty() {
        partition_sum.extend(Prefix { left: a.len(), parts: 0, last: 1, run: 0, orderings: 1 })?;
    }
    Ok(partition_sum.total.sum)
}

/// The smallest parts of a partition.
#[derive(Clone, Copy)]
struct Prefix {
    /// What the other parts add up to.
    left: usize,
    parts: usize,
    last: usize,
    /// How many parts equal the last.
    run: usize,
    /// In how many orders they can stand: less than 2^n.
    orderings: u128,
}

/// A sum over partitions, which are visited depth first.
struct PartitionSum<'a, B: Backend> {
    backend: &'a B,
    a: &'a [B::Number],
    /// The product of the first k parts' a, for each k.
    products: Vec<B::Number>,
    coefficient: B::Number,
    total: Total<'a, B>,
    meter: Meter<'a>,
}

impl<B: Backend> PartitionSum<'_, B> {
    fn extend(&mut self, prefix: Prefix) -> Outcome {
        let Prefix { left, parts, last, run, orderings } = prefix;
        if left == 0 {
            self.meter.add(1);
            let coefficient = orderings * self.a.len() as u128 / parts as u128;
            match i64::try_from(coefficient) {
                Ok(small) => self.backend.set_i64(&mut self.coefficient, small),
                Err(_) => {
                    self.backend.set_integer(&mut self.coefficient, &Integer::from(coefficient))
                }
            }?;
            return self.total.add_product(&self.coefficient, &self.products[parts]);
        }
        for part in (last..=left / 2).chain([left]) {
            let (shorter, longer) = self.products.split_at_mut(parts + 1);
            self.backend.mul(&mut longer[0], &shorter[parts], &self.a[part - 1])?;
            let run = if part == last { run + 1 } else { 1 };
            let orderings = orderings * (parts as u128 + 1) / run as u128;
            self.extend(Prefix {
                left: left - part,
                parts: parts + 1,
                last: part,
                run,
                orderings,
            })?;
        }
        Ok(())
    }
}

/// h_n and Σ_{j≥1} h_{n−j}·b_j, whose sum is x^n by (2.10). Here Σ h_m·z^m = 1/(1 − Σ a_j·z^j).
pub(super) fn mixed<B: Backend>(
    backend: &B,
    a: &[B::Number],
    b: &[B::Number],
    options: &SumOptions,
) -> Result<(B::Number, B::Number), Unable> {
    let (mut h, mut meter) = (vec![one(backend)?], Meter::new(backend, options));
    while h.len() < a.len() {
        meter.add(h.len());
        h.push(dot(backend, options, a.iter().zip(h.iter().rev()))?);
    }
    meter.add(2 * h.len());
    Ok((
        dot(backend, options, a.iter().zip(h.iter().rev()))?,
        dot(backend, options, b.iter().zip(h.iter().rev()))?,
    ))
}
