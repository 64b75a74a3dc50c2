//! Each plan's own claims, against the reference.

use rug::{Float, Rational};

use super::super::buffer::LimbBuffer;
use super::*;
use crate::certified::Ladder;
use crate::{Program, Real};

const POLYNOMIALS: &[&str] = &[
    "pi*n",
    "-e*n+1/3",
    "nest(pi*n,3)",
    "nest(-sqrt(2)*n,4)",
    "n/7+phi*n^3-e*n^2",
    "sqrt(3)*floor(pi*n)*floor(e*n)",
    "n*frac(pi*n)*frac(n/7)",
    "pi/2^70*n^2+e*2^70*n",
];

const FUNCTIONS: &[&str] = &[
    "n^5*sqrt(abs(n))",
    "n^6/(n+pi)",
    "1/sqrt(n^2+1)*2^200",
    "n^4*log(abs(n))",
    "2^150*log(1/n^2)",
    "2^120*exp(900/n)",
    "n^4*cbrt(n)",
    "sqrt(floor(pi*n^2))*n^3",
];

/// Runs `check` on a plan of each encoding, for blocks of many sizes and both signs.
fn for_plans(
    formula: &str,
    guard_bits: i32,
    rough: bool,
    mut check: impl FnMut(&Plan, &Block, &LimbBuffer, &[usize]),
) {
    let program: Program = formula.parse().unwrap();
    let ladder = Ladder::new(&program);
    let filter = ladder.limbs().unwrap();
    let circuit = if rough { filter.rough().unwrap().circuit } else { filter.circuit.clone() };
    let mut plans = 0;
    for (bits, sign) in
        [9, 17, 25, 29, 37, 44, 51, 60].into_iter().zip([1, 1, -1].into_iter().cycle())
    {
        let block = Block::new((Integer::from(sign * 27) << bits) / 28, GROUP);
        let [first, last] = plan_ends(&block);
        let range = Range::new(first, last).unwrap();
        for set in InstructionSet::available().into_iter().filter(|set| set.name() != "sse4.2") {
            let plan = |encoding| {
                Plan::new(
                    &circuit,
                    &range,
                    Order::Consecutive,
                    guard_bits,
                    encoding,
                    program.precision(),
                )
            };
            let Some(plan) = Encoding::all_for(set).find_map(plan).map(Arc::new) else { continue };
            let (mut limb_buffer, mut doubts) = (LimbBuffer::default(), Vec::new());
            Runner::new(plan.clone(), &block).run(
                set,
                block.count(),
                &[],
                &mut Sink::Buffer(&mut limb_buffer),
                &mut doubts,
            );
            check(&plan, &block, &limb_buffer, &doubts);
            plans += 1;
        }
    }
    assert!(plans >= 5, "{formula}");
}

fn exact(formula: &str) -> impl Fn(Integer) -> Real + use<> {
    let program: Program = formula.parse().unwrap();
    move |n| program.reference().at(&n).unwrap()
}

#[test]
fn a_sum_is_within_the_error_that_its_plan_states() {
    for formula in POLYNOMIALS.iter().chain(FUNCTIONS) {
        let scaled = exact(&format!("floor(2^80*frac({formula}))"));
        for_plans(
            &format!("floor(3*frac({formula}))"),
            GUARD_BITS[0],
            true,
            |plan, block, limb_buffer, doubts| {
                assert!(plan.error < 1e-11, "{formula} in {block:?}: {}", plan.error);
                for index in (0..block.count()).step_by(5).filter(|index| !doubts.contains(index)) {
                    let want = scaled(block.n(index)).as_rational().unwrap().clone() >> 80u32;
                    let error = ((Rational::from(limb_buffer.integer(index))
                        >> plan.encoding.width())
                        - want)
                        .rem_round();
                    let error = Float::with_val(53, error).abs();
                    assert!(
                        error <= plan.error,
                        "{formula} at {} in {:?}: {error}",
                        block.n(index),
                        plan.encoding
                    );
                }
            },
        );
    }
}

/// With so few guard bits, what a sum leaves out is as large as it can be.
#[test]
fn a_floor_with_few_guard_bits_is_right_or_in_doubt() {
    for formula in POLYNOMIALS.iter().chain(FUNCTIONS).map(|formula| format!("floor({formula})")) {
        let want = exact(&formula);
        for_plans(&formula, 0, false, |plan, block, limb_buffer, doubts| {
            for index in (0..block.count()).step_by(3).filter(|index| !doubts.contains(index)) {
                let n = block.n(index);
                assert_eq!(
                    Some(&limb_buffer.integer(index)),
                    want(n.clone()).as_integer(),
                    "{formula} at {n} in {:?}",
                    plan.encoding
                );
            }
        });
    }
}

#[test]
fn equal_products_share_a_wire() {
    let program: Program = "floor(10*frac(pi*n)^12)".parse().unwrap();
    let ladder = Ladder::new(&program);
    let products = ladder
        .limbs()
        .unwrap()
        .circuit
        .gates
        .iter()
        .filter(|gate| matches!(gate, Gate::Product(..)));
    // The squares, cubes, sixth and twelfth powers of two wires' sum.
    assert_eq!(products.count(), 3 + 4 + 7 + 13);
}
