//! Runs the identity on one backend.

use nestfloor::backends::{BackendName, Visitor};
use nestfloor::identity::{Bounds, Halves, ROUNDING_PRODUCTS, enclose_halves};
use nestfloor::{AnyBackend, Backend, Engine, Real, Unable};
use rug::Rational;

use super::timing::{ENOUGH, timed};
use super::truth::{Truth, failure};
use super::{Enclosure, Enclosures, Score};
use crate::{Error, Progress, Value};

/// Any [`Backend`], for a list of those that [`run`](super::run) compares.
pub trait Entrant: AnyBackend {
    /// The most inputs whose products it may add one by one: under an hour's work on one core.
    fn most_inputs_by_terms(&self) -> usize;

    #[doc(hidden)]
    fn score(&self, truth: &Truth, progress: &dyn Progress) -> Result<Score, Error>;
}

/// The built-in backend of this name.
pub fn entrant(name: &BackendName) -> &dyn Entrant {
    struct Enter;
    impl<'a> Visitor<'a> for Enter {
        type Output = &'a dyn Entrant;

        fn visit<B: Backend>(self, backend: &'a B) -> Self::Output {
            backend
        }
    }
    name.visit(Enter)
}

impl<B: Backend> Entrant for B {
    fn most_inputs_by_terms(&self) -> usize {
        // Each more input doubles the time, so these limits are rough logarithms of a speed. `written` has no loop in
        // vectors.
        if self.format().engine == Engine::Hardware && !self.format().is_written() {
            return 42;
        }
        // A model takes a few times as long as MPFR, and a product of twice the bits about three times.
        34 - 2 * usize::from(self.format().is_emulated())
            - 3 * self.bits().div_ceil(256).max(1).ilog2().min(20) as usize / 2
    }

    fn score(&self, truth: &Truth, progress: &dyn Progress) -> Result<Score, Error> {
        let mut score =
            Score { name: self.name(), emulated: self.format().is_emulated(), ..Score::default() };
        if self.format().is_certified() {
            certify(truth, progress, &mut score)?;
        } else if let Err(unable) = attempt(self, truth, progress, &mut score) {
            score.unable = Some(unable.to_string());
        }
        if let Some(sum) = &score.sum {
            score.exact = sum.is_exact() && truth.is_product(sum.number());
            score.correct_digits = Some(truth.correct_digits(sum.number())?);
        }
        Ok(score)
    }
}

fn attempt<B: Backend>(
    backend: &B,
    truth: &Truth,
    progress: &dyn Progress,
    score: &mut Score,
) -> Result<(), Unable> {
    let inputs = truth.inputs_in(backend, progress)?;
    let (table, table_seconds) =
        timed(progress, truth.entries(), |advance| truth.table_in(backend, &inputs, advance));
    let table = table?;
    let is_wrong = |(got, want): &(&B::Number, &Real)| {
        backend.exact(got).map_or(true, |got| got.as_rational() != want.as_rational())
    };
    let floors = table.floors().entries().iter().zip(truth.table.floors().entries());
    score.wrong_floors = Some(floors.filter(is_wrong).count());

    let (halves, sum_seconds) = timed(progress, truth.steps(), |advance| {
        table.halves(backend, &truth.sum_options(advance))
    });
    let halves = halves?;
    let value = |x| Ok::<_, Unable>(Value::new(&backend.exact(x)?, truth.places, truth.precision)?);
    score.sum = Some(value(&halves.sum)?);
    score.fraction_half = Some(value(&halves.fraction_half)?);
    score.floor_half = Some(value(&halves.floor_half)?);
    score.seconds = Some(table_seconds + sum_seconds);
    Ok(())
}

/// `certified`'s bounds, and their time. A quick table is made afresh, as one that was used before is
/// quicker still. A slow one is too large to hold twice, so the truth's stands in, with its time.
fn enclose(truth: &Truth, progress: &dyn Progress) -> (Result<Halves<Bounds>, Unable>, f64) {
    // With a few bits beyond those that are printed.
    let (bits, precision) = (truth.places.bits() + 8, truth.precision);
    let steps =
        truth.steps() + if truth.is_rational() { 0 } else { truth.entries() * ROUNDING_PRODUCTS };
    if truth.seconds < ENOUGH.as_secs_f64() {
        return timed(progress, steps, |advance| {
            enclose_halves(&truth.exact_table()?, &truth.sum_options(advance), bits, precision)
        });
    }
    let (halves, seconds) = timed(progress, steps, |advance| {
        let sizes = || Ok(truth.sizes.clone());
        truth.table.enclose_halves(sizes, &truth.sum_options(advance), bits, precision)
    });
    (halves, truth.seconds + seconds)
}

fn certify(truth: &Truth, progress: &dyn Progress, score: &mut Score) -> Result<(), Error> {
    let places = truth.places;
    let (halves, seconds) = enclose(truth, progress);
    let halves = halves.map_err(failure)?;
    let middle = |Bounds { low, high, .. }: &Bounds| match low == high {
        true => Value::from(low),
        false => Value::rounded(&(Rational::from(low + high) >> 1u32), places),
    };
    let outward = |Bounds { low, high, .. }: &Bounds| {
        let scaled = |x: &Rational| x.clone() * places.power_of_ten();
        let decimal = |x: Rational| Value::from_scaled(x.into_numer_denom().0, places);
        match low == high {
            true => Enclosure { low: low.into(), high: high.into() },
            false => {
                Enclosure { low: decimal(scaled(low).floor()), high: decimal(scaled(high).ceil()) }
            }
        }
    };
    score.wrong_floors = Some(0);
    score.fraction_half = Some(middle(&halves.fraction_half));
    score.floor_half = Some(middle(&halves.floor_half));
    score.sum = Some(middle(&halves.sum));
    score.enclosure = Some(Enclosures {
        fraction_half: outward(&halves.fraction_half),
        floor_half: outward(&halves.floor_half),
        sum: outward(&halves.sum),
    });
    score.seconds = Some(seconds);
    Ok(())
}
