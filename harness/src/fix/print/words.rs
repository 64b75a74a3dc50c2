//! The integer types of C and Rust.

use nestfloor::code::IntegerType;
use rug::Integer;

use super::text::{Binding, Text};
use crate::read::Language;

/// The bits in a machine word.
pub(in crate::fix) const WORD: u32 = 64;

/// The cheapest type that holds all of `values`. A long product is cheaper without a sign.
pub(in crate::fix) fn holding<'a>(
    values: impl IntoIterator<Item = &'a Integer> + Clone,
) -> Option<IntegerType> {
    let (signed, unsigned) = (IntegerType::signed, IntegerType::unsigned);
    [signed(WORD), unsigned(WORD), unsigned(2 * WORD), signed(2 * WORD)]
        .into_iter()
        .find(|ty| values.clone().into_iter().all(|x| ty.holds(x)))
}

/// The name of a type with a width, in C or else in Rust.
pub(crate) fn type_name(ty: IntegerType, language: Language) -> String {
    match (language, ty.bits().unwrap_or_default(), ty.is_signed()) {
        (Language::C, 128, is_signed) => {
            format!("{}__int128", if is_signed { "" } else { "unsigned " })
        }
        (Language::C, bits, is_signed) => {
            format!("{}int{bits}_t", if is_signed { "" } else { "u" })
        }
        (_, bits, is_signed) => format!("{}{bits}", if is_signed { 'i' } else { 'u' }),
    }
}

/// `x` in C, in a type that converts to any that holds it. C has no 128-bit literals, and none for the least of a type.
pub(super) fn c_literal(x: &Integer) -> Text {
    if *x < 0 {
        return match x.significant_bits() < WORD {
            true => Text::new(x.to_string(), Binding::Prefix),
            false if x.signed_bits() <= WORD => Text::atom("INT64_MIN"),
            false => Text::new(
                format!("-(__int128){} - 1", c_literal(&(-x.clone() - 1u32)).at(Binding::Prefix)),
                Binding::Sum,
            ),
        };
    }
    let bits = x.to_u128_wrapping();
    match x.significant_bits() {
        ..WORD => Text::atom(x.to_string()),
        WORD => Text::atom(format!("{x}u")),
        // A signed operand must not be made unsigned.
        128 => Text::atom(format!(
            "((unsigned __int128){:#x}u << 64 | {:#x}u)",
            bits >> WORD,
            bits as u64
        )),
        _ => Text::atom(format!("((__int128){:#x}u << 64 | {:#x}u)", bits >> WORD, bits as u64)),
    }
}
