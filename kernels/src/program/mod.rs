//! A formula or some code, compiled to typed steps.

mod builder;
pub mod code;
mod constants;
mod contraction;
mod cost;
mod exact;
mod footprint;
mod integers;
mod kinds;
mod lower;
mod machine;
mod operations;
mod parts;
mod steps;
mod types;

use std::str::FromStr;
use std::sync::{Arc, Mutex};

use nestfloor_reference::{Evaluator, Inputs, ParseError};
use rug::Integer;

use crate::{Backend, EvalError, Format, Formula, InstructionSet, Precision, Real, Unable};
pub(crate) use builder::StepBuilder;
use code::Code;
pub(crate) use constants::Constant;
pub use constants::{ConstantRule, UnknownRule};
pub(crate) use exact::Exact;
pub(crate) use integers::IntegerOp;
pub(crate) use kinds::{Kind, MOST_DENOMINATOR_BITS};
pub(crate) use lower::{Jump, Lowered, Operations, Purpose};
pub(crate) use machine::{Machine, Value};
pub(crate) use operations::{BinaryOp, NanRule, UnaryOp, set_nearest};
pub(crate) use steps::{Step, Steps};
pub(crate) use types::{Excess, FloatType, IntegerType, Library, Type};

/// A formula, or some [`code`], made ready for any backend. Clones share their work.
///
/// Its [`formula`](Self::formula) is what was meant, and its steps are what a machine computes. For a
/// plain formula an inexact backend computes what a programmer would get by typing it in that type:
/// operations in written order, constants by a [`ConstantRule`], and a constant integer power by
/// repeated squaring.
///
/// If it has [`inputs`](Self::inputs), their positions take the place of n everywhere.
#[derive(Clone)]
pub struct Program {
    compiled: Arc<Compiled>,
    instruction_set: InstructionSet,
}

/// How to compile a [`Program`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The variables' values. Without them the only variable is n, and it takes any integer.
    pub inputs: Option<Inputs>,
    /// How a backend gets a constant.
    pub constants: ConstantRule,
    /// How hard exact arithmetic tries before it says "undecided".
    pub precision: Precision,
    /// Whether each product that feeds only sums and differences is rounded with them, as compilers may have it. That
    /// holds in the types that [have such an operation](Format::has_fma).
    pub fma: bool,
}

struct Compiled {
    evaluator: Evaluator,
    rule: ConstantRule,
    kinds: Vec<Kind>,
    lowered: Lowered,
    code: Option<Code>,
    /// The program as it was before its products were fused, if they are.
    unfused: Option<Arc<Self>>,
    /// At the positions last asked for.
    footprints: Mutex<Vec<(Integer, footprint::Footprint)>>,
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

/// A value as a backend has it: `None` if it never computes that.
pub type Computed = Option<Result<Real, Unable>>;

impl Program {
    /// Compiles `formula`, whose only variable is n. Fails if a part without n has no value.
    pub fn new(formula: &Formula, precision: Precision) -> Result<Self, EvalError> {
        Self::compile(formula, Settings { precision, ..Settings::default() })
    }

    /// Compiles `formula`. Fails if a variable has no values, or if a part without any has no value.
    pub fn compile(formula: &Formula, settings: Settings) -> Result<Self, EvalError> {
        let evaluator = Evaluator::with_inputs(formula, settings.inputs, settings.precision)?;
        let (rule, kinds) = (settings.constants, kinds::of_nodes(&evaluator));
        let lowered = lower::literally(&evaluator, &kinds, rule);
        Ok(Self::of_steps(evaluator, rule, kinds, lowered, None).fusing_if(settings.fma))
    }

    fn of_steps(
        evaluator: Evaluator,
        rule: ConstantRule,
        kinds: Vec<Kind>,
        lowered: Lowered,
        code: Option<Code>,
    ) -> Self {
        let (unfused, footprints) = Default::default();
        let compiled = Compiled { evaluator, rule, kinds, lowered, code, unfused, footprints };
        Self { compiled: Arc::new(compiled), instruction_set: InstructionSet::best() }
    }

