//! Rust's arithmetic, with overflow checks as in a debug build.

use nestfloor::code::{
    BinaryOp, Builder, Excess, Expression as Step, FloatType, IntegerOp, IntegerType, Library,
    NanRule, Type,
};
use nestfloor::reference::{FloatWidth, Relation};
use nestfloor::{PairFunction, Rounding, Unable};

use super::super::tree::{Infix, Prefix, TypeName};
use super::library::{self, Routine};
use super::rust_types::Inferred;
use super::{Built, CodeValue, Operand, Reason, Rules, Site, TRUTH, numbers};

const F32: Type = Type::Float(FloatType::new(FloatWidth::Single, Library::Rust));
pub(super) const F64: Type = Type::Float(FloatType::new(FloatWidth::Double, Library::Rust));
pub(super) const I32: Type = Type::Integer(IntegerType::signed(32));
pub(super) const U32: Type = Type::Integer(IntegerType::unsigned(32));
const REMAINDER: BinaryOp = BinaryOp::Apply(PairFunction::Remainder);

pub(super) struct Rust(pub Inferred);

pub(super) fn type_of(name: &str) -> Option<Type> {
    let bits = |width: &str| match width {
        "size" => Some(64),
        _ => width.parse().ok().filter(|bits| [8, 16, 32, 64, 128].contains(bits)),
    };
    Some(match name.split_at_checked(1)? {
        ("f", "32") => F32,
        ("f", "64") => F64,
        ("b", "ool") => TRUTH,
        ("i", width) => Type::Integer(IntegerType::signed(bits(width)?)),
        ("u", width) => Type::Integer(IntegerType::unsigned(bits(width)?)),
        _ => return None,
    })
}

fn name_of(ty: Type) -> String {
    match ty.as_integer() {
        _ if ty == TRUTH => "bool".to_owned(),
        Some(integer) => format!(
            "{}{}",
            if integer.is_signed() { 'i' } else { 'u' },
            integer.bits().unwrap_or(0)
        ),
        None => if ty == F32 { "f32" } else { "f64" }.to_owned(),
    }
}

/// A literal's digits, and the type that its suffix names.
pub(super) fn suffixed(text: &str) -> (&str, Option<Type>) {
    let at = text.find(|c| "iu".contains(c) || c == 'f' && !text.contains("0x"));
    at.and_then(|at| Some((&text[..at], Some(type_of(&text[at..])?)))).unwrap_or((text, None))
}

/// The type and the last name of a path such as `std::f64::consts::PI` or `u32::min`.
pub(super) fn owner(path: &str) -> Option<(Type, &str)> {
    let (head, last) = path.rsplit_once("::")?;
    Some((head.split("::").find_map(type_of)?, last))
}

pub(super) fn float_routine(method: &str) -> Option<Routine> {
    Some(match method {
        "abs" => Routine::Abs,
        "round" => Routine::Round(Rounding::HalfAway),
        "round_ties_even" => Routine::Round(Rounding::HalfEven),
        "min" => Routine::OfTwo(BinaryOp::Min(NanRule::Skip)),
        "max" => Routine::OfTwo(BinaryOp::Max(NanRule::Skip)),
        "to_degrees" => library::DEGREES,
        "to_radians" => library::RADIANS,
        "ln" => return library::routine("log"),
        "ln_1p" => return library::routine("log1p"),
        "exp_m1" => return library::routine("expm1"),
        "powf" => return library::routine("pow"),
        "mul_add" => return library::routine("fma"),
        "fabs" | "log" | "log1p" | "expm1" | "pow" | "fmod" | "fma" => return None,
        _ => return library::routine(method),
    })
}

fn same_type(found: Type, wanted: Type) -> Built<()> {
    let [found, wanted] = [found, wanted].map(name_of);
    match found == wanted {
        true => Ok(()),
        false => Err(Reason::Values(format!(
            "Rust does not mix `{wanted}` and `{found}`: write `as {wanted}`, or paste the signature"
        ))),
    }
}

/// `x.powi(k)` for a literal k, from its lowest bit up.
fn squared_out(code: &mut Builder, x: Step, k: i32) -> Step {
    let (mut square, mut power) = (x, None);
    for bit in 0..=k.unsigned_abs().ilog2() {
        if bit > 0 {
            square = code.binary(BinaryOp::Mul, square, square, Excess::Pass);
        }
        if k.unsigned_abs() >> bit & 1 == 1 {
            power =
                Some(power.map_or(square, |power| {
                    code.binary(BinaryOp::Mul, power, square, Excess::Pass)
                }));
        }
    }
    let (power, one) = (power.unwrap_or(x), super::whole(code, 1, x.ty()));
    if k < 0 { code.binary(BinaryOp::Div, one, power, Excess::Pass) } else { power }
}

