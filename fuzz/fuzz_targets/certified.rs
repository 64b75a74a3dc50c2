//! `certified` gives the reference's terms, and their sum.

#![no_main]

use nestfloor::backends::Certified;
use nestfloor::{CertifiedKernel, Kernel, Range};
use nestfloor_fuzz::Terms;
use rug::Rational;

libfuzzer_sys::fuzz_target!(|terms: Terms<false>| {
    let Terms { program, block } = terms;
    let mut kernel = CertifiedKernel::new(&program);
    kernel.run(&block);
    let mut sum = Rational::new();
    for index in 0..block.count() {
        let Ok(want) = program.reference().at(&block.n(index)) else { return };
        let got = kernel.exact_term(index).expect("the reference has a value");
        assert_eq!(got.as_rational(), want.as_rational(), "at n = {}", block.n(index));
        sum += want.as_rational().expect("the formula is integer-valued");
    }
    let range =
        Range::new(block.first(), block.n(block.count() - 1)).expect("a block is not empty");
    assert_eq!(
        Certified.sum(&program, &range, |_| {}).map(|sum| sum.map(|sum| sum.0)),
        Ok(Some(sum))
    );
});
