//! Marks by mask, against exact arithmetic.

use nestfloor::backends::{BackendName, F64};
use nestfloor::inputs::{Family, Inputs};
use nestfloor::yardstick::{Marks, Yardstick};
use nestfloor::{AnyBackend, Block, CertifiedKernel, InstructionSet, Kernel, Program, Real};
use proptest::prelude::*;
use rug::{Integer, Rational};

use crate::support::{compile, program, seeded};

/// Checks each mark for `computed` in `backend`, where `meant` gives the right answers. With `places`, those are
/// scaled and floored. Returns how many are open.
fn assert_marks(
    computed: &Program,
    meant: &Program,
    backend: &dyn AnyBackend,
    block: &Block,
    places: Option<u32>,
    tolerance: &Rational,
) -> usize {
    let scale = places
        .map_or_else(|| meant.denominator().unwrap().clone(), |places| Integer::from(1) << places);
    let scaled = places.map_or_else(
        || meant.clone(),
        |_| program(&format!("floor({scale}*({}))", meant.formula())),
    );
    let (mut exact, mut kernel) = (CertifiedKernel::new(&scaled), backend.new_kernel(computed));
    exact.run(block);
    kernel.run(block);
    let is_wrong = |index| {
        let error = &kernel.term(index).ok()? - &meant.reference().at(&block.n(index)).ok()?;
        let excess = &error.abs(meant.precision()).ok()? - &Real::from(tolerance.clone());
        Some(excess.sign(meant.precision()).ok()?.is_gt())
    };
    let mut open = 0;
    for set in InstructionSet::available() {
        let mut yardstick = Yardstick::new(&scale, places.is_some(), tolerance, set);
        let marks = yardstick.against(&exact).mark(&*kernel).to_vec();
        open = marks.iter().map(|marks| marks.open.count_ones() as usize).sum();
        for index in 0..block.count() {
            let (Marks { wrong, open }, bit) =
                (marks.get(index / 64).copied().unwrap_or_default(), 1 << (index % 64));
            if open & bit == 0 {
                let case = format!(
                    "{computed:?} in {} at {} within {tolerance}",
                    backend.label(),
                    block.n(index)
                );
                assert_eq!(Some(wrong & bit != 0), is_wrong(index), "{case}");
            }
        }
    }
    open
}

fn backends() -> impl Iterator<Item = BackendName> {
    ["f32", "f64", "dd", "i32f32", "i64f64", "mpfr:30", "mpfr:300", "rational"]
        .into_iter()
        .map(|name| name.parse().unwrap())
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn random_formulas(seed: u64) {
        let mut inputs = Inputs::from_seed(seed);
        let (whole, real) = (compile(&inputs.formula(Family::Polynomial, 3)), compile(&inputs.real_formula(Family::Polynomial, 2)));
        let block = Block::new(inputs.n(&whole, 60) - 30, 70);
        for backend in backends() {
            assert_marks(&whole, &whole, backend.backend(), &block, None, &Rational::new());
            assert_marks(&real, &real, backend.backend(), &block, Some(30), &Rational::from((1, 10_000)));
        }
    }
}

/// The two sides differ by as little as they can, at the sizes where an estimate stops being exact.
#[test]
fn the_least_differences() {
    for bits in [52, 53, 62, 63, 99, 100, 106, 107, 126, 200, 1023, 1024] {
        for (got, want) in [
            ("P+n", "P+n"),
            ("P+n", "P+n+n%2"),
            ("P", "P+n"),
            ("-P-n", "-P-n*n"),
            ("P+2^60*n", "P+2^60*n+1"),
            ("P+n+1/2^60", "P+n"),
            ("P+n+1/2^190", "P+n"),
        ] {
            let [got, want] =
                [got, want].map(|text| program(&text.replace('P', &format!("2^{bits}"))));
            for backend in backends() {
                assert_marks(
                    &got,
                    &want,
                    backend.backend(),
                    &Block::new(-3, 7),
                    None,
                    &Rational::new(),
                );
            }
        }
    }
}

#[test]
fn errors_at_and_beside_the_tolerance() {
    let block = Block::new(-40, 81);
    for tolerance in [Rational::new(), (1, 8).into(), (1, 3).into(), (1, 1u64 << 50).into()] {
        for step in ["1/2^12", "1/2^55", "1/2^80"] {
            for (want, places) in [
                ("n/8", None),
                ("2^70+n/3", None),
                ("n/3^40", None),
                ("n/3", Some(8)),
                ("pi*n", Some(8)),
            ] {
                let got = program(&format!("{want}+({tolerance})*(-1)^n+floor(n/2)*{step}"));
                for backend in backends() {
                    assert_marks(
                        &got,
                        &program(want),
                        backend.backend(),
                        &block,
                        places,
                        &tolerance,
                    );
                }
            }
        }
    }
}

#[test]
fn nearly_no_mark_is_open() {
    let tolerance = Rational::from((1, 1_000_000_000));
    for (formula, places, tolerance) in [
        ("floor(nest(pi*n,2))", None, &Rational::new()),
        ("floor(nest(pi*n,7))", None, &Rational::new()),
        ("floor(n/100*100)/100", None, &tolerance),
        ("n/4", None, &Rational::new()),
        ("frac(pi*n)", Some(46), &tolerance),
    ] {
        let program = program(formula);
        assert!(
            assert_marks(&program, &program, &F64, &Block::new(10_000_000, 500), places, tolerance)
                < 3,
            "{formula}"
        );
    }
}