fn float_method(code: &mut Builder, method: &str, arguments: &[Step]) -> Option<Step> {
    let ty = arguments.first()?.ty();
    let step = |code: &mut Builder, op, x, y| code.binary(op, x, y, Excess::Pass);
    let one = super::whole(code, 1, ty);
    Some(match (method, arguments) {
        ("recip", &[x]) => step(code, BinaryOp::Div, one, x),
        ("signum", &[x]) => {
            // min(s, max(x, s)) is s, unless x is a NaN.
            let sign = step(code, BinaryOp::Apply(PairFunction::CopySign), one, x);
            let greater = step(code, BinaryOp::Max(NanRule::Spread), x, sign);
            step(code, BinaryOp::Min(NanRule::Spread), sign, greater).meaning(sign.node())
        }
        ("log", &[x, base]) => library::log_to_base(code, x, base),
        ("fract", &[x]) => {
            let whole = code.round(Rounding::TowardZero, x);
            step(code, BinaryOp::Sub, x, whole)
        }
        // Its factor is one constant.
        ("to_degrees", &[x]) if ty == F32 => {
            let scale = code.named_constant("180/pi", ty)?;
            step(code, BinaryOp::Mul, x, scale)
        }
        ("powi", &[x, k]) => match code
            .constant(k)
            .and_then(|k| k.as_integer()?.to_i32())
            // A round number. Other exponents take one step that squares as it runs.
            .filter(|k| (1..=64).contains(&k.unsigned_abs()))
        {
            Some(literal) => squared_out(code, x, literal),
            None => {
                let k = code.convert(k, F64, Excess::Pass);
                step(code, BinaryOp::SquaredPower, x, k)
            }
        },
        ("clamp", &[x, least, most]) => {
            super::fail_unless_ordered(code, least, most, Unable::Panic);
            let raised = step(code, BinaryOp::Max(NanRule::First), x, least);
            step(code, BinaryOp::Min(NanRule::First), raised, most)
        }
        ("rem_euclid", &[x, y]) => {
            let (rest, size) = (step(code, REMAINDER, x, y), code.abs(y));
            let is_negative = super::compare_with_zero(code, Relation::Less, rest);
            super::either(code, is_negative, |code| step(code, BinaryOp::Add, rest, size), |_| rest)
        }
        ("div_euclid", &[x, y]) => {
            let (quotient, rest) = (step(code, BinaryOp::Div, x, y), step(code, REMAINDER, x, y));
            let (whole, sign) = (code.round(Rounding::TowardZero, quotient), code.sign(y));
            let is_negative = super::compare_with_zero(code, Relation::Less, rest);
            super::either(
                code,
                is_negative,
                |code| step(code, BinaryOp::Sub, whole, sign),
                |_| whole,
            )
        }
        _ => float_routine(method)?.call(code, arguments, ty, Excess::Pass)?,
    })
}

