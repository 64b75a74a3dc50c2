//! A formula's variables, the values that each takes, and the order of their combinations.

mod decimal;
mod values;

use std::fmt;
use std::sync::Arc;

use rug::Integer;
use rug::ops::RemRounding;

use crate::{Range, Real};
pub use decimal::written_number;
pub use values::{FloatWidth, Spacing, Values, ValuesError};

/// A variable and its values.
#[derive(Clone, Debug)]
pub struct Input {
    name: String,
    values: Values,
}

impl Input {
    /// `name` takes `values`.
    pub fn new(name: impl Into<String>, values: Values) -> Self {
        Self { name: name.into(), values }
    }

    /// The variable.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its values.
    pub fn values(&self) -> &Values {
        &self.values
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.values)
    }
}

/// Every combination of some inputs' values, with the last input varying fastest.
///
/// The combinations are numbered, and whatever takes an n or a [`Range`] takes those *positions*.
/// If a single input varies, and it takes consecutive integers, each position is that input's value.
/// Otherwise they count from 0.
#[derive(Clone, Debug)]
pub struct Inputs {
    list: Arc<[Input]>,
    /// For each input, how many positions in a row share its value.
    strides: Arc<[Integer]>,
    range: Range,
    /// The input whose value is the position.
    counter: Option<usize>,
}

impl Inputs {
    /// The combinations of `list`. With no inputs there is one.
    pub fn new(list: Vec<Input>) -> Self {
        let mut strides = vec![Integer::from(1); list.len()];
        let mut count = Integer::from(1);
        for (stride, input) in strides.iter_mut().zip(&list).rev() {
            stride.clone_from(&count);
            count *= input.values.count();
        }
        let counter = list.iter().enumerate().find_map(|(index, input)| {
            input
                .values
                .as_range()
                .filter(|range| range.count() == count)
                .map(|range| (index, range))
        });
        let from_zero = || Range::new(0, count - 1).expect("every input has a value");
        Self {
            list: list.into(),
            strides: strides.into(),
            counter: counter.as_ref().map(|&(index, _)| index),
            range: counter.map_or_else(from_zero, |(_, range)| range),
        }
    }

    /// The inputs, in order.
    pub fn list(&self) -> &[Input] {
        &self.list
    }

    /// Where in [`list`](Self::list) the input of this name is.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.list.iter().position(|input| input.name == name)
    }

    /// All the positions.
    pub fn range(&self) -> &Range {
        &self.range
    }

    /// The input whose value is the position, if there is one.
    pub fn counter(&self) -> Option<usize> {
        self.counter
    }

    /// How many positions in a row share a value of `input`.
    pub fn stride(&self, input: usize) -> &Integer {
        &self.strides[input]
    }

    /// Which of its values `input` has at `position`. Outside the range they repeat.
    pub fn index(&self, input: usize, position: &Integer) -> Integer {
        let offset = Integer::from(position - self.range.first()).rem_euc(self.range.count());
        offset / self.stride(input) % self.list[input].values.count()
    }

    /// The position at which the inputs have their values of these `indices`.
    pub fn position(&self, indices: &[Integer]) -> Integer {
        let offsets = indices.iter().zip(&*self.strides).map(|(index, stride)| index * stride);
        offsets.fold(self.range.first().clone(), |position, offset| position + offset)
    }

    /// The value of `input` at `position`.
    pub fn value(&self, input: usize, position: &Integer) -> Real {
        match self.counter == Some(input) {
            true => position.clone().into(),
            false => self.list[input].values.at(&self.index(input, position)),
        }
    }

    /// The inputs at `position`, each with that one value.
    pub fn at(&self, position: &Integer) -> Vec<Input> {
        let single = |(index, input): (usize, &Input)| {
            let values = match self.counter == Some(index) {
                true => Range::single(position).into(),
                false => input.values.single(&self.index(index, position)),
            };
            Input::new(&input.name, values)
        };
        self.list.iter().enumerate().map(single).collect()
    }
}
