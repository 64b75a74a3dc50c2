//! Expressions with the fewest brackets that all four languages need.

/// How tightly an expression binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(in crate::fix) enum Binding {
    /// A choice, a shift, or a cast in Rust: each is in brackets wherever it is an operand.
    Loose,
    Sum,
    Product,
    Prefix,
    Atom,
}

#[derive(Clone)]
pub(in crate::fix) struct Text {
    pub code: String,
    pub binding: Binding,
}

impl Text {
    pub(in crate::fix) fn new(code: impl Into<String>, binding: Binding) -> Self {
        Self { code: code.into(), binding }
    }

    pub(in crate::fix) fn atom(code: impl Into<String>) -> Self {
        Self::new(code, Binding::Atom)
    }

    /// Its code, for a place that needs this `binding`.
    pub(in crate::fix) fn at(&self, binding: Binding) -> String {
        if self.binding < binding { format!("({})", self.code) } else { self.code.clone() }
    }

    pub(in crate::fix) fn infix(x: &Self, symbol: &str, y: &Self) -> Self {
        use Binding::{Loose, Prefix, Product, Sum};
        let (own, left, right) = match symbol {
            "+" | "-" => (Sum, Sum, Product),
            "*" | "/" | "//" | "%" => (Product, Product, Prefix),
            "<" | "<=" | "==" | "===" | "!=" | "!==" | ">=" | ">" => (Loose, Sum, Sum),
            _ => (Loose, Prefix, Prefix),
        };
        Self::new(format!("{} {symbol} {}", x.at(left), y.at(right)), own)
    }
}
