//! Terms in slices, against the reference.

use nestfloor::inputs::{Family, Inputs};
use nestfloor::{Fault, InstructionSet, Int, Precision, Sequence, TermError};
use proptest::prelude::*;
use rug::Integer;

use crate::support::seeded;

fn sequence(text: &str) -> Sequence {
    text.parse().unwrap()
}

/// What `fill` writes is right, up to the first error, which is the reference's too.
fn assert_fills<T: Int + PartialEq>(
    sequence: &Sequence,
    inputs: &[Integer],
    fill: impl Fn(&Sequence, &mut [T]) -> Result<(), TermError>,
) {
    let mut want = Vec::new();
    let ending = inputs.iter().try_for_each(|n| sequence.term::<T>(n).map(|term| want.push(term)));
    for set in InstructionSet::available() {
        let mut got = vec![T::default(); inputs.len()];
        let place = format!("{sequence:?} from {} on {}", inputs[0], set.name());
        assert_eq!(fill(&sequence.clone().with_instruction_set(set), &mut got), ending, "{place}");
        assert!(got[..want.len()] == want, "{place}");
    }
}

fn assert_exact_at(sequence: &Sequence, inputs: &[Integer]) {
    assert_fills::<i64>(sequence, inputs, |it, out| it.fill_at(inputs, out));
    assert_fills::<i128>(sequence, inputs, |it, out| it.fill_at(inputs, out));
    assert_fills::<Integer>(sequence, inputs, |it, out| it.fill_at(inputs, out));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_list_gives_the_references_terms(seed: u64, bits in 4..70u32, is_polynomial: bool) {
        let mut source = Inputs::from_seed(seed);
        let formula = source.formula(if is_polynomial { Family::Polynomial } else { Family::Elementary }, 2);
        let Ok(sequence) = Sequence::new(&formula, Precision::default()) else { return Ok(()) };
        let sign = source.pick(&[None, Some(1), Some(-1)]);
        let n = |_| {
            let n = source.n(sequence.program(), bits);
            sign.map_or(n.clone(), |sign| n.abs() * sign)
        };
        assert_exact_at(&sequence, &(0..140).map(n).collect::<Vec<_>>());
    }

    #[test]
    fn any_range_gives_the_references_terms(seed: u64, bits in 4..70u32) {
        let mut source = Inputs::from_seed(seed);
        let Ok(sequence) = Sequence::new(&source.formula(Family::Ieee, 2), Precision::default()) else { return Ok(()) };
        let first = source.n(sequence.program(), bits) - 70u32;
        let inputs: Vec<Integer> = (0..140).map(|k| first.clone() + k).collect();
        assert_fills::<i64>(&sequence, &inputs, |it, out| it.fill(&first, out));
        assert_fills::<i128>(&sequence, &inputs, |it, out| it.fill(&first, out));
    }
}

#[test]
fn inputs_and_terms_reach_the_ends_of_each_word() {
    let around =
        |bits: u32, sign: i32| (-3..=3).map(move |k| (Integer::from(sign) << bits) + k * sign);
    for text in [
        "n",
        "-n",
        "floor(n/sqrt(2))",
        "floor(n*(1+sqrt(2)/10^45))",
        "n*(n+1)/2",
        "floor(sqrt(abs(n)))",
    ] {
        for bits in [50, 51, 52, 62, 63, 64, 104, 127, 128] {
            for sign in [1, -1] {
                let near: Vec<Integer> = around(bits, sign).collect();
                assert_exact_at(&sequence(text), &near);
                assert_exact_at(&sequence(text), &[&[0.into(), sign.into()], &near[..3]].concat());
            }
        }
        assert_exact_at(&sequence(text), &[i64::MAX, 0, i64::MIN].map(Integer::from));
    }
}

