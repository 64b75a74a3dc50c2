//! Fractions and balls.

use nestfloor::{Block, CertifiedKernel, InstructionSet, Kernel, Program};
use rug::Integer;

use crate::support::{assert_exact, bound, program};

/// The filters give the reference's terms, and none where it has none.
fn assert_terms(program: &Program, block: &Block) {
    let want: Vec<_> = block.range().iter().map(|n| program.reference().at(&n).ok()).collect();
    for set in InstructionSet::available() {
        let mut kernel = CertifiedKernel::new(&program.clone().with_instruction_set(set));
        kernel.run(block);
        for (index, want) in want.iter().enumerate() {
            let got = kernel.term(index).ok();
            let [got, want] = [&got, want].map(|term| term.as_ref().map(|term| term.as_rational()));
            assert_eq!(got, want, "{program:?} at {} on {}", block.n(index), set.name());
        }
    }
}

fn assert_exact_on_inputs(program: &Program) {
    let range = program.inputs().unwrap().range();
    assert_terms(program, &Block::new(range.first(), range.count().to_usize().unwrap()));
}

#[test]
fn fractions_hold_at_the_edges_of_their_words() {
    for (text, bindings) in [
        // Products just below and above 2^53, and above 2^127.
        ("floor(a*b/(b+2))", "a=94906260..94906270 b=94906260..94906270"),
        ("floor((a*b+1)/(a+b))-floor(a/b)", "a=2^27-3..2^27+3 b=2^26-3..2^26+3"),
        ("trunc(a/b+b/a)", "a=-2^53-3..-2^53+3 b=1..7"),
        ("floor(a*a*b/(a-b))", "a=2^63-3..2^63+3 b=-3..3"),
        ("if(a/b<0.3,roundeven(a/b*10),max(sign(a-3*b),(a/b)^(b-3)*0))", "a=-9..9 b=-2..12"),
        ("if(a*sqrt(2)+b<b+sqrt(2*a*a+1),1,0)", "a=10^8..10^8+99 b=0..3"),
        ("floor(x*255+y)", "x=f32:1e-44..3e-44 y=f64:1-2^-52..1"),
        ("floor(sqrt(2)*x*y)+trunc(sin(y)*x)+if(sqrt(x*x)==x,1,0)", "x=-2..2:0.25 y=-3..3"),
    ] {
        let program = bound(text, bindings);
        assert_exact_on_inputs(&program);
        // Past the last position the inputs start again.
        assert_terms(&program, &Block::new(program.inputs().unwrap().range().last(), 9));
    }
}

#[test]
fn a_sine_near_a_floor_is_not_guessed() {
    // The first factor magnifies the error of reducing the argument, and the second that of the argument.
    for (text, bindings) in [
        ("floor(10^7*sin(n))", "n=10^8..10^8+300"),
        ("floor(10^13*sin(n))", "n=1..3000"),
        ("floor(10^9*sin((n+pi)-10^6))", "n=10^6..10^6+3000"),
    ] {
        let program = bound(text, bindings);
        assert_exact_on_inputs(&program);
    }
}

/// Each root is so near an integer that only the denominator of its square tells it from one.
#[test]
fn roots_beside_a_square() {
    for bits in [20, 26, 40, 49, 51, 53, 60, 95, 110] {
        let root: Integer = (Integer::from(1) << bits) - 5;
        for formula in ["floor(sqrt(n))", "ceil(sqrt(n))", "floor(sqrt(n-1/3^9))"] {
            assert_exact(&program(formula), &Block::new(Integer::from(root.square_ref()) - 2, 5));
        }
    }
}

/// A sum that is nearly 0 is not 0.
#[test]
fn small_remainders() {
    for bits in [20, 40, 50, 53, 56, 100, 104] {
        let formula = format!("floor(pi*2^{bits}*(abs(n)/(2^{bits}+1)-1))");
        assert_exact(&program(&formula), &Block::new((Integer::from(1) << bits) - 3, 7));
    }
}

#[test]
fn the_integers_among_fractions() {
    for formula in [
        "n-2^floor(log2(abs(n)+1/2))",
        "360/n",
        "(n/3)^(n%5-2)",
        "(-2)^(n%70-3)",
        "0^n",
        "(1/3)^n*9",
    ] {
        assert_terms(&program(formula), &Block::new(-100, 400));
    }
    let mut kernel = CertifiedKernel::new(&program("n-2^floor(log2(n))"));
    kernel.run(&Block::new(1025, 1000));
    assert_eq!(kernel.counts().reference, 0);
}

#[test]
fn a_branch_that_is_not_taken_may_have_no_value() {
    for formula in ["if(n>0,floor(log(n)*9),floor(7/n))", "if(1/n>0,1,2)", "min(floor(9/n),0)*0"] {
        assert_terms(&program(formula), &Block::new(-9, 20));
    }
}
