//! How much work each method is, and so which are allowed.

use nestfloor::identity::Method;
use rug::Integer;

use super::{Entrant, MAX_INPUTS, MAX_POWER, Options};
use crate::Error;

/// Up to here, term by term takes a few hundredths of a second on the slowest backend.
const QUICK_INPUTS: usize = 18;
/// The same for a power, whose terms are its partitions: 5,604 of them.
const QUICK_POWER: usize = 30;
/// Four million partitions.
const MAX_PARTITIONED: usize = 70;

/// p(0), …, p(n), the numbers of partitions.
pub(crate) fn partition_counts(n: usize) -> Vec<Integer> {
    let mut counts = vec![Integer::ZERO; n + 1];
    counts[0] += 1;
    for part in 1..=n {
        for total in part..=n {
            let (smaller, rest) = counts.split_at_mut(total);
            rest[0] += &smaller[total - part];
        }
    }
    counts
}

/// The number of factors.
pub(super) fn factors(inputs: usize, power: Option<usize>) -> Result<usize, Error> {
    let refusal = match (inputs, power) {
        (1..=MAX_INPUTS, None) => return Ok(inputs),
        (1, Some(power @ 1..=MAX_POWER)) => return Ok(power),
        (_, None) => format!("there are {inputs} inputs; give from 1 to the limit of {MAX_INPUTS}"),
        (1, Some(_)) => format!("the power must be from 1 to the limit of {MAX_POWER}"),
        (_, Some(_)) => format!("--power takes one input, not {inputs}"),
    };
    Err(Error::Input(refusal))
}

/// The method to use, if it can finish on every backend.
pub(super) fn method(
    n: usize,
    options: &Options,
    backends: &[&dyn Entrant],
) -> Result<Method, Error> {
    let method = match (options.method, options.power.is_some()) {
        (None, false) if n <= QUICK_INPUTS => Method::Terms,
        (None, false) => Method::Factored,
        (None, true) if n > QUICK_POWER => Method::Recurrence,
        (None | Some(Method::Terms), true) => Method::Partitions,
        (Some(Method::Factored), true) => Method::Recurrence,
        (Some(method @ (Method::Partitions | Method::Recurrence | Method::Mixed)), false) => {
            return Err(Error::input(format!("the method `{}` needs --power", name(method))));
        }
        (Some(method), _) => method,
    };
    let [_, products] = terms_and_products(n, method);
    let slowest = backends.iter().min_by_key(|backend| backend.most_inputs_by_terms());
    match (method, slowest) {
        (Method::Terms | Method::CompensatedTerms, Some(slowest))
            if n > slowest.most_inputs_by_terms() =>
        {
            Err(Error::input(format!(
                "{n} inputs make 2^{} - 2 = {products} products, too many to add one by one: the \
                 limit on {} is {} inputs. Use --method factored",
                n + 1,
                slowest.label(),
                slowest.most_inputs_by_terms(),
            )))
        }
        (Method::Partitions, _) if n > MAX_PARTITIONED => Err(Error::input(format!(
            "the power {n} has {products} terms, too many to add one by one: the limit is the power \
             {MAX_PARTITIONED}. Use --method recurrence"
        ))),
        _ => Ok(method),
    }
}

pub(super) fn name(method: Method) -> &'static str {
    match method {
        Method::Factored => "factored",
        Method::Partitions => "partitions",
        Method::Recurrence => "recurrence",
        Method::Mixed => "mixed",
        _ => "terms",
    }
}

/// The terms as the paper writes them, and the products in the two halves.
pub(super) fn terms_and_products(n: usize, method: Method) -> [Integer; 2] {
    let same = |count: Integer| [count.clone(), count];
    match method {
        Method::Partitions | Method::Recurrence => same(partition_counts(n).swap_remove(n) * 2),
        Method::Mixed => same(partition_counts(n).iter().sum()),
        _ => {
            let products = (Integer::from(2) << n) - 2u32;
            [products.clone() - n, products]
        }
    }
}

/// The multiplications that a method reports as it goes.
pub(super) fn steps(n: usize, method: Method) -> u64 {
    match method {
        Method::Factored => (n * (n + 1) * (n + 2) / 3) as u64,
        Method::Recurrence => (n * (n + 1)) as u64,
        Method::Mixed => (n * (n + 3) / 2) as u64,
        _ => terms_and_products(n, method)[1].to_u64().unwrap_or(u64::MAX),
    }
}

/// Those of the method by which the sizes of `method`'s terms are added up.
pub(super) fn sizing_steps(n: usize, method: Method) -> u64 {
    match method {
        Method::Mixed => steps(n, method),
        Method::Partitions | Method::Recurrence => steps(n, Method::Recurrence),
        _ => steps(n, Method::Factored),
    }
}
