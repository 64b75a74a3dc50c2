//! A multiply and shift as a Rust or C function.

use nestfloor::code::IntegerType;
use nestfloor::linear::Shift;
use nestfloor::{Formula, Range};
use rug::Integer;
use rug::integer::Order;

/// The language of a printed function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// Rust.
    #[default]
    Rust,
    /// C99. A product of over 64 bits needs `__int128`, and `>>` must keep the sign, as in GCC and Clang.
    C,
}

impl From<Language> for crate::read::Language {
    fn from(language: Language) -> Self {
        if language == Language::C { Self::C } else { Self::Rust }
    }
}

/// An integer type.
#[derive(Clone, Copy)]
pub(super) struct Width {
    pub bits: u32,
    pub signed: bool,
}

impl Width {
    /// The narrowest that holds all of `values`.
    fn holding(values: &[Integer]) -> Self {
        let signed = values.iter().any(|value| *value < 0);
        let bits =
            |value: &Integer| if signed { value.signed_bits() } else { value.significant_bits() };
        Self { bits: values.iter().map(bits).fold(1, u32::max), signed }
    }

    /// The machine type that holds it, if there is one.
    fn machine(self) -> Option<Self> {
        [32, 64, 128].into_iter().find(|&bits| bits >= self.bits).map(|bits| Self { bits, ..self })
    }

    fn name(self, language: Language) -> String {
        let ty = if self.signed { IntegerType::signed } else { IntegerType::unsigned };
        crate::fix::type_name(ty(self.bits), language.into())
    }

    /// A C expression of this type. C has no 128-bit literals, and none for the least of a type.
    fn c_literal(self, value: &Integer) -> String {
        let name = self.name(Language::C);
        if value.significant_bits() < 64 {
            return format!("({name}){value}");
        }
        let bits = value.to_u128_wrapping();
        match self.bits {
            128 => format!(
                "({name})((unsigned __int128){:#x}u << 64 | {:#x}u)",
                bits >> 64,
                bits as u64
            ),
            _ => format!("({name}){:#x}u", bits as u64),
        }
    }
}

pub(super) struct Function<'a> {
    formula: &'a Formula,
    shift: &'a Shift,
    range: &'a Range,
    /// What n·M and n·M + A need.
    pub product: Width,
    /// What those need together with n and the constants.
    working: Width,
}

impl<'a> Function<'a> {
    pub(super) fn new(formula: &'a Formula, shift: &'a Shift, range: &'a Range) -> Self {
        let ends = [range.first().clone(), range.last().clone()];
        let products = ends.clone().map(|n| n * shift.multiplier());
        let values = [products.clone().map(|product| product + shift.addend()), products].concat();
        let all = Width::holding(
            &[&values[..], &ends, &[shift.multiplier().clone(), shift.addend().clone()]].concat(),
        );
        let working = Width { bits: all.bits.max(shift.shift() + 1), ..all };
        Self { formula, shift, range, product: Width::holding(&values), working }
    }

    /// `None` if n or the result is wider than 128 bits.
    pub(super) fn source(&self, language: Language) -> Option<String> {
        let (first, last) = (self.range.first(), self.range.last());
        let argument = Width::holding(&[first.clone(), last.clone()]).machine()?;
        let (result, body) = match self.working.machine() {
            Some(working) => (working, self.in_one_word(working, language)),
            None => {
                let result =
                    Width::holding(&[self.shift.at(first), self.shift.at(last)]).machine()?;
                (result, self.in_limbs(argument, result, language))
            }
        };
        let (argument, result) = (argument.name(language), result.name(language));
        let remark = format!("{}, for n from {first} to {last}.", self.formula);
        Some(match language {
            Language::Rust => format!(
                "/// {remark}\npub const fn exact_floor(n: {argument}) -> {result} {{\n{body}\n}}"
            ),
            Language::C => format!(
                "#include <stdint.h>\n\n// {remark}\n{result} exact_floor({argument} n) {{\n{body}\n}}"
            ),
        })
    }

    fn in_one_word(&self, working: Width, language: Language) -> String {
        let (multiplier, addend, shift) =
            (self.shift.multiplier(), self.shift.addend(), self.shift.shift());
        let name = working.name(language);
        let added =
            |literal: String| if *addend == 0 { String::new() } else { format!(" + {literal}") };
        match language {
            Language::Rust => {
                format!("    (n as {name} * {multiplier}{}) >> {shift}", added(addend.to_string()))
            }
            Language::C => {
                let (multiplier, addend) =
                    (working.c_literal(multiplier), added(working.c_literal(addend)));
                format!("    return (({name})n * {multiplier}{addend}) >> {shift};")
            }
        }
    }

    /// The product in two's complement, in as many 64-bit limbs as reach the result's bits. The
    /// constants are scaled so that the shift is a whole number of limbs.
    fn in_limbs(&self, argument: Width, result: Width, language: Language) -> String {
        let (skipped, kept) = (self.shift.shift().div_ceil(64), result.bits.div_ceil(64));
        let count = skipped + kept;
        let limbs = |x: &Integer| {
            let scaled =
                Integer::from(x << (64 * skipped - self.shift.shift())).keep_bits(64 * count);
            let mut digits = scaled.to_digits::<u64>(Order::Lsf);
            digits.resize(count as usize, 0);
            let suffix = if language == Language::C { "u" } else { "" };
            digits.iter().map(|digit| format!("{digit:#x}{suffix}")).collect::<Vec<_>>().join(", ")
        };
        let (multiplier, addend) = (limbs(self.shift.multiplier()), limbs(self.shift.addend()));
        let (wide, result) =
            (Width { bits: 128, ..argument }.name(language), result.name(language));
        let next = skipped + 1;
        match language {
            Language::Rust => {
                let high = if kept == 2 {
                    format!(" | (sum[{next}] as u128) << 64")
                } else {
                    String::new()
                };
                format!(
                    "    const M: [u64; {count}] = [{multiplier}];
    let mut sum: [u64; {count}] = [{addend}];
    let (mut rest, mut i) = (n as {wide}, 0);
    while i < {count} {{
        let (mut carry, mut j) = (0u128, i);
        while j < {count} {{
            carry += rest as u64 as u128 * M[j - i] as u128 + sum[j] as u128;
            sum[j] = carry as u64;
            carry >>= 64;
            j += 1;
        }}
        rest >>= 64;
        i += 1;
    }}
    (sum[{skipped}] as u128{high}) as {result}"
                )
            }
            Language::C => {
                let high = if kept == 2 {
                    format!(" | (unsigned __int128)sum[{next}] << 64")
                } else {
                    String::new()
                };
                format!(
                    "    static const uint64_t m[{count}] = {{{multiplier}}};
    uint64_t sum[{count}] = {{{addend}}};
    {wide} rest = n;
    for (int i = 0; i < {count}; i++, rest >>= 64) {{
        unsigned __int128 carry = 0;
        for (int j = i; j < {count}; j++, carry >>= 64) {{
            carry += (unsigned __int128)(uint64_t)rest * m[j - i] + sum[j];
            sum[j] = (uint64_t)carry;
        }}
    }}
    return ({result})(sum[{skipped}]{high});"
                )
            }
        }
    }
}
