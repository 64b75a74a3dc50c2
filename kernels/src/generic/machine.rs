//! Takes the steps of one term, one at a time. This defines what every kernel gives.

use std::cmp::Ordering;

use nestfloor_reference::limits::TERM_BITS;
use rug::{Integer, Rational};

use super::operations::sign;
use crate::program::{Excess, IntegerOp, IntegerType, Setting, Step, Steps, Type};
use crate::{Backend, Fault, Outcome, Real, Unable};

/// What a step gives.
#[derive(Clone)]
pub(crate) enum Value<N> {
    Float(N),
    Integer(Integer),
}

/// Each step's result for one term. A step in a branch that is not taken has none.
pub(crate) struct Trace<N> {
    pub values: Vec<Option<Result<Value<N>, Unable>>>,
    /// Why every term is out of the backend's reach: a constant is, or the steps cost too much.
    refusal: Option<Unable>,
}

impl<N> Trace<N> {
    /// The first failure. A program stops there, even if it would have no use for that step.
    pub(crate) fn failure(&self) -> Option<Unable> {
        let failures = self.values.iter().flatten().filter_map(|value| value.as_ref().err());
        self.refusal.or(failures.copied().next())
    }

    /// The exact value that the result of `step` stands for.
    pub(crate) fn real<B: Backend<Number = N>>(
        &self,
        backend: &B,
        step: usize,
    ) -> Option<Result<Real, Unable>> {
        Some(match self.values[step].as_ref()? {
            Ok(Value::Float(x)) => backend.exact(x),
            Ok(Value::Integer(x)) => Ok(x.clone().into()),
            &Err(unable) => Err(unable),
        })
    }

    pub(crate) fn term<B: Backend<Number = N>>(
        &self,
        backend: &B,
        steps: &Steps,
    ) -> Result<Real, Unable> {
        match self.failure() {
            Some(unable) => Err(unable),
            None => self.real(backend, steps.result).expect("the result is in no branch"),
        }
    }
}

/// A backend, with the steps that are the same for every term already taken.
pub(crate) struct Machine<B: Backend> {
    backend: B,
    /// Those that succeed. The others fail only for terms that reach them.
    pub fixed: Vec<Option<Value<B::Number>>>,
    pub refusal: Option<Unable>,
}

impl<B: Backend> Machine<B> {
    pub(crate) fn new(backend: &B, steps: &Steps) -> Self {
        let mut machine = Self { backend: backend.clone(), fixed: Vec::new(), refusal: None };
        if let Err(fault) = steps.cost(backend.bits()).within_limit() {
            machine.fixed.resize(steps.list.len(), None);
            return Self { refusal: Some(fault.into()), ..machine };
        }
        let first = steps.inputs.as_ref().map_or(Integer::ZERO, |all| all.range().first().clone());
        for (position, varies) in steps.varying().into_iter().enumerate() {
            let step = steps.list[position];
            let is_ready = !varies && step.operands().all(|x| machine.fixed[x].is_some());
            let operand = |x: usize| Ok(machine.fixed[x].as_ref().expect("checked just above"));
            let value = is_ready.then(|| machine.take(steps, position, &first, operand));
            if let (Step::Constant(_), Some(Err(unable))) = (step, &value) {
                machine.refusal.get_or_insert(*unable);
            }
            machine.fixed.push(value.and_then(Result::ok));
        }
        machine
    }

    /// Takes `steps`, which must be those that it was made for, at `n`.
    pub(crate) fn run(&self, steps: &Steps, n: &Integer) -> Trace<B::Number> {
        let held = steps.list.len() as u64 * u64::from(self.backend.bits());
        let too_costly = Some(Fault::TooCostly.into());
        if self.refusal == too_costly || held > TERM_BITS {
            return Trace { values: vec![None; steps.list.len()], refusal: too_costly };
        }
        let mut values: Vec<Option<Result<Value<B::Number>, Unable>>> =
            Vec::with_capacity(steps.list.len());
        for (position, (setting, fixed)) in steps.settings.iter().zip(&self.fixed).enumerate() {
            let is_met =
                |guard: usize| matches!(&values[guard], Some(Ok(Value::Integer(x))) if *x != 0);
            // An operand is left out only if the condition of its branch has failed.
            let operand = |x: usize| {
                values[x].as_ref().ok_or(steps.failure)?.as_ref().map_err(|&unable| unable)
            };
            values.push(
                setting.guard.is_none_or(is_met).then(|| {
                    fixed.clone().map_or_else(|| self.take(steps, position, n, operand), Ok)
                }),
            );
        }
        Trace { values, refusal: self.refusal }
    }

