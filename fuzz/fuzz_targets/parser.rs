//! Any text either parses or gives an error within it. Printing a formula and parsing that gives the
//! same nodes.

#![no_main]

use nestfloor::Formula;
use nestfloor::reference::Node;

/// A hash of the expression tree, whatever the order and sharing of its nodes.
fn shape(formula: &Formula) -> u64 {
    use std::hash::{DefaultHasher, Hash, Hasher};
    let mut shapes: Vec<u64> = Vec::new();
    for node in formula.nodes() {
        let mut hasher = DefaultHasher::new();
        match node {
            Node::Unary(op, x) => (op, shapes[x.index()]).hash(&mut hasher),
            Node::Binary(op, x, y) => (op, shapes[x.index()], shapes[y.index()]).hash(&mut hasher),
            Node::Compare(relation, x, y) => {
                (relation, shapes[x.index()], shapes[y.index()]).hash(&mut hasher)
            }
            Node::If(x, y, z) => [x, y, z].map(|node| shapes[node.index()]).hash(&mut hasher),
            leaf => leaf.hash(&mut hasher),
        }
        shapes.push(hasher.finish());
    }
    shapes[formula.root().index()]
}

libfuzzer_sys::fuzz_target!(|text: &str| match text.parse::<Formula>() {
    Ok(formula) => {
        let again: Formula = formula.to_string().parse().expect("a printed formula parses");
        assert_eq!(again, formula);
        assert_eq!(shape(&again), shape(&formula));
    }
    Err(error) => assert!((1..=text.chars().count() + 1).contains(&error.column()), "{error}"),
});
