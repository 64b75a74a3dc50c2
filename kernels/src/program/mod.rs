//! A formula or some code, compiled to typed steps.

mod builder;
pub mod code;
mod constants;
mod contraction;
mod cost;
mod footprint;
pub(crate) mod functions;
mod integers;
mod kinds;
mod lower;
mod operations;
mod parts;
mod steps;
mod types;
mod unable;

use std::str::FromStr;
use std::sync::{Arc, Mutex};

use nestfloor_reference::{Evaluator, Inputs, ParseError};
use rug::Integer;

use crate::{EvalError, Format, Formula, InstructionSet, Precision};
pub(crate) use builder::StepBuilder;
use code::Code;
pub(crate) use constants::Constant;
pub use constants::{ConstantRule, UnknownRule};
pub(crate) use integers::IntegerOp;
pub(crate) use kinds::{Kind, MOST_DENOMINATOR_BITS};
pub(crate) use lower::{Jump, Lowered, Operations, Purpose};
pub(crate) use operations::{BinaryOp, NanRule, UnaryOp};
pub(crate) use steps::{Setting, Step, Steps};
pub(crate) use types::{Excess, FloatType, IntegerType, Library, Type};
pub use unable::Unable;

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

    /// Whether each n of `range` is a position of its inputs.
    pub(crate) fn covers(&self, range: &crate::Range) -> bool {
        let all = self.inputs().map(Inputs::range);
        all.is_none_or(|all| all.first() <= range.first() && range.last() <= all.last())
    }

    pub(crate) fn lowered(&self) -> &Lowered {
        &self.compiled.lowered
    }

    pub(crate) fn steps(&self) -> &Steps {
        &self.lowered().steps
    }

    /// Steps for `purpose` whose exact value is the formula's, if each of its functions has such steps.
    pub(crate) fn exact_steps(&self, purpose: Purpose) -> Option<StepBuilder> {
        lower::exactly(self.reference(), &self.compiled.kinds, purpose)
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
