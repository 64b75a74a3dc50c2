//! A formula, compiled to the primitive operations of a backend.

mod denominators;
mod lower;
mod steps;

use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use nestfloor_reference::{Binary, Evaluator, Node, ParseError, Unary};
use rug::Integer;

use crate::certified::Ladder;
use crate::{Backend, EvalError, Formula, InstructionSet, Precision, Real, Unable};
pub(crate) use steps::{BinaryOp, Step, Steps, UnaryOp};

/// A formula made ready for any backend. Clones share their work.
///
/// An inexact backend computes what a programmer would get by typing the formula in its type:
/// operations in written order, and each largest part without n or a floor rounded once from its
/// exact value. A constant integer power is multiplied out by repeated squaring.
#[derive(Clone)]
pub struct Program {
    compiled: Arc<Compiled>,
    instruction_set: InstructionSet,
}

pub(crate) struct FloorStep {
    pub step: usize,
    /// The `floor`, `ceil`, `round` or `frac` that it comes from.
    pub expression: Formula,
    /// What it takes the floor of.
    pub argument: Formula,
}

struct Compiled {
    evaluator: Evaluator,
    denominator: Option<Integer>,
    literal: lower::Lowered,
    ladder: OnceLock<Ladder>,
}

/// Text that gives no [`Program`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProgramError {
    /// It is not a formula.
    #[error(transparent)]
    Parse(#[from] ParseError),
    /// A part without n has no value.
    #[error(transparent)]
    Eval(#[from] EvalError),
}

impl Program {
    /// Compiles `formula`. Fails if a part without n has no value.
    pub fn new(formula: &Formula, precision: Precision) -> Result<Self, EvalError> {
        let evaluator = Evaluator::new(formula, precision)?;
        let compiled = Compiled {
            denominator: denominators::of_nodes(&evaluator).pop().flatten(),
            literal: lower::literally(&evaluator),
            evaluator,
            ladder: OnceLock::new(),
        };
        Ok(Self { compiled: Arc::new(compiled), instruction_set: InstructionSet::best() })
    }

    /// The same program on other vector instructions than the best.
    #[must_use]
    pub fn with_instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set, ..self }
    }

    /// Another formula, compiled with this program's precision and instruction set.
    pub fn sibling(&self, formula: &Formula) -> Result<Self, EvalError> {
        Ok(Self::new(formula, self.precision())?.with_instruction_set(self.instruction_set))
    }

    /// The formula.
    pub fn formula(&self) -> &Formula {
        self.reference().formula()
    }

    /// The reference, which defines the exact values.
    pub fn reference(&self) -> &Evaluator {
        &self.compiled.evaluator
    }

    /// How hard exact arithmetic tries before it says "undecided".
    pub fn precision(&self) -> Precision {
        self.reference().precision()
    }

    /// The vector instructions that its kernels use.
    pub fn instruction_set(&self) -> InstructionSet {
        self.instruction_set
    }

    /// A q such that q times every value is an integer, if the formula's form shows one.
    ///
    /// `certified` is fast just for these programs. To get any other formula F to d binary places
    /// at that speed, run `floor(2^d*F)`.
    pub fn denominator(&self) -> Option<&Integer> {
        self.compiled.denominator.as_ref()
    }

    /// Whether the formula's form shows that every value is an integer.
    pub fn is_integer_valued(&self) -> bool {
        self.denominator().is_some_and(|q| *q == 1)
    }

    /// About how many bits the largest number takes that is met at either end of `range`.
    ///
    /// Fails only if that is past the limit on size: it is the quick check before a long run.
    pub fn value_bits(&self, range: &crate::Range) -> Result<u32, EvalError> {
        let size = |value: &Real| match value.as_rational() {
            Some(x) => x.numer().significant_bits() + x.denom().significant_bits(),
            None => value.enclose(64).high().get_exp().map_or(0, |bits| bits.max(0) as u32),
        };
        [range.first(), range.last()].into_iter().try_fold(1, |most, n| {
            match self.reference().trace(n) {
                Ok(values) => Ok(values.iter().map(size).fold(most, u32::max)),
                Err(error) if error.fault() == crate::Fault::TooLarge => Err(error),
                Err(_) => Ok(most),
            }
        })
    }

    /// The term at `n`, by `backend`'s primitives one at a time. This defines what its kernel gives.
    pub fn evaluate<B: Backend>(&self, backend: &B, n: &Integer) -> Result<Real, Unable> {
        let values = self.steps().evaluate(backend, n, self.precision());
        backend.exact(values[self.steps().result].as_ref().map_err(|&unable| unable)?)
    }

    /// What `backend` gets at `n` for each of the formula's nodes. `None` stands for a node that it
    /// never computes, such as one inside a constant.
    pub fn trace<B: Backend>(&self, backend: &B, n: &Integer) -> Vec<Option<Result<Real, Unable>>> {
        let values = self.steps().evaluate(backend, n, self.precision());
        let exact = |step: usize| values[step].clone().and_then(|x| backend.exact(&x));
        self.compiled.literal.step_of_node.iter().map(|step| step.map(exact)).collect()
    }

    pub(crate) fn steps(&self) -> &Steps {
        &self.compiled.literal.steps
    }

    /// The exact value of every step at `n`.
    pub(crate) fn exact_steps(&self, n: &Integer) -> Result<Vec<Real>, EvalError> {
        self.steps()
            .exact(n, self.precision())
            .map_err(|fault| EvalError::new(fault, self.formula()).at(n))
    }

    /// Each step that takes a floor.
    pub(crate) fn floor_arguments(&self) -> impl Iterator<Item = FloorStep> + '_ {
        self.compiled.literal.floors.iter().filter_map(|&(step, id)| {
            let Node::Unary(op, x) = *self.formula().node(id) else { return None };
            let x = self.formula().part(x);
            let argument = match op {
                Unary::Ceil => x.unary(Unary::Neg),
                Unary::Round => x.binary(Binary::Add, &Formula::number((1, 2))),
                _ => x,
            };
            Some(FloorStep { step, expression: self.formula().part(id), argument })
        })
    }

    pub(crate) fn ladder(&self) -> &Ladder {
        self.compiled.ladder.get_or_init(|| {
            let steps = self.denominator().and_then(|q| lower::for_filters(self.reference(), q));
            Ladder::new(steps, self.precision())
        })
    }
}

impl FromStr for Program {
    type Err = ProgramError;

    fn from_str(text: &str) -> Result<Self, ProgramError> {
        Ok(Self::new(&text.parse()?, Precision::default())?)
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.formula().fmt(f)
    }
}
