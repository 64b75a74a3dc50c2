//! The steps that take statements of their own: roots, logarithms and tables.

use nestfloor::code::IntegerType;
use rug::Integer;

use super::text::{Binding, Text};
use super::words::{holding, type_name};
use super::{Printed, Printer};
use crate::fix::integers::Int;
use crate::read::Language::{C, JavaScript, Python, Rust};

/// A root with more bits than this may be off by more than a few in doubles.
const ESTIMATED_BITS: u32 = 45;
/// A radicand with more bits than this may be no double. It is a round number below the doubles' 1024.
const DOUBLE_BITS: u32 = 1000;
/// The width of a table's lines.
const WIDTH: usize = 88;

impl Printer<'_> {
    /// A new local that may change.
    fn variable(&mut self, ty: IntegerType, value: &Text) -> Text {
        let (name, value) = (self.new_name(), &value.code);
        self.statements.push(match self.language {
            C => format!("{} {name} = {value};", type_name(ty, C)),
            Rust => format!("let mut {name}: {} = {value};", type_name(ty, Rust)),
            JavaScript => format!("let {name} = {value};"),
            Python => format!("{name} = {value}"),
        });
        Text::atom(name)
    }

    /// A loop of some assignments.
    fn repeat(&mut self, conditions: &[Text], assignments: &[(&Text, Text)]) {
        let conditions: Vec<&str> =
            conditions.iter().map(|condition| condition.code.as_str()).collect();
        let test = conditions.join(if self.language == Python { " and " } else { " && " });
        let end = if self.language == Python { "" } else { ";" };
        self.statements.push(match self.language {
            Python => format!("while {test}:"),
            Rust => format!("while {test} {{"),
            C | JavaScript => format!("while ({test}) {{"),
        });
        self.statements.extend(
            assignments
                .iter()
                .map(|(name, value)| format!("    {} = {}{end}", name.code, value.code)),
        );
        self.statements.extend((self.language != Python).then(|| "}".to_owned()));
    }

    /// ⌊x/y⌋, for natural numbers.
    fn natural_quotient(&self, x: &Text, y: &Text) -> Text {
        match self.language {
            Python => Text::infix(x, "//", y),
            JavaScript if !self.is_big => {
                Text::atom(format!("Math.floor({})", Text::infix(x, "/", y).code))
            }
            _ => Text::infix(x, "/", y),
        }
    }

    /// The two loops end at the true root from any start, so nothing rests on the estimate. It is kept to at most the
    /// largest root, and so no power passes the largest radicand.
    pub(super) fn root(
        &mut self,
        radicand: Int,
        index: u32,
        root: Int,
        ty: IntegerType,
    ) -> Printed<Text> {
        match (self.language, index) {
            (Python, 2) => {
                return Ok(Text::atom(format!("math.isqrt({})", self.get(radicand, ty).code)));
            }
            (Rust, 2) => {
                return Ok(Text::atom(format!(
                    "{}.isqrt()",
                    self.get(radicand, ty).at(Binding::Atom)
                )));
            }
            _ => self.named(radicand)?,
        }
        let (x, most, one) =
            (self.get(radicand, ty), self.literal(self.steps.high(root)), self.small(1));
        let is_long = self.steps.bits(root) > ESTIMATED_BITS;
        let start = match self.steps.bits(radicand) > DOUBLE_BITS {
            true => most.clone(),
            false => self.estimate(&self.double(radicand)?, index, is_long, ty),
        };
        let r = self.variable(ty, &start);
        let (name, limit) = (&r.code, &most.code);
        self.statements.extend((start.code != most.code).then(|| match self.language {
            Python => format!("{name} = min({name}, {limit})"),
            Rust => format!("{name} = {name}.min({limit});"),
            C | JavaScript => format!("if ({name} > {limit}) {name} = {limit};"),
        }));
        let power = |base: &Text, exponent: u32| {
            (1..exponent).fold(base.clone(), |power, _| Text::infix(&power, "*", base))
        };
        let lower = if is_long {
            // Newton's step from above the root goes down, and never past its floor.
            let multiple = if index == 2 {
                r.clone()
            } else {
                Text::infix(&self.small(index as i32 - 1), "*", &r)
            };
            let sum =
                Text::infix(&multiple, "+", &self.natural_quotient(&x, &power(&r, index - 1)));
            self.natural_quotient(&sum, &self.small(index as i32))
        } else {
            Text::infix(&r, "-", &one)
        };
        self.repeat(&[Text::infix(&power(&r, index), ">", &x)], &[(&r, lower)]);
        let next = Text::infix(&r, "+", &one);
        self.repeat(
            &[Text::infix(&r, "<", &most), Text::infix(&power(&next, index), "<=", &x)],
            &[(&r, next)],
        );
        Ok(r)
    }

    /// A root of `x` in doubles. One that `is_long` is raised past its error, so that Newton's steps start above it.
    fn estimate(&mut self, x: &Text, index: u32, is_long: bool, ty: IntegerType) -> Text {
        self.uses_math |= self.language == C;
        let code = &x.code;
        let root = match (self.language, index) {
            (C, 2) => format!("sqrt({code})"),
            (C, _) => format!("pow({code}, 1.0 / {index})"),
            (Rust, _) => format!("{}.powf(1.0 / {index}.0)", x.at(Binding::Atom)),
            (JavaScript, 2) => format!("Math.sqrt({code})"),
            (JavaScript, _) => format!("Math.pow({code}, 1 / {index})"),
            (Python, _) => format!("math.pow({code}, 1 / {index})"),
        };
        let root = Text::atom(root);
        let root =
            if is_long { Text::infix(&root, "*", &Text::atom("1.000000000001")) } else { root };
        match self.language {
            C | Rust => self.cast(&root, ty),
            JavaScript if self.is_big => Text::atom(format!("BigInt(Math.floor({}))", root.code)),
            JavaScript => Text::atom(format!("Math.floor({})", root.code)),
            Python => Text::atom(format!("int({})", root.code)),
        }
    }

    pub(super) fn log(&mut self, x: Int, base: Int, ty: IntegerType) -> Printed<Text> {
        self.named(base)?;
        let base = self.get(base, ty);
        let (rest, count) =
            (self.variable(ty, &self.get(x, ty)), self.variable(ty, &self.small(0)));
        let assignments = [
            (&rest, self.natural_quotient(&rest, &base)),
            (&count, Text::infix(&count, "+", &self.small(1))),
        ];
        self.repeat(&[Text::infix(&rest, ">=", &base)], &assignments);
        Ok(count)
    }

    /// Declares a table, and gives its name.
    fn table(&mut self, entries: &[Integer], ty: IntegerType) -> String {
        let (name, ty, count) = (self.new_name(), type_name(ty, self.language), entries.len());
        let name = if self.language == Rust { name.to_uppercase() } else { name };
        let (opening, closing) = match self.language {
            C => (format!("static const {ty} {name}[{count}] = {{"), "};"),
            Rust => (format!("const {name}: [{ty}; {count}] = ["), "];"),
            JavaScript => (format!("const {name} = ["), "];"),
            Python => (format!("{name} = ("), ")"),
        };
        let mut lines: Vec<String> = Vec::new();
        for entry in entries.iter().map(|entry| self.literal(entry).code) {
            match lines.last_mut().filter(|line| line.len() + entry.len() < WIDTH) {
                Some(line) => *line += &format!(" {entry},"),
                None => lines.push(format!("    {entry},")),
            }
        }
        self.statements.extend([opening].into_iter().chain(lines).chain([closing.to_owned()]));
        name
    }

    /// The edges are within the bounds of `x`.
    pub(super) fn rank(&mut self, x: Int, edges: &[Integer]) -> Printed<Text> {
        self.named(x)?;
        let ty = self.ty(&[x])?;
        let (table, x) = (self.table(edges, ty), self.get(x, ty));
        let (x, count) = (x.at(Binding::Sum), holding([]).expect("any type holds no values"));
        Ok(match self.language {
            Python => Text::atom(format!("sum(edge <= {x} for edge in {table})")),
            JavaScript if self.is_big => {
                Text::atom(format!("BigInt({table}.filter((edge) => edge <= {x}).length)"))
            }
            JavaScript => Text::atom(format!("{table}.filter((edge) => edge <= {x}).length")),
            Rust => self
                .cast(&Text::atom(format!("{table}.partition_point(|&edge| edge <= {x})")), count),
            C => {
                let rank = self.variable(count, &self.small(0));
                let is_passed = Text::atom(format!("{table}[{}] <= {x}", rank.code));
                let is_within = Text::infix(&rank, "<", &self.literal(&edges.len().into()));
                self.repeat(
                    &[is_within, is_passed],
                    &[(&rank, Text::infix(&rank, "+", &self.small(1)))],
                );
                rank
            }
        })
    }

    pub(super) fn entry(
        &mut self,
        index: Int,
        entries: &[Integer],
        ty: IntegerType,
    ) -> Printed<Text> {
        let (table, index) = (self.table(entries, ty), self.get(index, self.ty(&[index])?));
        Ok(Text::atom(match self.language {
            Rust => format!("{table}[{} as usize]", index.at(Binding::Prefix)),
            _ => format!("{table}[{}]", index.code),
        }))
    }
}
