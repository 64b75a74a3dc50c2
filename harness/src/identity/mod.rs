//! The paper's sum for a product or a power, on each backend.

mod cost;
mod counts;
mod entrant;
mod timing;
mod truth;

use nestfloor::identity::{Bracket, Method};
use nestfloor::{ConstantRule, Formula, InstructionSet, Precision};
use rug::Integer;
use serde::Serialize;

use crate::{Digits, Error, Progress, Value, text, threads};
use cost::Job;
pub(crate) use counts::partition_counts;
pub use entrant::{Entrant, entrant};
use truth::Truth;

/// The most prefixes that are run: enough points for a chart, and each is a run of its own.
const MOST_PREFIXES: usize = 16;

/// The most inputs of a product: a round number, as the table has their square for its size.
pub const MAX_INPUTS: usize = 500;
/// The highest power: a round number.
pub const MAX_POWER: usize = 1000;

/// What to add up, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Raise the one input to this power, in place of multiplying several.
    pub power: Option<usize>,
    /// `None` chooses by n: term by term while that is quick.
    pub method: Option<Method>,
    /// What stands for ⌊·⌋.
    pub bracket: Bracket,
    /// The correct digits that a backend needs, beside right floors, to be named fastest.
    pub digits: Digits,
    /// How hard to try on a near tie.
    pub precision: Precision,
    /// The vector instructions to use.
    pub instruction_set: InstructionSet,
    /// How a backend gets an input such as `0.57*100`.
    pub constants: ConstantRule,
    /// Whether floats round each product with the sum that it feeds.
    pub fma: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            power: None,
            method: None,
            bracket: Bracket::Floor,
            digits: 12.try_into().unwrap_or_default(),
            precision: Precision::default(),
            instruction_set: InstructionSet::best(),
            constants: ConstantRule::default(),
            fma: false,
        }
    }
}

/// How each backend did on the identity.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Identity {
    /// The inputs, as they were understood.
    pub inputs: Vec<String>,
    /// How backends got them.
    #[serde(with = "text")]
    pub constants: ConstantRule,
    /// Whether products were fused with the sums that they feed.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub fma: bool,
    /// The number of factors.
    pub n: usize,
    /// Whether they are all the one input.
    pub power: bool,
    /// What stood for ⌊·⌋.
    pub function: &'static str,
    /// `terms`, `factored`, `partitions`, `recurrence` or `mixed`.
    pub method: &'static str,
    /// Whether the additions were compensated.
    pub compensated: bool,
    /// The terms of the identity as the paper writes it: 2^(n+1) − n − 2 for a product.
    #[serde(with = "text")]
    pub terms: Integer,
    /// The products in its two halves: 2^(n+1) − 2 for a product.
    #[serde(with = "text")]
    pub products: Integer,
    /// The true product.
    pub product: Value,
    /// Σ|term|/|product|, up to the largest double. `None` if the product is 0.
    pub condition: Option<f64>,
    /// Its logarithm to base 10: the digits that cancellation can cost.
    pub log10_condition: Option<f64>,
    /// The correct digits asked for.
    pub digits: Digits,
    /// The backends, in the order given.
    pub backends: Vec<Score>,
    /// The fastest with every floor right and enough correct digits, among those that are not emulated.
    pub fastest: Option<String>,
}

/// How one backend did. Its numbers are `None` if it was unable.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// Its name.
    pub name: String,
    /// Why it gave no sum.
    pub unable: Option<String>,
    /// How many of the floors in its table differ from the exact ones.
    pub wrong_floors: Option<usize>,
    /// The sum of the products of fractional parts.
    pub fraction_half: Option<Value>,
    /// The signed sum of the products of floors.
    pub floor_half: Option<Value>,
    /// The two together.
    pub sum: Option<Value>,
    /// Proved bounds on those, from `certified`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enclosure: Option<Enclosures>,
    /// Whether the sum is the product exactly.
    pub exact: bool,
    /// The most d with |sum − product| ≤ 10^-d·|product|, or ≤ 10^-d if the product is 0. It counts
    /// up to 50, or to the digits asked for.
    pub correct_digits: Option<u32>,
    /// The time for the table and the sum.
    pub seconds: Option<f64>,
    /// That time for each of the [`products`](Identity::products).
    pub ns_per_term: Option<f64>,
    /// Whether those are the times of a model, and say nothing of the real type's.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub emulated: bool,
}

