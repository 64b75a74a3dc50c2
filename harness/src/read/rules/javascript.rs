//! JavaScript's arithmetic: doubles, which the bit operators bring to 32-bit integers and back.

use nestfloor::code::{
    BinaryOp, Builder, Excess, Expression as Step, FloatType, IntegerOp, IntegerType, Library,
    NanRule, Type,
};
use nestfloor::reference::{FloatWidth, Relation};
use nestfloor::{PairFunction, Rounding, Unable};

use super::super::tree::{Infix, Prefix, TypeName};
use super::library::{self, Routine};
use super::{Built, CodeValue, Operand, Rules, Site, TRUTH, numbers};

const NUMBER: Type = Type::Float(FloatType::new(FloatWidth::Double, Library::JavaScript));
const SINGLE: Type = Type::Float(FloatType::new(FloatWidth::Single, Library::JavaScript));
const INT32: Type = Type::Integer(IntegerType::signed(32));
const UINT32: Type = Type::Integer(IntegerType::unsigned(32));

/// A boolean is an integer of one bit, and the result of a bit operator stays an integer, until
/// arithmetic needs either as a double.
pub(super) struct JavaScript;

fn number(code: &mut Builder, x: Step) -> Step {
    code.convert(x, NUMBER, Excess::Pass)
}

fn bits(code: &mut Builder, x: Step, ty: Type) -> Step {
    code.convert(x, ty, Excess::Wrap)
}

fn routine(name: &str) -> Option<Routine> {
    Some(match name {
        "abs" => Routine::Abs,
        "round" => Routine::Round(Rounding::HalfUp),
        "fabs" | "fmod" | "fma" | "exp2" | "copysign" => return None,
        _ => return library::routine(name),
    })
}

impl Rules for JavaScript {
    fn failure(&self) -> Unable {
        Unable::Exception
    }

    fn input_type(&self, _: &str, _: bool) -> Type {
        NUMBER
    }

    fn named_type(&self, _: &str) -> Built<Type> {
        Err("JavaScript has no names for types: leave this out".into())
    }

    fn literal(&self, code: &mut Builder, text: &str, _: &Site) -> Built<Operand> {
        if text.ends_with('n') {
            return Err("BigInt is not supported: leave out the `n`, or paste it as Python, whose integers are exact too".into());
        }
        Ok(code.number(numbers::literal(text, true)?.value, NUMBER).into())
    }

    fn constant(&self, code: &mut Builder, name: &str) -> Option<Built<Step>> {
        let formula = match name {
            "Infinity"
            | "NaN"
            | "Number.NaN"
            | "Number.POSITIVE_INFINITY"
            | "Number.NEGATIVE_INFINITY" => {
                return Some(Err(super::not_a_number(name)));
            }
            "Number.EPSILON" => library::limit("EPSILON", FloatWidth::Double)?,
            "Number.MAX_VALUE" => library::limit("MAX", FloatWidth::Double)?,
            "Number.MIN_VALUE" => "2^-1074",
            "Number.MAX_SAFE_INTEGER" => "2^53-1",
            "Number.MIN_SAFE_INTEGER" => "1-2^53",
            _ => library::constant(name.strip_prefix("Math.")?)?,
        };
        code.named_constant(formula, NUMBER).map(Ok)
    }

    fn prefix(&self, code: &mut Builder, prefix: Prefix, x: Operand) -> Built<Operand> {
        Ok(match prefix {
            Prefix::Plus => number(code, x.step),
            Prefix::Minus => {
                let x = number(code, x.step);
                code.neg(x)
            }
            Prefix::Not => {
                let truth = self.truth(code, x)?;
                super::compare_with_zero(code, Relation::Equal, truth)
            }
            Prefix::Invert => {
                let x = bits(code, x.step, INT32);
                super::inverted(code, x)
            }
        }
        .into())
    }

