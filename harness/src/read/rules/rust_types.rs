//! Infers the types of Rust's literals, and of inputs that have none declared.
//!
//! Expressions that must have one type are joined in a class. Conflicts are left for the rules to refuse,
//! which see the types of both operands.

use std::collections::HashMap;

use nestfloor::code::{IntegerType, Type};
use nestfloor::reference::Inputs;

use super::super::tree::{Expression, Function, Infix, Kind, Span, Statement, TypeName};
use super::rust::{self, F64, I32, U32};

/// The types that something else decides.
#[derive(Default)]
pub(super) struct Inferred {
    pub literals: HashMap<Span, Type>,
    pub inputs: HashMap<String, Type>,
}

/// What a class must be, in the order in which one overrules another.
#[derive(Clone, Copy)]
enum Need {
    Nothing,
    /// An integer literal's.
    Integer,
    /// That of an input of integers.
    WideInteger,
    Float,
    Exactly(Type),
}

impl Need {
    fn rank(&self) -> u8 {
        match self {
            Self::Nothing => 0,
            Self::Integer => 1,
            Self::WideInteger => 2,
            Self::Float => 3,
            Self::Exactly(_) => 4,
        }
    }
}

/// A place in [`Classes::parents`].
type Class = usize;

struct Classes<'a> {
    function: &'a Function,
    values: &'a Inputs,
    /// The first are those of the locals, and then comes the result's.
    parents: Vec<Class>,
    needs: Vec<Need>,
    literals: Vec<(Span, Class)>,
    inputs: HashMap<&'a str, Class>,
}

pub(super) fn infer(function: &Function, values: &Inputs) -> Inferred {
    let (parents, needs, literals, inputs) = Default::default();
    let mut classes = Classes { function, values, parents, needs, literals, inputs };
    for ty in function.locals.iter().map(|local| &local.ty).chain([&function.result]) {
        classes.declared(ty.as_ref());
    }
    for (id, local) in
        function.locals.iter().enumerate().filter(|(_, local)| local.parameter.is_some())
    {
        let input = classes.input(&local.name);
        classes.join(id, input);
    }
    classes.statements(&function.body);
    let wide = Type::Integer(IntegerType::signed(64));
    let resolved = |class: Class| match classes.needs[classes.root(class)] {
        Need::Exactly(ty) => ty,
        Need::Float => F64,
        Need::Integer if !function.is_bare => I32,
        Need::Nothing | Need::Integer | Need::WideInteger => wide,
    };
    Inferred {
        literals: classes
            .literals
            .iter()
            .map(|(span, class)| (span.clone(), resolved(*class)))
            .collect(),
        inputs: classes
            .inputs
            .iter()
            .map(|(name, class)| ((*name).to_owned(), resolved(*class)))
            .collect(),
    }
}

impl<'a> Classes<'a> {
    fn class(&mut self, need: Need) -> Class {
        self.parents.push(self.needs.len());
        self.needs.push(need);
        self.needs.len() - 1
    }

    fn declared(&mut self, ty: Option<&TypeName>) -> Class {
        self.of_type(ty.and_then(|ty| rust::type_of(&ty.name)))
    }

    fn of_type(&mut self, ty: Option<Type>) -> Class {
        self.class(ty.map_or(Need::Nothing, Need::Exactly))
    }

    fn root(&self, mut class: Class) -> Class {
        while self.parents[class] != class {
            class = self.parents[class];
        }
        class
    }

    fn join(&mut self, a: Class, b: Class) -> Class {
        let (a, b) = (self.root(a), self.root(b));
        let (root, other) = (a.min(b), a.max(b));
        self.needs[root] = std::cmp::max_by_key(self.needs[b], self.needs[a], Need::rank);
        self.parents[other] = root;
        root
    }

    fn require(&mut self, class: Class, need: Need) -> Class {
        let other = self.class(need);
        self.join(class, other)
    }

    fn input(&mut self, name: &'a str) -> Class {
        let are_integers =
            self.values.find(name).is_none_or(|k| self.values.list()[k].values().are_integers());
        let class = self.class(if are_integers { Need::WideInteger } else { Need::Float });
        *self.inputs.entry(name).or_insert(class)
    }

