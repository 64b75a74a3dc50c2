//! The exact floors and product that backends are held to.

use std::cell::Cell;
use std::time::Instant;

use nestfloor::identity::{Halves, Method, ROUNDING_PRODUCTS, SumOptions, Table};
use nestfloor::{
    Backend, ConstantRule, EvalError, Fault, Formula, Precision, Program, Real, Settings, Unable,
};
use rug::{Float, Integer, Rational, ops::Pow};

use super::cost::Job;
use super::{Options, counts};
use crate::{Digits, Error, Progress, Value};

/// Correct digits are counted this far at least.
const COUNTED_DIGITS: u32 = 50;

pub struct Truth {
    inputs: Vec<Real>,
    /// The inputs as they were written, if backends get them step by step.
    programs: Option<Vec<Program>>,
    pub(super) table: Table<Real>,
    /// Σ|term| for each half.
    pub(super) sizes: Halves<Float>,
    /// The time for what `certified` needs of those two.
    pub(super) seconds: f64,
    pub(super) condition: Option<Float>,
    pub(super) precision: Precision,
    options: Options,
    method: Method,
    product: Real,
    /// What errors are measured against: |product|, or 1 if that is 0.
    scale: Real,
    counted_digits: u32,
    /// Decimal places that show all the counted digits of the product.
    pub(super) places: Digits,
}

pub(super) fn failure(cause: impl Into<Unable>) -> Error {
    let fault = match cause.into() {
        Unable::Exact(fault) => fault,
        _ => Fault::TooLarge,
    };
    EvalError::new(fault, "the identity for these inputs").into()
}

/// The values of constant `formulas`, as rationals where they are seen to be.
pub(super) fn values(formulas: &[Formula], precision: Precision) -> Result<Vec<Real>, Error> {
    let value = |formula: &Formula| {
        let refuse = || Error::input(format!("`{formula}` has an n, but inputs are constants"));
        let value = formula.constant_value(precision)?.ok_or_else(refuse)?;
        Ok(value.to_rational(precision).map_or(value, Real::from))
    };
    formulas.iter().map(value).collect()
}

/// The decimal places that show `digits` digits of a number of about this `size`, and two more.
fn places_for(digits: u32, size: &Float) -> Result<Digits, Error> {
    let places = digits + (-size.clone().log10().to_f64()).max(0.0).ceil() as u32 + 2;
    places.try_into().map_err(|_| {
        Error::input(format!(
            "checking {digits} digits of this product takes {places} decimal places, and the limit is {}; lower --digits",
            Digits::MAX
        ))
    })
}

impl Truth {
    /// `inputs` are the [`values`] of `formulas`.
    pub(super) fn new(
        formulas: &[Formula],
        inputs: Vec<Real>,
        job: &Job,
        method: Method,
        options: &Options,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let &Options { power, bracket, precision, .. } = options;
        let mut settings = Settings::default();
        settings.precision = precision;
        let programs = (options.constants == ConstantRule::Stepwise).then(|| {
            formulas.iter().map(|formula| Program::compile(formula, settings.clone())).collect()
        });
        progress.name("inputs");
        progress.start(inputs.len() as u64);
        for input in &inputs {
            // It keeps its enclosure. Otherwise each longer entry of the table would work it out anew.
            input.enclose(job.input_bits());
            progress.advance(1);
        }
        let product = match power {
            Some(power) => {
                inputs[0].pow(&Integer::from(power).into(), precision).map_err(failure)?
            }
            None => inputs.iter().fold(Real::from(1), |product, x| &product * x),
        };
        let product = product.to_rational(precision).map_or(product, Real::from);
        let size = product.abs(precision).map_err(failure)?;
        let is_zero = size.as_rational().is_some_and(Rational::is_zero);
        let scale = if is_zero { 1.into() } else { size };
        // A word is enough, as the condition number keeps only a double's bits.
        let rough_scale = scale.to_float(64, precision).map_err(failure)?;
        let counted_digits = options.digits.get().max(COUNTED_DIGITS);
        let places = places_for(counted_digits, &rough_scale)?;

        let (n, advance) = (power.unwrap_or(inputs.len()), |count| progress.advance(count));
        progress.name("exact floors");
        progress.start(job.entries());
        let began = Instant::now();
        let table = Table::exact(&inputs, n, bracket, precision, &advance).map_err(failure)?;
        let table_time = began.elapsed();

        progress.name("condition number");
        progress.start(2 * job.entries() * ROUNDING_PRODUCTS + counts::sizing_steps(n, method));
        let mut sizing = SumOptions::from(method);
        sizing.progress = &advance;
        let sizes = table.term_sizes(&sizing, precision).map_err(failure)?;
        Ok(Self {
            seconds: if are_rational(&inputs) { table_time } else { began.elapsed() }.as_secs_f64(),
            condition: (!is_zero)
                .then(|| Float::with_val(f64::MANTISSA_DIGITS, sizes.sum.clone() / rough_scale)),
            inputs,
            programs: programs.transpose()?,
            table,
            sizes,
            precision,
            options: options.clone(),
            method,
            product,
            scale,
            counted_digits,
            places,
        })
    }

