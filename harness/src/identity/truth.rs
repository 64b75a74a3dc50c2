//! The exact floors and product that backends are held to.

use nestfloor::backends::Certified;
use nestfloor::identity::{Bracket, Method, Table, term_sizes};
use nestfloor::{
    Backend, ConstantRule, EvalError, Fault, Formula, Precision, Program, Real, Settings, Unable,
};
use rug::{Float, Integer, Rational, ops::Pow};

use super::Options;
use crate::{Digits, Error, Value};

/// Correct digits are counted this far at least.
const COUNTED_DIGITS: u32 = 50;

pub struct Truth {
    inputs: Vec<Real>,
    /// The inputs as they were written, if backends get them step by step.
    programs: Option<Vec<Program>>,
    pub(super) table: Table<Real>,
    pub(super) condition: Option<Float>,
    pub(super) precision: Precision,
    power: Option<usize>,
    bracket: Bracket,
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

impl Truth {
    pub(super) fn new(
        formulas: &[Formula],
        method: Method,
        options: &Options,
    ) -> Result<Self, Error> {
        let &Options { power, bracket, precision, .. } = options;
        let value = |formula: &Formula| {
            let refuse = || Error::input(format!("`{formula}` has an n, but inputs are constants"));
            let value = formula.constant_value(precision)?.ok_or_else(refuse)?;
            Ok::<_, Error>(value.to_rational(precision).map_or(value, Real::from))
        };
        let inputs = formulas.iter().map(value).collect::<Result<Vec<_>, _>>()?;
        refuse_long_numbers(&inputs, power)?;
        let mut settings = Settings::default();
        settings.precision = precision;
        let programs = (options.constants == ConstantRule::Stepwise).then(|| {
            formulas.iter().map(|formula| Program::compile(formula, settings.clone())).collect()
        });
        let product = match power {
            Some(power) => {
                inputs[0].pow(&Integer::from(power).into(), precision).map_err(failure)?
            }
            None => inputs.iter().fold(Real::from(1), |product, x| &product * x),
        };
        let product = product.to_rational(precision).map_or(product, Real::from);
        let table = exact_table(&inputs, power, bracket, precision).map_err(failure)?;
        let size = product.abs(precision).map_err(failure)?;
        let is_zero = size.as_rational().is_some_and(Rational::is_zero);
        let scale = if is_zero { 1.into() } else { size };
        let rough_scale = scale.to_float(64, precision).map_err(failure)?;
        let sizes = term_sizes(&table, method, precision).map_err(failure)?;
        let counted_digits = options.digits.get().max(COUNTED_DIGITS);
        let leading_zeros = (-rough_scale.clone().log10().to_f64()).max(0.0).ceil() as u32;
        let places = (counted_digits + leading_zeros + 2)
            .try_into()
            .map_err(|_| failure(Fault::TooLarge))?;
        let condition = (!is_zero).then(|| Float::with_val(53, sizes.sum / rough_scale));
        Ok(Self {
            inputs,
            programs: programs.transpose()?,
            table,
            condition,
            precision,
            power,
            bracket,
            product,
            scale,
            counted_digits,
            places,
        })
    }

    /// The inputs in `backend`. One that it cannot work out is rounded once.
    pub(super) fn inputs_in<B: Backend>(&self, backend: &B) -> Result<Vec<B::Number>, Unable> {
        let input = |(index, exact): (usize, &Real)| match self
            .programs
            .as_ref()
            .map(|all| all[index].evaluate(backend, &Integer::ZERO))
        {
            Some(Ok(value)) => backend.nearest(&value, self.precision),
            Some(Err(Unable::NotFinite)) => Err(Unable::NotFinite),
            _ => backend.nearest(exact, self.precision),
        };
        self.inputs.iter().enumerate().map(input).collect()
    }

    /// The table of `inputs` in `backend`.
    pub(super) fn table_in<B: Backend>(
        &self,
        backend: &B,
        inputs: &[B::Number],
    ) -> Result<Table<B::Number>, Unable> {
        table(backend, inputs, self.power, self.bracket.on(backend))
    }

    pub(super) fn exact_table(&self) -> Result<Table<Real>, Unable> {
        exact_table(&self.inputs, self.power, self.bracket, self.precision)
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
            let error = (&Real::from(sum.clone()) - &self.product).abs(self.precision)?;
            let (mut right, mut too_many) = (0, self.counted_digits + 1);
            while right + 1 < too_many {
                let digits = (right + too_many) / 2;
                let magnified = &error * &Integer::from(10).pow(digits).into();
                let holds = magnified.compare(&self.scale, self.precision)?.is_le();
                *(if holds { &mut right } else { &mut too_many }) = digits;
            }
            Ok::<_, Fault>(right)
        };
        count().map_err(failure)
    }
}

fn table<B: Backend>(
    backend: &B,
    inputs: &[B::Number],
    power: Option<usize>,
    floor: impl Fn(&mut B::Number, &B::Number) -> nestfloor::Outcome,
) -> Result<Table<B::Number>, Unable> {
    match power {
        Some(power) => Table::of_power(backend, &inputs[0], power, floor),
        None => Table::new(backend, inputs, floor),
    }
}

fn exact_table(
    inputs: &[Real],
    power: Option<usize>,
    bracket: Bracket,
    precision: Precision,
) -> Result<Table<Real>, Unable> {
    table(&Certified, inputs, power, |out, x| {
        *out = bracket.exact(x, precision)?;
        Ok(())
    })
}

/// The table holds n² numbers, or n for a power, each up to as long as all the factors together.
fn refuse_long_numbers(inputs: &[Real], power: Option<usize>) -> Result<(), Error> {
    const MOST_TABLE_BITS: u64 = 1 << 32;
    const MOST_FACTOR_BITS: u64 = 1 << 18;
    let bits = |x: &Real| match x.as_rational() {
        Some(x) => x.numer().significant_bits() + x.denom().significant_bits(),
        None => x.enclose(64).high().get_exp().map_or(0, i32::unsigned_abs),
    };
    let together =
        inputs.iter().map(|x| u64::from(bits(x))).sum::<u64>() * power.unwrap_or(1) as u64;
    let entries = power.unwrap_or(inputs.len() * inputs.len()) as u64;
    let limit = MOST_FACTOR_BITS.min(MOST_TABLE_BITS / entries);
    if together > limit {
        return Err(Error::input(format!(
            "the factors have {together} bits together, and the limit for so many is {limit}; use fewer or shorter ones"
        )));
    }
    Ok(())
}
