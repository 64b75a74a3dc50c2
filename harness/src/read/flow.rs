//! Follows a function's locals and branches, and has its language's [`Rules`] build each operation.

use nestfloor::code::{Builder, Excess, Expression as Step, IntegerType, Type};
use nestfloor::reference::Inputs;
use nestfloor::{Program, ProgramError, Settings, Unable};

use super::rules::{self, Operand, Rules, Site};
use super::tree::{Expression, Function, Kind, LocalId, Span, Statement, TypeName};
use super::{Language, MAX_DEPTH, MAX_STEPS, ReadError, Rejection};

type Read<T> = Result<T, Rejection>;

pub(super) fn run(
    function: &Function,
    text: &str,
    language: Language,
    settings: Settings,
) -> Result<Program, ReadError> {
    let inputs = settings.inputs.clone().unwrap_or_else(|| Inputs::new(Vec::new()));
    let rules = rules::of(language, function, &inputs);
    let mut flow = Flow {
        code: Builder::new(settings, rules.failure()),
        rules: &*rules,
        function,
        inputs: &inputs,
        depth: 0,
    };
    let result = flow.result().map_err(|rejection| rejection.located(text))?;
    flow.code.finish(result, language.flag(), text).map_err(|error| match error {
        ProgramError::Eval(error) => ReadError::Eval(error),
        other => {
            let cause = if let ProgramError::Parse(error) = &other {
                error.message().to_owned()
            } else {
                other.to_string()
            };
            Rejection::new(
                function.span.clone(),
                format!("what this means is too long: {cause}. Paste a shorter part"),
            )
            .located(text)
        }
    })
}

/// A value. In Python and JavaScript its type can depend on a condition.
#[derive(Clone, PartialEq)]
pub(super) enum CodeValue {
    One(Operand),
    /// The first if the condition holds, and otherwise the second.
    Either(Step, Box<[CodeValue; 2]>),
}

impl From<Operand> for CodeValue {
    fn from(operand: Operand) -> Self {
        Self::One(operand)
    }
}

impl From<Step> for CodeValue {
    fn from(step: Step) -> Self {
        Self::One(step.into())
    }
}

impl CodeValue {
    /// One of two values, each of which was built in its own branch on `condition`.
    pub(super) fn choice(code: &mut Builder, condition: Step, then: Self, otherwise: Self) -> Self {
        match (then, otherwise) {
            (then, otherwise) if then == otherwise => then,
            (Self::One(x), Self::One(y)) if x.has_type_of(y) => {
                Self::One(Operand { step: code.select(condition, x.step, y.step), ..x })
            }
            (then, otherwise) => Self::Either(condition, Box::new([then, otherwise])),
        }
    }

    fn operands(&self) -> Vec<Operand> {
        match self {
            Self::One(operand) => vec![*operand],
            Self::Either(_, both) => both.iter().flat_map(Self::operands).collect(),
        }
    }
}

/// What each local holds: nothing, if it has not been assigned on every path.
type Locals = Vec<Option<CodeValue>>;

/// The statements still to run: these, and then those around them.
struct Rest<'a> {
    statements: &'a [Statement],
    outer: Option<&'a Rest<'a>>,
}

struct Flow<'a> {
    code: Builder,
    rules: &'a dyn Rules,
    function: &'a Function,
    inputs: &'a Inputs,
    /// How many branches that may return are open.
    depth: usize,
}

