//! Python's arithmetic: unbounded integers, doubles, and exceptions.

use nestfloor::code::{
    BinaryOp, Builder, Excess, Expression as Step, FloatType, IntegerOp, IntegerType, Library,
    NanRule, Type,
};
use nestfloor::reference::{Binary, FloatWidth, Node, Relation, Unary};
use nestfloor::{Function, Rounding, Unable};
use rug::Integer;

use super::super::tree::{Infix, Prefix, TypeName};
use super::library::{self, Routine};
use super::{Built, CodeValue, Operand, Rules, Site, numbers, numpy};

pub(super) const INT: Type = Type::Integer(IntegerType::UNBOUNDED);
pub(super) const FLOAT: Type = Type::Float(FloatType::new(FloatWidth::Double, Library::Python));

/// A `bool` is an integer of one bit until arithmetic needs it as an `int`.
pub(super) struct Python;

/// `float(x)`.
pub(super) fn float(code: &mut Builder, x: Step) -> Step {
    code.convert(x, FLOAT, Excess::Fail)
}

/// `int(x)`.
pub(super) fn int(code: &mut Builder, x: Step) -> Step {
    code.convert(x, INT, Excess::Fail)
}

/// Whether the integer `x` is sure to be at most 2^`bits` in size.
fn is_below(code: &Builder, x: Step, bits: u32) -> bool {
    let end = Integer::from(1) << bits;
    code.is_within(x, Some(&-end.clone()), Some(&end))
}

/// An integer and a float are compared exactly. Their order is that of the floats, unless those are equal.
fn compare(code: &mut Builder, relation: Relation, x: Step, y: Step) -> Step {
    if x.ty().is_integer() == y.ty().is_integer() {
        return code.compare(relation, x, y);
    }
    let is_short = is_below(code, if x.ty().is_integer() { x } else { y }, f64::MANTISSA_DIGITS);
    let [near_x, near_y] = [x, y].map(|x| code.convert(x, FLOAT, Excess::Pass));
    let of_floats = code.compare(relation, near_x, near_y);
    if is_short {
        return of_floats;
    }
    let are_equal = code.compare(Relation::Equal, near_x, near_y);
    let of_integers = |code: &mut Builder| {
        let [x, y] = [x, y].map(|x| int(code, x));
        code.compare(relation, x, y)
    };
    super::either(code, are_equal, of_integers, |_| of_floats).meaning(of_floats.node())
}

/// A negative exponent makes it a power of floats.
fn integer_power(code: &mut Builder, x: Step, y: Step) -> CodeValue {
    let of_integers = |code: &mut Builder| code.integer(IntegerOp::Pow, x, y, Excess::Fail);
    let of_floats = |code: &mut Builder| {
        Routine::OfTwo(BinaryOp::Pow).call(code, &[x, y], FLOAT, Excess::Fail).expect("two")
    };
    if code.is_within(y, Some(&Integer::ZERO), None) {
        return of_integers(code).into();
    }
    if code.is_within(y, None, Some(Integer::NEG_ONE)) {
        return of_floats(code).into();
    }
    let is_negative = super::compare_with_zero(code, Relation::Less, y);
    let [then, otherwise] = super::branching(code, is_negative, of_floats, of_integers);
    CodeValue::choice(code, is_negative, then.into(), otherwise.into())
}

/// `n.bit_length()`.
fn bit_length(code: &mut Builder, n: Step) -> Step {
    let size = super::absolute(code, n, Excess::Fail);
    let [one, two] = [1, 2].map(|x| super::whole(code, x, INT));
    let twice = code.integer(IntegerOp::Mul, two, size, Excess::Fail);
    let odd = code.integer(IntegerOp::Add, twice, one, Excess::Fail);
    code.integer(IntegerOp::Log, odd, two, Excess::Fail)
}

