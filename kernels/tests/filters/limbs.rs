//! The limb filter's ramps, columns and functions.

use nestfloor::{Block, CertifiedKernel, InstructionSet, Kernel};
use rug::Integer;

use crate::support::{assert_exact, assert_exact_at, program, rungs};

/// A machine goes on from block to block, starts again where a block is not the next, and is replaced where its
/// plan ends.
#[test]
fn one_kernel_takes_blocks_in_any_order() {
    let firsts = [
        1,
        129,
        257,
        300,
        428,
        100,
        -500,
        -372,
        -60,
        68,
        (1 << 30) - 200,
        (1 << 30) - 72,
        (1 << 30) + 56,
    ];
    for formula in ["floor(nest(pi*n,3))", "ceil(e*n*ceil(pi*n+2))", "floor(1000-n/3)*floor(phi*n)"]
    {
        for set in InstructionSet::available() {
            let program = program(formula).with_instruction_set(set);
            let mut kernel = CertifiedKernel::new(&program);
            for (first, count) in firsts.into_iter().zip([128, 128, 43].into_iter().cycle()) {
                kernel.run(&Block::new(first, count));
                for index in [0, count / 2, count - 1] {
                    let want = program.reference().at(&(Integer::from(first) + index)).unwrap();
                    let got = kernel.exact_term(index).unwrap();
                    assert_eq!(
                        got.as_integer(),
                        want.as_integer(),
                        "{formula} at {first} + {index}"
                    );
                }
            }
        }
    }
}

/// A ramp's error grows with n, and is all that the floor of a line has.
#[test]
fn lines_beside_an_integer() {
    for bits in [20, 26, 28, 50, 78] {
        let n: Integer = (Integer::from(1) << bits) - 999;
        for slope in ["pi", "e/7", "1/3+1/2^90", "-1/e"] {
            for (gap, sign) in
                [24, 27, 33, 40, 70].into_iter().flat_map(|gap| [(gap, '+'), (gap, '-')])
            {
                let offset = format!("2^{bits}-frac(({slope})*{n}){sign}1/2^{gap}");
                assert_exact_at(&format!("floor(({slope})*n+({offset}))"), &n);
            }
        }
    }
}

/// Every limb is nearly as large as a limb can be, in each width.
#[test]
fn full_columns() {
    for (limbs, width) in
        [1, 2, 3, 4, 9].into_iter().flat_map(|limbs| [48, 49, 50, 52].map(|width| (limbs, width)))
    {
        let limb = |k: u64| (1u64 << width) - 200 - k * 0x13_579b_df13;
        let full = (0..limbs).fold(Integer::new(), |x, k| (x << width as u32) + limb(k));
        for formula in ["n*n", "floor(n*F/2^B)", "n-F*n", "n*(n-1)*3-F*n"] {
            let formula =
                formula.replace('F', &full.to_string()).replace('B', &(width * limbs).to_string());
            assert_exact(&program(&formula), &Block::new(&full, 5));
        }
    }
    // The low halves of these products add up past an `i64`.
    let terms: Vec<String> =
        (1..=30).map(|k| format!("(2^8320-{k})/2^8320*floor(n/{})", 2 * k + 1)).collect();
    assert_exact_at(
        &format!("floor({})", terms.join("+")),
        Integer::from(Integer::u_pow_u(3, 5240)),
    );
}

#[test]
fn functions_of_long_numbers_beside_an_integer() {
    for shape in ["n^9*sqrt(n)", "n^11/(n+e)", "n^8*log(n)", "2^150*exp(n/10^4)", "n^9*n^(2/3)"] {
        let at_n = shape.replace('n', "70001");
        for (gap, sign) in [(21, '+'), (21, '-'), (30, '+'), (30, '-'), (170, '+'), (170, '-')] {
            let formula = format!("floor({shape}+(-frac({at_n}){sign}1/2^{gap}))");
            assert_exact(&program(&formula), &Block::new(69_900, 256));
        }
        assert!(rungs(&format!("floor({shape})"), "70000..80000").limbs > 9900, "{shape}");
    }
}

#[test]
fn a_function_that_is_not_needed_must_still_have_a_value() {
    for part in ["log(70100-n)", "1/(n-70100)", "sqrt(70099-n)"] {
        let mut kernel = CertifiedKernel::new(&program(&format!("floor(n^9*sqrt(n)+0*{part})")));
        kernel.run(&Block::new(69_900, 512));
        assert_eq!(kernel.check().unwrap_err().n().unwrap(), &70_100, "{part}");
    }
}

#[test]
fn ties_from_a_factor_of_0_stay_in_the_filters() {
    for formula in [
        "floor(sqrt(2)*frac(n/2))",
        "floor(pi*n/3-pi*floor(n/3))",
        "floor(e*frac(n/2)-e*frac(n/4))",
        "floor(sqrt(n)*frac(n/2))",
        "floor(log(n)*(n%3))",
        "floor(sqrt(n%5))",
        "floor(n*sqrt(n))",
        "floor(n/10^floor(log10(n+1/2)))",
    ] {
        assert_exact(&program(formula), &Block::new(1, 300));
        assert!(rungs(formula, "1..20000").reference <= 1, "{formula}");
    }
}

/// The denominator is longer than the most guard bits.
#[test]
fn ties_of_a_long_denominator_stay_in_limbs() {
    assert_eq!(rungs("floor(floor(n*3^600+1/2)/3^600)", "1..300").limbs, 300);
}

#[test]
fn a_high_power_of_a_fraction_goes_to_balls() {
    assert!(rungs("floor(10*frac(pi*n)^12)", "10^6..10^6+20000").balls > 19_900);
}
