//! What a backend gets for one term, for each of its parts, and for a constant.

use std::sync::Arc;

use rug::Integer;

use super::exact::Exact;
use super::machine::{Machine, Trace, Value};
use crate::program::code::Code;
use crate::program::{Constant, Lowered};
use crate::{Backend, Fault, Precision, Program, Real, Unable};

/// A value as a backend has it: `None` if it never computes that.
pub type Computed = Option<Result<Real, Unable>>;

impl Program {
    /// The term at `n`, by `backend`'s primitives one at a time. This defines what its kernel gives.
    pub fn evaluate<B: Backend>(&self, backend: &B, n: &Integer) -> Result<Real, Unable> {
        if backend.format().is_certified() {
            return self.reference().at(n).map_err(|error| error.fault().into());
        }
        let program = self.in_format(backend.format());
        let steps = program.steps();
        Machine::new(backend, steps).run(steps, n).term(backend, steps)
    }

    /// What `backend` gets at `n` for each of the formula's nodes. `None` stands for a node that it
    /// never computes, such as one in a branch that is not taken.
    pub fn trace<B: Backend>(&self, backend: &B, n: &Integer) -> Vec<Computed> {
        let mut nodes = vec![None; self.formula().nodes().len()];
        if backend.format().is_certified() {
            let values = self.reference().values(n, |_| None).into_iter().flatten();
            nodes.iter_mut().zip(values).for_each(|(node, value)| *node = value.map(Ok));
            nodes[self.formula().root().index()].get_or_insert_with(|| self.evaluate(backend, n));
            return nodes;
        }
        let mut note = |lowered: &Lowered, value: &dyn Fn(usize) -> Computed| {
            for place in &lowered.places {
                let node = &mut nodes[place.node.index()];
                *node = value(place.step).or(node.take());
            }
        };
        let program = self.in_format(backend.format());
        let (steps, exact) = (program.steps(), Exact::new(self.precision()));
        for (route, trace) in
            steps.constants.iter().filter_map(|c| c.follow(backend, steps.precision))
        {
            note(route, &|step| trace.real(&exact, step));
        }
        let trace = Machine::new(backend, steps).run(steps, n);
        note(program.lowered(), &|step| trace.real(backend, step));
        nodes[self.formula().root().index()] = Some(trace.term(backend, steps));
        nodes
    }

    /// What `backend` gets at `n` for each of the code's [`parts`](Code::parts), as those are [in its format](Self::in_format).
    pub fn trace_parts<B: Backend>(&self, backend: &B, n: &Integer) -> Vec<Computed> {
        let program = self.in_format(backend.format());
        let parts = program.code().map_or(&[][..], Code::parts).iter();
        if backend.format().is_certified() {
            let nodes = self.trace(backend, n);
            return parts.map(|part| nodes[part.node?.index()].clone()).collect();
        }
        let trace = Machine::new(backend, program.steps()).run(program.steps(), n);
        let is_taken =
            |guard: usize| matches!(&trace.values[guard], Some(Ok(Value::Integer(x))) if *x != 0);
        parts
            .map(|part| part.guard.is_none_or(is_taken).then(|| trace.real(backend, part.step))?)
            .collect()
    }
}

impl Constant {
    /// Its value in `backend`.
    pub(crate) fn value<B: Backend>(
        &self,
        backend: &B,
        precision: Precision,
    ) -> Result<B::Number, Unable> {
        let stepped = self
            .follow(backend, precision)
            .map(|(route, trace)| trace.term(&Exact::new(precision), &route.steps));
        match stepped {
            Some(Err(Unable::Exact(Fault::NoValue(_)))) => Err(Unable::NotFinite),
            Some(value) => backend.nearest(&value?, precision),
            None => backend.nearest(&self.exact, precision),
        }
    }

    /// The values on its route in `backend`, unless it is rounded once there.
    fn follow<B: Backend>(
        &self,
        backend: &B,
        precision: Precision,
    ) -> Option<(&Lowered, Trace<Real>)> {
        let (route, backend) = (self.route.as_deref()?, backend.clone());
        let round = move |x: &Real| {
            let rounded = backend.exact(&backend.nearest(x, precision)?)?;
            let is_lost = rounded.sign(precision)?.is_eq() && x.sign(precision)?.is_ne();
            if is_lost { Err(Unable::Overflow) } else { Ok(rounded) }
        };
        let rounded = Exact::finished_by(precision, Arc::new(round));
        let trace = Machine::new(&rounded, &route.steps).run(&route.steps, &0.into());
        // Whatever else stops a step, the type cannot hold its result.
        let stands =
            trace.failure().is_none_or(|unable| matches!(unable, Unable::Exact(Fault::NoValue(_))));
        stands.then_some((route, trace))
    }
}