/// A logarithm. For an integer past the doubles, m·2^e, it is log m + e·log 2.
fn logarithm(code: &mut Builder, function: Function, x: Step) -> Step {
    let of_float = |code: &mut Builder| {
        let x = float(code, x);
        code.apply(function, x, Excess::Fail)
    };
    // Below 2^1023 it converts to a finite double.
    if !x.ty().is_integer() || is_below(code, x, 1023) {
        return of_float(code);
    }
    let x = int(code, x);
    // Half a last place below 2^1024, from where it rounds up to that.
    let least_infinite = (Integer::from(1) << 1024u32) - (Integer::from(1) << 970u32);
    let end = code.number(least_infinite.into(), INT);
    let fits = code.compare(Relation::Less, x, end);
    let in_parts = |code: &mut Builder| {
        // The exponent is that of x once it is rounded, which adding half a last place shows. That is its
        // 54th bit.
        let [one, digits] = [1, 54].map(|x| super::whole(code, x, INT));
        let length = bit_length(code, x);
        let below = code.integer(IntegerOp::Sub, length, digits, Excess::Fail);
        let half = code.integer(IntegerOp::ShiftLeft, one, below, Excess::Fail);
        let raised = code.integer(IntegerOp::Add, x, half, Excess::Fail);
        let exponent = bit_length(code, raised);
        let scale = code.integer(IntegerOp::ShiftLeft, one, exponent, Excess::Fail);
        let (m, two, exponent) =
            (code.quotient(x, scale, FLOAT), super::whole(code, 2, FLOAT), float(code, exponent));
        let [of_m, of_two] = [m, two].map(|x| code.apply(function, x, Excess::Fail));
        let product = code.binary(BinaryOp::Mul, of_two, exponent, Excess::Pass);
        code.binary(BinaryOp::Add, of_m, product, Excess::Pass)
    };
    let [near, far] = super::branching(code, fits, of_float, in_parts);
    code.select(fits, near, far).meaning(near.node())
}

/// `math.floor`, `round` and the like, which give an `int`.
fn rounded(code: &mut Builder, rounding: Rounding, x: Step) -> Step {
    let whole = if x.ty().is_integer() { x } else { code.round(rounding, x) };
    int(code, whole)
}

/// The multiple of s = 10^−`places` that is nearest to the integer `n`. Rounding halves up gives
/// q = (2n + s) // 2s, which is one too many where that is odd and the division is exact.
fn integer_to_places(code: &mut Builder, n: Step, places: Step) -> Step {
    let [zero, two, ten] = [0, 2, 10].map(|x| super::whole(code, x, INT));
    let opposite = super::negated(code, places, Excess::Fail);
    let mut step = |op, x, y| code.integer(op, x, y, Excess::Fail);
    let zeros = step(IntegerOp::Max, opposite, zero);
    let scale = step(IntegerOp::Pow, ten, zeros);
    let [twice, divisor] = [n, scale].map(|x| step(IntegerOp::Mul, two, x));
    let (raised, period) = (step(IntegerOp::Add, twice, scale), step(IntegerOp::Mul, two, divisor));
    let (up, rest) =
        (step(IntegerOp::FloorQuotient, raised, divisor), step(IntegerOp::Modulo, raised, period));
    let is_over = code.compare(Relation::Equal, rest, divisor);
    let even = code.integer(IntegerOp::Sub, up, is_over, Excess::Fail);
    let ratio = code.formula().add(Node::Binary(Binary::Div, n.node(), scale.node()));
    let meant = code.formula().add(Node::Unary(Unary::RoundEven, ratio));
    code.integer(IntegerOp::Mul, even.meaning(meant), scale, Excess::Fail)
}

fn to_places(code: &mut Builder, x: Operand, places: Step) -> Built<Operand> {
    /// Beyond so many places on either side, more change no double.
    const MOST_PLACES: i32 = 400;
    if !places.ty().is_integer() {
        return Err(super::Reason::Values(
            "the places must be an integer: write `int(…)` around them".to_owned(),
        ));
    }
    if x.is_numpy {
        return numpy::to_places(code, x, places);
    }
    let places = int(code, places);
    if x.ty().is_integer() {
        let n = int(code, x.step);
        let is_unchanged = code.is_within(places, Some(&Integer::ZERO), None);
        return Ok(if is_unchanged { n } else { integer_to_places(code, n, places) }.into());
    }
    let [least, most] = [-MOST_PLACES, MOST_PLACES].map(|x| super::whole(code, x, INT));
    let raised = code.integer(IntegerOp::Max, places, least, Excess::Pass);
    let bounded = code.integer(IntegerOp::Min, raised, most, Excess::Pass).meaning(places.node());
    let places = float(code, bounded);
    Ok(code.binary(BinaryOp::ToPlaces(Rounding::HalfEven), x.step, places, Excess::Fail).into())
}

