//! NumPy 2's scalars: integers that wrap around, floats that raise nothing, and Python's own numbers
//! taking the type of their neighbour.

use nestfloor::code::{
    BinaryOp, Builder, Excess, Expression as Step, FloatType, IntegerOp, IntegerType, Library,
    NanRule, Type,
};
use nestfloor::reference::FloatWidth;
use nestfloor::{Rounding, Unable};

use super::super::tree::Infix;
use super::library::{self, Routine};
use super::{Built, Operand, TRUTH, python};

const FLOAT32: Type = Type::Float(FloatType::new(FloatWidth::Single, Library::C));
const FLOAT64: Type = Type::Float(FloatType::new(FloatWidth::Double, Library::C));
const INT64: Type = Type::Integer(IntegerType::signed(64));

fn own(step: Step) -> Operand {
    Operand { step, is_numpy: true }
}

pub(super) fn type_of(name: &str) -> Option<Type> {
    Some(match name {
        "float32" | "single" => FLOAT32,
        "float64" | "double" | "float" => FLOAT64,
        "int" | "int_" | "intp" | "longlong" => INT64,
        "bool" | "bool_" => TRUTH,
        _ => {
            let bits = name.trim_start_matches('u').strip_prefix("int")?.parse().ok();
            let bits = bits.filter(|bits| [8, 16, 32, 64].contains(bits))?;
            Type::Integer(if name.starts_with('u') {
                IntegerType::unsigned(bits)
            } else {
                IntegerType::signed(bits)
            })
        }
    })
}

/// The type that a number of Python's own has in NumPy.
fn default_type(x: Operand) -> Type {
    match x.ty() {
        ty if x.is_numpy || ty == TRUTH => ty,
        ty if ty.is_integer() => INT64,
        _ => FLOAT64,
    }
}

pub(super) fn scalar(code: &mut Builder, x: Operand) -> Operand {
    converted(code, x, default_type(x))
}

/// One of NumPy's integers wraps around into another, and so does one of its floats on the way through 32
/// bits to a shorter type. Any other number must fit.
pub(super) fn converted(code: &mut Builder, x: Operand, ty: Type) -> Operand {
    own(match (x.ty(), ty) {
        (_, TRUTH) => super::is_nonzero(code, x.step),
        (Type::Integer(_), Type::Integer(_)) if x.is_numpy => {
            code.convert(x.step, ty, Excess::Wrap)
        }
        (Type::Float(_), Type::Integer(to)) if x.is_numpy && to.bits() < Some(32) => {
            let wide = code.convert(x.step, Type::Integer(IntegerType::signed(32)), Excess::Fail);
            code.convert(wide, ty, Excess::Wrap)
        }
        (_, Type::Integer(_)) => code.convert(x.step, ty, Excess::Fail),
        // Python's integers go by way of a double.
        _ if !x.is_numpy => {
            let double = python::float(code, x.step);
            code.convert(double, ty, Excess::Pass)
        }
        _ => code.convert(x.step, ty, Excess::Pass),
    })
}

/// The least float type that is safe for the numbers of `ty`.
fn float_for(ty: Type) -> Type {
    match ty.as_integer() {
        Some(integer) if integer.bits() <= Some(16) => FLOAT32,
        Some(_) => FLOAT64,
        None => ty,
    }
}

fn common(x: Operand, y: Operand) -> Type {
    let (own, other) = if x.is_numpy || !y.is_numpy { (x, y) } else { (y, x) };
    let (a, b) = (default_type(own), default_type(other));
    match (a.as_integer(), b.as_integer()) {
        _ if a == TRUTH || b == TRUTH => {
            if a == TRUTH {
                b
            } else {
                a
            }
        }
        (None, _) | (_, Some(_)) if own.is_numpy && !other.is_numpy => a,
        (Some(a), Some(b)) => {
            // The bits that a signed type needs for each.
            let need = |ty: IntegerType| ty.bits().unwrap_or(64) << u32::from(!ty.is_signed());
            match need(a).max(need(b)) {
                _ if a.is_signed() == b.is_signed() => {
                    Type::Integer(std::cmp::max_by_key(a, b, |ty| ty.bits()))
                }
                ..=64 => Type::Integer(IntegerType::signed(need(a).max(need(b)))),
                _ => FLOAT64,
            }
        }
        _ if float_for(a) == FLOAT32 && float_for(b) == FLOAT32 => FLOAT32,
        _ => FLOAT64,
    }
}

