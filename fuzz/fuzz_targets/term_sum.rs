//! Each method of the term sum gives the reference's halves, and they add up to the product.

#![no_main]

use nestfloor::backends::Rationals;
use nestfloor::identity::{Bracket, Method, Table};
use nestfloor::reference::paper;
use nestfloor::{Precision, Real};
use nestfloor_fuzz::Factors;
use rug::{Rational, ops::Pow};

libfuzzer_sys::fuzz_target!(|input: (u8, Factors)| {
    let (bracket, Factors(factors)) = input;
    let bracket = Bracket::ALL[usize::from(bracket) % Bracket::ALL.len()];
    let reals: Vec<Real> = factors.iter().cloned().map(Real::from).collect();
    let want =
        paper::halves(&reals, &|x| bracket.exact(x, Precision::default())).expect("few inputs");
    let table = Table::new(&Rationals, &factors, bracket.on(&Rationals)).expect("short inputs");
    for method in [Method::Terms, Method::CompensatedTerms, Method::Factored] {
        let halves = table.halves(&Rationals, &method.into()).expect("short inputs");
        assert_eq!(Some(&halves.fraction_half), want[0].as_rational(), "{method:?}");
        assert_eq!(Some(&halves.floor_half), want[1].as_rational(), "{method:?}");
        assert_eq!(halves.sum, factors.iter().product::<Rational>(), "{method:?}");
    }
    let n = 2 * factors.len();
    let table =
        Table::of_power(&Rationals, &factors[0], n, bracket.on(&Rationals)).expect("a short input");
    for method in [Method::Partitions, Method::Recurrence, Method::Mixed] {
        let halves = table.halves(&Rationals, &method.into()).expect("a short input");
        assert_eq!(halves.sum, factors[0].clone().pow(n as u32), "{method:?}");
    }
});