impl Score {
    /// Whether every floor is right, and the sum has so many correct `digits`.
    pub fn reaches(&self, digits: Digits) -> bool {
        self.wrong_floors == Some(0) && self.correct_digits >= Some(digits.get())
    }
}

/// Proved bounds on the halves and their sum.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Enclosures {
    /// On the sum of the products of fractional parts.
    pub fraction_half: Enclosure,
    /// On the signed sum of the products of floors.
    pub floor_half: Enclosure,
    /// On the two together.
    pub sum: Enclosure,
}

/// Bounds on a number, both included.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Enclosure {
    /// The lower bound.
    pub low: Value,
    /// The upper bound.
    pub high: Value,
}

/// Adds up the identity for `inputs`, which are constants, on each of `backends`.
///
/// A run that would take too much memory or time is refused before it starts.
pub fn run(
    inputs: &[Formula],
    backends: &[&dyn Entrant],
    options: &Options,
    progress: &dyn Progress,
) -> Result<Identity, Error> {
    let n = counts::factors(inputs.len(), options.power)?;
    let method = counts::method(n, options, backends)?;
    let values = truth::values(inputs, options.precision)?;
    let job = Job::new(inputs, &values, method, options)?;
    job.admit(backends)?;
    let truth = Truth::new(inputs, values, &job, method, options, progress)?;
    let [terms, products] = counts::terms_and_products(n, method);

    let mut scores = Vec::new();
    for &backend in backends {
        progress.name(&backend.label());
        let bytes = job.bytes_for_a_thread(backend);
        let mut score = threads::within_memory(bytes, || backend.score(&truth, progress))?;
        score.ns_per_term = score.seconds.map(|seconds| seconds * 1e9 / products.to_f64());
        scores.push(score);
    }
    let is_good = |score: &&Score| score.reaches(options.digits) && !score.emulated;
    let time = |score: &Score| score.seconds.unwrap_or(f64::INFINITY);
    let fastest = scores.iter().filter(is_good).min_by(|a, b| time(a).total_cmp(&time(b)));
    Ok(Identity {
        inputs: inputs.iter().map(Formula::to_string).collect(),
        constants: options.constants,
        fma: options.fma,
        n,
        power: options.power.is_some(),
        function: options.bracket.name(),
        method: counts::name(method),
        compensated: method == Method::CompensatedTerms,
        terms,
        products,
        product: truth.product_value()?,
        condition: truth.condition.as_ref().map(|x| x.to_f64().min(f64::MAX)),
        log10_condition: truth.condition.as_ref().map(|x| x.clone().log10().to_f64()),
        digits: options.digits,
        fastest: fastest.map(|score| score.name.clone()),
        backends: scores,
    })
}

/// The results for the first few factors, at up to 16 lengths below the whole. A length that gives
/// no result is left out.
pub fn prefixes(
    inputs: &[Formula],
    backends: &[&dyn Entrant],
    options: &Options,
    progress: &dyn Progress,
) -> Vec<Identity> {
    let n = options.power.unwrap_or(inputs.len());
    let method = counts::method(n, options, backends).ok();
    let prefix = |length: usize| {
        let options = Options { power: options.power.map(|_| length), method, ..options.clone() };
        run(&inputs[..length.min(inputs.len())], backends, &options, progress).ok()
    };
    (1..n).step_by(n.div_ceil(MOST_PREFIXES).max(1)).filter_map(prefix).collect()
}
