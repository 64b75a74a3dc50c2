//! A program's filters, each made when it is first needed.

use std::sync::OnceLock;

use super::circuit::Circuit;
use super::limbs::LimbFilter;
use super::tiers::Recipes;
use super::{numerator, reveal_rational};
use crate::Program;
use crate::program::{BinaryOp, Purpose, Step, Steps, UnaryOp};

/// A step in balls takes about as long as so many moves of the limb filter.
const MOVES_FOR_A_STEP: usize = 24;

/// The filters for a program's numerators: its values times its denominator, or if it has none, those of its
/// values that are integers.
pub(crate) struct Ladder {
    program: Program,
    /// The steps for balls, from which the circuit is built too.
    steps: Option<Steps>,
    is_polynomial: bool,
    limbs: OnceLock<Option<LimbFilter>>,
    columns: OnceLock<Option<Recipes>>,
}

impl Ladder {
    pub(crate) fn new(program: &Program) -> Self {
        let steps = numerator::steps(program, Purpose::Balls);
        let is_polynomial = steps.as_ref().is_some_and(is_polynomial);
        Self {
            program: program.clone(),
            steps,
            is_polynomial,
            limbs: OnceLock::new(),
            columns: OnceLock::new(),
        }
    }

    /// The circuit of the program, if that is a generalized polynomial in n.
    pub(crate) fn polynomial(&self) -> Option<&Circuit> {
        Some(self.is_polynomial.then(|| self.limbs())??.circuit())
    }

    /// Whether the program is a generalized polynomial in n.
    pub(crate) fn is_polynomial(&self) -> bool {
        self.is_polynomial
    }

    pub(super) fn ball_steps(&self) -> Option<&Steps> {
        self.steps.as_ref()
    }

    /// The most moves with which the limb filter is sure to be the quickest.
    pub(super) fn few_moves(&self) -> usize {
        MOVES_FOR_A_STEP * self.steps.as_ref().map_or(0, |steps| steps.list.len())
    }

    pub(super) fn limbs(&self) -> Option<&LimbFilter> {
        let make = || {
            let circuit = Circuit::new(self.steps.as_ref()?)?;
            Some(LimbFilter::new(circuit, self.program.precision(), self.program.instruction_set()))
        };
        self.limbs.get_or_init(make).as_ref()
    }

    pub(super) fn columns(&self) -> Option<&Recipes> {
        let revealed = |mut steps: Steps| {
            steps.constants.iter_mut().for_each(|x| reveal_rational(&mut x.exact, steps.precision));
            steps
        };
        let is_rational =
            |steps: &Steps| steps.constants.iter().all(|x| x.exact.as_rational().is_some());
        let make = || {
            let fractions = numerator::steps(&self.program, Purpose::Fractions)
                .map(revealed)
                .filter(is_rational);
            let balls = self.steps.clone().map(revealed);
            (fractions.is_some() || balls.is_some()).then_some(Recipes { fractions, balls })
        };
        self.columns.get_or_init(make).as_ref()
    }
}

fn is_polynomial(steps: &Steps) -> bool {
    let varies = steps.varying();
    steps.list.iter().all(|step| match *step {
        Step::Binary(BinaryOp::Div, _, divisor) => !varies[divisor],
        Step::Binary(op, ..) => matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul),
        Step::Unary(op, _) => matches!(op, UnaryOp::Neg | UnaryOp::Floor),
        _ => matches!(step, Step::N | Step::Input(_) | Step::Constant(_)),
    })
}
