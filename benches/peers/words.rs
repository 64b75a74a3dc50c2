//! `floor(nest(pi*n,k))` as a performance programmer would write it: machine words, with each width chosen by
//! hand for the range, and no certificate. It is built by itself, for the processor at hand.
//!
//! `words sum K LAST` prints the sum mod 2^64, and `words wrong K LAST` how many terms `f64` gets wrong. A second
//! line has the processor's time in seconds.

use std::f64::consts::PI;
use std::hint::black_box;

/// The first 256 bits of π below the point, highest word first.
const FRACTION: [u64; 4] =
    [0x243f_6a88_85a3_08d3, 0x1319_8a2e_0370_7344, 0xa409_3822_299f_31d0, 0x082e_fa98_ec4e_6c89];

unsafe extern "C" {
    /// In microseconds.
    safe fn clock() -> std::ffi::c_long;
}

/// πn with `F` words below the point, lowest first.
struct Multiple<const F: usize> {
    fraction: [u64; F],
    whole: u64,
}

impl<const F: usize> Multiple<F> {
    #[inline(always)]
    fn advance(&mut self) {
        let mut carry = 0;
        for (word, step) in self.fraction.iter_mut().zip(FRACTION[..F].iter().rev()) {
            let sum = u128::from(*word) + u128::from(*step) + carry;
            (*word, carry) = (sum as u64, sum >> 64);
        }
        self.whole += 3 + carry as u64;
    }

    /// ⌊πn·m⌋ in `OUT` words, from the highest `USED` words of the fraction.
    #[inline(always)]
    fn floor_times<const USED: usize, const IN: usize, const OUT: usize>(
        &self,
        m: [u64; IN],
    ) -> [u64; OUT] {
        let mut product = [0u64; 8];
        for (row, factor) in m.into_iter().enumerate() {
            let mut carry = 0;
            for place in 0..=USED {
                let word = if place == USED { self.whole } else { self.fraction[F - USED + place] };
                let sum = u128::from(word) * u128::from(factor)
                    + u128::from(product[row + place])
                    + u128::from(carry);
                (product[row + place], carry) = (sum as u64, (sum >> 64) as u64);
            }
            product[row + USED + 1] = carry;
        }
        std::array::from_fn(|place| product[USED + place])
    }
}

/// The sum of the terms' lowest words. The others are added up too, so that they are part of the work.
#[inline(always)]
fn sum<const F: usize, const OUT: usize>(
    last: i64,
    term: impl Fn(&Multiple<F>, i64) -> [u64; OUT],
) -> u64 {
    let (mut x, mut totals) = (Multiple { fraction: [0; F], whole: 0 }, [0u64; OUT]);
    for before in 0..last {
        x.advance();
        for (total, word) in totals.iter_mut().zip(term(&x, before + 1)) {
            *total = total.wrapping_add(word);
        }
    }
    black_box(totals)[0]
}

#[inline(always)]
fn depth_2<const F: usize>(x: &Multiple<F>) -> [u64; 1] {
    x.floor_times::<2, 1, 1>([x.whole])
}

/// For n up to 10^7.
#[inline(always)]
fn depth_7(x: &Multiple<4>) -> [u64; 3] {
    let third = x.floor_times::<2, 1, 2>(depth_2(x));
    let fifth = x.floor_times::<3, 2, 2>(x.floor_times::<3, 2, 2>(third));
    x.floor_times::<4, 3, 3>(x.floor_times::<3, 2, 3>(fifth))
}

#[inline(always)]
fn is_wrong(unfloored: f64, [exact]: [u64; 1]) -> [u64; 1] {
    // SAFETY: for n up to 9·10^8 it is from 0 to 2^63.
    let computed: i64 = unsafe { unfloored.floor().to_int_unchecked() };
    [u64::from(computed as u64 != exact)]
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [work, depth, last] = &arguments[..] else { panic!("words sum|wrong K LAST") };
    let last: i64 =
        last.parse().ok().filter(|&last| last <= 900_000_000).expect("LAST is at most 9e8");
    let start = clock();
    let answer = match (work.as_str(), depth.as_str()) {
        ("sum", "1") => sum::<1, 1>(last, |x, _| [x.whole]),
        ("sum", "2") => sum::<2, 1>(last, |x, _| depth_2(x)),
        ("sum", "3") => sum::<2, 2>(last, |x, _| x.floor_times::<2, 1, 2>(depth_2(x))),
        ("sum", "7") => sum(last, |x, _| depth_7(x)),
        ("wrong", "1") => sum::<1, 1>(last, |x, n| is_wrong(PI * n as f64, [x.whole])),
        ("wrong", "2") => sum::<2, 1>(last, |x, n| {
            let computed = PI * n as f64;
            is_wrong(computed * computed.floor(), depth_2(x))
        }),
        _ => panic!("it has sums of depth 1, 2, 3 and 7, and counts of depth 1 and 2"),
    };
    println!("{answer}\n{}", (clock() - start) as f64 / 1e6);
}