impl Python {
    /// `min` or `max`, which gives one of its arguments in that argument's own type.
    fn extreme(
        &self,
        code: &mut Builder,
        is_min: bool,
        best: Operand,
        rest: &[Operand],
    ) -> Built<CodeValue> {
        let Some((&next, rest)) = rest.split_first() else { return Ok(best.into()) };
        if best.has_type_of(next) {
            let step = match best.ty().is_integer() {
                true => code.integer(
                    if is_min { IntegerOp::Min } else { IntegerOp::Max },
                    best.step,
                    next.step,
                    Excess::Pass,
                ),
                false => code.binary(
                    if is_min { BinaryOp::Min } else { BinaryOp::Max }(NanRule::First),
                    best.step,
                    next.step,
                    Excess::Pass,
                ),
            };
            return self.extreme(code, is_min, Operand { step, ..best }, rest);
        }
        // Each one doubles the branches.
        if rest.len() > 4 {
            return Err("`min` and `max` take up to six numbers of mixed types: write `float(…)` around the integers".into());
        }
        let relation = Infix::Compare(if is_min { Relation::Less } else { Relation::Greater });
        let CodeValue::One(Operand { step: is_better, .. }) =
            self.infix(code, relation, next, best)?
        else {
            unreachable!("a comparison has one type")
        };
        let [then, otherwise] = super::branching(
            code,
            is_better,
            |code| self.extreme(code, is_min, next, rest),
            |code| self.extreme(code, is_min, best, rest),
        );
        Ok(CodeValue::choice(code, is_better, then?, otherwise?))
    }
}

/// A function of the `math` module.
fn math(code: &mut Builder, name: &str, arguments: &[Step]) -> Built<Option<Step>> {
    let mut of_integers =
        |op, x: Step, y: Option<Step>| match arguments.iter().all(|x| x.ty().is_integer()) {
            true => {
                let (x, y) = (int(code, x), y.unwrap_or_else(|| super::whole(code, 2, INT)));
                Ok(Some(code.integer(op, x, y, Excess::Fail)))
            }
            false => Err(super::Reason::Values(format!(
                "`{name}` takes integers: write `int(…)` around its argument"
            ))),
        };
    let routine = match (name, arguments) {
        ("isqrt", &[x]) => return of_integers(IntegerOp::Root, x, None),
        ("factorial", &[x]) => return of_integers(IntegerOp::Factorial, x, None),
        ("comb", &[x, y]) => return of_integers(IntegerOp::Binomial, x, Some(y)),
        ("log", &[x, base]) => {
            let [above, below] = [x, base].map(|x| logarithm(code, Function::Log, x));
            return Ok(Some(code.binary(BinaryOp::Div, above, below, Excess::Fail)));
        }
        ("degrees", _) => Some(library::DEGREES),
        ("radians", _) => Some(library::RADIANS),
        _ => library::routine(name),
    };
    Ok(match (routine, arguments) {
        (Some(Routine::Round(rounding)), &[x]) => Some(rounded(code, rounding, x)),
        (
            Some(Routine::Of(function @ (Function::Log | Function::Log2 | Function::Log10))),
            &[x],
        ) => Some(logarithm(code, function, x)),
        _ => routine.and_then(|routine| routine.call(code, arguments, FLOAT, Excess::Fail)),
    })
}

impl Rules for Python {
    fn failure(&self) -> Unable {
        Unable::Exception
    }

    fn input_type(&self, _: &str, are_integers: bool) -> Type {
        if are_integers { INT } else { FLOAT }
    }

    fn named_type(&self, name: &str) -> Built<Type> {
        numpy::type_of(name.trim_start_matches("np.")).ok_or_else(|| {
            format!("the type `{name}` is not supported: write `int`, `float`, `np.float32` or one of NumPy's integer types").into()
        })
    }

    fn literal(&self, code: &mut Builder, text: &str, _: &Site) -> Built<Operand> {
        let literal = numbers::literal(text, false)?;
        Ok(code.number(literal.value, if literal.is_float { FLOAT } else { INT }).into())
    }

    fn constant(&self, code: &mut Builder, name: &str) -> Option<Built<Step>> {
        let formula = match name.trim_start_matches("math.").trim_start_matches("np.") {
            "inf" | "nan" => return Some(Err(super::not_a_number(name))),
            "pi" => "pi",
            "e" => "e",
            "tau" if name != "tau" => "2*pi",
            "sys.float_info.epsilon" => library::limit("EPSILON", FloatWidth::Double)?,
            "sys.float_info.max" => library::limit("MAX", FloatWidth::Double)?,
            _ => return None,
        };
        code.named_constant(formula, FLOAT).map(Ok)
    }

    fn prefix(&self, code: &mut Builder, prefix: Prefix, x: Operand) -> Built<Operand> {
        if prefix == Prefix::Not {
            return Ok(super::compare_with_zero(code, Relation::Equal, x.step).into());
        }
        let own = if x.ty().is_integer() && !x.is_numpy { int(code, x.step) } else { x.step };
        let step = match prefix {
            Prefix::Minus => super::negated(code, own, Excess::Wrap),
            Prefix::Invert if own.ty().is_integer() => super::inverted(code, own),
            Prefix::Invert => return Err(super::needs_integers(Infix::And, "`int(x)`")),
            Prefix::Plus | Prefix::Not => own,
        };
        Ok(Operand { step, ..x })
    }

