//! Recovers an input's exact value from the float that it arrives as.
//!
//! Each value is k/q for one q. The float is within a relative 2^-P of it, and its product with q in doubles adds
//! 2^-53. So for |k| ≤ 2^22 in an `f32` and |k| ≤ 2^50 in a double, that product is within 0.26 of k. If q is a power
//! of 2 and the float holds the value, nothing rounds at all.

use nestfloor::reference::{FloatWidth, Spacing, Values};
use nestfloor::{Formula, Program};
use rug::{Integer, Rational};

use super::value::Ratio;
use super::{Obstacle, Translated, Translator};
use crate::fix::integers::Step;
use crate::fix::signature::{Passed, Signature, is_safe};

/// The program, with a constant for each input that has one value.
pub(super) fn fixed(signature: &Signature) -> Translated<Program> {
    let (inputs, formula) = (signature.inputs, signature.program.formula());
    let constant = |id| {
        let values = inputs.list()[inputs.find(formula.node(id).variable()?)?].values();
        let only = Some(values.at(&Integer::ZERO)).filter(|_| *values.count() == 1)?;
        only.as_rational()
            .map(Formula::number)
            .or_else(|| values.single(&Integer::ZERO).to_string().parse().ok())
    };
    signature
        .program
        .sibling(&formula.replacing(formula.root(), constant))
        .map_err(|error| Obstacle(error.to_string()))
}

/// The least q for which q times each of `values` is an integer.
fn denominator(values: &Values) -> Option<Integer> {
    let of = |all: &[&Rational]| all.iter().fold(Integer::from(1), |q, x| q.lcm(x.denom()));
    match values.spacing() {
        Spacing::Even { first, .. } if *values.count() == 1 => Some(of(&[first])),
        Spacing::Even { first, step, .. } => Some(of(&[first, step])),
        Spacing::Listed(all) => {
            Some(of(&all.iter().map(|x| x.as_rational()).collect::<Option<Vec<_>>>()?))
        }
        // The floats nearest to 0 are closest together.
        &Spacing::Floats { width, first, .. } => {
            let last = (values.count().clone() + first - 1u32).to_i64()?;
            let nearest = 0.clamp(first, last).abs();
            let neighbours = [nearest, nearest + 1]
                .map(|rank| Rational::from_f64(width.of_rank(rank)).unwrap_or_default());
            Some(of(&neighbours.each_ref()))
        }
        _ => None,
    }
}

/// Whether a float of `width` gives back each k/q, for k of up to `bits` bits.
fn is_recovered(values: &Values, width: FloatWidth, q: &Integer, bits: u32) -> bool {
    /// Neither q nor a product with it passes the doubles.
    const MOST_BITS: u32 = 1000;
    // The most bits in k: where nothing rounds, and else as the head of this file derives them.
    let (digits, rounded) = if width == FloatWidth::Single {
        (f32::MANTISSA_DIGITS, 22)
    } else {
        (f64::MANTISSA_DIGITS, 50)
    };
    match values.spacing() {
        &Spacing::Floats { width: own, .. } if own == width || own == FloatWidth::Single => {
            bits.max(q.significant_bits()) <= MOST_BITS
        }
        _ => is_safe(q) && bits <= if q.is_power_of_two() { digits } else { rounded },
    }
}

impl Translator<'_> {
    pub(super) fn input(&mut self, name: &str) -> Translated<Ratio> {
        let refusal = |why: &str| Obstacle(format!("the values of `{name}` {why}"));
        let parameter = self.signature.inputs.find(name).ok_or_else(|| refusal("are not given"))?;
        let own = &self.signature.parameters[parameter];
        let values = own.input.values();
        let (ends, scale) = values
            .extremes()
            .zip(denominator(values))
            .ok_or_else(|| refusal("are not all rational"))?;
        let bounds = ends.map(|end| (end * &scale).into_numer_denom().0);
        let bits = bounds[0].significant_bits().max(bounds[1].significant_bits());
        if matches!(own.passed, Passed::Float(width) if !is_recovered(values, width, &scale, bits))
        {
            return Err(refusal(
                "have too many digits for this method to get back from the floats that they arrive as",
            ));
        }
        let above = self.steps.push(Step::Input { parameter, scale: scale.clone() }, bounds);
        Ok(Ratio { scale: (1, scale).into(), above, below: self.steps.number(1) })
    }
}
