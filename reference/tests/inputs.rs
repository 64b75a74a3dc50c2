//! The values of variables, and the order of their combinations.

use nestfloor_reference::{Evaluator, Formula, Input, Inputs, Precision, Values};

fn values(text: &str) -> Values {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn each_spelling_gives_its_values() {
    for (text, shown, count, are_integers, last) in [
        ("25", "25", 1u64, true, "25"),
        ("25.0", "25.0", 1, false, "25"),
        ("-5..1.5e3", "-5..1500", 1506, true, "1500"),
        ("0..100:7", "0..98:7", 15, true, "98"),
        ("1.0..3", "1.0..3", 3, false, "3"),
        ("0.005..20:0.01", "0.005..19.995:0.01", 2000, false, "19.995"),
        ("0..1:1/3", "0..1:1/3", 4, false, "1.0"),
        ("sqrt(2)", "sqrt(2)", 1, false, "sqrt(2)"),
        ("f32:0.503..0.507", "f32:0.503..0.507", 67_109, false, "f32:0.50699997"),
        ("f32:-1..1", "f32:-1..1", 2 * 0x3f80_0000 + 1, false, "f32:1.0"),
        ("f32:0..1e99", "f32:0..1e99", 0x7f80_0000, false, "f32:3.4028235e38"),
        ("f64:1..1+2^-50", "f64:1..1+2^-50", 5, false, "f64:1.0000000000000009"),
        ("f32:0.1", "f32:0.1", 1, false, "f32:0.1"),
    ] {
        let all = values(text);
        let index = all.count().clone() - 1;
        let single = all.single(&index);
        assert_eq!((all.to_string().as_str(), all.count().to_u64()), (shown, Some(count)));
        assert_eq!(all.are_integers(), are_integers, "{text}");
        assert_eq!(single.to_string().trim_end_matches(".0"), last.trim_end_matches(".0"));
        // What is shown gives the same value again.
        let again = values(&single.to_string());
        assert_eq!(again.are_integers(), are_integers, "{text}");
        assert!(
            again.at(&0.into()).compare(&all.at(&index), Precision::default()).unwrap().is_eq()
        );
    }
}

#[test]
fn bad_values_get_their_mend() {
    for (text, words) in [
        ("0..0.5", "0..0.5:0.01"),
        ("5..1", "smaller end first"),
        ("0..1:0", "step above 0"),
        ("1-100", "two dots"),
        ("0:10", "two dots"),
        ("0...5", "two dots"),
        ("0..pi:0.1", "not rational"),
        ("f32:0.1..0.1", "no f32 lies"),
        ("f32:1e39", "beyond the range"),
        ("n", "not a constant"),
        ("", "not a number"),
    ] {
        let error = text.parse::<Values>().unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

#[test]
fn the_last_input_varies_fastest() {
    let inputs = |list: &[(&str, &str)]| {
        Inputs::new(list.iter().map(|&(name, text)| Input::new(name, values(text))).collect())
    };
    let formula = Formula::parse_with("a/b", &["a", "b"]).unwrap();
    let both = inputs(&[("a", "0.5..1:0.5"), ("b", "-1..1")]);
    assert_eq!(both.range().to_string(), "0..5");
    let evaluator = Evaluator::with_inputs(&formula, Some(both), Precision::default()).unwrap();
    assert_eq!(format!("{:?}", evaluator.at(&2.into()).unwrap()), "1/2");
    let error = evaluator.at(&4.into()).unwrap_err().to_string();
    assert_eq!(error, "a/b at a = 1.0, b = 0: no value: division by zero");
    assert_eq!(inputs(&[("a", "3"), ("b", "7..9")]).range().to_string(), "7..9");
    assert!(Evaluator::new(&formula, Precision::default()).is_err());
}
