//! The steps that each language takes for each operation. What the languages share is here.

pub(super) mod c;
mod javascript;
mod library;
mod numbers;
mod numpy;
mod python;
mod rust;
mod rust_types;

use nestfloor::Unable;
use nestfloor::code::{
    BinaryOp, Builder, Excess, Expression as Step, IntegerOp, IntegerType, Type,
};
use nestfloor::reference::{Inputs, Node, Relation, Unary};
use rug::Rational;

use super::Language;
use super::error::Reason;
use super::flow::CodeValue;
use super::tree::{Function, Infix, Prefix, Span, TypeName};

pub(super) type Built<T> = Result<T, Reason>;
pub(super) type Rule<'a> = dyn Fn(&mut Builder, &[Operand]) -> Built<CodeValue> + 'a;

/// The type of a comparison.
const TRUTH: Type = Type::Integer(IntegerType::unsigned(1));

/// A value of one type.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Operand {
    pub step: Step,
    /// Whether it is one of NumPy's scalars, which have rules of their own.
    pub is_numpy: bool,
}

impl From<Step> for Operand {
    fn from(step: Step) -> Self {
        Self { step, is_numpy: false }
    }
}

impl Operand {
    fn ty(self) -> Type {
        self.step.ty()
    }

    pub(super) fn has_type_of(self, other: Self) -> bool {
        self.ty() == other.ty() && self.is_numpy == other.is_numpy
    }
}

/// Where a literal or a name stands.
pub(super) struct Site<'a> {
    pub at: Span,
    pub inputs: &'a Inputs,
}

/// A language's arithmetic.
pub(super) trait Rules {
    /// What it calls a step that fails.
    fn failure(&self) -> Unable;

    /// The type of an input that has none declared.
    fn input_type(&self, name: &str, are_integers: bool) -> Type;

    /// The type of this name.
    fn named_type(&self, name: &str) -> Built<Type>;

    fn literal(&self, code: &mut Builder, text: &str, site: &Site) -> Built<Operand>;

    /// The constant of this name, if there is one.
    fn constant(&self, code: &mut Builder, name: &str) -> Option<Built<Step>>;

    fn prefix(&self, code: &mut Builder, prefix: Prefix, x: Operand) -> Built<Operand>;

    fn infix(&self, code: &mut Builder, infix: Infix, x: Operand, y: Operand) -> Built<CodeValue>;

    fn call(&self, code: &mut Builder, name: &str, arguments: &[Operand]) -> Built<CodeValue>;

    fn cast(&self, code: &mut Builder, ty: &TypeName, x: Operand) -> Built<Operand>;

    /// `x` in a variable or a result that is declared with the type `ty`.
    fn store(&self, code: &mut Builder, ty: &TypeName, x: Operand) -> Built<Operand> {
        self.cast(code, ty, x)
    }

    /// An integer of one bit: whether `x` counts as true.
    fn truth(&self, code: &mut Builder, x: Operand) -> Built<Step> {
        Ok(is_nonzero(code, x.step))
    }

    /// What `and` and `or` give for the operand `x`.
    fn logical_value(&self, _code: &mut Builder, x: Operand) -> Built<Operand> {
        Ok(x)
    }

    /// The type that a conditional expression gives both its sides. With `None` each keeps its own.
    fn common_type(&self, _x: Operand, _y: Operand) -> Built<Option<Type>> {
        Ok(None)
    }

    fn input(
        &self,
        code: &mut Builder,
        name: &str,
        declared: Option<&TypeName>,
        site: &Site,
    ) -> Built<Operand> {
        let found = site.inputs.find(name).ok_or_else(|| Reason::Unbound(name.to_owned()))?;
        let values = site.inputs.list()[found].values();
        let ty = declared.map_or_else(
            || Ok(self.input_type(name, values.are_integers())),
            |ty| self.named_type(&ty.name),
        )?;
        if let Some(integer) = ty.as_integer() {
            let what = declared
                .map_or_else(|| "an integer".to_owned(), |ty| format!("of type `{}`", ty.name));
            let Some(ends) = values.extremes().filter(|_| values.are_integers()) else {
                return Err(Reason::Values(format!(
                    "`{name}` is {what} here: give it integers, as in --for {name}=0..100"
                )));
            };
            if let Some([least, most]) =
                integer.ends().filter(|_| !ends.iter().all(|end| integer.holds(end.numer())))
            {
                return Err(Reason::Values(format!(
                    "`{name}` is {what} here: give it values from {least} to {most}, or paste a signature with a wider type"
                )));
            }
        }
        Ok(code.input(name, ty).expect("it was found").into())
    }
}