pub(super) fn infix(code: &mut Builder, infix: Infix, x: Operand, y: Operand) -> Built<Operand> {
    let are_integers = x.ty().is_integer() && y.ty().is_integer();
    let ty = match infix {
        Infix::Compare(relation) if are_integers => {
            return Ok(own(code.compare(relation, x.step, y.step)));
        }
        Infix::Divide if are_integers => FLOAT64,
        _ => common(x, y),
    };
    if ty == TRUTH && !matches!(infix, Infix::And | Infix::Or | Infix::Xor) {
        return Err(
            "arithmetic on two of NumPy's booleans is not supported: write `int(…)` around one"
                .into(),
        );
    }
    let [x, y] = [x, y].map(|x| converted(code, x, ty).step);
    Ok(own(match (infix, python::integer_operation(infix).filter(|_| ty.is_integer())) {
        (Infix::Compare(relation), _) => code.compare(relation, x, y),
        (_, Some(op)) => code.integer(op, x, y, Excess::Wrap),
        (_, None) => code.binary(python::float_operation(infix)?, x, y, Excess::Pass),
    }))
}

/// NumPy scales by a power of 10 in the float's own type, rounds, and scales back.
pub(super) fn to_places(code: &mut Builder, x: Operand, places: Step) -> Built<Operand> {
    let places = code.constant(places).and_then(|places| places.as_integer()?.to_i32());
    // Up to 10^22 a double holds the scale.
    let places = places
        .filter(|places| places.abs() <= 22)
        .ok_or("NumPy's places must be a literal from -22 to 22")?;
    if x.ty().is_integer() {
        return (places >= 0).then_some(x).ok_or_else(|| {
            "NumPy rounds this integer as a float: write `np.float64(…)` around it".into()
        });
    }
    let scale = code.named_constant(&format!("10^{}", places.abs()), x.ty()).expect("a constant");
    let (there, back) =
        if places < 0 { (BinaryOp::Div, BinaryOp::Mul) } else { (BinaryOp::Mul, BinaryOp::Div) };
    let scaled = code.binary(there, x.step, scale, Excess::Pass);
    let whole = code.round(Rounding::HalfEven, scaled);
    Ok(own(code.binary(back, whole, scale, Excess::Pass)))
}

fn extreme(code: &mut Builder, is_min: bool, rule: NanRule, x: Operand, y: Operand) -> Operand {
    let ty = common(x, y);
    let [x, y] = [x, y].map(|x| converted(code, x, ty).step);
    own(match ty.is_integer() {
        true => {
            code.integer(if is_min { IntegerOp::Min } else { IntegerOp::Max }, x, y, Excess::Pass)
        }
        false => code.binary(
            if is_min { BinaryOp::Min } else { BinaryOp::Max }(rule),
            x,
            y,
            Excess::Pass,
        ),
    })
}

/// All three share one type. A Python integer that is beyond it, on its own side, bounds nothing.
fn clip(code: &mut Builder, x: Operand, [least, most]: [Operand; 2]) -> Operand {
    let mut x = scalar(code, x);
    for bound in if least.is_numpy { [least, most] } else { [most, least] } {
        x = converted(code, x, common(x, bound));
    }
    let ends = x.ty().as_integer().and_then(IntegerType::ends);
    for (mut bound, is_min) in [(least, false), (most, true)] {
        if let Some(ends) = ends.as_ref().filter(|_| !bound.is_numpy && bound.ty() == python::INT) {
            let end = code.number(ends[usize::from(is_min)].clone().into(), python::INT);
            let op = if is_min { IntegerOp::Min } else { IntegerOp::Max };
            bound.step = code.integer(op, bound.step, end, Excess::Pass).meaning(bound.step.node());
        }
        x = extreme(code, is_min, NanRule::Spread, x, bound);
    }
    x
}

