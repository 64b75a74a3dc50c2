//! Bounds on what a backend computes for all the terms of a range, from a few evaluations.
//!
//! Rounding to a grid never reverses an order. So where a step's exact operation is monotone in each operand, its
//! computed results lie between those at the *corners*: the combinations of its operands' least and greatest
//! values. That needs no error bound, and for a chain of such steps it is tight.

mod corner;
mod library;
mod monotone;
mod step;

use nestfloor_reference::FloatWidth;
use rug::Integer;

use super::whole::Whole;
use crate::generic::{Machine, Value};
use crate::linear::NumberType;
use crate::program::{Excess, IntegerType, Step, Steps, Type};
use crate::{Backend, Engine, Real, Unable};
pub(super) use library::assumed_error;
use step::Taking;

/// Why there are no bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// No term gives a number.
    Unable,
    /// Nothing is known. A shorter range may do better.
    Open,
}

/// An enclosure with its number type hidden.
pub(super) trait Enclosure: Send {
    /// Bounds every step for the positions from `first` to `last`.
    fn run(&mut self, first: &Whole, last: &Whole) -> Result<(), Stop>;

    /// The bounds on the result, if they are integers that are quick to get.
    fn whole_result(&self) -> Option<[Whole; 2]>;

    /// The bounds on a step that was taken, if they are finite.
    fn bounds(&self, step: usize) -> Option<[Real; 2]>;

    /// Those on the result.
    fn result(&self) -> Option<[Real; 2]>;

    /// Whether an integer wrapped around or saturated.
    fn has_spilled(&self) -> bool;

    /// Whether each step was monotone in the position, and so the result was.
    fn is_monotone(&self) -> bool;

    /// The term at `n`.
    fn term(&self, n: &Whole) -> Result<Real, Unable>;
}

/// A step's result: the field of its type.
#[derive(Clone)]
struct End<N> {
    float: N,
    whole: Whole,
}

#[derive(Clone)]
struct Span<N> {
    /// The least and the greatest. They are finite unless they are one number.
    ends: [End<N>; 2],
    is_point: bool,
    /// Whether they are integers. A choice among floats may be one.
    is_integer: bool,
}

/// A step, ready to be taken.
struct Task<B> {
    position: usize,
    step: Step,
    operands: Vec<usize>,
    guard: Option<usize>,
    excess: Excess,
    /// Its type, and that type's least and greatest numbers, if it is an integer.
    integer: Option<(IntegerType, Option<[Whole; 2]>)>,
    /// In the step's float type.
    backend: B,
    /// That type, if it is a hardware float.
    width: Option<FloatWidth>,
    /// `None` for exact arithmetic.
    format: Option<NumberType>,
}

pub(super) struct Corners<B: Backend> {
    backend: B,
    machine: Machine<B>,
    steps: Steps,
    /// The steps that are not the same for every term.
    tasks: Vec<Task<B>>,
    spans: Vec<Span<B::Number>>,
    scratch: End<B::Number>,
    /// Whether a step that is the same for every term may wrap around or saturate.
    always_spills: bool,
    has_spilled: bool,
}

