//! Turns a formula into exact steps on integers.
//!
//! Each node becomes a [`Combination`]: a sum of fractions of integers, with real constants for coefficients, and perhaps a
//! root. `floors` rounds such a value. What has no value of that kind may still have a `table`.

mod confirm;
mod floors;
mod inputs;
mod scaled;
mod tables;
mod value;

use std::collections::HashMap;

use nestfloor::linear::Shift;
use nestfloor::reference::{Binary, Node, NodeId, Relation, Unary};
use nestfloor::{Formula, Program};
use rug::Integer;

use super::integers::{Int, Operation, Steps};
use super::signature::Signature;
use super::{Method, Obstacle};
use value::{Combination, Constant, Ratio};

/// The most bits in an integer. It is a round number, which bounds the work on a formula that will be refused.
const MOST_BITS: u32 = 8192;
/// The most steps, for the same reason.
const MOST_STEPS: usize = 20_000;

/// The steps to a formula's value.
pub(super) struct Translation {
    pub steps: Steps,
    /// Its numerator and its positive denominator.
    pub result: [Int; 2],
    pub method: Method,
    /// Whether the bounds leave it open that the formula has a value for every input.
    may_lack_values: bool,
}

type Translated<T> = Result<T, Obstacle>;

struct Translator<'a> {
    signature: &'a Signature<'a>,
    /// The formula, in which inputs may have become constants.
    program: Program,
    steps: Steps,
    /// For each node so far.
    values: Vec<Translated<Combination>>,
    /// What the floors that `scaled` has taken mean.
    meanings: HashMap<Int, Formula>,
    method: Method,
    may_lack_values: bool,
}

/// The steps for a program, with `given` as the constants for one linear floor of n. If it `fixes_inputs`, those that
/// have one value count as constants.
pub(super) fn run(
    signature: &Signature,
    given: Option<(NodeId, &Shift)>,
    fixes_inputs: bool,
) -> Translated<Translation> {
    let program = match fixes_inputs && given.is_none() {
        true => inputs::fixed(signature)?,
        false => signature.program.clone(),
    };
    let formula = program.formula().clone();
    let (steps, values, meanings) = Default::default();
    let mut translator = Translator {
        signature,
        program,
        steps,
        values,
        meanings,
        method: Method::Integers,
        may_lack_values: false,
    };
    for id in formula.ids() {
        let value = match given {
            Some((floor, shift)) if floor == id => translator.by_given(shift),
            _ => translator.node(id).or_else(|obstacle| translator.tabled(id).ok_or(obstacle)),
        };
        if translator.steps.len() > MOST_STEPS {
            return Err(Obstacle::new("it would take too many steps"));
        }
        translator.values.push(value);
    }
    let value = translator.value(formula.root())?;
    let ratio = value.as_ratio().ok_or_else(|| {
        Obstacle::new("its values may be irrational, and a machine number holds only fractions")
    })?;
    let result = translator.fraction(ratio);
    let method =
        if formula.variables().next().is_none() { Method::Constant } else { translator.method };
    Ok(Translation {
        steps: translator.steps,
        result,
        method,
        may_lack_values: translator.may_lack_values,
    })
}

