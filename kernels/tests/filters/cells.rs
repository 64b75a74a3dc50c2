//! Cells from rough fractions.

use nestfloor::distribution::Cells;
use nestfloor::{Block, InstructionSet, Range, sufficient};
use rug::Rational;

use crate::support::{bound, program};

fn assert_cells(x: &str, count: u64, block: &Block) {
    let exact = program(&format!("floor({count}*frac({x}))"));
    let want = |n| exact.reference().at(&n).unwrap().as_integer().unwrap().to_i64().unwrap();
    let want: Vec<i64> = block.range().iter().map(want).collect();
    for set in InstructionSet::available() {
        let cells = Cells::program(&program(x).with_instruction_set(set), count).unwrap();
        assert_eq!(
            Cells::new(&cells).run(block).unwrap(),
            want,
            "{x} in {count} on {}",
            set.name()
        );
    }
}

#[test]
fn a_term_beside_the_edge_of_a_cell() {
    for count in [10u64, 5 << 25, 1 << 30, 1 << 45] {
        for (n, gap) in
            [(12_345u64, 47), (987_654_321, 50), (1 << 44, 52), (77_777, 54), (99_999_999, 70)]
        {
            for (edge, sign) in [("0", '+'), ("0", '-'), ("1/2", '+'), ("1/2", '-')] {
                let x = format!("pi*n^2+({edge}-frac(pi*{n}^2){sign}1/2^{gap})");
                assert_cells(&x, count, &Block::new(n - 9, 20));
            }
        }
    }
}

/// The screen must pass on the one term that needs more bits than all the others.
#[test]
fn the_screen_finds_a_term_beside_an_integer() {
    for shape in
        ["pi*n", "e*n*floor(pi*n)", "n*sqrt(n)", "10^6*log(n)", "10^5*n*sqrt(n)", "3^10*n*sqrt(n)"]
    {
        for (sign, gap) in [('+', 24), ('-', 25), ('+', 60), ('-', 60)] {
            let at_n = shape.replace('n', "(54321)");
            let program = program(&format!("floor({shape}+(-frac({at_n}){sign}1/2^{gap}))"));
            let bits = |range: Range| {
                sufficient::precision(&program, &range, &Rational::new(), |_| {})
                    .unwrap()
                    .mpfr_bits
                    .unwrap()
            };
            assert_eq!(
                bits(Range::new(40_000, 70_000).unwrap()),
                bits(Range::single(54_321)),
                "{shape}"
            );
        }
    }
}

/// One bound is far too loose for all the values of `b`, so many terms are sifted.
#[test]
fn sifting_keeps_the_term_that_needs_the_most() {
    let program = bound("floor(a*pi/b)", "a=1..400 b=1..60");
    let needs = |range: &Range| {
        let needs = sufficient::precision(&program, range, &Rational::new(), |_| {}).unwrap();
        [needs.mpfr_bits.unwrap(), needs.fixed_bits.unwrap().fraction]
    };
    let all = program.inputs().unwrap().range();
    let rows = Block::cover(all, 60).map(|row| needs(&row.range()));
    assert_eq!(needs(all), rows.fold([0, 0], |a, b| [a[0].max(b[0]), a[1].max(b[1])]));
}

/// K·{x} is then a sum of integers, which is planned for the size of K·x, and so can take several limbs.
#[test]
fn cells_of_a_fraction_whose_denominator_divides_their_count() {
    for (x, first) in [
        ("n/10", "10^9"),
        ("n^2/10", "10^5"),
        ("-n^3/4", "10^5"),
        ("floor(pi*n)/8", "10^20"),
        ("n/2", "10^40"),
    ] {
        let (count, block) = (5 << 25, Block::new(first.parse::<Range>().unwrap().first(), 40));
        assert_cells(x, count, &block);
    }
    let needs = sufficient::precision(
        &program("floor(n^3/4+1/8)"),
        &Range::new(1, 300_000).unwrap(),
        &Rational::new(),
        |_| {},
    );
    assert_eq!(needs.unwrap().mpfr_bits, Ok(56));
}
