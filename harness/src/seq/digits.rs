//! Writes integers in decimal, eight digits at a time.
//!
//! A general formatter, such as `itoa`, fills a buffer of its own, and copying a line's parts out of
//! that costs as much again as all the rest of a b-file.

const EIGHT_DIGITS: u64 = 100_000_000;
const SIXTEEN_DIGITS: u128 = (EIGHT_DIGITS * EIGHT_DIGITS) as u128;

/// The four digits of each number below 10^4, as bytes from 0 to 9 with the first digit lowest.
static FOUR_DIGITS: [u32; 10_000] = {
    let (mut table, mut x) = ([0; 10_000], 0);
    while x < 10_000 {
        table[x as usize] = (x / 1000) | (x / 100 % 10) << 8 | (x / 10 % 10) << 16 | (x % 10) << 24;
        x += 1;
    }
    table
};

/// The same for eight digits.
#[inline(always)]
fn spread(x: u64) -> u64 {
    let four = |x: u32| u64::from(FOUR_DIGITS[x as usize]);
    four(x as u32 / 10_000) | four(x as u32 % 10_000) << 32
}

/// Writes into a buffer that the caller has made long enough. Unlike a `Vec`'s length, its position
/// stays in a register.
pub(super) struct Pen<'a> {
    buffer: &'a mut [u8],
    at: usize,
}

/// The most bytes that an integer touches: a sign, and five words of eight digits for the 39 of an `i128`.
pub(super) const INTEGER_BYTES: usize = 41;

impl<'a> Pen<'a> {
    #[inline(always)]
    pub(super) fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, at: 0 }
    }

    #[inline(always)]
    pub(super) fn written(self) -> &'a [u8] {
        &self.buffer[..self.at]
    }

    #[inline(always)]
    pub(super) fn bytes(&mut self, bytes: &[u8]) {
        self.buffer[self.at..][..bytes.len()].copy_from_slice(bytes);
        self.at += bytes.len();
    }

    #[inline(always)]
    fn eight(&mut self, digits: u64) {
        self.bytes(&(digits | u64::from_ne_bytes([b'0'; 8])).to_le_bytes());
    }

    #[inline(always)]
    fn up_to_eight(&mut self, x: u64) {
        let digits = spread(x);
        let zeros = (digits.trailing_zeros() / 8).min(7);
        self.eight(digits >> (8 * zeros));
        self.at -= zeros as usize;
    }

    #[inline(always)]
    fn sixteen(&mut self, x: u64) {
        self.eight(spread(x / EIGHT_DIGITS));
        self.eight(spread(x % EIGHT_DIGITS));
    }

    #[inline(always)]
    fn up_to_sixteen(&mut self, x: u64) {
        if x < EIGHT_DIGITS {
            return self.up_to_eight(x);
        }
        self.up_to_eight(x / EIGHT_DIGITS);
        self.eight(spread(x % EIGHT_DIGITS));
    }

    #[inline(always)]
    pub(super) fn integer(&mut self, x: i128) {
        if x < 0 {
            self.bytes(b"-");
        }
        let size = x.unsigned_abs();
        if size < SIXTEEN_DIGITS {
            return self.up_to_sixteen(size as u64);
        }
        // 10^16 = 2^16·5^16, and dividing 64 bits by a constant is a multiplication.
        let high = match u64::try_from(size >> 16) {
            Ok(short) => u128::from(short / 5u64.pow(16)),
            Err(_) => size / SIXTEEN_DIGITS,
        };
        if high < SIXTEEN_DIGITS {
            self.up_to_sixteen(high as u64);
        } else {
            self.up_to_eight((high / SIXTEEN_DIGITS) as u64);
            self.sixteen((high % SIXTEEN_DIGITS) as u64);
        }
        self.sixteen((size - high * SIXTEEN_DIGITS) as u64);
    }
}

pub(super) fn push_integer(out: &mut Vec<u8>, x: i128) {
    let mut buffer = [0; INTEGER_BYTES];
    let mut pen = Pen::new(&mut buffer);
    pen.integer(x);
    out.extend_from_slice(pen.written());
}

#[cfg(test)]
mod tests {
    #[test]
    fn integers_print_as_usual() {
        let near_powers = (0..39).flat_map(|k| [-1, 0, 1].map(|off| 10i128.pow(k) + off));
        // Both halves of eight digits take every value.
        let halves = (0..10_000).map(|k| 10_000 * k + (9999 - k));
        let mixed = (0..127).map(|shift| 0x5555_1234_9876_abcd_0f0f_7777_3141_5926 >> shift);
        for x in near_powers
            .chain(halves)
            .chain(mixed)
            .flat_map(|x| [x, -x])
            .chain([i128::MIN, i128::MAX])
        {
            let mut out = b"x".to_vec();
            super::push_integer(&mut out, x);
            assert_eq!(String::from_utf8(out).unwrap(), format!("x{x}"));
        }
    }
}
