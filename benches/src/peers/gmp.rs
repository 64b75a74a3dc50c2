//! Hand-written GMP loops: multiply and shift, with reused buffers and no certificate.

use nestfloor::{Precision, Range};
use rug::{Assign, Integer};

use crate::ours::program;
use crate::{Runner, timed};

/// ⌊constant·2^bits⌋.
fn scaled(constant: &str, bits: u32) -> Integer {
    let value = program(constant).reference().at(&Integer::ZERO).expect("a constant");
    value.floor_scaled(bits as i32, Precision::default()).expect("a constant")
}

/// `constant`·n in fixed point, kept by addition.
struct Multiple {
    step: Integer,
    value: Integer,
}

impl Multiple {
    fn new(constant: &str, range: &Range, bits: u32) -> Self {
        let step = scaled(constant, bits);
        Self { value: Integer::from(&step * range.first()) - &step, step }
    }

    #[inline]
    fn next(&mut self) -> &Integer {
        self.value += &self.step;
        &self.value
    }
}

/// `prepare` makes the body of the loop, which adds the next term to a sum.
fn runner<Body: FnMut(&mut Integer)>(
    range: &Range,
    prepare: impl Fn(&Range) -> Body + 'static,
) -> Runner {
    let (range, count) = (range.clone(), range.count().to_u64().expect("a range to scan"));
    Runner::new("GMP loop", move || {
        let mut body = prepare(&range);
        let work = || {
            let mut sum = Integer::new();
            (0..count).for_each(|_| body(&mut sum));
            sum
        };
        timed(work, |sum| sum.to_string())
    })
}

/// Σ floor(nest(pi*n,depth)).
pub fn chain(depth: u32, range: &Range, bits: u32) -> Runner {
    runner(range, move |range| {
        let (mut multiple, mut product, mut floor) =
            (Multiple::new("pi", range, bits), Integer::new(), Integer::new());
        move |sum| {
            let x = multiple.next();
            floor.assign(x >> bits);
            for _ in 1..depth {
                product.assign(x * &floor);
                floor.assign(&product >> bits);
            }
            *sum += &floor;
        }
    })
}

/// The formula of [`product`].
pub const PRODUCT: &str = "floor(sqrt(2)*floor(pi*n)*floor(e*n)*floor(phi*n))";

/// The sum of [`PRODUCT`].
pub fn product(range: &Range, bits: u32) -> Runner {
    runner(range, move |range| {
        // The inner floors need only one word.
        let [mut a, mut b, mut c] =
            ["pi", "e", "phi"].map(|constant| Multiple::new(constant, range, 64));
        let (root, [mut x, mut y, mut z]) = (scaled("sqrt(2)", bits), <[Integer; 3]>::default());
        move |sum| {
            x.assign(a.next() >> 64u32);
            y.assign(b.next() >> 64u32);
            z.assign(&x * &y);
            x.assign(c.next() >> 64u32);
            y.assign(&z * &x);
            z.assign(&y * &root);
            x.assign(&z >> bits);
            *sum += &x;
        }
    })
}

/// The formula of [`difference`].
pub const DIFFERENCE: &str = "floor(phi*floor(phi*n+1/2))-floor(n/phi)";

/// The sum of [`DIFFERENCE`].
pub fn difference(range: &Range, bits: u32) -> Runner {
    runner(range, move |range| {
        let [mut raised, mut reciprocal] =
            ["phi", "1/phi"].map(|constant| Multiple::new(constant, range, bits));
        raised.value += scaled("1/2", bits);
        let (phi, [mut floor, mut product]) = (scaled("phi", bits), <[Integer; 2]>::default());
        move |sum| {
            floor.assign(raised.next() >> bits);
            product.assign(&floor * &phi);
            floor.assign(&product >> bits);
            *sum += &floor;
            floor.assign(reciprocal.next() >> bits);
            *sum -= &floor;
        }
    })
}
