//! Recognises a sum of linear floors, however it is spelled.

use super::LinearSum;
use crate::Program;
use crate::certified::Ladder;
use crate::certified::circuit::{Gate, N};

impl LinearSum {
    /// The program's numerator as a sum of linear floors, if it is one.
    pub(super) fn of(program: &Program) -> Option<Self> {
        /// With more floors than this a scan is as good.
        const MOST_FLOORS: usize = 1000;
        let ladder = Ladder::new(program);
        let mut wires: Vec<Option<LinearSum>> = Vec::new();
        for (wire, gate) in ladder.polynomial()?.gates.iter().enumerate() {
            let value = || match gate {
                Gate::Input => Some(LinearSum::affine(
                    i32::from(wire == N).into(),
                    i32::from(wire != N).into(),
                )),
                Gate::Sum(form) => form.0.iter().try_fold(
                    LinearSum::affine(0.into(), 0.into()),
                    |sum, (&wire, coefficient)| {
                        Some(sum.plus(coefficient.as_integer()?, wires[wire].as_ref()?))
                    },
                ),
                Gate::Floor(form) => {
                    let term = |(&wire, coefficient): (&usize, _)| {
                        Some((coefficient, wires[wire].as_ref()?))
                    };
                    LinearSum::floor_of(&form.0.iter().map(term).collect::<Option<Vec<_>>>()?)
                }
                Gate::Product(..) | Gate::Apply(..) | Gate::Cell(..) | Gate::Fraction(_) => None,
            };
            wires.push(value().filter(|sum| sum.floors.len() <= MOST_FLOORS));
        }
        wires.pop()?
    }
}
