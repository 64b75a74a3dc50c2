//! Rewrites each product and quotient so that it divides once, at its end.

use nestfloor::reference::{Binary, Node, NodeId};
use nestfloor::{Formula, Program};
use rug::Rational;

/// The factors above and below the line, and their rational part.
#[derive(Default)]
struct Factors {
    sides: [Vec<Formula>; 2],
    constants: Vec<Rational>,
}

/// A formula with the same values as that of `program`: `0.29*n` becomes `29*n/100`.
pub(super) fn of(program: &Program) -> Formula {
    rewritten(program, program.formula().root())
}

fn rewritten(program: &Program, id: NodeId) -> Formula {
    let formula = program.formula();
    match *formula.node(id) {
        _ if program.reference().fixed(id).is_some() => formula.part(id),
        Node::Binary(Binary::Mul | Binary::Div, ..) => {
            let mut factors = Factors::default();
            factors.gather(program, id, false);
            factors.quotient()
        }
        Node::Unary(op, x) => rewritten(program, x).unary(op),
        Node::Binary(op, x, y) => rewritten(program, x).binary(op, &rewritten(program, y)),
        _ => formula.part(id),
    }
}

impl Factors {
    fn gather(&mut self, program: &Program, id: NodeId, is_below: bool) {
        let (constant, is_constant) =
            (program.reference().fixed(id), |id| program.reference().fixed(id).is_some());
        match (program.formula().node(id), constant.and_then(|x| x.as_rational())) {
            (_, Some(x)) if *x != 0 => {
                self.constants.push(if is_below { x.clone().recip() } else { x.clone() })
            }
            // A divisor's own divisor stays one, as the formula has no value where it is 0.
            (&Node::Binary(op, x, y), _)
                if constant.is_none()
                    && (op == Binary::Mul
                        || op == Binary::Div && (!is_below || is_constant(y))) =>
            {
                self.gather(program, x, is_below);
                self.gather(program, y, is_below != (op == Binary::Div));
            }
            _ => self.sides[usize::from(is_below)].push(rewritten(program, id)),
        }
    }

    fn quotient(self) -> Formula {
        let (above, below) = self.constants.into_iter().product::<Rational>().into_numer_denom();
        let product = |constant: rug::Integer, factors: Vec<Formula>| {
            let constant = (constant != 1).then(|| Formula::number(constant));
            factors
                .into_iter()
                .chain(constant)
                .reduce(|product, factor| product.binary(Binary::Mul, &factor))
        };
        let [upper, lower] = self.sides;
        let dividend = product(above, upper).unwrap_or_else(|| Formula::number(1));
        product(below, lower)
            .map_or(dividend.clone(), |divisor| dividend.binary(Binary::Div, &divisor))
    }
}
