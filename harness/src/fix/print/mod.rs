//! Writes steps on integers in a language.
//!
//! In C and Rust each step is done in the cheapest type that holds its operands and its result, so no cast changes
//! a value and nothing overflows. JavaScript gets numbers if every value is below 2^53, and otherwise `BigInt`s.

mod loops;
mod operations;
pub(super) mod text;
pub(super) mod words;

use std::collections::HashMap;

use nestfloor::code::IntegerType;
use nestfloor::reference::FloatWidth;
use rug::Integer;

use super::Obstacle;
use super::integers::{Int, Step, Steps};
use super::signature::{Function, Passed, Signature, is_safe};
use super::translate::Translation;
use crate::read::Language::{self, C, JavaScript, Python, Rust};
use text::{Binding, Text};
use words::{WORD, holding, type_name};

/// A longer expression gets a line of its own.
const LINE: usize = 60;

type Printed<T> = Result<T, Obstacle>;

/// An expression, and its type in C or Rust.
#[derive(Clone)]
struct Typed {
    text: Text,
    ty: IntegerType,
}

struct Printer<'a> {
    signature: &'a Signature<'a>,
    language: Language,
    steps: &'a Steps,
    /// Whether integers are JavaScript's `BigInt`s.
    is_big: bool,
    uses_math: bool,
    statements: Vec<String>,
    done: HashMap<Int, Typed>,
    locals: usize,
}

pub(super) fn function(signature: &Signature, translation: &Translation) -> Printed<Function> {
    let (language, steps, [above, below]) =
        (signature.language, &translation.steps, translation.result);
    let order = steps.leading_to(&translation.result);
    let is_short = |x: Int| steps.bounds(x).iter().all(is_safe);
    let is_big = language == JavaScript && !order.iter().all(|&(x, _)| is_short(x));
    let (statements, done) = Default::default();
    let mut printer = Printer {
        signature,
        language,
        steps,
        is_big,
        uses_math: false,
        statements,
        done,
        locals: 0,
    };
    for &(x, uses) in order.iter().filter(|&&(x, _)| steps.constant(x).is_none()) {
        let typed = printer.step(x)?;
        let is_long = typed.text.code.len() > LINE && x != above;
        printer.done.insert(x, typed);
        if uses > 1 || is_long {
            printer.named(x)?;
        }
    }
    let (mut remarks, is_whole) =
        (Vec::new(), steps.constant(below).is_some_and(|below| *below == 1));
    let (mut value, result) = if is_whole {
        let ty = printer.ty(&[above])?;
        (printer.get(above, ty), Passed::Integer(ty))
    } else {
        // A quotient of two doubles is rounded once. So is one of Python's integers, if it is in range:
        // 1000 bits is a round number below the doubles' 1024.
        let is_in_range = language == Python && steps.bits(above) < 1000;
        if !(is_in_range || is_short(above) && is_short(below)) {
            return Err(Obstacle::new(
                "its values are fractions, and their parts are too long for doubles",
            ));
        }
        remarks.push("It gives the double nearest to that.".to_owned());
        (
            Text::infix(&printer.double(above)?, "/", &printer.double(below)?),
            Passed::Float(FloatWidth::Double),
        )
    };
    if is_big && is_whole && is_short(above) {
        value = Text::atom(format!("Number({})", value.code));
    } else if is_big && is_whole {
        remarks.push("It gives a BigInt.".to_owned());
    } else if language == JavaScript && !is_big && order.iter().any(|&(x, _)| *steps.low(x) < 0) {
        // −0 becomes 0.
        value = Text::infix(&value, "+", &Text::atom("0"));
    }
    if language == JavaScript && signature.has_long_integers() {
        remarks.push("Pass an integer above 2^53 as a BigInt.".to_owned());
    }
    let function = signature.function(&printer.statements, &value.code, result);
    Ok(Function { remarks, uses_math: function.uses_math || printer.uses_math, ..function })
}

