//! `fixed:I.F`, against the `fixed` crate.

use fixed::traits::FixedSigned;
use fixed::types::{I1F7, I1F127, I4F4, I8F0, I16F16, I20F108, I42F22, I128F0};
use nestfloor::backends::Fixed;
use nestfloor::inputs::Inputs;
use nestfloor::{Backend, Precision, Unable};
use rug::{Integer, Rational};

use crate::support::apply;

fn check<F: FixedSigned<Bits: TryFrom<i128> + Into<Integer>>>() {
    let (backend, mut inputs) =
        (Fixed::new(F::INT_NBITS, F::FRAC_NBITS).unwrap(), Inputs::from_seed(3));
    let bits = backend.bits();
    for _ in 0..3000 {
        let mut number = || {
            let (length, zeros) = (inputs.below(bits + 1), inputs.below(bits));
            let zeros = inputs.pick(&[0, 0, zeros]);
            let units: Integer = (inputs.random_bits(length) << zeros) * inputs.pick(&[1, -1]);
            F::from_bits(units.keep_signed_bits(bits).to_i128_wrapping().try_into().ok().unwrap())
        };
        let (x, y) = (number(), number());
        let results = [
            ("add", x.checked_add(y)),
            ("sub", x.checked_sub(y)),
            ("mul", x.checked_mul(y)),
            ("div", x.checked_div(y)),
            ("fmod", x.checked_rem(y)),
            ("sqrt", x.checked_sqrt()),
            ("neg", x.checked_neg()),
            ("abs", x.checked_abs()),
            ("floor", x.checked_floor()),
            ("ceil", x.checked_ceil()),
            ("trunc", Some(x.round_to_zero())),
            ("rint", x.checked_round_ties_even()),
            ("round", x.checked_round()),
        ];
        for (operation, want) in results {
            let got = apply(&backend, operation, &[x, y, y].map(|x| x.to_bits().into()));
            assert_eq!(got.ok(), want.map(|x| x.to_bits().into()), "{operation} of {x} and {y}");
        }
        let double = (x.to_num::<f64>() + y.to_num::<f64>()) / 2.0;
        let got =
            backend.nearest(&Rational::from_f64(double).unwrap().into(), Precision::default());
        assert_eq!(got.ok(), F::checked_from_num(double).map(|x| x.to_bits().into()), "{double}");
    }
}

#[test]
fn any_layout_equals_the_crates() {
    check::<I1F7>();
    check::<I4F4>();
    check::<I8F0>();
    check::<I16F16>();
    check::<I42F22>();
    check::<I1F127>();
    check::<I20F108>();
    check::<I128F0>();
}

#[test]
fn the_widest_layout_has_256_bits() {
    assert_eq!([Fixed::new(0, 8), Fixed::new(129, 128), Fixed::new(1, u32::MAX)], [None; 3]);
    let (backend, least) = (Fixed::new(128, 128).unwrap(), Integer::from(-1) << 255u32);
    let numbers = [least.clone(), Integer::from(1) << 128u32, Integer::ZERO];
    assert_eq!(apply(&backend, "div", &numbers), Ok(least));
    assert_eq!(apply(&backend, "neg", &numbers), Err(Unable::Overflow));
}
