//! "No value" is said only of a formula that has none.

use crate::support::{assert_fails, json, output, run};

#[test]
fn odd_roots_of_negative_numbers_have_values_whatever_the_index() {
    for backend in ["certified", "f32", "f64", "dd", "mpfr:80"] {
        assert_eq!(output(&format!("seq floor(root(-5,n)) --n 3 --backend {backend}")), "3 -2\n");
        let line = format!("seq floor(root(10*n-25,2*n+1)) --n 1..3 --backend {backend}");
        assert_eq!(output(&line), "1 -3\n2 -2\n3 1\n");
        assert_fails(&format!("seq root(-5,n) --n 2 --backend {backend}"), 3, "no value");
    }
    assert_eq!(output("seq root(-8/27,n) --n 3 --digits 2 --backend rational"), "3 -0.67\n");
    for formula in ["floor(root(-5,n))", "floor(root(-n,10^7+1))", "floor(root(-n,1.5*2))"] {
        let result = json(&format!("compare {formula} --n 3 --backend f64"));
        assert_eq!(result["fastest_exact"], "f64", "{formula}");
    }
}

#[test]
fn a_rounded_operand_outside_the_domain_is_the_backends_fault() {
    let run = run("seq (n/49*49)! --n 1 --backend f64");
    assert!(run.err.contains("f64 gives no number") && !run.err.contains("no value"), "{run:?}");
}

#[test]
fn so_is_an_integer_that_wraps_out_of_it() {
    let result = json("compare floor(1000.0/(uint8_t)n) --from c --n 256 --backend f64");
    assert_eq!(result["sufficient_precision"]["mpfr_obstacle"]["n"], "256");
}
