//! Real numbers from and to text, and from Rust's numbers.

use nestfloor_reference::{ConstantError, Real};

fn real(text: &str) -> Real {
    text.parse().unwrap()
}

#[test]
fn a_rational_is_written_exactly_and_any_other_is_cut() {
    for (text, shown) in [
        ("0.29", "29/100"),
        ("-sqrt(2)*sqrt(8)", "-4"),
        ("pi", "3.14159265358979323846…"),
        ("-e", "-2.71828182845904523536…"),
        ("-sqrt(2)/1000", "-0.00141421356237309504…"),
        ("exp(pi*sqrt(163))", "262537412640768743.99999999999925007259…"),
    ] {
        assert_eq!(real(text).to_string(), shown);
    }
}

#[test]
fn a_precision_rounds_and_a_width_pads() {
    assert_eq!(
        format!("{:.4} {:.2} {:.0}", real("pi"), real("0.125"), real("-7/2")),
        "3.1416 0.12 -4"
    );
    assert_eq!(
        format!("{:+07.2}|{:<5}|{:>6.1}", real("e"), real("1/3"), real("-phi")),
        "+002.72|1/3  |  -1.6"
    );
}

#[test]
fn rusts_numbers_keep_their_values() {
    assert_eq!(Real::from(u128::MAX).to_string(), u128::MAX.to_string());
    assert_eq!(Real::from(i64::MIN).to_string(), i64::MIN.to_string());
    assert_eq!(Real::try_from(0.1_f32).unwrap().to_string(), "13421773/134217728");
    assert_eq!(Real::try_from(f64::NAN).unwrap_err(), ConstantError::NotFinite);
    assert_eq!("n+1".parse::<Real>().unwrap_err(), ConstantError::Variable);
}
