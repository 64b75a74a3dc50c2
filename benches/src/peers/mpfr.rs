//! A hand-written MPFR loop, with reused buffers and no certificate.

use rug::float::Constant;
use rug::{Assign, Float};

use crate::{Runner, timed};

/// Σ floor(nest(pi*n,depth)) for n from 1 to `last`.
pub fn chain(depth: u32, last: u32, bits: u32) -> Runner {
    let work = move || {
        let pi = Float::with_val(bits, Constant::Pi);
        let [mut x, mut floor, mut sum] = [(); 3].map(|()| Float::new(bits));
        for n in 1..=last {
            x.assign(&pi * n);
            floor.assign(x.floor_ref());
            for _ in 1..depth {
                floor *= &x;
                floor.floor_mut();
            }
            sum += &floor;
        }
        sum
    };
    Runner::new("MPFR loop", move || {
        timed(work, |sum| sum.to_integer().expect("finite").to_string())
    })
}
