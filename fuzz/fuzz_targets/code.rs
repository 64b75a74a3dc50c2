//! On code, each kernel follows its steps, and `certified` gives the reference's terms.

#![no_main]

use nestfloor::backends::{BackendName, F32, Written};
use nestfloor::{Block, CertifiedKernel, Kernel};
use nestfloor_fuzz::{Function, assert_kernel_follows_steps};

libfuzzer_sys::fuzz_target!(|input: (u8, Function)| {
    let (choice, Function(program)) = input;
    assert_kernel_follows_steps(&program, &Written::NEW);
    assert_kernel_follows_steps(&program, &F32);
    let other = &BackendName::ALL[usize::from(choice) % BackendName::ALL.len()];
    if !other.format().is_certified() {
        assert_kernel_follows_steps(&program, other.backend());
    }
    // Without a denominator, the kernel's terms are the reference's own.
    if program.denominator().is_some() {
        let range = program.inputs().expect("code has inputs").range();
        let mut kernel = CertifiedKernel::new(&program);
        kernel.run(&Block::new(range.first(), range.count().to_usize_wrapping()));
        for (index, n) in range.iter().enumerate() {
            let Ok(want) = program.reference().at(&n) else { continue };
            let got = kernel.exact_term(index).expect("the reference has a value");
            assert_eq!(got.as_rational(), want.as_rational(), "term {index}");
        }
    }
});
