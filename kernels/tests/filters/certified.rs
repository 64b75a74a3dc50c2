//! `certified` equals the reference, above all near ties.

use nestfloor::backends::Certified;
use nestfloor::inputs::{Family, Inputs, convergent_denominators};
use nestfloor::{Block, Range};
use proptest::prelude::*;
use rug::Integer;

use crate::support::{assert_exact, assert_exact_at, compile, program, rungs, seeded};

fn assert_random_case_exact(seed: u64, family: Family) {
    let mut inputs = Inputs::from_seed(seed);
    let program = compile(&inputs.formula(family, 4));
    for bits in [12, 30, 70, 220] {
        assert_exact(&program, &Block::new(inputs.n(&program, bits) - 17, 35));
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn generalized_polynomials(seed: u64) {
        assert_random_case_exact(seed, Family::Polynomial);
    }

    #[test]
    fn other_functions(seed: u64) {
        assert_random_case_exact(seed, Family::Elementary);
    }
}

#[test]
fn continued_fraction_denominators() {
    for constant in ["phi", "pi", "-sqrt(2)", "log(2)/100", "1000*e"] {
        let value = program(constant).reference().at(&0.into()).unwrap();
        // `abs` sends a formula to the ball filter.
        for formula in ["floor(C*n)", "floor(C*n*floor(C*n))", "floor(C*abs(n))"] {
            let program = program(&formula.replace('C', &format!("({constant})")));
            for n in convergent_denominators(&value, 250) {
                assert_exact(&program, &Block::new(n, 1));
            }
        }
    }
}

/// Each formula is made to come within 2^-gap of an integer at one n, from either side.
#[test]
fn planted_near_ties() {
    let shapes = [
        "pi*n",
        "e*n+sqrt(2)*n^2",
        "n/7+phi*n^3",
        "sqrt(n)",
        "pi*n/(n+e)",
        "log(n)",
        "exp(n/N*9)",
        "sqrt(n*pi-N*pi+2)",
        "log(n*pi-N*pi+2)",
        "exp(n*pi-N*pi+1)",
        "exp(floor(n-N+600.5))/exp(600)*pi",
        "1/(n*pi-N*pi+e)",
        "(n*pi-N*pi+e)*abs(n*e-N*e+pi)",
        "abs(n)/7-N/7+pi",
    ];
    for shape in shapes {
        for bits in [4, 17, 24, 33, 47, 49, 51, 75, 99, 150] {
            let n: Integer = (Integer::from(1) << bits) * 6u32 / 7u32;
            let shape = shape.replace('N', &n.to_string());
            let at_n = shape.replace("n", &format!("({n})"));
            for (gap, sign) in [(30, '+'), (30, '-'), (60, '+'), (60, '-'), (500, '+'), (500, '-')]
            {
                let formula = format!("floor({shape}+(-frac({at_n}){sign}1/2^{gap}))");
                assert_exact(&program(&formula), &Block::new(&n, 1));
            }
        }
    }
}

#[test]
fn ranges_that_cross_a_power_of_two() {
    for formula in ["floor(nest(pi*n,3))", "floor(0.29*n*floor(22/7*n))", "floor(n/sqrt(abs(n)+1))"]
    {
        assert_exact(&program(formula), &Block::new(-70, 140));
        for bits in [31, 49, 50, 53, 63, 64, 100, 127, 128] {
            for sign in [1, -1] {
                assert_exact(
                    &program(formula),
                    &Block::new((Integer::from(sign) << bits) - 40, 80),
                );
            }
        }
    }
}

#[test]
fn ties_of_rational_constants() {
    for formula in
        ["floor(n/49*49)", "floor(n/3+2/3)", "ceil(-0.29*n)", "floor(abs(n)/49)", "n*(n+1)/6"]
    {
        for n in ["4900", "49*10^13", "49*10^40"] {
            assert_exact(
                &program(formula),
                &Block::new(n.parse::<Range>().unwrap().first() - Integer::from(60), 120),
            );
        }
    }
    for digits in [9, 16, 30, 250, 300] {
        let n = Integer::from(Integer::u_pow_u(10, digits));
        assert_exact_at(&format!("floor(n/10^{digits})"), &n);
        assert_exact_at(&format!("floor(abs(n)/10^{digits})"), &n);
        assert_exact_at(&format!("floor(n-n/10^{digits})"), 1);
    }
}

/// `floor(K*frac(x))` has a path of its own.
#[test]
fn cells_at_and_beside_their_edges() {
    for cells in [1u32, 2, 10, 3 << 20, 1 << 30] {
        for x in [
            "nest(pi*n,3)",
            "n/10",
            "-n^2/3",
            "n*floor(e*n)/7+1/2",
            "n/2^21",
            "sqrt(2)*floor(n/50)",
        ] {
            assert_exact(&program(&format!("floor({cells}*frac({x}))")), &Block::new(-60, 120));
        }
        for (n, gap) in [
            (12_345u64, 25),
            (1 << 44, 40),
            (1 << 60, 52),
            (987_654_321, 70),
            (5, 54),
            (77_777, 57),
        ] {
            for (edge, sign) in
                [("0", '+'), ("0", '-'), ("1/2", '-'), ("1/2", '+'), ("0.3", '-'), ("0.3", '+')]
            {
                let formula =
                    format!("floor({cells}*frac(pi*n^2+({edge}-frac(pi*{n}^2){sign}1/2^{gap})))");
                assert_exact_at(&formula, n);
            }
        }
    }
}

#[test]
fn long_numbers_and_many_terms() {
    assert_exact_at("floor(nest(pi*n,30))", Integer::from(1) << 200);
    assert_exact_at("floor(nest(-e*n,300))", 1000);
    assert_exact_at("floor(pi*n)", Integer::from(1) << 60_000);
    let long: Vec<String> = (1..200).map(|k| format!("n/(2^100000+{k})")).collect();
    assert_exact(&program(&format!("floor({})", long.join("+"))), &Block::new(0, 1));
    // Every limb of this n, and of its multiplier, is as large as a limb can be.
    let extreme = (0..40).fold(Integer::new(), |n, _| (n << 50) + ((1u64 << 49) - 1));
    assert_exact_at(&format!("n*n+floor(n*{extreme}/2^2000)"), extreme);
    let sum: Vec<String> = (2..200).map(|k| format!("sqrt({k})*floor(n*{k}/7)")).collect();
    assert_exact_at(&format!("floor({})", sum.join("+")), 1u64 << 44);
}

#[test]
fn the_filters_answer_nearly_every_term() {
    for formula in [
        "floor(nest(pi*n,7))",
        "floor(sqrt(2)*floor(pi*n)*floor(e*n)*floor(phi*n))",
        "floor(phi*floor(phi*n+1/2))-floor(n/phi)",
        "floor(0.29*n*floor(22/7*n))",
        "floor(1000*frac((pi*n)^3-3*nest(pi*n,3)))",
        "floor(sqrt(2)*n*sqrt(2))",
        "floor(pi*floor(2*frac(e*n)))",
        "floor((1+sqrt(3)/10^25)*n)",
        "(-1)^n*ceil(n*e)",
    ] {
        for range in ["-20000..20000", "2^128..2^128+40000"] {
            assert!(rungs(formula, range).limbs > 39_900, "{formula} on {range}");
        }
    }
    for formula in
        ["floor(n*log(n))", "floor(n^1.7)", "floor((n+floor(sqrt(n)))/2)", "floor(cbrt(-n))"]
    {
        for range in ["1..10000", "10^30..10^30+10000"] {
            assert!(rungs(formula, range).reference < 200, "{formula} on {range}");
        }
    }
}

#[test]
fn a_filter_never_hides_a_missing_value() {
    for formula in
        ["floor(0*log(n))", "floor(0/n)", "floor(sqrt(n-1)^0)", "floor(0*sqrt(n*pi-1/10^99))"]
    {
        let error = Certified.terms(&program(formula), &Range::new(0, 5).unwrap()).unwrap_err();
        assert_eq!(error.n().unwrap(), &0, "{formula}");
    }
}

/// Each formula is about πn, and passes through numbers that a double holds badly or not at all.
#[test]
fn underflow_in_a_ball_is_within_its_radius() {
    for zeros in [560, 590, 1000, 1030, 1060, 1073, 1100] {
        for shape in [
            "T*pi*abs(n)/(abs(n)/n/2^540)*(1/T/2^540)",
            "T*pi*abs(n)/(abs(n)/n*T)",
            "sqrt(T*pi^2*abs(n)^2)*(1/sqrt(T))",
        ] {
            let formula = format!("floor({shape})").replace('T', &format!("(1/2^{zeros})"));
            // π times each of these is very near an integer.
            for n in [33_102u64, 1_725_033, 136_308_121_570_117] {
                assert_exact_at(&formula, n);
            }
        }
    }
}

#[test]
fn a_factor_that_underflows_still_tips_a_floor() {
    for factor in ["pi/2^1000", "pi/2^1060", "-e/2^1076", "1/3^700", "exp(-5000)"] {
        for offset in ["0", "7", "1/2", "2^45"] {
            let program = program(&format!("floor({factor}*n+{offset})"));
            for first in [-20, (1i64 << 48) - 20, -(1 << 48)] {
                assert_exact(&program, &Block::new(first, 40));
            }
        }
    }
}

/// So many terms are in doubt that the filter goes on to its most guard bits, and then rounds those up.
#[test]
fn near_ties_around_the_most_guard_bits() {
    for gap in (840..1120).step_by(7) {
        for formula in ["floor(n+pi/2^G*n)", "floor(n^3-pi/2^G*n^2)", "floor(n-n/(2^G-1))"] {
            assert_exact(&program(&formula.replace('G', &gap.to_string())), &Block::new(-20, 40));
        }
    }
    assert!(rungs("floor(n+pi/2^850*n)", "1..1000").limbs == 1000);
}
