//! The precision that is proved enough is enough, and not much more.

use nestfloor::backends::{Fixed, I32F32, I64F64, Mpfr};
use nestfloor::sufficient::{self, Obstacle, Sufficient};
use nestfloor::{AnyBackend, Program, Range};
use nestfloor_harness::inputs::{Family, Inputs};
use nestfloor_harness::{Silent, compare};
use proptest::prelude::*;

use crate::support::{compile, fused, json, output, program, seeded};

fn needs(program: &Program, range: &Range) -> Sufficient {
    sufficient::precision(program, range, &compare::Options::default().tolerance, |_| {}).unwrap()
}

fn is_exact(program: &Program, range: &Range, backend: &dyn AnyBackend) -> bool {
    let mut options = compare::Options::default();
    options.sufficient_precision = false;
    compare::run(program, range, &[backend], &options, &Silent).unwrap().backends[0].is_exact()
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn that_many_bits_and_any_more_are_enough(seed: u64) {
        let mut inputs = Inputs::from_seed(seed);
        let program = compile(&inputs.formula(Family::Elementary, 2));
        let program = if seed % 3 == 0 { fused(&program) } else { program };
        let first = inputs.n(&program, 12) - inputs.below(30);
        let range = Range::new(first.clone(), first + 60).unwrap();
        let needs = needs(&program, &range);
        for bits in needs.mpfr_bits.iter().flat_map(|&bits| bits..bits + 4) {
            prop_assert!(is_exact(&program, &range, &Mpfr::new(bits).unwrap()), "{:?} on {} at {}", program, range, bits);
        }
        let layouts = needs.fixed_bits.iter().flat_map(|need| (0..3).map(|more| Fixed::new(need.integer, need.fraction + more)));
        for fixed in layouts.flatten() {
            prop_assert!(is_exact(&program, &range, &fixed), "{:?} on {} in {:?}", program, range, fixed);
        }
        for (bits, backend) in [(32, &I32F32 as &dyn AnyBackend), (64, &I64F64)] {
            let fits = needs.fixed_bits.as_ref().is_ok_and(|need| need.integer.max(need.fraction) <= bits);
            prop_assert!(!fits || is_exact(&program, &range, backend), "{:?} on {}", program, range);
        }
    }
}

#[test]
fn it_is_within_eight_bits_of_a_precision_that_fails() {
    for formula in [
        "floor(sqrt(2)*n*floor(sqrt(2)*n))",
        "floor(nest(pi*n,3))",
        "floor(n*phi)",
        "floor(n/3)",
        "floor(1024*(n/pi))",
        "floor(n*(1000+pi-1000))",
        "floor(sqrt(n))",
        "floor(phi*floor(phi*n+1/2))-floor(n/phi)",
        "floor(n*log(n+1))",
        "floor(frac(e*n)*n)",
        "pi*n*floor(e*n)",
    ] {
        let (program, range) = (program(formula), Range::new(1, 3000).unwrap());
        let bits = needs(&program, &range).mpfr_bits.unwrap();
        let works = |bits| is_exact(&program, &range, &Mpfr::new(bits).unwrap());
        assert!(works(bits) && !(bits - 8..bits).all(works), "{formula}: {bits}");
    }
}

#[test]
fn fixed_point_needs_are_sharp() {
    let program = program("floor(n*sqrt(2))");
    let fits = |last: u32| {
        let range = Range::new(1, last).unwrap();
        let bits = needs(&program, &range).fixed_bits.unwrap();
        (bits.fraction <= 32, is_exact(&program, &range, &I32F32))
    };
    assert_eq!([fits(30_000), fits(400_000)], [(true, true), (false, false)]);
    assert_eq!(needs(&program, &Range::new(1, 1000).unwrap()).fixed_bits.unwrap().integer, 12);
}

