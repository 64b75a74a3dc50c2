//! The exact sum of a formula's terms.

use nestfloor::backends::Certified;
use nestfloor::jumps::Summation;
use nestfloor::linear;
use nestfloor::reference::limits::NUMBER_BITS;
use nestfloor::reference::{Binary, Unary};
use nestfloor::{
    AnyBackend, Block, EvalError, Fault, Formula, Kernel, Pace, Precision, Program, Range, Real,
    RungCounts,
};
use rug::{Integer, Rational};
use serde::{Deserialize, Serialize};

use super::{is_certified, term};
use crate::error::{blame, restated};
use crate::merge::Part;
use crate::{Digits, Error, Progress, Scope, Shard, Value};

/// How to sum.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SumOptions {
    /// The decimal places of an irrational sum.
    pub digits: Digits,
    /// The part of the range to do.
    pub shard: Option<Shard>,
    /// Whether to scan, where that can be done, in place of taking jumps: only a scan fills [`Sum::rungs`].
    pub counts_rungs: bool,
}

/// The sum of a backend's terms, added exactly.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Sum {
    /// The terms summed.
    #[serde(flatten)]
    pub scope: Scope,
    /// The backend that gave them.
    pub backend: String,
    /// The sum: exact if the terms are rational by their form, and otherwise correctly rounded. That
    /// of a shard has a place more or fewer than was asked for, if it is too near halfway to round.
    pub sum: Value,
    /// What a rounded sum was rounded from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub enclosure: Option<SumEnclosure>,
    /// Which rungs of `certified` gave the terms, if they were scanned.
    #[serde(skip)]
    pub rungs: Option<RungCounts>,
}

/// Bounds on a sum, both included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SumEnclosure {
    /// The lower bound.
    pub low: Value,
    /// The upper bound.
    pub high: Value,
    /// The decimal places to round to.
    pub digits: Digits,
}

impl SumEnclosure {
    /// The sum to its places, if both bounds round alike.
    fn rounded(&self) -> Result<Value, Error> {
        let low = Value::rounded(self.low.number(), self.digits);
        if low != Value::rounded(self.high.number(), self.digits) {
            let message = "the sum is too near halfway between two decimals: change --digits";
            return Err(Error::Undecided(message.to_owned()));
        }
        Ok(low)
    }

    /// The same for a shard, whose bounds are all that the whole needs. It is never undecided.
    fn rounded_somehow(&self) -> Result<Value, Error> {
        self.rounded()
            .or_else(|_| Self { digits: self.digits.neighbour(), ..self.clone() }.rounded())
    }
}

impl Part for Sum {
    fn scope(&self) -> &Scope {
        &self.scope
    }

    fn settings(&self) -> serde_json::Value {
        serde_json::json!({"backend": self.backend, "digits": self.enclosure.as_ref().map(|bounds| bounds.digits)})
    }

    fn is_whole(&self, _: u64) -> bool {
        // Format 1 may hold a sum that was rounded to no places without its point.
        self.enclosure.as_ref().map_or(self.sum.is_exact(), |bounds| {
            (!self.sum.is_exact() || bounds.digits.get() == 0)
                && bounds.low.number() <= bounds.high.number()
        })
    }

    fn check_size(&self) -> Result<(), Error> {
        // Only a denominator grows with each shard.
        if self.sum.number().denom().significant_bits() > NUMBER_BITS {
            return Err(EvalError::new(Fault::TooLarge, "the exact sum").into());
        }
        Ok(())
    }

    fn add(&mut self, later: Self) {
        let plus = |a: &Value, b: &Value| Value::from(a.number().clone() + b.number());
        self.sum = plus(&self.sum, &later.sum);
        if let (Some(all), Some(later)) = (&mut self.enclosure, later.enclosure) {
            (all.low, all.high) = (plus(&all.low, &later.low), plus(&all.high, &later.high));
        }
    }

    fn finish(mut self) -> Result<Self, Error> {
        self.scope.shard = None;
        self.sum = self.enclosure.as_ref().map_or(Ok(self.sum.clone()), SumEnclosure::rounded)?;
        Ok(self)
    }
}