    fn infix(&self, code: &mut Builder, infix: Infix, x: Operand, y: Operand) -> Built<CodeValue> {
        let (x, y) = (x.step, y.step);
        let is_zero = code.constant(y).and_then(|y| y.as_integer()).is_some_and(|y| *y == 0);
        let float = match infix {
            Infix::Remainder => Some(BinaryOp::Apply(PairFunction::Remainder)),
            _ => super::float_operation(infix),
        };
        Ok(match (infix, float) {
            (_, Some(op)) => {
                let [x, y] = [x, y].map(|x| number(code, x));
                code.binary(op, x, y, Excess::Pass)
            }
            (Infix::CompareStrictly(relation), _) if (x.ty() == TRUTH) != (y.ty() == TRUTH) => {
                super::whole(code, (relation == Relation::Unequal).into(), TRUTH)
            }
            (Infix::Compare(relation) | Infix::CompareStrictly(relation), _) => {
                let [x, y] = [x, y].map(|x| number(code, x));
                code.compare(relation, x, y)
            }
            // These are JavaScript's casts.
            (Infix::Or | Infix::Xor | Infix::ShiftLeft | Infix::ShiftRight, _) if is_zero => {
                bits(code, x, INT32)
            }
            (Infix::ShiftRightUnsigned, _) if is_zero => bits(code, x, UINT32),
            _ => {
                let x =
                    bits(code, x, if infix == Infix::ShiftRightUnsigned { UINT32 } else { INT32 });
                let y = bits(code, y, INT32);
                match super::integer_operation(infix).unwrap_or(IntegerOp::ShiftRight) {
                    op @ (IntegerOp::ShiftLeft | IntegerOp::ShiftRight) => {
                        super::shifted(code, op, x, y, Excess::Wrap, Excess::Wrap)
                    }
                    op => code.integer(op, x, y, Excess::Wrap),
                }
            }
        }
        .into())
    }

    fn call(&self, code: &mut Builder, name: &str, arguments: &[Operand]) -> Built<CodeValue> {
        let steps: Vec<Step> = arguments.iter().map(|x| number(code, x.step)).collect();
        let value = match (name, &steps[..]) {
            ("Number", &[x]) => Some(x),
            ("Number.isInteger", &[x]) => Some(super::is_whole(code, x)),
            ("isNaN" | "Number.isNaN", &[x]) => Some(code.compare(Relation::Unequal, x, x)),
            ("Math.sign", &[x]) => Some(code.sign(x)),
            ("Math.fround", &[x]) => {
                let narrow = code.convert(x, SINGLE, Excess::Pass);
                Some(number(code, narrow))
            }
            ("Math.imul", &[x, y]) => {
                let [x, y] = [x, y].map(|x| bits(code, x, INT32));
                Some(code.integer(IntegerOp::Mul, x, y, Excess::Wrap))
            }
            ("Math.min" | "Math.max", _) => {
                let op =
                    if name == "Math.min" { BinaryOp::Min } else { BinaryOp::Max }(NanRule::Spread);
                steps.iter().copied().reduce(|x, y| code.binary(op, x, y, Excess::Pass))
            }
            (".toFixed", &[x]) => Some(code.round(Rounding::HalfAway, x)),
            (".toFixed", &[x, places]) => {
                let count = code.constant(places).and_then(|places| places.as_integer());
                count
                    // ECMAScript throws outside this range.
                    .filter(|&count| (0..=100).contains(count))
                    .ok_or("the places of `toFixed` must be a literal from 0 to 100")?;
                // −0 is printed without its sign, which adding 0 takes away.
                let zero = super::whole(code, 0, NUMBER);
                let x = code.binary(BinaryOp::Add, x, zero, Excess::Pass).meaning(x.node());
                Some(code.binary(BinaryOp::ToPlaces(Rounding::HalfAway), x, places, Excess::Pass))
            }
            ("parseInt", _) => return Err("`parseInt` reads a string: write `Math.trunc`".into()),
            _ => name
                .strip_prefix("Math.")
                .and_then(routine)
                .and_then(|routine| routine.call(code, &steps, NUMBER, Excess::Pass)),
        };
        let known = "the functions of `Math`, such as `Math.floor`, `Math.round`, `Math.sqrt` and `Math.log`";
        value.map(CodeValue::from).ok_or_else(|| super::unknown_function(name, steps.len(), known))
    }

    fn cast(&self, code: &mut Builder, _: &TypeName, x: Operand) -> Built<Operand> {
        Ok(number(code, x.step).into())
    }

    /// A NaN is false.
    fn truth(&self, code: &mut Builder, x: Operand) -> Built<Step> {
        if x.ty().is_integer() {
            return Ok(super::is_nonzero(code, x.step));
        }
        let size = code.abs(x.step);
        Ok(super::compare_with_zero(code, Relation::Greater, size))
    }

    fn common_type(&self, x: Operand, y: Operand) -> Built<Option<Type>> {
        Ok((x.ty() != y.ty() && x.ty() != TRUTH && y.ty() != TRUTH).then_some(NUMBER))
    }
}
