//! Within its exponent range, `f64` equals `mpfr:53`.

#![no_main]

use nestfloor::backends::{F64, Mpfr};
use nestfloor::{Backend, Real, Unable};
use nestfloor_fuzz::Terms;

libfuzzer_sys::fuzz_target!(|terms: Terms<true>| {
    let Terms { program, block } = terms;
    let mpfr = Mpfr::new(53).expect("a valid precision");
    let mut kernels = [F64.kernel(&program), mpfr.kernel(&program)];
    kernels.iter_mut().for_each(|kernel| kernel.run(&block));
    let is_in_range = |value: Result<Real, Unable>| {
        let exponent = value.ok().and_then(|x| x.binary_exponent(program.precision()).ok());
        exponent.is_some_and(|exponent| exponent.is_none_or(|exponent| exponent.abs() < 1020))
    };
    for index in 0..block.count() {
        let [got, want] = [0, 1].map(|k| kernels[k].term(index).map(|x| x.as_rational().cloned()));
        let stays_in_range =
            || program.trace(&mpfr, &block.n(index)).into_iter().flatten().all(is_in_range);
        assert!(got == want || !stays_in_range(), "{got:?} for {want:?} at n = {}", block.n(index));
    }
});
