//! The term sum and the power identities.

use std::sync::Mutex;

use nestfloor::backends::{BackendName, Certified, F64, I32F32, Mpfr, Rationals, Visitor};
use nestfloor::identity::{
    Bracket, Half, Halves, Method, SumOptions, Table, enclose_halves, power_sum,
    power_sum_by_partitions,
};
use nestfloor::reference::paper;
use nestfloor::{Backend, Formula, InstructionSet, Outcome, Precision, Real, Unable};
use nestfloor_harness::inputs::Inputs;
use nestfloor_harness::{Progress, identity as study};
use proptest::prelude::*;
use rug::{Rational, ops::Pow};
use serde_json::{Value, json};

use crate::support::{assert_fails, json, output, run_with_input, seeded};

const SUBSET_METHODS: [Method; 3] = [Method::Terms, Method::CompensatedTerms, Method::Factored];

fn fractions(seed: u64, count: usize) -> Vec<Rational> {
    let mut inputs = Inputs::from_seed(seed);
    (0..count).map(|_| inputs.fraction()).collect()
}

fn reals(fractions: &[Rational]) -> Vec<Real> {
    fractions.iter().cloned().map(Real::from).collect()
}

fn halves_in<B: Backend>(
    backend: &B,
    inputs: &[Real],
    options: &SumOptions,
) -> Result<[Rational; 3], Unable> {
    let rounded = inputs.iter().map(|x| backend.nearest(x, Precision::default()));
    let table =
        Table::new(backend, &rounded.collect::<Result<Vec<_>, _>>()?, Bracket::Floor.on(backend))?;
    let Halves { fraction_half, floor_half, sum, .. } = table.halves(backend, options)?;
    let exact = |x| backend.exact(x).map(|x| x.as_rational().unwrap().clone());
    Ok([exact(&fraction_half)?, exact(&floor_half)?, exact(&sum)?])
}

/// A backend with its primitives alone, and so with none of its tuned batch methods.
#[derive(Clone)]
struct Untuned<B>(B);

macro_rules! forward {
    ($($name:ident($($operand:ident),+)),+) => {$(
        fn $name(&self, out: &mut B::Number, $($operand: &B::Number),+) -> Outcome {
            self.0.$name(out, $($operand),+)
        }
    )+};
}

impl<B: Backend> Backend for Untuned<B> {
    type Number = B::Number;

    fn name(&self) -> String {
        self.0.name()
    }

    fn zero(&self) -> B::Number {
        self.0.zero()
    }

    fn nearest(&self, x: &Real, precision: Precision) -> Result<B::Number, Unable> {
        self.0.nearest(x, precision)
    }

    fn exact(&self, x: &B::Number) -> Result<Real, Unable> {
        self.0.exact(x)
    }

    forward!(add(x, y), sub(x, y), mul(x, y), div(x, y), floor(x));
}

struct Conforms<'a>(&'a [Real]);

impl Visitor<'_> for Conforms<'_> {
    type Output = ();

