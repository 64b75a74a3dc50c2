//! The identities written out, term by term, in the paper's order.

use nestfloor::reference::paper::Partition;
use rug::Integer;
use serde::Serialize;

use crate::identity::partition_counts;
use crate::{Error, text};

/// The most terms that are written out: a round number, which bounds the output.
pub const MAX_TERMS: u32 = 300_000;

/// Which identity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Form {
    /// x₀ … xₙ₋₁ by (2.2), with the pairs for k = 1 merged by (2.3), as in (1.2).
    Product,
    /// xⁿ by (2.8).
    Power,
    /// xⁿ by (2.10), with no negative coefficient.
    Mixed,
}

/// What is taken of a nested floor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    /// All of it.
    Whole,
    /// Its floor; for a power, b_k.
    Floor,
    /// Its fractional part; for a power, a_k.
    Fraction,
}

/// A power of a part of X^{from:to}.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Factor {
    /// Which part.
    pub part: Part,
    /// The first input.
    pub from: u32,
    /// One past the last input, before wrapping around.
    pub to: u32,
    /// The exponent.
    pub power: u32,
}

/// A coefficient times some factors.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Term {
    /// With its sign.
    #[serde(with = "text")]
    pub coefficient: Integer,
    /// In the paper's order.
    pub factors: Vec<Factor>,
}

/// The terms of the identity for `n` factors.
pub fn terms(n: u32, form: Form) -> Result<Vec<Term>, Error> {
    refuse_too_many(n, form)?;
    Ok(match form {
        Form::Product => product_terms(n),
        Form::Power => {
            let of_floors = |partition: Partition| {
                let sign = if partition.parts().len().is_multiple_of(2) { -1 } else { 1 };
                monomial(partition.coefficient() * sign, &partition, Part::Floor)
            };
            let of_fractions = |p: Partition| monomial(p.coefficient(), &p, Part::Fraction);
            Partition::all(n).map(of_fractions).chain(Partition::all(n).map(of_floors)).collect()
        }
        Form::Mixed => {
            let with_floor = |j: u32| {
                Partition::all(n - j).map(move |partition| {
                    let mut term = monomial(partition.orderings(), &partition, Part::Fraction);
                    term.factors.extend((j > 0).then_some(Factor {
                        part: Part::Floor,
                        from: 0,
                        to: j,
                        power: 1,
                    }));
                    term
                })
            };
            (0..=n).flat_map(with_floor).collect()
        }
    })
}

fn refuse_too_many(n: u32, form: Form) -> Result<(), Error> {
    /// Past this, counting is itself slow, and the count unreadable.
    const COUNTED: u32 = 1000;
    if n == 0 {
        return Err(Error::input("N must be at least 1"));
    }
    let count = |n: u32| match form {
        Form::Product => (Integer::from(2) << n) - n - 2u32,
        Form::Power => partition_counts(n as usize).swap_remove(n as usize) * 2u32,
        Form::Mixed => partition_counts(n as usize).iter().sum(),
    };
    let found = count(n.min(COUNTED));
    if found <= MAX_TERMS {
        return Ok(());
    }
    let found = match form {
        Form::Product if n > COUNTED => format!("2^{} - {}", u64::from(n) + 1, u64::from(n) + 2),
        _ if n > COUNTED => format!("more than {found}"),
        _ => found.to_string(),
    };
    let largest = (1..).take_while(|&n| count(n) <= MAX_TERMS).count();
    Err(Error::input(format!(
        "the identity has {found} terms, too many to write: the limit is {MAX_TERMS}, or N = \
         {largest}. To add it up for given inputs, use `identity --method factored`"
    )))
}

fn monomial(coefficient: Integer, partition: &Partition, part: Part) -> Term {
    let factor = |run: &[u32]| Factor { part, from: 0, to: run[0], power: run.len() as u32 };
    Term { coefficient, factors: partition.parts().chunk_by(|a, b| a == b).map(factor).collect() }
}

/// A subset, as the gaps between its members from the one at `start` on.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cycle {
    gaps: Vec<u32>,
    start: u32,
}

/// As in (1.2): the merged terms, then the floors, then the fractional parts, each by the number of
/// factors. Subsets that are rotations of one another stand together, shortest factor first.
fn product_terms(n: u32) -> Vec<Term> {
    let cycle = |subset: u32| {
        let members: Vec<u32> = (0..n).filter(|j| subset >> j & 1 == 1).collect();
        let ends = members[1..].iter().copied().chain([members[0] + n]);
        let gaps: Vec<u32> = members.iter().zip(ends).map(|(a, b)| b - a).collect();
        let rotation =
            |(i, &start): (usize, &u32)| Cycle { gaps: [&gaps[i..], &gaps[..i]].concat(), start };
        members.iter().enumerate().map(rotation).min()
    };
    let mut cycles: Vec<Cycle> = (1..1 << n).filter_map(cycle).collect();
    cycles.sort_by(|a, b| a.gaps.len().cmp(&b.gaps.len()).then(a.cmp(b)));
    let term = |cycle: &Cycle, part: Part| {
        let factors = cycle.gaps.iter().scan(cycle.start, |place, gap| {
            let from = *place % n;
            *place += gap;
            Some(Factor { part, from, to: from + gap, power: 1 })
        });
        let negative = part == Part::Floor && cycle.gaps.len().is_multiple_of(2);
        Term { coefficient: (if negative { -1 } else { 1 }).into(), factors: factors.collect() }
    };
    let (singles, others) = cycles.split_at(n as usize);
    let groups = [(singles, Part::Whole), (others, Part::Floor), (others, Part::Fraction)];
    groups
        .into_iter()
        .flat_map(|(cycles, part)| cycles.iter().map(move |cycle| term(cycle, part)))
        .collect()
}
