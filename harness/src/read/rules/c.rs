//! C's arithmetic, with a 32-bit `int` and a 64-bit `long`.

use nestfloor::code::{
    BinaryOp, Builder, Excess, Expression as Step, FloatType, IntegerOp, IntegerType, Library,
    NanRule, Type,
};
use nestfloor::reference::{FloatWidth, Relation};
use nestfloor::{Rounding, Unable};

use super::super::tree::{Infix, Prefix, TypeName};
use super::library::{self, Routine};
use super::{Built, CodeValue, Operand, Rules, Site, TRUTH, numbers};

const FLOAT: Type = Type::Float(FloatType::new(FloatWidth::Single, Library::C));
const DOUBLE: Type = Type::Float(FloatType::new(FloatWidth::Double, Library::C));
const INT: Type = Type::Integer(IntegerType::signed(32));
const LONG: Type = Type::Integer(IntegerType::signed(64));

pub(super) struct C;

pub(in crate::read) fn is_type_name(name: &str) -> bool {
    type_of(name).is_some()
}

fn integer(bits: u32, is_signed: bool) -> IntegerType {
    if is_signed { IntegerType::signed(bits) } else { IntegerType::unsigned(bits) }
}

fn type_of(name: &str) -> Option<Type> {
    let is_noise = |word: &&str| ["const", "volatile", "signed", "unsigned"].contains(word);
    let words: Vec<&str> = name.split_whitespace().filter(|word| !is_noise(word)).collect();
    let is_signed = !name.contains("unsigned");
    Some(Type::Integer(match words[..] {
        ["float"] => return Some(FLOAT),
        ["double"] => return Some(DOUBLE),
        ["bool" | "_Bool"] => return Some(TRUTH),
        ["char"] => integer(8, is_signed),
        ["short"] | ["short", "int"] => integer(16, is_signed),
        [] | ["int"] => integer(32, is_signed),
        ["long"] | ["long", "int" | "long"] | ["long", "long", "int"] => integer(64, is_signed),
        ["__int128" | "__int128_t"] => integer(128, is_signed),
        ["__uint128_t"] => integer(128, false),
        ["size_t" | "uintptr_t" | "uintmax_t"] => integer(64, false),
        ["ssize_t" | "ptrdiff_t" | "intptr_t" | "intmax_t" | "time_t" | "off_t"] => {
            integer(64, true)
        }
        // As glibc has them.
        ["int_fast16_t" | "int_fast32_t"] => integer(64, true),
        ["uint_fast16_t" | "uint_fast32_t"] => integer(64, false),
        [word] => {
            let word = word.replace("_fast", "").replace("_least", "");
            let bits =
                word.trim_start_matches('u').strip_prefix("int")?.strip_suffix("_t")?.parse().ok();
            integer(bits.filter(|bits| [8, 16, 32, 64].contains(bits))?, !word.starts_with('u'))
        }
        _ => return None,
    }))
}

/// An unsigned type wraps around, and a signed one must not overflow.
fn excess(ty: Type) -> Excess {
    match ty.as_integer() {
        Some(ty) if ty.is_signed() => Excess::Fail,
        Some(_) => Excess::Wrap,
        None => Excess::Pass,
    }
}

fn converted(code: &mut Builder, x: Step, ty: Type) -> Step {
    match (x.ty(), ty) {
        (_, TRUTH) => super::is_nonzero(code, x),
        (Type::Float(_), Type::Integer(_)) => code.convert(x, ty, Excess::Fail),
        (_, Type::Integer(_)) => code.convert(x, ty, Excess::Wrap),
        _ => code.convert(x, ty, Excess::Pass),
    }
}

fn promotion(ty: Type) -> Type {
    if ty.as_integer().is_some_and(|ty| ty.bits() < Some(32)) { INT } else { ty }
}

fn promoted(code: &mut Builder, x: Step) -> Step {
    converted(code, x, promotion(x.ty()))
}

/// The usual arithmetic conversions.
fn common(x: Type, y: Type) -> Type {
    let rank = |ty: &Type| match ty.as_integer() {
        Some(ty) => (ty.bits(), !ty.is_signed()),
        None => (Some(u32::MAX), *ty == DOUBLE),
    };
    std::cmp::max_by_key(promotion(x), promotion(y), rank)
}

