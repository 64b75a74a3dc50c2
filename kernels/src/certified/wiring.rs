//! Builds the [`Circuit`] of some steps.

use std::collections::{BTreeMap, HashMap};

use rug::{Integer, Rational};

use super::circuit::{Analytic, Circuit, Form, Gate, MOST_TERMS, N, ONE, Wire};
use super::reveal_rational;
use crate::program::{BinaryOp, Step, Steps, UnaryOp};
use crate::{Function, Precision, Real};

/// A longer sum of integers gets one wire. That takes an operation, and spares a product from multiplying it out.
const MOST_LOOSE_TERMS: usize = 32;

impl Circuit {
    /// The circuit for steps that end in a floor, unless they branch, or have a function that it lacks.
    pub(super) fn new(steps: &Steps) -> Option<Self> {
        let precision = steps.precision;
        let mut builder = CircuitBuilder {
            circuit: Self { gates: vec![Gate::Input; 2], is_real: vec![false; 2] },
            monomials: HashMap::new(),
            products: HashMap::new(),
            precision,
        };
        let mut forms: Vec<Form> = Vec::with_capacity(steps.list.len());
        for &step in &steps.list {
            let form = match step {
                Step::N => Form::term(N, 1.into()),
                Step::Input(k) => Form::of_input(steps.inputs(), k)?,
                Step::Constant(k) => Form::term(ONE, steps.constants[k].exact.clone()),
                Step::Unary(UnaryOp::Neg, x) => Form::default().plus(&(-1).into(), &forms[x]),
                Step::Unary(UnaryOp::Floor, x) => builder
                    .floor(&forms[x], as_cell(steps, x).map(|(x, cells)| (&forms[x], cells)))?,
                Step::Unary(op, x) => builder.analytic(op, &forms[x])?,
                Step::Binary(op, x, y) => builder.binary(op, &forms[x], &forms[y])?,
                _ => return None,
            };
            forms.push(form.is_manageable().then_some(form)?);
        }
        let result = forms.swap_remove(steps.result);
        let last = builder.circuit.gates.len() - 1;
        let is_last_gate = last > N
            && result.0.len() == 1
            && result.0.get(&last).and_then(Real::as_integer).is_some_and(|c| *c == 1);
        if !is_last_gate {
            builder.circuit.push(Gate::Sum(result));
        }
        Some(builder.circuit)
    }
}

/// The step x and the count K, if the step `product` is K·{x}.
pub(super) fn as_cell(steps: &Steps, product: usize) -> Option<(usize, &Integer)> {
    let Step::Binary(BinaryOp::Mul, a, b) = steps.list[product] else { return None };
    [(a, b), (b, a)].into_iter().find_map(|(count, fraction)| {
        match (steps.list[count], steps.list[fraction]) {
            (Step::Constant(k), Step::Binary(BinaryOp::Sub, x, whole))
                if steps.list[whole] == Step::Unary(UnaryOp::Floor, x) =>
            {
                Some((x, steps.constants[k].exact.as_integer().filter(|cells| **cells > 0)?))
            }
            _ => None,
        }
    })
}

/// The exponent of each wire in a product. None of those wires is a product itself.
type Monomial = BTreeMap<Wire, u64>;

/// A circuit that is being wired.
struct CircuitBuilder {
    circuit: Circuit,
    /// What each product is of, and the reverse. However it is bracketed, a product has one wire.
    monomials: HashMap<Wire, Monomial>,
    products: HashMap<Monomial, Wire>,
    precision: Precision,
}

impl CircuitBuilder {
    /// ⌊x⌋, where x may be known to be K·{y} for the y and K in `cell`.
    fn floor(&mut self, x: &Form, cell: Option<(&Form, &Integer)>) -> Option<Form> {
        let revealed = self.revealed(x)?;
        if self.circuit.is_integer(&revealed) {
            return Some(revealed);
        }
        let gate = match cell {
            Some((y, cells)) => Gate::Cell(self.grouped(self.revealed(y)?), cells.clone()),
            None => Gate::Floor(self.grouped(revealed)),
        };
        Some(self.push(gate))
    }

