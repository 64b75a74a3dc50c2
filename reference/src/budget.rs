//! Keeps the values of one term within the limits on [`Cost`].

use rug::Rational;

use crate::real::Meter;
use crate::{Binary, Cost, Fault, Formula, Interval, Node, NodeId, Real, Unary, limits};

/// A term that has come to hold this much is worth a look ahead: a few milliseconds' work.
const FORECAST_BITS: u64 = 1 << 22;

#[derive(Default)]
pub(crate) struct Budget {
    spent: Cost,
    meter: Meter,
    has_forecast: bool,
}

impl Budget {
    /// Spends what it takes to work out `node` from `values`, if it rounds one of them.
    pub(crate) fn before(&mut self, node: &Node, values: &[Option<Real>]) -> Result<(), Fault> {
        if let Some(x) = rounded(node).and_then(|x| values[x.index()].as_ref()) {
            self.spent = (self.spent + self.meter.of_floor(x)).within_limit()?;
        }
        Ok(())
    }

    /// Spends what `value` took. Fails too if the floors to come would pass the limit.
    pub(crate) fn after(
        &mut self,
        value: &Real,
        formula: &Formula,
        values: &[Option<Real>],
    ) -> Result<(), Fault> {
        self.spent = (self.spent + value.cost()).within_limit()?;
        if !self.has_forecast && self.spent.bits() > FORECAST_BITS {
            self.has_forecast = true;
            forecast(formula, values).within_limit()?;
        }
        Ok(())
    }
}

/// What the floors outside branches will cost, as far as their sizes follow from the `known` values.
fn forecast(formula: &Formula, known: &[Option<Real>]) -> Cost {
    let (mut sizes, mut is_rational) = (Vec::new(), Vec::new());
    for (id, node) in formula.ids().zip(formula.nodes()) {
        let value = known.get(id.index()).and_then(Option::as_ref);
        sizes.push(value.map_or_else(|| enclosure(node, &sizes), |value| value.enclose(BITS)));
        is_rational.push(match value {
            Some(value) => value.as_rational().is_some(),
            None => rounded(node).is_some() || node.operands().all(|x| is_rational[x.index()]),
        });
    }
    let mut is_needed = vec![false; sizes.len()];
    is_needed[formula.root().index()] = true;
    let mut total = Cost::default();
    for id in formula.ids().rev() {
        if !is_needed[id.index()] {
            continue;
        }
        let node = formula.node(id);
        let always = if matches!(node, Node::If(..)) { 1 } else { usize::MAX };
        node.operands().take(always).for_each(|x| is_needed[x.index()] = true);
        if let Some(x) = rounded(node) {
            // A number past the limit on size is left for the evaluation to name.
            let bits = sizes[x.index()].exponent_below().max(0) as u32;
            let number = Cost::of_number(if bits > limits::NUMBER_BITS { 0 } else { bits }, 1);
            // The floor, and its argument: a rational, or the two ends of an enclosure.
            let numbers = if is_rational[x.index()] { 2 } else { 3 };
            total = total + std::iter::repeat_n(number, numbers).sum();
        }
    }
    total
}

/// The operand of `node`, if it rounds that.
fn rounded(node: &Node) -> Option<NodeId> {
    match *node {
        Node::Unary(op, x) if op.takes_floor() => Some(x),
        _ => None,
    }
}

/// The precision of a forecast.
const BITS: u32 = 64;

/// Holds the value of `node`. It follows only the operations by which long chains of long numbers arise.
fn enclosure(node: &Node, operands: &[Interval]) -> Interval {
    let of = |x: NodeId| &operands[x.index()];
    match *node {
        Node::Number(ref x) => Interval::between(x, x, BITS),
        Node::Constant(constant) => constant.value().enclose(BITS),
        Node::Unary(Unary::Neg, x) => of(x).negated(),
        Node::Unary(Unary::Sqrt, x) => of(x).abs().pow(&(1, 2).into(), BITS),
        Node::Unary(op, x) if op.takes_floor() && op != Unary::Frac => {
            of(x).add(&Interval::between(Rational::NEG_ONE, Rational::ONE, 2), BITS)
        }
        Node::Binary(Binary::Add, x, y) => of(x).add(of(y), BITS),
        Node::Binary(Binary::Sub, x, y) => of(x).add(&of(y).negated(), BITS),
        Node::Binary(Binary::Mul, x, y) => of(x).mul(of(y), BITS),
        Node::Binary(Binary::Div, x, y) => of(x).mul(&of(y).pow(Rational::NEG_ONE, BITS), BITS),
        Node::Binary(Binary::Pow, x, y) => match of(y).low().to_i32_saturating() {
            Some(k) if *of(y).low() == k && *of(y).high() == k => of(x).pow(&k.into(), BITS),
            _ => Interval::everything(),
        },
        _ => Interval::everything(),
    }
}