    fn visit<B: Backend>(self, backend: &B) {
        for method in SUBSET_METHODS {
            let want = halves_in(&Untuned(backend.clone()), self.0, &method.into());
            for set in InstructionSet::available() {
                let mut options = SumOptions::from(method);
                options.instruction_set = set;
                assert_eq!(
                    halves_in(backend, self.0, &options),
                    want,
                    "{} {method:?}",
                    backend.name()
                );
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_method_gives_the_reference_halves(seed: u64, n in 1usize..10, bracket in 0usize..4) {
        let (inputs, bracket) = (fractions(seed, n), Bracket::ALL[bracket]);
        let want = paper::halves(&reals(&inputs), &|x| bracket.exact(x, Precision::default())).unwrap();
        let want = want.map(|half| half.as_rational().unwrap().clone());
        let table = Table::new(&Rationals, &inputs, bracket.on(&Rationals)).unwrap();
        for method in SUBSET_METHODS {
            let halves = table.halves(&Rationals, &method.into()).unwrap();
            prop_assert_eq!(&halves.sum, &inputs.iter().product::<Rational>());
            prop_assert_eq!(&[halves.fraction_half, halves.floor_half], &want);
        }
        let terms: Vec<_> = table.terms(&Rationals).map(Result::unwrap).collect();
        prop_assert_eq!(terms.len(), (2 << n) - 2);
        let half = |half| terms.iter().filter(|t| t.half == half).map(|t| &t.value).sum::<Rational>();
        prop_assert_eq!([half(Half::Fraction), half(Half::Floor)], want);
    }

    #[test]
    fn tuned_sums_are_the_generic_ones(seed: u64, n in 1usize..13) {
        let inputs = reals(&fractions(seed, n));
        BackendName::ALL.iter().for_each(|name| name.visit(Conforms(&inputs)));
    }

    #[test]
    fn the_identity_holds_for_any_function(seed: u64, n in 1usize..7) {
        let inputs = fractions(seed, n);
        let odd = |out: &mut Rational, x: &Rational| {
            *out = x.clone().square() / 7u32 + 3u32;
            Ok(())
        };
        let sum = Table::new(&Rationals, &inputs, odd).unwrap().halves(&Rationals, &Method::Terms.into());
        prop_assert_eq!(sum.unwrap().sum, inputs.iter().product::<Rational>());
        let power = Table::of_power(&Rationals, &inputs[0], n, odd).unwrap();
        let sum = power.halves(&Rationals, &Method::Mixed.into()).unwrap().sum;
        prop_assert_eq!(sum, inputs[0].clone().pow(n as u32));
    }

    #[test]
    fn the_power_identities_hold(seed: u64, n in 1usize..14) {
        let a = fractions(seed, n);
        prop_assert_eq!(power_sum(&Rationals, &a).unwrap(), paper::power_sum(&a));
        prop_assert_eq!(power_sum_by_partitions(&Rationals, &a).unwrap(), paper::power_sum(&a));
        let table = Table::of_power(&Rationals, &a[0], n, Bracket::Floor.on(&Rationals)).unwrap();
        let halves = |method: Method| table.halves(&Rationals, &method.into()).unwrap();
        prop_assert_eq!(halves(Method::Mixed).sum, a[0].clone().pow(n as u32));
        prop_assert_eq!(halves(Method::Partitions), halves(Method::Terms));
        prop_assert_eq!(halves(Method::Recurrence), halves(Method::Factored));
    }

    #[test]
    fn enclosures_hold_the_reference_halves(seed: u64, n in 1usize..7, places in 0u32..200) {
        let (mut source, precision) = (Inputs::from_seed(seed), Precision::default());
        let inputs: Vec<Real> = (0..n).map(|_| source.constant().constant_value(precision).unwrap().unwrap()).collect();
        let want = paper::halves(&inputs, &|x| Bracket::Floor.exact(x, precision)).unwrap();
        let table = Table::new(&Certified, &inputs, Bracket::Floor.on(&Certified)).unwrap();
        for method in SUBSET_METHODS {
            let halves = enclose_halves(&table, &method.into(), places, precision).unwrap();
            for (bounds, want) in [halves.fraction_half, halves.floor_half].into_iter().zip(&want) {
                prop_assert!(bounds.high.clone() - &bounds.low <= Rational::from(1) >> places);
                prop_assert!(want.compare(&bounds.low.into(), precision).unwrap().is_ge());
                prop_assert!(want.compare(&bounds.high.into(), precision).unwrap().is_le());
            }
        }
    }
}

/// 21 inputs are the fewest whose tiles are split over threads and have full rows.
#[test]
fn large_sums_have_the_same_bits_on_any_thread_count() {
    let inputs = reals(&fractions(7, 21));
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| halves_in(&F64, &inputs, &Method::Terms.into()))
    };
    assert_eq!(on(1), on(3));
    assert_eq!(on(1), halves_in(&Mpfr::new(53).unwrap(), &inputs, &Method::Terms.into()));
    let exact = |method: Method| halves_in(&Rationals, &inputs, &method.into());
    assert_eq!(exact(Method::Terms), exact(Method::Factored));
}

#[test]
fn compensation_recovers_what_additions_lose() {
    // Every fractional part is 1/2, so every product is exact, and they add up to (3/2)^16 − 1.
    let inputs = reals(&vec![Rational::from((3, 2)); 16]);
    let want = Rational::from((3, 2)).pow(16u32) - 1u32;
    let error = |method: Method| {
        let [got, ..] = halves_in(&Mpfr::new(9).unwrap(), &inputs, &method.into()).unwrap();
        (got - &want).abs()
    };
    // Nine-bit numbers of that size are 2 apart.
    assert!(error(Method::CompensatedTerms) <= 1 && error(Method::Terms) > 1);
}

#[test]
fn fixed_point_overflow_is_unable() {
    let inputs = reals(&[50_000.into(), 50_000.into()]);
    assert_eq!(halves_in(&I32F32, &inputs, &Method::Terms.into()), Err(Unable::Overflow));
}

fn score(line: &str, name: &str) -> Value {
    json(&format!("identity {line} --backend {name}"))["backends"][0].take()
}

#[test]
fn the_command_gives_known_halves() {
    for (inputs, halves) in
        [("3/2 7/3 13/4", ["11/8", "10", "91/8"]), ("-5/2 7/3 1/4 -9/5", ["13/8", "1", "21/8"])]
    {
        for name in ["rational", "certified"] {
            let score = score(inputs, name);
            assert_eq!(
                json!([score["fraction_half"], score["floor_half"], score["sum"]]),
                json!(halves)
            );
        }
    }
    let result = json("identity 3/2 7/3 13/4");
    assert_eq!((&result["terms"], &result["products"]), (&json!("11"), &json!("14")));
    assert_eq!(result["method"], "terms");
    let piped = run_with_input(&["identity", "--backend", "rational"], b"3/2 7/3\n13/4\n");
    assert!(piped.out.contains("11/8"), "{piped:?}");
}

#[test]
fn a_wrong_floor_is_found_although_the_sum_is_right() {
    let score = score("0.29 100", "f64");
    assert_eq!(score["wrong_floors"], 1);
    assert!(score["correct_digits"].as_u64().unwrap() >= 15);
    assert_eq!(json("identity 0.29 100 --backend f64")["fastest"], json!(null));
}

#[test]
fn zeros_irrationals_and_many_inputs_work() {
    let zero = json("identity 0 -pi 5 sqrt(2)");
    assert_eq!((&zero["product"], &zero["condition"]), (&json!("0"), &json!(null)));
    assert_eq!(score("0 -pi 5 sqrt(2)", "certified")["correct_digits"], 50);
    assert_eq!(score("e/10^80 -pi sqrt(2) --digits 70", "certified")["correct_digits"], 70);
    assert_eq!(score("pi e", "rational")["unable"], "irrational");
    let many: Vec<String> = fractions(1, 80).iter().map(|x| format!("{x}+1/101")).collect();
    assert_eq!(score(&many.join(" "), "rational")["exact"], true);
    assert!(output(&format!("identity {}", many.join(" "))).contains("Method: factored"));
}

#[test]
fn the_command_takes_powers_and_other_brackets() {
    for method in ["partitions", "recurrence", "mixed"] {
        assert_eq!(
            score(&format!("-7/3 --power 5 --method {method}"), "rational")["sum"],
            "-16807/243"
        );
        assert_eq!(
            score(&format!("pi --power 40 --method {method}"), "certified")["correct_digits"],
            50
        );
    }
    let floor_half =
        |function| score(&format!("-3/2 5/2 --function {function}"), "f64")["floor_half"].take();
    assert_eq!(
        json!(["floor", "ceil", "round", "trunc"].map(floor_half)),
        json!(["-4", "-3", "-3", "-3"])
    );
}

#[test]
fn what_cannot_finish_is_refused() {
    let line = format!("identity {}--method terms", "3/2 ".repeat(60));
    assert_fails(&line, 2, "2305843009213693950 products");
    assert_fails(&line, 2, "--method factored");
    assert_fails("identity pi --power 200 --method partitions", 2, "--method recurrence");
    assert_fails("identity pi --power 0", 2, "from 1 to");
    assert_fails("identity 1 2 --power 3", 2, "one input");
    assert_fails("identity 1 n", 2, "constants");
    assert_fails("identity 10^99999 --power 900", 2, "limit");
    assert_fails("identity 1 1/0", 3, "division by zero");
}

#[test]
fn memory_and_work_are_bounded_in_all() {
    let inputs = |count: usize, each: &str| vec![each; count].join(" ");
    let refused =
        |arguments: String, words| assert_fails(&format!("identity {arguments}"), 2, words);
    refused(
        inputs(500, "3/2") + " --backend mpfr:65536",
        "limit is 2 GiB; the largest share is for mpfr:65536",
    );
    refused(inputs(500, "pi*2^30") + " --backend certified", "limit is 2 GiB");
    refused(inputs(300, "pi") + " --backend certified --digits 90000", "limit is 2 GiB");
    refused(inputs(60, "4/3") + " --backend mpfr:1048576", "limit is 120");
    refused(inputs(30, "3^4000") + " --backend rational --method terms", "Use --method factored");
    refused("pi --power 1000 --backend mpfr:1048576".into(), "Use a lower power");
    refused("3^80/2^120 --power 1000 --backend rational".into(), "limit is 120");
    refused("pi --power 70 --method partitions --backend mpfr:65536".into(), "--method recurrence");
    assert!(output("identity 0.5 --power 200 --backend mpfr:500000").contains("mpfr:500000"));
    refused("1.5 2.5 --digits 100000".into(), "lower --digits");
}

/// The purposes that were named, and the steps that each pass left unreported.
#[derive(Default)]
struct Passes {
    purposes: Mutex<Vec<String>>,
    left: Mutex<Vec<i64>>,
}

impl Progress for Passes {
    fn name(&self, purpose: &str) {
        self.purposes.lock().unwrap().push(purpose.to_owned());
    }