fn balanced(code: &mut Builder, x: Step, y: Step) -> [Step; 2] {
    let ty = common(x.ty(), y.ty());
    [x, y].map(|x| converted(code, x, ty))
}

/// A function of `math.h` for doubles.
fn routine(name: &str) -> Option<Routine> {
    Some(match name {
        "round" | "lround" | "llround" => Routine::Round(Rounding::HalfAway),
        "rint" | "nearbyint" | "roundeven" | "lrint" | "llrint" => {
            Routine::Round(Rounding::HalfEven)
        }
        "fmin" => Routine::OfTwo(BinaryOp::Min(NanRule::Skip)),
        "fmax" => Routine::OfTwo(BinaryOp::Max(NanRule::Skip)),
        _ => return library::routine(name),
    })
}

impl Rules for C {
    fn failure(&self) -> Unable {
        Unable::Undefined
    }

    fn input_type(&self, _: &str, are_integers: bool) -> Type {
        if are_integers { LONG } else { DOUBLE }
    }

    fn named_type(&self, name: &str) -> Built<Type> {
        type_of(name).ok_or_else(|| format!("the type `{name}` is not supported: write `float`, `double` or a standard integer type").into())
    }

    fn literal(&self, code: &mut Builder, text: &str, _: &Site) -> Built<Operand> {
        // The grammar takes a sign into a literal, but C applies it afterwards.
        let size = text.trim_start_matches(['-', '+']).to_ascii_lowercase();
        let may_end_in_f = !size.starts_with("0x") || size.contains('p');
        let digits = size.trim_end_matches(|c| "ul".contains(c) || c == 'f' && may_end_in_f);
        let (suffix, literal) = (&size[digits.len()..], numbers::literal(digits, true)?);
        let ty = match (literal.is_float, suffix) {
            (true, "") => DOUBLE,
            (true, "f") => FLOAT,
            (true, _) => return Err("`long double` is not supported: leave out the suffix".into()),
            (false, _) if suffix.contains('f') => {
                return Err("an integer cannot end in `f`: write a point before it".into());
            }
            (false, _) => {
                let types = [(32, true), (32, false), (64, true), (64, false)].into_iter();
                let is_allowed = |&(bits, is_signed): &(u32, bool)| {
                    (bits == 64 || !suffix.contains('l'))
                        && if is_signed {
                            !suffix.contains('u')
                        } else {
                            suffix.contains('u') || !literal.is_decimal
                        }
                };
                let mut types =
                    types.filter(is_allowed).map(|(bits, is_signed)| integer(bits, is_signed));
                Type::Integer(
                    types
                        .find(|ty| ty.holds(literal.value.numer()))
                        .ok_or("no integer type holds this: add `u`, or write a float")?,
                )
            }
        };
        let number = code.number(literal.value, ty);
        Ok(if text.starts_with('-') { super::negated(code, number, excess(ty)) } else { number }
            .into())
    }

    fn constant(&self, code: &mut Builder, name: &str) -> Option<Built<Step>> {
        let (formula, ty) = match name.split_once('_').unwrap_or((name, "")) {
            ("INFINITY" | "NAN", "") | ("HUGE", "VAL") => {
                return Some(Err(super::not_a_number(name)));
            }
            ("M", rest) => (library::constant(rest)?, DOUBLE),
            ("FLT", rest) => {
                (library::limit(&rest.replace("MIN", "MIN_POSITIVE"), FloatWidth::Single)?, FLOAT)
            }
            ("DBL", rest) => {
                (library::limit(&rest.replace("MIN", "MIN_POSITIVE"), FloatWidth::Double)?, DOUBLE)
            }
            (kind, end @ ("MIN" | "MAX")) => {
                let ty = match kind {
                    "INT" | "RAND" => "int",
                    "UINT" => "unsigned",
                    "LONG" | "LLONG" => "long",
                    "ULONG" | "ULLONG" => "unsigned long",
                    "SHRT" => "short",
                    "USHRT" => "unsigned short",
                    "UCHAR" => "unsigned char",
                    _ => &format!("{}_t", kind.to_ascii_lowercase()),
                };
                let ty = type_of(ty)?;
                let [least, most] = ty.as_integer()?.ends()?;
                return Some(Ok(
                    code.number(if end == "MIN" { least } else { most }.into(), promotion(ty))
                ));
            }
            _ => return None,
        };
        code.named_constant(formula, ty).map(Ok)
    }