    /// `form`, with irrational coefficients that are rational multiples of each other taken out of one sum of
    /// integers. The filter then sees where that is 0, as in √2·n/2 − √2·⌊n/2⌋.
    fn grouped(&mut self, mut form: Form) -> Form {
        /// Each pair of coefficients is tried.
        const MOST_IRRATIONALS: usize = 16;
        let is_irrational =
            |wire: &&Wire| form.0[wire].as_rational().is_none() && !self.circuit.is_real[**wire];
        let mut left: Vec<Wire> = form.0.keys().filter(is_irrational).copied().collect();
        while let Some(wire) = left.pop().filter(|_| left.len() < MOST_IRRATIONALS) {
            let (unit, mut ratios) = (form.coefficient(wire), Form::term(wire, 1.into()));
            let mut denominator = Integer::from(1);
            left.retain(|&other| {
                let Some(ratio) = simple_ratio(&form.0[&other], &unit, self.precision) else {
                    return true;
                };
                denominator.lcm_mut(ratio.denom());
                ratios.add_term(other, &ratio.into());
                false
            });
            if ratios.0.len() > 1 {
                form.0.retain(|wire, _| !ratios.0.contains_key(wire));
                let share = &unit * &Rational::from((1, &denominator)).into();
                let sum = self.push(Gate::Sum(Form::default().plus(&denominator.into(), &ratios)));
                form = form.plus(&share, &sum);
            }
        }
        form
    }

    fn analytic(&mut self, op: UnaryOp, x: &Form) -> Option<Form> {
        let function = match op {
            UnaryOp::Abs => Analytic::Abs,
            UnaryOp::Sqrt => Analytic::InverseRoot,
            UnaryOp::Apply(Function::Log) => Analytic::Log,
            UnaryOp::Apply(Function::Exp) => Analytic::Exp,
            _ => return None,
        };
        let value = self.push(Gate::Apply(function, x.clone()));
        if op == UnaryOp::Sqrt { self.product(x, &value) } else { Some(value) }
    }

    fn binary(&mut self, op: BinaryOp, x: &Form, y: &Form) -> Option<Form> {
        match op {
            BinaryOp::Add => Some(self.shortened(x.clone().plus(&1.into(), y))),
            BinaryOp::Sub => Some(self.shortened(x.clone().plus(&(-1).into(), y))),
            BinaryOp::Mul => self.product(x, y),
            BinaryOp::Div => {
                let reciprocal = match y.as_constant() {
                    Some(y) => Form::term(ONE, Real::from(1).div(&y, self.precision).ok()?),
                    None => self.push(Gate::Apply(Analytic::Reciprocal, y.clone())),
                };
                self.product(x, &reciprocal)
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

    fn push(&mut self, gate: Gate) -> Form {
        Form::term(self.circuit.push(gate), 1.into())
    }

    /// A sum of integers as one wire, if it has more than `most` terms.
    fn gathered(&mut self, form: Form, most: usize) -> Form {
        if form.0.len() > most && self.circuit.is_integer(&form) {
            self.push(Gate::Sum(form))
        } else {
            form
        }
    }

    fn shortened(&mut self, form: Form) -> Form {
        self.gathered(form, MOST_LOOSE_TERMS)
    }

    fn product(&mut self, x: &Form, y: &Form) -> Option<Form> {
        // Adding integers first saves products, and lets the filter see when such a sum is 0.
        let scales = |form: &Form| form.as_constant().is_some_and(|x| x.as_integer().is_some());
        let most = if scales(x) || scales(y) { MOST_TERMS } else { 1 };
        let (x, y) = (self.gathered(x.clone(), most), self.gathered(y.clone(), most));
        if x.0.len() * y.0.len() > 2 * MOST_TERMS {
            return None;
        }
        let mut product = Form::default();
        for (&a, c) in &x.0 {
            for (&b, d) in &y.0 {
                let coefficient = (c * d).within_limit(self.precision).ok()?;
                product.add_term(self.wire_product(a, b)?, &coefficient);
            }
        }
        Some(product)
    }

    fn wire_product(&mut self, a: Wire, b: Wire) -> Option<Wire> {
        if a.min(b) == ONE {
            return Some(a.max(b));
        }
        let factors =
            |wire| self.monomials.get(&wire).cloned().unwrap_or_else(|| [(wire, 1)].into());
        let mut monomial = factors(a);
        for (wire, exponent) in factors(b) {
            let total = monomial.entry(wire).or_default();
            *total = total.checked_add(exponent)?;
        }
        Some(*self.products.entry(monomial).or_insert_with_key(|monomial| {
            let wire = self.circuit.push(Gate::Product(a, b));
            self.monomials.insert(wire, monomial.clone());
            wire
        }))
    }
}

/// x/y, if it is proved to be a fraction of a few digits.
fn simple_ratio(x: &Real, y: &Real, precision: Precision) -> Option<Rational> {
    /// About twelve digits: a round number. Any limit is sound.
    const MOST_BITS: u32 = 40;
    // The sign of a y that is too near 0 could take long to find.
    (*y.enclose(Precision::MIN_BITS).abs().low() > 0).then_some(())?;
    x.div(y, precision).ok()?.to_rational(precision).filter(|ratio| {
        ratio.numer().significant_bits().max(ratio.denom().significant_bits()) <= MOST_BITS
    })
}