    pub(super) fn is_rational(&self) -> bool {
        are_rational(&self.inputs)
    }

    /// The entries of a table.
    pub(super) fn entries(&self) -> u64 {
        self.table.floors().entries().len() as u64
    }

    /// The multiplications that adding up reports.
    pub(super) fn steps(&self) -> u64 {
        counts::steps(self.table.floors().n(), self.method)
    }

    /// How to add up, telling `advance` of each step.
    pub(super) fn sum_options<'a>(&self, advance: &'a (dyn Fn(u64) + Sync)) -> SumOptions<'a> {
        let mut options = SumOptions::from(self.method);
        (options.instruction_set, options.progress) = (self.options.instruction_set, advance);
        options.fma = self.options.fma;
        options
    }

    /// The inputs in `backend`. One that it cannot work out is rounded once.
    pub(super) fn inputs_in<B: Backend>(
        &self,
        backend: &B,
        progress: &dyn Progress,
    ) -> Result<Vec<B::Number>, Unable> {
        progress.start(self.inputs.len() as u64);
        let input = |(index, exact): (usize, &Real)| match self
            .programs
            .as_ref()
            .map(|all| all[index].evaluate(backend, &Integer::ZERO))
        {
            Some(Ok(value)) => backend.nearest(&value, self.precision),
            Some(Err(Unable::NotFinite)) => Err(Unable::NotFinite),
            _ => backend.nearest(exact, self.precision),
        };
        self.inputs.iter().enumerate().map(input).inspect(|_| progress.advance(1)).collect()
    }

    /// The table of `inputs` in `backend`. `advance` is told of its entries.
    pub(super) fn table_in<B: Backend>(
        &self,
        backend: &B,
        inputs: &[B::Number],
        advance: &dyn Fn(u64),
    ) -> Result<Table<B::Number>, Unable> {
        /// An entry in doubles is far quicker than a report, and one of 2^20 bits takes milliseconds.
        const BATCH: u64 = 64;
        let (bracket, done) = (self.options.bracket.on(backend), Cell::new(0u64));
        let floor = |out: &mut B::Number, x: &B::Number| {
            done.set(done.get() + 1);
            if done.get().is_multiple_of(BATCH) {
                advance(BATCH);
            }
            bracket(out, x)
        };
        match self.options.power {
            Some(power) => Table::of_power(backend, &inputs[0], power, floor),
            None => Table::new(backend, inputs, floor),
        }
    }

    /// The exact table again.
    pub(super) fn exact_table(&self) -> Result<Table<Real>, Unable> {
        let n = self.table.floors().n();
        Table::exact(&self.inputs, n, self.options.bracket, self.precision, &|_| {})
    }

    pub(super) fn product_value(&self) -> Result<Value, Error> {
        Value::new(&self.product, self.places, self.precision).map_err(failure)
    }

    pub(super) fn is_product(&self, sum: &Rational) -> bool {
        self.product.as_rational() == Some(sum)
    }

    /// See [`Score::correct_digits`](super::Score::correct_digits).
    pub(super) fn correct_digits(&self, sum: &Rational) -> Result<u32, Error> {
        let count = || {
            // Its sign can take far more bits to find than its size does.
            let error = &Real::from(sum.clone()) - &self.product;
            let (mut right, mut too_many) = (0, self.counted_digits + 1);
            while right + 1 < too_many {
                let digits = (right + too_many) / 2;
                let magnified = &error * &Integer::from(10).pow(digits).into();
                let holds = magnified.compare(&self.scale, self.precision)?.is_le()
                    && magnified.compare(&-&self.scale, self.precision)?.is_ge();
                *(if holds { &mut right } else { &mut too_many }) = digits;
            }
            Ok::<_, Fault>(right)
        };
        count().map_err(failure)
    }
}

fn are_rational(inputs: &[Real]) -> bool {
    inputs.iter().all(|x| x.as_rational().is_some())
}
