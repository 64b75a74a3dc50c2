//! Recognises a sum of linear floors, however it is spelled.

use super::Ladder;
use super::circuit::{Gate, N};
use crate::linear::{LinearFloor, LinearSum};

impl Ladder {
    /// The program's numerator as a sum of linear floors, if it is one.
    pub(crate) fn linear_sum(&self) -> Option<LinearSum> {
        /// With more floors than this a scan is as good.
        const MOST_FLOORS: usize = 1000;
        let filter = self.is_polynomial().then(|| self.limbs())??;
        let mut wires: Vec<Option<LinearSum>> = Vec::new();
        for (wire, gate) in filter.circuit().gates.iter().enumerate() {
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
                    let mut floor = LinearFloor::new(0.into(), 0.into());
                    for (&wire, coefficient) in &form.0 {
                        let term = wires[wire].as_ref().filter(|term| term.floors.is_empty())?;
                        floor.slope = &floor.slope + &(coefficient * &term.slope.clone().into());
                        floor.offset = &floor.offset + &(coefficient * &term.offset.clone().into());
                    }
                    Some(LinearSum {
                        floors: vec![(1.into(), floor)],
                        ..LinearSum::affine(0.into(), 0.into())
                    })
                }
                Gate::Product(..) | Gate::Apply(..) | Gate::Cell(..) | Gate::Fraction(_) => None,
            };
            wires.push(value().filter(|sum| sum.floors.len() <= MOST_FLOORS));
        }
        wires.pop()?
    }
}
