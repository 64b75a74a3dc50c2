//! Gives each step a column, and uses a column again once its step has been read for the last time.

use super::fusion::{self, Fate, Product};
use crate::generic::{Machine, Value};
use crate::program::{Excess, Step, Steps, Type};
use crate::{Backend, Engine};

/// Where a step's results are: floats and integers have columns of their own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Column {
    Float(usize),
    Integer(usize),
}

/// A step that is taken for each term.
pub(super) struct Instruction<B> {
    pub step: Step,
    /// What is computed in its place.
    pub product: Option<Product>,
    /// The backend, as the step's float type.
    pub backend: B,
    pub ty: Type,
    pub excess: Excess,
    /// A column of integers.
    pub guard: Option<usize>,
    pub out: Column,
}

pub(super) struct Layout<B: Backend> {
    pub instructions: Vec<Instruction<B>>,
    /// For each step.
    pub columns: Vec<Column>,
    /// What fills each column at first: a value that is the same for every term, or 0.
    pub floats: Vec<B::Number>,
    pub integers: Vec<i64>,
    /// Whether such a value is an integer that no column holds.
    pub has_long_integer: bool,
}

impl<B: Backend> Layout<B> {
    pub(super) fn new(backend: &B, steps: &Steps, machine: &Machine<B>) -> Self {
        let fates = match backend.format().engine == Engine::Hardware {
            true => fusion::fates(steps, |position| machine.fixed[position].is_some()),
            false => vec![Fate::Plain; steps.list.len()],
        };
        let reads = |position: usize| {
            let operands = match fates[position] {
                Fate::Plain => steps.list[position].operands().collect(),
                Fate::Fused(product) => product.operands(),
                Fate::Absorbed => Vec::new(),
            };
            operands.into_iter().chain(steps.settings[position].guard)
        };
        let mut last_use = vec![None; steps.list.len()];
        for position in (0..steps.list.len()).filter(|&position| machine.fixed[position].is_none())
        {
            reads(position).for_each(|x| last_use[x] = Some(position));
        }
        last_use[steps.result] = Some(steps.list.len());
        let (instructions, columns, floats, integers) = Default::default();
        let mut layout = Self { instructions, columns, floats, integers, has_long_integer: false };
        let mut free: Vec<Column> = Vec::new();
        for (position, (&step, setting)) in steps.list.iter().zip(&steps.settings).enumerate() {
            let is_integer = setting.ty.is_integer();
            if let Some(value) = &machine.fixed[position] {
                // One that nothing reads needs no column.
                let column =
                    last_use[position].map(|_| layout.new_column(backend, is_integer, Some(value)));
                layout.columns.push(column.unwrap_or(Column::NONE));
                continue;
            }
            if matches!(fates[position], Fate::Absorbed) {
                layout.columns.push(Column::NONE);
                continue;
            }
            let reused =
                free.iter().rposition(|column| matches!(column, Column::Integer(_)) == is_integer);
            let out = reused
                .map_or_else(|| layout.new_column(backend, is_integer, None), |at| free.remove(at));
            layout.columns.push(out);
            for x in reads(position)
                .filter(|&x| last_use[x] == Some(position) && machine.fixed[x].is_none())
            {
                if !free.contains(&layout.columns[x]) {
                    free.push(layout.columns[x]);
                }
            }
            layout.instructions.push(Instruction {
                step,
                product: if let Fate::Fused(product) = fates[position] {
                    Some(product)
                } else {
                    None
                },
                backend: if let Type::Float(ty) = setting.ty {
                    backend.as_type(ty)
                } else {
                    backend.clone()
                },
                ty: setting.ty,
                excess: setting.excess,
                guard: setting.guard.map(|guard| layout.columns[guard].index()),
                out,
            });
        }
        layout
    }

    fn new_column(
        &mut self,
        backend: &B,
        is_integer: bool,
        seed: Option<&Value<B::Number>>,
    ) -> Column {
        let small = if let Some(Value::Integer(x)) = seed { x.to_i64() } else { Some(0) };
        self.has_long_integer |= small.is_none();
        if is_integer {
            self.integers.push(small.unwrap_or_default());
            return Column::Integer(self.integers.len() - 1);
        }
        let mut number = if let Some(Value::Float(x)) = seed { x.clone() } else { backend.zero() };
        if let Some(Value::Integer(_)) = seed {
            self.has_long_integer |= !super::keep(backend, &mut number, small.unwrap_or_default());
        }
        self.floats.push(number);
        Column::Float(self.floats.len() - 1)
    }
}

impl Column {
    /// That of a step whose results are not stored.
    const NONE: Self = Self::Integer(usize::MAX);

    pub(super) fn index(self) -> usize {
        let (Self::Float(index) | Self::Integer(index)) = self;
        index
    }
}
