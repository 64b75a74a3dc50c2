//! What a run will take, so that one that cannot finish is refused before it starts.
//!
//! Times are for one core, and sizes are those of GMP's numbers with their overhead. Both are fitted to
//! runs, mostly to within a factor of four. They depend on the request alone, and so does a refusal.
//!
//! Each bare figure below is one of those: nanoseconds, bytes, or a count of products. None bears on a result.

use std::ops::Add;

use nestfloor::identity::Method;
use nestfloor::{Formula, Real};

use super::{Entrant, Options, counts};
use crate::Error;

/// The longest run.
const MOST_SECONDS: f64 = 120.0;
/// The most memory, which leaves room for the threads within 4 GB.
const MOST_BYTES: f64 = 2.0 * GIB;
const GIB: f64 = (1u64 << 30) as f64;
/// Up to this length, [`Entrant::most_inputs_by_terms`] is the only limit on adding term by term.
const SHORT_BITS: f64 = 1024.0;

#[derive(Clone, Copy, Default)]
struct Cost {
    nanoseconds: f64,
    bytes: f64,
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { nanoseconds: self.nanoseconds + other.nanoseconds, bytes: self.bytes + other.bytes }
    }
}

fn time(nanoseconds: f64) -> Cost {
    Cost { nanoseconds, bytes: 0.0 }
}

/// The nanoseconds for a product and a sum of numbers of this length.
fn product(bits: f64) -> f64 {
    50.0 + 2.0 * (bits / 64.0).powf(1.6)
}

/// The sizes that decide what a run takes.
pub(super) struct Job {
    n: usize,
    method: Method,
    is_power: bool,
    /// The bits of all factors together.
    length: f64,
    /// Those of the longest floor. The average one has half as many.
    whole: f64,
    /// Those of the factors' denominators, or of an irrational's leading zeros.
    places: f64,
    /// The bits to which `certified` rounds irrational fractional parts.
    working_bits: f64,
    /// How many products it takes to work the inputs out to a given length. 0 if all are rational.
    input_products: f64,
    /// Whether every input is a whole number over a power of two.
    is_dyadic: bool,
}

impl Job {
    /// `inputs` are the values of `formulas`.
    pub(super) fn new(
        formulas: &[Formula],
        inputs: &[Real],
        method: Method,
        options: &Options,
    ) -> Result<Self, Error> {
        let repeats = options.power.unwrap_or(1);
        let [mut length, mut whole, mut places, mut input_products] = [0.0; 4];
        for (formula, x) in formulas.iter().zip(inputs) {
            let [above, below] = match x.as_rational() {
                Some(x) => [x.numer(), x.denom()].map(|part| part.significant_bits().into()),
                None => {
                    // A root takes a few products, and a series some hundreds.
                    let each = if x.is_algebraic_by_form() { 5.0 } else { 100.0 };
                    input_products += each * formula.nodes().len() as f64;
                    let exponent = f64::from(
                        x.enclose(nestfloor::Precision::MIN_BITS).high().get_exp().unwrap_or(0),
                    );
                    [exponent.max(0.0), (-exponent).max(0.0)]
                }
            };
            length += (above + below) * repeats as f64;
            whole += f64::max(above - below + 0.5, 0.0) * repeats as f64;
            places += below * repeats as f64;
        }
        let n = inputs.len() * repeats;
        // The fraction half is below 2^n, but the mixed form has floors in it.
        let size = n as f64 + if method == Method::Mixed { whole + places } else { places };
        let working_bits = size + f64::from(options.digits.bits()) + 256.0;
        let is_dyadic =
            inputs.iter().all(|x| x.as_rational().is_some_and(|x| x.denom().is_power_of_two()));
        let is_power = options.power.is_some();
        let job = Self {
            n,
            method,
            is_power,
            length,
            whole,
            places,
            working_bits,
            input_products,
            is_dyadic,
        };
        job.refuse_long_numbers().map(|()| job)
    }

    /// The entries of a table.
    pub(super) fn entries(&self) -> u64 {
        (if self.is_power { self.n } else { self.n * self.n }) as u64
    }

    /// About the most bits to which an irrational input is needed.
    pub(super) fn input_bits(&self) -> u32 {
        (self.length + self.working_bits) as u32
    }

    /// The memory that each thread takes in `backend`, beside the tables.
    pub(super) fn bytes_for_a_thread(&self, backend: &dyn Entrant) -> usize {
        /// A tile's lefts and rights, and its lanes.
        const TILE_NUMBERS: usize = 1500;
        let bits = if backend.number_format().is_exact() {
            self.input_bits()
        } else {
            backend.number_bits()
        };
        if self.is_by_terms() { TILE_NUMBERS * bits as usize / 8 } else { 0 }
    }

