//! Programs that are made from another.

use nestfloor_reference::{Evaluator, FormulaBuilder, Input, Inputs, Node, Spacing, Unary};

use super::{Jump, Library, Lowered, Program, Step, Type, UnaryOp, kinds};
use crate::reference::Binary;
use crate::{Formula, Range, Real, Rounding};

impl Program {
    /// The program that ends at the rounding `step`, and takes only the steps that lead there. It has no branches.
    pub(crate) fn ending_at(&self, step: usize) -> Option<Self> {
        let Lowered { steps, jumps, .. } = self.lowered();
        let last = jumps.iter().find(|jump| jump.step == step)?;
        let mut builder = FormulaBuilder::default();
        builder.import(self.formula(), self.formula().root());
        let rounded = builder.add(Node::Unary(last.rounding.meaning(), last.argument));
        // A plain `ceil` has the floor of the negative as its step.
        let is_mirrored = last.rounding == Rounding::Up
            && matches!(steps.list[step], Step::Unary(UnaryOp::Floor, _));
        let root =
            if is_mirrored { builder.add(Node::Unary(Unary::Neg, rounded)) } else { rounded };
        let (formula, moved) = builder.finish(root).ok()?;

        let (mut steps, mut is_used) = (steps.clone(), vec![false; step + 1]);
        steps.list.truncate(step + 1);
        steps.settings.truncate(step + 1);
        (steps.result, is_used[step]) = (step, true);
        let zero = Step::Constant(steps.constants.len());
        steps.constants.push(Real::from(0).into());
        for (position, step) in steps.list.iter_mut().enumerate().rev() {
            match is_used[position] {
                true => step.operands().for_each(|x| is_used[x] = true),
                false => *step = zero,
            }
        }
        let renumbered = |jump: &Jump| {
            let node =
                if jump.step == step && jump.node != jump.argument { rounded } else { jump.node };
            Some(Jump { argument: moved.get(jump.argument)?, node: moved.get(node)?, ..*jump })
        };
        let is_kept = |jump: &&Jump| is_used.get(jump.step) == Some(&true);
        let jumps = jumps.iter().filter(is_kept).map(renumbered).collect::<Option<_>>()?;
        let evaluator =
            Evaluator::with_inputs(&formula, self.inputs().cloned(), self.precision()).ok()?;
        Some(self.with(evaluator, Lowered { steps, places: Vec::new(), jumps }))
    }

    /// The same program, with the functions of `library` in the backend `written`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_library(&self, library: Library) -> Self {
        let mut lowered = self.lowered().clone();
        for setting in &mut lowered.steps.settings {
            if let Type::Float(ty) = &mut setting.ty {
                ty.library = library;
            }
        }
        self.with(self.reference().clone(), lowered)
    }

    /// The same steps for [`Kernel::run_at`](crate::Kernel::run_at), with the input that then takes the position's
    /// place. `None` unless the position is the value of the input that varies.
    pub(crate) fn at_any_positions(&self) -> Option<(Self, usize)> {
        let any = Input::new("n", "0..2:2".parse().ok()?);
        let (mut list, counter) = match self.inputs() {
            Some(inputs) => (inputs.list().to_vec(), inputs.counter()?),
            None => (vec![any.clone()], 0),
        };
        list[counter] = any;
        let mut lowered = self.lowered().clone();
        lowered.steps.inputs = Some(Inputs::new(list));
        lowered
            .steps
            .list
            .iter_mut()
            .filter(|step| **step == Step::N)
            .for_each(|step| *step = Step::Input(counter));
        Some((self.with(self.reference().clone(), lowered), counter))
    }

    fn with(&self, evaluator: Evaluator, lowered: Lowered) -> Self {
        let (kinds, rule, code) =
            (kinds::of_nodes(&evaluator), self.compiled.rule, self.code().cloned());
        Self::of_steps(evaluator, rule, kinds, lowered, code)
            .with_instruction_set(self.instruction_set)
    }

    /// The type in which its code takes the input of this name, if it is code and uses that.
    pub fn input_type(&self, name: &str) -> Option<Type> {
        let (inputs, steps) = (self.code().and(self.inputs())?, self.steps());
        let k = inputs.find(name)?;
        let leaf = if inputs.counter() == Some(k) { Step::N } else { Step::Input(k) };
        Some(steps.ty(steps.list.iter().position(|&step| step == leaf)?))
    }

    /// What it means as a formula in the position n, if on `range` only one input varies, in even steps.
    pub(crate) fn in_positions(&self, range: &Range) -> Option<Formula> {
        let (formula, Some(inputs)) = (self.formula(), self.inputs()) else {
            return Some(self.formula().clone());
        };
        let of_input = |k: usize| {
            let values = inputs.list()[k].values();
            if *values.count() == 1 {
                let rational = values.at(&0.into()).as_rational().map(Formula::number);
                return rational.or_else(|| values.to_string().parse().ok());
            }
            let run = values.even_run(&inputs.index(k, range.first()));
            let run = run.filter(|run| *inputs.stride(k) == 1 && *run.count() >= range.count())?;
            let Spacing::Even { first, step, .. } = run.spacing() else { return None };
            let offset = Formula::number(first - step.clone() * range.first());
            Some(
                Formula::number(step)
                    .binary(Binary::Mul, &Formula::n())
                    .binary(Binary::Add, &offset),
            )
        };
        let values: Vec<Formula> = (0..inputs.list().len()).map(of_input).collect::<Option<_>>()?;
        let replacement = |id| Some(values[inputs.find(formula.node(id).variable()?)?].clone());
        self.covers(range).then(|| formula.replacing(formula.root(), replacement))
    }
}