impl Printer<'_> {
    fn is_typed(&self) -> bool {
        matches!(self.language, C | Rust)
    }

    /// The type that holds all of `steps`.
    fn ty(&self, steps: &[Int]) -> Printed<IntegerType> {
        if !self.is_typed() {
            return Ok(IntegerType::UNBOUNDED);
        }
        holding(steps.iter().flat_map(|&x| self.steps.bounds(x))).ok_or_else(|| {
            let bits = steps.iter().map(|&x| self.steps.bits(x)).max().unwrap_or_default();
            Obstacle(format!("a step needs more than its 128-bit integers, at {bits} bits and a sign; --lang python and js have no such limit"))
        })
    }

    fn literal(&self, x: &Integer) -> Text {
        let binding = if *x < 0 { Binding::Prefix } else { Binding::Atom };
        match self.language {
            C => words::c_literal(x),
            _ => Text::new(format!("{x}{}", if self.is_big { "n" } else { "" }), binding),
        }
    }

    fn small(&self, x: i32) -> Text {
        self.literal(&x.into())
    }

    fn cast(&self, x: &Text, ty: IntegerType) -> Text {
        let name = type_name(ty, self.language);
        match self.language {
            C => Text::new(format!("({name}){}", x.at(Binding::Prefix)), Binding::Prefix),
            _ => Text::new(format!("{} as {name}", x.at(Binding::Prefix)), Binding::Loose),
        }
    }

    /// `x` in the type `ty`, or a literal that takes that type from its neighbour.
    fn get(&self, x: Int, ty: IntegerType) -> Text {
        let Some(Typed { text, ty: own }) = self.done.get(&x) else {
            return self.literal(self.steps.low(x));
        };
        // Without its sign, a compiler knows that the upper word is 0.
        let is_widened =
            own.is_signed() && own.bits() < ty.bits() && ty == IntegerType::unsigned(2 * WORD);
        match *own == ty {
            true => text.clone(),
            false if is_widened => self.cast(&self.cast(text, IntegerType::unsigned(WORD)), ty),
            false => self.cast(text, ty),
        }
    }

    /// The same, for a place where a literal has no neighbour to take its type from.
    fn get_alone(&self, x: Int, ty: IntegerType) -> Text {
        let text = self.get(x, ty);
        match self.language {
            C if self.steps.constant(x).is_some() => self.cast(&text, ty),
            Rust if self.steps.constant(x).is_some() => {
                Text { code: format!("{}_{}", text.code, type_name(ty, Rust)), ..text }
            }
            _ => text,
        }
    }

    /// `x` as a double, which holds it or else may round it.
    fn double(&self, x: Int) -> Printed<Text> {
        let text = self
            .get_alone(x, self.done.get(&x).map_or_else(|| self.ty(&[x]), |typed| Ok(typed.ty))?);
        Ok(match (self.language, self.steps.constant(x)) {
            (C | Rust, Some(x)) => Text::new(format!("{x}.0"), Binding::Prefix),
            (JavaScript, Some(x)) => Text::new(x.to_string(), Binding::Prefix),
            (C, _) => Text::new(format!("(double){}", text.at(Binding::Prefix)), Binding::Prefix),
            (Rust, _) => Text::new(format!("{} as f64", text.at(Binding::Prefix)), Binding::Loose),
            _ if self.is_big => Text::atom(format!("Number({})", text.code)),
            _ => text,
        })
    }

    fn new_name(&mut self) -> String {
        self.locals += 1;
        format!("t{}", self.locals)
    }

    /// Gives `x` a name, unless it has one or is a literal.
    fn named(&mut self, x: Int) -> Printed<()> {
        let is_name =
            |typed: &Typed| typed.text.code.chars().all(|c| c.is_alphanumeric() || c == '_');
        if !self.done.get(&x).is_none_or(is_name) {
            let (ty, name) = (self.ty(&[x])?, self.new_name());
            self.statements.push(self.signature.assignment(
                &name,
                Passed::Integer(ty),
                &self.get(x, ty).code,
            ));
            self.done.insert(x, Typed { text: Text::atom(name), ty });
        }
        Ok(())
    }

    fn step(&mut self, x: Int) -> Printed<Typed> {
        let step = self.steps.step(x);
        let ty = match *step {
            Step::Select(_, [_, _, then, otherwise]) => self.ty(&[then, otherwise])?,
            Step::Entry(..) | Step::Rank(..) => self.ty(&[x])?,
            _ => self.ty(&[step.operands(), vec![x]].concat())?,
        };
        let text = match *step {
            Step::Number(ref x) => self.literal(x),
            Step::Input { parameter, ref scale } => return Ok(self.input(parameter, scale, ty)),
            Step::Neg(x) if ty.is_signed() => {
                Text::new(format!("-{}", self.get(x, ty).at(Binding::Atom)), Binding::Prefix)
            }
            // Both it and its negative are natural, so it is 0.
            Step::Neg(x) => self.get(x, ty),
            Step::Binary(operation, x, y) => self.binary(operation, x, y, ty)?,
            Step::Select(relation, [x, y, then, otherwise]) => {
                let both = self.ty(&[x, y])?;
                let condition = self.comparison(relation, &self.get(x, both), &self.get(y, both));
                let first = if self.done.contains_key(&otherwise) {
                    self.get(then, ty)
                } else {
                    self.get_alone(then, ty)
                };
                self.choice(&condition, &first, &self.get(otherwise, ty))
            }
            Step::Root(radicand, index) => self.root(radicand, index, x, ty)?,
            Step::Rank(x, ref edges) => self.rank(x, edges)?,
            Step::Entry(index, ref table) => self.entry(index, table, ty)?,
        };
        Ok(Typed { text, ty })
    }

    fn input(&mut self, parameter: usize, scale: &Integer, ty: IntegerType) -> Typed {
        let own = &self.signature.parameters[parameter];
        let name = &own.name;
        let width = match own.passed {
            Passed::Float(width) => width,
            Passed::Integer(ty) => {
                let kind = if self.is_big { "BigInt" } else { "Number" };
                self.statements.extend(
                    (self.language == JavaScript).then(|| format!("{name} = {kind}({name});")),
                );
                return Typed { text: Text::atom(name), ty };
            }
        };
        let factor = if !self.is_typed() && is_safe(scale) {
            scale.to_string()
        } else {
            format!("{:?}", scale.to_f64())
        };
        let double = if self.language == Rust && width == FloatWidth::Single {
            format!("f64::from({name})")
        } else {
            name.clone()
        };
        let product = if *scale == 1 {
            Text::atom(double)
        } else {
            Text::new(format!("{double} * {factor}"), Binding::Product)
        };
        // An exact product may be too long for `llround`.
        let is_exact = scale.is_power_of_two();
        self.uses_math |= self.language == C && !is_exact;
        let text = match self.language {
            C | Rust if is_exact => self.cast(&product, ty),
            C => self.cast(&Text::atom(format!("llround({})", product.code)), ty),
            Rust => self.cast(&Text::atom(format!("{}.round()", product.at(Binding::Atom))), ty),
            JavaScript if self.is_big => {
                Text::atom(format!("BigInt(Math.round({}))", product.code))
            }
            JavaScript => Text::atom(format!("Math.round({})", product.code)),
            Python => Text::atom(format!("round({})", product.code)),
        };
        Typed { text, ty }
    }
}
