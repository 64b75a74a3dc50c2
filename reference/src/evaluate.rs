//! The exact value of a formula.

use rug::Integer;

use crate::budget::Budget;
use crate::{EvalError, Fault, Formula, Inputs, Node, NodeId, Precision, Real};

/// A formula with its parts that do not depend on a variable already worked out.
#[derive(Clone, Debug)]
pub struct Evaluator {
    formula: Formula,
    inputs: Option<Inputs>,
    precision: Precision,
    fixed: Vec<Option<Real>>,
}

impl Evaluator {
    /// Prepares `formula`, whose only variable is n. Fails if a part without n has no value.
    pub fn new(formula: &Formula, precision: Precision) -> Result<Self, EvalError> {
        Self::with_inputs(formula, None, precision)
    }

    /// Prepares `formula` for `inputs`, whose positions then take the place of n.
    ///
    /// Fails if a variable is not among them, or if a part without any has no value.
    pub fn with_inputs(
        formula: &Formula,
        inputs: Option<Inputs>,
        precision: Precision,
    ) -> Result<Self, EvalError> {
        let is_bound =
            |name: &str| inputs.as_ref().map_or(name == "n", |all| all.find(name).is_some());
        if let Some(name) = formula.variables().find(|name| !is_bound(name)) {
            return Err(EvalError::new(Fault::Unbound, name));
        }
        let has_branches = formula.nodes().iter().any(|node| matches!(node, Node::If(..)));
        let mut fixed: Vec<Option<Real>> = Vec::with_capacity(formula.nodes().len());
        let mut budget = Budget::default();
        for (id, node) in formula.ids().zip(formula.nodes()) {
            let varies =
                node.variable().is_some() || node.operands().any(|x| fixed[x.index()].is_none());
            let value =
                (!varies).then(|| value_within(&mut budget, formula, id, &fixed, precision));
            fixed.push(match value.transpose() {
                Ok(value) => value,
                // It may be in a branch that is never taken.
                Err(fault) if has_branches && fault != Fault::TooCostly => None,
                Err(fault) => return Err(EvalError::new(fault, formula.part(id))),
            });
        }
        Ok(Self { formula: formula.clone(), inputs, precision, fixed })
    }

    /// The formula.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// The inputs, unless the only variable is n and it takes any integer.
    pub fn inputs(&self) -> Option<&Inputs> {
        self.inputs.as_ref()
    }

    /// How hard it tries before it says "undecided".
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// The value of a node that does not depend on a variable.
    pub fn fixed(&self, id: NodeId) -> Option<&Real> {
        self.fixed[id.index()].as_ref()
    }

    /// The formula's value at `n`.
    pub fn at(&self, n: &Integer) -> Result<Real, EvalError> {
        let mut values = self.values(n, |id| self.fixed(id).cloned())?;
        Ok(values.pop().flatten().expect("the root is always needed"))
    }

    /// The value of every node at `n`, in the order of [`Formula::nodes`]. A node in a branch that is
    /// not taken has 0.
    pub fn trace(&self, n: &Integer) -> Result<Vec<Real>, EvalError> {
        let values = self.values(n, |id| self.fixed(id).cloned())?.into_iter().zip(&self.fixed);
        Ok(values
            .map(|(value, fixed)| value.or_else(|| fixed.clone()).unwrap_or_else(|| 0.into()))
            .collect())
    }

    /// The value at `n` of every node that the formula then needs, with the values that are `given` in
    /// place of the nodes' own.
    pub fn values(
        &self,
        n: &Integer,
        given: impl Fn(NodeId) -> Option<Real>,
    ) -> Result<Vec<Option<Real>>, EvalError> {
        let precision = self.precision;
        let mut values: Vec<Option<Real>> = self.formula.ids().map(given).collect();
        let mut budget = Budget::default();
        let mut pending = vec![self.formula.root()];
        while let Some(&id) = pending.last() {
            let known = |x: NodeId| values[x.index()].as_ref();
            let blame = |fault| self.locate(EvalError::new(fault, self.formula.part(id)), n);
            let node = self.formula.node(id);
            let missing = match *node {
                _ if known(id).is_some() => {
                    pending.pop();
                    continue;
                }
                Node::If(condition, then, otherwise) => match known(condition) {
                    Some(condition) => {
                        let is_met = condition.sign(precision).map_err(blame)?.is_ne();
                        Some(if is_met { then } else { otherwise }).filter(|&x| known(x).is_none())
                    }
                    None => Some(condition),
                },
                _ => node.operands().find(|&x| known(x).is_none()),
            };
            if let Some(operand) = missing {
                pending.push(operand);
                continue;
            }
            let value = match node.variable() {
                Some(name) => self.input(name, n).within_limit(precision),
                None => value_within(&mut budget, &self.formula, id, &values, precision),
            };
            values[id.index()] = Some(value.map_err(blame)?);
        }
        Ok(values)
    }

    /// `error`, as met at `n`, and with the inputs there.
    pub fn locate(&self, error: EvalError, n: &Integer) -> EvalError {
        match &self.inputs {
            Some(inputs) => error.at_inputs(n, &inputs.at(n)),
            None => error.at(n),
        }
    }

    fn input(&self, name: &str, n: &Integer) -> Real {
        match &self.inputs {
            Some(inputs) => inputs.value(inputs.find(name).expect("checked at the start"), n),
            None => n.clone().into(),
        }
    }
}

impl Formula {
    /// The value of a formula without variables, or `None` if it has one.
    pub fn constant_value(&self, precision: Precision) -> Result<Option<Real>, EvalError> {
        if self.variables().any(|name| name != "n") {
            return Ok(None);
        }
        let evaluator = Evaluator::new(self, precision)?;
        (!self.has_n()).then(|| evaluator.at(&Integer::ZERO)).transpose()
    }
}

/// The value of a node whose operands are among `values`, if `budget` allows it.
fn value_within(
    budget: &mut Budget,
    formula: &Formula,
    id: NodeId,
    values: &[Option<Real>],
    precision: Precision,
) -> Result<Real, Fault> {
    let node = formula.node(id);
    budget.before(node, values)?;
    let value =
        value_of(node, |x| values[x.index()].as_ref().expect("none is missing"), precision)?;
    budget.after(&value, formula, values)?;
    Ok(value)
}

/// The value of a node that is no variable.
fn value_of<'a>(
    node: &Node,
    operand: impl Fn(NodeId) -> &'a Real,
    precision: Precision,
) -> Result<Real, Fault> {
    match *node {
        Node::N | Node::Variable(_) => Err(Fault::Unbound),
        Node::Number(ref x) => Ok(x.clone().into()),
        Node::Constant(constant) => Ok(constant.value()),
        Node::Unary(op, x) => op.apply(operand(x), precision),
        Node::Binary(op, x, y) => op.apply(operand(x), operand(y), precision),
        Node::Compare(relation, x, y) => relation.apply(operand(x), operand(y), precision),
        Node::If(condition, then, otherwise) => {
            let is_met = operand(condition).sign(precision)?.is_ne();
            Ok(operand(if is_met { then } else { otherwise }).clone())
        }
    }
}