impl Flow<'_> {
    fn result(&mut self) -> Read<Step> {
        let (function, locals) = (self.function, vec![None; self.function.locals.len()]);
        let value = self.run(&Rest { statements: &function.body, outer: None }, locals)?;
        let value = value.ok_or_else(|| {
            Rejection::new(function.span.clone(), "this never gives a number: write a `return`")
        })?;
        // Where one branch gives a float, another's integer stands beside it as it is.
        let float = value
            .operands()
            .into_iter()
            .map(|operand| operand.step.ty())
            .find(|ty| !ty.is_integer());
        let unbounded = Type::Integer(IntegerType::UNBOUNDED);
        let alike = self.map(&value, &function.span, &mut |flow, Operand { step, .. }| {
            Ok(match float {
                _ if matches!(value, CodeValue::One(_)) => step,
                Some(ty) if step.ty().is_integer() => flow.code.keep(step, ty),
                Some(_) => step,
                None => flow.code.convert(step, unbounded, Excess::Pass),
            }
            .into())
        })?;
        Ok(self.flattened(&alike))
    }

    /// One step for values that are all floats, or all of one integer type.
    fn flattened(&mut self, value: &CodeValue) -> Step {
        match value {
            CodeValue::One(operand) => operand.step,
            CodeValue::Either(condition, both) => {
                let [then, otherwise] = [true, false].map(|is_met| {
                    self.within(*condition, is_met, |flow| {
                        flow.flattened(&both[usize::from(!is_met)])
                    })
                });
                self.code.select(*condition, then, otherwise)
            }
        }
    }

    fn within<T>(
        &mut self,
        condition: Step,
        is_met: bool,
        build: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.code.enter(condition, is_met);
        let built = build(self);
        self.code.leave(outer);
        built
    }

    /// The function's result from here on. `None` if every path fails.
    fn run(&mut self, rest: &Rest, mut locals: Locals) -> Read<Option<CodeValue>> {
        for (index, statement) in rest.statements.iter().enumerate() {
            match statement {
                Statement::Return(value) => {
                    let result = self.evaluate(value, &mut locals)?;
                    return self
                        .stored(&result, self.function.result.as_ref(), &value.span)
                        .map(Some);
                }
                Statement::Fail => {
                    // C has no other way to fail on purpose.
                    let failure =
                        Some(self.rules.failure()).filter(|&failure| failure != Unable::Undefined);
                    self.code.fail(failure.unwrap_or(Unable::Assertion));
                    return Ok(None);
                }
                Statement::If(test, then, otherwise) if statement.may_leave() => {
                    let condition = self.condition(test, &mut locals)?;
                    let after =
                        Rest { statements: &rest.statements[index + 1..], outer: rest.outer };
                    self.depth += 1;
                    if self.depth > MAX_DEPTH {
                        return Err(Rejection::too_long(&test.span));
                    }
                    let mut branch = |statements, is_met| {
                        let rest = Rest { statements, outer: Some(&after) };
                        self.within(condition, is_met, |flow| flow.run(&rest, locals.clone()))
                    };
                    let results = (branch(then, true)?, branch(otherwise, false)?);
                    self.depth -= 1;
                    return Ok(match results {
                        (Some(then), Some(otherwise)) => {
                            Some(CodeValue::choice(&mut self.code, condition, then, otherwise))
                        }
                        (only, None) | (None, only) => only,
                    });
                }
                _ => self.perform(std::slice::from_ref(statement), &mut locals)?,
            }
        }
        let missing = || {
            Rejection::new(
                self.function.span.clone(),
                "this can end without giving a number: write a `return` on every path",
            )
        };
        self.run(rest.outer.ok_or_else(missing)?, locals)
    }

    /// Runs statements that do not leave the function.
    fn perform(&mut self, statements: &[Statement], locals: &mut Locals) -> Read<()> {
        for statement in statements {
            match statement {
                Statement::Assign(id, expression) => {
                    let value = self.evaluate(expression, locals)?;
                    locals[*id] = Some(self.stored(
                        &value,
                        self.function.locals[*id].ty.as_ref(),
                        &expression.span,
                    )?);
                }
                Statement::If(test, then, otherwise) => {
                    let condition = self.condition(test, locals)?;
                    self.fork(condition, &test.span, locals, |flow, is_met, locals| {
                        flow.perform(if is_met { then } else { otherwise }, locals)
                    })?;
                }
                Statement::Return(_) | Statement::Fail => {
                    unreachable!("`run` takes what may leave")
                }
            }
        }
        Ok(())
    }

    /// Runs `build` in each branch on `condition`, and joins what the locals then hold.
    fn fork<T>(
        &mut self,
        condition: Step,
        span: &Span,
        locals: &mut Locals,
        mut build: impl FnMut(&mut Self, bool, &mut Locals) -> Read<T>,
    ) -> Read<[T; 2]> {
        let mut other = locals.clone();
        let then = self.within(condition, true, |flow| build(flow, true, locals))?;
        let otherwise = self.within(condition, false, |flow| build(flow, false, &mut other))?;
        for (id, pair) in locals.iter_mut().zip(other).enumerate() {
            // A parameter that one branch assigns still has its input in the other.
            let mut side = |value: Option<CodeValue>, is_met| {
                value.or_else(|| {
                    self.within(condition, is_met, |flow| flow.parameter(id, span).ok())
                })
            };
            if let (local, other) = pair
                && (local.is_some() || other.is_some())
            {
                let sides = side(local.take(), true).zip(side(other, false));
                *local = sides.map(|(then, otherwise)| {
                    CodeValue::choice(&mut self.code, condition, then, otherwise)
                });
            }
        }
        Ok([then, otherwise])
    }

    /// `value` in a variable or a result of the type `ty`.
    fn stored(&mut self, value: &CodeValue, ty: Option<&TypeName>, span: &Span) -> Read<CodeValue> {
        let Some(ty) = ty else { return Ok(value.clone()) };
        let stored = self.map(value, span, &mut |flow, operand| {
            flow.rules
                .store(&mut flow.code, ty, operand)
                .map_err(|reason| Rejection::new(ty.span.clone(), reason))
                .map(CodeValue::One)
        })?;
        if stored != *value {
            self.mark(&stored, span);
        }
        Ok(stored)
    }

    fn condition(&mut self, test: &Expression, locals: &mut Locals) -> Read<Step> {
        let value = self.evaluate(test, locals)?;
        self.truth(&value, &test.span)
    }

    fn truth(&mut self, value: &CodeValue, span: &Span) -> Read<Step> {
        let truths = self.map(value, span, &mut |flow, operand| {
            flow.rules
                .truth(&mut flow.code, operand)
                .map(CodeValue::from)
                .map_err(|reason| Rejection::new(span.clone(), reason))
        })?;
        Ok(self.flattened(&truths))
    }

    /// Applies `operation` to each value that `value` may be, in that value's own branch.
    fn map(
        &mut self,
        value: &CodeValue,
        span: &Span,
        operation: &mut dyn FnMut(&mut Self, Operand) -> Read<CodeValue>,
    ) -> Read<CodeValue> {
        /// More types than this for one value come only of a chain of branches that doubles them.
        const MOST_TYPES: usize = 64;
        if self.code.size() > MAX_STEPS || value.operands().len() > MOST_TYPES {
            return Err(Rejection::too_long(span));
        }
        match value {
            CodeValue::One(operand) => operation(self, *operand),
            CodeValue::Either(condition, both) => {
                let then =
                    self.within(*condition, true, |flow| flow.map(&both[0], span, operation))?;
                let otherwise =
                    self.within(*condition, false, |flow| flow.map(&both[1], span, operation))?;
                Ok(CodeValue::choice(&mut self.code, *condition, then, otherwise))
            }
        }
    }

    /// Applies `operation` to each combination of `values`, after the operands that are `chosen`.
    fn combine(
        &mut self,
        values: &[CodeValue],
        chosen: &[Operand],
        span: &Span,
        operation: &rules::Rule,
    ) -> Read<CodeValue> {
        let Some((first, rest)) = values.split_first() else {
            let value = operation(&mut self.code, chosen)
                .map_err(|reason| Rejection::new(span.clone(), reason))?;
            self.mark(&value, span);
            return Ok(value);
        };
        self.map(first, span, &mut |flow, operand| {
            flow.combine(rest, &[chosen, &[operand]].concat(), span, operation)
        })
    }

    fn mark(&mut self, value: &CodeValue, span: &Span) {
        value.operands().into_iter().for_each(|operand| self.code.mark(operand.step, span.clone()));
    }

    /// What a local holds before anything is assigned to it.
    fn parameter(&mut self, id: LocalId, span: &Span) -> Read<CodeValue> {
        let local = &self.function.locals[id];
        match &local.parameter {
            None => Err(Rejection::new(
                span.clone(),
                format!("`{}` may have no value yet: assign it on every path first", local.name),
            )),
            Some(Some(default)) if self.inputs.find(&local.name).is_none() => {
                self.evaluate(default, &mut vec![None; self.function.locals.len()])
            }
            Some(_) => {
                let site = Site { at: span.clone(), inputs: self.inputs };
                let input = self.rules.input(&mut self.code, &local.name, local.ty.as_ref(), &site);
                input.map(CodeValue::One).map_err(|reason| Rejection::new(span.clone(), reason))
            }
        }
    }

    fn evaluate(&mut self, expression: &Expression, locals: &mut Locals) -> Read<CodeValue> {
        let (Expression { span, kind }, rules) = (expression, self.rules);
        let site = Site { at: span.clone(), inputs: self.inputs };
        let mut apply = |flow: &mut Self, operands: &[Expression], operation: &rules::Rule| {
            /// Each argument is a level of the recursion in `combine`.
            const MOST_ARGUMENTS: usize = 32;
            if operands.len() > MOST_ARGUMENTS || flow.code.size() > MAX_STEPS {
                return Err(Rejection::too_long(span));
            }
            let values: Vec<CodeValue> = operands
                .iter()
                .map(|operand| flow.evaluate(operand, locals))
                .collect::<Read<_>>()?;
            flow.combine(&values, &[], span, operation)
        };
        let one = std::slice::from_ref;
        match kind {
            Kind::Number(text) => {
                apply(self, &[], &|code, _| rules.literal(code, text, &site).map(CodeValue::One))
            }
            &Kind::Truth(truth) => {
                apply(self, &[], &|code, _| Ok(rules::truth_literal(rules, code, truth).into()))
            }
            Kind::Name(name) => apply(self, &[], &|code, _| {
                rules::name(rules, code, name, &site).map(CodeValue::One)
            }),
            Kind::Prefix(prefix, x) => apply(self, one(x), &|code, x| {
                rules.prefix(code, *prefix, x[0]).map(CodeValue::One)
            }),
            Kind::Infix(infix, both) => {
                apply(self, &both[..], &|code, x| rules.infix(code, *infix, x[0], x[1]))
            }
            Kind::Call(name, arguments) => {
                apply(self, arguments, &|code, x| rules.call(code, name, x))
            }
            Kind::Cast(ty, x) => {
                apply(self, one(x), &|code, x| rules.cast(code, ty, x[0]).map(CodeValue::One))
            }
            &Kind::Local(id) => locals[id].clone().map_or_else(
                || self.parameter(id, span).inspect(|input| self.mark(input, span)),
                Ok,
            ),
            Kind::Block(statements, value) => {
                self.perform(statements, locals)?;
                self.evaluate(value, locals)
            }
            Kind::Conditional(parts) => {
                let condition = self.condition(&parts[0], locals)?;
                let sides = self.fork(condition, span, locals, |flow, is_met, locals| {
                    flow.evaluate(&parts[if is_met { 1 } else { 2 }], locals)
                })?;
                self.joined(condition, sides, span)
            }
            Kind::Logic { goes_on_if, operands } => {
                let first = self.evaluate(&operands[0], locals)?;
                let condition = self.truth(&first, span)?;
                let sides = self.fork(condition, span, locals, |flow, is_met, locals| {
                    let side = if is_met == *goes_on_if {
                        flow.evaluate(&operands[1], locals)?
                    } else {
                        first.clone()
                    };
                    flow.combine(&[side], &[], span, &|code, x| {
                        rules.logical_value(code, x[0]).map(CodeValue::One)
                    })
                })?;
                self.joined(condition, sides, span)
            }
        }
    }

    /// The value of a conditional expression, in the type that its language gives it.
    fn joined(
        &mut self,
        condition: Step,
        [mut then, mut otherwise]: [CodeValue; 2],
        span: &Span,
    ) -> Read<CodeValue> {
        if let (CodeValue::One(x), CodeValue::One(y)) = (&mut then, &mut otherwise)
            && let Some(ty) = self
                .rules
                .common_type(*x, *y)
                .map_err(|reason| Rejection::new(span.clone(), reason))?
        {
            for (side, is_met) in [(x, true), (y, false)] {
                side.step = self.within(condition, is_met, |flow| {
                    flow.code.convert(side.step, ty, Excess::Wrap)
                });
            }
        }
        let value = CodeValue::choice(&mut self.code, condition, then, otherwise);
        self.mark(&value, span);
        Ok(value)
    }
}