impl Translator<'_> {
    fn value(&self, id: NodeId) -> Translated<Combination> {
        self.values[id.index()].clone()
    }

    fn uses(&mut self, method: Method) {
        self.method = self.method.max(method);
    }

    /// Why the node `id` has no value here.
    fn obstacle(&self, id: NodeId) -> Obstacle {
        let text = self.program.formula().part(id).to_string();
        // More than a line of it would not help.
        let text = if text.len() > 120 { "a part of it" } else { &text };
        Obstacle(format!(
            "{text} has no form in integers that is known here, and too many values for a table"
        ))
    }

    fn ratio(&self, id: NodeId, user: NodeId) -> Translated<Ratio> {
        self.value(id)?.as_ratio().cloned().ok_or_else(|| self.obstacle(user))
    }

    /// The node `id`, if it is an integer by its form.
    fn integer(&mut self, id: NodeId) -> Option<Int> {
        let [above, below] = self.fraction(self.value(id).ok()?.as_ratio()?);
        self.steps.constant(below).is_some_and(|below| *below == 1).then_some(above)
    }

    fn node(&mut self, id: NodeId) -> Translated<Combination> {
        let formula = self.program.formula().clone();
        if let Some(value) = self.program.reference().fixed(id) {
            let constant = Constant { formula: formula.part(id), value: value.clone() };
            return self
                .of_constant(constant)
                .ok_or_else(|| Obstacle(format!("a constant has over {MOST_BITS} bits")));
        }
        let value = match *formula.node(id) {
            Node::Unary(op, x) if op.takes_floor() && op != Unary::Frac => {
                let whole = self
                    .rounded_node(op, x)
                    .map_err(|obstacle| obstacle.unwrap_or_else(|| self.obstacle(id)))?;
                Some(self.of_integer(whole))
            }
            Node::Unary(op, x) => self.unary(op, &self.value(x)?)?,
            Node::Binary(op, x, y) => match self.remainder(id) {
                Some(remainder) => Some(remainder),
                None => self.binary(op, x, y)?,
            },
            Node::Compare(relation, x, y) => {
                let truth = self.compare(relation, &self.value(x)?, &self.value(y)?)?;
                truth.map(|truth| self.of_integer(truth))
            }
            Node::If(condition, then, otherwise) => {
                let truth = self.condition(condition)?.ok_or_else(|| self.obstacle(id))?;
                let ([then, otherwise], unit) =
                    self.alike([&self.ratio(then, id)?, &self.ratio(otherwise, id)?]);
                Some(Ratio { above: self.choice(truth, then, otherwise), ..unit }.into())
            }
            ref leaf => Some(self.input(leaf.variable().ok_or_else(|| self.obstacle(id))?)?.into()),
        };
        value.ok_or_else(|| self.obstacle(id))
    }

    fn choice(&mut self, truth: Int, then: Int, otherwise: Int) -> Int {
        let zero = self.steps.number(0);
        self.steps.select(Relation::Unequal, [truth, zero, then, otherwise])
    }

    /// An integer that is 0 just where the node `id` is.
    fn condition(&mut self, id: NodeId) -> Translated<Option<Int>> {
        self.sign_of(&self.value(id)?)
    }

    /// An integer with the sign of `x`.
    fn sign_of(&mut self, x: &Combination) -> Translated<Option<Int>> {
        if let Some(ratio) = x.as_ratio() {
            return Ok(Some(self.steps.times(ratio.above, ratio.scale.cmp0() as i32)));
        }
        let Some((floor, ceiling)) = self.floor(x)?.zip(self.ceil(x)?) else { return Ok(None) };
        Ok(Some(self.steps.by_sign(floor, floor, ceiling)))
    }

    fn compare(
        &mut self,
        relation: Relation,
        x: &Combination,
        y: &Combination,
    ) -> Translated<Option<Int>> {
        if let Some((x, y)) = x.as_ratio().zip(y.as_ratio()) {
            let ([x, y], _) = self.alike([x, y]);
            let [zero, one] = [0, 1].map(|x| self.steps.number(x));
            return Ok(Some(self.steps.select(relation, [x, y, one, zero])));
        }
        let Some(difference) = self.add(x, &y.negated()) else { return Ok(None) };
        Ok(self.sign_of(&difference)?.map(|sign| self.steps.test(relation, sign)))
    }

    fn unary(&mut self, op: Unary, x: &Combination) -> Translated<Option<Combination>> {
        Ok(match op {
            Unary::Neg => Some(x.negated()),
            Unary::Abs => x.as_ratio().map(|x| {
                Ratio {
                    scale: x.scale.clone().abs(),
                    above: self.steps.abs(x.above),
                    below: x.below,
                }
                .into()
            }),
            Unary::Sign => self.sign_of(x)?.map(|x| {
                let (is_positive, minus_one) =
                    (self.steps.test(Relation::Greater, x), self.steps.number(-1));
                let sign = self.steps.by_sign(x, minus_one, is_positive);
                self.of_integer(sign)
            }),
            Unary::Frac => match x.as_ratio() {
                Some(x) => {
                    let one = self.steps.number(1);
                    self.modulo(x, &Ratio { scale: 1.into(), above: one, below: one })
                }
                None => self.floor(x)?.and_then(|whole| {
                    let whole = self.of_integer(whole);
                    self.add(x, &whole.negated())
                }),
            },
            Unary::Sqrt => Some(self.root(x, 2)),
            Unary::Cbrt => Some(self.root(x, 3)),
            _ => None,
        })
    }

    fn binary(
        &mut self,
        op: Binary,
        left: NodeId,
        right: NodeId,
    ) -> Translated<Option<Combination>> {
        let (x, y) = (&self.value(left)?, &self.value(right)?);
        Ok(match op {
            Binary::Add => self.add(x, y),
            Binary::Sub => self.add(x, &y.negated()),
            Binary::Mul => self.mul(x, y),
            Binary::Div => self.reciprocal(y).and_then(|y| self.mul(x, &y)),
            Binary::Pow | Binary::Root => self.power(op, left, right),
            Binary::Min | Binary::Max => x.as_ratio().zip(y.as_ratio()).map(|(x, y)| {
                let ([x, y], unit) = self.alike([x, y]);
                Ratio {
                    above: if op == Binary::Min {
                        self.steps.min(x, y)
                    } else {
                        self.steps.max(x, y)
                    },
                    ..unit
                }
                .into()
            }),
            Binary::BitAnd | Binary::BitOr | Binary::BitXor => {
                self.integer(left).zip(self.integer(right)).map(|(x, y)| {
                    let operation = match op {
                        Binary::BitAnd => Operation::And,
                        Binary::BitOr => Operation::Or,
                        _ => Operation::Xor,
                    };
                    let bits = self.steps.bitwise(operation, x, y);
                    self.of_integer(bits)
                })
            }
            _ => None,
        })
    }

    fn power(&mut self, op: Binary, base: NodeId, exponent: NodeId) -> Option<Combination> {
        let precision = self.program.precision();
        let rational = |id| self.program.reference().fixed(id)?.to_rational(precision);
        let x = self.value(base).ok()?;
        match (op, rational(base), rational(exponent)) {
            (Binary::Root, _, Some(index)) => {
                let index = index
                    .numer()
                    .to_u32()
                    .filter(|k| index.is_integer() && (1..=value::MOST_INDEX).contains(k))?;
                Some(self.root(&x, index))
            }
            (Binary::Pow, _, Some(exponent)) => self.rational_power(&x, &exponent),
            (Binary::Pow, Some(base), None) if base == -1 => {
                let (exponent, two) = (self.integer(exponent)?, self.steps.number(2));
                let parity = self.steps.modulo(exponent, two);
                let twice = self.steps.times(parity, -2);
                let sign = self.steps.plus(twice, 1);
                Some(self.of_integer(sign))
            }
            (Binary::Pow, Some(base), None) if base == 2 => {
                let exponent = self.integer(exponent).filter(|&k| {
                    self.steps.bounds(k).iter().all(|end| *end.as_abs() < MOST_BITS)
                })?;
                let least = self.steps.low(exponent).clone().min(Integer::ZERO);
                let raised = self.steps.plus(exponent, -least.clone());
                let scale = rug::Rational::from(1) << least.to_i32()?;
                Some(
                    Ratio {
                        scale,
                        above: self.steps.power_of_two(raised),
                        below: self.steps.number(1),
                    }
                    .into(),
                )
            }
            _ => None,
        }
    }

    /// The node `id` if it is x − y·⌊x/y⌋, which then has far closer bounds than its parts give.
    fn remainder(&mut self, id: NodeId) -> Option<Combination> {
        let formula = self.program.formula();
        let &Node::Binary(Binary::Sub, x, multiple) = formula.node(id) else { return None };
        let &Node::Binary(Binary::Mul, y, whole) = formula.node(multiple) else { return None };
        let &Node::Unary(op @ (Unary::Floor | Unary::Trunc), quotient) = formula.node(whole) else {
            return None;
        };
        (*formula.node(quotient) == Node::Binary(Binary::Div, x, y)).then_some(())?;
        // A floor whose constants were given is to be used.
        let is_shifted =
            self.integer(whole).is_some_and(|whole| self.meanings.contains_key(&whole));
        let (x, y) = (self.ratio(x, id).ok()?, self.ratio(y, id).ok()?);
        (!is_shifted && (op == Unary::Floor || self.is_negative(&x) == Some(false)))
            .then(|| self.modulo(&x, &y))?
    }

    fn modulo(&mut self, x: &Ratio, y: &Ratio) -> Option<Combination> {
        let ([x, y], unit) = self.alike([x, y]);
        let rest =
            (*self.steps.low(y) >= 1).then(|| Ratio { above: self.steps.modulo(x, y), ..unit })?;
        self.tidied(rest).map(Combination::from)
    }
}
