//! Each function's rules against its exact value.

use nestfloor_reference::Binary;
use rug::Rational;

use super::*;
use crate::backends::Mpfr;
use crate::{Program, Unable};

/// Points near the ends of domains, near poles, and far from both.
fn points() -> impl Iterator<Item = Rational> {
    let sizes = [1, 300, 700, 990, 1023, 1030, 1600, 1615, 3000, 4800, 20_000];
    sizes.into_iter().flat_map(|size| [size, -size]).map(|x| Rational::from((x, 1024)))
}

fn functions() -> impl Iterator<Item = Function> {
    Function::TABLED.iter().copied().chain([Function::Root(3), Function::Root(4)])
}

fn value(function: Function, x: &Rational) -> Option<Float> {
    let value = function.exact(&x.clone().into(), Precision::default()).ok()?;
    Some(value.to_float(200, Precision::default()).unwrap())
}

#[test]
fn every_function_of_the_language_has_a_home() {
    let unary = Unary::ALL
        .iter()
        .map(|op| format!("{}(n/{})", op.name(), if *op == Unary::Atanh { 2 } else { 1 }));
    let named = Binary::ALL.iter().filter(|op| op.name().len() > 1);
    for text in unary.chain(named.map(|op| format!("{}(n,n)", op.name()))) {
        let term = text.parse::<Program>().unwrap().evaluate(&Mpfr::new(80).unwrap(), &1.into());
        assert_ne!(term.err(), Some(Unable::Lacks), "{text}");
    }
}

#[test]
fn each_type_has_the_same_function() {
    for (function, x) in functions().flat_map(|function| points().map(move |x| (function, x))) {
        let (Some(want), near) = (value(function, &x), x.to_f64()) else { continue };
        let is_near = |got: Float, bits: u32| ((got - &want) / &want).abs() << bits < 1;
        for library in [Library::C, Library::Python, Library::Rust, Library::JavaScript] {
            for (width, bits) in [(FloatWidth::Single, 12), (FloatWidth::Double, 41)] {
                let got = function.in_hardware(FloatType::new(width, library), near);
                assert!(
                    is_near(Float::with_val(200, got), bits),
                    "{function:?}({x}) in {library:?}"
                );
            }
        }
        assert!(is_near(function.in_double_double(near.into()).to_mpfr(), 90), "{function:?}({x})");
        let mut got = Float::new(200);
        function.in_mpfr(&mut got, &Float::with_val(200, &x));
        assert_eq!(got, want, "{function:?}({x})");
    }
}

#[test]
fn enclosures_and_error_bounds_hold() {
    let magnitude = |x: &Float| Magnitude {
        least: x.clone().abs(),
        most: x.clone().abs(),
        may_be_negative: *x < 0,
    };
    for (function, x) in functions().flat_map(|function| points().map(move |x| (function, x))) {
        let Some(here) = value(function, &x) else { continue };
        let mut bounded = 0;
        for error in (0..24).flat_map(|k| [1, -1].map(|sign| Rational::from((sign, 1 << k)))) {
            let (moved, argument) = (x.clone() + &error, magnitude(&Float::with_val(64, &x)));
            let perturbed = Perturbed {
                argument: &argument,
                value: &magnitude(&here),
                error: Float::with_val(64, &error).abs(),
            };
            let (bound, there) = (function.carried(&perturbed), value(function, &moved));
            bounded += u32::from(bound.is_finite());
            let holds = there.as_ref().is_some_and(|there| (there.clone() - &here).abs() <= bound);
            assert!(!bound.is_finite() || holds, "{function:?}({x} + {error})");

            let around = Interval::between(&x, &x, 64).hull(Interval::between(&moved, &moved, 64));
            let enclosure = function.enclose(&around, 64);
            let middle = value(function, &((moved + &x) >> 1u32));
            for value in there.iter().chain(&middle).chain([&here]) {
                assert!(
                    enclosure.low() <= value && value <= enclosure.high(),
                    "{function:?}({x} + {error})"
                );
            }
        }
        assert!(bounded > 0, "{function:?}({x})");
    }
}
