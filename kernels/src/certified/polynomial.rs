//! A generalized polynomial as a circuit of exact integers.
//!
//! Real products are multiplied out, so that αn·⌊αn⌋ becomes α·(n·⌊αn⌋). Every wire then carries an
//! integer, and the only inexact step left is a floor of Σ constant × wire. No error passes from one
//! floor to the next, and any spelling of a chain gives about the same circuit.

use std::collections::{BTreeMap, HashMap};

use nestfloor_reference::{Inputs, Spacing};
use rug::Rational;

use super::reveal_rational;
use crate::program::{BinaryOp, Step, Steps, UnaryOp};
use crate::{Precision, Real};

/// The most terms under one floor. A product of many sums can pass it, and goes to the next rung.
const MOST_TERMS: usize = 512;

/// The output of a gate: its position in [`Circuit::gates`].
pub(super) type Wire = usize;
pub(super) const ONE: Wire = 0;
pub(super) const N: Wire = 1;

#[derive(Clone)]
pub(super) enum Gate {
    /// [`ONE`] or [`N`].
    Input,
    Product(Wire, Wire),
    /// With integer coefficients this is a plain sum.
    Floor(Form),
    /// ⌊K·{form}⌋ for K cells.
    Cell(Form, u32),
}

impl Gate {
    pub(super) fn operands(&self) -> Vec<Wire> {
        match self {
            Self::Input => Vec::new(),
            Self::Product(x, y) => vec![*x, *y],
            Self::Floor(form) | Self::Cell(form, _) => form.0.keys().copied().collect(),
        }
    }
}

/// Σ coefficient × wire.
#[derive(Clone, Default)]
pub(super) struct Form(pub BTreeMap<Wire, Real>);

impl Form {
    fn term(wire: Wire, coefficient: Real) -> Self {
        Self([(wire, coefficient)].into())
    }

    /// An input in terms of the position: if it has one value, or if it alone varies, and evenly.
    fn of_input(inputs: &Inputs, input: usize) -> Option<Self> {
        let values = inputs.list()[input].values();
        match values.spacing() {
            _ if *values.count() == 1 => Some(Self::term(ONE, values.at(&0.into()))),
            Spacing::Even { first, step, .. } if *values.count() == inputs.range().count() => {
                let mut form = Self::term(N, step.clone().into());
                form.add_term(ONE, &(first - step.clone() * inputs.range().first()).into());
                Some(form)
            }
            _ => None,
        }
    }

    pub(super) fn add_term(&mut self, wire: Wire, coefficient: &Real) {
        let total = self.0.remove(&wire).map_or_else(|| coefficient.clone(), |c| &c + coefficient);
        if total.as_integer().is_none_or(|total| *total != 0) {
            self.0.insert(wire, total);
        }
    }

    /// self + scale · other.
    fn plus(mut self, scale: &Real, other: &Self) -> Self {
        other.0.iter().for_each(|(&wire, coefficient)| self.add_term(wire, &(scale * coefficient)));
        self
    }

    fn as_constant(&self) -> Option<Real> {
        let constant = self.0.keys().all(|&wire| wire == ONE);
        constant.then(|| self.0.get(&ONE).cloned().unwrap_or_else(|| 0.into()))
    }

    /// Sums of fractions can grow without end, and the planner has no use for long ones.
    fn is_manageable(&self) -> bool {
        let is_short = |x: &Rational| {
            x.numer().significant_bits().max(x.denom().significant_bits()) <= 1 << 16
        };
        self.0.len() <= MOST_TERMS && self.0.values().filter_map(Real::as_rational).all(is_short)
    }

    pub(super) fn is_integer(&self) -> bool {
        self.0.values().all(|coefficient| coefficient.as_integer().is_some())
    }
}

/// Gates in an order in which operands come first. The last gives the result, and is no input.
pub(super) struct Circuit {
    pub gates: Vec<Gate>,
    /// A quicker gate that can stand in for the last.
    pub shortcut: Option<Gate>,
}

impl Circuit {
    /// The circuit for steps that end in a floor, if they are a generalized polynomial.
    pub(super) fn new(steps: &Steps) -> Option<Self> {
        let precision = steps.precision;
        let mut builder =
            Builder { gates: vec![Gate::Input; 2], products: HashMap::new(), precision };
        let mut forms: Vec<Form> = Vec::with_capacity(steps.list.len());
        for &step in &steps.list {
            let form = match step {
                Step::N => Form::term(N, 1.into()),
                Step::Input(k) => Form::of_input(steps.inputs(), k)?,
                Step::Constant(k) => Form::term(ONE, steps.constants[k].exact.clone()),
                Step::Unary(op, x) => builder.unary(op, &forms[x])?,
                Step::Binary(op, x, y) => builder.binary(op, &forms[x], &forms[y])?,
                _ => return None,
            };
            forms.push(form.is_manageable().then_some(form)?);
        }
        let shortcut = as_cell(steps)
            .and_then(|(x, cells)| Some(Gate::Cell(builder.revealed(&forms[x])?, cells)));
        let result = forms.swap_remove(steps.result);
        let last = builder.gates.len() - 1;
        let is_last_gate = last > N
            && result.0.len() == 1
            && result.0.get(&last).and_then(Real::as_integer).is_some_and(|c| *c == 1);
        if !is_last_gate {
            builder.gates.push(Gate::Floor(result));
        }
        Some(Self { gates: builder.gates, shortcut })
    }
}

