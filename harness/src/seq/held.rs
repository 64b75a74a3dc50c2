//! Where the reference can hold a term as a fraction, which JSON then gives as `p/q`.
//!
//! It does so only if each operand on the way is one, or a factor is 0, or a function has one of its few plain
//! values. So most formulas' terms can be fractions only of a known denominator, and the decimals of any other
//! term are all that there is to print.

use nestfloor::Program;
use nestfloor::reference::{Binary, Node, NodeId, Unary};
use rug::Integer;

/// With a longer denominator, too many terms would be near a fraction.
const MOST_BITS: u32 = 40;

/// The fractions that a node can be held as.
#[derive(Clone)]
enum Held {
    Never,
    Zero,
    /// Those that this denominator serves.
    Over(Integer),
    Any,
}

/// A q such that q times a term is an integer, if the reference holds that term as a fraction.
pub(super) fn denominator(program: &Program) -> Option<Integer> {
    let formula = program.formula();
    let mut held: Vec<Held> = Vec::new();
    for id in formula.ids() {
        held.push(match of_node(program, id, &held) {
            Held::Over(q) if q.significant_bits() > MOST_BITS => Held::Any,
            short => short,
        });
    }
    held[formula.root().index()].denominator()
}

impl Held {
    fn denominator(&self) -> Option<Integer> {
        match self {
            Self::Never | Self::Zero => Some(1.into()),
            Self::Over(q) => Some(q.clone()),
            Self::Any => None,
        }
    }

    fn with(&self, other: &Self, denominator: impl Fn(Integer, &Integer) -> Integer) -> Self {
        self.denominator()
            .zip(other.denominator())
            .map_or(Self::Any, |(p, q)| Self::Over(denominator(p, &q)))
    }
}

fn of_node(program: &Program, id: NodeId, held: &[Held]) -> Held {
    use Held::{Any, Never, Over, Zero};
    let (reference, of) = (program.reference(), |id: NodeId| &held[id.index()]);
    let rational = |id| reference.fixed(id).and_then(|x| x.as_rational());
    if reference.fixed(id).is_some() {
        return rational(id).map_or(Never, |x| Over(x.denom().clone()));
    }
    match *program.formula().node(id) {
        Node::Unary(op, x) => match (op, of(x)) {
            (Unary::Neg | Unary::Frac, x) => x.clone(),
            (Unary::Abs | Unary::Sqrt | Unary::Cbrt, Never) | (Unary::Log, _) => Zero,
            (Unary::Abs | Unary::Sqrt | Unary::Cbrt, x) => x.clone(),
            (Unary::Exp | Unary::Log2 | Unary::Log10 | Unary::Sign | Unary::Factorial, _) => {
                Over(1.into())
            }
            (Unary::Sin | Unary::Cos, _) => Over(2.into()),
            _ if op.takes_floor() => Over(1.into()),
            _ => Any,
        },
        Node::Binary(op, x, y) => match (op, of(x), of(y)) {
            (Binary::Add | Binary::Sub, Never, _) | (Binary::Add | Binary::Sub, _, Never) => Never,
            (Binary::Add | Binary::Sub, x, y) => x.with(y, Integer::lcm),
            (Binary::Mul | Binary::Div, Never | Zero, _)
            | (Binary::Mul | Binary::Div, _, Never | Zero) => Zero,
            (Binary::Mul, x, y) => x.with(y, |p, q| p * q),
            (Binary::Div, Over(q), _) => {
                rational(y).map_or(Any, |y| Over(y.numer().clone().abs() * q))
            }
            (Binary::Pow, Never | Zero, _) => Over(1.into()),
            (Binary::Pow, Over(q), _) if *q == 1 && rational(y).is_some_and(|y| *y > 0) => {
                Over(1.into())
            }
            _ => Any,
        },
        Node::Compare(..) => Over(1.into()),
        Node::If(_, then, otherwise) => of(then).with(of(otherwise), Integer::lcm),
        _ if program
            .inputs()
            .is_none_or(|all| all.list().iter().all(|input| input.values().are_integers())) =>
        {
            Over(1.into())
        }
        _ => Any,
    }
}

#[cfg(test)]
mod tests {
    use nestfloor::Precision;
    use nestfloor::inputs::{Family, Inputs};

    use super::*;

    #[test]
    fn the_reference_holds_no_other_fractions() {
        let mut fractions = 0;
        for seed in 0..1500 {
            let formula = Inputs::from_seed(seed).real_formula(Family::Everything, 2);
            let Ok(program) = Program::new(&formula, Precision::default()) else { continue };
            let Some(q) = denominator(&program) else { continue };
            for term in
                [-1, 0, 1, 4, 8].into_iter().filter_map(|n| program.reference().at(&n.into()).ok())
            {
                fractions += u32::from(term.as_rational().is_some_and(|x| !x.is_integer()));
                assert!(term.as_rational().is_none_or(|x| q.is_divisible(x.denom())), "{formula}");
            }
        }
        assert!(fractions > 100);
    }
}
