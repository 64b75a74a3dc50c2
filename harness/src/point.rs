//! The inputs of one term.

use std::fmt;

use nestfloor::Program;
use nestfloor::reference::Input;
use rug::Integer;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Value;

/// Each input's exact value, in the order of the inputs. In JSON it is an object of `p/q` by name, and
/// it prints as people write it: `price = 0.29, count = 3`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Point(Vec<Coordinate>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Coordinate {
    name: String,
    /// A rational, or else a formula.
    exact: String,
}

impl Point {
    /// The inputs of `program` at the position `n`.
    pub fn new(program: &Program, n: &Integer) -> Self {
        let coordinate = |input: Input| Coordinate {
            name: input.name().to_owned(),
            exact: input
                .values()
                .at(&Integer::ZERO)
                .as_rational()
                .map_or_else(|| input.values().to_string(), ToString::to_string),
        };
        Self(inputs_at(program, n).into_iter().map(coordinate).collect())
    }

    /// `point`, or n alone for a result that was stored without one.
    pub fn or_n(point: Option<&Self>, n: &Integer) -> Self {
        point.cloned().unwrap_or_else(|| {
            Self(vec![Coordinate { name: "n".to_owned(), exact: n.to_string() }])
        })
    }

    /// The exact value of the input of this name: `p/q`, or a formula if it is irrational.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|coordinate| coordinate.name == name)
            .map(|coordinate| coordinate.exact.as_str())
    }

    /// The values, as people write them.
    pub fn shown(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|Coordinate { exact, .. }| {
            exact.parse::<Value>().map_or_else(|_| exact.clone(), |value| value.as_input())
        })
    }

    /// ` at price = 0.29`, or nothing if there are no inputs.
    pub fn at(&self) -> String {
        if self.0.is_empty() { String::new() } else { format!(" at {self}") }
    }
}

/// The inputs of `program` at the position `n`, each with that one value.
pub(crate) fn inputs_at(program: &Program, n: &Integer) -> Vec<Input> {
    program.inputs().map_or_else(
        || vec![Input::new("n", nestfloor::Range::single(n).into())],
        |inputs| inputs.at(n),
    )
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = self
            .0
            .iter()
            .zip(self.shown())
            .map(|(coordinate, value)| format!("{} = {value}", coordinate.name));
        f.write_str(&named.collect::<Vec<_>>().join(", "))
    }
}

impl Serialize for Point {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.iter().map(|coordinate| (&coordinate.name, &coordinate.exact)))
    }
}

/// A map type would lose the order.
impl<'de> Deserialize<'de> for Point {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        struct InOrder;
        impl<'de> Visitor<'de> for InOrder {
            type Value = Point;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object of values by name")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Point, A::Error> {
                let entries = std::iter::from_fn(|| map.next_entry().transpose());
                entries
                    .map(|entry| entry.map(|(name, exact)| Coordinate { name, exact }))
                    .collect::<Result<_, _>>()
                    .map(Point)
            }
        }
        from.deserialize_map(InOrder)
    }
}