fn integer_method(code: &mut Builder, method: &str, arguments: &[Step]) -> Option<Step> {
    let ty = arguments.first()?.ty();
    let (excess, method) = match method.split_once('_') {
        Some(("wrapping", rest)) => (Excess::Wrap, rest),
        Some(("saturating", rest)) => (Excess::Saturate, rest),
        _ => (Excess::Fail, method),
    };
    let step = |code: &mut Builder, op, x, y| code.integer(op, x, y, excess);
    let logarithm = |code: &mut Builder, x, base| {
        let value = step(code, IntegerOp::Log, x, base);
        code.convert(value, U32, Excess::Fail)
    };
    // In unbounded integers, so that only the result can overflow.
    let wide = |code: &mut Builder, x| {
        code.convert(x, Type::Integer(IntegerType::UNBOUNDED), Excess::Fail)
    };
    Some(match (method, arguments) {
        ("add", &[x, y]) => step(code, IntegerOp::Add, x, y),
        ("sub", &[x, y]) => step(code, IntegerOp::Sub, x, y),
        ("mul", &[x, y]) => step(code, IntegerOp::Mul, x, y),
        ("pow", &[x, y]) => step(code, IntegerOp::Pow, x, y),
        ("min", &[x, y]) => step(code, IntegerOp::Min, x, y),
        ("max", &[x, y]) => step(code, IntegerOp::Max, x, y),
        ("neg", &[x]) => super::negated(code, x, excess),
        ("abs", &[x]) => super::absolute(code, x, excess),
        ("signum", &[x]) => super::integer_sign(code, x),
        ("ilog", &[x, base]) => logarithm(code, x, base),
        ("isqrt" | "ilog2" | "ilog10", &[x]) => {
            let literal = super::whole(code, if method == "ilog10" { 10 } else { 2 }, ty);
            if method == "isqrt" {
                step(code, IntegerOp::Root, x, literal)
            } else {
                logarithm(code, x, literal)
            }
        }
        ("clamp", &[x, least, most]) => {
            super::fail_unless_ordered(code, least, most, Unable::Panic);
            let raised = step(code, IntegerOp::Max, x, least);
            step(code, IntegerOp::Min, raised, most)
        }
        ("rem_euclid" | "div_euclid" | "div_ceil", &[x, y]) => {
            let is_positive = code.is_within(y, Some(&0.into()), None);
            if !is_positive {
                // It panics where `%` does.
                step(code, IntegerOp::Remainder, x, y);
            }
            let [x, y] = [x, y].map(|x| wide(code, x));
            let size = if is_positive { y } else { super::absolute(code, y, excess) };
            let value = match method {
                "rem_euclid" => step(code, IntegerOp::Modulo, x, size),
                "div_euclid" if is_positive => step(code, IntegerOp::FloorQuotient, x, y),
                "div_euclid" => {
                    let (quotient, sign) = (
                        step(code, IntegerOp::FloorQuotient, x, size),
                        super::integer_sign(code, y),
                    );
                    step(code, IntegerOp::Mul, quotient, sign)
                }
                _ => {
                    let opposite = super::negated(code, x, excess);
                    let quotient = step(code, IntegerOp::FloorQuotient, opposite, y);
                    super::negated(code, quotient, excess)
                }
            };
            code.convert(value, ty, excess)
        }
        _ => return None,
    })
}

impl Rules for Rust {
    fn failure(&self) -> Unable {
        Unable::Panic
    }

    fn input_type(&self, name: &str, _: bool) -> Type {
        self.0.inputs.get(name).copied().unwrap_or(F64)
    }

    fn named_type(&self, name: &str) -> Built<Type> {
        type_of(name).ok_or_else(|| {
            format!("the type `{name}` is not supported: write `f32`, `f64` or an integer type")
                .into()
        })
    }

    fn literal(&self, code: &mut Builder, text: &str, site: &Site) -> Built<Operand> {
        let (digits, suffix) = suffixed(text.trim_start_matches('-'));
        let (literal, ty) = (
            numbers::literal(digits, false)?,
            suffix.or(self.0.literals.get(&site.at).copied()).unwrap_or(I32),
        );
        let value = if text.starts_with('-') { -literal.value } else { literal.value };
        let name = name_of(ty);
        match ty.as_integer() {
            Some(_) if literal.is_float => {
                Err(format!("this float stands beside an `{name}`: write `as f64` after that")
                    .into())
            }
            Some(integer) if !integer.holds(value.numer()) => {
                Err(format!("an `{name}` does not hold this: write a wider type").into())
            }
            None if !literal.is_float && suffix.is_none() => Err(Reason::Values(format!(
                "this integer stands beside an `{name}`: write `{text}.0`"
            ))),
            _ => Ok(code.number(value, ty).into()),
        }
    }

    fn constant(&self, code: &mut Builder, name: &str) -> Option<Built<Step>> {
        let unknown = || {
            Err(format!("`{name}` is not supported: write its value, or a path such as `std::f64::consts::PI`").into())
        };
        let Some((ty, last)) = owner(name) else { return name.contains("::").then(unknown) };
        let known = match (ty, last) {
            (Type::Integer(integer), "MIN" | "MAX") => integer.ends().map(|[least, most]| {
                code.number(if last == "MIN" { least } else { most }.into(), ty)
            }),
            (Type::Float(_), "INFINITY" | "NEG_INFINITY" | "NAN") => {
                return Some(Err(super::not_a_number(name)));
            }
            (Type::Float(float), _) => library::constant(last)
                .or(library::limit(last, float.width))
                .and_then(|formula| code.named_constant(formula, ty)),
            _ => None,
        };
        Some(known.map_or_else(unknown, Ok))
    }

