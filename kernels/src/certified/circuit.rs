//! A formula as a circuit of exact integers.
//!
//! Real products are multiplied out, so that αn·⌊αn⌋ becomes α·(n·⌊αn⌋). In a generalized polynomial every wire
//! then carries an integer, and the only inexact step left is a floor of Σ constant × wire. No error passes from
//! one floor to the next, and any spelling of a chain gives about the same circuit.
//!
//! Other formulas have *real* wires too: the values of [`Analytic`] functions, and products with those.

use std::collections::BTreeMap;

use nestfloor_reference::{Inputs, Spacing};
use rug::{Integer, Rational};

use crate::Real;

/// The most terms under one floor. A product of many sums can pass it, and goes to the next rung.
pub(super) const MOST_TERMS: usize = 512;

/// The output of a gate: its position in [`Circuit::gates`].
pub(crate) type Wire = usize;
pub(super) const ONE: Wire = 0;
pub(crate) const N: Wire = 1;

#[derive(Clone)]
pub(crate) enum Gate {
    /// [`ONE`] or [`N`].
    Input,
    Product(Wire, Wire),
    /// Of integers, with integer coefficients.
    Sum(Form),
    Floor(Form),
    Apply(Analytic, Form),
    /// ⌊K·{form}⌋ for K cells.
    Cell(Form, Integer),
    /// The leading limb of {form}, to within the error that its plan states. It is only ever the last gate.
    Fraction(Form),
}

/// A function that the limb filter has, where its argument keeps away from 0 or, for `Exp`, is not too large.
#[derive(Clone, Copy)]
pub(crate) enum Analytic {
    Abs,
    Reciprocal,
    /// 1/√x.
    InverseRoot,
    Log,
    Exp,
}

impl Gate {
    /// M, if it is n·M.
    pub(super) fn cofactor_of_n(&self) -> Option<Wire> {
        match *self {
            Self::Product(N, other) | Self::Product(other, N) => Some(other),
            _ => None,
        }
    }
}

/// Σ coefficient × wire.
#[derive(Clone, Default)]
pub(crate) struct Form(pub BTreeMap<Wire, Real>);

impl Form {
    pub(super) fn term(wire: Wire, coefficient: Real) -> Self {
        Self([(wire, coefficient)].into())
    }

    /// An input in terms of the position: if it has one value, or if it alone varies, and evenly.
    pub(super) fn of_input(inputs: &Inputs, input: usize) -> Option<Self> {
        let values = inputs.list()[input].values();
        match values.spacing() {
            _ if *values.count() == 1 => Some(Self::term(ONE, values.at(&0.into()))),
            Spacing::Even { first, step, .. } if *values.count() == inputs.range().count() => {
                let mut form = Self::term(N, step.clone().into());
                form.add_term(ONE, &(first - step.clone() * inputs.range().first()).into());
                Some(form)
            }
            _ => None,
        }
    }

    pub(super) fn add_term(&mut self, wire: Wire, coefficient: &Real) {
        let total = self.0.remove(&wire).map_or_else(|| coefficient.clone(), |c| &c + coefficient);
        if total.as_integer().is_none_or(|total| *total != 0) {
            self.0.insert(wire, total);
        }
    }

    /// self + scale · other.
    pub(super) fn plus(mut self, scale: &Real, other: &Self) -> Self {
        other.0.iter().for_each(|(&wire, coefficient)| self.add_term(wire, &(scale * coefficient)));
        self
    }

    pub(super) fn coefficient(&self, wire: Wire) -> Real {
        self.0.get(&wire).cloned().unwrap_or_else(|| 0.into())
    }

    pub(super) fn as_constant(&self) -> Option<Real> {
        let constant = self.0.keys().all(|&wire| wire == ONE);
        constant.then(|| self.coefficient(ONE))
    }

    /// Sums of fractions can grow without end, and the planner has no use for long ones.
    pub(super) fn is_manageable(&self) -> bool {
        let is_short = |x: &Rational| {
            // A round number, above the longest that the planner's limbs hold.
            x.numer().significant_bits().max(x.denom().significant_bits()) <= 1 << 16
        };
        self.0.len() <= MOST_TERMS && self.0.values().filter_map(Real::as_rational).all(is_short)
    }
}

/// Gates in an order in which operands come first. The last gives the result, and is no input.
#[derive(Clone)]
pub(crate) struct Circuit {
    pub gates: Vec<Gate>,
    /// For each wire, whether it is real.
    pub is_real: Vec<bool>,
}

impl Circuit {
    /// Whether `form` has only integers, as coefficients and on wires.
    pub(super) fn is_integer(&self, form: &Form) -> bool {
        form.0
            .iter()
            .all(|(&wire, coefficient)| coefficient.as_integer().is_some() && !self.is_real[wire])
    }

    /// Adds `gate`, and gives its wire.
    pub(super) fn push(&mut self, gate: Gate) -> Wire {
        self.is_real.push(match gate {
            Gate::Product(x, y) => self.is_real[x] || self.is_real[y],
            Gate::Apply(..) => true,
            Gate::Input | Gate::Sum(_) | Gate::Floor(_) | Gate::Cell(..) | Gate::Fraction(_) => {
                false
            }
        });
        self.gates.push(gate);
        self.gates.len() - 1
    }
}