/// The step x and the count K, if `steps` compute ⌊K·{x}⌋.
fn as_cell(steps: &Steps) -> Option<(usize, u32)> {
    let Step::Unary(UnaryOp::Floor, product) = steps.list[steps.result] else { return None };
    let Step::Binary(BinaryOp::Mul, a, b) = steps.list[product] else { return None };
    [(a, b), (b, a)].into_iter().find_map(|(count, fraction)| {
        match (steps.list[count], steps.list[fraction]) {
            (Step::Constant(k), Step::Binary(BinaryOp::Sub, x, whole))
                if steps.list[whole] == Step::Unary(UnaryOp::Floor, x) =>
            {
                Some((x, steps.constants[k].exact.as_integer()?.to_u32()?))
            }
            _ => None,
        }
    })
}

struct Builder {
    gates: Vec<Gate>,
    products: HashMap<[Wire; 2], Wire>,
    precision: Precision,
}

impl Builder {
    fn unary(&mut self, op: UnaryOp, x: &Form) -> Option<Form> {
        match op {
            UnaryOp::Neg => Some(Form::default().plus(&(-1).into(), x)),
            UnaryOp::Floor => {
                let revealed = self.revealed(x)?;
                Some(if revealed.is_integer() { revealed } else { self.floor(revealed) })
            }
            _ => None,
        }
    }

    fn binary(&mut self, op: BinaryOp, x: &Form, y: &Form) -> Option<Form> {
        match op {
            BinaryOp::Add => Some(self.shortened(x.clone().plus(&1.into(), y))),
            BinaryOp::Sub => Some(self.shortened(x.clone().plus(&(-1).into(), y))),
            BinaryOp::Mul => self.product(x, y),
            BinaryOp::Div => {
                let reciprocal = Real::from(1).div(&y.as_constant()?, self.precision).ok()?;
                self.product(x, &Form::term(ONE, reciprocal))
            }
            _ => None,
        }
    }

    /// `form` with each coefficient that can be proved rational held as one.
    fn revealed(&self, form: &Form) -> Option<Form> {
        let mut revealed = Form::default();
        for (&wire, coefficient) in &form.0 {
            let mut coefficient = coefficient.clone().within_limit(self.precision).ok()?;
            reveal_rational(&mut coefficient, self.precision);
            revealed.add_term(wire, &coefficient);
        }
        Some(revealed)
    }

    fn floor(&mut self, form: Form) -> Form {
        self.gates.push(Gate::Floor(form));
        Form::term(self.gates.len() - 1, 1.into())
    }

    /// A sum of integers as one wire, if it has more than `most` terms.
    fn gathered(&mut self, form: Form, most: usize) -> Form {
        if form.0.len() > most && form.is_integer() { self.floor(form) } else { form }
    }

    fn shortened(&mut self, form: Form) -> Form {
        self.gathered(form, 32)
    }

    fn product(&mut self, x: &Form, y: &Form) -> Option<Form> {
        // Adding integers first saves products, and lets the filter see when such a sum is 0.
        let scales = |form: &Form| form.is_integer() && form.as_constant().is_some();
        let most = if scales(x) || scales(y) { MOST_TERMS } else { 1 };
        let (x, y) = (self.gathered(x.clone(), most), self.gathered(y.clone(), most));
        if x.0.len() * y.0.len() > 2 * MOST_TERMS {
            return None;
        }
        let mut product = Form::default();
        for (&a, c) in &x.0 {
            for (&b, d) in &y.0 {
                let coefficient = (c * d).within_limit(self.precision).ok()?;
                product.add_term(self.wire_product(a, b), &coefficient);
            }
        }
        Some(product)
    }

    fn wire_product(&mut self, a: Wire, b: Wire) -> Wire {
        match [a.min(b), a.max(b)] {
            [ONE, other] => other,
            pair => *self.products.entry(pair).or_insert_with(|| {
                self.gates.push(Gate::Product(a, b));
                self.gates.len() - 1
            }),
        }
    }
}