impl<B: Backend> Corners<B> {
    pub(super) fn new(backend: &B, steps: &Steps) -> Self {
        let machine = Machine::new(backend, steps);
        let zero = End { float: backend.zero(), whole: Whole::ZERO };
        let span = |position: usize| {
            let fixed = &machine.fixed[position];
            let mut end = zero.clone();
            fixed.iter().for_each(|value| end.set(value.clone()));
            let is_integer =
                steps.ty(position).is_integer() || matches!(steps.list[position], Step::Keep(_));
            Span {
                ends: [end.clone(), end],
                is_point: true,
                is_integer: fixed
                    .as_ref()
                    .map_or(is_integer, |value| matches!(value, Value::Integer(_))),
            }
        };
        let task = |position: usize| {
            let (step, setting) = (steps.list[position], steps.settings[position]);
            let format = NumberType::new(backend.format(), setting.ty, setting.excess).ok();
            let is_single = matches!(format, Some(NumberType::Float(floats)) if floats.bits as u32 == f32::MANTISSA_DIGITS);
            let width = if is_single { FloatWidth::Single } else { FloatWidth::Double };
            Task {
                position,
                step,
                operands: step.operands().collect(),
                guard: setting.guard,
                excess: setting.excess,
                integer: setting
                    .ty
                    .as_integer()
                    .map(|ty| (ty, ty.ends().map(|ends| ends.map(Whole::from)))),
                backend: if let Type::Float(ty) = setting.ty {
                    backend.as_type(ty)
                } else {
                    backend.clone()
                },
                width: (backend.format().engine == Engine::Hardware).then_some(width),
                format,
            }
        };
        let (tasks, fixed): (Vec<_>, Vec<_>) = (0..steps.list.len())
            .map(task)
            .partition(|task| machine.fixed[task.position].is_none());
        let spans: Vec<_> = (0..steps.list.len()).map(span).collect();
        let may_spill = |task: &Task<B>| {
            let taking = Taking {
                task,
                machine: &machine,
                steps,
                done: &spans,
                positions: [&Whole::ZERO; 2],
            };
            let mut span = span(task.position);
            taking.enclose(&mut span, &mut zero.clone()).and_then(|()| taking.fit(&mut span))
                != Ok(false)
        };
        let always_spills = fixed
            .iter()
            .filter(|task| task.integer.is_some() && !task.operands.is_empty())
            .any(may_spill);
        Self {
            backend: backend.clone(),
            steps: steps.clone(),
            machine,
            tasks,
            spans,
            scratch: zero,
            always_spills,
            has_spilled: false,
        }
    }
}

impl<N> End<N> {
    fn set(&mut self, value: Value<N>) {
        match value {
            Value::Float(x) => self.float = x,
            Value::Integer(x) => self.whole = x.into(),
        }
    }
}

impl<B: Backend> Enclosure for Corners<B> {
    fn run(&mut self, first: &Whole, last: &Whole) -> Result<(), Stop> {
        if self.machine.refusal.is_some() {
            return Err(Stop::Unable);
        }
        self.has_spilled = self.always_spills;
        for task in &self.tasks {
            let (done, [span, ..]) = self.spans.split_at_mut(task.position) else {
                return Err(Stop::Open);
            };
            match task.guard.map(|guard| &done[guard]) {
                Some(guard) if !guard.is_point => return Err(Stop::Open),
                Some(guard) if guard.ends[0].whole == Whole::ZERO => continue,
                _ => {}
            }
            let taking = Taking {
                task,
                machine: &self.machine,
                steps: &self.steps,
                done,
                positions: [first, last],
            };
            taking.enclose(span, &mut self.scratch)?;
            if task.integer.is_some() {
                self.has_spilled |= taking.fit(span)?;
            }
        }
        let result = &self.spans[self.steps.result];
        // Only a single number can be infinite.
        if self.backend.is_finite(&result.ends[0].float) { Ok(()) } else { Err(Stop::Unable) }
    }

    fn whole_result(&self) -> Option<[Whole; 2]> {
        let Span { ends: [low, high], is_point, is_integer } = &self.spans[self.steps.result];
        if *is_integer {
            return Some([low.whole.clone(), high.whole.clone()]);
        }
        let least = self.backend.small_integer(&low.float)?;
        let most = if *is_point { least } else { self.backend.small_integer(&high.float)? };
        Some([Whole::Short(least), Whole::Short(most)])
    }

    fn bounds(&self, step: usize) -> Option<[Real; 2]> {
        let real = |end: &End<B::Number>| match self.spans[step].is_integer {
            true => Some(Integer::from(&end.whole).into()),
            false => self.backend.exact(&end.float).ok(),
        };
        let [low, high] = &self.spans[step].ends;
        Some([real(low)?, real(high)?])
    }

    fn result(&self) -> Option<[Real; 2]> {
        self.bounds(self.steps.result)
    }

    fn has_spilled(&self) -> bool {
        self.has_spilled
    }

    fn is_monotone(&self) -> bool {
        let taking = |task| Taking {
            task,
            machine: &self.machine,
            steps: &self.steps,
            done: &self.spans,
            positions: [&Whole::ZERO, &Whole::ONE],
        };
        let is_taken = |task: &&Task<B>| {
            task.guard.is_none_or(|guard| self.spans[guard].ends[0].whole != Whole::ZERO)
        };
        self.tasks
            .iter()
            .filter(is_taken)
            .all(|task| self.spans[task.position].is_point || taking(task).keeps_order())
    }

    fn term(&self, n: &Whole) -> Result<Real, Unable> {
        self.machine.run(&self.steps, &n.into()).term(&self.backend, &self.steps)
    }
}
