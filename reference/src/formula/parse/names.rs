//! What each name means, in any of the notations.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::{Binary, Constant, Node, Unary};

#[derive(Clone)]
pub(super) enum Meaning {
    Leaf(Node),
    Unary(Unary),
    /// ⌊√x⌋.
    IntegerSqrt,
    Binary(Binary),
    /// PARI/GP's `logint(x,b)`.
    IntegerLog,
    /// Maple's `iquo`.
    TruncatedQuotient,
    /// Maple's `irem`.
    TruncatedRemainder,
    /// The floor of a quotient, or of a root.
    FloorOf(Binary),
    Mod,
    Nest,
    If,
    /// It means different things to different people. The text gives the spellings to choose from.
    Ambiguous(&'static str),
}

pub(super) const HALF_TO_EVEN: &str =
    "it rounds halves to even. Write `roundeven(x)` for that, or `round(x)` for floor(x+1/2)";

/// The names that are no function's or constant's own.
const OTHERS: &[(&str, Meaning)] = &[
    ("n", Meaning::Leaf(Node::N)),
    ("nest", Meaning::Nest),
    ("mod", Meaning::Mod),
    ("if", Meaning::If),
    ("goldenratio", Meaning::Leaf(Node::Constant(Constant::Phi))),
    ("sqrtint", Meaning::IntegerSqrt),
    ("isqrt", Meaning::IntegerSqrt),
    ("sqrtnint", Meaning::FloorOf(Binary::Root)),
    ("quotient", Meaning::FloorOf(Binary::Div)),
    ("logint", Meaning::IntegerLog),
    ("iquo", Meaning::TruncatedQuotient),
    ("irem", Meaning::TruncatedRemainder),
    ("int", Meaning::Ambiguous("write `trunc(x)` to round toward 0, or `floor(x)` to round down")),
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

/// Every name, with the usual ones first, up to `goldenratio`.
fn all() -> impl Iterator<Item = (&'static str, Meaning)> {
    let constants = Constant::ALL.into_iter().map(|c| (c.name(), Meaning::Leaf(Node::Constant(c))));
    let unary = Unary::ALL.iter().map(|&op| (op.name(), op.aliases(), Meaning::Unary(op)));
    let binary = Binary::ALL.iter().map(|&op| (op.name(), op.aliases(), Meaning::Binary(op)));
    let functions = unary.chain(binary);
    let own = functions.clone().map(|(name, _, meaning)| (name, meaning));
    let aliases = functions.flat_map(|(_, aliases, meaning)| {
        aliases.iter().map(move |&alias| (alias, meaning.clone()))
    });
    let words = own.filter(|(name, _)| name.starts_with(char::is_alphabetic));
    constants.chain(words).chain(OTHERS.iter().cloned()).chain(aliases)
}

pub(super) fn is_function(name: &str) -> bool {
    meaning(name).is_some_and(|meaning| !matches!(meaning, Meaning::Leaf(_)))
}

pub(super) fn meaning(name: &str) -> Option<Meaning> {
    static MEANINGS: LazyLock<HashMap<&str, Meaning>> = LazyLock::new(|| all().collect());
    MEANINGS.get(name).cloned()
}

/// What is out of scope, and the functions that belong to each.
const OUT_OF_SCOPE: [(&str, &str); 5] = [
    ("sums and products over an index", "sum prod product add mul sumdiv suminf total accumulate"),
    (
        "loops and lists",
        "for forstep while until do table array vector seq select nestlist foldlist map apply concat join flatten differences",
    ),
    ("recurrences", "a linearrecurrence recurrencetable fibonacci lucas lucasl"),
    (
        "functions of number theory",
        "prime primepi primeq isprime ithprime nextprime precprime eulerphi totient tau d sigma numdiv divisorsigma \
         divisors factor factorinteger omega bigomega mu moebius moebiusmu gcd lcm valuation kronecker digits \
         integerdigits sumdigits hammingweight issquare numerator denominator",
    ),
    ("residue classes", "lift centerlift powermod"),
];

/// What is out of scope about a function of this `name`, if it is known to be.
pub(super) fn out_of_scope(name: &str) -> Option<&'static str> {
    let listed = OUT_OF_SCOPE.iter().find(|(_, names)| names.split(' ').any(|known| known == name));
    listed.map(|&(kind, _)| kind).or(super::prose::is_entry(name).then_some("other OEIS entries"))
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
    // About one slip in three letters is taken for a typo.
    let nearest = nearest.filter(|known| distance(known) <= (name.len() + 1) / 3);
    match run_together.as_deref().or(nearest) {
        Some(spelling) => format!("did you mean `{spelling}`?"),
        None if name.len() == 1 => "did you mean `n`?".to_owned(),
        None => {
            let names: Vec<&str> =
                all().map(|(name, _)| name).take_while(|&name| name != "goldenratio").collect();
            format!("the names are {}", names.join(", "))
        }
    }
}