    fn prefix(&self, code: &mut Builder, prefix: Prefix, x: Operand) -> Built<Operand> {
        let x = promoted(code, x.step);
        Ok(match prefix {
            Prefix::Plus => x,
            Prefix::Minus => super::negated(code, x, excess(x.ty())),
            Prefix::Not => super::compare_with_zero(code, Relation::Equal, x),
            Prefix::Invert if x.ty().is_integer() => super::inverted(code, x),
            Prefix::Invert => return Err(super::needs_integers(Infix::And, "`(int)x`")),
        }
        .into())
    }

    fn infix(&self, code: &mut Builder, infix: Infix, x: Operand, y: Operand) -> Built<CodeValue> {
        let is_integer = x.ty().is_integer() && y.ty().is_integer();
        Ok(match (
            infix,
            super::integer_operation(infix).filter(|_| is_integer),
            super::float_operation(infix),
        ) {
            (_, Some(op @ (IntegerOp::ShiftLeft | IntegerOp::ShiftRight)), _) => {
                let x = promoted(code, x.step);
                super::shifted(code, op, x, y.step, Excess::Fail, excess(x.ty()))
            }
            (Infix::Compare(relation), ..) => {
                let [x, y] = balanced(code, x.step, y.step);
                code.compare(relation, x, y)
            }
            (_, Some(op), _) => {
                let [x, y] = balanced(code, x.step, y.step);
                code.integer(op, x, y, excess(x.ty()))
            }
            (_, _, Some(op)) => {
                let [x, y] = balanced(code, x.step, y.step);
                code.binary(op, x, y, Excess::Pass)
            }
            _ => return Err(super::needs_integers(infix, "`(int)x`, or call `fmod` or `pow`")),
        }
        .into())
    }

    fn call(&self, code: &mut Builder, name: &str, arguments: &[Operand]) -> Built<CodeValue> {
        let steps: Vec<Step> = arguments.iter().map(|x| x.step).collect();
        let value = match (name, &steps[..]) {
            ("abs" | "labs" | "llabs", &[x]) => {
                let x = converted(code, x, if name == "abs" { INT } else { LONG });
                Some(super::absolute(code, x, Excess::Fail))
            }
            ("INT32_C" | "UINT32_C" | "INT64_C" | "UINT64_C", &[x]) => {
                let ty = type_of(&name.to_ascii_lowercase().replace("_c", "_t"));
                ty.map(|ty| converted(code, x, ty))
            }
            // The usual macros: `a < b ? a : b`.
            ("min" | "MIN" | "max" | "MAX", &[x, y]) => {
                let ([x, y], is_min) = (balanced(code, x, y), name.eq_ignore_ascii_case("min"));
                Some(match x.ty().is_integer() {
                    true => code.integer(
                        if is_min { IntegerOp::Min } else { IntegerOp::Max },
                        x,
                        y,
                        Excess::Pass,
                    ),
                    false => code.binary(
                        if is_min { BinaryOp::Min } else { BinaryOp::Max }(NanRule::First),
                        y,
                        x,
                        Excess::Pass,
                    ),
                })
            }
            _ => {
                let narrow = || Some((routine(name.strip_suffix('f')?)?, FLOAT));
                let found = routine(name).map(|routine| (routine, DOUBLE)).or_else(narrow);
                let value =
                    found.and_then(|(routine, ty)| routine.call(code, &steps, ty, Excess::Pass));
                let gives_long =
                    matches!(found, Some((Routine::Round(_), _))) && name.starts_with('l');
                value.map(|value| if gives_long { converted(code, value, LONG) } else { value })
            }
        };
        let known = "the functions of math.h for `float` and `double`, such as `floor`, `lround`, `sqrt` and `log`";
        value.map(CodeValue::from).ok_or_else(|| super::unknown_function(name, steps.len(), known))
    }

    fn cast(&self, code: &mut Builder, ty: &TypeName, x: Operand) -> Built<Operand> {
        Ok(converted(code, x.step, self.named_type(&ty.name)?).into())
    }

    fn logical_value(&self, code: &mut Builder, x: Operand) -> Built<Operand> {
        Ok(super::is_nonzero(code, x.step).into())
    }

    fn common_type(&self, x: Operand, y: Operand) -> Built<Option<Type>> {
        Ok((x.ty() != y.ty()).then(|| common(x.ty(), y.ty())))
    }
}