/// Every exact value is below 4, but the first constant is rounded up to 4.
#[test]
fn integer_bits_leave_room_for_a_value_s_error() {
    let (program, range) = (program("floor(n*3.9999*0.3)"), Range::single(1));
    let need = needs(&program, &range).fixed_bits.unwrap();
    let is_enough =
        |integer| is_exact(&program, &range, &Fixed::new(integer, need.fraction).unwrap());
    assert_eq!((need.integer, is_enough(4), is_enough(3)), (4, true, false));
}

#[test]
fn exact_ties_stop_the_proof() {
    let tie = needs(&program("floor(0.29*n)"), &Range::new(1, 200_000).unwrap());
    assert!(matches!(tie.mpfr_bits, Err(Obstacle::Tie { n, .. }) if n == 100));
    assert!(needs(&program("floor(0.29*n)"), &Range::new(0, 99).unwrap()).mpfr_bits.is_ok());
    assert!(output("compare floor(0.29*n) --n 1..1000").contains("Use `rational` or `certified`"));
    let near = needs(&program("floor(n+exp(-10^5))"), &Range::single(1));
    assert!(!matches!(near.mpfr_bits, Err(Obstacle::Tie { .. })));
    let logs = json("compare floor(log2(n)) --n 1..1000")["sufficient_precision"].take();
    assert!(logs["mpfr_bits"].is_u64() && logs["fixed_fraction_bits"].is_null(), "{logs}");
}

#[test]
fn a_power_of_two_keeps_a_quotient_from_passing_an_integer() {
    for factor in [1, 2, 64] {
        let (program, range) =
            (program(&format!("floor({factor}*(n/7))")), Range::new(1, 3000).unwrap());
        let needs = needs(&program, &range);
        let bits = needs.mpfr_bits.unwrap();
        assert!((bits..bits + 9).all(|bits| is_exact(&program, &range, &Mpfr::new(bits).unwrap())));
        assert!(needs.fixed_bits.unwrap().fraction >= u32::ilog2(factor));
    }
    // Over 200,000 ties each, which are too many to look at one by one.
    for inputs in ["i=4 --for w=1..3e5 --for h=1..3", "i=1..999 --for w=1..999 --for h=4"] {
        let result =
            json(&format!("compare int(i*(w/h)) --from python --for {inputs} --backend f64"));
        assert!(result["sufficient_precision"]["mpfr_bits"].is_u64(), "{result}");
    }
}

#[test]
fn a_value_that_underflows_mpfr_has_no_bound() {
    let needs = needs(&program("sign(exp(-n))"), &Range::new(1 << 30, (1 << 30) + 3).unwrap());
    assert!(matches!(needs.mpfr_bits, Err(Obstacle::Unbounded { .. })), "{needs:?}");
}

#[test]
fn a_bound_that_would_underflow_mpfr_does_not_pass_for_exactness() {
    let needs = needs(&program("sign((n/3-1/3)^4096)"), &Range::single(1));
    assert!(matches!(needs.mpfr_bits, Err(Obstacle::Unbounded { .. })), "{needs:?}");
}

#[test]
fn no_precision_is_promised_that_the_limits_would_refuse() {
    let sines: Vec<String> = (1..200).map(|k| format!("sin({k}*n)")).collect();
    let line = format!("compare floor({}) --n 0", sines.join("+"));
    let result = json(&format!("{line} --backend f64"));
    let most = result["sufficient_precision"]["mpfr_most_bits"].as_u64().unwrap();
    let scores =
        json(&format!("{line} --backend mpfr:{most},mpfr:{}", most + 1))["backends"].take();
    assert!(scores[0]["unable"] == 0 && scores[1]["unable"] == 1, "{scores}");
    assert!(output(&line).contains(&format!("any more bits up to the {most} that")));
    let long = json(&format!(
        "compare floor((3^500000+1/3)*(n+1)+{}) --n 0 --backend f64",
        sines.join("+")
    ));
    let needs = &long["sufficient_precision"];
    assert!(needs["mpfr_bits"].is_null(), "{needs}");
    assert!(needs["mpfr_obstacle"]["reason"].as_str().unwrap().contains("limits"), "{needs}");
}