    fn start(&self, total: u64) {
        self.left.lock().unwrap().push(total as i64);
    }

    fn advance(&self, count: u64) {
        *self.left.lock().unwrap().last_mut().unwrap() -= count as i64;
    }
}

#[test]
fn every_pass_reports_its_progress() {
    let roots: Vec<Formula> = (2..18).map(|k| format!("sqrt({k})").parse().unwrap()).collect();
    for (method, power) in [
        (Method::Terms, None),
        (Method::Factored, None),
        (Method::Recurrence, Some(64)),
        (Method::Mixed, Some(64)),
        (Method::Partitions, Some(20)),
    ] {
        let (passes, mut options) = (Passes::default(), study::Options::default());
        (options.method, options.power) = (Some(method), power);
        let inputs = &roots[..if power.is_some() { 1 } else { 16 }];
        study::run(inputs, &[&F64, &Certified], &options, &passes).unwrap();
        let purposes = passes.purposes.into_inner().unwrap();
        assert_eq!(purposes, ["inputs", "exact floors", "condition number", "f64", "certified"]);
        // A table's last few entries make no batch.
        let left = passes.left.into_inner().unwrap();
        assert!(left.iter().all(|&left| left < 64), "{method:?}: {left:?}");
    }
}

#[test]
fn a_sum_that_is_right_past_the_precision_limit_is_not_undecided() {
    assert_eq!(score("pi e 3/2", "mpfr:100000")["correct_digits"], 50);
}
