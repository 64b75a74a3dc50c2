//! Builds a [`Program`](crate::Program) from code, whose steps have the types of its language.
//!
//! Each [`Expression`] has two sides: the step that a machine takes, and the node that says what was
//! meant on exact reals. A language's reader chooses the steps, and the meanings follow.
//!
//! ```
//! use nestfloor::code::{BinaryOp, Builder, Excess, FloatType, IntegerType, Library, Type};
//! use nestfloor::reference::{FloatWidth, Input, Inputs};
//! use nestfloor::{Rounding, Settings, Unable, backends::Written};
//!
//! let mut settings = Settings::default();
//! settings.inputs = Some(Inputs::new(vec![Input::new("price", "0.29".parse()?)]));
//! let mut code = Builder::new(settings, Unable::Undefined);
//! let double = Type::Float(FloatType::new(FloatWidth::Double, Library::C));
//! let (price, hundred) = (code.input("price", double).unwrap(), code.number(100.into(), double));
//! let cents = code.binary(BinaryOp::Mul, price, hundred, Excess::Pass);
//! let cents = code.convert(cents, Type::Integer(IntegerType::signed(32)), Excess::Fail);
//! let program = code.finish(cents, "c", "(int)(price * 100)")?;
//!
//! assert_eq!(program.formula().to_string(), "trunc(price*100)");
//! assert_eq!(program.evaluate(&Written::default(), &0.into())?.as_integer().unwrap(), &28);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod meanings;

use std::ops::Range;

use nestfloor_reference::NodeId;

pub use super::integers::IntegerOp;
pub use super::operations::{BinaryOp, NanRule};
pub use super::types::{Excess, FloatType, IntegerType, Library, Type};
pub use builder::{Branch, Builder, Expression};

/// The text that a program was built from.
#[derive(Clone, Debug)]
pub struct Code {
    language: String,
    text: String,
    parts: Vec<Part>,
    calls_library: bool,
}

impl Code {
    /// The name of its language.
    pub fn language(&self) -> &str {
        &self.language
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its expressions, in the order in which they are computed.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// Whether it calls a function that IEEE 754 leaves to the library, such as `log` or `pow`.
    pub fn calls_library(&self) -> bool {
        self.calls_library
    }

    pub(super) fn with_parts(&self, parts: Vec<Part>) -> Self {
        Self { parts, ..self.clone() }
    }
}

/// An expression of the code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// Where it stands in the text, in bytes.
    pub span: Range<usize>,
    /// What it means, if the result depends on that.
    pub node: Option<NodeId>,
    /// Its type.
    pub ty: Type,
    pub(crate) step: usize,
    pub(crate) guard: Option<usize>,
}