pub(super) fn of(language: Language, function: &Function, inputs: &Inputs) -> Box<dyn Rules> {
    match language {
        Language::Python => Box::new(python::Python),
        Language::JavaScript => Box::new(javascript::JavaScript),
        Language::C => Box::new(c::C),
        Language::Rust => Box::new(rust::Rust(rust_types::infer(function, inputs))),
    }
}

/// An input, or else a constant.
pub(super) fn name(
    rules: &dyn Rules,
    code: &mut Builder,
    name: &str,
    site: &Site,
) -> Built<Operand> {
    match site.inputs.find(name).is_none().then(|| rules.constant(code, name)).flatten() {
        Some(constant) => constant.map(Operand::from),
        None => rules.input(code, name, None, site),
    }
}

/// `true` or `false`, in the type that the language gives a comparison.
pub(super) fn truth_literal(rules: &dyn Rules, code: &mut Builder, truth: bool) -> Step {
    let ty = rules.named_type("bool").unwrap_or(TRUTH);
    code.number(i32::from(truth).into(), ty)
}

/// The integer `x`, in the type `ty`.
fn whole(code: &mut Builder, x: i32, ty: Type) -> Step {
    code.number(x.into(), ty)
}

fn compare_with_zero(code: &mut Builder, relation: Relation, x: Step) -> Step {
    let zero = whole(code, 0, x.ty());
    code.compare(relation, x, zero)
}

fn is_nonzero(code: &mut Builder, x: Step) -> Step {
    if x.ty() == TRUTH { x } else { compare_with_zero(code, Relation::Unequal, x) }
}

/// Whether the float `x` is an integer. For an infinity the difference is a NaN.
fn is_whole(code: &mut Builder, x: Step) -> Step {
    let whole = code.round(nestfloor::Rounding::TowardZero, x);
    let rest = code.binary(BinaryOp::Sub, x, whole, Excess::Pass);
    compare_with_zero(code, Relation::Equal, rest)
}

/// `x` with the meaning `op(of)`.
fn meaning(code: &mut Builder, x: Step, op: Unary, of: Step) -> Step {
    let node = code.formula().add(Node::Unary(op, of.node()));
    x.meaning(node)
}

fn negated(code: &mut Builder, x: Step, excess: Excess) -> Step {
    if !x.ty().is_integer() {
        return code.neg(x);
    }
    let zero = whole(code, 0, x.ty());
    let difference = code.integer(IntegerOp::Sub, zero, x, excess);
    meaning(code, difference, Unary::Neg, x)
}

fn absolute(code: &mut Builder, x: Step, excess: Excess) -> Step {
    match x.ty().as_integer() {
        None => code.abs(x),
        Some(ty) if !ty.is_signed() => x,
        Some(_) => {
            let opposite = negated(code, x, excess);
            let size = code.integer(IntegerOp::Max, x, opposite, excess);
            meaning(code, size, Unary::Abs, x)
        }
    }
}

/// `~x`. In an unsigned type that is the complement within the type.
fn inverted(code: &mut Builder, x: Step) -> Step {
    let ends = x.ty().as_integer().filter(|ty| !ty.is_signed()).and_then(IntegerType::ends);
    let ones = code.number(ends.map_or(Rational::from(-1), |[_, most]| most.into()), x.ty());
    code.integer(IntegerOp::Sub, ones, x, Excess::Wrap)
}

/// A shift of a type of fixed width. A count that is negative or not below the width meets `of_count`.
fn shifted(
    code: &mut Builder,
    op: IntegerOp,
    x: Step,
    count: Step,
    of_count: Excess,
    of_value: Excess,
) -> Step {
    let bits = x.ty().as_integer().and_then(IntegerType::bits).unwrap_or(64);
    let count = code.convert(count, Type::Integer(IntegerType::unsigned(bits.ilog2())), of_count);
    code.integer(op, x, count, of_value)
}

