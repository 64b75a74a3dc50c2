//! Evaluates a step at one corner.

use rug::Rational;

use super::step::{Corner, Taking};
use super::{End, Stop, Whole};
use crate::generic::Value;
use crate::program::{Step, UnaryOp};
use crate::{Backend, Outcome, Unable};

impl<B: Backend> Taking<'_, B> {
    #[inline(always)]
    pub(super) fn operand(&self, index: usize, corner: Corner) -> &End<B::Number> {
        &self.done[self.task.operands[index]].ends[corner >> index & 1]
    }

    /// The result at `corner`. An integer is left unbounded.
    #[inline(always)]
    pub(super) fn at(&self, corner: Corner, out: &mut End<B::Number>) -> Outcome {
        let (backend, operand) = (&self.task.backend, |index| self.operand(index, corner));
        match (self.task.step, &self.task.integer) {
            (Step::N, Some(_)) => out.whole.clone_from(self.positions[corner]),
            (Step::Integer(op, ..), _) => {
                out.whole = operand(0).whole.apply(op, &operand(1).whole).ok_or(OPEN)?;
            }
            (Step::Convert(x), Some(_)) if self.steps.ty(x).is_integer() => {
                out.whole.clone_from(&operand(0).whole)
            }
            (Step::Convert(_), Some(_)) => match backend.small_integer(&operand(0).float) {
                Some(x) => out.whole = Whole::Short(x),
                None if backend.is_finite(&operand(0).float) => {
                    out.whole = backend
                        .exact(&operand(0).float)?
                        .as_rational()
                        .map(Rational::numer)
                        .ok_or(OPEN)?
                        .clone()
                        .into();
                }
                None => return self.by_machine(corner, out),
            },
            (Step::Compare(relation, x, _), _) => {
                let order = match self.done[x].is_integer {
                    true => Some(operand(0).whole.cmp(&operand(1).whole)),
                    false => backend.compare(&operand(0).float, &operand(1).float)?,
                };
                out.whole = Whole::Short(relation.holds(order).into());
            }
            (step, _) => {
                let outcome = match step {
                    Step::N => self.positions[corner].round_to(backend, &mut out.float),
                    Step::Convert(x) if self.steps.ty(x).is_integer() => {
                        operand(0).whole.round_to(backend, &mut out.float)
                    }
                    Step::Unary(UnaryOp::Floor, _) => {
                        backend.floor(&mut out.float, &operand(0).float)
                    }
                    Step::Unary(UnaryOp::Sqrt, _) => {
                        backend.sqrt(&mut out.float, &operand(0).float)
                    }
                    _ => self.of_floats(operand, out),
                };
                if outcome.is_err() || !self.is_finite(out) {
                    return self.by_machine(corner, out);
                }
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn of_floats<'a>(
        &self,
        operand: impl Fn(usize) -> &'a End<B::Number>,
        out: &mut End<B::Number>,
    ) -> Outcome {
        match self.task.step {
            Step::Unary(op, _) => op.apply(&self.task.backend, &mut out.float, &operand(0).float),
            Step::Binary(op, ..) => {
                op.apply(&self.task.backend, &mut out.float, &operand(0).float, &operand(1).float)
            }
            Step::Fused(..) => self.task.backend.mul_add(
                &mut out.float,
                &operand(0).float,
                &operand(1).float,
                &operand(2).float,
            ),
            _ => Err(OPEN),
        }
    }

    /// The same by the machine that defines it, for rare steps and for results that are not finite.
    #[cold]
    fn by_machine(&self, corner: Corner, out: &mut End<B::Number>) -> Outcome {
        let value = |(index, &x): (usize, &usize)| match self.steps.ty(x).is_integer() {
            true => Value::Integer((&self.operand(index, corner).whole).into()),
            false => Value::Float(self.operand(index, corner).float.clone()),
        };
        let values: Vec<_> = self.task.operands.iter().enumerate().map(value).collect();
        let operand = |x: usize| {
            Ok(&values[self.task.operands.iter().position(|&own| own == x).ok_or(OPEN)?])
        };
        out.set(self.machine.take(
            self.steps,
            self.task.position,
            &self.positions[corner & 1].into(),
            operand,
        )?);
        Ok(())
    }
}

/// Stands for a result that is not worked out here.
const OPEN: Unable = Unable::Size;

/// What it shows that a step fails for `cause` at every corner.
pub(super) fn stop(cause: Unable) -> Stop {
    if matches!(cause, OPEN | Unable::Exact(_)) { Stop::Open } else { Stop::Unable }
}