/// Sums `backend`'s terms on `range`, in constant memory. For `certified`, linear floors need no scan,
/// and long levels are taken by their [`jumps`](nestfloor::jumps).
pub fn sum(
    program: &Program,
    range: &Range,
    backend: &dyn AnyBackend,
    options: SumOptions,
    progress: &dyn Progress,
) -> Result<Sum, Error> {
    let scope = Scope::new(program, range, options.shard);
    let is_rational = !is_certified(backend) || program.is_rational_valued();
    let (total, rungs, enclosure) = if is_rational {
        let (total, rungs) = rational_sum(program, &scope, backend, options, progress)?;
        (total.into(), rungs, None)
    } else {
        // Each term is cut to binary places, and so loses less than one unit of the last. With 40 bits to
        // spare, the two ends of the sum nearly always round to the same digits.
        let places = options.digits.bits() + range.count().significant_bits() + 40;
        let scale = Integer::from(1) << places;
        let cut =
            Formula::number(&scale).binary(Binary::Mul, program.formula()).unary(Unary::Floor);
        let (low, rungs) =
            rational_sum(&program.sibling(&cut)?, &scope, backend, options, progress).map_err(
                |error| match error {
                    Error::Eval(error) => restated(program, error),
                    other => other,
                },
            )?;
        let high = low.clone() + scope.part().map_or(Integer::ZERO, |part| part.count());
        let (low, high) = ((low / &scale).into(), (high / &scale).into());
        let enclosure = SumEnclosure { low, high, digits: options.digits };
        let is_shard = options.shard.is_some();
        let total = if is_shard { enclosure.rounded_somehow() } else { enclosure.rounded() };
        (total?, rungs, Some(enclosure))
    };
    Ok(Sum { scope, backend: backend.label(), sum: total, enclosure, rungs })
}

fn rational_sum(
    program: &Program,
    scope: &Scope,
    backend: &dyn AnyBackend,
    options: SumOptions,
    progress: &dyn Progress,
) -> Result<(Rational, Option<RungCounts>), Error> {
    let Some(part) = scope.part() else { return Ok((Rational::new(), None)) };
    match is_certified(backend).then(|| linear::floor_sum(program, &part)).flatten() {
        Some(Ok(sum)) => return Ok((sum, None)),
        Some(Err(error)) if scope.terms_to_scan().is_err() => {
            return Err(crate::linear::failure(program, error));
        }
        _ => {}
    }
    let must_scan = options.counts_rungs && scope.terms_to_scan().is_ok();
    let summation =
        (is_certified(backend) && !must_scan).then(|| Summation::new(program, &part)).flatten();
    if let Some(summation) = summation.filter(|summation| summation.work() <= Scope::MAX_TERMS) {
        progress.start(summation.work().to_u64_wrapping());
        match summation.sum(|count| progress.advance(count as u64)) {
            Ok(sum) => return Ok((sum, None)),
            // The error may be about a level, which means nothing to the user.
            Err(error) if scope.terms_to_scan().is_err() => {
                return Err(EvalError::new(error.fault(), program.formula()).into());
            }
            Err(_) => {}
        }
    }
    progress.start(scope.terms_to_scan()?);
    if is_certified(backend)
        && let Some((sum, rungs)) =
            Certified.sum(program, &part, |count| progress.advance(count as u64))?
    {
        return Ok((sum, Some(rungs)));
    }
    let block_sum = |kernel: &mut Box<dyn Kernel>, block: &Block| {
        let mut small = Vec::new();
        kernel.run(block);
        kernel.small_terms(&mut small);
        let (mut whole, mut rest) = (Integer::new(), Rational::new());
        for (index, small) in small.into_iter().enumerate() {
            if let Some(small) = small {
                whole += small;
                continue;
            }
            let n = block.n(index);
            let term = term(program, backend, &**kernel, block, index)?;
            // A rational is held as an expression only if it is too long to write out.
            rest += term.as_rational().ok_or(Fault::TooLarge).map_err(blame(program, &n))?;
            rest = within_limit(rest, &n)?;
        }
        Ok::<_, Error>(rest + whole)
    };
    let mut total = Rational::new();
    Pace::new(program, &part, backend.number_bits())?.sweep(
        &part,
        || backend.new_kernel(program),
        block_sum,
        |block, sum| {
            total = within_limit(sum? + &total, &block.n(block.count() - 1))?;
            progress.advance(block.count() as u64);
            Ok::<_, Error>(())
        },
    )?;
    Ok((total, None))
}

fn within_limit(sum: Rational, n: &Integer) -> Result<Rational, Error> {
    let sum = Real::from(sum).within_limit(Precision::default());
    let sum = sum.map_err(|fault| EvalError::new(fault, "the exact sum").at(n))?;
    Ok(sum.as_rational().cloned().unwrap_or_default())
}