#[test]
fn a_long_list_changes_its_plan_as_its_inputs_change() {
    let chain = sequence("floor(nest(sqrt(2)*n,2))");
    let size = |k: i64| [1000, 1 << 30, -77, 1 << 22, -(1 << 29)][(k / (3 * 4096) % 5) as usize];
    let mut inputs: Vec<i64> =
        (0..70_000).map(|k| (k * k * 2_654_435 % 1_000_003) * size(k) / 1_000_003).collect();
    // A lone input past the plan of the blocks before, and one in a last group that is short.
    (inputs[200], inputs[4096 * 5 + 4000], inputs[69_999]) = (0, 2_000_000_000, -2_000_000_000);
    let root = |m: i64| (2 * i128::from(m).pow(2)).isqrt() as i64;
    let times_root_two = |m: i64| if m < 0 { -root(m) - 1 } else { root(m) };
    let want: Vec<i64> = inputs.iter().map(|&n| times_root_two(n * times_root_two(n))).collect();
    for set in InstructionSet::available() {
        let mut got = vec![0_i64; inputs.len()];
        chain.clone().with_instruction_set(set).fill_at(&inputs, &mut got).unwrap();
        assert!(got == want, "{}", set.name());
    }
}

#[test]
fn a_plan_that_never_reads_n_serves_no_other_inputs() {
    for text in ["n", "floor(phi*n)", "mod(n,1000)", "floor(n/10^6)+floor(n*pi/10^9)"] {
        for (first, then) in [(0, 5), (0, -1), (1, 1 << 40), (-1, 0), (7, 0)] {
            let (sequence, mut got) = (sequence(text), vec![0_i64; 4099]);
            let inputs = [vec![first; 4096], vec![first, then, first]].concat();
            sequence.fill_at::<i64, _>(&inputs, &mut got).unwrap();
            assert_eq!(sequence.term(then), Ok(got[4097]), "{text} after {first}");
        }
    }
}

#[test]
fn a_bound_in_the_text_is_kept() {
    let bounded = sequence("a(n) = floor(n*sqrt(2)) for n > 100");
    assert_eq!(bounded.to_vec::<i64>(101..103), Ok(vec![142, 144]));
    let at_a_list = bounded.fill_at(&[200, 100, 3], &mut [0_i64; 3]);
    let streamed = bounded.iter::<i64>(100).next().unwrap().map(drop);
    for outcome in [bounded.fill(100, &mut [0_i64; 9]), at_a_list, streamed] {
        assert!(matches!(outcome, Err(TermError::BelowBound { n, .. }) if n == 100));
    }
}

#[test]
fn an_error_is_that_of_the_first_term_with_one() {
    let error = |text: &str| sequence(text).to_vec::<i64>(1..200_000).unwrap_err();
    assert!(matches!(error("n^4"), TermError::Overflow { n, into: "i64", .. } if n == 55_109));
    assert!(matches!(error("2^n"), TermError::Overflow { n, .. } if n == 63));
    assert!(matches!(error("n*(n+1)/4"), TermError::NotInteger { n, .. } if n == 1));
    assert!(matches!(error("sqrt(n)"), TermError::NotInteger { n, .. } if n == 2));
    let TermError::Eval(pole) = error("floor(1/((n-40000)*(n-150000)))") else { panic!() };
    assert!(matches!(pole.fault(), Fault::NoValue(_)) && *pole.n().unwrap() == 40_000);
    assert!(matches!(sequence("n").fill_at(&[1, 2], &mut [0_i64]), Err(TermError::Input(_))));
    assert_eq!(nestfloor::terms("n", 0..), Err(TermError::Memory));
    assert_eq!(nestfloor::terms("n", 5..5), Ok(Vec::new()));
}

#[test]
fn a_stream_gives_each_term_and_ends_after_an_error() {
    let fourth = sequence("floor(n^4+sqrt(2)*n)");
    let mut streamed: Vec<_> = fourth.iter::<i64>(-3).collect();
    assert_eq!(streamed.pop().unwrap().unwrap_err().n().unwrap(), &55_109);
    assert!(streamed.into_iter().collect::<Result<Vec<_>, _>>() == fourth.to_vec(-3..55_109));
    assert_eq!(sequence("1/n").iter::<i64>(0).count(), 1);
}

#[test]
fn a_constant_has_its_floor_in_one_call() {
    assert_eq!(nestfloor::floor("0.29*100").unwrap(), 29);
    assert_eq!(nestfloor::floor("-sqrt(2)*sqrt(8)").unwrap(), -4);
    assert!(matches!(nestfloor::floor("n/2"), Err(TermError::Input(_))));
    assert!(matches!(nestfloor::floor("1/0"), Err(TermError::Eval(_))));
    assert!(matches!(nestfloor::floor("1+"), Err(TermError::Parse(_))));
}
