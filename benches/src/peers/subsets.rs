//! The obvious loop for the term sum.

use nestfloor::backends::F64;
use rug::Rational;

use crate::ours::{describe_halves, table};
use crate::{Runner, timed};

/// Both halves in `f64`, multiplying out each subset from a ready table.
pub fn halves(count: usize) -> Runner {
    let table = table(&F64, count);
    let row = |a: usize| -> Vec<[f64; 2]> {
        let entry = |b| {
            if b > a && b <= a + count {
                [*table.fractions().get(a, b), -table.floors().get(a, b)]
            } else {
                [0.0; 2]
            }
        };
        (0..2 * count).map(entry).collect()
    };
    let factors: Vec<Vec<[f64; 2]>> = (0..count).map(row).collect();
    let work = move || {
        let (mut fraction_half, mut floor_half) = (0.0, 0.0);
        for subset in 1u64..1 << count {
            let least = subset.trailing_zeros() as usize;
            let (mut a, mut rest) = (least, subset & (subset - 1) | 1 << (least + count));
            let (mut fractions, mut floors) = (1.0, 1.0);
            while rest != 0 {
                let b = rest.trailing_zeros() as usize;
                let [fraction, floor] = factors[a][b];
                (fractions, floors) = (fractions * fraction, floors * floor);
                (a, rest) = (b, rest & (rest - 1));
            }
            fraction_half += fractions;
            floor_half -= floors;
        }
        [fraction_half, floor_half]
    };
    let describe = |halves: [f64; 2]| {
        describe_halves(halves.map(|x| Rational::from_f64(x).expect("finite")), false)
    };
    Runner::new("obvious loop", move || timed(&work, describe))
}
