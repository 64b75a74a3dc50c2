//! The exact value of a formula.

use rug::{Integer, Rational};

use crate::{Binary, Constant, EvalError, Fault, Formula, Node, NodeId, Precision, Real, Unary};

/// A formula with its parts that do not depend on n already worked out.
#[derive(Clone, Debug)]
pub struct Evaluator {
    formula: Formula,
    precision: Precision,
    fixed: Vec<Option<Real>>,
}

impl Evaluator {
    /// Prepares `formula`. Fails if a part without n has no value.
    pub fn new(formula: &Formula, precision: Precision) -> Result<Self, EvalError> {
        let mut fixed: Vec<Option<Real>> = Vec::with_capacity(formula.nodes().len());
        for (id, node) in formula.ids().zip(formula.nodes()) {
            let varies = *node == Node::N || node.operands().any(|x| fixed[x.index()].is_none());
            let operand = |x: NodeId| fixed[x.index()].as_ref().expect("checked just above");
            let value = (!varies).then(|| value_of(node, &Integer::ZERO, operand, precision));
            let blame = |fault| EvalError::new(fault, formula.part(id));
            fixed.push(value.transpose().map_err(blame)?);
        }
        Ok(Self { formula: formula.clone(), precision, fixed })
    }

    /// The formula.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// How hard it tries before it says "undecided".
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// The value of a node that does not depend on n.
    pub fn fixed(&self, id: NodeId) -> Option<&Real> {
        self.fixed[id.index()].as_ref()
    }

    /// The formula's value at `n`.
    pub fn at(&self, n: &Integer) -> Result<Real, EvalError> {
        Ok(self.trace(n)?.swap_remove(self.formula.root().index()))
    }

    /// The value of every node at `n`, in the order of [`Formula::nodes`].
    pub fn trace(&self, n: &Integer) -> Result<Vec<Real>, EvalError> {
        let mut values: Vec<Real> = Vec::with_capacity(self.fixed.len());
        for (id, node) in self.formula.ids().zip(self.formula.nodes()) {
            let value = match self.fixed(id) {
                Some(value) => value.clone(),
                None => value_of(node, n, |x| &values[x.index()], self.precision)
                    .map_err(|fault| EvalError::new(fault, self.formula.part(id)).at(n))?,
            };
            values.push(value);
        }
        Ok(values)
    }
}

impl Formula {
    /// The value of a formula without n, or `None` if it has an n.
    pub fn constant_value(&self, precision: Precision) -> Result<Option<Real>, EvalError> {
        Ok(Evaluator::new(self, precision)?.fixed(self.root()).cloned())
    }
}

fn value_of<'a>(
    node: &Node,
    n: &Integer,
    operand: impl Fn(NodeId) -> &'a Real,
    precision: Precision,
) -> Result<Real, Fault> {
    match *node {
        Node::N => Real::from(n.clone()).within_limit(precision),
        Node::Number(ref x) => Ok(x.clone().into()),
        Node::Constant(constant) => Ok(constant.value()),
        Node::Unary(op, x) => op.apply(operand(x), precision),
        Node::Binary(op, x, y) => op.apply(operand(x), operand(y), precision),
    }
}

impl Constant {
    /// Its exact value.
    pub fn value(self) -> Real {
        match self {
            Self::Pi => Real::pi(),
            Self::E => Real::e(),
            Self::Phi => Real::phi(),
        }
    }
}

impl Unary {
    /// Its exact value at `x`.
    pub fn apply(self, x: &Real, precision: Precision) -> Result<Real, Fault> {
        match self {
            Self::Neg => -x,
            Self::Floor => x.floor(precision)?.into(),
            Self::Ceil => (-(-x).floor(precision)?).into(),
            Self::Round => (x + &Rational::from((1, 2)).into()).floor(precision)?.into(),
            Self::Frac => x - &x.floor(precision)?.into(),
            Self::Abs => x.abs(precision)?,
            Self::Sqrt => x.root(&2.into(), precision)?,
            Self::Cbrt => x.root(&3.into(), precision)?,
            Self::Exp => x.exp(precision)?,
            Self::Log => x.log(precision)?,
            Self::Log2 => x.log_to_base(2, precision)?,
            Self::Log10 => x.log_to_base(10, precision)?,
        }
        .within_limit(precision)
    }
}

impl Binary {
    /// Its exact value at `x` and `y`.
    pub fn apply(self, x: &Real, y: &Real, precision: Precision) -> Result<Real, Fault> {
        match self {
            Self::Add => x + y,
            Self::Sub => x - y,
            Self::Mul => x * y,
            Self::Div => x.div(y, precision)?,
            Self::Pow => x.pow(y, precision)?,
            // An index that is no integer is refused just as 0 is.
            Self::Root => x.root(&y.to_integer(precision)?.unwrap_or_default(), precision)?,
        }
        .within_limit(precision)
    }
}