    /// The result of the step at `position`, given those of its operands.
    pub(crate) fn take<'a>(
        &self,
        steps: &Steps,
        position: usize,
        n: &Integer,
        operand: impl Fn(usize) -> Result<&'a Value<B::Number>, Unable>,
    ) -> Result<Value<B::Number>, Unable> {
        let (step, setting) = (steps.list[position], steps.settings[position]);
        match (step, setting.ty) {
            (Step::Fail(unable), _) => Err(unable),
            (Step::Keep(x), _) => operand(x).cloned(),
            (Step::Select(condition, then, otherwise), _) => {
                operand(if *operand(condition)?.integer() != 0 { then } else { otherwise }).cloned()
            }
            (Step::Compare(relation, x, y), _) => {
                let order = match (operand(x)?, operand(y)?) {
                    (Value::Float(x), Value::Float(y)) => self.backend.compare(x, y)?,
                    (x, y) => Some(x.integer().cmp(y.integer())),
                };
                Ok(Value::Integer(relation.holds(order).into()))
            }
            (_, Type::Integer(ty)) => {
                self.integer(steps, step, ty, setting, n, operand).map(Value::Integer)
            }
            (_, Type::Float(ty)) => {
                let backend = self.backend.as_type(ty);
                let mut out = backend.zero();
                let outcome = float(&backend, steps, step, n, &mut out, &operand);
                if setting.excess == Excess::Fail && raises(&backend, step, &out, &operand)? {
                    return Err(steps.failure);
                }
                outcome.map(|()| Value::Float(out))
            }
        }
    }

    fn integer<'a>(
        &self,
        steps: &Steps,
        step: Step,
        ty: IntegerType,
        Setting { excess, .. }: Setting,
        n: &Integer,
        operand: impl Fn(usize) -> Result<&'a Value<B::Number>, Unable>,
    ) -> Result<Integer, Unable> {
        let whole = |x: &Real| x.to_integer(steps.precision)?.ok_or(Unable::Lacks);
        let unbounded = match step {
            Step::N => n.clone(),
            Step::Input(k) => whole(&steps.inputs().value(k, n))?,
            Step::Constant(k) => whole(&steps.constants[k].exact)?,
            Step::Integer(op, x, y) => {
                let (x, y) = (operand(x)?.integer(), operand(y)?.integer());
                // The least number's remainder by −1 fails just as its quotient does.
                if op == IntegerOp::Remainder && *y == -1 {
                    ty.fit(-x.clone(), excess).ok_or(steps.failure)?;
                }
                op.exact(x, y)?.ok_or(steps.failure)?
            }
            Step::Convert(x) => match operand(x)? {
                Value::Integer(x) => x.clone(),
                Value::Float(x) if self.backend.is_finite(x) => whole(&self.backend.exact(x)?)?,
                Value::Float(x) => match (excess, sign(&self.backend, x)?, ty.ends()) {
                    (Excess::Saturate, Some(Ordering::Less), Some([least, _])) => least,
                    (Excess::Saturate, Some(_), Some([_, most])) => most,
                    (Excess::Saturate | Excess::Wrap, ..) => Integer::ZERO,
                    (Excess::Pass | Excess::Fail, ..) => return Err(steps.failure),
                },
            },
            _ => unreachable!("{step:?} is built with a float type"),
        };
        ty.fit(unbounded, excess).ok_or(steps.failure)
    }
}

fn float<'a, B: Backend>(
    backend: &B,
    steps: &Steps,
    step: Step,
    n: &Integer,
    out: &mut B::Number,
    operand: impl Fn(usize) -> Result<&'a Value<B::Number>, Unable>,
) -> Outcome {
    let number = |x: usize| operand(x).map(Value::float);
    *out = match step {
        Step::N => return backend.set_integer(out, n),
        Step::Input(k) => backend.nearest(&steps.inputs().value(k, n), steps.precision)?,
        Step::Constant(k) => steps.constants[k].value(backend, steps.precision)?,
        Step::Unary(op, x) => return op.apply(backend, out, number(x)?),
        Step::Binary(op, x, y) => return op.apply(backend, out, number(x)?, number(y)?),
        Step::Fused(x, y, z) => return backend.mul_add(out, number(x)?, number(y)?, number(z)?),
        Step::Convert(x) => match operand(x)? {
            Value::Integer(x) => return backend.set_integer(out, x),
            Value::Float(x) => return backend.convert(out, x),
        },
        Step::Quotient(x, y) => match (operand(x)?.integer(), operand(y)?.integer()) {
            (_, y) if *y == 0 => return Err(steps.failure),
            fraction => backend.nearest(&Rational::from(fraction).into(), steps.precision)?,
        },
        _ => unreachable!("{step:?} is not built with a float type"),
    };
    Ok(())
}

/// Whether a float step that gave `out` fails under [`Excess::Fail`].
fn raises<'a, B: Backend>(
    backend: &B,
    step: Step,
    out: &B::Number,
    operand: impl Fn(usize) -> Result<&'a Value<B::Number>, Unable>,
) -> Result<bool, Unable> {
    if backend.is_finite(out) {
        return Ok(false);
    }
    let mut floats = Vec::new();
    for x in step.operands() {
        floats.extend(if let Value::Float(x) = operand(x)? { Some(x) } else { None });
    }
    let is_nan = |x: &B::Number| sign(backend, x) == Ok(None);
    Ok(match step {
        Step::Binary(op, ..) if op.divides() => sign(backend, floats[1])? == Some(Ordering::Equal),
        _ if is_nan(out) => !floats.into_iter().any(is_nan),
        _ => floats.into_iter().all(|x| backend.is_finite(x)),
    })
}

/// Steps are built with operands of the types that they take.
impl<N> Value<N> {
    fn float(&self) -> &N {
        match self {
            Self::Float(x) => x,
            Self::Integer(_) => unreachable!("an integer stands where a float was built"),
        }
    }

    fn integer(&self) -> &Integer {
        match self {
            Self::Integer(x) => x,
            Self::Float(_) => unreachable!("a float stands where an integer was built"),
        }
    }
}