    /// Refuses a run on `backends` that would take too much memory or time.
    pub(super) fn admit(&self, backends: &[&dyn Entrant]) -> Result<(), Error> {
        let mut parts: Vec<(String, Cost)> =
            backends.iter().map(|&backend| (backend.label(), self.in_backend(backend))).collect();
        // One backend's table is held at a time, beside the exact one.
        let truth = self.of_truth();
        let bytes = truth.bytes + parts.iter().map(|(_, cost)| cost.bytes).fold(0.0, f64::max);
        parts.push(("the exact floors".to_owned(), truth));
        let seconds = parts.iter().map(|(_, cost)| cost.nanoseconds).sum::<f64>() / 1e9;
        let refuse = |excess: String, share: fn(&Cost) -> f64| {
            let largest = parts.iter().max_by(|(_, a), (_, b)| share(a).total_cmp(&share(b)));
            let name = largest.map_or("", |(name, _)| name);
            Err(Error::input(format!("{excess}; the largest share is for {name}. {}", self.mend())))
        };
        if bytes > MOST_BYTES {
            let [needed, limit] = [bytes, MOST_BYTES].map(|bytes| bytes / GIB);
            let excess = format!(
                "this would take about {needed:.1} GiB of memory, and the limit is {limit} GiB"
            );
            return refuse(excess, |cost| cost.bytes);
        }
        if seconds > MOST_SECONDS {
            let excess = format!(
                "this would take about {seconds:.0} seconds on one core, and the limit is {MOST_SECONDS}"
            );
            return refuse(excess, |cost| cost.nanoseconds);
        }
        Ok(())
    }

    fn mend(&self) -> String {
        let method = match self.method {
            Method::Terms | Method::CompensatedTerms => "--method factored, ",
            Method::Partitions => "--method recurrence, ",
            _ => "",
        };
        let factors = if self.is_power { "a lower power" } else { "fewer or shorter inputs" };
        format!("Use {method}{factors}, fewer bits or --digits, or fewer backends")
    }

    /// The table holds n² numbers, or n for a power, each up to as long as all the factors together.
    fn refuse_long_numbers(&self) -> Result<(), Error> {
        /// 512 MiB for one table.
        const MOST_TABLE_BITS: u64 = 1 << 32;
        /// A round number, which is a quarter of the limit on any number.
        const MOST_FACTOR_BITS: u64 = 1 << 18;
        let limit = MOST_FACTOR_BITS.min(MOST_TABLE_BITS / self.entries());
        if self.length > limit as f64 {
            return Err(Error::input(format!(
                "the factors have {} bits together, and the limit for so many is {limit}; use fewer or shorter ones",
                self.length
            )));
        }
        Ok(())
    }

    fn is_by_terms(&self) -> bool {
        matches!(self.method, Method::Terms | Method::CompensatedTerms)
    }

    fn is_rational(&self) -> bool {
        self.input_products == 0.0
    }

    /// A table with this time and memory for each entry.
    fn table(&self, nanoseconds: f64, bytes: f64) -> Cost {
        let entries = self.entries() as f64;
        Cost { nanoseconds: entries * nanoseconds, bytes: entries * bytes }
    }

    /// One half, in numbers of this length.
    fn half(&self, bits: f64) -> Cost {
        let steps = counts::steps(self.n, self.method) as f64 / 2.0;
        time(match self.method {
            _ if self.is_by_terms() && bits <= SHORT_BITS => 0.0,
            // A partition has about two products of its own, beside that with its coefficient.
            Method::Partitions => 3.0 * steps * product(bits),
            _ => steps * product(bits),
        })
    }

    /// One half in exact numbers, whose terms are of this length. The two factors of a product share all
    /// of that in a tile or a power, and about two thirds on a path.
    fn exact_half(&self, bits: f64) -> Cost {
        self.half(bits / if self.is_by_terms() || self.is_power { 2.0 } else { 3.0 })
    }

    /// The exact table, and the condition number. An irrational entry keeps its expression's enclosures.
    fn of_truth(&self) -> Cost {
        let floor = self.whole / 2.0;
        let table = match self.is_rational() {
            true => self.table(2e3 + 2.0 * product(floor), 500.0 + floor / 8.0),
            false => self.table(2e4 + 30.0 * product(floor), 1100.0 + 9.0 * floor / 8.0),
        };
        let sizes = counts::sizing_steps(self.n, self.method) as f64 * product(128.0);
        table + time(sizes + self.input_products * product(self.input_bits().into()))
    }

    fn in_backend(&self, backend: &dyn Entrant) -> Cost {
        let (floor, scale) = (self.whole / 2.0, self.places / 2.0);
        // Exact floors are copied three times, and fractional parts are scaled to integers.
        let exact_table =
            self.table(2e3 + product(floor + scale), 600.0 + (3.0 * floor + scale) / 8.0);
        if !backend.number_format().is_exact() {
            // There are floors, their negatives and fractional parts.
            let bits = f64::from(backend.number_bits());
            // Dyadic numbers stay short, and MPFR only passes over the zeros behind them.
            let used = if self.is_dyadic { bits.min(self.length + self.n as f64) } else { bits };
            let passing = 2.0 * (bits - used) / 64.0;
            let table = self.table(product(used) + passing, 3.0 * (48.0 + bits / 8.0));
            let steps = counts::steps(self.n, self.method) as f64;
            table
                + self.half(used)
                + self.half(used)
                + time(steps * passing + self.input_products * product(bits))
        } else if self.is_rational() {
            // A power's fractions are reduced at each step, and a gcd takes about 15 products.
            let reducing =
                if self.is_power { 15.0 * self.exact_half(self.places).nanoseconds } else { 0.0 };
            exact_table
                + self.exact_half(self.whole)
                + self.exact_half(self.places)
                + time(reducing)
        } else if backend.number_format().is_certified() {
            let bits = self.working_bits;
            let rounding = self.table(1e4 + 10.0 * product(floor + bits), 7.0 * bits / 8.0);
            exact_table + rounding + self.exact_half(self.whole) + self.half(bits)
        } else {
            // `rational` stops at the first irrational input.
            Cost::default()
        }
    }
}
