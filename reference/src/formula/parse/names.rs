//! What each name means, in any of the notations.

use crate::formula::{Binary, Constant, Node, Unary};

#[derive(Clone)]
pub(super) enum Meaning {
    Leaf(Node),
    Unary(Unary),
    /// ⌊√x⌋.
    IntegerSqrt,
    Binary(Binary),
    /// The floor of a quotient, or of a root.
    FloorOf(Binary),
    Mod,
    Nest,
    /// It means different things to different people. The text gives the spellings to choose from.
    Ambiguous(&'static str),
}

pub(super) const HALF_TO_EVEN: &str = "it rounds halves to even. Write `round(x)`, which is floor(x+1/2), \
                                       or `ceil(x-1/2)` to round halves down";
const TOWARD_ZERO: &str = "it rounds toward 0. Write `floor(x)` if x is never negative, or `ceil(x)` if \
                           it is never positive";

const ALIASES: &[(&str, Meaning)] = &[
    ("n", Meaning::Leaf(Node::N)),
    ("root", Meaning::Binary(Binary::Root)),
    ("nest", Meaning::Nest),
    ("mod", Meaning::Mod),
    ("goldenratio", Meaning::Leaf(Node::Constant(Constant::Phi))),
    ("ceiling", Meaning::Unary(Unary::Ceil)),
    ("ln", Meaning::Unary(Unary::Log)),
    ("fabs", Meaning::Unary(Unary::Abs)),
    ("cuberoot", Meaning::Unary(Unary::Cbrt)),
    ("sqrtint", Meaning::IntegerSqrt),
    ("isqrt", Meaning::IntegerSqrt),
    ("sqrtn", Meaning::Binary(Binary::Root)),
    ("surd", Meaning::Binary(Binary::Root)),
    ("sqrtnint", Meaning::FloorOf(Binary::Root)),
    ("quotient", Meaning::FloorOf(Binary::Div)),
    ("pow", Meaning::Binary(Binary::Pow)),
    ("power", Meaning::Binary(Binary::Pow)),
    ("int", Meaning::Ambiguous(TOWARD_ZERO)),
    ("trunc", Meaning::Ambiguous(TOWARD_ZERO)),
    ("truncate", Meaning::Ambiguous(TOWARD_ZERO)),
    ("integerpart", Meaning::Ambiguous(TOWARD_ZERO)),
    ("rint", Meaning::Ambiguous(HALF_TO_EVEN)),
    (
        "fractionalpart",
        Meaning::Ambiguous(
            "it is negative for negative x. Write `frac(x)`, which is x-floor(x), or `x-ceil(x)`",
        ),
    ),
    ("tau", Meaning::Ambiguous("write `phi` for the golden ratio, or `2*pi`")),
    ("fmod", Meaning::Ambiguous("it has the sign of x. Write `mod(x,y)`, which has the sign of y")),
    ("lg", Meaning::Ambiguous("write `log2` or `log10`")),
];

fn all() -> impl Iterator<Item = (&'static str, Meaning)> {
    let constants = Constant::ALL.into_iter().map(|c| (c.name(), Meaning::Leaf(Node::Constant(c))));
    let functions = Unary::NAMED.into_iter().map(|op| (op.name(), Meaning::Unary(op)));
    constants.chain(functions).chain(ALIASES.iter().cloned())
}

pub(super) fn meaning(name: &str) -> Option<Meaning> {
    all().find(|(known, _)| *known == name).map(|(_, meaning)| meaning)
}

/// What the writer of an unknown `name` may have meant.
pub(super) fn suggestion(name: &str) -> String {
    let known = || all().filter(|(_, meaning)| !matches!(meaning, Meaning::Ambiguous(_)));
    let run_together = known().find_map(|(first, meaning)| {
        let rest = name.strip_prefix(first)?;
        let is_number = rest.bytes().all(|b| b.is_ascii_digit());
        match meaning {
            Meaning::Leaf(_) if is_number || self::meaning(rest).is_some() => {
                Some(format!("{first}*{rest}"))
            }
            Meaning::Unary(Unary::Log) if is_number => {
                Some(format!("log({rest})` or `log_{rest}(x)"))
            }
            Meaning::Unary(_) if is_number || rest == "n" => Some(format!("{first}({rest})")),
            _ => None,
        }
    });
    let distance = |known: &str| strsim::osa_distance(known, name);
    let nearest = known().map(|(known, _)| known).min_by_key(|known| distance(known));
    let nearest = nearest.filter(|known| distance(known) <= (name.len() + 1) / 3);
    match run_together.as_deref().or(nearest) {
        Some(spelling) => format!("did you mean `{spelling}`?"),
        None if name == "a" => {
            "a formula can start with `a(n) =`, but has only n, and no earlier terms".to_owned()
        }
        None if name.len() == 1 => "did you mean `n`, the only variable?".to_owned(),
        None => {
            let names: Vec<&str> =
                all().map(|(name, _)| name).take_while(|&name| name != "goldenratio").collect();
            format!("the names are {}", names.join(", "))
        }
    }
}
