//! A straight line of exact steps on integers, each with bounds that hold for all inputs.
//!
//! The bounds choose the types. No step can fail within them, so both sides of a choice may be computed.

mod arithmetic;
mod meaning;

use std::collections::HashMap;

use nestfloor::reference::Relation;
use rug::Integer;
use rug::ops::{DivRounding, Pow, RemRounding};

/// A step, by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Int(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Add,
    Sub,
    Mul,
    /// This and the next two have a positive second operand.
    FloorQuotient,
    /// Rounded toward 0.
    Quotient,
    Modulo,
    /// The second operand is from 0 to a few thousand.
    ShiftLeft,
    ShiftRight,
    /// The floor of a logarithm, of a number from 1 up to a base from 2 up.
    Log,
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Number(Integer),
    /// A parameter times its `scale`, which is a whole number.
    Input {
        parameter: usize,
        scale: Integer,
    },
    Neg(Int),
    Binary(Operation, Int, Int),
    /// The third if the first two are in this relation, and otherwise the fourth.
    Select(Relation, [Int; 4]),
    /// The floor of a root of this index, of a number from 0 up.
    Root(Int, u32),
    /// How many of these rising numbers are at most the operand.
    Rank(Int, Vec<Integer>),
    /// The entry at an index that is within the table.
    Entry(Int, Vec<Integer>),
}

impl Step {
    pub(super) fn operands(&self) -> Vec<Int> {
        match *self {
            Self::Number(_) | Self::Input { .. } => Vec::new(),
            Self::Neg(x) | Self::Root(x, _) | Self::Rank(x, _) | Self::Entry(x, _) => vec![x],
            Self::Binary(_, x, y) => vec![x, y],
            Self::Select(_, all) => all.into(),
        }
    }

    /// Its value for these values of its operands. An input has none.
    fn value(&self, operands: &[&Integer]) -> Option<Integer> {
        Some(match (self, operands) {
            (Self::Number(x), []) => x.clone(),
            (Self::Neg(_), &[x]) => -x.clone(),
            (Self::Binary(operation, ..), &[x, y]) => operation.value(x.clone(), y)?,
            (Self::Select(relation, _), &[x, y, then, otherwise]) => {
                if relation.holds(Some(x.cmp(y))) { then } else { otherwise }.clone()
            }
            (Self::Root(_, index), &[x]) if *x >= 0 => x.clone().root(*index),
            (Self::Rank(_, edges), &[x]) => edges.partition_point(|edge| edge <= x).into(),
            (Self::Entry(_, table), &[x]) => table.get(x.to_usize()?)?.clone(),
            _ => return None,
        })
    }
}

impl Operation {
    fn value(self, x: Integer, y: &Integer) -> Option<Integer> {
        Some(match self {
            Self::Add => x + y,
            Self::Sub => x - y,
            Self::Mul => x * y,
            Self::FloorQuotient | Self::Quotient | Self::Modulo if *y < 1 => return None,
            Self::FloorQuotient => x.div_floor(y),
            Self::Quotient => x / y,
            Self::Modulo => x.rem_floor(y),
            Self::ShiftLeft => x << y.to_u32()?,
            Self::ShiftRight => x >> y.to_u32()?,
            Self::Log if x < 1 || *y < 2 => return None,
            Self::Log => (1u32..).take_while(|&k| y.clone().pow(k) <= x).count().into(),
            Self::And => x & y,
            Self::Or => x | y,
            Self::Xor => x ^ y,
        })
    }
}

/// The least and the greatest value of a step.
pub(super) type Bounds = [Integer; 2];

#[derive(Default)]
pub(super) struct Steps {
    list: Vec<(Step, Bounds)>,
    known: HashMap<Step, Int>,
}

impl Steps {
    pub(super) fn step(&self, x: Int) -> &Step {
        &self.list[x.0].0
    }

