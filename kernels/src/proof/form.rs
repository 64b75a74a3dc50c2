//! The programs for which a proof can be more than a scan.

use nestfloor_reference::{Binary, Node, NodeId, Unary};

use crate::Program;
use crate::backends::BackendName;
use crate::linear::{self, LinearError, NumberType};
use crate::program::{Excess, Type};

pub(super) fn check_backend(backend: BackendName) -> Result<(), LinearError> {
    NumberType::new(backend.format(), Type::PLAIN, Excess::Pass).map(drop)
}

/// Says why [`examine`](super::examine) does not take `program` in `backend`, if it does not.
///
/// It takes rational-valued programs with one input that varies, in a backend that rounds to a grid. They have no
/// function that goes up and down, and no floor of the input is multiplied by the input before another floor.
pub fn check_form(program: &Program, backend: BackendName) -> Result<(), LinearError> {
    let refuse = |why| Err(LinearError::Unsupported(why));
    check_backend(backend)?;
    let inputs = program.inputs().map_or(&[][..], |inputs| inputs.list());
    let is_fixed = |name: &str| {
        inputs.iter().any(|input| input.name() == name && *input.values().count() == 1)
    };
    if inputs.iter().any(|input| !is_fixed(input.name())) {
        linear::varying_input(program)?;
    }
    if !program.is_rational_valued() {
        return refuse("its values may be irrational, and the method is for floors");
    }
    let formula = program.formula();
    let mut uses: Vec<Uses> = Vec::new();
    for node in formula.nodes() {
        let of = |x: NodeId| uses[x.index()];
        let all = node.operands().map(of).fold(Uses::default(), Uses::with);
        uses.push(match *node {
            _ if node.variable().is_some_and(|name| !is_fixed(name)) => Uses { input: true, ..all },
            _ if !(all.input || all.floor) => all,
            Node::Unary(Unary::Sin | Unary::Cos | Unary::Tan, _) => {
                return refuse("the method has no rule for a sine, cosine or tangent");
            }
            Node::Binary(Binary::Root, _, index) if of(index).input || of(index).floor => {
                return refuse("the index of a root varies");
            }
            Node::Unary(op, _) if op.takes_floor() && all.product => {
                return refuse("it is a nested floor, and the method is for floors that are linear or level for long");
            }
            Node::Unary(op, _) if op.takes_floor() => {
                Uses { floor: true, input: op == Unary::Frac, product: false }
            }
            Node::Binary(Binary::Mul, x, y)
                if of(x).floor && of(y).input || of(y).floor && of(x).input =>
            {
                Uses { product: true, ..all }
            }
            _ => all,
        });
    }
    Ok(())
}

/// How a node depends on the input.
#[derive(Clone, Copy, Default)]
struct Uses {
    /// Other than through a floor.
    input: bool,
    floor: bool,
    /// Through a product of those two.
    product: bool,
}

impl Uses {
    fn with(self, other: Self) -> Self {
        Self {
            input: self.input || other.input,
            floor: self.floor || other.floor,
            product: self.product || other.product,
        }
    }
}
