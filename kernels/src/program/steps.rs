//! A straight line of primitive operations.

use rug::Integer;

use crate::{Backend, Fault, Function, Outcome, Precision, Real, Unable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnaryOp {
    Neg,
    Abs,
    Floor,
    Sqrt,
    Apply(Function),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
}

/// An operation on the results of earlier steps, which are named by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    N,
    /// A position in [`Steps::constants`].
    Constant(usize),
    Unary(UnaryOp, usize),
    Binary(BinaryOp, usize, usize),
}

#[derive(Clone, Default)]
pub(crate) struct Steps {
    pub list: Vec<Step>,
    pub constants: Vec<Real>,
    /// The step that gives the term.
    pub result: usize,
}

impl UnaryOp {
    #[inline(always)]
    pub(crate) fn apply<B: Backend>(self, b: &B, out: &mut B::Number, x: &B::Number) -> Outcome {
        match self {
            Self::Neg => b.neg(out, x),
            Self::Abs => b.abs(out, x),
            Self::Floor => b.floor(out, x),
            Self::Sqrt => b.sqrt(out, x),
            Self::Apply(function) => b.apply(function, out, x),
        }
    }
}

impl BinaryOp {
    #[inline(always)]
    pub(crate) fn apply<B: Backend>(
        self,
        b: &B,
        out: &mut B::Number,
        x: &B::Number,
        y: &B::Number,
    ) -> Outcome {
        match self {
            Self::Add => b.add(out, x, y),
            Self::Sub => b.sub(out, x, y),
            Self::Mul => b.mul(out, x, y),
            Self::Div => b.div(out, x, y),
            Self::Pow => b.pow(out, x, y),
        }
    }
}

impl Step {
    pub(crate) fn operands(self) -> impl Iterator<Item = usize> {
        let operands = match self {
            Self::N | Self::Constant(_) => [None, None],
            Self::Unary(_, x) => [Some(x), None],
            Self::Binary(_, x, y) => [Some(x), Some(y)],
        };
        operands.into_iter().flatten()
    }
}

impl Steps {
    /// The exact value of every step at `n`.
    pub(super) fn exact(&self, n: &Integer, precision: Precision) -> Result<Vec<Real>, Fault> {
        let mut values: Vec<Real> = Vec::with_capacity(self.list.len());
        for &step in &self.list {
            values.push(match step {
                Step::N => n.clone().into(),
                Step::Constant(k) => self.constants[k].clone(),
                Step::Unary(UnaryOp::Neg, x) => -&values[x],
                Step::Unary(UnaryOp::Abs, x) => values[x].abs(precision)?,
                Step::Unary(UnaryOp::Floor, x) => values[x].floor(precision)?.into(),
                Step::Unary(UnaryOp::Sqrt, x) => values[x].root(&2.into(), precision)?,
                Step::Unary(UnaryOp::Apply(function), x) => {
                    function.exact(&values[x], precision)?
                }
                Step::Binary(BinaryOp::Add, x, y) => &values[x] + &values[y],
                Step::Binary(BinaryOp::Sub, x, y) => &values[x] - &values[y],
                Step::Binary(BinaryOp::Mul, x, y) => &values[x] * &values[y],
                Step::Binary(BinaryOp::Div, x, y) => values[x].div(&values[y], precision)?,
                Step::Binary(BinaryOp::Pow, x, y) => values[x].pow(&values[y], precision)?,
            });
        }
        Ok(values)
    }

    /// The value of every step at `n`.
    pub(crate) fn evaluate<B: Backend>(
        &self,
        backend: &B,
        n: &Integer,
        precision: Precision,
    ) -> Vec<Result<B::Number, Unable>> {
        let mut values: Vec<Result<B::Number, Unable>> = Vec::with_capacity(self.list.len());
        for &step in &self.list {
            let operand = |x: usize| values[x].as_ref().map_err(|&unable| unable);
            let compute = || {
                let mut out = backend.zero();
                match step {
                    Step::N => backend.set_integer(&mut out, n)?,
                    Step::Constant(k) => out = backend.nearest(&self.constants[k], precision)?,
                    Step::Unary(op, x) => op.apply(backend, &mut out, operand(x)?)?,
                    Step::Binary(op, x, y) => {
                        op.apply(backend, &mut out, operand(x)?, operand(y)?)?
                    }
                }
                Ok(out)
            };
            values.push(compute());
        }
        values
    }
}