    fn prefix(&self, code: &mut Builder, prefix: Prefix, x: Operand) -> Built<Operand> {
        Ok(match (prefix, x.ty().as_integer()) {
            (Prefix::Not, _) if x.ty() == TRUTH => {
                super::compare_with_zero(code, Relation::Equal, x.step)
            }
            (Prefix::Not, Some(_)) => super::inverted(code, x.step),
            (Prefix::Minus, integer) if integer.is_none_or(IntegerType::is_signed) => {
                super::negated(code, x.step, Excess::Fail)
            }
            _ => {
                return Err(Reason::Values(format!(
                    "an `{}` does not have this operator: write `as i64` after it",
                    name_of(x.ty())
                )));
            }
        }
        .into())
    }

    fn infix(&self, code: &mut Builder, infix: Infix, x: Operand, y: Operand) -> Built<CodeValue> {
        let (x, y) = (x.step, y.step);
        let integer =
            super::integer_operation(infix).filter(|_| x.ty().is_integer() && y.ty().is_integer());
        if let Some(op @ (IntegerOp::ShiftLeft | IntegerOp::ShiftRight)) = integer {
            return Ok(super::shifted(code, op, x, y, Excess::Fail, Excess::Wrap).into());
        }
        same_type(y.ty(), x.ty())?;
        Ok(match (infix, integer, super::float_operation(infix)) {
            (Infix::Compare(relation), ..) => code.compare(relation, x, y),
            (_, Some(op), _) => code.integer(op, x, y, Excess::Fail),
            (Infix::Remainder, ..) => code.binary(REMAINDER, x, y, Excess::Pass),
            (_, _, Some(op)) => code.binary(op, x, y, Excess::Pass),
            _ => return Err(super::needs_integers(infix, "`x as i64`, or call `powf`")),
        }
        .into())
    }

    fn call(&self, code: &mut Builder, name: &str, arguments: &[Operand]) -> Built<CodeValue> {
        let steps: Vec<Step> = arguments.iter().map(|x| x.step).collect();
        let (own, method) = match owner(name) {
            Some((ty, method)) => (Some(ty), Some(method)),
            None => (
                None,
                name.strip_prefix('.')
                    .or(name.strip_prefix("std::cmp::"))
                    .or(name.strip_prefix("cmp::")),
            ),
        };
        let value = match (own, method, &steps[..]) {
            (Some(ty), Some("from"), &[x]) => {
                Some(code.convert(x, ty, if ty.is_integer() { Excess::Fail } else { Excess::Pass }))
            }
            (_, Some(method), &[receiver, ..]) => {
                let ty = own.unwrap_or(receiver.ty());
                for (index, x) in steps.iter().enumerate() {
                    same_type(
                        x.ty(),
                        match (method, index) {
                            ("powi", 1) => I32,
                            (_, 1) if method.ends_with("pow") => U32,
                            _ => ty,
                        },
                    )?;
                }
                let is_fitting = if ty.is_integer() {
                    ty != TRUTH && method != "powi"
                } else {
                    !method.ends_with("pow")
                };
                is_fitting
                    .then(|| {
                        if ty.is_integer() {
                            integer_method(code, method, &steps)
                        } else {
                            float_method(code, method, &steps)
                        }
                    })
                    .flatten()
            }
            _ => None,
        };
        let known = "the methods of its type, such as `x.floor()`, `x.sqrt()` and `n.isqrt()`";
        value.map(CodeValue::from).ok_or_else(|| super::unknown_function(name, steps.len(), known))
    }

    fn cast(&self, code: &mut Builder, ty: &TypeName, x: Operand) -> Built<Operand> {
        let ty = self.named_type(&ty.name)?;
        let excess = match (x.ty().is_integer(), ty.is_integer()) {
            _ if ty == TRUTH && x.ty() != TRUTH => {
                return Err("Rust has no cast to `bool`: write `x != 0`".into());
            }
            (true, true) => Excess::Wrap,
            (false, true) => Excess::Saturate,
            (_, false) => Excess::Pass,
        };
        Ok(code.convert(x.step, ty, excess).into())
    }

    fn store(&self, _: &mut Builder, ty: &TypeName, x: Operand) -> Built<Operand> {
        same_type(x.ty(), self.named_type(&ty.name)?).map(|()| x)
    }

    fn truth(&self, _: &mut Builder, x: Operand) -> Built<Step> {
        (x.ty() == TRUTH)
            .then_some(x.step)
            .ok_or_else(|| "a condition must be a `bool`: write a comparison".into())
    }

    fn common_type(&self, x: Operand, y: Operand) -> Built<Option<Type>> {
        same_type(y.ty(), x.ty()).map(|()| None)
    }
}
