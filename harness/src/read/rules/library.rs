//! The math functions that the languages share, by their names in C.

use nestfloor::code::{BinaryOp, Builder, Excess, Expression as Step, Type};
use nestfloor::reference::FloatWidth;
use nestfloor::{Function, PairFunction, Rounding};

/// A function of floats.
#[derive(Clone, Copy)]
pub(super) enum Routine {
    Abs,
    Round(Rounding),
    Of(Function),
    OfTwo(BinaryOp),
    Fused,
    /// A product with the quotient of these two constants, which is rounded.
    Scale([&'static str; 2]),
}

pub(super) const DEGREES: Routine = Routine::Scale(["180", "pi"]);
pub(super) const RADIANS: Routine = Routine::Scale(["pi", "180"]);

pub(super) fn routine(name: &str) -> Option<Routine> {
    use Routine::{Of, OfTwo, Round};
    Some(match name {
        "fabs" => Routine::Abs,
        "floor" => Round(Rounding::Down),
        "ceil" => Round(Rounding::Up),
        "trunc" => Round(Rounding::TowardZero),
        "sqrt" => Of(Function::Root(2)),
        "cbrt" => Of(Function::Root(3)),
        "exp" => Of(Function::Exp),
        "exp2" => Of(Function::Exp2),
        "expm1" => Of(Function::ExpMinusOne),
        "log" => Of(Function::Log),
        "log2" => Of(Function::Log2),
        "log10" => Of(Function::Log10),
        "log1p" => Of(Function::LogOnePlus),
        "sin" => Of(Function::Sin),
        "cos" => Of(Function::Cos),
        "tan" => Of(Function::Tan),
        "asin" => Of(Function::Asin),
        "acos" => Of(Function::Acos),
        "atan" => Of(Function::Atan),
        "sinh" => Of(Function::Sinh),
        "cosh" => Of(Function::Cosh),
        "tanh" => Of(Function::Tanh),
        "asinh" => Of(Function::Asinh),
        "acosh" => Of(Function::Acosh),
        "atanh" => Of(Function::Atanh),
        "pow" => OfTwo(BinaryOp::Pow),
        "fmod" => OfTwo(BinaryOp::Apply(PairFunction::Remainder)),
        "hypot" => OfTwo(BinaryOp::Apply(PairFunction::Hypot)),
        "atan2" => OfTwo(BinaryOp::Apply(PairFunction::Atan2)),
        "copysign" => OfTwo(BinaryOp::Apply(PairFunction::CopySign)),
        "fma" => Routine::Fused,
        _ => return None,
    })
}

impl Routine {
    /// Its value on `arguments`, each brought to the float type `ty`. `None` for the wrong number of them.
    pub(super) fn call(
        self,
        code: &mut Builder,
        arguments: &[Step],
        ty: Type,
        excess: Excess,
    ) -> Option<Step> {
        let floats: Vec<Step> = arguments.iter().map(|&x| code.convert(x, ty, excess)).collect();
        Some(match (self, &floats[..]) {
            (Self::Abs, &[x]) => code.abs(x),
            (Self::Round(rounding), &[x]) => code.round(rounding, x),
            (Self::Of(function), &[x]) => code.apply(function, x, excess),
            (Self::OfTwo(op), &[x, y]) => code.binary(op, x, y, excess),
            (Self::Fused, &[x, y, z]) => code.fused(x, y, z),
            (Self::Scale([above, below]), &[x]) => {
                let (above, below) =
                    (code.named_constant(above, ty)?, code.named_constant(below, ty)?);
                let scale = code.binary(BinaryOp::Div, above, below, Excess::Pass);
                code.binary(BinaryOp::Mul, x, scale, Excess::Pass)
            }
            _ => return None,
        })
    }
}

/// log x / log `base`, on floats.
pub(super) fn log_to_base(code: &mut Builder, x: Step, base: Step) -> Step {
    let [above, below] = [x, base].map(|x| code.apply(Function::Log, x, Excess::Pass));
    code.binary(BinaryOp::Div, above, below, Excess::Pass)
}

/// The formula of a mathematical constant, by its name in Rust or JavaScript.
pub(super) fn constant(name: &str) -> Option<&'static str> {
    Some(match name {
        "PI" => "pi",
        "TAU" => "2*pi",
        "E" => "e",
        "SQRT_2" | "SQRT2" => "sqrt(2)",
        "FRAC_1_SQRT_2" | "SQRT1_2" => "1/sqrt(2)",
        "LN_2" | "LN2" => "log(2)",
        "LN_10" | "LN10" => "log(10)",
        "LOG2_E" | "LOG2E" => "1/log(2)",
        "LOG10_E" | "LOG10E" => "1/log(10)",
        "LOG2_10" => "log2(10)",
        "LOG10_2" => "log10(2)",
        "FRAC_PI_2" | "PI_2" => "pi/2",
        "FRAC_PI_3" => "pi/3",
        "FRAC_PI_4" | "PI_4" => "pi/4",
        "FRAC_PI_6" => "pi/6",
        "FRAC_PI_8" => "pi/8",
        "FRAC_1_PI" | "1_PI" => "1/pi",
        "FRAC_2_PI" | "2_PI" => "2/pi",
        "FRAC_2_SQRT_PI" | "2_SQRTPI" => "2/sqrt(pi)",
        _ => return None,
    })
}

/// The formula of a float type's gap above 1, its greatest number or its least normal one.
pub(super) fn limit(name: &str, width: FloatWidth) -> Option<&'static str> {
    let [single, double] = match name {
        "EPSILON" => ["2^-23", "2^-52"],
        "MAX" => ["2^128-2^104", "2^1024-2^971"],
        "MIN_POSITIVE" => ["2^-126", "2^-1022"],
        _ => return None,
    };
    Some(if width == FloatWidth::Single { single } else { double })
}