    fn statements(&mut self, statements: &'a [Statement]) {
        for statement in statements {
            match statement {
                Statement::Assign(id, value) => _ = self.joined_with(*id, value),
                Statement::Return(value) => _ = self.joined_with(self.function.locals.len(), value),
                Statement::If(condition, then, otherwise) => {
                    self.expression(condition);
                    self.statements(then);
                    self.statements(otherwise);
                }
                Statement::Fail => {}
            }
        }
    }

    fn joined_with(&mut self, class: Class, expression: &'a Expression) -> Class {
        let other = self.expression(expression);
        self.join(class, other)
    }

    fn expression(&mut self, expression: &'a Expression) -> Class {
        match &expression.kind {
            Kind::Number(text) => {
                let class = self.class(match rust::suffixed(text) {
                    (_, Some(ty)) => Need::Exactly(ty),
                    (digits, None) if !digits.contains('x') && digits.contains(['.', 'e', 'E']) => {
                        Need::Float
                    }
                    _ => Need::Integer,
                });
                self.literals.push((expression.span.clone(), class));
                class
            }
            Kind::Truth(_) => self.of_type(Some(super::TRUTH)),
            Kind::Local(id) => *id,
            Kind::Name(name) if name.contains("::") => {
                self.of_type(rust::owner(name).map(|(ty, _)| ty))
            }
            Kind::Name(name) => self.input(name),
            Kind::Prefix(_, x) => self.expression(x),
            Kind::Infix(Infix::ShiftLeft | Infix::ShiftRight, both) => {
                both.each_ref().map(|x| self.expression(x))[0]
            }
            Kind::Infix(_, both) | Kind::Logic { operands: both, .. } => {
                let first = self.expression(&both[0]);
                let class = self.joined_with(first, &both[1]);
                if matches!(expression.kind, Kind::Infix(Infix::Compare(_), _)) {
                    self.of_type(Some(super::TRUTH))
                } else {
                    class
                }
            }
            Kind::Conditional(parts) => {
                let [_, then] = [0, 1].map(|part| self.expression(&parts[part]));
                self.joined_with(then, &parts[2])
            }
            Kind::Block(statements, value) => {
                self.statements(statements);
                self.expression(value)
            }
            Kind::Cast(ty, x) => {
                let (class, ty) = (self.expression(x), rust::type_of(&ty.name));
                // A literal that is cast takes that type at once, if it is of its kind.
                match (self.needs[self.root(class)], ty.filter(|_| is_literal(x))) {
                    (Need::Integer, Some(ty @ Type::Integer(_)))
                    | (Need::Float, Some(ty @ Type::Float(_))) => {
                        self.require(class, Need::Exactly(ty));
                    }
                    _ => {}
                }
                self.of_type(ty)
            }
            Kind::Call(name, arguments) => self.call(name, arguments),
        }
    }

    fn call(&mut self, name: &str, arguments: &'a [Expression]) -> Class {
        let owner = rust::owner(name);
        let receiver = self.of_type(owner.map(|(ty, _)| ty));
        let method = owner.map_or(name.trim_start_matches('.'), |(_, method)| method);
        for (index, argument) in arguments.iter().enumerate() {
            let class = match (method, index) {
                ("from", _) => self.of_type(None),
                ("powi", 1) => self.of_type(Some(I32)),
                (_, 1) if method.ends_with("pow") => self.of_type(Some(U32)),
                _ => receiver,
            };
            self.joined_with(class, argument);
        }
        match method {
            "ilog" | "ilog2" | "ilog10" => self.of_type(Some(U32)),
            _ if rust::float_routine(method).is_some()
                && !["abs", "min", "max"].contains(&method)
                || ["powi", "fract", "log", "recip"].contains(&method) =>
            {
                self.require(receiver, Need::Float)
            }
            _ => receiver,
        }
    }
}

fn is_literal(x: &Expression) -> bool {
    match &x.kind {
        Kind::Prefix(_, inner) | Kind::Block(_, inner) => is_literal(inner),
        kind => matches!(kind, Kind::Number(_)),
    }
}