/// `np.name(arguments)`, if that is known.
pub(super) fn call(
    code: &mut Builder,
    name: &str,
    arguments: &[Operand],
) -> Built<Option<Operand>> {
    let operator = match name {
        "add" => Some(Infix::Add),
        "subtract" => Some(Infix::Subtract),
        "multiply" | "square" => Some(Infix::Multiply),
        "divide" | "true_divide" => Some(Infix::Divide),
        "floor_divide" => Some(Infix::FloorDivide),
        "mod" | "remainder" => Some(Infix::Remainder),
        "power" | "pow" => Some(Infix::Power),
        _ => None,
    };
    Ok(Some(match (name, arguments, operator, type_of(name)) {
        ("square", &[x], Some(operator), _) => infix(code, operator, x, x)?,
        (_, &[x, y], Some(operator), _) if name != "square" => infix(code, operator, x, y)?,
        (_, &[x], _, Some(ty)) => converted(code, x, ty),
        ("minimum" | "maximum", &[x, y], ..) => {
            extreme(code, name == "minimum", NanRule::Spread, x, y)
        }
        ("fmin" | "fmax", &[x, y], ..) => extreme(code, name == "fmin", NanRule::Skip, x, y),
        ("clip", &[x, least, most], ..) => clip(code, x, [least, most]),
        ("where", &[condition, x, y], ..) => {
            let (condition, ty) = (super::is_nonzero(code, condition.step), common(x, y));
            let [x, y] = [x, y].map(|x| converted(code, x, ty).step);
            own(code.select(condition, x, y))
        }
        ("abs" | "absolute", &[x], ..) => {
            let x = scalar(code, x);
            own(super::absolute(code, x.step, Excess::Wrap))
        }
        ("sign", &[x], ..) if !x.ty().is_integer() => {
            let x = scalar(code, x);
            own(code.sign(x.step))
        }
        ("sign", &[x], ..) => {
            let x = scalar(code, x).step;
            own(super::integer_sign(code, x))
        }
        ("floor" | "ceil" | "trunc" | "fix" | "round" | "around", &[x], ..)
            if x.ty().is_integer() =>
        {
            scalar(code, x)
        }
        ("fmod", &[x, y], ..) if common(x, y).is_integer() => {
            let [x, y] = [x, y].map(|side| converted(code, side, common(x, y)).step);
            own(code.integer(IntegerOp::Remainder, x, y, Excess::Wrap))
        }
        _ => return of_floats(code, name, arguments),
    }))
}

fn of_floats(code: &mut Builder, name: &str, arguments: &[Operand]) -> Built<Option<Operand>> {
    let routine = match name {
        "rint" | "round" | "around" => Some(Routine::Round(Rounding::HalfEven)),
        "fix" => Some(Routine::Round(Rounding::TowardZero)),
        "degrees" | "rad2deg" => Some(library::DEGREES),
        "radians" | "deg2rad" => Some(library::RADIANS),
        _ => library::routine(&name.replace("arc", "a")),
    };
    let (Some(routine), &[first, ..], &[.., last]) = (routine, arguments, arguments) else {
        return Ok(None);
    };
    let ty = common(first, last);
    if ty.as_integer().is_some_and(|ty| ty.bits() <= Some(8)) {
        return Err("NumPy works this out in float16, which is not supported: write `np.float32(…)` around its argument".into());
    }
    // Alone, one of Python's integers that no type of 64 bits holds is an object, which has no such function.
    if let &[Operand { step: x, is_numpy: false }] = arguments
        && x.ty() == python::INT
    {
        let [least, most] =
            [i128::from(i64::MIN), u64::MAX.into()].map(|end| code.number(end.into(), python::INT));
        super::fail_unless_ordered(code, least, x, Unable::Exception);
        super::fail_unless_ordered(code, x, most, Unable::Exception);
    }
    let steps: Vec<Step> =
        arguments.iter().map(|&x| converted(code, x, float_for(ty)).step).collect();
    Ok(routine.call(code, &steps, float_for(ty), Excess::Pass).map(own))
}
