//! `nestfloor expand`.

use crate::support::{assert_fails, json, output, program};

/// The value of `text`, after each name is replaced by its formula. Longer names come first.
fn evaluate(text: &str, names: &[(String, String)]) -> String {
    let replace =
        |text: String, (name, value): &(String, String)| text.replace(name, &format!("({value})"));
    let formula = names.iter().rev().fold(text.to_owned(), replace);
    format!("{:?}", program(&formula).reference().at(&0.into()).unwrap())
}

fn assert_sides_equal(flags: &str, names: &[(String, String)]) {
    for notation in ["", " --ascii", " --latex"] {
        let printed = output(&format!("expand {flags}{notation}"));
        let lines =
            printed.lines().filter(|line| !line.contains("where") && !line.contains("aligned"));
        let equation = lines
            .collect::<String>()
            .replace(['&', '_'], "")
            .replace("\\\\", "")
            .replace("\\quad", "");
        let (left, right) = equation.split_once('=').unwrap();
        assert_eq!(evaluate(left, names), evaluate(right, names), "{printed}");
    }
}

#[test]
fn printed_products_are_true() {
    let values = ["-5/2", "7/3", "13/4", "-9/5", "22/7", "1/9"];
    for n in 1..=values.len() {
        let name = |j: usize| if n <= 3 { ["x", "y", "z"][j].to_owned() } else { format!("x{j}") };
        let names: Vec<_> = (0..n).map(|j| (name(j), values[j].to_owned())).collect();
        assert_sides_equal(&n.to_string(), &names);
        assert_eq!(
            json(&format!("expand {n}"))["terms"].as_array().unwrap().len(),
            (2 << n) - n - 2
        );
    }
}

#[test]
fn printed_powers_are_true() {
    let mut names = vec![("x".to_owned(), "-22/7".to_owned())];
    for k in 1..=9 {
        names.push((format!("a{k}"), format!("frac(nest(x,{k}))")));
        names.push((format!("b{k}"), format!("floor(nest(x,{k}))")));
        assert_sides_equal(&format!("{k} --power"), &names);
        assert_sides_equal(&format!("{k} --mixed"), &names);
    }
}

fn compact(flags: &str) -> String {
    let printed = output(&format!("expand {flags}"));
    printed.split("where").next().unwrap().split_whitespace().collect()
}

#[test]
fn the_papers_examples() {
    // (1.2), with its sixth term corrected.
    let product = "xyz=x⌊y⌊z⌋⌋+y⌊z⌊x⌋⌋+z⌊x⌊y⌋⌋-⌊x⌋⌊y⌊z⌋⌋-⌊y⌋⌊z⌊x⌋⌋-⌊z⌋⌊x⌊y⌋⌋+⌊x⌋⌊y⌋⌊z⌋\
                   +{x}{y⌊z⌋}+{y}{z⌊x⌋}+{z}{x⌊y⌋}+{x}{y}{z}";
    assert_eq!(compact("3"), product);
    assert_eq!(compact("2 --power"), "x^2=a1^2+2a2-b1^2+2b2");
    assert_eq!(compact("3 --power"), "x^3=a1^3+3a1a2+3a3+b1^3-3b1b2+3b3");
    assert_eq!(
        compact("4 --power"),
        "x^4=a1^4+4a1^2a2+4a1a3+2a2^2+4a4-b1^4+4b1^2b2-4b1b3-2b2^2+4b4"
    );
    assert_eq!(compact("2 --mixed"), "x^2=a1^2+a2+a1b1+b2");
    assert_eq!(compact("3 --mixed"), "x^3=a1^3+2a1a2+a3+(a1^2+a2)b1+a1b2+b3");
    let fourth = "x^4=a1^4+3a1^2a2+2a1a3+a2^2+a4+(a1^3+2a1a2+a3)b1+(a1^2+a2)b2+a1b3+b4";
    assert_eq!(compact("4 --mixed"), fourth);
}

#[test]
fn too_many_terms_are_refused() {
    assert_fails("expand 40", 2, "2199023255510 terms");
    assert_fails("expand 4000000000 --power", 2, "identity --method factored");
    assert_fails("expand 0", 2, "at least 1");
}