    pub(super) fn bounds(&self, x: Int) -> &Bounds {
        &self.list[x.0].1
    }

    pub(super) fn low(&self, x: Int) -> &Integer {
        &self.bounds(x)[0]
    }

    pub(super) fn high(&self, x: Int) -> &Integer {
        &self.bounds(x)[1]
    }

    /// The bits in its largest size.
    pub(super) fn bits(&self, x: Int) -> u32 {
        self.low(x).significant_bits().max(self.high(x).significant_bits())
    }

    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    /// The number that `x` is, if it is a literal.
    pub(super) fn constant(&self, x: Int) -> Option<&Integer> {
        if let Step::Number(x) = self.step(x) { Some(x) } else { None }
    }

    fn is(&self, x: Int, value: i32) -> bool {
        self.constant(x).is_some_and(|x| *x == value)
    }

    pub(super) fn number(&mut self, x: impl Into<Integer>) -> Int {
        let x = x.into();
        self.push(Step::Number(x.clone()), [x.clone(), x])
    }

    /// Adds `step`, whose values the caller knows to be within `bounds`.
    pub(super) fn push(&mut self, step: Step, bounds: Bounds) -> Int {
        let constants: Option<Vec<_>> =
            step.operands().into_iter().map(|x| self.constant(x)).collect();
        if let Some(value) =
            constants.filter(|all| !all.is_empty()).and_then(|all| step.value(&all))
        {
            return self.number(value);
        }
        *self.known.entry(step).or_insert_with_key(|step| {
            self.list.push((step.clone(), bounds));
            Int(self.list.len() - 1)
        })
    }

    /// Adds a step that is monotone in each operand, and so has its bounds where they have theirs.
    pub(super) fn push_monotone(&mut self, step: Step) -> Int {
        let operands = step.operands();
        let at = |corner: usize| {
            let ends: Vec<_> = operands
                .iter()
                .enumerate()
                .map(|(bit, &x)| &self.bounds(x)[corner >> bit & 1])
                .collect();
            step.value(&ends).expect("operands are kept within their domains")
        };
        let bounds = hull((0..1 << operands.len()).map(at));
        self.push(step, bounds)
    }

    /// The steps that lead to `results`, in order, each with the number of its uses.
    pub(super) fn leading_to(&self, results: &[Int]) -> Vec<(Int, usize)> {
        let mut uses = vec![0; self.list.len()];
        results.iter().for_each(|x| uses[x.0] += 1);
        for (position, (step, _)) in self.list.iter().enumerate().rev() {
            if uses[position] > 0 {
                step.operands().into_iter().for_each(|x| uses[x.0] += 1);
            }
        }
        (0..).map(Int).zip(uses).filter(|&(_, uses)| uses > 0).collect()
    }

    /// The values of `results`, if every step on the way is within its bounds. `input` gives a scaled parameter.
    pub(super) fn evaluate<const N: usize>(
        &self,
        results: [Int; N],
        input: impl Fn(usize, &Integer) -> Option<Integer>,
    ) -> Option<[Integer; N]> {
        let mut values: HashMap<Int, Integer> = HashMap::new();
        for (x, _) in self.leading_to(&results) {
            let value = match self.step(x) {
                Step::Input { parameter, scale } => input(*parameter, scale)?,
                step => {
                    step.value(&step.operands().iter().map(|x| &values[x]).collect::<Vec<_>>())?
                }
            };
            values.insert(
                x,
                Some(value).filter(|value| (self.low(x)..=self.high(x)).contains(&value))?,
            );
        }
        Some(results.map(|x| values[&x].clone()))
    }
}

/// The least and the greatest of some numbers, of which there is at least one.
pub(super) fn hull(values: impl IntoIterator<Item = Integer>) -> Bounds {
    let mut values: Vec<Integer> = values.into_iter().collect();
    values.sort();
    [values[0].clone(), values[values.len() - 1].clone()]
}