/// `then` or `otherwise`, each built in its own branch on `condition`.
fn branching<T>(
    code: &mut Builder,
    condition: Step,
    then: impl FnOnce(&mut Builder) -> T,
    otherwise: impl FnOnce(&mut Builder) -> T,
) -> [T; 2] {
    let outer = code.enter(condition, true);
    let then = then(code);
    code.leave(outer);
    let outer = code.enter(condition, false);
    let otherwise = otherwise(code);
    code.leave(outer);
    [then, otherwise]
}

/// Makes each term unable at which `x` ≤ `y` does not hold. Where that is sure to, it adds no step.
fn fail_unless_ordered(code: &mut Builder, x: Step, y: Step, cause: Unable) {
    let known = |x: Step| code.constant(x).and_then(|x| x.as_rational());
    let whole = |x: Step| known(x).filter(|_| x.ty().is_integer()).map(Rational::numer);
    let is_sure = known(x).zip(known(y)).is_some_and(|(x, y)| x <= y)
        || whole(x).is_some_and(|least| code.is_within(y, Some(least), None))
        || whole(y).is_some_and(|most| code.is_within(x, None, Some(most)));
    if !is_sure {
        let holds = code.compare(Relation::AtMost, x, y);
        branching(code, holds, |_| {}, |code| code.fail(cause));
    }
}

/// One step for two of one type, each built in its own branch on `condition`.
fn either(
    code: &mut Builder,
    condition: Step,
    then: impl FnOnce(&mut Builder) -> Step,
    otherwise: impl FnOnce(&mut Builder) -> Step,
) -> Step {
    let [then, otherwise] = branching(code, condition, then, otherwise);
    code.select(condition, then, otherwise)
}

/// The float operation that an operator is in every language.
fn float_operation(infix: Infix) -> Option<BinaryOp> {
    Some(match infix {
        Infix::Add => BinaryOp::Add,
        Infix::Subtract => BinaryOp::Sub,
        Infix::Multiply => BinaryOp::Mul,
        Infix::Divide => BinaryOp::Div,
        Infix::Power => BinaryOp::Pow,
        _ => return None,
    })
}

/// The integer operation that an operator is in C and Rust.
fn integer_operation(infix: Infix) -> Option<IntegerOp> {
    Some(match infix {
        Infix::Add => IntegerOp::Add,
        Infix::Subtract => IntegerOp::Sub,
        Infix::Multiply => IntegerOp::Mul,
        Infix::Divide => IntegerOp::Quotient,
        Infix::Remainder => IntegerOp::Remainder,
        Infix::ShiftLeft => IntegerOp::ShiftLeft,
        Infix::ShiftRight => IntegerOp::ShiftRight,
        Infix::And => IntegerOp::And,
        Infix::Or => IntegerOp::Or,
        Infix::Xor => IntegerOp::Xor,
        _ => return None,
    })
}

/// The rejection of an operator that takes only integers. `cast` says how to get one.
fn needs_integers(infix: Infix, cast: &str) -> Reason {
    let power = if infix == Infix::Xor { ". `^` is not a power here" } else { "" };
    Reason::Values(format!(
        "this operator takes integers, and one side is a float: write {cast}{power}"
    ))
}

/// The rejection of a function that is not known, or not with so many arguments.
fn unknown_function(name: &str, count: usize, known: &str) -> Reason {
    let count = count - usize::from(name.starts_with('.'));
    // Under a line of it.
    let name: String = name.trim_start_matches('.').chars().take(60).collect();
    if name.contains("rand") {
        return format!("`{name}` is not supported: write a name in its place, and give that its values with --for").into();
    }
    let plural = if count == 1 { "" } else { "s" };
    format!("`{name}` with {count} argument{plural} is not supported: write it out with operators and {known}").into()
}

/// The rejection of an infinity or a NaN.
fn not_a_number(name: &str) -> Reason {
    format!("`{name}` has no exact value: write a finite number").into()
}

/// −1, 0 or 1, for an integer.
fn integer_sign(code: &mut Builder, x: Step) -> Step {
    let is_signed = x.ty().as_integer().is_some_and(IntegerType::is_signed);
    let [least, most] = [-i32::from(is_signed), 1].map(|end| whole(code, end, x.ty()));
    let raised = code.integer(IntegerOp::Max, x, least, Excess::Pass);
    let sign = code.integer(IntegerOp::Min, raised, most, Excess::Pass);
    meaning(code, sign, Unary::Sign, x)
}