    fn fusing_if(self, fma: bool) -> Self {
        if !fma {
            return self;
        }
        let (lowered, code) = contraction::contracted(self.lowered(), self.code());
        let compiled = Compiled {
            evaluator: self.reference().clone(),
            rule: self.compiled.rule,
            kinds: self.compiled.kinds.clone(),
            lowered,
            code,
            unfused: Some(self.compiled),
            footprints: Mutex::default(),
        };
        Self { compiled: Arc::new(compiled), ..self }
    }

    /// The same program without [`Settings::fma`].
    #[must_use]
    pub fn unfused(&self) -> Self {
        let compiled = self.compiled.unfused.as_ref().unwrap_or(&self.compiled).clone();
        Self { compiled, ..*self }
    }

    /// The program whose steps a backend of this `format` takes.
    #[must_use]
    pub fn in_format(&self, format: Format) -> Self {
        if format.has_fma() { self.clone() } else { self.unfused() }
    }

    /// The same program on other vector instructions than the best.
    #[must_use]
    pub fn with_instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set, ..self }
    }

    /// Another formula, compiled with this program's settings and instruction set.
    pub fn sibling(&self, formula: &Formula) -> Result<Self, EvalError> {
        Ok(Self::compile(formula, self.settings())?.with_instruction_set(self.instruction_set))
    }

    /// What it was compiled with.
    pub fn settings(&self) -> Settings {
        Settings {
            inputs: self.inputs().cloned(),
            constants: self.compiled.rule,
            precision: self.precision(),
            fma: self.compiled.unfused.is_some(),
        }
    }

    /// The formula: for code, what that means on exact reals.
    pub fn formula(&self) -> &Formula {
        self.reference().formula()
    }

    /// The code that it was built from, unless it is a plain formula.
    pub fn code(&self) -> Option<&Code> {
        self.compiled.code.as_ref()
    }

    /// Its inputs, unless its only variable is n and that takes any integer.
    pub fn inputs(&self) -> Option<&Inputs> {
        self.reference().inputs()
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

    fn kind(&self) -> &Kind {
        &self.compiled.kinds[self.formula().root().index()]
    }

    /// A q such that q times every value is an integer, if the formula's form shows one.
    ///
    /// `certified` is fast just for these programs. To get any other formula F to d binary places
    /// at that speed, run `floor(2^d*F)`.
    pub fn denominator(&self) -> Option<&Integer> {
        self.kind().denominator()
    }

    /// Whether the formula's form shows that every value is an integer.
    pub fn is_integer_valued(&self) -> bool {
        self.kind().is_integer()
    }

    /// Whether its form shows that every value is rational, as for `1/n` and `2^n`.
    pub fn is_rational_valued(&self) -> bool {
        *self.kind() != Kind::Real
    }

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

    /// Whether each n of `range` is a position of its inputs.
    pub(crate) fn covers(&self, range: &crate::Range) -> bool {
        let all = self.inputs().map(Inputs::range);
        all.is_none_or(|all| all.first() <= range.first() && range.last() <= all.last())
    }

    /// The same for `block`. The filters count on what they know of the inputs.
    pub(crate) fn covers_block(&self, block: &crate::Block) -> bool {
        let all = self.inputs().map(Inputs::range);
        all.is_none_or(|all| all.first() <= block.first() && block.last() <= *all.last())
    }

    pub(crate) fn lowered(&self) -> &Lowered {
        &self.compiled.lowered
    }

    pub(crate) fn steps(&self) -> &Steps {
        &self.lowered().steps
    }

    /// Steps for `purpose` that give each exact value times the denominator. For rationals without one, they give
    /// the values that are integers.
    pub(crate) fn numerator_steps(&self, purpose: Purpose) -> Option<Steps> {
        self.is_rational_valued().then_some(())?;
        lower::for_filters(self.reference(), &self.compiled.kinds, self.denominator(), purpose)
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
