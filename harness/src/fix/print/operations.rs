//! How each language spells a comparison, a choice, and an operation on two integers.

use nestfloor::code::IntegerType;
use nestfloor::reference::Relation;
use rug::Integer;

use super::text::{Binding, Text};
use super::{Printed, Printer};
use crate::fix::integers::{Int, Operation};
use crate::read::Language::{C, JavaScript, Python, Rust};

impl Printer<'_> {
    pub(super) fn comparison(&self, relation: Relation, x: &Text, y: &Text) -> Text {
        let is_strict =
            self.language == JavaScript && matches!(relation, Relation::Equal | Relation::Unequal);
        Text::infix(x, &format!("{}{}", relation.symbol(), if is_strict { "=" } else { "" }), y)
    }

    pub(super) fn choice(&self, condition: &Text, then: &Text, otherwise: &Text) -> Text {
        let (test, [first, second]) =
            (&condition.code, [then, otherwise].map(|x| x.at(Binding::Sum)));
        let code = match self.language {
            Rust => format!("if {test} {{ {} }} else {{ {} }}", then.code, otherwise.code),
            Python => format!("{first} if {test} else {second}"),
            C | JavaScript => format!("{test} ? {first} : {second}"),
        };
        Text::new(code, Binding::Loose)
    }

    pub(super) fn binary(
        &mut self,
        operation: Operation,
        left: Int,
        right: Int,
        ty: IntegerType,
    ) -> Printed<Text> {
        use Operation::{FloorQuotient, Modulo, Quotient, ShiftLeft, ShiftRight};
        let (language, is_natural) = (self.language, *self.steps.low(left) >= 0);
        let has_doubles = language == JavaScript && !self.is_big;
        let truncates = language == C || language == JavaScript;
        let is_used_again = match operation {
            FloorQuotient => !is_natural && truncates && !has_doubles,
            Modulo => !is_natural && truncates,
            Quotient => language == Python,
            _ => false,
        };
        if is_used_again {
            self.named(left).and(self.named(right))?;
        }
        let (x, y) = (self.get(left, ty), self.get(right, ty));
        let with = |symbol| Text::infix(&x, symbol, &y);
        let is_below_zero = |x: &Text| self.comparison(Relation::Less, x, &self.small(0));
        let method = |name| {
            Text::atom(format!("{}.{name}({})", self.get_alone(left, ty).at(Binding::Atom), y.code))
        };
        let call = |name, x: Text| Text::atom(format!("{name}({})", x.code));
        // These numbers are exact, where `**` need not be.
        let as_bits =
            |symbol| Text::atom(format!("Number(BigInt({}) {symbol} BigInt({}))", x.code, y.code));
        Ok(match operation {
            Operation::Add => with("+"),
            Operation::Sub => with("-"),
            Operation::Mul => with("*"),
            // A quotient of integers below 2^53 is never rounded onto or past an integer.
            FloorQuotient if has_doubles => call("Math.floor", with("/")),
            Quotient if has_doubles => call("Math.trunc", with("/")),
            FloorQuotient if language == Python => with("//"),
            Quotient if language == Python => {
                let negative = Text::new(
                    format!("-(-{} // {})", x.at(Binding::Atom), y.at(Binding::Prefix)),
                    Binding::Prefix,
                );
                self.choice(&is_below_zero(&x), &negative, &with("//"))
            }
            FloorQuotient if !is_natural && language == Rust => method("div_euclid"),
            FloorQuotient if !is_natural => Text::infix(
                &with("/"),
                "-",
                &self.choice(&is_below_zero(&with("%")), &self.small(1), &self.small(0)),
            ),
            FloorQuotient | Quotient => with("/"),
            Modulo if !is_natural && language == Rust => method("rem_euclid"),
            Modulo if is_used_again => Text::infix(
                &with("%"),
                "+",
                &self.choice(&is_below_zero(&with("%")), &y, &self.small(0)),
            ),
            Modulo => with("%"),
            ShiftRight if has_doubles => {
                let divisor = Integer::from(1) << self.steps.low(right).to_u32_wrapping();
                call("Math.floor", Text::infix(&x, "/", &self.literal(&divisor)))
            }
            ShiftRight => with(">>"),
            ShiftLeft if has_doubles => as_bits("<<"),
            ShiftLeft => Text::infix(&self.get_alone(left, ty), "<<", &y),
            Operation::And | Operation::Or | Operation::Xor => {
                let symbol = match operation {
                    Operation::And => "&",
                    Operation::Or => "|",
                    _ => "^",
                };
                if has_doubles { as_bits(symbol) } else { with(symbol) }
            }
            Operation::Log => self.log(left, right, ty)?,
        })
    }
}