    fn infix(&self, code: &mut Builder, infix: Infix, x: Operand, y: Operand) -> Built<CodeValue> {
        if x.is_numpy || y.is_numpy {
            return numpy::infix(code, infix, x, y).map(CodeValue::One);
        }
        if let Infix::Compare(relation) = infix {
            return Ok(compare(code, relation, x.step, y.step).into());
        }
        if x.ty().is_integer() && y.ty().is_integer() {
            let [x, y] = [x, y].map(|x| int(code, x.step));
            return Ok(match (infix, integer_operation(infix)) {
                (Infix::Power, _) => integer_power(code, x, y),
                (_, Some(op)) => code.integer(op, x, y, Excess::Fail).into(),
                (_, None) => code.quotient(x, y, FLOAT).into(),
            });
        }
        let op = float_operation(infix)?;
        let [x, y] = [x, y].map(|x| float(code, x.step));
        let raises = !matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul);
        Ok(code.binary(op, x, y, if raises { Excess::Fail } else { Excess::Pass }).into())
    }

    fn call(&self, code: &mut Builder, name: &str, arguments: &[Operand]) -> Built<CodeValue> {
        let steps: Vec<Step> = arguments.iter().map(|x| x.step).collect();
        let value: Option<Operand> = match (name, arguments) {
            ("pow", &[x, y]) => return self.infix(code, Infix::Power, x, y),
            ("min" | "max", &[first, _, ..]) => {
                return self.extreme(code, name == "min", first, &arguments[1..]);
            }
            ("int", &[x]) => Some(int(code, x.step).into()),
            ("float", &[x]) => Some(float(code, x.step).into()),
            ("bool", &[x]) => Some(super::is_nonzero(code, x.step).into()),
            ("abs", &[x]) => {
                let x = self.prefix(code, Prefix::Plus, x)?;
                Some(Operand { step: super::absolute(code, x.step, Excess::Wrap), ..x })
            }
            ("round", &[x]) => Some(rounded(code, Rounding::HalfEven, x.step).into()),
            ("round", &[x, places]) => Some(to_places(code, x, places.step)?),
            ("np.round" | "np.around", &[x, places]) => {
                let x = numpy::scalar(code, x);
                Some(to_places(code, x, places.step)?)
            }
            (".is_integer", &[x]) if !x.ty().is_integer() => {
                Some(super::is_whole(code, x.step).into())
            }
            ("divmod", _) => {
                return Err(
                    "`divmod` gives a tuple, which is not supported: write `//` and `%`".into()
                );
            }
            (".bit_length", &[x]) if x.ty().is_integer() => {
                let x = int(code, x.step);
                Some(bit_length(code, x).into())
            }
            _ => match name.strip_prefix("np.") {
                Some(name) => numpy::call(code, name, arguments)?,
                None => math(code, name.strip_prefix("math.").unwrap_or(name), &steps)?
                    .map(Operand::from),
            },
        };
        let known =
            "`int`, `round`, `min`, `max`, `abs` or the usual functions of `math` and NumPy";
        value.map(CodeValue::One).ok_or_else(|| super::unknown_function(name, steps.len(), known))
    }

    /// `x.astype(…)`.
    fn cast(&self, code: &mut Builder, ty: &TypeName, x: Operand) -> Built<Operand> {
        let x = numpy::scalar(code, x);
        Ok(numpy::converted(code, x, self.named_type(&ty.name)?))
    }
}

/// What an operator does to two integers, if that gives an integer.
pub(super) fn integer_operation(infix: Infix) -> Option<IntegerOp> {
    match infix {
        Infix::Divide => None,
        Infix::FloorDivide => Some(IntegerOp::FloorQuotient),
        Infix::Remainder => Some(IntegerOp::Modulo),
        Infix::Power => Some(IntegerOp::Pow),
        _ => super::integer_operation(infix),
    }
}

pub(super) fn float_operation(infix: Infix) -> Built<BinaryOp> {
    match infix {
        Infix::FloorDivide => Ok(BinaryOp::FloorQuotient),
        Infix::Remainder => Ok(BinaryOp::Modulo),
        _ => super::float_operation(infix)
            .ok_or_else(|| super::needs_integers(infix, "`int(x)`, or `**` for a power")),
    }
}
